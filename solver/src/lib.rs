//! The Bireach solver.

mod algebra;
mod certify;
mod clock;
#[doc(hidden)]
pub mod generate;
mod options;
mod plan;
mod problem;
pub mod read;
mod saturate;
mod solution;
mod strategy;

pub use options::{Engine, Options, Progress};
pub use problem::Problem;
pub use solution::{PairCounts, Solution, SolveError};
pub use strategy::solve;
