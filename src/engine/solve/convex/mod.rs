//! The convex solver: successive convex programming for the schedule, and a relaxation for the proof.
//! `docs/solvers.md` gives the method.

mod bound;
mod ceilings;
pub(crate) mod cost;
pub(crate) mod cost_function;
mod decomposition;
pub(crate) mod descent;
mod elastic;
mod envelope;
mod fit;
mod guess;
mod kept;
mod linearise;
mod margins;
mod polish;
mod potential;
mod product;
mod ranges;
mod rebalance;
mod restore;
mod restrictions;
mod search;
mod solution;
mod stages;
mod subproblem;
mod trust;

pub use decomposition::errand;
pub use margins::{Binding, Causes, Margins};

use super::task::{Task, Work};
use super::{Findings, Milestone, Progress, Solver, Stage, Stop};
use crate::engine::model::{Model, Outcome};
use cost_function::CostFunction;
use descent::{DescentSettings, ignore};
use search::{FeasibleSet, Observer};
use stages::Starts;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// The counted work spent on the bound at an effort of 1: under a second.
const BOUND_WORK: f64 = 60e6;

/// The counted work that a typical search takes for each decision. The number of steps is not known beforehand.
const USUAL_WORK: f64 = 1_500.0;

/// The share of the progress bar that comes before the first bound.
const SEARCH_SHARE: f64 = 0.6;

/// A convergence curve is thinned to about this many points.
const MILESTONES: usize = 100;

/// The points before this one are all kept.
const FIRST_MILESTONES: usize = 30;

/// The best schedule that one start gives, for the priorities and then a cost function; or else the least-violating one.
/// Nothing is proven.
pub(crate) async fn single_start(
    model: &Model,
    cost_function: &CostFunction,
    settings: DescentSettings,
    work: &Work,
) -> Outcome {
    let feasible = async {
        let feasible_set =
            FeasibleSet::new(model).ok()?.meet_priorities(model, Starts::One(settings), work, &ignore).await?;
        let cost_function = feasible_set.cost_function(model, cost_function.clone());
        let descent = feasible_set.descent(model, &cost_function, work, &ignore);
        Some(polish::clear_dust(&descent, feasible_set.first_schedule(&descent, settings).await?).await)
    };
    match feasible.await {
        Some(found) => found.outcome,
        None => restore::least_violating(model, cost_function, work).await,
    }
}

/// The same from several starts, and polished.
pub(crate) async fn multistart(model: &Model, cost_function: &CostFunction, work: &Work) -> Outcome {
    let feasible = async {
        let feasible_set = FeasibleSet::new(model).ok()?.meet_priorities(model, Starts::Several, work, &ignore).await?;
        feasible_set
            .optimise(model, &feasible_set.cost_function(model, cost_function.clone()), 0, work, &Observer::NONE)
            .await
            .best
    };
    match feasible.await {
        Some(found) => found.outcome,
        None => restore::least_violating(model, cost_function, work).await,
    }
}

/// A run of the convex solver.
pub struct Convex {
    model: Arc<Model>,
    state: Rc<State>,
    task: Option<Task<()>>,
}

/// What the task shows of itself between slices.
#[derive(Default)]
struct State {
    work: Work,
    findings: RefCell<Option<Findings>>,
    bound: RefCell<Option<LowerBound>>,
    effort: u64,
    /// The best cost and the bound after each improvement of either.
    history: RefCell<Vec<(Option<f64>, Option<f64>)>>,
}

#[derive(Clone, Copy)]
struct LowerBound {
    cost: f64,
    /// The work done when the first bound came.
    since: u64,
}

impl Convex {
    /// Sets up a run. `bound_effort` multiplies the work spent on the bound.
    pub fn new(model: Arc<Model>, bound_effort: f64) -> Self {
        let state = Rc::new(State { effort: (BOUND_WORK * bound_effort) as u64, ..State::default() });
        let (own_model, own_state) = (model.clone(), state.clone());
        Self { model, state, task: Some(Task::new(async move { own_state.solve(&own_model).await })) }
    }

