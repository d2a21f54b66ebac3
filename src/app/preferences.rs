//! What the window remembers between runs. egui keeps the panel sizes, the scale and the theme itself.

use std::path::{Path, PathBuf};

use super::display::Display;
use super::tab::Tab;
use crate::files::csv::Delimiter;
use crate::units::Units;

const RECENT_FILES: usize = 8;

#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub units: Units,
    pub delimiter: Delimiter,
    pub display: Display,
    pub tab: Tab,
    pub hides_tree: bool,
    /// Every start shows the results, since a newcomer would not look for them.
    #[serde(skip)]
    pub folds_results: bool,
    /// Newest first.
    pub recent: Vec<PathBuf>,
}

impl Preferences {
    pub fn remember(&mut self, path: &Path) {
        let path: PathBuf = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(RECENT_FILES);
    }
}
