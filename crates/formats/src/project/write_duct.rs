//! From a section to a stored duct.

use airsplit_model::network::{
    Counting, Damper, End, Fitting, FittingKind, Inlet, LengthBasis, Lock, Performance, Point, SectionId, Shared,
    SizeState, System, Terminal,
};
use airsplit_model::physics::fan::{FULL_SPEED, PressureKind};
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::sound::FanSound;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::Quantity;

use super::{stored, values};

pub fn number<Q: Quantity>(quantity: Q) -> f64 {
    Q::MEASURE.stored_unit().stored(quantity.si())
}

pub fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// An empty list is left out of the file.
pub fn list<T>(items: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    let items: Vec<T> = items.into_iter().collect();
    if items.is_empty() { None } else { Some(items) }
}

fn transition(transition: Transition) -> values::Transition {
    match transition {
        Transition::Sudden(formula) => values::Transition::Sudden(formula.into()),
        Transition::Tapered(angle) => values::Transition::Tapered { angle_deg: number(angle) },
    }
}

fn fitting(fitting: &Fitting, shared: &Shared) -> values::Fitting {
    let part: values::Part = match fitting.kind {
        FittingKind::Elbow(it) => {
            values::Part::Elbow { style: it.style.into(), angle_deg: number(it.angle), radius_ratio: number(it.radius) }
        }
        FittingKind::SizeChange { transition: kind, other_area, is_beyond } => values::Part::SizeChange {
            kind: transition(kind),
            area_ratio: number(other_area),
            beyond: unless(is_beyond, false),
        },
        FittingKind::Orifice(open) => values::Part::Orifice { open_pct: number(open) },
        FittingKind::Straightener(it) => values::Part::Straightener {
            cell_mm: number(it.cell),
            cells_long: number(it.depth),
            open_pct: number(it.open),
        },
        FittingKind::Rated(it) => values::Part::Rated { loss_pa: number(it.loss), at_m3h: it.flow.map(number) },
        FittingKind::Part(id) => values::Part::Catalogue(shared.catalogue[id].name.clone()),
        FittingKind::Regulator(it) => values::Part::Regulator { m3h: number(it.flow), least_pa: number(it.least_drop) },
        FittingKind::Silencer(loss) => values::Part::Silencer { loss_db: values::Bands(loss) },
        FittingKind::Own(zeta) => values::Part::Zeta(number(zeta)),
    };
    values::Fitting { part, at_pct: Some(number(fitting.position)) }
}

fn fan_curve(Performance { curve, top_speed }: &Performance) -> stored::FanCurve {
    let mut points = Vec::new();
    for (point, power) in curve.rows() {
        points.push(values::FanPoint {
            flow_m3h: number(point.flow),
            pressure_pa: number(point.pressure),
            power_w: power.map(number),
        });
    }
    stored::FanCurve {
        points,
        pressure: unless(curve.kind, PressureKind::Total).map(Into::into),
        top_speed_pct: unless(*top_speed, FULL_SPEED).map(number),
    }
}

fn fan_sound(sound: FanSound) -> stored::FanSound {
    let usual = FanSound::default();
    stored::FanSound {
        sound_db: sound.given.map(values::Bands),
        impeller: unless(sound.impeller, usual.impeller).map(Into::into),
        rpm: unless(sound.rotation, usual.rotation).map(number),
        blades: unless(sound.blades, usual.blades),
    }
}

fn inlet(inlet: &Inlet) -> stored::FarEnd {
    let usual = Inlet::default();
    stored::FarEnd {
        angle_deg: unless(inlet.angle, usual.angle).map(number),
        takeoff: unless(inlet.takeoff, usual.takeoff).map(Into::into),
        joint: unless(inlet.transition, usual.transition).map(transition),
        junction_zeta: inlet.zeta.map(number),
        plate_mm: inlet.plate_length.map(number),
    }
}

