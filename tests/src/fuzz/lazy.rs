//! A solver that cannot be bothered. It picks bags and images at random, and makes every piece's
//! equation hold, but draws only some of the conclusions: it hands few equations to neighbours,
//! and overlaps no rules unless their tops are equal. Checks 2, 4 and 5 must tell when that matters.

use arbitrary::{Result, Unstructured};
use bireach_certificates::*;

const COUNTERS: usize = 3;
type Dense = [i64; COUNTERS];
const ZERO: Dense = [0; COUNTERS];

/// `a + factor · b`.
fn plus(a: Dense, factor: i64, b: Dense) -> Dense {
    std::array::from_fn(|c| a[c] + factor * b[c])
}

fn sparse(vector: Dense) -> Vector {
    (0..).zip(vector).filter(|(_, entry)| *entry != 0).map(|(c, entry)| (c, entry.into())).collect()
}

/// A lattice bag that lists every point. Each class goes by the number of a point.
struct Table {
    parent: Option<usize>,
    has: [bool; COUNTERS],
    rows: Vec<(usize, Dense)>,
    /// For each class and counter, the basis vector with that pivot, or zero.
    lattices: Vec<[Dense; COUNTERS]>,
}

impl Table {
    /// Makes `p = z · q` hold, if the bag has the counters for it.
    fn equate(&mut self, p: usize, z: Dense, q: usize) {
        if (0..COUNTERS).any(|c| z[c] != 0 && !self.has[c]) {
            return;
        }
        let ((old, p_offset), (new, q_offset)) = (self.rows[p], self.rows[q]);
        let shift = plus(plus(q_offset, 1, z), -1, p_offset);
        if old == new {
            self.insert(new, shift);
        } else {
            for row in self.rows.iter_mut().filter(|row| row.0 == old) {
                *row = (new, plus(row.1, 1, shift));
            }
            self.lattices[old].into_iter().for_each(|vector| self.insert(new, vector));
        }
    }

    fn insert(&mut self, class: usize, mut vector: Dense) {
        for (c, row) in self.lattices[class].iter_mut().enumerate() {
            while vector[c] != 0 {
                (*row, vector) = (vector, plus(*row, -(row[c] / vector[c]), vector));
            }
            *row = plus(ZERO, row[c].signum(), *row);
        }
    }

    /// Equations `p = z · q` that hold in the bag, and generate all that do.
    fn equations(&self) -> Vec<(usize, Dense, usize)> {
        let mut equations = Vec::new();
        for (p, &(class, offset)) in self.rows.iter().enumerate() {
            let others = self.rows[..p].iter().enumerate().filter(|(_, row)| row.0 == class);
            equations.extend(others.map(|(q, row)| (p, plus(offset, -1, row.1), q)));
            equations
                .extend(self.lattices[class].iter().filter(|v| **v != ZERO).map(|v| (p, *v, p)));
        }
        equations
    }

    fn finish(&self) -> LatticeBag {
        let row = |(point, &(class, offset)): (Point, &(usize, Dense))| Row {
            point,
            class: class as Class,
            offset: sparse(offset),
        };
        let basis = |rows: &[Dense; COUNTERS]| {
            rows.iter().filter(|v| **v != ZERO).map(|v| sparse(*v)).collect()
        };
        LatticeBag {
            parent: self.parent.map(|parent| parent as Bag),
            counters: (0..).zip(self.has).filter(|(_, has)| *has).map(|(c, _)| c).collect(),
            lattices: self.lattices.iter().map(basis).collect(),
            classes: (0..self.rows.len() as u32).collect(),
            rows: (0..).zip(&self.rows).map(row).collect(),
        }
    }
}

/// `tops · from = offset · to` in a rule bag.
struct Pop {
    bag: usize,
    tops: Word,
    from: usize,
    offset: Dense,
    to: usize,
}

struct Draft {
    model: Model,
    tables: Vec<Table>,
    /// For each vertex, its offset and the bag that its pieces go to.
    homes: Vec<(Dense, usize)>,
    pops: Vec<Pop>,
}

/// A model of the instance that may or may not be valid.
pub(super) fn model(instance: &Instance, random: &mut Unstructured) -> Result<Model> {
    let cuts: usize = instance.transitions.iter().map(|t| t.label.len().saturating_sub(1)).sum();
    let (model, tables, homes, pops) = Default::default();
    let mut draft = Draft { model, tables, homes, pops };
    draft.choose_bags(instance.end_points() as usize + cuts, random)?;
    for vertex in 0..instance.storage.names().count() {
        draft.choose_image(instance.storage.is_looped(vertex), random)?;
    }
    draft.add_pieces(instance);
    let (rounds, skipped) = (random.int_in_range(0..=4)?, random.arbitrary::<u8>()?);
    for round in 0..rounds {
        draft.conclude(|kind| round + 1 == rounds && skipped >> kind & 1 == 1);
    }
    Ok(draft.finish())
}

