//! What a schedule gives that cannot be, that has no effect, or that has another than its writer may think.

use std::cell::LazyCell;

use airsplit_model::network::{Counting, End, Fault, Inlet, Problem, ROUNDING, SectionId, System, Terminal};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Flow, Units};

use super::columns::Header;
use super::field::Field;
use crate::grid::{Grid, is_blank};

/// Whether sums alone give the design flow of each duct that is on no ring.
fn has_sums(system: &System) -> bool {
    let network = &system.network;
    let free = network.outlets().filter(|&id| network.operation(id).design.is_none()).count();
    let starts_open = network.root().is_some_and(|root| network.is_open_at(root, End::Near));
    network.fans().nth(1).is_none() && free + usize::from(starts_open) <= 1
}

/// A terminal's loss would be dropped in a duct with no open end.
pub fn stray_terminals(system: &System) -> Vec<Problem> {
    let network = &system.network;
    let loses = |terminal: Terminal| !matches!(terminal, Terminal::Rated(rating) if rating.loss.0 == 0.0);
    let strays =
        network.ids().filter(|&id| network[id].outlet.terminal.is_some_and(loses) && network.open_end(id).is_none());
    strays.map(|id| Problem::at(id, Fault::StrayTerminal)).collect()
}

pub fn unlisted_note(system: &System, branches: &[SectionId]) -> Option<Note> {
    let text = format!(
        "This is an index run: some ducts carry more than those listed beyond them. The rest leaves by branches that were \
         added, each with its share of the air: {}. Their tees are calculated; if your ζ include them, use the given \
         losses only.",
        name_list(system, branches)
    );
    Some(Note::warning(Some(*branches.first()?), text))
}

/// Ducts whose given flow is not the sum of their outlets'.
pub fn unexplained_flows(system: &System) -> Vec<Problem> {
    let (network, design) = (&system.network, LazyCell::new(|| system.network.design_flows()));
    let has_sums = LazyCell::new(|| has_sums(system));
    let problem = |id: SectionId| -> Option<Problem> {
        let (given, sum) =
            (network.operation(id).design.filter(|flow| flow.0 > 0.0 && *has_sums)?, Flow(design[id.index()].0.abs()));
        let cause = || {
            let [given, sum] = [given, sum].map(|flow| Units::Si.show_typed(flow));
            Fault::FlowIsNotTheSum { given, sum }
        };
        ((given - sum).0.abs() > ROUNDING * given.0).then(|| Problem { section: Some(id), cause: cause() })
    };
    network.ids().filter(|&id| !network.is_open_at(id, End::Far)).filter_map(problem).collect()
}

/// What the sheet leaves open. The n-th of `rows` holds the section with index n.
pub fn sheet_notes(grid: &Grid, header: &Header, rows: &[u32], system: &System) -> Vec<Note> {
    let sections = || system.network.ids().map(|id| (id, rows[id.index()] as usize));
    let mut notes: Vec<Note> = Vec::new();
    let is_unmeasured = |row: usize| {
        header.columns.iter().filter(|it| it.field == Field::LENGTH).all(|it| is_blank(grid.cell(row, it.index).text))
    };
    let unmeasured: Vec<SectionId> = sections().filter(|&(_, row)| is_unmeasured(row)).map(|(id, _)| id).collect();
    if (1..rows.len()).contains(&unmeasured.len()) {
        notes.push(Note::remark(format!("A blank length was read as 0: {}.", name_list(system, &unmeasured))));
    }
    let sizes: Vec<Field> =
        [Field::Size, Field::Diameter, Field::Width].into_iter().filter(|&it| header.has(it)).collect();
    let is_stroked = |row: usize| {
        let mut texts = sizes.iter().map(|&field| header.text(grid, row, field));
        texts.any(|text| text.bytes().any(|byte| byte == b'/') && !text.contains(['"', '″', '”']))
            && is_blank(header.text(grid, row, Field::Shape))
    };
    let stroked: Vec<SectionId> = sections().filter(|&(_, row)| is_stroked(row)).map(|(id, _)| id).collect();
    if !stroked.is_empty() {
        let names = name_list(system, &stroked);
        notes.push(Note::remark(format!(
            "A size with a stroke was read as a rectangle, and not as a flat oval: {names}."
        )));
    }
    notes
}

/// In the order of the findings of [`idle_values`].
const IDLE: [&str; 7] = [
    "The air is meant to move from to_node to from_node, so the flow counts as negative",
    "A terminal replaces the open end's loss, so the outlet zeta was ignored",
    "A row that starts with # but has a size is no comment, so it was read as a section",
    "A shaped take-off has its own angle, so the given one was ignored",
    "A design flow that is not quite the sum of the outlets beyond was ignored",
    "A measured flow counts only at an outlet, so it was ignored",
    "An outlet zeta counts only at an outlet, so it was ignored",
];

/// What a schedule gives that has no effect, or another than its writer may think.
pub fn idle_values(system: &System) -> Vec<String> {
    let (network, design) = (&system.network, LazyCell::new(|| system.network.design_flows()));
    let has_sums = LazyCell::new(|| has_sums(system));
    let differs = |id: SectionId| {
        !network.is_open_at(id, End::Far)
            && network
                .operation(id)
                .design
                .is_some_and(|flow| *has_sums && (flow.0 - design[id.index()].0.abs()).abs() > 0.005 * flow.0)
    };
    let looks_commented = |name: &str| name.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_numeric));
    let has_idle_angle = |id: SectionId| {
        let inlet = &network[id].inlet;
        inlet.angle != Inlet::default().angle && inlet.angle != inlet.effective_angle()
    };
    let findings = |id: SectionId| -> [bool; IDLE.len()] {
        let (outlet, is_outlet) = (&network[id].outlet, network.is_outlet(id));
        [
            is_outlet && network.counting(id) == Counting::AgainstAir,
            outlet.end != OpenEnd::Free && outlet.terminal.is_some(),
            looks_commented(&network[id].name),
            has_idle_angle(id),
            !is_outlet && differs(id),
            !is_outlet && outlet.measured.is_some(),
            !is_outlet && outlet.end != OpenEnd::Free && network.open_end(id).is_none(),
        ]
    };
    let mut found: [Vec<SectionId>; IDLE.len()] = Default::default();
    for id in network.ids() {
        found.iter_mut().zip(findings(id)).filter(|&(_, is_so)| is_so).for_each(|(ids, _)| ids.push(id));
    }
    let said = found.iter().zip(IDLE).filter(|(ids, _)| !ids.is_empty());
    said.map(|(ids, text)| format!("{text}: {}.", name_list(system, ids))).collect()
}
