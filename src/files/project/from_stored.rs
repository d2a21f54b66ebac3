//! From the stored types to the document.

use std::fmt;

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};

use super::stored;
use crate::network::layout::{Course, Point};
use crate::network::{
    AirSpec, Assembled, Assembly, Damper, Details, Fitting, FittingKind, Inlet, Lock, Operation, Outlet, Problem,
    Project, Rating, Record, RunChoices, Section, SectionId, Separator, Source, Uncertainty,
};
use crate::physics::elbow::Elbow;
use crate::physics::fan::{FULL_SPEED, Fan, FanCurve, FanPoint};
use crate::physics::opening::OpenEnd;
use crate::physics::separator::{Gate, Row, SeparatorLaw, SeparatorTable};
use crate::physics::shape::Shape;
use crate::physics::straightener::Straightener;
use crate::physics::transition::Transition;
use crate::units::Quantity;

fn value<Q: Quantity>(number: f64) -> Q {
    Q::of(number, Q::MEASURE.stored_unit())
}

/// Takes in one section at a time, so that a large project is never held twice.
#[derive(Default)]
pub struct SectionReader {
    assembly: Assembly,
    problems: Vec<Problem>,
}

impl<'de> Deserialize<'de> for SectionReader {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for SectionReader {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of sections")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(stored) = list.next_element::<stored::Section>()? {
            let shape: Result<Shape, &str> = Shape::from_sides(
                stored.diameter_mm.map(value),
                stored.width_mm.map(value),
                stored.height_mm.map(value),
            );
            let id: SectionId = self.assembly.add(record(stored, shape.unwrap_or(Shape::STAND_IN)));
            self.problems.extend(shape.err().map(|cause| Problem { section: Some(id), cause: cause.to_owned() }));
        }
        Ok(self)
    }
}

fn transition(stored: stored::Transition) -> Transition {
    match stored {
        stored::Transition::Sudden(formula) => Transition::Sudden(formula.into()),
        stored::Transition::Tapered { angle_deg } => Transition::Tapered(value(angle_deg)),
    }
}

fn fitting(stored: stored::Fitting) -> Fitting {
    let kind: FittingKind = match stored.part {
        stored::Part::Elbow { style, angle_deg, radius_ratio } => {
            FittingKind::Elbow(Elbow { style: style.into(), angle: value(angle_deg), radius: value(radius_ratio) })
        }
        stored::Part::SizeChange { kind, area_ratio } => {
            FittingKind::SizeChange { transition: transition(kind), other_area: value(area_ratio) }
        }
        stored::Part::Orifice { open_pct } => FittingKind::Orifice(value(open_pct)),
        stored::Part::Straightener { cell_mm, cells_long, open_pct } => FittingKind::Straightener(Straightener {
            cell: value(cell_mm),
            depth: value(cells_long),
            open: value(open_pct),
        }),
        stored::Part::Rated { loss_pa, at_m3h } => {
            FittingKind::Rated(Rating { loss: value(loss_pa), flow: at_m3h.map(value) })
        }
        stored::Part::Zeta(zeta) => FittingKind::Own(value(zeta)),
    };
    stored.at_pct.map_or(kind.placed(), |at| Fitting { kind, position: value(at) })
}

fn record(stored: stored::Section, shape: Shape) -> Record {
    let usual: Section = Section::new(stored.id, shape);
    let lock = |what: stored::Locked| -> Lock {
        Lock::when(stored.locked.as_ref().is_some_and(|locked| locked.contains(&what)))
    };
    let mut fittings: Vec<Fitting> = stored.fittings.unwrap_or_default().into_iter().map(fitting).collect();
    fittings.shrink_to_fit();
    let section: Section = Section {
        size_lock: lock(stored::Locked::Size),
        length: stored.length_m.map_or(usual.length, value),
        roughness: stored.roughness_mm.map_or(usual.roughness, value),
        inlet: Inlet {
            angle: stored.angle_deg.map_or(usual.inlet.angle, value),
            takeoff: stored.takeoff.map_or(usual.inlet.takeoff, Into::into),
            transition: stored.joint.map_or(usual.inlet.transition, transition),
            zeta: stored.junction_zeta.map(value),
            separator: stored.gate.map(|gate| Separator { gate: Gate(gate), lock: lock(stored::Locked::Gate) }),
            plate_length: stored.plate_mm.map(value),
        },
        fittings,
        correction: stored.site_zeta.map(value),
        group_zeta: stored.group_zeta.map(value),
        damper: stored.damper_deg.map(|angle| Damper { angle: value(angle), lock: lock(stored::Locked::Damper) }),
        outlet: Outlet {
            design: stored.design_m3h.map(value),
            end: match stored.outlet {
                None | Some(stored::OpenEnd::Free) => OpenEnd::Free,
                Some(stored::OpenEnd::MuModel) => OpenEnd::MuModel,
                Some(stored::OpenEnd::Orifice { open_pct }) => OpenEnd::Orifice(value(open_pct)),
                Some(stored::OpenEnd::Zeta(zeta)) => OpenEnd::Own(value(zeta)),
            },
            measured: stored.measured_m3h.map(value),
        },
        course: stored
            .drawn_m
            .map(|(x, y)| Course { offset: Point::new(x, y), setback: stored.setback_m.unwrap_or(0.0) }),
        ..usual
    };
    Record { section, from: stored.from, leg: stored.leg.map(Into::into) }
}

