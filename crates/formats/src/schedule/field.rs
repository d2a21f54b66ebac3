//! The columns that a schedule may have.
//!
//! A duct's plain numbers are not listed here. Each [`DuctField`] is a column, with the key, the measure and the other
//! names that the document gives it.

use std::sync::LazyLock;

use airsplit_model::network::DuctField;
use airsplit_model::units::{Measure, Unit};
use strum::{EnumCount, IntoEnumIterator};

/// Defines [`ScheduleField`]. Each line gives a column's variant, its key, its measure and its other names, squashed.
macro_rules! fields {
    ($($name:ident: $key:literal, $measure:expr, [$($alias:literal),*];)*) => {
        /// What a column of a schedule holds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ScheduleField {
            /// A duct's number, which the document describes.
            Duct(DuctField),
            $($name),*
        }

        /// Numbers the fields that are listed in this file.
        enum FieldNumber { $($name),* }

        impl ScheduleField {
            const LISTED: &[Self] = &[$(Self::$name),*];

            /// A number below [`Self::COUNT`], with which a field can index a list.
            pub(super) fn index(self) -> usize {
                match self {
                    Self::Duct(field) => field as usize,
                    $(Self::$name => DuctField::COUNT + FieldNumber::$name as usize),*
                }
            }

            /// The column's name without its unit.
            pub fn key(self) -> &'static str {
                match self {
                    Self::Duct(field) => field.description().key,
                    $(Self::$name => $key),*
                }
            }

            /// None for a column of text.
            pub fn measure(self) -> Option<Measure> {
                match self {
                    Self::Duct(field) => Some(field.description().measure),
                    $(Self::$name => $measure),*
                }
            }

            pub(super) fn aliases(self) -> &'static [&'static str] {
                match self {
                    Self::Duct(field) => field.description().aliases,
                    $(Self::$name => &[$($alias),*]),*
                }
            }
        }
    };
}

fields! {
    Id: "id", None, ["section", "sectionid", "name", "tag"];
    From: "from", None, ["parent", "fromid", "fromsection"];
    FromNode: "from_node", None, [];
    ToNode: "to_node", None, [];
    Leg: "leg", None, [];
    Diameter: "diameter", Some(Measure::Size), ["dia", "diam", "ø", "⌀"];
    Width: "width", Some(Measure::Size), [];
    Height: "height", Some(Measure::Size), [];
    Size: "size", Some(Measure::Size), ["ductsize", "dimensions"];
    Zeta: "zeta", Some(Measure::Ratio), ["ζ", "σζ"];
    Loss: "loss", Some(Measure::Pressure), ["ratedloss"];
    OutletZeta: "outlet_zeta", Some(Measure::Ratio), ["outletζ"];
    Takeoff: "takeoff", None, [];
    Side: "side", None, [];
    Locked: "locked", None, ["lock"];
    Rated: "rated", Some(Measure::Flow), ["ratedflow"];
    Shape: "shape", None, [];
    Blades: "damper_blades", None, [];
    OtherLeg: "other_leg", None, [];
    Terminal: "terminal", Some(Measure::Pressure), [];
    TerminalK: "terminal_k", Some(Measure::Flow), [];
    TerminalPart: "terminal_part", None, [];
    Parts: "duct_parts", None, [];
    Constant: "constant", Some(Measure::Flow), [];
    RegulatorDrop: "regulator", Some(Measure::Pressure), [];
    BoxMinimum: "vav_min", Some(Measure::Flow), [];
    BoxMaximum: "vav_max", Some(Measure::Flow), [];
    Plenum: "plenum", None, [];
    Sensor: "static_sensor", None, [];
    AirHandler: "in_air_handler", None, [];
    Silencer: "silencer_db", None, [];
    TerminalRated: "terminal_rated", Some(Measure::Flow), [];
    Fittings: "duct_fittings", None, [];
    Taper: "joint_taper", Some(Measure::Angle), [];
    Contraction: "joint_formula", None, [];
    OtherJunction: "other_junction", None, [];
    NearEnd: "near_end", None, [];
    Backward: "air_backward", None, [];
    DamperPlace: "damper_at", Some(Measure::Fraction), [];
    OutletModel: "outlet_law", None, [];
    OutletOpen: "outlet_open", Some(Measure::Fraction), [];
    NeedsSize: "needs_size", None, [];
    AutoSize: "auto_size", None, [];
    ModelIds: "model_ids", None, [];
    SiteLaws: "site_laws", None, [];
    SiteLog: "site_log", None, [];
    NearLevel: "near_level", None, [];
    FromHeight: "from_height", Some(Measure::Length), [];
    ToHeight: "to_height", Some(Measure::Length), [];
    Describes: "describes", None, [];
    // The fields after this one may stand in any row of their room, their system or the sheet.
    Room: "room", None, [];
    RoomSupply: "room_supply", Some(Measure::Flow), [];
    RoomExtract: "room_extract", Some(Measure::Flow), [];
    RoomLimit: "room_noise_limit", None, [];
    RoomVolume: "room_volume", Some(Measure::Volume), [];
    RoomReverberation: "room_reverberation", Some(Measure::Reverberation), [];
    RoomListener: "room_listener", Some(Measure::Length), [];
    RoomOutline: "room_outline_m", None, [];
    Level: "level", None, [];
    LevelHeight: "level_height", Some(Measure::Length), [];
    System: "system", None, [];
    Direction: "air_direction", None, [];
    Law: "separator_law", None, [];
    SourceFlow: "source_flow", Some(Measure::Flow), [];
    SourcePressure: "source_pressure", Some(Measure::Pressure), [];
    MeasuredPressure: "source_measured", Some(Measure::Pressure), [];
    UnexplainedReadings: "unexplained_readings", None, [];
    Wind: "source_wind", Some(Measure::Velocity), [];
    FanFlow: "fan", Some(Measure::Flow), [];
    FanPressure: "fan", Some(Measure::Pressure), [];
    FanCurve: "fan_curve", None, [];
    FanKind: "fan_curve_kind", None, [];
    FanSpeed: "fan_speed", Some(Measure::Fraction), [];
    FanTopSpeed: "fan_top_speed", Some(Measure::Fraction), [];
    FanPlace: "fan_at", Some(Measure::Fraction), [];
    FanName: "fan_name", None, [];
    FanControl: "fan_control", None, [];
    FanSetPoint: "fan_setpoint", Some(Measure::Pressure), [];
    FanSound: "fan_sound_db", None, [];
    FanEstimate: "fan_sound_estimate", None, [];
    Losses: "junction_losses", None, [];
    Leakage: "leakage_class", None, [];
    Density: "air_density", Some(Measure::Density), [];
    Temperature: "site_temperature", Some(Measure::Temperature), [];
    Altitude: "site_altitude", Some(Measure::Length), [];
    Tolerance: "flow_tolerance", Some(Measure::Fraction), [];
    FilterState: "filter_state", None, [];
    SeparatorTable: "separator_table", None, [];
    SizingRules: "sizing_rules", None, [];
    StudySettings: "study_settings", None, [];
    PartFigures: "part_figures", None, [];
}

