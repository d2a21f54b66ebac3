//! The rows of a bill of materials, and the ways to group them.

use airsplit_model::network::{LevelId, Project, SystemId};
use airsplit_model::units::{Area, Length, UnitSystem, count_of};

/// The bill lists the kinds in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BillItemKind {
    Duct,
    Terminal,
    Elbow,
    Tee,
    Cross,
    Transition,
    Cap,
    Damper,
    Separator,
    Fan,
    /// Anything else that sits in a duct, with the name of its kind.
    Part(&'static str),
}

impl BillItemKind {
    pub fn name(self) -> String {
        let name = match self {
            Self::Duct => "duct",
            Self::Terminal => "terminal",
            Self::Elbow => "elbow",
            Self::Tee => "tee",
            Self::Cross => "cross",
            Self::Transition => "transition",
            Self::Cap => "cap",
            Self::Damper => "damper",
            Self::Separator => "separator",
            Self::Fan => "fan",
            Self::Part(name) => name,
        };
        name.to_lowercase()
    }
}

/// What the bill is divided by, besides kind and size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grouping {
    pub by_system: bool,
    pub by_level: bool,
}

impl Grouping {
    /// Divides by system if the project has several systems, and by level if it has several levels.
    pub fn finest(project: &Project) -> Self {
        Self { by_system: project.has_several_systems(), by_level: project.shared().levels.iter().nth(1).is_some() }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self { by_system: false, by_level: false } => "The whole project",
            Self { by_system: true, by_level: false } => "By system",
            Self { by_system: false, by_level: true } => "By level",
            Self { by_system: true, by_level: true } => "By system and level",
        }
    }
}

/// One row of the bill.
#[derive(Clone, Debug)]
pub struct BillItem {
    /// The system and the level are None unless the bill is divided by them.
    pub system: Option<SystemId>,
    pub level: Option<LevelId>,
    pub kind: BillItemKind,
    pub size: String,
    /// What else an order must say, such as the style of an elbow. It is empty for the usual part.
    pub detail: String,
    pub count: usize,
    /// The total length. Only straight duct has a length.
    pub length: Option<Length>,
    /// The total area of the walls. Only straight duct whose size is known has an area.
    pub wall_area: Option<Area>,
}

/// Sums up the bill. The area of the walls is left out if any duct has no size.
pub fn sentence(items: &[BillItem], units: UnitSystem) -> String {
    let length: Length = items.iter().filter_map(|item| item.length).sum();
    let terminals: usize = items.iter().filter(|item| item.kind == BillItemKind::Terminal).map(|item| item.count).sum();
    let mut sentence = format!("{} of straight duct, and {}.", units.show(length), count_of(terminals, "terminal"));

    let ducts = items.iter().filter(|item| item.kind == BillItemKind::Duct);
    if let Some(area) = ducts.map(|item| item.wall_area).sum::<Option<Area>>()
        && area.0 > 0.0
    {
        sentence += &format!(" Its walls have {}.", units.show(area));
    }
    sentence
}
