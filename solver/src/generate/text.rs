//! Writing `.valence` lines.

use std::fmt::{Display, Write};

/// A `.valence` text under construction.
pub(super) struct Lines(String);

impl Lines {
    pub(super) fn titled(title: impl Display) -> Lines {
        Lines(format!("# {title}\n"))
    }

    pub(super) fn line(&mut self, line: impl Display) {
        writeln!(self.0, "{line}").expect("a string takes any text");
    }

    pub(super) fn transition(&mut self, from: impl Display, to: impl Display, label: &str) {
        let colon = if label.is_empty() { "" } else { " : " };
        self.line(format_args!("{from} -> {to}{colon}{label}"));
    }

    pub(super) fn query(&mut self, from: impl Display, to: impl Display, reachable: bool) {
        let answer = if reachable { "reachable" } else { "unreachable" };
        self.line(format_args!("query {from} -> {to}  # expect {answer}"));
    }

    pub(super) fn finish(self) -> String {
        self.0
    }
}

/// A word from its syllables. Those with exponent zero are left out.
pub(super) fn word<V: Display, E: Display>(syllables: impl IntoIterator<Item = (V, E)>) -> String {
    let spell = |(vertex, exponent): (V, E)| match exponent.to_string().as_str() {
        "0" => None,
        "1" => Some(vertex.to_string()),
        exponent => Some(format!("{vertex}^{exponent}")),
    };
    syllables.into_iter().filter_map(spell).collect::<Vec<_>>().join(" ")
}

/// The names `x1, x2, …` for a prefix `x`.
pub(super) fn numbered(prefix: &str, count: usize) -> String {
    (1..=count).map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(", ")
}
