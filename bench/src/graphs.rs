//! Dyck graphs: generated in the image of those that program analyses produce, or found in folders.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// States come in groups of this size, like the variables of one method, and most edges stay in one.
const GROUP: u64 = 12;

/// The shape of a graph. `fields` and `calls` count edges.
pub struct Shape {
    pub name: &'static str,
    states: u64,
    fields: u64,
    calls: u64,
    /// Whether names are hash codes of about ten digits, and not serial numbers.
    long_names: bool,
}

pub const ALIAS: Shape =
    Shape { name: "alias", states: 66_000, fields: 44_500, calls: 0, long_names: true };
pub const DEPENDENCE: Shape =
    Shape { name: "dependence", states: 30_000, fields: 0, calls: 24_400, long_names: false };
pub const INTERLEAVED: Shape =
    Shape { name: "interleaved", states: 33_000, fields: 21_500, calls: 26_600, long_names: true };

impl Shape {
    pub fn is_interleaved(&self) -> bool {
        self.fields > 0 && self.calls > 0
    }

    /// The graph at a fraction `1/divisor` of its size.
    pub fn draw(&self, divisor: u64) -> String {
        let random = &mut fastrand::Rng::with_seed(1);
        let groups = self.states / divisor / GROUP;
        let mut text = String::new();
        let mut edge = |ends: [u64; 2], label: &str, id: u64| {
            // An odd factor permutes the residues of a power of two.
            let name =
                |state| if self.long_names { state * 0x5bd1_e995 % (1 << 31) } else { state };
            let [from, to] = ends.map(name);
            writeln!(text, "{from}->{to}[label=\"{label}--{id}\"]")
                .expect("a string takes any text");
        };
        let state = |random: &mut fastrand::Rng, group: u64| group * GROUP + random.u64(..GROUP);
        for _ in 0..self.fields / divisor {
            // Half of all accesses are to the elements of arrays, which count as one field.
            let field = if random.bool() { 0 } else { skewed(random, 3000) };
            let group = random.u64(..groups);
            let other = if random.u8(..8) == 0 { skewed(random, groups) } else { group };
            let [from, to] = [group, other].map(|group| state(random, group));
            if self.is_interleaved() {
                edge([to, from], "cb", field);
                edge([from, to], "ob", field);
            } else {
                edge([from, to], "op", field);
            }
        }
        for site in 0..self.calls / divisor / 3 {
            // Two arguments and a result; some methods are called from many places.
            let (caller, callee) = (random.u64(..groups), skewed(random, groups));
            for slot in [random.u64(..2), random.u64(..2)] {
                edge([state(random, caller), callee * GROUP + slot], "op", site);
            }
            edge([callee * GROUP + 2, state(random, caller)], "cp", site);
        }
        text
    }
}

/// A graph with one kind of bracket whose edges join any two states, so that no cache helps.
pub fn uniform(edges: usize, symbols: usize) -> String {
    let random = &mut fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..edges {
        let [from, to] = [(); 2].map(|()| random.usize(..edges / 2));
        let (label, id) = (if random.bool() { "op" } else { "cp" }, random.usize(..symbols));
        writeln!(text, "{from}->{to}[label=\"{label}--{id}\"]").expect("a string takes any text");
    }
    text
}

/// A number below `bound`, the small ones more often.
fn skewed(random: &mut fastrand::Rng, bound: u64) -> u64 {
    let bound = random.u64(1..=bound);
    random.u64(..bound)
}

/// The `.dot` files under a folder, by name, with both kinds of bracket or with one.
pub fn find(folder: &Path, interleaved: bool) -> Result<Vec<PathBuf>> {
    let unreadable = |path: &Path| format!("cannot read {}", path.display());
    let entries = std::fs::read_dir(folder).with_context(|| unreadable(folder))?;
    let mut found = Vec::new();
    for entry in entries {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            found.extend(find(&path, interleaved)?);
        } else if path.extension().is_some_and(|extension| extension == "dot") {
            let text = std::fs::read_to_string(&path).with_context(|| unreadable(&path))?;
            if (text.contains("p--") && text.contains("b--")) == interleaved {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}
