//! The well-founded order in which every rule must decrease.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use bireach_certificates::{Integer, Rule, Run, Stack};

use crate::word::on_stack;

/// Compares letter counts from the highest level down, then the stacks in order, then the classes.
/// Putting one word under both sides changes none of these comparisons.
pub(super) fn decreases(rule: &Rule, stacks: &[Stack]) -> bool {
    let by_stacks = || {
        let used: BTreeSet<u32> = rule.tops.iter().chain(&rule.pushes).map(|r| r.stack).collect();
        let on = |stack| compare_stack(on_stack(&rule.tops, stack), on_stack(&rule.pushes, stack));
        used.into_iter().map(on).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    };
    rule.pushes.is_empty()
        || compare_levels(rule, stacks).then_with(by_stacks).then(rule.class.cmp(&rule.to)).is_gt()
}

fn compare_levels(rule: &Rule, stacks: &[Stack]) -> Ordering {
    let mut counts: BTreeMap<u32, [Integer; 2]> = BTreeMap::new();
    for (side, word) in [&rule.tops, &rule.pushes].into_iter().enumerate() {
        for run in word {
            let level = stacks[run.stack as usize].levels[run.letter as usize];
            let count = &mut counts.entry(level).or_insert([Integer::ZERO; 2])[side];
            *count = &*count + &run.count;
        }
    }
    counts.values().rev().find(|[a, b]| a != b).map_or(Ordering::Equal, |[a, b]| a.cmp(b))
}

/// The shorter word is the greater, which on counters is the reverse lexicographic order. That is
/// well-founded only because the letter counts are equal by now, which leaves finitely many words.
/// At equal length, the first differing letter from the top decides.
fn compare_stack(a: &[Run], b: &[Run]) -> Ordering {
    let length = |word: &[Run]| word.iter().fold(Integer::ZERO, |sum, run| &sum + &run.count);
    let by_letters = || match a.iter().zip(b).position(|(x, y)| x != y) {
        None => Ordering::Equal,
        Some(at) if a[at].letter != b[at].letter => a[at].letter.cmp(&b[at].letter),
        // The lengths are equal, so the shorter of the two runs has another after it.
        Some(at) if a[at].count < b[at].count => a[at + 1].letter.cmp(&b[at].letter),
        Some(at) => a[at].letter.cmp(&b[at + 1].letter),
    };
    length(b).cmp(&length(a)).then_with(by_letters)
}
