//! A bound on one period's cost, for a start in one interval of storage and an end in another.
//!
//! The cost of the outlets is concave in the level and convex in the water let out. So within a band of mean storages it
//! lies above the blend of any two tangents at the band's ends; and that blend is a parabola in the start plus a parabola
//! in the end, whose least values are known. The tangents are chosen by rule of thumb, and any choice gives a true bound.

use super::market::Market;
use super::outlets::Outlets;
use super::polyline::Table;
use crate::engine::solve::programme::Span;

/// An interval of storage, with a cost for each hm3.
#[derive(Clone, Copy)]
pub struct Interval {
    pub span: Span,
    pub slope: f64,
}

/// The outlets over a band of mean storages.
pub struct Band {
    low: f64,
    /// Half the reciprocal of its width.
    half_rate: f64,
    ends: [Table; 2],
    /// The water that can be let out, with room for rounding.
    possible: Span,
    /// The inflow less the losses at its low end, and how much more is lost at its high end.
    gain: f64,
    further_loss: f64,
    /// How far the curve strays from its chord: in the level, as a share of the band; and in the water gained.
    level_error: Span,
    gain_error: Span,
    /// The losses that a reservoir is spared if it ends empty.
    relief: f64,
}

/// The least of `linear` x + `square` x^2.
#[inline(always)]
fn least(span: Span, linear: f64, square: f64) -> f64 {
    let at = |x: f64| (linear + square * x) * x;
    if square > 0.0 { at(span.hold(-0.5 * linear / square)) } else { at(span.low).min(at(span.high)) }
}

#[inline(always)]
fn least_product(one: Span, other: Span) -> f64 {
    (other * one.low).low.min((other * one.high).low)
}

impl Band {
    pub fn new(market: &Market, outlets: &Outlets, (n, t): (usize, usize), means: Span) -> Self {
        let node = &market.model.nodes[n];
        let levels = means.map(|mean| node.curve.level(mean));
        let loss = |mean: f64| if node.is_reservoir { node.full_loss(t, mean, mean) } else { 0.0 };
        let (first_loss, further_loss) = (loss(means.low), loss(means.high) - loss(means.low));
        let half_rate = if means.width() > 0.0 { 0.5 / means.width() } else { 0.0 };
        let (mut level_error, mut gain_error) = (Span::point(0.0), Span::point(0.0));
        for corner in node.curve.corners(means.low, means.high) {
            let along = 2.0 * half_rate * (corner - means.low);
            let risen =
                if levels.width() > 0.0 { (node.curve.level(corner) - levels.low) / levels.width() } else { along };
            level_error = level_error.with(risen - along);
            gain_error = gain_error.with(first_loss + along * further_loss - loss(corner));
        }
        let ends = [levels.low, levels.high].map(|level| outlets.cost(levels, level).tabulated());
        let rounding = 1e-12 * ends[0].range().magnitude() + 1e-3 * market.model.tolerance;
        let most_loss = first_loss + further_loss.max(0.0) - gain_error.low;
        Self {
            low: means.low,
            half_rate,
            possible: ends[0].range() + Span::new(-rounding, rounding),
            ends,
            gain: outlets.inflow - first_loss,
            further_loss,
            level_error,
            gain_error,
            relief: if market.ranges.dry[n][t] == Some(false) { 0.0 } else { most_loss.max(0.0) },
        }
    }

    /// The size of the numbers that its bounds are sums of.
    pub fn magnitude(&self) -> f64 {
        self.ends[0].magnitude() + self.ends[1].magnitude()
    }

    /// No period costs less, with the costs of its start and its end added. Infinite if there is no such period.
    #[inline(always)]
    pub fn least_cost(&self, start: Interval, end: Interval) -> f64 {
        let gain_error = self.gain_error + Span::new(0.0, if end.span.low <= 0.0 { self.relief } else { 0.0 });
        let (x, y) = (start.span - Span::point(self.low), end.span - Span::point(self.low));
        let water = x - y + Span::point(self.gain) - (x + y) * (self.half_rate * self.further_loss) + gain_error;
        if water.high < self.possible.low || water.low > self.possible.high {
            return f64::INFINITY;
        }
        let slopes = self.tangents(start, end, water);
        let intercepts = [self.ends[0].intercept(slopes[0]), self.ends[1].intercept(slopes[1])];
        let (rise, turn) = (intercepts[1] - intercepts[0], slopes[1] - slopes[0]);
        let by_mean = (rise + turn * self.gain - slopes[0] * self.further_loss) * self.half_rate;
        let square = turn * self.half_rate;
        let errors = least_product(gain_error, Span::point(slopes[0]).with(slopes[1]))
            + least_product(self.level_error, water * turn + Span::point(rise))
            - (turn * self.further_loss).max(0.0);
        intercepts[0]
            + slopes[0] * self.gain
            + (start.slope + end.slope) * self.low
            + least(x, start.slope + slopes[0] + by_mean, square)
            + least(y, end.slope - slopes[0] + by_mean, -square)
            + errors
    }

    /// For each end of the band, the slope that would be best if the level stayed there.
    #[inline(always)]
    fn tangents(&self, start: Interval, end: Interval, water: Span) -> [f64; 2] {
        let middle = self.ends[0].range().hold(water.at(0.5));
        let rise = self.ends[1].cost(middle) - self.ends[0].cost(middle);
        let by_mean = (rise - end.slope * self.further_loss) * self.half_rate;
        // Past these slopes the start, and then the end, is cheapest at the other end of its interval.
        let (start_turns, end_turns) = (-start.slope - by_mean, end.slope + by_mean);
        let turns =
            if start.span.width() > 0.0 { Span::point(start_turns).with(end_turns) } else { Span::point(end_turns) };
        let between = water.low + if start_turns < end_turns { end.span.width() } else { start.span.width() };
        let best = |table: &Table| match table.slope(between) {
            slope if slope > turns.high => table.nearest_slope(water.low).map_or(turns.high, |own| own.max(turns.high)),
            slope if slope < turns.low => table.nearest_slope(water.high).map_or(turns.low, |own| own.min(turns.low)),
            slope => slope,
        };
        [best(&self.ends[0]), best(&self.ends[1])]
    }
}
