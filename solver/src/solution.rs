//! What the solver returns. None of it is trusted until the checker accepts the certificate.

use std::fmt;

use bireach_certificates::Certificate;

/// A certificate, and a summary of what it claims.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The answers to the single-pair queries, with all proofs. It embeds the instance.
    pub certificate: Certificate,
    /// The claim about `query all`, if that was asked.
    pub all: Option<PairCounts>,
    /// What was tried, in order, each with how it ended.
    pub attempts: Vec<String>,
    /// If something is undecided: why, and what might help.
    pub undecided: Option<String>,
}

/// Bounds on mutual reachability between the named states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairCounts {
    /// Named states.
    pub states: usize,
    /// Classes of states that are proved mutually reachable.
    pub classes: usize,
    /// Unordered pairs of distinct states that are proved reachable.
    pub pairs: u64,
    /// Such pairs that are not proved unreachable.
    pub pairs_at_most: u64,
}

/// Why there is no solution. The default engine never fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolveError {
    /// The chosen engine does not take this instance.
    Refused(String),
    /// The two engines contradict each other, which is a bug in one of them.
    Disagreement(String),
}

impl fmt::Display for SolveError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SolveError::Refused(why) => out.write_str(why),
            SolveError::Disagreement(how) => {
                write!(out, "internal error: the engines disagree: {how}")
            }
        }
    }
}

impl std::error::Error for SolveError {}

impl fmt::Display for PairCounts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let PairCounts { states, classes, pairs, pairs_at_most } = self;
        write!(out, "{states} states, {classes} classes, {pairs} reachable pairs; ")?;
        match pairs_at_most.saturating_sub(*pairs) {
            0 => write!(out, "exact"),
            open => write!(out, "{open} more pairs are unknown"),
        }
    }
}
