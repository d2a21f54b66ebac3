//! The tables of the outlets, the setting sheet and the other studies.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::compare::Variant;
use airsplit_engine::study::duty::{Duty, PartLoad};
use airsplit_engine::study::guide::{Guide, Sample};
use airsplit_engine::study::robustness::{Band, Influence, Robustness, Scatter};
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::sizing::Sizing;
use airsplit_engine::study::standing;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Control, ControlKind, SectionId, Setting, System, Terminal};
use airsplit_model::units::Measure::{Energy, Flow, Fraction, Power, Pressure, Ratio, Size, Velocity};
use airsplit_model::units::Units;
use strum::IntoEnumIterator;

use super::columns::{
    BLADE, DESIGN, DEVIATION, FLOW, GATE, MEASURED, OUTLET, REACH, ROOM, SECTION, VARIANT, VELOCITY, name, room,
};

pub fn outlets<'a>(system: &'a System, solved: &'a Solved, ids: Vec<SectionId>, units: Units) -> Table<'a> {
    let (network, shared) = (&system.network, &system.shared);
    let terminal = |id: SectionId| match network[id].outlet.terminal? {
        Terminal::Part(part) => Some(shared.catalogue[part].name.as_str()),
        Terminal::Rated(_) => None,
    };
    let has_rooms = !shared.rooms.is_empty() && ids.iter().any(|&id| network[id].room.is_some());
    let has_terminals = !shared.catalogue.is_empty() && ids.iter().any(|&id| terminal(id).is_some());
    let mut columns = vec![
        OUTLET,
        Column::text("size", size_title(units)),
        DESIGN,
        FLOW,
        DEVIATION,
        VELOCITY,
        Column::text("status", "Status"),
    ];
    columns.extend(has_rooms.then_some(ROOM));
    columns.extend(has_terminals.then_some(Column::text("terminal", "Terminal")));
    Table::new("Outlets", columns, ids, move |id| {
        let mut row: Vec<Cell> = vec![
            name(system, id),
            Cell::text(&system.network[id].shape.label(units)),
            solved.is_outlet(id).then(|| solved.design(id)).into(),
            solved.flow(id).into(),
            solved.deviation(id).into(),
            solved.velocity(id).into(),
            Cell::text(standing(solved, id, system.shared.tolerance).word()),
        ];
        row.extend(has_rooms.then(|| room(system, id)));
        row.extend(has_terminals.then(|| Cell::text(terminal(id).unwrap_or_default())));
        row
    })
}

pub fn size_title(units: Units) -> &'static str {
    if units == Units::Us { "Size (in)" } else { "Size (mm)" }
}

pub fn settings<'a>(system: &'a System, sheet: &'a Sheet) -> Table<'a> {
    let solved = &sheet.solved;
    let mut columns = vec![SECTION, Column::text("control", "Control"), REACH, GATE, BLADE, DESIGN, FLOW, DEVIATION];
    let has_lengths = system.network.ids().any(|id| system.network[id].inlet.plate_length.is_some());
    columns.extend(has_lengths.then_some(Column::number("plate", "Plate length", Size)));
    // An outlet with no control of its own still has a flow to predict and to measure.
    let rows_of = |section: SectionId| -> Vec<(SectionId, Option<ControlKind>)> {
        let fitted = ControlKind::iter().filter(|&kind| system.network[section].control(kind).is_some());
        let rows: Vec<(SectionId, Option<ControlKind>)> = fitted.map(|kind| (section, Some(kind))).collect();
        if rows.is_empty() && (system.network.is_outlet(section) || system.network[section].regulator().is_some()) {
            vec![(section, None)]
        } else {
            rows
        }
    };
    let rows: Vec<(SectionId, Option<ControlKind>)> = system.network.walk().into_iter().flat_map(rows_of).collect();
    Table::new("Setting sheet", columns, rows, move |(section, kind)| {
        let (gate, blade) = match kind.and_then(|kind| sheet.setting(Control { section, kind })) {
            Some(Setting::Gate(gate)) => (Some(gate), None),
            Some(Setting::Blade(angle)) => (None, Some(angle)),
            None => (None, None),
        };
        let mut row: Vec<Cell> = vec![
            name(system, section),
            Cell::text(kind.map_or(system.network[section].regulator().map_or("", |_| "regulator"), ControlKind::name)),
            gate.map(|gate| gate.reach(system.trunk_width(section))).into(),
            gate.map(|gate| gate.ratio()).into(),
            blade.into(),
            (solved.is_outlet(section) || system.network.is_plain_tree() || solved.deviation(section).is_some())
                .then(|| solved.design(section))
                .into(),
            solved.flow(section).into(),
            solved.deviation(section).into(),
        ];
        row.extend(has_lengths.then(|| gate.map(|_| system.plate_length(section)).into()));
        row
    })
}

