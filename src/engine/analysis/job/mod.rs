//! One unit of work for a thread or a web worker, and its output. The page and the command line run the same jobs.

mod hindcasts;
mod runner;
mod tasks;

pub use super::answer::{Answer, Origin};
pub use runner::{Runner, SolverRun};

use super::backtest::{Backtest, Tested};
use super::derive::{Derivation, Derived};
use super::policy::Policy;
use super::record::Record;
use super::{firm_yield, hindcast, outlook, study, tradeoff};
use crate::engine::model::Model;
use crate::engine::scenario::Settings;
use crate::engine::solve::convex::errand::{Errand, Solved};
use serde::{Deserialize, Serialize};

/// Something to work out for a model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Job {
    /// One run of a solver.
    Solve(Settings),
    /// The standard policy.
    Standard,
    /// One run of a study.
    Study(study::Job),
    /// The convex solver's answer, for a study to be measured against.
    Reference,
    /// One point of a frontier.
    Tradeoff(tradeoff::Target),
    /// One policy, on the scenario's own inflows or on a year of a record.
    Hindcast(Policy, Option<Year>),
    /// The scenario's rules.
    Rules,
    /// One policy that learns from a record.
    Backtest(Backtest),
    /// A search for rules.
    Derive(Derivation),
    /// An outlook.
    Outlook(outlook::Request),
    /// A demand's yield.
    Yield(firm_yield::Request),
    /// Pieces of another worker's bound.
    Errand(Errand),
}

/// A year of a record.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Year {
    /// The record, node by node.
    pub records: Vec<Record>,
    /// Multiplies every inflow.
    pub climate: f64,
    /// The year.
    pub year: i32,
}

/// What a job of the same name gives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Output {
    /// For `Solve`, `Standard` and `Rules`.
    Answer(Answer),
    Study(study::Run),
    Reference(Option<study::Reference>),
    Tradeoff(Option<(tradeoff::Point, Answer)>),
    Hindcast(hindcast::Run, Answer),
    Backtest(Tested),
    Derived(Derived),
    Outlook(outlook::Outlook),
    Yield(firm_yield::Yield),
    Errand(Solved),
}

impl Output {
    /// Its schedule, if it has one.
    pub fn answer(&self) -> Option<&Answer> {
        match self {
            Self::Answer(answer) | Self::Tradeoff(Some((_, answer))) | Self::Hindcast(_, answer) => Some(answer),
            Self::Backtest(tested) => tested.answer.as_ref(),
            _ => None,
        }
    }

    /// Records how long a study's run took.
    pub fn set_seconds(&mut self, seconds: Option<f64>) {
        if let Self::Study(run) = self {
            run.seconds = seconds;
        }
    }

    /// The study that some outputs make up.
    pub fn study(model: &Model, jobs: &[study::Job], outputs: &[Self]) -> study::Study {
        let runs = outputs.iter().filter_map(|output| if let Self::Study(run) = output { Some(run) } else { None });
        let reference =
            outputs.iter().find_map(|output| if let Self::Reference(reference) = output { *reference } else { None });
        study::Study::new(model, jobs, runs, reference)
    }

    /// The points that no other dominates, by rising energy, and their schedules. Ends must come first in `outputs`.
    pub fn frontier<'a>(model: &Model, outputs: &'a [Self]) -> (Vec<tradeoff::Point>, Vec<&'a Answer>) {
        let found = outputs.iter().filter_map(|output| {
            if let Self::Tradeoff(Some((point, answer))) = output { Some((*point, answer)) } else { None }
        });
        let (points, answers): (Vec<_>, Vec<_>) = found.unzip();
        tradeoff::frontier(model, &points).into_iter().map(|index| (points[index], answers[index])).unzip()
    }

    /// The hindcast runs among some outputs.
    pub fn hindcasts(outputs: &[Self]) -> Vec<hindcast::Run> {
        let runs = |output: &Self| match output {
            Self::Hindcast(run, _) => vec![run.clone()],
            Self::Backtest(tested) => tested.runs.clone(),
            _ => Vec::new(),
        };
        outputs.iter().flat_map(runs).collect()
    }
}
