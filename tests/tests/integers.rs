//! Systems of many integer counters, which are decided by linear algebra.

use bireach_certificates::{Answer, Encoding};
use bireach_checker::{Limits, check};
use bireach_solver::generate::{LinearShape, RandomSystem};
use bireach_solver::{Options, Problem, Solution, solve};

/// A solution that the checker accepts, and that leaves nothing open.
fn decide(text: &str) -> Solution {
    let solution = solve(&Problem::from_text(text).unwrap(), &Options::default()).unwrap();
    let certificate = solution.certificate.encode(Encoding::Binary);
    let verified = check(&certificate, None, &Limits::default());
    assert!(verified.unwrap_or_else(|why| panic!("{why}\n{text}")).is_decided(), "{text}");
    solution
}

fn used_linear_algebra(solution: &Solution) -> bool {
    solution.attempts.iter().any(|attempt| attempt.starts_with("integer linear algebra"))
}

fn reachable(solution: &Solution) -> Vec<bool> {
    let answers = solution.certificate.answers.iter();
    answers.map(|answer| matches!(answer, Answer::Reachable(_))).collect()
}

fn counters(count: usize) -> String {
    let names: Vec<String> = (1..=count).map(|number| format!("v{number}")).collect();
    format!("int({})", names.join(", "))
}

fn dense(rows: usize, feasible: bool) -> LinearShape {
    LinearShape { rows, columns: rows + 5, per_column: None, magnitude: 100, feasible, seed: 1 }
}

#[test]
fn dense_and_sparse_systems_have_their_planted_answers() {
    for feasible in [true, false] {
        let sparse = LinearShape { columns: 400, per_column: Some(4), ..dense(300, feasible) };
        for shape in [dense(60, feasible), sparse] {
            let solution = decide(&shape.draw().valence());
            assert!(used_linear_algebra(&solution));
            assert_eq!(reachable(&solution), [feasible]);
        }
    }
}

#[test]
fn a_large_refutation_needs_one_counter() {
    let certificate = decide(&dense(40, false).draw().valence()).certificate;
    assert_eq!(certificate.models[0].lattice_bags[0].counters, [0]);
}

#[test]
fn unused_counters_change_the_method_but_no_answer() {
    for seed in 0..300 {
        let (states, transitions) = (2 + seed as usize % 3, seed as usize % 7);
        let shape =
            RandomSystem { states, transitions, syllables: 3, exponent: 6, all: false, seed };
        let few = shape.over(&counters(8)).unwrap()
            + "query q1 [v1^3 v2] -> q0 [v3^-2]\nquery q0 [v1^60] -> q0\nquery q1 -> q1\n";
        let (plain, linear) = (decide(&few), decide(&few.replace(&counters(8), &counters(20))));
        assert!(!used_linear_algebra(&plain) && used_linear_algebra(&linear));
        assert_eq!(reachable(&plain), reachable(&linear), "{few}");
    }
}

#[test]
fn all_pairs_and_many_queries_on_a_dense_lattice() {
    // The lattice has index three, and a second component has two classes.
    let mut text = dense(100, true).draw().valence() + "query all\nq -> r0\nu -> w : v2\n";
    for state in 0..30 {
        text += &format!("r{state} -> r{} : v1 v2^{state}\nquery p -> r{state}\n", state + 1);
    }
    let solution = decide(&text);
    assert!(used_linear_algebra(&solution));
    let classes = solution.all.unwrap().classes;
    assert!((4..=5).contains(&classes), "{classes} classes");
}
