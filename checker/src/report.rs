//! What the command prints about a certificate.

use std::io::{self, Write};

use bireach_certificates::printable;
use bireach_checker::{Rejection, Verified};
use serde_json::{Value, json};

pub(crate) fn text(out: &mut impl Write, verified: &Verified, source: &str) -> io::Result<()> {
    let (instance, digest) = (verified.instance(), verified.instance_sha256());
    writeln!(out, "verified against {}, SHA-256 {digest}", printable(source))?;
    for (query, verdict) in instance.queries.iter().zip(verified.verdicts()) {
        let origin = if query.line.is_some() { "" } else { "  (asked by the certificate)" };
        writeln!(out, "{}: {}{origin}", verdict.name(), printable(&instance.spell_query(query)))?;
    }
    let Some(all) = verified.partition() else { return Ok(()) };
    let (states, classes, pairs) = (all.states(), all.classes(), all.pairs());
    write!(out, "all: {states} states, {classes} classes, {pairs} reachable pairs")?;
    match all.pairs_at_most() - pairs {
        0 => writeln!(out, "; exact"),
        open => writeln!(out, "; {open} more pairs are unknown"),
    }
}

pub(crate) fn rejection(out: &mut impl Write, rejection: &Rejection) -> io::Result<()> {
    write_json(out, r#"{"status":"rejected","reason":"#, &json!(rejection.to_string()))?;
    writeln!(out, "}}")
}

/// Written a query at a time, since a tree of the whole would be a hundred times the input.
pub(crate) fn json(out: &mut impl Write, verified: &Verified, embedded: bool) -> io::Result<()> {
    let (instance, source) = (verified.instance(), if embedded { "embedded" } else { "file" });
    write!(out, r#"{{"status":"verified","instance_sha256":"{}","#, verified.instance_sha256())?;
    write!(out, r#""instance_source":"{source}","queries":["#)?;
    for (number, (query, verdict)) in instance.queries.iter().zip(verified.verdicts()).enumerate() {
        let entry = json!({
            "from": instance.states.name(query.from.state),
            "from_content": instance.spell(instance.content(&query.from)),
            "to": instance.states.name(query.to.state),
            "to_content": instance.spell(instance.content(&query.to)),
            "origin": if query.line.is_some() { "instance" } else { "certificate" },
            "answer": verdict.name(),
        });
        write_json(out, if number == 0 { "" } else { "," }, &entry)?;
    }
    write!(out, "]")?;
    if let Some(all) = verified.partition() {
        let counts = json!({
            "states": all.states(), "classes": all.classes(),
            "pairs": all.pairs(), "pairs_at_most": all.pairs_at_most(),
        });
        write_json(out, r#","all":"#, &counts)?;
    }
    writeln!(out, "}}")
}

/// Also escapes the characters that JSON may leave raw but a terminal acts on.
fn write_json(out: &mut impl Write, before: &str, value: &Value) -> io::Result<()> {
    for c in format!("{before}{value}").chars() {
        match c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() || c > '\u{ffff}' {
            true => write!(out, "{c}")?,
            false => write!(out, "\\u{:04x}", u32::from(c))?,
        }
    }
    Ok(())
}

/// One `state<TAB>class` line for each state. A class goes by the number of its first state.
pub(crate) fn classes(out: &mut impl Write, verified: &Verified) -> io::Result<()> {
    let (states, all) = (&verified.instance().states, verified.partition());
    for (state, class) in (0..).map_while(|state| Some((state, all?.class_of(state)?))) {
        // Doubling keeps an escaped character apart from a name that spells the escape out.
        writeln!(out, "{}\t{class}", printable(&states.name(state).replace('\\', "\\\\")))?;
    }
    Ok(())
}
