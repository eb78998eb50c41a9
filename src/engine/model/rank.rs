//! The order in which schedules are put.

use super::{Goals, Totals};
use crate::engine::scenario::ObjectiveKind;
use serde::{Deserialize, Serialize};

/// A schedule's place in the order: less is better, field by field.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Rank {
    /// hm3 by which limits are missed; 0 if feasible.
    pub violation: f64,
    /// The objective, negated under `benefit`; `f64::MAX` where it has no value.
    pub cost: f64,
    /// Under `product`, the `balanced` value.
    pub tie_break: f64,
}

impl Rank {
    /// Below every schedule.
    pub const LAST: Self = Self { violation: f64::MAX, cost: f64::MAX, tie_break: f64::MAX };

    /// The place of a schedule with these sums.
    pub fn of(goals: &Goals, totals: &Totals, violation: f64) -> Self {
        let tie_break = if goals.kind == ObjectiveKind::Product { goals.balanced(totals) } else { 0.0 };
        Self { violation, cost: goals.value(totals).map_or(f64::MAX, |value| value * goals.sense()), tie_break }
    }

    /// The objective's value, if the schedule is feasible.
    pub fn value(&self, goals: &Goals) -> Option<f64> {
        (self.violation == 0.0 && self.cost < f64::MAX).then(|| self.cost * goals.sense())
    }

    /// A total order, for sorting.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal)
    }
}
