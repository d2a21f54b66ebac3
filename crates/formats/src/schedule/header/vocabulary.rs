//! The headers of tables that were not made for this program: English, German and Russian ones, and Revit's.

use airsplit_model::units::{Measure, Unit};

use crate::schedule::field::ScheduleField;

/// The names that other people's tables have for one field. Both lists are squashed, and parted by bars.
struct ForeignNames {
    field: ScheduleField,
    /// The best name comes first.
    names: &'static str,
    /// The symbols that may follow a name, as in "Length l".
    symbols: &'static str,
}

const NAMES: [ForeignNames; 19] = [
    ForeignNames {
        field: ScheduleField::Id,
        names: "sectionno|sectionnumber|section#|ductsection|segment|ductid|ductno|duct|teilstrecke|\
                teilstreckenr|teilstreckennr|ts|tsnr|abschnitt|strecke|№участка|номеручастка|nучастка|\
                noучастка|№уч|№учка|участок|участок№|участки|mark|kennzeichen|марка|no|nr|№|№пп|#|ref|\
                reference",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::From,
        names: "upstream|upstreamsection|previous|previoussection|fedfrom|fedby|vorgänger|\
                предыдущийучасток|предыдущий",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::FromNode,
        names: "startnode|nodefrom|beginnode|node1|upstreamnode|inletnode|start|vonknoten|startknoten|\
                anfangsknoten|von|начальныйузел|узелначала|начало|отузла|от",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::ToNode,
        names: "endnode|nodeto|node2|downstreamnode|outletnode|to|end|nachknoten|bisknoten|endknoten|\
                zielknoten|nach|bis|конечныйузел|узелконца|конец|доузла|до",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::LENGTH,
        names: "length|ductlength|sectionlength|straightlength|länge|laenge|kanallänge|rohrlänge|длина|\
                длинаучастка",
        symbols: "l",
    },
    ForeignNames {
        field: ScheduleField::DESIGN,
        names: "designflow|designairflow|flow|flowrate|airflow|airflowrate|volumeflow|volumeflowrate|\
                airvolume|airquantity|volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|\
                количествовоздуха",
        symbols: "q|qv|v|v̇|l",
    },
    ForeignNames {
        field: ScheduleField::Size,
        names: "size|ductsize|ductsizeequivalentround|abmessung|abmessungen|größe|kanalgröße|размер|\
                размеры|сечение|размерысечения|размерывоздуховода",
        symbols: SIDES,
    },
    ForeignNames {
        field: ScheduleField::Diameter,
        names: "diameter|ductdiameter|durchmesser|nennweite|диаметр|диаметрвоздуховода",
        symbols: "d|ø",
    },
    ForeignNames { field: ScheduleField::Width, names: "width|ductwidth|breite|ширина", symbols: "a|b|w|а" },
    ForeignNames {
        field: ScheduleField::Height, names: "height|ductheight|höhe|hoehe|высота", symbols: "b|h|в"
    },
    ForeignNames {
        field: ScheduleField::Zeta,
        names: "sumofzeta|sumzeta|zetasum|totalzeta|σzeta|∑ζ|sumζ|sumofζ|ξ|σξ|∑ξ|sumofξ|losscoefficient|\
                losscoefficients|fittingsk|sumk|sumofk|σk|∑k|sumc|σc|fittinglosscoefficients|\
                summaryoffittinglosscoefficients|sumoflosscoefficients|totallosscoefficient|summezeta|\
                summeζ|zetawert|zetawerte|summederzetawerte|widerstandsbeiwert|widerstandsbeiwerte|\
                summederwiderstandsbeiwerte|суммакмс|кмс|σкмс|∑кмс|\
                суммакоэффициентовместныхсопротивлений|суммакоэффициентовместногосопротивления|\
                коэффициентместногосопротивления",
        symbols: "ζ|ξ|σζ|σξ|∑ζ|∑ξ",
    },
    ForeignNames {
        field: ScheduleField::Terminal,
        names: "terminalloss|terminalpressureloss|terminalpressuredrop|diffuserloss|diffuserdp|grilleloss",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::Loss,
        names: "componentloss|equipmentloss|plantloss|δpeinbauten|δpeinbauteile",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::ROUGHNESS,
        names: "roughness|absoluteroughness|rauigkeit|rauhigkeit|rauheit|шероховатость",
        symbols: "k|ε|kэ",
    },
    ForeignNames {
        field: ScheduleField::MEASURED, names: "actualflow|istvolumenstrom|фактическийрасход", symbols: ""
    },
    ForeignNames { field: ScheduleField::Room, names: "roomname|raum|помещение", symbols: "" },
    ForeignNames {
        field: ScheduleField::Level,
        names: "referencelevel|storey|geschoss|ebene|этаж|уровень",
        symbols: "",
    },
    ForeignNames {
        field: ScheduleField::System, names: "systemname|anlage|система|имясистемы", symbols: ""
    },
    ForeignNames {
        field: ScheduleField::Direction,
        names: "systemclassification|systemtype|systemklassifizierung|systemtyp|luftart|\
                классификациясистем|типсистемы",
        symbols: "",
    },
];
/// The ways to write "a × b", with Latin and Cyrillic letters.
const SIDES: &str = "axb|a×b|bxh|b×h|wxh|w×h|ахb|ахв|а×b|а×в|aхb";
/// Symbols that head a column alone. Only its unit tells what most of them mean.
const SYMBOLS: [(ScheduleField, &str); 7] = [
    (ScheduleField::DESIGN, "q|qv|v|v̇|l|volume|vol|airqty"),
    (ScheduleField::LENGTH, "l"),
    (ScheduleField::Size, SIDES),
    (ScheduleField::Diameter, "d|dn"),
    (ScheduleField::Width, "a|а|w|b"),
    (ScheduleField::Height, "h"),
    (ScheduleField::ROUGHNESS, "kэ|ks"),
];

