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

/// A solver under way, and where its schedules come from.
pub struct SolverRun {
    /// The solver.
    pub solver: Box<dyn Solver>,
    origin: Origin,
}

impl SolverRun {
    /// Sets up the solver that the settings name. A swarm with no seed draws one.
    pub fn new(model: Arc<Model>, settings: &Settings) -> Result<Self, Problems> {
        model.check_inflows()?;
        let is_seeded = settings.solver != SolverKind::Convex;
        let seed = if is_seeded { settings.seed_or_random()? } else { settings.seed.unwrap_or(0) };
        let origin = Origin { seed, ..Origin::named(settings.solver.name()) };
        Ok(Self { solver: solve::start(model, settings, seed)?, origin })
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        self.solver.progress()
    }

    /// Its best schedule so far.
    pub fn snapshot(&mut self) -> Option<Answer> {
        let origin = Origin { evaluations: self.progress().evaluations, ..self.origin.clone() };
        Some(Answer::pack(origin, self.solver.findings()?))
    }
}

enum Engine {
    Solver(SolverRun, Box<Job>),
    Task(Task<Output>, Rc<Watched>),
}

impl Runner {
    /// Sets up a job.
    pub fn new(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let settings = match &job {
            Job::Solve(settings) | Job::Study(study::Job { settings, .. }) => settings.clone(),
            Job::Reference => Settings::default(),
            _ => return Self::task(model, job),
        };
        Ok(Self { engine: Engine::Solver(SolverRun::new(model.clone(), &settings)?, Box::new(job)), model })
    }

    fn task(model: Arc<Model>, job: Job) -> Result<Self, Problems> {
        let watched = Rc::new(Watched::default());
        let (own, seen) = (model.clone(), watched.clone());
        let checked = Checked::new(&model, job)?;
        let task = Task::new(async move { checked.run(&own, &seen).await });
        Ok(Self { model, engine: Engine::Task(task, watched) })
    }

    /// What a search for rules, or an errand, has found, if that has changed since it was last asked.
    pub fn interim(&mut self) -> Option<Output> {
        let Engine::Task(_, watched) = &self.engine else { return None };
        watched.interim.take()
    }

    /// Does a little work. Once it has given its output it must not be stepped again.
    pub fn step(&mut self) -> Option<Output> {
        let (solver, job) = match &mut self.engine {
            Engine::Task(task, _) => return task.advance(),
            Engine::Solver(run, job) => (&mut run.solver, job),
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
            Engine::Solver(run, _) => run.progress(),
            Engine::Task(_, watched) => {
                Progress { done: watched.done.get(), evaluations: 0, value: None, bound: None, stage: Stage::Searching }
            }
        }
    }

    /// A solver's best schedule so far.
    pub fn snapshot(&mut self) -> Option<Answer> {
        let Engine::Solver(run, _) = &mut self.engine else { return None };
        run.snapshot()
    }
}
