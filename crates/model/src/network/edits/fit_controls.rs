//! Where separators and dampers can go, and fitting them there.

use crate::network::topology::spacing::plate_clearance;
use crate::network::{Control, ControlKind, Damper, End, SectionId, Setting, System};
use crate::physics::damper;
use crate::physics::plate::SHORTEST_PLATE;
use crate::physics::separator::{Gate, chart_gate};
use crate::physics::shape::Profile;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Quantity, Size, Unit};

/// Where to fit controls, all at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumIter, strum::VariantArray)]
pub enum Placement {
    /// At every tee that can take one.
    Separators,
    /// In each outlet's own duct.
    Dampers,
    /// Just past the tee that serves each outlet alone.
    TakeoffDampers,
    /// Where a duct that serves several outlets leaves a tee as its branch.
    SubmainDampers,
    /// Restrictor rings, in each duct that leaves a plenum.
    Rings,
}

impl Placement {
    pub fn kind(self) -> ControlKind {
        if self == Self::Separators { ControlKind::Separator } else { ControlKind::Damper }
    }
}

impl From<ControlKind> for Placement {
    fn from(kind: ControlKind) -> Self {
        if kind == ControlKind::Separator { Self::Separators } else { Self::Dampers }
    }
}

/// Why a separator cannot feed a section. Each message is a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SeparatorObstacle {
    #[error("a separator's gate belongs to the branch of a tee, and this section is not a branch")]
    NotABranch,
    #[error("a separator's gate works only on a supply trunk, and this one is exhaust or lies before the fan")]
    ExhaustTrunk,
    #[error("a separator's gate needs a tee that leads on to outlets, and here a ring closes or another fan joins")]
    StreamsJoin,
    #[error("a separator's gate needs a rectangular trunk, and this one is flat oval")]
    OvalTrunk,
    #[error("a separator's gate needs a rectangular trunk, and this one is round")]
    RoundTrunk,
    #[error("a separator's gate needs a tee with one branch, and this junction has more")]
    SeveralBranches,
    #[error("a separator's gate needs a tee, and this junction is a plenum")]
    Plenum,
    /// A file puts the separator at the section's far end.
    #[error("a separator's gate works only where a branch leaves a supply trunk")]
    AtFarEnd,
    /// An edit has turned the section round, so that its separator is at its far end.
    #[error("the air would reach its tee by the branch")]
    FedByBranch,
}

impl System {
    /// Why a separator cannot feed this section, if it cannot.
    pub fn separator_obstacle(&self, id: SectionId) -> Option<SeparatorObstacle> {
        let network = &self.network;
        let (Some(trunk), Some(Leg::Branch)) = (network.parent(id), network.leg(id)) else {
            return Some(SeparatorObstacle::NotABranch);
        };
        if network.direction(trunk) == Direction::Exhaust || network.direction(id) == Direction::Exhaust {
            return Some(SeparatorObstacle::ExhaustTrunk);
        }

        if network.is_plenum_at(trunk, End::Far) {
            return Some(SeparatorObstacle::Plenum);
        }
        // A tee has three ducts, so four are enough to look at, however large the junction is.
        for (other, end) in network.meeting(trunk, End::Far).take(4) {
            if other != trunk && (end == End::Far || network.direction(other) == Direction::Exhaust) {
                return Some(SeparatorObstacle::StreamsJoin);
            }
        }

        match network[trunk].shape.profile() {
            Profile::Oval => Some(SeparatorObstacle::OvalTrunk),
            Profile::Round => Some(SeparatorObstacle::RoundTrunk),
            Profile::Rectangular if network.branches(trunk).nth(1).is_some() => {
                Some(SeparatorObstacle::SeveralBranches)
            }
            Profile::Rectangular => None,
        }
    }

