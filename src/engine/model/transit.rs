//! Water on its way along a link: a pure lag, with no attenuation.

use super::Link;
use super::lanes::Real;
use std::ops::Range;

/// A share of a period's flow below this is rounding.
const NEGLIGIBLE: f64 = 1e-12;

/// When a link's water arrives. Both lists have a place for each period, and a last for what arrives after the horizon.
#[derive(Debug, Clone)]
pub struct Transit {
    /// The travel time.
    pub hours: f64,
    /// The periods in which the arriving water left, each with the share of its flow.
    sources: Vec<Vec<(usize, f64)>>,
    /// hm3 that left before the horizon.
    earlier: Vec<f64>,
}

impl Transit {
    /// `lengths` are the periods' hours, and `earlier_flow` is in hm3 an hour.
    pub fn new(hours: f64, lengths: &[f64], earlier_flow: f64) -> Self {
        let mut edges = vec![0.0];
        lengths.iter().for_each(|length| edges.push(edges[edges.len() - 1] + length));
        edges.push(f64::INFINITY);
        // The hours of the span from `from` to `to` that lie in period t.
        let overlap = |t: usize, from: f64, to: f64| (to.min(edges[t + 1]) - from.max(edges[t])).max(0.0);
        let mut sources = vec![Vec::new(); lengths.len() + 1];
        for (source, length) in lengths.iter().enumerate() {
            let (from, to) = (edges[source] + hours, edges[source + 1] + hours);
            let first = edges.partition_point(|edge| *edge <= from) - 1;
            for t in (first..=lengths.len()).take_while(|t| edges[*t] < to) {
                let share = overlap(t, from, to) / length;
                sources[t].extend((share > NEGLIGIBLE).then_some((source, share)));
            }
        }
        Self { hours, sources, earlier: (0..=lengths.len()).map(|t| earlier_flow * overlap(t, 0.0, hours)).collect() }
    }

    /// The same for some of the periods, whose hours are `lengths`. `flow` has the flows before them.
    pub(super) fn window(&self, periods: Range<usize>, lengths: &[f64], flow: impl Fn(usize) -> f64) -> Self {
        let left_before = |t: usize| {
            let before = self.sources[t].iter().filter(|(source, _)| *source < periods.start);
            before.fold(self.earlier[t], |sum, (source, share)| sum + share * flow(*source))
        };
        let mut earlier: Vec<f64> = periods.clone().map(left_before).collect();
        let is_under_way = |t: &usize| self.sources[*t].first().is_none_or(|(source, _)| *source < periods.start);
        earlier.push((periods.end..self.earlier.len()).take_while(is_under_way).map(left_before).sum());
        Self { earlier, ..Self::new(self.hours, lengths, 0.0) }
    }

    /// What is on its way at the end: the hm3 that left before the horizon, and the share of each period's flow.
    pub fn at_end(&self) -> (f64, &[(usize, f64)]) {
        let last = self.earlier.len() - 1;
        (self.earlier[last], &self.sources[last])
    }
}

impl Link {
    /// Whether all that leaves in a period arrives in it.
    pub fn is_immediate(&self) -> bool {
        self.transit.is_none() && self.loss == 0.0
    }

    /// The periods whose flow arrives in this one, each with the share of it that does.
    #[inline(always)]
    pub fn sources(&self, period: usize) -> impl Iterator<Item = (usize, f64)> {
        let delayed = self.transit.iter().flat_map(move |transit| transit.sources[period].iter().copied());
        let at_once = self.transit.is_none().then_some((period, 1.0));
        at_once.into_iter().chain(delayed).map(|(source, share)| (source, share * (1.0 - self.loss)))
    }

    /// hm3 that arrive in a period, given each period's flow.
    #[inline(always)]
    pub fn arriving<R: Real>(&self, period: usize, flow: impl Fn(usize) -> R) -> R {
        if self.is_immediate() {
            return flow(period);
        }
        let earlier = self.transit.as_ref().map_or(0.0, |transit| transit.earlier[period]) * (1.0 - self.loss);
        self.sources(period).fold(R::splat(earlier), |sum, (source, share)| sum + flow(source).times(share))
    }
}
