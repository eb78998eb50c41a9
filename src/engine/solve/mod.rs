//! Solvers. Each is advanced a step at a time, so that a page can show it, pause it and stop it.

pub mod convex;
pub(crate) mod programme;
pub(crate) mod progress;
pub mod swarm;
pub mod task;

pub(crate) use progress::Progress;

use crate::engine::model::{Model, Outcome};
use crate::engine::scenario::{Problems, Settings, SolverKind};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A search that goes in short steps. What it finds does not depend on when it is asked.
pub trait Solver {
    /// Does a little work: one generation, or about a millisecond. Returns why it has stopped, once it has.
    fn step(&mut self) -> Option<Stop>;

    /// How far it has come. This is cheap.
    fn progress(&self) -> Progress;

    /// The best schedule so far, simulated afresh, with what is known about it.
    fn findings(&mut self) -> Option<Findings>;

    /// Steps to the end.
    fn finish(&mut self) -> Findings {
        while self.step().is_none() {}
        self.findings().expect("a solver that has stopped has a schedule, feasible or not")
    }
}

/// Why a solver stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// A swarm has used its evaluations.
    BudgetSpent,
    /// The convex solver has converged, and has closed the gap or used its work on the bound.
    Finished,
}

/// What a solver is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// Looking for better schedules.
    Searching,
    /// Mostly tightening the bound.
    Proving,
}

/// A schedule, and what a solver knows about it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Findings {
    /// The schedule, simulated.
    pub outcome: Outcome,
    /// A value that no feasible schedule betters, among those that score no worse on every priority.
    pub bound: Option<f64>,
    /// What is known of each priority. Empty where nothing is.
    pub goals: Vec<GoalFindings>,
    /// Whether it is proven that no schedule keeps the limits.
    pub is_impossible: bool,
    /// The worth of more water and of easier limits.
    pub margins: Option<convex::Margins>,
    /// How the search went.
    pub convergence: Vec<Milestone>,
}

/// What a solver knows about one priority.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct GoalFindings {
    /// A cost that no feasible schedule betters, among those that score no worse on the priorities before it.
    pub bound: Option<f64>,
    /// What keeps it from scoring better, where it could.
    pub causes: Option<convex::Causes>,
}

/// The state of a search at one moment.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Milestone {
    /// A swarm's evaluations, or the convex solver's count of improvements.
    pub at: u64,
    /// The best feasible value so far.
    pub value: Option<f64>,
    /// The best bound so far.
    pub bound: Option<f64>,
}

impl Findings {
    /// A schedule of which nothing more is known.
    pub fn of(outcome: Outcome) -> Self {
        Self { outcome, ..Self::default() }
    }

    /// Takes what the convex solver proved of the same model. Each bound holds for this schedule only if it scores no
    /// worse than the solver's on the priorities before.
    pub fn take_proof(&mut self, model: &Model, proof: &Self) {
        let scores = self.outcome.rank.scores.iter().zip(&proof.outcome.rank.scores);
        let as_good = scores.take_while(|(own, theirs)| own <= theirs).count();
        let goal = |(index, goal): (usize, &GoalFindings)| GoalFindings {
            bound: goal.bound.filter(|_| index <= as_good),
            causes: None,
        };
        self.goals = proof.goals.iter().enumerate().map(goal).collect();
        let bound = proof.bound.filter(|_| as_good == model.priorities.len());
        self.bound = bound.map(|bound| model.goals.bound_beside(&self.outcome.totals, bound));
        self.is_impossible = proof.is_impossible && !self.outcome.is_feasible();
    }
}

/// Sets up the solver that `settings` names. The convex solver ignores the seed.
pub fn start(model: Arc<Model>, settings: &Settings, seed: u64) -> Result<Box<dyn Solver>, Problems> {
    settings.validate()?;
    Ok(match settings.solver {
        SolverKind::Convex => Box::new(convex::Convex::new(model, settings.bound_effort)),
        _ => Box::new(swarm::Swarm::new(model, settings, seed)?),
    })
}