    /// A sentence that tells the user why [`Self::places_for`] found no tee for a separator.
    pub fn no_place_for_separators(&self) -> &'static str {
        let [serves_supply, _] = self.network.served_sides();
        if serves_supply || self.kind() == Direction::Supply {
            "Separators need a rectangular trunk with one branch at a tee, not a round one, and this system has none."
        } else {
            "Separators work only in supply ducts, and this system is exhaust."
        }
    }

    /// Gives a tee that has no separator yet a plate short enough to swing clear of the tee before it.
    pub fn shorten_plate_to_fit(&mut self, branch: SectionId) {
        let inlet = self.network[branch].inlet;
        let width = self.trunk_width(branch);
        if inlet.separator.is_some() || inlet.plate_length.is_some() || self.is_capped_beside(branch) {
            return;
        }
        if let Some(clearance) = plate_clearance(&self.network, branch)
            && clearance < width
        {
            // The length is rounded down to a multiple of 10 mm.
            let millimetres = clearance.0.max(SHORTEST_PLATE * width.0) * 1000.0;
            let length = Size::of((millimetres / 10.0 + 1e-6).floor().max(1.0) * 10.0, Unit::Millimetre);
            self.network[branch].inlet.plate_length = Some(length);
        }
    }

    /// Fits a damper open, or a separator at the paper's chart gate for `share` of the trunk's flow.
    fn fit(&mut self, control: Control, share: f64) {
        let setting = match control.kind {
            ControlKind::Damper => Setting::Blade(damper::OPEN),
            ControlKind::Separator if self.is_capped_beside(control.section) => Setting::Gate(Gate::FULL),
            ControlKind::Separator => {
                self.shorten_plate_to_fit(control.section);
                let gate = chart_gate(share).0.clamp(0.02, 0.98);
                self.reachable(control.section, Setting::Gate(Gate((gate * 1000.0).round() / 1000.0)))
            }
        };
        self.network[control.section].set(setting);
    }

    /// Fits a control in each of `sections` that lacks one and can take it. Returns how many.
    pub fn fit_controls(&mut self, kind: ControlKind, sections: &[SectionId]) -> usize {
        let design = self.network.design_flows();
        let mut fitted = 0;
        for &section in sections {
            let control = Control { section, kind };
            let can_take_it = || kind == ControlKind::Damper || self.separator_obstacle(section).is_none();
            if self.setting(control).is_none() && can_take_it() {
                let trunk = self.network.parent(section).unwrap_or(section);
                self.fit(control, design[section.index()].0 / design[trunk.index()].0.max(f64::MIN_POSITIVE));
                fitted += 1;
            }
        }
        fitted
    }

    /// The outlet's duct, and then the ducts before it that serve no other outlet.
    pub fn run_out(&self, outlet: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        let network = &self.network;
        std::iter::successors(Some(outlet), |&id| {
            let parent = network.parent_if(id, Leg::Run)?;
            if network.is_fork_at(id, End::Near) || network.has_fan(parent) { None } else { Some(parent) }
        })
    }

    /// The outlets that need a damper: all on a side of the fan that has design flows, unless a regulator holds their
    /// flow.
    fn unregulated_outlets(&self) -> Vec<SectionId> {
        let network = &self.network;
        let is_side_served = network.served_sides();
        let needs_damper = |&outlet: &SectionId| {
            is_side_served[network.direction(outlet) as usize]
                && !network.is_capped(outlet)
                && !network.is_unlisted(outlet)
                && self.run_out(outlet).all(|id| network[id].regulator().is_none())
        };
        network.outlets().filter(needs_damper).collect()
    }

    /// The duct just past the outlet's tee, unless one of the outlet's own ducts has a damper already.
    fn takeoff_damper_place(&self, outlet: SectionId) -> Option<SectionId> {
        self.run_out(outlet).find(|&id| self.network[id].damper.is_some()).or(self.run_out(outlet).last())
    }

    /// The branches that serve several outlets with design flows.
    fn submains(&self) -> Vec<SectionId> {
        let network = &self.network;
        let mut outlets_served = vec![0; network.id_bound()];
        for id in network.walk().into_iter().rev() {
            if network.is_outlet(id) && network.operation(id).design.is_some() {
                outlets_served[id.index()] += 1;
            }
            if let Some(parent) = network.parent(id) {
                outlets_served[parent.index()] += outlets_served[id.index()];
            }
        }

        let leaves_tee = |id: SectionId| network.leg(id) == Some(Leg::Branch) && network.is_fork_at(id, End::Near);
        network
            .ids()
            .filter(|&id| outlets_served[id.index()] > 1 && leaves_tee(id) && !network.is_on_ring(id))
            .collect()
    }

    /// For each outlet, the duct by which its air leaves the last plenum on its way.
    fn spigots(&self) -> Vec<SectionId> {
        let network = &self.network;
        let mut spigots = Vec::new();
        for outlet in self.unregulated_outlets() {
            let mut own_side = network.toward_source(outlet).take_while(|&id| !network.has_fan(id));
            spigots.extend(own_side.find(|&id| network.is_plenum_at(id, End::Near)));
        }
        spigots.sort_unstable();
        spigots.dedup();
        spigots
    }

    /// The sections in which this placement puts a control.
    pub fn places_for(&self, placement: impl Into<Placement>) -> Vec<SectionId> {
        match placement.into() {
            Placement::Separators => self.network.ids().filter(|&id| self.separator_obstacle(id).is_none()).collect(),
            Placement::Dampers => self.unregulated_outlets(),
            Placement::TakeoffDampers => {
                self.unregulated_outlets().into_iter().filter_map(|outlet| self.takeoff_damper_place(outlet)).collect()
            }
            Placement::SubmainDampers => self.submains(),
            Placement::Rings => self.spigots(),
        }
    }

    /// Fits a control at each of the places that has none yet. Returns how many were fitted.
    pub fn fit_everywhere(&mut self, placement: impl Into<Placement>) -> usize {
        let placement: Placement = placement.into();
        let mut places = self.places_for(placement);
        places.retain(|&id| self.network[id].control(placement.kind()).is_none());
        let fitted = self.fit_controls(placement.kind(), &places);
        let damper = match placement {
            Placement::TakeoffDampers | Placement::SubmainDampers => Damper::AT_TAKEOFF,
            Placement::Rings => Damper::RINGS,
            Placement::Separators | Placement::Dampers => return fitted,
        };
        for id in places {
            self.network[id].damper = Some(damper);
        }
        fitted
    }

    pub fn remove_controls(&mut self) {
        for control in self.controls() {
            self.network[control.section].remove_control(control.kind);
        }
    }

    /// Removes the separators that an edit has left without a place. Returns their sections, each with the reason.
    pub fn remove_misplaced_separators(&mut self) -> Vec<(SectionId, SeparatorObstacle)> {
        let mut removed = Vec::new();
        for id in self.network.ids_where(|section| section.inlet.separator.is_some()) {
            if let Some(obstacle) = self.separator_obstacle(id) {
                self.network[id].inlet.separator = None;
                removed.push((id, obstacle));
            }
        }
        for id in self.network.ids_where(|section| section.far_inlet.separator.is_some()) {
            self.network[id].far_inlet.separator = None;
            removed.push((id, SeparatorObstacle::FedByBranch));
        }
        removed
    }
}
