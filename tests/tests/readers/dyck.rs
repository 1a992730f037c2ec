use bireach_certificates::{Instance, ReadLimits};
use bireach_checker::Verdict::{Reachable, Unreachable};
use bireach_solver::read::BracketStorage::{Ignore, Int, Nat, Stack};
use bireach_solver::read::{Format, Input};
use bireach_tests::seeded::for_random_bytes;

use crate::{accepted, as_format, converted, example, options, read_file, refused, solved};

fn graph(text: &str) -> Input {
    let input = accepted(text, &as_format(Format::Dyck));
    assert_text_gives_instance(&input);
    input
}

fn assert_text_gives_instance(input: &Input) {
    let describe = |instance: &Instance| {
        let names = [&instance.states, instance.storage.names()].map(|names| {
            (0..names.count()).map(|number| names.name(number).to_owned()).collect::<Vec<_>>()
        });
        let joins = instance.storage.joins().to_vec();
        (names, joins, instance.transitions.clone(), instance.syllables.clone(), instance.asks_all)
    };
    let reread = Instance::read(input.problem.text(), ReadLimits::default()).unwrap();
    assert_eq!(describe(input.problem.instance()), describe(&reread));
}

#[test]
fn all_forms_and_both_parsers_give_the_instance_of_the_text() {
    let names = [
        "0",
        "7",
        "007",
        "12",
        "3a",
        "n1",
        "12345678",
        "123456789",
        "99999999999999999999999",
        "узел",
        "query",
    ];
    let labels = [
        ("op--1", "call_i\t1", "(1"),
        ("cp--1", "ret_i\t1", ")1"),
        ("op--01", "call_i\t01", "(01"),
        ("ob--1", "fbar_i\t1", "[1"),
        ("cb--20", "f_i\t20", "]20"),
        ("dbar", "dbar", "dbar"),
        ("d", "d", "d"),
        ("normal", "abar", ""),
    ];
    for_random_bytes(300, |random| {
        let kinds = [Stack, Stack, Nat, Int, Ignore];
        let mut options = as_format(Format::Dyck);
        options.parens = Some(*random.choose(&kinds)?);
        options.brackets = Some(*random.choose(&kinds)?);
        options.mirror = random.arbitrary()?;
        let mut forms = [const { String::new() }; 6];
        for _ in 0..random.int_in_range(1..=12)? {
            let (from, to) = (random.choose(&names)?, random.choose(&names)?);
            let (dot, table, symbol) = random.choose(&labels)?;
            forms[0] += &format!("{from}->{to}[label=\"{dot}\"]\n");
            forms[1] += &format!("{from} -> {to} [label = {dot}]; // slowly\r\n");
            forms[2] += &format!("{from}\t{to}\t{table}\n");
            forms[3] += &format!("{from},{to},{}\n", table.replace('\t', ","));
            forms[4] += &format!("\"{from}\" -> \"{to}\" [color=red, label=\"{symbol}\"] ");
            forms[5] += &format!("  {from} -> {to} [label=\"{symbol}\"];\n");
        }
        forms[5] = format!("digraph {{\n{}}}", forms[5]);
        forms[4] = format!("digraph {{ {} }}", forms[4]);
        let inputs = forms.map(|form| accepted(&form, &options));
        for input in &inputs {
            assert_text_gives_instance(input);
            assert_eq!(input.problem.text(), inputs[0].problem.text());
        }
        Ok(())
    });
}

#[test]
fn options_choose_the_storage_and_the_direction() {
    let text = "1->2[label=\"ob--5\"]\n2->3[label=\"op--8\"]\n3->4[label=\"cp--9\"]\n";
    let stacks = ["storage stack(p8,p9) + stack(b5)", "1->2:b5", "2->3:p8", "3->4:p9^-1"];
    assert_eq!(converted(&graph(text)), stacks);
    let counted = options(|o| (o.parens, o.brackets, o.mirror) = (Some(Nat), Some(Ignore), true));
    assert_eq!(
        converted(&accepted(text, &counted)),
        ["storage nat(p)", "1->2", "2->3:p^-1", "3->4:p"]
    );
}

#[test]
fn only_an_exact_reverse_is_dropped() {
    let text = "1\t2\tf_i\t3\n2\t1\tfbar_i\t3\n1\t2\tfbar_i\t3\n2\t1\tfbar_i\t3\n";
    assert_eq!(converted(&graph(text))[1..], ["1->2:b3^-1", "1->2:b3", "2->1:b3"]);
}

#[test]
fn the_dot_language_is_read_whole() {
    let input = graph(
        r#"/* a -> b */ strict DiGraph "g" {
            rankdir = LR; node [shape=box, label="x -> y"]; lonely [label=<<b>op--1</b>>]
            "a \"b\"" + "c" -> d:port:n -> e [label="(1"][weight=2.5]
            subgraph s { edge [label="]x"]; f -> {g h} }
            i -> subgraph s {}
            d -> e
        }"#,
    );
    let edges =
        [r#""a \"b\"c"->d:p1"#, "d->e:p1", "state g", "state h", "f->g:bx^-1", "f->h:bx^-1"];
    let expected = [&["state lonely"], &edges[..], &["i->f", "i->g", "i->h"]].concat();
    assert_eq!(converted(&input)[1..], expected);
    assert!(input.notes[0].ends_with("no letter: 3"));
}

