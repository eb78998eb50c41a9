//! Rolling re-planning: each period, the coming twelve months are optimised on a forecast, and the first is carried out.

use crate::engine::model::{History, Model, Outcome};
use crate::engine::operate::River;
use crate::engine::solve::convex::cost_function::CostFunction;
use crate::engine::solve::convex::descent::DescentSettings;
use crate::engine::solve::convex::single_start;
use crate::engine::solve::task::Work;
use chrono::Datelike;
use serde::{Deserialize, Serialize};

/// The share of this period's departure from normal that the forecast keeps for each month ahead.
const PERSISTENCE: f64 = 0.5;

/// Where a shortage is at stake, the forecast is of a year this many standard deviations dry, on a log-normal scale.
const CAUTION: f64 = 0.25;

/// The inflows seen so far, by calendar month, from which a forecast is made.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    /// For each node and month: hm3, and the hours in which they came.
    months: Vec<[(f64, f64); 12]>,
    /// For each node, the last period's month and its hm3 an hour.
    last: Vec<(usize, f64)>,
    /// For each node and month, the squares of the hm3 an hour, times their hours.
    #[serde(default)]
    squares: Vec<[f64; 12]>,
}

impl Memory {
    /// Takes in one period's inflow to one node.
    pub fn learn(&mut self, node: usize, month: usize, volume: f64, hours: f64) {
        let nodes = self.months.len().max(node + 1);
        self.months.resize(nodes, Default::default());
        self.last.resize(nodes, Default::default());
        self.squares.resize(nodes, Default::default());
        let (sum, time) = self.months[node][month];
        (self.months[node][month], self.last[node]) = ((sum + volume, time + hours), (month, volume / hours));
        self.squares[node][month] += volume * volume / hours;
    }

    /// Takes in all that a record knows.
    pub(super) fn learn_all(&mut self, history: &History) {
        let calendar = history.calendar;
        for (t, gauge) in (0..calendar.periods)
            .filter(|t| history.is_known(*t))
            .flat_map(|t| history.gauges.iter().map(move |gauge| (t, gauge)))
        {
            self.learn(gauge.node, calendar.date(t).month0() as usize, gauge.volumes[t], calendar.seconds(t) / 3_600.0);
        }
    }

    /// A month's mean hm3 an hour so far, and the share of that which a cautious forecast counts on.
    fn normal(&self, node: usize, month: usize) -> Option<(f64, f64)> {
        let (sum, hours) = Some(self.months.get(node)?[month]).filter(|(_, hours)| *hours > 0.0)?;
        let (mean, square) = (sum / hours, self.squares.get(node).map_or(0.0, |squares| squares[month]) / hours);
        let variance = if mean > 0.0 { libm::log(square / (mean * mean)).max(0.0) } else { 0.0 };
        Some((mean, libm::exp(-0.5 * variance - CAUTION * variance.sqrt())))
    }

    /// hm3 an hour, some months ahead: that month's normal, moved toward how wet or dry it is `now`.
    /// A month not yet seen is taken to be as dry as the driest that has been.
    fn forecast(&self, node: usize, now: (usize, f64), (month, months_ahead): (usize, f64), is_cautious: bool) -> f64 {
        let seen = |month: usize| self.normal(node, month);
        let driest = || (0..12).filter_map(seen).map(|(mean, _)| mean).fold(now.1, f64::min);
        let wetness =
            seen(now.0).filter(|(mean, _)| *mean > 0.0).map_or(1.0, |(mean, _)| (now.1 / mean).clamp(0.0, 3.0));
        let kept = libm::pow(PERSISTENCE, months_ahead);
        seen(month).map_or_else(driest, |(mean, share)| {
            mean * (kept * wetness + (1.0 - kept) * if is_cautious { share } else { 1.0 })
        })
    }
}

/// Runs a model from a memory. `cost_function` gives that of each window, and `keeps_learning` says that each period joins
/// the memory once it has passed.
pub(super) async fn run(
    model: &Model,
    cost_function: &dyn Fn(&Model) -> CostFunction,
    mut memory: Memory,
    keeps_learning: bool,
    work: &Work,
    progress: &dyn Fn(f64),
) -> Outcome {
    let (periods, year) = (model.periods(), model.calendar.step.per_year());
    let months: Vec<usize> = (0..periods).map(|t| model.calendar.date(t).month0() as usize).collect();
    let is_cautious = !model.priorities.is_empty() || model.goals.weight_sums != [0.0; 2];
    let mut river = River::new(model);
    for t in 0..periods {
        if memory.months.is_empty() {
            // With nothing yet to forecast from, the standard policy stands in.
            river.operate(t, &[], None);
        } else {
            let mut ahead = model.window(t..periods.min(t + year), &river.storage, &river.schedule.flow);
            for (n, node) in ahead.nodes.iter_mut().enumerate() {
                let now = (months[t], node.inflow[0] / model.hours[t]);
                for (k, inflow) in node.inflow.iter_mut().enumerate().skip(1) {
                    let later = (months[t + k], 12.0 * k as f64 / year as f64);
                    *inflow = memory.forecast(n, now, later, is_cautious) * model.hours[t + k];
                }
            }
            let plan = single_start(
                &ahead,
                &cost_function(&ahead),
                DescentSettings { precision: 1e-6, most_steps: 15, ..DescentSettings::FULL },
                work,
            )
            .await;
            if plan.violations.first().is_some_and(|miss| miss.period == 0) {
                // A limit is never missed now for the sake of a forecast.
                river.operate(t, &[], None);
            } else {
                river.schedule.copy_period(t, &plan.schedule, 0);
                river.storage = plan.storage.iter().map(|storage| storage[1]).collect();
            }
        }
        for (n, node) in model.nodes.iter().enumerate().filter(|_| keeps_learning) {
            memory.learn(n, months[t], node.inflow[t], model.hours[t]);
        }
        progress(t as f64 / periods as f64);
    }
    river.finish()
}
