//! The units, and which one a unit system uses for each kind of quantity.

use super::decimal::magnitude;
use super::{fixed, push_fixed, round_significant};

const FOOT: f64 = 0.3048;
const INCH: f64 = 0.0254;
/// An inch of water at 4 °C.
const INCH_OF_WATER: f64 = 249.088_908_33;
/// By convention, 1000 kg/m³ under standard gravity.
const MILLIMETRE_OF_WATER: f64 = 9.806_65;
const POUND: f64 = 0.453_592_37;
/// Digits kept in a file: far more than any input has, and few enough to survive a unit change.
pub(super) const STORED_DIGITS: i32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Length,
    Size,
    Roughness,
    Flow,
    Velocity,
    Pressure,
    FrictionRate,
    Density,
    Temperature,
    Angle,
    Power,
    Energy,
    Duration,
    Fraction,
    Ratio,
    Area,
    Count,
    Volume,
    Decibel,
    /// A-weighted decibels.
    Weighted,
    /// NR or NC.
    NoiseRating,
    Reverberation,
    Rotation,
    SpecificPower,
    Money,
}

macro_rules! units {
    ($($name:ident = $factor:expr, $symbol:literal, $suffix:literal, [$($spelling:literal),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Unit { $($name),* }

        impl Unit {
            #[inline]
            fn factor(self) -> f64 { match self { $(Self::$name => $factor),* } }

            pub fn symbol(self) -> &'static str { match self { $(Self::$name => $symbol),* } }

            /// How a CSV column name ends.
            pub fn suffix(self) -> &'static str { match self { $(Self::$name => $suffix),* } }

            fn spellings(self) -> &'static [&'static str] {
                match self { $(Self::$name => &[$suffix, $($spelling),*]),* }
            }
        }
    };
}

units! {
    Metre = 1.0, "m", "m", ["metre", "metres", "meter", "meters", "м"];
    Centimetre = 0.01, "cm", "cm", ["см"];
    Millimetre = 0.001, "mm", "mm", ["millimetres", "millimeters", "мм"];
    Foot = FOOT, "ft", "ft", ["foot", "feet", "'", "′"];
    Inch = INCH, "in", "in", ["inch", "inches", "\"", "″", "”"];
    CubicMetrePerHour = 1.0 / 3600.0, "m³/h", "m3h", ["cmh", "m3hr", "m3perh", "м3ч", "м3час", "кубмч"];
    CubicMetrePerSecond = 1.0, "m³/s", "m3s", ["cms", "м3с"];
    CubicMetrePerMinute = 1.0 / 60.0, "m³/min", "m3min", ["cmm"];
    LitrePerSecond = 0.001, "L/s", "ls", ["lps", "lsec", "dm3s", "лс"];
    LitrePerMinute = 0.001 / 60.0, "L/min", "lmin", ["lpm"];
    CubicFootPerMinute = FOOT * FOOT * FOOT / 60.0, "cfm", "cfm", ["ft3min"];
    CubicFootPerSecond = FOOT * FOOT * FOOT, "ft³/s", "cfs", ["ft3s"];
    MetrePerSecond = 1.0, "m/s", "ms", ["mps", "мс"];
    KilometrePerHour = 1.0 / 3.6, "km/h", "kmh", ["kph"];
    FootPerMinute = FOOT / 60.0, "fpm", "fpm", ["ftmin"];
    Pascal = 1.0, "Pa", "pa", ["па"];
    Kilopascal = 1000.0, "kPa", "kpa", [];
    Decapascal = 10.0, "daPa", "dapa", [];
    Millibar = 100.0, "mbar", "mbar", ["hpa"];
    MillimetreOfWater = MILLIMETRE_OF_WATER, "mm H₂O", "mmh2o", ["mmwg", "mmwc", "mmws", "mmaq", "mmce", "mmca", "kgfm2",  "ммводст"];
    InchOfWater = INCH_OF_WATER, "in. wg", "inwg", [
        "inwc", "inh2o", "iwg", "iwc", "\"wg", "\"wc", "\"h2o", "wg", "inchwg", "inchh2o", "incheswg", "incheswc",
        "inchesh2o", "inofwater", "inchesofwater"
    ];
    PascalPerMetre = 1.0, "Pa/m", "pam", ["пам"];
    InchOfWaterPer100Feet = INCH_OF_WATER / (100.0 * FOOT), "in./100 ft", "inwg100ft", ["in100ft"];
    KilogramPerCubicMetre = 1.0, "kg/m³", "kgm3", [];
    PoundPerCubicFoot = POUND / (FOOT * FOOT * FOOT), "lb/ft³", "lbft3", [];
    Celsius = 1.0, "°C", "c", ["°c", "degc"];
    Fahrenheit = 1.0 / 1.8, "°F", "f", ["°f", "degf"];
    Degree = 1.0, "°", "deg", ["°", "º", "degree", "degrees"];
    Watt = 1.0, "W", "w", ["watt", "watts", "вт"];
    Kilowatt = 1000.0, "kW", "kw", ["квт"];
    Horsepower = 745.699_872, "hp", "hp", ["bhp"];
    KilowattHour = 3.6e6, "kWh", "kwh", [];
    Hour = 3600.0, "h", "h", ["hours"];
    Percent = 0.01, "%", "pct", ["%", "percent"];
    SquareMetre = 1.0, "m²", "m2", [];
    SquareFoot = FOOT * FOOT, "ft²", "ft2", [];
    CubicMetre = 1.0, "m³", "m3", [];
    CubicFoot = FOOT * FOOT * FOOT, "ft³", "ft3", [];
    Decibel = 1.0, "dB", "", ["db"];
    WeightedDecibel = 1.0, "dB(A)", "", ["dba"];
    Second = 1.0, "s", "s", [];
    RevolutionPerMinute = 1.0, "rev/min", "rpm", ["revmin", "1min"];
    WattPerCubicMetrePerSecond = 1.0, "W/(m³/s)", "wm3s", [];
    WattPerCfm = 60.0 / (FOOT * FOOT * FOOT), "W/cfm", "wcfm", [];
    Grade = 1.0, "", "", [];
    Coin = 1.0, "", "", [];
    One = 1.0, "", "", [];
    Piece = 1.0, "", "", [];
}

impl Unit {
    pub fn is_us(self) -> bool {
        use Unit::*;
        matches!(
            self,
            Foot | Inch | CubicFootPerMinute | CubicFootPerSecond | FootPerMinute | InchOfWater | PoundPerCubicFoot
        )
    }

    /// Whether a duct's numbers in it run into the thousands, and so may be grouped.
    pub fn is_fine(self) -> bool {
        use Unit::*;
        matches!(
            self,
            Millimetre | CubicMetrePerHour | LitrePerSecond | LitrePerMinute | CubicFootPerMinute | Pascal | Watt
        )
    }

    fn zero(self) -> f64 {
        if self == Self::Fahrenheit { 32.0 } else { 0.0 }
    }

    #[inline]
    pub fn to_si(self, value: f64) -> f64 {
        (value - self.zero()) * self.factor()
    }

    #[inline]
    pub fn express(self, si: f64) -> f64 {
        si / self.factor() + self.zero()
    }

    /// The number that a file holds for `si`.
    #[inline(always)]
    pub fn stored(self, si: f64) -> f64 {
        round_significant(self.express(si), STORED_DIGITS)
    }

    /// Decimals that are worth reading in a result of this size.
    fn decimals(self, value: f64) -> usize {
        let by_size = |digits: i32, most: i32| -> usize {
            // A sum may fall just short of a round thousand.
            let whole = magnitude(value.abs().clamp(1e-8, 1e12) * (1.0 + 1e-12)) + 1;
            (digits - whole).clamp(0, most) as usize
        };
        match self {
            Self::Pascal | Self::Watt => by_size(4, 2),
            Self::InchOfWater | Self::InchOfWaterPer100Feet => by_size(4, 4),
            Self::One | Self::KilogramPerCubicMetre | Self::PascalPerMetre | Self::WattPerCfm => by_size(4, 3),
            Self::Coin => by_size(3, 2),
            Self::PoundPerCubicFoot | Self::CubicMetrePerSecond | Self::Kilopascal => 4,
            Self::Metre | Self::MetrePerSecond | Self::Inch | Self::SquareMetre => 2,
            Self::FootPerMinute | Self::Hour | Self::Piece | Self::WattPerCubicMetrePerSecond => 0,
            Self::Decibel | Self::WeightedDecibel | Self::Grade => 0,
            Self::KilowattHour => by_size(3, 1),
            Self::CubicMetrePerHour | Self::LitrePerSecond | Self::CubicFootPerMinute => by_size(4, 1),
            _ => 1,
        }
    }

    /// A result for reading, without its symbol.
    pub fn number(self, si: f64) -> String {
        let value = self.express(si);
        fixed(value, self.decimals(value))
    }

    /// Appends [`Self::number`].
    pub fn push_number(self, out: &mut Vec<u8>, si: f64) {
        let value = self.express(si);
        push_fixed(out, value, self.decimals(value));
    }

    pub fn after(self, number: &str) -> String {
        match self {
            Self::One | Self::Grade | Self::Coin | Self::Degree | Self::Percent => format!("{number}{}", self.symbol()),
            _ => format!("{number} {}", self.symbol()),
        }
    }
}

impl Measure {
    /// The units accepted for this kind of quantity. The first is the one that files store.
    #[inline]
    pub fn units(self) -> &'static [Unit] {
        use Unit::*;
        match self {
            Self::Length => &[Metre, Millimetre, Centimetre, Foot, Inch],
            Self::Size | Self::Roughness => &[Millimetre, Centimetre, Metre, Inch, Foot],
            Self::Flow => &[
                CubicMetrePerHour,
                LitrePerSecond,
                CubicMetrePerSecond,
                CubicFootPerMinute,
                CubicFootPerSecond,
                CubicMetrePerMinute,
                LitrePerMinute,
            ],
            Self::Velocity => &[MetrePerSecond, KilometrePerHour, FootPerMinute],
            Self::Pressure => &[Pascal, Kilopascal, InchOfWater, MillimetreOfWater, Millibar, Decapascal],
            Self::FrictionRate => &[PascalPerMetre, InchOfWaterPer100Feet],
            Self::Density => &[KilogramPerCubicMetre, PoundPerCubicFoot],
            Self::Temperature => &[Celsius, Fahrenheit],
            Self::Angle => &[Degree],
            Self::Power => &[Watt, Kilowatt, Horsepower],
            Self::Energy => &[KilowattHour],
            Self::Duration => &[Hour],
            Self::Fraction => &[Percent],
            Self::Ratio => &[One],
            Self::Area => &[SquareMetre, SquareFoot],
            Self::Count => &[Piece],
            Self::Volume => &[CubicMetre, CubicFoot],
            Self::Decibel => &[Decibel],
            Self::Weighted => &[WeightedDecibel],
            Self::NoiseRating => &[Grade],
            Self::Reverberation => &[Second],
            Self::Rotation => &[RevolutionPerMinute],
            Self::SpecificPower => &[WattPerCubicMetrePerSecond, WattPerCfm],
            Self::Money => &[Coin],
        }
    }

    #[inline]
    pub fn stored_unit(self) -> Unit {
        self.units()[0]
    }

    /// In SI. A smaller result is the noise of arithmetic, and stands for zero.
    #[inline]
    pub fn resolution(self) -> f64 {
        match self {
            Self::Fraction | Self::Pressure => 1e-6,
            Self::Velocity | Self::Ratio => 1e-8,
            _ => 1e-11,
        }
    }

    #[inline(always)]
    pub fn storable(self, si: f64) -> f64 {
        let unit = self.stored_unit();
        unit.to_si(unit.stored(si))
    }

    /// The unit that `text` spells, in any case and with any punctuation.
    pub fn unit_named(self, text: &str) -> Option<Unit> {
        let key: String = text
            .chars()
            .filter(|c| !c.is_whitespace() && !".,/_-^·()[]".contains(*c))
            .map(|c| match c {
                '³' => '3',
                '₂' | '²' => '2',
                _ => c,
            })
            .flat_map(char::to_lowercase)
            .collect();
        self.units().iter().copied().find(|unit| unit.spellings().contains(&key.as_str()))
    }

    /// The unit that a header such as `flow_cfm` or `Flow (L/s)` ends with.
    pub fn unit_ending(self, header: &str) -> Option<Unit> {
        let endings = header.match_indices(['_', ' ', '(', '[', ',', '/']).map(|(at, _)| &header[at..]);
        endings.chain([header]).find_map(|ending| self.unit_named(ending))
    }

    /// The units that stand anywhere in a line of prose.
    pub fn units_mentioned(self, text: &str) -> Vec<Unit> {
        let words: Vec<&str> = text.split(|c: char| c.is_whitespace() || ",;:=()[]".contains(c)).collect();
        let phrases = (1..=3).flat_map(|count| words.windows(count)).map(<[&str]>::concat);
        phrases.filter(|phrase| phrase != "in").filter_map(|phrase| self.unit_named(&phrase)).collect()
    }

    /// "m, mm, cm, ft, in", for a message.
    pub fn unit_list(self) -> String {
        let symbols: Vec<&str> = self.units().iter().map(|unit| unit.symbol()).collect();
        symbols.join(", ")
    }
}

