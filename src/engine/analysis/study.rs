//! The paper's experiment: many seeded runs of each algorithm, on an equal budget of evaluations.

use super::{Summary, ranks};
use crate::engine::model::{Model, Priority, Rank, Totals};
use crate::engine::scenario::{ObjectiveKind, Problems, Settings, SolverKind};
use crate::engine::solve::{Findings, Milestone};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The runs of each algorithm, unless another number is asked for.
pub const USUAL_RUNS: usize = 30;

/// The paper's Table 3: best, worst and mean. Its inputs are unpublished, so these cannot be compared with ours.
pub const REPORTED: [(SolverKind, [f64; 3]); 4] = [
    (SolverKind::PsoCsa, [15.00, 15.74, 15.48]),
    (SolverKind::Csa, [16.06, 16.55, 16.36]),
    (SolverKind::Pso, [16.29, 16.50, 16.45]),
    (SolverKind::Ga, [16.72, 17.04, 16.81]),
];

/// One run to be made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// The algorithm, or the variant of PSO-CSA, that it counts for.
    pub entrant: String,
    /// Its number among that entrant's runs.
    pub run: usize,
    /// Its settings, with its seed.
    pub settings: Settings,
}

/// Every run of a study. Run i of each entrant has the seed `seed` + i, and so the same first population.
/// `ablation` adds PSO-CSA with each of its three strategies switched off in turn.
pub fn jobs(settings: &Settings, seed: u64, runs: usize, ablation: bool) -> Result<Vec<Job>, Problems> {
    settings.validate()?;
    if !(1..=10_000).contains(&runs) {
        return Err(Problems::one("runs", tr!("is {runs}, but must lie from 1 to 10,000.", runs)));
    }
    let with = |solver| Settings { solver, ..settings.clone() };
    let mut entrants: Vec<_> = SolverKind::SWARMS.iter().map(|solver| (solver.name(), with(*solver))).collect();
    if ablation {
        entrants.extend([
            ("pso-csa-no-flight", Settings { variable_flight: false, ..with(SolverKind::PsoCsa) }),
            ("pso-csa-no-spiral", Settings { spiral: false, ..with(SolverKind::PsoCsa) }),
            ("pso-csa-no-contraction", Settings { memory_contraction: false, ..with(SolverKind::PsoCsa) }),
        ]);
    }
    let job = |run: usize, (entrant, settings): &(&str, Settings)| Job {
        entrant: entrant.to_string(),
        run,
        settings: Settings { seed: Some((seed + run as u64) & Settings::LAST_SEED), ..settings.clone() },
    };
    Ok((0..runs).flat_map(|run| entrants.iter().map(move |entrant| job(run, entrant))).collect())
}

/// An entrant's name in tables and legends.
pub fn title(entrant: &str) -> String {
    match SolverKind::SWARMS.iter().find(|solver| solver.name() == entrant) {
        Some(solver) => solver.title().into(),
        None => match entrant.strip_prefix("pso-csa-no-") {
            Some("flight") => tr!("PSO-CSA, no variable flight").into(),
            Some("spiral") => tr!("PSO-CSA, no spiral").into(),
            Some("contraction") => tr!("PSO-CSA, no contraction").into(),
            _ => entrant.into(),
        },
    }
}

/// One finished run, in brief.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    entrant: String,
    run: usize,
    rank: Rank,
    value: Option<f64>,
    balanced: f64,
    summary: Summary,
    curve: Vec<Milestone>,
    /// How long it took. The caller times it.
    pub seconds: Option<f64>,
}

impl Run {
    /// From what a job's solver found.
    pub(crate) fn of(model: &Model, job: &Job, findings: Findings) -> Self {
        let outcome = &findings.outcome;
        Self {
            entrant: job.entrant.clone(),
            run: job.run,
            rank: outcome.rank.clone(),
            value: model.goals.value(&outcome.totals),
            balanced: model.goals.balanced(&outcome.totals),
            summary: Summary::new(model, outcome),
            curve: findings.convergence,
            seconds: None,
        }
    }
}

/// The convex solver's answer, which the runs are measured against.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    /// The best value known.
    pub value: Option<f64>,
    /// The proven bound.
    pub bound: Option<f64>,
    /// Its `balanced` value.
    pub balanced: f64,
    /// What gaps are shares of. Where the product is 0 this is the scale of `balanced`, which then ranks the runs.
    pub scale: f64,
}

impl Reference {
    /// `None` if the schedule is infeasible.
    pub(crate) fn of(model: &Model, findings: &Findings) -> Option<Self> {
        let (goals, totals): (_, &Totals) = (&model.goals, &findings.outcome.totals);
        let value = goals.value(totals);
        let is_zero = goals.kind == ObjectiveKind::Product && value == Some(0.0);
        let scale = if is_zero { goals.balanced_scale(totals) } else { goals.scale(totals) };
        findings.outcome.is_feasible().then_some(Self {
            value,
            bound: findings.bound,
            balanced: goals.balanced(totals),
            scale,
        })
    }
}

