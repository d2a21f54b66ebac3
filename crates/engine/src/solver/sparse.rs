//! Sparse linear systems that are ordered once, and solved many times with other values.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::colamd;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use super::factors::Factors;

/// Rows, columns and values. Those in one place add up.
#[derive(Clone, Debug, Default)]
pub struct Entries(pub Vec<(u32, u32, f64)>);

impl Entries {
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.0.push((row as u32, column as u32, value));
    }
}

/// The places of a square matrix's entries, and an order of its columns that keeps its factors sparse.
#[derive(Clone, Debug, Default)]
pub struct Ordered {
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// Where each entry goes among the stored values.
    places: Vec<u32>,
    /// With its inverse.
    order: [Vec<u32>; 2],
}

impl Ordered {
    pub fn of(size: usize, Entries(entries): &Entries) -> Self {
        // Column, row and place, sorted first by counting the columns, which leaves only short runs to sort.
        let (mut sorted, mut next) = (vec![(0, 0, 0); entries.len()], vec![0; size + 1]);
        entries.iter().for_each(|&(_, column, _)| next[column as usize + 1] += 1);
        (0..size).for_each(|column| next[column + 1] += next[column]);
        for (at, &(row, column, _)) in entries.iter().enumerate() {
            sorted[next[column as usize]] = (column, row, at);
            next[column as usize] += 1;
        }
        sorted.chunk_by_mut(|a, b| a.0 == b.0).for_each(|column| column.sort_unstable_by_key(|&(_, row, _)| row));
        let identity: Vec<u32> = (0..size as u32).collect();
        let mut ordered = Self {
            starts: vec![0; size + 1],
            rows: Vec::new(),
            places: vec![0; entries.len()],
            order: [identity.clone(), identity],
        };
        for same in sorted.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            same.iter().for_each(|&(_, _, at)| ordered.places[at] = ordered.rows.len() as u32);
            ordered.rows.push(same[0].1);
            ordered.starts[same[0].0 as usize + 1] += 1;
        }
        (0..size).for_each(|column| ordered.starts[column + 1] += ordered.starts[column]);
        let [mut forward, mut inverse] = ordered.order.clone();
        let mut memory = MemBuffer::new(colamd::order_scratch::<u32>(size, size, ordered.rows.len()));
        if colamd::order(
            &mut forward,
            &mut inverse,
            ordered.pattern(),
            colamd::Control::default(),
            MemStack::new(&mut memory),
        )
        .is_ok()
        {
            ordered.order = [forward, inverse];
        }
        ordered
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let size = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows)
    }

    /// Turns the right-hand `sides` into the unknowns. The entries must come in the places and the order that they first
    /// had. A singular matrix gives values that are not finite.
    pub fn solve(&self, entries: &Entries, sides: &mut [f64]) {
        self.solve_like(&mut None, entries, sides);
    }

    /// The same with the pivots of the `last` factors, if they still serve.
    pub(super) fn solve_like(&self, last: &mut Option<Factors>, Entries(entries): &Entries, sides: &mut [f64]) {
        let size = sides.len();
        // Rows of pressures and rows of flows differ by many powers of ten, which would mislead the choice of pivots.
        let mut largest = vec![f64::MIN_POSITIVE; size];
        entries.iter().for_each(|&(row, _, value)| largest[row as usize] = largest[row as usize].max(value.abs()));
        let mut values = vec![0.0; self.rows.len()];
        entries
            .iter()
            .zip(&self.places)
            .for_each(|(&(row, _, value), &place)| values[place as usize] += value / largest[row as usize]);
        sides.iter_mut().zip(largest).for_each(|(side, largest)| *side /= largest);
        let matrix = SparseColMatRef::new(self.pattern(), &values);
        if !last.as_mut().is_some_and(|factors| factors.renew(matrix, &self.order[0])) {
            *last = Factors::of(matrix, PermRef::new_checked(&self.order[0], &self.order[1], size));
        }
        match last {
            Some(factors) => factors.solve(&self.order[0], sides),
            None => sides.fill(f64::NAN),
        }
    }
}
