//! Normal forms in a rule bag.

use bireach_certificates::{Class, Integer, Rule, RuleBag, Run, Vector, Word};

use super::Term;
use crate::lattice;
use crate::limits::Meter;
use crate::rejection::{Checked, require};
use crate::word::{self, lie_on_top, on_stack, put_on, stacks, under};

/// A rule or a stabilizer, filed under its class and the top letter of the first stack it reads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Law {
    pub(super) key: (Class, u32, u32),
    /// The rules are numbered first, then the stabilizers.
    pub(super) number: u32,
    /// A bit for each stack that it reads, modulo 64: most laws fail on this alone.
    pub(super) mask: u64,
}

/// A rule bag with its index.
pub(super) struct Rewriting<'a> {
    pub(super) bag: &'a RuleBag,
    meter: &'a Meter<'a>,
    /// Sorted.
    pub(super) laws: Vec<Law>,
}

fn mask_of(word: &[Run]) -> u64 {
    word.iter().fold(0, |mask, run| mask | 1 << (run.stack % 64))
}

impl<'a> Rewriting<'a> {
    pub(super) fn new(bag: &'a RuleBag, meter: &'a Meter) -> Self {
        let rules = bag.rules.iter().map(|rule| (rule.class, &rule.tops));
        let stabilizers = bag.stabilizers.iter().map(|law| (law.class, &law.tops));
        let file = |((class, tops), number): ((Class, &Word), u32)| Law {
            key: (class, tops[0].stack, tops[0].letter),
            number,
            mask: mask_of(tops),
        };
        let mut laws: Vec<Law> = rules.chain(stabilizers).zip(0..).map(file).collect();
        laws.sort_unstable();
        Rewriting { bag, meter, laws }
    }

    pub(super) fn rule(&self, number: u32) -> Option<&'a Rule> {
        self.bag.rules.get(number as usize)
    }

    /// The tops of a law, and its offset or vector.
    pub(super) fn law(&self, number: u32) -> (&'a Word, &'a Vector) {
        match (number as usize).checked_sub(self.bag.rules.len()) {
            Some(index) => (&self.bag.stabilizers[index].tops, &self.bag.stabilizers[index].vector),
            None => {
                (&self.bag.rules[number as usize].tops, &self.bag.rules[number as usize].offset)
            }
        }
    }

    /// Shows `visit` the laws that apply to a word in a class, in no particular order, as long as
    /// their numbers are below the bound that it last returned.
    pub(super) fn applicable(
        &self,
        class: Class,
        word: &[Run],
        mut visit: impl FnMut(u32) -> u32,
    ) -> Checked {
        let (absent, mut bound) = (!mask_of(word), u32::MAX);
        for on_one_stack in stacks(word) {
            let key = (class, on_one_stack[0].stack, on_one_stack[0].letter);
            let filed = &self.laws[self.laws.partition_point(|law| law.key < key)..];
            let mut tried = 0;
            for law in filed {
                if law.key != key || law.number >= bound {
                    break;
                }
                tried += 1;
                if law.mask & absent == 0 {
                    let tops = self.law(law.number).0;
                    word::touch(tops, self.meter)?;
                    if lie_on_top(tops, word) {
                        bound = visit(law.number);
                    }
                }
            }
            self.meter.spend(4 + tried / 4)?;
        }
        Ok(())
    }

    /// The vectors of the stabilizers that apply to a term, in the order listed.
    pub(super) fn stabilizers(&self, term: &Term) -> Checked<Vec<&'a Vector>> {
        let mut numbers = Vec::new();
        self.applicable(term.class, &term.word, |number| {
            numbers.extend(self.rule(number).is_none().then_some(number));
            u32::MAX
        })?;
        numbers.sort_unstable();
        Ok(numbers.into_iter().map(|number| self.law(number).1).collect())
    }

    /// Applies the first listed rule that applies, while there is one.
    pub(super) fn normal_form(&self, mut term: Term) -> Checked<Term> {
        let mut steps = 0;
        loop {
            let mut first = u32::MAX;
            self.applicable(term.class, &term.word, |number| {
                first = number;
                first
            })?;
            let Some(rule) = self.rule(first) else { return Ok(term) };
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
            let spare =
                &on_stack(&term.word, *stack)[0].count - &on_stack(&rule.tops, *stack)[0].count;
            self.meter.afford(&spare, count)?;
            fits.push(&spare.div_floor(count) + &Integer::ONE);
        }
        let Some(times) = fits.into_iter().min() else { return Ok(term) };
        let (mut all_lost, mut all_gained) = (Word::new(), Word::new());
        word::append_multiple(&mut all_lost, &times, &lost, self.meter)?;
        word::append_multiple(&mut all_gained, &times, &gained, self.meter)?;
        let word = put_on(&all_gained, under(&term.word, &all_lost));
        let offset = lattice::add(term.offset, &times, &rule.offset, self.meter)?;
        Ok(Term { class: term.class, word, offset })
    }
}
