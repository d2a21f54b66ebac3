//! Finds values in a schedule that cannot be right, that have no effect, or that have another effect than their writer
//! may think.

use airsplit_model::network::{End, FLOW_ROUNDING, Fault, FlowSign, Inlet, Problem, SectionId, System, Terminal};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Flow, UnitSystem};

use crate::grid::is_blank;
use crate::schedule::field::ScheduleField;
use crate::schedule::header::ScheduleTable;

/// A trunk's given flow may differ from the sum of its outlets' flows by this share without a note.
const UNREMARKABLE_DIFFERENCE: f64 = 0.005;

/// A duct that is no outlet and has a design flow of its own.
struct TrunkFlow {
    id: SectionId,
    given: Flow,
    sum_of_outlets: Flow,
}

impl TrunkFlow {
    /// There are none unless the outlets' flows alone settle the flow of every duct that is on no ring.
    fn all(system: &System) -> Vec<Self> {
        let network = &system.network;
        let mut given_flows = Vec::new();
        for id in network.ids() {
            if let Some(flow) = network.operation(id).design
                && !network.is_open_at(id, End::Far)
            {
                given_flows.push((id, flow));
            }
        }
        if given_flows.is_empty() || !do_sums_settle_flows(system) {
            return Vec::new();
        }

        let sums = network.design_flows();
        let with_sum =
            |(id, given): (SectionId, Flow)| Self { id, given, sum_of_outlets: Flow(sums[id.index()].0.abs()) };
        given_flows.into_iter().map(with_sum).collect()
    }

    fn differs_by_more_than(&self, share: f64) -> bool {
        (self.given - self.sum_of_outlets).0.abs() > share * self.given.0
    }
}

/// That takes a system with at most one fan, and at most one open end whose flow is not given.
fn do_sums_settle_flows(system: &System) -> bool {
    let network = &system.network;
    let free_outlet_count = network.outlets().filter(|&id| network.operation(id).design.is_none()).count();
    let starts_in_open_air = network.root().is_some_and(|root| network.is_open_at(root, End::Near));
    network.fans().count() <= 1 && free_outlet_count + usize::from(starts_in_open_air) <= 1
}

/// Ducts whose given flow is not the sum of their outlets' flows.
pub fn unexplained_flows(system: &System) -> Vec<Problem> {
    let mut problems = Vec::new();
    for trunk in TrunkFlow::all(system) {
        if trunk.given.0 > 0.0 && trunk.differs_by_more_than(FLOW_ROUNDING) {
            let given = UnitSystem::Si.show_typed(trunk.given);
            let sum = UnitSystem::Si.show_typed(trunk.sum_of_outlets);
            problems.push(Problem::at(trunk.id, Fault::FlowIsNotTheSum { given, sum }));
        }
    }
    problems
}

/// Ducts with a terminal but no open end. The terminal's loss would be dropped.
pub fn stray_terminals(system: &System) -> Vec<Problem> {
    let network = &system.network;
    let mut problems = Vec::new();
    for id in network.ids() {
        let has_loss = match network[id].outlet.terminal {
            Some(Terminal::Rated(rating)) => rating.loss.0 != 0.0,
            Some(Terminal::Part(_)) => true,
            None => false,
        };
        if has_loss && network.open_end(id).is_none() {
            problems.push(Problem::at(id, Fault::StrayTerminal));
        }
    }
    problems
}

pub fn note_on_unlisted_branches(system: &System, branches: &[SectionId]) -> Note {
    let text = format!(
        "This is an index run: some ducts carry more than those listed beyond them. The rest leaves by branches that \
         were added, each with its share of the air: {}. Their tees are calculated; if your ζ include them, use the \
         given losses only.",
        name_list(system, branches)
    );
    Note::warning(branches.first().copied(), text)
}

/// Gathers notes that each list the sections of which something is true.
struct SectionNotes<'a> {
    system: &'a System,
    notes: Vec<Note>,
}

impl SectionNotes<'_> {
    fn add(&mut self, text: &str, is_true_of: impl Fn(SectionId) -> bool) {
        let sections: Vec<SectionId> = self.system.network.ids().filter(|&id| is_true_of(id)).collect();
        self.add_for(text, &sections);
    }

    fn add_for(&mut self, text: &str, sections: &[SectionId]) {
        if !sections.is_empty() {
            self.notes.push(Note::remark(format!("{text}: {}.", name_list(self.system, sections))));
        }
    }
}

/// Says how cells were read that leave something open. `rows` has each section's row, by the section's index.
pub fn notes_on_open_cells(table: &ScheduleTable<'_>, rows: &[usize], system: &System) -> Vec<Note> {
    let mut notes = SectionNotes { system, notes: Vec::new() };

    // A schedule with no lengths at all is taken to be meant so.
    let lacks_length = |id: SectionId| {
        table.columns_of(ScheduleField::LENGTH).all(|column| is_blank(table.grid.text(rows[id.index()], column.index)))
    };
    if !system.network.ids().all(lacks_length) {
        notes.add("A blank length was read as 0", lacks_length);
    }

    // With marks for inches, a stroke is Revit's way to write a flat oval, and is read so.
    let has_stroke = |text: &str| text.contains('/') && !text.contains(['"', '″', '”']);
    notes.add("A size with a stroke was read as a rectangle, and not as a flat oval", |id| {
        let row = rows[id.index()];
        ScheduleField::SIZES.iter().any(|&field| has_stroke(table.text(row, field)))
            && !table.gives(row, ScheduleField::Shape)
    });
    notes.notes
}

/// Says which values have no effect, or another effect than their writer may think.
pub fn notes_on_idle_values(system: &System) -> Vec<Note> {
    let network = &system.network;
    let mut notes = SectionNotes { system, notes: Vec::new() };

    notes.add("The air is meant to move from to_node to from_node, so the flow counts as negative", |id| {
        network.counting(id) == FlowSign::AgainstAir && network.is_outlet(id)
    });
    notes.add("A terminal replaces the open end's loss, so the outlet zeta was ignored", |id| {
        network[id].outlet.end != OpenEnd::Free && network[id].outlet.terminal.is_some()
    });
    notes.add("A row that starts with # but has a size is no comment, so it was read as a section", |id| {
        network[id].name.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_numeric))
    });
    notes.add("A shaped take-off has its own angle, so the given one was ignored", |id| {
        let inlet = &network[id].inlet;
        inlet.angle != Inlet::default().angle && inlet.angle != inlet.effective_angle()
    });

    let mut rounded_trunks = Vec::new();
    for trunk in TrunkFlow::all(system) {
        if !network.is_outlet(trunk.id) && trunk.differs_by_more_than(UNREMARKABLE_DIFFERENCE) {
            rounded_trunks.push(trunk.id);
        }
    }
    notes.add_for("A design flow that is not quite the sum of the outlets beyond was ignored", &rounded_trunks);

    notes.add("An outlet zeta counts only at an outlet, so it was ignored", |id| {
        network[id].outlet.end != OpenEnd::Free && !network.is_outlet(id) && network.open_end(id).is_none()
    });
    notes.notes
}
