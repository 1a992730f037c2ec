//! Random graphs and systems, drawn from bytes. Fewer or smaller bytes give a smaller system.

use arbitrary::{Arbitrary, Result, Unstructured};

use crate::system::{Configuration, Graph, System, Transition, Word};

/// A kind of storage graph.
#[derive(Arbitrary, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The class SC±: ℕ-counters, under any nesting of stacks and ℤ-counters.
    Stacked,
    /// Looped vertices that form a chordal graph.
    ChordalGroup,
    /// One stack beside ℕ-counters.
    StackBesideCounters,
    /// Any loops and any edges.
    Any,
}

impl Family {
    /// Whether the solver must answer every query on such a graph.
    pub fn is_decided(self) -> bool {
        self != Family::Any
    }

    /// A random system on a graph of this family, with queries.
    pub fn system(self, random: &mut Unstructured) -> Result<System> {
        let graph = self.graph(random)?;
        let states = random.int_in_range(1..=5)?;
        let queries = Vec::new();
        let mut system =
            System { graph, states, transitions: Vec::new(), queries, asks_all: false };
        for _ in 0..random.int_in_range(0..=7)? {
            let transition = transition(&system, random)?;
            system.transitions.push(transition);
        }
        for _ in 0..random.int_in_range(0..=3)? {
            let query = [configuration(&system, random)?, configuration(&system, random)?];
            system.queries.push(query);
        }
        system.asks_all = system.queries.is_empty() || random.arbitrary()?;
        Ok(system)
    }

    fn graph(self, random: &mut Unstructured) -> Result<Graph> {
        match self {
            Family::Stacked => {
                let mut expression = Expression::default();
                let text = expression.stacked(3, random)?;
                Ok(expression.into_graph(&text))
            }
            Family::StackBesideCounters => {
                let mut expression = Expression::default();
                let stack = expression.list("stack", 2, random)?;
                let counters = expression.looped.len();
                let text = format!("{stack} + {}", expression.list("nat", 2, random)?);
                expression.join(0, counters);
                Ok(expression.into_graph(&text))
            }
            Family::ChordalGroup => chordal_group(random),
            Family::Any => {
                let vertices = random.int_in_range(0..=5)?;
                let looped = (0..vertices).map(|_| random.arbitrary()).collect::<Result<_>>()?;
                let edges: u32 = random.arbitrary()?;
                Ok(Graph::from_edges(looped, |u, v| edges >> (5 * u + v) & 1 == 1))
            }
        }
    }
}

/// The graph of a storage expression that is being written, computed without the reader.
#[derive(Default)]
struct Expression {
    looped: Vec<bool>,
    edges: Vec<(usize, usize)>,
}

impl Expression {
    fn stacked(&mut self, depth: u32, random: &mut Unstructured) -> Result<String> {
        let first = self.looped.len();
        let has_room = depth > 0 && first < 4;
        match random.int_in_range(0..=if has_room { 9 } else { 3 })? {
            0 => self.list("nat", 3, random),
            1 => self.list("int", 2, random),
            2 => self.list("stack", 2, random),
            3 => self.list("free", 2, random),
            4..=6 => {
                let entries = [self.stacked(depth - 1, random)?, self.stacked(depth - 1, random)?];
                Ok(format!("stack({})", entries.join(", ")))
            }
            _ => {
                let inner = self.stacked(depth - 1, random)?;
                let counters = self.looped.len();
                let text = format!("{inner} + {}", self.list("int", 2, random)?);
                self.join(first, counters);
                Ok(text)
            }
        }
    }

    /// `keyword(…)` around up to `most` new vertices.
    fn list(&mut self, keyword: &str, most: usize, random: &mut Unstructured) -> Result<String> {
        let (first, mut names) = (self.looped.len(), Vec::new());
        for vertex in first..first + random.int_in_range(1..=most)? {
            names.push(format!("v{vertex}"));
            self.looped.push(matches!(keyword, "int" | "free"));
            if matches!(keyword, "nat" | "int") {
                self.join(first, vertex);
            }
        }
        Ok(format!("{keyword}({})", names.join(", ")))
    }

    /// Joins the vertices from `first` up to `middle` to all later ones.
    fn join(&mut self, first: usize, middle: usize) {
        for v in middle..self.looped.len() {
            self.edges.extend((first..middle).map(|u| (u, v)));
        }
    }

    fn into_graph(self, text: &str) -> Graph {
        let graph = Graph::from_edges(self.looped, |u, v| self.edges.contains(&(u, v)));
        Graph { declaration: format!("storage {text}\n"), ..graph }
    }
}

/// Each new vertex is joined to a part of an earlier clique, which keeps the graph chordal.
fn chordal_group(random: &mut Unstructured) -> Result<Graph> {
    let mut cliques = vec![1u8];
    for vertex in 1..random.int_in_range(2..=6)? {
        let dropped = random.arbitrary::<u8>()? & random.arbitrary::<u8>()?;
        let neighbours = random.choose(&cliques)? & !dropped;
        cliques.push(neighbours | 1 << vertex);
    }
    Ok(Graph::from_edges(vec![true; cliques.len()], |u, v| cliques[v] >> u & 1 == 1))
}

/// A transition. Some reuse an earlier label, since unrelated labels seldom cancel.
pub fn transition(system: &System, random: &mut Unstructured) -> Result<Transition> {
    let (from, to) = (random.choose_index(system.states)?, random.choose_index(system.states)?);
    let mut label = word(&system.graph, random)?;
    if !system.transitions.is_empty() && random.int_in_range(0..=3)? == 3 {
        label.truncate(1);
        label.extend(&random.choose(&system.transitions)?.label);
        if label.len() > 1 && random.arbitrary()? {
            label.swap(0, 1);
        }
    }
    Ok(Transition { from, to, label })
}

/// A state with a content, which is often empty.
pub fn configuration(system: &System, random: &mut Unstructured) -> Result<Configuration> {
    let mut content = if random.arbitrary()? { word(&system.graph, random)? } else { Word::new() };
    for (vertex, exponent) in &mut content {
        if !system.graph.looped[*vertex] {
            *exponent = exponent.abs();
        }
    }
    Ok((random.choose_index(system.states)?, content))
}

/// A short label.
pub fn word(graph: &Graph, random: &mut Unstructured) -> Result<Word> {
    const LENGTHS: [usize; 8] = [0, 1, 1, 1, 2, 2, 3, 4];
    const EXPONENTS: [i64; 16] = [1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 2, -2, 2, -2, 3, 0];
    let length = if graph.looped.is_empty() { 0 } else { *random.choose(&LENGTHS)? };
    let mut syllable =
        || Ok((random.choose_index(graph.looped.len())?, *random.choose(&EXPONENTS)?));
    (0..length).map(|_| syllable()).collect()
}
