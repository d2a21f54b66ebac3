//! The headers of tables that were not made for this program: English, German and Russian ones, and Revit's.

use airsplit_model::units::Unit;

use super::field::Field;

/// A field's names, best first, and the symbols that may follow a name. Both are squashed, and parted by bars.
const NAMES: [(Field, &str, &str); 19] = [
    (
        Field::Id,
        "sectionno|sectionnumber|section#|ductsection|segment|ductid|ductno|duct|teilstrecke|teilstreckenr|teilstreckennr|\
         ts|tsnr|abschnitt|strecke|№участка|номеручастка|nучастка|noучастка|№уч|№учка|участок|участок№|участки|mark|\
         kennzeichen|марка|no|nr|№|№пп|#|ref|reference",
        "",
    ),
    (
        Field::From,
        "upstream|upstreamsection|previous|previoussection|fedfrom|fedby|vorgänger|предыдущийучасток|предыдущий",
        "",
    ),
    (
        Field::FromNode,
        "startnode|nodefrom|beginnode|node1|upstreamnode|inletnode|start|vonknoten|startknoten|anfangsknoten|von|\
         начальныйузел|узелначала|начало|отузла|от",
        "",
    ),
    (
        Field::ToNode,
        "endnode|nodeto|node2|downstreamnode|outletnode|to|end|nachknoten|bisknoten|endknoten|zielknoten|nach|bis|\
         конечныйузел|узелконца|конец|доузла|до",
        "",
    ),
    (
        Field::LENGTH,
        "length|ductlength|sectionlength|straightlength|länge|laenge|kanallänge|rohrlänge|длина|длинаучастка",
        "l",
    ),
    (
        Field::DESIGN,
        "designflow|designairflow|flow|flowrate|airflow|airflowrate|volumeflow|volumeflowrate|airvolume|airquantity|\
         volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|количествовоздуха",
        "q|qv|v|v̇|l",
    ),
    (
        Field::Size,
        "size|ductsize|ductsizeequivalentround|abmessung|abmessungen|größe|kanalgröße|размер|размеры|сечение|размерысечения|размерывоздуховода",
        SIDES,
    ),
    (Field::Diameter, "diameter|ductdiameter|durchmesser|nennweite|диаметр|диаметрвоздуховода", "d|ø"),
    (Field::Width, "width|ductwidth|breite|ширина", "a|b|w|а"),
    (Field::Height, "height|ductheight|höhe|hoehe|высота", "b|h|в"),
    (
        Field::Zeta,
        "sumofzeta|sumzeta|zetasum|totalzeta|σzeta|∑ζ|sumζ|sumofζ|ξ|σξ|∑ξ|sumofξ|losscoefficient|losscoefficients|\
         fittingsk|sumk|sumofk|σk|∑k|sumc|σc|fittinglosscoefficients|summaryoffittinglosscoefficients|\
         sumoflosscoefficients|totallosscoefficient|summezeta|summeζ|zetawert|zetawerte|summederzetawerte|\
         widerstandsbeiwert|widerstandsbeiwerte|summederwiderstandsbeiwerte|суммакмс|кмс|σкмс|∑кмс|\
         суммакоэффициентовместныхсопротивлений|суммакоэффициентовместногосопротивления|коэффициентместногосопротивления",
        "ζ|ξ|σζ|σξ|∑ζ|∑ξ",
    ),
    (Field::Terminal, "terminalloss|terminalpressureloss|terminalpressuredrop|diffuserloss|diffuserdp|grilleloss", ""),
    (Field::Loss, "componentloss|equipmentloss|plantloss|δpeinbauten|δpeinbauteile", ""),
    (Field::ROUGHNESS, "roughness|absoluteroughness|rauigkeit|rauhigkeit|rauheit|шероховатость", "k|ε|kэ"),
    (Field::MEASURED, "actualflow|istvolumenstrom|фактическийрасход", ""),
    (Field::Room, "roomname|raum|помещение", ""),
    (Field::Level, "referencelevel|storey|geschoss|ebene|этаж|уровень", ""),
    (Field::System, "systemname|anlage|система|имясистемы", ""),
    (
        Field::Direction,
        "systemclassification|systemtype|systemklassifizierung|systemtyp|luftart|классификациясистем|типсистемы",
        "",
    ),
];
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

pub struct Word {
    pub field: Field,
    pub unit: Option<Unit>,
    /// Of two that name the same field, the lower counts.
    pub rank: usize,
}

/// Some(None) for no unit at all.
fn unit(field: Field, rest: &str) -> Option<Option<Unit>> {
    if rest.is_empty() {
        return Some(None);
    }
    let measure = field.measure()?;
    measure.unit_named(rest).or_else(|| measure.unit_named(rest.strip_prefix("in")?)).map(Some)
}

/// `header` is squashed.
pub fn word(header: &str) -> Option<Word> {
    for (field, names, symbols) in NAMES {
        for (rank, rest) in
            names.split('|').enumerate().filter_map(|(rank, name)| Some((rank, header.strip_prefix(name)?)))
        {
            let mut rests = [""].into_iter().chain(symbols.split('|')).filter_map(|symbol| rest.strip_prefix(symbol));
            if let Some(unit) = rests.find_map(|rest| unit(field, rest)) {
                return Some(Word { field, unit, rank });
            }
        }
    }
    SYMBOLS.into_iter().find_map(|(field, symbols)| {
        let mut units = symbols.split('|').filter_map(|symbol| unit(field, header.strip_prefix(symbol)?));
        let unit = units.find(|unit| unit.is_some() || matches!(field, Field::Size | Field::Diameter))?;
        Some(Word { field, unit, rank: usize::MAX })
    })
}