/// One entrant's row of Table 3, and its curves. Statistics are over its feasible runs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Standing {
    pub best: Option<f64>,
    pub worst: Option<f64>,
    pub mean: Option<f64>,
    /// The sample standard deviation.
    pub spread: Option<f64>,
    /// One a run, feasible or not.
    pub values: Vec<Option<f64>>,
    pub feasible_runs: usize,
    /// The mean score of each priority.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scores: Vec<f64>,
    /// One a run.
    pub balanced: Vec<f64>,
    /// Under `product`, the feasible runs that reach 0.
    pub zero_runs: Option<usize>,
    pub energy_mwh: Option<f64>,
    pub supply_met: Option<f64>,
    /// The mean distance from the best value known, as a share of the scale. Where that is a product of 0, the mean
    /// distance in `balanced` of the runs that reach 0.
    pub gap: Option<f64>,
    /// Its runs' mean place among all runs; less is better.
    pub mean_rank: f64,
    /// The Mann-Whitney test against PSO-CSA's runs.
    pub p_value: Option<f64>,
    /// The mean time of a run, where runs were timed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// Evaluations, then the best, worst and mean value so far (Figures 3-5), once every run is feasible.
    pub curves: Vec<(u64, Option<[f64; 3]>)>,
}

/// A study's findings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Study {
    /// The first run's seed.
    pub seed: u64,
    /// Each run's budget.
    pub evaluations: u64,
    /// By entrant.
    pub solvers: IndexMap<String, Standing>,
    /// The entrants, best mean rank first.
    pub ranking: Vec<String>,
    /// The convex solver's answer.
    pub reference: Option<Reference>,
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Best, worst and mean. `sense` is 1 where less is better.
fn extremes(values: &[f64], sense: f64) -> Option<[f64; 3]> {
    let by_cost = |a: &&f64, b: &&f64| (sense * **a).total_cmp(&(sense * **b));
    Some([*values.iter().min_by(by_cost)?, *values.iter().max_by(by_cost)?, mean(values.iter().copied())?])
}

impl Study {
    /// Sums up the runs finished so far, in whatever order they came.
    pub fn new<'a>(
        model: &Model,
        jobs: &[Job],
        runs: impl Iterator<Item = &'a Run>,
        reference: Option<Reference>,
    ) -> Self {
        let mut groups: IndexMap<&str, Vec<&Run>> = jobs.iter().map(|job| (job.entrant.as_str(), Vec::new())).collect();
        runs.for_each(|run| groups.entry(&run.entrant).or_default().push(run));
        groups.values_mut().for_each(|runs| runs.sort_by_key(|run| run.run));
        groups.retain(|_, runs| !runs.is_empty());
        let orders: Vec<Vec<Rank>> =
            groups.values().map(|runs| runs.iter().map(|run| run.rank.clone()).collect()).collect();
        let places = ranks::mean_places(&orders.iter().map(Vec::as_slice).collect::<Vec<_>>()).0;
        let ours = groups.get_index_of(SolverKind::PsoCsa.name());
        let standing = |(index, (entrant, runs)): (usize, (&&str, &Vec<&Run>))| {
            let p_value =
                ours.filter(|ours| *ours != index).map(|ours| ranks::mann_whitney(&orders[ours], &orders[index]));
            (entrant.to_string(), Standing::new(model, runs, reference, places[index], p_value))
        };
        let solvers: IndexMap<String, Standing> = groups.iter().enumerate().map(standing).collect();
        let mut ranking: Vec<String> = solvers.keys().cloned().collect();
        ranking.sort_by(|a, b| solvers[a].mean_rank.total_cmp(&solvers[b].mean_rank));
        let (seed, evaluations) =
            jobs.first().map_or((0, 0), |job| (job.settings.seed.unwrap_or(0), job.settings.evaluations));
        Self { seed, evaluations, solvers, ranking, reference }
    }
}

impl Standing {
    fn new(model: &Model, runs: &[&Run], reference: Option<Reference>, mean_rank: f64, p_value: Option<f64>) -> Self {
        let (sense, is_product) = (model.goals.sense(), model.goals.kind == ObjectiveKind::Product);
        let feasible = || runs.iter().filter(|run| run.rank.violation == 0.0);
        let values: Vec<f64> = feasible().filter_map(|run| run.value).collect();
        let [best, worst, middle] = extremes(&values, sense).map_or([None; 3], |all| all.map(Some));
        let squares = middle.map(|middle| values.iter().map(|value| (value - middle) * (value - middle)).sum::<f64>());
        let zeros = || feasible().filter(|run| run.value == Some(0.0));
        let gap = reference.filter(|reference| reference.scale > 0.0).and_then(|reference| match reference.value? {
            0.0 if is_product => Some((mean(zeros().map(|run| run.balanced))? - reference.balanced) / reference.scale),
            value => Some(sense * (middle? - value) / reference.scale),
        });
        let mean_score =
            |(index, goal): (usize, &Priority)| mean(feasible().map(|run| goal.score(run.rank.scores[index])));
        // An objective that is had at the cost of a priority cannot be set against the reference.
        let gap = gap.filter(|_| model.priorities.is_empty());
        let point = |(index, milestone): (usize, &Milestone)| {
            let values: Option<Vec<f64>> = runs.iter().map(|run| run.curve.get(index)?.value).collect();
            (milestone.at, values.and_then(|values| extremes(&values, sense)))
        };
        Self {
            best,
            worst,
            mean: middle,
            spread: squares.filter(|_| values.len() > 1).map(|squares| (squares / (values.len() - 1) as f64).sqrt()),
            values: runs.iter().map(|run| run.value).collect(),
            feasible_runs: feasible().count(),
            scores: model.priorities.iter().enumerate().filter_map(mean_score).collect(),
            balanced: runs.iter().map(|run| run.balanced).collect(),
            zero_runs: is_product.then(|| zeros().count()),
            energy_mwh: mean(feasible().map(|run| run.summary.energy_mwh)),
            supply_met: mean(feasible().filter_map(|run| run.summary.supply_met)),
            gap,
            mean_rank,
            p_value,
            seconds: mean(runs.iter().filter_map(|run| run.seconds)),
            curves: runs[0].curve.iter().enumerate().map(point).collect(),
        }
    }
}
