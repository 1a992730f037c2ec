//! A weighted sum of the storage whose value the state determines, exactly or modulo a number.

use bireach_certificates::{Point, Syllable};

use super::Case;
use super::dead::Liveness;
use crate::algebra::{Int, Vector};
use crate::explain::Block;
use crate::explain::walk::Move;
use crate::explain::wording::list;

/// A sum that may turn out to be an invariant.
pub(super) struct Invariant {
    /// By vertex.
    pub(super) weights: Vector,
    pub(super) modulus: Option<Int>,
}

/// What following every move from the query's start has shown.
struct Survey {
    /// The sum's value at each state that may be reached.
    values: Vec<Option<Int>>,
    /// The states that may be reached, nearest first.
    order: Vec<Point>,
    /// Moves that would take the sum below zero.
    blocked: Vec<Move>,
}

impl Invariant {
    pub(super) fn common_divisor(weights: &Vector, modulus: Option<&Int>) -> Int {
        let gcd = |divisor: Int, (_, weight): &(u32, Int)| divisor.extended_gcd(weight).0;
        weights.entries().iter().fold(modulus.cloned().unwrap_or(Int::ZERO), gcd).max(Int::ONE)
    }

    /// The same statement in the smallest numbers.
    pub(super) fn simplified(weights: &Vector, modulus: Option<&Int>) -> Invariant {
        let entries = || weights.entries().iter();
        let divisor = Invariant::common_divisor(weights, modulus);
        let modulus = modulus.map(|modulus| modulus.div_floor(&divisor));
        let smallest = |weight: Int| match &modulus {
            None => weight,
            Some(modulus) => {
                let rest = remainder(&weight, modulus);
                if &rest + &rest > *modulus { &rest - modulus } else { rest }
            }
        };
        let weights: Vector =
            entries().map(|(vertex, w)| (*vertex, smallest(w.div_floor(&divisor)))).collect();
        Invariant { weights, modulus }
    }

    pub(super) fn weigh(&self, word: &[Syllable]) -> Int {
        let mut sum = Int::ZERO;
        word.iter().for_each(|syllable| sum += &self.term(syllable));
        sum
    }

    fn term(&self, syllable: &Syllable) -> Int {
        self.weights
            .get(syllable.vertex)
            .map_or(Int::ZERO, |weight| weight * &(&syllable.exponent).into())
    }

    fn reduced(&self, value: Int) -> Int {
        self.modulus.as_ref().map_or(value.clone(), |modulus| remainder(&value, modulus))
    }

    /// `exactly 3`, `an odd amount`, `a multiple of 5`.
    pub(super) fn amount(&self, value: &Int) -> String {
        let value = self.reduced(value.clone());
        match &self.modulus {
            None => format!("exactly {value}"),
            Some(Int::Small(2)) if value.is_zero() => "an even amount".to_owned(),
            Some(Int::Small(2)) => "an odd amount".to_owned(),
            Some(modulus) if value.is_zero() => format!("a multiple of {modulus}"),
            Some(modulus) => format!("{value} plus a multiple of {modulus}"),
        }
    }

    /// `None` if two runs give one state different values.
    fn survey(&self, case: &Case, liveness: Option<&Liveness>) -> Option<Survey> {
        let (instance, start) = (case.instance, &case.query.from);
        let is_count = |(vertex, weight): &(u32, Int)| {
            !weight.is_negative() && !instance.storage.is_looped(*vertex)
        };
        let never_negative = self.modulus.is_none() && self.weights.entries().iter().all(is_count);
        let mut survey = Survey {
            values: vec![None; case.moves.len()],
            order: vec![start.state],
            blocked: Vec::new(),
        };
        survey.values[start.state as usize] =
            Some(self.reduced(self.weigh(instance.content(start))));
        let mut explored = 0;
        while let Some(&state) = survey.order.get(explored) {
            explored += 1;
            for &step in &case.moves[state as usize] {
                if liveness.is_some_and(|liveness| liveness.missing(case, step).is_some()) {
                    continue;
                }
                let (mut value, mut dips) = (survey.values[state as usize].clone()?, false);
                for syllable in &step.word(instance) {
                    value += &self.term(syllable);
                    dips |= value.is_negative();
                }
                let (value, next) = (self.reduced(value), step.ends(instance).1);
                match &survey.values[next as usize] {
                    Some(known) if *known == value => {}
                    _ if dips && never_negative => survey.blocked.push(step),
                    Some(_) => return None,
                    None => {
                        survey.values[next as usize] = Some(value);
                        survey.order.push(next);
                    }
                }
            }
        }
        Some(survey)
    }

    /// The argument, if this is an invariant and rules the query out. With a `liveness`, moves that
    /// need a dead vertex may break the invariant.
    pub(super) fn argue(&self, case: &Case, liveness: Option<&Liveness>) -> Option<Vec<Block>> {
        let Survey { values, order, blocked } = self.survey(case, liveness)?;
        let (instance, wording, query) = (case.instance, case.wording, case.query);
        let [before, after] =
            [&query.from, &query.to].map(|side| self.weigh(instance.content(side)));
        let at_goal = &values[query.to.state as usize];
        if *at_goal == Some(self.reduced(after.clone())) {
            return None;
        }
        let (sum, start, goal) =
            (wording.sum(&self.weights), wording.side(&query.from), wording.side(&query.to));
        let modulo =
            self.modulus.as_ref().map(|modulus| format!(" modulo {modulus}")).unwrap_or_default();
        let value_at = |&state: &Point| {
            format!(
                "{} at {}",
                values[state as usize].as_ref().unwrap_or(&Int::ZERO),
                wording.point(state)
            )
        };
        let invariant = format!(
            "in runs from {start}, {sum}{modulo} is always {}.",
            list(order.iter().map(value_at))
        );
        let mut blocks: Vec<Block> =
            liveness.map(|dead| Block::sentence(dead.statement(case, &[]))).into_iter().collect();
        match at_goal {
            Some(value) if query.from.state != query.to.state => {
                let (amount, needed) = (self.amount(&(value - &before)), &after - &before);
                let to = wording.point(query.to.state);
                blocks.push(Block::sentence(format!(
                    "Every run from {start} to {to} changes {sum} by {amount}. The query needs a change of {needed}."
                )));
                blocks.push(Block::sentence(format!("Invariant: {invariant}")));
            }
            Some(_) => blocks.push(Block::sentence(format!(
                "Invariant: {invariant} But it is {after} in {goal}."
            ))),
            None => blocks.push(Block::sentence(format!(
                "Invariant: {invariant} So {goal} is never reached."
            ))),
        }
        if !blocked.is_empty() {
            blocks.push(Block::sentence(
                "These moves never fire, since they would take the sum below zero:",
            ));
            blocks.push(case.cite(&blocked));
        }
        Some(blocks)
    }
}

fn remainder(value: &Int, modulus: &Int) -> Int {
    value - &(&value.div_floor(modulus) * modulus)
}
