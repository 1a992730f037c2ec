//! Check 3: the equation of every piece of every transition holds in its bag.

use std::slice::Iter;

use bireach_certificates::{Bag, Integer, Piece, Point, Run, Syllable, Transition, Vector, Word};

use super::ValidModel;
use crate::rejection::{Checked, Place, Rejection, require};
use crate::{lattice, word};

/// What the image of a word does in one bag.
pub(super) struct Action {
    popped: Word,
    pub(super) pushed: Word,
    pub(super) offset: Vector,
}

impl ValidModel<'_> {
    pub(super) fn check_transitions(&self) -> Checked {
        let uncut = &self.model.uncut_contents;
        let contents = self.instance.written_transitions()..self.instance.transitions.len();
        let only_contents = uncut.is_sorted_by(|a, b| a < b)
            && uncut.iter().all(|&number| contents.contains(&(number as usize)));
        require!(only_contents, "transitions.uncut", "only query contents may go without pieces");
        let mut pieces = self.model.pieces.iter();
        let mut cut = self.instance.end_points();
        for (number, transition) in self.instance.transitions.iter().enumerate() {
            if uncut.binary_search(&(number as u32)).is_err() {
                self.check_chain(transition, &mut pieces, &mut cut).at("transition", number)?;
            }
        }
        require!(pieces.next().is_none(), "transitions.cover", "pieces are left over");
        Ok(())
    }

    /// Takes a transition's pieces, and advances `cut` over the points between them.
    fn check_chain(
        &self,
        whole: &Transition,
        pieces: &mut Iter<Piece>,
        cut: &mut Point,
    ) -> Checked {
        let uncovered = || Rejection::new("transitions.cover", "the pieces do not cover the label");
        let (mut from, mut label) = (whole.from, self.instance.label(whole));
        loop {
            let &Piece { length, bag } = pieces.next().ok_or_else(uncovered)?;
            let (piece, rest) = label.split_at_checked(length as usize).ok_or_else(uncovered)?;
            let to = if rest.is_empty() { whole.to } else { *cut };
            if let Some(Action { popped, pushed, offset }) = self.action(piece, bag)? {
                let before = self.term(bag, from, popped, Vector::new())?;
                let holds = self.equal(bag, before, self.term(bag, to, pushed, offset)?)?;
                require!(holds, "transitions.equation", "a piece does not hold in bag {bag}");
            }
            if rest.is_empty() {
                return Ok(());
            }
            (from, label, *cut) = (to, rest, to + 1);
        }
    }

    /// The action of a word in a bag, or `None` if its image can never fire.
    pub(super) fn action(&self, syllables: &[Syllable], bag: Bag) -> Checked<Option<Action>> {
        let (mut moves, mut offset, mut held) = (Word::new(), Vector::new(), 0);
        for Syllable { vertex, exponent } in syllables {
            let image = &self.model.images[*vertex as usize];
            let fits = self.fits(image, bag)?;
            require!(fits, "transitions.fit", "the image of vertex {vertex} is not in bag {bag}");
            let (old_moves, old_entries) = (moves.len(), offset.len());
            word::scale(&mut moves, exponent, &image.pushes, self.meter)?;
            lattice::scale(&mut offset, exponent, &image.offset, self.meter)?;
            held += word::touch(&moves[old_moves..], self.meter)?;
            held += lattice::touch(&offset[old_entries..], self.meter)?;
            self.meter.hold(held)?;
        }
        word::touch(&moves, self.meter)?;
        let offset = lattice::canonical(offset, self.meter)?;
        Ok(replay(moves).map(|(popped, pushed)| Action { popped, pushed, offset }))
    }
}

/// What a sequence of pushes and pops (negative counts) takes from the stacks, and what it leaves.
fn replay(mut moves: Word) -> Option<(Word, Word)> {
    moves.sort_by_key(|run| run.stack);
    let (mut popped, mut pushed) = (Word::new(), Word::new());
    for mut run in moves {
        while run.count < Integer::ZERO
            && let Some(top) = pushed.pop_if(|top| top.stack == run.stack)
        {
            if top.letter != run.letter {
                return None;
            }
            run.count = &run.count + &top.count;
        }
        if run.count < Integer::ZERO {
            popped.push(Run { count: -&run.count, ..run });
        } else if run.count > Integer::ZERO {
            pushed.push(run);
        }
    }
    pushed.reverse();
    Some((word::merged(popped), word::merged(pushed)))
}
