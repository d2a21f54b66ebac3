//! What all the systems of a project share: its settings, its building and its catalogue.

use super::catalogue::Part;
use super::fitting::{FittingKind, Rating};
use super::ids::{LevelId, PartId, Register, RoomId};
use super::point::Point;
use super::rooms::{Level, Room};
use super::sizing_rules::{SizingMethod, SizingRules};
use crate::network::{Case, Opening, OpeningId, PartKind, Section, Standard, Terminal};
use crate::physics::air::Air;
use crate::physics::leakage::Tightness;
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::sound::{Bands, NoiseLimit};
use crate::units::{AirChanges, Angle, Density, Duration, Fraction, Length, Money, Quantity, Size, Temperature, Unit};

/// The texts for the title page of a report.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProjectDetails {
    pub title: String,
    pub description: String,
    pub client: String,
    pub engineer: String,
    /// Who took the site readings, and with which instruments.
    pub measured_by: String,
    pub instruments: String,
}

/// How the user describes the air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AirSpec {
    #[default]
    Standard,
    Density(Density),
    Site {
        temperature: Temperature,
        altitude: Length,
    },
}

impl AirSpec {
    pub fn air(self) -> Air {
        match self {
            Self::Standard => Air::STANDARD,
            Self::Density(density) => Air { density, ..Air::STANDARD },
            Self::Site { temperature, altitude } => Air::at(temperature, altitude),
        }
    }
}

/// What a year's energy and its cost are worked out from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnergyBasis {
    /// The air power, divided by the electrical power.
    pub efficiency: Fraction,
    pub running_per_year: Duration,
    /// The price of a kilowatt-hour.
    pub price: Money,
}

/// How far a local coefficient may be off. Both values are assumptions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    /// The spread of a fitting that has the full length of straight duct before it.
    pub settled: Fraction,
    /// The spread of a fitting that stands right behind another fitting.
    pub crowded: Fraction,
}

/// Where the losses of junctions, size changes and open ends come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LossBasis {
    #[default]
    Computed,
    /// These losses are among the coefficients that the user gave, so none is computed.
    Given,
}

/// Everything in a project but its systems.
#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    pub details: ProjectDetails,
    pub air: AirSpec,
    /// An outlet this close to its design flow is accepted.
    pub tolerance: Fraction,
    /// Air power over electrical power, for a fan whose curve gives no powers.
    pub fan_efficiency: Fraction,
    /// The price of a kilowatt-hour.
    pub energy_price: Money,
    pub uncertainty: Uncertainty,
    /// The smallest move of a separator's plate that a hand can make.
    pub gate_step: Size,
    /// The smallest turn of a damper's blade that a hand can make.
    pub damper_step: Angle,
    pub separator_law: SeparatorLaw,
    /// The user's own table. It is kept while another law is in use.
    pub separator_table: Option<SeparatorTable>,
    /// How far a site reading may be off.
    pub reading_spread: Fraction,
    pub losses: LossBasis,
    /// The ducts' tightness class, or `None` if they do not leak.
    pub leakage: Option<Tightness>,
    /// The limit for any room that has no limit of its own.
    pub noise_limit: NoiseLimit,
    /// The rules for the ducts whose sizes follow their flows, and for the Sizing tab.
    pub sizing: SizingRules,
    pub levels: Register<LevelId, Level>,
    pub rooms: Register<RoomId, Room>,
    pub openings: Register<OpeningId, Opening>,
    /// What says how much air a room needs.
    pub standard: Option<Standard>,
    /// The air changes that the envelope leaks at 50 Pa.
    pub n50: Option<AirChanges>,
    pub catalogue: Register<PartId, Part>,
    /// The case that is in force.
    pub case: Case,
    /// That case's place among all cases. The first has 0.
    pub case_index: usize,
    /// All other cases, in their order.
    pub other_cases: Vec<Case>,
}

