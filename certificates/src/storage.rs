//! The storage graph, kept as the expression that declares it and never as a table of edges.

use std::ops::Range;

use crate::Names;

/// A vertex of the storage graph, numbered in order of declaration.
pub type Vertex = u32;

/// A storage graph.
#[derive(Clone, Debug, Default)]
pub struct Storage {
    pub(crate) names: Names,
    pub(crate) vertices: Vec<Declared>,
    pub(crate) joins: Vec<Vec<Range<Vertex>>>,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub(crate) looped: bool,
    /// The innermost part of a sum that holds the vertex.
    pub(crate) part: Option<usize>,
    /// The joins from `commute` lines that list the vertex, ascending.
    pub(crate) commutes: Vec<usize>,
}

/// One operand of a sum. A subexpression declares consecutive vertices, so ranges describe it.
#[derive(Clone, Debug)]
struct Part {
    operand: Range<Vertex>,
    sum: Range<Vertex>,
    outer: Option<usize>,
}

impl Storage {
    /// The names of the vertices.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Whether the vertex is looped: an integer counter, or a generator of a group.
    pub fn is_looped(&self, vertex: Vertex) -> bool {
        self.vertices[vertex as usize].looped
    }

    /// All edges: two vertices are adjacent when they lie in different parts of one join.
    pub fn joins(&self) -> &[Vec<Range<Vertex>>] {
        &self.joins
    }

    /// The `commute` lines that list the vertex, as ascending indices into [`Storage::joins`].
    pub fn commutes(&self, vertex: Vertex) -> &[usize] {
        &self.vertices[vertex as usize].commutes
    }

    /// The operand that holds the vertex and the whole sum, for each sum around it, innermost first.
    pub fn sums_around(&self, vertex: Vertex) -> impl Iterator<Item = [&Range<Vertex>; 2]> {
        let part = |index: Option<usize>| index.map(|index| &self.parts[index]);
        let innermost = part(self.vertices[vertex as usize].part);
        std::iter::successors(innermost, move |inner| part(inner.outer))
            .map(|part| [&part.operand, &part.sum])
    }

    /// Whether two distinct vertices commute.
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.sums_around(u).any(|[operand, sum]| sum.contains(&v) && !operand.contains(&v))
            || self.commutes(u).iter().any(|join| self.commutes(v).binary_search(join).is_ok())
    }

    /// Records the sums of the `storage` line, each listed after the sums inside it.
    pub(crate) fn add_sums(&mut self, sums: Vec<Vec<Range<Vertex>>>) {
        for operands in sums.into_iter().rev().filter(|operands| operands.len() > 1) {
            let sum = operands[0].start..operands[operands.len() - 1].end;
            let outer = self.vertices[sum.start as usize].part;
            for operand in &operands {
                for vertex in operand.clone() {
                    self.vertices[vertex as usize].part = Some(self.parts.len());
                }
                self.parts.push(Part { operand: operand.clone(), sum: sum.clone(), outer });
            }
            self.joins.push(operands);
        }
    }
}
