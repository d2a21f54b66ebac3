//! Seeded random projects that use nearly every field that a project has.

use airsplit_formats::project::to_text;
use airsplit_model::network::{
    Acoustics, AirSpec, Damper, Duct, DuctSettings, End, FanSetting, Filters, Fitting, FittingKind, FlowBasis, Level,
    LevelId, Lock, LogEntry, LossBasis, ModelLink, Part, PartId, PartKind, Placement, Point, Project, Rating, Room,
    Section, SectionId, Shared, SizeState, SizingMethod, SizingRules, Source, System, Terminal, Visit,
};
use airsplit_model::physics::damper::{Blades, DamperCurve};
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::separator::{Gate, SeparatorLaw, SeparatorTable};
use airsplit_model::physics::sound::{Bands, Impeller, PartSound};
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::{Angle, Fraction, Pressure, Quantity, Zeta};
use airsplit_testing::{RandomNetwork, TreeKind, between, either_direction, project, random_tree};
use fastrand::Rng;
use strum::{IntoEnumIterator, VariantArray};

/// Names that a reader of tables could take for something else: no value, a formula, a total or a duplicate.
const NAMES: [&str; 12] =
    ["-", "n/a", "WC", "wc", " Lab ", "\"Hall\"", "a; b, c", "=1+1", "Total", "#N/A", "x\u{202e}y", "Büro 1"];

pub fn random_project(seed: u64) -> Project {
    let mut random = ProjectGenerator(Rng::with_seed(seed));
    let shared = random.shared();
    let systems: Vec<System> = (0..random.0.usize(1..=2)).map(|_| random.system(&shared)).collect();
    let mut generated = Project::of(shared, systems);
    if random.one_in(3) {
        random.add_case(&mut generated);
    }
    // Saving and opening the project validates it, and rounds its numbers as a file does.
    project(&to_text(&generated))
}

struct ProjectGenerator(Rng);

impl ProjectGenerator {
    fn one_in(&mut self, count: u8) -> bool {
        self.0.u8(..count) == 0
    }

    /// The bounds are in the unit that files store.
    fn value<Q: Quantity>(&mut self, least: f64, most: f64) -> Q {
        Q::of(between(&mut self.0, least, most), Q::MEASURE.stored_unit())
    }

