//! One number, or several side by side, so that the physics is written once for a schedule and for a batch.
//!
//! Every operation acts on each lane alone and rounds as IEEE 754 says, so a lane's bits do not depend on its
//! neighbours, on the number of lanes, or on the machine.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

/// Arithmetic on one or more lanes.
pub trait Real: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// How many lanes.
    const LANES: usize;

    /// A value from each lane's number.
    fn build(lane: impl FnMut(usize) -> f64) -> Self;

    /// One lane.
    fn lane(&self, index: usize) -> f64;

    /// Changes one lane.
    fn set_lane(&mut self, index: usize, value: f64);

    /// The same in every lane.
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::build(|_| value)
    }

    /// `then` where `self < other`, else `otherwise`.
    #[inline(always)]
    fn below(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self::build(|i| if self.lane(i) < other.lane(i) { then.lane(i) } else { otherwise.lane(i) })
    }

    /// The lesser. Unlike `f64::min`, this is one vector instruction on every target.
    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Self::build(|i| if other.lane(i) < self.lane(i) { other.lane(i) } else { self.lane(i) })
    }

    /// The greater.
    #[inline(always)]
    fn most(self, other: Self) -> Self {
        Self::build(|i| if self.lane(i) < other.lane(i) { other.lane(i) } else { self.lane(i) })
    }

    /// The value, or 0 where it is negative.
    #[inline(always)]
    fn positive(self) -> Self {
        self.most(Self::splat(0.0))
    }

    /// The value times one number.
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }

    /// Whether any lane is above `threshold`.
    #[inline(always)]
    fn any_above(self, threshold: f64) -> bool {
        (0..Self::LANES).fold(false, |any, i| any | (self.lane(i) > threshold))
    }
}

impl Real for f64 {
    const LANES: usize = 1;

    #[inline(always)]
    fn build(mut lane: impl FnMut(usize) -> f64) -> Self {
        lane(0)
    }

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        *self
    }

    #[inline(always)]
    fn set_lane(&mut self, _: usize, value: f64) {
        *self = value;
    }
}

/// Eight lanes: four 128-bit vectors, enough to keep the processor busy along a reservoir's chain of periods.
#[derive(Debug, Clone, Copy)]
#[repr(align(16))]
pub struct Wide([f64; 8]);

impl Real for Wide {
    const LANES: usize = 8;

    #[inline(always)]
    fn build(lane: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(lane))
    }

    #[inline(always)]
    fn lane(&self, index: usize) -> f64 {
        self.0[index]
    }

    #[inline(always)]
    fn set_lane(&mut self, index: usize, value: f64) {
        self.0[index] = value;
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Wide {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::build(|i| self.0[i].$method(other.0[i]))
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul, Div div);
