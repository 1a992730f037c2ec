//! `bench-union-find FILE` partitions a Dyck graph with one kind of bracket, and proves nothing.
//!
//! It reads lines like `1->2[label="op--3"]` with numbers for names, skips lines that start
//! otherwise, and prints `answer STATES CLASSES PAIRS`.

use std::collections::hash_map::Entry;

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;

const NONE: u32 = u32::MAX;

/// An edge that pushes `label` on its way from `source`, in the list of its target's class.
#[derive(Clone, Copy)]
struct Push {
    source: u32,
    label: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    states: u32,
    first_push: u32,
    push_count: u32,
}

/// Two states that reach one class by pushing the same label are equal.
#[derive(Default)]
struct Classes {
    numbers: FxHashMap<u64, u32>,
    nodes: Vec<Node>,
    pushes: Vec<Push>,
    /// The source of a push, by the root of its target and its label.
    sources: FxHashMap<(u32, u32), u32>,
    pending: Vec<(u32, u32)>,
}

impl Classes {
    fn state(&mut self, name: u64) -> u32 {
        *self.numbers.entry(name).or_insert_with(|| {
            let parent = self.nodes.len() as u32;
            self.nodes.push(Node { parent, states: 1, first_push: NONE, push_count: 0 });
            parent
        })
    }

    fn root(&mut self, mut state: u32) -> u32 {
        while let parent = self.nodes[state as usize].parent
            && parent != state
        {
            let grandparent = self.nodes[parent as usize].parent;
            self.nodes[state as usize].parent = grandparent;
            state = grandparent;
        }
        state
    }

    fn add_push(&mut self, source: u32, label: u32, target: u32) {
        self.pushes.push(Push { source, label, next: NONE });
        self.attach(self.pushes.len() as u32 - 1, target);
    }

    fn attach(&mut self, number: u32, root: u32) {
        let (push, node) = (&mut self.pushes[number as usize], &mut self.nodes[root as usize]);
        match self.sources.entry((root, push.label)) {
            Entry::Occupied(other) => self.pending.push((*other.get(), push.source)),
            Entry::Vacant(slot) => {
                slot.insert(push.source);
                push.next = std::mem::replace(&mut node.first_push, number);
                node.push_count += 1;
            }
        }
    }

    fn merge_pending(&mut self) {
        while let Some((a, b)) = self.pending.pop() {
            let (a, b) = (self.root(a), self.root(b));
            if a == b {
                continue;
            }
            let weight = |root: u32| {
                let node = &self.nodes[root as usize];
                node.states + node.push_count
            };
            let (small, large) = if weight(a) < weight(b) { (a, b) } else { (b, a) };
            let Node { states, first_push: mut number, .. } = self.nodes[small as usize];
            self.nodes[small as usize].parent = large;
            self.nodes[large as usize].states += states;
            while number != NONE {
                let next = self.pushes[number as usize].next;
                self.attach(number, large);
                number = next;
            }
        }
    }

    /// Reads the edge that a line starts with, and leaves the rest.
    fn read_edge(&mut self, line: &mut &[u8]) -> Option<()> {
        let from = self.state(number(line)?);
        *line = line.strip_prefix(b"->")?;
        let to = self.state(number(line)?);
        *line = line.strip_prefix(b"[label=\"")?;
        match **line {
            [direction @ (b'o' | b'c'), b'p' | b'b', b'-', b'-', ref rest @ ..] => {
                *line = rest;
                let (source, target) = if direction == b'o' { (from, to) } else { (to, from) };
                self.add_push(source, number(line)?.try_into().ok()?, target);
            }
            _ => self.pending.push(line.starts_with(b"normal").then_some((from, to))?),
        }
        Some(())
    }
}

fn number(text: &mut &[u8]) -> Option<u64> {
    let (mut value, before) = (0u64, text.len());
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        (value, *text) = (value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), rest);
    }
    (1..20).contains(&(before - text.len())).then_some(value)
}

fn main() -> Result<()> {
    const BYTES_PER_EDGE: usize = 36;
    let path = std::env::args_os().nth(1).context("usage: bench-union-find FILE")?;
    let text = std::fs::read(path)?;
    let (mut classes, edges) = (Classes::default(), text.len() / BYTES_PER_EDGE);
    classes.numbers.reserve(edges);
    classes.sources.reserve(edges);
    let mut rest = &text[..];
    while let Some(first) = rest.first() {
        if first.is_ascii_digit() {
            let edge = classes.read_edge(&mut rest);
            edge.with_context(|| format!("no edge at byte {}", text.len() - rest.len()))?;
        }
        rest = &rest[rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1)..];
    }
    classes.merge_pending();
    let roots = (0..).zip(&classes.nodes).filter(|(state, node)| node.parent == *state);
    let sizes = roots.map(|(_, node)| u64::from(node.states));
    let (count, pairs) = sizes.fold((0, 0), |sum, size| (sum.0 + 1, sum.1 + size * (size - 1) / 2));
    println!("answer {} {count} {pairs}", classes.nodes.len());
    Ok(())
}
