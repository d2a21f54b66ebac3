//! The definition of every result table. Column keys are a contract: add, but never rename or remove.

mod compared;

pub use compared::{compared_as_driven, compared_causes, compared_flows, compared_laws, comparison, whole_comparison};

use super::table::{Cell, Column, Table};
use crate::network::{Control, ControlKind, Section, SectionId, Setting, System};

use crate::physics::shape::{Profile, Shape};
use crate::solver::{SectionResult, Solved};
use crate::study::compare::Variant;
use crate::study::duty::{Duty, PartLoad};
use crate::study::guide::{Guide, Sample};

use crate::study::robustness::{Band, Influence, Robustness, Scatter};
use crate::study::sheet::Sheet;
use crate::study::sizing::Sizing;
use crate::study::standing;
use crate::units::Measure::{Angle, Energy, Flow, Fraction, Power, Pressure, Ratio, Size, Velocity};
use crate::units::Units;

const DESIGN: Column = Column::number("design", "Design", Flow);
const FLOW: Column = Column::number("flow", "Flow", Flow);
const DEVIATION: Column = Column::number("deviation", "Deviation", Fraction);
const VELOCITY: Column = Column::number("velocity", "Velocity", Velocity);
const GATE: Column = Column::number("gate", "Gate b/B", Ratio);
const REACH: Column = Column::number("gate", "Plate b", Size);
const BLADE: Column = Column::number("damper", "Blade", Angle);
pub const MEASURED: Column = Column::number("measured", "Measured", Flow);
const SECTION: Column = Column::text("id", "Section");
const OUTLET: Column = Column::text("id", "Outlet");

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

fn name(system: &System, id: SectionId) -> Cell {
    Cell::text(&system.network[id].name)
}

pub fn section_row(system: &System, solved: &Solved, id: SectionId) -> Vec<Cell> {
    let (section, result): (&Section, SectionResult) = (&system.network[id], solved.section(id));
    let gate = section.inlet.separator.map(|it| it.gate);
    vec![
        name(system, id),
        result.outlet.map(|_| result.design).into(),
        result.flow.into(),
        result.outlet.and(solved.deviation(id)).into(),
        result.velocity.into(),
        result.friction.into(),
        result.fittings.into(),
        result.junction_zeta.into(),
        result.junction.into(),
        result.damper.into(),
        result.outlet.into(),
        result.path.into(),
        gate.map(|gate| gate.ratio()).into(),
        gate.map(|gate| gate.reach(system.trunk_width(id))).into(),
        section.damper.map(|it| it.angle).into(),
    ]
}

/// In the order of the file.
pub fn sections<'a>(system: &'a System, solved: &'a Solved) -> Table<'a> {
    Table::new("Sections", SECTION_COLUMNS.to_vec(), system.network.ids().collect(), |id| {
        section_row(system, solved, id)
    })
}

pub fn sized_sections<'a>(system: &'a System, sizing: &'a Sizing) -> Table<'a> {
    let sizes: [Column; 3] = [("diameter", "Diameter"), ("width", "Width"), ("height", "Height")]
        .map(|(key, title)| Column::number(key, title, Size));
    Table::new(
        "Sections",
        SECTION_COLUMNS.into_iter().chain(sizes).collect(),
        system.network.ids().collect(),
        move |id| {
            let shape = system.network[id].shape;
            let sides = [
                (Profile::Round, shape.width()),
                (Profile::Rectangular, shape.width()),
                (Profile::Rectangular, shape.height()),
            ];
            let mut row: Vec<Cell> = section_row(system, &sizing.design_after, id);
            row.extend(sides.map(|(profile, size)| Cell::from((profile == shape.profile()).then_some(size))));
            row
        },
    )
}

