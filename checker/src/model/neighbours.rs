//! Check 5: a lattice bag and its parent induce the same equations on what they share.

use bireach_certificates::{Bag, Basis, Counter, LatticeBag, Point, Row, Vector, Word};
use hashbrown::{HashMap, hash_map::Entry};

use super::{ValidModel, lattice_of, row_of};
use crate::lattice::{canonical, reduce, span, subtract, touch};
use crate::rejection::{Checked, require};

/// One side's counters, renumbered so that those the other side lacks come first.
struct PrivateFirst {
    order: Vec<Counter>,
    position: HashMap<Counter, Counter>,
    private: Counter,
}

impl PrivateFirst {
    fn new(side: &LatticeBag, other: &LatticeBag) -> Self {
        let is_private = |counter: &&Counter| other.counters.binary_search(counter).is_err();
        let (mut order, shared): (Vec<Counter>, Vec<Counter>) =
            side.counters.iter().partition(is_private);
        let private = order.len() as Counter;
        order.extend(shared);
        PrivateFirst { position: order.iter().copied().zip(0..).collect(), order, private }
    }

    fn renumber(&self, vector: &Vector) -> Vector {
        let mut vector: Vector =
            vector.iter().map(|(c, entry)| (self.position[c], entry.clone())).collect();
        vector.sort_by_key(|(position, _)| *position);
        vector
    }

    /// Splits a renumbered vector into its private part, and its shared part on the true counters.
    fn split(&self, mut vector: Vector) -> (Vector, Vector) {
        let shared =
            vector.drain(vector.partition_point(|(position, _)| *position < self.private)..);
        let shared =
            shared.map(|(position, entry)| (self.order[position as usize], entry)).collect();
        (vector, shared)
    }
}

impl ValidModel<'_> {
    pub(super) fn check_neighbours(&self) -> Checked {
        for (child, bag) in (0..).zip(&self.model.lattice_bags) {
            let Some(parent) = bag.parent else { continue };
            self.check_induced(child, parent, &bag.rows)
                .and_then(|()| self.check_induced(parent, child, &bag.rows))
                .map_err(|rejection| rejection.at("bag", child as usize))?;
        }
        Ok(())
    }

    /// The generators of what `side` induces on these points must hold in `other`.
    fn check_induced(&self, side: Bag, other: Bag, points: &[Row]) -> Checked {
        let table = self.table_of(side)?;
        self.meter.spend(16 * table.counters.len() as u64)?;
        let counters = PrivateFirst::new(table, self.table_of(other)?);
        let mut bases: HashMap<u32, Basis> = HashMap::new();
        let mut leaders: HashMap<(u32, Vector), (Point, Vector)> = HashMap::new();
        let mut held = 0;
        for &Row { point, .. } in points {
            let Row { class, offset, .. } = row_of(table, point)?;
            let basis = match bases.entry(table.classes[*class as usize]) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let generators = lattice_of(table, *class).iter().map(|v| counters.renumber(v));
                    let basis = span(generators, self.meter)?;
                    held += self.meter.touch(basis.iter().flatten().map(|(_, entry)| entry))?;
                    new.insert(basis)
                }
            };
            let reduced = reduce(counters.renumber(offset), basis, self.meter)?;
            held += touch(&reduced, self.meter)?;
            self.meter.hold(held)?;
            let (private, shared) = counters.split(reduced);
            match leaders.entry((*class, private)) {
                Entry::Occupied(leader) => {
                    let (leader, leader_shared) = leader.get();
                    let holds = self.holds(
                        other,
                        point,
                        subtract(shared, leader_shared, self.meter)?,
                        *leader,
                    )?;
                    require!(holds, "neighbours.points", "bag {other} parts {point} from {leader}");
                }
                Entry::Vacant(leader) => {
                    for vector in &basis[basis.partition_point(|v| v[0].0 < counters.private)..] {
                        let holds =
                            self.holds(other, point, counters.split(vector.clone()).1, point)?;
                        require!(
                            holds,
                            "neighbours.lattice",
                            "bag {other} lacks a vector at {point}"
                        );
                    }
                    leader.insert((point, shared));
                }
            }
        }
        Ok(())
    }

    /// Whether `p = offset · q` holds in a lattice bag.
    fn holds(&self, bag: Bag, p: Point, offset: Vector, q: Point) -> Checked<bool> {
        let left = self.term(bag, p, Word::new(), Vector::new())?;
        self.equal(bag, left, self.term(bag, q, Word::new(), canonical(offset, self.meter)?)?)
    }
}
