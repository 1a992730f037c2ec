//! Check 1: the bags form a tree, every index is in range, and every table is canonical.

use bireach_certificates::{Bag, Counter, LatticeBag, Model, RuleBag, Run, Vector};
use bireach_certificates::{Instance, Integer};
use hashbrown::HashMap;

use super::{has_counters, neighbours::SHARED, row_of};
use crate::rejection::{Checked, Place, lookup, require};

/// The first bag of each counter, which is the top of the subtree that holds it.
pub(super) type FirstBags = HashMap<Counter, Bag>;

pub(super) fn check(instance: &Instance, model: &Model) -> Checked<FirstBags> {
    let complete = model.lattice_bags.first().is_some_and(|root| {
        root.rows.len() >= instance.end_points() as usize
            && root.rows.iter().zip(0..).all(|(row, point)| row.point == point)
    });
    require!(complete, "shape.root", "there is no root that lists every point");
    let mut first_bags = FirstBags::new();
    for (number, bag) in model.lattice_bags.iter().enumerate() {
        check_table(bag).at("bag", number)?;
        check_tree(&model.lattice_bags[..number], bag, &mut first_bags).at("bag", number)?;
    }
    for (number, bag) in (model.lattice_bags.len() as Bag..).zip(&model.rule_bags) {
        check_rules(model, number, bag).at("bag", number)?;
    }
    Ok(first_bags)
}

fn check_tree(earlier: &[LatticeBag], bag: &LatticeBag, first_bags: &mut FirstBags) -> Checked {
    let attached = bag.parent.is_some() || earlier.is_empty();
    require!(attached, "shape.parent", "only the root has no parent");
    let parent = bag.parent.map(|parent| lookup(earlier, parent, "earlier bag")).transpose()?;
    if let Some(parent) = parent {
        bag.rows.iter().try_for_each(|row| row_of(parent, row.point).map(|_| ()))?;
    }
    for counter in &bag.counters {
        if parent.is_none_or(|parent| parent.counters.binary_search(counter).is_err()) {
            let is_new = first_bags.insert(*counter, earlier.len() as Bag).is_none();
            require!(is_new, "shape.connected", "counter {counter} skips a bag");
        }
    }
    Ok(())
}

fn check_table(bag: &LatticeBag) -> Checked {
    let ascending = bag.counters.iter().chain([&SHARED]).is_sorted_by(|a, b| a < b);
    require!(ascending, "shape.counters", "the counters do not ascend, or one is 2^31 or more");
    let ascending = bag.rows.is_sorted_by(|a, b| a.point < b.point);
    require!(ascending, "shape.rows", "the points do not ascend");
    for basis in &bag.lattices {
        basis.iter().try_for_each(|vector| check_vector_in(bag, vector))?;
        let has_pivot = |vector: &Vector| vector.first().is_some_and(|e| e.1 > Integer::ZERO);
        let echelon = basis.iter().all(has_pivot) && basis.is_sorted_by(|a, b| a[0].0 < b[0].0);
        require!(echelon, "shape.echelon", "a basis is not in echelon form");
    }
    for &index in &bag.classes {
        lookup(&bag.lattices, index, "lattice")?;
    }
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
        require!(!rule.tops.is_empty(), "shape.tops", "a rule has empty tops");
        check_side(rule.class, &rule.tops, &rule.offset)?;
        check_side(rule.to, &rule.pushes, &rule.offset)?;
    }
    for stabilizer in &bag.stabilizers {
        require!(!stabilizer.tops.is_empty(), "shape.tops", "a stabilizer has empty tops");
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
    let next = |a: &Run, b: &Run| a.stack < b.stack || a.stack == b.stack && a.letter != b.letter;
    let canonical = word.iter().all(|run| run.count > Integer::ZERO) && word.is_sorted_by(next);
    require!(canonical, "shape.word", "a word has an empty or split run, or stacks out of order");
    Ok(())
}
