//! The methods for tees, separators and changes of size.

use airsplit_engine::solver::{BothWays, Junction};
use airsplit_engine::study::compare::Variant;
use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Tee};

use super::MethodList;
use super::fittings::LossMethod;

impl MethodList<'_> {
    pub(super) fn add_junctions(&mut self) {
        let has_separators = self.any_section(|section| section.inlet.separator.is_some());
        self.add_tees(has_separators);
        self.add_separators(has_separators);

        if self.changes_size_by(LossMethod::SuddenSizeChange) {
            self.add(
                "Size changes",
                "Contractions: the formulas compared by Orel (2005). Expansions: Borda and Carnot.",
            );
        }
        if self.changes_size_by(LossMethod::Taper) {
            self.add("Tapers", "Fitted to ASHRAE SD4-1 and SR4-1.");
        }
    }

    fn add_tees(&mut self, has_separators: bool) {
        // The comparison's variant with plain tees has a dividing tee in place of each separator.
        let has_tees_in_comparison = has_separators && self.compared.has(Variant::Tees);
        if self.any_tee(|tee| tee.direction == Direction::Supply) || has_tees_in_comparison {
            self.add("Dividing tees", "Branch: theory of Bassett, Winterbone and Pearson (2001). Run: Idelchik.");
        }
        if self.any_tee(|tee| tee.takeoff != Takeoff::Sharp) {
            self.add("Shaped take-offs", "Fitted to ASHRAE tables.");
        }
        if self.any_tee(|tee| tee.direction == Direction::Exhaust) {
            self.add(
                "Joining tees",
                "Momentum terms, fitted to ASHRAE ED5-1, ED5-2 and ED5-3, and to the measurements of Bassett, \
                 Winterbone and Pearson and of Gardel and Rechsteiner.",
            );
        }
        if self.any_tee(|tee| tee.is_bullhead() || tee.is_two_way) {
            self.add(
                "Bullhead tees",
                "Where one duct carries the air of both ends of a main, the losses are fitted to the measurements of \
                 Gardel and Rechsteiner (1970).",
            );
        }
        if self.any_section_in_system(|subject, id| subject.solved.flow(id).0 < 0.0) {
            self.add("Reversed flow", "The losses are an assumed continuation.");
        }
    }

    fn add_separators(&mut self, has_separators: bool) {
        let own_law = self.shared.separator_law;
        // The comparison's variant with separators is calculated under the project's law and both built-in laws.
        let compares_laws = self.compared.has(Variant::Separators);

        if compares_laws || (has_separators && own_law == SeparatorLaw::Plate) {
            self.add(
                "Plate law",
                "Momentum terms with seven constants, fitted to flow simulations of a straight separator plate. It is \
                 simulated, not measured.",
            );
            self.add(
                "Plates in a row",
                "Each plate's wake changes the losses of the tees behind it, by a law that is fitted to simulations \
                 of whole trunks. An outlet's band holds about nine in ten simulated outlets that were not fitted.",
            );
        }
        if self.any_section_in_system(|subject, id| has_separator_at_capped_tee(subject.system, id)) {
            let method = if own_law == SeparatorLaw::Plate {
                "A last tee is fitted to the simulated trunks. As its plate closes, its loss grows by the paper's table."
            } else {
                "The plate of a last tee takes its branch's ζ from the paper's table. It also loses the widening of \
                 its jet (Borda and Carnot). A designer's own table replaces both."
            };
            self.add("Capped tees", method);
        }
        if compares_laws || (has_separators && own_law == SeparatorLaw::Paper) {
            self.add(
                "The paper's law",
                "Kashurkin and Prokhorov, \"On the mutual influence of local resistances in the distribution of \
                 ventilation air\". Their run coefficients come from tests of one geometry; the branch coefficients \
                 are inferred from their example.",
            );
        }
        if (compares_laws || has_separators) && own_law == SeparatorLaw::Table {
            self.add("Separator table", "The designer's own coefficients against the gate, linear between their rows.");
        }
    }

    fn any_tee(&self, test: fn(Tee) -> bool) -> bool {
        self.report.systems().any(|subject| {
            let circuit = &subject.solved.circuit;
            (0..circuit.len()).any(|slot| matches!(circuit.parts(slot).junction, Junction::Tee(tee) if test(tee)))
        })
    }

    /// Whether a change of size uses `method`, either where two ducts join or as a fitting.
    fn changes_size_by(&self, method: LossMethod) -> bool {
        let at_joint = self.any_section_in_system(|subject, id| {
            let circuit = &subject.solved.circuit;
            let junction = circuit.parts(circuit.slot(id)).junction;
            let joint_has_loss = matches!(junction, Junction::Joint(zetas) if zetas != BothWays::default());
            joint_has_loss && LossMethod::of_transition(subject.system.network[id].inlet.transition) == method
        });
        at_joint || self.any_fitting_uses(method)
    }
}

/// Whether the section is a branch with a separator, at a tee where the trunk does not go on.
fn has_separator_at_capped_tee(system: &System, id: SectionId) -> bool {
    let network = &system.network;
    network[id].inlet.separator.is_some() && network.parent(id).is_some_and(|trunk| network.run(trunk).is_none())
}
