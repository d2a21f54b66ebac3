//! Flows text, tables and figures onto A4 pages.

use super::figure::{Align, Colour, Figure};
use super::font::Type;
use crate::drawing::Bounds;
use crate::files::table::Table;
use crate::network::Point;
use crate::units::Units;

const PAGE: Point = Point::new(595.0, 842.0);
const MARGIN: f64 = 46.0;
pub const WIDTH: f64 = PAGE.x - 2.0 * MARGIN;
const BOTTOM: f64 = PAGE.y - 58.0;
pub const BODY: Type = Type::regular(8.5);
const CELL: Type = Type::regular(8.0);
const CELL_HEADING: Type = Type::bold(7.5);
const NARROWEST_TEXT: f64 = 40.0;
const PADDING: f64 = 5.0;
const LABEL_WIDTH: f64 = 96.0;

pub struct Pages {
    done: Vec<Figure>,
    page: Figure,
    y: f64,
}

impl Pages {
    pub fn new() -> Self {
        Self { done: Vec::new(), page: Figure::new(PAGE), y: MARGIN }
    }

    /// Starts a new page unless `height` still fits. Returns whether it did.
    fn need(&mut self, height: f64) -> bool {
        let is_full: bool = self.y + height > BOTTOM && self.y > MARGIN;
        if is_full {
            self.done.push(std::mem::replace(&mut self.page, Figure::new(PAGE)));
            self.y = MARGIN;
        }
        is_full
    }

    pub fn turn(&mut self) {
        self.need(f64::INFINITY);
    }

    fn lines(&mut self, indent: f64, text: &str, face: Type, colour: Colour) {
        for line in face.wrap(text, WIDTH - indent) {
            self.need(face.line_height());
            self.page.text(Point::new(MARGIN + indent, self.y), Align::Left, &line, face, colour);
            self.y += face.line_height();
        }
    }

    pub fn paragraph(&mut self, text: &str, face: Type, colour: Colour) {
        if !text.is_empty() {
            self.lines(0.0, text, face, colour);
            self.y += 5.0;
        }
    }

    /// Kept on one page with the first `following` points of what comes after it.
    pub fn heading(&mut self, text: &str, following: f64) {
        self.y += 12.0;
        self.need(24.0 + following);
        self.paragraph(text, Type::bold(11.5), Colour::BLUE);
    }

    pub fn labelled(&mut self, label: &str, text: &str) {
        self.need(2.0 * BODY.line_height());
        self.page.text(Point::new(MARGIN, self.y), Align::Left, label, BODY, Colour::MUTED);
        self.lines(LABEL_WIDTH, text, BODY, Colour::INK);
        self.y += 2.0;
    }

    pub fn figure(&mut self, figure: Figure) {
        let size: Point = figure.size;
        self.need(size.y);
        self.page.insert(figure, Point::new((PAGE.x - size.x) / 2.0, self.y));
        self.y += size.y + 4.0;
    }

    fn row(&mut self, cells: &[Vec<String>], columns: &[(f64, Align)], face: Type, height: f64) {
        let mut x: f64 = MARGIN;
        for (lines, &(width, align)) in cells.iter().zip(columns) {
            let edge: f64 = if align == Align::Right { x + width - PADDING } else { x + PADDING };
            for (index, line) in lines.iter().enumerate() {
                self.page.text(
                    Point::new(edge, self.y + 2.0 + face.line_height() * index as f64),
                    align,
                    line,
                    face,
                    Colour::INK,
                );
            }
            x += width;
        }
        self.y += height;
        self.page.line([Point::new(MARGIN, self.y), Point::new(MARGIN + WIDTH, self.y)], 0.4, Colour::RULE);
    }

    /// The header repeats on every page. The first column takes the room that is left, and wraps.
    pub fn table(&mut self, table: &Table<'_>, units: Units) {
        let rows: Vec<Vec<String>> = (0..table.len()).map(|index| table.shown(index, units)).collect();
        let header: Vec<Vec<String>> =
            table.columns.iter().map(|column| vec![column.title.to_owned(), column.symbol(units).to_owned()]).collect();
        let natural = |at: usize| -> f64 {
            let widths = rows
                .iter()
                .map(|row| CELL.width(&row[at]))
                .chain(header[at].iter().map(|line| CELL_HEADING.width(line)));
            widths.fold(0.0, f64::max) + 2.0 * PADDING + 0.1
        };
        let mut widths: Vec<f64> = (0..header.len()).map(natural).collect();
        // The widest text gives way first, since a number must not be broken.
        while widths.iter().sum::<f64>() > WIDTH {
            let texts = widths
                .iter_mut()
                .zip(&table.columns)
                .filter(|(width, column)| column.measure.is_none() && **width > NARROWEST_TEXT);
            let Some((widest, _)) = texts.max_by(|a, b| a.0.total_cmp(b.0)) else { break };
            *widest -= 1.0;
        }
        let stretch: f64 = WIDTH / widths.iter().sum::<f64>();
        let columns: Vec<(f64, Align)> = widths
            .iter()
            .zip(&table.columns)
            .map(|(width, column)| (width * stretch, if column.measure.is_some() { Align::Right } else { Align::Left }))
            .collect();
        let header_height: f64 = 2.0 * CELL_HEADING.line_height() + 4.0;
        for (index, row) in rows.iter().enumerate() {
            let cells: Vec<Vec<String>> =
                row.iter().zip(&columns).map(|(text, (width, _))| CELL.wrap(text, width - 2.0 * PADDING)).collect();
            let height: f64 = cells.iter().map(Vec::len).max().unwrap_or(1) as f64 * CELL.line_height() + 4.0;
            if self.need(height + if index == 0 { header_height } else { 0.0 }) || index == 0 {
                self.page.rectangle(
                    Bounds { min: Point::new(MARGIN, self.y), max: Point::new(MARGIN + WIDTH, self.y + header_height) },
                    Colour::SHADE,
                );
                self.row(&header, &columns, CELL_HEADING, header_height);
            }
            self.row(&cells, &columns, CELL, height);
        }
        self.y += 8.0;
    }

    pub fn finish(mut self, title: &str) -> Vec<Figure> {
        self.done.push(self.page);
        let (count, face, y): (usize, Type, f64) = (self.done.len(), Type::regular(7.0), PAGE.y - 40.0);
        let title: String = face.wrap(title, WIDTH - 90.0).swap_remove(0);
        for (index, page) in self.done.iter_mut().enumerate() {
            page.text(Point::new(MARGIN, y), Align::Left, &title, face, Colour::MUTED);
            page.text(
                Point::new(MARGIN + WIDTH, y),
                Align::Right,
                &format!("Page {} of {count}", index + 1),
                face,
                Colour::MUTED,
            );
        }
        self.done
    }
}
