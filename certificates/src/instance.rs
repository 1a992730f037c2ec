//! A bidirected valence system with its queries.

use std::ops::Range;

use crate::{Integer, Names, Storage, Vertex, quoted};

/// A place where a run can stand. The states come first, in order of first appearance; then one
/// fresh point for each non-empty query content; then places inside labels.
pub type Point = u32;

/// A vertex with its exponent, as written in a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Syllable {
    /// The vertex.
    pub vertex: Vertex,
    /// Positive pushes and negative pops.
    pub exponent: Integer,
}

/// A transition. Its reverse is implied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// Where it starts.
    pub from: Point,
    /// Where it ends.
    pub to: Point,
    /// Its label, as positions in [`Instance::syllables`].
    pub label: Range<u32>,
    /// The line that declares it, from 1.
    pub line: u32,
}

/// One side of a query: a state with a storage content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// The state.
    pub state: Point,
    /// The point that stands for the configuration: the state itself if no content is written.
    pub point: Point,
    /// The transition from `point` to `state` whose label is the content, if one is written.
    pub content: Option<u32>,
}

/// Is there a run between two configurations?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Query {
    /// The start.
    pub from: Configuration,
    /// The goal.
    pub to: Configuration,
    /// The line that asks it; `None` if it was added to the instance after reading.
    pub line: Option<u32>,
}

/// A system and what is asked about it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Instance {
    /// The storage graph.
    pub storage: Storage,
    /// The named states.
    pub states: Names,
    /// The written transitions in order, then one for each non-empty query content.
    pub transitions: Vec<Transition>,
    /// How many of the transitions are query contents.
    pub contents: u32,
    /// All labels, end to end.
    pub syllables: Vec<Syllable>,
    /// The single-pair queries, in order.
    pub queries: Vec<Query>,
    /// Whether `query all` is asked.
    pub asks_all: bool,
}

impl Instance {
    /// The label of a transition.
    pub fn label(&self, transition: &Transition) -> &[Syllable] {
        &self.syllables[transition.label.start as usize..transition.label.end as usize]
    }

    /// The content of a configuration, bottom first.
    pub fn content(&self, configuration: &Configuration) -> &[Syllable] {
        configuration.content.map_or(&[], |index| self.label(&self.transitions[index as usize]))
    }

    /// How many transitions are written in the text, and so are no query contents.
    pub fn written_transitions(&self) -> usize {
        self.transitions.len() - self.contents as usize
    }

    /// How many points transitions start or end at: the states, and one for each content.
    pub fn end_points(&self) -> u32 {
        self.states.count() + self.contents
    }

    /// A word as the `.valence` format writes it.
    pub fn spell(&self, word: &[Syllable]) -> String {
        let spell = |Syllable { vertex, exponent }: &Syllable| {
            let name = quoted(self.storage.names().name(*vertex));
            if *exponent == Integer::ONE { name.into() } else { format!("{name}^{exponent}") }
        };
        word.iter().map(spell).collect::<Vec<String>>().join(" ")
    }

    /// A query as the `.valence` format writes it, without the keyword.
    pub fn spell_query(&self, query: &Query) -> String {
        let spell = |side: &Configuration| match quoted(self.states.name(side.state)) {
            state if side.content.is_none() => state.into(),
            state => format!("{state} [{}]", self.spell(self.content(side))),
        };
        [spell(&query.from), spell(&query.to)].join(" -> ")
    }
}
