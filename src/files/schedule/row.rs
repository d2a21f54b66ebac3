//! From one row's cells to a section, with every cause for which a cell cannot be read.

use super::columns::{Column, Field};
use crate::files::error::shortened;
use crate::files::grid::{Cell, Grid, is_blank, squashed};
use crate::network::{Damper, FittingKind, Lock, Rating, Record, Section, Separator};
use crate::physics::opening::OpenEnd;
use crate::physics::separator::Gate;
use crate::physics::shape::{Profile, Shape};
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::Leg;
use crate::units::{DecimalMark, NumberError, Own, Pressure, Quantity, Ratio, Size, Unit, Zeta};

const OVAL: &str = "flat oval ducts cannot be calculated yet";

pub(super) struct RowReader<'a> {
    pub grid: &'a Grid,
    pub columns: &'a [Column],
    pub mark: Option<DecimalMark>,
    pub row: usize,
    pub causes: Vec<String>,
    pub needs_decimal_mark: bool,
}

impl<'a> RowReader<'a> {
    /// A field may have several columns, such as one per unit, as long as they do not disagree.
    fn cell(&mut self, field: Field) -> Option<(Cell<'a>, Option<Unit>)> {
        let (grid, row): (&'a Grid, usize) = (self.grid, self.row);
        let cells = self
            .columns
            .iter()
            .filter(|column| column.field == field)
            .map(|column| (grid.cell(row, column.index), column.unit));
        let mut filled =
            cells.filter(|(cell, _)| if field == Field::Id { !cell.text.is_empty() } else { !is_blank(cell.text) });
        let first: (Cell<'a>, Option<Unit>) = filled.next()?;
        if filled.any(|(cell, unit)| cell.text != first.0.text || unit != first.1) {
            self.causes.push(format!("two columns give the {}; keep one", field.key()));
        }
        Some(first)
    }

    fn parse<Q: Quantity>(&self, text: &str, cell: Cell<'_>, unit: Option<Unit>) -> Result<Q, NumberError> {
        unit.unwrap_or(Q::MEASURE.stored_unit()).read(text, cell.mark(self.mark))
    }

    pub fn text(&mut self, field: Field) -> Option<&'a str> {
        self.cell(field).map(|(cell, _)| cell.text)
    }

    /// The field's name, with its cell's place in a workbook.
    fn place(&self, field: Field) -> String {
        let is_filled = |it: &&Column| it.field == field && !is_blank(self.grid.cell(self.row, it.index).text);
        self.columns
            .iter()
            .find(is_filled)
            .map_or_else(|| field.key().to_owned(), |it| self.grid.placed(field.key(), self.row, it.index))
    }

    fn refuse(&mut self, field: Field, error: &NumberError) {
        let is_doubt: bool = matches!(error, NumberError::Ambiguous { .. });
        self.needs_decimal_mark |= is_doubt;
        let (opening, advice): (&str, &str) = if is_doubt {
            (" is ambiguous", "; name the decimal mark, or write it without a thousands separator")
        } else {
            ("", "")
        };
        self.causes.push(format!("{}{opening}: {}{advice}", self.place(field), shortened(&error.to_string())));
    }

    /// An unreadable number is reported, and a harmless one stands in so that it causes no further complaint.
    pub fn number<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        let (cell, unit): (Cell<'a>, Option<Unit>) = self.cell(field)?;
        Some(self.parse(cell.text, cell, unit).unwrap_or_else(|error| {
            self.refuse(field, &error);
            Q::from_si(0.1)
        }))
    }

    /// Sets the size against the shape column, if there is one.
    fn check_profile(&mut self, shape: Shape) -> Result<Shape, &'static str> {
        let Some(named) = self.text(Field::Shape).map(squashed) else { return Ok(shape) };
        let names = |stems: &[&str]| stems.iter().any(|stem| named.contains(stem));
        match (
            shape.profile(),
            names(&["round", "circ", "rund", "spiro", "круг"]),
            names(&["rect", "square", "eckig", "прям"]),
        ) {
            _ if names(&["oval", "овал"]) => Err(OVAL),
            (Profile::Round, true, false) | (Profile::Rectangular, false, true) => Ok(shape),
            (_, false, false) => Err("the shape is none of: round, rectangular"),
            _ => Err("the shape does not suit the size"),
        }
    }

