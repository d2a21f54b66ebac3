//! A project gives the same results as a schedule, and a schedule that is saved over itself stays as it is.

use std::path::Path;

use airsplit_engine::study;
use airsplit_engine::study::noise::{Noise, Remedies};
use airsplit_engine::study::rooms::RoomAir;
use airsplit_engine::study::{bill, noise};
use airsplit_formats::csv::{Delimiter, Dialect};
use airsplit_formats::table::{Cell, Table};
use airsplit_model::network::{
    Acoustics, AirSpec, Damper, Duct, End, Filters, Fitting, FittingKind, FlowBasis, Level, Lock, Losses, Method,
    Modelled, Part, PartKind, Placement, Point, Rating, Room, Rules, Section, SectionId, Shared, SizeState, Source,
    Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::physics::sound::{Bands, Impeller, PartSound};
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::units::*;
use fastrand::Rng;
use strum::{IntoEnumIterator, VariantArray};

use super::*;

const NAMES: [&str; 12] =
    ["-", "n/a", "WC", "wc", " Lab ", "\"Hall\"", "a; b, c", "=1+1", "Total", "#N/A", "x\u{202e}y", "Büro 1"];

struct Dice(Rng);

impl Dice {
    fn one_in(&mut self, count: u8) -> bool {
        self.0.u8(..count) == 0
    }

    /// The bounds are in the unit that files store.
    fn value<Q: Quantity>(&mut self, least: f64, most: f64) -> Q {
        Q::of(between(&mut self.0, least, most), Q::MEASURE.stored_unit())
    }

    fn maybe<Q: Quantity>(&mut self, least: f64, most: f64) -> Option<Q> {
        self.one_in(2).then(|| self.value(least, most))
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    fn bands(&mut self, most: f64) -> Bands {
        Bands::of([(); 8].map(|()| between(&mut self.0, most / 2.0, most)))
    }

    fn transition(&mut self) -> Transition {
        self.maybe(5.0, 60.0).map_or(Transition::Sudden(self.pick(Contraction::VARIANTS)), Transition::Tapered)
    }

    fn shared(&mut self) -> Shared {
        let mut shared = Shared::default();
        let site = AirSpec::Site { temperature: self.value(-5.0, 35.0), altitude: self.value(0.0, 900.0) };
        let dense = AirSpec::Density(self.value(1.0, 1.3));
        shared.air = self.pick(&[AirSpec::Standard, site, dense]);
        shared.separator_law = self.pick(SeparatorLaw::VARIANTS);
        shared.separator_table = Some(SeparatorTable::paper());
        shared.leakage = self.one_in(3).then(|| self.pick(Tightness::VARIANTS));
        shared.case.filters = self.pick(&Filters::BOTH);
        shared.losses = if self.one_in(6) { Losses::Given } else { Losses::Computed };
        if self.one_in(2) {
            (shared.fan_efficiency, shared.tolerance) = (self.value(30.0, 80.0), self.value(3.0, 15.0));
            (shared.gate_step, shared.noise_limit) = (self.value(1.0, 9.0), "NR 30".parse().unwrap());
            shared.sizing = Rules { least_velocity: self.maybe(1.0, 2.0), ..Rules::usual(Method::Velocity) };
        }
        let mut levels = vec![None];
        for name in ["Ground", "ground", "-"] {
            levels.push(Some(shared.levels.add(Level::new(name.to_owned(), self.value(0.0, 9.0)))));
        }
        for name in NAMES.into_iter().filter(|_| self.one_in(2)).collect::<Vec<&str>>() {
            let acoustics = Acoustics {
                limit: self.one_in(3).then(|| "NC 35".parse().unwrap()),
                volume: self.maybe(20.0, 300.0),
                reverberation: self.maybe(0.3, 2.0),
                distance: self.maybe(1.0, 4.0),
            };
            let corners = [(0.0, 0.0), (self.0.f64() * 9.0, 0.0), (4.0, 5.5)].map(|(x, y)| Point::new(x, y));
            let level = self.pick(&levels);
            let flows = [self.maybe(600.0, 900.0), self.maybe(600.0, 900.0)];
            let room = shared.rooms.add(Room {
                level,
                outline: if self.one_in(2) { corners.to_vec() } else { Vec::new() },
                acoustics,
                ..Room::new(name.to_owned())
            });
            shared.case.set_room_flows(room, flows);
        }
        for (name, kind) in NAMES.into_iter().zip(PartKind::iter()) {
            let mut part = Part::rated(name.to_owned(), kind, self.value(5.0, 40.0), self.value(400.0, 3000.0));
            part.dirty_loss = (kind == PartKind::Filter).then(|| self.value(50.0, 90.0));
            part.has_damper = kind.is_terminal() && self.one_in(3);
            part.attenuation = self.one_in(2).then(|| self.bands(10.0));
            let sounds = [PartSound::Bands(self.bands(50.0)), PartSound::Total(self.value(20.0, 40.0))];
            part.sound = self.one_in(2).then(|| self.pick(&sounds));
            if kind == PartKind::Valve {
                (part.rating, part.sound, part.k_factor) = (None, None, Some(self.value(30.0, 80.0)));
            }
            shared.catalogue.add(part);
        }
        for part in Part::generics() {
            shared.catalogue.add(part);
        }
        shared
    }

    fn fitting(&mut self, shared: &Shared) -> Fitting {
        let parts: Vec<_> = shared.catalogue.iter().filter(|(_, it)| !it.kind.is_terminal()).map(|it| it.0).collect();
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
            FittingKind::Part(self.pick(&parts)),
            FittingKind::Silencer(self.bands(12.0)),
            FittingKind::Own(self.value(0.0, 2.0)),
        ];
        let fitting = self.pick(&kinds).placed();
        Fitting { position: self.maybe(0.0, 100.0).unwrap_or(fitting.position), ..fitting }
    }

    fn furnish_duct(&mut self, section: &mut Section, shared: &Shared) {
        for _ in 0..self.0.usize(..3) {
            let fitting = self.fitting(shared);
            section.fittings.insert(self.0.usize(..=section.fittings.len()), fitting);
        }
        section.size = self.pick(&[SizeState::Free, SizeState::Free, SizeState::Auto, SizeState::Locked]);
        match self.0.u8(..12) {
            0 => section.inlet.transition = self.transition(),
            1 => section.inlet.takeoff = self.pick(Takeoff::VARIANTS),
            2 => section.inlet.zeta = Some(self.maybe(0.0, 1.0).unwrap_or(Zeta::new(0.0))),
            3 => {
                (section.construction.roughness, section.construction.compression) =
                    (self.value(0.1, 3.0), self.value(0.0, 9.0))
            }
            4 => (section.group_zeta, section.correction) = (self.maybe(0.0, 2.0), self.maybe(0.0, 1.0)),
            5 => {
                let (blades, lock) = (self.pick(&[Blades::Butterfly, Blades::Opposed]), Lock::when(self.one_in(2)));
                section.damper =
                    Some(Damper { angle: self.value(0.0, 30.0), lock, blades, position: self.value(0.0, 100.0) });
            }
            6 => section.modelled = Some(Box::new(Modelled { own: Some("0a$_b".to_owned()), ..Default::default() })),
            _ => {}
        }
        if let Some(fan) = &mut section.fan {
            (fan.sound.impeller, fan.sound.rotation) = (self.pick(Impeller::VARIANTS), self.value(900.0, 2800.0));
            fan.sound.given = self.one_in(3).then(|| self.bands(80.0));
        }
    }

    fn furnish_outlet(&mut self, Duct { section, operation }: &mut Duct, shared: &Shared) {
        let parts: Vec<_> = shared.catalogue.iter().filter(|(_, it)| it.kind.is_terminal()).map(|it| it.0).collect();
        let terminals = [
            None,
            Some(Terminal::Part(self.pick(&parts))),
            Some(Terminal::Rated(Rating { loss: self.value(5.0, 40.0), flow: self.maybe(100.0, 400.0) })),
            Some(Terminal::Rated(Rating { loss: Pressure(1.0), flow: Some(self.value(40.0, 90.0)) })),
        ];
        let (plate, own) = (OpenEnd::Orifice(self.value(30.0, 50.0)), OpenEnd::Own(self.value(0.5, 3.0)));
        section.outlet.terminal = self.pick(&terminals);
        section.outlet.end = self.pick(&[OpenEnd::Free, OpenEnd::Free, OpenEnd::Paper, OpenEnd::MuModel, plate, own]);
        let rooms: Vec<_> = shared.rooms.iter().map(|(id, _)| Some(id)).chain([None]).collect();
        section.room = self.pick(&rooms);
        operation.basis = if self.one_in(4) { FlowBasis::Room } else { FlowBasis::Own };
        if self.one_in(6) {
            let regulator = Regulator { flow: self.value(300.0, 600.0), least_drop: self.value(10.0, 50.0) };
            section.fittings.push(FittingKind::Regulator(regulator).placed());
        }
        if self.one_in(6) {
            (section.outlet.measured, section.outlet.first_reading) =
                (self.maybe(90.0, 300.0), self.maybe(90.0, 300.0));
        }
    }

    fn system(&mut self, shared: &Shared) -> System {
        let (seed, kind) = (self.0.u64(..), self.pick(&[Kind::Ordinary, Kind::ForSeparators]));
        let mut system = match self.one_in(2) {
            true => Listing::random(seed, 2..=5, kind).shuffled(seed).system(),
            false => random_tree(seed, 1..=6, kind, either_direction(seed)),
        };
        if system.network.fans().count() == 1 && self.one_in(3) {
            system.set_kind(system.kind().opposite());
        }
        if system.network.is_plain_tree() && self.one_in(2) {
            system.set_source(Source::Pressure(self.value(80.0, 300.0)));
        }
        system.fit_everywhere(self.pick(Placement::VARIANTS));
        let levels: Vec<_> = shared.levels.iter().map(|(id, _)| Some(id)).chain([None]).collect();
        let network = &mut system.network;
        for id in network.ids().collect::<Vec<SectionId>>() {
            self.furnish_duct(&mut network[id], shared);
            if network.is_outlet(id) && network.operation(id).design.is_some() {
                network.change_duct(id, |duct| self.furnish_outlet(duct, shared));
            } else if network.is_on_ring(id) && self.one_in(8) {
                network[id].far_inlet.transition = self.transition();
                network[id].far_inlet.zeta = self.maybe(0.0, 1.0);
            }
            if let Some(name) = NAMES.get(id.index()).filter(|_| self.one_in(3)) {
                network[id].name = (*name).to_owned();
            }
            let end = self.pick(&End::BOTH);
            network.node_mut(id, end).level = self.pick(&levels);
        }
        network.arrange();
        system.shed_separators();
        System { name: self.pick(&["", "S1", "s 1", "-", "Return"]).to_owned(), ..system }
    }
}

fn random_project(seed: u64) -> Project {
    let mut dice = Dice(Rng::with_seed(seed));
    let shared = dice.shared();
    let systems: Vec<System> = (0..dice.0.usize(1..=2)).map(|_| dice.system(&shared)).collect();
    // As its own file gives it.
    project(&super::project::to_text(&Project::of(shared, systems)))
}

/// The rows of the tables of `design`, `solve`, `fans`, `noise`, `rooms` and `parts`.
fn results(project: &Project) -> Vec<Vec<Cell>> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    let mut take = |table: Table<'_>| rows.extend(table.rows());
    let mut all_solved = Vec::new();
    for (id, system) in project.systems().filter(|(_, system)| !system.network.is_empty()) {
        if let Ok(designed) = study::design(system) {
            take(tables::sections(system, &designed));
        }
        if let Ok(solved) = study::solve(system) {
            take(tables::sections(system, &solved));
            take(tables::fans(system, &solved));
            take(tables::terminal_sounds(system, &Noise::of(system, &solved)));
            all_solved.push((id, solved));
        }
    }
    let solved: Vec<_> = all_solved.iter().map(|(id, solved)| (*id, solved)).collect();
    take(tables::rooms(project, &RoomAir::among(project, &solved)));
    let noises: Vec<_> = solved.iter().map(|&(id, solved)| (id, Noise::of(&project[id], solved))).collect();
    let listeners = noise::listeners(project, |id| noises.iter().find(|it| it.0 == id).map(|it| &it.1));
    take(tables::listeners(project, &listeners, &Remedies::new(project, &solved, Units::Si)));
    let grouping = bill::Grouping { by_system: false, by_level: true };
    take(tables::bill(project, &bill::items(project, &project.system_ids(), grouping, Units::Si), grouping));
    rows
}

