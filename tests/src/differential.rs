//! Solve, check, and compare with brute force.

use std::time::Duration;

use bireach_certificates::{Certificate, Encoding};
use bireach_checker::{Limits, Verified, check};
use bireach_solver::{Engine, Options, Problem, SolveError, solve};

use crate::oracle::Oracle;
use crate::random::Family;
use crate::system::System;

/// Where the solver is bound to finish, this much time means that it hangs.
const GENEROUS: Duration = Duration::from_secs(60);
/// Elsewhere any answer may be `unknown`, so there is no point in waiting.
const BRIEF: Duration = Duration::from_millis(30);

/// The engine's certificate, or `None` if it does not take the system.
pub fn certificate(system: &System, engine: Engine, must_finish: bool) -> Option<Certificate> {
    let text = system.text();
    let problem = Problem::from_text(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut options = Options::default();
    options.engine = engine;
    options.timeout = Some(if must_finish { GENEROUS } else { BRIEF });
    match solve(&problem, &options) {
        Ok(solution) => Some(solution.certificate),
        Err(SolveError::Refused(_)) if engine != Engine::Saturation => None,
        Err(error) => panic!("{error}\n{text}"),
    }
}

/// Panics unless the checker accepts the certificate, and brute force has no objection.
pub fn verify(system: &System, certificate: &Certificate) -> Verified {
    let text = system.text();
    let verified =
        check(&certificate.encode(Encoding::Binary), Some(text.as_bytes()), &Limits::default())
            .unwrap_or_else(|why| panic!("an honest certificate is rejected: {why}\n{text}"));
    if let Some(contradiction) = Oracle::new(system).contradiction(&verified) {
        panic!("{contradiction}\n{text}");
    }
    verified
}

/// Solves with the default engine and verifies. Panics if the family promises answers that are missing.
pub fn solve_and_verify(system: &System, family: Family) -> (Certificate, Verified) {
    let certificate = certificate(system, Engine::Saturation, family.is_decided());
    let certificate = certificate.expect("the default engine takes every system");
    let verified = verify(system, &certificate);
    assert!(verified.is_decided() || !family.is_decided(), "undecided:\n{}", system.text());
    (certificate, verified)
}
