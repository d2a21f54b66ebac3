//! Signs that a system is not balanced, even where the calculated flows are within tolerance.

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{fan_name, name_list};
use airsplit_model::units::{Flow, Fraction, Pressure, Units};

use super::deviation::unconfirmed;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    Overspeed {
        fan: SectionId,
        speed: Fraction,
        top: Fraction,
    },
    /// The fan would need this speed to give the design flows.
    FanTooSmall {
        fan: SectionId,
        speed: Fraction,
        top: Fraction,
    },
    /// The fan runs below the hump at this flow.
    Stall(SectionId, Flow),
    /// Another fan drives the one in this section backward.
    Backward(SectionId),
    /// Or past the end of its curve.
    Overrun(SectionId),
    /// This outlet has no design flow, and the others do not settle it.
    Undesigned(SectionId),
    /// Its site correction is that of a blockage.
    Blockage(SectionId),
    /// It was measured outside tolerance, at this flow.
    Reading(SectionId, Flow),
    /// This outlet, and perhaps others, failed when it was last read, and has no reading with the present settings.
    Unconfirmed(SectionId),
    /// The outlets last read this share of their design total.
    MeasuredTotal(Fraction),
    Compressible(SectionId),
    /// The plate at this branch has no room.
    PlateCollides(SectionId),
    /// A part in this section carries the first flow, and is rated at the second.
    Overloaded(SectionId, Flow, Flow),
    /// The regulator in this section takes this pressure, which is more than such parts hold.
    Strained(SectionId, Pressure),
    /// The fan's pressure, which is too low to be believed.
    TooFewLosses(Pressure),
}

impl Objection {
    pub fn section(self) -> Option<SectionId> {
        match self {
            Self::Blockage(id)
            | Self::Reading(id, _)
            | Self::Compressible(id)
            | Self::Backward(id)
            | Self::Overrun(id)
            | Self::Unconfirmed(id)
            | Self::PlateCollides(id)
            | Self::Overloaded(id, ..)
            | Self::Strained(id, _)
            | Self::Undesigned(id) => Some(id),
            Self::Overspeed { .. }
            | Self::FanTooSmall { .. }
            | Self::Stall(..)
            | Self::MeasuredTotal(_)
            | Self::TooFewLosses(_) => None,
        }
    }

    /// In lower case, without a full stop.
    pub fn clause(self, system: &System, units: Units) -> String {
        let name = self.section().map_or("", |id| &system.network[id].name);
        match self {
            Self::Overspeed { fan, speed, top } => {
                format!(
                    "{} runs at {}, past its top speed of {}",
                    fan_name(system, fan),
                    units.show(speed),
                    units.show_typed(top)
                )
            }
            Self::FanTooSmall { fan, speed, top } => format!(
                "{} would need {} speed for the design flows, and its top speed is {}",
                fan_name(system, fan),
                units.show(speed),
                units.show_typed(top)
            ),
            Self::Unconfirmed(id) => {
                let (outlet, all) = (&system.network[id].outlet, unconfirmed(system, &system.surveyed()));
                let last = units.show_of(
                    outlet.latest_reading().unwrap_or_default(),
                    system.network.operation(id).design.unwrap_or_default(),
                );
                format!(
                    "no reading confirms {} with these settings, and {name} last read {last}",
                    name_list(system, &all)
                )
            }
            Self::MeasuredTotal(share) => format!(
                "the outlets last read {} of their design total, which no damper or plate can mend; set the fan, and measure again",
                units.show(share)
            ),
            Self::PlateCollides(_) => format!("the plate at {name} is too long to be built there"),
            Self::Overloaded(_, flow, rated) => {
                format!("a part in {name} carries {}, and is rated for {}", units.show(flow), units.show(rated))
            }
            Self::Strained(_, drop) => {
                format!("the regulator in {name} takes {}, which is more than it can hold", units.show(drop))
            }
            Self::TooFewLosses(pressure) => format!(
                "the system needs only {}, so the losses of its terminals or parts are missing",
                units.show(pressure)
            ),
            Self::Backward(fan) => format!("{} is driven backward", fan_name(system, fan)),
            Self::Overrun(fan) => format!("{} is driven past the end of its curve", fan_name(system, fan)),
            Self::Undesigned(_) => format!("{name} has no design flow to judge it by"),
            Self::Stall(fan, peak) => {
                format!("{} runs in its stall region, below {}", fan_name(system, fan), units.show(peak))
            }
            Self::Blockage(_) => format!("the site readings point to a blockage in {name}"),
            Self::Reading(id, measured) => {
                let design = system.network.operation(id).design.unwrap_or_default();
                format!("{name} was measured at {}", units.show_of(measured, design))
            }
            Self::Compressible(_) => format!("the air in {name} is too fast for this calculation"),
        }
    }
}
