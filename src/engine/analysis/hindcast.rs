//! Runs a record under three policies, to show what foresight is worth.
//!
//! All three are scored alike: the final-storage limits are dropped, and the water left is valued instead, at a rate
//! that is fixed beforehand and does not depend on any inflow.

use super::Summary;
use super::policy::{self, River};
use crate::engine::model::{Model, Outcome, Reliability};
use crate::engine::scenario::{Calendar, ObjectiveKind};
use crate::engine::solve::convex::aim::Aim;
use crate::engine::solve::convex::descent::Pace;
use crate::engine::solve::convex::{quick, thorough};
use crate::engine::solve::task::Work;
use chrono::Datelike;
use serde::{Deserialize, Serialize};

/// The share of the last month's departure from normal that the forecast keeps for each month ahead.
const PERSISTENCE: f64 = 0.5;

/// A way to run the river.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Policy {
    /// Serve demands now, store the rest, spill when full.
    #[default]
    Standard,
    /// Each period, optimise the coming twelve months on a forecast from earlier inflows.
    Rolling,
    /// Optimise the whole record at once.
    Foresight,
}

impl Policy {
    /// From the least knowledge to the most.
    pub const ALL: [Self; 3] = [Self::Standard, Self::Rolling, Self::Foresight];

    /// Its name in flags and JSON.
    pub fn name(self) -> &'static str {
        ["standard", "rolling", "foresight"][self as usize]
    }

    /// Its name in tables and legends.
    pub fn title(self) -> &'static str {
        ["Standard policy", "Rolling re-planning", "Perfect foresight"][self as usize]
    }
}

/// The inflows seen so far, by calendar month, from which a forecast is made.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    /// For each node and month: hm3, and the hours in which they came.
    months: Vec<[(f64, f64); 12]>,
    /// For each node, the last period's month and its hm3 an hour.
    last: Vec<(usize, f64)>,
}

impl Memory {
    /// Takes in one period's inflow to one node.
    pub fn learn(&mut self, node: usize, month: usize, volume: f64, hours: f64) {
        if self.months.len() <= node {
            self.months.resize(node + 1, Default::default());
            self.last.resize(node + 1, Default::default());
        }
        let (sum, time) = self.months[node][month];
        (self.months[node][month], self.last[node]) = ((sum + volume, time + hours), (month, volume / hours));
    }

    /// hm3 an hour, some months ahead: that month's mean so far, moved toward how wet or dry it has just been.
    /// A month not yet seen is taken to be as dry as the driest that has been.
    fn forecast(&self, node: usize, month: usize, months_ahead: f64) -> f64 {
        let Some(months) = self.months.get(node) else { return 0.0 };
        let mean = |month: usize| Some(months[month]).filter(|(_, hours)| *hours > 0.0).map(|(sum, hours)| sum / hours);
        let normal = |month: usize| mean(month).or_else(|| (0..12).filter_map(mean).reduce(f64::min)).unwrap_or(0.0);
        let (last_month, last) = self.last[node];
        let wetness = if normal(last_month) > 0.0 { (last / normal(last_month)).clamp(0.0, 3.0) } else { 1.0 };
        normal(month) * (1.0 + (wetness - 1.0) * libm::pow(PERSISTENCE, months_ahead))
    }
}

/// A model made ready for policies to be compared on it.
#[derive(Debug, Clone)]
pub struct Trial {
    /// The model, with no final limits, and `product` replaced by `balanced`, which adds up over periods.
    pub model: Model,
    /// For each node, what an hm3 left at the end improves the objective by.
    pub water_value: Vec<f64>,
    /// Inflows known from before the horizon.
    pub memory: Memory,
}

/// One policy's run, in brief.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The policy.
    pub policy: Policy,
    /// The year of a record that gave the inflows, if any.
    pub year: Option<i32>,
    /// The objective, with the change in storage valued.
    pub score: f64,
    /// The score of each priority.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub priorities: Vec<f64>,
    /// The objective alone.
    pub value: f64,
    /// Energy and service.
    pub summary: Summary,
    /// How many limits it missed.
    pub violations: usize,
    /// For each demand in turn.
    pub reliability: Vec<Reliability>,
    /// hm3 in all reservoirs at each period's end.
    pub storage: Vec<f64>,
    /// hm3 of demand not met in each period.
    pub shortage: Vec<f64>,
}

impl Trial {
    /// Fixes the value of the water left: the scenario's `final_value`, if it gives any.
    pub fn new(model: &Model) -> Self {
        let initial: Vec<f64> = model.nodes.iter().map(|node| node.initial).collect();
        let is_valued =
            model.goals.kind == ObjectiveKind::Benefit && model.nodes.iter().any(|node| node.final_value != 0.0);
        let given = is_valued.then(|| model.nodes.iter().map(|node| node.final_value).collect());
        let mut model = model.window(0..model.periods(), &initial, &[]);
        if model.goals.kind == ObjectiveKind::Product {
            model.goals.kind = ObjectiveKind::Balanced;
        }
        Self { water_value: given.unwrap_or_else(|| water_value(&model)), model, memory: Memory::default() }
    }

    fn aim(&self, model: &Model) -> Aim {
        Aim { left: self.water_value.iter().map(|value| -value).collect(), ..Aim::of(model) }
    }

    /// Runs one policy. `progress` hears the share done.
    pub async fn run(&self, policy: Policy, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        match policy {
            Policy::Standard => policy::standard(&self.model, work, progress).await,
            Policy::Rolling => self.rolling(work, progress).await,
            Policy::Foresight => thorough(&self.model, &self.aim(&self.model), work).await,
        }
    }

