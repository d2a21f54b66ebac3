//! From the document to the stored types.

use serde::{Serialize, Serializer};

use super::stored;
use crate::network::{AirSpec, Fitting, FittingKind, Inlet, Lock, Network, Project, Section, SectionId, Source};
use crate::physics::fan::{FULL_SPEED, PressureKind};
use crate::physics::friction::Material;
use crate::physics::opening::OpenEnd;
use crate::physics::separator::SeparatorLaw;
use crate::physics::shape::Shape;
use crate::physics::transition::Transition;
use crate::units::Quantity;

fn number<Q: Quantity>(quantity: Q) -> f64 {
    Q::MEASURE.stored_unit().stored(quantity.si())
}

fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// Writes one section at a time, so that a large project is never held twice.
pub struct SectionWriter<'a>(&'a Network);

impl Serialize for SectionWriter<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.ids().map(|id| section(self.0, id)))
    }
}

fn transition(transition: Transition) -> stored::Transition {
    match transition {
        Transition::Sudden(formula) => stored::Transition::Sudden(formula.into()),
        Transition::Tapered(angle) => stored::Transition::Tapered { angle_deg: number(angle) },
    }
}

fn fitting(fitting: &Fitting) -> stored::Fitting {
    let part: stored::Part = match fitting.kind {
        FittingKind::Elbow(it) => {
            stored::Part::Elbow { style: it.style.into(), angle_deg: number(it.angle), radius_ratio: number(it.radius) }
        }
        FittingKind::SizeChange { transition: kind, other_area } => {
            stored::Part::SizeChange { kind: transition(kind), area_ratio: number(other_area) }
        }
        FittingKind::Orifice(open) => stored::Part::Orifice { open_pct: number(open) },
        FittingKind::Straightener(it) => stored::Part::Straightener {
            cell_mm: number(it.cell),
            cells_long: number(it.depth),
            open_pct: number(it.open),
        },
        FittingKind::Rated(it) => stored::Part::Rated { loss_pa: number(it.loss), at_m3h: it.flow.map(number) },
        FittingKind::Own(zeta) => stored::Part::Zeta(number(zeta)),
    };
    stored::Fitting { part, at_pct: Some(number(fitting.position)) }
}

fn section(network: &Network, id: SectionId) -> stored::Section {
    let section: &Section = &network[id];
    let (inlet, usual): (&Inlet, Inlet) = (&section.inlet, Inlet::default());
    let (diameter_mm, width_mm, height_mm) = match section.shape {
        Shape::Round { diameter } => (Some(number(diameter)), None, None),
        Shape::Rectangular { width, height } => (None, Some(number(width)), Some(number(height))),
    };
    let locks: [(stored::Locked, Option<Lock>); 3] = [
        (stored::Locked::Size, Some(section.size_lock)),
        (stored::Locked::Gate, inlet.separator.map(|it| it.lock)),
        (stored::Locked::Damper, section.damper.map(|it| it.lock)),
    ];
    stored::Section {
        id: section.name.clone(),
        from: network.parent(id).map(|parent| network[parent].name.clone()),
        leg: network.leg(id).map(Into::into),
        length_m: unless(number(section.length), 0.0),
        diameter_mm,
        width_mm,
        height_mm,
        roughness_mm: unless(section.roughness, Material::Galvanised.roughness()).map(number),
        angle_deg: unless(inlet.angle, usual.angle).map(number),
        takeoff: unless(inlet.takeoff, usual.takeoff).map(Into::into),
        joint: unless(inlet.transition, usual.transition).map(transition),
        junction_zeta: inlet.zeta.map(number),
        gate: inlet.separator.map(|it| number(it.gate.ratio())),
        plate_mm: inlet.plate_length.map(number),
        damper_deg: section.damper.map(|it| number(it.angle)),
        fittings: (!section.fittings.is_empty()).then(|| section.fittings.iter().map(fitting).collect()),
        group_zeta: section.group_zeta.map(number),
        design_m3h: section.outlet.design.map(number),
        outlet: match section.outlet.end {
            OpenEnd::Free => None,
            OpenEnd::MuModel => Some(stored::OpenEnd::MuModel),
            OpenEnd::Orifice(open) => Some(stored::OpenEnd::Orifice { open_pct: number(open) }),
            OpenEnd::Own(zeta) => Some(stored::OpenEnd::Zeta(number(zeta))),
        },
        measured_m3h: section.outlet.measured.map(number),
        site_zeta: section.correction.map(number),
        locked: unless(
            locks.into_iter().filter(|&(_, lock)| lock == Some(Lock::Locked)).map(|(what, _)| what).collect(),
            Vec::new(),
        ),
        drawn_m: section.course.map(|course| (course.offset.x, course.offset.y)),
        setback_m: section.course.and_then(|course| unless(course.setback, 0.0)),
    }
}

pub fn project(project: &Project) -> stored::Project<SectionWriter<'_>> {
    let text = |text: &String| -> Option<String> { unless(text.clone(), String::new()) };
    stored::Project {
        version: super::VERSION,
        title: text(&project.details.title),
        description: text(&project.details.description),
        client: text(&project.details.client),
        engineer: text(&project.details.engineer),
        direction: Some(project.direction.into()),
        source: Some(match &project.source {
            Source::DesignFlow => stored::Source::DesignFlow,
            Source::Flow(flow) => stored::Source::Flow { m3h: number(*flow) },
            Source::Pressure(pressure) => stored::Source::Pressure { pa: number(*pressure) },
            Source::Fan(fan) => stored::Source::Fan {
                speed_pct: number(fan.speed),
                top_speed_pct: unless(fan.top_speed, FULL_SPEED).map(number),
                pressure: unless(fan.curve.kind, PressureKind::Total).map(Into::into),
                curve: fan
                    .curve
                    .rows()
                    .map(|(it, power)| stored::FanPoint {
                        flow_m3h: number(it.flow),
                        pressure_pa: number(it.pressure),
                        power_w: power.map(number),
                    })
                    .collect(),
            },
        }),
        wind_ms: unless(number(project.wind), 0.0),
        air: Some(match project.air {
            AirSpec::Standard => stored::Air::Standard,
            AirSpec::Density(density) => stored::Air::Density { kgm3: number(density) },
            AirSpec::Site { temperature, altitude } => {
                stored::Air::Site { temperature_c: number(temperature), altitude_m: number(altitude) }
            }
        }),
        tolerance_pct: Some(number(project.tolerance)),
        efficiency_pct: Some(number(project.operation.efficiency)),
        running_h: Some(number(project.operation.running_per_year)),
        settled_spread_pct: Some(number(project.uncertainty.settled)),
        crowded_spread_pct: Some(number(project.uncertainty.crowded)),
        gate_step_mm: Some(number(project.gate_step)),
        damper_step_deg: Some(number(project.damper_step)),
        separator_law: unless(project.separator_law, SeparatorLaw::implied_by(project.separator_table.as_ref()))
            .map(Into::into),
        separator_table: project.separator_table.as_ref().map(|table| {
            table
                .rows()
                .iter()
                .map(|row| stored::SeparatorRow {
                    gate: number(row.gate.ratio()),
                    zeta_pass: number(row.pass),
                    zeta_branch: number(row.branch),
                })
                .collect()
        }),
        reading_spread_pct: unless(project.reading_spread, Project::default().reading_spread).map(number),
        measured_pa: project.measured_pressure.map(number),
        sections: SectionWriter(&project.network),
    }
}
