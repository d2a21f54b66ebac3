//! A generic part stands for whatever the designer will buy, so its size follows the air that it carries.

use std::sync::LazyLock;

use crate::network::{FittingKind, Origin, Part, PartId, PartKind, Project, SectionId, System, SystemId, Terminal};
use crate::units::{Flow, Quantity, Unit};

/// A generic part suits a flow between these shares of its rated flow. Both are assumed.
const LEAST_LOAD: f64 = 0.3;
const MOST_LOAD: f64 = 1.25;
/// The rated flows on offer, as multiples of the listed part's.
const MULTIPLES: [f64; 10] = [0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
/// Of the listed louvre, in mm.
const LOUVRE_SIDE: f64 = 600.0;

static EVERY_SIZE: LazyLock<Vec<Part>> = LazyLock::new(Part::generics_in_every_size);

impl Part {
    /// The terminals of rooms come only in their listed sizes, since a room takes more of them in place of a huge one.
    fn has_multiples(&self) -> bool {
        !self.kind.is_terminal() || self.kind == PartKind::Louvre
    }

    fn rated_flow(&self) -> Flow {
        self.rating.map(|(_, flow)| flow).unwrap_or_default()
    }

    /// The same part with a larger or smaller face, which loses as much at that multiple of the flow.
    fn multiplied(&self, multiple: f64) -> Self {
        let flow = (self.rated_flow().in_unit(Unit::CubicMetrePerHour) * multiple).round();
        let side = (LOUVRE_SIDE * multiple.sqrt() / 50.0).round() * 50.0;
        let name = match self.kind {
            _ if multiple == 1.0 => self.name.clone(),
            PartKind::Louvre => format!("Generic louvre {side}×{side}"),
            _ => format!("{} {flow} m³/h", self.name),
        };
        let rating = self.rating.map(|(loss, _)| (loss, Flow::of(flow, Unit::CubicMetrePerHour)));
        Self { name, rating, ..self.clone() }
    }

    /// Sizes of a room's terminal below and above the listed ones, for a model, whose terminals are as many as they are.
    fn unlisted_terminals() -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for series in Self::generics().chunk_by(|a, b| a.kind == b.kind).filter(|it| !it[0].has_multiples()) {
            for multiple in MULTIPLES.into_iter().filter(|&multiple| multiple != 1.0) {
                let listed = &series[if multiple < 1.0 { 0 } else { series.len() - 1 }];
                let unnamed = Self { name: format!("Generic {}", listed.kind.name().to_lowercase()), ..listed.clone() };
                all.push(unnamed.multiplied(multiple));
            }
        }
        all
    }

    /// [`Self::generics`] with every size that can be chosen for a duct.
    pub fn generics_in_every_size() -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for part in Self::generics() {
            if part.has_multiples() {
                all.extend(MULTIPLES.map(|multiple| part.multiplied(multiple)));
            } else {
                all.push(part);
            }
        }
        all.extend(Self::unlisted_terminals());
        all
    }

    /// The smallest of this generic part's series in `sizes` that suits the flow, or else the largest.
    fn size_among(&self, sizes: &[Self], flow: Flow) -> Option<Self> {
        let loss = |part: &Self| part.rating.map(|(loss, _)| loss);
        let mut series: Vec<&Self> = sizes.iter().filter(|it| it.kind == self.kind && loss(it) == loss(self)).collect();
        series.sort_by(|a, b| a.rated_flow().0.total_cmp(&b.rated_flow().0));
        series.iter().find(|part| flow / part.rated_flow() <= MOST_LOAD).or(series.last()).copied().cloned()
    }

    /// The size of this generic part for a flow. None if it is this one.
    pub fn size_for(&self, flow: Flow) -> Option<Self> {
        let sizes = if self.has_multiples() { &EVERY_SIZE } else { &Self::generics() };
        self.size_among(sizes, flow).filter(|part| part.rated_flow() != self.rated_flow())
    }

    /// For a part that a model gives no loss. Of filters it is the fine one.
    pub fn generic_for(kind: PartKind, flow: Flow) -> Option<Self> {
        EVERY_SIZE.iter().rfind(|part| part.kind == kind)?.size_among(&EVERY_SIZE, flow)
    }
}

/// Another size for a part in a model's duct, whose flow was `before`. Until its first flow it was chosen by its duct.
fn size_in_model(part: &Part, flow: Flow, before: Flow) -> Option<Part> {
    let has_changed = (flow / before - 1.0).abs() > 0.001;
    let suits = before.0 > 0.0 && (LEAST_LOAD..=MOST_LOAD).contains(&(flow / part.rated_flow()));
    if suits || !has_changed {
        return None;
    }
    part.size_among(&EVERY_SIZE, flow).filter(|sized| sized.rated_flow() != part.rated_flow())
}

