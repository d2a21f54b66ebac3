//! Simulated buildings that differ from their drawings, and do not obey airsplit's laws.

use airsplit_model::physics::fan::{FanCurve, FanPoint};
use airsplit_model::physics::shape::Profile;
use fastrand::Rng;

use super::*;
use crate::solver::{BothWays, Circuit, Solution, Solver};

/// A building as it was built, with an engineer in it who counts the visits.
#[derive(Clone)]
pub struct BuiltDucts {
    circuit: Circuit,
    solution: Solution,
    /// By section: how far a blade stands from where it is thought to, in degrees.
    slips: Vec<f64>,
    /// The share of the duct's area that a shut blade covers.
    blade_area: f64,
    /// By section: the angle that a damper's handle shows.
    handles: Vec<f64>,
    /// The fan as it is thought to be, and what it really gives of that pressure.
    pub fan: Source,
    fan_pressure_share: f64,
    random: Rng,
    /// The standard deviation of a reading.
    noise: f64,
    pub visits: usize,
}

/// Where a building has its dampers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dampers {
    Outlets,
    OutletsAndSubMains,
}

pub fn schedule_text(outlets: usize, seed: u64, dampers: Dampers) -> String {
    let features = Features { curve: true, dampers: dampers == Dampers::OutletsAndSubMains, ..Features::default() };
    RandomBuilding::schedule(outlets, seed, features)
}

/// The drawing of a building with a fan curve. The fan's speed is that of the design, and the dampers are open, as they
/// are delivered.
pub fn drawing(outlets: usize, seed: u64, dampers: Dampers) -> System {
    let mut system = schedule(&schedule_text(outlets, seed, dampers));
    system.fit_everywhere(ControlKind::Damper);
    add_rooms(&mut system);
    balanced_with_adjusted_source(&mut system);
    for id in system.network.ids_where(|section| section.damper.is_some()) {
        system.network[id].set(Setting::Blade(Angle(0.0)));
    }
    system
}

/// Gives each branch of the riser a level, and each pair of outlets a room.
fn add_rooms(system: &mut System) {
    let riser = system.network.legs(system.network.root().unwrap()).next().unwrap().0;
    let trunk: Vec<SectionId> = std::iter::successors(Some(riser), |&id| system.network.run(id)).collect();
    for (number, floor) in trunk.into_iter().enumerate() {
        let level = shared(system).levels.add(Level::new(format!("L{number}"), Length(0.0)));
        let mut outlets = system.network.walk_from(system.network.branches(floor).next().unwrap());
        outlets.retain(|&id| system.network.is_outlet(id));
        for (index, pair) in outlets.chunks(2).enumerate() {
            let room = shared(system).rooms.add(Room { level: Some(level), ..Room::new(format!("{number}.{index}")) });
            for &outlet in pair {
                system.network[outlet].room = Some(room);
            }
        }
    }
}

impl BuiltDucts {
    /// Every outlet hides a ζ of up to 2, and one is kinked. Each tee and each terminal is off by up to 30% and 15%, and
    /// the fan by up to 10%. The blades are 5 to 15% smaller than their ducts, and 3° off. One main leaks about 3 to 8% of its air.
    pub fn of(drawing: &System, seed: u64, noise: f64) -> Self {
        let mut random = Rng::with_seed(!seed);
        let outlets: Vec<SectionId> = drawing.network.outlets().collect();
        let mains = drawing.network.ids_where(|section| section.shape.profile() != Profile::Round);
        let leaking = *random.choice(&mains).unwrap();
        let leak = drawing.network.design_flows()[leaking.index()] * between(&mut random, 0.03, 0.08);
        let has_sub_main_dampers = drawing.controls().len() > outlets.len();
        let dampers = if has_sub_main_dampers { Dampers::OutletsAndSubMains } else { Dampers::Outlets };
        let system = with_hole(&schedule_text(outlets.len(), seed, dampers), &drawing.network[leaking].name, leak);

        let mut circuit = Circuit::compile(&system).unwrap();
        let kinked = *random.choice(&outlets).unwrap();
        for id in drawing.network.ids() {
            let slot = circuit.slot(id);
            let dynamic = circuit.air.dynamic_factor(circuit.parts(slot).area);
            let mut hidden = between(&mut random, 0.0, if outlets.contains(&id) { 2.0 } else { 0.2 });
            hidden += if id == kinked { between(&mut random, 4.0, 10.0) } else { 0.0 };
            let [tee, terminal] = [0.3, 0.15].map(|error| between(&mut random, 1.0 - error, 1.0 + error));
            circuit.alter(slot, |parts| {
                parts.junction_scale = tee;
                parts.fittings = parts.fittings.plus(BothWays::same(hidden * dynamic));
                parts.open_end = parts.open_end.times(terminal);
            });
        }

        let ids = 0..drawing.network.id_bound();
        let mut built = Self {
            slips: ids.clone().map(|_| if random.bool() { 3.0 } else { -3.0 }).collect(),
            handles: ids.map(|_| 0.0).collect(),
            blade_area: between(&mut random, 0.85, 0.95).powi(2),
            fan_pressure_share: between(&mut random, 0.9, 1.1),
            fan: drawing.source(),
            solution: Solution::default(),
            circuit,
            random,
            noise,
            visits: 0,
        };
        built.set_by_angles(drawing);
        built.visits = 0;
        built
    }

