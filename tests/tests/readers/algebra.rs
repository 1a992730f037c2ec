//! Subgroups and commutative presentations.

use bireach_checker::Verdict::{Reachable, Unreachable};
use bireach_solver::read::{Format, ReadOptions};
use bireach_tests::seeded::for_random_bytes;

use crate::{accepted, as_format, converted, example, read_file, refused, solved};

/// A word over `a` and `b`, as the reader multiplies it out.
fn reduced(word: &str) -> String {
    let input = accepted(&format!("group a, b\nsubgroup {word}"), &as_format(Format::Subgroup));
    converted(&input)[2].trim_start_matches("H -> H").trim_start_matches(" : ").to_owned()
}

#[test]
fn words_are_read_as_group_theorists_write_them() {
    let words = [
        ("a*b^-1*a^2", "a b^-1 a^2"),
        ("abA", "a b a^-1"),
        ("ab^2 A^3", "a b^2 a^-3"),
        ("(ab)^-2", "b^-1 a^-1 b^-1 a^-1"),
        ("[a b]^2", "a b a b"),
        ("[a, b]", "a^-1 b^-1 a b"),
        ("a^b", "b^-1 a b"),
        ("a^{-1}·b^(2).a**3 / b⁻¹²", "a^-1 b^2 a^3 b^12"),
        ("a *\n 1 * A", ""),
        ("(abA)^1000000000000000000000000", "a b^1000000000000000000000000 a^-1"),
    ];
    for (word, expected) in words {
        assert_eq!(reduced(word), expected, "{word}");
    }
}

#[test]
fn a_graph_group_can_be_declared_in_several_ways() {
    let texts = [
        "group x1 x2 x3\ncommute x1 x2\nsubgroup x1x2X1, x3\nmember x2, x1",
        "G = < x1, x2, x3 | [x1, x2] >\nH = < x1*x2*x1^-1,\n x3 >\n? x2\n? x1",
        "relations: x1x2 = x2x1\ngenerators:\n x1 x2 X1\n x3\nwords: x2; x1",
        "generators: x1, x2, x3\nrelations: [x1, x2]\nsubgroup: x2, x3\nmembers: x2, x1",
        "F = <x1, x2, x3>\nH = <x2, x3>\nmember x2, x1",
        "subgroup X2 = x2, x3 x1^2\nmember x2, x1",
        "commute x1 x2\nsubgroup generators: x2\n x3\nqueries x2, x1",
    ];
    for text in texts {
        let input = accepted(text, &as_format(Format::Subgroup));
        assert_eq!(solved(&input).verdicts(), [Reachable, Unreachable], "{text}");
    }
}

#[test]
fn slips_in_subgroup_files_are_errors() {
    let lines = [
        ("member abc", "queries only"),
        ("relations a^2", "commute"),
        ("member (ab", "`)`"),
        ("member a^", "a word"),
        ("member a2", "queries only"),
        ("member a^2^3", "brackets"),
        ("member (ab)^99999999999999999999", "syllables"),
        ("group a, b", "before"),
        ("membre a, a^3", "no keyword"),
        ("membres\na", "no keyword"),
        ("a^2 and b", "no keyword"),
        ("generators a, b", "second subgroup"),
        ("K = <aa>", "second subgroup"),
        ("member a.1^2", "index"),
        ("member a(1)", "index"),
    ];
    for (line, cause) in lines {
        refused(format!("subgroup ab\n{line}"), &as_format(Format::Subgroup), 2, cause);
    }
    let subgroup = as_format(Format::Subgroup);
    refused("H = <ab>\nK = <aa>", &subgroup, 2, "second subgroup");
    refused("H = <ab>\nw = a", &subgroup, 2, "a keyword");
    refused("subgroup u = ab, v = u^2", &subgroup, 1, "both a letter");
    refused("subgroup U = ab\nV = U^2", &subgroup, 2, "both a letter");
    refused("group a, b\nsubgrop ab\nmember ab", &subgroup, 0, "no generators");
    refused(format!("subgroup {}", "(".repeat(100_000)), &ReadOptions::default(), 1, "nest");
    refused(format!("subgroup {}a", "a^(".repeat(100_000)), &ReadOptions::default(), 1, "nest");
}

