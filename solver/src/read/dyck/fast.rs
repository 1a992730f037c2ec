//! The two line shapes that large graphs have, read byte by byte. Any line that deviates in the
//! least is left to the general parsers, which give the same result for these.

use super::graph::{Graph, Name};
use super::label::{DEREFERENCE, Kind, Label, Letter};

/// The unread part of a line.
struct Line<'a> {
    text: &'a str,
    at: usize,
}

/// An edge, with the value of its label's id.
struct Edge<'a>(Name<'a>, Name<'a>, Label<'a>, Option<u64>);

/// Adds the edges of all leading lines like `1->2[label="op--3"]`, and gives their length.
pub(super) fn dot_edges(text: &str, graph: &mut Graph) -> usize {
    edges(text, graph, Line::dot_edge)
}

/// Adds the edges of all leading lines like `1⇥2⇥call_i⇥3`, and gives their length.
pub(super) fn table_rows(text: &str, graph: &mut Graph) -> usize {
    edges(text, graph, Line::table_row)
}

#[inline]
fn edges<'a>(
    text: &'a str,
    graph: &mut Graph,
    edge: impl Fn(&mut Line<'a>) -> Option<Edge<'a>>,
) -> usize {
    let mut line = Line { text, at: 0 };
    loop {
        let start = line.at;
        match edge(&mut line) {
            Some(Edge(from, to, label, id)) if line.eat(b"\n") || line.eat(b"\r\n") => {
                graph.add_numbered_edge(from, to, label, id);
            }
            _ => return start,
        }
    }
}

impl<'a> Line<'a> {
    #[inline(always)]
    fn eat<const N: usize>(&mut self, mark: &[u8; N]) -> bool {
        let found = self.text.as_bytes()[self.at..].first_chunk() == Some(mark);
        self.at += if found { N } else { 0 };
        found
    }

    #[inline(always)]
    fn expect<const N: usize>(&mut self, mark: &[u8; N]) -> Option<()> {
        self.eat(mark).then_some(())
    }

    /// A name of ASCII letters, digits and underscores that has a digit, and so is no DOT keyword.
    #[inline(always)]
    fn name(&mut self) -> Option<Name<'a>> {
        let rest = &self.text.as_bytes()[self.at..];
        let (mut digits, mut value) = (0, 0u64);
        while let Some(digit @ b'0'..=b'9') = rest.get(digits) {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            digits += 1;
        }
        let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let length = digits + rest[digits..].iter().take_while(in_name).count();
        if digits == 0 && !rest[..length].iter().any(u8::is_ascii_digit) {
            return None;
        }
        let is_numeral = length == digits && digits < 20 && (rest[0] != b'0' || digits == 1);
        let text = &self.text[self.at..self.at + length];
        self.at += length;
        Some(Name { text, number: is_numeral.then_some(value) })
    }

    #[inline(always)]
    fn letter(&mut self, kind: Kind, opens: bool) -> Option<(Label<'a>, Option<u64>)> {
        let id = self.name()?;
        Some((Some(Letter { kind, opens, id: id.text }), id.number))
    }

    #[inline(always)]
    fn dot_edge(&mut self) -> Option<Edge<'a>> {
        let from = self.name()?;
        self.expect(b"->")?;
        let to = self.name()?;
        self.expect(b"[label=\"")?;
        let (label, id) = if self.eat(b"op--") {
            self.letter(Kind::Paren, true)?
        } else if self.eat(b"cp--") {
            self.letter(Kind::Paren, false)?
        } else if self.eat(b"ob--") {
            self.letter(Kind::Bracket, true)?
        } else if self.eat(b"cb--") {
            self.letter(Kind::Bracket, false)?
        } else {
            self.expect(b"normal")?;
            (None, None)
        };
        self.expect(b"\"]")?;
        Some(Edge(from, to, label, id))
    }

    #[inline(always)]
    fn table_row(&mut self) -> Option<Edge<'a>> {
        let from = self.name()?;
        self.expect(b"\t")?;
        let to = self.name()?;
        self.expect(b"\t")?;
        let (label, id) = if self.eat(b"abar") || self.eat(b"a") {
            (None, None)
        } else if self.eat(b"d") {
            (Some(Letter { kind: Kind::Bracket, opens: self.eat(b"bar"), id: DEREFERENCE }), None)
        } else if self.eat(b"f_i\t") {
            self.letter(Kind::Bracket, false)?
        } else if self.eat(b"fbar_i\t") {
            self.letter(Kind::Bracket, true)?
        } else if self.eat(b"call_i\t") {
            self.letter(Kind::Paren, true)?
        } else {
            self.expect(b"ret_i\t")?;
            self.letter(Kind::Paren, false)?
        };
        Some(Edge(from, to, label, id))
    }
}
