//! The least cost of one piece, by a dynamic programme over intervals of its storage.
//!
//! Going back in time, each interval gets a line that lies under the cost of all that follows. Its slope is that between
//! estimates at the interval's ends, and its height is what the bands prove.

use super::band::{Band, Interval};
use super::market::Market;
use super::outlets::Outlets;
use crate::engine::model::Place;
use crate::engine::solve::programme::Span;
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};

/// The counted work of bounding one pair of intervals, and of setting up one band.
const PAIR_WORK: usize = 8;
const BAND_WORK: usize = 150;
/// Each period's bound gives up this share of the size of its terms, which is far more than rounding can add.
const ROUNDING: f64 = 1e-13;

/// An interval whose slope is this many times that beside it, and that in the middle, holds a cliff.
const CLIFF: f64 = 2.0;

/// A range of storage, cut at whole steps from the schedule's storage.
struct Grid {
    range: Span,
    origin: f64,
    step: f64,
    count: usize,
}

impl Grid {
    fn new(range: Span, through: f64, step: f64) -> Self {
        // A cut within a hair of an end would only leave a sliver.
        let hair = 1e-3 * step;
        let through = [range.low, range.high].into_iter().find(|end| (through - end).abs() < hair).unwrap_or(through);
        let origin = range.hold(through) - step * ((range.hold(through) - range.low) / step).ceil();
        Self { range, origin, step, count: (((range.high - origin) / step - 1e-9).ceil() as usize).max(1) }
    }

    fn cut(&self, index: usize) -> f64 {
        match index {
            0 => self.range.low,
            _ if index >= self.count => self.range.high,
            _ => self.range.hold(self.origin + index as f64 * self.step),
        }
    }

    fn span(&self, index: usize) -> Span {
        Span::new(self.cut(index), self.cut(index + 1))
    }
}

/// The cost of all that follows a storage in one interval, as the heights at 0 of two lines of the same slope.
struct Future {
    interval: Interval,
    estimate: f64,
    proven: f64,
}

/// The counted work of one period, with about `count` intervals at either end.
pub fn work_for(count: usize) -> u64 {
    (2 * count * (count * PAIR_WORK + BAND_WORK)) as u64
}

/// What one pass found of a piece's least cost.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Least {
    pub node: usize,
    pub intervals: usize,
    pub proven: f64,
    /// How far that lies below the estimate: a measure of what more intervals would gain.
    pub slack: f64,
    /// The counted work that it took.
    pub work: u64,
}

/// `work` counts this piece's alone.
pub async fn least_cost(market: &Market<'_>, (n, count): (usize, usize), work: &Work) -> Least {
    let (ranges, periods) = (market.ranges, market.model.periods());
    let step = (ranges.size(n) / count as f64).max(market.model.tolerance);
    let grid = |t: usize| Grid::new(ranges.storage[n][t], market.terms.storage[n][t], step);
    let mut ends = grid(periods);
    let last = |index| Future {
        interval: Interval { span: ends.span(index), slope: market.terms.costs.left[n] },
        estimate: 0.0,
        proven: 0.0,
    };
    let mut futures: Vec<Future> = (0..ends.count).map(last).collect();
    for t in (0..periods).rev() {
        futures.iter_mut().for_each(|future| future.add_hinges(market, Place::Storage(n, t)));
        let (starts, outlets) = (grid(t), Outlets::new(market, n, t));
        let band = |sum: usize| {
            let (first, last) = (sum.saturating_sub(ends.count - 1), sum.min(starts.count - 1));
            let means = |index: usize| (starts.span(index) + ends.span(sum - index)) * 0.5;
            let means = (first..=last).map(means).fold(means(first), |all, span| all.with(span.low).with(span.high));
            Band::new(market, &outlets, (n, t), means)
        };
        let bands: Vec<Band> = (0..starts.count + ends.count - 1).map(band).collect();
        futures = step_back(&starts, &bands, &futures);
        work.spend(2 * starts.count * ends.count * PAIR_WORK + bands.len() * BAND_WORK).await;
        ends = starts;
    }
    let Future { interval, estimate, proven } = futures[0];
    let start = interval.slope * market.model.nodes[n].initial;
    Least { node: n, intervals: count, proven: proven + start, slack: (estimate - proven).max(0.0), work: work.done() }
}

impl Future {
    /// Adds the tangents, at the interval's middle, to the costs on the storage itself.
    fn add_hinges(&mut self, market: &Market, place: Place) {
        let middle = self.interval.span.at(0.5);
        for hinge in market.hinges(place).iter().filter(|hinge| hinge.cost_at(middle) > 0.0) {
            let height = hinge.cost_at(middle) - hinge.slope_past(middle) * middle;
            self.interval.slope += hinge.slope_past(middle);
            (self.estimate, self.proven) = (self.estimate + height, self.proven + height);
        }
    }
}

/// The futures as a period starts, from those as it ends. Starting in interval i and ending in j is in band i + j.
fn step_back(starts: &Grid, bands: &[Band], later: &[Future]) -> Vec<Future> {
    let least = |index: usize, start: Interval, height: fn(&Future) -> f64| {
        let reachable = later.iter().zip(&bands[index..]).filter(|(future, _)| future.proven.is_finite());
        reachable.fold(f64::INFINITY, |least, (future, band)| {
            let cost = band.least_cost(start, future.interval) + height(future);
            if cost < least || cost.is_nan() { cost } else { least }
        })
    };
    let at_cut = |cut: usize| {
        let start = Interval { span: Span::point(starts.cut(cut)), slope: 0.0 };
        least(cut.min(starts.count - 1), start, |future| future.estimate)
    };
    let estimates: Vec<f64> = (0..=starts.count).map(at_cut).collect();
    let chord = |index: usize| {
        let width = Some(starts.span(index).width()).filter(|width| *width > 1e-4 * starts.step)?;
        Some((estimates[index + 1] - estimates[index]) / width).filter(|slope| slope.is_finite())
    };
    let size = bands.iter().fold(0.0, |most, band| band.magnitude().max(most));
    let with_slope = |index: usize, slope: f64| {
        let span = starts.span(index);
        let proven = least(index, Interval { span, slope: -slope }, |future| future.proven);
        let size = size + slope.abs() * starts.range.magnitude() + if proven.is_finite() { proven.abs() } else { 0.0 };
        let heights = [index, index + 1].map(|cut| estimates[cut] - slope * starts.cut(cut));
        let estimate = Some(heights[0].min(heights[1])).filter(|height| height.is_finite()).unwrap_or(proven);
        Future { interval: Interval { span, slope }, estimate, proven: proven - ROUNDING * size }
    };
    let nearest_chord = |index: usize| {
        let mut nearest = (0..starts.count).flat_map(|distance| [index.checked_sub(distance), Some(index + distance)]);
        nearest.find_map(|own| chord(own.filter(|own| *own < starts.count)?)).unwrap_or(later[0].interval.slope)
    };
    let slopes: Vec<f64> = (0..starts.count).map(nearest_chord).collect();
    let usual = slopes[starts.count / 2];
    // A chord over a cliff would have to be lowered at the cliff's foot, which is where good schedules pass.
    let future = |index: usize| {
        let beside = [slopes[index.saturating_sub(1)], slopes[(index + 1).min(starts.count - 1)]];
        let gentler = if beside[0].abs() < beside[1].abs() { beside[0] } else { beside[1] };
        let is_cliff = slopes[index].abs() > CLIFF * gentler.abs().max(usual.abs());
        with_slope(index, if is_cliff { gentler } else { slopes[index] })
    };
    (0..starts.count).map(future).collect()
}
