//! Applies the rules of a rule bag to a class with words on its stacks. Offsets are left aside.

use std::collections::BTreeMap;

use bireach_certificates::{Class, Rule, Run, Word};

use crate::algebra::Int;

/// How many times a rule may be tried on one term.
const MOST_TRIES: usize = 2_000_000;

pub(super) struct Term {
    pub(super) class: Class,
    /// For each stack, its letters with their counts, bottom first.
    stacks: BTreeMap<u32, Vec<(u32, Int)>>,
}

impl Term {
    pub(super) fn new(class: Class) -> Term {
        Term { class, stacks: BTreeMap::new() }
    }

    /// Pushes a word, with each count multiplied.
    pub(super) fn push(&mut self, word: &Word, times: &Int) {
        for run in word.iter().rev().filter(|_| !times.is_zero()) {
            let (stack, count) =
                (self.stacks.entry(run.stack).or_default(), times * &(&run.count).into());
            match stack.last_mut() {
                Some((letter, present)) if *letter == run.letter => *present += &count,
                _ => stack.push((run.letter, count)),
            }
        }
    }

    fn has_on_top(&self, tops: &Word) -> bool {
        tops.chunk_by(|a, b| a.stack == b.stack).all(|wanted| {
            let stack = self.stacks.get(&wanted[0].stack).map_or(&[][..], Vec::as_slice);
            let fits = |(depth, (run, (letter, count))): (usize, (&Run, &(u32, Int)))| {
                let needed = Int::from(&run.count);
                run.letter == *letter
                    && (needed == *count || (depth + 1 == wanted.len() && needed < *count))
            };
            wanted.len() <= stack.len()
                && wanted.iter().zip(stack.iter().rev()).enumerate().all(fits)
        })
    }

    fn apply(&mut self, rule: &Rule) {
        for run in &rule.tops {
            let stack = self.stacks.entry(run.stack).or_default();
            if let Some((letter, count)) = stack.pop() {
                let rest = &count - &(&run.count).into();
                stack.extend((!rest.is_zero()).then_some((letter, rest)));
            }
        }
        self.push(&rule.pushes, &Int::ONE);
        self.class = rule.to;
    }

    /// Applies the first rule that fits until none does. `None` if that takes too long.
    pub(super) fn normal_form(mut self, rules: &[Rule]) -> Option<Term> {
        for _ in 0..(MOST_TRIES / rules.len().max(20)).max(1) {
            match rules.iter().find(|rule| rule.class == self.class && self.has_on_top(&rule.tops))
            {
                Some(rule) => self.apply(rule),
                None => return Some(self),
            }
        }
        None
    }

    pub(super) fn word(&self) -> Word {
        let runs = self.stacks.iter().flat_map(|(&stack, letters)| {
            letters.iter().rev().map(move |(letter, count)| Run {
                stack,
                letter: *letter,
                count: count.into(),
            })
        });
        runs.collect()
    }
}
