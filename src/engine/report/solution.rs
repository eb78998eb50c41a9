//! The result: always in hm3 a period, metres and MWh, at full precision, keyed by id.

use super::{GoalResult, Report};
use crate::engine::analysis::Summary;
use crate::engine::model::{Model, Place, Reliability, Schedule, Violation};
use crate::engine::scenario::{ObjectiveKind, Problem, Problems, limits, nearest_hint, read};
use crate::engine::solve::convex::Binding;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The proven gap at or below which a schedule is called optimal.
pub(super) const OPTIMAL_GAP: f64 = 1e-6;

/// What is known of a schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It keeps the limits, and is proven to be within a millionth of the best.
    Optimal,
    /// It keeps the limits.
    Feasible,
    /// It does not.
    Infeasible,
}

/// The objective's value, and how near the best it is proven to be.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[allow(missing_docs)]
pub struct Score {
    pub value: Option<f64>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub kind: ObjectiveKind,
    /// The `balanced` value, whatever the kind.
    pub balanced: f64,
}

type ById<T> = IndexMap<String, T>;

/// A result, as `--json` prints it. `docs/results.md` describes each field.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[allow(missing_docs)]
pub struct Solution {
    pub format: u32,
    pub status: Status,
    pub solver: String,
    pub seed: u64,
    pub evaluations: u64,
    pub objective: Score,
    pub summary: Summary,
    pub proven_impossible: bool,
    pub reasons: Vec<String>,
    pub warnings: Vec<String>,
    pub priorities: Vec<GoalResult>,
    pub dates: Vec<String>,
    pub storage: ById<Vec<f64>>,
    pub level: ById<Vec<f64>>,
    pub flow: ById<Vec<f64>>,
    pub delivered: ById<Vec<f64>>,
    pub energy: ById<Vec<f64>>,
    pub head: ById<Vec<f64>>,
    pub in_transit: ById<f64>,
    pub violations: Vec<Violation>,
    pub reliability: ById<Reliability>,
    pub water_value: Option<ById<Vec<f64>>>,
    pub binding: Option<Vec<Binding>>,
}

impl Report<'_> {
    /// The proven gap. An infeasible schedule has none.
    pub fn gap(&self) -> Option<f64> {
        let outcome = &self.findings.outcome;
        self.model.goals.gap(&outcome.totals, self.findings.bound.filter(|_| outcome.is_feasible())?)
    }

    /// What is known of the schedule.
    pub fn status(&self) -> Status {
        match self.gap() {
            _ if !self.findings.outcome.is_feasible() => Status::Infeasible,
            Some(gap) if gap <= OPTIMAL_GAP && self.unproven_goals().next().is_none() => Status::Optimal,
            _ => Status::Feasible,
        }
    }

    /// The priorities whose scores are not proven to be the best.
    pub(super) fn unproven_goals(&self) -> impl Iterator<Item = usize> {
        (0..self.model.priorities.len()).filter(|index| !self.is_goal_proven(*index))
    }

    /// What the scenario or this schedule allows, but probably does not mean.
    pub fn warnings(&self) -> Vec<Problem> {
        self.model.warnings_for(&self.findings.outcome, |volume| self.system.volume().say(volume))
    }

    /// The result as data.
    pub fn solution(&self) -> Solution {
        let Self { model, findings, origin, .. } = *self;
        let (outcome, goals) = (&findings.outcome, &model.goals);
        let by_reservoir =
            |rows: &[Vec<f64>]| model.reservoirs().map(|(n, node)| (node.id.clone(), rows[n].clone())).collect();
        let by_link =
            |rows: &[Vec<f64>]| model.links.iter().map(|link| link.id.clone()).zip(rows.iter().cloned()).collect();
        let demand_ids = || model.demands.iter().map(|demand| demand.id.clone());
        let levels = model.reservoirs().filter(|(_, node)| node.has_level).map(|(n, node)| {
            (node.id.clone(), outcome.storage[n].iter().map(|storage| node.curve.level(*storage)).collect())
        });
        let heads = model.machines().map(|(l, machine)| {
            (model.links[l].id.clone(), (0..model.periods()).map(|t| model.head(machine, outcome, t)).collect())
        });
        let delayed = model.links.iter().enumerate().filter(|(_, link)| link.transit.is_some());
        Solution {
            format: model.format.max(1),
            status: self.status(),
            solver: origin.solver.clone(),
            seed: origin.seed,
            evaluations: origin.evaluations,
            objective: Score {
                value: goals.value(&outcome.totals),
                bound: findings.bound,
                gap: self.gap(),
                kind: goals.kind,
                balanced: goals.balanced(&outcome.totals),
            },
            summary: Summary::new(model, outcome),
            proven_impossible: findings.is_impossible,
            reasons: self.reasons(),
            warnings: self.warnings().into_iter().map(|warning| warning.message).collect(),
            priorities: self.priorities(),
            dates: (0..model.periods()).map(|t| model.calendar.iso(t)).collect(),
            storage: by_reservoir(&outcome.storage),
            level: levels.collect(),
            flow: by_link(&outcome.schedule.flow),
            delivered: demand_ids().zip(outcome.schedule.delivered.iter().cloned()).collect(),
            energy: by_link(&outcome.energy),
            head: heads.collect(),
            in_transit: delayed
                .map(|(l, link)| (link.id.clone(), Place::InTransit(l, 0).read(model, outcome)))
                .collect(),
            violations: outcome.violations.clone(),
            reliability: demand_ids().zip(model.reliability(outcome)).collect(),
            water_value: findings.margins.as_ref().map(|margins| by_reservoir(&margins.water_value)),
            binding: findings.margins.as_ref().map(|margins| margins.binding.clone()),
        }
    }
}

