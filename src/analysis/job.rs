//! One unit of work for a thread or a web worker, and its answer. The page and the command line run the same jobs.

use super::hindcast::{self, Policy, Trial};
use super::record::{Record, Years};
use super::{policy, study, tradeoff};
use crate::model::{Model, Outcome, Schedule};
use crate::scenario::{Problems, Settings, SolverKind};
use crate::solve::convex::Margins;
use crate::solve::task::{Task, Work};
use crate::solve::{self, Findings, Milestone, Progress, Solver, Stage};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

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
    /// For `Solve` and `Standard`.
    Answer(Answer),
    Study(study::Run),
    Reference(Option<study::Reference>),
    Tradeoff(Option<(tradeoff::Point, Answer)>),
    Hindcast(hindcast::Run, Answer),
}

impl Job {
    /// Each policy on the scenario's own inflows, or on each of some years of a record.
    pub fn hindcasts(policies: &[Policy], record: Option<(Vec<Record>, Vec<i32>)>, climate: f64) -> Vec<Self> {
        let years: Vec<Option<Year>> = record.map_or(vec![None], |(records, years)| {
            years.into_iter().map(|year| Some(Year { records: records.clone(), climate, year })).collect()
        });
        years.iter().flat_map(|year| policies.iter().map(|policy| Self::Hindcast(*policy, year.clone()))).collect()
    }
}

impl Output {
    /// Its schedule, if it has one.
    pub fn answer(&self) -> Option<&Answer> {
        match self {
            Self::Answer(answer) | Self::Tradeoff(Some((_, answer))) | Self::Hindcast(_, answer) => Some(answer),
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
        outputs
            .iter()
            .filter_map(|output| if let Self::Hindcast(run, _) = output { Some(run.clone()) } else { None })
            .collect()
    }
}

/// Where a schedule came from.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// A solver's or a policy's name.
    pub solver: String,
    /// A swarm's seed. The rest use none, and show the one given or 0.
    pub seed: u64,
    /// A swarm's evaluations.
    pub evaluations: u64,
}

impl Origin {
    /// For a schedule that no swarm made.
    pub fn named(solver: &str) -> Self {
        Self { solver: solver.into(), ..Self::default() }
    }
}

/// [`Findings`] in a form that is cheap to pass between threads. Only the decisions travel; the receiver simulates them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// Who made it.
    pub origin: Origin,
    /// Little-endian doubles: each link's periods, then each demand's.
    #[serde(with = "serde_bytes")]
    decisions: Vec<u8>,
    bound: Option<f64>,
    is_impossible: bool,
    margins: Option<Margins>,
    convergence: Vec<Milestone>,
}

impl Answer {
    /// Packs findings.
    pub fn new(origin: Origin, findings: Findings) -> Self {
        let Findings { outcome: Outcome { schedule, .. }, bound, is_impossible, margins, convergence } = findings;
        let decisions =
            schedule.flow.iter().chain(&schedule.delivered).flatten().flat_map(|value| value.to_le_bytes()).collect();
        Self { origin, decisions, bound, is_impossible, margins, convergence }
    }

    /// Unpacks them. `None` where they were made for a model of another shape.
    pub fn findings(&self, model: &Model) -> Option<Findings> {
        let values = Some(self.decisions.as_chunks().0).filter(|values| values.len() == model.decisions())?;
        let mut flow: Vec<Vec<f64>> =
            values.chunks(model.periods()).map(|row| row.iter().copied().map(f64::from_le_bytes).collect()).collect();
        let delivered = flow.split_off(model.links.len());
        let (margins, convergence) = (self.margins.clone(), self.convergence.clone());
        Some(Findings {
            outcome: model.simulate(Schedule { flow, delivered }),
            bound: self.bound,
            is_impossible: self.is_impossible,
            margins,
            convergence,
        })
    }
}

/// A job under way.
pub struct Runner {
    model: Arc<Model>,
    engine: Engine,
}

enum Engine {
    Solver(Box<dyn Solver>, Origin, Box<Job>),
    Task(Task<Output>, Rc<Cell<f64>>),
}

impl Runner {
    /// Sets up a job. A swarm with no seed draws one.
    pub fn new(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let settings = match &job {
            Job::Solve(settings) | Job::Study(study::Job { settings, .. }) => settings.clone(),
            Job::Reference => Settings::default(),
            _ => return Self::task(model, job),
        };
        let seed = if settings.solver == SolverKind::Convex {
            settings.seed.unwrap_or(0)
        } else {
            settings.seed_or_random()?
        };
        let origin = Origin { seed, ..Origin::named(settings.solver.name()) };
        Ok(Self { engine: Engine::Solver(solve::start(model.clone(), &settings, seed)?, origin, Box::new(job)), model })
    }

    fn task(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let trial = match &job {
            Job::Hindcast(_, None) => Some(Trial::new(&model)),
            Job::Hindcast(_, Some(Year { records, climate, year })) => {
                let lacking = || Problems::one("record", format!("does not cover {year} without a gap."));
                Some(Years::new(&model, records, *climate)?.trial(*year).ok_or_else(lacking)?)
            }
            _ => None,
        };
        let done = Rc::new(Cell::new(0.0));
        let (own_model, own_done) = (model.clone(), done.clone());
        let task = Task::new(async move {
            let (model, work, progress) = (&*own_model, &Work::default(), &|share| own_done.set(share));
            let answer = |solver: &str, outcome| Answer::new(Origin::named(solver), Findings::of(outcome));
            match (job, trial) {
                (Job::Tradeoff(target), _) => Output::Tradeoff(
                    tradeoff::solve(model, target, work)
                        .await
                        .map(|(point, outcome)| (point, answer("tradeoff", outcome))),
                ),
                (Job::Hindcast(policy, year), Some(trial)) => {
                    let outcome = trial.run(policy, work, progress).await;
                    Output::Hindcast(
                        trial.score(policy, year.map(|year| year.year), &outcome),
                        answer(policy.name(), outcome),
                    )
                }
                _ => Output::Answer(answer(Policy::Standard.name(), policy::standard(model, work, progress).await)),
            }
        });
        Ok(Self { model, engine: Engine::Task(task, done) })
    }

    /// Does a little work. Once it has given its output it must not be stepped again.
    pub fn step(&mut self) -> Option<Output> {
        let (solver, job) = match &mut self.engine {
            Engine::Task(task, _) => return task.advance(),
            Engine::Solver(solver, _, job) => (solver, job),
        };
        solver.step()?;
        Some(match &**job {
            Job::Study(job) => Output::Study(study::Run::new(&self.model, job, solver.finish())),
            Job::Reference => Output::Reference(study::Reference::new(&self.model, &solver.finish())),
            _ => Output::Answer(self.snapshot()?),
        })
    }

    /// Steps to the end.
    pub fn finish(mut self) -> Output {
        loop {
            if let Some(output) = self.step() {
                return output;
            }
        }
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        match &self.engine {
            Engine::Solver(solver, ..) => solver.progress(),
            Engine::Task(_, done) => {
                Progress { done: done.get(), evaluations: 0, value: None, bound: None, stage: Stage::Searching }
            }
        }
    }

    /// A solver's best schedule so far.
    pub fn snapshot(&mut self) -> Option<Answer> {
        let Engine::Solver(solver, origin, _) = &mut self.engine else { return None };
        Some(Answer::new(Origin { evaluations: solver.progress().evaluations, ..origin.clone() }, solver.findings()?))
    }
}
