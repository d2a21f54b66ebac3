//! Keeps rated parts as they are when an edit changes the design flow through them.

use crate::network::{FittingKind, Rating, SectionId, System, Terminal};
use crate::physics::air::Air;
use crate::physics::tee::Leg;
use crate::units::{Flow, Pressure, Quantity};

/// A k-factor is kept as a rating of 1 Pa, and holds at any flow.
const K_FACTOR_LOSS: Pressure = Pressure(1.0);

impl System {
    /// The flow at which each of a section's parts is rated, its terminal last, where that is not the design flow.
    pub fn rated_flows(&self, id: SectionId) -> impl Iterator<Item = Flow> + '_ {
        let (section, shared) = (&self.network[id], &self.shared);
        let fitted = section.fittings.iter().filter_map(|fitting| match fitting.kind {
            FittingKind::Rated(rating) => Some(rating),
            FittingKind::Part(part) => Some(shared.catalogue[part].loss(shared.case.filters)),
            _ => None,
        });
        let ratings = fitted.chain(section.outlet.terminal.map(|terminal| shared.terminal_rating(terminal)));
        ratings.filter(|rating| rating.loss.0 > 0.0 && rating.loss != K_FACTOR_LOSS).filter_map(|rating| rating.flow)
    }

    /// Gives each such part the design flow that it had in `before`. Returns their sections.
    pub fn keep_ratings(&mut self, before: &Self) -> Vec<SectionId> {
        let has_one = |&id: &SectionId| self.network[id].follows_design();
        let rated: Vec<SectionId> = self.network.ids().filter(has_one).collect();
        if rated.is_empty() {
            return rated;
        }
        let (old, new) = (before.network.design_flows(), self.network.design_flows());
        let to_standard_air = Air::STANDARD.density / self.shared.air.air().density;
        // While some outlets had no flow, the sums in the ducts before them were no design flows.
        let were_sums_whole = before.network.undesigned().is_empty();
        let mut kept: Vec<SectionId> = Vec::new();
        for id in rated {
            // A new run has its parts from the duct that was split or extended.
            let split_from = self.network.parent(id).filter(|_| self.network.leg(id) == Some(Leg::Run));
            let Some(origin) = [Some(id), split_from].into_iter().flatten().find(|&it| before.network.contains(it))
            else {
                continue;
            };
            let rated_at = old[origin.index()];
            let has_changed = rated_at.0 > 0.0 && (new[id.index()] / rated_at - 1.0).abs() > 1e-9;
            if !has_changed || !(were_sums_whole || before.network.operation(origin).design.is_some()) {
                continue;
            }
            let section = &mut self.network[id];
            let parts = section.fittings.iter_mut().filter_map(|fitting| {
                if let FittingKind::Rated(rating) = &mut fitting.kind { Some(rating) } else { None }
            });
            let terminal =
                if let Some(Terminal::Rated(rating)) = &mut section.outlet.terminal { Some(rating) } else { None };
            for rating in parts.chain(terminal).filter(|rating| rating.follows_design()) {
                *rating = Rating { loss: (rating.loss * to_standard_air).storable(), flow: Some(rated_at.storable()) };
            }
            kept.push(id);
        }
        kept
    }
}
