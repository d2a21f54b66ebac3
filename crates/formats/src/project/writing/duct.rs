//! Writes what is built of one duct.

use airsplit_model::network::{
    Construction, Damper, End, FanPerformance, Fitting, FittingKind, FlowSign, Inlet, LengthBasis, Lock, ModelLink,
    Point, Section, SectionId, Shared, SizeState, System, Terminal,
};
use airsplit_model::physics::fan::{FULL_SPEED, PressureKind};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::sound::FanSound;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::Transition;

use super::{coordinates, flag, list, site, text, unless_default};
use crate::project::stored::{self, Locked, number};

/// The stored duct runs from the section's near end to its far end. Its system and its nodes are left to the caller.
pub fn stored_duct(system: &System, id: SectionId) -> stored::Duct {
    let network = &system.network;
    let section = &network[id];
    let (diameter_mm, width_mm, height_mm) = match section.shape {
        Shape::Round { diameter } => (Some(number(diameter)), None, None),
        Shape::Rectangular { width, height } | Shape::Oval { width, height } => {
            (None, Some(number(width)), Some(number(height)))
        }
    };
    let default_construction = Construction::default();
    let near_end = junction(section.inlet);
    let fan = section.fan.as_deref();
    let damper = section.damper;

    stored::Duct {
        id: section.name.clone(),
        direction: unless_default(network.direction(id), Direction::Supply).map(Into::into),
        counts_against_air: flag(network.counting(id) == FlowSign::AgainstAir),
        leg: network.listed_leg(id, End::Near).map(Into::into),
        far_leg: network.listed_leg(id, End::Far).map(Into::into),
        length_m: unless_default(number(section.length), 0.0),
        drawn_length: flag(section.length_basis == LengthBasis::Drawn),
        diameter_mm,
        width_mm,
        height_mm,
        oval: flag(section.shape.profile() == Profile::Oval),
        needs_size: flag(section.size == SizeState::Missing),
        auto_size: flag(section.size == SizeState::Auto),
        roughness_mm: unless_default(section.construction.roughness, default_construction.roughness).map(number),
        compression_pct: unless_default(section.construction.compression, default_construction.compression).map(number),
        tubes: unless_default(section.construction.tubes, default_construction.tubes),
        simultaneity_pct: section.simultaneity.map(number),
        sensor: flag(section.has_sensor),
        air_handler: section.air_handler.clone(),
        angle_deg: near_end.angle_deg,
        takeoff: near_end.takeoff,
        side: near_end.side,
        joint: near_end.joint,
        junction_zeta: near_end.junction_zeta,
        gate: section.inlet.separator.map(|separator| number(separator.gate.ratio())),
        plate_mm: near_end.plate_mm,
        far_end: unless_default(section.far_inlet, Inlet::default()).map(junction),
        has_fan: flag(fan.is_some()),
        fan_name: fan.and_then(|fan| text(&fan.name)),
        fan_curve: fan.and_then(|fan| fan.performance.as_ref()).map(fan_curve),
        fan_at_pct: fan.and_then(|fan| unless_default(number(fan.position), 0.0)),
        fan_sound: fan.and_then(|fan| unless_default(fan.sound, FanSound::default())).map(fan_sound),
        damper_deg: damper.map(|damper| number(damper.angle)),
        blades: damper.and_then(|damper| unless_default(damper.blades, Damper::USUAL.blades)).map(Into::into),
        damper_at_pct: damper.and_then(|damper| unless_default(damper.position, Damper::USUAL.position)).map(number),
        fittings: list(section.fittings.iter().map(|fitting| stored_fitting(fitting, &system.shared))),
        group_zeta: section.group_zeta.map(number),
        room: section.room.map(|room| system.shared.rooms[room].name.clone()),
        outlet: unless_default(section.outlet.end, OpenEnd::Free).map(open_end),
        terminal: section.outlet.terminal.map(|terminal| stored_terminal(terminal, &system.shared)),
        measured_m3h: section.outlet.measured.map(number),
        first_reading_m3h: section.outlet.first_reading.map(number),
        last_reading_m3h: section.outlet.last_reading.map(number),
        site_zeta: section.correction.map(number),
        site_laws: section.learnt.as_deref().map(site::learnt_laws),
        site_log: list(section.log.iter().map(site::log_entry)),
        locked: list(locked_values(section)),
        shift_m: unless_default(section.shift, Point::default()).map(coordinates),
        model: section.modelled.as_deref().map(modelled),
        ..stored::Duct::default()
    }
}

fn junction(inlet: Inlet) -> stored::FarEnd {
    let default = Inlet::default();
    stored::FarEnd {
        angle_deg: unless_default(inlet.angle, default.angle).map(number),
        takeoff: unless_default(inlet.takeoff, default.takeoff).map(Into::into),
        side: inlet.wall.map(Into::into),
        joint: unless_default(inlet.transition, default.transition).map(stored_transition),
        junction_zeta: inlet.zeta.map(number),
        plate_mm: inlet.plate_length.map(number),
    }
}

