//! The point about which a step makes the model linear, with its choice wherever the model has two cases.

use super::ranges::Ranges;
use crate::engine::model::{Model, Outcome, Trace};
use crate::engine::solve::programme::WarmStart;
use std::rc::Rc;

/// What each unit of a kept priority's excess costs at first, in ranges of the cost.
const FIRST_PENALTY: f64 = 1e2;

/// A schedule, which need not be feasible.
#[derive(Debug, Clone)]
pub struct Guess {
    pub storage: Vec<Vec<f64>>,
    pub flow: Vec<Vec<f64>>,
    delivered: Vec<Vec<f64>>,
    energy: Vec<Vec<f64>>,
    /// Whether a node's losses take all its water. Where this is open, losses may fall short for free.
    pub dry: Vec<Vec<Option<bool>>>,
    /// Whether a node lets nothing out, as it must below its dead storage.
    pub shut: Vec<Vec<Option<bool>>>,
    /// The side to take on a corner of a table: -1 and 1 by turns, so that neither is missed.
    pub side: f64,
    /// What each unit of a kept priority's excess costs, in ranges of the cost.
    pub penalty: f64,
    /// Whether the limits that are not convex are to be relaxed, because nothing near this point keeps them.
    pub is_lost: bool,
    /// Where the programme that led here ended.
    pub start: Option<Rc<WarmStart>>,
}

impl Guess {
    /// No flow, and each storage a share of the way up its range. What may or may not dry up is taken as `dry`.
    pub fn level_with(model: &Model, ranges: &Ranges, share: f64, dry: Option<bool>) -> Self {
        let storage: Vec<Vec<f64>> =
            ranges.storage.iter().map(|spans| spans.iter().map(|span| span.at(share)).collect()).collect();
        let none = |count: usize| vec![vec![0.0; model.periods()]; count];
        Self {
            flow: none(model.links.len()),
            delivered: none(model.demands.len()),
            energy: none(model.links.len()),
            dry: decided(&ranges.dry, |_, _| dry),
            shut: decided(&ranges.shut, |n, t| Some(storage[n][t + 1] < model.nodes[n].dead)),
            storage,
            side: 1.0,
            penalty: FIRST_PENALTY,
            is_lost: false,
            start: None,
        }
    }

    /// A simulated schedule. A node that is just dry, with its losses met in full, is on the edge between two cases, and
    /// takes the one it did not have in `before`. So does one that lets nothing out at its dead storage.
    pub fn at(model: &Model, ranges: &Ranges, outcome: &Outcome, before: Option<&Self>) -> Self {
        let schedule = &outcome.schedule;
        let leaving =
            |n: usize, t: usize| model.nodes[n].leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]);
        let dry = |n: usize, t: usize| {
            let storage = &outcome.storage[n];
            let full = model.nodes[n].full_loss(t, storage[t], storage[t + 1]);
            let remaining = storage[t + 1] + leaving(n, t);
            let on_edge = outcome.loss[n][t] > full * (1.0 - 1e-6);
            let was_dry = before.is_some_and(|before| before.dry[n][t] == Some(true));
            // A reservoir overdrawn by a negative inflow, in a least-violating plan, loses nothing more.
            (remaining >= -model.tolerance).then_some(full > 0.0 && remaining <= 1e-6 * full && !(on_edge && was_dry))
        };
        let shut = |n: usize, t: usize| {
            let (above, near) = (outcome.storage[n][t + 1] - model.nodes[n].dead, 1e2 * model.tolerance);
            let was_open = before.is_some_and(|before| before.shut[n][t] == Some(false));
            let is_idle = leaving(n, t) <= near;
            // A step that was open may end a little below, by its error in evaporation.
            Some(if was_open { is_idle && above <= near } else { above < -model.tolerance })
        };
        Self {
            storage: outcome.storage.clone(),
            flow: schedule.flow.clone(),
            delivered: schedule.delivered.clone(),
            energy: outcome.energy.clone(),
            dry: decided(&ranges.dry, dry),
            shut: decided(&ranges.shut, shut),
            side: before.map_or(1.0, |before| -before.side),
            penalty: before.map_or(FIRST_PENALTY, |before| before.penalty),
            is_lost: false,
            start: None,
        }
    }

    /// The same, with other storages and flows.
    pub fn moved(self, storage: Vec<Vec<f64>>, flow: Vec<Vec<f64>>) -> Self {
        Self { storage, flow, ..self }
    }

    /// A node's mean storage over a period.
    pub fn mean(&self, n: usize, t: usize) -> f64 {
        0.5 * (self.storage[n][t] + self.storage[n][t + 1])
    }
}

/// What is known of each node and period, and elsewhere what `choose` says.
fn decided(known: &[Vec<Option<bool>>], choose: impl Fn(usize, usize) -> Option<bool>) -> Vec<Vec<Option<bool>>> {
    let each = |(n, known): (usize, &Vec<Option<bool>>)| {
        known.iter().enumerate().map(|(t, known)| known.or_else(|| choose(n, t))).collect()
    };
    known.iter().enumerate().map(each).collect()
}

impl Trace<f64> for Guess {
    fn storage(&self, node: usize, period: usize) -> f64 {
        self.storage[node][period]
    }

    fn flow(&self, link: usize, period: usize) -> f64 {
        self.flow[link][period]
    }

    fn delivered(&self, demand: usize, period: usize) -> f64 {
        self.delivered[demand][period]
    }

    fn energy(&self, link: usize, period: usize) -> f64 {
        self.energy[link][period]
    }
}
