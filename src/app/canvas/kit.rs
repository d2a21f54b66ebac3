//! What the drawing tools are set to.

use airsplit_model::network::{Part, PartKind, Point};
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use crate::app::edits::plan_edits::TerminalStyle;

/// In metres, between the terminals of a grid whose counts are not given.
const SPACING: f64 = 3.0;
/// Of a grid's side.
pub const MOST_IN_A_ROW: usize = 20;

pub struct Kit {
    pub profile: Profile,
    /// For supply, then for extract.
    pub terminals: [TerminalStyle; 2],
    /// For each of those: columns, then rows.
    pub counts: [[Option<usize>; 2]; 2],
    /// The user has said which system the next run is for.
    pub is_system_chosen: bool,
}

impl TerminalStyle {
    /// At the flow for which the part is rated, or else at `flow`.
    pub fn of(part: Part, flow: Flow) -> Self {
        Self { flow: part.rating.map_or(flow, |(_, rated)| rated), part }
    }
}

impl Default for Kit {
    fn default() -> Self {
        let generic = |kind: PartKind, place: usize| {
            let part = Part::generics().into_iter().filter(|part| part.kind == kind).nth(place);
            TerminalStyle::of(part.expect("the generic parts are tested"), Flow(0.0))
        };
        // Only a rectangular main can take separators.
        Self {
            profile: Profile::Rectangular,
            terminals: [generic(PartKind::Diffuser, 1), generic(PartKind::Grille, 0)],
            counts: [[None; 2]; 2],
            is_system_chosen: false,
        }
    }
}

impl Kit {
    pub fn terminal(&self, direction: Direction) -> &TerminalStyle {
        &self.terminals[direction as usize]
    }

    /// Row by row, from a terminal at `first` to one at `last`, with its columns and rows. A narrow drag gives a row.
    pub fn grid(&self, direction: Direction, first: Point, last: Point) -> (Vec<Point>, [usize; 2]) {
        let (span, counts) = (last - first, self.counts[direction as usize]);
        let count = |length: f64, given: Option<usize>| match given {
            _ if length.abs() < 1.0 => 1,
            Some(count) => count,
            None => ((length.abs() / SPACING).round() as usize + 1).clamp(2, MOST_IN_A_ROW),
        };
        let [columns, rows] = [count(span.x, counts[0]), count(span.y, counts[1])];
        let share = |index: usize, count: usize| index as f64 / (count - 1).max(1) as f64;
        let place = |index: usize| {
            first + Point::new(span.x * share(index % columns, columns), span.y * share(index / columns, rows))
        };
        ((0..columns * rows).map(place).collect(), [columns, rows])
    }
}
