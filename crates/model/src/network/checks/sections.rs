//! Validates a system: its fans, its sections and their parts.

use std::collections::HashSet;

use strum::IntoEnumIterator;

use super::checker::{Checker, LONGEST_NAME};
use super::problem::{Fault, Problem};
use crate::network::document::fields::LARGEST_ZETA;
use crate::network::{
    DuctField, End, FanControl, FieldTopic, FittingKind, Inlet, Operation, Rating, Section, SectionId,
    SeparatorObstacle, Source, System, Terminal,
};
use crate::physics::opening::OpenEnd;
use crate::physics::regulator::VolumeRange;
use crate::physics::shape::Shape;
use crate::physics::transition::Transition;
use crate::units::{Quantity, Ratio, Unit, UnitSystem};

impl System {
    /// Every invalid value in the system, shown in `units`.
    pub fn problems(&self, units: UnitSystem) -> Vec<Problem> {
        let mut checker = Checker::new(units);
        checker.check_drive(self);
        checker.check_no_nul("system", &self.name);
        if self.name.chars().count() > LONGEST_NAME {
            checker.fail(Fault::NameTooLong { what: "the system's name", longest: LONGEST_NAME });
        }

        let mut names = HashSet::new();
        for id in self.network.ids() {
            let section = &self.network[id];
            checker.section = Some(id);
            checker.check_section(section, &self.network.operation(id));
            checker.check_section_in_system(self, id);
            checker.check_cases(self, id);
            if !names.insert(&section.name) && !section.name.is_empty() {
                checker.fail(Fault::DuplicateName);
            }
        }
        checker.problems
    }

    /// Only the problems that a command's options can cause: those of the first fan, the wind and the measured
    /// pressure.
    pub fn source_problems(&self, units: UnitSystem) -> Vec<Problem> {
        let mut checker = Checker::new(units);
        checker.check_drive(self);
        checker.problems
    }
}

impl Checker {
    fn check_drive(&mut self, system: &System) {
        let wind = system.network.case.wind;
        self.check_source(&system.source());
        self.check("wind speed", wind, 0.0..=300.0);
        self.check_optional("measured fan pressure", system.measured_pressure, 0.001..=1e6);
        if let Source::Fan(fan) = system.source() {
            // A fan may run a little past its top speed. Far past it, the number is a slip.
            self.check_optional("measured fan speed", system.measured_speed, 1.0..=(120.0 * fan.top_speed.0).round());
        }
        if wind.0 > 0.0 && system.network.has_several_fans() {
            self.fail(Fault::WindWithSeveralFans);
        }
    }

    /// Checks what depends on the section's nodes, its neighbours or the catalogue.
    fn check_section_in_system(&mut self, system: &System, id: SectionId) {
        let network = &system.network;
        let section = &network[id];
        if let Some(source) = network.source(id)
            && network.root() != Some(id)
        {
            self.check_source(&source);
        }

        for end in End::BOTH {
            self.check_optional("height above the datum", network.node(id, end).height, -1e4..=1e4);
            if let Some(place) = network.node(id, end).place {
                self.check_place(place);
            }
        }
        self.check_place(section.shift);

        if section.terminal_part().is_some_and(|part| !system.shared.catalogue[part].kind.is_terminal()) {
            self.fail(Fault::NotATerminal);
        }

        if section.far_inlet.separator.is_some() {
            self.fail(Fault::MisplacedSeparator(SeparatorObstacle::AtFarEnd));
        }
        if section.inlet.separator.is_some()
            && let Some(obstacle) = system.separator_obstacle(id)
        {
            self.fail(Fault::MisplacedSeparator(obstacle));
        } else if let Some(gate) = system.gate_beyond_plate(id) {
            let reach = self.units.show_typed(gate.reach(system.trunk_width(id)));
            let length = self.units.show_typed(system.plate_length(id));
            self.fail(Fault::PlateTooShort { reach, length });
        }
    }

