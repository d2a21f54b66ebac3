//! A table on paper: the size of its text, the widths of its columns, and its header and rows as figures.
//!
//! A table always fills the width of the page. One that is too wide first has its text wrapped, and then gets a
//! smaller font. A number is never broken.

use airsplit_formats::table::Table;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::UnitSystem;

use crate::graphics::{Align, Colour, Figure, FontStyle};

/// In points. The largest size at which the table fits is taken.
const FONT_SIZES: [f64; 4] = [8.0, 7.2, 6.5, 5.8];
/// The size of the header's text over the size of a cell's text.
const HEADER_FONT_RATIO: f64 = 0.94;
/// The space on each side of a cell's text, in ems.
const CELL_PADDING: f64 = 0.5;
/// Text may be wrapped to this many ems before the font is made smaller.
const NARROW_TEXT: f64 = 11.0;
/// With the smallest font, text may be wrapped to this many ems.
const NARROWEST_TEXT: f64 = 5.0;
const RULE_WIDTH: f64 = 0.4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    /// A line under each row.
    Rows,
    /// A line under each group of rows. A row whose first cell is empty belongs to the group above it.
    Groups,
    /// A box round each cell, with space to write in.
    Form,
}

pub struct TableLayout {
    rows: Vec<Vec<String>>,
    columns: Vec<PlacedColumn>,
    font_size: f64,
    ruling: Ruling,
}

/// A column with its place on paper, in points.
struct PlacedColumn {
    title: &'static str,
    unit: &'static str,
    width: f64,
    indent: f64,
    align: Align,
}

/// The widths that a column could do with, in ems and with its padding.
struct ColumnNeeds {
    is_number: bool,
    /// The width of the header with a word on each line.
    wrapped_header: f64,
    /// The width of the title on one line.
    unwrapped_title: f64,
    /// The width at which no cell is wrapped.
    unwrapped_cells: f64,
}

impl TableLayout {
    pub fn new(table: &Table<'_>, units: UnitSystem, page_width: f64, ruling: Ruling) -> Self {
        let rows: Vec<_> = (0..table.len()).map(|index| table.shown_row(index, units)).collect();
        let needs = measure_columns(table, &rows, units);
        let (font_size, widths) = choose_font_and_widths(&needs, page_width);

        // Spare width is shared evenly. A table that is still too wide is squeezed evenly.
        let available = page_width / font_size;
        let total: f64 = widths.iter().sum();
        let spare_each = (available - total).max(0.0) / widths.len() as f64;
        let squeeze = (available / total).min(1.0);

        let mut columns = Vec::new();
        for (index, column) in table.columns.iter().enumerate() {
            let is_number = needs[index].is_number;
            // Text keeps clear of a number that ends just before it.
            let follows_number = index > 0 && needs[index - 1].is_number;
            let indent = if follows_number && !is_number { 0.6 * spare_each } else { 0.0 };
            columns.push(PlacedColumn {
                title: column.title,
                unit: column.symbol(units),
                width: (widths[index] * squeeze + spare_each) * font_size,
                indent: indent * font_size,
                align: if is_number { Align::Right } else { Align::Left },
            });
        }
        Self { rows, columns, font_size, ruling }
    }

    pub fn header(&self) -> Figure {
        let style = FontStyle::bold(HEADER_FONT_RATIO * self.font_size);
        let mut cells = Vec::new();
        for column in &self.columns {
            let mut lines = self.wrap_in(column, column.title, style);
            if !column.unit.is_empty() {
                lines.push(column.unit.to_owned());
            }
            cells.push(lines);
        }
        self.draw_row(&cells, style, 2.0, Some(Colour::SHADE))
    }

