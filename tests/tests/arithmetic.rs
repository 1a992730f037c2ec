//! The checker's closed forms against doing the same thing one letter at a time.

use arbitrary::{Result, Unstructured};
use bireach_certificates::Integer;
use bireach_checker::Verdict;
use bireach_tests::oracle::{Oracle, fire};
use bireach_tests::random::{Family, configuration, word};
use bireach_tests::seeded::for_random_bytes;
use bireach_tests::sketch::Sketch;
use bireach_tests::system::{System, Transition, Word};
use num_bigint::BigInt;

/// The condition that rejects a sketch, or `"verified"`.
fn outcome(sketch: &str) -> &'static str {
    Sketch::new(sketch).check().map_or_else(|rejection| rejection.condition(), |_| "verified")
}

/// One transition on a random graph, and one query.
fn one_transition(random: &mut Unstructured, to: usize) -> Result<System> {
    let system = random.arbitrary::<Family>()?.system(random)?;
    let transitions = vec![Transition { from: 0, to, label: word(&system.graph, random)? }];
    let queries = vec![[(0, Word::new()), (to, Word::new())]];
    Ok(System { states: 2, transitions, queries, asks_all: false, ..system })
}

#[test]
fn a_label_is_neutral_exactly_when_it_fires_from_empty_to_empty() {
    for_random_bytes(1500, |random| {
        let mut system = one_transition(random, 1)?;
        let label = &mut system.transitions[0].label;
        label.extend(word(&system.graph, random)?);
        let undo: Word = label.iter().rev().map(|&(vertex, k)| (vertex, -k)).collect();
        label.extend(undo);
        for _ in 0..random.int_in_range(0..=3)?.min(label.len()) {
            let at = random.choose_index(label.len() - 1)?;
            label.swap(at, at + 1);
        }
        let neutral = Oracle::new(&system).answer(&system.queries[0]) == Verdict::Reachable;
        let expected = if neutral { "verified" } else { "reachable.neutral" };
        for steps in ["product 0\nreachable 1", "product 0^-1\nproduct 1^-1\nreachable 2"] {
            let sketch = format!("{}---\n{steps}", system.text());
            assert_eq!(outcome(&sketch), expected, "{sketch}");
        }
        Ok(())
    });
}

#[test]
fn a_power_does_what_its_factors_do() {
    for_random_bytes(1500, |random| {
        let mut system = one_transition(random, 0)?;
        let (graph, exponent) = (&system.graph, *random.choose(&[2i64, 3, 4, -2, -3])?);
        let mut label = system.transitions[0].label.clone();
        if exponent < 0 {
            label = label.iter().rev().map(|&(vertex, k)| (vertex, -k)).collect();
        }
        let mut start = configuration(&system, random)?.1;
        for &(vertex, _) in label.iter().rev() {
            start.push((vertex, random.int_in_range(0..=5)?));
        }
        let repeated = label.repeat(exponent.unsigned_abs() as usize);
        let end = fire(graph, &Word::new(), &[start.clone(), repeated.clone()].concat());
        // Where the run is stuck, its net effect is the likeliest false claim.
        let mut lenient = graph.clone();
        lenient.looped.fill(true);
        let net = fire(&lenient, &Word::new(), &[start.clone(), repeated].concat()).unwrap();
        let claimed = end.clone().unwrap_or(net);
        if start.is_empty() || claimed.iter().any(|&(v, k)| k < 0 && !graph.looped[v]) {
            return Ok(());
        }
        system.queries = vec![[(0, start), (0, [vec![(0, 0)], claimed].concat())]];
        let sketch = format!("{}---\nproduct 1 0^{exponent} 2^-1\nreachable 3", system.text());
        let commutes = |&(u, _): &(usize, i64)| {
            label.iter().all(|&(v, _)| u == v || system.graph.adjacent[u][v])
        };
        let (found, expected) = (outcome(&sketch), end.map_or("reachable.neutral", |_| "verified"));
        let excused = found == "step.power" && !label.iter().all(commutes);
        assert!(found == expected || excused, "{found}:\n{sketch}");
        Ok(())
    });
}

fn powers<const N: usize>(names: [&str; N], counts: [i64; N]) -> String {
    let present = names.iter().zip(counts).filter(|(_, count)| *count != 0);
    present.map(|(name, count)| format!(" {name}^{count}")).collect()
}

#[test]
fn a_rule_is_repeated_as_often_as_it_fits() {
    for_random_bytes(500, |random| {
        let mut counts = |least, most| -> Result<[i64; 3]> {
            let mut count = || random.int_in_range(least..=most);
            Ok([count()?, count()?, count()?])
        };
        let (mut tops, pushes, start) = (counts(0, 3)?, counts(0, 3)?, counts(1, 20)?);
        tops[0] += pushes[0] + 1;
        let (mut end, mut times) = (start, 0);
        while (0..3).all(|i| end[i] >= tops[i]) {
            (end, times) = ([0, 1, 2].map(|i| end[i] - tops[i] + pushes[i]), times + 1);
        }
        let [tops, pushes, start, end] =
            [tops, pushes, start, end].map(|w| powers(["x", "y", "w"], w));
        let b = times + 1;
        let sketch = format!(
            "storage nat(x, y, w) + int(z)\nstate p\nquery p [{start} z] -> p [{end} z^0]\n---
            bag z\nrules < 0\nstack x:1\nstack y\nstack w\nrule p {tops} -> p {pushes} z\nuncut 0 1
            refute; bag 1; b z^{b}; y z; over 1000"
        );
        assert_eq!(outcome(&sketch), "verified", "{sketch}");
        Ok(())
    });
}

