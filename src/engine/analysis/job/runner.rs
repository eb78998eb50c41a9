//! Runs any job a step at a time.

use super::{Answer, Job, Origin, Output, Year};
use crate::engine::analysis::hindcast::{Policy, Trial};
use crate::engine::analysis::record::Years;
use crate::engine::analysis::{policy, study, tradeoff};
use crate::engine::model::Model;
use crate::engine::scenario::{Problems, Settings, SolverKind};
use crate::engine::solve::task::{Task, Work};
use crate::engine::solve::{self, Findings, Progress, Solver, Stage};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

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
            let answer = |solver: &str, outcome| Answer::pack(Origin::named(solver), Findings::of(outcome));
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
            Job::Study(job) => Output::Study(study::Run::of(&self.model, job, solver.finish())),
            Job::Reference => Output::Reference(study::Reference::of(&self.model, &solver.finish())),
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
        Some(Answer::pack(Origin { evaluations: solver.progress().evaluations, ..origin.clone() }, solver.findings()?))
    }
}
