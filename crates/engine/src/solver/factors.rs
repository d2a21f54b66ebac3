//! A sparse matrix's LU factors. faer chooses the pivots. Newton's next matrix differs little, so it keeps them, which
//! spares the search for the factors' pattern.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::lu::simplicial;
use faer::sparse::linalg::lu::simplicial::SimplicialLu;

/// A kept pivot may be this many times smaller than the one that a search would choose.
const MOST_GROWTH: f64 = 1e4;

type Matrix<'a> = SparseColMatRef<'a, u32, f64>;

/// By columns, without its diagonal.
struct Triangle {
    starts: Vec<usize>,
    /// Rows and values.
    entries: Vec<(u32, f64)>,
}

impl Triangle {
    /// It keeps faer's order, in which each entry of U comes after those that change it.
    fn of(factor: Matrix<'_>) -> Self {
        let mut triangle = Self { starts: vec![0], entries: Vec::with_capacity(factor.compute_nnz()) };
        for column in 0..factor.ncols() {
            let entries =
                factor.row_idx_of_col_raw(column).iter().copied().zip(factor.val_of_col(column).iter().copied());
            triangle.entries.extend(entries.filter(|&(row, _)| row as usize != column));
            triangle.starts.push(triangle.entries.len());
        }
        triangle
    }

    fn column_mut(&mut self, column: usize) -> &mut [(u32, f64)] {
        &mut self.entries[self.starts[column]..self.starts[column + 1]]
    }

    fn subtract(&self, column: usize, times: f64, from: &mut [f64]) {
        for &(row, value) in &self.entries[self.starts[column]..self.starts[column + 1]] {
            from[row as usize] -= value * times;
        }
    }
}

pub struct Factors {
    /// By row of the matrix: its row in the factors.
    places: Vec<u32>,
    lower: Triangle,
    upper: Triangle,
    pivots: Vec<f64>,
}

impl Factors {
    pub fn of(matrix: Matrix<'_>, columns: PermRef<'_, u32>) -> Option<Self> {
        let size = matrix.ncols();
        // The simplicial method uses no vector instructions, so that every processor gives the same bits.
        let mut memory = MemBuffer::new(simplicial::factorize_simplicial_numeric_lu_scratch::<u32, f64>(size, size));
        let (mut rows, mut places, mut found) = (vec![0; size], vec![0; size], SimplicialLu::new());
        let stack = MemStack::new(&mut memory);
        simplicial::factorize_simplicial_numeric_lu(&mut rows, &mut places, &mut found, matrix, columns, stack).ok()?;
        let upper = found.u_factor_unsorted();
        let pivot = |column: usize| {
            let at = upper.row_idx_of_col_raw(column).iter().rposition(|&row| row as usize == column)?;
            Some(upper.val_of_col(column)[at])
        };
        let pivots = (0..size).map(pivot).collect::<Option<_>>()?;
        Some(Self { places, lower: Triangle::of(found.l_factor_unsorted()), upper: Triangle::of(upper), pivots })
    }

    /// For other values in the same places. If it returns false, a pivot was too small, and the factors are spoilt.
    pub fn renew(&mut self, matrix: Matrix<'_>, columns: &[u32]) -> bool {
        let mut work = vec![0.0; columns.len()];
        for (column, &given) in columns.iter().enumerate() {
            for (&row, &value) in
                matrix.row_idx_of_col_raw(given as usize).iter().zip(matrix.val_of_col(given as usize))
            {
                work[self.places[row as usize] as usize] = value;
            }
            for (row, value) in self.upper.column_mut(column) {
                *value = std::mem::take(&mut work[*row as usize]);
                self.lower.subtract(*row as usize, *value, &mut work);
            }
            self.pivots[column] = std::mem::take(&mut work[column]);
            let inverse = self.pivots[column].recip();
            let mut is_sound = inverse.is_finite();
            for (row, value) in self.lower.column_mut(column) {
                *value = std::mem::take(&mut work[*row as usize]) * inverse;
                is_sound &= value.abs() <= MOST_GROWTH;
            }
            if !is_sound {
                return false;
            }
        }
        true
    }

    /// Turns the right-hand `sides` into the unknowns.
    pub fn solve(&self, columns: &[u32], sides: &mut [f64]) {
        let mut work = vec![0.0; sides.len()];
        self.places.iter().zip(&*sides).for_each(|(&place, &side)| work[place as usize] = side);
        for column in 0..work.len() {
            self.lower.subtract(column, work[column], &mut work);
        }
        for column in (0..work.len()).rev() {
            let unknown = work[column] / self.pivots[column];
            self.upper.subtract(column, unknown, &mut work);
            sides[columns[column] as usize] = unknown;
        }
    }
}
