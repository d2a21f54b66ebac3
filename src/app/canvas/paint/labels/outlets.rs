//! The labels of terminals and open ends. A system's outlets share one wording, as full as the space allows.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::{OutletStatus, outlet_status, signed_percent};
use airsplit_model::drawing::labels::{LABEL_DIRECTIONS, abridged};
use airsplit_model::network::SectionId;
use airsplit_model::physics::sound::NoiseScale;
use airsplit_report::Colour;
use strum::IntoEnumIterator;

use super::labeller::{ColouredLine, LabelPlace, Labeller, either_side, label_extent};
use crate::app::canvas::duct_ends::DrawnEnd;
use crate::app::canvas::input::handle_list::every_duct_has_handles;
use crate::app::canvas::paint::scene::Scene;
use crate::app::state::shown_system::ShownSystem;
use crate::app::widgets::theme;

const FONT_SIZE: f32 = 11.5;
/// In a drawing that is too crowded to label whole, this many of the worst outlets are labelled.
const WORST_LABELLED: usize = 40;
/// An outlet within this many points of the frame's edge may lack space only because of that edge. Such an outlet does
/// not shorten the wording of the others.
const EDGE_MARGIN: f32 = 50.0;

/// How much an outlet's label says. The name is dropped before the flow, and the flow before the deviation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter)]
pub enum Wording {
    Fullest,
    Named,
    Short,
    Shortest,
}

impl Wording {
    fn and_shorter(self) -> impl Iterator<Item = Self> {
        Self::iter().filter(move |&wording| wording >= self)
    }
}

/// The lines of one outlet's label, in each wording.
struct OutletText {
    fullest: Vec<ColouredLine>,
    named: Vec<ColouredLine>,
    short: Vec<ColouredLine>,
    shortest: Vec<ColouredLine>,
}

impl OutletText {
    fn of(scene: &Scene<'_>, shown: ShownSystem<'_>, id: SectionId) -> Self {
        let name = ColouredLine::new(abridged(&shown.system.network[id].name), scene.palette.ink);
        let Some(solved) = shown.live.results() else { return Self::unsolved(scene, shown, id, name) };

        if let Some(terminal) = scene.colouring.noise().and_then(|map| map.terminal(shown.id, id))
            && let Some(noise) = scene.session.noise(shown.id)
        {
            let (_, sound_power) = &noise.terminals[terminal.index];
            let power =
                ColouredLine::new(format!("Lw {}", NoiseScale::Weighted.show(sound_power.total())), scene.palette.ink);
            let mut text = Self::one_value(name, ColouredLine::heard(scene, terminal.heard));
            text.fullest.insert(1, power);
            return text;
        }

        match outlet_status(solved, id, shown.system.shared.tolerance) {
            _ if solved.is_idle(id) => Self::one_value(name, ColouredLine::new("shut".to_owned(), scene.palette.faint)),
            OutletStatus::Free => {
                Self::one_value(name, ColouredLine::new(scene.session.units.show(solved.flow(id)), scene.palette.ink))
            }
            status => Self::with_deviation(scene, solved, id, name, status),
        }
    }

    /// Without results there is only the name, and on a plan also the design flow.
    fn unsolved(scene: &Scene<'_>, shown: ShownSystem<'_>, id: SectionId, name: ColouredLine) -> Self {
        let mut full = vec![name.clone()];
        if scene.view.is_on_plan
            && let Some(design) = shown.system.network.operation(id).design
        {
            full.push(ColouredLine::new(scene.session.units.show_typed(design), scene.palette.faint));
        }
        Self { fullest: full.clone(), named: full, short: vec![name.clone()], shortest: vec![name] }
    }

    fn one_value(name: ColouredLine, value: ColouredLine) -> Self {
        let named = vec![name, value.clone()];
        Self { fullest: named.clone(), named, short: vec![value.clone()], shortest: vec![value] }
    }

    fn with_deviation(
        scene: &Scene<'_>,
        solved: &Solved,
        id: SectionId,
        name: ColouredLine,
        status: OutletStatus,
    ) -> Self {
        let units = scene.session.units;
        let colour = theme::text_colour(scene.ui, Colour::of_status(status));
        let flow = ColouredLine::new(units.show(solved.flow(id)), scene.palette.ink);
        let flow_of_design = ColouredLine::new(units.show_of(solved.flow(id), solved.design(id)), scene.palette.ink);

        let deviation_text = solved.deviation(id).map_or_else(|| units.number(solved.flow(id)), signed_percent);
        let deviation_and_status = ColouredLine::new(format!("{deviation_text} {}", status.word()), colour);
        let deviation = ColouredLine::new(deviation_text, colour);

        Self {
            fullest: vec![name.clone(), flow_of_design, deviation_and_status],
            named: vec![name, flow.clone(), deviation.clone()],
            short: vec![flow, deviation.clone()],
            shortest: vec![deviation],
        }
    }

