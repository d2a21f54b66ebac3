//! The colours of the reports. The window uses them too, so that a colour means the same on screen and on paper.

use airsplit_engine::study::Standing;
use airsplit_engine::study::noise::Cause;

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
    pub fn of(status: Standing) -> Self {
        match status {
            Standing::Within => Self::GREEN,
            Standing::High => Self::ORANGE,
            Standing::Low | Standing::Stalled => Self::BLUE,
            Standing::Reversed => Self::PURPLE,
            Standing::Shut | Standing::Free => Self::MUTED,
        }
    }

    /// The colour of a cause of noise in a spectrum.
    pub fn of_cause(cause: Cause) -> Self {
        match cause {
            Cause::Fan => Self::BLUE,
            Cause::Throttle => Self::ORANGE,
            Cause::Duct => Self::GREEN,
            Cause::Part => Self::PURPLE,
        }
    }

    /// One part of this colour mixed with two parts of white.
    pub(crate) fn paled(self) -> Self {
        let pale = |channel: u8| 255 - (255 - channel) / 3;
        Self(pale(self.0), pale(self.1), pale(self.2))
    }
}
