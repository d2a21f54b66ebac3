//! The options that take one of a few words, and what each word means to the other crates.
//!
//! These enums are apart from the model's own, so that a rename there cannot change the command line. The doc comment
//! of a variant is its help text.

use airsplit_engine::study::sizing::{SizeSeries, SizingMethod};
use airsplit_formats::{Inclusion, RowLayout};
use airsplit_model::network::{Filters, Placement};
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::units::{DecimalMark, UnitSystem};
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PartsGroupingChoice {
    System,
    Level,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ControlsChoice {
    /// In every outlet's own duct
    Dampers,
    /// At every tee that can take one
    Separators,
    /// Just past the tee that serves each outlet
    TakeoffDampers,
    /// In every branch that serves several outlets
    SubmainDampers,
    /// Restrictor rings in the tubes of each manifold
    Rings,
}

impl From<ControlsChoice> for Placement {
    fn from(choice: ControlsChoice) -> Self {
        match choice {
            ControlsChoice::Dampers => Self::Dampers,
            ControlsChoice::Separators => Self::Separators,
            ControlsChoice::TakeoffDampers => Self::TakeoffDampers,
            ControlsChoice::SubmainDampers => Self::SubmainDampers,
            ControlsChoice::Rings => Self::Rings,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "verbatim")]
pub enum LeakageChoice {
    A,
    B,
    C,
    D,
    #[value(name = "none")]
    Airtight,
}

impl From<LeakageChoice> for Option<Tightness> {
    fn from(choice: LeakageChoice) -> Self {
        match choice {
            LeakageChoice::A => Some(Tightness::A),
            LeakageChoice::B => Some(Tightness::B),
            LeakageChoice::C => Some(Tightness::C),
            LeakageChoice::D => Some(Tightness::D),
            LeakageChoice::Airtight => None,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FiltersChoice {
    Clean,
    Dirty,
}

impl From<FiltersChoice> for Filters {
    fn from(choice: FiltersChoice) -> Self {
        match choice {
            FiltersChoice::Clean => Self::Clean,
            FiltersChoice::Dirty => Self::Dirty,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SeparatorLawChoice {
    /// Kashurkin and Prokhorov's table, from one tested geometry
    Paper,
    /// For any geometry; simulated, not measured
    Plate,
    /// The project's own table
    Table,
}

impl From<SeparatorLawChoice> for SeparatorLaw {
    fn from(choice: SeparatorLawChoice) -> Self {
        match choice {
            SeparatorLawChoice::Paper => Self::Paper,
            SeparatorLawChoice::Plate => Self::Plate,
            SeparatorLawChoice::Table => Self::Table,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SizingMethodChoice {
    Velocity,
    EqualFriction,
    StaticRegain,
}

impl From<SizingMethodChoice> for SizingMethod {
    fn from(choice: SizingMethodChoice) -> Self {
        match choice {
            SizingMethodChoice::Velocity => Self::Velocity,
            SizingMethodChoice::EqualFriction => Self::EqualFriction,
            SizingMethodChoice::StaticRegain => Self::StaticRegain,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SizeSeriesChoice {
    /// EN 1506 and EN 1505
    Metric,
    /// With EN 1506's additional round sizes
    MetricExtended,
    Inch,
}

impl From<SizeSeriesChoice> for SizeSeries {
    fn from(choice: SizeSeriesChoice) -> Self {
        match choice {
            SizeSeriesChoice::Metric => Self::Metric,
            SizeSeriesChoice::MetricExtended => Self::MetricExtended,
            SizeSeriesChoice::Inch => Self::Inch,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DecimalMarkChoice {
    Point,
    Comma,
}

impl From<DecimalMarkChoice> for DecimalMark {
    fn from(choice: DecimalMarkChoice) -> Self {
        match choice {
            DecimalMarkChoice::Point => Self::Point,
            DecimalMarkChoice::Comma => Self::Comma,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum InclusionChoice {
    Read,
    Skip,
}

impl From<InclusionChoice> for Inclusion {
    fn from(choice: InclusionChoice) -> Self {
        match choice {
            InclusionChoice::Read => Self::Read,
            InclusionChoice::Skip => Self::Skip,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CurvePressureChoice {
    Static,
    Total,
}

impl From<CurvePressureChoice> for PressureKind {
    fn from(choice: CurvePressureChoice) -> Self {
        match choice {
            CurvePressureChoice::Static => Self::Static,
            CurvePressureChoice::Total => Self::Total,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RowLayoutChoice {
    /// One run, in series
    Series,
    /// Branches off the first row
    Branches,
}

impl From<RowLayoutChoice> for RowLayout {
    fn from(choice: RowLayoutChoice) -> Self {
        match choice {
            RowLayoutChoice::Series => Self::Series,
            RowLayoutChoice::Branches => Self::Branches,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum UnitsChoice {
    /// With m³/h
    Si,
    /// With L/s
    SiLs,
    /// cfm, in, ft, fpm and in. wg
    Us,
}

impl From<UnitsChoice> for UnitSystem {
    fn from(choice: UnitsChoice) -> Self {
        match choice {
            UnitsChoice::Si => Self::Si,
            UnitsChoice::SiLs => Self::SiLitres,
            UnitsChoice::Us => Self::Us,
        }
    }
}
