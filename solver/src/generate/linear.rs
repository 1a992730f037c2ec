//! Integer linear systems, which make looped cliques ILD-hard.

use std::collections::BTreeMap;

use super::text::{Lines, numbered, word};
use super::{below, non_zero};

/// Modulo this prime, one combination of the rows of `A` vanishes.
const MODULUS: i64 = 3;

/// What kind of system to draw. `A` does not depend on `feasible`.
#[derive(Clone, Copy, Debug)]
pub struct LinearShape {
    /// Equations; at least 1.
    pub rows: usize,
    /// Unknowns.
    pub columns: usize,
    /// How many entries to draw in each column; `None` for a dense matrix.
    pub per_column: Option<usize>,
    /// The largest magnitude of an entry; at least 1.
    pub magnitude: u32,
    /// Whether there is an integer solution.
    pub feasible: bool,
    /// The seed.
    pub seed: u64,
}

/// A system `A x = b`.
#[derive(Clone, Debug)]
pub struct LinearSystem {
    /// The columns of `A`, each as its non-zero entries by ascending row.
    pub columns: Vec<Vec<(usize, i64)>>,
    /// One entry for each row.
    pub b: Vec<i64>,
    /// Whether there is an integer solution.
    pub feasible: bool,
}

impl LinearShape {
    /// Draws `A` with `y A ≡ 0` for a hidden `y`, and takes `b = A x`. For an infeasible system it
    /// then moves one entry of `b`, so that `y b ≢ 0`.
    pub fn draw(&self) -> LinearSystem {
        let random = &mut fastrand::Rng::with_seed(self.seed);
        let mut y: Vec<i64> = (0..self.rows).map(|_| random.i64(0..MODULUS)).collect();
        let moved_row = below(random, self.rows);
        y[moved_row] = 1;
        let columns: Vec<_> = (0..self.columns).map(|_| self.column(random, &y)).collect();
        let mut b = vec![0; self.rows];
        for column in &columns {
            let x = random.i64(-3..=3);
            column.iter().for_each(|&(row, entry)| b[row] += entry * x);
        }
        b[moved_row] += i64::from(!self.feasible);
        LinearSystem { columns, b, feasible: self.feasible }
    }

    /// A column orthogonal to `y`. About one draw in `MODULUS` is.
    fn column(&self, random: &mut fastrand::Rng, y: &[i64]) -> Vec<(usize, i64)> {
        let magnitude = i64::from(self.magnitude);
        // With one row and small entries, only the zero column is.
        for _ in 0..100 {
            let mut column: BTreeMap<usize, i64> = match self.per_column {
                None => (0..y.len()).map(|row| (row, random.i64(-magnitude..=magnitude))).collect(),
                Some(count) => (0..count)
                    .map(|_| (below(random, y.len()), non_zero(random, self.magnitude)))
                    .collect(),
            };
            column.retain(|_, entry| *entry != 0);
            if column.iter().map(|(&row, entry)| y[row] * entry).sum::<i64>() % MODULUS == 0 {
                return column.into_iter().collect();
            }
        }
        Vec::new()
    }
}

impl LinearSystem {
    /// A loop at `p` for each column, and a transition from `p` to `q` that subtracts `b`.
    pub fn valence(&self) -> String {
        let (rows, columns) = (self.b.len(), self.columns.len());
        let mut text = Lines::titled(format_args!("{rows} equations in {columns} unknowns."));
        text.line(format_args!("storage int({})", numbered("v", rows)));
        let syllable = |(row, entry): (usize, i64)| (format!("v{}", row + 1), entry);
        for column in &self.columns {
            text.transition("p", "p", &word(column.iter().copied().map(syllable)));
        }
        let minus_b = self.b.iter().map(|entry| -entry).enumerate();
        text.transition("p", "q", &word(minus_b.map(syllable)));
        text.query("p", "q", self.feasible);
        text.finish()
    }
}
