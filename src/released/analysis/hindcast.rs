//! Runs a record under three policies, to show what foresight is worth.

use super::Summary;
use crate::engine::analysis::{hindcast as engine, policy};
use crate::model::{Model, Outcome, Reliability};
use crate::released::convert::Convert;
use crate::scenario::Calendar;
use crate::solve::task::Work;
use serde::{Deserialize, Serialize};

pub use crate::engine::analysis::rolling::Memory;

mirror! {
    /// A way to run the river.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Policy = policy::Policy {
        #[default]
        Standard,
        Rolling,
        Foresight,
        ..
    }
}

impl Policy {
    pub const ALL: [Self; 3] = [Self::Standard, Self::Rolling, Self::Foresight];

    forward! { policy::Policy:
        pub fn name(self) -> &'static str;
        pub fn title(self) -> &'static str;
    }
}

mirror! {
    /// A model made ready for policies to be compared on it.
    #[derive(Debug, Clone)]
    pub struct Trial = engine::Trial {
        pub model: Model,
        pub water_value: Vec<f64>,
        pub memory: Memory,
    }
}

impl Trial {
    pub fn new(model: &Model) -> Self {
        engine::Trial::new(&model.convert()).convert()
    }

    pub async fn run(&self, policy: Policy, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        engine::Trial::run(&self.convert(), policy.convert(), work, progress).await.convert()
    }

    pub fn score(&self, policy: Policy, year: Option<i32>, outcome: &Outcome) -> Run {
        engine::Trial::score(&self.convert(), policy.convert(), year, &outcome.convert()).convert()
    }
}

mirror! {
    /// One policy's run, in brief.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Run = engine::Run {
        pub policy: Policy,
        pub year: Option<i32>,
        pub score: f64,
        pub value: f64,
        pub summary: Summary,
        pub violations: usize,
        pub reliability: Vec<Reliability>,
        pub storage: Vec<f64>,
        pub shortage: Vec<f64>,
        ..
    }
}

pub fn bands<'a>(calendar: &Calendar, series: impl Iterator<Item = &'a Vec<f64>>) -> Vec<[f64; 5]> {
    engine::bands(&calendar.convert(), series)
}
