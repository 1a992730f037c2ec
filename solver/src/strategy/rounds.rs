//! Completion for runs beside relaxations for models, in rounds of growing allowance.

use crate::certify::Findings;
use crate::clock::{Clock, Stop};
use crate::plan::{Fidelity, Outline, Plan, relaxations};
use crate::saturate::{Guess, Saturation};

/// Without a time limit, a storage with no guarantee gets rounds of up to this many ticks.
const DEFAULT_EFFORT: u64 = 100_000_000;
const GROWTH: u64 = 3;

/// A way to a model.
struct Candidate<'a> {
    name: String,
    plan: &'a Plan,
    guess: Guess<'a>,
    has_ended: bool,
}

/// Ticks that suffice for a saturation that takes about linear time.
fn linear_allowance(findings: &Findings) -> u64 {
    let instance = findings.instance;
    100_000 + 300 * (instance.transitions.len() + instance.syllables.len()) as u64
}

/// Decides what it can. `plan` is that of `outline`, which is the instance's own storage.
pub(super) fn run(findings: &mut Findings, outline: &Outline, plan: &Plan) -> Result<(), Stop> {
    if findings.is_decided() {
        return Ok(());
    }
    let (instance, is_exact) = (findings.instance, plan.fidelity == Fidelity::Exact);
    let is_guaranteed = is_exact && plan.ends;
    let spelled = (!is_exact).then(|| outline.spelled().plan());
    let mut completion =
        Saturation::new(instance, spelled.as_ref().unwrap_or(plan), Guess::Nothing);
    let mut allowance = linear_allowance(findings);
    let first_allowance = if is_guaranteed { 100_000_000 + 30 * allowance } else { allowance / 2 };
    let mut is_complete = findings.attempt("saturation", first_allowance, |findings, clock| {
        findings.pursue(&mut completion, clock)
    })?;
    if findings.is_decided() {
        return Ok(());
    }

    let relaxed = relaxations(&instance.storage, outline).into_iter();
    let relaxed: Vec<(String, Plan)> =
        relaxed.map(|(name, outline)| (name, outline.plan())).collect();
    let mut candidates = candidates(plan, &relaxed);
    loop {
        let mut beside = Ok(());
        std::thread::scope(|scope| {
            if !is_complete {
                let (completion, bounds) = (&mut completion, findings.bounds);
                // How it ended is seen below, when it is resumed.
                scope.spawn(move || completion.run(&Clock::new(bounds, GROWTH * allowance)));
            }
            beside = try_candidates(findings, &mut candidates, allowance);
        });
        if !is_complete {
            let reached =
                completion.frontier().map(|size| format!(" up to words of {size} letters"));
            let name = format!("saturation{}", reached.unwrap_or_default());
            is_complete = findings.attempt_anyway(&name, 0, |findings, clock| {
                findings.resume(&mut completion, clock)
            })?;
        }
        if findings.is_decided()
            || (is_complete && candidates.iter().all(|candidate| candidate.has_ended))
        {
            return Ok(());
        }
        beside?;
        allowance = allowance.saturating_mul(GROWTH).min(u64::MAX / GROWTH);
        if !is_guaranteed
            && findings.bounds.deadline.is_none()
            && allowance > DEFAULT_EFFORT.max(GROWTH * linear_allowance(findings))
        {
            return Err(Stop::Allowance);
        }
    }
}

fn candidates<'a>(plan: &'a Plan, relaxed: &'a [(String, Plan)]) -> Vec<Candidate<'a>> {
    let candidate = |name: String, plan, guess| Candidate { name, plan, guess, has_ended: false };
    let mut all: Vec<Candidate> =
        relaxed.iter().map(|(name, plan)| candidate(name.clone(), plan, Guess::Nothing)).collect();
    if plan.fidelity == Fidelity::Relaxed {
        all.insert(0, candidate("relaxation with added edges".to_owned(), plan, Guess::Nothing));
    }
    if !plan.ends {
        let folded = |bound| {
            candidate(format!("completion folded at {bound} letters"), plan, Guess::Fold(bound))
        };
        let after = all.len().min(2);
        all.splice(after..after, [2, 3, 4, 6, 8, 12, 16].map(folded));
    }
    all
}

/// Gives each candidate that has not ended a share of the allowance; the earlier, the more.
fn try_candidates(
    findings: &mut Findings,
    candidates: &mut [Candidate],
    allowance: u64,
) -> Result<(), Stop> {
    let mut share = 2 * allowance;
    for candidate in candidates.iter_mut().filter(|candidate| !candidate.has_ended) {
        if share < linear_allowance(findings) / 2 {
            break;
        }
        let Candidate { name, plan, guess, .. } = &candidate;
        candidate.has_ended = findings
            .attempt(name, share, |findings, clock| findings.saturate(plan, *guess, clock))?;
        share = if candidate.has_ended { share } else { share / 3 * 2 };
    }
    Ok(())
}
