//! The projects in `projects/`, built into the program.

use airsplit_model::network::Project;

use super::{ReadOptions, read_pasted};

pub const TEMPLATE: &str = include_str!("../../../projects/template.csv");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumIter, strum::VariantArray)]
pub enum Example {
    FiveBranches,
    PaperTees,
    PaperSeparators,
    Office,
    Exhaust,
    Fan,
    AirHandler,
    OfficePlan,
}
impl Example {
    /// Its file's name without the ending, its name in a menu, and its text.
    fn entry(self) -> (&'static str, &'static str, &'static str) {
        macro_rules! entry {
            ($key:literal, $name:literal) => {
                ($key, $name, include_str!(concat!("../../../projects/", $key, ".ron")))
            };
        }
        match self {
            Self::FiveBranches => entry!("five-branches", "Five-branch trunk"),
            Self::PaperTees => entry!("paper-tees", "The paper's system, plain tees"),
            Self::PaperSeparators => entry!("paper-separators", "The paper's system, separators"),
            Self::Office => entry!("office", "Office floor"),
            Self::Exhaust => entry!("exhaust", "Washroom exhaust"),
            Self::Fan => entry!("fan", "Workshop with a fan"),
            Self::AirHandler => entry!("air-handler", "Office with supply and extract"),
            Self::OfficePlan => entry!("office-plan", "Office on the architect's plan"),
        }
    }

    pub fn key(self) -> &'static str {
        self.entry().0
    }

    pub fn name(self) -> &'static str {
        self.entry().1
    }

    pub fn text(self) -> &'static str {
        self.entry().2
    }

    pub fn project(self) -> Project {
        read_pasted(self.text(), &ReadOptions::default()).expect("the built-in examples are tested").project
    }
}