    fn bound(&self, outcome: &Outcome) -> Option<f64> {
        let bound = self.state.bound.borrow().map(|bound| bound.cost).filter(|cost| cost.is_finite())?;
        Some(self.model.goals.bound_beside(&outcome.totals, bound * self.model.goals.sense()))
    }
}

impl State {
    fn offer(&self, model: &Model, outcome: &Outcome) {
        let mut findings = self.findings.borrow_mut();
        if findings.as_ref().is_none_or(|best| outcome.rank.is_ahead_of(&best.outcome.rank, model)) {
            let before = findings.replace(Findings::of(outcome.clone()));
            let (mut history, cost) = (self.history.borrow_mut(), outcome.rank.cost);
            // The objective's history starts once the priorities stop gaining at its cost.
            if before.is_some_and(|before| cost > before.outcome.rank.cost) {
                history.clear();
            }
            let bound = history.last().and_then(|(_, bound)| *bound);
            history.push(((cost < f64::MAX && outcome.is_feasible()).then_some(cost), bound));
        }
    }

    fn prove(&self, bound: f64) {
        let mut known = self.bound.borrow_mut();
        let first = known.unwrap_or(LowerBound { cost: bound, since: self.work.done() });
        *known = Some(LowerBound { cost: first.cost.max(bound), ..first });
        let mut history = self.history.borrow_mut();
        let (cost, before) = history.last().copied().unwrap_or_default();
        if bound.is_finite() && before.is_none_or(|before| bound > before) {
            history.push((cost, Some(bound)));
        }
    }

    async fn solve(&self, model: &Model) {
        let (schedule, bound) = (|outcome: &Outcome| self.offer(model, outcome), |bound| self.prove(bound));
        let observer = Observer { schedule: &schedule, bound: &bound };
        let findings = solution::solve(model, self.effort, &self.work, &observer).await;
        self.findings.replace(Some(findings));
    }
}

impl Solver for Convex {
    fn step(&mut self) -> Option<Stop> {
        if self.task.as_mut().is_some_and(|task| task.advance().is_none()) {
            return None;
        }
        self.task = None;
        Some(Stop::Finished)
    }

    fn progress(&self) -> Progress {
        let (findings, work) = (self.state.findings.borrow(), self.state.work.done() as f64);
        let best = findings.as_ref().map(|findings| &findings.outcome);
        let since = self.state.bound.borrow().map(|bound| bound.since as f64);
        let usual = USUAL_WORK * self.model.decisions() as f64 + 1.0;
        let done = match since {
            _ if self.task.is_none() => 1.0,
            None => SEARCH_SHARE * work / (work + usual),
            Some(since) => {
                SEARCH_SHARE
                    + (1.0 - SEARCH_SHARE) * (work - since) / (work - since + 0.5 * self.state.effort as f64 + usual)
            }
        };
        Progress {
            done,
            evaluations: 0,
            value: best.and_then(|best| best.rank.value(&self.model.goals)),
            bound: best.and_then(|best| self.bound(best)),
            stage: if since.is_some() { Stage::Proving } else { Stage::Searching },
        }
    }

    fn findings(&mut self) -> Option<Findings> {
        let findings = self.state.findings.borrow().clone()?;
        let (history, sense) = (self.state.history.borrow(), self.model.goals.sense());
        let stride = history.len() / MILESTONES + 1;
        let kept = history
            .iter()
            .zip(1..)
            .filter(|(_, at)| (history.len() - at).is_multiple_of(stride) || *at < FIRST_MILESTONES);
        let milestone = |((cost, bound), at): (&(Option<f64>, Option<f64>), usize)| Milestone {
            at: at as u64,
            value: cost.map(|cost| cost * sense),
            bound: bound.map(|bound| bound * sense),
        };
        Some(Findings { bound: self.bound(&findings.outcome), convergence: kept.map(milestone).collect(), ..findings })
    }
}
