//! Flows headings, text, tables and figures onto pages, from the top down. Lengths are in points.

use airsplit_formats::table::Table;
use airsplit_model::network::Point;
use airsplit_model::units::UnitSystem;

use super::table_layout::{Ruling, TableLayout};
use crate::content::LabelledText;
use crate::graphics::{Align, Colour, Figure, FontStyle};

/// Upright A4. Only drawings are put on other paper.
pub const TEXT_PAGE: Point = Point::new(595.28, 841.89);
pub const TEXT_WIDTH: f64 = TEXT_PAGE.x - 2.0 * MARGIN;
/// The margin on the left, on the right and at the top. The one at the bottom also holds the footer.
const MARGIN: f64 = 46.0;
const BOTTOM_MARGIN: f64 = 58.0;
/// The height of a chapter's heading with one more heading under it.
const TWO_HEADINGS_HEIGHT: f64 = 50.0;
const SPACE_UNDER_HEADING: f64 = 4.0;
/// The width of the labels' column in labelled lines.
const LABEL_WIDTH: f64 = 96.0;
/// This many lines of a paragraph, or rows of a group in a table, are never parted by a page break.
const LINES_KEPT_TOGETHER: usize = 4;
const ROWS_KEPT_TOGETHER: usize = 6;

const BODY: FontStyle = FontStyle::regular(8.5);
const SMALL_PRINT: FontStyle = FontStyle::regular(7.5);
const FOOTER: FontStyle = FontStyle::regular(7.0);

/// The space that a page of this size has for one figure under its headings.
pub fn space_for_figure(page_size: Point) -> Point {
    page_size - Point::new(2.0 * MARGIN, MARGIN + BOTTOM_MARGIN + TWO_HEADINGS_HEIGHT)
}

/// From the outermost heading to the innermost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HeadingRank {
    Chapter,
    /// One system's part of a chapter, or one drawing.
    Subchapter,
    /// The heading of a table or a chart. It is not in the table of contents.
    Caption,
}

struct HeadingStyle {
    text: FontStyle,
    colour: Colour,
    space_above: f64,
}

impl HeadingRank {
    fn style(self) -> HeadingStyle {
        match self {
            Self::Chapter => HeadingStyle { text: FontStyle::bold(13.0), colour: Colour::BLUE, space_above: 16.0 },
            Self::Subchapter => HeadingStyle { text: FontStyle::bold(10.0), colour: Colour::INK, space_above: 8.0 },
            Self::Caption => HeadingStyle { text: FontStyle::bold(8.5), colour: Colour::MUTED, space_above: 4.0 },
        }
    }

    fn height(self) -> f64 {
        let style = self.style();
        style.text.line_height() + style.space_above + SPACE_UNDER_HEADING
    }
}

/// A heading with its place, for the table of contents and the bookmarks.
#[derive(Clone, Debug)]
pub struct PlacedHeading {
    pub rank: HeadingRank,
    pub text: String,
    pub page_index: usize,
    pub top: f64,
}

/// Pages that have been laid out.
#[derive(Default)]
pub struct PagedDocument {
    pub pages: Vec<Figure>,
    pub headings: Vec<PlacedHeading>,
    /// Sentences for the user, on what the pages could not show.
    pub remarks: Vec<String>,
}

impl PagedDocument {
    pub fn append(&mut self, rest: Self) {
        for heading in rest.headings {
            self.headings.push(PlacedHeading { page_index: self.pages.len() + heading.page_index, ..heading });
        }
        self.pages.extend(rest.pages);
        self.remarks.extend(rest.remarks);
    }

    /// Puts the title and the page number at the foot of every page.
    pub fn add_footers(&mut self, title: &str) {
        let page_count = self.pages.len();
        let title = FOOTER.first_line(title, TEXT_WIDTH - 90.0);
        for (index, page) in self.pages.iter_mut().enumerate() {
            let y = page.size.y - 40.0;
            let number = format!("Page {} of {page_count}", index + 1);
            page.text(Point::new(MARGIN, y), Align::Left, &title, FOOTER, Colour::MUTED);
            page.text(Point::new(page.size.x - MARGIN, y), Align::Right, &number, FOOTER, Colour::MUTED);
        }
    }
}