pub fn outlets<'a>(system: &'a System, solved: &'a Solved, ids: Vec<SectionId>, units: Units) -> Table<'a> {
    let columns: Vec<Column> = vec![
        OUTLET,
        Column::text("size", size_title(units)),
        DESIGN,
        FLOW,
        DEVIATION,
        VELOCITY,
        Column::text("status", "Status"),
    ];
    Table::new("Outlets", columns, ids, move |id| {
        vec![
            name(system, id),
            Cell::text(&system.network[id].shape.label(units)),
            solved.design(id).into(),
            solved.flow(id).into(),
            solved.deviation(id).into(),
            solved.velocity(id).into(),
            Cell::text(standing(solved, id, system.shared.tolerance).word()),
        ]
    })
}

pub fn size_title(units: Units) -> &'static str {
    if units == Units::Us { "Size (in)" } else { "Size (mm)" }
}

pub fn settings<'a>(system: &'a System, sheet: &'a Sheet) -> Table<'a> {
    let solved: &Solved = &sheet.solved;
    let mut columns: Vec<Column> =
        vec![SECTION, Column::text("control", "Control"), REACH, GATE, BLADE, DESIGN, FLOW, DEVIATION];
    let has_lengths: bool = system.network.ids().any(|id| system.network[id].inlet.plate_length.is_some());
    columns.extend(has_lengths.then_some(Column::number("plate", "Plate length", Size)));
    // An outlet with no control of its own still has a flow to predict and to measure.
    let rows_of = |section: SectionId| -> Vec<(SectionId, Option<ControlKind>)> {
        let fitted = ControlKind::ALL.into_iter().filter(|&kind| system.network[section].control(kind).is_some());
        let rows: Vec<(SectionId, Option<ControlKind>)> = fitted.map(|kind| (section, Some(kind))).collect();
        if rows.is_empty() && system.network.is_outlet(section) { vec![(section, None)] } else { rows }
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
            Cell::text(kind.map_or("", ControlKind::name)),
            gate.map(|gate| gate.reach(system.trunk_width(section))).into(),
            gate.map(|gate| gate.ratio()).into(),
            blade.into(),
            solved.design(section).into(),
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
    let columns: Vec<Column> = vec![
        Column::text("variant", "Variant"),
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
    let columns: Vec<Column> = vec![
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
    let columns: Vec<Column> = vec![SECTION, DESIGN, MEASURED, Column::number("site_zeta", "Correction ζ", Ratio)];
    Table::new("Site corrections", columns, system.network.walk(), |id| {
        let outlet = Some(system.network[id].outlet).filter(|_| system.network.is_outlet(id)).unwrap_or_default();
        vec![name(system, id), outlet.design.into(), outlet.measured.into(), system.network[id].correction.into()]
    })
}

pub fn size_changes<'a>(system: &'a System, sizing: &'a Sizing, units: Units) -> Table<'a> {
    let titles: [&str; 2] =
        if units == Units::Us { ["Before (in)", "After (in)"] } else { ["Before (mm)", "After (mm)"] };
    let columns: Vec<Column> = vec![
        SECTION,
        DESIGN,
        Column::text("size_before", titles[0]),
        Column::text("size_after", titles[1]),
        Column::number("velocity_before", "Before", Velocity),
        Column::number("velocity_after", "After", Velocity),
    ];
    Table::new("Sizes", columns, system.network.walk(), move |id| {
        let (old, after): (Shape, &Solved) = (sizing.shape_before(id), &sizing.design_after);
        vec![
            name(system, id),
            after.design(id).into(),
            Cell::text(&old.label(units)),
            Cell::text(&system.network[id].shape.label(units)),
            (after.flow(id) / old.area()).into(),
            after.velocity(id).into(),
        ]
    })
}

pub fn sweep(guide: &Guide) -> Table<'_> {
    let columns: Vec<Column> = vec![GATE, BLADE, FLOW, Column::number("path", "Total loss", Pressure)];
    Table::new("Travel", columns, guide.samples.iter().collect(), |sample: &Sample| {
        let (gate, blade): (Cell, Cell) = setting_cells(sample.setting);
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
    let columns: Vec<Column> = vec![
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