pub fn bands<'a>(system: &'a System, scatter: &'a Scatter) -> Table<'a> {
    let percentiles =
        [("p5", "5%"), ("p50", "Median"), ("p95", "95%")].map(|(key, title)| Column::number(key, title, Flow));
    Table::new(
        "Flow bands",
        [OUTLET, DESIGN].into_iter().chain(percentiles).collect(),
        scatter.bands.iter().collect(),
        |band: &Band| {
            [name(system, band.outlet), band.design.into()].into_iter().chain(band.flows.map(Cell::from)).collect()
        },
    )
}

pub fn case_name(variant: Option<Variant>) -> &'static str {
    variant.map_or("As drawn", Variant::name)
}

pub fn shares(robustness: &Robustness) -> Table<'_> {
    let columns = vec![
        VARIANT,
        Column::number("within", "All within tolerance", Fraction),
        Column::text("unconverged", "Unconverged runs"),
    ];
    Table::new(
        "Share of runs",
        columns,
        robustness.cases().collect(),
        |(variant, scatter): (Option<Variant>, &Scatter)| {
            vec![
                Cell::text(case_name(variant)),
                scatter.within.into(),
                if scatter.unconverged == 0 { Cell::Empty } else { Cell::Text(scatter.unconverged.to_string()) },
            ]
        },
    )
    .without_empty_columns()
}

pub fn influences<'a>(system: &'a System, scatter: &'a Scatter) -> Table<'a> {
    let columns = vec![
        SECTION,
        Column::text("part", "Part"),
        Column::number("spread", "If high by", Fraction),
        Column::text("outlet", "Outlet"),
        Column::number("shift", "Moves", Fraction),
    ];
    Table::new("What matters most", columns, scatter.influences.iter().collect(), |it: &Influence| {
        vec![name(system, it.section), Cell::text(it.name), it.spread.into(), name(system, it.outlet), it.shift.into()]
    })
}

pub fn corrections(system: &System) -> Table<'_> {
    let columns = vec![SECTION, DESIGN, MEASURED, Column::number("site_zeta", "Correction ζ", Ratio)];
    Table::new("Site corrections", columns, system.network.walk(), |id| {
        let outlet = Some(system.network[id].outlet).filter(|_| system.network.is_outlet(id)).unwrap_or_default();
        vec![
            name(system, id),
            system.network.operation(id).design.filter(|_| system.network.is_outlet(id)).into(),
            outlet.measured.into(),
            system.network[id].correction.into(),
        ]
    })
}

pub fn size_changes<'a>(system: &'a System, sizing: &'a Sizing, units: Units) -> Table<'a> {
    let titles = if units == Units::Us { ["Before (in)", "After (in)"] } else { ["Before (mm)", "After (mm)"] };
    let columns = vec![
        SECTION,
        DESIGN,
        Column::text("size_before", titles[0]),
        Column::text("size_after", titles[1]),
        Column::number("velocity_before", "Before", Velocity),
        Column::number("velocity_after", "After", Velocity),
    ];
    Table::new("Sizes", columns, system.network.walk(), move |id| {
        let old = sizing.shape_before(id);
        vec![
            name(system, id),
            sizing.flow(id).into(),
            old.map_or(Cell::Empty, |old| Cell::text(&old.label(units))),
            Cell::text(&system.network[id].shape.label(units)),
            old.map(|old| sizing.flow(id) / old.area()).into(),
            (sizing.flow(id) / system.network[id].shape.area()).into(),
        ]
    })
}

pub fn sweep(guide: &Guide) -> Table<'_> {
    let columns = vec![GATE, BLADE, FLOW, Column::number("path", "Total loss", Pressure)];
    Table::new("Travel", columns, guide.samples.iter().collect(), |sample: &Sample| {
        let (gate, blade) = setting_cells(sample.setting);
        vec![gate, blade, sample.flow.into(), sample.total_loss.into()]
    })
}

fn setting_cells(setting: Setting) -> (Cell, Cell) {
    match setting {
        Setting::Gate(gate) => (gate.ratio().into(), Cell::Empty),
        Setting::Blade(angle) => (Cell::Empty, angle.into()),
    }
}

pub fn part_loads(duty: &Duty) -> Table<'_> {
    let columns = vec![
        FLOW,
        Column::number("needed", "Needs", Pressure),
        Column::number("speed", "Fan speed", Fraction),
        Column::number("slowed", "Slowed", Power),
        Column::number("throttled", "Throttled", Power),
        Column::number("slowed", "Slowed, a year", Energy),
        Column::number("throttled", "Throttled, a year", Energy),
    ];
    Table::new("Speed control against throttling", columns, duty.part_loads.iter().collect(), |load: &PartLoad| {
        let slowed = load.speed.map(|_| load.slowed);
        vec![
            load.needed.flow.into(),
            load.needed.pressure.into(),
            load.speed.into(),
            slowed.map(|it| it.power).into(),
            load.throttled.map(|it| it.power).into(),
            slowed.map(|it| it.yearly).into(),
            load.throttled.map(|it| it.yearly).into(),
        ]
    })
}
