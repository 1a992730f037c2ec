//! The names of the formats, and how to tell which one a file has.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::dyck;
use super::scan::is_blank;

/// An input format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Bireach's own, and the only one that the checker reads.
    Valence,
    /// A graph labelled with brackets: DOT, bare DOT edges, or a table.
    Dyck,
    /// A Petri net in MIST's format.
    Spec,
    /// A Petri net in LoLA's format.
    Lola,
    /// A place/transition net in PNML.
    Pnml,
    /// Membership in a subgroup of a free group or a graph group.
    Subgroup,
    /// The word problem of a commutative presentation.
    Semigroup,
    /// An integer linear system, or a 4ti2 move file.
    Matrix,
}

/// The extensions of 4ti2 files whose rows are moves.
pub(super) const MOVE_EXTENSIONS: [&str; 5] = ["mar", "gro", "gra", "cir", "moves"];

/// The extension in lower case, or nothing.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Format] = &[
        Format::Valence,
        Format::Dyck,
        Format::Spec,
        Format::Lola,
        Format::Pnml,
        Format::Subgroup,
        Format::Semigroup,
        Format::Matrix,
    ];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Format::Valence => "valence",
            Format::Dyck => "dyck",
            Format::Spec => "spec",
            Format::Lola => "lola",
            Format::Pnml => "pnml",
            Format::Subgroup => "subgroup",
            Format::Semigroup => "semigroup",
            Format::Matrix => "matrix",
        }
    }

    pub(super) fn from_extension(path: &Path) -> Option<Format> {
        match extension(path).as_str() {
            "dot" | "gv" | "dig" => Some(Format::Dyck),
            "mat" | "mtx" => Some(Format::Matrix),
            other if MOVE_EXTENSIONS.contains(&other) => Some(Format::Matrix),
            other => other.parse().ok(),
        }
    }

    /// The format that the first telling line suggests. Only Dyck graphs have free-text headers.
    pub(super) fn from_content(text: &str) -> Format {
        const LINES_LOOKED_AT: usize = 100;
        let lines = text.lines().map(|line| line.trim_matches(is_blank));
        let is_comment = |line: &str| {
            ["#", "//", "%"].iter().any(|mark| line.starts_with(mark)) && !line.contains("%%Matrix")
        };
        let mut lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
        let first = lines.next().unwrap_or_default();
        Format::from_first_line(first)
            .or_else(|| lines.take(LINES_LOOKED_AT).find_map(Format::from_any_line))
            .unwrap_or(Format::Valence)
    }

    fn from_first_line(line: &str) -> Option<Format> {
        let line = line.split(" #").next().unwrap_or_default();
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        if line.starts_with('<') && line.contains('|') {
            Some(Format::Subgroup)
        } else if line.starts_with('<') && !line.contains(" ->") {
            Some(Format::Pnml)
        } else if line.starts_with("%%") {
            Some(Format::Matrix)
        } else if let Some(format) = Format::from_any_line(line) {
            Some(format)
        } else {
            (!line.is_empty() && line.split_whitespace().all(is_number)).then_some(Format::Matrix)
        }
    }

    fn from_any_line(line: &str) -> Option<Format> {
        let line = line.split('#').next().unwrap_or_default();
        let (word, after) =
            line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len()));
        let is_keyword = !after.starts_with(|c: char| c.is_alphanumeric() || "_.*^".contains(c))
            && !after.trim_start().starts_with("->");
        let by_keyword = match word.to_ascii_lowercase().as_str() {
            _ if !is_keyword => None,
            "storage" | "state" => Some(Format::Valence),
            "digraph" | "strict" => Some(Format::Dyck),
            "graph" if after.contains('{') => Some(Format::Dyck),
            "vars" if !after.contains(',') => Some(Format::Spec),
            "place" => Some(Format::Lola),
            "group" | "subgroup" | "member" => Some(Format::Subgroup),
            "semigroup" | "monoid" | "variables" | "ideal" => Some(Format::Semigroup),
            _ => None,
        };
        by_keyword.or_else(|| match line.split_once("->") {
            Some((_, rest)) if rest.contains('[') && rest.contains('=') => Some(Format::Dyck),
            Some(_) => Some(Format::Valence),
            None if dyck::is_table_row(line) => Some(Format::Dyck),
            None if line.contains(['^', '*']) && line.contains(['=', '-']) => {
                (!line.contains("/*") && !line.starts_with(['*', '{'])).then_some(Format::Semigroup)
            }
            None => None,
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Format, String> {
        let found = Format::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            format!("the formats are {}", names.join(", "))
        })
    }
}
