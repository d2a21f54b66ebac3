//! From one row's cells to a section, with every cause for which a cell cannot be read.

use std::fmt::Display;
use std::str::FromStr;

use airsplit_model::network::{
    Damper, Duct, DuctField, Fitting, FittingKind, FlowBasis, Lock, Modelled, Rating, Section, SizeState, Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::shape::{Profile, Shape, ShapeError};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Angle, DecimalMark, Measure, NumberError, Pressure, Quantity, Size, Unit};
use strum::IntoEnumIterator;

use super::columns::{Column, Header};
use super::field::Field;
use super::fittings::{contractions, describe_junction};
use super::names::unquoted;
use super::notation::{Pairs, by_name};
use crate::error::{Located, shortened};
use crate::grid::{Cell, Grid, Origin, is_blank, squashed};
use crate::text::is_error;

const ROUND: [&str; 5] = ["round", "circ", "rund", "spiro", "круг"];

/// In place of a fan's flow or a rated one: the design flow.
pub const AT_DESIGN: &str = "design";
/// In place of a design flow: none, and a share of the room's.
pub const FREE: &str = "free";
pub const ROOM_SHARE: &str = "room";
pub const OUTLET_MODELS: [(&str, OpenEnd); 2] = [("paper", OpenEnd::Paper), ("mu", OpenEnd::MuModel)];
const YES_OR_NO: [(&str, bool); 2] = [("yes", true), ("no", false)];

/// For a duct with no size. Only its kind counts, which sizing keeps.
pub fn stand_in(profile: Profile) -> Shape {
    match profile {
        Profile::Round => Shape::UNSIZED,
        Profile::Rectangular => Shape::rectangular_mm(300.0, 200.0),
        Profile::Oval => Shape::rectangular_mm(300.0, 200.0).rounded_off(),
    }
}

/// The GlobalIds of a section's elements.
pub fn describe_model(pairs: &mut Pairs, modelled: &mut Modelled) {
    pairs.text("own", &mut modelled.own);
    pairs.text("terminal", &mut modelled.terminal);
    pairs.texts("other", &mut modelled.others);
}

#[derive(Clone)]
pub(super) struct RowReader<'a> {
    pub grid: &'a Grid,
    pub header: &'a Header,
    pub mark: Option<DecimalMark>,
    pub row: usize,
    pub causes: Vec<String>,
    pub may_lack_sizes: bool,
    /// The fields in which a zero is a value, and does not stand for a blank.
    pub meant_zeros: Vec<Field>,
    /// By field. Most have none, and every row asks for each.
    pub columns: [Vec<Column>; Field::COUNT],
}

impl<'a> RowReader<'a> {
    #[inline(always)]
    fn cell(&mut self, field: Field) -> Option<(Cell<'a>, Option<Unit>)> {
        if self.columns[field.index()].is_empty() { None } else { self.filled_cell(field) }
    }

    /// A field may have several columns, such as one per unit, as long as they do not disagree.
    fn filled_cell(&mut self, field: Field) -> Option<(Cell<'a>, Option<Unit>)> {
        let (grid, row) = (self.grid, self.row);
        let is_filled = |cell: &Cell<'_>| if field == Field::Id { !cell.text.is_empty() } else { !is_blank(cell.text) };
        if let [only] = &self.columns[field.index()][..] {
            return Some(only.cell(grid, row)).filter(is_filled).map(|cell| (cell, only.unit));
        }
        let cells = self.columns[field.index()].iter().map(|column| (column.cell(grid, row), column.unit));
        let mut filled = cells.filter(|(cell, _)| is_filled(cell));
        let first = filled.next()?;
        if filled.any(|(cell, unit)| cell.text != first.0.text || unit != first.1) {
            self.causes.push(format!("two columns give the {}; keep one", field.key()));
        }
        Some(first)
    }

    fn parse<Q: Quantity>(&self, text: &str, cell: Cell<'_>, unit: Option<Unit>) -> Result<Q, NumberError> {
        unit.unwrap_or(Q::MEASURE.stored_unit()).read(text, cell.mark(self.mark))
    }

