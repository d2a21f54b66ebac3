//! Copying ducts, and pasting them as a branch.

use eframe::egui::Context;

use super::edit::{Edit, Subject};
use super::session::Session;
use crate::drawing::complete_drawing;
use crate::files::{self, ReadOptions};
use crate::network::{Project, Refusal, SectionId, Shared, System};
use crate::units::count_of;

#[derive(Default)]
pub struct Clipboard {
    /// The ducts last copied here, and their text on the clipboard, which cannot hold the separator at their tee.
    copied: Option<(String, System)>,
}

/// As against the cells of a spreadsheet.
pub fn holds_ducts(text: &str) -> bool {
    text.trim_start().starts_with(['/', '('])
}

/// Without the rooms' flows, which the copied terminals alone would otherwise share.
fn shared_for_copy(shared: &Shared) -> Shared {
    let mut copy = shared.clone();
    for (id, _) in shared.rooms.iter() {
        (copy.rooms[id].supply, copy.rooms[id].extract) = (None, None);
    }
    copy
}

fn read(text: &str) -> Result<System, Refusal> {
    let opened = files::read_pasted(text, &ReadOptions::default())
        .map_err(|error| Refusal(format!("Nothing was pasted: {error}")))?;
    Ok(opened.project[opened.project.first()].clone())
}

impl Clipboard {
    /// Copies a section with all that hangs on it. Returns what to tell the user.
    pub fn copy(&mut self, context: &Context, session: &Session, id: SectionId) -> String {
        let part = System::new(session.system().network.copy(id), shared_for_copy(session.project().shared()));
        let mut written = part.clone();
        written.shed_separators();
        let (text, count) = (files::project::to_text(&Project::from(written)), part.network.len());
        context.copy_text(text.clone());
        self.copied = Some((text, part));
        format!("Copied {}. Select a duct and paste to hang them on it.", count_of(count, "section"))
    }

    pub fn paste(&self, text: String, target: Option<SectionId>) -> Edit {
        let own = self.copied.as_ref().filter(|(own, _)| own.lines().eq(text.lines())).map(|(_, part)| part.clone());
        Edit::of_project(move |project, active| {
            let System { mut network, shared, .. } = own.map_or_else(|| read(&text), Ok)?;
            complete_drawing(&mut network);
            project.adopt(&mut network, &shared);
            Ok(Some(Subject::Section(project[active].network.paste(&network, target)?)))
        })
    }
}
