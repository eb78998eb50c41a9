//! Runs a record under several policies, to show what each is worth.
//!
//! All are scored alike: the final-storage limits are dropped, and the water left is valued instead, at a rate
//! that is fixed beforehand and does not depend on any inflow.

use super::policy::{self, Policy};
use super::rolling::{self, Memory};
use super::{Summary, spills};
use crate::engine::model::{Model, Outcome, Reliability};
use crate::engine::scenario::{Calendar, ObjectiveKind};
use crate::engine::solve::convex::cost_function::CostFunction;
use crate::engine::solve::convex::multistart;
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};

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
    /// The years that the policy learnt from: "all", a span, "other years" or "earlier years". Absent if it learns nothing.
    #[serde(default)]
    pub trained_on: Option<String>,
    /// hm3 spilt.
    #[serde(default)]
    pub spill: f64,
    /// For each reservoir, the least hm3 that it ends a period with.
    #[serde(default)]
    pub lowest: Vec<f64>,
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
        let is_given =
            model.scenario.nodes.iter().flat_map(|node| &node.storage).any(|storage| storage.final_value == Some(0.0));
        let is_valued = model.goals.kind == ObjectiveKind::Benefit
            && (is_given || model.nodes.iter().any(|node| node.final_value != 0.0));
        let given = is_valued.then(|| model.nodes.iter().map(|node| node.final_value).collect());
        let mut model = model.window(0..model.periods(), &initial, &[]);
        if model.goals.kind == ObjectiveKind::Product {
            model.goals.kind = ObjectiveKind::Balanced;
        }
        Self { water_value: given.unwrap_or_else(|| water_value(&model)), model, memory: Memory::default() }
    }

    pub(super) fn cost_function(&self, model: &Model) -> CostFunction {
        CostFunction { left: self.water_value.iter().map(|value| -value).collect(), ..CostFunction::of(model) }
    }

    /// Runs a policy that needs no record; for `stochastic`, see [`super::backtest`]. `progress` hears the share done.
    pub async fn run(&self, policy: Policy, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        match policy {
            Policy::Standard => policy::standard(&self.model, work, progress).await,
            Policy::Rules => policy::by_rules(&self.model, work, progress).await,
            Policy::Rolling => self.replan(self.memory.clone(), true, work, progress).await,
            Policy::Foresight => multistart(&self.model, &self.cost_function(&self.model), work).await,
            Policy::Stochastic => unreachable!("a policy that learns is run by a backtest"),
        }
    }

    /// Rolling re-planning, from a memory.
    pub(super) async fn replan(
        &self,
        memory: Memory,
        keeps_learning: bool,
        work: &Work,
        progress: &dyn Fn(f64),
    ) -> Outcome {
        rolling::run(&self.model, &|ahead| self.cost_function(ahead), memory, keeps_learning, work, progress).await
    }

    /// The objective, with the change in storage valued.
    pub fn valued(&self, outcome: &Outcome) -> f64 {
        let gain = |(held, value): (&Vec<f64>, &f64)| value * (held[held.len() - 1] - held[0]);
        let gained: f64 = outcome.storage.iter().zip(&self.water_value).map(gain).sum();
        self.model.goals.value(&outcome.totals).unwrap_or(0.0) - self.model.goals.sense() * gained
    }

    /// Scores a policy's schedule.
    pub fn score(&self, policy: Policy, year: Option<i32>, outcome: &Outcome) -> Run {
        let model = &self.model;
        let value = model.goals.value(&outcome.totals).unwrap_or(0.0);
        let service = super::Service::new(model, outcome, |_| true);
        Run {
            policy,
            year,
            score: self.valued(outcome),
            trained_on: (policy == Policy::Rolling).then(|| "earlier years".into()),
            spill: spills(model, outcome).iter().map(|link| link.iter().sum::<f64>()).sum(),
            lowest: model
                .reservoirs()
                .map(|(n, _)| outcome.storage[n][1..].iter().copied().fold(f64::MAX, f64::min))
                .collect(),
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
    let cost_function = CostFunction::of(model);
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
                    - mean(&cost_function.flow[l])
                    - mean(&cost_function.energy) * energy,
            );
            cheapest[n] = cheapest[n].min(link.to.map_or(f64::INFINITY, |to| cheapest[to]));
        }
        for &d in &model.nodes[n].demands {
            let slight: f64 = cost_function.shortage[d].iter().map(|cost| cost.of(0.1) / 0.1).sum();
            let cost = crate::engine::model::share(slight, model.demands[d].amount.iter().sum())
                - mean(&cost_function.delivered[d]);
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
