//! Cuts a schedule to the water that there is.

use super::{Limit, Model, Outcome, Part, Schedule, Violation, share};
use crate::engine::sorting::Order;
use std::collections::HashMap;

/// A cut to a pump takes water from a node that has been settled already. A period is gone over this often at most.
const MOST_PASSES: usize = 200;

impl Model {
    /// The outcome of a schedule that overdraws some node. What was cut counts against that node.
    pub(super) fn curtail(&self, asked: Schedule) -> Outcome {
        let mut schedule = asked.clone();
        let cuts = self.cut_to_water(&mut schedule);
        let mut outcome = self.evaluate(schedule);
        let own = outcome
            .violations
            .iter()
            .enumerate()
            .filter(|(_, v)| matches!(v.limit, Limit::StorageMin | Limit::Balance));
        let known: HashMap<(String, usize), usize> = own.map(|(index, v)| ((v.id.clone(), v.period), index)).collect();
        for &(n, period, amount) in &cuts {
            let node = &self.nodes[n];
            match known.get(&(node.id.clone(), period)).map(|index| &mut outcome.violations[*index]) {
                Some(missed) => (missed.amount, missed.actual) = (missed.amount + amount, missed.actual - amount),
                None => {
                    let limit = if node.is_reservoir { Limit::StorageMin } else { Limit::Balance };
                    let (kind, id) = (Part::Node, node.id.clone());
                    outcome.violations.push(Violation {
                        kind,
                        id,
                        period,
                        limit,
                        amount,
                        required: 0.0,
                        actual: -amount,
                    });
                }
            }
            outcome.rank.violation += amount;
            outcome.worst_miss = outcome.worst_miss.max(amount);
        }
        outcome.violations.order_by_key(|violation| (violation.period, violation.kind as u8));
        Outcome { asked: (!cuts.is_empty()).then_some(asked), ..outcome }
    }

    /// Cuts what each node lets out to what it has. Returns the node, the period and the hm3 of each cut.
    pub fn cut_to_water(&self, schedule: &mut Schedule) -> Vec<(usize, usize, f64)> {
        let mut storage: Vec<f64> = self.nodes.iter().map(|node| node.initial).collect();
        let mut cuts = Vec::new();
        for t in 0..self.periods() {
            let mut cut = vec![0.0; self.nodes.len()];
            for _ in 0..MOST_PASSES {
                let before: f64 = cut.iter().sum();
                self.order.iter().for_each(|n| cut[*n] += self.cut_outflow(*n, t, storage[*n], schedule));
                if cut.iter().sum::<f64>() == before {
                    break;
                }
            }
            cuts.extend(cut.into_iter().enumerate().filter(|(_, cut)| *cut > 0.0).map(|(n, cut)| (n, t, cut)));
            for (n, node) in self.reservoirs() {
                let out = node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]);
                storage[n] = node.end_storage(t, storage[n], storage[n] + self.entering(n, t, schedule), out).max(0.0);
            }
        }
        cuts
    }

    /// Cuts first what lies above the outlets' floors, and then the floors, each in proportion. Returns the hm3 cut.
    fn cut_outflow(&self, n: usize, t: usize, start: f64, schedule: &mut Schedule) -> f64 {
        let node = &self.nodes[n];
        let available = node.outflow_to(t, start, start + self.entering(n, t, schedule), 0.0).max(0.0);
        let excess = node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]) - available;
        if excess <= self.tolerance {
            return 0.0;
        }
        let mut left = excess;
        for share_of_floor in [1.0, 0.0] {
            let above_floor = |value: f64, floor: f64| (value - share_of_floor * floor).max(0.0);
            let room = node.leaving(
                |l| above_floor(schedule.flow[l][t], self.links[l].min[t]),
                |d| above_floor(schedule.delivered[d][t], self.demands[d].minimum[t]),
            );
            let part = share(left, room).min(1.0);
            let cut = |value: &mut f64, floor: f64| *value -= part * above_floor(*value, floor);
            node.links_out.iter().for_each(|l| cut(&mut schedule.flow[*l][t], self.links[*l].min[t]));
            node.demands.iter().for_each(|d| cut(&mut schedule.delivered[*d][t], self.demands[*d].minimum[t]));
            left = (left - room).max(0.0);
        }
        excess
    }
}
