//! Values of runs: elements of the graph monoid, as reduced words of syllables.

use std::collections::BTreeMap;

use bireach_certificates::{Integer, Storage, Syllable, Vertex};

use crate::limits::Meter;
use crate::rejection::{Checked, require};

/// What a run does to one vertex: it pops, and then pushes. A looped vertex has no floor to test,
/// so its `popped` is always zero and its `pushed` may be negative.
#[derive(Clone)]
pub(crate) struct Effect {
    vertex: Vertex,
    popped: Integer,
    pushed: Integer,
}

impl Effect {
    fn is_nothing(&self) -> bool {
        self.popped == Integer::ZERO && self.pushed == Integer::ZERO
    }

    fn touch(&self, meter: &Meter) -> Checked<u64> {
        meter.touch([&self.popped, &self.pushed].into_iter())
    }
}

/// The graph monoid, with the product that is being built in it.
pub(crate) struct Monoid<'a> {
    storage: &'a Storage,
    meter: &'a Meter<'a>,
    /// Whether sums make a vertex adjacent to all others. Its effects then need no position.
    central: Vec<bool>,
    centre: BTreeMap<Vertex, Effect>,
    word: Vec<Effect>,
    /// The bytes that the product takes.
    bytes: u64,
}

impl<'a> Monoid<'a> {
    pub(crate) fn new(storage: &'a Storage, meter: &'a Meter<'a>) -> Self {
        let count = storage.names().count();
        let is_central = |vertex| {
            let others =
                storage.sums_around(vertex).map(|[operand, sum]| sum.len() - operand.len());
            others.sum::<usize>() + 1 == count as usize
        };
        let central = (0..count).map(is_central).collect();
        Monoid { storage, meter, central, centre: BTreeMap::new(), word: Vec::new(), bytes: 0 }
    }

    /// Ends the product, and returns it with its size in bytes. It is 1 exactly when it is empty.
    pub(crate) fn finish(&mut self) -> Checked<(Vec<Effect>, u64)> {
        let centre = std::mem::take(&mut self.centre).into_values().filter(|e| !e.is_nothing());
        let value: Vec<Effect> = self.word.drain(..).chain(centre).collect();
        self.bytes = 0;
        let bytes = self.meter.touch(value.iter().flat_map(|e| [&e.popped, &e.pushed]))?;
        Ok((value, bytes))
    }

    pub(crate) fn effect_of(&self, syllable: &Syllable) -> Effect {
        let Syllable { vertex, exponent } = syllable;
        match self.storage.is_looped(*vertex) || *exponent >= Integer::ZERO {
            true => Effect { vertex: *vertex, popped: Integer::ZERO, pushed: exponent.clone() },
            false => Effect { vertex: *vertex, popped: -exponent, pushed: Integer::ZERO },
        }
    }

    /// Multiplies the product on the right by a value, or by the value of the reversed run.
    pub(crate) fn append(&mut self, value: &[Effect], backwards: bool) -> Checked {
        if !backwards {
            return value.iter().try_for_each(|effect| self.append_effect(effect.clone()));
        }
        value.iter().rev().cloned().try_for_each(|Effect { vertex, popped, pushed }| {
            self.append_effect(match self.storage.is_looped(vertex) {
                true => Effect { vertex, popped, pushed: -&pushed },
                false => Effect { vertex, popped: pushed, pushed: popped },
            })
        })
    }

    pub(crate) fn append_effect(&mut self, effect: Effect) -> Checked {
        let bytes = effect.touch(self.meter)?;
        let (vertex, looped) = (effect.vertex, self.storage.is_looped(effect.vertex));
        let position = self.position_of(vertex)?;
        let earlier = position.map(|at| &mut self.word[at]).or(self.centre.get_mut(&vertex));
        if let Some(earlier) = earlier {
            self.bytes -= earlier.touch(self.meter)?;
            let left = &earlier.pushed - &effect.popped;
            if looped || left >= Integer::ZERO {
                earlier.pushed = &left + &effect.pushed;
            } else {
                (earlier.popped, earlier.pushed) = (&earlier.popped - &left, effect.pushed);
            }
            self.bytes += earlier.touch(self.meter)?;
            if let (true, Some(at)) = (earlier.is_nothing(), position) {
                self.bytes -= self.word.remove(at).touch(self.meter)?;
            }
        } else if self.central[vertex as usize] {
            self.centre.insert(vertex, effect);
            self.bytes += bytes;
        } else if !effect.is_nothing() {
            self.word.push(effect);
            self.bytes += bytes;
        }
        let short = self.word.len() + self.centre.len() <= self.meter.limits.max_value_length;
        require!(short, "limit.value", "the limit --max-value-length is exceeded");
        self.meter.hold(self.bytes)
    }

    /// The last effect on `vertex` in the word, if everything after it commutes with `vertex`.
    fn position_of(&self, vertex: Vertex) -> Checked<Option<usize>> {
        if !self.central[vertex as usize] {
            for (at, effect) in self.word.iter().enumerate().rev() {
                if effect.vertex == vertex {
                    return Ok(Some(at));
                } else if !self.commute(vertex, effect.vertex)? {
                    break;
                }
            }
        }
        Ok(None)
    }

    fn commute(&self, u: Vertex, v: Vertex) -> Checked<bool> {
        let cost = 1 + self.storage.sums_around(u).count() + self.storage.commutes(u).len();
        self.meter.spend(cost as u64)?;
        Ok(self.storage.adjacent(u, v))
    }

    /// Multiplies the product by `value` to a power, in closed form.
    pub(crate) fn append_power(&mut self, value: &[Effect], exponent: &Integer) -> Checked {
        let placed: Vec<Vertex> =
            value.iter().map(|e| e.vertex).filter(|&v| !self.central[v as usize]).collect();
        for (index, &u) in placed.iter().enumerate() {
            for &v in &placed[..index] {
                let commute = u != v && self.commute(u, v)?;
                require!(commute, "step.power", "a power of a value whose vertices do not commute");
            }
        }
        let backwards = *exponent < Integer::ZERO;
        let repeats = &if backwards { -exponent } else { exponent.clone() } - &Integer::ONE;
        for effect in value {
            // Each repeat leaves its surplus on top, or digs its deficit deeper.
            let change = self.meter.times(&(&effect.pushed - &effect.popped), &repeats)?;
            let mut power = effect.clone();
            match self.storage.is_looped(effect.vertex) || change >= Integer::ZERO {
                true => power.pushed = &power.pushed + &change,
                false => power.popped = &power.popped - &change,
            }
            self.append(&[power], backwards)?;
        }
        Ok(())
    }
}
