//! The numbers that a user can give for a duct, each described once.
//!
//! The schedule's reader and writer, the inspector, the table of sections and validation all work from these
//! descriptions. A new number needs a variant here, and no change in any of those.

use strum::{EnumCount, EnumIter, IntoEnumIterator};

use super::case::Operation;
use super::construction::Construction;
use super::controls::{ControlKind, Setting};
use super::duct::Duct;
use super::ids::SectionId;
use crate::network::{Inlet, Network, Section};
use crate::physics::friction::Material;
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::units::{Angle, Flow, Fraction, Length, Measure, Quantity, Roughness, Size, Zeta};

/// This lies beyond any real part, and is still low enough for the solver's arithmetic.
pub(crate) const LARGEST_ZETA: f64 = 1e9;
const ANY_FLOW: [f64; 2] = [0.0, 1e9];

/// One of the numbers that a user can give for a duct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumCount, EnumIter)]
pub enum DuctField {
    Length,
    Roughness,
    Compression,
    Tubes,
    Simultaneity,
    Design,
    BranchAngle,
    JunctionZeta,
    Gate,
    PlateLength,
    DamperAngle,
    GroupZeta,
    Measured,
    FirstReading,
    LastReading,
    SiteZeta,
}

/// The part of the inspector in which a field stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldTopic {
    Size,
    Sizing,
    Construction,
    Junction,
    Losses,
    Outlet,
    Site,
}

/// All that the program needs to know to read, write, show and check a [`DuctField`].
pub struct FieldDescription {
    /// The name of its column in a schedule, without the unit.
    pub key: &'static str,
    /// Other headers that mean the same, in small letters and without spaces.
    pub aliases: &'static [&'static str],
    /// Whether its key alone could head any column, so that a header must also name a unit.
    pub needs_unit: bool,
    /// Its label in the inspector.
    pub title: &'static str,
    /// Its heading in the table of sections, if it has a column there.
    pub column_title: Option<&'static str>,
    /// Its name within a sentence.
    pub noun: &'static str,
    /// A sentence under its field in the inspector, or empty.
    pub remark: &'static str,
    pub topic: FieldTopic,
    pub measure: Measure,
    /// The least and the most, in the measure's stored unit.
    pub range: [f64; 2],
    /// Whether the inspector offers it for this section.
    pub applies: fn(&Section) -> bool,
    /// Reads the value, in SI.
    pub get: fn(&Section, &Operation) -> Option<f64>,
    /// Sets the value, in SI. `None` removes the value, or brings back the usual value.
    pub set: fn(&mut Duct, Option<f64>),
}

/// The entries that a description has unless it gives its own.
const DEFAULTS: FieldDescription = FieldDescription {
    key: "",
    aliases: &[],
    needs_unit: false,
    title: "",
    column_title: None,
    noun: "",
    remark: "",
    topic: FieldTopic::Size,
    measure: Measure::Ratio,
    range: [0.0, 0.0],
    applies: |_| true,
    get: |_, _| None,
    set: |_, _| {},
};

