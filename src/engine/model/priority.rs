//! Goals that are met in order: preemptive goal programming, after Ignizio (1976).

use super::lanes::Real;
use super::{Model, Outcome, Place, Trace, share};
use std::ops::Range;

/// A target is missed when the miss is more than this share of its size.
pub const MISSED: f64 = 1e-6;

/// A miss below this share of a target's size is rounding, and scores nothing.
const ROUNDING: f64 = 1e-12;

/// What a goal is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Subject {
    Supply,
    Storage,
    Flow,
    Power,
    FirmPower,
    Peak,
}

/// One goal.
#[derive(Debug, Clone)]
pub struct Priority {
    /// Its name, or else what it asks in a few words.
    pub name: String,
    /// What it is about.
    pub subject: Subject,
    /// 1 where too much is a miss, and -1 where too little is.
    pub side: f64,
    /// The links whose energy it sums.
    pub machines: Vec<usize>,
    /// What it asks, period by period.
    pub targets: Vec<Target>,
}

/// What a goal asks of one quantity in one period.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// The quantity.
    pub place: Place,
    /// The value asked for, in hm3 or MWh. 0 for a firm power or a peak.
    pub value: f64,
    /// What a miss is a share of; for a firm power or a peak, 1 MW or 1 m3/s over the period.
    pub size: f64,
    /// Its part in the goal's mean. The parts sum to 1.
    pub weight: f64,
}

impl Priority {
    /// Whether its score is that of its worst period, and not a mean of misses.
    pub fn is_extreme(&self) -> bool {
        matches!(self.subject, Subject::FirmPower | Subject::Peak)
    }

    /// How far a quantity lies on the wrong side of its target, as a share of the target's size.
    #[inline]
    pub fn miss<R: Real>(&self, target: &Target, model: &Model, trace: &impl Trace<R>) -> R {
        (target.place.read(model, trace) - R::splat(target.value)).times(self.side / target.size)
    }

    /// Its score, negated for a firm power so that less is always better.
    pub fn cost<R: Real>(&self, model: &Model, trace: &impl Trace<R>) -> R {
        let (zero, hedging) = (R::splat(0.0), model.goals.hedging);
        let misses = self.targets.iter().map(|target| (self.miss(target, model, trace), target.weight));
        if self.is_extreme() {
            return misses.map(|(miss, _)| miss).reduce(R::most).unwrap_or(zero);
        }
        misses.fold(zero, |sum, (miss, weight)| {
            let miss = miss.below(R::splat(ROUNDING), zero, miss);
            sum + (miss.times(1.0 - hedging) + (miss * miss).times(hedging)).times(weight)
        })
    }

    /// The score that a cost stands for, or the cost of a score.
    pub fn score(&self, cost: f64) -> f64 {
        if self.subject == Subject::FirmPower { 0.0 - cost } else { cost }
    }

    /// What a change in its score is measured against: the score itself for a firm power or a peak, and otherwise 1.
    pub fn scale(&self, cost: f64) -> f64 {
        if self.is_extreme() { cost.abs().max(1e-3) } else { 1.0 }
    }

    /// The periods in which a target is missed. A firm power or a peak has no target, and so none.
    pub fn periods_missed(&self, model: &Model, outcome: &Outcome) -> Vec<usize> {
        let missed =
            self.targets.iter().filter(|target| !self.is_extreme() && self.miss(target, model, outcome) > MISSED);
        let mut periods: Vec<usize> = missed.map(|target| target.place.period()).collect();
        periods.dedup();
        periods
    }

    /// Its targets in some periods.
    pub fn targets_in(&self, periods: Range<usize>) -> &[Target] {
        let first_in = |period: usize| self.targets.partition_point(|target| target.place.period() < period);
        &self.targets[first_in(periods.start)..first_in(periods.end)]
    }

    /// The same goal over periods that are each a group of the old ones. A storage keeps its last target, and the rest add up.
    pub(super) fn regrouped(&self, groups: &[Range<usize>]) -> Self {
        let mut targets: Vec<Target> = Vec::new();
        for (t, group) in groups.iter().enumerate() {
            let first = targets.len();
            for target in self.targets_in(group.clone()) {
                let place = match target.place {
                    Place::Storage(n, _) => Place::Storage(n, t),
                    Place::Flow(l, _) => Place::Flow(l, t),
                    Place::Delivered(d, _) => Place::Delivered(d, t),
                    Place::Output(goal, _) => Place::Output(goal, t),
                    other => other,
                };
                match targets[first..].iter_mut().find(|own| own.place == place) {
                    None => targets.push(Target { place, ..*target }),
                    Some(own) if self.subject == Subject::Storage => {
                        (own.value, own.weight) = (target.value, own.weight + target.weight)
                    }
                    Some(own) => {
                        (own.value, own.size, own.weight) =
                            (own.value + target.value, own.size + target.size, own.weight + target.weight)
                    }
                }
            }
        }
        let total: f64 = targets.iter().map(|target| target.weight).sum();
        targets.iter_mut().for_each(|target| target.weight = share(target.weight, total));
        Self { name: self.name.clone(), machines: self.machines.clone(), targets, ..*self }
    }
}
