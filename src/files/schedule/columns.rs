//! Which column is which, from headers as people type them.

use std::sync::LazyLock;

use crate::files::ReadOptions;
use crate::files::error::shortened;
use crate::files::grid::{Grid, MAX_COLUMNS, Merit, TITLE_ROWS, is_blank, squashed};
use crate::units::{Measure, Unit, split_unit};

/// In place of a column's name, for a header that is to be left out.
pub const IGNORE: &str = "ignore";

macro_rules! fields {
    ($($name:ident: $key:literal, $measure:expr, [$($alias:literal),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Field { $($name),* }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The column's name without its unit.
            pub fn key(self) -> &'static str { match self { $(Self::$name => $key),* } }

            /// None for text.
            pub fn measure(self) -> Option<Measure> { match self { $(Self::$name => $measure),* } }

            fn aliases(self) -> &'static [&'static str] { match self { $(Self::$name => &[$($alias),*]),* } }
        }
    };
}

fields! {
    Id: "id", None, ["section", "sectionid", "name", "tag"];
    From: "from", None, ["parent", "fromid", "fromsection"];
    FromNode: "from_node", None, [];
    ToNode: "to_node", None, [];
    Leg: "leg", None, [];
    Length: "length", Some(Measure::Length), ["len", "ductlength"];
    Diameter: "diameter", Some(Measure::Size), ["dia", "diam", "ø", "⌀"];
    Width: "width", Some(Measure::Size), [];
    Height: "height", Some(Measure::Size), [];
    Size: "size", Some(Measure::Size), ["ductsize", "dimensions"];
    Roughness: "roughness", Some(Measure::Roughness), [];
    Zeta: "zeta", Some(Measure::Ratio), ["ζ", "σζ"];
    Loss: "loss", Some(Measure::Pressure), ["ratedloss"];
    Design: "design", Some(Measure::Flow), ["designflow", "flow", "airflow"];
    OutletZeta: "outlet_zeta", Some(Measure::Ratio), ["outletζ"];
    Angle: "angle", Some(Measure::Angle), ["branchangle"];
    JunctionZeta: "junction_zeta", Some(Measure::Ratio), ["junctionζ"];
    Gate: "gate", Some(Measure::Ratio), ["bb", "gatebb"];
    Damper: "damper", Some(Measure::Angle), ["damperangle"];
    Measured: "measured", Some(Measure::Flow), ["measuredflow"];
    Takeoff: "takeoff", None, [];
    SiteZeta: "site_zeta", Some(Measure::Ratio), ["siteζ"];
    Locked: "locked", None, ["lock"];
    Plate: "plate", Some(Measure::Size), ["platelength"];
    Rated: "rated", Some(Measure::Flow), ["ratedflow"];
    Shape: "shape", None, [];
    Compression: "compression", Some(Measure::Fraction), [];
    Blades: "damper_blades", None, [];
    OtherLeg: "other_leg", None, [];
    Terminal: "terminal", Some(Measure::Pressure), [];
    TerminalK: "terminal_k", Some(Measure::Flow), [];
    TerminalPart: "terminal_part", None, [];
    Parts: "duct_parts", None, [];
    Constant: "constant", Some(Measure::Flow), [];
    RegulatorDrop: "regulator", Some(Measure::Pressure), [];
    Room: "room", None, [];
    RoomSupply: "room_supply", Some(Measure::Flow), [];
    RoomExtract: "room_extract", Some(Measure::Flow), [];
    Level: "level", None, [];
    System: "system", None, [];
    Direction: "air_direction", None, [];
    Law: "separator_law", None, [];
    SourceFlow: "source_flow", Some(Measure::Flow), [];
    SourcePressure: "source_pressure", Some(Measure::Pressure), [];
    MeasuredPressure: "source_measured", Some(Measure::Pressure), [];
    Wind: "source_wind", Some(Measure::Velocity), [];
    FanFlow: "fan", Some(Measure::Flow), [];
    FanPressure: "fan", Some(Measure::Pressure), [];
    FanCurve: "fan_curve", None, [];
    FanKind: "fan_curve_kind", None, [];
    FanSpeed: "fan_speed", Some(Measure::Fraction), [];
    FanTopSpeed: "fan_top_speed", Some(Measure::Fraction), [];
    FanPlace: "fan_at", Some(Measure::Fraction), [];
    Losses: "junction_losses", None, [];
    Leakage: "leakage_class", None, [];
    Density: "air_density", Some(Measure::Density), [];
    Temperature: "site_temperature", Some(Measure::Temperature), [];
    Altitude: "site_altitude", Some(Measure::Length), [];
    Tolerance: "flow_tolerance", Some(Measure::Fraction), [];
}

