//! What the further cases change in one duct.

use std::sync::Arc;

use crate::network::{FanControl, FanSetting, FlowBasis, Network, Outlet, SectionId, System};
use crate::units::{Angle, Flow};

/// What one case changes in one duct. `None` leaves the value as the first case has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DuctChange {
    pub design: Option<Flow>,
    /// The flow that the duct's regulator or box holds.
    pub set_flow: Option<Flow>,
    /// Balancing does not move a damper in a case that sets it.
    pub damper: Option<Angle>,
    /// A shut duct passes no air, and the outlets beyond it want none.
    pub is_shut: bool,
    pub fan: Option<FanSetting>,
    pub control: Option<FanControl>,
    /// What was measured on site in this case. Readings never carry over from another case.
    pub readings: Readings,
    /// Only the first case shares a room's flow.
    pub basis: FlowBasis,
}

/// An outlet's present reading, its first reading and its last reading. See [`Outlet`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Readings(pub [Option<Flow>; 3]);

impl Readings {
    pub(crate) fn of(outlet: &Outlet) -> Self {
        Self([outlet.measured, outlet.first_reading, outlet.last_reading])
    }

    pub(crate) fn put_into(self, outlet: &mut Outlet) {
        [outlet.measured, outlet.first_reading, outlet.last_reading] = self.0;
    }

    /// The present reading becomes an earlier one.
    pub(crate) fn retired(self) -> Self {
        Self(match self.0 {
            [Some(present), None, last] => [None, Some(present), last],
            [Some(present), first, _] => [None, first, Some(present)],
            without_present => without_present,
        })
    }
}

/// A part of a duct that an edit may move to another duct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DuctAspect {
    Outlet,
    Fan,
    Damper,
    Regulator,
    Gate,
}

impl DuctChange {
    fn with(mut self, aspect: DuctAspect, from: &Self) -> Self {
        match aspect {
            DuctAspect::Outlet => (self.design, self.basis, self.readings) = (from.design, from.basis, from.readings),
            DuctAspect::Fan => (self.fan, self.control) = (from.fan, from.control),
            DuctAspect::Damper => self.damper = from.damper,
            DuctAspect::Regulator => self.set_flow = from.set_flow,
            DuctAspect::Gate => self.is_shut = from.is_shut,
        }
        self
    }

    /// Whether it changes how the duct runs. Readings change nothing.
    pub fn changes_anything(&self) -> bool {
        Self { readings: Readings::default(), ..*self } != Self::default()
    }
}

/// Whose values an entry of [`DuctCases`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layer {
    /// The further case at this place in the project's list.
    Case(usize),
    /// While a further case is in force: the first case's values, which are put back on leaving.
    First,
    /// While a further case is in force: the values that it began with, against which edits are found.
    Entered,
}

/// The entries are sorted by layer, and none is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DuctCases(Vec<(Layer, DuctChange)>);

static NO_CASES: DuctCases = DuctCases(Vec::new());

impl DuctCases {
    pub(super) fn layer(&self, layer: Layer) -> DuctChange {
        match self.0.binary_search_by_key(&layer, |&(own, _)| own) {
            Ok(position) => self.0[position].1,
            Err(_) => DuctChange::default(),
        }
    }

    pub(super) fn set_layer(&mut self, layer: Layer, change: DuctChange) {
        self.0.retain(|&(own, _)| own != layer);
        if change != DuctChange::default() {
            self.0.insert(self.0.partition_point(|&(own, _)| own < layer), (layer, change));
        }
    }

    pub fn get(&self, case: usize) -> DuctChange {
        self.layer(Layer::Case(case))
    }

    /// The first case can have no changes, since the duct itself holds its values.
    pub fn set(&mut self, case: usize, change: DuctChange) {
        if case > 0 {
            self.set_layer(Layer::Case(case), change);
        }
    }

    /// Each further case that says anything of the duct.
    pub fn changes(&self) -> impl Iterator<Item = (usize, &DuctChange)> {
        self.0
            .iter()
            .filter_map(|(layer, change)| if let Layer::Case(case) = layer { Some((*case, change)) } else { None })
    }

    pub(super) fn change_each(&mut self, edit: impl Fn(&mut Layer, &mut DuctChange)) {
        for (layer, change) in &mut self.0 {
            edit(layer, change);
        }
        self.0.retain(|(_, change)| *change != DuctChange::default());
    }

    pub fn has(&self, aspect: DuctAspect) -> bool {
        self.0.iter().any(|(_, change)| DuctChange::default().with(aspect, change) != DuctChange::default())
    }

    pub fn clear(&mut self, aspect: DuctAspect) {
        self.change_each(|_, change| *change = change.with(aspect, &DuctChange::default()));
    }

