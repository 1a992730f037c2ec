//! Undirected connectivity, which makes every storage graph L-hard.

use super::text::Lines;
use super::{below, permutation};

/// A random undirected graph with a given number of components.
#[derive(Clone, Copy, Debug)]
pub struct Connectivity {
    /// At least as many as `components`.
    pub nodes: usize,
    /// At least 1.
    pub components: usize,
    /// Edges beyond a spanning forest.
    pub extra_edges: usize,
    /// The seed.
    pub seed: u64,
}

impl Connectivity {
    /// Each edge as a transition with the empty label.
    pub fn valence(&self) -> String {
        let Connectivity { nodes, components, extra_edges, seed } = *self;
        assert!((1..=nodes).contains(&components), "every component needs a node");
        let random = &mut fastrand::Rng::with_seed(seed);
        // The node at position `i` lies in component `i mod components`.
        let order = permutation(random, nodes);
        let name = |position: usize| format!("n{}", order[position]);
        let mut text = Lines::titled(format_args!("A graph with {components} components."));
        (0..components).for_each(|root| text.line(format_args!("state {}", name(root))));
        for position in components..nodes {
            let earlier = position - components * (1 + below(random, position / components));
            text.transition(name(position), name(earlier), "");
        }
        for _ in 0..extra_edges {
            let position = below(random, nodes);
            let root = position % components;
            let other = root + components * below(random, (nodes - root).div_ceil(components));
            text.transition(name(position), name(other), "");
        }
        let last = nodes - 1;
        text.query(name(last % components), name(last), true);
        if components > 1 {
            text.query(name(last - 1), name(last), false);
        }
        text.finish()
    }
}