/// It runs from its near end to its far one. Its system and its nodes are left to the caller.
pub fn duct(system: &System, id: SectionId) -> stored::Duct {
    let (network, shared, section) = (&system.network, &*system.shared, &system.network[id]);
    let (diameter_mm, width_mm, height_mm) = match section.shape {
        Shape::Round { diameter } => (Some(number(diameter)), None, None),
        Shape::Rectangular { width, height } | Shape::Oval { width, height } => {
            (None, Some(number(width)), Some(number(height)))
        }
    };
    let locks = [
        (values::Locked::Size, section.size == SizeState::Locked),
        (values::Locked::Gate, section.inlet.separator.is_some_and(|it| it.lock == Lock::Locked)),
        (values::Locked::Damper, section.damper.is_some_and(|it| it.lock == Lock::Locked)),
    ];
    let near = inlet(&section.inlet);
    stored::Duct {
        id: section.name.clone(),
        direction: unless(network.direction(id), Direction::Supply).map(Into::into),
        counts_against_air: unless(network.counting(id) == Counting::AgainstAir, false),
        leg: network.listed_leg(id, End::Near).map(Into::into),
        far_leg: network.listed_leg(id, End::Far).map(Into::into),
        length_m: unless(number(section.length), 0.0),
        drawn_length: unless(section.length_basis == LengthBasis::Drawn, false),
        diameter_mm,
        width_mm,
        height_mm,
        oval: unless(section.shape.profile() == Profile::Oval, false),
        needs_size: unless(section.size == SizeState::Missing, false),
        auto_size: unless(section.size == SizeState::Auto, false),
        roughness_mm: unless(section.construction.roughness, Material::Galvanised.roughness()).map(number),
        compression_pct: unless(number(section.construction.compression), 0.0),
        angle_deg: near.angle_deg,
        takeoff: near.takeoff,
        joint: near.joint,
        junction_zeta: near.junction_zeta,
        gate: section.inlet.separator.map(|it| number(it.gate.ratio())),
        plate_mm: near.plate_mm,
        far_end: unless(section.far_inlet, Inlet::default()).as_ref().map(inlet),
        has_fan: unless(section.fan.is_some(), false),
        fan_curve: section.fan.as_ref().and_then(|fan| fan.performance.as_ref()).map(fan_curve),
        fan_at_pct: section.fan.as_ref().and_then(|fan| unless(number(fan.position), 0.0)),
        fan_sound: section.fan.as_ref().and_then(|fan| unless(fan.sound, FanSound::default())).map(fan_sound),
        damper_deg: section.damper.map(|it| number(it.angle)),
        blades: section.damper.and_then(|it| unless(it.blades, Damper::USUAL.blades)).map(Into::into),
        damper_at_pct: section.damper.and_then(|it| unless(it.position, Damper::USUAL.position)).map(number),
        fittings: list(section.fittings.iter().map(|listed| fitting(listed, shared))),
        group_zeta: section.group_zeta.map(number),
        room: section.room.map(|room| shared.rooms[room].name.clone()),
        outlet: match section.outlet.end {
            OpenEnd::Free => None,
            OpenEnd::Paper => Some(values::OpenEnd::Paper),
            OpenEnd::MuModel => Some(values::OpenEnd::MuModel),
            OpenEnd::Orifice(open) => Some(values::OpenEnd::Orifice { open_pct: number(open) }),
            OpenEnd::Own(zeta) => Some(values::OpenEnd::Zeta(number(zeta))),
        },
        terminal: section.outlet.terminal.map(|terminal| match terminal {
            Terminal::Rated(it) => values::Terminal::Rated { loss_pa: number(it.loss), at_m3h: it.flow.map(number) },
            Terminal::Part(id) => values::Terminal::Catalogue(shared.catalogue[id].name.clone()),
        }),
        measured_m3h: section.outlet.measured.map(number),
        first_reading_m3h: section.outlet.first_reading.map(number),
        last_reading_m3h: section.outlet.last_reading.map(number),
        site_zeta: section.correction.map(number),
        locked: unless(
            locks.into_iter().filter(|&(_, is_locked)| is_locked).map(|(what, _)| what).collect(),
            Vec::new(),
        ),
        shift_m: unless(section.shift, Point::default()).map(|shift| (shift.x + 0.0, shift.y + 0.0)),
        model: section.modelled.as_ref().map(|it| stored::Modelled {
            own: it.own.clone(),
            terminal: it.terminal.clone(),
            others: unless(it.others.clone(), Vec::new()),
            design_m3h: it.flow.map(number),
            loss_pa: it.loss.map(number),
            part_loss_pa: it.part_loss.map(number),
            sides_mm: it.sides.map(|sides| sides.map(number).into()),
            length_m: it.length.map(number),
            direction: it.direction.map(Into::into),
        }),
        ..stored::Duct::default()
    }
}