    fn lines(&self, wording: Wording) -> &[ColouredLine] {
        match wording {
            Wording::Fullest => &self.fullest,
            Wording::Named => &self.named,
            Wording::Short => &self.short,
            Wording::Shortest => &self.shortest,
        }
    }
}

struct OutletLabel {
    text: OutletText,
    /// The best place comes first. There is always at least one.
    places: Vec<LabelPlace>,
}

impl OutletLabel {
    /// None if the duct has no open end.
    fn of(scene: &Scene<'_>, shown: ShownSystem<'_>, id: SectionId) -> Option<Self> {
        let end = DrawnEnd::open(shown, id)?;
        let placed = shown.placed(id);

        let places = if shown.has_symbol(id) {
            let gap = scene.view.screen_length(scene.view.terminal_radius()) + 2.0;
            vec![LabelPlace::new(scene.screen(end.at), &LABEL_DIRECTIONS, gap)]
        } else {
            let gap_ahead = if every_duct_has_handles(scene) { 23.0 } else { 6.0 };
            let gap_beside = scene.view.screen_length(placed.width) / 2.0 + 8.0;
            let just_before_end = end.at - end.outward * (0.1 * placed.length());
            vec![
                LabelPlace::new(scene.screen(end.at), &[end.outward], gap_ahead),
                LabelPlace::new(scene.screen(just_before_end), &either_side(placed.heading), gap_beside),
            ]
        };
        Some(Self { text: OutletText::of(scene, shown, id), places })
    }

    fn is_clear_of_edge(&self, scene: &Scene<'_>) -> bool {
        scene.view.frame.shrink(EDGE_MARGIN).contains(self.places[0].anchor)
    }
}

/// Labels every outlet in sight, or only the worst in a crowded drawing. The result is that of [`label`].
pub fn label_active_system(labeller: &mut Labeller<'_>) -> Option<Wording> {
    let scene = labeller.scene;
    let shown = scene.session.shown_system();
    if !scene.is_detailed() {
        return label(labeller, shown, &worst_outlets(scene), Wording::Shortest);
    }
    label(labeller, shown, &scene.visible, if scene.view.is_on_plan { Wording::Named } else { Wording::Fullest })
}

/// Labels the outlets among `ducts`. Returns the wording that they share, or None if an outlet found no space at all.
pub fn label(
    labeller: &mut Labeller<'_>,
    shown: ShownSystem<'_>,
    ducts: &[SectionId],
    fullest: Wording,
) -> Option<Wording> {
    let scene = labeller.scene;
    let labels: Vec<OutletLabel> = ducts.iter().filter_map(|&id| OutletLabel::of(scene, shown, id)).collect();

    // One wording is chosen for all, so that the first labels do not crowd out the rest.
    let shared_wording = fullest
        .and_shorter()
        .find(|&wording| wording == Wording::Shortest || most_labels_fit(labeller, &labels, wording))?;

    let mut is_complete = true;
    for label in &labels {
        let mut wordings = shared_wording.and_shorter();
        let is_painted =
            wordings.any(|wording| labeller.try_places(&label.places, FONT_SIZE, label.text.lines(wording)));
        if !is_painted && label.is_clear_of_edge(scene) {
            is_complete = false;
        }
    }
    if is_complete { Some(shared_wording) } else { None }
}

/// Whether at least three in four labels would find space at their best place, in this wording.
fn most_labels_fit(labeller: &Labeller<'_>, labels: &[OutletLabel], wording: Wording) -> bool {
    let mut space = labeller.space.clone();
    let mut left_out = 0;
    for label in labels.iter().filter(|label| label.is_clear_of_edge(labeller.scene)) {
        let size = label_extent(label.text.lines(wording), FONT_SIZE);
        if label.places[0].take(&mut space, size).is_none() {
            left_out += 1;
        }
        if left_out > labels.len() / 4 {
            return false;
        }
    }
    true
}

/// The outlets in sight that are furthest from their design flows, the worst first.
fn worst_outlets(scene: &Scene<'_>) -> Vec<SectionId> {
    let Some(solved) = scene.session.live.results() else { return Vec::new() };
    let shown = scene.session.shown_system();
    let in_sight = scene.view.world_bounds(scene.view.frame);

    let mut deviations = Vec::new();
    for slot in solved.circuit.outlets() {
        let id = solved.circuit.id(slot);
        if shown.placed(id).touches(shown.level)
            && in_sight.contains(shown.placed(id).end)
            && let Some(deviation) = solved.deviation(id)
        {
            deviations.push((id, deviation.0.abs()));
        }
    }

    deviations.sort_unstable_by(|(a_id, a), (b_id, b)| b.total_cmp(a).then(a_id.cmp(b_id)));
    deviations.into_iter().take(WORST_LABELLED).map(|(id, _)| id).collect()
}
