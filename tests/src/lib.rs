//! Shared by the tests and the fuzz targets.

pub mod commands;
