//! A counter-model in the user's names.

use std::collections::BTreeMap;

use bireach_certificates::{
    Class, Configuration, Counter, Integer, LatticeBag, Model, Point, Refutation, Rule, Run,
    Vertex, Word,
};

use super::Case;
use super::invariant::Invariant;
use super::rewriting::Term;
use crate::algebra::{Int, Vector};
use crate::explain::Block;
use crate::explain::wording::{counted, list};

/// How many of a model's stacks are tried as invariants.
const MOST_STACKS_TRIED: usize = 16;
const MOST_RULES_LISTED: usize = 12;

/// The model behind one refutation.
pub(super) struct ModelView<'a> {
    case: &'a Case<'a>,
    model: &'a Model,
    refutation: &'a Refutation,
    /// The lattice bag in which the sides are compared, or that rule bag's parent.
    table: &'a LatticeBag,
    /// For each counter, what each vertex adds to it.
    counters: BTreeMap<Counter, Vec<(Vertex, Int)>>,
    /// For each stack and letter, how many of it each vertex pushes.
    letters: BTreeMap<(u32, u32), Vec<(Vertex, Int)>>,
}

impl<'a> ModelView<'a> {
    pub(super) fn new(case: &'a Case, model: &'a Model, refutation: &'a Refutation) -> Self {
        let (mut counters, mut letters) =
            (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for (vertex, image) in (0..).zip(&model.images) {
            for (counter, entry) in &image.offset {
                counters.entry(*counter).or_default().push((vertex, entry.into()));
            }
            for Run { stack, letter, count } in &image.pushes {
                letters.entry((*stack, *letter)).or_default().push((vertex, count.into()));
            }
        }
        let rule_bag = (refutation.bag as usize).checked_sub(model.lattice_bags.len());
        let table = rule_bag.map_or(refutation.bag, |index| model.rule_bags[index].parent);
        let table = &model.lattice_bags[table as usize];
        ModelView { case, model, refutation, table, counters, letters }
    }

    /// Whether `y` rests on the class row alone.
    pub(super) fn sides_differ_in_class(&self) -> bool {
        self.refutation.b_class && self.refutation.y_class != Integer::ZERO
    }

    /// A counter, as the sum of vertices that it follows.
    pub(super) fn counter(&self, counter: Counter) -> String {
        self.case.wording.sum(&self.counters.get(&counter).into_iter().flatten().cloned().collect())
    }

    /// The numerators of `y`, as weights on vertices.
    fn multiplier(&self) -> Vector {
        let scaled = self.refutation.y.iter().flat_map(|(counter, factor)| {
            let entries = self.counters.get(counter).into_iter().flatten();
            entries.map(move |(vertex, entry)| (*vertex, entry * &factor.into()))
        });
        scaled.collect()
    }

    /// The sums that the model keeps track of, the likeliest reason first.
    pub(super) fn candidate_invariants(&self) -> Vec<Invariant> {
        let (multiplier, denominator) =
            (self.multiplier(), Int::from(&self.refutation.denominator));
        let mut heights = BTreeMap::<u32, Vec<(Vertex, Int)>>::new();
        for ((stack, _), pushers) in &self.letters {
            heights.entry(*stack).or_default().extend(pushers.iter().cloned());
        }
        let heights = heights.into_values().take(MOST_STACKS_TRIED);
        [None, Some(&denominator)]
            .map(|modulus| Invariant::simplified(&multiplier, modulus))
            .into_iter()
            .chain(heights.map(|height| Invariant::simplified(&height.into_iter().collect(), None)))
            .filter(|candidate| !candidate.weights.is_zero())
            .collect()
    }

    /// What `y` says where it is no invariant of all runs, but of those that restore the stacks.
    pub(super) fn argue_by_counters(&self) -> Option<Vec<Block>> {
        let (wording, query) = (self.case.wording, self.case.query);
        let (y, denominator) =
            (Vector::from_stored(&self.refutation.y), Int::from(&self.refutation.denominator));
        let exact =
            self.refutation.a.iter().all(|column| y.dot(&Vector::from_stored(column)).is_zero());
        let modulus = (!exact).then_some(&denominator);
        let (multiplier, gap) =
            (self.multiplier(), y.dot(&Vector::from_stored(&self.refutation.b)));
        let invariant = Invariant::simplified(&multiplier, modulus);
        let is_offset =
            |(vertex, _): &(u32, Int)| self.model.images[*vertex as usize].pushes.is_empty();
        let scale = Invariant::common_divisor(&multiplier, modulus);
        let scaled_gap = gap.div_floor(&scale);
        let speaks =
            !self.refutation.b_class && !multiplier.is_zero() && &scaled_gap * &scale == gap;
        if !speaks || !multiplier.entries().iter().all(is_offset) {
            return None;
        }
        let (sum, amount) = (wording.sum(&invariant.weights), invariant.amount(&scaled_gap));
        let [from, to] = [&query.from, &query.to].map(|side| wording.side(side));
        Some(vec![Block::sentence(match (query.from.content, query.to.content) {
            (None, None) => format!(
                "Every run from {from} to {to} that leaves the rest of the storage empty changes \
                 {sum} by {amount}. The query needs a change of 0."
            ),
            _ => format!(
                "Every run from {from} that arrives at {to} in all other respects misses its value \
                 of {sum} by {amount}."
            ),
        })])
    }

    /// The model itself: where the two sides land, and the classes and rules that matter.
    pub(super) fn argue_by_classes(&self) -> Vec<Block> {
        let (wording, query) = (self.case.wording, self.case.query);
        let mut text =
            "The certificate's model sorts configurations into classes that no move leaves."
                .to_owned();
        let mut mentioned = Vec::new();
        if let [Some(from), Some(to)] = [&query.from, &query.to].map(|side| self.normal_form(side))
        {
            mentioned.extend([from.class, to.class]);
            let [from, to] = [from, to].map(|term| self.term(term.class, &term.word()));
            let [start, goal] = [&query.from, &query.to].map(|side| wording.side(side));
            text += &match from == to {
                true => format!(
                    " It takes both {start} and {goal} to {from}, but with counters that differ by b."
                ),
                false => format!(" It takes {start} to {from}, and {goal} to {to}."),
            };
        }
        let rules = self.rules_near(&mut mentioned);
        let mut blocks = vec![Block::sentence(text)];
        let rows: Vec<_> = mentioned.iter().filter_map(|&class| self.class_row(class)).collect();
        blocks.extend((!rows.is_empty()).then(|| Block::table(&["class", "states"], rows)));
        if !rules.is_empty() {
            let all: usize = self.model.rule_bags.iter().map(|bag| bag.rules.len()).sum();
            let which = if rules.len() == all {
                "Its".to_owned()
            } else {
                format!("{} of its", rules.len())
            };
            blocks.push(Block::sentence(format!(
                "{which} {}, valid above any content:",
                counted(all, "rule")
            )));
            let equation = |rule: &&Rule| {
                let shift = if rule.offset.is_empty() { "" } else { "  (and counters change)" };
                format!(
                    "{} = {}{shift}",
                    self.term(rule.class, &rule.tops),
                    self.term(rule.to, &rule.pushes)
                )
            };
            blocks.push(Block::Listing(rules.iter().map(equation).collect()));
        }
        blocks
    }

    fn class_of(&self, point: Point) -> Option<Class> {
        let rows = &self.table.rows;
        rows.binary_search_by_key(&point, |row| row.point).ok().map(|index| rows[index].class)
    }

    fn normal_form(&self, side: &Configuration) -> Option<Term> {
        if !side.content.is_some_and(|content| self.model.uncut_contents.contains(&content)) {
            return self.class_of(side.point).map(Term::new);
        }
        let mut term = Term::new(self.class_of(side.state)?);
        for entry in self.case.instance.content(side) {
            term.push(&self.model.images[entry.vertex as usize].pushes, &(&entry.exponent).into());
        }
        let rule_bag = (self.refutation.bag as usize).checked_sub(self.model.lattice_bags.len());
        term.normal_form(rule_bag.map_or(&[], |index| &self.model.rule_bags[index].rules))
    }

    /// The first few rules that lead into or out of these classes. Adds the classes that they name.
    fn rules_near(&self, classes: &mut Vec<Class>) -> Vec<&'a Rule> {
        let is_below =
            |parent: u32| std::ptr::eq(&self.model.lattice_bags[parent as usize], self.table);
        let bags = self.model.rule_bags.iter().filter(|bag| is_below(bag.parent));
        let is_near = |rule: &&Rule| classes.contains(&rule.class) || classes.contains(&rule.to);
        let rules: Vec<&Rule> =
            bags.flat_map(|bag| &bag.rules).filter(is_near).take(MOST_RULES_LISTED).collect();
        classes.extend(rules.iter().flat_map(|rule| [rule.class, rule.to]));
        classes.sort_unstable();
        classes.dedup();
        rules
    }

