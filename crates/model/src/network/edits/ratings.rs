//! Keeps a rated part the same part when an edit changes the design flow through it.

use crate::network::document::catalogue::K_FACTOR_LOSS;
use crate::network::{FittingKind, Rating, Section, SectionId, System, Terminal};
use crate::physics::air::Air;
use crate::physics::tee::Leg;
use crate::units::{Flow, Measure, Quantity};

impl System {
    /// The flow at which each of a section's parts is rated, with the terminal last. Parts that are rated at the design
    /// flow are left out, and so are those with a k-factor, which holds at any flow.
    pub fn rated_flows(&self, id: SectionId) -> impl Iterator<Item = Flow> + '_ {
        let section = &self.network[id];
        let of_fittings = section.fittings.iter().filter_map(|fitting| self.rating_of(fitting.kind));
        let of_terminal = section.outlet.terminal.map(|terminal| self.shared.terminal_rating(terminal));
        let ratings = of_fittings.chain(of_terminal);
        ratings.filter(|rating| rating.loss.0 > 0.0 && rating.loss != K_FACTOR_LOSS).filter_map(|rating| rating.flow)
    }

    fn rating_of(&self, kind: FittingKind) -> Option<Rating> {
        match kind {
            FittingKind::Rated(rating) => Some(rating),
            FittingKind::Part(part) => Some(self.shared.catalogue[part].loss(self.shared.case.filters)),
            FittingKind::Elbow(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Orifice(_)
            | FittingKind::Straightener(_)
            | FittingKind::Regulator(_)
            | FittingKind::Silencer(_)
            | FittingKind::Own(_) => None,
        }
    }

    /// Where a part is rated at the design flow and that flow has changed since `before`, this rates the part at the
    /// old flow. Returns the sections of those parts.
    pub fn keep_ratings(&mut self, before: &Self) -> Vec<SectionId> {
        let rated = self.network.ids_where(Section::is_rated_at_design_flow);
        if rated.is_empty() {
            return Vec::new();
        }
        let old_flows = before.network.design_flows();
        let new_flows = self.network.design_flows();
        // While some outlets had no design flow, the sums in the ducts before them were incomplete.
        let were_sums_complete = before.network.outlets_without_design_flow().is_empty();
        let to_standard_air = Air::STANDARD.density / self.shared.air.air().density;

        let mut rerated = Vec::new();
        for id in rated {
            let Some(origin) = self.origin_in(before, id) else { continue };
            let old_flow = old_flows[origin.index()];
            // On a ring, flows that cancel can leave a rounding error in place of zero.
            let had_flow = old_flow.0 > Measure::Flow.resolution();
            let was_known = had_flow && (were_sums_complete || before.network.operation(origin).design.is_some());
            if was_known && (new_flows[id.index()] / old_flow - 1.0).abs() > 1e-9 {
                self.network[id].fix_ratings_at(old_flow, to_standard_air);
                rerated.push(id);
            }
        }
        rerated
    }

    /// The duct in `before` from which this duct has its parts. A new run has them from the duct that was split or
    /// extended.
    fn origin_in(&self, before: &Self, id: SectionId) -> Option<SectionId> {
        if before.network.contains(id) {
            return Some(id);
        }
        self.network.parent_if(id, Leg::Run).filter(|&parent| before.network.contains(parent))
    }
}

impl Section {
    /// A rating with a flow of its own holds in standard air, so its loss is multiplied by `to_standard_air`.
    fn fix_ratings_at(&mut self, flow: Flow, to_standard_air: f64) {
        let fix = |rating: &mut Rating| {
            if rating.follows_design() {
                *rating = Rating { loss: (rating.loss * to_standard_air).storable(), flow: Some(flow.storable()) };
            }
        };
        for fitting in &mut self.fittings {
            if let FittingKind::Rated(rating) = &mut fitting.kind {
                fix(rating);
            }
        }
        if let Some(Terminal::Rated(rating)) = &mut self.outlet.terminal {
            fix(rating);
        }
    }
}