    #[inline]
    pub fn text(&mut self, field: Field) -> Option<&'a str> {
        self.cell(field).map(|(cell, _)| cell.text)
    }

    /// The field's name, with its cell's place in a workbook.
    fn place(&self, field: Field) -> String {
        let is_filled = |it: &&Column| it.field == field && !is_blank(self.grid.cell(self.row, it.index).text);
        self.header
            .columns
            .iter()
            .find(is_filled)
            .map_or_else(|| field.key().to_owned(), |it| self.grid.placed(field.key(), self.row, it.index))
    }

    fn refuse(&mut self, field: Field, error: &NumberError) {
        let is_doubt = matches!(error, NumberError::Ambiguous { .. });
        let (opening, advice) = if is_doubt {
            (" is ambiguous", "; name the decimal mark, or write it without a thousands separator")
        } else {
            ("", "")
        };
        self.causes.push(format!("{}{opening}: {}{advice}", self.place(field), shortened(&error.to_string())));
    }

    /// An unreadable number is reported, and a harmless one stands in so that it causes no further complaint.
    pub fn number<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        self.number_si(field, Q::MEASURE).map(Q::from_si)
    }

    fn number_si(&mut self, field: Field, measure: Measure) -> Option<f64> {
        let (cell, unit) = self.cell(field)?;
        match unit.unwrap_or(measure.stored_unit()).read_si(measure, cell.text, cell.mark(self.mark)) {
            Ok(si) => Some(si),
            Err(error) => {
                // A spreadsheet's error is refused as a flaw of its cell.
                if !is_error(cell.text) {
                    self.refuse(field, &error);
                }
                Some(0.1)
            }
        }
    }

    /// A cell that is written in words or as several numbers.
    #[inline]
    pub fn parsed<T: FromStr<Err: Display>>(&mut self, field: Field) -> Option<T> {
        self.read_with(field, |text| text.parse().map_err(|error: T::Err| error.to_string()))
    }

    /// None if the cell is blank, or if `read` refuses it.
    #[inline]
    pub fn read_with<T>(&mut self, field: Field, read: impl FnOnce(&'a str) -> Result<T, String>) -> Option<T> {
        let text = self.text(field)?;
        read(text).map_err(|cause| self.causes.push(format!("{}: {cause}", self.place(field)))).ok()
    }

    /// Whether a column of numbers has this word in place of one.
    #[inline]
    pub fn says(&self, field: Field, word: &str) -> bool {
        let says = |column: &Column| self.grid.cell(self.row, column.index).text.eq_ignore_ascii_case(word);
        self.columns[field.index()].iter().any(says)
    }

    pub fn is_yes(&mut self, field: Field) -> bool {
        self.choice(field, &YES_OR_NO) == Some(true)
    }

    /// Sets the size against the shape column, if there is one.
    fn check_profile(&mut self, shape: Shape) -> Result<Shape, ShapeError> {
        let Some(named) = self.text(Field::Shape).map(squashed) else { return Ok(shape) };
        let names = |stems: &[&str]| stems.iter().any(|stem| named.contains(stem));
        match (shape.profile(), names(&ROUND), names(&["rect", "square", "eckig", "прям"])) {
            (Profile::Rectangular | Profile::Oval, ..) if names(&["oval", "овал"]) => Ok(shape.rounded_off()),
            (Profile::Round, ..) if names(&["oval", "овал"]) => Err(ShapeError::RoundOval),
            (Profile::Round, true, false) | (Profile::Rectangular, false, true) => Ok(shape),
            (_, false, false) => Err(ShapeError::UnknownProfile),
            _ => Err(ShapeError::OtherProfile),
        }
    }

    /// Any size column takes `500x300` and `Ø200`. A bare number is a diameter, except under width or height.
    /// None if it has no size, and may lack one.
    fn shape(&mut self) -> Option<Shape> {
        let (mut sides, mut is_oval): ([Option<Size>; 3], bool) = ([None; 3], false);
        for (field, side) in [(Field::Size, 0), (Field::Diameter, 0), (Field::Width, 1), (Field::Height, 2)] {
            let Some((cell, unit)) = self.cell(field) else { continue };
            let is_bare = Shape::sides(cell.text) == (cell.text, None);
            let given = match Shape::read(cell.text, |text| self.parse::<Size>(text, cell, unit)) {
                Ok(Shape::Round { diameter }) => {
                    [0, 1, 2].map(|at| (at == if is_bare { side } else { 0 }).then_some(diameter))
                }
                Ok(Shape::Rectangular { width, height }) => [None, Some(width), Some(height)],
                Ok(Shape::Oval { width, height }) => {
                    is_oval = true;
                    [None, Some(width), Some(height)]
                }
                Err(error) => {
                    let is_text = matches!(error, NumberError::NotANumber(_));
                    self.refuse(field, &if is_text { NumberError::NotANumber(cell.text.to_owned()) } else { error });
                    return Some(Shape::STAND_IN);
                }
            };
            if sides.iter().zip(given).any(|(&old, new)| old.is_some() && new.is_some() && old != new) {
                self.causes.push("two columns give different sizes; keep one".to_owned());
            }
            sides = [0, 1, 2].map(|at| sides[at].or(given[at]));
        }
        if sides == [None; 3] && (self.may_lack_sizes || self.is_yes(Field::NeedsSize)) {
            return None;
        }
        // Calculation sheets give a rectangle's equivalent diameter beside its sides, or 0 for what does not apply.
        sides.iter_mut().for_each(|side| _ = side.take_if(|side| side.0 == 0.0 && self.header.has_foreign_sizes()));
        if sides[1].and(sides[2]).is_some() && self.header.has_foreign_sizes() {
            sides[0] = None;
        }
        let shape = Shape::from_sides(sides[0], sides[1], sides[2])
            .and_then(|shape| self.check_profile(if is_oval { shape.rounded_off() } else { shape }))
            .unwrap_or_else(|cause| {
                self.causes.push(cause.to_string());
                Shape::STAND_IN
            });
        Some(shape)
    }

    fn stand_in(&mut self) -> Shape {
        let named = self.text(Field::Shape).map(squashed);
        let has_sides = self.header.has(Field::Width) && !self.header.has(Field::Diameter);
        let is_round = named.map_or(!has_sides, |named| ROUND.iter().any(|stem| named.contains(stem)));
        let shape = stand_in(if is_round { Profile::Round } else { Profile::Rectangular });
        self.check_profile(shape).unwrap_or_else(|cause| {
            self.causes.push(cause.to_string());
            shape
        })
    }

    /// A table with no column of names has its ducts named by their nodes, or by their rows.
    pub fn name_of(&self, row: usize) -> String {
        let text = |field: Field| self.header.text(self.grid, row, field);
        match (self.header.has(Field::Id), self.header.has(Field::FromNode)) {
            (true, _) => unquoted(text(Field::Id)).to_owned(),
            (false, true) => format!("{}-{}", text(Field::FromNode), text(Field::ToNode)).trim_matches('-').to_owned(),
            (false, false) => format!("row {}", self.grid.number(row)),
        }
    }

    #[inline(always)]
    pub fn choice<T: Copy>(&mut self, field: Field, options: &[(&str, T)]) -> Option<T> {
        self.text(field).and_then(|text| self.choose(field, text, options))
    }

    fn choose<T: Copy>(&mut self, field: Field, text: &str, options: &[(&str, T)]) -> Option<T> {
        let key = |text: &str| -> String { squashed(text).replace('°', "") };
        let found = options
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text))
            .or_else(|| options.iter().find(|(name, _)| key(name) == key(text)))
            .map(|&(_, value)| value);
        if found.is_none() {
            let names: Vec<&str> = options.iter().map(|&(name, _)| name).collect();
            self.causes.push(format!("{}: \"{}\" is none of: {}", field.key(), shortened(text), names.join(", ")));
        }
        found
    }

    /// Of the size, the gate and the damper.
    fn locks(&mut self) -> [Lock; 3] {
        const WORDS: [&str; 3] = ["size", "gate", "damper"];
        let Some(text) = self.text(Field::Locked).map(str::to_lowercase) else { return [Lock::Free; 3] };
        let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if let Some(word) = words.iter().find(|word| !WORDS.contains(word)) {
            self.causes.push(format!("locked: \"{}\" is none of: size, gate, damper", shortened(word)));
        }
        WORDS.map(|word| Lock::when(words.contains(&word)))
    }

    pub fn refuse_flaws(&mut self) {
        for column in self.header.columns.iter().take_while(|_| self.grid.has_flaws()) {
            if column.field.is_grouping() && self.grid.is_merged_down(self.row, column.index) {
                continue;
            }
            if let Some(cause) = self.grid.flaw(self.row, column.index) {
                self.causes.push(format!("{}: {cause}", self.grid.placed(column.field.key(), self.row, column.index)));
            }
        }
    }

    /// Sheets often hold a zero where there is no such part.
    #[inline]
    pub fn nonzero<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        self.number(field).filter(|quantity: &Q| quantity.si() != 0.0 || self.meant_zeros.contains(&field))
    }

    pub fn leg(&mut self, field: Field) -> Option<Leg> {
        self.choice(field, &[("run", Leg::Run), ("branch", Leg::Branch)])
    }

    /// Reports what has gone wrong in this row.
    pub fn hand_in(&mut self, found: &mut Vec<Located>) {
        if !self.causes.is_empty() {
            let section = self.text(Field::Id).unwrap_or_default().to_owned();
            let line = self.grid.number(self.row);
            found.extend(self.causes.drain(..).map(|cause| Located { line, section: section.clone(), cause }));
        }
    }

    fn regulator(&mut self) -> Option<FittingKind> {
        let flow = self.nonzero(Field::Constant)?;
        Some(FittingKind::Regulator(Regulator {
            flow,
            least_drop: self.number(Field::RegulatorDrop).unwrap_or(Regulator::USUAL_DROP),
        }))
    }

    fn terminal(&mut self) -> Option<Terminal> {
        let rated = self.number(Field::Terminal).map(|loss| match self.says(Field::TerminalRated, AT_DESIGN) {
            true => Rating::at_design(loss),
            false => Rating { loss, flow: self.nonzero(Field::TerminalRated).or_else(|| self.nonzero(Field::Rated)) },
        });
        rated
            .or_else(|| Some(Rating { loss: Pressure(1.0), flow: Some(self.nonzero(Field::TerminalK)?) }))
            .map(Terminal::Rated)
    }

    fn open_end(&mut self) -> OpenEnd {
        let given = [
            self.number(Field::OutletZeta).map(OpenEnd::Own),
            self.number(Field::OutletOpen).map(OpenEnd::Orifice),
            self.choice(Field::OutletModel, &OUTLET_MODELS),
        ];
        if given.iter().flatten().count() > 1 {
            self.causes.push("give only one of outlet_zeta, outlet_open_pct and outlet_law".to_owned());
        }
        given.into_iter().flatten().next().unwrap_or_default()
    }

    fn transition(&mut self) -> Transition {
        let formula = self.choice(Field::Contraction, &contractions()).unwrap_or_default();
        self.nonzero(Field::Taper).map_or(Transition::Sudden(formula), Transition::Tapered)
    }

    /// Every number that the document describes.
    fn read_numbers(&mut self, duct: &mut Duct) {
        let shares_room = self.says(Field::DESIGN, ROOM_SHARE);
        let has_no_design = shares_room || self.says(Field::DESIGN, FREE);
        for field in DuctField::iter() {
            if field == DuctField::Design && has_no_design {
                continue;
            }
            if let Some(si) = self.number_si(Field::Duct(field), field.description().measure) {
                field.set(duct, Some(si));
            }
        }
        if shares_room {
            duct.operation.basis = FlowBasis::Room;
        }
    }

    /// A row that names the blades has a damper even if it gives no angle.
    fn damper(&mut self, angle: Option<Angle>, lock: Lock) -> Option<Damper> {
        let blades = self.choice(Field::Blades, &by_name(Blades::name));
        let usual = if blades == Some(Blades::InTerminal) { Damper::IN_TERMINAL } else { Damper::USUAL };
        let position = self.number(Field::DamperPlace).unwrap_or(usual.position);
        let angle = angle.or(blades.map(|_| usual.angle))?;
        Some(Damper { angle, lock, blades: blades.unwrap_or_default(), position })
    }

    /// The fittings that have columns of their own.
    fn fittings(&mut self) -> Vec<Fitting> {
        let zeta = self.nonzero(Field::Zeta).map(FittingKind::Own);
        let rated =
            self.nonzero(Field::Loss).map(|loss| FittingKind::Rated(Rating { loss, flow: self.number(Field::Rated) }));
        let has_silencer = self.text(Field::Silencer).is_some_and(|text| text != "0");
        let silencer = if has_silencer { self.parsed(Field::Silencer) } else { None };
        let kinds = [zeta, rated, self.regulator(), silencer.map(FittingKind::Silencer)];
        kinds.into_iter().flatten().map(FittingKind::placed).collect()
    }

    /// All but its fan, and what it names in the project.
    pub fn duct(&mut self) -> Duct {
        self.refuse_flaws();
        if self.grid.origin == Origin::Delimited(b',') && self.grid.width(self.row) > self.grid.width(self.header.row) {
            self.causes.push(
                "the row has more cells than the header; a decimal comma needs quotes in a comma-separated file"
                    .to_owned(),
            );
        }
        let name = self.text(Field::Id).map_or_else(|| self.name_of(self.row), |id| unquoted(id).to_owned());
        let shape = self.shape();
        let mut duct = Duct::from(Section::new(name, shape.unwrap_or_else(|| self.stand_in())));
        self.read_numbers(&mut duct);

        let section = &mut duct.section;
        let [size_lock, gate_lock, damper_lock] = self.locks();
        section.size = shape.map_or(SizeState::Missing, |_| SizeState::locked_if(size_lock == Lock::Locked));
        if self.is_yes(Field::AutoSize) && section.size == SizeState::Free {
            section.size = SizeState::Auto;
        }
        if let Some(separator) = &mut section.inlet.separator {
            separator.lock = gate_lock;
        }
        section.inlet.takeoff = self.choice(Field::Takeoff, &by_name(Takeoff::name)).unwrap_or_default();
        section.inlet.transition = self.transition();
        section.damper = self.damper(section.damper.map(|damper| damper.angle), damper_lock);
        section.fittings = self.fittings();
        section.outlet.terminal = self.terminal();
        section.outlet.end = self.open_end();
        self.read_with(Field::OtherJunction, |text| Pairs::read_into(text, &mut section.far_inlet, describe_junction));
        self.read_with(Field::ModelIds, |text| {
            let mut pairs = Pairs::reading(text);
            describe_model(&mut pairs, section.modelled.get_or_insert_default());
            pairs.finish()
        });
        duct
    }
}