/// A file that leaves a setting out means these values. Saved projects rely on each of them, so they must not change.
impl Default for Shared {
    fn default() -> Self {
        let percent = |value: f64| Fraction::of(value, Unit::Percent);
        Self {
            details: ProjectDetails::default(),
            air: AirSpec::Standard,
            tolerance: percent(10.0),
            fan_efficiency: percent(60.0),
            energy_price: Money(0.25),
            uncertainty: Uncertainty { settled: percent(10.0), crowded: percent(50.0) },
            gate_step: Size::of(5.0, Unit::Millimetre),
            damper_step: Angle(1.0),
            separator_law: SeparatorLaw::Plate,
            separator_table: None,
            reading_spread: percent(5.0),
            losses: LossBasis::Computed,
            leakage: None,
            noise_limit: NoiseLimit::USUAL,
            sizing: SizingRules::usual(SizingMethod::EqualFriction),
            levels: Register::default(),
            rooms: Register::default(),
            openings: Register::default(),
            standard: None,
            n50: None,
            catalogue: Register::default(),
            case: Case::default(),
            case_index: 0,
            other_cases: Vec::new(),
        }
    }
}

impl Shared {
    pub fn energy_basis(&self) -> EnergyBasis {
        EnergyBasis {
            efficiency: self.fan_efficiency,
            running_per_year: self.case.running_per_year,
            price: self.energy_price,
        }
    }

    pub fn set_energy_basis(&mut self, basis: EnergyBasis) {
        self.fan_efficiency = basis.efficiency;
        self.case.running_per_year = basis.running_per_year;
        self.energy_price = basis.price;
    }

    pub fn terminal_rating(&self, terminal: Terminal) -> Rating {
        match terminal {
            Terminal::Rated(rating) => rating,
            Terminal::Part(id) => self.catalogue[id].loss(self.case.filters),
        }
    }

    /// The sound that a silencer, or another part with such figures, takes.
    pub fn attenuation(&self, kind: FittingKind) -> Option<Bands> {
        match kind {
            FittingKind::Silencer(loss) => Some(loss),
            FittingKind::Part(id) => self.catalogue[id].attenuation,
            FittingKind::Elbow(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Orifice(_)
            | FittingKind::Straightener(_)
            | FittingKind::Rated(_)
            | FittingKind::Regulator(_)
            | FittingKind::Own(_) => None,
        }
    }

    /// Whether a section has a catalogue part of this kind.
    pub fn has_part(&self, section: &Section, kind: PartKind) -> bool {
        section.catalogue_parts().any(|part| self.catalogue[part].kind == kind)
    }

    /// A fitting's name for the user. A catalogue part goes by its own name.
    pub fn fitting_name(&self, kind: FittingKind) -> &str {
        if let FittingKind::Part(id) = kind { &self.catalogue[id].name } else { kind.name() }
    }

    /// The id of the catalogue's part with the same name. The part is added if the catalogue has no such name.
    pub fn find_or_add_part(&mut self, part: &Part) -> PartId {
        self.catalogue.find(|known| known.name == part.name).unwrap_or_else(|| self.catalogue.add(part.clone()))
    }

    /// Adds a part, or replaces the part of the same name in every duct that uses it.
    pub fn replace_part(&mut self, part: Part) -> PartId {
        let id = self.find_or_add_part(&part);
        self.catalogue[id] = part;
        id
    }

    /// The room of this name, which is added if there is none.
    pub fn room_named(&mut self, name: &str) -> RoomId {
        self.rooms.find(|room| room.name == name).unwrap_or_else(|| self.rooms.add(Room::new(name.to_owned())))
    }

    /// The level of this name, which is added if there is none.
    pub fn level_named(&mut self, name: &str) -> LevelId {
        self.levels
            .find(|level| level.name == name)
            .unwrap_or_else(|| self.levels.add(Level::new(name.to_owned(), Length(0.0))))
    }

    pub fn levels_upward(&self) -> Vec<LevelId> {
        let mut levels: Vec<LevelId> = self.levels.ids().collect();
        levels.sort_by(|&a, &b| self.levels[a].height.0.total_cmp(&self.levels[b].height.0));
        levels
    }

    /// The next level above for a `step` of 1, or below for a `step` of -1.
    pub fn level_beside(&self, level: LevelId, step: isize) -> Option<LevelId> {
        let levels = self.levels_upward();
        let index = levels.iter().position(|&other| other == level)?;
        levels.get(index.checked_add_signed(step)?).copied()
    }

    /// The smallest room on this level whose outline encloses the point.
    pub fn room_at(&self, point: Point, level: Option<LevelId>) -> Option<RoomId> {
        let enclosing = self.rooms.iter().filter(|(_, room)| room.level == level && room.contains(point));
        let (id, _) = enclosing.min_by(|(_, a), (_, b)| a.floor_area().total_cmp(&b.floor_area()))?;
        Some(id)
    }
}
