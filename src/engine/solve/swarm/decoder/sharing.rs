//! Where genes stand for storage: turns them into each outlet's wish, by sharing a period's water in merit order.
//!
//! A reservoir lets out what would leave it at its gene's storage. That water goes to its own demands and to those of the nodes
//! that it serves, at the one rent that uses it up. What they leave goes through the turbines.

use super::{Decoder, Outlet, Plan, Role};
use crate::engine::model::Model;
use crate::engine::model::lanes::Real;
use crate::engine::solve::swarm::levels::Levels;

/// In a corridor, a gene this near either end stands for the edge, since the best storage so often lies on one.
const EDGE: f64 = 0.1;

/// Where there are demands, the middle genes give them about their ration, which is all that they ask unless water is short.
/// The genes within this of the top cut them to their floors, and those within this of the bottom draw the lake down.
const STRETCH: f64 = 0.25;

/// In pumped storage, the genes over this stretch run the pump, from idle to full.
const PUMPING: (f64, f64) = (0.55, 0.75);

/// The same for the plant.
const GENERATING: (f64, f64) = (0.45, 0.25);

/// Halvings of the range of rents. A last step between the two ends makes the shares add up exactly.
const BISECTIONS: usize = 12;

/// Working arrays for the sharing. They are empty where genes stand for releases.
pub(super) struct Sharing<R> {
    /// The storage that each gene in a corridor stands for, by node and then by period.
    targets: Vec<R>,
    /// For each node, in the period in hand: what it lacks before any demand, and the room left in its feeders.
    lacking: Vec<(R, R)>,
    /// For each node, what it asks of its source at the rent last tried.
    asking: Vec<R>,
    /// For the node in hand, by period.
    calls: Vec<Call<R>>,
}

/// What demands call for from a node in a period.
#[derive(Clone, Copy)]
struct Call<R> {
    /// Its outflow with all of them at their floors, and with all of them met.
    least: R,
    full: R,
    /// The storage at the period's end that would meet all later ones.
    reserve: R,
}

impl<R: Real> Call<R> {
    /// The outflow that a gene asks for. `most` would leave the storage at `low`, and `drawn_down` is the most of any use.
    ///
    /// The ration is that of linear hedging: the water in hand, over what this period and the later ones ask of it.
    fn outflow(&self, gene: R, most: R, low: R, drawn_down: R) -> R {
        let (one, asked) = (R::splat(1.0), self.full - self.least);
        let all_asked = (asked + self.reserve - low).most(R::splat(f64::MIN_POSITIVE));
        let ration = ((most - self.least) / all_asked).least(one).positive();
        let (scant, ample) = (ration * ration, ration * (one + one - ration));
        let lowest = along(gene, STRETCH, 0.0);
        let served = scant * along(gene, 1.0, 1.0 - STRETCH)
            + (ample - scant) * along(gene, 1.0 - STRETCH, STRETCH)
            + (one - ample) * along(gene, STRETCH, 0.5 * STRETCH);
        self.least + asked * served + (drawn_down - self.full).positive() * lowest * lowest
    }
}

impl<R: Real> Sharing<R> {
    pub fn new(plan: &Plan) -> Self {
        let (nodes, zero) = (plan.levels.as_ref().map_or(0, |levels| levels.nodes.len()), R::splat(0.0));
        let targets = vec![zero; nodes * plan.model.periods()];
        let calls = vec![
            Call { least: zero, full: zero, reserve: zero };
            plan.levels.as_ref().map_or(0, |_| plan.model.periods())
        ];
        Self { targets, lacking: vec![(zero, zero); nodes], asking: vec![zero; nodes], calls }
    }
}

/// How far a gene lies from one value toward another, from 0 to 1.
#[inline(always)]
fn along<R: Real>(gene: R, from: f64, to: f64) -> R {
    (gene - R::splat(from)).times(1.0 / (to - from)).positive().least(R::splat(1.0))
}

/// The part of a flow that a link cannot pass at a mean storage, beyond its own minimum.
pub(super) fn past_capacity<R: Real>(model: &Model, (l, t): (usize, usize), mean_storage: R, flow: R) -> R {
    let link = &model.links[l];
    (flow - mean_storage.each(|mean| link.outlet_capacity(model.hours[t], mean).max(link.min[t]))).positive()
}

impl<R: Real> Decoder<R> {
    /// Reads the genes that lie in corridors.
    pub(super) fn read_targets(&mut self, levels: &Levels) {
        for (node, targets) in levels.nodes.iter().zip(self.sharing.targets.chunks_mut(self.periods)) {
            for (t, (target, (low, high))) in targets.iter_mut().zip(&node.corridor).enumerate() {
                let gene = node.gene.map_or(R::splat(0.0), |first| self.genes[first + t]);
                let place = along(gene, EDGE, 1.0 - EDGE);
                *target = R::splat(*low) + place.times(high - low);
            }
        }
    }

