//! Random systems over a given storage, with one planted run and one planted invariant.

use bireach_certificates::{Instance, ReadLimits, Storage, Vertex, quoted};

use super::text::{Lines, numbered, word};
use super::{below, non_zero};

/// Each vertex has a weight modulo this, and a label's weight is what it adds to the state's
/// number. So a neutral run keeps that number modulo this.
const MODULUS: usize = 2;
/// The planted run reads this many labels, and then their inverses along another path.
const PLANTED_DEPTH: usize = 4;

type Label = Vec<(Vertex, i64)>;

/// The size of a random system. Its states are `q0`, `q1`, ….
#[derive(Clone, Copy, Debug)]
pub struct RandomSystem {
    /// At least 2.
    pub states: usize,
    /// Transitions beside the eight of the planted run.
    pub transitions: usize,
    /// The most syllables in a label; at least 1. For [`RandomSystem::pushdown`], the most counters.
    pub syllables: usize,
    /// The largest magnitude of an exponent; at least 1. A pushdown moves one symbol at a time.
    pub exponent: u32,
    /// Also ask `query all`.
    pub all: bool,
    /// The seed.
    pub seed: u64,
}

impl RandomSystem {
    /// A system over a storage, written as it would follow the keyword `storage`. `commute` lines
    /// may follow the expression. The error says what is wrong with it.
    pub fn over(&self, storage: &str) -> Result<String, String> {
        let declaration = format!("storage {storage}");
        let instance =
            Instance::read(&declaration, ReadLimits::default()).map_err(|error| error.cause)?;
        if instance.states.count() > 0 || instance.asks_all {
            return Err("only a storage expression and `commute` lines belong here".to_owned());
        }
        let vertices = instance.storage.names().count() as usize;
        Ok(self.write(&declaration, &instance.storage, |random| {
            let length = 1 + below(random, self.syllables);
            (0..length).map(|_| self.syllable(random, 0, vertices)).collect()
        }))
    }

    /// A system on one stack of at least one symbol, with integer counters beside it. Every
    /// transition pushes or pops one symbol.
    pub fn pushdown(&self, symbols: usize, counters: usize) -> String {
        let mut declaration = format!("storage stack({})", numbered("a", symbols));
        if counters > 0 {
            declaration += &format!(" + int({})", numbered("c", counters));
        }
        let instance = Instance::read(&declaration, ReadLimits::default());
        self.write(&declaration, &instance.expect("the stack has a symbol").storage, |random| {
            let mut label = vec![(below(random, symbols) as Vertex, non_zero(random, 1))];
            let moved = if counters == 0 { 0 } else { below(random, self.syllables + 1) };
            label.extend((0..moved).map(|_| self.syllable(random, symbols, counters)));
            label
        })
    }

    fn syllable(&self, random: &mut fastrand::Rng, first: usize, count: usize) -> (Vertex, i64) {
        ((first + below(random, count)) as Vertex, non_zero(random, self.exponent))
    }

    fn write(
        &self,
        declaration: &str,
        storage: &Storage,
        draw_label: impl Fn(&mut fastrand::Rng) -> Label,
    ) -> String {
        assert!(self.states >= MODULUS, "too few states");
        let random = &mut fastrand::Rng::with_seed(self.seed);
        let mut system = Builder {
            storage,
            weights: (0..storage.names().count()).map(|_| below(random, MODULUS) as i64).collect(),
            mentioned: vec![false; self.states],
            text: Lines::titled("A random system."),
        };
        system.text.line(declaration);
        for _ in 0..self.transitions {
            let (from, label) = (below(random, self.states), draw_label(random));
            system.step(random, from, &label);
        }
        let mut climb: Vec<Label> = (0..PLANTED_DEPTH).map(|_| draw_label(random)).collect();
        for (vertex, exponent) in climb.iter_mut().flatten() {
            *exponent = if storage.is_looped(*vertex) { *exponent } else { exponent.abs() };
        }
        let inverse = |label: &Label| label.iter().rev().map(|&(v, power)| (v, -power)).collect();
        let run: Vec<Label> =
            climb.iter().cloned().chain(climb.iter().rev().map(inverse)).collect();
        let end = run.iter().fold(0, |from, label| system.step(random, from, label));
        let Builder { mut text, mentioned, .. } = system;
        for state in (0..self.states).filter(|&state| !mentioned[state]) {
            text.line(format_args!("state q{state}"));
        }
        text.query("q0", format_args!("q{end}"), true);
        text.query("q0", "q1", false);
        if self.all {
            text.line("query all");
        }
        text.finish()
    }
}

struct Builder<'a> {
    storage: &'a Storage,
    weights: Vec<i64>,
    /// For each state.
    mentioned: Vec<bool>,
    text: Lines,
}

impl Builder<'_> {
    /// Adds a transition to a random state that the invariant allows, and returns that state.
    fn step(&mut self, random: &mut fastrand::Rng, from: usize, label: &Label) -> usize {
        let weight: i64 = label.iter().map(|&(v, power)| self.weights[v as usize] * power).sum();
        let residue = (from as i64 + weight).rem_euclid(MODULUS as i64) as usize;
        let choices = (self.mentioned.len() - residue).div_ceil(MODULUS);
        let to = residue + MODULUS * below(random, choices);
        (self.mentioned[from], self.mentioned[to]) = (true, true);
        let names = self.storage.names();
        let label = word(label.iter().map(|&(vertex, power)| (quoted(names.name(vertex)), power)));
        self.text.transition(format_args!("q{from}"), format_args!("q{to}"), &label);
        to
    }
}
