//! Says what a balance did, and why an outlet could not be reached.

use airsplit_model::network::{ControlKind, Lock, SectionId, Separator, Setting, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::damper;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::units::{Flow, Fraction, Pressure, Units, count_of};

use super::Balanced;
use super::aim::{error, target_scale};
use super::margin::Margin;
use crate::solver::Solved;
use crate::study::Verdict;
use crate::study::deviation::{Standing, is_within, percent, relative_error, standing};
use crate::study::surplus::Surplus;

/// Outlets explained one by one, worst first.
const EXPLAINED: usize = 12;
/// A damper that takes this much beside a room can be heard there.
const LARGE_SURPLUS: Pressure = Pressure(40.0);

fn lacks_free_damper(system: &System, id: SectionId) -> bool {
    !matches!(system.network[id].control(ControlKind::Damper), Some((_, Lock::Free)))
}

fn add_or_unlock(system: &System, id: SectionId) -> String {
    let verb = if system.network[id].damper.is_some() { "unlock the damper in" } else { "add a damper to" };
    format!("{verb} {}", system.network[id].name)
}

/// A locked control that holds air back on the way to `outlet`.
fn locked_obstacle(system: &System, outlet: SectionId) -> Option<String> {
    let network = &system.network;
    network.toward_source(outlet).find_map(|id| {
        if matches!(network[id].control(ControlKind::Damper), Some((Setting::Blade(angle), Lock::Locked)) if angle > damper::OPEN) {
            return Some(format!("the damper in {}", network[id].name));
        }
        let is_locked = |branch: &SectionId| matches!(network[*branch].control(ControlKind::Separator), Some((_, Lock::Locked)));
        let branch = network.branches(network.parent(id)?).take(1).find(is_locked)?;
        Some(format!("the separator at {}", network[branch].name))
    })
}

/// A plate on the way to `outlet` that would send it more air if it were longer.
fn short_plate(system: &System, outlet: SectionId) -> Option<SectionId> {
    system.network.toward_source(outlet).find(|&id| {
        let widest = system.widest_gate(id).0;
        widest < 1.0 && system.network[id].inlet.separator.is_some_and(|it| it.gate.0 > 0.8 * widest)
    })
}

/// A regulator before `outlet`'s own duct that passes all that it may, with what leaks between it and its terminals.
fn leaking_zone(system: &System, solved: &Solved, outlet: SectionId) -> Option<(SectionId, Flow)> {
    let network = &system.network;
    let is_holding = |&id: &SectionId| network[id].regulator().is_some_and(|it| solved.flow(id) >= it.flow * 0.995);
    let zone = network.toward_source(outlet).skip(1).find(is_holding).filter(|_| solved.circuit.leaks())?;
    let delivered = solved.circuit.gather(|slot| solved.solution.flows[slot])[solved.circuit.slot(zone)];
    let leak = solved.flow(zone) - Flow(delivered);
    (Flow(delivered) < solved.design(zone) * 0.995).then_some((zone, leak))
}

/// An end with no design flow on the same side of the fan, which nothing holds back.
fn rival_free_end(system: &System, outlet: SectionId) -> Option<SectionId> {
    let network = &system.network;
    network.outlets().find(|&id| {
        network.operation(id).design.is_none()
            && network.direction(id) == network.direction(outlet)
            && lacks_free_damper(system, id)
    })
}

/// `greedy` lists the outlets that take more than their share and have no free damper, worst first.
fn reason(balanced: &Balanced, system: &System, id: SectionId, greedy: &[SectionId], units: Units) -> String {
    let solved = &balanced.solved;
    let circuit = &solved.circuit;
    let scale = target_scale(circuit);
    let is_high = standing(solved, id, system.shared.tolerance) == Standing::High;
    let short = balanced.margins.iter().any(Margin::falls_short);
    let is_misset = |&duct: &SectionId| {
        let off = |regulator: Regulator| regulator.flow / solved.design(duct) - 1.0;
        system.network[duct].regulator().is_some_and(|it| !is_within(off(it), system.shared.tolerance))
    };
    if let Some(regulated) = system.network.toward_source(id).find(is_misset) {
        format!("the regulator in {} holds another flow; set it to the design flow", system.network[regulated].name)
    } else if let Some((zone, leak)) = leaking_zone(system, solved, id).filter(|_| !is_high) {
        format!(
            "the regulator in {} also feeds the ducts' leaks beyond it; set it {} higher",
            system.network[zone].name,
            units.show(leak)
        )
    } else if scale != 1.0
        && is_within(error(circuit, &solved.solution.flows, circuit.slot(id)), system.shared.tolerance)
    {
        format!(
            "the source holds {} of the design total; set it to {}",
            units.show(Fraction(scale)),
            units.show(circuit.design_flow())
        )
    } else if let Some(regulated) =
        system.network.toward_source(id).find(|&id| solved.throttle(id).0 > 0.0 && (solved.is_outlet(id) || !is_high))
    {
        format!("the regulator in {} holds another flow; set it to the design flow", system.network[regulated].name)
    } else if is_high && lacks_free_damper(system, id) {
        format!("no free control holds it back enough; {}", add_or_unlock(system, id))
    } else if is_high {
        "it takes air that other outlets cannot be given; mend those first".to_owned()
    } else if let Some(obstacle) = locked_obstacle(system, id) {
        format!("{obstacle} is locked; unlock it")
    } else if short && balanced.margins.iter().any(Margin::exceeds_top_speed) {
        "the fan is too small; choose a larger one, or enlarge the ducts on this path".to_owned()
    } else if let Some(plate) = short_plate(system, id) {
        format!("the plate at {} is near the end of its reach; make it longer", system.network[plate].name)
    } else if short {
        "the source's pressure falls short; raise it, or enlarge the ducts on this path".to_owned()
    } else if let Some(&first) = greedy.first() {
        format!(
            "its path is the harder one, and its air goes to {}; {}",
            name_list(system, greedy),
            add_or_unlock(system, first)
        )
    } else if let Some(free) = rival_free_end(system, id) {
        format!("air passes more easily through {}; {}", system.network[free].name, add_or_unlock(system, free))
    } else {
        "its path resists too much; enlarge the ducts on it".to_owned()
    }
}

fn summary(balanced: &Balanced, system: &System, missed: usize) -> Note {
    match (balanced.free_controls, balanced.moved_controls) {
        (0, _) => {
            let text = match system.controls().is_empty() {
                true => {
                    "There is nothing to set: the system has no separator or damper. Fit dampers, or separators on a rectangular supply trunk."
                }
                false => "There is nothing to set: every control is locked.",
            };
            if missed > 0 { Note::warning(None, text.to_owned()) } else { Note::remark(text.to_owned()) }
        }
        (_, 0) => Note::remark("No control had to move: they are at their best settings.".to_owned()),
        (free, moved) => {
            let rest = if moved < free { "; the rest did not have to move" } else { "" };
            Note::remark(format!("Set {moved} of {}{rest}.", count_of(free, "free control")))
        }
    }
}

/// Where one more damper would take a large surplus away from the rooms.
fn relief(system: &System, solved: &Solved, units: Units) -> Option<Note> {
    let (id, surplus) = Surplus::of(solved).largest().filter(|&(_, surplus)| surplus >= LARGE_SURPLUS)?;
    Some(Note::remark(format!(
        "Every way beyond {} is throttled by at least {}. To take that away from the rooms, {}.",
        system.network[id].name,
        units.show(surplus),
        add_or_unlock(system, id)
    )))
}

impl Balanced {
    /// What was done, and for each outlet left outside tolerance, why and what would fix it.
    pub fn notes(&self, system: &System, units: Units) -> Vec<Note> {
        notes(self, system, units)
    }
}

fn notes(balanced: &Balanced, system: &System, units: Units) -> Vec<Note> {
    let solved = &balanced.solved;
    if system.has_readings() && Verdict::of(system, solved).is_balanced_by_measurement() {
        return vec![Note::remark("Every reading is within tolerance, so nothing was moved.".to_owned())];
    }
    let circuit = &solved.circuit;
    let mut errors: Vec<(SectionId, f64)> = circuit
        .outlets()
        .map(|slot| (circuit.id(slot), relative_error(circuit, &solved.solution.flows, slot)))
        .collect();
    errors.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let greedy: Vec<SectionId> = errors
        .iter()
        .filter(|&&(id, error)| error > 0.001 && lacks_free_damper(system, id))
        .map(|&(id, _)| id)
        .collect();
    errors.retain(|&(_, error)| !is_within(error, system.shared.tolerance));
    let mut notes = vec![summary(balanced, system, errors.len())];
    notes.extend(balanced.margins.iter().map(|margin| match margin.is_matched() {
        true => Note::remark(margin.sentence(system, units)),
        false => Note::warning(None, margin.sentence(system, units)),
    }));
    notes.extend(relief(system, solved, units));
    let is_stopped = |&id: &SectionId| {
        let is_at_end = |separator: Separator| {
            let widest = system.widest_gate(id).0;
            widest < 1.0 && separator.gate.0 > 0.999 * widest
        };
        system.network[id].inlet.separator.is_some_and(is_at_end) && solved.flow(id) < solved.design(id) * 0.99
    };
    let stopped: Vec<SectionId> = system.network.ids().filter(is_stopped).collect();
    if let Some(&first) = stopped.first() {
        let text = format!(
            "The plate at {} can reach no further. A longer one would balance better.",
            name_list(system, &stopped)
        );
        notes.push(Note::warning(Some(first), text));
    }
    if balanced.is_off_design {
        let (total, design) = (units.show(solved.total_flow()), units.show(circuit.design_flow()));
        notes.push(Note::remark(format!("The source is set to give {total}, since at the design total of {design} an outlet would be outside tolerance.")));
    }
    for &(id, _) in errors.iter().take(EXPLAINED) {
        let miss = match solved.deviation(id) {
            Some(deviation) => format!("stays at {}", percent(deviation)),
            None => format!("should get no air but gets {}", units.show(solved.flow(id))),
        };
        notes.push(Note::warning(
            Some(id),
            format!("{} {miss}: {}.", system.network[id].name, reason(balanced, system, id, &greedy, units)),
        ));
    }
    if errors.len() > EXPLAINED {
        notes.push(Note::warning(
            None,
            format!("{} outside tolerance.", count_of(errors.len() - EXPLAINED, "more outlet")),
        ));
    }
    notes
}
