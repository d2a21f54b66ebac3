//! What a product is to a duct system, by its class, its type and its name.

use airsplit_model::network::PartKind;

use super::words;
use super::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Duct,
    Flexible,
    Fitting,
    Terminal,
    Damper,
    /// Something in a duct that only resists the air.
    Part(PartKind),
    Fan,
    Handler,
    /// A heat wheel, or another exchanger between two streams of air.
    Recovery,
    /// A sensor, or anything else of a foreign class that ports put into a duct.
    Passage,
    /// Only the ducts that meet it can tell what it does.
    Equipment,
}

impl Kind {
    pub fn is_duct(self) -> bool {
        matches!(self, Self::Duct | Self::Flexible)
    }

    /// Whether both supply and extract air may pass it.
    pub fn is_unit(self) -> bool {
        matches!(self, Self::Handler | Self::Recovery)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Duct => "Duct",
            Self::Flexible => "Flexible duct",
            Self::Fitting => "Fitting",
            Self::Terminal => "Terminal",
            Self::Damper => "Damper",
            Self::Part(kind) => kind.name(),
            Self::Fan => "Fan",
            Self::Handler => "Air handler",
            Self::Recovery => "Heat recovery",
            Self::Passage => "Other element in a duct",
            Self::Equipment => "Equipment",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Air,
    /// It counts as air if it is joined to something that is.
    Unknown,
    /// Water, or power.
    Other,
}

/// The classes that may carry air, and those of pipes, which are counted as left out.
pub const CLASSES: [&str; 34] = [
    "DUCTSEGMENT",
    "DUCTFITTING",
    "AIRTERMINAL",
    "STACKTERMINAL",
    "COOLEDBEAM",
    "AIRTERMINALBOX",
    "DAMPER",
    "DUCTSILENCER",
    "FAN",
    "UNITARYEQUIPMENT",
    "AIRTOAIRHEATRECOVERY",
    "FILTER",
    "COIL",
    "HEATEXCHANGER",
    "HUMIDIFIER",
    "EVAPORATIVECOOLER",
    "EVAPORATOR",
    "COOLINGTOWER",
    "SPACEHEATER",
    "FLOWMETER",
    "VALVE",
    "FLOWSEGMENT",
    "FLOWFITTING",
    "FLOWTERMINAL",
    "FLOWCONTROLLER",
    "FLOWMOVINGDEVICE",
    "FLOWTREATMENTDEVICE",
    "FLOWSTORAGEDEVICE",
    "ENERGYCONVERSIONDEVICE",
    "DISTRIBUTIONFLOWELEMENT",
    "DISTRIBUTIONELEMENT",
    "BUILDINGELEMENTPROXY",
    "PIPESEGMENT",
    "PIPEFITTING",
];

const NO_AIR_TYPES: [&str; 5] =
    ["SPACEHEATERTYPE", "ELECTRICHEATERTYPE", "ELECTRICAPPLIANCETYPE", "GASTERMINALTYPE", "COMPRESSORTYPE"];

fn damper(words: &Words) -> Kind {
    match words {
        _ if words.mention(words::FIRE) => Kind::Part(PartKind::FireDamper),
        _ if words.mention(words::SELF_ACTING) => Kind::Part(PartKind::Other),
        _ => Kind::Damper,
    }
}

fn duct(words: &Words) -> Kind {
    if words.mention(words::FLEXIBLE) { Kind::Flexible } else { Kind::Duct }
}

/// A class, or a type's class, that leaves no doubt.
fn by_class(class: &str, words: &Words) -> Option<(Kind, Medium)> {
    Some(match class {
        "DUCTSEGMENT" => (duct(words), Medium::Air),
        "DUCTFITTING" => (Kind::Fitting, Medium::Air),
        "AIRTERMINAL" => (Kind::Terminal, Medium::Air),
        "STACKTERMINAL" | "COOLEDBEAM" => (Kind::Terminal, Medium::Unknown),
        "DAMPER" => (damper(words), Medium::Air),
        "AIRTERMINALBOX" => (Kind::Damper, Medium::Air),
        "DUCTSILENCER" => (Kind::Part(PartKind::Silencer), Medium::Air),
        "FAN" => (Kind::Fan, Medium::Air),
        "UNITARYEQUIPMENT" => (Kind::Handler, Medium::Unknown),
        "AIRTOAIRHEATRECOVERY" => (Kind::Recovery, Medium::Unknown),
        "FILTER" => (Kind::Part(PartKind::Filter), Medium::Unknown),
        "COIL" => (Kind::Part(PartKind::Coil), Medium::Unknown),
        "PIPESEGMENT"
        | "CABLESEGMENT"
        | "CABLECARRIERSEGMENT"
        | "PIPEFITTING"
        | "CABLECARRIERFITTING"
        | "JUNCTIONBOX"
        | "SANITARYTERMINAL"
        | "WASTETERMINAL"
        | "FIRESUPPRESSIONTERMINAL"
        | "LIGHTFIXTURE"
        | "LAMP"
        | "OUTLET"
        | "PUMP" => (Kind::Equipment, Medium::Other),
        _ => return None,
    })
}

fn by_name(words: &Words) -> Kind {
    let kinds = [
        (words::HANDLER, Kind::Handler),
        (words::FAN, Kind::Fan),
        (words::RECOVERY, Kind::Recovery),
        (words::SENSOR, Kind::Passage),
        (words::SILENCER, Kind::Part(PartKind::Silencer)),
        (words::DAMPER, damper(words)),
        (words::FILTER, Kind::Part(PartKind::Filter)),
        (words::TERMINAL, Kind::Terminal),
        (words::COIL, Kind::Part(PartKind::Coil)),
    ];
    kinds.into_iter().find(|(stems, _)| words.mention(stems)).map_or(Kind::Equipment, |(_, kind)| kind)
}

/// What a fitting with two ports is, since many exporters put a duct's accessories into that class.
pub fn of_straight_fitting(words: &Words) -> Kind {
    match by_name(words) {
        kind @ (Kind::Damper | Kind::Part(PartKind::Silencer | PartKind::Filter | PartKind::FireDamper)) => kind,
        _ => Kind::Fitting,
    }
}

/// Of a product that ports put between air ducts, though its class or its name speaks of something else.
pub fn between_ducts(class: &str, words: &Words) -> Kind {
    match by_name(words) {
        _ if class.ends_with("SEGMENT") => duct(words),
        _ if class.ends_with("FITTING") => Kind::Fitting,
        kind @ (Kind::Damper | Kind::Part(_)) if !class.contains("SENSOR") => kind,
        _ => Kind::Passage,
    }
}

/// `words` are its names, and those of its type.
pub fn of(class: &str, type_class: Option<&str>, words: &Words) -> (Kind, Medium) {
    let of_type = || by_class(type_class?.strip_suffix("TYPE")?, words);
    if let Some(certain) = by_class(class, words).or_else(of_type) {
        return certain;
    }
    let kind = match class {
        "FLOWSEGMENT" => duct(words),
        "FLOWFITTING" => Kind::Fitting,
        "FLOWTERMINAL" => Kind::Terminal,
        "FLOWMOVINGDEVICE" => Kind::Fan,
        "HEATEXCHANGER" | "HUMIDIFIER" | "EVAPORATIVECOOLER" | "EVAPORATOR" if by_name(words) == Kind::Equipment => {
            return (Kind::Part(PartKind::Coil), Medium::Unknown);
        }
        _ => return (by_name(words), Medium::Unknown),
    };
    // A type that is no air terminal's, such as a radiator's, outweighs any name.
    if type_class.is_some_and(|it| NO_AIR_TYPES.contains(&it)) {
        return (Kind::Equipment, Medium::Unknown);
    }
    match (words.mention(words::DUCT), words.mention(words::PIPE)) {
        (true, _) => (kind, Medium::Air),
        (false, true) => (kind, Medium::Other),
        (false, false) => (kind, Medium::Unknown),
    }
}