    pub(crate) fn copy(&mut self, aspect: DuctAspect, from: &Self) {
        self.clear(aspect);
        for (layer, change) in &from.0 {
            self.set_layer(*layer, self.layer(*layer).with(aspect, change));
        }
    }

    pub(crate) fn sets_speed(&self) -> bool {
        self.0.iter().any(|(_, change)| matches!(change.fan, Some(FanSetting::Speed(_))))
    }

    pub(crate) fn change_readings(&mut self, edit: impl Fn(Readings) -> Readings) {
        self.change_each(|_, change| change.readings = edit(change.readings));
    }
}

impl Network {
    pub fn cases(&self, id: SectionId) -> &DuctCases {
        self.case.by_duct.get(id.index()).unwrap_or(&NO_CASES)
    }

    pub fn cases_mut(&mut self, id: SectionId) -> &mut DuctCases {
        let by_duct = Arc::make_mut(&mut self.case.by_duct);
        if by_duct.len() <= id.index() {
            by_duct.resize(id.index() + 1, DuctCases::default());
        }
        &mut by_duct[id.index()]
    }

    /// Writing only what differs keeps the list shared with the undo steps.
    pub(crate) fn set_cases(&mut self, id: SectionId, cases: DuctCases) {
        if cases != *self.cases(id) {
            *self.cases_mut(id) = cases;
        }
    }

    /// Renumbers the cases of ducts that come from another project. A case that has no number here is dropped.
    pub(crate) fn match_cases(&mut self, number_here: impl Fn(usize) -> Option<usize>) {
        for id in self.id_list() {
            let mut matched = DuctCases::default();
            for (case, &change) in self.cases(id).changes() {
                matched.set(number_here(case).unwrap_or(0), change);
            }
            self.set_cases(id, matched);
        }
    }

    /// Edits what one further case changes in a duct.
    pub fn change_in_case(&mut self, id: SectionId, case: usize, edit: impl FnOnce(&mut DuctChange)) {
        let mut change = self.cases(id).get(case);
        edit(&mut change);
        self.cases_mut(id).set(case, change);
    }

    /// The flow at which a part in this duct is rated, if it has no rated flow of its own. That is the duct's `design`
    /// flow in the first case, whichever case is in force. A duct that only further cases use is rated at their most.
    pub fn rated_flow(&self, id: SectionId, design: Flow) -> Flow {
        match self.case.rated_flows.as_ref().and_then(|flows| flows.get(id.index())) {
            Some(&[first, _]) if first.0 != 0.0 || design.0 == 0.0 => first,
            Some(&[_, later]) if later.0 != 0.0 => later,
            _ => design,
        }
    }

    /// Keeps the parts rated as they are now, while a study tries other design flows on a copy of the network.
    pub fn hold_ratings(&mut self) {
        if self.case.rated_flows.is_some() {
            return;
        }
        let first = self.design_flows();
        let mut later = None;
        for id in self.ids().filter(|&id| self.operation(id).design == Some(Flow(0.0))) {
            let wanted = self.cases(id).changes().filter_map(|(_, change)| change.design);
            if let Some(most) = wanted.max_by(|a, b| a.0.total_cmp(&b.0)) {
                later.get_or_insert_with(|| self.clone()).operation_mut(id).design = Some(most);
            }
        }
        let later = later.map_or_else(|| first.clone(), |network| network.design_flows());
        self.case.rated_flows = Some(Arc::new(first.into_iter().zip(later).map(<[Flow; 2]>::from).collect()));
    }

    /// Whether a case that is not in force has a reading with the present settings.
    pub fn has_readings_in_other_cases(&self) -> bool {
        self.case.by_duct.iter().flat_map(|cases| &cases.0).any(|(_, change)| change.readings.0[0].is_some())
    }

    pub(crate) fn retire_readings_of_other_cases(&mut self) {
        for cases in Arc::make_mut(&mut self.case.by_duct) {
            cases.change_readings(Readings::retired);
        }
    }
}

impl System {
    /// Whether the case in force gives this duct's damper an angle of its own.
    pub fn case_sets_damper(&self, id: SectionId) -> bool {
        self.network.cases(id).get(self.shared.case_index).damper.is_some()
    }

    /// Drops the changes to parts that an edit has removed, and those of cases that the project does not have.
    pub(crate) fn drop_idle_changes(&mut self) {
        let network = &mut self.network;
        let case_count = self.shared.case_count();
        for id in network.id_list() {
            let mut cases = network.cases(id).clone();
            if network[id].regulator().is_none() {
                cases.clear(DuctAspect::Regulator);
            }
            if !network.has_fan(id) {
                cases.clear(DuctAspect::Fan);
            }
            cases.0.retain(|&(layer, _)| layer < Layer::Case(case_count));
            network.set_cases(id, cases);
        }
    }
}