    fn class_row(&self, class: Class) -> Option<Vec<String>> {
        let states = self.case.instance.states.count();
        let rows = self.table.rows.iter().filter(|row| row.class == class);
        let mut points: Vec<Point> = rows.map(|row| row.point).collect();
        points.truncate(points.partition_point(|&point| point < states).max(1));
        let names = list(points.iter().map(|&point| self.case.wording.point(point)));
        (!points.is_empty()).then(|| vec![format!("K{class}"), names])
    }

    /// A class with words on its stacks, each bottom first.
    fn term(&self, class: Class, word: &Word) -> String {
        let stacks = word.chunk_by(|a, b| a.stack == b.stack).flat_map(|stack| stack.iter().rev());
        let runs: Vec<String> = stacks.map(|run| self.run(run)).collect();
        if runs.is_empty() { format!("K{class}") } else { format!("K{class} [{}]", runs.join(" ")) }
    }

    fn run(&self, run: &Run) -> String {
        let pushers = self.letters.get(&(run.stack, run.letter)).map_or(&[][..], Vec::as_slice);
        let sum = self.case.wording.sum(&pushers.iter().cloned().collect());
        let letter = if matches!(pushers, [(_, Int::Small(1))]) { sum } else { format!("({sum})") };
        if run.count == Integer::ONE { letter } else { format!("{letter}^{}", run.count) }
    }
}
