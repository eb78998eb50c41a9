//! Runs a schedule through the model.

use super::restrictions::Standing;
use super::{Limit, Model, Rank, Totals, Violation};
use crate::engine::sorting::Order;
use serde::{Deserialize, Serialize};

/// The decisions: hm3 in each period, for each link and each demand in the model's order.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// Through each link.
    pub flow: Vec<Vec<f64>>,
    /// To each demand.
    pub delivered: Vec<Vec<f64>>,
}

/// A schedule with all that follows from it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    /// The decisions.
    pub schedule: Schedule,
    /// The decisions as they were given, where they let out water that was not there and had to be cut.
    pub asked: Option<Schedule>,
    /// For each node, its storage at the start and then at each period's end. 0 for a junction.
    pub storage: Vec<Vec<f64>>,
    /// For each node, evaporation and seepage in each period.
    pub loss: Vec<Vec<f64>>,
    /// For each link, MWh in each period.
    pub energy: Vec<Vec<f64>>,
    /// The sums behind the objective.
    pub totals: Totals,
    /// Every limit missed by more than the tolerance, earliest first.
    pub violations: Vec<Violation>,
    /// The most by which any limit is missed, within the tolerance or not.
    pub worst_miss: f64,
    /// Its place in the order.
    pub rank: Rank,
}

impl Schedule {
    /// Takes one period's decisions from a period of another schedule.
    pub fn copy_period(&mut self, period: usize, other: &Self, other_period: usize) {
        let theirs = other.flow.iter().chain(&other.delivered);
        for (own, theirs) in self.flow.iter_mut().chain(&mut self.delivered).zip(theirs) {
            own[period] = theirs[other_period];
        }
    }
}

impl Outcome {
    /// Whether every balance and limit holds.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// The decisions as they were given.
    pub fn decisions(&self) -> &Schedule {
        self.asked.as_ref().unwrap_or(&self.schedule)
    }

    /// A node's mean storage over a period.
    pub fn mean_storage(&self, node: usize, period: usize) -> f64 {
        0.5 * (self.storage[node][period] + self.storage[node][period + 1])
    }

    /// Each node's storage at the end of the horizon.
    pub fn final_storage(&self) -> Vec<f64> {
        self.storage.iter().map(|storage| storage[storage.len() - 1]).collect()
    }
}

/// Gathers missed limits.
struct Audit<'a> {
    model: &'a Model,
    violations: Vec<Violation>,
    worst_miss: f64,
}

impl Audit<'_> {
    /// Checks `actual` against a floor and a ceiling.
    fn between(&mut self, index: usize, period: usize, actual: f64, floor: (Limit, f64), ceiling: (Limit, f64)) {
        for ((limit, required), amount) in [(floor, floor.1 - actual), (ceiling, actual - ceiling.1)] {
            self.note(Standing { limit, index, period, required, actual, miss: amount });
        }
    }

    fn note(&mut self, Standing { limit, index, period, required, actual, miss }: Standing<f64>) {
        // A value that is not a number keeps no limit.
        let amount = if actual.is_nan() { f64::MAX } else { miss };
        self.worst_miss = self.worst_miss.max(amount);
        if amount > self.model.tolerance {
            let (kind, id) = (limit.part(), self.model.part(limit.part(), index).0.into());
            self.violations.push(Violation { kind, id, period, limit, amount, required, actual });
        }
    }
}

impl Model {
    /// Every link and demand at its floor.
    pub fn least_schedule(&self) -> Schedule {
        Schedule {
            flow: self.links.iter().map(|link| link.min.clone()).collect(),
            delivered: self.demands.iter().map(|demand| demand.minimum.clone()).collect(),
        }
    }

    /// Works out storage, energy, the objective and every missed limit. The schedule must have the model's shape.
    /// Water that is not there is not let out: such releases are cut, and count against the storage or the balance.
    pub fn simulate(&self, schedule: Schedule) -> Outcome {
        let outcome = self.evaluate(schedule);
        if outcome.violations.iter().any(Violation::is_overdraft) { self.curtail(outcome.schedule) } else { outcome }
    }

