//! Files as people save them, and the detection of formats.

use bireach_solver::read::{Format, ReadOptions, read};
use bireach_tests::seeded::for_random_bytes;

use crate::{accepted, as_format, converted, example, options, read_file, refused};

/// Each example with its format, and how it writes a comment.
const EXAMPLES: [(&str, Format, [&str; 2]); 11] = [
    ("pushdown.valence", Format::Valence, ["#", ""]),
    ("calls.dot", Format::Dyck, ["/*", "*/"]),
    ("aliases.dig", Format::Dyck, ["//", ""]),
    ("mutex.spec", Format::Spec, ["#", ""]),
    ("buffer.lola", Format::Lola, ["{", "}"]),
    ("water.pnml", Format::Pnml, ["<!--", "-->"]),
    ("even.subgroup", Format::Subgroup, ["#", ""]),
    ("powers.semigroup", Format::Semigroup, ["#", ""]),
    ("system.mat", Format::Matrix, ["#", ""]),
    ("sparse.mtx", Format::Matrix, ["%", ""]),
    ("tables.mar", Format::Matrix, ["#", ""]),
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn resaved(text: &str, [open, close]: [&str; 2]) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n{}", text.replace('\n', " \t\n\n")).into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into(),
        [text.as_bytes(), open.as_bytes(), b" caf\xe9 \x93\xfc\x94 ", close.as_bytes()].concat(),
    ]
}

#[test]
fn every_example_survives_being_saved_again() {
    for (name, format, comment) in EXAMPLES {
        let (path, defaults) = (example(name), ReadOptions::default());
        let clean = read_file(&path, &defaults).unwrap();
        assert_eq!(clean.format, format);
        for (number, bytes) in
            resaved(&std::fs::read_to_string(&path).unwrap(), comment).iter().enumerate()
        {
            let fail = |error| panic!("{name}, variant {number}: {error}");
            let input = read(bytes.clone(), Some(&path), &defaults).unwrap_or_else(fail);
            let words = |lines: Vec<&str>| lines.concat().replace([' ', '\t', '\u{feff}'], "");
            assert_eq!(words(converted(&input)), words(converted(&clean)), "{name} {number}");
            let piped = read(bytes.clone(), None, &defaults).unwrap_or_else(fail);
            assert_eq!(piped.format, format, "{name}, variant {number}, by its content");
        }
    }
}

#[test]
fn valence_text_is_kept_byte_for_byte_or_comes_with_a_note() {
    let (text, defaults) = ("\u{feff}p -> q  # é\r\n", ReadOptions::default());
    let kept = accepted(text, &defaults);
    assert_eq!((kept.problem.text(), kept.notes.len()), (text, 0));
    for bytes in
        [utf16(text, u16::to_le_bytes), b"p -> q\rq -> r\r".into(), b"p -> q # \xe9".into()]
    {
        assert!(read(bytes, None, &defaults).unwrap().notes[0].contains("digest"));
    }
}

#[test]
fn names_in_a_legacy_code_page_are_refused_unless_it_is_declared() {
    let files: [(Format, &[u8]); 7] = [
        (Format::Valence, b"# \xe9\np\xe9 -> p\xe8"),
        (Format::Dyck, b"1\t2\ta\np\xe9\tp\xe8\ta"),
        (Format::Spec, b"vars\np\xe9 p\xe8 rules init p\xe9=1 target p\xe8=1"),
        (Format::Lola, b"PLACE\np\xe9; MARKING p\xe8;"),
        (Format::Pnml, b"<pnml><net>\n<place id='p\xe9'/></net></pnml>"),
        (Format::Subgroup, b"\nsubgroup \xe9"),
        (Format::Semigroup, b"\n\xe9 = \xe8^2"),
    ];
    for (format, bytes) in files {
        refused(bytes, &as_format(format), 2, "not UTF-8");
    }
    let declared =
        b"<?xml version='1.0' encoding='ISO-8859-1'?><pnml><net><place id='p\xe9'/></net></pnml>";
    let input = read(*declared, None, &ReadOptions::default()).unwrap();
    assert_eq!(converted(&input)[0], "storage nat(pé)");
}

