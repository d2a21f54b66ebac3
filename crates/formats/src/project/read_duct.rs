//! From a stored duct to a section.

use airsplit_model::network::{
    Construction, Damper, Duct, DuctFan, Fitting, FittingKind, Inlet, LengthBasis, Lock, Modelled, Outlet, Performance,
    Point, Rating, Section, Separator, SizeState, Terminal,
};
use airsplit_model::physics::elbow::Elbow;
use airsplit_model::physics::fan::{CurveError, FULL_SPEED, FanCurve, FanPoint};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::shape::{Profile, Shape, ShapeError};
use airsplit_model::physics::sound::FanSound;
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Quantity, Zeta};

use super::{case, stored, values};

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
    pub duct: Duct,
    pub references: Vec<Reference>,
    pub causes: Vec<String>,
}

fn transition(stored: values::Transition) -> Transition {
    match stored {
        values::Transition::Sudden(formula) => Transition::Sudden(formula.into()),
        values::Transition::Tapered { angle_deg } => Transition::Tapered(value(angle_deg)),
    }
}

pub fn performance(stored: stored::FanCurve) -> Result<Performance, CurveError> {
    let mut rows = Vec::new();
    for point in stored.points {
        rows.push((
            FanPoint { flow: value(point.flow_m3h), pressure: value(point.pressure_pa) },
            point.power_w.map(value),
        ));
    }
    let curve = FanCurve::new(rows, stored.pressure.map(Into::into).unwrap_or_default())?;
    Ok(Performance { curve, top_speed: stored.top_speed_pct.map_or(FULL_SPEED, value) })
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

fn is_locked(stored: &stored::Duct, what: values::Locked) -> bool {
    stored.locked.as_ref().is_some_and(|locked| locked.contains(&what))
}

fn size_state(stored: &stored::Duct) -> SizeState {
    if stored.needs_size == Some(true) {
        SizeState::Missing
    } else if is_locked(stored, values::Locked::Size) {
        SizeState::Locked
    } else if stored.auto_size == Some(true) {
        SizeState::Auto
    } else {
        SizeState::Free
    }
}

fn construction(stored: &stored::Duct) -> Construction {
    let usual = Construction::default();
    Construction {
        roughness: stored.roughness_mm.map_or(usual.roughness, value),
        compression: stored.compression_pct.map_or(usual.compression, value),
    }
}

fn near_inlet(stored: &mut stored::Duct) -> Inlet {
    let lock = Lock::when(is_locked(stored, values::Locked::Gate));
    let end = stored::FarEnd {
        angle_deg: stored.angle_deg,
        takeoff: stored.takeoff,
        joint: stored.joint.take(),
        junction_zeta: stored.junction_zeta,
        plate_mm: stored.plate_mm,
    };
    Inlet { separator: stored.gate.map(|gate| Separator { gate: Gate(gate), lock }), ..inlet(end) }
}

fn damper(stored: &stored::Duct) -> Option<Damper> {
    Some(Damper {
        angle: value(stored.damper_deg?),
        lock: Lock::when(is_locked(stored, values::Locked::Damper)),
        blades: stored.blades.map_or(Damper::USUAL.blades, Into::into),
        position: stored.damper_at_pct.map_or(Damper::USUAL.position, value),
    })
}

fn fan(stored: &mut stored::Duct) -> Result<Option<Box<DuctFan>>, String> {
    if stored.has_fan != Some(true) && stored.fan_curve.is_none() {
        return if stored.fan_sound.is_some() {
            Err("fan_sound needs a fan in this duct".to_owned())
        } else {
            Ok(None)
        };
    }
    Ok(Some(Box::new(DuctFan {
        position: value(stored.fan_at_pct.unwrap_or(0.0)),
        performance: stored.fan_curve.take().map(performance).transpose().map_err(|cause| cause.to_string())?,
        sound: stored.fan_sound.take().map(fan_sound).unwrap_or_default(),
    })))
}

fn outlet(stored: &mut stored::Duct, references: &mut Vec<Reference>) -> Outlet {
    let terminal = match stored.terminal.take() {
        None => None,
        Some(values::Terminal::Rated { loss_pa, at_m3h }) => {
            Some(Terminal::Rated(Rating { loss: value(loss_pa), flow: at_m3h.map(value) }))
        }
        Some(values::Terminal::Catalogue(name)) => {
            references.push(Reference::Terminal(name));
            None
        }
    };
    Outlet {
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
}

fn modelled(stored: stored::Modelled) -> Box<Modelled> {
    Box::new(Modelled {
        own: stored.own,
        terminal: stored.terminal,
        others: stored.others.unwrap_or_default(),
        flow: stored.design_m3h.map(value),
        loss: stored.loss_pa.map(value),
        part_loss: stored.part_loss_pa.map(value),
        sides: stored.sides_mm.map(|(width, height)| [width, height].map(value)),
        length: stored.length_m.map(value),
        direction: stored.direction.map(Into::into),
    })
}

impl ReadDuct {
    pub fn new(mut stored: stored::Duct, operation: &stored::Operation) -> Self {
        let mut causes = Vec::new();
        let shape = shape(&stored).unwrap_or_else(|cause| {
            causes.push(cause.to_string());
            Shape::STAND_IN
        });
        let fan = fan(&mut stored);
        let mut references: Vec<Reference> = stored.room.take().map(Reference::Room).into_iter().collect();
        let mut fittings = Vec::new();
        for (index, listed) in stored.fittings.take().into_iter().flatten().enumerate() {
            fittings.push(fitting(index, listed, &mut references));
        }
        let mut duct = Duct::from(Section {
            shape,
            size: size_state(&stored),
            length: value(stored.length_m.unwrap_or(0.0)),
            length_basis: if stored.drawn_length == Some(true) { LengthBasis::Drawn } else { LengthBasis::Typed },
            construction: construction(&stored),
            inlet: near_inlet(&mut stored),
            far_inlet: stored.far_end.take().map(inlet).unwrap_or_default(),
            fittings,
            group_zeta: stored.group_zeta.map(value),
            correction: stored.site_zeta.map(value),
            damper: damper(&stored),
            fan: fan.clone().unwrap_or_default(),
            outlet: outlet(&mut stored, &mut references),
            room: None,
            shift: stored.shift_m.map_or(Point::default(), |(x, y)| Point::new(x, y)),
            modelled: stored.model.map(modelled),
            name: stored.id,
        });
        // A fan that cannot be read is reported once, and not again for its setting.
        match (fan, case::operate(&mut duct, operation)) {
            (Err(cause), _) => causes.push(cause),
            (Ok(_), Err(cause)) => causes.push(cause.to_owned()),
            (Ok(_), Ok(())) => {}
        }
        Self { duct, references, causes }
    }
}
