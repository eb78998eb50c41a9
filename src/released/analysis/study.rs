//! The paper's experiment: many seeded runs of each algorithm, on an equal budget of evaluations.

use crate::engine::analysis::study as engine;
use crate::model::Model;
use crate::released::convert::Convert;
use crate::scenario::{Problems, Settings};
use crate::solve::Findings;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use engine::{REPORTED, Reference, Run, title};

mirror! {
    /// One run to be made.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Job = engine::Job {
        pub entrant: String,
        pub run: usize,
        pub settings: Settings,
    }
}

/// Every run of a study.
pub fn jobs(settings: &Settings, seed: u64, runs: usize, ablation: bool) -> Result<Vec<Job>, Problems> {
    Ok(engine::jobs(&settings.convert(), seed, runs, ablation)?.convert())
}

impl Run {
    /// From what a job's solver found.
    pub fn new(model: &Model, job: &Job, findings: Findings) -> Self {
        Self::of(&model.convert(), &job.convert(), findings.convert())
    }
}

impl Reference {
    /// `None` if the schedule is infeasible.
    pub fn new(model: &Model, findings: &Findings) -> Option<Self> {
        Self::of(&model.convert(), &findings.convert())
    }
}

mirror! {
    /// One entrant's row of Table 3, and its curves.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Standing = engine::Standing {
        pub best: Option<f64>,
        pub worst: Option<f64>,
        pub mean: Option<f64>,
        pub spread: Option<f64>,
        pub values: Vec<Option<f64>>,
        pub feasible_runs: usize,
        pub balanced: Vec<f64>,
        pub zero_runs: Option<usize>,
        pub energy_mwh: Option<f64>,
        pub supply_met: Option<f64>,
        pub gap: Option<f64>,
        pub mean_rank: f64,
        pub p_value: Option<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub seconds: Option<f64>,
        pub curves: Vec<(u64, Option<[f64; 3]>)>,
        ..
    }
}

mirror! {
    /// A study's findings.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Study = engine::Study {
        pub seed: u64,
        pub evaluations: u64,
        pub solvers: IndexMap<String, Standing>,
        pub ranking: Vec<String>,
        pub reference: Option<Reference>,
    }
}

impl Study {
    pub fn new<'a>(
        model: &Model,
        jobs: &[Job],
        runs: impl Iterator<Item = &'a Run>,
        reference: Option<Reference>,
    ) -> Self {
        engine::Study::new(&model.convert(), &jobs.convert(), runs, reference).convert()
    }
}
