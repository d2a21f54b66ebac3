//! The things that make noise in a duct, and sound that is kept apart by its cause.

use airsplit_model::network::SectionId;
use airsplit_model::physics::sound::{Levels, Sound};
use strum::VariantArray;

/// A group of sources that have the same kind of remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum NoiseCause {
    Fan,
    /// Dampers, regulators and orifices.
    Throttle,
    /// The flow through straight duct, tees, bends and silencers.
    Duct,
    /// Terminals and other catalogue parts.
    Part,
}

impl NoiseCause {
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
pub(super) enum NoiseSourceKind {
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

impl NoiseSourceKind {
    fn cause(self) -> NoiseCause {
        match self {
            Self::Fan => NoiseCause::Fan,
            Self::Damper | Self::Regulator | Self::Orifice => NoiseCause::Throttle,
            Self::Duct | Self::Tee | Self::Bend | Self::Silencer => NoiseCause::Duct,
            Self::Part | Self::Terminal => NoiseCause::Part,
        }
    }

    /// The words that stand before the name of the source's section, as in "the damper in b2".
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
pub(super) struct NoiseSource {
    pub kind: NoiseSourceKind,
    pub section: SectionId,
}

/// All the sound that one cause has made.
#[derive(Clone, Copy, Debug, Default)]
pub struct SoundOfCause {
    pub sound: Sound,
    /// The source with the largest share of the A-weighted sound. It is None while there is no sound.
    pub(super) loudest_source: Option<NoiseSource>,
    /// That share, as it was when sound was last added.
    share_of_loudest: f32,
}

impl SoundOfCause {
    /// The A-weighted power of the loudest source.
    pub(super) fn loudness_of_loudest(&self) -> f64 {
        f64::from(self.share_of_loudest) * self.sound.weighted_power()
    }

    fn add(&mut self, other: &Self) {
        if other.loudest_source.is_none() {
            return;
        }
        let own = self.loudness_of_loudest();
        let added = other.loudness_of_loudest();
        // On a ring, the sound of one source can arrive by two ways.
        let loudest = if self.loudest_source == other.loudest_source { own + added } else { own.max(added) };
        if added > own {
            self.loudest_source = other.loudest_source;
        }

        self.sound += other.sound;
        let whole = self.sound.weighted_power();
        if whole > 0.0 && self.loudest_source.is_some() {
            self.share_of_loudest = (loudest / whole) as f32;
        } else {
            self.loudest_source = None;
            self.share_of_loudest = 0.0;
        }
    }
}

/// Sound that is kept apart by its cause.
#[derive(Clone, Copy, Debug, Default)]
pub struct SoundByCause([SoundOfCause; NoiseCause::VARIANTS.len()]);

impl SoundByCause {
    pub fn of_cause(&self, cause: NoiseCause) -> &SoundOfCause {
        &self.0[cause as usize]
    }

    pub fn total(&self) -> Sound {
        self.0.iter().fold(Sound::default(), |sum, of_cause| sum + of_cause.sound)
    }

    pub(super) fn add_source(&mut self, source: NoiseSource, sound: Sound) {
        let of_source = SoundOfCause { sound, loudest_source: Some(source), share_of_loudest: 1.0 };
        self.0[source.kind.cause() as usize].add(&of_source);
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (own, added) in self.0.iter_mut().zip(&other.0) {
            own.add(added);
        }
    }

    /// Takes away `loss`, which is in dB for each band.
    pub(super) fn attenuate(&mut self, loss: Levels) {
        let transmission = Sound::transmission(loss);
        for of_cause in &mut self.0 {
            of_cause.sound = of_cause.sound.through(transmission);
        }
    }

    /// Multiplies the power in every band by `factor`.
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        for of_cause in &mut self.0 {
            of_cause.sound = of_cause.sound * factor;
        }
        self
    }
}
