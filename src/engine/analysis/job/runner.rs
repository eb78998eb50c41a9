//! Runs any job a step at a time.

use super::tasks::{Checked, Watched};
use super::{Answer, Job, Origin, Output};
use crate::engine::analysis::study;
use crate::engine::model::Model;
use crate::engine::scenario::{Problems, Settings, SolverKind};
use crate::engine::solve::task::Task;
use crate::engine::solve::{self, Progress, Solver, Stage};
use std::rc::Rc;
use std::sync::Arc;

/// A job under way.
pub struct Runner {
    model: Arc<Model>,
    engine: Engine,
}

enum Engine {
    Solver(Box<dyn Solver>, Origin, Box<Job>),
    Task(Task<Output>, Rc<Watched>),
}

impl Runner {
    /// Sets up a job. A swarm with no seed draws one.
    pub fn new(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let settings = match &job {
            Job::Solve(settings) | Job::Study(study::Job { settings, .. }) => settings.clone(),
            Job::Reference => Settings::default(),
            _ => return Self::task(model, job),
        };
        model.check_inflows()?;
        let seed = if settings.solver == SolverKind::Convex {
            settings.seed.unwrap_or(0)
        } else {
            settings.seed_or_random()?
        };
        let origin = Origin { seed, ..Origin::named(settings.solver.name()) };
        Ok(Self { engine: Engine::Solver(solve::start(model.clone(), &settings, seed)?, origin, Box::new(job)), model })
    }

    fn task(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let watched = Rc::new(Watched::default());
        let (own, seen) = (model.clone(), watched.clone());
        let checked = Checked::new(&model, job)?;
        let task = Task::new(async move { checked.run(&own, &seen).await });
        Ok(Self { model, engine: Engine::Task(task, watched) })
    }

    /// What a search for rules has found, if that has changed since it was last asked.
    pub fn interim(&mut self) -> Option<Output> {
        let Engine::Task(_, watched) = &self.engine else { return None };
        watched.interim.take()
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
            Engine::Task(_, watched) => {
                Progress { done: watched.done.get(), evaluations: 0, value: None, bound: None, stage: Stage::Searching }
            }
        }
    }

    /// A solver's best schedule so far.
    pub fn snapshot(&mut self) -> Option<Answer> {
        let Engine::Solver(solver, origin, _) = &mut self.engine else { return None };
        Some(Answer::pack(Origin { evaluations: solver.progress().evaluations, ..origin.clone() }, solver.findings()?))
    }
}
