//! Small valence systems as plain tables, which share no type with the solver or the checker.

use std::fmt::Write;

use bireach_certificates::{Instance, ReadLimits, Syllable};

/// Vertices with exponents: a label, or a content from the bottom up.
pub type Word = Vec<(usize, i64)>;

/// A state with a content.
pub type Configuration = (usize, Word);

/// A storage graph with all its edges written out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    /// For each vertex, whether it is looped.
    pub looped: Vec<bool>,
    /// For each two vertices, whether they are distinct and commute.
    pub adjacent: Vec<Vec<bool>>,
    /// The `storage` and `commute` lines that declare the graph, with vertices `v0`, `v1`, ….
    pub declaration: String,
}

/// A transition. Its reverse is implied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// The source state.
    pub from: usize,
    /// The target state.
    pub to: usize,
    /// The label.
    pub label: Word,
}

/// A system with its queries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    /// The storage graph.
    pub graph: Graph,
    /// How many states there are. They are called `q0`, `q1`, ….
    pub states: usize,
    /// The transitions.
    pub transitions: Vec<Transition>,
    /// The single-pair queries.
    pub queries: Vec<[Configuration; 2]>,
    /// Whether `query all` is asked.
    pub asks_all: bool,
}

impl Graph {
    /// The graph with these loops and edges, declared with one `commute` line for each edge.
    pub fn from_edges(looped: Vec<bool>, is_edge: impl Fn(usize, usize) -> bool) -> Graph {
        let vertices = 0..looped.len();
        let row =
            |u: usize| vertices.clone().map(|v| u != v && is_edge(u.min(v), u.max(v))).collect();
        let adjacent: Vec<Vec<bool>> = vertices.clone().map(row).collect();
        let entry = |v: usize| if looped[v] { format!("int(v{v})") } else { format!("v{v}") };
        let entries: Vec<String> = vertices.clone().map(entry).collect();
        let mut declaration = String::new();
        if !entries.is_empty() {
            writeln!(declaration, "storage stack({})", entries.join(", ")).unwrap();
        }
        for u in vertices {
            for v in (0..u).filter(|&v| adjacent[u][v]) {
                writeln!(declaration, "commute v{v} v{u}").unwrap();
            }
        }
        Graph { looped, adjacent, declaration }
    }
}

impl System {
    /// The tables of a small `.valence` text, with states and vertices numbered as the reader does.
    /// Panics if the text is no instance, or if an exponent is too large for brute force.
    pub fn read(text: &str) -> System {
        let instance = Instance::read(text, ReadLimits::default()).expect("a valid instance");
        System::of(&instance).expect("small exponents")
    }

    /// The tables of an instance, unless an exponent is too large for brute force.
    pub fn of(instance: &Instance) -> Option<System> {
        let is_small =
            |s: &Syllable| s.exponent.small().is_some_and(|k| k.unsigned_abs() < 1 << 40);
        if !instance.syllables.iter().all(is_small) {
            return None;
        }
        let storage = &instance.storage;
        let word = |syllables: &[Syllable]| -> Word {
            let exponent = |s: &Syllable| s.exponent.small().expect("a small exponent");
            syllables.iter().map(|s| (s.vertex as usize, exponent(s))).collect()
        };
        let looped = (0..storage.names().count()).map(|v| storage.is_looped(v)).collect();
        let written = &instance.transitions[..instance.written_transitions()];
        let transitions = written.iter().map(|t| Transition {
            from: t.from as usize,
            to: t.to as usize,
            label: word(instance.label(t)),
        });
        let queries = instance.queries.iter().map(|query| {
            [query.from, query.to].map(|side| (side.state as usize, word(instance.content(&side))))
        });
        Some(System {
            graph: Graph::from_edges(looped, |u, v| storage.adjacent(u as u32, v as u32)),
            states: instance.states.count() as usize,
            transitions: transitions.collect(),
            queries: queries.collect(),
            asks_all: instance.asks_all || instance.queries.is_empty(),
        })
    }

    /// The system in the `.valence` format. The reader numbers its states and vertices as here.
    pub fn text(&self) -> String {
        let spell = |word: &Word| -> String {
            word.iter().map(|(vertex, exponent)| format!(" v{vertex}^{exponent}")).collect()
        };
        let mut text = self.graph.declaration.clone();
        let states: String = (0..self.states).map(|state| format!(" q{state}")).collect();
        writeln!(text, "state{states}").unwrap();
        for Transition { from, to, label } in &self.transitions {
            writeln!(text, "q{from} -> q{to} :{}", spell(label)).unwrap();
        }
        for [(from, below), (to, above)] in &self.queries {
            writeln!(text, "query q{from} [{} ] -> q{to} [{} ]", spell(below), spell(above))
                .unwrap();
        }
        if self.asks_all {
            text.push_str("query all\n");
        }
        text
    }
}
