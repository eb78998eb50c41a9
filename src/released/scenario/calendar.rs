//! Periods on the real calendar.

use crate::engine::scenario as engine;
use crate::released::convert::Convert;
use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

mirror! {
    /// The length of a period.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Step = engine::Step { Hour, Day, Week, Month, .. }
}

impl Step {
    forward! { engine::Step:
        pub fn name(self) -> &'static str;
        pub fn per_year(self) -> usize;
        pub fn after(self, from: NaiveDateTime, count: usize) -> NaiveDateTime;
        pub fn between(self, from: NaiveDateTime, to: NaiveDateTime) -> Option<i64>;
        pub fn floor(self, moment: NaiveDateTime) -> NaiveDateTime;
    }
}

mirror! {
    /// A run of consecutive periods.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Calendar = engine::Calendar {
        pub start: NaiveDateTime,
        pub step: Step,
        pub periods: usize,
    }
}

impl Calendar {
    forward! { engine::Calendar:
        pub fn date(&self, period: usize) -> NaiveDateTime;
        pub fn seconds(&self, period: usize) -> f64;
        pub fn iso(&self, period: usize) -> String;
        pub fn label(&self, period: usize) -> String;
        pub fn phrase(&self, period: usize) -> String;
        pub fn share_of_months(&self, period: usize, totals: &[f64]) -> f64;
    }
}
