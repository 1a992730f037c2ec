//! A long run as nested repetitions. A sub-run that is used more than once is a numbered part.

use rustc_hash::FxHashMap;

use super::steps::{Shape, Steps, Stretch};
use super::walk::Move;
use super::wording::{Wording, counted};
use crate::algebra::Int;

/// Repetitions that are nested deeper become parts.
const DEEPEST_NESTING: usize = 6;
/// However few moves the user wants listed, an outline may have this many lines.
const LEAST_ROOM: usize = 1000;

/// The lines of the outline, cut off once there are `limit` of them.
pub(super) fn outline(steps: &Steps, wording: &Wording, run: u32, limit: usize) -> Vec<String> {
    let mut outline = Outline {
        steps,
        wording,
        uses: count_uses(steps, run),
        parts: Vec::new(),
        part_numbers: FxHashMap::default(),
        lines: Vec::new(),
        limit: limit.max(LEAST_ROOM),
    };
    outline.write_body(run, 0);
    let mut written = 0;
    while let Some(&part) = outline.parts.get(written).filter(|_| outline.has_room()) {
        written += 1;
        outline.write_heading(part, written);
        outline.write_body(part, 1);
    }
    if !outline.has_room() {
        outline.lines.push("... cut off here; --steps N allows N lines".to_owned());
    }
    outline.lines
}

/// How often each step occurs as a factor within the run.
fn count_uses(steps: &Steps, run: u32) -> FxHashMap<u32, usize> {
    let (mut uses, mut pending) = (FxHashMap::default(), vec![run]);
    while let Some(step) = pending.pop() {
        let count = uses.entry(step).or_insert(0);
        *count += 1;
        if let (1, Shape::Product(factors)) = (*count, steps.shape(step)) {
            pending.extend(factors.iter().map(|factor| factor.0));
        }
    }
    uses
}

struct Outline<'a> {
    steps: &'a Steps<'a>,
    wording: &'a Wording<'a>,
    uses: FxHashMap<u32, usize>,
    /// The steps that are parts, in order of first mention.
    parts: Vec<u32>,
    part_numbers: FxHashMap<u32, usize>,
    lines: Vec<String>,
    limit: usize,
}

/// A step with its exponent, waiting to be written at some depth of indentation.
struct Item {
    step: u32,
    exponent: Int,
    depth: usize,
}

impl Outline<'_> {
    fn has_room(&self) -> bool {
        self.lines.len() < self.limit
    }

    fn write_heading(&mut self, part: u32, number: usize) {
        let summary = self.steps.summary(part);
        let label = summary.effect.as_ref().map(|effect| effect.word()).unwrap_or_default();
        let arrow = self.wording.labelled_arrow(summary.from, summary.to, &label);
        self.lines.push(format!(
            "part {number} is {arrow}, in {}:",
            counted(summary.length(), "transition")
        ));
    }

    fn write_body(&mut self, body: u32, depth: usize) {
        let mut pending = vec![Item { step: body, exponent: Int::ONE, depth }];
        while let Some(Item { step, exponent, depth }) = pending.pop().filter(|_| self.has_room()) {
            let (backwards, times) = (exponent.is_negative(), exponent.abs());
            let repeat = if times == Int::ONE { String::new() } else { format!("{times} times: ") };
            let line = match self.steps.shape(step) {
                Shape::Empty(_) => continue,
                Shape::Stretch(stretch) => match self.stretch(stretch, backwards) {
                    Some(line) => repeat + &line,
                    None => continue,
                },
                Shape::Product(_) if step != body && self.is_part(step, depth) => {
                    let direction = if backwards { " backwards" } else { "" };
                    format!("{repeat}part {}{direction}", self.part_number(step))
                }
                Shape::Product(factors) => {
                    let (first, depth) = (pending.len(), depth + usize::from(!repeat.is_empty()));
                    pending.extend(factors.iter().map(|(step, exponent)| {
                        let exponent =
                            if backwards { -&Int::from(exponent) } else { exponent.into() };
                        Item { step: *step, exponent, depth }
                    }));
                    if !backwards {
                        pending[first..].reverse();
                    }
                    if repeat.is_empty() {
                        continue;
                    }
                    repeat
                }
            };
            self.lines.push("  ".repeat(depth) + &line);
        }
    }

    fn is_part(&self, step: u32, depth: usize) -> bool {
        self.uses[&step] > 1 || depth >= DEEPEST_NESTING
    }

    fn part_number(&mut self, step: u32) -> usize {
        *self.part_numbers.entry(step).or_insert_with(|| {
            self.parts.push(step);
            self.parts.len()
        })
    }

    /// `None` for a query's content, which is no move of the system.
    fn stretch(
        &self,
        Stretch { transition, start, end }: Stretch,
        backwards: bool,
    ) -> Option<String> {
        let instance = self.steps.instance;
        let step = Move { transition, backwards };
        let whole = instance.transitions[..instance.written_transitions()]
            .get(transition as usize)?
            .label
            .len();
        if (end - start) as usize == whole {
            return Some(self.wording.citation(step));
        }
        let (start, end) = (start as usize, end as usize);
        let range = if backwards { whole - end..whole - start } else { start..end };
        let piece = self.wording.word(&step.word(instance)[range]);
        Some(format!("{}, only its stretch {piece}", self.wording.place(step)))
    }
}
