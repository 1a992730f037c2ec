//! The trusted reader of the `.valence` format: what it makes of a text, and where it stops.

use bireach_certificates::{Instance, ReadLimits, printable, quoted};

fn read(text: &str) -> Instance {
    Instance::read(text, ReadLimits::default()).unwrap_or_else(|error| panic!("{error}: {text}"))
}

/// The transitions and queries, written out again with `;` between them.
fn respelled(text: &str) -> String {
    let instance = read(text);
    let transitions = instance.transitions[..instance.written_transitions()].iter().map(|t| {
        let [from, to] = [t.from, t.to].map(|state| quoted(instance.states.name(state)));
        format!("{from} -> {to} : {}", instance.spell(instance.label(t))).trim_end().to_owned()
    });
    let queries = instance.queries.iter().map(|query| format!("? {}", instance.spell_query(query)));
    let all = instance.asks_all.then(|| "? all".to_owned());
    transitions.chain(queries).chain(all).collect::<Vec<_>>().join("; ")
}

#[test]
fn what_the_format_allows() {
    let cases = [
        ("", ""),
        ("p->q", "p -> q :"),
        ("\u{feff}p -> q :\r\n# c\r\nq\u{a0}->\tr # d\r", "p -> q :; q -> r :"),
        ("STORAGE Int(z)\np->q:z^-2 z ^ +3 z^007 z^0", "p -> q : z^-2 z^3 z^7 z^0"),
        ("storage nat(x)\np -> p : x^-18446744073709551616", "p -> p : x^-18446744073709551616"),
        ("storage stack( # c\n a,\n nat(x) +\n int(z\n))\np -> p : a x z", "p -> p : a x z"),
        ("storage stack(nat, stack, \"(\")\np -> p : nat stack \"(\"", "p -> p : nat stack \"(\""),
        ("query -> state\nquery query -> state", "query -> state :; ? query -> state"),
        ("all -> all\nquery all -> all\nQuery ALL", "all -> all :; ? all -> all; ? all"),
        ("a-->>b", "a- -> >b :"),
        ("\"p\" -> p\n\"#\\\"\\\\\" -> \"\"", "p -> p :; \"#\\\"\\\\\" -> \"\" :"),
        ("\"a->b\" -> 状態", "\"a->b\" -> 状態 :"),
        ("query s[]->t\nstate s t", "? s -> t"),
        ("storage nat(x)+int(z)\nstate s\nquery s[x z^-1]->s[x^0]", "? s [x z^-1] -> s [x^0]"),
    ];
    for (text, expected) in cases {
        assert_eq!(respelled(text), expected, "{text}");
    }
}

#[test]
fn errors_have_a_line_a_column_and_a_cause() {
    let cases = [
        ("p -> q : a", 1, 10, "`a` is not declared"),
        ("storage nat(x)\né -> q : X", 2, 10, "`X` is not declared"),
        ("storage nat(x) + int(x)", 1, 22, "declared twice"),
        ("storage stack(a,\n \"a\")", 2, 2, "declared twice"),
        ("storage stack(a, b)\ncommute a b a", 2, 13, "named twice"),
        ("storage stack(a, b)\ncommute a", 2, 10, "expected a vertex"),
        ("commute a b", 1, 9, "`a` is not declared"),
        ("p -> q\nquery p -> r", 2, 12, "`r` is not declared as a state"),
        ("storage nat(x)\nstate p\nquery p [x x^-1] -> p", 3, 12, "negative exponent"),
        ("storage nat(x)\nstorage nat(y)", 2, 1, "comes once"),
        ("p -> q\nstorage nat(y)", 2, 1, "before the transitions"),
        ("storage x", 1, 9, "expected nat("),
        ("storage heap(x)", 1, 9, "expected nat("),
        ("storage nat()", 1, 13, "the name of a vertex"),
        ("storage nat(x) +\nint(z)", 1, 17, "the end of the line"),
        ("storage nat(x)\n+ int(z)", 2, 1, "a state or a keyword"),
        ("storage stack(a + int(z))", 1, 17, "`,` or `)`"),
        ("storage stack(int(z) + a)", 1, 24, "expected nat("),
        ("storage stack(a, b\np -> q", 2, 1, "`,` or `)`"),
        ("storage nat(x))", 1, 15, "the end of the line"),
        ("storage nat(x), nat(y)", 1, 15, "the end of the line"),
        ("storage nat(x)\np -> q x", 2, 8, "expected `:`"),
        ("storage nat(x)\np -> q : x^", 2, 12, "a decimal integer"),
        ("storage nat(x)\np -> q : x^1_0", 2, 12, "a decimal integer"),
        ("storage nat(x)\np -> q : x^+-1", 2, 12, "a decimal integer"),
        ("storage nat(x)\np -> q : x^2x", 2, 12, "a decimal integer"),
        ("storage nat(x)\nstate p\nquery p [x -> p", 3, 12, "expected a vertex"),
        ("p -> q -> r", 1, 8, "expected `:`"),
        ("p ->", 1, 5, "expected a state"),
        ("p q", 1, 3, "no keyword"),
        ("\"state\" p", 1, 9, "no keyword"),
        ("state", 1, 6, "expected a state"),
        ("state p\nquery p", 2, 8, "expected `->`"),
        ("state p\nquery p -> p p", 2, 14, "the end of the line"),
        ("state p\nquery all p", 2, 7, "`all` is not declared"),
        ("p -> \"q\nr\"", 1, 6, "not closed"),
        ("p -> \"\\n\"", 1, 6, "the only escapes"),
        ("# hidden\rp -> q", 1, 9, "carriage return"),
    ];
    for (text, line, column, cause) in cases {
        let error = Instance::read(text, ReadLimits::default()).expect_err(text);
        assert_eq!((error.line, error.column), (line, column), "{text}: {error}");
        assert!(error.cause.contains(cause), "{text}: {error}");
    }
}

