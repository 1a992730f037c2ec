//! Linear systems over the integers: a solution, or a rational row that refutes all of them.

mod smith;
#[cfg(test)]
mod tests;

use super::{Int, Vector};
use crate::clock::{Clock, Stop};

/// Whether `b` is an integer combination of some columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Solvability {
    /// The coefficient of each column, by its index.
    Solution(Vector),
    /// `y·column / denominator` is an integer for every column, and `y·b / denominator` is not.
    /// The entries of `y` lie between zero and the denominator.
    Refuted { y: Vector, denominator: Int },
}

/// Solves `Σ x_j · columns[j] = b` over the integers. Coordinates may be sparse.
pub(crate) fn solve(columns: &[Vector], b: &Vector, clock: &Clock) -> Result<Solvability, Stop> {
    smith::solve(columns, b, clock)
}

/// A small modulus in which `value` is not zero, among the divisors of `multiple`.
/// `multiple` may be zero, and must not divide `value`.
fn separating_modulus(multiple: &Int, value: &Int) -> Int {
    const TRIAL_DIVISORS: i64 = 1000;
    let last = if multiple.is_zero() { i64::MAX } else { TRIAL_DIVISORS };
    let separates = |modulus: &Int| modulus.divides(multiple) && !modulus.divides(value);
    (2..last).map(Int::from).find(separates).unwrap_or_else(|| multiple.abs())
}
