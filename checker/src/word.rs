//! Words on several stacks at once, run-length encoded.

use bireach_certificates::{Integer, Run, Word};

use crate::limits::Meter;
use crate::rejection::Checked;

pub(crate) fn touch(word: &[Run], meter: &Meter) -> Checked<u64> {
    meter.touch(word.iter().map(|run| &run.count))
}

/// The part of a word on each stack that it uses.
pub(crate) fn stacks(word: &[Run]) -> impl Iterator<Item = &[Run]> {
    word.chunk_by(|a, b| a.stack == b.stack)
}

/// The part of a word on one stack.
pub(crate) fn on_stack(word: &[Run], stack: u32) -> &[Run] {
    let rest = &word[word.partition_point(|run| run.stack < stack)..];
    &rest[..rest.partition_point(|run| run.stack == stack)]
}

/// Whether `tops` lie on top of `word`.
pub(crate) fn lie_on_top(tops: &[Run], word: &[Run]) -> bool {
    stacks(tops).all(|tops| {
        let word = &word[word.partition_point(|run| run.stack < tops[0].stack)..];
        let last = tops.len() - 1;
        last < word.len()
            && tops[..last] == word[..last]
            && (tops[last].stack, tops[last].letter) == (word[last].stack, word[last].letter)
            && tops[last].count <= word[last].count
    })
}

/// What is left of `word` under `tops`. On each stack, one of the two must lie on top of the other.
pub(crate) fn under(word: &[Run], tops: &[Run]) -> Word {
    let mut rest = Word::new();
    for word in stacks(word) {
        let tops = on_stack(tops, word[0].stack);
        if let (Some(top), Some(run)) = (tops.last(), word.get(tops.len().max(1) - 1))
            && run.count > top.count
        {
            rest.push(Run { count: &run.count - &top.count, ..*run });
        }
        rest.extend(word.iter().skip(tops.len()).cloned());
    }
    rest
}

/// The least word that has both `a` and `b` on top, if there is one.
pub(crate) fn overlap(a: &[Run], b: &[Run]) -> Option<Word> {
    let comparable = |a: &[Run]| {
        let b = on_stack(b, a[0].stack);
        lie_on_top(a, b) || lie_on_top(b, a)
    };
    stacks(a).all(comparable).then(|| put_on(a, under(b, a)))
}

/// `top` put on `under`.
pub(crate) fn put_on(top: &[Run], mut under: Word) -> Word {
    under.splice(0..0, top.iter().cloned());
    merged(under)
}

/// The word that has these runs in this order on each stack.
pub(crate) fn merged(mut runs: Word) -> Word {
    runs.sort_by_key(|run| run.stack);
    runs.dedup_by(|run, kept| {
        let same = (run.stack, run.letter) == (kept.stack, kept.letter);
        if same {
            kept.count = &kept.count + &run.count;
        }
        same
    });
    runs
}

/// Lists the runs of `word` after others, with every count multiplied.
pub(crate) fn scale(into: &mut Word, by: &Integer, word: &[Run], meter: &Meter) -> Checked {
    meter.hold(8 * by.limbs() * word.len() as u64)?;
    for run in word {
        into.push(Run { count: meter.times(&run.count, by)?, ..*run });
    }
    Ok(())
}
