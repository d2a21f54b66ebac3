//! Which handles a frame has, and where they lie.

use airsplit_model::network::{Control, ControlKind, End, SectionId};
use eframe::egui::Pos2;
use strum::IntoEnumIterator;

use super::handles::{Handle, HandleKind, control_position};
use crate::app::canvas::conversions::to_vec2;
use crate::app::canvas::duct_ends::{DrawnEnd, FanSymbol};
use crate::app::canvas::paint::scene::Scene;

/// Below this scale, in points per metre, only the selected duct has handles.
const MIN_SCALE_FOR_ALL: f64 = 14.0;

/// Whether the view is close enough for every duct in sight to have its handles.
pub fn every_duct_has_handles(scene: &Scene<'_>) -> bool {
    scene.is_detailed() && scene.view.scale >= MIN_SCALE_FOR_ALL
}

/// The handles within the frame. Later ones lie on top.
pub fn handles_in_sight(scene: &Scene<'_>) -> Vec<Handle> {
    let mut ducts = Vec::new();
    if every_duct_has_handles(scene) {
        ducts.extend(scene.visible.iter().filter(|&&id| !scene.network().is_loose_terminal(id)));
    }

    let mut handles = Vec::new();
    for &id in &ducts {
        add_extension_handles(scene, id, &mut handles);
    }
    if scene.session.is_on_plan() {
        add_plan_selection_handles(scene, &mut handles);
    } else {
        add_schematic_selection_handles(scene, &mut handles);
    }
    add_control_handles(scene, &ducts, &mut handles);

    handles.retain(|handle| scene.view.frame.contains(handle.at));
    handles
}

/// Adds the "+" handles that draw on from a duct's free ends.
fn add_extension_handles(scene: &Scene<'_>, id: SectionId, handles: &mut Vec<Handle>) {
    let network = scene.network();
    if network.can_extend(id)
        && network.is_clear_ahead(id)
        && !scene.session.shown_system().has_symbol(id)
        && !scene.placed(id).is_upright
    {
        handles.push(Handle { kind: HandleKind::Extend(id), at: just_beyond(scene, id, End::Far) });
    }
    if network.root() == Some(id) && network.is_open_at(id, End::Near) {
        handles.push(Handle { kind: HandleKind::DrawBehindFan(id), at: just_beyond(scene, id, End::Near) });
    }
}

/// A place just beyond the end of a duct, and beyond any fan that is drawn there.
fn just_beyond(scene: &Scene<'_>, id: SectionId, end: End) -> Pos2 {
    let shown = scene.session.shown_system();
    let DrawnEnd { at, outward } = DrawnEnd::of(shown, id, end);
    let overhang = if end == End::Far { scene.placed(id).overhang } else { 0.0 };
    let fan_diameter = match FanSymbol::of(shown, &scene.view, id) {
        Some(fan) if scene.network().is_bare_at(id, end) => 2.0 * fan.radius,
        _ => 0.0,
    };
    scene.screen(at + outward * overhang) + to_vec2(outward) * (13.0 + fan_diameter)
}

fn add_plan_selection_handles(scene: &Scene<'_>, handles: &mut Vec<Handle>) {
    let shown = scene.session.shown_system();
    let Some(id) = scene.session.selected() else { return };
    let placed = scene.placed(id);
    if !placed.touches(shown.level) {
        return;
    }

    // A fan or a terminal at an end is dragged by its own symbol.
    let is_alone = scene.session.selection().len() == 1;
    if is_alone && !placed.is_upright && !scene.network().is_bare_at(id, End::Near) {
        handles.push(Handle { kind: HandleKind::MoveNode(id, End::Near), at: scene.screen(placed.node(End::Near)) });
    }
    if is_alone && !shown.has_symbol(id) {
        handles.push(Handle { kind: HandleKind::MoveNode(id, End::Far), at: scene.screen(placed.node(End::Far)) });
    }
    if placed.is_upright {
        return;
    }

    let middle = scene.screen(placed.at(0.5));
    let to_the_right = to_vec2(placed.heading.right()) * (scene.screen_width(id) / 2.0 + 12.0);
    handles.push(Handle { kind: HandleKind::MoveRun(id), at: middle - to_the_right });
    // A damper's knob would lie in the same place.
    if is_alone && scene.network()[id].damper.is_none() {
        handles.push(Handle { kind: HandleKind::Resize(id), at: middle + to_the_right });
    }
}

fn add_schematic_selection_handles(scene: &Scene<'_>, handles: &mut Vec<Handle>) {
    let &[id] = scene.session.selection() else { return };
    let network = scene.network();
    let placed = scene.placed(id);
    let along = to_vec2(placed.heading);

    // The start of a branch is hidden inside its trunk.
    let hidden_length = match network.parent(id) {
        Some(trunk) if network.run(trunk) != Some(id) => scene.screen_width(trunk) / 2.0,
        _ => 0.0,
    };
    let near_start = scene.screen(placed.start) + along * (hidden_length + 14.0);
    let near_end = scene.screen(placed.end) - along * (8.0 + scene.view.screen_length(placed.overhang));
    let is_too_short = (near_end - near_start).dot(along) < 16.0;
    if is_too_short {
        return;
    }

    let to_the_right = to_vec2(placed.heading.right()) * (scene.screen_width(id) / 2.0 + 13.0);
    handles.push(Handle { kind: HandleKind::Resize(id), at: near_end + to_the_right });
    handles.push(Handle { kind: HandleKind::MoveEnd(id), at: near_end - to_the_right });
    if network.parent(id).is_some() && !network.is_on_ring(id) {
        handles.push(Handle { kind: HandleKind::Reattach(id), at: near_start - to_the_right });
    }
}

/// Adds a knob for each control of `ducts`, and for the selected control.
fn add_control_handles(scene: &Scene<'_>, ducts: &[SectionId], handles: &mut Vec<Handle>) {
    let session = scene.session;
    let mut controls: Vec<Control> =
        ducts.iter().flat_map(|&section| ControlKind::iter().map(move |kind| Control { section, kind })).collect();
    if let Some(selected) = session.selected_control()
        && !controls.contains(&selected)
    {
        controls.push(selected);
    }

    // The order is fixed, so that Tab does not jump when the selection follows the focus.
    controls.sort_by_key(|control| (control.section, control.kind == ControlKind::Damper));
    for control in controls {
        if let Some(setting) = session.system().setting(control) {
            let at = control_position(session, &scene.view, control, setting);
            handles.push(Handle { kind: HandleKind::Control(control), at });
        }
    }
}
