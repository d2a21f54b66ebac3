//! The loudest cause in a room that is too loud, and what to do about it.

use std::sync::OnceLock;

use airsplit_model::network::{Project, SystemId};
use airsplit_model::physics::sound::FREQUENCIES;
use airsplit_model::units::{Decibel, Units, Velocity};

use super::listener::{Heard, Listener};
use super::mix::{Source, Thing};
use crate::solver::Solved;
use crate::study::surplus::Surplus;

/// A damper upstream is worth naming if it can take this share of what the loud one does.
const WORTH_RELIEVING: f64 = 0.3;
/// At one flow, `50 lg v + 10 lg S` falls by this many dB for each tenfold drop in velocity.
const PER_DECADE: f64 = 40.0;
/// In dB. Where the other causes are too loud on their own, each must end this far under the limit.
const SHARED_ROOM: f64 = 3.0;
const MOST_CUT: u16 = 400;

pub struct Remedies<'a> {
    project: &'a Project,
    units: Units,
    systems: Vec<(SystemId, &'a Solved, OnceLock<Surplus<'a>>)>,
}

/// The least whole number of dB by which the loudest cause must fall, and whether that is enough on its own.
fn cut(listener: &Listener, heard: &Heard) -> (Decibel, bool) {
    let is_enough = listener.limit.excess(heard.rest) < 0.0;
    let is_met = |cut: &Decibel| match is_enough {
        true => listener.limit.excess(heard.loudest.lowered(*cut) + heard.rest) <= 0.0,
        false => listener.limit.excess(heard.loudest.lowered(*cut)) <= -SHARED_ROOM,
    };
    ((1..MOST_CUT).map(|cut| Decibel(cut.into())).find(is_met).unwrap_or(Decibel(MOST_CUT.into())), is_enough)
}

impl<'a> Remedies<'a> {
    pub fn new(project: &'a Project, results: &[(SystemId, &'a Solved)], units: Units) -> Self {
        Self { project, units, systems: results.iter().map(|&(id, solved)| (id, solved, OnceLock::new())).collect() }
    }

    fn solved(&self, id: SystemId) -> Option<&Solved> {
        Some(self.systems.iter().find(|it| it.0 == id)?.1)
    }

    /// Such as "the damper in b2".
    pub fn cause(&self, listener: &Listener) -> Option<String> {
        let (id, Source { thing, section }) = listener.heard?.source?;
        let system = &self.project[id];
        let name = match thing {
            Thing::Fan if self.solved(id)?.circuit.has_one_fan() => "the fan".to_owned(),
            _ => format!("the {} {}", thing.words(), system.network[section].name),
        };
        Some(if self.project.has_several_systems() { format!("{name} ({})", self.project.label(id)) } else { name })
    }

    fn relief(&self, id: SystemId, source: Source) -> Option<String> {
        let (_, solved, surplus) = self.systems.iter().find(|it| it.0 == id)?;
        let own = solved.damped(solved.circuit.slot(source.section));
        let (place, taken) = surplus.get_or_init(|| Surplus::of(solved)).above(source.section)?;
        (source.thing == Thing::Damper && own.0 > 0.0 && taken >= own * WORTH_RELIEVING).then(|| {
            let name: &str = &self.project[id].network[place].name;
            let is_fans_surplus =
                solved.flow(place) > solved.total_flow() * 0.95 && solved.circuit.source().gives_pressure();
            let opening = if is_fans_surplus { "A slower fan, or a" } else { "A" };
            format!(
                "{opening} damper further upstream, in {name}, to take {} of its {}",
                self.units.show(taken),
                self.units.show(own)
            )
        })
    }

    /// None within the limit.
    pub fn remedy(&self, listener: &Listener) -> Option<String> {
        let heard = listener.heard.filter(|_| listener.is_over())?;
        let ((id, source), (cut, is_enough)) = (heard.source?, cut(listener, &heard));
        let (solved, less) = (self.solved(id)?, self.units.show_typed(cut));
        let silencer = format!(
            "silencer of {less} in every band, most needed at {} Hz",
            FREQUENCIES[listener.limit.scale.worst_band(heard.loudest)]
        );
        let remedy = match source.thing {
            Thing::Fan => format!("A further {silencer}, between that fan and the rooms"),
            Thing::Damper | Thing::Regulator | Thing::Orifice => match self.relief(id, source) {
                Some(relief) => format!("{relief}; or a {silencer}"),
                None => format!("A {silencer}, on its room side; or less pressure for it to take"),
            },
            Thing::Duct | Thing::Tee | Thing::Bend => {
                let slower = Velocity(solved.velocity(source.section).0.abs() * 10f64.powf(-cut.0 / PER_DECADE));
                let before = if source.thing == Thing::Tee { ", and a trunk larger in proportion" } else { "" };
                format!("A larger duct, for about {}{before}", self.units.show(slower))
            }
            Thing::Silencer => format!("A larger silencer, whose own noise is {less} lower"),
            Thing::Part => format!("A larger part that is {less} quieter; or a {silencer}"),
            Thing::Terminal => {
                format!("Terminals that are {less} quieter: larger or more of them, so that they lose less pressure")
            }
        };
        Some(if is_enough {
            format!("{remedy}.")
        } else {
            format!("{remedy}. Then lower the noise of the {} too.", heard.next.name().to_lowercase())
        })
    }
}
