//! Subgroup membership in a free group, which makes every graph that is not a clique P-hard.

use super::below;
use super::free_group::{
    Action, Letter, Simulation, append, append_either, inverse, simulate, spell,
};
use super::text::{Lines, numbered};

/// The subgroup lies in the stabilizer of one of this many points, and a non-member outside it.
const POINTS: usize = 61;
/// How many generators are multiplied to give the word.
const FACTORS: usize = 4;

/// What kind of membership problem to draw. The subgroup does not depend on `member`.
#[derive(Clone, Copy, Debug)]
pub struct SubgroupShape {
    /// The rank of the free group; at least 2.
    pub rank: u32,
    /// How many words generate the subgroup; at least 1.
    pub generators: usize,
    /// About how long each is.
    pub length: usize,
    /// Make the generators long products of short hidden ones, so that nearly every edge of their
    /// graph folds away. Otherwise they are independent, and few edges fold.
    pub folding: bool,
    /// Whether the word lies in the subgroup.
    pub member: bool,
    /// The seed.
    pub seed: u64,
}

/// Does a word lie in the subgroup that others generate? All words are reduced.
#[derive(Clone, Debug)]
pub struct Membership {
    /// The rank of the free group.
    pub rank: u32,
    /// The generators of the subgroup.
    pub generators: Vec<Vec<Letter>>,
    /// The word.
    pub word: Vec<Letter>,
    /// The answer.
    pub member: bool,
}

impl SubgroupShape {
    /// Draws the problem. A non-member is a member with one letter appended.
    pub fn draw(&self) -> Membership {
        assert!(self.rank >= 2 && self.generators >= 1, "too few generators");
        let random = &mut fastrand::Rng::with_seed(self.seed);
        let action = Action::draw(random, self.rank, POINTS);
        let length = if self.folding { self.length.min(8) } else { self.length };
        let mut generators: Vec<_> =
            (0..self.generators).map(|_| action.stabilizing_word(random, length)).collect();
        if self.folding {
            lengthen(random, &mut generators, self.length);
        }
        let mut word = Vec::new();
        for _ in 0..FACTORS {
            let factor = &generators[below(random, generators.len())];
            append(&mut word, factor);
        }
        if !self.member {
            append(&mut word, &[1]);
        }
        Membership { rank: self.rank, generators, word, member: self.member }
    }
}

/// Applies Nielsen moves, which keep the subgroup, until the words have this length on average.
fn lengthen(random: &mut fastrand::Rng, words: &mut [Vec<Letter>], length: usize) {
    let mut total: usize = words.iter().map(Vec::len).sum();
    while words.len() > 1 && total < length * words.len() {
        let changed = below(random, words.len());
        let factor = words[(changed + 1 + below(random, words.len() - 1)) % words.len()].clone();
        let mut longer = words[changed].clone();
        append_either(random, &mut longer, &factor);
        if longer.len() > words[changed].len() {
            total += longer.len() - words[changed].len();
            words[changed] = longer;
        }
    }
}

impl Membership {
    /// Over the free group: a transition from `s` to `t` that reads the word's inverse, and a loop
    /// at `t` for each generator.
    pub fn valence(&self) -> String {
        let mut text = Lines::titled("Subgroup membership in a free group.");
        text.line(format_args!("storage free({})", numbered("g", self.rank as usize)));
        text.transition("s", "t", &spell("g", &inverse(&self.word)));
        for generator in &self.generators {
            text.transition("t", "t", &spell("g", generator));
        }
        text.query("s", "t", self.member);
        text.finish()
    }

    /// The same system with the free group simulated on a stack of two symbols.
    pub fn valence_on_stack(&self) -> String {
        let stack = Simulation { symbols: ["u", "v"], rank: self.rank };
        let on_stack = |word: &[Letter]| word.iter().map(|&x| (stack, x)).collect::<Vec<_>>();
        let mut text = Lines::titled("Subgroup membership in a free group, simulated on a stack.");
        text.line("storage stack(u, v)");
        simulate(&mut text, ["s", "w", "t"], &on_stack(&inverse(&self.word)));
        for (number, generator) in (1..).zip(&self.generators) {
            simulate(&mut text, ["t", &format!("w{number}"), "t"], &on_stack(generator));
        }
        text.query("s", "t", self.member);
        text.finish()
    }
}
