//! What the window remembers between runs. egui keeps the panel sizes, the scale and the theme itself.

use std::path::{Path, PathBuf};

use airsplit_formats::csv::Delimiter;
use airsplit_model::units::Units;
use airsplit_report::Contents;

use crate::app::canvas::display::Display;
use crate::app::commands::tab::Tab;
use crate::app::files::mappings::Mappings;

const RECENT_FILES: usize = 8;
/// In points: wide enough for the tree beside a large plan.
const WIDE_WINDOW: f32 = 1800.0;

#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub units: Units,
    pub delimiter: Delimiter,
    pub report: Contents,
    pub display: Display,
    pub tab: Tab,
    pub hides_tree: bool,
    /// Every start shows the results, since a newcomer would not look for them.
    #[serde(skip)]
    pub folds_results: bool,
    /// In a narrow window the tree folds with the results, since a plan has its own choice of system and level.
    #[serde(skip)]
    pub folds_tree: bool,
    pub mappings: Mappings,
    /// Newest first.
    pub recent: Vec<PathBuf>,
}

impl Preferences {
    pub fn shows_tree(&self, window_width: f32) -> bool {
        !self.hides_tree && (!self.folds_tree || window_width >= WIDE_WINDOW)
    }

    pub fn toggle_tree(&mut self, window_width: f32) {
        (self.hides_tree, self.folds_tree) = (self.shows_tree(window_width), false);
    }

    pub fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // One that is not Unicode could not be stored, and would take all the preferences with it.
        if path.to_str().is_none() {
            return;
        }
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(RECENT_FILES);
    }
}
