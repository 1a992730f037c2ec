//! The model itself as the reason: where the two sides land, and the classes and rules that matter.

use bireach_certificates::{Class, Configuration, Integer, Point, Row, Rule, Run, Word};

use super::model::ModelView;
use super::rewriting::Term;
use crate::algebra::Int;
use crate::explain::Block;
use crate::explain::wording::list;

const MOST_RULES_LISTED: usize = 10;

impl<'a> ModelView<'a> {
    pub(super) fn argue_by_classes(&self) -> Vec<Block> {
        let (wording, query) = (self.case.wording, self.case.query);
        let mut text =
            "The certificate's model gives each configuration a normal form that no move changes."
                .to_owned();
        let (mut classes, mut rules) = (Vec::new(), Vec::new());
        let sides = [&query.from, &query.to];
        if let [Some(from), Some(to)] = sides.map(|side| self.normal_form(side, &mut rules)) {
            classes.extend([from.class, to.class]);
            let [from, to] = [from, to].map(|term| self.term(term.class, &term.word()));
            let [start, goal] = sides.map(|side| wording.side(side));
            text += &match from == to {
                true => {
                    format!(" Both {start} and {goal} have {from}, but their counters differ by b.")
                }
                false => format!(" That of {start} is {from}, and that of {goal} is {to}."),
            };
        }
        let rules = self.telling_rules(rules, &classes);
        classes.extend(rules.iter().flat_map(|rule| [rule.class, rule.to]));
        classes.sort_unstable();
        classes.dedup();

        let mut blocks = vec![Block::sentence(text)];
        if !classes.is_empty() {
            blocks.push(Block::table(
                &["class", "states"],
                classes.iter().map(|&class| self.class_row(class)),
            ));
        }
        if !rules.is_empty() {
            let all: usize = self.model.rule_bags.iter().map(|bag| bag.rules.len()).sum();
            let which = if rules.len() == all {
                String::new()
            } else {
                format!(", {} of {all}", rules.len())
            };
            blocks
                .push(Block::sentence(format!("Its rules{which}, which hold above any content:")));
            blocks.push(Block::Listing(rules.iter().map(|rule| self.equation(rule)).collect()));
        }
        blocks
    }

    fn rows(&self) -> &'a [Row] {
        &self.model.lattice_bags[self.table as usize].rows
    }

    fn normal_form(&self, side: &Configuration, used: &mut Vec<&'a Rule>) -> Option<Term> {
        let at = |point| {
            self.rows().iter().find(|row| row.point == point).map(|row| Term::new(row.class))
        };
        if !side.content.is_some_and(|content| self.model.uncut_contents.contains(&content)) {
            return at(side.point);
        }
        let mut term = at(side.state)?;
        for entry in self.case.instance.content(side) {
            term.push(&self.model.images[entry.vertex as usize].pushes, &(&entry.exponent).into());
        }
        let rule_bag = (self.refutation.bag as usize).checked_sub(self.model.lattice_bags.len());
        term.normal_form(rule_bag.map_or(&[], |index| &self.model.rule_bags[index].rules), used)
    }

    /// The rules that gave the normal forms, then those between these classes and others, then those
    /// within them. A rule on a letter of the model's own says nothing about the user's system.
    fn telling_rules(&self, used: Vec<&'a Rule>, classes: &[Class]) -> Vec<&'a Rule> {
        let bags = self.model.rule_bags.iter().filter(|bag| bag.parent == self.table);
        let mut near: Vec<&Rule> = bags.flat_map(|bag| &bag.rules).collect();
        near.retain(|rule| classes.contains(&rule.class) || classes.contains(&rule.to));
        near.sort_by_key(|rule| {
            (rule.class == rule.to, rule.class == rule.to && rule.pushes.is_empty())
        });
        let is_users = |run: &Run| self.letters.contains_key(&(run.stack, run.letter));
        let mut telling = Vec::new();
        for rule in used.into_iter().chain(near).filter(|rule| rule.tops.iter().all(is_users)) {
            if telling.len() < MOST_RULES_LISTED && !telling.contains(&rule) {
                telling.push(rule);
            }
        }
        telling
    }

    fn class_row(&self, class: Class) -> Vec<String> {
        let states = self.case.instance.states.count();
        let rows = self.rows().iter().filter(|row| row.class == class);
        let mut points: Vec<Point> = rows.map(|row| row.point).collect();
        points.truncate(points.partition_point(|&point| point < states).max(1));
        let names = list(points.iter().map(|&point| self.case.wording.point(point)));
        vec![format!("K{class}"), if points.is_empty() { "(none)".to_owned() } else { names }]
    }

    fn equation(&self, rule: &Rule) -> String {
        let shift = if rule.offset.is_empty() { "" } else { "  (and counters change)" };
        format!(
            "{} = {}{shift}",
            self.term(rule.class, &rule.tops),
            self.term(rule.to, &rule.pushes)
        )
    }

    /// A class with words on its stacks, each bottom first. A letter that no vertex pushes is how a
    /// model sends what it need not tell apart to an absorbing class.
    fn term(&self, class: Class, word: &Word) -> String {
        let stacks = word.chunk_by(|a, b| a.stack == b.stack).flat_map(|stack| stack.iter().rev());
        match stacks.map(|run| self.run(run)).collect::<Option<Vec<String>>>() {
            None => "(absorbed)".to_owned(),
            Some(runs) if runs.is_empty() => format!("K{class}"),
            Some(runs) => format!("K{class} [{}]", runs.join(" ")),
        }
    }

    fn run(&self, run: &Run) -> Option<String> {
        let pushers = self.letters.get(&(run.stack, run.letter))?;
        let sum = self.case.wording.sum(&pushers.iter().cloned().collect());
        let letter =
            if matches!(pushers[..], [(_, Int::Small(1))]) { sum } else { format!("({sum})") };
        Some(if run.count == Integer::ONE { letter } else { format!("{letter}^{}", run.count) })
    }
}
