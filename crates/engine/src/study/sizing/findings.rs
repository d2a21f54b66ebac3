//! What the user should know about the sizes that were chosen.

use airsplit_model::network::{SectionId, SizingRules, System};
use airsplit_model::note::{Note, name_list};

/// The notes come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SizingFinding {
    OverLimit,
    TooSlow,
    MadeRectangular,
    TooHigh,
    LargerThanFeeder,
    /// The air was fast enough to carry dust, and is not at the new size.
    SlowedBelowTransport,
    OnRingMain,
    NoRegain,
}

impl SizingFinding {
    /// One note for all the `sections` with this finding.
    pub fn note(self, system: &System, rules: &SizingRules, sections: &[SectionId]) -> Note {
        let names = name_list(system, sections);
        let warning = |text: &str| Note::warning(sections.first().copied(), format!("{text}: {names}."));
        match self {
            Self::OverLimit if rules.least_velocity.is_some() => {
                Note::remark(format!("The least velocity comes first, so the other limits give way at {names}."))
            }
            Self::OverLimit => warning("No standard size meets the limits, so the largest allowed is used"),
            Self::TooSlow => warning("Slower than the least velocity, being locked or the smallest size"),
            Self::MadeRectangular => warning("No round size fits, so the duct becomes rectangular"),
            Self::TooHigh => warning("Left as it is, though above the height limit"),
            Self::LargerThanFeeder => warning("Larger than the duct before it, which a lock or a limit keeps small"),
            Self::SlowedBelowTransport => Note::remark(format!(
                "Slowed from over 10 m/s: {names}. If the air carries dust, set a least velocity, or the dust will \
                 settle."
            )),
            Self::OnRingMain => Note::remark(format!(
                "A ring has one size all round, for the most air that any of its ducts carries: {names}."
            )),
            Self::NoRegain => Note::remark(format!(
                "Static regain has no meaning on a ring or before a fan, so the velocity limit sizes {names}."
            )),
        }
    }
}
