//! Exact arithmetic, with no knowledge of valence systems.

mod int;
pub(crate) mod linear;
mod vector;
mod word;

pub(crate) use int::Int;
pub(crate) use vector::Vector;
pub(crate) use word::{Run, Word};
