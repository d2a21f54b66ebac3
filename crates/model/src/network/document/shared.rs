//! What all the systems of a project share: its settings, its building and its catalogue.

use super::catalogue::Part;
use super::fitting::{FittingKind, Rating};
use super::ids::{LevelId, PartId, Register, RoomId};
use super::point::Point;
use super::rooms::{Level, Room};
use super::size_rules::{Method, Rules};
use crate::network::{Case, Terminal};
use crate::physics::air::Air;
use crate::physics::leakage::Tightness;
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::sound::{Bands, Limit};
use crate::units::{Angle, Density, Duration, Fraction, Length, Money, Quantity, Size, Temperature, Unit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub title: String,
    pub description: String,
    pub client: String,
    pub engineer: String,
}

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
    /// Air power over electrical power.
    pub efficiency: Fraction,
    pub running_per_year: Duration,
    /// Of a kilowatt-hour.
    pub price: Money,
}

/// How far a local coefficient may be off. Both values are assumptions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    /// With the full straight run before it.
    pub settled: Fraction,
    /// Right behind another fitting.
    pub crowded: Fraction,
}

/// Where the losses of junctions, size changes and open ends come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Losses {
    #[default]
    Computed,
    /// They are among the coefficients that the user gave.
    Given,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    pub details: Details,
    pub air: AirSpec,
    /// An outlet this close to its design flow is accepted.
    pub tolerance: Fraction,
    /// Air power over electrical power, for a fan whose curve gives no powers.
    pub fan_efficiency: Fraction,
    /// Of a kilowatt-hour.
    pub energy_price: Money,
    pub uncertainty: Uncertainty,
    /// The smallest moves that a hand can make.
    pub gate_step: Size,
    pub damper_step: Angle,
    pub separator_law: SeparatorLaw,
    /// The user's own. It is kept while another law is in use.
    pub separator_table: Option<SeparatorTable>,
    /// How far a site reading may be off.
    pub reading_spread: Fraction,
    pub losses: Losses,
    /// None for ducts that do not leak.
    pub leakage: Option<Tightness>,
    /// Of a room that has none of its own.
    pub noise_limit: Limit,
    /// For the ducts whose sizes follow their flows, and for the Sizing tab.
    pub sizing: Rules,
    pub levels: Register<LevelId, Level>,
    pub rooms: Register<RoomId, Room>,
    pub catalogue: Register<PartId, Part>,
    /// How the building runs.
    pub case: Case,
}

/// What a file means where it says nothing. Frozen files rely on every value.
impl Default for Shared {
    fn default() -> Self {
        let percent = |value: f64| Fraction::of(value, Unit::Percent);
        Self {
            details: Details::default(),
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
            losses: Losses::Computed,
            leakage: None,
            noise_limit: Limit::USUAL,
            sizing: Rules::usual(Method::EqualFriction),
            levels: Register::default(),
            rooms: Register::default(),
            catalogue: Register::default(),
            case: Case::default(),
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
            _ => None,
        }
    }

    /// A catalogue part goes by its own name.
    pub fn fitting_name(&self, kind: FittingKind) -> &str {
        if let FittingKind::Part(id) = kind { &self.catalogue[id].name } else { kind.name() }
    }

    /// The catalogue's part of that name, which is added if there is none.
    pub fn stock(&mut self, part: &Part) -> PartId {
        self.catalogue.find(|known| known.name == part.name).unwrap_or_else(|| self.catalogue.add(part.clone()))
    }

    /// Adds a part, or replaces the one of that name, so that every use follows.
    pub fn restock(&mut self, part: Part) -> PartId {
        let id = self.stock(&part);
        self.catalogue[id] = part;
        id
    }

    /// It is added if there is none.
    pub fn room_named(&mut self, name: &str) -> RoomId {
        self.rooms.find(|room| room.name == name).unwrap_or_else(|| self.rooms.add(Room::new(name.to_owned())))
    }

    /// It is added if there is none.
    pub fn level_named(&mut self, name: &str) -> LevelId {
        self.levels
            .find(|level| level.name == name)
            .unwrap_or_else(|| self.levels.add(Level::new(name.to_owned(), Length(0.0))))
    }

    pub fn levels_upward(&self) -> Vec<LevelId> {
        let mut levels: Vec<LevelId> = self.levels.iter().map(|(id, _)| id).collect();
        levels.sort_by(|&a, &b| self.levels[a].height.0.total_cmp(&self.levels[b].height.0));
        levels
    }

    /// The next one above for a `step` of 1, and below for -1.
    pub fn level_beside(&self, level: LevelId, step: isize) -> Option<LevelId> {
        let levels = self.levels_upward();
        levels.get(levels.iter().position(|&it| it == level)?.checked_add_signed(step)?).copied()
    }

    /// The smallest whose outline is round the point.
    pub fn room_at(&self, point: Point, level: Option<LevelId>) -> Option<RoomId> {
        let round = self.rooms.iter().filter(|(_, room)| room.level == level && room.contains(point));
        round.min_by(|a, b| a.1.floor_area().total_cmp(&b.1.floor_area())).map(|(id, _)| id)
    }
}