    /// The rows that belong together, with a line under the last of each group. Only [`Ruling::Groups`] has groups of
    /// more than one row.
    pub fn row_groups(&self) -> impl Iterator<Item = Vec<Figure>> + '_ {
        let groups = self.rows.chunk_by(|_, next| self.ruling == Ruling::Groups && next[0].is_empty());
        groups.map(|group| self.draw_group(group))
    }

    fn draw_group(&self, group: &[Vec<String>]) -> Vec<Figure> {
        let style = FontStyle::regular(self.font_size);
        let vertical_padding = match self.ruling {
            Ruling::Rows => 1.5,
            Ruling::Groups => 0.7,
            Ruling::Form => 3.5,
        };

        let mut figures = Vec::new();
        for row in group {
            let cells: Vec<_> =
                self.columns.iter().zip(row).map(|(column, text)| self.wrap_in(column, text, style)).collect();
            figures.push(self.draw_row(&cells, style, vertical_padding, None));
        }
        if let Some(last) = figures.last_mut() {
            last.line([Point::new(0.0, last.size.y), last.size], RULE_WIDTH, Colour::RULE);
        }
        figures
    }

    fn wrap_in(&self, column: &PlacedColumn, text: &str, style: FontStyle) -> Vec<String> {
        style.wrap(text, column.width - column.indent - 2.0 * CELL_PADDING * self.font_size)
    }

    /// `cells` has the lines of text in each column.
    fn draw_row(
        &self,
        cells: &[Vec<String>],
        style: FontStyle,
        vertical_padding: f64,
        shade: Option<Colour>,
    ) -> Figure {
        let line_count = cells.iter().map(Vec::len).max().unwrap_or(1);
        let height = line_count as f64 * style.line_height() + 2.0 * vertical_padding;
        let mut row = Figure::new(Point::new(self.columns.iter().map(|column| column.width).sum(), height));
        if let Some(shade) = shade {
            row.fill_rectangle(row.bounds(), shade);
        }

        let padding = CELL_PADDING * self.font_size;
        let mut left = 0.0;
        for (lines, column) in cells.iter().zip(&self.columns) {
            let right = left + column.width;
            let x = if column.align == Align::Right { right - padding } else { left + column.indent + padding };
            for (index, line) in lines.iter().enumerate() {
                let y = vertical_padding + style.line_height() * index as f64;
                row.text(Point::new(x, y), column.align, line, style, Colour::INK);
            }
            if self.ruling == Ruling::Form {
                let cell = Bounds { min: Point::new(left, 0.0), max: Point::new(right, height) };
                row.outline_rectangle(cell, RULE_WIDTH, Colour::RULE);
            }
            left = right;
        }
        row
    }
}

/// Adds a cell's padding to a width in ems, and a little more so that a rounding error cannot wrap the text.
fn padded(text_width: f64) -> f64 {
    text_width + 2.0 * CELL_PADDING + 0.02
}

fn measure_columns(table: &Table<'_>, rows: &[Vec<String>], units: UnitSystem) -> Vec<ColumnNeeds> {
    let header_style = FontStyle::bold(HEADER_FONT_RATIO);
    let cell_style = FontStyle::regular(1.0);

    let mut needs = Vec::new();
    for (index, column) in table.columns.iter().enumerate() {
        let header_words = column.title.split(' ').chain([column.symbol(units)]);
        let widest_word = header_words.map(|word| header_style.width(word)).fold(0.0, f64::max);
        let widest_cell = rows.iter().map(|row| cell_style.width(&row[index])).fold(0.0, f64::max);
        needs.push(ColumnNeeds {
            is_number: column.measure.is_some(),
            wrapped_header: padded(widest_word),
            unwrapped_title: padded(header_style.width(column.title)),
            unwrapped_cells: padded(widest_cell.max(widest_word)),
        });
    }
    needs
}

/// Returns the font size in points, and each column's width in ems. The widths may add up to more than the page.
fn choose_font_and_widths(needs: &[ColumnNeeds], page_width: f64) -> (f64, Vec<f64>) {
    let fits = |widths: &[f64], font_size: f64| widths.iter().sum::<f64>() <= page_width / font_size;

    let fitting_size = FONT_SIZES.into_iter().find(|&size| fits(&capped_widths(needs, 0.0, NARROW_TEXT), size));
    let font_size = fitting_size.unwrap_or(FONT_SIZES[FONT_SIZES.len() - 1]);
    let min_text_width = if fitting_size.is_some() { NARROW_TEXT } else { NARROWEST_TEXT };

    // The widest columns of text are narrowed first.
    let mut cap = page_width / font_size;
    while cap > 0.0 && !fits(&capped_widths(needs, cap, min_text_width), font_size) {
        cap -= 0.25;
    }
    let widths = capped_widths(needs, cap, min_text_width);

    let with_unwrapped_titles: Vec<f64> =
        widths.iter().zip(needs).map(|(width, column)| width.max(column.unwrapped_title)).collect();
    if fits(&with_unwrapped_titles, font_size) { (font_size, with_unwrapped_titles) } else { (font_size, widths) }
}

/// The widths when each column of text is narrowed to `cap`, but not below `min_text_width` or its header's words.
fn capped_widths(needs: &[ColumnNeeds], cap: f64, min_text_width: f64) -> Vec<f64> {
    let width = |column: &ColumnNeeds| {
        if column.is_number {
            return column.unwrapped_cells;
        }
        let narrowest = padded(min_text_width).max(column.wrapped_header);
        column.unwrapped_cells.min(cap.max(narrowest))
    };
    needs.iter().map(width).collect()
}