#[test]
fn the_order_on_rules_is_the_specified_one() {
    const LETTERS: [&str; 5] = ["a", "b", "c", "d", "e"];
    const LEVELS: [usize; 5] = [0, 0, 0, 0, 1];
    for_random_bytes(1500, |random| {
        let length = random.int_in_range(1..=6)?;
        let tops = (0..length).map(|_| random.choose_index(5)).collect::<Result<Vec<usize>>>()?;
        let mut pushes = tops.clone();
        match random.int_in_range(0..=4)? {
            0 => pushes.push(random.choose_index(5)?),
            1 => drop(pushes.remove(random.choose_index(length)?)),
            2 => pushes[random.choose_index(length)?] = random.choose_index(5)?,
            _ => pushes.swap(random.choose_index(length)?, random.choose_index(length)?),
        }
        let sides = [(random.choose_index(2)?, tops), (random.choose_index(2)?, pushes)];
        let [(left_key, left), (right_key, right)] = sides.map(|(class, mut word)| {
            word.sort_by_key(|&letter| letter >= 3);
            let levels = [1, 0].map(|level| word.iter().filter(|&&l| LEVELS[l] == level).count());
            let (first, second): (Vec<usize>, Vec<usize>) = word.iter().partition(|&&l| l < 3);
            let stacks = [first, second].map(|stack| (std::cmp::Reverse(stack.len()), stack));
            let runs = word
                .chunk_by(|a, b| a == b)
                .map(|run| format!(" {}^{}", LETTERS[run[0]], run.len()));
            ((levels, stacks, class), format!("{class}{}", runs.collect::<String>()))
        });
        let sketch = format!(
            "state p q\n---\nbag\nclass p\nclass q\nrules < 0\nstack a b c\nstack d e:1\nrule {left} -> {right}"
        );
        let expected = if left_key > right_key { "verified" } else { "rules.order" };
        assert_eq!(outcome(&sketch), expected, "{sketch}");
        Ok(())
    });
}

#[test]
fn stabilizers_generate_the_lattice_that_their_minors_describe() {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    /// The index of a lattice of rank 2 in the plane; 0 if the rank is lower.
    fn index(vectors: &[[i64; 2]]) -> i64 {
        let minors = vectors.iter().flat_map(|u| vectors.iter().map(|v| u[0] * v[1] - u[1] * v[0]));
        minors.fold(0, gcd)
    }
    for_random_bytes(1000, |random| {
        let mut vector = |_| Ok([random.int_in_range(-6..=6)?, random.int_in_range(-6..=6)?]);
        let vectors = (0..4).map(&mut vector).collect::<Result<Vec<[i64; 2]>>>()?;
        let (tested, generators) = (powers(["y", "z"], vectors[0]), &vectors[1..]);
        let mut sketch = format!(
            "storage nat(x) + int(y, z)\np -> p : x^-1 x {tested}\n---\nbag y z\nrules < 0\nstack x\n"
        );
        for &generator in generators {
            sketch += &format!("stabilizer p x {}\n", powers(["y", "z"], generator));
        }
        if index(generators) != 0 {
            let inside = index(generators) == index(&vectors);
            assert_eq!(outcome(&sketch) == "verified", inside, "{sketch}");
        }
        Ok(())
    });
}

#[test]
fn integers_agree_with_bigint_across_the_edge_of_a_machine_word() {
    let edges = [0, 2, 1 << 31, 1 << 63, 1 << 64, 1i128 << 100];
    let near = edges.iter().flat_map(|edge| [edge - 1, *edge, edge + 1]);
    let values: Vec<BigInt> = near.flat_map(|value| [value, -value]).map(BigInt::from).collect();
    for a in &values {
        let x = Integer::from(a.clone());
        assert_eq!((x.big(), x.to_string(), -&x), (a.clone(), a.to_string(), Integer::from(-a)));
        assert_eq!((x.small(), x.limbs()), (a.try_into().ok(), a.bits().div_ceil(64).max(1)));
        for b in &values {
            let y = Integer::from(b.clone());
            assert_eq!([&x + &y, &x - &y, &x * &y], [a + b, a - b, a * b].map(Integer::from));
            assert_eq!(x.partial_cmp(&y), a.partial_cmp(b));
            if *b > BigInt::ZERO {
                let remainder = a - x.div_floor(&y).big() * b;
                assert!(BigInt::ZERO <= remainder && remainder < *b, "{a} by {b}");
            }
        }
    }
}