fn stored_transition(transition: Transition) -> stored::Transition {
    match transition {
        Transition::Sudden(formula) => stored::Transition::Sudden(formula.into()),
        Transition::Tapered(angle) => stored::Transition::Tapered { angle_deg: number(angle) },
    }
}

fn stored_fitting(fitting: &Fitting, shared: &Shared) -> stored::Fitting {
    let part = match fitting.kind {
        FittingKind::Elbow(elbow) => stored::FittingKind::Elbow {
            style: elbow.style.into(),
            angle_deg: number(elbow.angle),
            radius_ratio: number(elbow.radius),
        },
        FittingKind::SizeChange { transition, other_area, is_beyond } => stored::FittingKind::SizeChange {
            kind: stored_transition(transition),
            area_ratio: number(other_area),
            beyond: flag(is_beyond),
        },
        FittingKind::Orifice(open) => stored::FittingKind::Orifice { open_pct: number(open) },
        FittingKind::Straightener(straightener) => stored::FittingKind::Straightener {
            cell_mm: number(straightener.cell),
            cells_long: number(straightener.depth),
            open_pct: number(straightener.open),
        },
        FittingKind::Rated(rating) => {
            stored::FittingKind::Rated { loss_pa: number(rating.loss), at_m3h: rating.flow.map(number) }
        }
        FittingKind::Part(part) => stored::FittingKind::Catalogue(shared.catalogue[part].name.clone()),
        FittingKind::Regulator(Regulator { range: Some(range), least_drop, .. }) => stored::FittingKind::VolumeBox {
            min_m3h: number(range.minimum),
            max_m3h: number(range.maximum),
            least_pa: number(least_drop),
        },
        FittingKind::Regulator(regulator) => {
            stored::FittingKind::Regulator { m3h: number(regulator.flow), least_pa: number(regulator.least_drop) }
        }
        FittingKind::Silencer(loss) => stored::FittingKind::Silencer { loss_db: stored::Bands(loss) },
        FittingKind::Own(zeta) => stored::FittingKind::Zeta(number(zeta)),
    };
    stored::Fitting { part, at_pct: Some(number(fitting.position)) }
}

fn fan_curve(performance: &FanPerformance) -> stored::FanCurve {
    let mut points = Vec::new();
    for (point, power) in performance.curve.rows() {
        points.push(stored::FanPoint {
            flow_m3h: number(point.flow),
            pressure_pa: number(point.pressure),
            power_w: power.map(number),
        });
    }
    stored::FanCurve {
        points,
        pressure: unless_default(performance.curve.kind, PressureKind::Total).map(Into::into),
        top_speed_pct: unless_default(performance.top_speed, FULL_SPEED).map(number),
    }
}

fn fan_sound(sound: FanSound) -> stored::FanSound {
    let default = FanSound::default();
    stored::FanSound {
        sound_db: sound.given.map(stored::Bands),
        impeller: unless_default(sound.impeller, default.impeller).map(Into::into),
        rpm: unless_default(sound.rotation, default.rotation).map(number),
        blades: unless_default(sound.blades, default.blades),
    }
}

fn open_end(end: OpenEnd) -> stored::OpenEnd {
    match end {
        OpenEnd::Free => stored::OpenEnd::Free,
        OpenEnd::Paper => stored::OpenEnd::Paper,
        OpenEnd::MuModel => stored::OpenEnd::MuModel,
        OpenEnd::Orifice(open) => stored::OpenEnd::Orifice { open_pct: number(open) },
        OpenEnd::Own(zeta) => stored::OpenEnd::Zeta(number(zeta)),
    }
}

fn stored_terminal(terminal: Terminal, shared: &Shared) -> stored::Terminal {
    match terminal {
        Terminal::Rated(rating) => {
            stored::Terminal::Rated { loss_pa: number(rating.loss), at_m3h: rating.flow.map(number) }
        }
        Terminal::Part(part) => stored::Terminal::Catalogue(shared.catalogue[part].name.clone()),
    }
}

fn locked_values(section: &Section) -> Vec<Locked> {
    let mut locked = Vec::new();
    if section.size == SizeState::Locked {
        locked.push(Locked::Size);
    }
    if section.inlet.separator.is_some_and(|separator| separator.lock == Lock::Locked) {
        locked.push(Locked::Gate);
    }
    if section.damper.is_some_and(|damper| damper.lock == Lock::Locked) {
        locked.push(Locked::Damper);
    }
    locked
}

fn modelled(modelled: &ModelLink) -> stored::Modelled {
    stored::Modelled {
        own: modelled.duct.clone(),
        terminal: modelled.terminal.clone(),
        others: list(modelled.fittings.clone()),
        design_m3h: modelled.flow.map(number),
        loss_pa: modelled.loss.map(number),
        part_loss_pa: modelled.part_loss.map(number),
        sides_mm: modelled.sides.map(|[width, height]| (number(width), number(height))),
        length_m: modelled.length.map(number),
        direction: modelled.direction.map(Into::into),
    }
}
