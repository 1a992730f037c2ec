//! Congruence closure on the pieces that move one letter: two such pieces that pop the same letter
//! in one class must end in one class.
//!
//! Completion would find the same, at several times the cost. On one stack with such pieces only,
//! this is all there is to find; elsewhere it leaves completion fewer classes and equations.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::classes::{Classes, Fact};
use super::proofs::{Proofs, Reason};
use crate::algebra::Vector;
use crate::clock::{Clock, Stop};

const NONE: u32 = u32::MAX;

/// The equation `letter · from = to`, leaving aside its offset.
#[derive(Clone, Copy)]
pub(super) struct Pop {
    pub(super) from: u32,
    pub(super) letter: u32,
    pub(super) to: u32,
    pub(super) reason: Reason,
}

#[derive(Default)]
pub(super) struct Closure {
    pops: Vec<Pop>,
    /// For each pop, as far as any has one.
    offsets: Vec<Vector>,
    /// For each pop, the next one kept in its class; a pop that follows from others has itself.
    next: Vec<u32>,
    /// For each class, the first pop kept in it.
    heads: Vec<u32>,
    /// By class and letter. Entries of absorbed classes are never looked up again.
    kept: FxHashMap<(u32, u32), u32>,
    /// What is left of the lists whose class has been absorbed.
    homeless: Vec<u32>,
}

impl Closure {
    pub(super) fn with_capacity(pops: usize) -> Closure {
        Closure { pops: Vec::with_capacity(pops), ..Closure::default() }
    }

    #[inline]
    pub(super) fn push(&mut self, pop: Pop, offset: Vector) {
        if !offset.is_zero() {
            self.offsets.resize(self.pops.len(), Vector::new());
            self.offsets.push(offset);
        }
        self.pops.push(pop);
    }

    /// Merges classes until no two pops compete. No more may be pushed once this has begun.
    pub(super) fn run(
        &mut self,
        classes: &mut Classes,
        proofs: &mut Proofs,
        clock: &Clock,
    ) -> Result<(), Stop> {
        if self.heads.is_empty() && !self.pops.is_empty() {
            self.heads = vec![NONE; classes.points() as usize];
            self.next.reserve_exact(self.pops.len());
            self.kept.reserve(self.pops.len());
        }
        loop {
            clock.tick(4)?;
            let number = match self.homeless.pop() {
                Some(NONE) => continue,
                Some(number) => {
                    self.homeless.push(self.next[number as usize]);
                    number
                }
                None if self.next.len() == self.pops.len() => break,
                None => {
                    self.next.push(NONE);
                    self.next.len() as u32 - 1
                }
            };
            self.place(number, classes, proofs);
            let Pop { from, to, .. } = self.pops[number as usize];
            clock.charge(classes.position_cost(from) + classes.position_cost(to));
        }
        (self.kept, self.heads) = Default::default();
        Ok(())
    }

    #[inline]
    fn place(&mut self, number: u32, classes: &mut Classes, proofs: &mut Proofs) {
        let pop = self.pops[number as usize];
        let class = classes.root(pop.from);
        let rival_number = match self.kept.entry((class, pop.letter)) {
            Entry::Occupied(rival) => *rival.get(),
            Entry::Vacant(free) => {
                free.insert(number);
                self.next[number as usize] =
                    std::mem::replace(&mut self.heads[class as usize], number);
                return classes.add_weight(class, 1);
            }
        };
        self.next[number as usize] = number;
        let rival = self.pops[rival_number as usize];
        if !classes.has_counters() && classes.root(pop.to) == classes.root(rival.to) {
            return;
        }
        let (mark, Fact { mut offset, reason, .. }) =
            (proofs.mark(), classes.connect(pop.from, rival.from, proofs));
        self.offsets.get(rival_number as usize).into_iter().for_each(|rival| offset.add(rival));
        self.offsets.get(number as usize).into_iter().for_each(|own| offset.subtract(own));
        let reason = proofs.between(pop.reason, reason, rival.reason);
        match classes.add(Fact { from: pop.to, to: rival.to, offset, reason }, proofs) {
            Some(change) => {
                self.homeless.extend(change.absorbed.map(|class| self.heads[class as usize]))
            }
            None => proofs.rewind(mark),
        }
    }

    /// The pops that do not follow from others, with their offsets.
    pub(super) fn kept(&self) -> impl Iterator<Item = (&Pop, Vector)> {
        let kept = self
            .pops
            .iter()
            .zip(&self.next)
            .enumerate()
            .filter(|(number, (_, next))| **next as usize != *number);
        kept.map(|(number, (pop, _))| (pop, self.offsets.get(number).cloned().unwrap_or_default()))
    }
}
