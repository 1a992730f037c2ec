//! Words of a free group, a finite action that tells them apart, and their simulation on a stack.

use std::collections::VecDeque;

use super::text::{Lines, word};
use super::{below, non_zero, permutation};

/// `i` is the `i`-th generator of a free group, counted from 1, and `-i` is its inverse.
pub type Letter = i64;

pub(super) fn inverse(word: &[Letter]) -> Vec<Letter> {
    word.iter().rev().map(|letter| -letter).collect()
}

/// Multiplies a reduced word on the right, and keeps it reduced.
pub(super) fn append(word: &mut Vec<Letter>, factor: &[Letter]) {
    for &letter in factor {
        if word.pop_if(|last| *last == -letter).is_none() {
            word.push(letter);
        }
    }
}

/// Multiplies by the factor or by its inverse.
pub(super) fn append_either(random: &mut fastrand::Rng, word: &mut Vec<Letter>, factor: &[Letter]) {
    if random.bool() { append(word, factor) } else { append(word, &inverse(factor)) }
}

pub(super) fn reduced_word(random: &mut fastrand::Rng, rank: u32, length: usize) -> Vec<Letter> {
    let mut word = Vec::with_capacity(length);
    while word.len() < length {
        let letter = non_zero(random, rank);
        if word.last() != Some(&-letter) {
            word.push(letter);
        }
    }
    word
}

/// A word on the vertices `{prefix}1, {prefix}2, …`.
pub(super) fn spell(prefix: &str, letters: &[Letter]) -> String {
    word(letters.iter().map(|letter| (format!("{prefix}{}", letter.abs()), letter.signum())))
}

/// A transitive action of a free group on a few points. The first generator moves every point.
pub(super) struct Action {
    /// For each generator, its permutation and the inverse.
    moves: Vec<[Vec<usize>; 2]>,
    /// For each point, a shortest word that takes it to point 0.
    ways_home: Vec<Vec<Letter>>,
}

impl Action {
    pub(super) fn draw(random: &mut fastrand::Rng, rank: u32, points: usize) -> Action {
        let mut forwards = vec![(0..points).map(|point| (point + 1) % points).collect()];
        forwards.extend((1..rank).map(|_| permutation(random, points)));
        let with_inverse = |forward: Vec<usize>| {
            let mut backward = vec![0; points];
            forward.iter().enumerate().for_each(|(from, &to)| backward[to] = from);
            [forward, backward]
        };
        let moves = forwards.into_iter().map(with_inverse).collect();
        let mut action = Action { moves, ways_home: vec![Vec::new(); points] };
        let mut queue = VecDeque::from([0]);
        while let Some(point) = queue.pop_front() {
            for letter in (1..=Letter::from(rank)).flat_map(|letter| [letter, -letter]) {
                let next = action.apply(point, &[letter]);
                if next != 0 && action.ways_home[next].is_empty() {
                    action.ways_home[next] = [&[-letter], &action.ways_home[point][..]].concat();
                    queue.push_back(next);
                }
            }
        }
        action
    }

    pub(super) fn apply(&self, point: usize, word: &[Letter]) -> usize {
        word.iter().fold(point, |point, &letter| {
            self.moves[letter.unsigned_abs() as usize - 1][usize::from(letter < 0)][point]
        })
    }

    /// A non-empty reduced word of about this length that fixes point 0.
    pub(super) fn stabilizing_word(
        &self,
        random: &mut fastrand::Rng,
        length: usize,
    ) -> Vec<Letter> {
        let mut length = length;
        loop {
            let mut word = reduced_word(random, self.moves.len() as u32, length);
            let end = self.apply(0, &word);
            append(&mut word, &self.ways_home[end]);
            if !word.is_empty() {
                return word;
            }
            length += 1 + below(random, 2);
        }
    }
}

/// A stack on two symbols `u` and `v` that simulates a free group.
#[derive(Clone, Copy)]
pub(super) struct Simulation {
    pub(super) symbols: [&'static str; 2],
    pub(super) rank: u32,
}

impl Simulation {
    /// The two labels that stand for a letter: push its code `u v^i`, or pop its inverse's.
    fn labels(&self, letter: Letter) -> [String; 2] {
        let [u, v] = self.symbols;
        let code = |letter: Letter| letter.abs() + if letter < 0 { self.rank.into() } else { 0 };
        [word([(u, 1), (v, code(letter))]), word([(v, -code(-letter)), (u, -1)])]
    }
}

/// Writes a path that reads letters one by one, each on its own stack, through states `{name}.i`.
pub(super) fn simulate(
    text: &mut Lines,
    [from, name, to]: [&str; 3],
    letters: &[(Simulation, Letter)],
) {
    if letters.is_empty() {
        text.transition(from, to, "");
    }
    let state = |position: usize| match position {
        0 => from.to_owned(),
        _ if position == letters.len() => to.to_owned(),
        _ => format!("{name}.{position}"),
    };
    for (position, (stack, letter)) in letters.iter().enumerate() {
        for label in stack.labels(*letter) {
            text.transition(state(position), state(position + 1), &label);
        }
    }
}
