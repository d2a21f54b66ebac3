//! Checks every value of a project, and reports every problem.

use std::collections::HashSet;

use super::fitting::FittingKind;
use super::graph::SectionId;
use super::project::{AirSpec, Project, Source};
use super::section::Section;
use crate::physics::opening::OpenEnd;
use crate::physics::separator::SeparatorLaw;
use crate::physics::shape::Shape;
use crate::physics::transition::Transition;
use crate::units::{Quantity, Ratio, Unit, Units, trimmed};

const LONGEST_NAME: usize = 250;
const LARGEST_ZETA: f64 = 1e9;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub section: Option<SectionId>,
    pub cause: String,
}

/// Gathers the problems of one section, or of the project as a whole.
struct Checker<'a> {
    section: Option<SectionId>,
    units: Units,
    found: &'a mut Vec<Problem>,
}

impl Checker<'_> {
    fn fail(&mut self, cause: String) {
        self.found.push(Problem { section: self.section, cause });
    }

    /// The bounds are in the unit that files store.
    fn within<Q: Quantity>(&mut self, what: &str, quantity: Q, least: f64, most: f64) {
        let unit: Unit = Q::MEASURE.stored_unit();
        let value: f64 = quantity.in_unit(unit);
        if (least - 1e-12 * least.abs()..=most + 1e-12 * most.abs()).contains(&value) {
            return;
        }
        let bound = |value: f64| -> String { self.units.show_typed(Q::of(value, unit)) };
        let rule: String = if !value.is_finite() {
            return self.fail(format!("the {what} must be a finite number, but is {}", trimmed(value, 6)));
        } else if least > 0.0 && value <= 0.0 {
            "above zero".to_owned()
        } else if least == 0.0 && most >= 1e5 && value < 0.0 {
            "zero or more".to_owned()
        } else {
            format!("from {} to {}", bound(least), bound(most))
        };
        self.fail(format!("the {what} must be {rule}, but is {}", self.units.show_typed(quantity)));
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

    fn fitting(&mut self, kind: FittingKind) {
        match kind {
            FittingKind::Elbow(elbow) => {
                self.within("elbow's angle", elbow.angle, 0.0, 180.0);
                self.within("elbow's radius ratio", elbow.radius, 0.1, 100.0);
            }
            FittingKind::SizeChange { transition, other_area } => {
                self.transition(transition);
                self.within("size change's area ratio", other_area, 0.001, 1000.0);
            }
            FittingKind::Orifice(open) => self.within("orifice's open area", open, 0.1, 100.0),
            FittingKind::Straightener(straightener) => {
                self.within("straightener's cell width", straightener.cell, 0.5, 1000.0);
                self.within("straightener's length in cells", straightener.depth, 0.1, 1000.0);
                self.within("straightener's open area", straightener.open, 1.0, 100.0);
            }
            FittingKind::Rated(rating) => {
                self.within("rated loss", rating.loss, 0.0, 1e6);
                self.optional("rated flow", rating.flow, 0.001, 1e10);
            }
            FittingKind::Own(zeta) => self.within("zeta", zeta, -1000.0, LARGEST_ZETA),
        }
    }

    fn section(&mut self, section: &Section) {
        if section.name.trim().is_empty() {
            self.fail("the id is empty".to_owned());
        } else if section.name.chars().count() > LONGEST_NAME {
            self.fail(format!("the id is longer than {LONGEST_NAME} characters"));
        }
        match section.shape {
            Shape::Round { diameter } => self.within("diameter", diameter, 0.01, 1e6),
            Shape::Rectangular { width, height } => {
                self.within("width", width, 0.01, 1e6);
                self.within("height", height, 0.01, 1e6);
            }
        }
        self.within("length", section.length, 0.0, 1e6);
        self.within("roughness", section.roughness, 0.0, 1000.0);
        self.within("branch angle", section.inlet.angle, 0.0, 180.0);
        self.transition(section.inlet.transition);
        self.optional("junction zeta", section.inlet.zeta, -1000.0, LARGEST_ZETA);
        self.optional("gate b/B", section.inlet.separator.map(|it| it.gate.ratio()), 0.0, 1.0);
        self.optional("plate's length", section.inlet.plate_length, 1.0, 1e6);
        self.optional("damper angle", section.damper.map(|it| it.angle), 0.0, 90.0);
        self.optional("group's zeta", section.group_zeta, -1000.0, LARGEST_ZETA);
        self.optional("design flow", section.outlet.design, 0.0, 1e9);
        self.optional("measured flow", section.outlet.measured, 0.0, 1e9);
        self.optional("site correction", section.correction, -LARGEST_ZETA, LARGEST_ZETA);
        match section.outlet.end {
            OpenEnd::Own(zeta) => self.within("outlet zeta", zeta, 0.0, LARGEST_ZETA),
            OpenEnd::Orifice(open) => self.within("outlet's open area", open, 0.1, 100.0),
            OpenEnd::Free | OpenEnd::MuModel => {}
        }
        for fitting in &section.fittings {
            self.within("fitting's position", fitting.position, 0.0, 100.0);
            self.fitting(fitting.kind);
        }
        for value in section.course.iter().flat_map(|course| [course.offset.x, course.offset.y, course.setback]) {
            self.within("place in the drawing", Ratio(value), -1e9, 1e9);
        }
    }

    fn system(&mut self, project: &Project) {
        match &project.source {
            Source::DesignFlow => {}
            Source::Flow(flow) => self.within("source's flow", *flow, 0.0, 1e10),
            Source::Pressure(pressure) => self.within("source's pressure", *pressure, 0.0, 1e9),
            Source::Fan(fan) => {
                self.within("fan's speed", fan.speed, 1.0, 1000.0);
                self.within("fan's top speed", fan.top_speed, 1.0, 1000.0);
            }
        }
        match project.air {
            AirSpec::Standard => {}
            AirSpec::Density(density) => self.within("air density", density, 0.01, 2000.0),
            AirSpec::Site { temperature, altitude } => {
                self.within("air temperature", temperature, -100.0, 1000.0);
                self.within("altitude", altitude, -1000.0, 11_000.0);
            }
        }
        self.within("wind speed", project.wind, 0.0, 300.0);
        self.within("tolerance", project.tolerance, 0.01, 100.0);
        self.within("fan efficiency", project.operation.efficiency, 1.0, 100.0);
        self.within("yearly running time", project.operation.running_per_year, 0.0, 8784.0);
        self.within("spread of settled fittings", project.uncertainty.settled, 0.0, 95.0);
        self.within("spread of crowded fittings", project.uncertainty.crowded, 0.0, 95.0);
        self.within("plate step", project.gate_step, 0.01, 100.0);
        self.within("damper step", project.damper_step, 0.01, 30.0);
        self.optional("measured fan pressure", project.measured_pressure, 0.001, 1e6);
        self.within("spread of site readings", project.reading_spread, 0.0, 50.0);
        if project.separator_law == SeparatorLaw::Table && project.separator_table.is_none() {
            self.fail("the separator law is the project's own table, but it has none".to_owned());
        }
    }
}

