//! Tables that are read into the open project: a fan's curve, parts, design flows and readings.

use airsplit_formats::fan::FanFile;
use airsplit_formats::outlets::{Listed, Wanted};
use airsplit_formats::{FileError, ReadOptions, catalogue, fan, outlets};
use airsplit_model::network::{Part, Project};
use airsplit_model::units::Units;

use crate::app::files::filing::Origin;

#[derive(Clone, Copy)]
pub enum TableUse {
    Fan,
    Parts,
    Flows(Wanted),
}

/// A table to read, and what the user has said about it.
pub struct TableRequest {
    pub origin: Origin,
    pub usage: TableUse,
    pub options: ReadOptions,
}

pub enum TableContents {
    Fan(FanFile),
    Parts(Vec<Part>),
    Flows(Listed, Wanted),
}

impl TableUse {
    /// The title of a refusal.
    pub fn failure(self) -> &'static str {
        match self {
            Self::Fan => "The fan was not changed",
            Self::Parts => "The catalogue was not changed",
            Self::Flows(_) => "No flow was taken over",
        }
    }
}

impl TableRequest {
    pub fn read(&self, project: &Project, units: Units) -> Result<TableContents, FileError> {
        let (options, systems) = (&self.options, project.system_ids());
        Ok(match (self.usage, &self.origin) {
            (TableUse::Fan, Origin::File(path)) => TableContents::Fan(fan::open(path, options)?),
            (TableUse::Fan, Origin::Pasted(text)) => TableContents::Fan(fan::read_typed(text, units)?),
            (TableUse::Parts, Origin::File(path)) => TableContents::Parts(catalogue::open_with(path, options)?),
            (TableUse::Parts, Origin::Pasted(text)) => TableContents::Parts(catalogue::from_text(text, options)?),
            (TableUse::Flows(wanted), Origin::File(path)) => {
                TableContents::Flows(outlets::open(path, (project, &systems), wanted, options, units)?, wanted)
            }
            (TableUse::Flows(wanted), Origin::Pasted(text)) => {
                TableContents::Flows(outlets::from_text(text, (project, &systems), wanted, options, units)?, wanted)
            }
        })
    }
}
