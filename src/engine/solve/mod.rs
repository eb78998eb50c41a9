//! Solvers. Each is advanced a step at a time, so that a page can show it, pause it and stop it.

pub mod convex;
pub(crate) mod programme;
pub mod swarm;
pub mod task;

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
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// Looking for better schedules.
    Searching,
    /// Mostly tightening the bound.
    Proving,
}

/// How far a solver has come.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// From 0 to 1. For the convex solver it is an estimate.
    pub done: f64,
    /// A swarm's evaluations so far.
    pub evaluations: u64,
    /// The best feasible schedule's value.
    pub value: Option<f64>,
    /// The best bound.
    pub bound: Option<f64>,
    /// What it is doing.
    pub stage: Stage,
}

/// A schedule, and what a solver knows about it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Findings {
    /// The schedule, simulated.
    pub outcome: Outcome,
    /// A value that no feasible schedule betters.
    pub bound: Option<f64>,
    /// Whether it is proven that no schedule keeps the limits.
    pub is_impossible: bool,
    /// The worth of more water and of easier limits.
    pub margins: Option<convex::Margins>,
    /// How the search went.
    pub convergence: Vec<Milestone>,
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
        Self { outcome, bound: None, is_impossible: false, margins: None, convergence: Vec::new() }
    }

    /// Takes what the convex solver proved of the same model, which holds for any schedule.
    pub fn take_proof(&mut self, model: &Model, proof: &Self) {
        self.bound = proof.bound.map(|bound| model.goals.bound_beside(&self.outcome.totals, bound));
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
