//! Check 5: a lattice bag and its parent induce the same equations on what they share.

use bireach_certificates::{Bag, Counter, LatticeBag, Point, Row, Vector, Word};
use hashbrown::{HashMap, hash_map::Entry};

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
            self.check_induced(child, parent, &bag.rows).at("bag", child)?;
            self.check_induced(parent, child, &bag.rows).at("bag", parent)?;
        }
        Ok(())
    }

    /// The generators of what `side` induces on these points must hold in `other`.
    fn check_induced(&self, side: Bag, other: Bag, points: &[Row]) -> Checked {
        let (table, neighbour) = (self.table_of(side)?, self.table_of(other)?);
        let (mut bases, mut leaders, mut held) = (HashMap::new(), HashMap::new(), 0);
        for &Row { point, .. } in points {
            let Row { class, offset, .. } = row_of(table, point)?;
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
            let key = (*class, private);
            if let Some((leader, leader_shared)) = leaders.get(&key) {
                let difference = subtract(shared, leader_shared, self.meter)?;
                let holds = self.holds(other, point, difference, *leader)?;
                require!(holds, "neighbours.points", "bag {other} parts {point} from {leader}");
            } else {
                for vector in &basis[basis.partition_point(|vector| vector[0].0 < SHARED)..] {
                    let holds = self.holds(other, point, split(vector.clone()).1, point)?;
                    require!(holds, "neighbours.lattice", "bag {other} lacks a vector at {point}");
                }
                leaders.insert(key, (point, shared));
            }
        }
        Ok(())
    }

    /// Whether `p = offset · q` holds in a lattice bag.
    fn holds(&self, bag: Bag, p: Point, offset: Vector, q: Point) -> Checked<bool> {
        let left = self.term(bag, p, Word::new(), Vector::new())?;
        self.equal(bag, left, self.term(bag, q, Word::new(), offset)?)
    }
}
