//! Check 4: in every rule bag, rewriting ends, and its result does not depend on the way taken.

use bireach_certificates::{Bag, Rule, Run, Vector};

use super::rewriting::{Law, Rewriting};
use super::{Term, ValidModel, lattice_of, order};
use crate::rejection::{Checked, require};
use crate::word::{self, lie_on_top, on_stack, overlap, stacks};

impl ValidModel<'_> {
    pub(super) fn check_convergence(&self) -> Checked {
        let stacks = self.model.stacks.iter().filter(|stack| stack.levels.len() > 1);
        let with_words: hashbrown::HashSet<Bag> = stacks.map(|stack| stack.bag).collect();
        for (bag, rules) in (self.model.lattice_bags.len() as Bag..).zip(&self.rewriting) {
            self.check_rules(bag, rules)
                .and_then(|()| self.check_overlaps(bag, rules, !with_words.contains(&bag)))
                .map_err(|rejection| rejection.at("bag", bag as usize))?;
        }
        Ok(())
    }

    fn check_rules(&self, bag: Bag, rules: &Rewriting) -> Checked {
        for (number, rule) in rules.bag.rules.iter().enumerate() {
            let decreases = order::decreases(rule, &self.model.stacks);
            require!(decreases, "rules.order", "rule {number} does not decrease");
        }
        let table = self.table_of(bag)?;
        for (number, rule) in rules.bag.rules.iter().enumerate() {
            let basis = lattice_of(table, rule.class);
            if basis.is_empty() {
                continue;
            }
            let after = Term { class: rule.to, word: rule.pushes.clone(), offset: Vector::new() };
            let after = rules.normal_form(after)?;
            if table.classes[after.class as usize] != table.classes[rule.class as usize] {
                for vector in basis {
                    let kept = self.fixes(bag, &after, vector.clone())?;
                    require!(kept, "rules.lattice", "rule {number} loses its class's lattice");
                }
            }
        }
        Ok(())
    }

    /// Laws of one class that are filed under different letters of one stack never apply together.
    fn check_overlaps(&self, bag: Bag, rules: &Rewriting, counters_only: bool) -> Checked {
        for mut class in rules.laws.chunk_by(|a, b| a.key.0 == b.key.0) {
            while let Some((law, later)) = class.split_first() {
                let same_letter = &later[..later.partition_point(|other| other.key == law.key)];
                let later_stacks =
                    &later[later.partition_point(|other| other.key.1 == law.key.1)..];
                self.meter.spend((same_letter.len() + later_stacks.len()) as u64)?;
                for other in same_letter.iter().chain(later_stacks) {
                    let pair = if law.number < other.number { [law, other] } else { [other, law] };
                    self.check_overlap(bag, rules, pair, counters_only)?;
                }
                class = later;
            }
        }
        Ok(())
    }

    fn check_overlap(
        &self,
        bag: Bag,
        rules: &Rewriting,
        pair: [&Law; 2],
        counters_only: bool,
    ) -> Checked {
        let [first, second] = pair.map(|law| law.number);
        // Rules are numbered first, so this is a pair of stabilizers, which asks nothing.
        let Some(rule) = rules.rule(first) else { return Ok(()) };
        let (other, (other_tops, vector)) = (rules.rule(second), rules.law(second));
        let keeps_class = |rule: &Rule| rule.class == rule.to;
        let coprime = || {
            pair[0].mask & pair[1].mask == 0
                || stacks(&rule.tops).all(|tops| on_stack(other_tops, tops[0].stack).is_empty())
        };
        let skippable = counters_only && keeps_class(rule) && other.is_some_and(keeps_class);
        if pair[0].mask & pair[1].mask != 0 || !skippable {
            word::touch(&rule.tops, self.meter)?;
            word::touch(other_tops, self.meter)?;
        }
        if skippable && coprime() {
            return Ok(());
        }
        let Some(word) = overlap(&rule.tops, other_tops) else { return Ok(()) };
        let term = Term { class: rule.class, word, offset: Vector::new() };
        if let Some(other) = other {
            let joined = (counters_only && has_chain(rules, &term, [&rule.tops, other_tops])?)
                || self.equal(bag, rules.apply(rule, term.clone())?, rules.apply(other, term)?)?;
            require!(joined, "rules.overlap", "rules {first} and {second} give different results");
        } else {
            let after = rules.normal_form(rules.apply(rule, term)?)?;
            let kept = self.fixes(bag, &after, vector.clone())?;
            require!(kept, "rules.stabilizer", "rule {first} loses a stabilizer");
        }
        Ok(())
    }
}

/// Whether a third rule applies to the overlap of two, and overlaps each in a proper divisor of it.
fn has_chain(rules: &Rewriting, term: &Term, tops: [&[Run]; 2]) -> Checked<bool> {
    let mut found = false;
    rules.applicable(term.class, &term.word, |third| {
        let short_of = |run: &Run, tops: &[Run]| !lie_on_top(std::slice::from_ref(run), tops);
        let proper = |third: &Rule, tops: &[Run]| {
            term.word.iter().any(|run| short_of(run, tops) && short_of(run, &third.tops))
        };
        found = rules.rule(third).is_some_and(|third| tops.iter().all(|tops| proper(third, tops)));
        if found { 0 } else { u32::MAX }
    })?;
    Ok(found)
}
