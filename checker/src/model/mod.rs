//! The proof of "unreachable": one module for each check on a model.

mod convergence;
mod image;
mod neighbours;
mod order;
mod query;
mod rewriting;
mod shape;
mod transitions;

use bireach_certificates::{Bag, Basis, Class, LatticeBag, Model, Point, Row, Vector, Word};
use bireach_certificates::{Instance, Integer};

use crate::lattice::{add, reduce, span, subtract, touch};
use crate::limits::Meter;
use crate::rejection::{Checked, Rejection, lookup};
use rewriting::Rewriting;

/// An element of a bag, not yet in normal form. In a lattice bag the word is empty.
#[derive(Clone)]
struct Term {
    class: Class,
    word: Word,
    offset: Vector,
}

/// A model that has passed checks 1 to 5, so that `content · point` is constant along every run.
pub(crate) struct ValidModel<'a> {
    instance: &'a Instance,
    model: &'a Model,
    meter: &'a Meter<'a>,
    /// For each rule bag.
    rewriting: Vec<Rewriting<'a>>,
}

impl<'a> ValidModel<'a> {
    pub(crate) fn new(instance: &'a Instance, model: &'a Model, meter: &'a Meter) -> Checked<Self> {
        let first_bags = shape::check(instance, model)?;
        let rule_bags = (model.lattice_bags.len() as Bag..).zip(&model.rule_bags);
        let rewriting = rule_bags.map(|(number, bag)| Rewriting::new(number, bag, meter)).collect();
        let model = ValidModel { instance, model, meter, rewriting };
        model.check_images(&first_bags)?;
        // Rewriting must be known to end before anything asks for a normal form.
        model.check_convergence()?;
        model.check_transitions()?;
        model.check_neighbours()?;
        Ok(model)
    }

    /// The rules of a bag; `None` for a lattice bag.
    fn rules_of(&self, bag: Bag) -> Option<&Rewriting<'a>> {
        self.rewriting.get((bag as usize).checked_sub(self.model.lattice_bags.len())?)
    }

    /// The bag itself if it is a lattice bag, and otherwise its parent.
    fn table_of(&self, bag: Bag) -> Checked<&'a LatticeBag> {
        let bag = self.rules_of(bag).map_or(bag, |rules| rules.bag.parent);
        lookup(&self.model.lattice_bags, bag, "bag")
    }

    /// The term `word · offset · point` of a bag.
    fn term(&self, bag: Bag, point: Point, word: Word, offset: Vector) -> Checked<Term> {
        self.term_at(row_of(self.table_of(bag)?, point)?, word, offset)
    }

    fn term_at(&self, row: &Row, word: Word, offset: Vector) -> Checked<Term> {
        let offset = add(offset, &Integer::ONE, &row.offset, self.meter)?;
        Ok(Term { class: row.class, word, offset })
    }

    fn normal_form(&self, bag: Bag, term: Term) -> Checked<Term> {
        let Some(rules) = self.rules_of(bag) else { return Ok(term) };
        rules.normal_form(term)
    }

    /// The vectors of the stabilizers that apply to a term in normal form, in the order listed.
    fn stabilizers(&self, bag: Bag, term: &Term) -> Checked<Vec<&'a Vector>> {
        self.rules_of(bag).map_or(Ok(Vec::new()), |rules| rules.stabilizers(term))
    }

    /// Whether adding `vector` leaves a term in normal form unchanged.
    fn fixes(&self, bag: Bag, term: &Term, vector: Vector) -> Checked<bool> {
        let basis = lattice_of(self.table_of(bag)?, term.class);
        touch(&vector, self.meter)?;
        let rest = reduce(vector, basis, self.meter)?;
        if rest.is_empty() {
            return Ok(true);
        }
        let generators = basis.iter().chain(self.stabilizers(bag, term)?).cloned();
        Ok(reduce(rest, &span(generators, self.meter)?, self.meter)?.is_empty())
    }

    /// Whether two terms are one element of the bag.
    fn equal(&self, bag: Bag, a: Term, b: Term) -> Checked<bool> {
        let (a, b) = (self.normal_form(bag, a)?, self.normal_form(bag, b)?);
        Ok((a.class, &a.word) == (b.class, &b.word)
            && (a.offset == b.offset
                || self.fixes(bag, &b, subtract(a.offset, &b.offset, self.meter)?)?))
    }

    /// What the root makes of a state with empty storage. States with different keys are apart.
    pub(crate) fn key(&self, state: Point) -> Checked<(Class, Vector)> {
        let root = &self.model.lattice_bags[0];
        let Row { class, offset, .. } = row_of(root, state)?;
        Ok((*class, reduce(offset.clone(), lattice_of(root, *class), self.meter)?))
    }
}

fn row_of(bag: &LatticeBag, point: Point) -> Checked<&Row> {
    let direct = bag.rows.get(point as usize).filter(|row| row.point == point);
    let search = || bag.rows.binary_search_by_key(&point, |row| row.point).ok();
    let missing = || Rejection::new("shape.point", format_args!("a bag lacks the point {point}"));
    direct.or_else(|| search().map(|index| &bag.rows[index])).ok_or_else(missing)
}

fn lattice_of(bag: &LatticeBag, class: Class) -> &Basis {
    &bag.lattices[bag.classes[class as usize] as usize]
}

fn has_counters(bag: &LatticeBag, vector: &Vector) -> bool {
    vector.iter().all(|(counter, _)| bag.counters.binary_search(counter).is_ok())
}
