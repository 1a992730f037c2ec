//! Check 4: in every rule bag, rewriting ends, and its result does not depend on the way taken.

use bireach_certificates::{Bag, Rule, Run, Vector};
use hashbrown::HashSet;

use super::rewriting::{Law, Rewriting};
use super::{Term, ValidModel, lattice_of, order};
use crate::rejection::{Checked, Place, require};
use crate::word::{self, lie_on_top, on_stack, overlap};

impl ValidModel<'_> {
    pub(super) fn check_convergence(&self) -> Checked {
        let stacks = self.model.stacks.iter().filter(|stack| stack.levels.len() > 1);
        let with_words: HashSet<Bag> = stacks.map(|stack| stack.bag).collect();
        for rules in &self.rewriting {
            let bag = rules.number;
            self.check_rules(rules).at("bag", bag)?;
            self.check_overlaps(rules, !with_words.contains(&bag)).at("bag", bag)?;
        }
        Ok(())
    }

    fn check_rules(&self, rules: &Rewriting) -> Checked {
        for (number, rule) in rules.bag.rules.iter().enumerate() {
            self.meter.touch(rule.tops.iter().chain(&rule.pushes).map(|run| &run.count))?;
            let decreases = order::decreases(rule, &self.model.stacks);
            require!(decreases, "rules.order", "rule {number} does not decrease");
        }
        let table = self.table_of(rules.number)?;
        for (number, rule) in rules.bag.rules.iter().enumerate() {
            let basis = lattice_of(table, rule.class);
            if basis.is_empty() {
                continue;
            }
            let after = Term { class: rule.to, word: rule.pushes.clone(), offset: Vector::new() };
            let after = rules.normal_form(after)?;
            if table.classes[after.class as usize] != table.classes[rule.class as usize] {
                for vector in basis {
                    let kept = self.fixes(rules.number, &after, vector.clone())?;
                    require!(kept, "rules.lattice", "rule {number} loses its class's lattice");
                }
            }
        }
        Ok(())
    }

    /// Laws of one class that are filed under different letters of one stack never apply together.
    fn check_overlaps(&self, rules: &Rewriting, counters_only: bool) -> Checked {
        for mut class in rules.laws.chunk_by(|a, b| a.key.0 == b.key.0) {
            while let Some((law, later)) = class.split_first() {
                let same_letter = &later[..later.partition_point(|other| other.key == law.key)];
                let other_stacks =
                    &later[later.partition_point(|other| other.key.1 == law.key.1)..];
                self.meter.spend((same_letter.len() + other_stacks.len()) as u64)?;
                for other in same_letter.iter().chain(other_stacks) {
                    let pair = if law.number < other.number { [law, other] } else { [other, law] };
                    if !(counters_only && self.independent(pair)?) {
                        self.check_overlap(rules, pair, counters_only)?;
                    }
                }
                class = later;
            }
        }
        Ok(())
    }

    /// Whether two laws are rules that keep their class and read no common stack.
    fn independent(&self, [a, b]: [&Law; 2]) -> Checked<bool> {
        let keep_class = [a, b].iter().all(|law| law.rule.is_some_and(|r| r.class == r.to));
        if !keep_class || a.mask & b.mask == 0 {
            return Ok(keep_class);
        }
        word::touch(a.tops, self.meter)?;
        Ok(a.tops.iter().all(|run| on_stack(b.tops, run.stack).is_empty()))
    }

    fn check_overlap(&self, rules: &Rewriting, [a, b]: [&Law; 2], counters_only: bool) -> Checked {
        // Rules are numbered first, so this is a pair of stabilizers, which asks nothing.
        let Some(rule) = a.rule else { return Ok(()) };
        let (bag, first, second) = (rules.number, a.number, b.number);
        self.meter.touch(a.tops.iter().chain(b.tops).map(|run| &run.count))?;
        let Some(word) = overlap(a.tops, b.tops) else { return Ok(()) };
        let term = Term { class: rule.class, word, offset: Vector::new() };
        if let Some(other) = b.rule {
            let joined = (counters_only && self.has_chain(rules, &term, [rule, other])?)
                || self.equal(bag, rules.apply(rule, term.clone())?, rules.apply(other, term)?)?;
            require!(joined, "rules.overlap", "rules {first} and {second} give different results");
        } else {
            let after = rules.normal_form(rules.apply(rule, term)?)?;
            let kept = self.fixes(bag, &after, rules.vector_of(b).clone())?;
            require!(kept, "rules.stabilizer", "rule {first} loses a stabilizer");
        }
        Ok(())
    }

    /// Whether a third rule applies to the overlap of two, and overlaps each in less than that.
    fn has_chain(&self, rules: &Rewriting, term: &Term, pair: [&Rule; 2]) -> Checked<bool> {
        let short = |rule: &Rule, run: &Run| !lie_on_top(std::slice::from_ref(run), &rule.tops);
        let proper = |a, b| term.word.iter().any(|run| short(a, run) && short(b, run));
        let mut found = false;
        rules.applicable(term, |law| {
            word::touch(&term.word, self.meter)?;
            found = law.rule.is_some_and(|third| pair.iter().all(|rule| proper(rule, third)));
            Ok(if found { 0 } else { u32::MAX })
        })?;
        Ok(found)
    }
}