impl Project {
    /// Those of [`Self::problems`] that belong to no section.
    pub fn system_problems(&self, units: Units) -> Vec<Problem> {
        let mut found: Vec<Problem> = Vec::new();
        Checker { section: None, units, found: &mut found }.system(self);
        found
    }

    /// Everything that keeps this project from being solved, with values shown in `units`.
    pub fn problems(&self, units: Units) -> Vec<Problem> {
        let mut found: Vec<Problem> = self.system_problems(units);
        let mut names: HashSet<&str> = HashSet::with_capacity(self.network.len());
        for id in self.network.ids() {
            let section: &Section = &self.network[id];
            let mut checker: Checker<'_> = Checker { section: Some(id), units, found: &mut found };
            checker.section(section);
            if !names.insert(&section.name) && !section.name.is_empty() {
                checker.fail("duplicate id: another section already has this name".to_owned());
            }
            if section.outlet.design.is_none() && self.network.is_outlet(id) {
                checker.fail("this outlet has no design flow (nothing leaves from it, so it needs one)".to_owned());
            }
            if let Some(obstacle) = section.inlet.separator.and_then(|_| self.separator_obstacle(id)) {
                checker.fail(obstacle.to_owned());
            } else if let Some(gate) = self.gate_beyond_plate(id) {
                let [reach, length] =
                    [gate.reach(self.trunk_width(id)), self.plate_length(id)].map(|it| units.show_typed(it));
                checker
                    .fail(format!("the gate needs a plate that reaches {reach}, but this one is only {length} long"));
            }
        }
        found
    }
}
