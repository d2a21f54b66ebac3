//! Where the report's numbers come from: only what this project and these chapters have used.

use airsplit_engine::solver::{BothWays, Junction};
use airsplit_engine::study::compare::{Comparison, Variant};
use airsplit_engine::study::noise;
use airsplit_model::network::{AirSpec, FittingKind, Losses, Origin, PartKind, Section, SectionId, Shared};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::Transition;
use strum::IntoEnumIterator;

use super::choice::Chapter;
use super::content::Report;
use super::subject::Subject;

type Method = (&'static str, &'static str);
type Case = (bool, &'static str, &'static str);

/// The variants that a comparison has built. They use methods that the drawing may not.
#[derive(Clone, Copy, Default)]
pub struct Compared([bool; 3]);

impl Compared {
    pub fn include(&mut self, comparison: &Comparison) {
        Variant::iter().for_each(|it| self.0[it as usize] |= comparison.get(it).is_some());
    }

    fn has(self, variant: Variant) -> bool {
        self.0[variant as usize]
    }
}

/// None for one that another topic covers.
fn fitting_method(kind: FittingKind) -> Option<Method> {
    match kind {
        FittingKind::Elbow(_) => Some(("Elbows", "Fits to ASHRAE and SMACNA tables.")),
        FittingKind::Orifice(_) => Some(("Orifices", "Kirchhoff's jet, as given by Dovbush and Yaroslav (2013).")),
        FittingKind::Straightener(_) => Some((
            "Straighteners",
            "A fitted honeycomb formula: ζ = λ(L/d + 3)/β² + (1/β − 1)², for cell width d and open share β, with λ at the design flow.",
        )),
        FittingKind::Regulator(_) => Some((
            "Regulators",
            "Assumed ideal: the set flow above the least pressure drop, and a fixed resistance below it.",
        )),
        FittingKind::Silencer(_) => {
            Some(("Silencers", "Their sound losses and their pressure losses are the designer's."))
        }
        FittingKind::SizeChange { .. } | FittingKind::Rated(_) | FittingKind::Part(_) | FittingKind::Own(_) => None,
    }
}

struct Survey<'a> {
    report: &'a Report<'a>,
    shared: &'a Shared,
    compared: Compared,
}

