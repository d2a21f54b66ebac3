//! From a valid project to a circuit.

use super::batch::Batch;
use super::circuit::{Circuit, Junction, Parts};
use super::coefficient::{BothWays, Coefficient, fitting_coefficient, size_change_coefficient};
use crate::network::{ControlKind, Inlet, Network, Project, Section, SectionId};
use crate::physics::air::Air;
use crate::physics::friction::{BATCH, Pipe};
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::{Direction, Leg, Tee};
use crate::physics::transition::SizeChange;
use crate::units::{Angle, Area, Flow};

/// What the legs of one junction add up to.
#[derive(Default)]
pub(super) struct Legs {
    count: usize,
    area: f64,
    /// Area times the cosine of its angle to the common duct.
    aligned_area: f64,
    branch_area: f64,
    branch_angle_area: f64,
    /// Of the branches, if they all have the same.
    takeoff: Option<Takeoff>,
}

impl Legs {
    pub(super) fn of(network: &Network, parent: SectionId) -> Self {
        let mut legs: Self = Self::default();
        for (child, leg) in network.legs(parent) {
            let (area, inlet): (f64, &Inlet) = (network[child].shape.area().0, &network[child].inlet);
            legs.count += 1;
            legs.area += area;
            if leg == Leg::Run {
                legs.aligned_area += area;
            } else {
                legs.aligned_area += area * inlet.effective_angle().cos().max(0.0);
                legs.branch_area += area;
                legs.branch_angle_area += area * inlet.effective_angle().0;
                legs.takeoff = Some(if legs.takeoff.is_some_and(|other| other != inlet.takeoff) {
                    Takeoff::Sharp
                } else {
                    inlet.takeoff
                });
            }
        }
        legs
    }

    /// The loss into `section` from `trunk`, if no separator is there.
    pub(super) fn junction(
        &self,
        project: &Project,
        air: Air,
        trunk: &Section,
        section: &Section,
        leg: Leg,
    ) -> Junction {
        let (common, own): (Area, Area) = (trunk.shape.area(), section.shape.area());
        if let Some(zeta) = section.inlet.zeta {
            return Junction::Pinned(zeta.0 * air.dynamic_factor(common));
        }
        let Some(takeoff) = self.takeoff else {
            return Junction::Joint(joint_coefficient(project, trunk, section).zeta.times(air.dynamic_factor(own)));
        };
        let run_leg: Tee = Tee {
            leg,
            direction: project.direction,
            takeoff,
            angle: Angle(self.branch_angle_area / self.branch_area),
            common,
            run: own,
            branch: Area(self.branch_area),
            run_alignment: 1.0,
            density: air.density,
        };
        if leg == Leg::Run {
            return Junction::Tee(run_leg);
        }
        let angle: Angle = section.inlet.effective_angle();
        let rest: f64 = if self.count == 1 { common.0 } else { (self.area - own.0).max(1e-12 * self.area) };
        let run_alignment: f64 = ((self.aligned_area - own.0 * angle.cos().max(0.0)) / rest).clamp(0.0, 1.0);
        Junction::Tee(Tee {
            takeoff: section.inlet.takeoff,
            angle,
            run: Area(rest),
            branch: own,
            run_alignment,
            ..run_leg
        })
    }
}

pub(super) fn joint_coefficient(project: &Project, trunk: &Section, section: &Section) -> Coefficient {
    let own: Area = section.shape.area();
    let outward: SizeChange = SizeChange {
        transition: section.inlet.transition,
        profile: section.shape.profile(),
        upstream: trunk.shape.area(),
        downstream: own,
    };
    size_change_coefficient(outward, own, project.direction)
}

