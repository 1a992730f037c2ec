//! Normal forms in a rule bag.

use std::collections::BTreeMap;

use bireach_certificates::{Bag, Class, Integer, Rule, RuleBag, Run, Vector, Word};
use hashbrown::HashMap;

use super::Term;
use crate::lattice;
use crate::limits::Meter;
use crate::rejection::{Checked, require};
use crate::word::{self, lie_on_top, on_stack, put_on, stacks, under};

/// A class, a stack, and a letter on top of it.
type Key = (Class, u32, u32);

/// A rule or a stabilizer, filed under its class and the top letter of the first stack it reads.
pub(super) struct Law<'a> {
    pub(super) key: Key,
    /// The rules are numbered first, then the stabilizers.
    pub(super) number: u32,
    /// A bit for each stack that it reads, modulo 64: most laws fail on this alone.
    pub(super) mask: u64,
    pub(super) tops: &'a Word,
    /// `None` for a stabilizer.
    pub(super) rule: Option<&'a Rule>,
}

/// A rule bag with its index.
pub(super) struct Rewriting<'a> {
    pub(super) number: Bag,
    pub(super) bag: &'a RuleBag,
    /// By key, then by number.
    pub(super) laws: Vec<Law<'a>>,
    /// Where the laws with each key start.
    starts: HashMap<Key, u32>,
    meter: &'a Meter<'a>,
}

fn mask_of(word: &[Run]) -> u64 {
    word.iter().fold(0, |mask, run| mask | 1 << (run.stack % 64))
}

impl<'a> Rewriting<'a> {
    pub(super) fn new(number: Bag, bag: &'a RuleBag, meter: &'a Meter) -> Self {
        let rules = bag.rules.iter().map(|rule| (rule.class, &rule.tops, Some(rule)));
        let stabilizers = bag.stabilizers.iter().map(|law| (law.class, &law.tops, None));
        let mut laws = Vec::with_capacity(rules.len() + stabilizers.len());
        for (number, (class, tops, rule)) in (0..).zip(rules.chain(stabilizers)) {
            let key = (class, tops[0].stack, tops[0].letter);
            laws.push(Law { key, number, mask: mask_of(tops), tops, rule });
        }
        laws.sort_unstable_by_key(|law| (law.key, law.number));
        let starts = laws.iter().enumerate().rev().map(|(at, law)| (law.key, at as u32)).collect();
        Rewriting { number, bag, laws, starts, meter }
    }

    /// The vector of a law that is a stabilizer.
    pub(super) fn vector_of(&self, law: &Law) -> &'a Vector {
        &self.bag.stabilizers[law.number as usize - self.bag.rules.len()].vector
    }

    /// Shows `visit` the laws that apply to a term, in no particular order, as long as their
    /// numbers are below the bound that it last returned.
    pub(super) fn applicable(
        &self,
        term: &Term,
        mut visit: impl FnMut(&Law<'a>) -> Checked<u32>,
    ) -> Checked {
        let (absent, mut bound) = (!mask_of(&term.word), u32::MAX);
        for runs in stacks(&term.word) {
            let key = (term.class, runs[0].stack, runs[0].letter);
            let mut tried = 0;
            for law in self.starts.get(&key).map_or(&[][..], |&at| &self.laws[at as usize..]) {
                if law.key != key || law.number >= bound {
                    break;
                }
                tried += 1;
                if law.mask & absent == 0 {
                    word::touch(law.tops, self.meter)?;
                    if lie_on_top(law.tops, &term.word) {
                        bound = visit(law)?;
                    }
                }
            }
            self.meter.spend(4 * runs.len() as u64 + tried / 4)?;
        }
        Ok(())
    }

    /// The vectors of the stabilizers that apply to a term in normal form, in the order listed.
    pub(super) fn stabilizers(&self, term: &Term) -> Checked<Vec<&'a Vector>> {
        let mut vectors = BTreeMap::new();
        self.applicable(term, |law| {
            vectors.insert(law.number, self.vector_of(law));
            Ok(u32::MAX)
        })?;
        Ok(vectors.into_values().collect())
    }

    /// Applies the first listed rule that applies, while there is one.
    pub(super) fn normal_form(&self, mut term: Term) -> Checked<Term> {
        let mut steps = 0;
        loop {
            let mut first = None;
            self.applicable(&term, |law| {
                first = law.rule;
                Ok(law.number)
            })?;
            let Some(rule) = first else { return Ok(term) };
            steps += 1;
            let within = steps <= self.meter.limits.max_rewrites;
            require!(within, "limit.rewrites", "the limit --max-rewrites is exceeded");
            term = self.apply(rule, term)?;
            if rule.to == rule.class && lie_on_top(&rule.tops, &term.word) {
                term = self.repeat(rule, term)?;
            }
        }
    }

    /// One application of a rule that applies.
    pub(super) fn apply(&self, rule: &Rule, term: Term) -> Checked<Term> {
        let word = put_on(&rule.pushes, under(&term.word, &rule.tops));
        word::touch(&word, self.meter)?;
        let offset = lattice::add(term.offset, &Integer::ONE, &rule.offset, self.meter)?;
        Ok(Term { class: rule.to, word, offset })
    }

    /// As many applications as fit, of a rule that applies and keeps its class. That has a closed
    /// form if both sides of the rule have one and the same letter on each stack.
    fn repeat(&self, rule: &Rule, term: Term) -> Checked<Term> {
        let both = put_on(&rule.tops, rule.pushes.clone());
        if !both.is_sorted_by(|a, b| a.stack < b.stack) {
            return Ok(term);
        }
        let (lost, gained) = (under(&rule.tops, &rule.pushes), under(&rule.pushes, &rule.tops));
        let mut fits = Vec::new();
        for Run { stack, count, .. } in &lost {
            let [present, needed] = [&term.word, &rule.tops].map(|word| on_stack(word, *stack));
            let spare = &present[0].count - &needed[0].count;
            self.meter.afford(&spare, count)?;
            fits.push(&spare.div_floor(count) + &Integer::ONE);
        }
        let Some(times) = fits.into_iter().min() else { return Ok(term) };
        let (mut all_lost, mut all_gained) = (Word::new(), Word::new());
        word::scale(&mut all_lost, &times, &lost, self.meter)?;
        word::scale(&mut all_gained, &times, &gained, self.meter)?;
        let word = put_on(&all_gained, under(&term.word, &all_lost));
        let offset = lattice::add(term.offset, &times, &rule.offset, self.meter)?;
        Ok(Term { class: term.class, word, offset })
    }
}
