//! The convex solver: successive convex programming for the schedule, and a relaxation for the proof.
//! `docs/solvers.md` gives the method.

pub(crate) mod aim;
mod bound;
mod ceilings;
pub(crate) mod cost;
mod decomposition;
pub(crate) mod descent;
mod elastic;
mod envelope;
mod fit;
mod frame;
mod guess;
mod kept;
mod linearise;
mod margins;
mod potential;
mod product;
mod ranges;
mod restore;
mod restrictions;
mod search;
mod settle;
mod solution;
mod stages;
mod tidy;
mod trust;

pub use margins::{Binding, Causes, Margins};

use super::task::{Task, Work};
use super::{Findings, Milestone, Progress, Solver, Stage, Stop};
use crate::engine::model::{Model, Outcome};
use aim::Aim;
use descent::{Pace, ignore};
use search::{Ground, Listener};
use stages::Starts;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// The counted work spent on the bound at an effort of 1: under a second.
const BOUND_WORK: f64 = 60e6;

/// The best schedule that one start gives, for the priorities and then an aim; or else the least-violating one.
/// Nothing is proven.
pub(crate) async fn quick(model: &Model, aim: &Aim, pace: Pace, work: &Work) -> Outcome {
    let feasible = async {
        let ground = Ground::new(model).ok()?.meet_priorities(model, Starts::One(pace), work, &ignore).await?;
        let aim = ground.aim(model, aim.clone());
        let descent = ground.descent(model, &aim, work, &ignore);
        Some(tidy::clear_dust(&descent, ground.first_schedule(&descent, pace).await?).await)
    };
    match feasible.await {
        Some(found) => found.outcome,
        None => restore::least_violating(model, aim, work).await,
    }
}

/// The same from several starts, and tidied.
pub(crate) async fn thorough(model: &Model, aim: &Aim, work: &Work) -> Outcome {
    let feasible = async {
        let ground = Ground::new(model).ok()?.meet_priorities(model, Starts::Several, work, &ignore).await?;
        ground.optimise(model, &ground.aim(model, aim.clone()), 0, work, &Listener::DEAF).await.best
    };
    match feasible.await {
        Some(found) => found.outcome,
        None => restore::least_violating(model, aim, work).await,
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
    /// The bound as a cost, and the work done when the first one came.
    bound: RefCell<Option<(f64, u64)>>,
    effort: u64,
    /// The best cost and the bound after each improvement of either.
    history: RefCell<Vec<(Option<f64>, Option<f64>)>>,
}

impl Convex {
    /// Sets up a run. `bound_effort` multiplies the work spent on the bound.
    pub fn new(model: Arc<Model>, bound_effort: f64) -> Self {
        let state = Rc::new(State { effort: (BOUND_WORK * bound_effort) as u64, ..State::default() });
        let (own_model, own_state) = (model.clone(), state.clone());
        Self { model, state, task: Some(Task::new(async move { own_state.solve(&own_model).await })) }
    }

    fn bound(&self, outcome: &Outcome) -> Option<f64> {
        let (bound, _) = self.state.bound.borrow().filter(|(bound, _)| bound.is_finite())?;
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
        *known = Some(known.map_or((bound, self.work.done()), |(before, since)| (before.max(bound), since)));
        let mut history = self.history.borrow_mut();
        let (cost, before) = history.last().copied().unwrap_or_default();
        if bound.is_finite() && before.is_none_or(|before| bound > before) {
            history.push((cost, Some(bound)));
        }
    }

    async fn solve(&self, model: &Model) {
        let (schedule, bound) = (|outcome: &Outcome| self.offer(model, outcome), |bound| self.prove(bound));
        let listener = Listener { schedule: &schedule, bound: &bound };
        let findings = solution::solve(model, self.effort, &self.work, &listener).await;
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
        let since = self.state.bound.borrow().map(|(_, since)| since as f64);
        // The number of steps is not known beforehand; this is the work that a typical search takes.
        let usual = 1_500.0 * self.model.decisions() as f64 + 1.0;
        let done = match since {
            _ if self.task.is_none() => 1.0,
            None => 0.6 * work / (work + usual),
            Some(since) => 0.6 + 0.4 * (work - since) / (work - since + 0.5 * self.state.effort as f64 + usual),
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
        let stride = history.len() / 100 + 1;
        let kept = history.iter().zip(1..).filter(|(_, at)| (history.len() - at).is_multiple_of(stride) || *at < 30);
        let milestone = |((cost, bound), at): (&(Option<f64>, Option<f64>), usize)| Milestone {
            at: at as u64,
            value: cost.map(|cost| cost * sense),
            bound: bound.map(|bound| bound * sense),
        };
        Some(Findings { bound: self.bound(&findings.outcome), convergence: kept.map(milestone).collect(), ..findings })
    }
}
