//! Sound on its way, kept apart by what made it.

use airsplit_model::network::SectionId;
use airsplit_model::physics::sound::Sound;
use strum::VariantArray;

/// Each has its own remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Cause {
    Fan,
    Throttle,
    Duct,
    Part,
}

impl Cause {
    /// One result for each cause, in their order.
    pub fn each<T>(mut result: impl FnMut(Self) -> T) -> [T; Self::VARIANTS.len()] {
        std::array::from_fn(|index| result(Self::VARIANTS[index]))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fan => "Fan",
            Self::Throttle => "Dampers",
            Self::Duct => "Ducts",
            Self::Part => "Terminals",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thing {
    Fan,
    Damper,
    Regulator,
    Orifice,
    Duct,
    Tee,
    Bend,
    Silencer,
    Part,
    Terminal,
}

impl Thing {
    pub fn cause(self) -> Cause {
        match self {
            Self::Fan => Cause::Fan,
            Self::Damper | Self::Regulator | Self::Orifice => Cause::Throttle,
            Self::Duct | Self::Tee | Self::Bend | Self::Silencer => Cause::Duct,
            Self::Part | Self::Terminal => Cause::Part,
        }
    }

    /// The words before its duct's name.
    pub fn words(self) -> &'static str {
        match self {
            Self::Fan => "fan in",
            Self::Damper => "damper in",
            Self::Regulator => "regulator in",
            Self::Orifice => "orifice in",
            Self::Duct => "air in",
            Self::Tee => "tee into",
            Self::Bend => "bend in",
            Self::Silencer => "silencer in",
            Self::Part => "part in",
            Self::Terminal => "terminal",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    pub thing: Thing,
    pub section: SectionId,
}

/// All that one cause has made.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strand {
    pub sound: Sound,
    /// The source with the largest share of the A-weighted sum, and that share as it was when the last one joined.
    lead: Option<(Source, f32)>,
}

impl Strand {
    pub fn lead(&self) -> Option<Source> {
        self.lead.map(|(source, _)| source)
    }

    pub fn lead_loudness(&self) -> f64 {
        self.lead.map_or(0.0, |(_, share)| f64::from(share) * self.sound.loudness())
    }

    fn join(&mut self, other: &Self) {
        if other.lead.is_none() {
            return;
        }
        let (own, theirs) = (self.lead_loudness(), other.lead_loudness());
        let largest = if self.lead() == other.lead() { own + theirs } else { own.max(theirs) };
        let lead = if theirs > own { other.lead() } else { self.lead() };
        self.sound += other.sound;
        let whole = self.sound.loudness();
        self.lead = lead.filter(|_| whole > 0.0).map(|source| (source, (largest / whole) as f32));
    }
}

/// By [`Cause`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Mix([Strand; 4]);

impl Mix {
    pub fn strand(&self, cause: Cause) -> &Strand {
        &self.0[cause as usize]
    }

    pub fn total(&self) -> Sound {
        self.0.iter().fold(Sound::default(), |sum, strand| sum + strand.sound)
    }

    pub(super) fn add(&mut self, source: Source, sound: Sound) {
        self.0[source.thing.cause() as usize].join(&Strand { sound, lead: Some((source, 1.0)) });
    }

    pub(super) fn join(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, theirs)| own.join(theirs));
    }

    pub(super) fn pass(&mut self, transmission: Sound) {
        self.0.iter_mut().for_each(|strand| strand.sound = strand.sound.through(transmission));
    }

    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|strand| strand.sound = strand.sound * factor);
        self
    }
}
