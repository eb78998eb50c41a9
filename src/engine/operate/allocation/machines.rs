//! Turbines and pumps in an allocation, at heads that are assumed and then checked.

use super::prices::{best_yield, standard};
use super::{Allocator, PiecewiseCost};
use crate::engine::model::Machine;

/// A head that settles a flow is found to this share, in at most this many rounds.
const FINE: (f64, usize) = (2e-7, 20);

/// The same for one that only sets a price.
const ROUGH: (f64, usize) = (3e-3, 2);

/// The energy of a plant whose tailwater rises is taken as this many straight pieces.
const TAILWATER_PIECES: usize = 4;

impl Allocator<'_> {
    /// With the reservoirs ending on some storages, and the links passing some flows.
    fn head(&self, machine: &Machine, ends: &[f64], flow: impl Fn(usize) -> f64) -> f64 {
        let level = |n: usize| self.model.nodes[n].mean_level(self.start[n], ends[n]);
        machine.drop(level, flow, self.model.hours[self.period]).max(0.0)
    }

    /// The cost of a MWh.
    fn energy_cost(&self, t: usize) -> f64 {
        let preference = || -standard::GENERATING / self.prices.best_yields.max(1.0) / self.layout.nodes as f64;
        self.prices.objective.as_ref().map_or_else(preference, |objective| objective.cost_function.energy[t])
    }

    /// The places among the power goals of those that count a machine.
    fn goals_of(&self, l: usize) -> impl Iterator<Item = (usize, usize)> {
        let goals = self.power_goals.iter().copied().enumerate();
        goals.filter(move |(_, goal)| self.model.priorities[*goal].machines.contains(&l))
    }

    /// Prices each machine's flow, and the storage that gives it its head.
    pub(super) fn price_machines(&mut self) {
        self.head_cost.fill(0.0);
        for (l, machine) in self.model.machines() {
            self.heads[l] = self.head(machine, &self.assumed, |l| self.flows[l]);
            for ahead in 0..self.layout.periods {
                self.limit_link(l, ahead);
                let variable = self.layout.flow(l, ahead);
                let mut cost = std::mem::take(&mut self.costs[variable]);
                let useful = self.price_energy(&mut cost, (l, machine), ahead);
                if !self.power_goals.is_empty() {
                    self.count_toward_goals(&mut cost, (l, machine), ahead, useful);
                }
                self.simplex.set_cost(variable, &cost);
                self.costs[variable] = cost;
            }
            if self.prices.objective.is_some() {
                self.price_head(l, machine);
            }
        }
    }

    /// Adds the cost of a machine's energy to that of its flow. Returns the flow past which it makes no more.
    fn price_energy(&self, cost: &mut PiecewiseCost, (l, machine): (usize, &Machine), ahead: usize) -> f64 {
        let (t, head) = (self.period + ahead, self.heads[l]);
        let (hours, price) = (self.model.hours[t], self.energy_cost(t));
        if machine.is_pump {
            cost.slope -= price * machine.rate * head;
            return f64::INFINITY;
        }
        let most = machine.capacity_at(head) * machine.service_hours(t, hours);
        let useful = machine.flow_for(most, head, hours).min(cost.high);
        if self.prices.objective.is_none() {
            // Past its capacity, a plant is a worse way down than the spillway.
            cost.slope -= 0.05 * price;
            let ordered = self.orders.megawatts[l] * hours;
            if ordered > 0.0 {
                cost.below(machine.flow_for(ordered, head, hours).min(useful), standard::UNDER_RULE);
            }
        }
        if price >= 0.0 || useful <= 0.0 {
            cost.slope += price * crate::engine::model::share(machine.energy(t, useful, head, hours), useful);
            return useful;
        }
        let has_tailwater = machine.tailwater.is_some() && self.prices.objective.is_some();
        let energy = |flow: f64| {
            let with_flow = |other: usize| if other == l { flow } else { self.flows[other] };
            machine.energy(
                t,
                flow,
                if has_tailwater { self.head(machine, &self.assumed, with_flow) } else { head },
                hours,
            )
        };
        let rows = machine.effective_flow.as_ref().map_or(&[][..], |table| table.rows());
        let pieces = if has_tailwater && rows.is_empty() { TAILWATER_PIECES } else { 1 };
        let corners = rows.iter().map(|[rate, _]| rate * hours).filter(|flow| 0.0 < *flow && *flow < useful);
        let (mut from, mut made, mut slope) = (0.0, 0.0, None);
        for flow in corners.chain((1..=pieces).map(|piece| useful * piece as f64 / pieces as f64)) {
            let now = energy(flow);
            let next = (price * (now - made) / (flow - from)).clamp(slope.unwrap_or(f64::MIN), 0.0);
            match slope.replace(next) {
                Some(before) => cost.above(from, next - before),
                None => cost.slope += next,
            }
            (from, made) = (flow, now);
        }
        cost.above(useful, -slope.unwrap_or(0.0));
        useful
    }

    /// Puts a machine into the rows of its power goals, at the MWh that each hm3 made in the last round.
    fn count_toward_goals(
        &mut self,
        cost: &mut PiecewiseCost,
        (l, machine): (usize, &Machine),
        ahead: usize,
        useful: f64,
    ) {
        let (t, flow) = (self.period + ahead, self.flows[l].min(useful).max(self.model.tolerance));
        let each = machine.energy(t, flow, self.heads[l], self.model.hours[t]) / flow;
        self.route(l, ahead);
        let mut entries = std::mem::take(&mut self.entries);
        for (place, goal) in self.goals_of(l) {
            entries.push((self.layout.output(place, ahead), each));
            // What passes a plant that is full must not look like a gain.
            cost.above(useful, 2.0 * self.prices.goals[goal] * each.max(0.0) / best_yield(self.model, l));
        }
        self.simplex.set_entries(self.layout.flow(l, ahead), &entries, self.tolerance());
        self.entries = entries;
    }

    /// Adds to each of a machine's two levels what a little more storage does to its energy.
    fn price_head(&mut self, l: usize, machine: &Machine) {
        let (t, head) = (self.period, self.heads[l]);
        let energy = |head: f64| machine.energy(t, self.flows[l], head, self.model.hours[t]);
        // The slope is taken from below, where a plant that is just full still has one.
        let by_metre = crate::engine::model::share(energy(head * 0.999) - energy(head * 0.998), 1e-3 * head);
        for (n, side) in [(machine.upper, 0.5)].into_iter().chain(machine.lower.map(|n| (n, -0.5))) {
            let rise = self.model.nodes[n].curve.slopes(0.5 * (self.start[n] + self.assumed[n])).0;
            self.head_cost[n] += side * self.energy_cost(t) * by_metre * rise;
        }
    }

    /// Takes the round's answer as the next one's assumption, if a head that matters has come out otherwise.
    pub(super) fn follow_heads(&mut self, round: usize) -> bool {
        let (t, is_priced) = (self.period, self.prices.objective.is_some());
        let is_unsettled = |(l, machine): (usize, &Machine)| {
            let (flow, assumed, hours) = (self.flow(l), self.heads[l], self.model.hours[t]);
            let is_asked = self.orders.megawatts[l] > 0.0 || self.goals_of(l).next().is_some();
            if flow <= 0.0 && !is_asked && !is_priced {
                return false;
            }
            let head = self.head(machine, &self.end, |l| self.flow(l));
            let is_full = |head: f64| {
                machine.energy(t, flow, head, hours)
                    >= (1.0 - 1e-9) * machine.capacity_at(head) * machine.service_hours(t, hours)
            };
            let (share, rounds) = if !self.is_rough && (is_asked || is_full(head) || is_full(assumed)) {
                FINE
            } else if is_priced || is_asked {
                ROUGH
            } else {
                return false;
            };
            let counts_flow = is_priced || (is_asked && machine.effective_flow.is_some());
            let flow_moved = counts_flow && (flow - self.flows[l]).abs() > if is_priced { 0.1 } else { share } * flow;
            round < rounds && ((head - assumed).abs() > share * head || flow_moved)
        };
        let is_unsettled = self.model.machines().any(is_unsettled);
        if is_unsettled {
            self.assumed.copy_from_slice(&self.end);
        }
        for l in 0..self.layout.links {
            self.flows[l] = self.flow(l);
        }
        is_unsettled
    }

    /// What the energy costs at the heads that came out, less what it did at those assumed.
    pub(super) fn energy_correction(&self) -> f64 {
        let (t, hours) = (self.period, self.model.hours[self.period]);
        let correction = |(l, machine): (usize, &Machine)| {
            let [found, assumed] = [&self.end, &self.assumed].map(|ends| self.head(machine, ends, |l| self.flow(l)));
            machine.energy(t, self.flow(l), found, hours) - machine.energy(t, self.flow(l), assumed, hours)
        };
        self.energy_cost(t) * self.model.machines().map(correction).sum::<f64>()
    }
}
