//! The network as rivers that join, which gives its parts one order in every picture and table.

use crate::engine::model::Model;
use crate::engine::sorting::Order;
use std::cmp::Reverse;

/// Each node hangs from the node that begins its longest way to a mouth. Pumps play no part.
pub struct RiverTree {
    /// For each node, those that hang from it, the longest river first.
    pub tributaries: Vec<Vec<usize>>,
    /// The nodes from which no water runs to another, the longest river first.
    pub mouths: Vec<usize>,
    /// For each node, the steps on its longest way to a mouth.
    pub above_mouth: Vec<usize>,
    /// For each node, the steps to it from its furthest source.
    pub below_source: Vec<usize>,
}

impl RiverTree {
    pub fn new(model: &Model) -> Self {
        let count = model.nodes.len();
        let (mut tributaries, mut mouths) = (vec![Vec::new(); count], Vec::new());
        let (mut above_mouth, mut below_source) = (vec![0; count], vec![0; count]);
        for &n in model.order.iter().rev() {
            let node = &model.nodes[n];
            let falling = node.links_out.iter().map(|l| &model.links[*l]).filter(|link| !link.is_pump());
            let returning = node.demands.iter().filter_map(|d| Some(model.demands[*d].returns?.0));
            match falling.filter_map(|link| link.to).chain(returning).max_by_key(|to| above_mouth[*to]) {
                Some(to) => {
                    above_mouth[n] = above_mouth[to] + 1;
                    tributaries[to].push(n);
                }
                None => mouths.push(n),
            }
        }
        let longest_first =
            |nodes: &mut Vec<usize>, lengths: &[usize]| nodes.order_by_key(|n| (Reverse(lengths[*n]), *n));
        for &n in &model.order {
            longest_first(&mut tributaries[n], &below_source);
            below_source[n] = tributaries[n].first().map_or(0, |longest| below_source[*longest] + 1);
        }
        longest_first(&mut mouths, &below_source);
        Self { tributaries, mouths, above_mouth, below_source }
    }

    /// The nodes from upstream to downstream and from left to right, each after all that join at it.
    pub fn reading_order(&self) -> Vec<usize> {
        let (mut order, mut waiting) = (Vec::new(), self.mouths.clone());
        while let Some(n) = waiting.pop() {
            order.push(n);
            waiting.extend(&self.tributaries[n]);
        }
        order.reverse();
        order
    }
}
