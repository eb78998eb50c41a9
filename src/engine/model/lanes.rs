//! One number, or several side by side, so that the physics is written once for a schedule and for a batch.
//!
//! Every operation acts on each lane alone and rounds as IEEE 754 says, so a lane's bits do not depend on its
//! neighbours, on the number of lanes, or on the machine.

#[cfg(target_feature = "simd128")]
use std::arch::wasm32::*;
use std::ops::{Add, Div, Mul, Sub};

/// Arithmetic on one or more lanes.
pub trait Real: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// How many lanes.
    const LANES: usize;

    /// A value from each lane's number.
    fn build(lane: impl FnMut(usize) -> f64) -> Self;

    /// One lane.
    fn lane(&self, index: usize) -> f64;

    /// The same in every lane.
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::build(|_| value)
    }

    /// A function of each lane.
    #[inline(always)]
    fn each(self, function: impl Fn(f64) -> f64) -> Self {
        Self::build(|i| function(self.lane(i)))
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
}

/// Eight lanes: four 128-bit vectors, enough to keep the processor busy along a reservoir's chain of periods.
#[derive(Debug, Clone, Copy)]
#[repr(align(16))]
pub struct Wide([f64; 8]);

impl Real for Wide {
    const LANES: usize = 8;

    #[inline(always)]
    fn build(mut lane: impl FnMut(usize) -> f64) -> Self {
        Self([lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)])
    }

    #[inline(always)]
    fn lane(&self, index: usize) -> f64 {
        self.0[index]
    }

    #[cfg(target_feature = "simd128")]
    #[inline(always)]
    fn below(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self::by_pairs(|i| v128_bitselect(then.pair(i), otherwise.pair(i), f64x2_lt(self.pair(i), other.pair(i))))
    }

    #[cfg(target_feature = "simd128")]
    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Self::by_pairs(|i| f64x2_pmin(self.pair(i), other.pair(i)))
    }

    #[cfg(target_feature = "simd128")]
    #[inline(always)]
    fn most(self, other: Self) -> Self {
        Self::by_pairs(|i| f64x2_pmax(self.pair(i), other.pair(i)))
    }
}

// The compiler finds the vector instructions by itself on native targets, but not reliably for wasm.
#[cfg(target_feature = "simd128")]
impl Wide {
    #[inline(always)]
    fn pair(&self, first: usize) -> v128 {
        f64x2(self.0[first], self.0[first + 1])
    }

    #[inline(always)]
    fn by_pairs(pair: impl Fn(usize) -> v128) -> Self {
        let (a, b, c, d) = (pair(0), pair(2), pair(4), pair(6));
        let (low, high) = (f64x2_extract_lane::<0>, f64x2_extract_lane::<1>);
        Self([low(a), high(a), low(b), high(b), low(c), high(c), low(d), high(d)])
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident $vector:ident),*) => {$(
        impl $operator for Wide {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                #[cfg(target_feature = "simd128")]
                return Self::by_pairs(|i| $vector(self.pair(i), other.pair(i)));
                #[cfg(not(target_feature = "simd128"))]
                Self::build(|i| self.0[i].$method(other.0[i]))
            }
        }
    )*};
}
lanewise!(Add add f64x2_add, Sub sub f64x2_sub, Mul mul f64x2_mul, Div div f64x2_div);
