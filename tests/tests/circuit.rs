//! The circuit engine: against saturation and brute force, on the paper's examples, and its stages.

use arbitrary::Unstructured;
use bireach_solver::generate::Semigroup;
use bireach_solver::{Engine, Options, Problem};
use bireach_tests::commands::{solve, solve_and_check};
use bireach_tests::differential::{certificate, verify};
use bireach_tests::random::{self, Family};
use bireach_tests::seeded::for_random_bytes;
use bireach_tests::system::{Graph, System};
use serde_json::json;

const PUSHDOWN: &str = include_str!("../../examples/paper-pushdown.valence");
const Z_VASS: &str = include_str!("../../examples/paper-z-vass.valence");

/// The verified answers of the circuit engine: whether each query is reachable.
fn answers(text: &str, queries: &[&str]) -> Vec<bool> {
    let queries = queries.iter().flat_map(|query| ["--query", query]);
    let arguments: Vec<_> = ["--engine", "circuit"].into_iter().chain(queries).collect();
    let report = solve_and_check(&arguments, text);
    let answers = report["queries"].as_array().unwrap().iter().map(|query| &query["answer"]);
    answers.inspect(|answer| assert_ne!(*answer, "unknown")).map(|a| a == "reachable").collect()
}

/// Both certificates are verified and decide everything, so their answers are equal.
fn engines_agree(system: &System) {
    for engine in [Engine::Circuit, Engine::Saturation] {
        let found = certificate(system, engine, true);
        let found = found.unwrap_or_else(|| panic!("refused:\n{}", system.text()));
        assert!(verify(system, &found).is_decided(), "{engine:?}:\n{}", system.text());
    }
}

#[test]
fn the_engines_agree_on_random_graphs() {
    for_random_bytes(300, |random| Family::Stacked.system(random).map(|s| engines_agree(&s)));
}

/// A graph of height three, with a counter at every level and random leaves.
fn tall_graph(random: &mut Unstructured) -> arbitrary::Result<Graph> {
    const PARENTS: [usize; 8] = [0, 0, 0, 1, 1, 3, 3, 5];
    let mut looped: Vec<bool> = (0..8).map(|_| random.arbitrary()).collect::<Result<_, _>>()?;
    [0, 1, 3].into_iter().for_each(|inner| looped[inner] = true);
    let above = |v: usize| std::iter::successors(Some(v), |&v| (v > 0).then(|| PARENTS[v]));
    Ok(Graph::from_edges(looped, |u, v| above(u.max(v)).any(|w| w == u.min(v))))
}

#[test]
fn the_engines_agree_at_height_three() {
    for_random_bytes(200, |random| {
        let (graph, states) = (tall_graph(random)?, random.int_in_range(2..=6)?);
        let (transitions, queries) = Default::default();
        let mut system = System { graph, states, transitions, queries, asks_all: true };
        for _ in 0..random.int_in_range(4..=14)? {
            system.transitions.push(random::transition(&system, random)?);
        }
        let query =
            [random::configuration(&system, random)?, random::configuration(&system, random)?];
        system.queries.push(query);
        engines_agree(&system);
        Ok(())
    });
}

#[test]
fn the_papers_examples_are_decided() {
    assert_eq!(answers(Z_VASS, &["s -> t [c]", "s -> q2"]), [false, true, true]);
    let queries = ["q0 -> q1", "q0 -> q0 [c^7]", "q0 -> q1 [b b a]", "q0 -> q1 [a b]"];
    assert_eq!(answers(PUSHDOWN, &queries), [false, true, true, false]);
}

#[test]
fn the_z_vass_is_refuted_by_the_gates_coset() {
    let outcome = solve(&["--engine", "circuit", "--encoding", "json"], Z_VASS);
    let refutation = &outcome.json()["answers"][0]["unreachable"];
    let plain = |key: &str| refutation[key].to_string().replace('"', "");
    // The paper's `7 + ⟨6, 4⟩` is `−1 + ⟨2⟩`.
    assert_eq!([plain("a"), plain("b"), plain("denominator")], ["[[[0,2]]]", "[[0,-1]]", "2"]);
}