impl DuctField {
    pub fn description(self) -> &'static FieldDescription {
        match self {
            Self::Length => &FieldDescription {
                key: "length",
                title: "Length",
                noun: "length",
                measure: Measure::Length,
                range: [0.0, 1e6],
                topic: FieldTopic::Size,
                get: |section, _| Some(section.length.0),
                set: |duct, value| duct.section.set_length(value.map(Length).unwrap_or_default()),
                aliases: &["len", "ductlength"],
                column_title: Some("Length"),
                ..DEFAULTS
            },
            Self::Roughness => &FieldDescription {
                key: "roughness",
                title: "Roughness",
                noun: "roughness",
                measure: Measure::Roughness,
                range: [0.0, 1000.0],
                topic: FieldTopic::Construction,
                get: |section, _| Some(section.construction.roughness.0),
                set: |duct, value| {
                    duct.section.construction.roughness = value.map_or(Construction::default().roughness, Roughness)
                },
                ..DEFAULTS
            },
            Self::Compression => &FieldDescription {
                key: "compression",
                title: "Compression",
                noun: "compression",
                measure: Measure::Fraction,
                range: [0.0, 90.0],
                topic: FieldTopic::Construction,
                get: |section, _| Some(section.construction.compression.0),
                set: |duct, value| duct.section.construction.compression = value.map(Fraction).unwrap_or_default(),
                needs_unit: true,
                remark: "How far it falls short of its stretched length.",
                applies: |section| section.construction.is_flexible(),
                ..DEFAULTS
            },
            Self::Tubes => &FieldDescription {
                key: "tubes",
                title: "Tubes",
                noun: "number of tubes",
                measure: Measure::Ratio,
                range: [1.0, 12.0],
                topic: FieldTopic::Construction,
                get: |section, _| Some(section.construction.tubes),
                set: |duct, value| duct.section.construction.tubes = value.unwrap_or(1.0),
                remark: "Equal tubes side by side, such as 2 to one valve.",
                applies: |section| {
                    section.construction.tubes > 1.0
                        || section.construction.roughness == Material::SemiRigid.roughness()
                },
                ..DEFAULTS
            },
            Self::Simultaneity => &FieldDescription {
                key: "simultaneity",
                title: "Simultaneity",
                noun: "simultaneity",
                measure: Measure::Fraction,
                range: [1.0, 100.0],
                topic: FieldTopic::Sizing,
                get: |section, _| section.simultaneity.map(Quantity::si),
                set: |duct, value| duct.section.simultaneity = value.map(Fraction),
                needs_unit: true,
                remark: "It is sized for this share of its outlets' total, or for its busiest case if that is more.",
                ..DEFAULTS
            },
            Self::Design => &FieldDescription {
                key: "design",
                title: "Design flow",
                noun: "design flow",
                measure: Measure::Flow,
                range: ANY_FLOW,
                topic: FieldTopic::Outlet,
                get: |_, operation| operation.design.map(Quantity::si),
                set: |duct, value| duct.operation.set_design(value.map(Flow)),
                aliases: &["designflow", "flow", "airflow"],
                column_title: Some("Design"),
                ..DEFAULTS
            },
            Self::BranchAngle => &FieldDescription {
                key: "angle",
                title: "Branch angle",
                noun: "branch angle",
                measure: Measure::Angle,
                range: [0.0, 180.0],
                topic: FieldTopic::Junction,
                get: |section, _| Some(section.inlet.angle.0),
                set: |duct, value| duct.section.inlet.angle = value.map_or(Inlet::default().angle, Angle),
                aliases: &["branchangle"],
                ..DEFAULTS
            },
            Self::JunctionZeta => &FieldDescription {
                key: "junction_zeta",
                title: "Own junction ζ",
                noun: "junction zeta",
                measure: Measure::Ratio,
                range: [-1000.0, LARGEST_ZETA],
                topic: FieldTopic::Junction,
                get: |section, _| section.inlet.zeta.map(Quantity::si),
                set: |duct, value| duct.section.inlet.zeta = value.map(Zeta::new),
                aliases: &["junctionζ"],
                ..DEFAULTS
            },
            Self::Gate => &FieldDescription {
                key: "gate",
                title: "Gate b/B",
                noun: "gate b/B",
                measure: Measure::Ratio,
                range: [0.0, 1.0],
                topic: FieldTopic::Junction,
                get: |section, _| section.inlet.separator.map(|separator| separator.gate.0),
                set: |duct, value| match value {
                    Some(ratio) => duct.section.set(Setting::Gate(Gate(ratio))),
                    None => duct.section.remove_control(ControlKind::Separator),
                },
                aliases: &["bb", "gatebb"],
                column_title: Some("Gate b/B"),
                ..DEFAULTS
            },
            Self::PlateLength => &FieldDescription {
                key: "plate",
                title: "Plate length",
                noun: "plate's length",
                measure: Measure::Size,
                range: [1.0, 1e6],
                topic: FieldTopic::Junction,
                get: |section, _| section.inlet.plate_length.map(Quantity::si),
                set: |duct, value| duct.section.inlet.plate_length = value.map(Size),
                aliases: &["platelength"],
                ..DEFAULTS
            },
            Self::DamperAngle => &FieldDescription {
                key: "damper",
                title: "Blade angle",
                noun: "damper angle",
                measure: Measure::Angle,
                range: [0.0, 90.0],
                topic: FieldTopic::Losses,
                get: |section, _| section.damper.map(|damper| damper.angle.0),
                set: |duct, value| match value {
                    Some(angle) => duct.section.set(Setting::Blade(Angle(angle))),
                    None => duct.section.remove_control(ControlKind::Damper),
                },
                aliases: &["damperangle"],
                column_title: Some("Blade"),
                ..DEFAULTS
            },
            Self::GroupZeta => &FieldDescription {
                key: "group_zeta",
                title: "Measured group ζ",
                noun: "group's zeta",
                measure: Measure::Ratio,
                range: [-1000.0, LARGEST_ZETA],
                topic: FieldTopic::Losses,
                get: |section, _| section.group_zeta.map(Quantity::si),
                set: |duct, value| duct.section.group_zeta = value.map(Zeta::new),
                ..DEFAULTS
            },
            Self::Measured => &FieldDescription {
                key: "measured",
                title: "Measured",
                noun: "measured flow",
                measure: Measure::Flow,
                range: ANY_FLOW,
                topic: FieldTopic::Site,
                get: |section, _| section.outlet.measured.map(Quantity::si),
                set: |duct, value| duct.section.outlet.measured = value.map(Flow),
                aliases: &["measuredflow"],
                ..DEFAULTS
            },
            Self::FirstReading => &FieldDescription {
                key: "first_reading",
                title: "First reading",
                noun: "first reading",
                measure: Measure::Flow,
                range: ANY_FLOW,
                topic: FieldTopic::Site,
                get: |section, _| section.outlet.first_reading.map(Quantity::si),
                set: |duct, value| duct.section.outlet.first_reading = value.map(Flow),
                ..DEFAULTS
            },
            Self::LastReading => &FieldDescription {
                key: "last_reading",
                title: "Last reading",
                noun: "last reading",
                measure: Measure::Flow,
                range: ANY_FLOW,
                topic: FieldTopic::Site,
                get: |section, _| section.outlet.last_reading.map(Quantity::si),
                set: |duct, value| duct.section.outlet.last_reading = value.map(Flow),
                ..DEFAULTS
            },
            Self::SiteZeta => &FieldDescription {
                key: "site_zeta",
                title: "Site correction",
                noun: "site correction",
                measure: Measure::Ratio,
                range: [-LARGEST_ZETA, LARGEST_ZETA],
                topic: FieldTopic::Site,
                get: |section, _| section.correction.map(Quantity::si),
                set: |duct, value| duct.section.correction = value.map(Zeta::new),
                aliases: &["siteζ"],
                ..DEFAULTS
            },
        }
    }

    pub fn of_topic(topic: FieldTopic) -> impl Iterator<Item = Self> {
        Self::iter().filter(move |field| field.description().topic == topic)
    }

    /// The field's value in this duct, in SI.
    pub fn get(self, network: &Network, id: SectionId) -> Option<f64> {
        (self.description().get)(&network[id], &network.operation(id))
    }

    pub fn set(self, duct: &mut Duct, value: Option<f64>) {
        (self.description().set)(duct, value);
    }

    /// The value that a new duct has. If there is none, the field may be left empty.
    pub fn usual(self) -> Option<f64> {
        (self.description().get)(&Section::new(String::new(), Shape::UNSIZED), &Operation::default())
    }
}
