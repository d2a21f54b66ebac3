//! Reads what is built of one duct. Its nodes and its operation are left to the caller.

use airsplit_model::network::{
    Construction, Damper, DuctFan, FanPerformance, Fitting, FittingKind, Inlet, LengthBasis, Lock, ModelLink, Outlet,
    Rating, Section, Separator, SizeState, Terminal,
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

use super::fault::{ProjectFault, UnknownName};
use super::shared::{SharedIds, point};
use super::site;
use crate::project::stored::{self, Locked, quantity};

/// Whatever has a fault is left out of the section, so that the rest can still be validated.
pub fn read(stored: &stored::Duct, names: &SharedIds, faults: &mut Vec<ProjectFault>) -> Section {
    let shape = report(shape(stored), faults).unwrap_or(Shape::STAND_IN);
    let fan = report(fan(stored), faults).flatten();
    let room = stored.room.as_deref().and_then(|name| report(names.room(name), faults));
    let mut fittings = Vec::new();
    for stored in stored.fittings.iter().flatten() {
        if let Some(fitting) = report(fitting(stored, names), faults) {
            fittings.push(fitting);
        }
    }
    let terminal = stored.terminal.as_ref().and_then(|stored| report(terminal(stored, names), faults));

    Section {
        name: stored.id.clone(),
        shape,
        size: size_state(stored),
        length: quantity(stored.length_m.unwrap_or(0.0)),
        length_basis: if stored.drawn_length == Some(true) { LengthBasis::Drawn } else { LengthBasis::Typed },
        construction: construction(stored),
        inlet: near_inlet(stored),
        far_inlet: inlet(stored.far_end.unwrap_or_default()),
        fittings,
        group_zeta: stored.group_zeta.map(quantity),
        correction: stored.site_zeta.map(quantity),
        learnt: stored.site_laws.as_ref().and_then(|laws| site::learnt_laws(laws).stored()),
        log: stored.site_log.iter().flatten().map(site::log_entry).collect(),
        damper: damper(stored),
        fan: fan.map(Box::new),
        outlet: Outlet {
            end: stored.outlet.map_or(OpenEnd::Free, open_end),
            terminal,
            measured: stored.measured_m3h.map(quantity),
            first_reading: stored.first_reading_m3h.map(quantity),
            last_reading: stored.last_reading_m3h.map(quantity),
        },
        room,
        simultaneity: stored.simultaneity_pct.map(quantity),
        has_sensor: stored.sensor == Some(true),
        air_handler: stored.air_handler.clone(),
        shift: stored.shift_m.map(point).unwrap_or_default(),
        modelled: stored.model.as_ref().map(modelled).map(Box::new),
    }
}

/// Returns the value, or adds the error to `faults`.
fn report<T>(result: Result<T, impl Into<ProjectFault>>, faults: &mut Vec<ProjectFault>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(fault) => {
            faults.push(fault.into());
            None
        }
    }
}

fn shape(stored: &stored::Duct) -> Result<Shape, ShapeError> {
    let diameter = stored.diameter_mm.map(quantity);
    let width = stored.width_mm.map(quantity);
    let height = stored.height_mm.map(quantity);
    if stored.needs_size == Some(true) && diameter.is_none() && width.is_none() && height.is_none() {
        return Ok(Shape::UNSIZED);
    }

    let shape = Shape::from_sides(diameter, width, height)?;
    if stored.oval != Some(true) {
        Ok(shape)
    } else if shape.profile() == Profile::Round {
        Err(ShapeError::RoundOval)
    } else {
        Ok(shape.to_oval())
    }
}

fn size_state(stored: &stored::Duct) -> SizeState {
    if stored.needs_size == Some(true) {
        SizeState::Missing
    } else if stored.is_locked(Locked::Size) {
        SizeState::Locked
    } else if stored.auto_size == Some(true) {
        SizeState::Auto
    } else {
        SizeState::Free
    }
}

fn construction(stored: &stored::Duct) -> Construction {
    let default = Construction::default();
    Construction {
        roughness: stored.roughness_mm.map_or(default.roughness, quantity),
        compression: stored.compression_pct.map_or(default.compression, quantity),
        tubes: stored.tubes.unwrap_or(default.tubes),
    }
}

fn near_inlet(stored: &stored::Duct) -> Inlet {
    let junction = stored::FarEnd {
        angle_deg: stored.angle_deg,
        takeoff: stored.takeoff,
        side: stored.side,
        joint: stored.joint,
        junction_zeta: stored.junction_zeta,
        plate_mm: stored.plate_mm,
    };
    let lock = Lock::when(stored.is_locked(Locked::Gate));
    Inlet { separator: stored.gate.map(|gate| Separator { gate: Gate(gate), lock }), ..inlet(junction) }
}

fn inlet(stored: stored::FarEnd) -> Inlet {
    let default = Inlet::default();
    Inlet {
        angle: stored.angle_deg.map_or(default.angle, quantity),
        takeoff: stored.takeoff.map_or(default.takeoff, Into::into),
        wall: stored.side.map(Into::into),
        transition: stored.joint.map_or(default.transition, transition),
        zeta: stored.junction_zeta.map(quantity),
        separator: None,
        plate_length: stored.plate_mm.map(quantity),
    }
}

fn transition(stored: stored::Transition) -> Transition {
    match stored {
        stored::Transition::Sudden(formula) => Transition::Sudden(formula.into()),
        stored::Transition::Tapered { angle_deg } => Transition::Tapered(quantity(angle_deg)),
    }
}

