//! The three objectives.

use super::lanes::Real;
use super::{Demand, Link, Node};
use crate::engine::scenario::{ObjectiveKind, Sector, Weights};

/// The objective's settings, and the sums that its means divide by.
#[derive(Debug, Clone, Default)]
pub struct Goals {
    /// Which objective.
    pub kind: ObjectiveKind,
    /// The weights under `balanced`.
    pub weights: Weights,
    /// The share of a shortage's cost that is quadratic.
    pub hedging: f64,
    /// The worth of a MWh in each period, under `benefit`.
    pub price: Vec<f64>,
    /// The cost of an hm3 above a flood limit, under `benefit`.
    pub flood_cost: f64,
    /// The sum of w over supply, and over ecology.
    pub weight_sums: [f64; 2],
    /// Installed MW times hours.
    pub installed_mwh: f64,
    /// Reservoirs with a flood pool, times periods.
    pub pool_periods: f64,
}

/// The sums over a schedule from which every objective follows. Pairs are supply, then ecology.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Totals<R = f64> {
    /// The sum of w r (Eqs. 2 and 3).
    pub shortage: [R; 2],
    /// The sum of w r^2.
    pub squared: [R; 2],
    /// Net MWh.
    pub energy: R,
    /// The worth of flows, deliveries, energy and the water left.
    pub benefit: R,
    /// The flood term of `balanced`, before its weight.
    pub flood: R,
    /// hm3 above flood pools and safe flows, summed over periods.
    pub flooded: R,
}

impl Demand {
    /// 0 for supply and 1 for ecology: its place in the pairs of [`Totals`].
    pub fn side(&self) -> usize {
        usize::from(self.sector == Sector::Ecology)
    }
}

impl<R: Real> Totals<R> {
    #[inline(always)]
    pub(crate) fn zero() -> Self {
        let zero = R::splat(0.0);
        Self { shortage: [zero; 2], squared: [zero; 2], energy: zero, benefit: zero, flood: zero, flooded: zero }
    }

    #[inline(always)]
    pub(crate) fn add_delivery(&mut self, demand: &Demand, period: usize, delivered: R) {
        let (side, shortage) = (demand.side(), demand.shortage(period, delivered));
        let weighted = shortage.times(demand.weight[period]);
        self.shortage[side] = self.shortage[side] + weighted;
        self.squared[side] = self.squared[side] + weighted * shortage;
        self.benefit = self.benefit + delivered.times(demand.value[period]);
    }

    #[inline(always)]
    pub(crate) fn add_flow(&mut self, goals: &Goals, link: &Link, period: usize, flow: R) {
        self.benefit = self.benefit + flow.times(link.value[period]);
        if let Some(safe) = &link.safe_flow {
            self.add_flood(goals, flow - R::splat(safe[period]), safe[period], 1.0);
        }
    }

    #[inline(always)]
    pub(crate) fn add_energy(&mut self, goals: &Goals, period: usize, energy: R) {
        self.energy = self.energy + energy;
        self.benefit = self.benefit + energy.times(goals.price[period]);
    }

    #[inline(always)]
    pub(crate) fn add_storage(&mut self, goals: &Goals, node: &Node, period: usize, end: R) {
        if let Some(pool) = node.flood_pool.as_ref().map(|pool| pool[period]).filter(|pool| *pool < node.max[period]) {
            self.add_flood(goals, end - R::splat(pool), node.max[period] - pool, 1.0 / goals.pool_periods);
        }
        if node.final_value != 0.0 && period + 1 == node.max.len() {
            self.benefit = self.benefit + end.times(node.final_value);
        }
    }

    #[inline(always)]
    fn add_flood(&mut self, goals: &Goals, excess: R, size: f64, weight: f64) {
        let share = excess.positive() / R::splat(size);
        self.flooded = self.flooded + excess.positive();
        self.flood =
            self.flood + (share.times(1.0 - goals.hedging) + (share * share).times(goals.hedging)).times(weight);
    }

    #[inline(always)]
    pub(crate) fn lane(&self, i: usize) -> Totals {
        Totals {
            shortage: self.shortage.map(|sum| sum.lane(i)),
            squared: self.squared.map(|sum| sum.lane(i)),
            energy: self.energy.lane(i),
            benefit: self.benefit.lane(i),
            flood: self.flood.lane(i),
            flooded: self.flooded.lane(i),
        }
    }
}

/// `part / whole`, or 0 where the whole is empty.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

impl Goals {
    /// X (side 0) or Y (side 1): the weighted mean of the hedged shortage.
    pub fn hedged_shortage(&self, totals: &Totals, side: usize) -> f64 {
        let sum = (1.0 - self.hedging) * totals.shortage[side] + self.hedging * totals.squared[side];
        share(sum, self.weight_sums[side])
    }

    /// The shortage and flood terms of `balanced`.
    fn harm(&self, totals: &Totals) -> f64 {
        let Weights { supply, ecology, flood, .. } = self.weights;
        supply * self.hedged_shortage(totals, 0) + ecology * self.hedged_shortage(totals, 1) + flood * totals.flood
    }

    /// The `balanced` value, whatever the objective's kind.
    pub fn balanced(&self, totals: &Totals) -> f64 {
        let idle = if self.installed_mwh > 0.0 { 1.0 - totals.energy / self.installed_mwh } else { 0.0 };
        self.harm(totals) + self.weights.energy * idle
    }

    /// The objective's value. `product` has none without energy.
    pub fn value(&self, totals: &Totals) -> Option<f64> {
        match self.kind {
            ObjectiveKind::Balanced => Some(self.balanced(totals)),
            ObjectiveKind::Benefit => Some(totals.benefit - self.flood_cost * totals.flooded),
            ObjectiveKind::Product => {
                let value = totals.shortage[0] * totals.shortage[1] / (totals.energy / 1e3); // Eq. 1
                Some(value * (1.0 + self.weights.flood * totals.flood)).filter(|v| totals.energy > 0.0 && v.is_finite())
            }
        }
    }

    /// 1 where less is better, -1 where more is: value times this is a cost.
    pub fn sense(&self) -> f64 {
        if self.kind == ObjectiveKind::Benefit { -1.0 } else { 1.0 }
    }

    /// What a gap is measured against. Under `balanced` this leaves out the constant, which would flatter it.
    pub fn scale(&self, totals: &Totals) -> f64 {
        match self.kind {
            ObjectiveKind::Balanced => self.balanced_scale(totals),
            _ => self.value(totals).map_or(0.0, f64::abs),
        }
    }

    /// The scale under `balanced`, whatever the objective's kind.
    pub fn balanced_scale(&self, totals: &Totals) -> f64 {
        (self.harm(totals) + self.weights.energy * share(totals.energy, self.installed_mwh)).abs()
    }

    /// A bound as it is shown beside a schedule. One that the schedule passes by rounding alone becomes its value.
    pub fn bound_beside(&self, totals: &Totals, bound: f64) -> f64 {
        let is_rounding =
            |value: &f64| (0.0..=1e-7 * self.scale(totals) + 1e-12).contains(&(self.sense() * (bound - value)));
        self.value(totals).filter(is_rounding).unwrap_or(bound) + 0.0
    }

    /// How far a schedule's value is from a bound, as a share of the scale.
    pub fn gap(&self, totals: &Totals, bound: f64) -> Option<f64> {
        let (apart, scale) = ((self.value(totals)? - bound).abs(), self.scale(totals));
        if apart == 0.0 { Some(0.0) } else { (scale > 0.0).then(|| apart / scale) }
    }
}
