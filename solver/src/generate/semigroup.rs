//! Word problems of commutative semigroups, which make unlooped cliques EXPSPACE-hard.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::below;
use super::text::{Lines, word};

/// Above this level, `2^(2^level)` is longer than an exponent that the reader takes by default.
pub const MAX_MAYR_MEYER_LEVEL: u32 = 19;

/// A product of symbols, each with its positive exponent.
pub type Monomial = Vec<(String, BigUint)>;

/// A commutative semigroup, with pairs of words to compare in it.
#[derive(Clone, Debug, Default)]
pub struct Semigroup {
    /// What it is, in one line.
    pub title: String,
    /// The generators.
    pub symbols: Vec<String>,
    /// Pairs of words that are equal by definition.
    pub relations: Vec<[Monomial; 2]>,
    /// Pairs of words, and whether they are equal.
    pub queries: Vec<([Monomial; 2], bool)>,
}

/// A random presentation whose relations keep the parity of a hidden set of symbols.
#[derive(Clone, Copy, Debug)]
pub struct SemigroupShape {
    /// At least 1.
    pub symbols: usize,
    /// At least 1.
    pub relations: usize,
    /// The most letters on one side of a relation; at least 1.
    pub degree: usize,
    /// How many applications of relations lie between the two equal words.
    pub steps: usize,
    /// The seed.
    pub seed: u64,
}

fn monomial(letters: impl IntoIterator<Item = String>) -> Monomial {
    letters.into_iter().map(|symbol| (symbol, BigUint::from(1u8))).collect()
}

impl Semigroup {
    /// Mayr and Meyer's presentation, in which `s c` equals `f c b^k` only for `k = 2^(2^level)`.
    pub fn mayr_meyer(level: u32) -> Semigroup {
        assert!(level <= MAX_MAYR_MEYER_LEVEL, "the level is too high");
        let title =
            format!("Mayr and Meyer's counter of level {level}: it counts to 2^(2^{level}).");
        let mut semigroup = Semigroup { title, ..Semigroup::default() };
        (0..=level).for_each(|level| semigroup.add_mayr_meyer_level(level));
        let tokens = BigUint::from(1u8) << (1u64 << level);
        for (count, equal) in [(tokens.clone(), true), (tokens - 1u8, false)] {
            let start = monomial([format!("s{level}"), format!("c1_{level}")]);
            let mut end = monomial([format!("f{level}"), format!("c1_{level}")]);
            end.push((format!("b1_{level}"), count));
            semigroup.queries.push(([start, end], equal));
        }
        semigroup
    }

    /// A level squares the count of the one below. Capitals are its own symbols, small letters
    /// those of the level below, and `#` runs from 1 to 4.
    fn add_mayr_meyer_level(&mut self, level: u32) {
        const FIRST: &[&str] = &["S C# = F C# B# B#"];
        const LATER: &[&str] = &[
            "S = Q1 s c1",
            "Q1 f c1 b1 = Q2 s c2",
            "Q2 f c2 = Q3 f c3",
            "Q3 s c3 b1 = Q2 s c2 b4",
            "Q3 s c3 = Q4 f c4 b4",
            "Q4 s c4 = F",
            "Q2 C# f b2 = Q2 C# B# f b3",
        ];
        let symbol = |letter: &str| {
            let level = if letter.starts_with(char::is_uppercase) { level } else { level - 1 };
            format!("{}{}{level}", letter.to_lowercase(), if letter.len() > 1 { "_" } else { "" })
        };
        let own = if level == 0 { "S F" } else { "S Q1 Q2 Q3 Q4 F" };
        self.symbols.extend(own.split(' ').chain("C1 B1 C2 B2 C3 B3 C4 B4".split(' ')).map(symbol));
        for scheme in if level == 0 { FIRST } else { LATER } {
            for index in 1..=if scheme.contains('#') { 4 } else { 1 } {
                let relation = scheme.replace('#', &index.to_string());
                let (left, right) = relation.split_once(" = ").expect("a relation has two sides");
                self.relations
                    .push([left, right].map(|side| monomial(side.split(' ').map(symbol))));
            }
        }
    }

    /// A loop for each relation, which pops one side and pushes the other. The words to compare
    /// are the queries' contents.
    pub fn valence(&self) -> String {
        let spell = |side: &Monomial, sign: &str| {
            word(side.iter().map(|(symbol, count)| (symbol, format!("{sign}{count}"))))
        };
        let mut text = Lines::titled(&self.title);
        text.line(format_args!("storage nat({})", self.symbols.join(", ")));
        for [left, right] in &self.relations {
            text.transition("p", "p", &[spell(left, "-"), spell(right, "")].join(" "));
        }
        for (sides, equal) in &self.queries {
            let [from, to] = sides.each_ref().map(|side| format!("p [{}]", spell(side, "")));
            text.query(from, to, *equal);
        }
        text.finish()
    }
}

impl SemigroupShape {
    /// Draws the presentation, two equal words, and two words of different parity.
    pub fn draw(&self) -> Semigroup {
        let random = &mut fastrand::Rng::with_seed(self.seed);
        let counted: Vec<bool> = (0..self.symbols).map(|x| x == 0 || random.bool()).collect();
        let parity = |side: &[usize]| side.iter().filter(|&&symbol| counted[symbol]).count() % 2;
        let mut side = || -> Vec<usize> {
            (0..=below(random, self.degree)).map(|_| below(random, self.symbols)).collect()
        };
        let relations: Vec<[Vec<usize>; 2]> = std::iter::repeat_with(|| [side(), side()])
            .filter(|[left, right]| parity(left) == parity(right))
            .take(self.relations)
            .collect();
        let [start, end] = self.walk(random, &relations);
        let other = [&end[..], &[0]].concat();
        let name = |symbol: usize| format!("x{}", symbol + 1);
        let collected = |side: &Vec<usize>| -> Monomial {
            let mut counts = BTreeMap::new();
            side.iter().for_each(|&symbol| *counts.entry(symbol).or_insert(0u64) += 1);
            counts.into_iter().map(|(symbol, count)| (name(symbol), count.into())).collect()
        };
        Semigroup {
            title: "A word problem in a commutative semigroup.".to_owned(),
            symbols: (0..self.symbols).map(name).collect(),
            relations: relations.iter().map(|sides| sides.each_ref().map(collected)).collect(),
            queries: vec![
                ([&start, &end].map(collected), true),
                ([&start, &other].map(collected), false),
            ],
        }
    }

    /// The ends of a random derivation. What a step lacks is added to the start.
    fn walk(&self, random: &mut fastrand::Rng, relations: &[[Vec<usize>; 2]]) -> [Vec<usize>; 2] {
        let (mut start, mut counts) = (Vec::new(), vec![0usize; self.symbols]);
        for _ in 0..self.steps {
            let (relation, side) = (&relations[below(random, relations.len())], below(random, 2));
            for &symbol in &relation[side] {
                match counts[symbol].checked_sub(1) {
                    Some(rest) => counts[symbol] = rest,
                    None => start.push(symbol),
                }
            }
            relation[1 - side].iter().for_each(|&symbol| counts[symbol] += 1);
        }
        let end = counts.iter().enumerate().flat_map(|(x, &count)| std::iter::repeat_n(x, count));
        [start, end.collect()]
    }
}
