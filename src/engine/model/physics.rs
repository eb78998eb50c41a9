//! The water balance and the energy of one period. Every solver and the simulation go through these.

use super::lanes::Real;
use super::{Demand, Node};

/// kW for each m3/s and metre, with no loss.
pub(super) const GRAVITY: f64 = 9.81;

/// Turns kW per m3/s per metre into MWh per hm3 per metre.
pub(super) const MWH_PER_HM3: f64 = 1e6 / 3_600.0 / 1_000.0;

/// A turbine or a pump, as the levels it works between.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Machine {
    /// Whether it spends energy.
    pub is_pump: bool,
    /// MWh for each hm3 and metre.
    pub rate: f64,
    /// MW; infinite for a pump.
    pub capacity: f64,
    /// The node with the upper level.
    pub upper: usize,
    /// The node with the lower level, unless a tailwater is given.
    pub lower: Option<usize>,
    /// The given tailwater, plus the head loss.
    pub offset: f64,
}

impl Machine {
    /// Upper level less lower level less loss (Eq. 4), before it is cut at 0. `level` gives a node's.
    #[inline(always)]
    pub fn drop<R: Real>(&self, level: impl Fn(usize) -> R) -> R {
        level(self.upper) - self.lower.map_or(R::splat(0.0), &level) - R::splat(self.offset)
    }

    /// 1 for a turbine, -1 for a pump.
    pub fn sign(&self) -> f64 {
        if self.is_pump { -1.0 } else { 1.0 }
    }

    /// MWh made; negative for a pump. The denominator of Eq. 1.
    #[inline(always)]
    pub fn energy<R: Real>(&self, flow: R, drop: R, hours: f64) -> R {
        (flow * drop.positive()).times(self.rate).least(R::splat(self.capacity * hours)).times(self.sign())
    }
}

impl Node {
    /// The level at the mean of a period's first and last storage.
    #[inline(always)]
    pub fn mean_level<R: Real>(&self, start: R, end: R) -> R {
        if self.curve.is_constant() {
            return R::splat(self.curve.level(0.0));
        }
        let mean = (start + end).times(0.5);
        R::build(|i| self.curve.level(mean.lane(i)))
    }

    /// Evaporation and seepage between two storages, before they are cut to the water present.
    #[inline(always)]
    pub fn full_loss<R: Real>(&self, period: usize, start: R, end: R) -> R {
        let mean = (start + end).times(0.5);
        self.loss_at(period, |i| self.curve.area(mean.lane(i)))
    }

    #[inline(always)]
    fn loss_at<R: Real>(&self, period: usize, area: impl FnMut(usize) -> f64) -> R {
        let (depth, seepage) = (self.evaporation[period], self.seepage[period]);
        if depth == 0.0 || self.curve.is_constant() {
            return R::splat(depth * self.curve.area(0.0) + seepage);
        }
        R::build(area).times(depth) + R::splat(seepage)
    }

    /// The water balance (Eq. 9). `present` is the start plus all that enters; `out` is links out plus deliveries.
    #[inline(always)]
    pub fn end_storage<R: Real>(&self, period: usize, start: R, present: R, out: R) -> R {
        let rest = present - out - R::splat(self.seepage[period]);
        let depth = self.evaporation[period];
        let full: R = self.loss_at(period, |i| self.curve.area_in_balance(start.lane(i), rest.lane(i), depth));
        present - out - full.least(present.positive())
    }

    /// Eq. 9 solved for the outflow that leaves `end` in store.
    #[inline(always)]
    pub fn outflow_to<R: Real>(&self, period: usize, start: R, present: R, end: R) -> R {
        present - end - self.full_loss(period, start, end).least(present.positive())
    }

    /// Eq. 9 solved for the start that leaves `end` in store, given what enters less what leaves, with full losses.
    #[inline(always)]
    pub fn start_for<R: Real>(&self, period: usize, end: R, gain: R) -> R {
        let rest = end - gain + R::splat(self.seepage[period]);
        let depth = -self.evaporation[period];
        end - gain + self.loss_at(period, |i| self.curve.area_in_balance(end.lane(i), rest.lane(i), depth))
    }

    /// All that enters in a period, given each link's flow and each demand's delivery.
    #[inline(always)]
    pub fn entering<R: Real>(&self, period: usize, flow: impl Fn(usize) -> R, delivered: impl Fn(usize) -> R) -> R {
        let linked = self.links_in.iter().fold(R::splat(self.inflow[period]), |sum, link| sum + flow(*link));
        self.returns.iter().fold(linked, |sum, (demand, fraction)| sum + delivered(*demand).times(*fraction))
    }

    /// All that is let out in a period.
    pub fn leaving(&self, flow: impl Fn(usize) -> f64, delivered: impl Fn(usize) -> f64) -> f64 {
        let linked = self.links_out.iter().fold(0.0, |sum, link| sum + flow(*link));
        self.demands.iter().fold(linked, |sum, demand| sum + delivered(*demand))
    }
}

impl Demand {
    /// The share of a period's demand that is not met (Eqs. 2 and 3).
    #[inline(always)]
    pub fn shortage<R: Real>(&self, period: usize, delivered: R) -> R {
        let amount = self.amount[period];
        if amount > 0.0 { R::splat(1.0) - delivered / R::splat(amount) } else { R::splat(0.0) }
    }
}
