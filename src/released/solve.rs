//! Solvers. Each is advanced a step at a time, so that a page can show it, pause it and stop it.

use super::convert::Convert;
use super::model::{Model, Outcome};
use super::scenario::{Problems, Settings};
use crate::engine::solve as engine;
use std::sync::Arc;

pub use engine::{Milestone, Stage, Stop, progress::Progress};

/// A search that goes in short steps. What it finds does not depend on when it is asked.
pub trait Solver {
    /// Does a little work. Returns why it has stopped, once it has.
    fn step(&mut self) -> Option<Stop>;

    /// How far it has come.
    fn progress(&self) -> Progress;

    /// The best schedule so far, with what is known about it.
    fn findings(&mut self) -> Option<Findings>;

    /// Steps to the end.
    fn finish(&mut self) -> Findings {
        while self.step().is_none() {}
        self.findings().expect("a solver that has stopped has a schedule, feasible or not")
    }
}

macro_rules! solver {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident($engine:ty)) => {
        $(#[$meta])*
        $visibility struct $name(Box<$engine>);

        impl Solver for $name {
            fn step(&mut self) -> Option<Stop> {
                engine::Solver::step(&mut *self.0)
            }

            fn progress(&self) -> Progress {
                engine::Solver::progress(&*self.0)
            }

            fn findings(&mut self) -> Option<Findings> {
                engine::Solver::findings(&mut *self.0).convert()
            }
        }
    };
}

solver!(struct Any(dyn engine::Solver));

/// Sets up the solver that `settings` names. The convex solver ignores the seed.
pub fn start(model: Arc<Model>, settings: &Settings, seed: u64) -> Result<Box<dyn Solver>, Problems> {
    Ok(Box::new(Any(engine::start(model.convert(), &settings.convert(), seed)?)))
}

mirror! {
    /// A schedule, and what a solver knows about it.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Findings = engine::Findings {
        pub outcome: Outcome,
        pub bound: Option<f64>,
        pub is_impossible: bool,
        pub margins: Option<convex::Margins>,
        pub convergence: Vec<Milestone>,
        ..
    }
}

impl Findings {
    pub fn of(outcome: Outcome) -> Self {
        engine::Findings::of(outcome.convert()).convert()
    }

    pub fn take_proof(&mut self, model: &Model, proof: &Self) {
        let mut twin: engine::Findings = self.convert();
        twin.take_proof(&model.convert(), &proof.convert());
        *self = twin.convert();
    }
}

/// The convex solver: successive convex programming for the schedule, and a relaxation for the proof.
pub mod convex {
    use super::{Arc, Convert, Findings, Model, Progress, Solver, Stop, engine};
    use crate::released::model::{Limit, Part};
    use serde::{Deserialize, Serialize};

    solver! {
        /// A run of the convex solver.
        pub struct Convex(engine::convex::Convex)
    }

    impl Convex {
        pub fn new(model: Arc<Model>, bound_effort: f64) -> Self {
            Self(Box::new(engine::convex::Convex::new(model.convert(), bound_effort)))
        }
    }

    mirror! {
        /// A limit that holds the objective back.
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        pub struct Binding = engine::convex::Binding {
            pub kind: Part,
            pub id: String,
            pub limit: Limit,
            pub periods: Vec<usize>,
            pub worth: f64,
        }
    }

    mirror! {
        /// Gains in the objective for each hm3. They hold for small changes only.
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        pub struct Margins = engine::convex::Margins {
            pub water_value: Vec<Vec<f64>>,
            pub binding: Vec<Binding>,
        }
    }
}

/// The paper's four algorithms.
pub mod swarm {
    use super::{Arc, Convert, Findings, Model, Problems, Progress, Settings, Solver, Stop, engine};
    use crate::released::model::{Rank, Schedule};

    pub use engine::swarm::CURVE_POINTS;

    solver! {
        /// A run of one algorithm.
        pub struct Swarm(engine::swarm::Swarm)
    }

    impl Swarm {
        pub fn new(model: Arc<Model>, settings: &Settings, seed: u64) -> Result<Self, Problems> {
            Ok(Self(Box::new(engine::swarm::Swarm::new(model.convert(), &settings.convert(), seed)?)))
        }
    }

    /// Ranks rows of genes, eight at a time.
    pub struct Evaluator {
        twin: engine::swarm::Evaluator,
        ranks: Vec<crate::engine::model::Rank>,
    }

    impl Evaluator {
        pub fn new(model: Arc<Model>, budget: u64) -> Self {
            Self { twin: engine::swarm::Evaluator::new(model.convert(), budget), ranks: Vec::new() }
        }

        pub fn genes(&self) -> usize {
            self.twin.genes()
        }

        pub fn evaluate(&mut self, genes: &[f64], ranks: &mut [Rank]) {
            self.ranks.resize(ranks.len(), crate::engine::model::Rank::LAST);
            self.twin.evaluate(genes, &mut self.ranks);
            ranks.iter_mut().zip(&self.ranks).for_each(|(rank, found)| *rank = found.convert());
        }

        pub fn rank_alone(&mut self, genes: &[f64]) -> Rank {
            self.twin.rank_alone(genes).convert()
        }

        pub fn decode(&mut self, genes: &[f64]) -> Schedule {
            self.twin.decode(genes)
        }
    }
}

/// Long computations that can be advanced a slice at a time.
pub mod task {
    pub use crate::engine::solve::task::{Task, Work, finish};
}
