//! Copying ducts, and pasting them as a branch.

use airsplit_formats as formats;
use airsplit_formats::ReadOptions;
use airsplit_model::drawing::complete_drawing;
use airsplit_model::network::{End, Point, Project, Refusal, SectionId, Shared, System, Tap};
use airsplit_model::units::count_of;
use eframe::egui::Context;

use crate::app::edits::duct_edits::is_terminals_alone;
use crate::app::edits::edit::{Edit, Subject};
use crate::app::state::session::Session;

#[derive(Default)]
pub struct Clipboard {
    /// The ducts last copied here, and their text on the clipboard, which cannot hold the separator at their tee.
    copied: Option<(String, System)>,
}

/// As against the cells of a spreadsheet.
pub fn holds_ducts(text: &str) -> bool {
    text.trim_start().starts_with(['/', '('])
}

/// Without the rooms' flows, which the copied terminals alone would otherwise share, and without the plans.
fn shared_for_copy(shared: &Shared) -> Shared {
    let mut copy = shared.clone();
    copy.case.clear_room_flows();
    shared.levels.iter().for_each(|(id, _)| copy.levels[id].underlay = None);
    copy
}

fn read(text: &str) -> Result<System, Refusal> {
    let opened = formats::read_pasted(text, &ReadOptions::default())
        .map_err(|error| Refusal::UnreadableClipboard(error.to_string()))?;
    Ok(opened.project[opened.project.first()].clone())
}

/// Where copied ducts go: the spot nearest to the pointer, on the pointer's side, or else the middle of the selected duct.
fn landing(session: &Session, pointed: Option<Point>) -> Option<(Tap, f64)> {
    let (seen, network) = (session.seen(), &session.system().network);
    let Some(pointed) = pointed else { return Some((Tap { section: session.selected()?, share: 0.5 }, -1.0)) };
    let Tap { section, share } = network.tap_near(seen.ducts().filter(|&id| !seen.placed(id).is_upright), pointed)?;
    let placed = seen.placed(section);
    let (across, inset) =
        (placed.heading.right().dot(pointed - placed.start), (Point::GRID / placed.length()).min(0.5));
    let pitch = if network.is_on_plan() { 0.1 } else { Point::GRID };
    let share = ((share * placed.length() / pitch).round() * pitch / placed.length()).clamp(inset, 1.0 - inset);
    Some((Tap { section, share }, if across > placed.width / 2.0 { 1.0 } else { -1.0 }))
}

impl Clipboard {
    /// Copies a section with all that hangs on it, or a plan's selected terminals. Returns what to tell the user.
    pub fn copy(&mut self, context: &Context, session: &Session, id: SectionId) -> String {
        let (network, is_loose) = (&session.system().network, is_terminals_alone(session));
        let copied = if is_loose { network.copy_terminals(session.selection()) } else { network.copy(id) };
        let part = System::new(copied, shared_for_copy(session.project().shared()));
        let mut written = part.clone();
        written.shed_separators();
        let (text, count) = (formats::project::to_text(&Project::from(written)), part.network.len());
        context.copy_text(text.clone());
        self.copied = Some((text, part));
        match is_loose {
            true => format!("Copied {}. Point at their new place, and paste.", count_of(count, "terminal")),
            false => format!("Copied {}. Point at a duct and paste to hang them on it.", count_of(count, "section")),
        }
    }

    pub fn paste(&self, text: String, session: &Session, pointed: Option<Point>) -> Edit {
        let own = self.copied.as_ref().filter(|(own, _)| own.lines().eq(text.lines())).map(|(_, part)| part.clone());
        let (target, level) = (landing(session, pointed), session.level());
        Edit::of_project(move |project, active| {
            let System { mut network, shared, .. } = own.map_or_else(|| read(&text), Ok)?;
            complete_drawing(&mut network);
            let is_loose = network.root().is_some() && network.loose_terminals().count() == network.len();
            let is_first = project[active].network.root().is_none();
            project.adopt(&mut network, &shared);
            let has_risers = network.ids().any(|id| network.is_riser(id));
            let start = network.root().and_then(|root| network.node(root, End::Near).level);
            match level {
                Some(_) if is_loose || !has_risers => network.put_on(level),
                Some(_) if !is_first && start != level => {
                    return Err(Refusal::RisersOnOtherLevel);
                }
                _ => {}
            }
            let own = &mut project[active].network;
            if !is_loose {
                return Ok(Some(Subject::Section(own.paste(&network, target)?)));
            }
            let centre = pointed.filter(|_| own.is_on_plan());
            own.paste_terminals(&network, centre.ok_or(Refusal::NoPlaceForTerminals)?);
            Ok(None)
        })
    }
}
