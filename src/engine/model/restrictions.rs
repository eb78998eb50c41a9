//! The limits that tie one quantity to another: dead storage, rates of change, outlet capacity and reversible units.

use super::lanes::Real;
use super::{Limit, Link, Model, Node, Place, Trace};

/// The most by which something may rise and fall in each period. Infinite where there is no limit.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Ramp {
    pub rise: Vec<f64>,
    pub fall: Vec<f64>,
}

/// A restriction in one period: what it allows and what a schedule has, in hm3.
pub struct Standing<R> {
    /// Which restriction.
    pub limit: Limit,
    /// The place of its node or link.
    pub index: usize,
    /// The period.
    pub period: usize,
    /// The limit's value.
    pub required: R,
    /// The schedule's value.
    pub actual: R,
    /// By how much it is missed; 0 or less where it is kept.
    pub miss: R,
}

impl Node {
    /// The least and most storage at a period's end that the limits on its level's fall and rise allow.
    pub fn reach_from(&self, period: usize, start: f64) -> (f64, f64) {
        self.ramp.as_ref().map_or((f64::NEG_INFINITY, f64::INFINITY), |ramp| {
            let (curve, level) = (&self.curve, self.curve.level(start));
            // Beyond its curve a level does not change, so a limit that reaches there stops nothing.
            let (low, high) = (level - ramp.fall[period], level + ramp.rise[period]);
            let (lowest, highest) = curve.levels();
            (
                if low <= lowest { f64::NEG_INFINITY } else { curve.volume(low) },
                if high >= highest { f64::INFINITY } else { curve.volume(high) },
            )
        })
    }
}

impl Link {
    /// hm3 that the outlet can pass in a period of some hours, at a mean storage of the node it leaves.
    pub fn outlet_capacity(&self, hours: f64, mean_storage: f64) -> f64 {
        self.max_by_storage.as_ref().map_or(f64::INFINITY, |table| table.at(mean_storage) * hours)
    }

    /// The turbine's link that this pump shares a machine with.
    pub fn reverses(&self) -> Option<usize> {
        self.machine.as_ref()?.reverses
    }
}

impl Model {
    /// Whether it has any limit of this file's kinds.
    pub fn has_restrictions(&self) -> bool {
        let is_restricted = |link: &Link| {
            link.ramp.is_some()
                || link.max_by_storage.is_some()
                || link.final_transit.is_some()
                || link.reverses().is_some()
        };
        self.nodes.iter().any(|node| node.dead > 0.0 || node.ramp.is_some()) || self.links.iter().any(is_restricted)
    }

    /// hm3 that would enter a link in a period at the rate of the period before.
    #[inline]
    pub fn flow_before<R: Real>(&self, link: usize, period: usize, flow: impl Fn(usize) -> R) -> R {
        match period.checked_sub(1) {
            Some(before) => flow(before).times(self.hours[period] / self.hours[before]),
            None => R::splat(self.links[link].earlier_flow.unwrap_or(0.0) * self.hours[0]),
        }
    }

    /// The hm3 of one direction of a reversible unit that each hm3 of the other direction displaces.
    pub fn displaced(&self, link: usize, other: usize, period: usize) -> f64 {
        super::share(self.links[link].max[period], self.links[other].max[period])
    }

    /// Tells `note` how a schedule stands against each restriction.
    pub fn audit_restrictions<R: Real>(&self, trace: &impl Trace<R>, mut note: impl FnMut(Standing<R>)) {
        let zero = R::splat(0.0);
        for (n, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.dead > 0.0) {
            for period in 0..self.periods() {
                let out = node.leaving(|l| trace.flow(l, period), |d| trace.delivered(d, period));
                // Only the water let out from below the dead storage is at fault, not what the losses took.
                let miss = out.least(R::splat(node.dead) - trace.storage(n, period + 1));
                let required = R::splat(node.dead);
                note(Standing {
                    limit: Limit::Dead,
                    index: n,
                    period,
                    required,
                    actual: trace.storage(n, period + 1),
                    miss,
                });
            }
        }
        let mut check = |limit: Limit, index: usize, period: usize, required: R, actual: R| {
            let is_floor = matches!(limit, Limit::LevelFall | Limit::FlowFall | Limit::FinalFlow);
            let miss = if is_floor { required - actual } else { actual - required };
            note(Standing { limit, index, period, required, actual, miss });
        };
        for (n, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.ramp.is_some()) {
            for t in 0..self.periods() {
                let (start, end) = (trace.storage(n, t), trace.storage(n, t + 1));
                check(Limit::LevelFall, n, t, start.each(|start| node.reach_from(t, start).0), end);
                check(Limit::LevelRise, n, t, start.each(|start| node.reach_from(t, start).1), end);
            }
        }
        for (l, link) in self.links.iter().enumerate() {
            if let Some(ramp) = &link.ramp {
                for t in 0..self.periods() {
                    let before = self.flow_before(l, t, |before| trace.flow(l, before));
                    check(Limit::FlowRise, l, t, before + R::splat(ramp.rise[t]), trace.flow(l, t));
                    check(Limit::FlowFall, l, t, before - R::splat(ramp.fall[t]), trace.flow(l, t));
                }
            }
            for t in (0..self.periods()).take_while(|_| link.max_by_storage.is_some()) {
                let mean = (trace.storage(link.from, t) + trace.storage(link.from, t + 1)).times(0.5);
                check(
                    Limit::MaxByLevel,
                    l,
                    t,
                    mean.each(|mean| link.outlet_capacity(self.hours[t], mean)),
                    trace.flow(l, t),
                );
            }
            if let Some(turbine) = link.reverses() {
                for t in 0..self.periods() {
                    let room = R::splat(link.max[t]) - trace.flow(turbine, t).times(self.displaced(l, turbine, t));
                    check(Limit::Reverses, l, t, room.most(zero), trace.flow(l, t));
                }
            }
            if let Some(least) = link.final_transit {
                let last = self.periods() - 1;
                check(Limit::FinalFlow, l, last, R::splat(least), Place::InTransit(l, last).read(self, trace));
            }
        }
    }
}