#[track_caller]
fn assert_same_results(found: &Project, expected: &Project, case: &str) {
    let is_close = |(a, b): (&Cell, &Cell)| match (a, b) {
        (Cell::Number(a), Cell::Number(b)) => (a - b).abs() <= 1e-6 * (1.0 + b.abs()),
        _ => a == b,
    };
    let (found, expected) = (results(found), results(expected));
    assert_eq!(found.len(), expected.len(), "{case}");
    for (found, expected) in found.iter().zip(&expected) {
        assert!(
            found.len() == expected.len() && found.iter().zip(expected).all(is_close),
            "{case}: {found:?} is not {expected:?}"
        );
    }
}

fn opened(path: &Path) -> Project {
    open(path, &ReadOptions::default()).unwrap().project
}

fn save_over_itself(project: &Project, path: &Path) -> String {
    let original = Original { options: ReadOptions::default(), keeps_units: true, keeps_delimiter: true };
    save_over(project, path, Dialect::default(), Some(&original)).unwrap();
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn any_project_gives_the_same_results_as_a_schedule() {
    let (folder, mut solved) = (tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join("a.csv");
    for seed in 0..45 {
        let project = random_project(seed);
        let units = [Units::Si, Units::Us, Units::SiLitres][seed as usize % 3];
        let delimiter = [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab][seed as usize / 3 % 3];
        save(&project, &path, Dialect { units, delimiter }).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (text, mut back) = (std::fs::read_to_string(&path).unwrap(), opened(&path));
        assert_same_results(&back, &project, &format!("seed {seed}"));
        assert_eq!(save_over_itself(&back, &path), text, "seed {seed}");
        solved += usize::from(project.systems().all(|(_, system)| study::solve(system).is_ok()));

        let system = back.first();
        back[system].fit_everywhere(Placement::Dampers);
        let changed = save_over_itself(&back, &path);
        assert!(changed.starts_with(text.lines().next().unwrap()), "seed {seed}");
        assert_same_results(&opened(&path), &back, &format!("seed {seed}, with dampers"));
    }
    assert!(solved > 30, "only {solved} projects have results to compare");
}

#[test]
fn the_examples_and_unfinished_work_give_the_same_results_as_schedules() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    let texts = [
        include_str!("../../../../tests/formats/version-2-whole.ron"),
        include_str!("../../../../tests/formats/version-2-plan.ron"),
        include_str!("../../../../tests/formats/version-1.ron"),
        // Two loose parts, and no fan.
        "(version: 2, ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, length_m: 2), (id: \"b\", from: 3, to: 4, diameter_mm: 160)])",
        // One system of two lacks a design flow.
        "(version: 2, systems: [(), ()], ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, fan: DesignFlow),
            (id: \"b\", from: 3, to: 4, system: 2, diameter_mm: 200, design_m3h: 90, fan: DesignFlow)])",
        // A fan that stands still.
        "(version: 2, ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, length_m: 2, fan: Flow(m3h: 0), fan_at_pct: 50)])",
        // A pressure, and no design flows.
        "(version: 2, ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, length_m: 2, direction: Exhaust, fan: Pressure(pa: 40))])",
    ];
    for (place, project) in texts.map(project).into_iter().chain(Example::iter().map(Example::project)).enumerate() {
        save(&project, &path, Dialect::default()).unwrap_or_else(|error| panic!("case {place}: {error}"));
        assert_same_results(&opened(&path), &project, &format!("case {place}"));
    }
}

#[test]
fn a_cell_of_several_values_is_refused_with_its_place() {
    let cases = [
        ("duct_fittings", "bend angle_deg=45", "\"bend\" is none of"),
        ("duct_fittings", "elbow angel=45", "\"angel\" is unknown"),
        ("duct_fittings", "orifice", "needs its open"),
        ("duct_fittings", "elbow angle_deg=x", "not a number"),
        ("duct_fittings", "elbow at_pct=140", "position"),
        ("duct_fittings", "part name=Unknown", "in no catalogue"),
        ("part_figures", "name=F loss_pa=20", "go together"),
        ("study_settings", "efficiency 50", "name=value"),
        ("separator_table", "0.2:1", "3 numbers"),
    ];
    for (column, cell, words) in cases {
        let error =
            read_pasted(&format!("id,diameter_mm,design_m3h,{column}\na,200,100,{cell}\n"), &ReadOptions::default())
                .unwrap_err()
                .to_string();
        assert!(error.contains("row 2") && error.contains(words), "{error}");
    }
}

#[test]
fn mutated_schedules_with_every_column_never_panic() {
    for seed in 0..10 {
        let bytes = schedule_bytes(&random_project(seed), Path::new("a.csv"), Dialect::default(), None).unwrap();
        for mutation in 0..20 {
            let damaged = mutated(bytes.clone(), 20 * seed + mutation);
            match read_pasted(&String::from_utf8_lossy(&damaged), &ReadOptions::default()) {
                Ok(opened) => {
                    for solved in opened.project.systems().flat_map(|(_, system)| study::solve(system)) {
                        assert!(solved.solution.flows.iter().all(|flow| flow.is_finite()));
                    }
                }
                Err(error) => assert!(!error.messages().is_empty()),
            }
        }
    }
}
