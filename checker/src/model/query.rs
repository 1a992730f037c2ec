//! Check 6: the system `A x = b` is the model's, and `y` shows that it has no integer solution.

use bireach_certificates::{Bag, Configuration, Integer, Query, Refutation, Vector, Word};
use num_rational::BigRational as Ratio;

use super::{Term, ValidModel, lattice_of, shape};
use crate::lattice::{subtract, touch};
use crate::rejection::{Checked, require};

impl ValidModel<'_> {
    pub(crate) fn check_refutation(&self, query: &Query, claim: &Refutation) -> Checked {
        let (from, to) = (self.side(&query.from, claim.bag)?, self.side(&query.to, claim.bag)?);
        let basis = lattice_of(self.table_of(claim.bag)?, from.class);
        let columns = basis.iter().chain(self.stabilizers(claim.bag, &from)?);
        require!(columns.eq(&claim.a), "query.matrix", "A is not the lattice at the query's start");
        let apart = (from.class, &from.word) != (to.class, &to.word);
        let b = subtract(from.offset, &to.offset, self.meter)?;
        require!((&b, apart) == (&claim.b, claim.b_class), "query.vector", "b is not the model's");
        shape::check_vector(&claim.y)?;
        require!(claim.denominator > Integer::ZERO, "query.denominator", "it is not positive");
        for (index, column) in claim.a.iter().enumerate() {
            let integral = self.y_times(claim, column, Integer::ZERO)?.is_integer();
            require!(integral, "query.integral", "y A is not an integer in column {index}");
        }
        let class_row = if claim.b_class { claim.y_class.clone() } else { Integer::ZERO };
        let integral = self.y_times(claim, &claim.b, class_row)?.is_integer();
        require!(!integral, "query.fractional", "y b is an integer");
        Ok(())
    }

    /// The normal form of `content · state`. If the content has pieces, that is its fresh point.
    fn side(&self, side: &Configuration, bag: Bag) -> Checked<Term> {
        let uncut = |content: u32| self.model.uncut_contents.binary_search(&content).is_ok();
        if !side.content.is_some_and(uncut) {
            return self.term(bag, side.point, Word::new(), Vector::new());
        }
        let action = self.action(self.instance.content(side), bag)?;
        let action = action.expect("the reader lets no content pop, so it always fires");
        self.normal_form(bag, self.term(bag, side.state, action.pushed, action.offset)?)
    }

    /// `y` times a column, given the numerator that the class row contributes.
    fn y_times(&self, claim: &Refutation, column: &Vector, mut sum: Integer) -> Checked<Ratio> {
        touch(column, self.meter)?;
        for (counter, entry) in column {
            if let Ok(index) = claim.y.binary_search_by_key(counter, |(counter, _)| *counter) {
                self.meter.spend(sum.limbs())?;
                sum = &sum + &self.meter.times(&claim.y[index].1, entry)?;
            }
        }
        // Cancelling the fraction takes a subtraction for each bit.
        self.meter.afford(&sum, &claim.denominator)?;
        self.meter.spend(8 * sum.limbs().max(claim.denominator.limbs()).pow(2))?;
        Ok(Ratio::new(sum.big(), claim.denominator.big()))
    }
}
