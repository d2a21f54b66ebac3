//! What the window remembers between runs. egui keeps the panel sizes, the scale and the theme itself.

use std::path::{Path, PathBuf};

use airsplit_formats::csv::Delimiter;
use airsplit_model::units::UnitSystem;
use airsplit_report::ReportContents;

use crate::app::canvas::display::Display;
use crate::app::commands::tab::Tab;
use crate::app::files::mappings::ColumnMappings;

const MAX_RECENT_FILES: usize = 8;
/// A window of this width, in points, has room for the project tree beside a large plan.
const WIDE_WINDOW: f32 = 1800.0;

/// The fields are stored under their names, so renaming a field loses the user's choice.
#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub units: UnitSystem,
    /// The delimiter of exported CSV files.
    pub delimiter: Delimiter,
    /// The chapters that were last chosen for a report.
    pub report: ReportContents,
    pub display: Display,
    pub tab: Tab,
    pub hides_tree: bool,
    /// This is not stored. Every start shows the results, because a newcomer would not look for them.
    #[serde(skip)]
    pub folds_results: bool,
    /// In a narrow window the tree folds away with the results. A plan has its own lists of systems and levels.
    #[serde(skip)]
    folds_tree: bool,
    pub mappings: ColumnMappings,
    /// The files that were opened or saved last. The newest comes first.
    pub recent: Vec<PathBuf>,
}

impl Preferences {
    pub fn shows_tree(&self, window_width: f32) -> bool {
        !self.hides_tree && (!self.folds_tree || window_width >= WIDE_WINDOW)
    }

    pub fn toggle_tree(&mut self, window_width: f32) {
        self.hides_tree = self.shows_tree(window_width);
        self.folds_tree = false;
    }

    pub fn set_results_folded(&mut self, is_folded: bool) {
        self.folds_results = is_folded;
        self.folds_tree = is_folded;
    }

    /// The tab of results that the user can see. None while the results are folded away.
    pub fn visible_tab(&self) -> Option<Tab> {
        if self.folds_results { None } else { Some(self.tab) }
    }

    pub fn toggle_semicolons(&mut self) {
        self.delimiter = if self.delimiter == Delimiter::Comma { Delimiter::Semicolon } else { Delimiter::Comma };
    }

    pub fn add_recent_file(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // A path that is not Unicode cannot be stored, and then none of the preferences would be stored.
        if path.to_str().is_none() {
            return;
        }
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT_FILES);
    }
}
