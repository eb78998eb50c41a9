//! The trust region: how far a step may go from its guess. These are the move limits of Griffith and Stewart (1961).
//!
//! Each storage and flow that the model is not linear in has a radius of its own, which shrinks when it turns back and
//! grows while it keeps going. That settles one onto a corner of its curve without holding back the rest of a long horizon.

use super::cost_function::CostFunction;
use super::guess::Guess;
use super::linearise::{bends, bent_flows};
use super::ranges::Ranges;
use crate::engine::model::Model;
use crate::engine::solve::programme::Span;

/// A move of less than this share of the radius has no direction.
const STILL: f64 = 1e-3;

/// What a radius is multiplied by when its value turns back.
const SHRINK_ON_TURN: f64 = 0.4;

/// Before that, it is cut to this many times the move.
const MOST_MOVES: f64 = 4.0;

/// A move of this share of the radius was held back by it.
const AT_EDGE: f64 = 0.9;

/// What a radius is multiplied by while it holds its value back.
const GROWTH: f64 = 1.3;

/// What every radius is multiplied by when the true cost goes up.
const SHRINK_ON_RISE: f64 = 0.7;

/// What every radius is multiplied by when the box holds no schedule.
const WIDENING: f64 = 8.0;

/// The least radius after a step.
const LEAST_RADIUS: f64 = 1e-9;

/// The greatest radius after a step.
const MOST_RADIUS: f64 = 0.5;

/// A box around a guess.
pub struct TrustRegion<'a> {
    limits: &'a Ranges,
    storages: Vec<Radii>,
    flows: Vec<Radii>,
}

/// One node's storages, or one link's flows.
struct Radii {
    index: usize,
    /// The widest of their ranges. Radii and moves are shares of this.
    size: f64,
    radii: Vec<f64>,
    last_moves: Vec<f64>,
}

impl<'a> TrustRegion<'a> {
    pub fn new(model: &Model, cost_function: &CostFunction, limits: &'a Ranges, radius: f64) -> Self {
        let track = |index: usize, spans: &[Span]| {
            let size = spans.iter().fold(f64::MIN_POSITIVE, |most, span| span.width().max(most));
            Radii { index, size, radii: vec![radius; spans.len()], last_moves: vec![0.0; spans.len()] }
        };
        let nodes = bends(model, cost_function).into_iter().enumerate().filter(|(_, bends)| *bends);
        Self {
            limits,
            storages: nodes.map(|(n, _)| track(n, &limits.storage[n])).collect(),
            flows: bent_flows(model, cost_function).into_iter().map(|l| track(l, &limits.flow[l])).collect(),
        }
    }

    /// Whether nothing needs holding back.
    pub fn is_empty(&self) -> bool {
        self.storages.is_empty() && self.flows.is_empty()
    }

    /// The limits, narrowed to the box.
    pub fn around(&self, guess: &Guess) -> Ranges {
        let mut near = self.limits.clone();
        self.storages.iter().for_each(|track| track.narrow(&mut near.storage, &guess.storage));
        self.flows.iter().for_each(|track| track.narrow(&mut near.flow, &guess.flow));
        near
    }

    /// Makes more room. Says whether there was any to make.
    pub fn widen(&mut self) -> bool {
        let radii = self.storages.iter_mut().chain(&mut self.flows).flat_map(|track| &mut track.radii);
        radii.fold(false, |has_grown, radius| {
            has_grown | (std::mem::replace(radius, (WIDENING * *radius).min(1.0)) < 1.0)
        })
    }

    /// Learns from a step to these storages and flows, whose true cost may have gone up.
    pub fn adapt(&mut self, guess: &Guess, (storage, flow): (&[Vec<f64>], &[Vec<f64>]), went_up: bool) {
        self.storages.iter_mut().for_each(|track| track.adapt(&guess.storage, storage, went_up));
        self.flows.iter_mut().for_each(|track| track.adapt(&guess.flow, flow, went_up));
    }
}

impl Radii {
    fn narrow(&self, spans: &mut [Vec<Span>], centres: &[Vec<f64>]) {
        for (t, span) in spans[self.index].iter_mut().enumerate() {
            let (centre, reach) = (span.hold(centres[self.index][t]), self.radii[t] * self.size);
            *span = span.within(Span::new(centre - reach, centre + reach));
        }
    }

    fn adapt(&mut self, from: &[Vec<f64>], to: &[Vec<f64>], went_up: bool) {
        for (t, (radius, last_move)) in self.radii.iter_mut().zip(&mut self.last_moves).enumerate() {
            let moved = (to[self.index][t] - from[self.index][t]) / self.size;
            let is_marked = moved.abs() > STILL * *radius;
            if is_marked && moved * *last_move < 0.0 {
                *radius = SHRINK_ON_TURN * radius.min(MOST_MOVES * moved.abs());
            } else if moved.abs() > AT_EDGE * *radius && *last_move != 0.0 && !went_up {
                *radius *= GROWTH;
            }
            *radius = (*radius * if went_up { SHRINK_ON_RISE } else { 1.0 }).clamp(LEAST_RADIUS, MOST_RADIUS);
            *last_move = if is_marked { moved } else { *last_move };
        }
    }
}
