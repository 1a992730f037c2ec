//! Check 1: the bags form a tree, every index is in range, and every table is canonical.

use bireach_certificates::{
    Bag, Counter, Instance, Integer, LatticeBag, Model, RuleBag, Run, Vector,
};
use hashbrown::HashMap;

use super::{has_counters, row_of};
use crate::limits::Meter;
use crate::rejection::{Checked, lookup, require};

/// Returns the first bag of each counter, which is the top of the subtree that holds it.
pub(super) fn check(
    instance: &Instance,
    model: &Model,
    meter: &Meter,
) -> Checked<HashMap<Counter, Bag>> {
    let root = lookup(&model.lattice_bags, 0, "bag")?;
    let complete = root.rows.len() >= instance.end_points() as usize
        && root.rows.iter().zip(0..).all(|(row, point)| row.point == point);
    require!(complete, "shape.root", "the root does not list every point");
    let mut first_bags = HashMap::new();
    for (number, bag) in model.lattice_bags.iter().enumerate() {
        check_tree(&model.lattice_bags[..number], bag, &mut first_bags)
            .and_then(|()| check_table(bag))
            .map_err(|rejection| rejection.at("bag", number))?;
    }
    for (number, bag) in (model.lattice_bags.len()..).zip(&model.rule_bags) {
        check_rules(model, number as Bag, bag).map_err(|rejection| rejection.at("bag", number))?;
    }
    meter.spend(instance.transitions.len() as u64 + instance.syllables.len() as u64)?;
    Ok(first_bags)
}

fn check_tree(
    earlier: &[LatticeBag],
    bag: &LatticeBag,
    first_bags: &mut HashMap<Counter, Bag>,
) -> Checked {
    require!(
        bag.parent.is_some() != earlier.is_empty(),
        "shape.parent",
        "only the root has no parent"
    );
    let parent = bag.parent.map(|parent| lookup(earlier, parent, "earlier bag")).transpose()?;
    if let Some(parent) = parent {
        bag.rows.iter().try_for_each(|row| row_of(parent, row.point).map(|_| ()))?;
    }
    for counter in &bag.counters {
        if parent.is_none_or(|parent| parent.counters.binary_search(counter).is_err()) {
            let is_new = first_bags.insert(*counter, earlier.len() as Bag).is_none();
            require!(is_new, "shape.counter", "counter {counter} skips a bag");
        }
    }
    Ok(())
}

fn check_table(bag: &LatticeBag) -> Checked {
    let ascending =
        bag.counters.is_sorted_by(|a, b| a < b) && bag.rows.is_sorted_by(|a, b| a.point < b.point);
    require!(ascending, "shape.keys", "counters or points are not strictly ascending");
    for basis in &bag.lattices {
        basis.iter().try_for_each(|vector| check_vector_in(bag, vector))?;
        let echelon =
            basis.iter().all(|vector| vector.first().is_some_and(|e| e.1 > Integer::ZERO))
                && basis.is_sorted_by(|a, b| a[0].0 < b[0].0);
        require!(echelon, "shape.echelon", "a basis is not in echelon form");
    }
    bag.classes
        .iter()
        .try_for_each(|&index| lookup(&bag.lattices, index, "lattice").map(|_| ()))?;
    for row in &bag.rows {
        lookup(&bag.classes, row.class, "class")?;
        check_vector_in(bag, &row.offset)?;
    }
    Ok(())
}

fn check_rules(model: &Model, number: Bag, bag: &RuleBag) -> Checked {
    let parent = lookup(&model.lattice_bags, bag.parent, "lattice bag")?;
    let check_side = |class, word: &[Run], vector| {
        lookup(&parent.classes, class, "class")?;
        check_word(model, word)?;
        let own = word.iter().all(|run| model.stacks[run.stack as usize].bag == number);
        require!(own, "shape.stack", "a word is on a stack of another bag");
        check_vector_in(parent, vector)
    };
    for rule in &bag.rules {
        require!(!rule.tops.is_empty(), "rules.tops", "a rule has empty tops");
        check_side(rule.class, &rule.tops, &rule.offset)?;
        check_side(rule.to, &rule.pushes, &rule.offset)?;
    }
    for stabilizer in &bag.stabilizers {
        require!(!stabilizer.tops.is_empty(), "rules.tops", "a stabilizer has empty tops");
        check_side(stabilizer.class, &stabilizer.tops, &stabilizer.vector)?;
    }
    Ok(())
}

pub(super) fn check_vector(vector: &Vector) -> Checked {
    let canonical = vector.is_sorted_by(|a, b| a.0 < b.0)
        && vector.iter().all(|(_, entry)| *entry != Integer::ZERO);
    require!(canonical, "shape.vector", "a vector has a zero entry, or counters out of order");
    Ok(())
}

fn check_vector_in(bag: &LatticeBag, vector: &Vector) -> Checked {
    require!(has_counters(bag, vector), "shape.support", "a vector leaves the bag's counters");
    check_vector(vector)
}

pub(super) fn check_word(model: &Model, word: &[Run]) -> Checked {
    for run in word {
        lookup(&lookup(&model.stacks, run.stack, "stack")?.levels, run.letter, "letter")?;
    }
    let canonical = word.iter().all(|run| run.count > Integer::ZERO)
        && word
            .is_sorted_by(|a, b| a.stack < b.stack || (a.stack == b.stack && a.letter != b.letter));
    require!(canonical, "shape.word", "a word has an empty or split run, or stacks out of order");
    Ok(())
}
