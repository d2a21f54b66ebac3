//! Flows text, tables and figures onto pages, and numbers them.

use airsplit_formats::table::Table;
use airsplit_model::network::Point;
use airsplit_model::units::Units;

use super::figure::{Align, Colour, Figure};
use super::font::Type;
use super::grid::{Grid, Ruling};

/// A4, upright.
pub const TEXT_PAGE: Point = Point::new(595.28, 841.89);
const MARGIN: f64 = 46.0;
const FOOT: f64 = 58.0;
pub const WIDTH: f64 = TEXT_PAGE.x - 2.0 * MARGIN;
pub const BODY: Type = Type::regular(8.5);
const LABEL_WIDTH: f64 = 96.0;
/// For a chapter's heading and one under it.
const HEADINGS: f64 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    Chapter,
    /// A system's share of a chapter, or one drawing.
    Part,
    /// It is not in the contents.
    Caption,
}

impl Rank {
    /// With the room above it.
    fn style(self) -> (Type, Colour, f64) {
        match self {
            Self::Chapter => (Type::bold(13.0), Colour::BLUE, 16.0),
            Self::Part => (Type::bold(10.0), Colour::INK, 8.0),
            Self::Caption => (Type::bold(8.5), Colour::MUTED, 4.0),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub rank: Rank,
    pub text: String,
    /// From 0.
    pub page: usize,
    pub top: f64,
}

pub struct Book {
    pub pages: Vec<Figure>,
    pub headings: Vec<Heading>,
    /// Sentences on what the pages could not show.
    pub lacks: Vec<String>,
}

impl Book {
    pub fn followed_by(mut self, mut rest: Self) -> Self {
        rest.headings.iter_mut().for_each(|heading| heading.page += self.pages.len());
        self.pages.append(&mut rest.pages);
        self.headings.append(&mut rest.headings);
        self.lacks.append(&mut rest.lacks);
        self
    }

    pub fn number_pages(&mut self, title: &str) {
        let (count, face) = (self.pages.len(), Type::regular(7.0));
        let title = face.wrap(title, WIDTH - 90.0).swap_remove(0);
        for (index, page) in self.pages.iter_mut().enumerate() {
            let (y, number) = (page.size.y - 40.0, format!("Page {} of {count}", index + 1));
            page.text(Point::new(MARGIN, y), Align::Left, &title, face, Colour::MUTED);
            page.text(Point::new(page.size.x - MARGIN, y), Align::Right, &number, face, Colour::MUTED);
        }
    }
}

/// What is left of a page of this size for one figure, under its headings.
pub fn room_on(page: Point) -> Point {
    page - Point::new(2.0 * MARGIN, MARGIN + FOOT + HEADINGS)
}

pub struct Pages {
    done: Book,
    page: Figure,
    y: f64,
    /// They are set only with what follows them, so that none ends a page.
    waiting: Vec<(Rank, String)>,
}

impl Pages {
    pub fn new() -> Self {
        let done = Book { pages: Vec::new(), headings: Vec::new(), lacks: Vec::new() };
        Self { done, page: Figure::new(TEXT_PAGE), y: MARGIN, waiting: Vec::new() }
    }

    pub fn lacks(&mut self, sentence: &str) {
        if self.done.lacks.iter().all(|known| known != sentence) {
            self.done.lacks.push(sentence.to_owned());
        }
    }

    fn width(&self) -> f64 {
        self.page.size.x - 2.0 * MARGIN
    }

    /// Goes on at the top of a page of this size.
    pub fn turn_to(&mut self, size: Point) {
        let full = std::mem::replace(&mut self.page, Figure::new(size));
        self.done.pages.extend((self.y > MARGIN).then_some(full));
        self.y = MARGIN;
    }

    pub fn use_paper(&mut self, size: Point) {
        if self.page.size != size {
            self.turn_to(size);
        }
    }

    /// Sets the waiting headings, on a new page unless `height` still fits under them. Returns whether it turned.
    fn need(&mut self, height: f64) -> bool {
        let headings: f64 =
            self.waiting.iter().map(|(rank, _)| rank.style().0.line_height() + rank.style().2 + 4.0).sum();
        let is_full = self.y + headings + height > self.page.size.y - FOOT && self.y > MARGIN;
        if is_full {
            self.turn_to(self.page.size);
        }
        for (rank, text) in std::mem::take(&mut self.waiting) {
            let (face, colour, above) = rank.style();
            self.y += if self.y > MARGIN { above } else { 0.0 };
            let (page, top) = (self.done.pages.len(), self.y);
            self.lines(0.0, &text, face, colour);
            self.y += 4.0;
            self.done.headings.extend((rank != Rank::Caption).then_some(Heading { rank, text, page, top }));
        }
        is_full
    }

    fn lines(&mut self, indent: f64, text: &str, face: Type, colour: Colour) {
        for line in face.wrap(text, self.width() - indent) {
            self.need(face.line_height());
            self.page.text(Point::new(MARGIN + indent, self.y), Align::Left, &line, face, colour);
            self.y += face.line_height();
        }
    }

    /// It takes the place of any of its rank or below that nothing has followed.
    pub fn heading(&mut self, rank: Rank, text: &str) {
        self.waiting.retain(|&(waiting, _)| (waiting as u8) < rank as u8);
        self.waiting.push((rank, text.to_owned()));
    }

    /// Keeps this much of what follows together with its headings.
    pub fn keep(&mut self, height: f64) {
        self.need(height);
    }

    pub fn paragraph(&mut self, text: &str, face: Type, colour: Colour) {
        if !text.is_empty() {
            let lines = face.wrap(text, self.width()).len().min(4);
            self.need(face.line_height() * lines as f64 + if self.waiting.is_empty() { 0.0 } else { 70.0 });
            self.lines(0.0, text, face, colour);
            self.y += 5.0;
        }
    }

    pub fn text(&mut self, text: &str) {
        self.paragraph(text, BODY, Colour::INK);
    }

    pub fn remark(&mut self, text: &str) {
        self.paragraph(text, Type::regular(7.5), Colour::MUTED);
    }

    pub fn labelled(&mut self, label: &str, text: &str) {
        if !text.is_empty() {
            self.need(BODY.wrap(text, self.width() - LABEL_WIDTH).len().min(4) as f64 * BODY.line_height());
            self.page.text(Point::new(MARGIN, self.y), Align::Left, label, BODY, Colour::MUTED);
            self.lines(LABEL_WIDTH, text, BODY, Colour::INK);
            self.y += 2.0;
        }
    }

    /// A line of the contents.
    pub fn entry(&mut self, heading: &Heading, number: usize) {
        let (indent, face) = if heading.rank == Rank::Chapter { (0.0, Type::bold(8.5)) } else { (14.0, BODY) };
        self.need(face.line_height());
        let text = face.wrap(&heading.text, self.width() - indent - 40.0).swap_remove(0);
        let (left, right) = (Point::new(MARGIN + indent, self.y), Point::new(MARGIN + self.width(), self.y));
        self.page.text(left, Align::Left, &text, face, Colour::INK);
        self.page.line(
            [left + Point::new(face.width(&text) + 5.0, 9.0), right + Point::new(-24.0, 9.0)],
            0.3,
            Colour::RULE,
        );
        self.page.text(right, Align::Right, &number.to_string(), face, Colour::INK);
        self.y += face.line_height();
    }

    /// Labels side by side, each with a line to write on.
    pub fn blanks(&mut self, labels: &[&str]) {
        self.need(24.0);
        self.y += 22.0;
        let pitch = self.width() / labels.len() as f64;
        for (index, label) in labels.iter().enumerate() {
            let foot = Point::new(MARGIN + pitch * index as f64, self.y);
            self.page.text(foot - Point::new(0.0, 10.0), Align::Left, label, BODY, Colour::MUTED);
            self.page.line(
                [foot + Point::new(BODY.width(label) + 4.0, 0.0), foot + Point::new(pitch - 8.0, 0.0)],
                0.4,
                Colour::MUTED,
            );
        }
    }

    pub fn space(&mut self) {
        self.y += 10.0;
    }

    fn place(&mut self, figure: Figure) {
        let size = figure.size;
        self.page.insert(figure, Point::new((self.page.size.x - size.x) / 2.0, self.y));
        self.y += size.y;
    }

    pub fn figure(&mut self, figure: Figure) {
        self.need(figure.size.y);
        self.place(figure);
        self.y += 4.0;
    }

    /// The header repeats on every page.
    pub fn ruled_table(&mut self, table: &Table<'_>, units: Units, ruling: Ruling) {
        let grid = Grid::of(table, units, self.width(), ruling);
        let header = grid.header();
        for (index, block) in grid.blocks().enumerate() {
            let height: f64 = block.iter().take(6).map(|row| row.size.y).sum();
            if self.need(height + if index == 0 { header.size.y + 24.0 } else { 0.0 }) || index == 0 {
                self.place(header.clone());
            }
            for row in block {
                if self.need(row.size.y) {
                    self.place(header.clone());
                }
                self.place(row);
            }
        }
        self.y += 8.0;
    }

    pub fn table(&mut self, table: &Table<'_>, units: Units) {
        self.ruled_table(table, units, Ruling::Rows);
    }

    pub fn captioned_table(&mut self, table: &Table<'_>, units: Units) {
        self.heading(Rank::Caption, table.title);
        self.table(table, units);
    }

    pub fn finish(mut self) -> Book {
        self.turn_to(TEXT_PAGE);
        self.done
    }
}
