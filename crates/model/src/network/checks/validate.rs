//! Checks every value of a project, and reports every problem.

use foldhash::{HashSet, HashSetExt};
use strum::IntoEnumIterator;

use super::problem::Problem;
use crate::network::document::fields::LARGEST_ZETA;
use crate::network::{
    AirSpec, DuctField, End, Fault, FittingKind, Inlet, Operation, Part, Point, Rating, Room, Rules, Section,
    SectionId, Shared, Source, System, Terminal, Topic, Underlay, printable,
};
use crate::physics::opening::OpenEnd;
use crate::physics::separator::SeparatorLaw;
use crate::physics::shape::Shape;
use crate::physics::sound::{Bands, Limit, PartSound};
use crate::physics::transition::Transition;
use crate::units::{Measure, Quantity, Ratio, Units, trimmed};

const LONGEST_NAME: usize = 250;

/// Gathers the problems of one section, or of the project as a whole.
struct Checker<'a> {
    section: Option<SectionId>,
    units: Units,
    found: &'a mut Vec<Problem>,
}

impl Checker<'_> {
    fn fail(&mut self, cause: Fault) {
        self.found.push(Problem { section: self.section, cause });
    }

    /// The bounds are in the unit that files store.
    fn within<Q: Quantity>(&mut self, what: &str, quantity: Q, least: f64, most: f64) {
        self.check_range(what, Q::MEASURE, quantity.si(), [least, most]);
    }

    fn check_range(&mut self, what: &str, measure: Measure, si: f64, [least, most]: [f64; 2]) {
        let unit = measure.stored_unit();
        let value = unit.express(si);
        if (least - 1e-12 * least.abs()..=most + 1e-12 * most.abs()).contains(&value) {
            return;
        }
        if !value.is_finite() {
            return self.fail(Fault::OutOfRange {
                what: what.to_owned(),
                rule: "a finite number".to_owned(),
                value: trimmed(value, 6),
            });
        }
        let shown = self.units.unit(measure);
        let rule = if least > 0.0 && value <= 0.0 {
            "above zero".to_owned()
        } else if least == 0.0 && most >= 1e5 && value < 0.0 {
            "zero or more".to_owned()
        } else {
            format!("from {} to {}", shown.show_typed(unit.to_si(least)), shown.show_typed(unit.to_si(most)))
        };
        self.fail(Fault::OutOfRange { what: what.to_owned(), rule, value: shown.show_typed(si) });
    }

    fn fields(&mut self, fields: impl Iterator<Item = DuctField>, section: &Section, operation: &Operation) {
        for field in fields.map(DuctField::description) {
            if let Some(si) = (field.get)(section, operation) {
                self.check_range(field.noun, field.measure, si, field.range);
            }
        }
    }

    fn optional<Q: Quantity>(&mut self, what: &str, quantity: Option<Q>, least: f64, most: f64) {
        if let Some(quantity) = quantity {
            self.within(what, quantity, least, most);
        }
    }

    fn transition(&mut self, transition: Transition) {
        if let Transition::Tapered(angle) = transition {
            self.within("taper's angle", angle, 1.0, 180.0);
        }
    }

    fn rating(&mut self, rating: Rating) {
        self.within("rated loss", rating.loss, 0.0, 1e6);
        self.optional("rated flow", rating.flow, 0.001, 1e10);
    }

    fn attenuation(&mut self, what: &str, bands: Option<Bands>) {
        self.optional(what, bands.and_then(|bands| bands.outside(0.0, 100.0)), 0.0, 100.0);
    }

    fn sound(&mut self, what: &str, bands: Option<Bands>) {
        self.optional(what, bands.and_then(|bands| bands.outside(-100.0, 180.0)), -100.0, 180.0);
    }

    fn limit(&mut self, what: &str, limit: Option<Limit>) {
        self.optional(what, limit.map(|limit| Ratio(limit.level)), 0.0, 120.0);
    }

    fn acoustics(&mut self, room: &Room) {
        let of = |what: &str| format!("{what} of \"{}\"", room.name);
        self.limit(&of("noise limit"), room.acoustics.limit);
        self.optional(&of("volume"), room.acoustics.volume, 0.1, 1e8);
        self.optional(&of("reverberation time"), room.acoustics.reverberation, 0.05, 30.0);
        self.optional(&of("listener's distance"), room.acoustics.distance, 0.1, 1000.0);
    }

    fn source(&mut self, source: &Source) {
        match source {
            Source::DesignFlow => {}
            Source::Flow(flow) => self.within("source's flow", *flow, 0.0, 1e10),
            Source::Pressure(pressure) => self.within("source's pressure", *pressure, 0.0, 1e9),
            Source::Fan(fan) => {
                self.within("fan's speed", fan.speed, 1.0, 1000.0);
                self.within("fan's top speed", fan.top_speed, 1.0, 1000.0);
            }
        }
    }

    /// No text file can hold a NUL.
    fn text(&mut self, what: &'static str, name: &str) {
        if name.contains('\0') {
            self.fail(Fault::NulInName { what, name: printable(name) });
        }
    }

    /// Each name must be there, and be used once.
    fn names<'a>(&mut self, what: &'static str, names: impl Iterator<Item = &'a String>) {
        let mut seen: HashSet<&str> = HashSet::new();
        for name in names {
            self.text(what, name);
            if name.trim().is_empty() || name.chars().count() > LONGEST_NAME {
                self.fail(Fault::Unnamed { what, longest: LONGEST_NAME });
            } else if !seen.insert(name) {
                self.fail(Fault::SameName { what, name: name.clone() });
            }
        }
    }

    fn part(&mut self, part: &Part) {
        let of = |what: &str| format!("{what} of \"{}\"", part.name);
        self.optional(&of("rated loss"), part.rating.map(|(loss, _)| loss), 0.0, 1e6);
        self.optional(&of("rated flow"), part.rating.map(|(_, flow)| flow), 0.001, 1e10);
        self.optional(&of("k-factor, as the flow at 1 Pa,"), part.k_factor, 0.001, 1e10);
        self.optional(&of("dirty loss"), part.dirty_loss, part.rating.map_or(0.0, |(clean, _)| clean.0), 1e6);
        self.attenuation(&of("sound loss"), part.attenuation);
        match part.sound {
            Some(_) if part.rating.is_none() => self.fail(Fault::SoundWithoutRating { part: part.name.clone() }),
            Some(PartSound::Bands(bands)) => self.sound(&of("sound power"), Some(bands)),
            Some(PartSound::Total(total)) => self.within(&of("sound power"), total, 0.0, 180.0),
            None => {}
        }
        if part.rating.is_none() && (part.k_factor.is_none() || part.dirty_loss.is_some()) {
            self.fail(Fault::PartWithoutLoss { part: part.name.clone() });
        }
    }

    fn fitting(&mut self, kind: FittingKind) {
        match kind {
            FittingKind::Elbow(elbow) => {
                self.within("elbow's angle", elbow.angle, 0.0, 180.0);
                self.within("elbow's radius ratio", elbow.radius, 0.1, 100.0);
            }
            FittingKind::SizeChange { transition, other_area, .. } => {
                self.transition(transition);
                self.within("size change's area ratio", other_area, 0.001, 1000.0);
            }
            FittingKind::Orifice(open) => self.within("orifice's open area", open, 0.1, 100.0),
            FittingKind::Straightener(straightener) => {
                self.within("straightener's cell width", straightener.cell, 0.5, 1000.0);
                self.within("straightener's length in cells", straightener.depth, 0.1, 1000.0);
                self.within("straightener's open area", straightener.open, 1.0, 100.0);
            }
            FittingKind::Rated(rating) => self.rating(rating),
            FittingKind::Part(_) => {}
            FittingKind::Silencer(loss) => self.attenuation("silencer's loss", Some(loss)),
            FittingKind::Regulator(regulator) => {
                self.within("regulator's flow", regulator.flow, 0.001, 1e9);
                self.within("regulator's least pressure drop", regulator.least_drop, 0.0, 1e4);
            }
            FittingKind::Own(zeta) => self.within("zeta", zeta, -1000.0, LARGEST_ZETA),
        }
    }

    fn section(&mut self, section: &Section, operation: &Operation) {
        self.text("section", &section.name);
        if section.name.trim().is_empty() {
            self.fail(Fault::EmptyName);
        } else if section.name.len() > LONGEST_NAME && section.name.chars().count() > LONGEST_NAME {
            self.fail(Fault::NameTooLong { what: "the id", longest: LONGEST_NAME });
        }
        match section.shape {
            Shape::Round { diameter } => self.within("diameter", diameter, 0.01, 1e6),
            Shape::Rectangular { width, height } | Shape::Oval { width, height } => {
                self.within("width", width, 0.01, 1e6);
                self.within("height", height, 0.01, 1e6);
            }
        }
        self.fields(DuctField::iter(), section, operation);
        self.transition(section.inlet.transition);
        if section.far_inlet != Inlet::default() {
            let turned = Section { inlet: section.far_inlet, ..section.clone() };
            self.fields(DuctField::of_topic(Topic::Junction), &turned, operation);
            self.transition(section.far_inlet.transition);
        }
        self.optional("damper's position", section.damper.map(|it| it.position), 0.0, 100.0);
        if let Some(fan) = &section.fan {
            self.within("fan's position", fan.position, 0.0, 100.0);
            self.sound("fan's sound power", fan.sound.given);
            self.within("fan's revolutions", fan.sound.rotation, 10.0, 1e5);
            self.within("fan's number of blades", Ratio(fan.sound.blades.into()), 1.0, 200.0);
        }
        if let Some(Terminal::Rated(rating)) = section.outlet.terminal {
            self.rating(rating);
        }
        match section.outlet.end {
            OpenEnd::Own(zeta) => self.within("outlet zeta", zeta, 0.0, LARGEST_ZETA),
            OpenEnd::Orifice(open) => self.within("outlet's open area", open, 0.1, 100.0),
            OpenEnd::Free | OpenEnd::Paper | OpenEnd::MuModel => {}
        }
        for fitting in &section.fittings {
            self.within("fitting's position", fitting.position, 0.0, 100.0);
            self.fitting(fitting.kind);
        }
    }

    fn place(&mut self, place: Point) {
        if !(place.x.abs() <= 1e9 && place.y.abs() <= 1e9) {
            self.within("place in the drawing", Ratio(place.x.abs() + place.y.abs()), -1e9, 1e9);
        }
    }

    fn underlay(&mut self, level: &str, underlay: &Underlay) {
        let of = |what: &str| format!("{what} of the plan under \"{level}\"");
        self.within(&of("scale, as the length of one unit,"), underlay.unit, 1e-9, 1e6);
        self.optional(&of("unit on paper"), underlay.paper_unit, 1e-9, 1e6);
        self.within(&of("width"), underlay.unit * underlay.size.x, 0.001, 1e7);
        self.within(&of("height"), underlay.unit * underlay.size.y, 0.001, 1e7);
        self.within(&of("turn"), underlay.turn, -360.0, 360.0);
        self.within(&of("fade"), underlay.fade, 0.0, 100.0);
        self.place(underlay.centre);
    }

    fn sizing(&mut self, rules: &Rules) {
        self.within("velocity limit", rules.velocity, 0.01, 1000.0);
        self.within("velocity limit in outlets", rules.outlet_velocity, 0.01, 1000.0);
        self.optional("least velocity", rules.least_velocity, 0.01, 1000.0);
        self.within("friction rate", rules.friction, 1e-4, 1e4);
        self.optional("height limit", rules.max_height, 1.0, 1e6);
    }

    fn shared(&mut self, shared: &Shared) {
        self.sizing(&shared.sizing);
        for (_, level) in shared.levels.iter() {
            level.underlay.iter().for_each(|underlay| self.underlay(&level.name, underlay));
        }
        match shared.air {
            AirSpec::Standard => {}
            AirSpec::Density(density) => self.within("air density", density, 0.01, 2000.0),
            AirSpec::Site { temperature, altitude } => {
                self.within("air temperature", temperature, -100.0, 1000.0);
                self.within("altitude", altitude, -1000.0, 11_000.0);
            }
        }

        self.within("tolerance", shared.tolerance, 0.01, 100.0);
        self.within("fan efficiency", shared.fan_efficiency, 1.0, 100.0);
        self.within("yearly running time", shared.case.running_per_year, 0.0, 8784.0);
        self.within("price of a kilowatt-hour", shared.energy_price, 0.0, 1e6);
        self.limit("noise limit", Some(shared.noise_limit));
        self.within("spread of settled fittings", shared.uncertainty.settled, 0.0, 95.0);
        self.within("spread of crowded fittings", shared.uncertainty.crowded, 0.0, 95.0);
        self.within("plate step", shared.gate_step, 0.01, 100.0);
        self.within("damper step", shared.damper_step, 0.01, 30.0);
        self.names("level", shared.levels.iter().map(|(_, it)| &it.name));
        self.names("room", shared.rooms.iter().map(|(_, it)| &it.name));
        self.names("part", shared.catalogue.iter().map(|(_, it)| &it.name));
        shared.catalogue.iter().for_each(|(_, part)| self.part(part));
        shared
            .levels
            .iter()
            .for_each(|(_, level)| self.within(&format!("height of \"{}\"", level.name), level.height, -1e4, 1e4));
        for (id, room) in shared.rooms.iter() {
            self.acoustics(room);
            room.outline.iter().for_each(|&corner| self.place(corner));
            if (1..3).contains(&room.outline.len()) {
                self.fail(Fault::OutlineTooShort { room: room.name.clone() });
            }
            for flow in shared.case.room_flows(id).into_iter().flatten() {
                self.within(&format!("flow of \"{}\"", room.name), flow, 0.0, 1e9);
            }
        }
        self.within("spread of site readings", shared.reading_spread, 0.0, 50.0);
        if shared.separator_law == SeparatorLaw::Table && shared.separator_table.is_none() {
            self.fail(Fault::NoSeparatorTable);
        }
    }
}

