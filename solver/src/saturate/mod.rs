//! Saturation: the least model of an instance under a plan, which is also the decision procedure.

mod absorbing;
mod agenda;
mod bags;
mod border;
mod classes;
mod closure;
mod completion;
mod conclusions;
mod entry;
mod export;
mod guess;
mod index;
mod lattice;
mod law;
mod proofs;
mod rehearsal;
mod rewrite;

use bireach_certificates::Instance;

use crate::clock::{Clock, Stop};
use crate::plan::{Cutting, Fidelity, Plan};
use bags::LatticeBag;
use classes::Fact;
use closure::Closure;
use completion::{Completion, Shared};
pub(crate) use conclusions::Separation;
pub(crate) use export::Exported;
pub(crate) use guess::{Guess, Unreached};
pub(crate) use proofs::{Node, Proofs, Reason};

/// A saturation in progress. It can be stopped, asked what it knows, and run on.
pub(crate) struct Saturation<'a> {
    instance: &'a Instance,
    cutting: Cutting,
    bags: Vec<LatticeBag>,
    shared: Shared<'a>,
    closure: Closure,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The number of the next piece.
    Entering(usize),
    Closing,
    Completing,
    Complete,
}

impl<'a> Saturation<'a> {
    pub(crate) fn new(instance: &'a Instance, plan: &'a Plan, guess: Guess<'a>) -> Saturation<'a> {
        let cutting = Cutting::new(instance, plan);
        let bags = bags::set_up(instance, plan, &cutting);
        let proves = plan.fidelity != Fidelity::Relaxed && !matches!(guess, Guess::Fold(_));
        let mut counters_only = vec![true; plan.rule_bags.len()];
        for stack in plan.stacks.iter().filter(|stack| stack.letters.len() > 1) {
            counters_only[stack.rule_bag as usize] = false;
        }
        let shared = Shared {
            plan,
            counters_only,
            guess,
            proofs: if proves { Proofs::new(instance) } else { Proofs::discarding() },
            facts: Default::default(),
            agenda: Default::default(),
            level_rules: Default::default(),
            candidates: Vec::new(),
        };
        let closure = Closure::with_capacity(cutting.pieces.len());
        Saturation { instance, cutting, bags, shared, closure, stage: Stage::Entering(0) }
    }

    /// Works until nothing changes any more, or the clock says stop.
    pub(crate) fn run(&mut self, clock: &Clock) -> Result<(), Stop> {
        if let Stage::Entering(first) = self.stage {
            self.enter_pieces(first, clock)?;
            self.stage = Stage::Closing;
        }
        if self.stage == Stage::Closing {
            self.closure.run(&mut self.bags[0].classes, &mut self.shared.proofs, clock)?;
            if !self.closure_suffices() {
                self.enter_the_rest(clock);
            }
            self.stage = Stage::Completing;
        }
        if self.stage == Stage::Completing {
            self.complete(clock)?;
            self.stage = Stage::Complete;
        }
        Ok(())
    }

    fn complete(&mut self, clock: &Clock) -> Result<(), Stop> {
        loop {
            while let Some((bag, fact)) = self.shared.facts.pop_front() {
                add_fact(&mut self.bags, bag, fact, &mut self.shared, clock);
                clock.tick(0)?;
            }
            clock.tick(2)?;
            let Some((bag, task)) = self.shared.agenda.pop() else { break };
            if let Some(mut completion) = completion(&mut self.bags, bag, &mut self.shared, clock) {
                completion.perform(task)?;
            }
        }
        Ok(())
    }

    /// Whether what it derives is true of the instance, and has reasons.
    pub(crate) fn proves(&self) -> bool {
        self.shared.proofs.is_recording()
    }

    /// Whether it has ended in a model.
    pub(crate) fn refutes(&self) -> bool {
        self.stage == Stage::Complete && self.shared.plan.fidelity != Fidelity::Spelled
    }

    pub(crate) fn proofs(&self) -> &Proofs {
        &self.shared.proofs
    }

    /// How many letters the overlaps have that completion is working on.
    pub(crate) fn frontier(&self) -> Option<u64> {
        self.shared.agenda.frontier()
    }
}

fn completion<'s, 'a>(
    bags: &'s mut [LatticeBag],
    bag: u32,
    shared: &'s mut Shared<'a>,
    clock: &'s Clock,
) -> Option<Completion<'s, 'a>> {
    let LatticeBag { laws, classes, .. } = &mut bags[bag as usize];
    Some(Completion { bag, laws: laws.as_mut()?, classes, shared, clock })
}

fn add_fact(bags: &mut [LatticeBag], bag: u32, mut fact: Fact, shared: &mut Shared, clock: &Clock) {
    bags[bag as usize].adopt(&mut fact.offset);
    let LatticeBag { classes, border, .. } = &mut bags[bag as usize];
    let from = fact.from;
    let change = classes.add(fact, &mut shared.proofs);
    let cost = 5 + classes.lattice(classes.root(from)).cost();
    clock.charge(cost);
    let Some(change) = change else { return };
    clock.charge(cost * border.update(change, classes, &mut shared.proofs, &mut shared.facts));
    if let Some(mut completion) = completion(bags, bag, shared, clock) {
        completion.follow(change);
    }
}