    fn check_section(&mut self, section: &Section, operation: &Operation) {
        self.check_no_nul("section", &section.name);
        if section.name.trim().is_empty() {
            self.fail(Fault::EmptyName);
        } else if section.name.chars().count() > LONGEST_NAME {
            self.fail(Fault::NameTooLong { what: "the id", longest: LONGEST_NAME });
        }

        match section.shape {
            Shape::Round { diameter } => self.check("diameter", diameter, 0.01..=1e6),
            Shape::Rectangular { width, height } | Shape::Oval { width, height } => {
                self.check("width", width, 0.01..=1e6);
                self.check("height", height, 0.01..=1e6);
            }
        }

        self.check_fields(DuctField::iter(), section, operation);
        let tubes = section.construction.tubes;
        if (1.0..=12.0).contains(&tubes) && tubes.fract() != 0.0 {
            self.fail(Fault::PartOfTube);
        }
        self.check_transition(section.inlet.transition);
        self.check_name("air handler", section.air_handler.as_deref().unwrap_or_default());
        if section.far_inlet != Inlet::default() {
            // The fields read the near inlet, so the far inlet is put in its place.
            let turned = Section { inlet: section.far_inlet, ..section.clone() };
            self.check_fields(DuctField::of_topic(FieldTopic::Junction), &turned, operation);
            self.check_transition(section.far_inlet.transition);
        }

        self.check_optional("damper's position", section.damper.map(|damper| damper.position), 0.0..=100.0);
        if let Some(fan) = &section.fan {
            self.check("fan's position", fan.position, 0.0..=100.0);
            self.check_name("fan", &fan.name);
            self.check_control(operation.control);
            self.check_sound_power("fan's sound power", fan.sound.given);
            self.check("fan's revolutions", fan.sound.rotation, 10.0..=1e5);
            self.check("fan's number of blades", Ratio(fan.sound.blades.into()), 1.0..=200.0);
        }

        if let Some(Terminal::Rated(rating)) = section.outlet.terminal {
            self.check_rating(rating);
        }
        match section.outlet.end {
            OpenEnd::Own(zeta) => self.check("outlet zeta", zeta, 0.0..=LARGEST_ZETA),
            OpenEnd::Orifice(open) => self.check("outlet's open area", open, 0.1..=100.0),
            OpenEnd::Free | OpenEnd::Paper | OpenEnd::MuModel => {}
        }

        for fitting in &section.fittings {
            self.check("fitting's position", fitting.position, 0.0..=100.0);
            self.check_fitting(fitting.kind);
        }
        self.check_site_log(section);
    }

    fn check_fields(&mut self, fields: impl Iterator<Item = DuctField>, section: &Section, operation: &Operation) {
        for field in fields.map(DuctField::description) {
            if let Some(si) = (field.get)(section, operation) {
                let [least, most] = field.range;
                self.check_si(field.noun, field.measure, si, least..=most);
            }
        }
    }

    fn check_fitting(&mut self, kind: FittingKind) {
        match kind {
            FittingKind::Elbow(elbow) => {
                self.check("elbow's angle", elbow.angle, 0.0..=180.0);
                self.check("elbow's radius ratio", elbow.radius, 0.1..=100.0);
            }
            FittingKind::SizeChange { transition, other_area, .. } => {
                self.check_transition(transition);
                self.check("size change's area ratio", other_area, 0.001..=1000.0);
            }
            FittingKind::Orifice(open) => self.check("orifice's open area", open, 0.1..=100.0),
            FittingKind::Straightener(straightener) => {
                self.check("straightener's cell width", straightener.cell, 0.5..=1000.0);
                self.check("straightener's length in cells", straightener.depth, 0.1..=1000.0);
                self.check("straightener's open area", straightener.open, 1.0..=100.0);
            }
            FittingKind::Rated(rating) => self.check_rating(rating),
            FittingKind::Part(_) => {}
            FittingKind::Silencer(loss) => self.check_attenuation("silencer's loss", Some(loss)),
            FittingKind::Regulator(regulator) => {
                if let Some(VolumeRange { minimum, maximum }) = regulator.range {
                    self.check("box's maximum", maximum, 0.1..=1e9);
                    self.check("box's minimum", minimum, 0.0..=maximum.in_unit(Unit::CubicMetrePerHour).max(0.0));
                } else {
                    self.check("regulator's flow", regulator.flow, 0.001..=1e9);
                }
                self.check("regulator's least pressure drop", regulator.least_drop, 0.0..=1e4);
            }
            FittingKind::Own(zeta) => self.check("zeta", zeta, -1000.0..=LARGEST_ZETA),
        }
    }

    fn check_transition(&mut self, transition: Transition) {
        if let Transition::Tapered(angle) = transition {
            self.check("taper's angle", angle, 1.0..=180.0);
        }
    }

    fn check_rating(&mut self, rating: Rating) {
        self.check("rated loss", rating.loss, 0.0..=1e6);
        self.check_optional("rated flow", rating.flow, 0.001..=1e10);
    }

    pub(super) fn check_name(&mut self, what: &'static str, name: &str) {
        self.check_no_nul(what, name);
        if name.chars().count() > LONGEST_NAME {
            self.fail(Fault::Unnamed { what, longest: LONGEST_NAME });
        }
    }

    pub(super) fn check_control(&mut self, control: FanControl) {
        if let FanControl::Sensor(pressure) = control {
            self.check("sensor's set point", pressure, 0.1..=1e5);
        }
    }

    fn check_source(&mut self, source: &Source) {
        match source {
            Source::DesignFlow => {}
            Source::Flow(flow) => self.check("source's flow", *flow, 0.0..=1e10),
            Source::Pressure(pressure) => self.check("source's pressure", *pressure, 0.0..=1e9),
            Source::Fan(fan) => {
                self.check("fan's speed", fan.speed, 1.0..=1000.0);
                self.check("fan's top speed", fan.top_speed, 1.0..=1000.0);
            }
        }
    }
}
