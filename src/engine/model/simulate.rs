//! Runs a schedule through the model.

use super::{Limit, Model, Rank, Totals, Violation};

/// The decisions: hm3 in each period, for each link and each demand in the model's order.
#[derive(Debug, Clone, Default, PartialEq)]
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
            self.worst_miss = self.worst_miss.max(amount);
            if amount > self.model.tolerance {
                let (kind, id) = (limit.part(), self.model.part(limit.part(), index).0.into());
                self.violations.push(Violation { kind, id, period, limit, amount, required, actual });
            }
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
    pub fn simulate(&self, schedule: Schedule) -> Outcome {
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
                    let drop = machine.drop(|n| self.nodes[n].mean_level(storage[n][t], storage[n][t + 1]));
                    // Adding 0 turns an idle pump's -0 into 0.
                    energy[l][t] = machine.energy(flow, drop, self.hours[t]) + 0.0;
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

        let Audit { mut violations, worst_miss, .. } = audit;
        violations.sort_by_key(|violation| violation.period);
        let rank = Rank::of(&self.goals, &totals, violations.iter().fold(0.0, |sum, violation| sum + violation.amount));
        Outcome { schedule, storage, loss, energy, totals, violations, worst_miss, rank }
    }

    /// One node's storage and losses.
    fn route(&self, n: usize, schedule: &Schedule, totals: &mut Totals, audit: &mut Audit) -> (Vec<f64>, Vec<f64>) {
        let (node, periods) = (&self.nodes[n], self.periods());
        let (mut storage, mut loss) = (vec![node.initial; periods + 1], vec![0.0; periods]);
        for t in 0..periods {
            let (flow, delivered) = (|l: usize| schedule.flow[l][t], |d: usize| schedule.delivered[d][t]);
            let present = storage[t] + node.entering(t, flow, delivered);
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