impl Shared {
    /// Every invalid value, shown in `units`.
    pub fn problems(&self, units: Units) -> Vec<Problem> {
        let mut found: Vec<Problem> = Vec::new();
        Checker { section: None, units, found: &mut found }.shared(self);
        found
    }
}

impl System {
    /// Those of [`Self::problems`] that options can bring: the first fan's, the wind's and the measured pressure's.
    pub fn source_problems(&self, units: Units) -> Vec<Problem> {
        let mut found: Vec<Problem> = Vec::new();
        let mut checker = Checker { section: None, units, found: &mut found };
        checker.source(&self.source());
        checker.within("wind speed", self.network.case.wind, 0.0, 300.0);
        checker.optional("measured fan pressure", self.measured_pressure, 0.001, 1e6);
        if self.network.case.wind.0 > 0.0 && self.network.fans().nth(1).is_some() {
            checker.fail(Fault::WindWithSeveralFans);
        }
        found
    }

    /// Every invalid value in its ducts, shown in `units`.
    pub fn problems(&self, units: Units) -> Vec<Problem> {
        let mut found = self.source_problems(units);
        Checker { section: None, units, found: &mut found }.text("system", &self.name);
        if self.name.chars().count() > LONGEST_NAME {
            found.push(Problem::general(Fault::NameTooLong { what: "the system's name", longest: LONGEST_NAME }));
        }
        let mut own = self.section_problems(units);
        own.extend(self.duplicates());
        own.sort_by_key(|problem| problem.section);
        found.append(&mut own);
        found
    }

