//! Decides what a product is to a duct system, by its class, its type's class and its names.

use airsplit_model::network::PartKind;

use super::words::{self, NameWords};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementKind {
    RigidDuct,
    FlexibleDuct,
    Fitting,
    Terminal,
    /// A damper that can be set for balancing.
    Damper,
    /// Something in a duct that only resists the air.
    Part(PartKind),
    Fan,
    AirHandler,
    /// A heat wheel, or another exchanger between two streams of air.
    HeatRecovery,
    /// A sensor, or a product of any other class that ports put into a duct.
    PassThrough,
    /// Anything else. Only the ducts that meet it can tell what it does.
    Equipment,
}

impl ElementKind {
    pub fn is_duct(self) -> bool {
        matches!(self, Self::RigidDuct | Self::FlexibleDuct)
    }

    /// Whether both supply and extract air may pass through it.
    pub fn has_two_streams(self) -> bool {
        matches!(self, Self::AirHandler | Self::HeatRecovery)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::RigidDuct => "Duct",
            Self::FlexibleDuct => "Flexible duct",
            Self::Fitting => "Fitting",
            Self::Terminal => "Terminal",
            Self::Damper => "Damper",
            Self::Part(kind) => kind.name(),
            Self::Fan => "Fan",
            Self::AirHandler => "Air handler",
            Self::HeatRecovery => "Heat recovery",
            Self::PassThrough => "Other element in a duct",
            Self::Equipment => "Equipment",
        }
    }
}

/// What an element carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Air,
    /// It counts as air if the element is joined to another that carries air.
    Unknown,
    /// Water or power.
    Other,
}

/// The classes that may carry air, and those of pipes, which are read only to tell the user that they were left out.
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

/// A product of such a type is no duct and no air terminal, whatever its name says.
const NOT_AIR_TYPES: [&str; 5] =
    ["SPACEHEATERTYPE", "ELECTRICHEATERTYPE", "ELECTRICAPPLIANCETYPE", "GASTERMINALTYPE", "COMPRESSORTYPE"];

/// IFC4 has a specific class for most products. IFC2X3 has only general classes, and specific classes for their types.
pub fn classify(class: &str, type_class: Option<&str>, words: &NameWords) -> (ElementKind, Medium) {
    let by_type = || by_specific_class(type_class?.strip_suffix("TYPE")?, words);
    if let Some(certain) = by_specific_class(class, words).or_else(by_type) {
        return certain;
    }

    let Some(kind) = by_general_class(class, words) else {
        let treats_air = matches!(class, "HEATEXCHANGER" | "HUMIDIFIER" | "EVAPORATIVECOOLER" | "EVAPORATOR");
        return match by_name(words) {
            ElementKind::Equipment if treats_air => (ElementKind::Part(PartKind::Coil), Medium::Unknown),
            kind => (kind, Medium::Unknown),
        };
    };
    if type_class.is_some_and(|type_class| NOT_AIR_TYPES.contains(&type_class)) {
        (ElementKind::Equipment, Medium::Unknown)
    } else if words.mention(words::DUCT) {
        (kind, Medium::Air)
    } else if words.mention(words::PIPE) {
        (kind, Medium::Other)
    } else {
        (kind, Medium::Unknown)
    }
}

/// Many exporters class dampers, silencers and filters as fittings.
pub fn of_two_port_fitting(words: &NameWords) -> ElementKind {
    match by_name(words) {
        ElementKind::Damper => ElementKind::Damper,
        ElementKind::Part(part @ (PartKind::Silencer | PartKind::Filter | PartKind::FireDamper)) => {
            ElementKind::Part(part)
        }
        _ => ElementKind::Fitting,
    }
}

/// The kind of a product that ports put between air ducts, though its class or its name speaks of something else.
pub fn of_product_between_ducts(class: &str, words: &NameWords) -> ElementKind {
    if class.ends_with("SEGMENT") {
        return kind_of_duct(words);
    }
    if class.ends_with("FITTING") {
        return ElementKind::Fitting;
    }
    match by_name(words) {
        kind @ (ElementKind::Damper | ElementKind::Part(_)) if !class.contains("SENSOR") => kind,
        _ => ElementKind::PassThrough,
    }
}

fn by_specific_class(class: &str, words: &NameWords) -> Option<(ElementKind, Medium)> {
    Some(match class {
        "DUCTSEGMENT" => (kind_of_duct(words), Medium::Air),
        "DUCTFITTING" => (ElementKind::Fitting, Medium::Air),
        "AIRTERMINAL" => (ElementKind::Terminal, Medium::Air),
        "STACKTERMINAL" | "COOLEDBEAM" => (ElementKind::Terminal, Medium::Unknown),
        "DAMPER" => (kind_of_damper(words), Medium::Air),
        "AIRTERMINALBOX" => (ElementKind::Damper, Medium::Air),
        "DUCTSILENCER" => (ElementKind::Part(PartKind::Silencer), Medium::Air),
        "FAN" => (ElementKind::Fan, Medium::Air),
        "UNITARYEQUIPMENT" => (ElementKind::AirHandler, Medium::Unknown),
        "AIRTOAIRHEATRECOVERY" => (ElementKind::HeatRecovery, Medium::Unknown),
        "FILTER" => (ElementKind::Part(PartKind::Filter), Medium::Unknown),
        "COIL" => (ElementKind::Part(PartKind::Coil), Medium::Unknown),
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
        | "PUMP" => (ElementKind::Equipment, Medium::Other),
        _ => return None,
    })
}

/// Each of these classes stands for air, water and power alike.
fn by_general_class(class: &str, words: &NameWords) -> Option<ElementKind> {
    match class {
        "FLOWSEGMENT" => Some(kind_of_duct(words)),
        "FLOWFITTING" => Some(ElementKind::Fitting),
        "FLOWTERMINAL" => Some(ElementKind::Terminal),
        "FLOWMOVINGDEVICE" => Some(ElementKind::Fan),
        _ => None,
    }
}

/// The first match counts, so that a "fan coil" is an air handler.
fn by_name(words: &NameWords) -> ElementKind {
    let kinds = [
        (words::AIR_HANDLER, ElementKind::AirHandler),
        (words::FAN, ElementKind::Fan),
        (words::HEAT_RECOVERY, ElementKind::HeatRecovery),
        (words::SENSOR, ElementKind::PassThrough),
        (words::SILENCER, ElementKind::Part(PartKind::Silencer)),
        (words::DAMPER, kind_of_damper(words)),
        (words::FILTER, ElementKind::Part(PartKind::Filter)),
        (words::TERMINAL, ElementKind::Terminal),
        (words::COIL, ElementKind::Part(PartKind::Coil)),
    ];
    kinds.into_iter().find(|(stems, _)| words.mention(stems)).map_or(ElementKind::Equipment, |(_, kind)| kind)
}

fn kind_of_duct(words: &NameWords) -> ElementKind {
    if words.mention(words::FLEXIBLE) { ElementKind::FlexibleDuct } else { ElementKind::RigidDuct }
}

/// Fire dampers and dampers that the air moves cannot be set for balancing.
fn kind_of_damper(words: &NameWords) -> ElementKind {
    if words.mention(words::FIRE) {
        ElementKind::Part(PartKind::FireDamper)
    } else if words.mention(words::SELF_ACTING) {
        ElementKind::Part(PartKind::Other)
    } else {
        ElementKind::Damper
    }
}
