//! The encoding of nets agrees with explicit search.

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use bireach_checker::Verdict::{Reachable, Unknown, Unreachable};
use bireach_solver::read::Format;
use bireach_tests::seeded::for_random_bytes;

use crate::{accepted, as_format, options, solved};

const PLACES: usize = 3;

/// Transitions keep the number of tokens, so the search up to this many is complete for them.
/// The constants are small enough that a witness never needs more.
const MOST_TOKENS: i32 = 14;

type Marking = [i32; PLACES];

/// For each place, the least and the most tokens.
type Constraints = [(i32, Option<i32>); PLACES];

struct Net {
    transitions: Vec<[Marking; 2]>,
    initial: Constraints,
    targets: Vec<Constraints>,
}

fn constraints(random: &mut Unstructured) -> Result<Constraints> {
    let mut constraints = [(0, None); PLACES];
    for constraint in &mut constraints {
        let least = *random.choose(&[0, 0, 1, 2])?;
        let width = *random.choose(&[None, None, Some(0), Some(0), Some(0), Some(0), Some(1)])?;
        *constraint = (least, width.map(|width| least + width));
    }
    Ok(constraints)
}

fn satisfies(marking: &Marking, constraints: &Constraints) -> bool {
    let fits = |(&count, &(least, most)): (&i32, &(i32, Option<i32>))| {
        (least..=most.unwrap_or(i32::MAX)).contains(&count)
    };
    marking.iter().zip(constraints).all(fits)
}

fn list(item: impl Fn(usize) -> String) -> String {
    (0..PLACES).map(item).collect::<Vec<_>>().join(", ")
}

impl Net {
    fn random(random: &mut Unstructured) -> Result<Net> {
        let mut transitions = vec![[[0; PLACES]; 2]; random.int_in_range(1..=3)?];
        for sides in &mut transitions {
            for _ in 0..random.int_in_range(1..=3)? {
                sides[0][random.choose_index(PLACES)?] += 1;
                sides[1][random.choose_index(PLACES)?] += 1;
            }
        }
        let targets = (0..*random.choose(&[1, 1, 1, 2])?).map(|_| constraints(random));
        let targets = targets.collect::<Result<_>>()?;
        Ok(Net { transitions, initial: constraints(random)?, targets })
    }

    fn spec(&self) -> String {
        let spell = |constraints: &Constraints| {
            list(|p| match constraints[p] {
                (least, None) => format!("p{p} >= {least}"),
                (least, Some(most)) => format!("p{p} in [{least}, {most}]"),
            }) + "\n"
        };
        let rule = |[takes, gives]: &[Marking; 2]| {
            let guard = list(|p| format!("p{p} >= {}", takes[p]));
            format!("{guard} -> {};\n", list(|p| format!("p{p}' = p{p} {:+}", gives[p] - takes[p])))
        };
        let rules: String = self.transitions.iter().map(rule).collect();
        let targets: String = self.targets.iter().map(spell).collect();
        format!("vars p0 p1 p2\nrules\n{rules}init\n{}target\n{targets}", spell(&self.initial))
    }

    fn reaches_target(&self, backwards_too: bool) -> bool {
        let counts = || 0..=MOST_TOKENS;
        let all =
            counts().flat_map(|a| counts().flat_map(move |b| counts().map(move |c| [a, b, c])));
        let mut open: Vec<Marking> =
            all.filter(|marking| satisfies(marking, &self.initial)).collect();
        let reversed = self.transitions.iter().filter(|_| backwards_too).map(|&[a, b]| [b, a]);
        let moves: Vec<_> = reversed.chain(self.transitions.iter().copied()).collect();
        let mut seen = BTreeSet::new();
        while let Some(marking) = open.pop() {
            if self.targets.iter().any(|target| satisfies(&marking, target)) {
                return true;
            }
            if seen.insert(marking) {
                let enabled =
                    moves.iter().filter(|[takes, _]| (0..PLACES).all(|p| marking[p] >= takes[p]));
                open.extend(enabled.map(|[takes, gives]| {
                    std::array::from_fn(|p| marking[p] - takes[p] + gives[p])
                }));
            }
        }
        false
    }
}

#[test]
fn sets_of_markings_are_encoded_exactly() {
    for_random_bytes(300, |random| {
        let net = Net::random(random)?;
        let input = accepted(&net.spec(), &as_format(Format::Spec));
        let (solved, text) = (solved(&input), input.problem.text());
        match solved.verdicts()[0] {
            Unknown => assert!(input.notes[0].contains("several stacks"), "{text}"),
            verdict => assert_eq!(verdict == Reachable, net.reaches_target(true), "{text}"),
        }
        if solved.phrases[0][0].starts_with("reachable in the net as written") {
            assert!(net.reaches_target(false), "{text}");
        }
        Ok(())
    });
}

/// `p` moves only while `key` has a token, and it never has. Draining `key` at the goal, run
/// backwards, would provide one.
#[test]
fn a_goal_does_not_pump_tokens_into_the_net() {
    let net = "PLACE p, q, key; MARKING p; TRANSITION t CONSUME p, key; PRODUCE q, key;";
    for target in ["p=0", "p=0, q=1", "p<=0 OR q=2"] {
        let input = accepted(net, &options(|o| o.target = Some(target.into())));
        assert_eq!(solved(&input).verdicts(), [Unreachable], "{target}");
    }
}

#[test]
fn answers_are_honest_about_direction() {
    let one_way = "PLACE p, q; MARKING p, q; TRANSITION t CONSUME p; PRODUCE q;";
    let both_ways = format!("{one_way} TRANSITION u CONSUME q; PRODUCE p;");
    let phrase = |net: &str, marking: &str| {
        solved(&accepted(net, &options(|o| o.marking = Some(marking.into())))).phrases[0].join("\n")
    };
    assert!(phrase(one_way, "q=2").ends_with("goes only forwards\nfire: t"));
    assert!(phrase(one_way, "p=2").ends_with("says nothing about the net as written\nfire: t^-1"));
    assert!(phrase(one_way, "p=3").starts_with("unreachable: the net is safe"));
    assert!(phrase(&both_ways, "p=2").contains("which is bidirected"));
}

#[test]
fn a_further_query_through_the_goal_says_that_it_over_approximates() {
    let mut input =
        accepted("PLACE p, q; MARKING p;", &options(|o| o.target = Some("p>=1".into())));
    input.problem.add_query("net [p] -> net [p q]").unwrap();
    assert!(solved(&input).phrases[1][0].contains("over-approximates"));
}
