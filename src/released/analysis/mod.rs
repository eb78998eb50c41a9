//! Questions that take many runs: policies, studies, trade-offs and hindcasts.

pub mod hindcast;
pub mod job;
pub mod record;
pub mod study;

use super::convert::Convert;
use super::model::{Model, Outcome};
use crate::engine::analysis as engine;

pub use engine::{Service, Summary};

impl Summary {
    /// Sums up a schedule.
    pub fn of(model: &Model, outcome: &Outcome) -> Self {
        Self::new(&model.convert(), &outcome.convert())
    }
}

impl Service {
    /// Sums the demands that `is_counted` picks by their place.
    pub fn of(model: &Model, outcome: &Outcome, is_counted: impl Fn(usize) -> bool) -> Self {
        Self::new(&model.convert(), &outcome.convert(), is_counted)
    }
}

/// Ways to run a river one period at a time, without knowing what comes next.
pub mod policy {
    use super::{Convert, Model, Outcome, engine};
    use crate::solve::task::Work;

    /// The standard operating policy: serve demands now, store the rest, and spill when full.
    pub async fn standard(model: &Model, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        engine::policy::standard(&model.convert(), work, progress).await.convert()
    }
}

/// The frontier between energy, supply shortage and ecological shortage.
pub mod tradeoff {
    use super::engine::tradeoff as engine;
    use super::{Convert, Model, Outcome};
    use crate::scenario::Problems;
    use crate::solve::task::Work;

    pub use engine::{Point, Target, neighbour};

    pub fn ends(model: &Model, points: usize) -> Result<Vec<Target>, Problems> {
        engine::ends(&model.convert(), points)
    }

    pub fn between(model: &Model, ends: &[Point], points: usize) -> Vec<Target> {
        engine::between(&model.convert(), ends, points)
    }

    pub async fn solve(model: &Model, target: Target, work: &Work) -> Option<(Point, Outcome)> {
        engine::solve(&model.convert(), target, work).await.convert()
    }

    pub fn frontier(model: &Model, points: &[Point]) -> Vec<usize> {
        engine::frontier(&model.convert(), points)
    }
}

/// A schedule with one decision changed by hand.
pub mod what_if {
    use super::{Convert, Model, Outcome, engine};
    use crate::model::Schedule;

    pub fn with_decision(model: &Model, schedule: &Schedule, slot: usize, period: usize, volume: f64) -> Outcome {
        engine::what_if::with_decision(&model.convert(), schedule, slot, period, volume).convert()
    }
}
