//! The balances of an allocation, and the costs that its limits, priorities and preferences put on each quantity.

use super::prices::{best_yield, standard};
use super::{Allocator, Future, PiecewiseCost};
use crate::engine::model::{Place, Target};

/// Water that is not there costs this many times a missed limit.
const IMPOSSIBLE: f64 = 16.0;

/// Cuts know the worth of water in one reservoir against another only roughly, and a linear programme would move all of it
/// for the least gain. So a flow past each of these multiples of its usual size costs a further share of the water's worth.
const UNSTEADY: [(f64, f64); 4] = [(1.0, 0.005), (1.5, 0.015), (2.0, 0.03), (3.0, 0.05)];

/// A cost that grows with the square of a miss is taken as this many straight pieces.
const PIECES: usize = 4;

/// Adds a cost past a threshold that starts at `linear` and has grown by `growth` a further `size` on.
fn deepening(cost: &mut PiecewiseCost, (threshold, side, size): (f64, f64, f64), linear: f64, growth: f64) {
    let pieces = if growth > 0.0 { PIECES } else { 1 };
    for piece in 0..pieces {
        let place = threshold + side * size * piece as f64 / pieces as f64;
        let slope = if piece == 0 { linear + 0.5 * growth / pieces as f64 } else { growth / pieces as f64 };
        if side > 0.0 { cost.above(place, slope) } else { cost.below(place, slope) }
    }
}