/// The column that a duct's number follows in a written schedule. A number that is not named here follows the shape.
fn column_before(field: DuctField) -> ScheduleField {
    use DuctField::*;
    match field {
        Length => ScheduleField::Leg,
        Roughness => ScheduleField::Size,
        Design => ScheduleField::Loss,
        BranchAngle | JunctionZeta | Gate | DamperAngle | Measured | FirstReading | LastReading => {
            ScheduleField::OutletZeta
        }
        SiteZeta => ScheduleField::Takeoff,
        PlateLength => ScheduleField::Locked,
        GroupZeta => ScheduleField::Fittings,
        _ => ScheduleField::Shape,
    }
}

impl ScheduleField {
    pub(super) const COUNT: usize = DuctField::COUNT + Self::LISTED.len();

    // The numbers that the reader must know by name, to recognise a table or to join its rows.
    pub const LENGTH: Self = Self::Duct(DuctField::Length);
    pub const ROUGHNESS: Self = Self::Duct(DuctField::Roughness);
    pub const DESIGN: Self = Self::Duct(DuctField::Design);
    pub const GATE: Self = Self::Duct(DuctField::Gate);
    pub const DAMPER: Self = Self::Duct(DuctField::DamperAngle);
    pub const MEASURED: Self = Self::Duct(DuctField::Measured);
    pub const PLATE_LENGTH: Self = Self::Duct(DuctField::PlateLength);

    /// The fields of which any one gives a row a size. A height alone gives none.
    pub(super) const SIZES: [Self; 3] = [Self::Size, Self::Diameter, Self::Width];

    /// All fields, in the order in which they are written.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<ScheduleField>> = LazyLock::new(|| {
            let mut all = Vec::new();
            for &listed in ScheduleField::LISTED {
                all.push(listed);
                all.extend(DuctField::iter().filter(|&field| column_before(field) == listed).map(ScheduleField::Duct));
            }
            all
        });
        &ALL
    }

    /// The header that this program gives the column. A `unit` of None stands for the usual unit.
    pub fn name(self, unit: Option<Unit>) -> String {
        let suffix = unit.or(self.measure().map(Measure::stored_unit)).map_or("", Unit::suffix);
        format!("{}_{suffix}", self.key()).trim_end_matches('_').to_owned()
    }

    /// Whether a header must name a unit to mean this field. A mere "Fan" may head the tags of fans.
    pub(super) fn needs_unit(self) -> bool {
        if let Self::Duct(field) = self {
            return field.description().needs_unit;
        }
        matches!(
            self,
            Self::Terminal
                | Self::TerminalK
                | Self::Constant
                | Self::RegulatorDrop
                | Self::FanFlow
                | Self::FanPressure
                | Self::RoomVolume
        )
    }

    /// Whether a row that describes a room or a level may have a value in this field.
    pub(super) fn is_of_building(self) -> bool {
        matches!(self, Self::Describes | Self::Level | Self::LevelHeight) || self.key().starts_with("room")
    }

    /// Whether the field holds for a room, a system or the sheet, and so is not bound to one duct's row.
    pub(super) fn may_stand_in_any_row(self) -> bool {
        self.index() > Self::Room.index() && self != Self::Level
    }

    /// Whether the field only sorts the rows into groups. Such a name may be merged down, or stand in a row of its own.
    pub(super) fn is_grouping(self) -> bool {
        matches!(self, Self::System | Self::Room | Self::Level)
    }
}