/// `before` is the flow that the part had in the same duct, if it was there.
fn needs_other_size(part: &Part, flow: Flow, before: Option<Flow>, is_new_duct: bool) -> bool {
    let load = |flow: Flow| flow / part.rated_flow();
    let (is_too_small, is_too_large) = (load(flow) > MOST_LOAD, load(flow) < LEAST_LOAD);
    match before {
        Some(before) if before.0 == 0.0 => is_too_small || is_too_large,
        Some(before) if flow > before * 1.001 => is_too_small,
        Some(before) => part.has_multiples() && is_too_large && load(before) >= LEAST_LOAD,
        // A copy stays like its original, and a terminal that was just picked stays as it was picked.
        None => part.has_multiples() && (is_too_small || (is_too_large && !is_new_duct)),
    }
}

impl System {
    /// Each use of a generic part that no longer suits its design flow, with the size that does.
    fn outgrown_generics(&self, before: &Self) -> Vec<(SectionId, PartId, Part)> {
        let (network, catalogue) = (&self.network, &self.shared.catalogue);
        let mut outgrown = Vec::new();
        // What has been measured is built.
        if catalogue.find(|part| part.origin == Origin::Generic).is_none() || !self.surveyed().is_empty() {
            return outgrown;
        }
        let (flows, old_flows) = (network.design_flows(), before.network.design_flows());
        // Sums do not tell what a duct on a ring carries.
        for id in network.ids().filter(|&id| flows[id.index()].0 > 0.0 && !network.is_on_ring(id)) {
            let is_new_duct = !before.network.contains(id);
            for used in network[id].catalogue_parts().filter(|&used| catalogue[used].origin == Origin::Generic) {
                let was_there = !is_new_duct && before.network[id].catalogue_parts().any(|old| old == used);
                let (part, flow) = (&catalogue[used], flows[id.index()]);
                if was_there && network[id].modelled.is_some() {
                    outgrown.extend(size_in_model(part, flow, old_flows[id.index()]).map(|sized| (id, used, sized)));
                } else if needs_other_size(part, flow, was_there.then(|| old_flows[id.index()]), is_new_duct) {
                    outgrown.extend(part.size_for(flow).map(|sized| (id, used, sized)));
                }
            }
        }
        outgrown
    }
}

impl Project {
    /// Gives the generic parts of one system the sizes for their flows. Returns the sections that changed.
    pub(crate) fn choose_generics(&mut self, system: SystemId, before: &System) -> Vec<SectionId> {
        let outgrown = self[system].outgrown_generics(before);
        self.replace_generics(system, outgrown)
    }

    /// After a newer export, which may bring other flows, or parts that were chosen without the project's flows. Those
    /// that the project `had` stay if they are only large.
    pub(crate) fn choose_generics_in_model(&mut self, system: SystemId, had: &[PartId]) {
        let (network, catalogue) = (&self[system].network, &self.shared().catalogue);
        let (flows, mut unsuited) = (network.design_flows(), Vec::new());
        for id in network.ids().filter(|&id| network[id].modelled.is_some() && !network.is_on_ring(id)) {
            let flow = flows[id.index()];
            for used in network[id].catalogue_parts().filter(|&used| catalogue[used].origin == Origin::Generic) {
                if flow.0 > 0.0 && (!had.contains(&used) || flow / catalogue[used].rated_flow() > MOST_LOAD) {
                    unsuited.extend(size_in_model(&catalogue[used], flow, Flow(0.0)).map(|sized| (id, used, sized)));
                }
            }
        }
        self.replace_generics(system, unsuited);
    }

    fn replace_generics(&mut self, system: SystemId, outgrown: Vec<(SectionId, PartId, Part)>) -> Vec<SectionId> {
        let (mut changed, mut replaced): (Vec<SectionId>, Vec<PartId>) = Default::default();
        if outgrown.is_empty() {
            return changed;
        }
        // All at once, since each change copies what the systems share.
        let stocked: Vec<PartId> = self.change_shared(|shared| outgrown.iter().map(|it| shared.stock(&it.2)).collect());
        for ((id, old, _), new) in outgrown.into_iter().zip(stocked) {
            let section = &mut self[system].network[id];
            for fitting in section.fittings.iter_mut().filter(|fitting| fitting.kind == FittingKind::Part(old)) {
                fitting.kind = FittingKind::Part(new);
            }
            if section.outlet.terminal == Some(Terminal::Part(old)) {
                section.outlet.terminal = Some(Terminal::Part(new));
            }
            changed.push(id);
            if !replaced.contains(&old) {
                replaced.push(old);
            }
        }
        for part in replaced {
            // It stays in the catalogue while another duct has it.
            _ = self.remove_part(part);
        }
        changed.dedup();
        changed
    }
}