pub struct PageFlow {
    finished: PagedDocument,
    page: Figure,
    /// Where on the page the next thing goes.
    y: f64,
    /// A heading is drawn only when something follows it. So no heading ends a page, and an empty chapter has none.
    pending_headings: Vec<(HeadingRank, String)>,
}

impl PageFlow {
    pub fn new() -> Self {
        Self {
            finished: PagedDocument::default(),
            page: Figure::new(TEXT_PAGE),
            y: MARGIN,
            pending_headings: Vec::new(),
        }
    }

    pub fn finish(mut self) -> PagedDocument {
        self.start_page(TEXT_PAGE);
        self.finished
    }

    /// Notes something that the pages cannot show. The user is told of it once.
    pub fn tell_user(&mut self, remark: &str) {
        if !self.finished.remarks.iter().any(|known| known == remark) {
            self.finished.remarks.push(remark.to_owned());
        }
    }

    /// Goes on at the top of a page of this size. A page that is still empty is dropped.
    pub fn start_page(&mut self, size: Point) {
        let previous = std::mem::replace(&mut self.page, Figure::new(size));
        if !self.is_at_top() {
            self.finished.pages.push(previous);
        }
        self.y = MARGIN;
    }

    /// Starts a new page only if the present page has another size.
    pub fn use_page_size(&mut self, size: Point) {
        if self.page.size != size {
            self.start_page(size);
        }
    }

    /// Makes sure that `height` fits on the page under the pending headings, and draws those headings.
    /// Returns whether that took a new page.
    pub fn make_room(&mut self, height: f64) -> bool {
        let headings_height: f64 = self.pending_headings.iter().map(|(rank, _)| rank.height()).sum();
        let needs_new_page = !self.is_at_top() && self.y + headings_height + height > self.page.size.y - BOTTOM_MARGIN;
        if needs_new_page {
            self.start_page(self.page.size);
        }

        for (rank, text) in std::mem::take(&mut self.pending_headings) {
            self.draw_heading(rank, text);
        }
        needs_new_page
    }

    pub fn skip(&mut self, height: f64) {
        self.y += height;
    }

    /// A new heading replaces an empty one of the same or a lower rank.
    pub fn heading(&mut self, rank: HeadingRank, text: &str) {
        self.pending_headings.retain(|&(pending_rank, _)| pending_rank < rank);
        self.pending_headings.push((rank, text.to_owned()));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.styled_paragraph(text, BODY, Colour::INK);
    }

    pub fn small_print(&mut self, text: &str) {
        self.styled_paragraph(text, SMALL_PRINT, Colour::MUTED);
    }

    /// An empty text takes no space.
    pub fn styled_paragraph(&mut self, text: &str, style: FontStyle, colour: Colour) {
        if text.is_empty() {
            return;
        }
        // A paragraph under a heading usually introduces a table, whose first rows should be on the same page.
        let room_after = if self.pending_headings.is_empty() { 0.0 } else { 70.0 };
        self.make_room(self.opening_height(text, style, 0.0) + room_after);
        self.draw_wrapped(text, style, colour, 0.0);
        self.y += 5.0;
    }

    /// A label in the left column, and its text in the right column.
    pub fn labelled(&mut self, label: &str, text: &str) {
        if text.is_empty() {
            return;
        }
        self.make_room(self.opening_height(text, BODY, LABEL_WIDTH));
        self.page.text(Point::new(MARGIN, self.y), Align::Left, label, BODY, Colour::MUTED);
        self.draw_wrapped(text, BODY, Colour::INK, LABEL_WIDTH);
        self.y += 2.0;
    }

    pub fn labelled_lines(&mut self, lines: &[LabelledText]) {
        for line in lines {
            self.labelled(line.label, &line.text);
        }
    }