    fn duplicates(&self) -> Vec<Problem> {
        let mut names: HashSet<&str> = HashSet::with_capacity(self.network.len());
        let is_taken = |&id: &SectionId| !names.insert(&self.network[id].name) && !self.network[id].name.is_empty();
        let taken = self.network.ids().filter(is_taken);
        taken.map(|id| Problem::at(id, Fault::DuplicateName)).collect()
    }

    fn section_problems(&self, units: Units) -> Vec<Problem> {
        let mut found: Vec<Problem> = Vec::new();
        for id in self.network.ids() {
            let section = &self.network[id];
            let mut checker = Checker { section: Some(id), units, found: &mut found };
            checker.section(section, &self.network.operation(id));
            if let Some(source) = self.network.source(id)
                && self.network.root() != Some(id)
            {
                checker.source(&source);
            }
            for place in End::BOTH.into_iter().filter_map(|end| self.network.node(id, end).place).chain([section.shift])
            {
                checker.place(place);
            }
            if matches!(section.outlet.terminal, Some(Terminal::Part(part)) if !self.shared.catalogue[part].kind.is_terminal())
            {
                checker.fail(Fault::NotATerminal);
            }
            if section.far_inlet.separator.is_some() {
                checker.fail(Fault::MisplacedSeparator(crate::network::SeparatorObstacle::AtFarEnd));
            }
            if let Some(obstacle) = section.inlet.separator.and_then(|_| self.separator_obstacle(id)) {
                checker.fail(Fault::MisplacedSeparator(obstacle));
            } else if let Some(gate) = self.gate_beyond_plate(id) {
                let [reach, length] =
                    [gate.reach(self.trunk_width(id)), self.plate_length(id)].map(|it| units.show_typed(it));
                checker.fail(Fault::PlateTooShort { reach, length });
            }
        }
        found
    }
}
