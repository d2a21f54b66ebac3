//! The methods for dampers, open ends, rated parts and fans.

use airsplit_engine::study::compare::Variant;
use airsplit_model::network::{End, LossBasis, Part, PartKind, PartOrigin, Section};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;

use super::MethodList;
use super::fittings::LossMethod;

impl MethodList<'_> {
    pub(super) fn add_parts(&mut self) {
        self.add_dampers();
        self.add_open_ends_and_coefficients();
        self.add_rated_parts();
        self.add_fans();
        self.add_operation();
    }

    fn add_operation(&mut self) {
        if self.any_section_in_system(|subject, id| subject.system.network.is_plenum_at(id, End::Far)) {
            self.add(
                "Plenums",
                "The air is assumed to come to rest: ζ = 1 into the box, and 0.5 out of it (Idelchik).",
            );
        }
        if self.any_section(Section::has_box) {
            self.add(
                "Variable volume",
                "A box is assumed to hold the wanted flow exactly, between its minimum and its maximum. It needs its \
                 least pressure drop at its maximum, and less by the square law below that.",
            );
        }
        if self.any_catalogue_part(|part| part.kind == PartKind::BackdraughtDamper) {
            self.add("Backdraught dampers", "Each is assumed to shut tight where the air would pass it backward.");
        }
        if self.shared.has_several_cases() {
            self.add(
                "Cases",
                "Each is a steady state with the same sizes, parts and balancing settings. A shut gate is assumed to \
                 be tight, and a stopped fan to have ζ = 2. The year's energy is the sum of each case's power times \
                 its hours.",
            );
        }
    }

    fn add_dampers(&mut self) {
        if self.any_damper(|blades| matches!(blades, Blades::Butterfly | Blades::InTerminal))
            || self.compared.has(Variant::Dampers)
        {
            self.add("Dampers", "ASHRAE tables CD9-1 and CR9-1.");
        }
        if self.any_damper(|blades| blades == Blades::Opposed) {
            self.add("Multi-leaf dampers", "The fit of ASHRAE 825-RP for opposed blades.");
        }
        if self.any_damper(|blades| blades == Blades::Rings) {
            self.add("Restrictors", "Assumed to be orifice plates, in which each ring takes 5% of the bore.");
        }
        if self.any_damper(|blades| blades == Blades::InTerminal) {
            self.add("Terminal dampers", "Assumed to be a butterfly in the terminal's neck, less its loss when open.");
        }
    }

    fn add_open_ends_and_coefficients(&mut self) {
        if self.any_section(|section| matches!(section.outlet.end, OpenEnd::MuModel | OpenEnd::Orifice(_))) {
            self.add("Contracted jets", "The discharge coefficients μ of Dovbush and Yaroslav (2013), with ζ = 1/μ².");
        }
        if self.any_section(|section| section.outlet.end == OpenEnd::Paper) {
            self.add("Paper's suction", "ζ = 0.4 for suction, by the theory of Dovbush and Yaroslav (2013).");
        }
        if self.any_section_in_system(|subject, id| subject.system.network.is_unlisted(id)) {
            self.add(
                "Index run",
                "The branches that the schedule leaves out are assumed to take their design share of the air at each \
                 tee.",
            );
        }
        if self.any_section(has_own_zeta) || self.any_fitting_uses(LossMethod::OwnZeta) {
            self.add(
                "Own coefficients",
                "A ζ that the designer gives for a fitting, a group of fittings, a junction or an open end is used as \
                 it stands.",
            );
        }

        let has_end_without_terminal = self.any_section_in_system(|subject, id| {
            let network = &subject.system.network;
            network.open_end(id).is_some() && network[id].outlet.terminal.is_none()
        });
        if self.shared.losses == LossBasis::Computed && has_end_without_terminal {
            self.add(
                "Open ends",
                "ζ = 1.06 for free discharge (Dovbush and Yaroslav, 2013), and 0.94 for free suction into a \
                 thin-walled duct (Idelchik).",
            );
        }
    }

    fn add_rated_parts(&mut self) {
        let has_terminals = self.any_section(|section| section.outlet.terminal.is_some());
        if has_terminals || self.any_ungrouped_fitting_uses(LossMethod::Rating) {
            self.add(
                "Terminals, parts",
                "Each loses its rated total pressure at its rated flow, and with the square of the flow elsewhere. A \
                 terminal's loss replaces the open end's.",
            );
        }
        if self.any_catalogue_part(|part| part.origin == PartOrigin::Generic) {
            self.add("Generic parts", "Their figures are assumed, and are no maker's.");
        }
        if self.any_catalogue_part(|part| part.rating.is_none()) {
            self.add(
                "k-factors",
                "A part with no rating has its loss inferred from q = k·√Δp, taking the measuring pressure for the \
                 loss.",
            );
        }
        if self.report.has_filters() {
            self.add(
                "Filters",
                "A dirty filter has its dirty loss at its rated flow. Its energy is at the same flow as the clean \
                 filter's.",
            );
        }
    }

    fn add_fans(&mut self) {
        if self.any_section(|section| section.fan.as_ref().is_some_and(|fan| fan.performance.is_some())) {
            self.add(
                "Fan curves",
                "A cubic through the given points that never overshoots them, scaled by the fan laws for speed and \
                 density. The fan's outlet is assumed to be as large as its duct.",
            );
        }
        if self.report.systems().any(|subject| subject.system.duty_is_external()) {
            self.add(
                "External duty",
                "No losses are given within the air handler, so its fan's pressure and power leave them out.",
            );
        }
    }

    /// Looks only at the parts that are installed in a section.
    fn any_catalogue_part(&self, test: fn(&Part) -> bool) -> bool {
        self.any_section(|section| section.catalogue_parts().any(|id| test(&self.shared.catalogue[id])))
    }
}

/// Whether the designer has given a coefficient for the section's group of fittings, a junction or its open end.
fn has_own_zeta(section: &Section) -> bool {
    section.group_zeta.is_some()
        || section.inlet.zeta.is_some()
        || section.far_inlet.zeta.is_some()
        || matches!(section.outlet.end, OpenEnd::Own(_))
}
