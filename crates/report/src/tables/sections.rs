//! The table with a row for each section, and how the tables of several systems become one.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::{shown_path, shown_sign};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Counting, Project, SectionId, System, SystemId};
use airsplit_model::physics::shape::Profile;
use airsplit_model::units::Measure::{Flow, Pressure, Ratio, Size};

use super::columns::{BLADE, DESIGN, DEVIATION, FLOW, GATE, REACH, SECTION, SYSTEM, VELOCITY, name};

const LEAK: Column = Column::number("leak", "Leak", Flow);

pub const SECTION_COLUMNS: [Column; 15] = [
    SECTION,
    DESIGN,
    FLOW,
    DEVIATION,
    VELOCITY,
    Column::number("friction", "Friction", Pressure),
    Column::number("fittings", "Fittings", Pressure),
    Column::number("junction_zeta", "Junction ζ", Ratio),
    Column::number("junction", "Junction", Pressure),
    Column::number("damper", "Damper", Pressure),
    Column::number("outlet", "Open end", Pressure),
    Column::number("path", "Path", Pressure),
    GATE,
    REACH,
    BLADE,
];

/// For a reader.
pub fn section_row(system: &System, solved: &Solved, id: SectionId) -> Vec<Cell> {
    signed_row(system, solved, id, shown_sign(system, solved, id))
}

fn signed_row(system: &System, solved: &Solved, id: SectionId, sign: f64) -> Vec<Cell> {
    let (section, result) = (&system.network[id], solved.section(id));
    let gate = section.inlet.separator.map(|it| it.gate);
    vec![
        name(system, id),
        solved.is_outlet(id).then_some(result.design).into(),
        (result.flow * sign).into(),
        solved.deviation(id).filter(|_| solved.is_outlet(id)).into(),
        (result.velocity * sign).into(),
        (result.friction * sign).into(),
        (result.fittings * sign).into(),
        result.junction_zeta.into(),
        result.junction.map(|loss| loss * sign).into(),
        result.damper.map(|loss| loss * sign).into(),
        result.outlet.map(|loss| loss * sign).into(),
        shown_path(system, solved, id).into(),
        gate.map(|gate| gate.ratio()).into(),
        gate.map(|gate| gate.reach(system.trunk_width(id))).into(),
        section.damper.map(|it| it.angle).into(),
    ]
}

/// For a script, with the signs that a list of nodes gave.
fn bare<'a>(system: &'a System, solved: &'a Solved) -> Table<'a> {
    Table::new("Sections", SECTION_COLUMNS.to_vec(), system.network.ids().collect(), |id| {
        let is_against = system.network.counting(id) == Counting::AgainstAir;
        signed_row(system, solved, id, if is_against { -1.0 } else { 1.0 })
    })
}

/// For a table whose rows are the system's sections.
fn by_row<'a>(system: &'a System, cell: impl Fn(SectionId) -> Cell + Sync + 'a) -> impl Fn(usize) -> Cell + Sync + 'a {
    let ids: Vec<SectionId> = system.network.ids().collect();
    move |row| cell(ids[row])
}

fn with_leaks<'a>(table: Table<'a>, system: &'a System, solved: &'a Solved) -> Table<'a> {
    if !solved.circuit.leaks() {
        return table.with_blank(LEAK);
    }
    table.with(LEAK, by_row(system, |id| solved.section(id).leak.into()))
}

/// For a reader, in the order of the file.
pub fn sections<'a>(system: &'a System, solved: &'a Solved) -> Table<'a> {
    let ids: Vec<SectionId> = system.network.ids().collect();
    let table = Table::new("Sections", SECTION_COLUMNS.to_vec(), ids, |id| section_row(system, solved, id));
    if solved.circuit.leaks() { with_leaks(table, system, solved) } else { table }
}

fn with_system<'a>(table: Table<'a>, project: &Project, id: SystemId) -> Table<'a> {
    let name = if project.has_several_systems() { project.label(id) } else { project[id].name.clone() };
    table.with(SYSTEM, move |_| Cell::text(&name))
}

/// Where the project has several systems, a last column says whose each row is.
pub fn of_systems<'a>(project: &Project, tables: impl IntoIterator<Item = (SystemId, Table<'a>)>) -> Table<'a> {
    let named = |(id, table): (SystemId, Table<'a>)| {
        if project.has_several_systems() { with_system(table, project, id) } else { table }
    };
    Table::joined(tables.into_iter().map(named).collect())
}

/// Where the system came from a model: the element that each section goes by, and its others.
pub fn with_global_ids<'a>(table: Table<'a>, system: &'a System) -> Table<'a> {
    let network = &system.network;
    if network.ids().all(|id| network[id].modelled.is_none()) {
        return table;
    }
    let others = |id: SectionId| Cell::text(&network[id].global_ids().skip(1).collect::<Vec<&str>>().join(" "));
    table
        .with(
            Column::text("global_id", "GlobalId"),
            by_row(system, |id| Cell::text(network[id].global_ids().next().unwrap_or_default())),
        )
        .with(Column::text("other_global_ids", "Other GlobalIds"), by_row(system, others))
}

/// For a script: the same columns whatever the project holds.
pub fn all_sections<'a>(project: &'a Project, results: &[(SystemId, &'a Solved)]) -> Table<'a> {
    let table = |&(id, solved): &(SystemId, &'a Solved)| {
        with_global_ids(
            with_leaks(with_system(bare(&project[id], solved), project, id), &project[id], solved),
            &project[id],
        )
    };
    Table::joined(results.iter().map(table).collect())
}

pub fn sized_sections<'a>(project: &'a Project, results: &[(SystemId, &'a Solved)]) -> Table<'a> {
    let table = |&(id, solved): &(SystemId, &'a Solved)| {
        let (system, shape) = (&project[id], move |section: SectionId| project[id].network[section].shape);
        let is_round = move |section: SectionId| shape(section).profile() == Profile::Round;
        let sized: Table<'a> = bare(system, solved)
            .with(
                Column::number("diameter", "Diameter", Size),
                by_row(system, move |it| is_round(it).then(|| shape(it).width()).into()),
            )
            .with(
                Column::number("width", "Width", Size),
                by_row(system, move |it| (!is_round(it)).then(|| shape(it).width()).into()),
            )
            .with(
                Column::number("height", "Height", Size),
                by_row(system, move |it| (!is_round(it)).then(|| shape(it).height()).into()),
            );
        let whole = with_global_ids(with_leaks(with_system(sized, project, id), system, solved), system);
        let is_oval = move |section: SectionId| shape(section).profile() == Profile::Oval;
        if !system.network.ids().any(is_oval) {
            return whole;
        }
        whole.with(
            Column::text("shape", "Shape"),
            by_row(system, move |it| Cell::text(if is_oval(it) { "oval" } else { "" })),
        )
    };
    Table::joined(results.iter().map(table).collect())
}