/// Substitutes the definitions of an answer into its word.
fn expand(phrase: &[String]) -> String {
    let mut word = phrase[1].split_once(" = ").unwrap().1.to_owned();
    for definition in &phrase[2..] {
        let (name, value) = definition.trim_start_matches("where ").split_once(" = ").unwrap();
        let substitute = |token: &str| match token.trim_end_matches(|c: char| !c.is_alphanumeric())
        {
            found if found == name => token.replacen(name, &format!("({value})"), 1),
            _ => token.to_owned(),
        };
        word = word.split_inclusive(|c: char| !c.is_alphanumeric()).map(substitute).collect();
    }
    word
}

#[test]
fn a_member_comes_as_a_word_in_the_generators() {
    for_random_bytes(100, |random| {
        let mut generators = vec![String::new(); 3];
        for generator in &mut generators {
            for _ in 0..random.int_in_range(1..=5)? {
                generator.push(*random.choose(&['a', 'b', 'A', 'B'])?);
            }
        }
        let mut member = "1".to_owned();
        for _ in 0..random.int_in_range(0..=6)? {
            let power = random.choose(&[1, -1, 2, 70])?;
            member += &format!("*({})^{power}", random.choose(&generators)?);
        }
        let text = format!("group a b\nsubgroup {}\nmember {member}", generators.join(", "));
        let solved = solved(&accepted(&text, &ReadOptions::default()));
        assert_eq!(solved.verdicts(), [Reachable], "{text}");
        assert_eq!(reduced(&expand(&solved.phrases[0])), reduced(&member), "{text}");
        Ok(())
    });
}

#[test]
fn the_examples_have_their_answers() {
    for name in ["even.subgroup", "powers.semigroup"] {
        let solved = solved(&read_file(&example(name), &ReadOptions::default()).unwrap());
        assert_eq!(solved.verdicts(), [Reachable, Reachable, Unreachable], "{name}");
    }
}

#[test]
fn relations_are_equations_or_binomials() {
    let expected =
        ["storage nat(x, y, z)", "state S", "S -> S : x^-2 y^-1 z", "query S [x y] -> S"];
    let texts = [
        "x^2*y = z\nquery x*y = 1",
        "x^2*y - z\n? x y - 1",
        "-x*y*x + z = 0, x*y =? 1",
        "variables x y z\nx²y = z\npairs (xy)^1, 1",
        "monoid <x, y, z | xxy = z>\nxy = 1 ?",
    ];
    for text in texts {
        assert_eq!(converted(&accepted(text, &as_format(Format::Semigroup))), expected, "{text}");
    }
}

#[test]
fn slips_in_presentations_are_errors() {
    let lines = [
        ("x + y", "binomial"),
        ("x - y - 1", "two monomials"),
        ("2*x - y", "coefficient"),
        ("x = 0", "coefficient"),
        ("x^-1 = y", "negative"),
        ("xy = y", "may mean x*y"),
        ("xyx = y*y", "may mean x*y*x"),
        ("x2y = y", "may be a product"),
        ("zw = y", "may be a product"),
        ("qeury x*x = y", "no keyword"),
        ("x(1) = y", "index"),
        ("query x = w", "queries only"),
    ];
    for (line, cause) in lines {
        refused(format!("x^2 = y\n{line}"), &as_format(Format::Semigroup), 2, cause);
    }
    refused("variables x y\nquerys\nx = y", &as_format(Format::Semigroup), 2, "no keyword");
}

#[test]
fn beside_multiplication_signs_a_long_name_is_one_variable() {
    let input = accepted("H2^2*O2 = H2O^2", &as_format(Format::Semigroup));
    assert_eq!(converted(&input)[0], "storage nat(H2, O2, H2O)");
}
