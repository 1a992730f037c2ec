//! The Bireach solver.

mod algebra;
mod clock;
#[doc(hidden)]
pub mod generate;
mod options;
mod problem;
pub mod read;
mod solution;
mod strategy;

pub use options::{Engine, Options, Progress};
pub use problem::Problem;
pub use solution::{PairCounts, Solution, SolveError};
pub use strategy::solve;