/// The units that a user reads and types in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Units {
    #[default]
    Si,
    SiLitres,
    Us,
}

impl Units {
    #[inline]
    pub fn unit(self, measure: Measure) -> Unit {
        match (self, measure) {
            (Self::SiLitres, Measure::Flow) => Unit::LitrePerSecond,
            (Self::Us, Measure::Length) => Unit::Foot,
            (Self::Us, Measure::Size | Measure::Roughness) => Unit::Inch,
            (Self::Us, Measure::Area) => Unit::SquareFoot,
            (Self::Us, Measure::Volume) => Unit::CubicFoot,
            (Self::Us, Measure::SpecificPower) => Unit::WattPerCfm,
            (Self::Us, Measure::Flow) => Unit::CubicFootPerMinute,
            (Self::Us, Measure::Velocity) => Unit::FootPerMinute,
            (Self::Us, Measure::Pressure) => Unit::InchOfWater,
            (Self::Us, Measure::FrictionRate) => Unit::InchOfWaterPer100Feet,
            (Self::Us, Measure::Density) => Unit::PoundPerCubicFoot,
            (Self::Us, Measure::Temperature) => Unit::Fahrenheit,
            _ => measure.stored_unit(),
        }
    }

    /// "Flow (m³/h)", for an axis or a column.
    pub fn heading(self, name: &str, measure: Measure) -> String {
        match self.unit(measure).symbol() {
            "" => name.to_owned(),
            symbol => format!("{name} ({symbol})"),
        }
    }
}
