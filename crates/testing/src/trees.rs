//! Seeded random trees.

use airsplit_model::network::{
    Assembly, Duct, FittingKind, Operation, Rating, Record, Section, Shared, Source, System,
};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Angle, Flow, Length, Pressure, Quantity, Size, Units, Zeta};
use fastrand::Rng;
use strum::VariantArray;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Grilles on sensibly sized outlets.
    Ordinary,
    /// The same with one branch at each tee of a rectangular duct.
    ForSeparators,
    /// Bare outlets down to 0.3 m/s on ducts at up to 12 m/s, with every kind of junction.
    Harsh,
}

pub fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * random.f64()
}

pub fn random_tree(seed: u64, outlets: std::ops::RangeInclusive<usize>, kind: Kind, direction: Direction) -> System {
    let mut random = Rng::with_seed(seed);
    let count = random.usize(outlets);
    let flows: Vec<f64> = (0..count).map(|_| between(&mut random, 60.0, 500.0) / 3600.0).collect();
    let mut assembly = Assembly::default();
    let mut pending = vec![(0..count, None, None)];
    while let Some((served, from, leg)) = pending.pop() {
        let (flow, is_outlet) = (flows[served.clone()].iter().sum::<f64>(), served.len() == 1);
        let velocity = match (kind, is_outlet) {
            (Kind::Harsh, true) => 0.3 * 20f64.powf(random.f64()),
            (Kind::Harsh, false) => between(&mut random, 2.0, 12.0),
            (_, true) => between(&mut random, 2.0, 4.0),
            (_, false) => between(&mut random, 3.0, 6.0),
        };
        let side = |share: f64| Size((flow / velocity * share).sqrt()).storable();
        let shape = match kind == Kind::ForSeparators || random.bool() {
            true => Shape::Rectangular { width: side(1.5), height: side(1.0 / 1.5) },
            false => Shape::Round { diameter: side(4.0 / std::f64::consts::PI) },
        };
        let name = format!("s{}", assembly.len());
        let mut section = Section::new(name.clone(), shape);
        if kind != Kind::Harsh || random.u8(..4) > 0 {
            section.length = Length(between(&mut random, 0.5, 8.0)).storable();
        }
        section.inlet.angle = Angle([90.0, 90.0, 45.0, 60.0, 30.0][random.usize(..5)]);
        if kind == Kind::Harsh && random.u8(..5) == 0 {
            section.inlet.takeoff = Takeoff::VARIANTS[random.usize(..6)];
        }
        if random.u8(..4) == 0 {
            section.fittings.push(FittingKind::Own(Zeta::new(random.f64()).storable()).placed());
        }
        if is_outlet && (kind != Kind::Harsh || random.u8(..5) == 0) {
            section.fittings.push(FittingKind::Rated(Rating::at_design(Pressure(random.u8(5..30).into()))).placed());
        }
        let wanted = Operation::wanting(Some(Flow(flow).storable()));
        let operation = if is_outlet { wanted } else { Operation::default() };
        assembly.add(Record { duct: Duct { section, operation }, from: from.map(String::into), leg });
        let mut rest = served;
        if !is_outlet {
            let branches = if kind != Kind::ForSeparators && rest.len() > 2 && random.u8(..6) == 0 { 2 } else { 1 };
            for left in (1..=branches).rev() {
                let taken = if random.u8(..3) == 0 { random.usize(1..=rest.len() - left) } else { 1 };
                pending.push((rest.start..rest.start + taken, Some(name.clone()), Some(Leg::Branch)));
                rest.start += taken;
            }
            let leg = if kind != Kind::ForSeparators && random.u8(..8) == 0 { Leg::Branch } else { Leg::Run };
            pending.push((rest, Some(name), Some(leg)));
        } else if leg == Some(Leg::Run) && random.u8(..3) == 0 {
            let cap = Section::new(format!("{name} cap"), shape);
            assembly.add(Record {
                duct: Duct { section: cap, operation: wanted },
                from: Some(name.into()),
                leg: Some(Leg::Branch),
            });
        }
    }
    let system = System::new(assembly.finish(direction, Some(Source::DesignFlow)).network, Shared::default());
    assert_eq!(system.problems(Units::Si), []);
    system
}

pub fn either_direction(seed: u64) -> Direction {
    if seed.is_multiple_of(2) { Direction::Supply } else { Direction::Exhaust }
}
