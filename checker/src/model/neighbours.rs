//! Check 5: a lattice bag and its parent induce the same equations on what they share.

use std::collections::{BTreeMap, btree_map::Entry};

use bireach_certificates::{Bag, Counter, LatticeBag, Row, Vector, Word};

use super::{ValidModel, lattice_of, row_of};
use crate::lattice::{reduce, span, subtract, touch};
use crate::rejection::{Checked, Place, require};

/// Above every counter. Adding it to the shared counters puts the private ones first.
pub(super) const SHARED: Counter = 1 << 31;

fn private_first(vector: &Vector, other: &LatticeBag) -> Vector {
    let mut vector = vector.clone();
    for (counter, _) in &mut vector {
        if other.counters.binary_search(counter).is_ok() {
            *counter += SHARED;
        }
    }
    vector.sort_by_key(|(counter, _)| *counter);
    vector
}

/// The private and the shared part of a renumbered vector, each on its true counters.
fn split(mut vector: Vector) -> (Vector, Vector) {
    let shared = vector.drain(vector.partition_point(|(counter, _)| *counter < SHARED)..);
    let shared = shared.map(|(counter, entry)| (counter - SHARED, entry)).collect();
    (vector, shared)
}

impl ValidModel<'_> {
    pub(super) fn check_neighbours(&self) -> Checked {
        for (child, bag) in (0..).zip(&self.model.lattice_bags) {
            let Some(parent) = bag.parent else { continue };
            let above = self.table_of(parent)?;
            let points = bag.rows.iter().map(|row| Ok([row, row_of(above, row.point)?]));
            let mut points = points.collect::<Checked<Vec<_>>>()?;
            self.check_induced(child, parent, &points).at("bag", child)?;
            points.iter_mut().for_each(|rows| rows.reverse());
            self.check_induced(parent, child, &points).at("bag", parent)?;
        }
        Ok(())
    }

    /// The generators of what `side` induces on these points must hold in `other`. Each point comes
    /// as its rows in the two.
    fn check_induced(&self, side: Bag, other: Bag, points: &[[&Row; 2]]) -> Checked {
        let (table, neighbour) = (self.table_of(side)?, self.table_of(other)?);
        // Near points tend to have near classes, so a search tree stays in the cache.
        let (mut bases, mut leaders, mut held) = (BTreeMap::new(), BTreeMap::new(), 0);
        for &[Row { point, class, offset }, there] in points {
            let lattice = table.classes[*class as usize];
            if let Entry::Vacant(new) = bases.entry(lattice) {
                let basis = lattice_of(table, *class).iter().map(|v| private_first(v, neighbour));
                for vector in new.insert(span(basis, self.meter)?) {
                    held += touch(vector, self.meter)?;
                }
            }
            let basis = &bases[&lattice];
            let reduced = reduce(private_first(offset, neighbour), basis, self.meter)?;
            held += touch(&reduced, self.meter)?;
            self.meter.hold(held)?;
            // Shared counters lead from one point to another exactly when these keys are equal.
            let (private, shared) = split(reduced);
            let key = (*class, private.into_boxed_slice());
            let (leader, leader_shared) = leaders.entry(key).or_insert((there, shared.clone()));
            let first = leader.point;
            if first != *point {
                let difference = subtract(shared, leader_shared, self.meter)?;
                let holds = self.holds(other, there, difference, leader)?;
                require!(holds, "neighbours.points", "bag {other} parts {point} from {first}");
            } else {
                for vector in &basis[basis.partition_point(|vector| vector[0].0 < SHARED)..] {
                    let holds = self.holds(other, there, split(vector.clone()).1, there)?;
                    require!(holds, "neighbours.lattice", "bag {other} lacks a vector at {point}");
                }
            }
        }
        Ok(())
    }

    /// Whether `p = offset · q` holds in the lattice bag that has these rows.
    fn holds(&self, bag: Bag, p: &Row, offset: Vector, q: &Row) -> Checked<bool> {
        let left = self.term_at(p, Word::new(), Vector::new())?;
        self.equal(bag, left, self.term_at(q, Word::new(), offset)?)
    }
}
