//! A table on paper: the widths of its columns, its header and its rows.

use airsplit_formats::table::Table;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::Units;

use super::figure::{Align, Colour, Figure};
use super::font::Type;

/// The largest that fits is taken.
const TYPE_SIZES: [f64; 4] = [8.0, 7.2, 6.5, 5.8];
/// A heading's type, against a cell's.
const HEADING: f64 = 0.94;
/// In ems: the padding of a cell, and how narrow text may be made before the type gets smaller.
const PADDING: f64 = 0.5;
const SHORT_TEXT: f64 = 11.0;
const NARROWEST_TEXT: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    Rows,
    /// A row with an empty first cell belongs to the one above.
    Groups,
    /// Boxes to write in.
    Form,
}

#[derive(Clone, Copy)]
struct Column {
    width: f64,
    indent: f64,
    align: Align,
}

pub struct Grid {
    rows: Vec<Vec<String>>,
    /// Each with its unit.
    titles: Vec<(&'static str, &'static str)>,
    columns: Vec<Column>,
    size: f64,
    ruling: Ruling,
}

/// Narrows the widest text first, since a number must not be broken. Returns whether they then fit.
fn narrow(widths: &mut [f64], least: &[f64], room: f64) -> bool {
    let mut cap = room;
    let capped = |cap: f64, at: usize, width: f64| width.min(cap.max(least[at]));
    while cap > 0.0 && widths.iter().enumerate().map(|(at, &width)| capped(cap, at, width)).sum::<f64>() > room {
        cap -= 0.25;
    }
    widths.iter_mut().enumerate().for_each(|(at, width)| *width = capped(cap, at, *width));
    cap > 0.0
}

impl Grid {
    pub fn of(table: &Table<'_>, units: Units, width: f64, ruling: Ruling) -> Self {
        let rows: Vec<Vec<String>> = (0..table.len()).map(|index| table.shown(index, units)).collect();
        let titles: Vec<(&str, &str)> = table.columns.iter().map(|it| (it.title, it.symbol(units))).collect();
        let heading_face = Type::bold(HEADING);
        let heading = |at: usize| {
            let words = titles[at].0.split(' ').chain([titles[at].1]);
            words.map(|word| heading_face.width(word)).fold(0.0, f64::max)
        };
        let padded = |ems: f64| ems + 2.0 * PADDING + 0.02;
        let cells = |at: usize| rows.iter().map(|row| Type::regular(1.0).width(&row[at])).fold(0.0, f64::max);
        let natural: Vec<f64> = (0..titles.len()).map(|at| padded(cells(at).max(heading(at)))).collect();
        let fitted = |size: f64, text: f64| {
            let least = |at: usize| {
                if table.columns[at].measure.is_some() { natural[at] } else { padded(text.max(heading(at))) }
            };
            let mut widths = natural.clone();
            (narrow(&mut widths, &(0..titles.len()).map(least).collect::<Vec<f64>>(), width / size), size, widths)
        };
        let mut tries = TYPE_SIZES.into_iter().map(|size| fitted(size, SHORT_TEXT));
        let (_, size, widths) = tries.find(|it| it.0).unwrap_or_else(|| fitted(TYPE_SIZES[3], NARROWEST_TEXT));
        let (mut widths, room) = (widths, width / size);
        let on_one_line: Vec<f64> =
            widths.iter().zip(&titles).map(|(own, it)| own.max(padded(heading_face.width(it.0)))).collect();
        if on_one_line.iter().sum::<f64>() <= room {
            widths = on_one_line;
        }
        let needed: f64 = widths.iter().sum();
        let (spare, squeeze) = ((room - needed).max(0.0) / widths.len() as f64, (room / needed).min(1.0));
        let column = |(at, ems): (usize, f64)| {
            let is_number = |at: usize| table.columns[at].measure.is_some();
            // Text keeps clear of a number that ends just before it.
            let indent = if at > 0 && is_number(at - 1) && !is_number(at) { 0.6 * spare } else { 0.0 };
            let align = if is_number(at) { Align::Right } else { Align::Left };
            Column { width: (ems * squeeze + spare) * size, indent: indent * size, align }
        };
        let columns: Vec<Column> = widths.into_iter().enumerate().map(column).collect();
        Self { rows, titles, columns, size, ruling }
    }

    fn wrapped(&self, at: usize, text: &str, face: Type) -> Vec<String> {
        face.wrap(text, self.columns[at].width - self.columns[at].indent - 2.0 * PADDING * self.size)
    }

    fn row(&self, cells: &[Vec<String>], face: Type, gap: f64, shade: Option<Colour>) -> Figure {
        let lines = cells.iter().map(Vec::len).max().unwrap_or(1);
        let size =
            Point::new(self.columns.iter().map(|it| it.width).sum(), lines as f64 * face.line_height() + 2.0 * gap);
        let (mut row, mut x, padding) = (Figure::new(size), 0.0, PADDING * self.size);
        shade.into_iter().for_each(|shade| row.rectangle(Bounds { min: Point::default(), max: size }, shade));
        for (lines, &Column { width, indent, align }) in cells.iter().zip(&self.columns) {
            let edge = if align == Align::Right { x + width - padding } else { x + indent + padding };
            for (index, line) in lines.iter().enumerate() {
                row.text(Point::new(edge, gap + face.line_height() * index as f64), align, line, face, Colour::INK);
            }
            if self.ruling == Ruling::Form {
                row.frame(Bounds { min: Point::new(x, 0.0), max: Point::new(x + width, size.y) }, 0.4, Colour::RULE);
            }
            x += width;
        }
        row
    }

    pub fn header(&self) -> Figure {
        let face = Type::bold(HEADING * self.size);
        let cell = |(at, &(title, unit)): (usize, &(&str, &str))| {
            self.wrapped(at, title, face).into_iter().chain((!unit.is_empty()).then(|| unit.to_owned())).collect()
        };
        self.row(
            &self.titles.iter().enumerate().map(cell).collect::<Vec<Vec<String>>>(),
            face,
            2.0,
            Some(Colour::SHADE),
        )
    }

    /// The rows that belong together, with a rule under the last.
    pub fn blocks(&self) -> impl Iterator<Item = Vec<Figure>> + '_ {
        let face = Type::regular(self.size);
        let gap = match self.ruling {
            Ruling::Rows => 1.5,
            Ruling::Groups => 0.7,
            Ruling::Form => 3.5,
        };
        let row = move |cells: &Vec<String>| {
            let lines: Vec<Vec<String>> =
                cells.iter().enumerate().map(|(at, text)| self.wrapped(at, text, face)).collect();
            self.row(&lines, face, gap, None)
        };
        self.rows.chunk_by(|_, next| self.ruling == Ruling::Groups && next[0].is_empty()).map(move |block| {
            let mut rows: Vec<Figure> = block.iter().map(row).collect();
            if let Some(last) = rows.last_mut() {
                last.line([Point::new(0.0, last.size.y), last.size], 0.4, Colour::RULE);
            }
            rows
        })
    }
}
