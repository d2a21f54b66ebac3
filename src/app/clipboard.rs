//! Copying ducts, and pasting them as a branch.

use eframe::egui::Context;

use super::edit::Edit;
use super::session::Session;
use crate::files::{self, ReadOptions};
use crate::network::{Network, Project, Refusal, SectionId};
use crate::units::count_of;

#[derive(Default)]
pub struct Clipboard {
    /// The ducts last copied here, and their text on the clipboard, which cannot hold the separator at their tee.
    copied: Option<(String, Network)>,
}

/// As against the cells of a spreadsheet.
pub fn holds_ducts(text: &str) -> bool {
    text.trim_start().starts_with(['/', '('])
}

impl Clipboard {
    /// Copies a section with all that hangs on it. Returns what to tell the user.
    pub fn copy(&mut self, context: &Context, session: &Session, id: SectionId) -> String {
        let network: Network = session.project().network.copy(id);
        let mut part = Project::new(network.clone());
        part.shed_separators();
        let text = files::project::to_text(&part);
        context.copy_text(text.clone());
        self.copied = Some((text, network));
        format!("Copied {}. Select a duct and paste to hang them on it.", count_of(part.network.len(), "section"))
    }

    pub fn paste(&self, text: String, target: Option<SectionId>) -> Edit {
        let is_own = |(own, _): &&(String, Network)| own.lines().eq(text.lines());
        let own: Option<Network> = self.copied.as_ref().filter(is_own).map(|(_, network)| network.clone());
        Edit::selecting(move |project| {
            let read = || files::read_pasted(&text, &ReadOptions::default()).map(|opened| opened.project.network);
            let mut part: Network =
                own.map_or_else(read, Ok).map_err(|error| Refusal(format!("Nothing was pasted: {error}")))?;
            part.complete_drawing();
            project.network.paste(&part, target)
        })
    }
}
