//! Each loss in a section with its coefficient, the velocity that it refers to, and its source.

use airsplit_model::network::{End, FittingKind, Port, SectionId, Setting, System, Terminal};
use airsplit_model::physics::provenance::{Basis, OutOfRange, Provenance};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::{plate, separator};
use airsplit_model::units::{Flow, Pressure, Ratio, Velocity};

use super::coefficient::{BothWays, fitting_coefficient};
use super::losses::joint_coefficient;
use super::parts::{Junction, Tail};
use super::solved::Solved;

#[derive(Clone, Copy, Debug)]
pub struct Loss<'a> {
    pub name: &'a str,
    pub is_friction: bool,
    /// Of a damper or a separator.
    pub setting: Option<Setting>,
    pub pressure: Pressure,
    /// None where nothing flows.
    pub zeta: Option<Ratio>,
    pub velocity: Velocity,
    /// Where that velocity is.
    pub place: &'static str,
    pub provenance: Provenance,
    pub out_of_range: OutOfRange,
}

impl Loss<'_> {
    fn of_nothing(velocity: Velocity) -> Self {
        Self {
            name: "",
            is_friction: false,
            setting: None,
            pressure: Pressure(0.0),
            zeta: None,
            velocity,
            place: "in this duct",
            provenance: Provenance::USER,
            out_of_range: None,
        }
    }
}

