//! What follows from a schedule.

use super::{Part, Schedule, Totals};
use crate::engine::model as engine;
use crate::released::convert::Convert;
use serde::{Deserialize, Serialize};

mirror! {
    /// A schedule with all that follows from it.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Outcome = engine::Outcome {
        pub schedule: Schedule,
        pub storage: Vec<Vec<f64>>,
        pub loss: Vec<Vec<f64>>,
        pub energy: Vec<Vec<f64>>,
        pub totals: Totals,
        pub violations: Vec<Violation>,
        pub worst_miss: f64,
        pub rank: Rank,
        ..
    }
}

impl Outcome {
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    pub fn mean_storage(&self, node: usize, period: usize) -> f64 {
        0.5 * (self.storage[node][period] + self.storage[node][period + 1])
    }

    forward! { engine::Outcome: pub fn final_storage(&self) -> Vec<f64>; }
}

mirror! {
    /// A schedule's place in the order: less is better, field by field.
    #[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
    pub struct Rank = engine::Rank {
        pub violation: f64,
        pub cost: f64,
        pub tie_break: f64,
        ..
    }
}

impl Rank {
    /// Below every schedule.
    pub const LAST: Self = Self { violation: f64::MAX, cost: f64::MAX, tie_break: f64::MAX };

    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        engine::Rank::order(&self.convert(), &other.convert())
    }
}

mirror! {
    /// A limit, named as its field is in a scenario. `Balance` is a junction's: what enters must leave.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Limit = engine::Limit {
        #[serde(rename = "storage.min")]
        StorageMin,
        #[serde(rename = "storage.max")]
        StorageMax,
        #[serde(rename = "storage.final_min")]
        FinalMin,
        #[serde(rename = "storage.final_max")]
        FinalMax,
        Balance,
        Min,
        Max,
        Minimum,
        Amount,
        ..
    }
}

impl Limit {
    forward! { engine::Limit:
        pub fn part(self) -> Part;
        pub fn phrase(self) -> &'static str;
    }
}

mirror! {
    /// One limit missed in one period.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Violation = engine::Violation {
        pub kind: Part,
        pub id: String,
        pub period: usize,
        pub limit: Limit,
        pub amount: f64,
        pub required: f64,
        pub actual: f64,
    }
}