pub struct ForeignHeader {
    pub field: ScheduleField,
    pub unit: Option<Unit>,
    /// Of two headers that name the same field, the one with the lower rank counts.
    pub rank: usize,
}

/// The unit at the end of a squashed header, such as "mm" or "inmm".
pub fn unit_after_name(measure: Measure, ending: &str) -> Option<Unit> {
    measure.unit_named(ending).or_else(|| measure.unit_named(ending.strip_prefix("in")?))
}

/// What a squashed header means.
pub fn look_up(header: &str) -> Option<ForeignHeader> {
    by_name(header).or_else(|| by_symbol(header))
}

/// A header that is a name, then perhaps a symbol, and then perhaps a unit.
fn by_name(header: &str) -> Option<ForeignHeader> {
    for ForeignNames { field, names, symbols } in NAMES {
        for (rank, name) in names.split('|').enumerate() {
            let Some(after_name) = header.strip_prefix(name) else { continue };
            for symbol in std::iter::once("").chain(symbols.split('|')) {
                if let Some(found) = after_name.strip_prefix(symbol).and_then(|ending| with_ending(field, ending, rank))
                {
                    return Some(found);
                }
            }
        }
    }
    None
}

/// A header that is a symbol and a unit. The symbol of a size needs no unit.
fn by_symbol(header: &str) -> Option<ForeignHeader> {
    for (field, symbols) in SYMBOLS {
        for ending in symbols.split('|').filter_map(|symbol| header.strip_prefix(symbol)) {
            if let Some(found) = with_ending(field, ending, usize::MAX)
                && (found.unit.is_some() || matches!(field, ScheduleField::Size | ScheduleField::Diameter))
            {
                return Some(found);
            }
        }
    }
    None
}

/// None unless the rest of the header is empty, or is a unit that suits the field.
fn with_ending(field: ScheduleField, ending: &str, rank: usize) -> Option<ForeignHeader> {
    let unit = if ending.is_empty() { None } else { Some(unit_after_name(field.measure()?, ending)?) };
    Some(ForeignHeader { field, unit, rank })
}
