//! Copying ducts to the clipboard as the text of a small project, and pasting them as a branch.

use airsplit_formats as formats;
use airsplit_formats::ReadOptions;
use airsplit_model::drawing::complete_drawing;
use airsplit_model::network::{End, LevelId, Network, Point, Project, Refusal, SectionId, Shared, System, Tap};
use airsplit_model::units::count_of;
use eframe::egui::Context;

use crate::app::edits::duct_edits::are_only_terminals_selected;
use crate::app::edits::edit::{Edit, ProjectItem};
use crate::app::state::session::Session;

/// On a plan, a pasted branch starts at a multiple of this distance along its trunk, in metres.
const PLAN_SNAP: f64 = 0.1;
/// What is pasted within this distance of a manifold hangs on the manifold, in metres.
const MANIFOLD_REACH: f64 = 0.5;
/// The two sides of a trunk, as `Network::paste` takes them.
const RIGHT_SIDE: f64 = 1.0;
const LEFT_SIDE: f64 = -1.0;

/// The ducts that were last copied in this window.
struct CopiedDucts {
    clipboard_text: String,
    /// The text must be a valid project, so it cannot hold the separator at the tee that the ducts hung on.
    /// This copy keeps that separator.
    system: System,
}

#[derive(Default)]
pub struct Clipboard {
    copied: Option<CopiedDucts>,
}

/// Whether the text is a project, and not cells from a spreadsheet. A project starts with a comment or a bracket.
pub fn holds_ducts(text: &str) -> bool {
    text.trim_start().starts_with(['/', '('])
}

impl Clipboard {
    /// Copies a section with all the ducts beyond it, or else the selected terminals of a plan.
    /// Returns what to tell the user.
    pub fn copy(&mut self, context: &Context, session: &Session, section: SectionId) -> String {
        let System { network, shared, .. } = &session.system().in_case(0);
        let copies_terminals = are_only_terminals_selected(session);
        let ducts = if copies_terminals { network.copy_terminals(session.selection()) } else { network.copy(section) };
        let count = ducts.len();
        let system = System::new(ducts, shared_data_to_copy(shared));

        let mut valid_system = system.clone();
        valid_system.remove_misplaced_separators();
        let clipboard_text = formats::project::to_text(&Project::from(valid_system));
        context.copy_text(clipboard_text.clone());
        self.copied = Some(CopiedDucts { clipboard_text, system });

        if copies_terminals {
            format!("Copied {}. Point at their new place, and paste.", count_of(count, "terminal"))
        } else {
            format!("Copied {}. Point at a duct and paste to hang them on it.", count_of(count, "section"))
        }
    }

    /// `pointer` is the point of the drawing that the pointer is over, if it is over the canvas.
    pub fn paste(&self, text: String, session: &Session, pointer: Option<Point>) -> Edit {
        let own_copy = self.own_copy_of(&text).cloned();
        let target = paste_target(session, pointer);
        let level = session.level();

        Edit::of_project(move |project, active| {
            let System { network: mut pasted, shared, .. } = match own_copy {
                Some(system) => system,
                None => read_system(&text)?,
            };
            complete_drawing(&mut pasted);
            let is_terminals_only = pasted.root().is_some() && pasted.loose_terminals().count() == pasted.len();
            project.adopt(&mut pasted, &shared);

            let network = &mut project[active].network;
            if level.is_some() {
                if is_terminals_only || !has_risers(&pasted) {
                    pasted.put_on(level);
                } else if network.root().is_some() && starting_level(&pasted) != level {
                    return Err(Refusal::RisersOnOtherLevel);
                }
            }

            if !is_terminals_only {
                let first_section = network.paste(&pasted, target)?;
                return Ok(Some(ProjectItem::Section(first_section)));
            }
            match pointer {
                Some(centre) if network.is_on_plan() => {
                    network.paste_terminals(&pasted, centre);
                    Ok(None)
                }
                _ => Err(Refusal::NoPlaceForTerminals),
            }
        })
    }

    /// The texts are compared line by line, because the system's clipboard may change the line endings.
    fn own_copy_of(&self, text: &str) -> Option<&System> {
        let copied = self.copied.as_ref()?;
        if copied.clipboard_text.lines().eq(text.lines()) { Some(&copied.system) } else { None }
    }
}

/// The plans are left out because they are large. The rooms' flows are left out because the copied terminals alone
/// would have to share them.
fn shared_data_to_copy(shared: &Shared) -> Shared {
    let mut copy = shared.clone();
    copy.case.clear_room_flows();
    for (id, _) in shared.levels.iter() {
        copy.levels[id].underlay = None;
    }
    copy
}

fn read_system(text: &str) -> Result<System, Refusal> {
    let opened = formats::read_pasted(text, &ReadOptions::default())
        .map_err(|error| Refusal::UnreadableClipboard(error.to_string()))?;
    Ok(opened.project[opened.project.first()].clone())
}

fn has_risers(network: &Network) -> bool {
    network.ids().any(|id| network.is_riser(id))
}

fn starting_level(network: &Network) -> Option<LevelId> {
    network.node(network.root()?, End::Near).level
}

/// The point of a duct where pasted ducts are joined on, and the side of that duct that they go to.
///
/// The pointer chooses both. If the pointer is not over the canvas, the ducts go to the middle of the selected duct.
fn paste_target(session: &Session, pointer: Option<Point>) -> Option<(Tap, f64)> {
    let Some(pointer) = pointer else {
        return Some((Tap { section: session.selected()?, share: 0.5 }, LEFT_SIDE));
    };

    let shown = session.shown_system();
    let network = &session.system().network;
    let horizontal_ducts = shown.ducts().filter(|&id| !shown.placed(id).is_upright);
    let nearest = network.tap_near(horizontal_ducts, pointer)?;
    let trunk = shown.placed(nearest.section);
    if let Some(manifold) = network.manifold_at(nearest.section)
        && (shown.placed(manifold).end - pointer).length() <= MANIFOLD_REACH
    {
        return Some((Tap { section: manifold, share: 1.0 }, LEFT_SIDE));
    }

    // The new tee snaps to the grid, and stays one grid step clear of the trunk's ends.
    let snap = if network.is_on_plan() { PLAN_SNAP } else { Point::GRID };
    let distance = (nearest.share * trunk.length() / snap).round() * snap;
    let margin = (Point::GRID / trunk.length()).min(0.5);
    let share = (distance / trunk.length()).clamp(margin, 1.0 - margin);

    let offset_to_right = trunk.heading.right().dot(pointer - trunk.start);
    let side = if offset_to_right > trunk.width / 2.0 { RIGHT_SIDE } else { LEFT_SIDE };
    Some((Tap { section: nearest.section, share }, side))
}
