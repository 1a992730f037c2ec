//! The reader of the `.valence` format.

mod cursor;
mod expression;

use std::borrow::Cow;
use std::fmt;

use crate::{Configuration, Instance, Integer, Names, Query, Syllable, Transition};
use cursor::Cursor;

/// How much the reader accepts.
#[derive(Clone, Copy, Debug)]
pub struct ReadLimits {
    /// The deepest nesting of `stack(…)`.
    pub nesting: usize,
    /// The most bits in an exponent.
    pub integer_bits: u64,
}

impl Default for ReadLimits {
    fn default() -> Self {
        ReadLimits { nesting: 1000, integer_bits: 1 << 20 }
    }
}

/// Why a text is no instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadError {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong there. It may quote the text: see [`printable`](crate::printable).
    pub cause: String,
    /// An undeclared name, with the names that could have stood in its place.
    pub unknown_name: Option<Box<(String, Names)>>,
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for ReadError {}

impl Instance {
    /// Reads the `.valence` format.
    pub fn read(text: &str, limits: ReadLimits) -> Result<Instance, ReadError> {
        let mut instance = Instance::default();
        let mut cursor = Cursor::new(text, limits)?;
        // A query may name a state that only a later line declares.
        let (mut queries, mut ends) = (Vec::new(), Vec::new());
        loop {
            if !cursor.at_line_end() {
                instance.read_line(&mut cursor, &mut queries, &mut ends)?;
            }
            if !cursor.next_line()? {
                break;
            }
        }
        instance.number_ends(&mut ends);
        for mut query in queries {
            let line = query.line;
            instance.read_query(&mut query, Some(line))?;
            query.next_line()?;
        }
        Ok(instance)
    }

    /// Adds a query, written as it would follow the keyword `query`.
    pub fn add_query(&mut self, text: &str, limits: ReadLimits) -> Result<(), ReadError> {
        let mut cursor = Cursor::new(text, limits)?;
        self.read_query(&mut cursor, None)?;
        if cursor.next_line()? { Err(cursor.error("a query has one line")) } else { Ok(()) }
    }

    fn read_line<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        queries: &mut Vec<Cursor<'a>>,
        ends: &mut Vec<[Cow<'a, str>; 2]>,
    ) -> Result<(), ReadError> {
        let mut start = *cursor;
        let first = cursor.name("a state or a keyword")?;
        if cursor.eat("->") {
            ends.push([first, cursor.name("a state")?]);
            let (line, label_start) = (cursor.line, self.syllables.len() as u32);
            if !cursor.at_line_end() {
                cursor.expect(":")?;
            }
            while !cursor.at_line_end() {
                self.read_syllable(cursor)?;
            }
            let label = label_start..self.syllables.len() as u32;
            self.transitions.push(Transition { from: 0, to: 0, label, line });
            if ends.len() == 256 {
                self.number_ends(ends);
            }
            return Ok(());
        }
        self.number_ends(ends);
        let at_keyword = start;
        match start.bare().to_ascii_lowercase().as_str() {
            "storage" if self.storage.names.count() > 0 || !self.transitions.is_empty() => {
                return Err(at_keyword.error("`storage` comes once, before the transitions"));
            }
            "storage" => expression::read_storage(cursor, &mut self.storage)?,
            "commute" => expression::read_commute(cursor, &mut self.storage)?,
            "state" => loop {
                self.states.intern(&cursor.name("a state")?);
                if cursor.at_line_end() {
                    break;
                }
            },
            "query" => {
                queries.push(*cursor);
                cursor.skip_line();
            }
            _ => return Err(cursor.expected(&format!("`->` after `{first}`, which is no keyword"))),
        }
        Ok(())
    }

    /// Gives the latest transitions their states. In a large graph each lookup misses the cache, and
    /// the misses overlap only if many lookups are made in a row.
    fn number_ends(&mut self, ends: &mut Vec<[Cow<str>; 2]>) {
        let first = self.transitions.len() - ends.len();
        for (transition, [from, to]) in self.transitions[first..].iter_mut().zip(ends.drain(..)) {
            (transition.from, transition.to) = (self.states.intern(&from), self.states.intern(&to));
        }
    }

    fn read_syllable(&mut self, cursor: &mut Cursor) -> Result<&Syllable, ReadError> {
        let vertex = cursor.known(&self.storage.names, "a vertex")?;
        let exponent = if cursor.eat("^") { cursor.integer()? } else { Integer::ONE };
        self.syllables.push(Syllable { vertex, exponent });
        Ok(&self.syllables[self.syllables.len() - 1])
    }

    fn read_query(&mut self, cursor: &mut Cursor, line: Option<u32>) -> Result<(), ReadError> {
        let mut ahead = *cursor;
        if ahead.bare().eq_ignore_ascii_case("all") && ahead.at_line_end() {
            (*cursor, self.asks_all) = (ahead, true);
            return Ok(());
        }
        let from = self.read_configuration(cursor)?;
        cursor.expect("->")?;
        let to = self.read_configuration(cursor)?;
        self.queries.push(Query { from, to, line });
        Ok(())
    }

    fn read_configuration(&mut self, cursor: &mut Cursor) -> Result<Configuration, ReadError> {
        let state = cursor.known(&self.states, "a state")?;
        let label_start = self.syllables.len() as u32;
        let has_content = cursor.eat("[");
        while has_content && !cursor.eat("]") {
            let start = *cursor;
            let Syllable { vertex, exponent } = self.read_syllable(cursor)?.clone();
            if exponent < Integer::ZERO && !self.storage.is_looped(vertex) {
                return Err(start.error("a content has no negative exponent on an unlooped vertex"));
            }
        }
        let label = label_start..self.syllables.len() as u32;
        if label.is_empty() {
            return Ok(Configuration { state, point: state, content: None });
        }
        let (point, content) = (self.end_points(), Some(self.transitions.len() as u32));
        self.transitions.push(Transition { from: point, to: state, label, line: cursor.line });
        self.contents += 1;
        Ok(Configuration { state, point, content })
    }
}