impl Survey<'_> {
    fn any_duct(&self, test: impl Fn(Subject<'_>, SectionId) -> bool) -> bool {
        self.report.subjects().any(|it| it.system.network.ids().any(|id| test(it, id)))
    }

    fn any(&self, test: impl Fn(&Section) -> bool) -> bool {
        self.any_duct(|it, id| test(&it.system.network[id]))
    }

    fn any_fitting(&self, test: fn(FittingKind) -> bool) -> bool {
        self.any(|it| it.ungrouped_fittings().any(|(_, fitting)| test(fitting.kind)))
    }

    fn any_junction(&self, test: impl Fn(Junction) -> bool) -> bool {
        self.report
            .results
            .iter()
            .any(|(_, it)| (0..it.circuit.len()).any(|slot| test(it.circuit.parts(slot).junction)))
    }

    fn has_blades(&self, test: fn(Blades) -> bool) -> bool {
        self.any(|it| it.damper.is_some_and(|damper| test(damper.blades)))
    }

    fn junctions(&self) -> Vec<Case> {
        let has_plates = self.any(|it| it.inlet.separator.is_some());
        let has_tees =
            |way: Direction| self.any_junction(|it| matches!(it, Junction::Tee(tee) if tee.direction == way));
        let uses = |law: SeparatorLaw| {
            self.compared.has(Variant::Separators) || (has_plates && self.shared.separator_law == law)
        };
        let is_stepped = |transition: Transition| matches!(transition, Transition::Sudden(_));
        let changes_size = |stepped: bool| {
            let is_so = |kind: FittingKind| matches!(kind, FittingKind::SizeChange { transition, .. } if is_stepped(transition) == stepped);
            self.any_duct(|it, id| {
                let (section, circuit) = (&it.system.network[id], &it.solved.circuit);
                let at_joint = matches!(circuit.parts(circuit.slot(id)).junction, Junction::Joint(it) if it != BothWays::default());
                (at_joint && is_stepped(section.inlet.transition) == stepped) || section.fittings.iter().any(|it| is_so(it.kind))
            })
        };
        vec![
            (
                has_tees(Direction::Supply) || (has_plates && self.compared.has(Variant::Tees)),
                "Dividing tees",
                "Branch: theory of Bassett, Winterbone and Pearson (2001). Run: Idelchik.",
            ),
            (
                self.any_junction(|it| matches!(it, Junction::Tee(tee) if tee.takeoff != Takeoff::Sharp)),
                "Shaped take-offs",
                "Fitted to ASHRAE tables.",
            ),
            (
                has_tees(Direction::Exhaust),
                "Joining tees",
                "Momentum terms, fitted to ASHRAE ED5-2 and ED5-3 and to the measurements of Bassett, Winterbone and Pearson.",
            ),
            (
                self.any_duct(|it, id| it.solved.flow(id).0 < 0.0),
                "Reversed flow",
                "The losses are an assumed continuation.",
            ),
            (
                uses(SeparatorLaw::Plate),
                "Plate law",
                "Momentum terms with seven constants, fitted to flow simulations of a straight separator plate. It is simulated, not measured.",
            ),
            (
                self.any_duct(|it, id| {
                    it.system.network[id].inlet.separator.is_some()
                        && it.system.network.parent(id).is_some_and(|trunk| it.system.network.run(trunk).is_none())
                }),
                "Capped tees",
                "The plate of a last tee takes its branch's ζ from the paper's table. It also loses the widening of its jet (Borda and Carnot). A designer's own table replaces both.",
            ),
            (
                uses(SeparatorLaw::Paper),
                "The paper's law",
                "Kashurkin and Prokhorov, \"On the mutual influence of local resistances in the distribution of ventilation air\". Their run coefficients come from tests of one geometry; the branch coefficients are inferred from their example.",
            ),
            (
                uses(SeparatorLaw::Table) && self.shared.separator_law == SeparatorLaw::Table,
                "Separator table",
                "The designer's own coefficients against the gate, linear between their rows.",
            ),
            (
                changes_size(true),
                "Size changes",
                "Contractions: the formulas compared by Orel (2005). Expansions: Borda and Carnot.",
            ),
            (changes_size(false), "Tapers", "Fitted to ASHRAE SD4-1 and SR4-1."),
        ]
    }

    fn parts(&self) -> Vec<Case> {
        let has_own_zeta = |it: &Section| {
            it.fittings.iter().any(|fitting| matches!(fitting.kind, FittingKind::Own(_)))
                || it.group_zeta.is_some()
                || it.inlet.zeta.or(it.far_inlet.zeta).is_some()
                || matches!(it.outlet.end, OpenEnd::Own(_))
        };
        let has_open_end = |it: Subject<'_>, id: SectionId| {
            it.system.network.open_end(id).is_some() && it.system.network[id].outlet.terminal.is_none()
        };
        vec![
            (
                self.has_blades(|it| it != Blades::Opposed) || self.compared.has(Variant::Dampers),
                "Dampers",
                "ASHRAE tables CD9-1 and CR9-1.",
            ),
            (
                self.has_blades(|it| it == Blades::Opposed),
                "Multi-leaf dampers",
                "The fit of ASHRAE 825-RP for opposed blades.",
            ),
            (
                self.has_blades(|it| it == Blades::InTerminal),
                "Terminal dampers",
                "Assumed to be a butterfly in the terminal's neck, less its loss when open.",
            ),
            (
                self.any(|it| matches!(it.outlet.end, OpenEnd::MuModel | OpenEnd::Orifice(_))),
                "Contracted jets",
                "The discharge coefficients μ of Dovbush and Yaroslav (2013), with ζ = 1/μ².",
            ),
            (
                self.any(|it| it.outlet.end == OpenEnd::Paper),
                "Paper's suction",
                "ζ = 0.4 for suction, by the theory of Dovbush and Yaroslav (2013).",
            ),
            (
                self.any_duct(|it, id| it.system.network.is_unlisted(id)),
                "Index run",
                "The branches that the schedule leaves out are assumed to take their design share of the air at each tee.",
            ),
            (
                self.any(has_own_zeta),
                "Own coefficients",
                "A ζ that the designer gives for a fitting, a group of fittings, a junction or an open end is used as it stands.",
            ),
            (
                self.shared.losses == Losses::Computed && self.any_duct(has_open_end),
                "Open ends",
                "ζ = 1.06 for free discharge (Dovbush and Yaroslav, 2013), and 0.94 for free suction into a thin-walled duct (Idelchik).",
            ),
            (
                self.any(|it| it.outlet.terminal.is_some())
                    || self.any_fitting(|it| matches!(it, FittingKind::Rated(_) | FittingKind::Part(_))),
                "Terminals, parts",
                "Each loses its rated total pressure at its rated flow, and with the square of the flow elsewhere. A terminal's loss replaces the open end's.",
            ),
            (
                self.any(|it| it.catalogue_parts().any(|part| self.shared.catalogue[part].origin == Origin::Generic)),
                "Generic parts",
                "Their figures are assumed, and are no maker's.",
            ),
            (
                self.any(|it| it.catalogue_parts().any(|part| self.shared.catalogue[part].rating.is_none())),
                "k-factors",
                "A part with no rating has its loss inferred from q = k·√Δp, taking the measuring pressure for the loss.",
            ),
            (
                self.report.has_filters(),
                "Filters",
                "A dirty filter has its dirty loss at its rated flow. Its energy is at the same flow as the clean filter's.",
            ),
            (
                self.any(|it| it.fan.as_ref().is_some_and(|fan| fan.performance.is_some())),
                "Fan curves",
                "A cubic through the given points that never overshoots them, scaled by the fan laws for speed and density. The fan's outlet is assumed to be as large as its duct.",
            ),
            (
                self.report.subjects().any(|it| it.system.duty_is_external()),
                "External duty",
                "The model states no losses within the air handler, so its fan's pressure and power leave them out.",
            ),
        ]
    }

    /// Each only once.
    fn fittings(&self) -> Vec<Case> {
        let mut cases: Vec<Case> = Vec::new();
        for Subject { system, .. } in self.report.subjects() {
            let fittings = system.network.ids().flat_map(|id| system.network[id].ungrouped_fittings());
            for (topic, text) in fittings.filter_map(|(_, fitting)| fitting_method(fitting.kind)) {
                if cases.iter().all(|case| case.1 != topic) {
                    cases.push((true, topic, text));
                }
            }
        }
        cases.sort_unstable();
        cases
    }

    fn ducts(&self) -> Vec<Case> {
        vec![
            (
                true,
                "Calculation",
                "Air is incompressible, and pressures are total pressures unless called static. Solved flows are those at which every path loses the same pressure. Design sums add up the losses at the design flows. These are calculated values: confirm them by measurement.",
            ),
            (
                matches!(self.shared.air, AirSpec::Site { .. }),
                "Air",
                "Its density and viscosity follow from the site's temperature and altitude.",
            ),
            (
                self.shared.losses == Losses::Given,
                "Given losses",
                "Junctions, size changes and open ends lose only what the designer has given.",
            ),
            (
                self.any(|it| it.length.0 > 0.0),
                "Friction",
                "Darcy-Weisbach on the hydraulic diameter, with Colebrook's equation.",
            ),
            (
                self.any(|it| it.shape.profile() == Profile::Oval),
                "Flat oval",
                "Friction on its own hydraulic diameter. Its fittings are assumed to lose what rectangular ones do.",
            ),
            (
                self.any(|it| it.construction.is_compressed()),
                "Flexible duct",
                "Friction is multiplied by the compression factor of ASHRAE Fundamentals (2017, chapter 21).",
            ),
            (
                self.shared.leakage.is_some(),
                "Leakage",
                "The limit of the tightness class of EN 12237 and EN 1507, at each duct's static pressure.",
            ),
            (
                self.any_duct(|it, id| it.system.network.is_on_ring(id) || !it.solved.circuit.has_one_fan()),
                "Rings and fans",
                "Mass is kept at every node, and pressure closes round every ring. Which leg of a tee is common follows from the flows. What a fan resists when it is driven backward is assumed.",
            ),
            (
                self.report.subjects().any(|it| it.system.network.case.wind.0 > 0.0),
                "Wind",
                "Arsenjev, \"Modern fluid motion physics, part 4\": a stream against the intake adds its dynamic pressure.",
            ),
            (
                self.any(|it| it.correction.is_some()),
                "Site corrections",
                "Fitted to flows that were measured on site. That is a calibration, not a validation.",
            ),
        ]
    }

    fn noise(&self) -> Vec<Case> {
        let is_estimated_silencer = |kind: FittingKind| match kind {
            FittingKind::Part(part) => {
                self.shared.catalogue[part].kind == PartKind::Silencer && self.shared.catalogue[part].sound.is_none()
            }
            other => matches!(other, FittingKind::Silencer(_)),
        };
        let is_throttled = |kind: FittingKind| matches!(kind, FittingKind::Regulator(_) | FittingKind::Orifice(_));
        vec![
            (
                true,
                "Noise",
                "VDI 2081 part 1 (2001), at second hand. From the fan outward, each element takes its loss and adds its flow noise, band by band. A shut damper or plate is assumed to take 10 dB. A terminal's sound power is after the end reflection in a ceiling.",
            ),
            (
                self.any(|it| it.fan.as_ref().is_some_and(|fan| fan.sound.given.is_none())),
                "Fan's sound",
                "Estimated from its kind, its flow and its total pressure.",
            ),
            (
                self.any(|it| it.fan.as_ref().is_some_and(|fan| fan.sound.given.is_some())),
                "Maker's fan sound",
                "It holds at the speed of the fan's curve, and goes with 50 lg n at any other.",
            ),
            (
                self.any(|it| it.fittings.iter().any(|fitting| is_estimated_silencer(fitting.kind))),
                "Silencer noise",
                "Fry's estimate, at second hand. A round silencer is assumed to be as wide as its duct, and splitters to take half of any other.",
            ),
            (
                self.has_blades(|it| it != Blades::Opposed) || self.any_fitting(is_throttled),
                "Damper noise",
                "One blade: the method of SRL and NEBB, at second hand.",
            ),
            (
                self.has_blades(|it| it == Blades::Opposed),
                "Multi-leaf noise",
                "VDI 2081 part 1 (2019), at second hand.",
            ),
            (
                self.any_duct(|it, id| noise::is_estimated_terminal(it.system, id)),
                "Terminal noise",
                "Reynolds's estimate, as in Long's Architectural Acoustics.",
            ),
            (
                true,
                "Room level",
                "Lp = Lw + 10 lg(2/(4πr²) + 4/A), summed over a room's terminals, with A = 0.163 V/T. The loudest is at the listener's distance r, and the others are assumed to lie on a square grid, with their direct sound averaged over its seats. Unless given, T is assumed to be 0.6 s, the height over an outline 2.7 m, and with no volume A is 10 m². NR is by AS 1469, and NC by tangency.",
            ),
        ]
    }
}

pub fn of(report: &Report<'_>, compared: Compared) -> Vec<Method> {
    let survey = Survey { report, shared: report.project.shared(), compared };
    let mut cases = [survey.ducts(), survey.junctions(), survey.fittings(), survey.parts()].concat();
    cases.extend(if report.has(Chapter::Noise) { survey.noise() } else { Vec::new() });
    cases.push((
        [Chapter::Fans, Chapter::Energy, Chapter::Comparison].into_iter().any(|it| report.has(it)),
        "Specific fan power",
        "SFP is electrical power over flow; for several fans or systems, all fans' power over the larger of supply and extract. The classes are those of EN 16798-3, at second hand.",
    ));
    cases.into_iter().filter(|&(is_used, ..)| is_used).map(|(_, topic, text)| (topic, text)).collect()
}