impl Allocator<'_> {
    /// By how much a volume may leave its range.
    pub(super) fn tolerance(&self) -> f64 {
        1e-3 * self.model.tolerance
    }

    /// Puts each variable into its balances.
    pub(super) fn connect(&mut self, earlier: &[Vec<f64>]) {
        let (model, layout, t, tolerance) = (self.model, self.layout, self.period, self.tolerance());
        self.arriving.fill(0.0);
        for ahead in 0..layout.periods {
            for (n, node) in model.nodes.iter().enumerate() {
                let both = [(layout.held(n, ahead), 1.0), (layout.held(n, ahead + 1), -1.0)];
                let is_carried = node.is_reservoir && ahead + 1 < layout.periods;
                self.simplex.set_entries(layout.held(n, ahead), &both[..1 + usize::from(is_carried)], tolerance);
            }
            for goal in 0..layout.outputs {
                self.simplex.set_entries(
                    layout.output(goal, ahead),
                    &[(layout.output(goal, ahead), -1.0)],
                    1e3 * tolerance,
                );
            }
            for (l, link) in model.links.iter().enumerate() {
                self.route(l, ahead);
                self.simplex.set_entries(layout.flow(l, ahead), &self.entries, tolerance);
                if let (Some(to), Some(_)) = (link.to, &link.transit) {
                    let before = |source: usize| if source < t { earlier[l][source] } else { 0.0 };
                    self.arriving[layout.held(to, ahead)] += link.arriving(t + ahead, before);
                }
            }
            for (d, demand) in model.demands.iter().enumerate() {
                self.entries.clear();
                self.entries.push((layout.held(demand.from, ahead), 1.0));
                self.entries.extend(demand.returns.map(|(to, fraction)| (layout.held(to, ahead), -fraction)));
                self.simplex.set_entries(layout.delivered(d, ahead), &self.entries, tolerance);
            }
        }
    }

    /// Leaves in `entries` the balances that a link's flow leaves and enters.
    pub(super) fn route(&mut self, l: usize, ahead: usize) {
        let (link, layout, t) = (&self.model.links[l], self.layout, self.period);
        self.entries.clear();
        self.entries.push((layout.held(link.from, ahead), 1.0));
        let Some(to) = link.to else { return };
        let mut on_the_way = 1.0 - link.loss;
        for later in ahead..layout.periods {
            let share: f64 =
                link.sources(t + later).filter(|(source, _)| *source == t + ahead).map(|(_, share)| share).sum();
            // Weighing later against now, what would still be on its way is counted as there.
            let is_last = later > 0 && later + 1 == layout.periods && self.prices.objective.is_some();
            let share = if is_last { on_the_way } else { share };
            self.entries.extend((share > 1e-12).then_some((layout.held(to, later), -share)));
            on_the_way -= share;
        }
    }

    /// Sets the costs that do not depend on the storages.
    pub(super) fn price_period(&mut self, earlier: &[Vec<f64>]) {
        for ahead in 0..self.layout.periods {
            self.price_nodes(ahead);
            self.price_links(ahead, earlier);
            self.price_objective(ahead);
            self.price_shortages(ahead);
            self.price_goals(ahead);
            for l in (0..self.layout.links).filter(|l| self.model.links[*l].machine.is_none()) {
                self.limit_link(l, ahead);
                self.simplex.set_cost(self.layout.flow(l, ahead), &self.costs[self.layout.flow(l, ahead)]);
            }
        }
        self.price_demands();
    }

    /// In terms of storage.
    fn price_nodes(&mut self, ahead: usize) {
        let (model, t, limit) = (self.model, self.period + ahead, self.prices.limit);
        let is_standard = self.prices.objective.is_none();
        for (place, &n) in model.order.iter().enumerate() {
            let (node, cost) = (&model.nodes[n], &mut self.given[self.layout.held(n, ahead)]);
            let is_kept = is_standard && node.is_reservoir && ahead + 1 == self.layout.periods;
            let worth = 1.0 + standard::UPSTREAM * (1.0 - place as f64 / model.order.len() as f64);
            cost.reset(-1e3 * self.plenty, 1e3 * self.plenty, if is_kept { -worth } else { 0.0 });
            let (min, max) = if is_standard { (node.min[t], node.max[t]) } else { node.limits(t) };
            if min > 0.0 {
                cost.below(min, 1.5 * limit);
            }
            cost.above(max, if node.is_reservoir { 2.0 } else { 4.0 } * limit);
            if let Some(pool) = node.flood_pool.as_ref().filter(|_| is_standard) {
                cost.above(pool[t], standard::IN_FLOOD_POOL);
            }
        }
    }

    fn price_links(&mut self, ahead: usize, earlier: &[Vec<f64>]) {
        let (model, t, limit, periods) = (self.model, self.period + ahead, self.prices.limit, self.layout.periods);
        let orders = &self.orders;
        // A pump must not lift water only for a rule to let it down again.
        let has_orders = || orders.megawatts.iter().chain(&orders.releases).any(|order| *order > 0.0);
        for (l, link) in model.links.iter().enumerate() {
            let cost = &mut self.given[self.layout.flow(l, ahead)];
            cost.reset(0.0, link.max[t].min(self.plenty), 0.0);
            cost.below(link.min[t], limit);
            if let Some(ramp) = link.ramp.as_ref().filter(|_| ahead == 0) {
                let before = model.flow_before(l, t, |before| earlier[l][before]);
                cost.below(before - ramp.fall[t], limit);
                cost.above(before + ramp.rise[t], limit);
            }
            if let Some(objective) = &self.prices.objective {
                cost.slope = objective.cost_function.flow[l][t] + objective.slight;
                let usual = objective.usual_flow.get(link.from).map(|flow| (flow * model.hours[t]).max(link.min[t]));
                for (usual, (times, share)) in usual.into_iter().flat_map(|usual| UNSTEADY.map(|step| (usual, step))) {
                    cost.above(times * usual, share * self.worth);
                }
                continue;
            }
            if link.is_pump() {
                let is_barred = orders.releases[l] == 0.0 && has_orders();
                cost.slope = standard::PUMPING + if is_barred { standard::UNDER_RULE } else { 0.0 };
            }
            if periods > 1 {
                cost.slope += standard::HASTE * (1.0 - ahead as f64 / periods as f64);
            }
            link.safe_flow.iter().for_each(|safe| cost.above(safe[t], standard::OVER_SAFE_FLOW));
            cost.below(orders.releases[l], standard::UNDER_RULE);
        }
    }

    /// The objective's flood pools and safe flows.
    fn price_objective(&mut self, ahead: usize) {
        let t = self.period + ahead;
        for hinge in self.prices.objective.iter().flat_map(|objective| &objective.hinges[t]) {
            let (variable, size) = match hinge.place {
                Place::Storage(n, _) => (self.layout.held(n, ahead), self.model.nodes[n].max[t] - hinge.threshold),
                place => (self.layout.flow(place.indices().0, ahead), hinge.threshold),
            };
            let growth = 2.0 * hinge.cost.square * size;
            deepening(&mut self.given[variable], (hinge.threshold, hinge.side, size), hinge.cost.linear, growth);
        }
    }

    /// A firm power or a peak is a matter of the whole horizon. Within one period it would empty or shut the lake.
    fn price_goals(&mut self, ahead: usize) {
        let (model, layout, t) = (self.model, self.layout, self.period + ahead);
        let hedging = if self.prices.objective.is_some() { model.goals.hedging } else { 0.0 };
        for (index, goal) in model.priorities.iter().enumerate().filter(|(_, goal)| !goal.is_extreme()) {
            for &Target { place, value, size, .. } in goal.targets_in(t..t + 1) {
                let mut price = self.prices.goals[index];
                let variable = match place {
                    Place::Delivered(d, _) => {
                        self.rank_demand(d, ahead, index);
                        continue;
                    }
                    Place::Storage(n, _) => layout.held(n, ahead),
                    Place::Output(..) => {
                        let variable = layout.output(self.power_goals.partition_point(|own| *own < index), ahead);
                        price /= goal.machines.iter().map(|l| best_yield(model, *l)).fold(f64::MIN_POSITIVE, f64::max);
                        self.given[variable].reset(-1e9 * self.plenty, 1e9 * self.plenty, 0.0);
                        variable
                    }
                    _ => layout.flow(place.indices().0, ahead),
                };
                deepening(&mut self.given[variable], (value, goal.side, size), price, hedging * price);
                if matches!(place, Place::Output(..)) {
                    self.costs[variable].copy_from(&self.given[variable]);
                    self.simplex.set_cost(variable, &self.given[variable]);
                }
            }
        }
    }

    /// Takes a period's storages and inflows.
    pub(super) fn open(&mut self, storage: &[f64], inflow: &[f64]) {
        let (model, t) = (self.model, self.period);
        for (n, node) in model.nodes.iter().enumerate() {
            self.start[n] = storage[n];
            self.assumed[n] = storage[n].min(node.max[t]).max(node.min[t]);
            self.simplex.targets[n] = storage[n] + inflow[n] + self.arriving[n];
            for ahead in 1..self.layout.periods {
                let lost = if node.is_reservoir { node.full_loss(t + ahead - 1, storage[n], storage[n]) } else { 0.0 };
                let (row, inflow) = (self.layout.held(n, ahead), inflow[n] * model.hours[t + ahead] / model.hours[t]);
                self.simplex.targets[row] = inflow + self.arriving[row] - lost;
            }
        }
        self.open_outlets();
    }

    /// What stays in a node that ends a period with some storage.
    #[inline]
    pub(super) fn held(&self, n: usize, ahead: usize, end: f64) -> f64 {
        let (node, t) = (&self.model.nodes[n], self.period + ahead);
        let depth = node.evaporation[t];
        end + if depth == 0.0 { node.seepage[t] } else { node.full_loss(t, self.start[n], end) }
    }

    /// Puts each node's costs in terms of what stays in it.
    pub(super) fn price_storages(&mut self, future: Option<Future>) {
        let limit = self.prices.limit;
        for ahead in 0..self.layout.periods {
            for (n, node) in self.model.nodes.iter().enumerate() {
                let variable = self.layout.held(n, ahead);
                let mut cost = std::mem::take(&mut self.costs[variable]);
                cost.copy_from(&self.given[variable]);
                if node.ramp.is_some() && ahead == 0 {
                    let (lowest, highest) = node.reach_from(self.period, self.start[n]);
                    cost.below(lowest, 1.5 * limit);
                    cost.above(highest, 1.5 * limit);
                }
                cost.corners.iter_mut().for_each(|corner| corner[0] = self.held(n, ahead, corner[0]));
                cost.below(if self.is_shut[n] { 0.0 } else { self.held(n, ahead, node.dead) }, IMPOSSIBLE * limit);
                if let Some(future) = future.filter(|_| node.is_reservoir && ahead + 1 == self.layout.periods) {
                    cost.slope += self.head_cost[n] + future.smooth_slope(n, self.assumed[n]);
                }
                self.simplex.set_cost(variable, &cost);
                self.costs[variable] = cost;
            }
        }
    }
}