fn parts(project: &Project, air: Air, id: SectionId, design: Flow, junction: Junction) -> Parts {
    let section: &Section = &project.network[id];
    let area: Area = section.shape.area();
    let group: BothWays = BothWays::same(section.group_zeta.iter().chain(&section.correction).map(|zeta| zeta.0).sum());
    let fittings: BothWays = section
        .ungrouped_fittings()
        .map(|(_, fitting)| fitting_coefficient(fitting.kind, section, design, air, project.direction).zeta)
        .fold(group, BothWays::plus);
    let open_end: BothWays = match project.network.is_outlet(id) {
        true => BothWays {
            forward: section.outlet.end.zeta(project.direction).0,
            reversed: section.outlet.end.reversed_zeta(project.direction).0,
        },
        false => BothWays::default(),
    };
    Parts {
        area,
        shape: section.shape,
        design,
        junction,
        junction_scale: 1.0,
        fittings: fittings.times(air.dynamic_factor(area)),
        open_end: open_end.times(air.dynamic_factor(area)),
        damper: 0.0,
        blade: None,
        gate: None,
        plate_length: project.plate_length(id),
    }
}

impl Circuit {
    /// None for a project with no sections.
    pub fn compile(project: &Project) -> Option<Self> {
        let mut circuit: Self = Self::without_controls(project, project.separator_law)?;
        for slot in 0..circuit.len() {
            let section: &Section = &project.network[circuit.ids[slot]];
            for (setting, _) in ControlKind::ALL.into_iter().filter_map(|kind| section.control(kind)) {
                circuit.place(slot, setting);
            }
        }
        circuit.find_open();
        Some(circuit)
    }

    /// As if the project had no separator or damper. Call [`Self::find_open`] once any controls are placed.
    pub fn without_controls(project: &Project, law: SeparatorLaw) -> Option<Self> {
        let network: &Network = &project.network;
        let (root, count): (SectionId, usize) = (network.root()?, network.len());
        let (air, design): (Air, Vec<Flow>) = (project.air.air(), network.design_flows());
        let mut circuit: Self = Self {
            ids: Vec::with_capacity(count),
            slots: vec![0; network.id_bound()],
            parents: Vec::with_capacity(count),
            first_child: Vec::with_capacity(count + 1),
            batches: vec![Batch::default(); count.div_ceil(BATCH)],
            parts: Vec::with_capacity(count),
            open: vec![true; count],
            open_outlets: Vec::new(),
            has_gaining_tees: project.direction == Direction::Exhaust,
            law,
            table: project
                .separator_table
                .clone()
                .filter(|_| law == SeparatorLaw::Table)
                .unwrap_or_else(SeparatorTable::paper),
            direction: project.direction,
            air,
            source: project.source.clone(),
            wind: air.dynamic_pressure(project.wind),
        };
        let push = |circuit: &mut Self, id: SectionId, parent: usize, junction: Junction| {
            let section: &Section = &network[id];
            let slot: usize = circuit.len();
            circuit.slots[id.index()] = slot as u32;
            circuit.has_gaining_tees |= section.inlet.takeoff != Takeoff::Sharp;
            circuit.ids.push(id);
            circuit.parents.push(parent as u32);
            circuit.parts.push(parts(project, air, id, design[id.index()], junction));
            circuit.batches[slot / BATCH]
                .pipes
                .set(slot % BATCH, Pipe::new(section.shape, section.length, section.roughness, air));
            circuit.alter(slot, |_| {});
        };
        push(&mut circuit, root, 0, Junction::Source);
        let mut children: Vec<SectionId> = Vec::new();
        for slot in 0..count {
            let id: SectionId = circuit.ids[slot];
            circuit.first_child.push(circuit.len() as u32);
            children.clear();
            network.push_children(id, &mut children);
            let legs: Legs = Legs::of(network, id);
            for &child in &children {
                let leg: Leg = network.leg(child).unwrap_or(Leg::Run);
                push(&mut circuit, child, slot, legs.junction(project, air, &network[id], &network[child], leg));
            }
        }
        circuit.first_child.push(count as u32);
        Some(circuit)
    }
}
