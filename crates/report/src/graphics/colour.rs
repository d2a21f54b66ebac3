//! The colours of the reports. The window uses them too, so that a colour means the same on screen and on paper.

use airsplit_engine::study::OutletStatus;
use airsplit_engine::study::noise::NoiseCause;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const INK: Self = Self(28, 32, 38);
    pub const MUTED: Self = Self(98, 106, 118);
    /// For the lines of tables and charts.
    pub const RULE: Self = Self(205, 210, 217);
    pub const PAPER: Self = Self(255, 255, 255);
    pub const SHADE: Self = Self(238, 241, 245);

    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    pub const BLUE: Self = Self(0, 114, 178);
    pub const ORANGE: Self = Self(213, 94, 0);
    pub const GREEN: Self = Self(0, 140, 102);
    pub const PURPLE: Self = Self(176, 84, 140);

    /// For rooms, which must not have any of the colours that judge a flow.
    pub const BROWN: Self = Self(150, 112, 48);

    /// The colour that shows how an outlet's flow stands against its design flow.
    pub fn of_status(status: OutletStatus) -> Self {
        match status {
            OutletStatus::Within => Self::GREEN,
            OutletStatus::TooMuch => Self::ORANGE,
            OutletStatus::TooLittle | OutletStatus::Stalled => Self::BLUE,
            OutletStatus::Reversed => Self::PURPLE,
            OutletStatus::Shut | OutletStatus::Free => Self::MUTED,
        }
    }

    /// The colour of a cause of noise in a spectrum.
    pub fn of_cause(cause: NoiseCause) -> Self {
        match cause {
            NoiseCause::Fan => Self::BLUE,
            NoiseCause::Throttle => Self::ORANGE,
            NoiseCause::Duct => Self::GREEN,
            NoiseCause::Part => Self::PURPLE,
        }
    }

    /// One part of this colour mixed with two parts of white.
    pub(crate) fn paled(self) -> Self {
        let pale = |channel: u8| 255 - (255 - channel) / 3;
        Self(pale(self.0), pale(self.1), pale(self.2))
    }
}
