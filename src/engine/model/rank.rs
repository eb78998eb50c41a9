//! The order in which schedules are put.

use super::{Goals, Model, Totals};
use crate::engine::scenario::ObjectiveKind;
use serde::{Deserialize, Serialize};

/// The most by which a later goal may worsen an earlier one's score, as a share of its scale.
pub const SCORE_TOLERANCE: f64 = 1e-6;

/// A schedule's place in the order: less is better, field by field.
#[derive(Debug, Clone, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Rank {
    /// hm3 by which limits are missed; 0 if feasible.
    pub violation: f64,
    /// The cost of each priority, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scores: Vec<f64>,
    /// The objective, negated under `benefit`; `f64::MAX` where it has no value.
    pub cost: f64,
    /// Under `product`, the `balanced` value.
    pub tie_break: f64,
}

impl Rank {
    /// Below every schedule.
    pub const LAST: Self = Self { violation: f64::MAX, scores: Vec::new(), cost: f64::MAX, tie_break: f64::MAX };

    /// The place of a schedule with these sums, before any priority is scored.
    pub fn of(goals: &Goals, totals: &Totals, violation: f64) -> Self {
        let tie_break = if goals.kind == ObjectiveKind::Product { goals.balanced(totals) } else { 0.0 };
        Self {
            violation,
            scores: Vec::new(),
            cost: goals.value(totals).map_or(f64::MAX, |value| value * goals.sense()),
            tie_break,
        }
    }

    /// The objective's value, if the schedule is feasible.
    pub fn value(&self, goals: &Goals) -> Option<f64> {
        (self.violation == 0.0 && self.cost < f64::MAX).then(|| self.cost * goals.sense())
    }

    /// Takes another's place, without allocating where it has been one before.
    pub fn copy_from(&mut self, other: &Self) {
        (self.violation, self.cost, self.tie_break) = (other.violation, other.cost, other.tie_break);
        self.scores.clone_from(&other.scores);
    }

    /// Whether it comes before another, taking scores that differ by no more than a later goal may worsen them as equal.
    pub fn is_ahead_of(&self, other: &Self, model: &Model) -> bool {
        let mut scores = model.priorities.iter().zip(self.scores.iter().zip(&other.scores));
        match scores.find(|(goal, (own, theirs))| (*own - *theirs).abs() > SCORE_TOLERANCE * goal.scale(**theirs)) {
            Some((_, (own, theirs))) => (self.violation, own) < (other.violation, theirs),
            None => (self.violation, self.cost, self.tie_break) < (other.violation, other.cost, other.tie_break),
        }
    }

    /// A total order, for sorting.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal)
    }
}
