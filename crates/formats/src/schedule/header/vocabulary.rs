//! The headers of tables that were not made for this program: English, German and Russian ones, and Revit's.

use airsplit_model::units::{Measure, Unit};

use crate::schedule::field::Field;

/// The names that other people's tables have for one field. Both lists are squashed, and parted by bars.
struct ForeignNames {
    field: Field,
    /// The best name comes first.
    names: &'static str,
    /// The symbols that may follow a name, as in "Length l".
    symbols: &'static str,
}

const NAMES: [ForeignNames; 19] = [
    ForeignNames {
        field: Field::Id,
        names: "sectionno|sectionnumber|section#|ductsection|segment|ductid|ductno|duct|teilstrecke|\
                teilstreckenr|teilstreckennr|ts|tsnr|abschnitt|strecke|№участка|номеручастка|nучастка|\
                noучастка|№уч|№учка|участок|участок№|участки|mark|kennzeichen|марка|no|nr|№|№пп|#|ref|\
                reference",
        symbols: "",
    },
    ForeignNames {
        field: Field::From,
        names: "upstream|upstreamsection|previous|previoussection|fedfrom|fedby|vorgänger|\
                предыдущийучасток|предыдущий",
        symbols: "",
    },
    ForeignNames {
        field: Field::FromNode,
        names: "startnode|nodefrom|beginnode|node1|upstreamnode|inletnode|start|vonknoten|startknoten|\
                anfangsknoten|von|начальныйузел|узелначала|начало|отузла|от",
        symbols: "",
    },
    ForeignNames {
        field: Field::ToNode,
        names: "endnode|nodeto|node2|downstreamnode|outletnode|to|end|nachknoten|bisknoten|endknoten|\
                zielknoten|nach|bis|конечныйузел|узелконца|конец|доузла|до",
        symbols: "",
    },
    ForeignNames {
        field: Field::LENGTH,
        names: "length|ductlength|sectionlength|straightlength|länge|laenge|kanallänge|rohrlänge|длина|\
                длинаучастка",
        symbols: "l",
    },
    ForeignNames {
        field: Field::DESIGN,
        names: "designflow|designairflow|flow|flowrate|airflow|airflowrate|volumeflow|volumeflowrate|\
                airvolume|airquantity|volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|\
                количествовоздуха",
        symbols: "q|qv|v|v̇|l",
    },
    ForeignNames {
        field: Field::Size,
        names: "size|ductsize|ductsizeequivalentround|abmessung|abmessungen|größe|kanalgröße|размер|\
                размеры|сечение|размерысечения|размерывоздуховода",
        symbols: SIDES,
    },
    ForeignNames {
        field: Field::Diameter,
        names: "diameter|ductdiameter|durchmesser|nennweite|диаметр|диаметрвоздуховода",
        symbols: "d|ø",
    },
    ForeignNames { field: Field::Width, names: "width|ductwidth|breite|ширина", symbols: "a|b|w|а" },
    ForeignNames { field: Field::Height, names: "height|ductheight|höhe|hoehe|высота", symbols: "b|h|в" },
    ForeignNames {
        field: Field::Zeta,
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
        field: Field::Terminal,
        names: "terminalloss|terminalpressureloss|terminalpressuredrop|diffuserloss|diffuserdp|grilleloss",
        symbols: "",
    },
    ForeignNames {
        field: Field::Loss,
        names: "componentloss|equipmentloss|plantloss|δpeinbauten|δpeinbauteile",
        symbols: "",
    },
    ForeignNames {
        field: Field::ROUGHNESS,
        names: "roughness|absoluteroughness|rauigkeit|rauhigkeit|rauheit|шероховатость",
        symbols: "k|ε|kэ",
    },
    ForeignNames {
        field: Field::MEASURED, names: "actualflow|istvolumenstrom|фактическийрасход", symbols: ""
    },
    ForeignNames { field: Field::Room, names: "roomname|raum|помещение", symbols: "" },
    ForeignNames {
        field: Field::Level, names: "referencelevel|storey|geschoss|ebene|этаж|уровень", symbols: ""
    },
    ForeignNames { field: Field::System, names: "systemname|anlage|система|имясистемы", symbols: "" },
    ForeignNames {
        field: Field::Direction,
        names: "systemclassification|systemtype|systemklassifizierung|systemtyp|luftart|\
                классификациясистем|типсистемы",
        symbols: "",
    },
];
/// The ways to write "a × b", with Latin and Cyrillic letters.
const SIDES: &str = "axb|a×b|bxh|b×h|wxh|w×h|ахb|ахв|а×b|а×в|aхb";
/// Symbols that head a column alone. Only its unit tells what most of them mean.
const SYMBOLS: [(Field, &str); 7] = [
    (Field::DESIGN, "q|qv|v|v̇|l|volume|vol|airqty"),
    (Field::LENGTH, "l"),
    (Field::Size, SIDES),
    (Field::Diameter, "d|dn"),
    (Field::Width, "a|а|w|b"),
    (Field::Height, "h"),
    (Field::ROUGHNESS, "kэ|ks"),
];

pub struct ForeignHeader {
    pub field: Field,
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
                && (found.unit.is_some() || matches!(field, Field::Size | Field::Diameter))
            {
                return Some(found);
            }
        }
    }
    None
}

/// None unless the rest of the header is empty, or is a unit that suits the field.
fn with_ending(field: Field, ending: &str, rank: usize) -> Option<ForeignHeader> {
    let unit = if ending.is_empty() { None } else { Some(unit_after_name(field.measure()?, ending)?) };
    Some(ForeignHeader { field, unit, rank })
}
