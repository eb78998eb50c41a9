//! Ranges and linear expressions.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul, Sub};

/// A variable's number.
pub type Var = usize;

/// The numbers from `low` to `high`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The value a share of the way from `low` to `high`.
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.width()
    }

    /// The value in the span nearest to `value`.
    pub fn hold(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// The least span that holds a value too.
    pub fn with(self, value: f64) -> Self {
        Self::new(self.low.min(value), self.high.max(value))
    }

    /// The part of the span within `other`, or its nearest end if they do not meet.
    pub fn within(self, other: Self) -> Self {
        Self::new(self.hold(other.low), self.hold(other.high))
    }

    /// The span of a rising function's values.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self::new(rising(self.low), rising(self.high))
    }
}

impl Add for Span {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Span {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.low - other.high, self.high - other.low)
    }
}

impl Mul<f64> for Span {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        let (a, b) = (self.low * factor, self.high * factor);
        if factor < 0.0 { Self::new(b, a) } else { Self::new(a, b) }
    }
}

/// A constant plus multiples of variables.
#[derive(Debug, Clone, Default)]
pub struct Expr {
    pub terms: Vec<(Var, f64)>,
    pub constant: f64,
}

impl From<f64> for Expr {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl Expr {
    /// A variable alone.
    pub fn of(var: Var) -> Self {
        Self::default().plus(var, 1.0)
    }

    /// Adds a multiple of a variable.
    pub fn plus(mut self, var: Var, factor: f64) -> Self {
        self.terms.push((var, factor));
        self
    }

    /// Adds a multiple of an expression.
    pub fn and(mut self, other: &Self, factor: f64) -> Self {
        self.terms.extend(other.terms.iter().map(|(var, own)| (*var, own * factor)));
        self.constant += other.constant * factor;
        self
    }

    /// Its value at a point.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, (var, factor)| sum + point[*var] * factor)
    }

    /// Leaves one term a variable.
    pub(super) fn merge(&mut self) {
        self.terms.sort_by_key(|(var, _)| *var);
        self.terms.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            kept.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
    }
}