    /// Gives a value half of the time.
    fn maybe<Q: Quantity>(&mut self, least: f64, most: f64) -> Option<Q> {
        if self.one_in(2) { Some(self.value(least, most)) } else { None }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    fn add_case(&mut self, project: &mut Project) {
        let (name, share) = (self.pick(&["Night", "=1+1", "a; b, c"]), self.value(30.0, 90.0));
        let case = project.change_shared(|shared| {
            let case = shared.add_case(name.to_owned());
            shared.case_mut(case).flow_share = share;
            case
        });
        for system in project.systems_mut() {
            for outlet in system.network.outlets().collect::<Vec<SectionId>>() {
                let is_shut = self.one_in(4);
                system.network.change_in_case(outlet, case, |change| change.is_shut = is_shut);
            }
        }
    }

    fn bands(&mut self, most: f64) -> Bands {
        Bands::of(std::array::from_fn(|_| between(&mut self.0, most / 2.0, most)))
    }

    fn transition(&mut self) -> Transition {
        self.maybe(5.0, 60.0).map_or(Transition::Sudden(self.pick(Contraction::VARIANTS)), Transition::Tapered)
    }

    fn shared(&mut self) -> Shared {
        let mut shared = Shared::default();
        self.choose_settings(&mut shared);
        self.add_levels_and_rooms(&mut shared);
        self.fill_catalogue(&mut shared);
        shared
    }

    fn choose_settings(&mut self, shared: &mut Shared) {
        let site = AirSpec::Site { temperature: self.value(-5.0, 35.0), altitude: self.value(0.0, 900.0) };
        let density = AirSpec::Density(self.value(1.0, 1.3));
        shared.air = self.pick(&[AirSpec::Standard, site, density]);
        shared.separator_law = self.pick(SeparatorLaw::VARIANTS);
        shared.separator_table = Some(SeparatorTable::paper());
        if self.one_in(3) {
            shared.leakage = Some(self.pick(Tightness::VARIANTS));
        }
        shared.case.filters = self.pick(&Filters::BOTH);
        shared.losses = if self.one_in(6) { LossBasis::Given } else { LossBasis::Computed };

        if self.one_in(2) {
            shared.fan_efficiency = self.value(30.0, 80.0);
            shared.tolerance = self.value(3.0, 15.0);
            shared.gate_step = self.value(1.0, 9.0);
            shared.noise_limit = "NR 30".parse().unwrap();
            shared.sizing =
                SizingRules { least_velocity: self.maybe(1.0, 2.0), ..SizingRules::usual(SizingMethod::Velocity) };
        }
    }

    fn add_levels_and_rooms(&mut self, shared: &mut Shared) {
        let mut levels = vec![None];
        for name in ["Ground", "ground", "-"] {
            levels.push(Some(shared.levels.add(Level::new(name.to_owned(), self.value(0.0, 9.0)))));
        }

        let mut room_names = NAMES.to_vec();
        room_names.retain(|_| self.one_in(2));
        for name in room_names {
            let acoustics = Acoustics {
                limit: if self.one_in(3) { Some("NC 35".parse().unwrap()) } else { None },
                volume: self.maybe(20.0, 300.0),
                reverberation: self.maybe(0.3, 2.0),
                distance: self.maybe(1.0, 4.0),
            };
            let triangle = vec![Point::new(0.0, 0.0), Point::new(self.0.f64() * 9.0, 0.0), Point::new(4.0, 5.5)];
            let level = self.pick(&levels);
            let flows = [self.maybe(600.0, 900.0), self.maybe(600.0, 900.0)];
            let outline = if self.one_in(2) { triangle } else { Vec::new() };

            let room = shared.rooms.add(Room { level, outline, acoustics, ..Room::new(name.to_owned()) });
            shared.case.set_room_flows(room, flows);
        }
    }

    fn fill_catalogue(&mut self, shared: &mut Shared) {
        for (name, kind) in NAMES.into_iter().zip(PartKind::iter()) {
            let mut part = Part::rated(name.to_owned(), kind, self.value(5.0, 40.0), self.value(400.0, 3000.0));
            if kind == PartKind::Filter {
                part.dirty_loss = Some(self.value(50.0, 90.0));
            }
            part.has_damper = kind.is_terminal() && self.one_in(3);
            if self.one_in(2) {
                part.attenuation = Some(self.bands(10.0));
            }
            let sounds = [PartSound::Bands(self.bands(50.0)), PartSound::Total(self.value(20.0, 40.0))];
            if self.one_in(2) {
                part.sound = Some(self.pick(&sounds));
            }
            if kind == PartKind::Valve {
                part.rating = None;
                part.sound = None;
                part.k_factor = Some(self.value(30.0, 80.0));
            }
            shared.catalogue.add(part);
        }
        for part in Part::generics() {
            shared.catalogue.add(part);
        }
    }

    fn fitting(&mut self, shared: &Shared) -> Fitting {
        let kinds = [
            FittingKind::Elbow(Elbow {
                style: self.pick(ElbowStyle::VARIANTS),
                angle: self.value(20.0, 90.0),
                radius: self.value(0.6, 2.0),
            }),
            FittingKind::SizeChange {
                transition: self.transition(),
                other_area: self.value(0.6, 2.0),
                is_beyond: self.one_in(2),
            },
            FittingKind::Orifice(self.value(60.0, 80.0)),
            FittingKind::Straightener(Straightener {
                cell: self.value(10.0, 30.0),
                depth: self.value(5.0, 15.0),
                open: self.value(80.0, 99.0),
            }),
            FittingKind::Rated(Rating { loss: self.value(2.0, 30.0), flow: Some(self.value(500.0, 2000.0)) }),
            FittingKind::Part(self.pick(&parts_where(shared, |kind| !kind.is_terminal()))),
            FittingKind::Silencer(self.bands(12.0)),
            FittingKind::Own(self.value(0.0, 2.0)),
        ];
        let fitting = self.pick(&kinds).placed();
        Fitting { position: self.maybe(0.0, 100.0).unwrap_or(fitting.position), ..fitting }
    }

    fn vary_duct(&mut self, section: &mut Section, shared: &Shared) {
        for _ in 0..self.0.usize(..3) {
            let fitting = self.fitting(shared);
            section.fittings.insert(self.0.usize(..=section.fittings.len()), fitting);
        }
        section.size = self.pick(&[SizeState::Free, SizeState::Free, SizeState::Auto, SizeState::Locked]);

        // A duct gets at most one of the rarer settings.
        match self.0.u8(..12) {
            0 => section.inlet.transition = self.transition(),
            1 => section.inlet.takeoff = self.pick(Takeoff::VARIANTS),
            2 => section.inlet.zeta = Some(self.maybe(0.0, 1.0).unwrap_or(Zeta::new(0.0))),
            3 => {
                section.construction.roughness = self.value(0.1, 3.0);
                section.construction.compression = self.value(0.0, 9.0);
            }
            11 if section.inlet.plate_length.is_none() => section.inlet.wall = Some(self.pick(TrunkWall::VARIANTS)),
            4 => {
                section.group_zeta = self.maybe(0.0, 2.0);
                section.correction = self.maybe(0.0, 1.0);
            }
            5 => {
                section.damper = Some(Damper {
                    blades: self.pick(&[Blades::Butterfly, Blades::Opposed]),
                    lock: Lock::when(self.one_in(2)),
                    angle: self.value(0.0, 30.0),
                    position: self.value(0.0, 100.0),
                });
            }
            6 => section.modelled = Some(Box::new(ModelLink { duct: Some("0a$_b".to_owned()), ..Default::default() })),
            7 => section.simultaneity = self.maybe(50.0, 90.0),
            8 => section.air_handler = Some(self.pick(&["AHU 1", "=1+1"]).to_owned()),
            _ => {}
        }

        if let Some(fan) = &mut section.fan {
            fan.name = self.pick(&["", "SF 1", "=1+1"]).to_owned();
            fan.sound.impeller = self.pick(Impeller::VARIANTS);
            fan.sound.rotation = self.value(900.0, 2800.0);
            fan.sound.given = if self.one_in(3) { Some(self.bands(80.0)) } else { None };
        }
    }

    fn vary_outlet(&mut self, Duct { section, operation, .. }: &mut Duct, shared: &Shared) {
        let terminals = [
            None,
            Some(Terminal::Part(self.pick(&parts_where(shared, PartKind::is_terminal)))),
            Some(Terminal::Rated(Rating { loss: self.value(5.0, 40.0), flow: self.maybe(100.0, 400.0) })),
            Some(Terminal::Rated(Rating { loss: Pressure(1.0), flow: Some(self.value(40.0, 90.0)) })),
        ];
        let orifice = OpenEnd::Orifice(self.value(30.0, 50.0));
        let own = OpenEnd::Own(self.value(0.5, 3.0));
        section.outlet.terminal = self.pick(&terminals);
        section.outlet.end = self.pick(&[OpenEnd::Free, OpenEnd::Free, OpenEnd::Paper, OpenEnd::MuModel, orifice, own]);

        let rooms: Vec<_> = shared.rooms.iter().map(|(id, _)| Some(id)).chain([None]).collect();
        section.room = self.pick(&rooms);
        operation.basis = if self.one_in(4) { FlowBasis::Room } else { FlowBasis::Own };

        if self.one_in(6) {
            let (flow, least_drop) = (self.value(300.0, 600.0), self.value(10.0, 50.0));
            let volume_box = Regulator::volume_box(self.value(50.0, 100.0), flow, least_drop);
            let regulator = self.pick(&[Regulator::constant(flow, least_drop), volume_box]);
            section.fittings.push(FittingKind::Regulator(regulator).placed());
        }
        if self.one_in(6) {
            section.outlet.measured = self.maybe(90.0, 300.0);
            section.outlet.first_reading = self.maybe(90.0, 300.0);
            add_site_log(section);
        }
    }

    /// A network or a tree with its source and its controls, and with plain ducts.
    fn bare_system(&mut self) -> System {
        let seed = self.0.u64(..);
        let kind = self.pick(&[TreeKind::Ordinary, TreeKind::ForSeparators]);
        let mut system = if self.one_in(2) {
            RandomNetwork::random(seed, 2..=5, kind).shuffled(seed).system()
        } else {
            random_tree(seed, 1..=6, kind, either_direction(seed))
        };

        if system.network.fans().count() == 1 && self.one_in(3) {
            system.set_kind(system.kind().opposite());
        }
        if system.network.is_plain_tree() && self.one_in(2) {
            system.set_source(Source::Pressure(self.value(80.0, 300.0)));
        }
        system.fit_everywhere(self.pick(Placement::VARIANTS));
        system
    }

    fn system(&mut self, shared: &Shared) -> System {
        let mut system = self.bare_system();
        let levels: Vec<Option<LevelId>> = shared.levels.iter().map(|(id, _)| Some(id)).chain([None]).collect();

        let network = &mut system.network;
        for id in network.ids().collect::<Vec<SectionId>>() {
            self.vary_duct(&mut network[id], shared);
            if network.is_outlet(id) && network.operation(id).design.is_some() {
                network.change_duct(id, |duct| self.vary_outlet(duct, shared));
            } else if network.is_on_ring(id) && self.one_in(8) {
                network[id].far_inlet.transition = self.transition();
                network[id].far_inlet.zeta = self.maybe(0.0, 1.0);
            }

            if let Some(name) = NAMES.get(id.index())
                && self.one_in(3)
            {
                network[id].name = (*name).to_owned();
            }
            let end = self.pick(&End::BOTH);
            network.node_mut(id, end).level = self.pick(&levels);
            if self.one_in(8) {
                network.node_mut(id, end).height = Some(self.value(-3.0, 30.0));
            }
        }

        network.arrange();
        system.remove_misplaced_separators();
        System { name: self.pick(&["", "S1", "s 1", "-", "Return"]).to_owned(), ..system }
    }
}

fn parts_where(shared: &Shared, is_wanted: fn(PartKind) -> bool) -> Vec<PartId> {
    shared.catalogue.iter().filter(|(_, part)| is_wanted(part.kind)).map(|(id, _)| id).collect()
}

/// It draws no random number, so that the seeds keep their projects.
fn add_site_log(section: &mut Section) {
    let Some(flow) = section.outlet.first_reading else { return };
    let fans = [FanSetting::Flow(flow), FanSetting::Pressure(Pressure(80.0)), FanSetting::Speed(Fraction(0.75))];
    for ((round, visit), fan) in (1..).zip([Visit::Reading, Visit::Aimed, Visit::Fan]).zip(fans) {
        let gate = Some(Gate(0.25));
        let settings = DuctSettings { blade: Some(Angle(12.5)), gate, regulator: Some(flow), fan, is_shut: round == 2 };
        section.log.push(LogEntry { round, visit, settings, reading: Some(flow), fan_pressure: Some(Pressure(70.0)) });
    }
    section.change_learnt_laws(|laws| {
        let degrees = [9.0, 18.0, 26.5, 34.0, 42.0, 51.0, 60.0, 70.0];
        laws.damper_curve = Some(DamperCurve::through(degrees));
        laws.plate_losses = Some([Fraction(0.75), Fraction(1.25)]);
        laws.fan_speed = Some(Fraction(0.875));
    });
}