#[test]
fn the_pushdown_example_has_the_papers_grammar() {
    let mut expected = Vec::new();
    for p in ["q0", "q1"] {
        for u in ["a", "b"] {
            let leaf = format!("({p}, {u}°, {p})");
            expected.push(format!("{leaf} -> 2 {leaf}"));
            // The paper leaves out the empty run.
            expected.push(format!("{leaf} -> 0"));
            expected.push(format!("({p}, c°, {p}) -> {leaf}"));
            expected.push(format!("{leaf} -> ({p}, c°, {p})"));
        }
        expected.push(format!("({p}, c•, {p}) -> ({p}, c°, {p})"));
        expected.push(format!("({p}, c°, {p}) -> ({p}, c•, {p})"));
    }
    // Periods keep their head, as in the paper's appendix. Only `q0` can push `a` and come back.
    expected.push("(q0, a°, q0) -> (q0, a°, q0) + (q1, a°, q1)".to_owned());
    for head in ["(q1, a°, q1)", "(q1, b°, q1)", "(q0, a°, q0)"] {
        expected.extend(["+", "-"].map(|sign| format!("{head} -> {head} {sign} c")));
    }
    let outcome = solve(&["stage", "grammar"], PUSHDOWN);
    assert!(outcome.text().starts_with("# A 2-grammar."));
    let mut found: Vec<_> = outcome.text().lines().filter(|line| line.starts_with('(')).collect();
    found.sort_unstable();
    expected.sort_unstable();
    assert_eq!(found, expected);
}

#[test]
fn the_corrections_to_the_paper_hold() {
    let cases = [
        // A neutral run that nests two branches needs `R` closed downwards.
        ("stack(a, b)\np -> q : a b b^-1 a^-1", "p -> q", true),
        // `q` cannot pop first, so it does not lead back to `p`.
        ("stack(a, b) + int(c)\np -> q : a\np -> p : c", "q -> q [c]", false),
        // A leaf's system has the counters of its ancestors.
        ("stack(a, b) + int(c)\np -> q : a c a^-1", "p -> q", false),
        // Tokens can be pumped at `p`, and cannot be given back at `q`.
        ("nat(x)\np -> p : x\np -> q : x^-1 x", "p -> q", false),
        ("nat(x)\np -> p : x\np -> q : x^-1 x\nq -> q : x^2", "p -> q", true),
        // A bounded counter stays in the state beside an unbounded one.
        ("nat(x, y)\np -> p : x\np -> q : x^-9 y\nq -> r : y^-2 y x^9", "p -> r [y]", false),
        ("nat(x)\np -> q : x^-1\nq -> p : x^-1", "p [x^100000000000000000001] -> p", false),
    ];
    for (system, query, reachable) in cases {
        assert_eq!(answers(&format!("storage {system}"), &[query]), [reachable], "{system}");
    }
    assert_eq!(answers(&Semigroup::mayr_meyer(1).valence(), &[]), [true, false]);
}

#[test]
fn a_refusal_says_why_and_names_the_default_engine() {
    let long_path: String = (0..3000).map(|state| format!("{state} -> {}\n", state + 1)).collect();
    let cases = [
        ("storage stack(a, b) + stack(c, d)\np -> q", "4-cycle"),
        ("storage stack(a, b) + nat(x)\np -> q", "PVASS graph a - x - b"),
        (&long_path, "too large"),
    ];
    for (text, reason) in cases {
        let outcome = solve(&["--engine", "circuit"], text);
        assert_eq!((outcome.status, outcome.stdout.len()), (2, 0));
        assert!(outcome.stderr.contains(reason) && outcome.stderr.contains("saturation"));
    }
}

#[test]
fn an_interrupt_leaves_the_answers_unknown() {
    let mut options = Options::default();
    let interrupt = true.into();
    (options.engine, options.interrupt) = (Engine::Circuit, Some(&interrupt));
    let problem = Problem::from_text(Semigroup::mayr_meyer(3).valence()).unwrap();
    let solution = bireach_solver::solve(&problem, &options).unwrap();
    assert!(solution.undecided.unwrap().contains("interrupted"));
}