impl Draft {
    fn choose_bags(&mut self, points: usize, random: &mut Unstructured) -> Result<()> {
        for bag in 0..random.int_in_range(1..=COUNTERS)? {
            let parent = if bag == 0 { None } else { Some(random.choose_index(bag)?) };
            let mut has = [false; COUNTERS];
            for (c, has) in has.iter_mut().enumerate().take(bag + 1) {
                let is_available = parent.is_none_or(|p| c == bag || self.tables[p].has[c]);
                *has = is_available && random.int_in_range(0..=3)? < 3;
            }
            let rows = (0..points).map(|point| (point, ZERO)).collect();
            self.tables.push(Table { parent, has, rows, lattices: vec![[ZERO; COUNTERS]; points] });
        }
        for bag in self.tables.len()..self.tables.len() + random.int_in_range(1..=2)? {
            let parent = random.choose_index(self.tables.len())? as Bag;
            self.model.rule_bags.push(RuleBag {
                parent,
                rules: Vec::new(),
                stabilizers: Vec::new(),
            });
            for _ in 0..random.int_in_range(1..=2)? {
                let levels = vec![0; random.int_in_range(1..=2)?];
                self.model.stacks.push(Stack { bag: bag as Bag, levels });
            }
        }
        Ok(())
    }

    fn table_of(&self, bag: usize) -> usize {
        let rule_bag = bag.checked_sub(self.tables.len());
        rule_bag.map_or(bag, |index| self.model.rule_bags[index].parent as usize)
    }

    fn choose_image(&mut self, looped: bool, random: &mut Unstructured) -> Result<()> {
        let (mut home, mut pushes) = (random.choose_index(self.tables.len())?, Word::new());
        if random.int_in_range(0..=15)? < if looped { 1 } else { 13 } {
            let stack = random.choose_index(self.model.stacks.len())?;
            let letter = random.choose_index(self.model.stacks[stack].levels.len())? as u32;
            let count = (*random.choose(&[1, 1, 1, 2])?).into();
            pushes.push(Run { stack: stack as u32, letter, count });
            home = self.model.stacks[stack].bag as usize;
        }
        let mut offset = ZERO;
        for (entry, has) in offset.iter_mut().zip(self.tables[self.table_of(home)].has) {
            *entry = if has { *random.choose(&[0, 0, 0, 1, 1, -1, 2])? } else { 0 };
        }
        self.model.images.push(Image { offset: sparse(offset), pushes });
        self.homes.push((offset, home));
        Ok(())
    }

    /// Cuts every label into single syllables.
    fn add_pieces(&mut self, instance: &Instance) {
        let mut cuts = instance.end_points() as usize..;
        for transition in &instance.transitions {
            let (mut from, label) = (transition.from as usize, instance.label(transition));
            if label.is_empty() {
                self.model.pieces.push(Piece { length: 0, bag: 0 });
                self.tables[0].equate(from, ZERO, transition.to as usize);
            }
            for (at, syllable) in label.iter().enumerate() {
                let to = if at + 1 == label.len() {
                    transition.to as usize
                } else {
                    cuts.next().unwrap()
                };
                self.add_piece(from, syllable, to);
                from = to;
            }
        }
    }

    fn add_piece(&mut self, from: usize, Syllable { vertex, exponent }: &Syllable, to: usize) {
        let ((offset, bag), k) = (self.homes[*vertex as usize], exponent.small().unwrap());
        self.model.pieces.push(Piece { length: 1, bag: bag as Bag });
        let pushes = self.model.images[*vertex as usize].pushes.iter().filter(|_| k != 0);
        let tops: Word =
            pushes.map(|run| Run { count: &run.count * &k.abs().into(), ..*run }).collect();
        if tops.is_empty() {
            let table = self.table_of(bag);
            self.tables[table].equate(from, plus(ZERO, k, offset), to);
        } else {
            let (from, to) = if k < 0 { (from, to) } else { (to, from) };
            self.pops.push(Pop { bag, tops, from, offset: plus(ZERO, -k.abs(), offset), to });
        }
    }

    /// One round of saturation, without the kinds of conclusion that `skips` picks.
    fn conclude(&mut self, skips: impl Fn(usize) -> bool) {
        for (number, a) in self.pops.iter().enumerate() {
            let table = self.table_of(a.bag);
            let table = &mut self.tables[table];
            for b in self.pops[..number].iter().filter(|b| (b.bag, &b.tops) == (a.bag, &a.tops)) {
                let ((a_class, a_offset), (b_class, b_offset)) =
                    (table.rows[a.from], table.rows[b.from]);
                if a_class == b_class && !skips(0) {
                    let z = plus(plus(b.offset, -1, b_offset), -1, plus(a.offset, -1, a_offset));
                    table.equate(a.to, z, b.to);
                }
            }
            for vector in table.lattices[table.rows[a.from].0].into_iter().filter(|_| !skips(1)) {
                table.equate(a.to, vector, a.to);
            }
        }
        for child in 1..self.tables.len() {
            let parent = self.tables[child].parent.unwrap();
            for (kind, source, target) in [(2, child, parent), (4, parent, child)] {
                for (p, z, q) in self.tables[source].equations() {
                    if !skips(kind + usize::from(p == q)) {
                        self.tables[target].equate(p, z, q);
                    }
                }
            }
        }
    }

    fn finish(mut self) -> Model {
        for Pop { bag, tops, from, offset, to } in std::mem::take(&mut self.pops) {
            let rows = &self.tables[self.table_of(bag)].rows;
            let (class, offset) =
                (rows[from].0 as Class, plus(plus(offset, 1, rows[to].1), -1, rows[from].1));
            let rule = Rule {
                class,
                tops,
                to: rows[to].0 as Class,
                pushes: Word::new(),
                offset: sparse(offset),
            };
            self.model.rule_bags[bag - self.tables.len()].rules.push(rule);
        }
        Model { lattice_bags: self.tables.iter().map(Table::finish).collect(), ..self.model }
    }
}