    fn solve(&mut self) {
        self.circuit.find_open();
        self.solution = Solver::default().settle(&mut self.circuit, Some(&self.solution)).unwrap();
    }

    /// The blade leaves an orifice open, whose jet contracts to 0.62 of it at the most. That is no table of airsplit's.
    /// From 75° on, the blade meets its seat.
    fn place_blade(&mut self, id: SectionId, handle: f64) {
        self.handles[id.index()] = handle;
        let angle = if handle == 0.0 { 0.0 } else { (handle + self.slips[id.index()]).clamp(0.0, 90.0) };
        let seated = ((92.0 - angle) / 17.0).min(1.0);
        let open = (1.0 - self.blade_area * angle.to_radians().sin()) * seated;
        let zeta = 0.2 + (1.0 / (open * (0.62 + 0.38 * open.powi(3))) - 1.0).powi(2);
        let slot = self.circuit.slot(id);
        let dynamic = self.circuit.air.dynamic_factor(self.circuit.parts(slot).area);
        self.circuit.alter(slot, |parts| parts.damper = zeta * dynamic);
    }

    pub fn handle(&self, id: SectionId) -> Setting {
        Setting::Blade(Angle(self.handles[id.index()]))
    }

    /// Sets the fan and every damper as the drawing has them.
    pub fn set_by_angles(&mut self, drawing: &System) {
        for id in drawing.network.ids() {
            if let Some(damper) = drawing.network[id].damper {
                self.place_blade(id, damper.angle.0);
                self.visits += 1;
            }
        }
        self.set_fan(drawing.source());
    }

    pub fn set_fan(&mut self, source: Source) {
        self.visits += 1;
        self.fan = source.clone();
        let Source::Fan(mut fan) = source else { panic!("the fan has a curve") };
        let weakened = |(point, _): (FanPoint, _)| {
            (FanPoint { pressure: point.pressure * self.fan_pressure_share, ..point }, None)
        };
        fan.curve = FanCurve::new(fan.curve.rows().map(weakened).collect(), fan.curve.kind).unwrap();
        self.circuit.set_source(Source::Fan(fan));
        self.solve();
    }

    pub fn flow(&self, id: SectionId) -> Flow {
        self.solution.flow(&self.circuit, id)
    }

    /// A factor with a normal distribution about 1, by Box and Muller's method.
    fn reading_error(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.random.f64()).ln()).sqrt();
        1.0 + self.noise * radius * (std::f64::consts::TAU * self.random.f64()).cos()
    }

    pub fn read(&mut self, id: SectionId) -> Flow {
        self.visits += 1;
        self.flow(id) * self.reading_error()
    }

    pub fn read_fan_pressure(&mut self) -> Pressure {
        self.visits += 1;
        self.solution.driving_pressure * self.reading_error()
    }

    /// Reads every outlet into the drawing.
    pub fn read_all(&mut self, drawing: &mut System) {
        for id in drawing.network.outlets().collect::<Vec<SectionId>>() {
            drawing.network[id].outlet.measured = Some(self.read(id));
        }
    }

    /// Turns a damper until the hood at `place` reads `aim`, or to its end. Returns the last reading.
    pub fn turn(&mut self, damper: SectionId, place: SectionId, aim: Flow) -> Flow {
        self.visits += 1;
        let error = self.reading_error();
        let (mut too_much, mut too_little) = (0.0, 90.0);
        for _ in 0..11 {
            let middle = 0.5 * (too_much + too_little);
            self.place_blade(damper, middle);
            self.solve();
            if self.flow(place) * error > aim { too_much = middle } else { too_little = middle }
        }
        self.place_blade(damper, too_much);
        self.solve();
        self.flow(place) * error
    }

    /// The largest error of any outlet of the drawing, as a share of its design flow.
    pub fn worst_error(&self, drawing: &System) -> f64 {
        let error = |id: SectionId| self.flow(id) / drawing.network.operation(id).design.unwrap() - 1.0;
        drawing.network.outlets().map(|id| error(id).abs()).fold(0.0, f64::max)
    }
}

/// The schedule's system with a hole at the end of a duct, which lets out this flow at 100 Pa.
pub fn with_hole(text: &str, duct: &str, flow: Flow) -> System {
    let cell = |column: &str| match column {
        "id" => "hole".to_owned(),
        "system" => "S0".to_owned(),
        "from_node" => duct.replace('d', "n"),
        "leg" => "branch".to_owned(),
        "size_mm" => "200".to_owned(),
        "length_m" => "0".to_owned(),
        "design_m3h" => format!("{:.1}", m3h(flow)),
        "terminal_pa" => "100".to_owned(),
        _ => String::new(),
    };
    let row: Vec<String> = text.lines().next().unwrap().split(',').map(cell).collect();
    schedule(&format!("{text}\n{}", row.join(",")))
}