#[test]
fn attributes_may_go_on_in_the_next_line() {
    let input = graph("digraph {\n1->2[label=\"op--1\"]\n[label=\"op--2\"]\n}");
    assert_eq!(converted(&input)[1..], ["1->2:p2"]);
}

#[test]
fn an_edge_with_a_key_can_be_named_again() {
    let input = graph("digraph { 1->2[key=k, label=\"(1\"] 1->2[key=k, color=red] 1->2[key=j] }");
    assert_eq!(converted(&input)[1..], ["1->2:p1", "1->2"]);
    let relabelled = "digraph { 1->2[key=k, label=\"(1\"] 1->2[key=k, label=\"(2\"] }";
    refused(relabelled, &as_format(Format::Dyck), 1, "`key`");
}

#[test]
fn a_call_has_one_id_in_every_spelling() {
    for label in ["call_i 12", "call_i_12", "call_12", "(12"] {
        assert_eq!(converted(&graph(&format!("1->2[label=\"{label}\"]")))[1..], ["1->2:p12"]);
    }
}

#[test]
fn a_quoted_cell_may_hold_the_separator() {
    assert_eq!(converted(&graph("\"f(a,b)\",x\"y,(1\n"))[1..], [r#""f(a,b)"->"x\"y":p1"#]);
}

#[test]
fn headers_are_skipped_but_broken_edges_are_not() {
    let edge = "1->2[label=\"op--1\"]\n";
    let dyck = as_format(Format::Dyck);
    assert_eq!(converted(&graph(&format!("x.dot 5 and 8 and 1\nAfter refine 7\n{edge}"))).len(), 2);
    assert_eq!(converted(&graph("from\tto\tlabel\n1\t2\ta\n")), ["1->2"]);
    assert_eq!(converted(&graph(&format!("graph of a\n{edge}"))).len(), 2);
    assert_eq!(converted(&graph("This is a graph.\n1\t2\ta\n")), ["1->2"]);
    let broken = [
        ("3->4[label=\"op--\"]", "lacks its id"),
        ("3->4[label=\"xp--1\"]", "is no label"),
        ("3->4[lable=\"op--1\"]", "no label"),
        ("3->4[label=\"op--1\"", "expected"),
        ("3->4[label=\"(1 )2\"]", "one letter"),
        ("3->[label=\"op--1\"]", "a node"),
        ("3->4", "no label"),
        ("3-4[label=\"op--1\"]", "expected an edge"),
        ("3 → 4 [label=\"op--1\"]", "label"),
        ("3\t4\ta", "row of a table"),
        ("3\t4", "expected an edge"),
        ("3\t4\tcall_i", "lacks its id"),
        ("3\t4\tcal_i\t1", "is no label"),
    ];
    for (line, cause) in broken {
        refused(format!("{line}\n{edge}"), &dyck, 1, cause);
        refused(format!("{edge}{edge}{line}"), &dyck, 3, cause);
    }
    refused("u\tv\tabr\nv\tw\ta\n", &dyck, 1, "is no label");
    refused("u,v,\nx,y,(1\n", &dyck, 1, "expected an edge");
    refused("u v\nv w (1\n", &dyck, 1, "names a node");
    refused(format!("u 1\n{edge}u->1[label=\"(1\"]"), &dyck, 1, "names a node");
    refused(format!("{edge}some words\n"), &dyck, 2, "expected an edge");
    refused("only words\n", &dyck, 1, "found no edge");
}

#[test]
fn dot_that_cannot_be_a_dyck_graph_is_refused() {
    let dyck = as_format(Format::Dyck);
    refused("graph { a -- b }", &dyck, 1, "direction");
    refused("digraph {\n a -- b }", &dyck, 2, "`->`");
    refused("digraph {\n a -> b [label=\"(1\"]\n", &dyck, 2, "end of the input");
    refused("digraph { a -> b }\nc -> d", &dyck, 2, "end of the file");
    refused("strict digraph { a->b[label=\"(1\"]\n a->b[label=\"(2\"] }", &dyck, 2, "strict");
    refused(format!("digraph {}", "{".repeat(100_000)), &dyck, 1, "nest");
}

#[test]
fn the_examples_match_calls_with_returns() {
    for (name, source, matched, other) in
        [("calls.dot", "u", "z", "y"), ("aliases.dig", "0", "6", "4")]
    {
        let verified = solved(&read_file(&example(name), &options(|_| ())).unwrap()).verified;
        assert_eq!(verified.between(source, matched), Some(Reachable));
        assert_eq!(verified.between(source, other), Some(Unreachable));
    }
}