#[test]
fn lines_are_counted_through_a_long_storage_expression() {
    let instance = read("storage stack(a, # c\n\n b)\n\np -> q\nquery p -> q");
    assert_eq!((instance.transitions[0].line, instance.queries[0].line), (5, Some(6)));
}

#[test]
fn a_wide_graph_costs_no_table_of_edges() {
    let list =
        |prefix, count| (0..count).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(",");
    let storage =
        read(&format!("storage stack({}) + int({})", list("a", 10_000), list("z", 1000))).storage;
    assert_eq!(storage.joins().iter().map(Vec::len).sum::<usize>(), 1002);
    assert!(storage.adjacent(0, 10_000) && storage.adjacent(10_999, 10_000));
    assert!(!storage.adjacent(0, 9999));
}

#[test]
fn printable_text_spells_out_what_a_terminal_would_act_on() {
    assert_eq!(printable("é\u{1b}\n\u{202e}\u{200b}"), r"é\u{1b}\u{a}\u{202e}\u{200b}");
}

#[test]
fn states_are_numbered_by_first_mention_however_many_lines_there_are() {
    // The reader looks states up in batches, which a `state` line or the end of the text cuts short.
    let declares = |n: u32| n % 700 == 3;
    let line = |n: u32| match declares(n) {
        true => format!("state s{}\n", n + 1),
        false => format!("s{n} -> s{}\n", n + 1),
    };
    let text = format!("storage int(z)\n{}", (0..2000).map(line).collect::<String>());
    let instance = read(&text);
    assert!((0..=2000).all(|n| instance.states.name(n) == format!("s{n}")));
    let ends: Vec<_> = instance.transitions.iter().map(|t| (t.from, t.to)).collect();
    assert_eq!(ends, (0..2000).filter(|&n| !declares(n)).map(|n| (n, n + 1)).collect::<Vec<_>>());
}

/// The table keeps short names whole, and long ones by their hash.
#[test]
fn names_that_differ_only_in_length_or_in_their_last_byte_are_distinct() {
    let mut names = bireach_certificates::Names::default();
    let spellings = (0..20).flat_map(|length| {
        ["\0", "\u{3}", "\u{b}", "\u{c}", "a", "b"].map(|last| "a".repeat(length) + last)
    });
    let spellings: Vec<String> = spellings.chain([String::new()]).collect();
    for (number, name) in (0..).zip(&spellings) {
        assert_eq!((names.find(name), names.intern(name)), (None, number), "{name:?}");
    }
    for (number, name) in (0..).zip(&spellings) {
        assert_eq!((names.find(name), names.name(number)), (Some(number), name.as_str()));
    }
}