#[test]
fn names_may_be_in_any_script() {
    let files = [
        "digraph { स्थान -> 場所 [label=\"(é\"] }",
        "vars स्थान 場所 rules init स्थान = 1, 場所 = 0 target 場所 >= 1",
        "PLACE स्थान, 場所; MARKING स्थान;",
        "group स्थान, 場所\nsubgroup स्थान*場所^2",
        "स्थान^2 = 場所",
    ];
    for text in files {
        let converted = accepted(text, &ReadOptions::default()).problem.text().to_owned();
        assert!(converted.contains("स्थान") && converted.contains("場所"), "{converted}");
    }
}

#[test]
fn content_that_resembles_another_format_is_still_detected() {
    let files = [
        ("place -> group\nvars -> digraph", Format::Valence),
        ("state 1 2\nquery 1 -> 2", Format::Valence),
        ("word' -> place'", Format::Valence),
        ("state a d", Format::Valence),
        ("<a> -> <b>", Format::Valence),
        ("place1 -> q\nquery q [] -> q # x=1", Format::Valence),
        ("x.dot 5 and 8\n1->2[label=\"op--1\"]", Format::Dyck),
        ("state graph of x\n1->2[label=\"op--1\"]", Format::Dyck),
        ("{ a -> b\n storage }\nPLACE p; MARKING p;", Format::Lola),
        ("/* x^2 = y */\nPLACE p; MARKING p;", Format::Lola),
        ("G = <a, b | [a,b]>\nH = <ab>", Format::Subgroup),
        ("generators: ab, ba\nwords: a", Format::Subgroup),
        ("x = y\nquery x = y", Format::Semigroup),
        ("vars x y\nx^2 = y", Format::Semigroup),
    ];
    for (text, format) in files {
        assert_eq!(accepted(text, &ReadOptions::default()).format, format, "{text}");
    }
}

#[test]
fn what_is_not_text_is_named() {
    let defaults = ReadOptions::default();
    refused(*b"\x1f\x8b\x08\0", &defaults, 0, "gzip");
    refused(*b"\x7fELF\x02\x01\x01\0\0\0\0\0", &defaults, 0, "binary");
    refused(*b"\xff\xfep\0q", &defaults, 0, "cut off");
}

#[test]
fn errors_carry_their_line_and_the_nearest_name() {
    let text = "storage nat(tokens)\np -> é : tokns\n";
    let error = refused(text, &ReadOptions::default(), 2, "not declared");
    let at = error.location.unwrap();
    assert_eq!((at.column, at.source_line.as_str()), (10, "p -> é : tokns"));
    assert_eq!(error.suggestion.as_deref(), Some("tokens"));
}

#[test]
fn an_option_for_another_format_is_an_error() {
    refused("p -> q", &options(|o| o.mirror = true), 0, "--mirror");
    refused("1\t2\ta", &options(|o| o.target = Some("p=1".into())), 0, "--target");
}

#[test]
fn damaged_examples_never_panic() {
    let texts =
        EXAMPLES.map(|(name, format, _)| (std::fs::read_to_string(example(name)).unwrap(), format));
    let pieces = [
        "\n",
        "é",
        "\"",
        "(",
        "[",
        "{",
        "<",
        "^",
        "-",
        "0",
        "99999999999",
        "/*",
        ",",
        "=",
        "⁻",
        "\\",
    ];
    for_random_bytes(5000, |random| {
        let (text, format) = random.choose(&texts)?;
        let mut text = text.clone().into_bytes();
        for _ in 0..random.int_in_range(1..=3)? {
            let start = random.int_in_range(0..=text.len())?;
            let end = text.len().min(start + *random.choose(&[0, 0, 1, 4, 1000])?);
            text.splice(start..end, random.choose(&pieces)?.bytes());
        }
        for options in [as_format(*format), ReadOptions::default()] {
            if let Err(error) = read(text.clone(), None, &options) {
                assert!(!error.cause.starts_with("after conversion"), "{error}");
            }
        }
        Ok(())
    });
}