impl Solved {
    /// In the order in which they follow from the source. They add up to the section's share of its path.
    pub fn explain<'a>(&self, system: &'a System, id: SectionId) -> Vec<Loss<'a>> {
        let result = self.section(id);
        let section = &system.network[id];
        let dynamic = self.circuit.air.dynamic_pressure(result.velocity).0 * result.flow.0.signum();
        let here = |name: &'a str, pressure: Pressure, provenance: Provenance, out_of_range: OutOfRange| -> Loss<'a> {
            let zeta = (dynamic != 0.0).then(|| Ratio(pressure.0 / dynamic));
            Loss { name, pressure, zeta, provenance, out_of_range, ..Loss::of_nothing(result.velocity) }
        };
        let pressure = |zeta: BothWays| -> Pressure {
            Pressure(if dynamic == 0.0 { 0.0 } else { zeta.at(result.flow.0) * dynamic })
        };
        let junction = |slot: usize| {
            let is_whole = self.circuit.is_plain();
            let loss = if is_whole { result.junction.unwrap_or_default().0 } else { self.losses(slot).junction };
            self.explain_junction(
                system,
                slot,
                loss,
                here("", Pressure(loss * self.circuit.parts(slot).sign()), Provenance::USER, None),
            )
        };
        let mut losses: Vec<Loss<'a>> = self.slots(id).take(1).filter_map(junction).collect();
        if section.length.0 > 0.0 {
            let provenance = section.construction.friction_provenance();
            losses.push(Loss {
                is_friction: true,
                ..here("Friction", result.friction, provenance, section.construction.friction_out_of_range())
            });
        }
        let near_flow =
            self.slots(id).next().map_or(0.0, |slot| self.solution.flows[slot] * self.circuit.parts(slot).sign());
        let near_factor =
            if dynamic == 0.0 { 0.0 } else { near_flow * near_flow.abs() / (result.flow.0 * result.flow.0.abs()) };
        let mut throttle = self.throttle(id);
        if let Some(zeta) = section.group_zeta {
            losses.push(here("Group of fittings", pressure(BothWays::same(zeta.0)), Provenance::USER, None));
        }
        for (_, fitting) in section.ungrouped_fittings() {
            let found = fitting_coefficient(
                fitting.kind,
                section,
                result.design,
                (self.circuit.air, &system.shared),
                system.network.direction(id),
            );
            // In ducts that leak, the two sides of a fan carry flows a little apart.
            let is_before_fan =
                section.fan.as_ref().is_some_and(|fan| fan.position.0 > 0.0 && fitting.position.0 <= fan.position.0);
            let more = if let FittingKind::Regulator(_) = fitting.kind {
                std::mem::take(&mut throttle)
            } else {
                Pressure(0.0)
            };
            losses.push(here(
                system.shared.fitting_name(fitting.kind),
                pressure(found.zeta) * if is_before_fan { near_factor } else { 1.0 } + more,
                found.provenance,
                found.out_of_range,
            ));
        }
        if let (Some(it), Some(loss)) = (section.damper, result.damper) {
            let loss =
                here("Damper", loss, it.blades.provenance(section.shape.profile()), it.blades.out_of_range(it.angle));
            losses.push(Loss { setting: Some(Setting::Blade(it.angle)), ..loss });
        }
        let left_over = Pressure(self.solution.left_over(self.circuit.slot(id)));
        if left_over.0 != 0.0 {
            let assumed = Provenance::new(Basis::Assumed, "they keep their design share of the air");
            losses.push(here("Branches that are not listed", left_over, assumed, None));
        }
        let fitted = Provenance::new(Basis::Fitted, "to your site readings");
        if let Some(zeta) = section.correction {
            losses.push(here("Site correction", pressure(BothWays::same(zeta.0)), fitted, None));
        }
        if let Some(loss) = result.outlet {
            losses.push(match section.outlet.terminal {
                Some(Terminal::Part(part)) => {
                    here(&system.shared.catalogue[part].name, loss, system.shared.catalogue[part].provenance(), None)
                }
                Some(Terminal::Rated(_)) => here("Terminal", loss, Provenance::USER, None),
                None => {
                    let end = section.outlet.end;
                    here("Open end", loss, end.provenance(system.network.direction(id)), end.out_of_range())
                }
            });
        }
        losses.extend(self.slots(id).skip(1).filter_map(junction));
        losses
    }

    /// The `out_of_range` of each of [`Self::explain`]'s losses that has one, without the work of finding their pressures.
    pub fn limits_passed(&self, system: &System, id: SectionId, mut visit: impl FnMut(&'static str)) {
        let (section, parts) = (&system.network[id], |slot: usize| self.circuit.parts(slot));
        let junction = |slot: usize| match parts(slot).junction {
            Junction::Tee(tee) => {
                tee.out_of_range(self.solution.flows[self.circuit.parent(slot)], self.solution.flows[slot])
            }
            Junction::Source | Junction::Pinned(_) => None,
            Junction::Joint(resistance) if resistance == BothWays::default() => None,
            _ => self.explain_junction(system, slot, 0.0, Loss::of_nothing(self.velocity(id)))?.out_of_range,
        };
        self.slots(id).take(1).filter_map(junction).for_each(&mut visit);
        section.construction.friction_out_of_range().filter(|_| section.length.0 > 0.0).map(&mut visit);
        for (_, fitting) in section.ungrouped_fittings().filter(|(_, it)| !matches!(it.kind, FittingKind::Own(_))) {
            let (setting, direction) = ((self.circuit.air, &*system.shared), system.network.direction(id));
            fitting_coefficient(fitting.kind, section, self.design(id), setting, direction)
                .out_of_range
                .map(&mut visit);
        }
        if self.slots(id).any(|slot| parts(slot).blade().is_some()) {
            section.damper.and_then(|it| it.blades.out_of_range(it.angle)).map(&mut visit);
        }
        if self.slots(id).any(|slot| matches!(parts(slot).tail, Tail::Outlet | Tail::Free)) {
            section.outlet.end.out_of_range().filter(|_| section.outlet.terminal.is_none()).map(&mut visit);
        }
        self.slots(id).skip(1).filter_map(junction).for_each(visit);
    }

    /// `loss` is the junction's as the slot counts it, and `own` is that on the section's own velocity.
    #[inline]
    fn explain_junction<'a>(&self, system: &System, slot: usize, loss: f64, own: Loss<'a>) -> Option<Loss<'a>> {
        let (circuit, trunk) = (&self.circuit, self.circuit.parent(slot));
        let flows = (self.solution.flows[trunk], self.solution.flows[slot]);
        // Where a ring's air comes the other way, no duct is the common one, and its own velocity has to serve.
        let common = self.junction_zeta(slot, loss).map_or(own, |zeta| Loss {
            zeta: Some(Ratio(zeta.0)),
            velocity: Flow(flows.0 * circuit.parts(slot).sign()) / circuit.parts(trunk).area,
            place: "in the common duct",
            ..own
        });
        Some(match circuit.parts(slot).junction {
            Junction::Source => return None,
            Junction::Joint(resistance) if resistance == BothWays::default() => return None,
            Junction::Joint(_) => {
                let is_far = self.slots(circuit.id(slot)).nth(1) == Some(slot);
                let leg = Port { section: circuit.id(slot), end: if is_far { End::Far } else { End::Near } };
                let found = joint_coefficient(
                    &system.network,
                    system.network.common_port(leg),
                    leg,
                    circuit.parts(slot).direction,
                );
                Loss { name: "Size change", provenance: found.provenance, out_of_range: found.out_of_range, ..own }
            }
            Junction::Pinned(_) => Loss { name: "Junction", ..common },
            Junction::Tee(tee) => Loss {
                name: if tee.leg == Leg::Run { "Tee, run" } else { "Tee, branch" },
                provenance: tee.provenance(flows.0, flows.1),
                out_of_range: tee.out_of_range(flows.0, flows.1),
                ..common
            },
            Junction::Plate(_) | Junction::Passage(_) => self.explain_plate(system, slot, own, common)?,
        })
    }

    fn explain_plate<'a>(&self, system: &System, slot: usize, own: Loss<'a>, common: Loss<'a>) -> Option<Loss<'a>> {
        let trunk = self.circuit.parent(slot);
        let branch = self.circuit.children(trunk).start;
        let (trunk_parts, gate) = (self.circuit.parts(trunk), self.circuit.parts(branch).gate()?);
        let [own, common] = [own, common].map(|loss| Loss { setting: Some(Setting::Gate(gate)), ..loss });
        let (law, flows) = (self.circuit.law, &self.solution.flows);
        let tee = self.circuit.plate_tee(branch).filter(|_| law == SeparatorLaw::Plate);
        let angle = system.network[self.circuit.id(branch)].inlet.effective_angle();
        let out_of_range = match (law, tee) {
            _ if own.velocity.0 < 0.0 => Some("no source covers reversed flow at a separator"),
            (_, Some(tee)) => tee.out_of_range(gate, angle, flows[trunk], flows[branch]),
            (SeparatorLaw::Table, None) => self.circuit.table.out_of_range(gate),
            (_, None) => separator::outside_paper(gate, self.circuit.parts(branch).area / trunk_parts.area),
        };
        if tee.is_some() {
            let name = if slot == branch { "Separator, branch" } else { "Separator, run" };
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
        let row = self.circuit.table.at(gate);
        let gap = (trunk_parts.area.0 * (1.0 - gate.0)).max(f64::MIN_POSITIVE);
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
