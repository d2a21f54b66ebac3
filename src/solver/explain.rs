//! Each loss in a section with its coefficient, the velocity that it refers to, and its source.

use super::circuit::{Junction, Parts};
use super::coefficient::{BothWays, Coefficient, fitting_coefficient};
use super::compile::joint_coefficient;
use super::solved::{SectionResult, Solved};
use crate::network::{Project, Section, SectionId};
use crate::physics::provenance::{Basis, OutOfRange, Provenance};
use crate::physics::separator::{self, Gate, Row, SeparatorLaw};
use crate::physics::tee::Leg;
use crate::physics::{damper, friction, plate};
use crate::units::{Pressure, Ratio, Velocity};

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub name: &'static str,
    pub pressure: Pressure,
    /// None where nothing flows.
    pub zeta: Option<Ratio>,
    pub velocity: Velocity,
    /// Where that velocity is.
    pub place: &'static str,
    pub provenance: Provenance,
    pub out_of_range: OutOfRange,
}

impl Solved {
    /// In the order in which they follow from the source. They add up to the section's share of its path.
    pub fn explain(&self, project: &Project, id: SectionId) -> Vec<Loss> {
        let (section, result): (&Section, SectionResult) = (&project.network[id], self.section(id));
        let dynamic: f64 = self.circuit.air.dynamic_pressure(result.velocity).0 * result.flow.0.signum();
        let here = |name: &'static str, pressure: Pressure, provenance: Provenance, out_of_range: OutOfRange| -> Loss {
            let zeta: Option<Ratio> = (dynamic != 0.0).then(|| Ratio(pressure.0 / dynamic));
            Loss { name, pressure, zeta, velocity: result.velocity, place: "in this duct", provenance, out_of_range }
        };
        let pressure = |zeta: BothWays| -> Pressure {
            Pressure(if dynamic == 0.0 { 0.0 } else { zeta.at(result.flow.0) * dynamic })
        };
        let mut losses: Vec<Loss> = Vec::new();
        losses.extend(self.explain_junction(
            project,
            id,
            &result,
            here("", result.junction.unwrap_or_default(), Provenance::USER, None),
        ));
        if section.length.0 > 0.0 {
            losses.push(here("Friction", result.friction, friction::PROVENANCE, None));
        }
        losses.extend(
            section
                .group_zeta
                .map(|zeta| here("Group of fittings", pressure(BothWays::same(zeta.0)), Provenance::USER, None)),
        );
        for (_, fitting) in section.ungrouped_fittings() {
            let found: Coefficient =
                fitting_coefficient(fitting.kind, section, result.design, self.circuit.air, project.direction);
            losses.push(here(fitting.kind.name(), pressure(found.zeta), found.provenance, found.out_of_range));
        }
        if let (Some(it), Some(loss)) = (section.damper, result.damper) {
            losses.push(here(
                "Damper",
                loss,
                damper::provenance(section.shape.profile()),
                damper::out_of_range(it.angle),
            ));
        }
        let fitted: Provenance = Provenance::new(Basis::Fitted, "to your site readings");
        losses.extend(
            section.correction.map(|zeta| here("Site correction", pressure(BothWays::same(zeta.0)), fitted, None)),
        );
        losses.extend(
            result
                .outlet
                .map(|loss| here("Open end", loss, section.outlet.end.provenance(), section.outlet.end.out_of_range())),
        );
        losses
    }

    /// `own` is the junction's loss on the section's own velocity.
    fn explain_junction(&self, project: &Project, id: SectionId, result: &SectionResult, own: Loss) -> Option<Loss> {
        let trunk: SectionId = project.network.parent(id)?;
        let slot: usize = self.circuit.slot(id);
        let common: Loss = Loss {
            zeta: result.junction_zeta.map(|zeta| Ratio(zeta.0)),
            velocity: self.velocity(trunk),
            place: "in the common duct",
            ..own
        };
        Some(match self.circuit.parts(slot).junction {
            Junction::Source => return None,
            Junction::Joint(resistance) if resistance == BothWays::default() => return None,
            Junction::Joint(_) => {
                let found: Coefficient = joint_coefficient(project, &project.network[trunk], &project.network[id]);
                Loss { name: "Size change", provenance: found.provenance, out_of_range: found.out_of_range, ..own }
            }
            Junction::Pinned(_) => Loss { name: "Junction", ..common },
            Junction::Tee(tee) => Loss {
                name: if tee.leg == Leg::Run { "Tee, run" } else { "Tee, branch" },
                provenance: tee.provenance(self.flow(trunk).0, result.flow.0),
                out_of_range: tee.out_of_range(self.flow(trunk).0, result.flow.0),
                ..common
            },
            Junction::Plate(_) | Junction::Passage(_) => self.explain_plate(project, slot, own, common)?,
        })
    }

    fn explain_plate(&self, project: &Project, slot: usize, own: Loss, common: Loss) -> Option<Loss> {
        let trunk: usize = self.circuit.parent(slot);
        let branch: usize = self.circuit.children(trunk).start;
        let (trunk_parts, gate): (&Parts, Gate) = (self.circuit.parts(trunk), self.circuit.parts(branch).gate?);
        let (law, flows) = (self.circuit.law, &self.solution.flows);
        let tee = self.circuit.plate_tee(branch).filter(|_| law == SeparatorLaw::Plate);
        let angle = project.network[self.circuit.id(branch)].inlet.effective_angle();
        let out_of_range: OutOfRange = match (law, tee) {
            _ if own.velocity.0 < 0.0 => Some("no source covers reversed flow at a separator"),
            (_, Some(tee)) => tee.out_of_range(gate, angle, flows[trunk], flows[branch]),
            (SeparatorLaw::Table, None) => self.circuit.table.out_of_range(gate),
            (_, None) => separator::outside_paper(gate, self.circuit.parts(branch).area / trunk_parts.area),
        };
        if tee.is_some() {
            let name: &'static str = if slot == branch { "Separator, branch" } else { "Separator, run" };
            return Some(Loss {
                name,
                provenance: plate::provenance(flows[trunk], flows[slot]),
                out_of_range,
                ..common
            });
        }
        let cite = |paper: Provenance| if law == SeparatorLaw::Table { Provenance::USER } else { paper };
        if slot == branch {
            return Some(Loss {
                name: "Separator, branch",
                provenance: cite(separator::branch_provenance(gate)),
                out_of_range,
                ..own
            });
        }
        let row: Row = self.circuit.table.at(gate);
        let gap: f64 = (trunk_parts.area.0 * (1.0 - gate.0)).max(f64::MIN_POSITIVE);
        Some(Loss {
            name: "Separator, run",
            zeta: own.zeta.map(|_| Ratio(row.pass.0)),
            velocity: Velocity(self.solution.flows[slot] / gap),
            place: "in the gap",
            provenance: cite(separator::pass_provenance(gate)),
            out_of_range,
            ..own
        })
    }
}
