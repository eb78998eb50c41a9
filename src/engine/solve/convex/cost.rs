//! The convex costs that a programme can put on one quantity.

use crate::engine::model::{Model, Place, Trace};
use crate::engine::solve::programme::{Expr, Span};
use serde::{Deserialize, Serialize};

/// `linear` x + `square` x^2.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Cost {
    pub linear: f64,
    pub square: f64,
}

impl Cost {
    pub fn linear(linear: f64) -> Self {
        Self { linear, square: 0.0 }
    }

    /// `weight` times (1 - h) y + h y^2, where y is x / `size`.
    pub fn hedged(weight: f64, hedging: f64, size: f64) -> Self {
        Self { linear: weight * (1.0 - hedging) / size, square: weight * hedging / (size * size) }
    }

    pub fn of(self, x: f64) -> f64 {
        (self.linear + self.square * x) * x
    }
}

/// A cost on how far a quantity lies past a threshold: above it if `side` is 1, below it if -1.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Hinge {
    pub place: Place,
    pub side: f64,
    pub threshold: f64,
    pub cost: Cost,
}

impl Hinge {
    pub fn above(place: Place, threshold: f64, cost: Cost) -> Self {
        Self { place, side: 1.0, threshold, cost }
    }

    pub fn below(place: Place, threshold: f64, cost: Cost) -> Self {
        Self { place, side: -1.0, threshold, cost }
    }

    /// How far an expression for its quantity lies past the threshold; negative where it does not.
    pub fn past(&self, quantity: &Expr) -> Expr {
        Expr::from(-self.side * self.threshold).and(quantity, self.side)
    }

    /// Its cost at a value of its quantity.
    pub fn cost_at(&self, value: f64) -> f64 {
        self.cost.of((self.side * (value - self.threshold)).max(0.0))
    }

    /// The slope of that cost, for a value on or past the threshold.
    pub fn slope_past(&self, value: f64) -> f64 {
        self.side * self.cost.linear + 2.0 * self.cost.square * (value - self.threshold)
    }

    /// The values of its quantity that lie at most `miss` past the threshold.
    pub fn within(&self, miss: f64) -> Span {
        let limit = self.threshold + self.side * miss;
        if self.side > 0.0 { Span::new(f64::NEG_INFINITY, limit) } else { Span::new(limit, f64::INFINITY) }
    }

    /// How far a schedule lies past the threshold; 0 if it does not.
    pub fn excess(&self, model: &Model, trace: &impl Trace<f64>) -> f64 {
        (self.side * (self.place.read(model, trace) - self.threshold)).max(0.0)
    }
}