impl Field {
    /// Whether its name alone may head anything, such as a fan's tag, so that only a unit makes it this field.
    pub fn needs_unit(self) -> bool {
        matches!(
            self,
            Self::Terminal
                | Self::TerminalK
                | Self::Constant
                | Self::RegulatorDrop
                | Self::FanFlow
                | Self::FanPressure
                | Self::Compression
        )
    }

    /// Whether it only sorts the rows, and may also stand in a line that is no duct.
    pub fn is_grouping(self) -> bool {
        matches!(self, Self::System | Self::Room | Self::Level)
    }
}

/// Units that this program lacks. A header that names one must not pass as a mere unknown column.
const FOREIGN_UNITS: [&str; 9] = ["yd", "km", "dm", "um", "µm", "gpm", "bar", "psi", "rad"];

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub index: usize,
    pub field: Field,
    /// None where the header names none.
    pub unit: Option<Unit>,
    is_alias: bool,
}

enum Meaning {
    Known { field: Field, unit: Option<Unit>, is_alias: bool },
    WrongUnit(Field),
    Ignored,
    Unknown,
}

fn meaning(header: &str, options: &ReadOptions) -> Meaning {
    if header.len() > 200 {
        return Meaning::Unknown;
    }
    let renamed = options.renames.iter().find(|(from, _)| squashed(from) == squashed(header));
    let (original, header): (&str, String) = (header, squashed(renamed.map_or(header, |(_, to)| to)));
    if renamed.is_some() && header == IGNORE {
        return Meaning::Ignored;
    }
    // L is the length in one tradition and the flow in another, so only its unit tells.
    if let Some(rest) = original
        .strip_prefix(['L', 'l'])
        .filter(|rest| rest.starts_with([' ', '_', ',', '(', '[']) && renamed.is_none())
    {
        let by_unit = |field: Field| {
            Some(Meaning::Known { field, unit: Some(field.measure()?.unit_named(rest)?), is_alias: true })
        };
        if let Some(found) = [Field::Length, Field::Design].into_iter().find_map(by_unit) {
            return found;
        }
    }
    // A bare "CFM" is how many schedules head their design flows.
    if let Some(unit) = Measure::Flow.unit_named(&header) {
        return Meaning::Known { field: Field::Design, unit: Some(unit), is_alias: true };
    }
    let mut found: Meaning = Meaning::Unknown;
    static KEYS: LazyLock<Vec<String>> = LazyLock::new(|| Field::ALL.iter().map(|it| squashed(it.key())).collect());
    for (&field, key) in Field::ALL.iter().zip(KEYS.iter()) {
        for (rank, name) in std::iter::once(key.as_str()).chain(field.aliases().iter().copied()).enumerate() {
            let Some(rest) = header.strip_prefix(name) else { continue };
            let named =
                |measure: Measure| measure.unit_named(rest).or_else(|| measure.unit_named(rest.strip_prefix("in")?));
            let unit: Option<Unit> = field
                .measure()
                .and_then(named)
                .or((field == Field::Gate && matches!(rest, "%" | "pct")).then_some(Unit::Percent));
            let is_unit = || {
                FOREIGN_UNITS.contains(&rest)
                    || Field::ALL.iter().any(|other| other.measure().is_some_and(|it| it.unit_named(rest).is_some()))
            };
            let own = || field.measure()?.unit_ending(original).filter(|_| renamed.is_some());
            if unit.is_some() || (rest.is_empty() && (!field.needs_unit() || own().is_some())) {
                return Meaning::Known { field, unit: unit.or_else(own), is_alias: rank > 0 };
            } else if field.measure().is_some() && !field.needs_unit() && is_unit() {
                found = Meaning::WrongUnit(field);
            }
        }
    }
    found
}

pub fn merit(grid: &Grid, options: &ReadOptions) -> Option<Merit> {
    find_header(grid, options).map(|(_, merit)| merit)
}

/// The first of the top rows that looks most like a header: by its known columns, then by its filled cells.
pub(super) fn find_header(grid: &Grid, options: &ReadOptions) -> Option<(usize, Merit)> {
    let merit = |row: usize| -> Merit {
        let known: usize = grid
            .texts(row)
            .filter(|text| !text.is_empty() && matches!(meaning(text, options), Meaning::Known { .. }))
            .count();
        (if known >= 2 { known } else { 0 }, grid.texts(row).filter(|text| !text.is_empty()).count())
    };
    (0..grid.len().min(TITLE_ROWS)).rev().map(|row| (row, merit(row))).max_by_key(|&(_, merit)| merit)
}