/// The decisions in a result. All else in it is worked out again.
#[derive(Deserialize)]
struct Decisions {
    format: Option<f64>,
    #[serde(default)]
    flow: ById<Vec<f64>>,
    #[serde(default)]
    delivered: ById<Vec<f64>>,
}

/// Reads the schedule in a result's JSON, for a model.
pub fn read_schedule(model: &Model, text: &str) -> Result<Schedule, Problems> {
    if text.len() > limits::BYTES {
        return Err(limits::too_large(tr!("The result")));
    }
    let mut json = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
    let given: Decisions = serde_path_to_error::deserialize(&mut json).map_err(|error| {
        Problems::one(
            error.path().to_string().trim_matches(['.', '?']),
            tr!("this is not a result that can be read: {}.", error.inner()),
        )
    })?;
    read::check_format(given.format.unwrap_or(1.0))?;
    let mut problems = Vec::new();
    let mut rows = |field: &str, mut given: ById<Vec<f64>>, ids: Vec<&str>| {
        let mut fault = |id: &str, message: String| problems.push(Problem::new(format!("{field}.{id}"), message));
        let mut row = |id: &&str| {
            let row = given.shift_remove(*id);
            match &row {
                None => fault(id, tr!("is missing from the schedule.").into()),
                Some(row) if row.len() != model.periods() => {
                    fault(id, tr!("has {} values, but the horizon has {} periods.", row.len(), model.periods()))
                }
                Some(row) if row.iter().any(|value| value.abs() > limits::MAGNITUDE) => {
                    fault(id, tr!("has a value past the limit of 1e15.").into())
                }
                Some(_) => {}
            }
            row.unwrap_or_default()
        };
        let rows: Vec<Vec<f64>> = ids.iter().map(&mut row).collect();
        given
            .keys()
            .take(50)
            .for_each(|id| fault(id, tr!("is not in the scenario.{}", nearest_hint(id, ids.iter().copied()))));
        rows
    };
    let flow = rows("flow", given.flow, model.links.iter().map(|link| link.id.as_str()).collect());
    let delivered = rows("delivered", given.delivered, model.demands.iter().map(|demand| demand.id.as_str()).collect());
    Problems::check(problems).map(|()| Schedule { flow, delivered })
}
