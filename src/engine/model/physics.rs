//! The water balance of one period. Every solver and the simulation go through these.

use super::lanes::Real;
use super::{Demand, Node};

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

    /// All that enters in a period, given what arrives by each link and each demand's delivery.
    #[inline(always)]
    pub fn entering<R: Real>(&self, period: usize, arriving: impl Fn(usize) -> R, delivered: impl Fn(usize) -> R) -> R {
        let linked = self.links_in.iter().fold(R::splat(self.inflow[period]), |sum, link| sum + arriving(*link));
        self.returns.iter().fold(linked, |sum, (demand, fraction)| sum + delivered(*demand).times(*fraction))
    }

    /// All that is let out in a period.
    pub fn leaving<R: Real>(&self, flow: impl Fn(usize) -> R, delivered: impl Fn(usize) -> R) -> R {
        let linked = self.links_out.iter().fold(R::splat(0.0), |sum, link| sum + flow(*link));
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
