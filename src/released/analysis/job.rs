//! One unit of work for a thread or a web worker, and its output.

use super::hindcast::{self, Policy};
use super::record::Record;
use super::{study, tradeoff};
use crate::engine::analysis::job as engine;
use crate::model::Model;
use crate::released::convert::Convert;
use crate::scenario::{Problems, Settings};
use crate::solve::{Findings, Progress};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub use engine::{Answer, Origin};

impl Answer {
    /// Packs findings.
    pub fn new(origin: Origin, findings: Findings) -> Self {
        Self::pack(origin, findings.convert())
    }

    /// Unpacks them. `None` where they were made for a model of another shape.
    pub fn findings(&self, model: &Model) -> Option<Findings> {
        self.unpack(&model.convert()).convert()
    }
}

mirror! {
    /// Something to work out for a model.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Job = engine::Job {
        Solve(settings: Settings),
        Standard,
        Study(run: study::Job),
        Reference,
        Tradeoff(target: tradeoff::Target),
        Hindcast(policy: Policy, year: Option<Year>),
        ..
    }
}

impl Job {
    pub fn hindcasts(policies: &[Policy], record: Option<(Vec<Record>, Vec<i32>)>, climate: f64) -> Vec<Self> {
        engine::Job::hindcasts(&Convert::<Vec<_>>::convert(policies), record.convert(), climate).convert()
    }
}

mirror! {
    /// A year of a record.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Year = engine::Year {
        pub records: Vec<Record>,
        pub climate: f64,
        pub year: i32,
    }
}

mirror! {
    /// What a job of the same name gives.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Output = engine::Output {
        Answer(answer: Answer),
        Study(run: study::Run),
        Reference(reference: Option<study::Reference>),
        Tradeoff(found: Option<(tradeoff::Point, Answer)>),
        Hindcast(run: hindcast::Run, answer: Answer),
        ..
    }
}

impl Output {
    pub fn answer(&self) -> Option<&Answer> {
        match self {
            Self::Answer(answer) | Self::Tradeoff(Some((_, answer))) | Self::Hindcast(_, answer) => Some(answer),
            _ => None,
        }
    }

    pub fn set_seconds(&mut self, seconds: Option<f64>) {
        if let Self::Study(run) = self {
            run.seconds = seconds;
        }
    }

    pub fn study(model: &Model, jobs: &[study::Job], outputs: &[Self]) -> study::Study {
        engine::Output::study(&model.convert(), &jobs.convert(), &outputs.convert()).convert()
    }

    pub fn frontier<'a>(model: &Model, outputs: &'a [Self]) -> (Vec<tradeoff::Point>, Vec<&'a Answer>) {
        let twins: Vec<engine::Output> = outputs.convert();
        let (points, answers) = engine::Output::frontier(&model.convert(), &twins);
        let own = |found: &Answer| outputs.iter().filter_map(Self::answer).find(|answer| *answer == found);
        (points, answers.into_iter().filter_map(own).collect())
    }

    pub fn hindcasts(outputs: &[Self]) -> Vec<hindcast::Run> {
        engine::Output::hindcasts(&outputs.convert()).convert()
    }
}

/// A job under way.
pub struct Runner(engine::Runner);

impl Runner {
    pub fn new(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        engine::Runner::new(model.convert(), job.convert()).map(Self)
    }

    pub fn step(&mut self) -> Option<Output> {
        self.0.step().convert()
    }

    pub fn finish(self) -> Output {
        self.0.finish().convert()
    }

    pub fn progress(&self) -> Progress {
        self.0.progress()
    }

    pub fn snapshot(&mut self) -> Option<Answer> {
        self.0.snapshot()
    }
}