fn fitting(stored: &stored::Fitting, names: &SharedIds) -> Result<Fitting, UnknownName> {
    let kind = match stored.part {
        stored::FittingKind::Elbow { style, angle_deg, radius_ratio } => FittingKind::Elbow(Elbow {
            style: style.into(),
            angle: quantity(angle_deg),
            radius: quantity(radius_ratio),
        }),
        stored::FittingKind::SizeChange { kind, area_ratio, beyond } => FittingKind::SizeChange {
            transition: transition(kind),
            other_area: quantity(area_ratio),
            is_beyond: beyond == Some(true),
        },
        stored::FittingKind::Orifice { open_pct } => FittingKind::Orifice(quantity(open_pct)),
        stored::FittingKind::Straightener { cell_mm, cells_long, open_pct } => {
            let cell = quantity(cell_mm);
            FittingKind::Straightener(Straightener { cell, depth: quantity(cells_long), open: quantity(open_pct) })
        }
        stored::FittingKind::Rated { loss_pa, at_m3h } => FittingKind::Rated(rating(loss_pa, at_m3h)),
        stored::FittingKind::Silencer { loss_db } => FittingKind::Silencer(loss_db.0),
        stored::FittingKind::Zeta(zeta) => FittingKind::Own(quantity(zeta)),
        stored::FittingKind::Regulator { m3h, least_pa } => {
            FittingKind::Regulator(Regulator::constant(quantity(m3h), quantity(least_pa)))
        }
        stored::FittingKind::VolumeBox { min_m3h, max_m3h, least_pa } => {
            FittingKind::Regulator(Regulator::volume_box(quantity(min_m3h), quantity(max_m3h), quantity(least_pa)))
        }
        stored::FittingKind::Catalogue(ref name) => FittingKind::Part(names.part(name)?),
    };
    Ok(match stored.at_pct {
        Some(percent) => Fitting { kind, position: quantity(percent) },
        None => kind.placed(),
    })
}

fn rating(loss_pa: f64, at_m3h: Option<f64>) -> Rating {
    Rating { loss: quantity(loss_pa), flow: at_m3h.map(quantity) }
}

fn damper(stored: &stored::Duct) -> Option<Damper> {
    Some(Damper {
        angle: quantity(stored.damper_deg?),
        lock: Lock::when(stored.is_locked(Locked::Damper)),
        blades: stored.blades.map_or(Damper::USUAL.blades, Into::into),
        position: stored.damper_at_pct.map_or(Damper::USUAL.position, quantity),
    })
}

fn fan(stored: &stored::Duct) -> Result<Option<DuctFan>, ProjectFault> {
    if stored.fan.is_some() && stored.fan_curve.is_some() {
        return Err(ProjectFault::FanInBothForms);
    }
    if !stored.has_fan() {
        return if stored.fan_sound.is_some() { Err(ProjectFault::FanSoundWithoutFan) } else { Ok(None) };
    }
    Ok(Some(DuctFan {
        name: stored.fan_name.clone().unwrap_or_default(),
        position: quantity(stored.fan_at_pct.unwrap_or(0.0)),
        performance: stored.fan_curve.as_ref().map(performance).transpose()?,
        sound: stored.fan_sound.as_ref().map(fan_sound).unwrap_or_default(),
    }))
}

pub fn performance(stored: &stored::FanCurve) -> Result<FanPerformance, CurveError> {
    let mut rows = Vec::new();
    for row in &stored.points {
        let point = FanPoint { flow: quantity(row.flow_m3h), pressure: quantity(row.pressure_pa) };
        rows.push((point, row.power_w.map(quantity)));
    }
    let curve = FanCurve::new(rows, stored.pressure.map(Into::into).unwrap_or_default())?;
    Ok(FanPerformance { curve, top_speed: stored.top_speed_pct.map_or(FULL_SPEED, quantity) })
}

fn fan_sound(stored: &stored::FanSound) -> FanSound {
    let default = FanSound::default();
    FanSound {
        given: stored.sound_db.map(|bands| bands.0),
        impeller: stored.impeller.map_or(default.impeller, Into::into),
        rotation: stored.rpm.map_or(default.rotation, quantity),
        blades: stored.blades.unwrap_or(default.blades),
    }
}

fn open_end(stored: stored::OpenEnd) -> OpenEnd {
    match stored {
        stored::OpenEnd::Free => OpenEnd::Free,
        stored::OpenEnd::Paper => OpenEnd::Paper,
        stored::OpenEnd::MuModel => OpenEnd::MuModel,
        stored::OpenEnd::Orifice { open_pct } => OpenEnd::Orifice(quantity(open_pct)),
        stored::OpenEnd::Zeta(zeta) => OpenEnd::Own(quantity(zeta)),
    }
}

fn terminal(stored: &stored::Terminal, names: &SharedIds) -> Result<Terminal, UnknownName> {
    match stored {
        stored::Terminal::Rated { loss_pa, at_m3h } => Ok(Terminal::Rated(rating(*loss_pa, *at_m3h))),
        stored::Terminal::Catalogue(name) => names.part(name).map(Terminal::Part),
    }
}

fn modelled(stored: &stored::Modelled) -> ModelLink {
    ModelLink {
        duct: stored.own.clone(),
        terminal: stored.terminal.clone(),
        fittings: stored.others.clone().unwrap_or_default(),
        flow: stored.design_m3h.map(quantity),
        loss: stored.loss_pa.map(quantity),
        part_loss: stored.part_loss_pa.map(quantity),
        sides: stored.sides_mm.map(|(width, height)| [quantity(width), quantity(height)]),
        length: stored.length_m.map(quantity),
        direction: stored.direction.map(Into::into),
    }
}
