//! From a stored duct to a section.

use super::{stored, values};
use crate::network::{
    Damper, DuctFan, Extras, Fitting, FittingKind, FlowBasis, Inlet, LengthBasis, Lock, Modelled, Outlet, Point,
    Rating, Section, Separator, SizeState, Source, Terminal,
};
use crate::physics::elbow::Elbow;
use crate::physics::fan::{CurveError, FULL_SPEED, Fan, FanCurve, FanPoint};
use crate::physics::opening::OpenEnd;
use crate::physics::regulator::Regulator;
use crate::physics::separator::Gate;
use crate::physics::shape::{Profile, Shape, ShapeError};
use crate::physics::sound::FanSound;
use crate::physics::straightener::Straightener;
use crate::physics::transition::Transition;
use crate::units::{Fraction, Quantity, Zeta};

pub fn value<Q: Quantity>(number: f64) -> Q {
    Q::of(number, Q::MEASURE.stored_unit())
}

/// A name that can be looked up only once the whole file is read.
pub enum Reference {
    Room(String),
    Terminal(String),
    /// With the fitting's place in its list.
    Fitting(usize, String),
}

pub struct ReadDuct {
    pub section: Section,
    pub references: Vec<Reference>,
    pub causes: Vec<String>,
}

fn transition(stored: values::Transition) -> Transition {
    match stored {
        values::Transition::Sudden(formula) => Transition::Sudden(formula.into()),
        values::Transition::Tapered { angle_deg } => Transition::Tapered(value(angle_deg)),
    }
}

pub fn source(stored: values::Source) -> Result<Source, CurveError> {
    Ok(match stored {
        values::Source::DesignFlow => Source::DesignFlow,
        values::Source::Flow { m3h } => Source::Flow(value(m3h)),
        values::Source::Pressure { pa } => Source::Pressure(value(pa)),
        values::Source::Fan { speed_pct, top_speed_pct, pressure, curve } => {
            let point = |it: &values::FanPoint| {
                (FanPoint { flow: value(it.flow_m3h), pressure: value(it.pressure_pa) }, it.power_w.map(value))
            };
            let curve = FanCurve::new(curve.iter().map(point).collect(), pressure.map(Into::into).unwrap_or_default())?;
            Source::Fan(Fan { curve, speed: value(speed_pct), top_speed: top_speed_pct.map_or(FULL_SPEED, value) })
        }
    })
}

fn fitting(index: usize, stored: values::Fitting, references: &mut Vec<Reference>) -> Fitting {
    let kind: FittingKind = match stored.part {
        values::Part::Elbow { style, angle_deg, radius_ratio } => {
            FittingKind::Elbow(Elbow { style: style.into(), angle: value(angle_deg), radius: value(radius_ratio) })
        }
        values::Part::SizeChange { kind, area_ratio, beyond } => FittingKind::SizeChange {
            transition: transition(kind),
            other_area: value(area_ratio),
            is_beyond: beyond == Some(true),
        },
        values::Part::Orifice { open_pct } => FittingKind::Orifice(value(open_pct)),
        values::Part::Straightener { cell_mm, cells_long, open_pct } => FittingKind::Straightener(Straightener {
            cell: value(cell_mm),
            depth: value(cells_long),
            open: value(open_pct),
        }),
        values::Part::Rated { loss_pa, at_m3h } => {
            FittingKind::Rated(Rating { loss: value(loss_pa), flow: at_m3h.map(value) })
        }
        values::Part::Silencer { loss_db } => FittingKind::Silencer(loss_db.0),
        values::Part::Zeta(zeta) => FittingKind::Own(value(zeta)),
        values::Part::Regulator { m3h, least_pa } => {
            FittingKind::Regulator(Regulator { flow: value(m3h), least_drop: value(least_pa) })
        }
        values::Part::Catalogue(name) => {
            references.push(Reference::Fitting(index, name));
            FittingKind::Own(Zeta::new(0.0))
        }
    };
    stored.at_pct.map_or(kind.placed(), |at| Fitting { kind, position: value(at) })
}

fn fan_sound(stored: stored::FanSound) -> FanSound {
    let usual = FanSound::default();
    FanSound {
        given: stored.sound_db.map(|bands| bands.0),
        impeller: stored.impeller.map_or(usual.impeller, Into::into),
        rotation: stored.rpm.map_or(usual.rotation, value),
        blades: stored.blades.unwrap_or(usual.blades),
    }
}

fn inlet(stored: stored::FarEnd) -> Inlet {
    let usual = Inlet::default();
    Inlet {
        angle: stored.angle_deg.map_or(usual.angle, value),
        takeoff: stored.takeoff.map_or(usual.takeoff, Into::into),
        transition: stored.joint.map_or(usual.transition, transition),
        zeta: stored.junction_zeta.map(value),
        separator: None,
        plate_length: stored.plate_mm.map(value),
    }
}

fn shape(stored: &stored::Duct) -> Result<Shape, ShapeError> {
    let [diameter, width, height] = [stored.diameter_mm, stored.width_mm, stored.height_mm].map(|side| side.map(value));
    if stored.needs_size == Some(true) && diameter.or(width).or(height).is_none() {
        return Ok(Shape::UNSIZED);
    }
    match (Shape::from_sides(diameter, width, height)?, stored.oval == Some(true)) {
        (shape, false) => Ok(shape),
        (shape, true) if shape.profile() == Profile::Round => Err(ShapeError::RoundOval),
        (shape, true) => Ok(shape.rounded_off()),
    }
}

