//! `bireach-solve`.

fn main() {}
