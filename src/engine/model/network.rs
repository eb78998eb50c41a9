//! The shape of the river: what lies upstream of what.

use crate::engine::sorting::Order;

/// Ways from node to node.
pub(super) struct Network {
    next: Vec<Vec<usize>>,
}

impl Network {
    pub fn new(nodes: usize) -> Self {
        Self { next: vec![Vec::new(); nodes] }
    }

    /// Adds a way unless it would close a loop; then returns that loop's nodes, from `to` round to `from`.
    pub fn join(&mut self, from: usize, to: usize) -> Result<(), Vec<usize>> {
        match self.route(to, from) {
            Some(closed) => Err(closed),
            None => {
                self.next[from].push(to);
                Ok(())
            }
        }
    }

    /// The nodes on a shortest way from one node to another, both included.
    pub fn route(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let before = self.search(from);
        before[to]?;
        let mut route: Vec<_> =
            std::iter::successors(Some(to), |node| before[*node].filter(|_| *node != from)).collect();
        route.reverse();
        Some(route)
    }

    /// `from`, and every node that water from it can reach.
    pub fn downstream(&self, from: usize) -> impl Iterator<Item = usize> {
        self.search(from).into_iter().enumerate().filter_map(|(node, before)| before.map(|_| node))
    }

    /// For each node reached from `from`, the node before it.
    fn search(&self, from: usize) -> Vec<Option<usize>> {
        let mut before = vec![None; self.next.len()];
        before[from] = Some(from);
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            for &next in &self.next[node] {
                if before[next].is_none() {
                    before[next] = Some(node);
                    queue.push_back(next);
                }
            }
        }
        before
    }

    /// The nodes, each before all that it reaches.
    pub fn order(&self) -> Vec<usize> {
        // With no loop, a node reaches more nodes than any node below it does.
        let mut order: Vec<_> = (0..self.next.len()).collect();
        let below: Vec<usize> = order.iter().map(|node| self.downstream(*node).count()).collect();
        order.order_by_key(|node| std::cmp::Reverse(below[*node]));
        order
    }
}