#[test]
fn the_picture_has_every_kind_of_gate_and_keeps_names_as_text() {
    let text = PUSHDOWN.replace("q1", r#""q\"]; \\""#);
    let outcome = solve(&["stage", "circuit", "--query", "q0 -> q0 [c]"], text);
    for name in ["H(q0, a°, q0)", "L(q0, c°, q0)", "M(q0, c•, q0)", "K(q0, b°, q0)", "S'0"] {
        assert!(outcome.text().contains(name), "{name}");
    }
    assert_eq!(outcome.text().matches("peripheries=2").count(), 1);
    for line in outcome.text().lines().filter(|line| line.contains("label=")) {
        assert_eq!(line.replace(r"\\", "").replace(r#"\""#, "").matches('"').count(), 2, "{line}");
    }
}

#[test]
fn the_matrix_of_a_query_is_solvable_when_it_is_reachable() {
    let matrix =
        |text: &str, options: &[&str]| solve(&[&["stage", "matrix"], options].concat(), text);
    assert!(matrix(Z_VASS, &[]).text().contains("solvable = 0;"));
    assert!(matrix(PUSHDOWN, &["--query", "q0 -> q1"]).text().contains("solvable = 0;"));
    assert!(matrix(PUSHDOWN, &["--query", "q0 -> q0 [c^7]"]).text().contains("solvable = 1;"));
    let refusals = [
        (matrix(Z_VASS, &["--max-size", "10"]), "--max-size"),
        (matrix(Z_VASS, &["--gate", "99999"]), "no gate"),
        (matrix(PUSHDOWN, &[]), "--query"),
    ];
    for (outcome, reason) in refusals {
        assert!(outcome.status == 2 && outcome.stderr.contains(reason), "{}", outcome.stderr);
    }
}

#[test]
fn cosets_come_in_each_form_that_applies() {
    let coset = |text: &str, query: &str| solve(&["coset", "--query", query], text);
    let z_vass = solve(&["coset"], Z_VASS);
    assert_eq!(z_vass.text(), "s -> t: c^7⟨c^-4, c^2⟩\ns -> t: (1) + ⟨(2)⟩ on (c)\n");
    assert_eq!(coset(PUSHDOWN, "q0 -> q1").text(), "q0 -> q1: ∅\n");
    let path = "storage free(g, h)\ncommute g h\ns -> t : g h\nt -> t : g^2\nstate u";
    assert_eq!(coset(path, "s -> u").text(), "s -> u: ∅\n");
    let free = "storage free(g, h)\ns -> t : g h\ns -> s : h^2\n";
    assert_eq!(coset(free, "s -> t").text(), "s -> t: g h⟨h^-1 g^-1 h^2 g h⟩\n");
    let counted = "storage nat(x) + int(y, z)\np -> q : x y\nq -> r : x^-1 z^5\nq -> q : z^3";
    let vectors = json!({"counters": ["y", "z"], "offset": ["1", "2"], "basis": [["0", "3"]]});
    assert_eq!(
        solve(&["coset", "--json", "--query", "p -> r"], counted).json(),
        json!({"queries": [{"query": "p -> r", "vectors": vectors}]})
    );
    assert_eq!(coset("storage stack(a, b) + nat(x)\np -> q", "p -> q").status, 2);
    assert_eq!(solve(&["coset"], PUSHDOWN).status, 2);
}

#[test]
fn a_coset_is_found_beyond_the_circuit_engines_size() {
    let path = (0..3000).map(|n| format!("{n} -> {} : {} c\n", n + 1, ["a", "a^-1"][n % 2]));
    let text = format!("storage stack(a, b) + int(c)\n{}", path.collect::<String>());
    assert_eq!(
        solve(&["coset", "--query", "0 -> 3000"], text).text(),
        "0 -> 3000: (3000) + ⟨⟩ on (c)\n"
    );
}