    /// A node reckons that those decoded after it pass only their floors.
    pub(super) fn reset_to_floors(&mut self, plan: &Plan) {
        for outlet in plan.outlets.iter().flatten().filter(|outlet| outlet.role != Role::PumpBack) {
            for t in 0..self.periods {
                self.water[outlet.slot * self.periods + t] = self.floor(outlet, t);
            }
        }
    }

    /// What a node must take in, beyond its natural inflow, to go from one period's target to the next.
    fn filling(&self, plan: &Plan, n: usize, t: usize) -> R {
        let (node, targets) = (&plan.model.nodes[n], &self.sharing.targets[n * self.periods..]);
        let start = t.checked_sub(1).map_or(R::splat(node.initial), |before| targets[before]);
        targets[t] - start + node.full_loss(t, start, targets[t]) - R::splat(node.inflow[t])
    }

    /// What a pump that closes a loop is asked to lift.
    pub(super) fn lifted(&self, plan: &Plan, levels: &Levels, pump: &Outlet, t: usize) -> R {
        let Some(n) = plan.model.links[pump.slot].to else { return R::splat(0.0) };
        if let Some(first) = levels.nodes[n].gene_within_reach() {
            return along(self.genes[first + t], PUMPING.0, PUMPING.1).times(pump.periods[t].wish);
        }
        plan.outlets[n].iter().fold(self.filling(plan, n, t), |sum, outlet| sum + self.floor(outlet, t))
    }

    /// What a node's links carry before any water is shared.
    fn least_in_links(&self, plan: &Plan, n: usize, t: usize) -> R {
        plan.model.nodes[n].leaving(|l| self.water[l * self.periods + t], |_| R::splat(0.0))
    }

    /// Works out, backward in time, what the demands that a node serves call for.
    pub(super) fn find_calls(&mut self, plan: &Plan, levels: &Levels, n: usize) {
        let (node, mut reserve) = (&plan.model.nodes[n], R::splat(0.0));
        for t in (0..self.periods).rev() {
            self.find_lacks(plan, levels, n, t);
            let (step, in_links) = (self.steps[t], self.least_in_links(plan, n, t));
            let least = in_links + self.asked_at(plan, levels, (n, t), R::splat(levels.merit.highest_rent));
            let full = in_links + self.asked_at(plan, levels, (n, t), R::splat(0.0));
            reserve = reserve.least(step.high).most(step.low);
            self.sharing.calls[t] = Call { least, full, reserve };
            reserve = reserve + node.full_loss(t, reserve, reserve) + full - step.entering;
        }
    }

    /// The outflow that leaves a node at its gene's storage, in a period that starts with some storage.
    fn outflow_for_gene(&mut self, plan: &Plan, levels: &Levels, (n, t): (usize, usize), start: R) -> R {
        let (node, supply, step) = (&plan.model.nodes[n], &levels.nodes[n], self.steps[t]);
        let outflow_to = |end: R| node.outflow_to(t, start, start + step.entering, end);
        let (least, most) = (outflow_to(step.high), outflow_to(step.low));
        let Some(first) = supply.gene_within_reach() else {
            return outflow_to(self.sharing.targets[n * self.periods + t]).most(least).least(most);
        };
        let (gene, call) = (self.genes[first + t], self.sharing.calls[t]);
        let drawn_down = R::splat(levels.most_released[n][t]).least(most);
        let wished = if node.demands.is_empty() && supply.served.is_empty() {
            let fullest = call.least.most(least);
            let (idle, full) = if supply.is_pumped { GENERATING } else { (1.0, 0.0) };
            fullest + (drawn_down - fullest).positive() * along(gene, idle, full)
        } else {
            call.outflow(gene, most, step.low, drawn_down)
        };
        wished.most(least).least(most)
    }