    /// A line of the table of contents.
    pub fn contents_entry(&mut self, heading: &PlacedHeading, page_number: usize) {
        let is_chapter = heading.rank == HeadingRank::Chapter;
        let style = if is_chapter { FontStyle::bold(BODY.size) } else { BODY };
        let indent = if is_chapter { 0.0 } else { 14.0 };
        self.make_room(style.line_height());

        let text = style.first_line(&heading.text, self.width() - indent - 40.0);
        let left = Point::new(MARGIN + indent, self.y);
        let right = Point::new(MARGIN + self.width(), self.y);
        let leader = [left + Point::new(style.width(&text) + 5.0, 9.0), right + Point::new(-24.0, 9.0)];
        self.page.text(left, Align::Left, &text, style, Colour::INK);
        self.page.line(leader, 0.3, Colour::RULE);
        self.page.text(right, Align::Right, &page_number.to_string(), style, Colour::INK);
        self.y += style.line_height();
    }

    pub fn figure(&mut self, figure: Figure) {
        self.make_room(figure.size.y);
        self.draw_centred(figure);
        self.y += 4.0;
    }

    pub fn table(&mut self, table: &Table<'_>, units: UnitSystem) {
        self.ruled_table(table, units, Ruling::Rows);
    }

    /// A table under its own title.
    pub fn captioned_table(&mut self, table: &Table<'_>, units: UnitSystem) {
        if !table.is_empty() {
            self.heading(HeadingRank::Caption, table.title);
            self.table(table, units);
        }
    }

    /// The header is repeated on every page. A table with no rows is not drawn.
    pub fn ruled_table(&mut self, table: &Table<'_>, units: UnitSystem, ruling: Ruling) {
        let layout = TableLayout::new(table, units, self.width(), ruling);
        let header = layout.header();
        for (index, group) in layout.row_groups().enumerate() {
            let opening_height: f64 = group.iter().take(ROWS_KEPT_TOGETHER).map(|row| row.size.y).sum();
            if index == 0 {
                // A table starts on this page only if about two more rows fit too.
                self.make_room(opening_height + header.size.y + 24.0);
                self.draw_centred(header.clone());
            } else {
                self.make_room_for_rows(opening_height, &header);
            }

            for row in group {
                self.make_room_for_rows(row.size.y, &header);
                self.draw_centred(row);
            }
        }
        self.y += 8.0;
    }

    fn make_room_for_rows(&mut self, height: f64, header: &Figure) {
        let is_new_page = self.make_room(height);
        if is_new_page {
            self.draw_centred(header.clone());
        }
    }

    fn is_at_top(&self) -> bool {
        self.y <= MARGIN
    }

    /// The width between the margins of the present page.
    fn width(&self) -> f64 {
        self.page.size.x - 2.0 * MARGIN
    }

    /// The height of a text's first lines, which must be on one page.
    fn opening_height(&self, text: &str, style: FontStyle, indent: f64) -> f64 {
        let line_count = style.wrap(text, self.width() - indent).len();
        style.line_height() * line_count.min(LINES_KEPT_TOGETHER) as f64
    }

    fn draw_heading(&mut self, rank: HeadingRank, text: String) {
        let style = rank.style();
        if !self.is_at_top() {
            self.y += style.space_above;
        }
        let heading = PlacedHeading { rank, text, page_index: self.finished.pages.len(), top: self.y };
        self.draw_wrapped(&heading.text, style.text, style.colour, 0.0);
        self.y += SPACE_UNDER_HEADING;

        if rank != HeadingRank::Caption {
            self.finished.headings.push(heading);
        }
    }

    fn draw_wrapped(&mut self, text: &str, style: FontStyle, colour: Colour, indent: f64) {
        for line in style.wrap(text, self.width() - indent) {
            self.make_room(style.line_height());
            self.page.text(Point::new(MARGIN + indent, self.y), Align::Left, &line, style, colour);
            self.y += style.line_height();
        }
    }

    fn draw_centred(&mut self, figure: Figure) {
        let size = figure.size;
        self.page.insert(figure, Point::new((self.page.size.x - size.x) / 2.0, self.y));
        self.y += size.y;
    }
}