/// With the problems of its structure. Its values are still to be validated.
pub fn project(stored: stored::Project<SectionReader>) -> (Project, Vec<Problem>, RunChoices) {
    let Assembled { network, mut problems, choices } = stored.sections.assembly.finish();
    problems.extend(stored.sections.problems);
    let mut refuse = |cause: &str| problems.push(Problem { section: None, cause: cause.to_owned() });
    let source: Source = match stored.source {
        None | Some(stored::Source::DesignFlow) => Source::DesignFlow,
        Some(stored::Source::Flow { m3h }) => Source::Flow(value(m3h)),
        Some(stored::Source::Pressure { pa }) => Source::Pressure(value(pa)),
        Some(stored::Source::Fan { speed_pct, top_speed_pct, pressure, curve }) => {
            let point = |it: &stored::FanPoint| {
                (FanPoint { flow: value(it.flow_m3h), pressure: value(it.pressure_pa) }, it.power_w.map(value))
            };
            let (speed, top_speed) = (value(speed_pct), top_speed_pct.map_or(FULL_SPEED, value));
            FanCurve::new(curve.iter().map(point).collect(), pressure.map(Into::into).unwrap_or_default())
                .map_err(&mut refuse)
                .map_or(Source::DesignFlow, |curve| Source::Fan(Fan { curve, speed, top_speed }))
        }
    };
    let row = |row: &stored::SeparatorRow| -> Row {
        Row { gate: Gate(row.gate), pass: value(row.zeta_pass), branch: value(row.zeta_branch) }
    };
    let separator_table = stored
        .separator_table
        .and_then(|rows| SeparatorTable::new(rows.iter().map(row).collect()).map_err(refuse).ok());
    let usual: Project = Project::default();
    let project: Project = Project {
        details: Details {
            title: stored.title.unwrap_or_default(),
            description: stored.description.unwrap_or_default(),
            client: stored.client.unwrap_or_default(),
            engineer: stored.engineer.unwrap_or_default(),
        },
        direction: stored.direction.map_or(usual.direction, Into::into),
        source,
        wind: stored.wind_ms.map_or(usual.wind, value),
        air: match stored.air {
            None | Some(stored::Air::Standard) => AirSpec::Standard,
            Some(stored::Air::Density { kgm3 }) => AirSpec::Density(value(kgm3)),
            Some(stored::Air::Site { temperature_c, altitude_m }) => {
                AirSpec::Site { temperature: value(temperature_c), altitude: value(altitude_m) }
            }
        },
        tolerance: stored.tolerance_pct.map_or(usual.tolerance, value),
        operation: Operation {
            efficiency: stored.efficiency_pct.map_or(usual.operation.efficiency, value),
            running_per_year: stored.running_h.map_or(usual.operation.running_per_year, value),
        },
        uncertainty: Uncertainty {
            settled: stored.settled_spread_pct.map_or(usual.uncertainty.settled, value),
            crowded: stored.crowded_spread_pct.map_or(usual.uncertainty.crowded, value),
        },
        gate_step: stored.gate_step_mm.map_or(usual.gate_step, value),
        damper_step: stored.damper_step_deg.map_or(usual.damper_step, value),
        separator_law: stored.separator_law.map_or(SeparatorLaw::implied_by(separator_table.as_ref()), Into::into),
        separator_table,
        reading_spread: stored.reading_spread_pct.map_or(usual.reading_spread, value),
        measured_pressure: stored.measured_pa.map(value),
        network,
    };
    (project, problems, choices)
}