    /// Sets the wishes of a node's outlets in a period that starts with some storage.
    pub(super) fn wish_for_gene(&mut self, plan: &Plan, levels: &Levels, (n, t): (usize, usize), start: R) {
        let (model, periods) = (&*plan.model, self.periods);
        self.find_lacks(plan, levels, n, t);
        let water = self.outflow_for_gene(plan, levels, (n, t), start);
        let rent = self.clearing_rent(plan, levels, (n, t), water);
        self.asked_at(plan, levels, (n, t), rent);

        for &d in &model.nodes[n].demands {
            self.water[(model.links.len() + d) * periods + t] = levels.merit.bids[t][d].taken(rent);
        }
        for &below in levels.nodes[n].served.iter().filter(|below| levels.nodes[**below].source == Some(n)) {
            let mut more = self.sharing.asking[below];
            for &l in &levels.nodes[below].feeders {
                let (flow, kept) = (&mut self.water[l * periods + t], 1.0 - model.links[l].loss);
                let raised = (*flow + more.times(1.0 / kept)).least(R::splat(model.links[l].max[t])).most(*flow);
                (more, *flow) = (more - (raised - *flow).times(kept), raised);
            }
        }
        self.bypass_high_outlets(plan, levels, (n, t), start, water);
        let outlets = &plan.outlets[n];
        let mut spare = outlets.iter().fold(water, |spare, outlet| spare - self.water[outlet.slot * periods + t]);
        // Turbines first; then demands that are worth less than the energy; then the other links.
        for role in [Role::Turbine, Role::Delivery, Role::Channel] {
            for outlet in outlets.iter().filter(|outlet| outlet.role == role) {
                let most = levels.useful.get(outlet.slot).map_or(outlet.periods[t].ceiling, |useful| useful[t]);
                let own = &mut self.water[outlet.slot * periods + t];
                let raised = (*own + spare).least(R::splat(most)).most(*own);
                (spare, *own) = (spare - (raised - *own), raised);
            }
        }
        self.steps[t].wish = water - spare;
    }

    /// What an outlet is asked for, but cannot pass at the lake's level, goes by another link to the same node.
    fn bypass_high_outlets(&mut self, plan: &Plan, levels: &Levels, (n, t): (usize, usize), start: R, outflow: R) {
        let (model, node) = (&*plan.model, &plan.model.nodes[n]);
        for &(l, bypass) in &levels.nodes[n].bypasses {
            let mean = (start + node.end_storage(t, start, start + self.steps[t].entering, outflow)).times(0.5);
            let (own, other) = (l * self.periods + t, bypass * self.periods + t);
            let excess = past_capacity(model, (l, t), mean, self.water[own]);
            (self.water[own], self.water[other]) = (self.water[own] - excess, self.water[other] + excess);
        }
    }

    /// For each node that `n` serves: what it lacks to reach its target and keep its floors, before its demands.
    fn find_lacks(&mut self, plan: &Plan, levels: &Levels, n: usize, t: usize) {
        let (model, periods, zero) = (&*plan.model, self.periods, R::splat(0.0));
        for &below in &levels.nodes[n].served {
            let (node, flow) = (&model.nodes[below], |slot: usize| self.water[slot * periods + t]);
            let arriving = |l: usize| flow(l).times(1.0 - model.links[l].loss);
            let entering = node.entering(t, arriving, |d| flow(model.links.len() + d)) - R::splat(node.inflow[t]);
            let lack = self.filling(plan, below, t) + node.leaving(flow, |_| zero) - entering;
            let room = |sum: R, l: &usize| sum + R::splat(model.links[*l].max[t]) - flow(*l);
            self.sharing.lacking[below] = (lack, levels.nodes[below].feeders.iter().fold(zero, room));
        }
    }

    /// What a node's demands and the nodes that it serves ask at a rent, beyond the floors of its links.
    fn asked_at(&mut self, plan: &Plan, levels: &Levels, (n, t): (usize, usize), rent: R) -> R {
        let (Sharing { lacking, asking, .. }, served) = (&mut self.sharing, &levels.nodes[n].served);
        for &node in served.iter().chain([&n]) {
            let bids = plan.model.nodes[node].demands.iter().map(|d| &levels.merit.bids[t][*d]);
            asking[node] = bids.fold(R::splat(0.0), |sum, bid| sum + bid.taken(rent));
        }
        for &below in served {
            let ((lack, room), source) = (lacking[below], levels.nodes[below].source.unwrap_or(n));
            asking[below] = (asking[below] + lack).least(room).positive();
            asking[source] = asking[source] + asking[below];
        }
        asking[n]
    }

    /// The least rent at which no more than some water is asked of a node.
    fn clearing_rent(&mut self, plan: &Plan, levels: &Levels, (n, t): (usize, usize), water: R) -> R {
        let zero = R::splat(0.0);
        let free = water - self.least_in_links(plan, n, t);
        let mut excess_at = |rent: R| self.asked_at(plan, levels, (n, t), rent) - free;
        let unpriced = excess_at(zero);
        if !unpriced.any_above(0.0) {
            return zero;
        }
        let (mut low, mut high) = (zero, R::splat(levels.merit.highest_rent));
        let (mut over, mut under) = (unpriced, excess_at(high));
        for _ in 0..BISECTIONS {
            let middle = (low + high).times(0.5);
            let excess = excess_at(middle);
            (low, over) = (zero.below(excess, middle, low), zero.below(excess, excess, over));
            (high, under) = (zero.below(excess, high, middle), zero.below(excess, under, excess));
        }
        let part = (over / (over - under).most(R::splat(f64::MIN_POSITIVE))).least(R::splat(1.0));
        zero.below(unpriced, low + (high - low) * part, zero)
    }
}
