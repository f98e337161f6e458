//! "The sum, or the product, of these quantities is at least N" as a reduced decision diagram.
//!
//! A node of layer i says that the quantities from i on reach what is still needed. All needs in an interval give
//! the same node, and finding these intervals keeps the diagram reduced (after Abío and others, "A New Look at BDDs
//! for Pseudo-Boolean Constraints"; here with many-valued layers, and with products). Different bounds share nodes.
//!
//! Invariant: a node's literal implies its claim, and can be true whenever the claim is.

use std::collections::BTreeMap;

use dashu_int::IBig;
use num_integer::Integer;
use rustsat::types::Lit;

use super::formula::{Encoded, FALSE, Formula, TRUE};

/// A checkpoint reads the clock, which takes longer than a step.
const STEPS_BETWEEN_CHECKPOINTS: usize = 1024;

/// The values that a quantity can take, rising, each with a literal that implies "at least this".
/// The first literal is [`TRUE`].
pub(super) type Ladder = Vec<(IBig, Lit)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Sum,
    /// Of positive integers.
    Product,
}

impl Operation {
    pub(super) fn apply(self, a: &IBig, b: &IBig) -> IBig {
        if self == Self::Sum { a + b } else { a * b }
    }

    pub(super) fn identity(self) -> IBig {
        IBig::from(u8::from(self == Self::Product))
    }

    /// The least integer that reaches `need` together with `have`.
    fn rest(self, need: &IBig, have: &IBig) -> IBig {
        if self == Self::Sum { need - have } else { need.div_ceil(have) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Node {
    Always,
    Never,
    Inner(usize),
}

pub(super) struct Diagram {
    operation: Operation,
    layers: Vec<Ladder>,
    /// The least and the most that the layers from each on can give.
    ranges: Vec<(IBig, IBig)>,
    /// For each layer, the node for the needs in (low, high], as high → (low, node).
    known: Vec<BTreeMap<IBig, (IBig, Node)>>,
    /// The literals of the nodes whose clauses have been written.
    written: Vec<Lit>,
}

/// A node whose children are being looked for.
struct Draft {
    need: IBig,
    low: IBig,
    high: IBig,
    children: Vec<Node>,
}

impl Diagram {
    pub(super) fn new(operation: Operation, layers: Vec<Ladder>) -> Self {
        let mut ranges = vec![(operation.identity(), operation.identity())];
        for ladder in layers.iter().rev() {
            let (least, most) = &ranges[ranges.len() - 1];
            ranges.push((operation.apply(least, &ladder[0].0), operation.apply(most, &ladder[ladder.len() - 1].0)));
        }
        ranges.reverse();
        Self { operation, known: vec![BTreeMap::new(); layers.len()], layers, ranges, written: Vec::new() }
    }

    /// A literal for "the result is at least `need`"; `None`, and no clause, if that takes more than `budget` steps.
    pub(super) fn at_least(&mut self, formula: &mut Formula, need: &IBig, budget: usize) -> Encoded<Option<Lit>> {
        let mut new_nodes = Vec::new();
        let mut path: Vec<Draft> = Vec::new();
        let mut wanted = need.clone();
        for step in 1..=budget {
            if step.is_multiple_of(STEPS_BETWEEN_CHECKPOINTS) {
                formula.checkpoint()?;
            }
            let depth = path.len();
            match self.look_up(depth, &wanted) {
                None => {
                    let (low, high) = self.ranges[depth].clone();
                    path.push(Draft { need: wanted, low, high, children: Vec::new() });
                }
                Some((node, low, high)) => {
                    let Some(parent) = path.last_mut() else {
                        self.write(formula, new_nodes);
                        return Ok(Some(self.literal(node)));
                    };
                    let value = &self.layers[depth - 1][parent.children.len()].0;
                    if let Some(low) = low.map(|low| self.operation.apply(low, value)).filter(|low| *low > parent.low) {
                        parent.low = low;
                    }
                    if let Some(high) =
                        high.map(|high| self.operation.apply(high, value)).filter(|high| *high < parent.high)
                    {
                        parent.high = high;
                    }
                    parent.children.push(node);
                    if node == Node::Always || parent.children.len() == self.layers[depth - 1].len() {
                        let draft = path.remove(depth - 1);
                        wanted = self.finish(depth - 1, draft, &mut new_nodes);
                        continue;
                    }
                }
            }
            let layer = path.len() - 1;
            wanted = self.operation.rest(&path[layer].need, &self.layers[layer][path[layer].children.len()].0);
        }
        self.known.iter_mut().for_each(BTreeMap::clear);
        Ok(None)
    }

    /// The node for this need with the ends of its interval, where they are finite.
    fn look_up(&self, layer: usize, need: &IBig) -> Option<(Node, Option<&IBig>, Option<&IBig>)> {
        let (least, most) = &self.ranges[layer];
        if need <= least {
            return Some((Node::Always, None, Some(least)));
        }
        if need > most {
            return Some((Node::Never, Some(most), None));
        }
        let (high, (low, node)) = self.known[layer].range(need..).next()?;
        (low < need).then_some((*node, Some(low), Some(high)))
    }

    /// Records the node, so that a look-up of the returned need finds it.
    fn finish(&mut self, layer: usize, draft: Draft, new_nodes: &mut Vec<Vec<(Lit, Node)>>) -> IBig {
        // Each clause says: the quantity climbs to the next step, or the rest makes up for staying on this one.
        let children = &draft.children;
        let clauses: Vec<(Lit, Node)> = (0..children.len())
            .filter(|&at| children[at] != Node::Always && children.get(at + 1) != Some(&children[at]))
            .map(|at| (self.layers[layer].get(at + 1).map_or(FALSE, |step| step.1), children[at]))
            .collect();
        let node = if let [(FALSE, child)] = clauses[..] {
            child
        } else {
            new_nodes.push(clauses);
            Node::Inner(self.written.len() + new_nodes.len() - 1)
        };
        self.known[layer].insert(draft.high, (draft.low, node));
        draft.need
    }

    fn write(&mut self, formula: &mut Formula, new_nodes: Vec<Vec<(Lit, Node)>>) {
        for clauses in new_nodes {
            let head = formula.fresh();
            for (climbs, child) in clauses {
                formula.clause([!head, climbs, self.literal(child)]);
            }
            self.written.push(head);
        }
    }

    fn literal(&self, node: Node) -> Lit {
        match node {
            Node::Always => TRUE,
            Node::Never => FALSE,
            Node::Inner(index) => self.written[index],
        }
    }
}
