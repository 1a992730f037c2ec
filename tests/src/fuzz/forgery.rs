//! Forged certificates. Whatever the checker still accepts must be true.

use arbitrary::{Result, Unstructured};
use bireach_certificates::*;
use bireach_checker::{Verified, check};

use super::{Fate, disagree, lazy, mutate, tight_limits};
use crate::differential::solve_and_verify;
use crate::oracle::Oracle;
use crate::random::{self, Family};
use crate::sketch::blank_certificate;
use crate::system::{Graph, System};

/// Mutates a valid certificate, or moves it to a nearly equal instance, or both.
pub fn forgery(random: &mut Unstructured) -> Result<Fate> {
    let (system, family) = subject(random)?;
    let (honest, truth) = solve_and_verify(&system, family);
    let neighbour = neighbour(&system, random)?;
    let (foreign, _) = solve_and_verify(&neighbour, Family::Any);
    let forged = match random.int_in_range(0..=3)? {
        0 => Some(foreign),
        1 => mutate(&foreign, &honest, random)?,
        _ => mutate(&honest, &foreign, random)?,
    };
    let Some(Certificate { answers, steps, models, .. }) = forged else { return Ok("decode") };
    let forged = Certificate { answers, steps, models, ..honest.clone() };
    Ok(if forged == honest { "unchanged" } else { judge(&system, &forged, &truth) })
}

/// Presents a model from a saturation that skipped steps, with every refutation that it suggests.
pub fn lazy_solver(random: &mut Unstructured) -> Result<Fate> {
    let (system, family) = subject(random)?;
    let (honest, truth) = solve_and_verify(&system, family);
    let instance = truth.instance();
    let model = match honest.models.first() {
        Some(model) if random.int_in_range(0..=3)? == 3 => thinned(model.clone(), random)?,
        _ => lazy::model(instance, random)?,
    };
    let answers = instance.queries.iter().map(|query| refute(&model, query)).collect();
    let forged = Certificate { answers, models: vec![model], ..blank_certificate(&system.text()) };
    Ok(judge(&system, &forged, &truth))
}

/// Under `query all`, every accepted model makes a claim about every pair of states.
fn subject(random: &mut Unstructured) -> Result<(System, Family)> {
    let family: Family = random.arbitrary()?;
    Ok((System { asks_all: true, ..family.system(random)? }, family))
}

/// The honest solver's verified answers stand in where brute force is inconclusive.
fn judge(system: &System, forged: &Certificate, truth: &Verified) -> Fate {
    let verified = match check(&forged.encode(Encoding::Binary), None, &tight_limits()) {
        Ok(verified) => verified,
        Err(rejection) => return rejection.condition(),
    };
    let objection = Oracle::new(system).contradiction(&verified);
    if objection.is_some() || disagree(&verified, truth) {
        let json = String::from_utf8(forged.encode(Encoding::Json)).unwrap();
        panic!("a false claim is accepted ({objection:?}):\n{}\n{json}", system.text());
    }
    "accepted"
}

/// The system with one thing changed, but with labels as long as before so that pieces still fit.
fn neighbour(system: &System, random: &mut Unstructured) -> Result<System> {
    let mut near = system.clone();
    let vertices = system.graph.looped.len();
    match random.int_in_range(0..=5)? {
        0 | 1 if vertices > 0 => {
            let (a, b) = (random.choose_index(vertices)?, random.choose_index(vertices)?);
            let mut looped = system.graph.looped.clone();
            looped[a] ^= a == b;
            let is_edge =
                |u: usize, v: usize| system.graph.adjacent[u][v] ^ ((u, v) == (a.min(b), a.max(b)));
            near.graph = Graph::from_edges(looped, is_edge);
            let contents = near.queries.iter_mut().flatten().flat_map(|(_, content)| content);
            contents.filter(|(v, _)| !near.graph.looped[*v]).for_each(|(_, k)| *k = k.abs());
        }
        2 if !near.queries.is_empty() => {
            let query = random.choose_index(near.queries.len())?;
            near.queries[query][random.choose_index(2)?] = random::configuration(system, random)?;
        }
        _ if near.transitions.is_empty() => {
            near.transitions.push(random::transition(system, random)?)
        }
        kind => {
            let transition =
                &mut near.transitions[random.choose_index(system.transitions.len())?];
            let at = random.choose_index(transition.label.len().max(1))?;
            match (kind, transition.label.get_mut(at)) {
                (3, Some((_, exponent))) => *exponent += random.choose(&[-2, -1, 1, 2])?,
                (4, Some((vertex, _))) => *vertex = random.choose_index(vertices)?,
                _ => transition.to = random.choose_index(system.states)?,
            }
        }
    }
    Ok(near)
}

/// An honest model without one of the things that saturation derived.
fn thinned(mut model: Model, random: &mut Unstructured) -> Result<Model> {
    fn drop_one<T>(items: &mut Vec<T>, random: &mut Unstructured) -> Result<()> {
        if !items.is_empty() {
            items.remove(random.choose_index(items.len())?);
        }
        Ok(())
    }
    let bag = random.choose_index(model.lattice_bags.len() + model.rule_bags.len())?;
    match (bag.checked_sub(model.lattice_bags.len()), random.arbitrary()?) {
        (Some(bag), true) => drop_one(&mut model.rule_bags[bag].stabilizers, random)?,
        (Some(bag), false) => drop_one(&mut model.rule_bags[bag].rules, random)?,
        (None, loses_vector) => {
            let LatticeBag { lattices, classes, rows, .. } = &mut model.lattice_bags[bag];
            let row = random.choose_index(rows.len())?;
            let lattice = classes[rows[row].class as usize];
            if loses_vector {
                drop_one(&mut lattices[lattice as usize], random)?;
            } else {
                rows[row].class = classes.len() as Class;
                classes.push(lattice);
            }
        }
    }
    Ok(model)
}

/// A refutation in the root that passes check 6, if a simple `y` gives one.
fn refute(model: &Model, query: &Query) -> Answer {
    let root = &model.lattice_bags[0];
    let [from, to] = [query.from, query.to].map(|side| &root.rows[side.point as usize]);
    let entry = |vector: &Vector, counter: Counter| {
        vector.iter().find(|entry| entry.0 == counter).map_or(Integer::ZERO, |e| e.1.clone())
    };
    let difference = |&c: &Counter| (c, &entry(&from.offset, c) - &entry(&to.offset, c));
    let b: Vector = root.counters.iter().map(difference).filter(|e| e.1 != Integer::ZERO).collect();
    let a = root.lattices[root.classes[from.class as usize] as usize].clone();
    let separates = |(counter, modulus): &(Counter, Integer)| {
        let divides = |vector| {
            &entry(vector, *counter).div_floor(modulus) * modulus == entry(vector, *counter)
        };
        a.iter().all(divides) && !divides(&b)
    };
    let mut candidates = b.iter().flat_map(|e| (2..8).map(|modulus| (e.0, Integer::from(modulus))));
    let is_uncut = [query.from, query.to]
        .iter()
        .filter_map(|side| side.content)
        .any(|content| model.uncut_contents.contains(&content));
    let b_class = from.class != to.class;
    let (y, denominator) = match candidates.find(separates) {
        _ if is_uncut => return Answer::Unknown,
        _ if b_class => (Vector::new(), 2.into()),
        Some((counter, modulus)) => (vec![(counter, Integer::ONE)], modulus),
        None => return Answer::Unknown,
    };
    let y_class = Integer::ONE;
    let claim = Refutation { model: 0, bag: 0, a, b, b_class, y, y_class, denominator };
    Answer::Unreachable(Box::new(claim))
}