    async fn rolling(&self, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        let (model, mut memory) = (&self.model, self.memory.clone());
        let (periods, year) = (model.periods(), model.calendar.step.per_year());
        let months: Vec<usize> = (0..periods).map(|t| model.calendar.date(t).month0() as usize).collect();
        let mut river = River::new(model);
        for t in 0..periods {
            let mut ahead = river.ahead(t, year);
            for (n, node) in ahead.nodes.iter_mut().enumerate() {
                for (k, inflow) in node.inflow.iter_mut().enumerate() {
                    *inflow =
                        memory.forecast(n, months[t + k], 12.0 * (k + 1) as f64 / year as f64) * model.hours[t + k];
                }
            }
            if memory.months.is_empty() {
                // With nothing yet to forecast from, the standard policy stands in.
                river.operate_by_standard(t, work).await;
            } else {
                let (mut now, pace) = (river.ahead(t, 1), Pace { precision: 1e-6, most_steps: 15, ..Pace::FULL });
                let aim = policy::following(&mut now, &quick(&ahead, &self.aim(&ahead), pace, work).await);
                river.operate(t, &now, &aim, work).await;
            }
            model
                .nodes
                .iter()
                .enumerate()
                .for_each(|(n, node)| memory.learn(n, months[t], node.inflow[t], model.hours[t]));
            progress(t as f64 / periods as f64);
        }
        river.finish()
    }

    /// Scores a policy's schedule.
    pub fn score(&self, policy: Policy, year: Option<i32>, outcome: &Outcome) -> Run {
        let model = &self.model;
        let gained: f64 = outcome
            .storage
            .iter()
            .zip(&self.water_value)
            .map(|(held, value)| value * (held[model.periods()] - held[0]))
            .sum();
        let value = model.goals.value(&outcome.totals).unwrap_or(0.0);
        let service = super::Service::new(model, outcome, |_| true);
        Run {
            policy,
            year,
            score: value - model.goals.sense() * gained,
            priorities: model
                .priorities
                .iter()
                .zip(&outcome.rank.scores)
                .map(|(goal, cost)| goal.score(*cost))
                .collect(),
            value,
            summary: Summary::new(model, outcome),
            violations: outcome.violations.len(),
            reliability: model.reliability(outcome),
            storage: (1..=model.periods()).map(|t| outcome.storage.iter().map(|held| held[t]).sum()).collect(),
            shortage: service.asked.iter().zip(&service.delivered).map(|(asked, got)| (asked - got).max(0.0)).collect(),
        }
    }
}

/// What an hm3 earns on its best way down the cascade, at mean prices and with every reservoir half full. Where it can
/// earn nothing, it is worth half of what the first hm3 of shortage costs the cheapest demand that it can reach.
fn water_value(model: &Model) -> Vec<f64> {
    let aim = Aim::of(model);
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let level = |n: usize| model.nodes[n].curve.level(0.5 * (mean(&model.nodes[n].min) + mean(&model.nodes[n].max)));
    let (mut earned, mut cheapest) = (vec![0.0; model.nodes.len()], vec![f64::INFINITY; model.nodes.len()]);
    for &n in model.order.iter().rev() {
        for (l, link) in
            model.nodes[n].links_out.iter().map(|l| (*l, &model.links[*l])).filter(|(_, link)| !link.is_pump())
        {
            let energy = link.machine.as_ref().map_or(0.0, |machine| machine.rate * machine.still_drop(level).max(0.0));
            earned[n] = f64::max(
                earned[n],
                link.to.map_or(0.0, |to| (1.0 - link.loss) * earned[to])
                    - mean(&aim.flow[l])
                    - mean(&aim.energy) * energy,
            );
            cheapest[n] = cheapest[n].min(link.to.map_or(f64::INFINITY, |to| cheapest[to]));
        }
        for &d in &model.nodes[n].demands {
            let slight: f64 = aim.shortage[d].iter().map(|cost| cost.of(0.1) / 0.1).sum();
            let cost =
                crate::engine::model::share(slight, model.demands[d].amount.iter().sum()) - mean(&aim.delivered[d]);
            cheapest[n] = if cost > 0.0 { cheapest[n].min(cost) } else { cheapest[n] };
        }
    }
    let value = |n: usize| if earned[n] > 0.0 || cheapest[n].is_infinite() { earned[n] } else { 0.5 * cheapest[n] };
    (0..model.nodes.len()).map(|n| if model.nodes[n].is_reservoir { value(n) } else { 0.0 }).collect()
}

/// For each period of the year: the least, the 10th, 50th and 90th percentiles, and the most, over the years in some series.
pub fn bands<'a>(calendar: &Calendar, series: impl Iterator<Item = &'a Vec<f64>>) -> Vec<[f64; 5]> {
    let length = calendar.periods.min(calendar.step.per_year());
    let year_seconds = 365.2425 * 86_400.0;
    let slot = |t: usize| match calendar.step.seconds() {
        None => t % calendar.step.per_year(),
        Some(_) => {
            ((((calendar.date(t) - calendar.start).num_seconds() as f64 % year_seconds) / calendar.seconds(0)).round()
                as usize)
                % length
        }
    };
    let slots: Vec<usize> = (0..calendar.periods).map(slot).collect();
    let mut samples = vec![Vec::new(); length];
    series.for_each(|values| slots.iter().zip(values).for_each(|(slot, value)| samples[*slot].push(*value)));
    let spread = |mut sample: Vec<f64>| {
        sample.sort_by(f64::total_cmp);
        [0.0, 0.1, 0.5, 0.9, 1.0].map(|share| super::ranks::quantile(&sample, share))
    };
    samples.into_iter().map(spread).collect()
}