#[derive(Default)]
pub(super) struct Header {
    pub row: usize,
    pub first_data_row: usize,
    pub columns: Vec<Column>,
    pub unknown: Vec<String>,
    /// The columns that are not read, and that the user has not said to ignore.
    pub undecided: Vec<usize>,
    /// Each column that is not read, as a message names it.
    pub unread: Vec<String>,
    pub notes: Vec<String>,
    pub problems: Vec<String>,
}

impl Header {
    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }
    /// A row's text in the first column of this field.
    pub fn text<'a>(&self, grid: &'a Grid, row: usize, field: Field) -> &'a str {
        self.columns.iter().find(|it| it.field == field).map_or("", |it| grid.cell(row, it.index).text)
    }

    /// Whether some duct leaves this field blank, so that a zero in it is meant.
    pub fn has_blanks(&self, grid: &Grid, field: Field) -> bool {
        (self.first_data_row..grid.len()).any(|row| self.has_size(grid, row) && is_blank(self.text(grid, row, field)))
    }

    /// The rows among `rows` that have something in this field.
    pub fn filled<'a>(
        &'a self,
        grid: &'a Grid,
        rows: &'a [u32],
        field: Field,
    ) -> impl Iterator<Item = usize> + Clone + 'a {
        let rows: &[u32] = if self.has(field) { rows } else { &[] };
        let is_filled = move |&row: &usize| {
            self.columns.iter().any(|it| it.field == field && !is_blank(grid.cell(row, it.index).text))
        };
        rows.iter().map(|&row| row as usize).filter(is_filled)
    }

    pub fn has_size(&self, grid: &Grid, row: usize) -> bool {
        let has_digit = |field: Field| self.text(grid, row, field).contains(|c: char| c.is_ascii_digit());
        [Field::Size, Field::Diameter, Field::Width].into_iter().any(has_digit)
    }

    pub fn read(grid: &Grid, row: usize, options: &ReadOptions) -> Self {
        let mut header: Self = Self { row, first_data_row: row + 1, ..Self::default() };
        let mut wrong_units: Vec<(&str, Field)> = Vec::new();
        for (index, text) in grid.texts(row).enumerate().filter(|(_, text)| !text.is_empty()) {
            match meaning(text, options) {
                Meaning::Known { field, .. }
                    if field.is_grouping() && (row + 1..grid.len()).any(|row| grid.flaw(row, index).is_some()) =>
                {
                    header
                        .notes
                        .push(format!("The {} column has merged cells, dates or uncalculated formulas.", field.key()))
                }
                Meaning::Known { field, unit, is_alias } => {
                    header.columns.push(Column { index, field, unit, is_alias })
                }
                Meaning::WrongUnit(field) => wrong_units.push((text, field)),
                Meaning::Ignored | Meaning::Unknown => {}
            }
        }
        // "Name" is the id only where nothing better is.
        let all: Vec<Column> = header.columns.clone();
        let outranks = |other: &Column, column: &Column| {
            // "Design flow" comes before a mere "Flow".
            let order = |it: &Column| (!squashed(grid.cell(row, it.index).text).starts_with("design"), it.index);
            other.field == column.field && (!other.is_alias || order(other) < order(column))
        };
        header.columns.retain(|column| !column.is_alias || !all.iter().any(|other| outranks(other, column)));
        let unread = grid
            .texts(row)
            .enumerate()
            .filter(|&(index, text)| !text.is_empty() && header.columns.iter().all(|column| column.index != index));
        for (index, text) in unread {
            header.unread.push(format!("the column \"{}\"", shortened(text)));
            match meaning(text, options) {
                Meaning::Ignored => continue,
                Meaning::Known { field, .. } if field != Field::Length => {}
                _ => header.undecided.push(index),
            }
            header.unknown.push(shortened(text));
        }
        for (text, field) in
            wrong_units.into_iter().filter(|&(_, field)| !all.iter().any(|column| column.field == field))
        {
            let units: String = field
                .measure()
                .filter(|&it| it != Measure::Ratio)
                .map_or_else(|| "none".to_owned(), Measure::unit_list);
            header
                .problems
                .push(format!("the column \"{text}\" has a unit that does not suit it; its units are: {units}"));
        }
        let is_absent = |(from, _): &&(String, String)| grid.texts(row).all(|text| squashed(text) != squashed(from));
        let absent = options.renames.iter().filter(is_absent);
        header.notes.extend(absent.map(|(from, _)| format!("There is no column \"{from}\" to rename.")));
        header.take_unit_row(grid);
        header.find_unheaded(grid);
        header.check(grid, options);
        header
    }

    /// A row of units under the names.
    fn take_unit_row(&mut self, grid: &Grid) {
        let row: usize = self.first_data_row;
        let unit = |column: &Column| {
            column.field.measure()?.unit_named(grid.cell(row, column.index).text).filter(|&unit| unit != Unit::One)
        };
        let is_blank = |column: &Column| squashed(grid.cell(row, column.index).text).is_empty();
        if row < grid.len()
            && self.columns.iter().any(|it| unit(it).is_some())
            && self.columns.iter().all(|it| is_blank(it) || unit(it).is_some() || it.field.is_grouping())
        {
            for column in &mut self.columns {
                if let Some((named, below)) = column.unit.zip(unit(column)).filter(|(named, below)| named != below) {
                    let (key, named, below): (&str, &str, &str) = (column.field.key(), named.symbol(), below.symbol());
                    self.problems.push(format!("the {key} column names {named}, but the row under it says {below}"));
                }
                column.unit = unit(column).or(column.unit);
            }
            self.first_data_row += 1;
        }
    }

    /// Values under no heading. Right after a size they are likely its second side, under a merged heading.
    fn find_unheaded(&mut self, grid: &Grid) {
        let mut seen: Vec<bool> = vec![false; MAX_COLUMNS];
        for row in (self.first_data_row..grid.len()).filter(|&row| !grid.cell(row, 0).text.starts_with('#')) {
            for (index, text) in grid.texts(row).enumerate().filter(|&(_, text)| !text.is_empty()) {
                if !grid.cell(self.row, index).text.is_empty() || std::mem::replace(&mut seen[index], true) {
                    continue;
                }
                let place: String = format!(
                    "{} has no heading, but row {} has \"{}\" in it",
                    index + 1,
                    grid.number(row),
                    shortened(text)
                );
                let last_headed: Option<usize> = (0..index).rfind(|&at| !grid.cell(self.row, at).text.is_empty());
                let follows_size = |column: &Column| Some(column.index) == last_headed && column.field == Field::Size;
                match self.columns.iter().any(follows_size) && text.starts_with(|c: char| c.is_ascii_digit()) {
                    true => {
                        self.problems.push(format!("column {place}; head a size's two columns width_mm and height_mm"))
                    }
                    // A first column with no heading numbers the rows.
                    false
                        if index > 0
                            && !self.has(Field::Length)
                            && matches!(split_unit(text), (number, "" | "m") if !number.is_empty()) =>
                    {
                        self.problems.push(format!("column {place}, which may be the length; give it a heading"))
                    }
                    false => self.notes.push(format!("Column {place}. That column was ignored.")),
                }
                self.unread.push(format!("column {}, which has no heading", index + 1));
            }
        }
    }

    fn check(&mut self, grid: &Grid, options: &ReadOptions) {
        let has = |fields: &[Field]| -> bool { fields.iter().any(|&field| self.has(field)) };
        let needs_no_design: bool = options.has_fan
            || has(&[Field::FromNode, Field::ToNode, Field::FanCurve, Field::FanFlow, Field::FanPressure]);
        let missing: [(bool, &str); 4] = [
            (
                self.has(Field::FromNode) == self.has(Field::ToNode),
                "from_node and to_node go together, and one is missing",
            ),
            (has(&[Field::Id]), "there is no id column"),
            (
                has(&[Field::Diameter, Field::Width, Field::Size]),
                "there is no size column: add diameter_mm, or width_mm and height_mm",
            ),
            (
                needs_no_design || has(&[Field::Design, Field::Constant, Field::RoomSupply, Field::RoomExtract]),
                "there is no design_m3h column, so the outlets have no design flow",
            ),
        ];
        self.problems.extend(missing.into_iter().filter(|&(is_there, _)| !is_there).map(|(_, cause)| cause.to_owned()));
        let has_bare_number = |column: &Column| {
            let mut cells = (self.first_data_row..grid.len()).map(|row| grid.cell(row, column.index).text);
            cells.any(|text| {
                !is_blank(text)
                    && text.ends_with(|c: char| c.is_ascii_digit())
                    && column.field.measure().is_some_and(|it| it.unit_in(text).is_none())
            })
        };
        for column in self.columns.iter().filter(|column| column.unit.is_none() && has_bare_number(column)) {
            if let Some(measure) = column.field.measure().filter(|measure| measure.units().len() > 1) {
                self.notes.push(format!(
                    "The {} column names no unit, so its bare numbers were read as {}.",
                    column.field.key(),
                    measure.stored_unit().symbol()
                ));
            }
        }
        self.notes.extend(
            self.unknown.iter().map(|text| format!("The column \"{text}\" is not understood, and was ignored.")),
        );
    }
}
