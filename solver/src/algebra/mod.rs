//! Exact arithmetic, with no knowledge of valence systems.

mod int;
mod vector;

pub(crate) use int::Int;
pub(crate) use vector::Vector;
