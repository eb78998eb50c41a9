//! What a node can let out, where that depends on how full it ends up.

use super::Allocator;

/// After this many rounds an outlet's capacity is only ever lowered.
const PATIENCE: usize = 30;

/// The search for the flow at which an outlet is just full, by false position and bisection in turn.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bracket {
    /// The capacity that the last round allowed.
    allowed: f64,
    /// A flow known to leave room and one known to be too much, each with the capacity that it leaves less itself.
    fits: Option<(f64, f64)>,
    overflows: Option<(f64, f64)>,
}

impl Bracket {
    /// Takes a flow and the capacity that it left. Says whether the allowance has changed.
    fn adjust(&mut self, flow: f64, capacity: f64, tolerance: f64, round: usize) -> bool {
        let room = capacity - flow;
        if room < -tolerance {
            self.overflows = Some((flow, room));
        } else if room > tolerance && flow >= self.allowed - tolerance && round < PATIENCE {
            self.fits = Some((flow, room));
        } else {
            return false;
        }
        self.allowed = match self.fits.zip(self.overflows) {
            Some(((low, spare), (high, lack)))
                if round < PATIENCE && low < high && !(low..high).contains(&capacity) =>
            {
                low + (high - low) * if round % 3 == 2 { 0.5 } else { spare / (spare - lack) }
            }
            _ => capacity,
        };
        true
    }
}

impl Allocator<'_> {
    /// The most that a link can take, by its outlet's level and by the other direction of a reversible unit.
    fn capacity(&self, l: usize, end: f64, turbine_flow: impl Fn(usize) -> f64) -> f64 {
        let (link, t) = (&self.model.links[l], self.period);
        let shared = link.reverses().map_or(0.0, |turbine| turbine_flow(turbine) * self.model.displaced(l, turbine, t));
        link.outlet_capacity(self.model.hours[t], 0.5 * (self.start[link.from] + end))
            .min(link.max[t] - shared)
            .max(0.0)
    }

    fn varies(&self, l: usize) -> bool {
        self.model.links[l].max_by_storage.is_some() || self.model.links[l].reverses().is_some()
    }

    /// Opens every node, and takes each outlet as it is at the storage assumed.
    pub(super) fn open_outlets(&mut self) {
        let was_shut = self.is_shut.contains(&true);
        self.is_shut.fill(false);
        for l in 0..self.layout.links {
            if self.varies(l) {
                let allowed = self.capacity(l, self.assumed[self.model.links[l].from], |_| 0.0);
                self.outlets[l] = Bracket { allowed, ..Bracket::default() };
            }
            if was_shut || self.varies(l) {
                self.refit(l);
            }
        }
        if was_shut {
            self.price_demands();
        }
    }

    /// Gives a link the period's cost, within what it can pass now.
    pub(super) fn limit_link(&mut self, l: usize, ahead: usize) {
        let (variable, varies) = (self.layout.flow(l, ahead), self.varies(l));
        let cost = &mut self.costs[variable];
        cost.copy_from(&self.given[variable]);
        if self.is_shut[self.model.links[l].from] {
            cost.high = 0.0;
        } else if varies {
            cost.high = cost.high.min(self.outlets[l].allowed);
        }
    }

    /// A machine is priced anew in each round, and so needs none of this.
    fn refit(&mut self, l: usize) {
        for ahead in (0..self.layout.periods).filter(|_| self.model.links[l].machine.is_none()) {
            self.limit_link(l, ahead);
            self.simplex.set_cost(self.layout.flow(l, ahead), &self.costs[self.layout.flow(l, ahead)]);
        }
    }

    /// Says whether any outlet was allowed too much, or held back for nothing.
    pub(super) fn fit_outlets(&mut self, round: usize) -> bool {
        let (mut has_changed, tolerance) = (false, self.model.tolerance * if self.is_rough { 1e4 } else { 0.05 });
        for l in 0..self.layout.links {
            if self.varies(l) {
                let (flow, end) = (self.flow(l), self.end[self.model.links[l].from]);
                let capacity = self.capacity(l, end, |turbine| self.flow(turbine));
                if self.outlets[l].adjust(flow, capacity, tolerance, round) {
                    self.refit(l);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    /// A node that lets nothing out need not be filled to its dead storage, nor be given water to evaporate.
    /// Shuts those that were, and says whether there were any.
    pub(super) fn shut_dry_nodes(&mut self, inflow: &[f64]) -> bool {
        let mut has_changed = false;
        for (n, node) in self.model.nodes.iter().enumerate() {
            let is_idle = || node.leaving(|l| self.flow(l), |d| self.delivered(d)) <= self.tolerance();
            if !self.is_shut[n] && is_idle() {
                let (floor, own) = (self.held(n, 0, node.dead), self.start[n] + inflow[n] + self.arriving[n]);
                if floor > own.max(0.0) && self.simplex.value(n) <= floor + self.tolerance() {
                    (self.is_shut[n], has_changed) = (true, true);
                    node.links_out.iter().for_each(|l| self.refit(*l));
                }
            }
        }
        if has_changed {
            self.price_demands();
        }
        has_changed
    }
}
