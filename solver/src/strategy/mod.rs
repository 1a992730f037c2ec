//! Which attempts to make on a problem, and in what order.

use bireach_certificates::{Answer, Certificate, FORMAT_VERSION, Text, sha256_hex};

use crate::{Options, Problem, Solution, SolveError};

/// Answers a problem's queries as far as the options allow.
pub fn solve(problem: &Problem, _options: &Options) -> Result<Solution, SolveError> {
    let certificate = Certificate {
        version: FORMAT_VERSION,
        instance: Some(Text(problem.text().to_owned())),
        instance_sha256: Text(sha256_hex(problem.text().as_bytes())),
        queries: problem.further_queries().iter().cloned().map(Text).collect(),
        answers: vec![Answer::Unknown; problem.instance().queries.len()],
        steps: Vec::new(),
        models: Vec::new(),
    };
    let undecided = Some("no attempt was made".to_owned());
    Ok(Solution { certificate, all: None, attempts: Vec::new(), undecided })
}
