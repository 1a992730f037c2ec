//! Exact arithmetic, with no knowledge of valence systems.

mod int;
pub(crate) mod linear;
mod vector;

pub(crate) use int::Int;
pub(crate) use vector::Vector;