    /// Any size column takes `500x300` and `Ø200`. A bare number is a diameter, except under width or height.
    fn shape(&mut self) -> Shape {
        let mut sides: [Option<Size>; 3] = [None; 3];
        for (field, side) in [(Field::Size, 0), (Field::Diameter, 0), (Field::Width, 1), (Field::Height, 2)] {
            let Some((cell, unit)) = self.cell(field) else { continue };
            let is_bare: bool = Shape::sides(cell.text) == (cell.text, None);
            let given: [Option<Size>; 3] = match Shape::read(cell.text, |text| self.parse::<Size>(text, cell, unit)) {
                Ok(Shape::Round { diameter }) => {
                    [0, 1, 2].map(|at| (at == if is_bare { side } else { 0 }).then_some(diameter))
                }
                Ok(Shape::Rectangular { width, height }) => [None, Some(width), Some(height)],
                Err(_) if cell.text.contains("\"/") => {
                    self.causes.push(format!(
                        "{}: in Revit {} is a flat oval, and {OVAL}",
                        self.place(field),
                        shortened(cell.text)
                    ));
                    return Shape::STAND_IN;
                }
                Err(error) => {
                    let is_text: bool = matches!(error, NumberError::NotANumber(_));
                    self.refuse(field, &if is_text { NumberError::NotANumber(cell.text.to_owned()) } else { error });
                    return Shape::STAND_IN;
                }
            };
            if sides.iter().zip(given).any(|(&old, new)| old.is_some() && new.is_some() && old != new) {
                self.causes.push("two columns give different sizes; keep one".to_owned());
            }
            sides = [0, 1, 2].map(|at| sides[at].or(given[at]));
        }
        Shape::from_sides(sides[0], sides[1], sides[2]).and_then(|shape| self.check_profile(shape)).unwrap_or_else(
            |cause| {
                self.causes.push(cause.to_owned());
                Shape::STAND_IN
            },
        )
    }

    pub fn choice<T: Copy>(&mut self, field: Field, options: &[(&str, T)]) -> Option<T> {
        let text: &str = self.cell(field)?.0.text;
        let key = |text: &str| -> String { squashed(text).replace('°', "") };
        let found: Option<T> = options
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text) || key(name) == key(text))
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
        let text: String = self.cell(Field::Locked).map_or_else(String::new, |(cell, _)| cell.text.to_lowercase());
        let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if let Some(word) = words.iter().find(|word| !WORDS.contains(word)) {
            self.causes.push(format!("locked: \"{}\" is none of: size, gate, damper", shortened(word)));
        }
        WORDS.map(|word| Lock::when(words.contains(&word)))
    }

    fn refuse_flaws(&mut self) {
        for column in self.columns {
            if let Some(cause) = self.grid.flaw(self.row, column.index) {
                self.causes.push(format!("{}: {cause}", self.grid.placed(column.field.key(), self.row, column.index)));
            }
        }
    }

    pub fn record(&mut self) -> Record {
        self.refuse_flaws();
        let name: String = self.cell(Field::Id).map_or("", |(cell, _)| cell.text).to_owned();
        let mut section: Section = Section::new(name, self.shape());
        let [size_lock, gate_lock, damper_lock]: [Lock; 3] = self.locks();
        section.size_lock = size_lock;
        section.length = self.number(Field::Length).unwrap_or(section.length);
        section.roughness = self.number(Field::Roughness).unwrap_or(section.roughness);
        section.inlet.angle = self.number(Field::Angle).unwrap_or(section.inlet.angle);
        section.inlet.takeoff =
            self.choice(Field::Takeoff, &Takeoff::ALL.map(|it| (it.name(), it))).unwrap_or_default();
        section.inlet.zeta = self.number(Field::JunctionZeta);
        section.inlet.separator =
            self.number(Field::Gate).map(|gate: Ratio| Separator { gate: Gate(gate.0), lock: gate_lock });
        section.inlet.plate_length = self.number(Field::Plate);
        section.damper = self.number(Field::Damper).map(|angle| Damper { angle, lock: damper_lock });
        let zeta: Option<FittingKind> =
            self.number(Field::Zeta).filter(|zeta: &Zeta<Own>| zeta.0 != 0.0).map(FittingKind::Own);
        let rated: Option<FittingKind> = self
            .number(Field::Loss)
            .filter(|loss: &Pressure| loss.0 != 0.0)
            .map(|loss| FittingKind::Rated(Rating { loss, flow: self.number(Field::Rated) }));
        section.fittings.reserve_exact(zeta.iter().chain(&rated).count());
        section.fittings.extend(zeta.into_iter().chain(rated).map(FittingKind::placed));
        section.outlet.design = self.number(Field::Design);
        section.outlet.end = self.number(Field::OutletZeta).map_or(OpenEnd::Free, OpenEnd::Own);
        section.outlet.measured = self.number(Field::Measured);
        section.correction = self.number(Field::SiteZeta);
        let from: Option<String> = self.text(Field::From).map(str::to_owned);
        Record { section, from, leg: self.choice(Field::Leg, &[("run", Leg::Run), ("branch", Leg::Branch)]) }
    }
}