impl From<stored::Duct> for ReadDuct {
    fn from(stored: stored::Duct) -> Self {
        let (shape, source) = (shape(&stored), stored.fan.map(source).transpose());
        let mut causes: Vec<String> = shape.err().iter().map(ShapeError::to_string).collect();
        causes.extend(source.as_ref().err().map(CurveError::to_string));
        if stored.fan_sound.is_some() && source == Ok(None) {
            causes.push("fan_sound needs a fan in this duct".to_owned());
        }
        let is_locked = |what: values::Locked| stored.locked.as_ref().is_some_and(|locked| locked.contains(&what));
        let mut references: Vec<Reference> = stored.room.map(Reference::Room).into_iter().collect();
        let listed = stored.fittings.unwrap_or_default().into_iter().enumerate();
        let mut fittings: Vec<Fitting> = listed.map(|(index, it)| fitting(index, it, &mut references)).collect();
        fittings.shrink_to_fit();
        let terminal = stored.terminal.and_then(|terminal| match terminal {
            values::Terminal::Rated { loss_pa, at_m3h } => {
                Some(Terminal::Rated(Rating { loss: value(loss_pa), flow: at_m3h.map(value) }))
            }
            values::Terminal::Catalogue(name) => {
                references.push(Reference::Terminal(name));
                None
            }
        });
        let near = stored::FarEnd {
            angle_deg: stored.angle_deg,
            takeoff: stored.takeoff,
            joint: stored.joint,
            junction_zeta: stored.junction_zeta,
            plate_mm: stored.plate_mm,
        };
        let separator =
            stored.gate.map(|gate| Separator { gate: Gate(gate), lock: Lock::when(is_locked(values::Locked::Gate)) });
        let usual = Section::new(stored.id, shape.unwrap_or(Shape::STAND_IN));
        let extras = Extras {
            compression: stored.compression_pct.map_or(Fraction(0.0), value),
            far_inlet: stored.far_end.map(inlet).unwrap_or_default().into(),
            correction: stored.site_zeta.map(value),
            group_zeta: stored.group_zeta.map(value),
            fan: source.ok().flatten().map(|source| {
                Box::new(DuctFan {
                    source,
                    position: value(stored.fan_at_pct.unwrap_or(0.0)),
                    sound: stored.fan_sound.map(fan_sound).unwrap_or_default(),
                })
            }),
            shift: stored.shift_m.map_or(Point::default(), |(x, y)| Point::new(x, y)),
            modelled: stored.model.map(|it| {
                Box::new(Modelled {
                    own: it.own,
                    terminal: it.terminal,
                    others: it.others.unwrap_or_default(),
                    flow: it.design_m3h.map(value),
                    loss: it.loss_pa.map(value),
                    part_loss: it.part_loss_pa.map(value),
                    sides: it.sides_mm.map(|(width, height)| [width, height].map(value)),
                    length: it.length_m.map(value),
                    direction: it.direction.map(Into::into),
                })
            }),
        };
        let section = Section {
            size: if stored.needs_size == Some(true) {
                SizeState::Missing
            } else if stored.auto_size == Some(true) && !is_locked(values::Locked::Size) {
                SizeState::Auto
            } else {
                SizeState::locked_if(is_locked(values::Locked::Size))
            },
            length: stored.length_m.map_or(usual.length, value),
            length_basis: if stored.drawn_length == Some(true) { LengthBasis::Drawn } else { LengthBasis::Typed },
            roughness: stored.roughness_mm.map_or(usual.roughness, value),
            inlet: Inlet { separator, ..inlet(near) }.into(),
            fittings,
            damper: stored.damper_deg.map(|angle| Damper {
                angle: value(angle),
                lock: Lock::when(is_locked(values::Locked::Damper)),
                blades: stored.blades.map_or(Damper::USUAL.blades, Into::into),
                position: stored.damper_at_pct.map_or(Damper::USUAL.position, value),
            }),
            outlet: Outlet {
                design: stored.design_m3h.map(value),
                basis: if stored.shares_room == Some(true) { FlowBasis::Room } else { FlowBasis::Own },
                end: match stored.outlet {
                    None | Some(values::OpenEnd::Free) => OpenEnd::Free,
                    Some(values::OpenEnd::Paper) => OpenEnd::Paper,
                    Some(values::OpenEnd::MuModel) => OpenEnd::MuModel,
                    Some(values::OpenEnd::Orifice { open_pct }) => OpenEnd::Orifice(value(open_pct)),
                    Some(values::OpenEnd::Zeta(zeta)) => OpenEnd::Own(value(zeta)),
                },
                terminal,
                measured: stored.measured_m3h.map(value),
                first_reading: stored.first_reading_m3h.map(value),
                last_reading: stored.last_reading_m3h.map(value),
            }
            .into(),
            rare: extras.into(),
            ..usual
        };
        Self { section, references, causes }
    }
}