    /// The same with every release taken as given, as a solver needs on its way to a feasible schedule.
    pub fn evaluate(&self, schedule: Schedule) -> Outcome {
        let periods = self.periods();
        let mut audit = Audit { model: self, violations: Vec::new(), worst_miss: 0.0 };
        let mut totals = Totals::zero();
        let (storage, loss): (Vec<_>, Vec<_>) =
            (0..self.nodes.len()).map(|n| self.route(n, &schedule, &mut totals, &mut audit)).unzip();

        let mut energy = vec![vec![0.0; periods]; self.links.len()];
        for (l, link) in self.links.iter().enumerate() {
            for (t, &flow) in schedule.flow[l].iter().enumerate() {
                audit.between(l, t, flow, (Limit::Min, link.min[t]), (Limit::Max, link.max[t])); // Eq. 10
                totals.add_flow(&self.goals, link, t, flow);
                if let Some(machine) = &link.machine {
                    let level = |n: usize| self.nodes[n].mean_level(storage[n][t], storage[n][t + 1]);
                    let drop = machine.drop(level, |l| schedule.flow[l][t], self.hours[t]);
                    // Adding 0 turns an idle pump's -0 into 0.
                    energy[l][t] = machine.energy(t, flow, drop, self.hours[t]) + 0.0;
                    totals.add_energy(&self.goals, t, energy[l][t]);
                }
            }
        }
        for (d, demand) in self.demands.iter().enumerate() {
            for (t, &delivered) in schedule.delivered[d].iter().enumerate() {
                audit.between(d, t, delivered, (Limit::Minimum, demand.minimum[t]), (Limit::Amount, demand.amount[t])); // Eq. 6
                totals.add_delivery(demand, t, delivered);
            }
        }

        let mut outcome = Outcome { schedule, storage, loss, energy, totals, ..Outcome::default() };
        self.audit_restrictions(&outcome, |standing| audit.note(standing));
        audit.violations.order_by_key(|violation| violation.period);
        let missed = audit.violations.iter().fold(0.0, |sum, violation| sum + violation.amount);
        let scores = self.priorities.iter().map(|goal| goal.cost(self, &outcome)).collect();
        outcome.rank = Rank { scores, ..Rank::of(&self.goals, &totals, missed) };
        Outcome { violations: audit.violations, worst_miss: audit.worst_miss, ..outcome }
    }

    /// All that enters a node in a period of a schedule.
    pub fn entering(&self, n: usize, t: usize, schedule: &Schedule) -> f64 {
        let arriving = |l: usize| self.links[l].arriving(t, |source| schedule.flow[l][source]);
        self.nodes[n].entering(t, arriving, |d| schedule.delivered[d][t])
    }

    /// One node's storage and losses.
    fn route(&self, n: usize, schedule: &Schedule, totals: &mut Totals, audit: &mut Audit) -> (Vec<f64>, Vec<f64>) {
        let (node, periods) = (&self.nodes[n], self.periods());
        let (mut storage, mut loss) = (vec![node.initial; periods + 1], vec![0.0; periods]);
        for t in 0..periods {
            let (flow, delivered) = (|l: usize| schedule.flow[l][t], |d: usize| schedule.delivered[d][t]);
            let present = storage[t] + self.entering(n, t, schedule);
            let out = node.leaving(flow, delivered);
            let end = node.end_storage(t, storage[t], present, out);
            loss[t] = present - out - end;
            if !node.is_reservoir {
                audit.between(n, t, end, (Limit::Balance, 0.0), (Limit::Balance, 0.0));
                continue;
            }
            // Rounding error alone should not show a full or an empty reservoir as a hair off its limit.
            let (low, high) = node.limits(t);
            let rounding = (1e-14 * present.abs()).min(1e-3 * self.tolerance);
            let end = [low, high].into_iter().find(|limit| (end - limit).abs() <= rounding).unwrap_or(end);
            audit.between(n, t, end, (Limit::StorageMin, node.min[t]), (Limit::StorageMax, node.max[t])); // Eq. 7
            let end = if end < -self.tolerance { 0.0 } else { end };
            totals.add_storage(&self.goals, node, t, end);
            storage[t + 1] = end;
        }
        let floor = (Limit::FinalMin, node.final_min.unwrap_or(f64::NEG_INFINITY));
        audit.between(
            n,
            periods - 1,
            storage[periods],
            floor,
            (Limit::FinalMax, node.final_max.unwrap_or(f64::INFINITY)),
        );
        (storage, loss)
    }
}
