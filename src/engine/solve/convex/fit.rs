//! Concave stand-ins for a function that is straight between its corners, but may bend either way.

use crate::engine::model::concave_hull;
use crate::engine::solve::programme::{Expr, Programme};

/// On which side of the function its stand-in lies.
#[derive(Debug, Clone, Copy)]
pub enum Fit {
    /// Nowhere below it, as a relaxation needs.
    Hull,
    /// Nowhere above it, and the same from a point as far as the function stays concave: the convex-concave procedure
    /// of Yuille and Rangarajan (2003). On a corner that bends up, the second number picks the side: -1 or 1.
    Around(f64, f64),
}

impl Fit {
    /// An expression that can rise as high as the stand-in for a function of `x`.
    pub fn up_to(self, programme: &mut Programme, x: &Expr, mut corners: Vec<[f64; 2]>) -> Expr {
        corners.dedup_by(|later, kept| later[0] - kept[0] <= 1e-13 * kept[0].abs());
        let concave = match self {
            Self::Hull => concave_hull(corners),
            Self::Around(at, side) => concave_below(&corners, at, side),
        };
        programme.concave(x, &concave)
    }

    /// An expression that can fall as low as the convex stand-in for a function of `x`.
    pub fn down_to(self, programme: &mut Programme, x: &Expr, corners: Vec<[f64; 2]>) -> Expr {
        let negated = corners.into_iter().map(|[x, y]| [x, -y]).collect();
        Expr::default().and(&self.up_to(programme, x, negated), -1.0)
    }
}

/// Goes outward from the piece that holds a point, and never lets the slope turn upward.
fn concave_below(corners: &[[f64; 2]], at: f64, side: f64) -> Vec<[f64; 2]> {
    let last = corners.len() - 1;
    if last < 2 {
        return corners.to_vec();
    }
    let nudged = at + side * 1e-9 * corners[0][0].abs().max(corners[last][0].abs());
    let piece = corners.partition_point(|[x, _]| *x <= nudged).clamp(1, last) - 1;
    let slope =
        |piece: usize| (corners[piece + 1][1] - corners[piece][1]) / (corners[piece + 1][0] - corners[piece][0]);
    let mut slopes = vec![slope(piece); last];
    let mut fitted = corners.to_vec();
    for next in piece + 1..last {
        slopes[next] = slopes[next - 1].min(slope(next));
        fitted[next + 1][1] = fitted[next][1] + slopes[next] * (corners[next + 1][0] - corners[next][0]);
    }
    for next in (0..piece).rev() {
        slopes[next] = slopes[next + 1].max(slope(next));
        fitted[next][1] = fitted[next + 1][1] - slopes[next] * (corners[next + 1][0] - corners[next][0]);
    }
    let is_corner = |index: &usize| *index == 0 || *index == last || slopes[*index] != slopes[index - 1];
    (0..=last).filter(is_corner).map(|index| fitted[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stand_in_follows_its_own_side_of_a_corner_that_bends_up() {
        let outlet = [[0.0, 0.0], [10.0, 0.0], [12.0, 8.0], [20.0, 8.0]];
        assert_eq!(concave_below(&outlet, 15.0, 1.0), [[0.0, -40.0], [12.0, 8.0], [20.0, 8.0]]);
        assert_eq!(concave_below(&outlet, 10.0, 1.0), [[0.0, -40.0], [12.0, 8.0], [20.0, 8.0]]);
        assert_eq!(concave_below(&outlet, 10.0, -1.0), [[0.0, 0.0], [20.0, 0.0]]);
    }
}
