//! A primal-dual interior-point method on the unit cube: Mehrotra's (1992) predictor and corrector, with Gondzio's (1996)
//! further correctors where factoring is dear.
//!
//! Clarabel's own loop makes a row of every bound. Here bounds cost nothing, which leaves one row for each balance,
//! and the loop can give way after each iteration.

use super::normal::{Normal, Scaled};
use super::{Answer, Programme, Status};
use crate::engine::solve::task::Work;

const MOST_ITERATIONS: usize = 90;
/// The residual sought in each scaled row, and the one accepted once progress stops.
const RESIDUAL: [f64; 2] = [1e-12, 1e-9];

/// A late iteration stalls unless it cuts the error to this share of the least so far.
const HEADWAY: f64 = 0.7;

/// The loop ends after this many stalls in a row.
const MOST_STALLS: usize = 3;

/// A loop that stalls has still solved its programme within this many times the accuracy.
const ACCEPTABLE_GAP: f64 = 1e3;

/// Added to the diagonal, so that a free variable leaves it invertible.
const REGULARISATION: f64 = 1e-11;

/// A step goes this share of the way to the nearest bound.
const STEP_TO_BOUNDARY: f64 = 0.99;

/// The same near the answer.
const LATE_STEP_TO_BOUNDARY: f64 = 0.9995;

/// The mean product of slack and multiplier below which an iterate is near the answer.
const LATE: f64 = 1e-5;

/// Below this mean product, each direction is refined.
const REFINE_BELOW: f64 = 1e-6;

/// A warm start moves a variable at most this share of its range away from a bound.
const MOST_CLEARANCE: f64 = 0.03;

/// The most centrality correctors in one iteration.
const CORRECTORS: usize = 2;

/// A step this long needs none.
const LONG_STEP: f64 = 0.8;

/// A corrector aims to lengthen the primal and the dual step by this much each.
const STEP_SOUGHT: f64 = 0.3;

/// It is kept if it lengthens them by this much together.
const STEP_GAINED: f64 = 0.02;

/// It draws each product of slack and multiplier to within this factor of the target.
const SPREAD: f64 = 10.0;

/// The iterate: x, its room to 1, the multipliers of those two bounds, and those of the rows.
struct Iterate<'a> {
    problem: &'a Scaled,
    x: Vec<f64>,
    room: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    y: Vec<f64>,
    /// Targets less A x.
    residual: Vec<f64>,
    /// The Lagrangian's slope, leaving out the bounds.
    slope: Vec<f64>,
    weights: Vec<f64>,
    over_x: Vec<f64>,
    over_room: Vec<f64>,
    /// The corrector's push on each bound's multiplier.
    push_lower: Vec<f64>,
    push_upper: Vec<f64>,
    side: Vec<f64>,
    dx: Vec<f64>,
    dy: Vec<f64>,
}

/// How good an iterate is, in scaled units.
#[derive(Clone, Copy)]
struct Quality {
    /// The largest residual beyond rounding.
    residual: f64,
    /// Cost less the bound that the multipliers give.
    gap: f64,
    /// The mean product of a bound's slack and its multiplier.
    centrality: f64,
    is_refuted: bool,
}

/// `start` is a point and multipliers near the answer.
pub(super) async fn solve(
    programme: &Programme,
    accuracy: f64,
    start: Option<(Vec<f64>, Vec<f64>)>,
    kept: &mut Option<Normal>,
    work: &Work,
) -> Answer {
    let problem = Scaled::new(programme);
    let answer = |status, x: &[f64], y: &[f64]| Answer {
        status,
        point: problem.point(programme, x),
        multipliers: problem.multipliers(programme, y),
    };
    work.spend(2 * programme.size()).await;
    if !programme.is_finite() {
        return answer(Status::Unfinished, &[], &[]);
    }
    if let Some((row, direction)) = problem.broken_row {
        let mut refuted = answer(Status::Infeasible, &[], &[]);
        refuted.multipliers[row] = direction;
        return refuted;
    }
    if kept.as_ref().is_none_or(|normal| normal.pattern != problem.pattern) {
        *kept = Normal::new(&problem.pattern);
        work.spend(4 * programme.size()).await;
    }
    let size = problem.linear.len();
    let accuracy = (accuracy / problem.cost_unit).max(1e-15 * size.max(1) as f64);
    let mut iterate = Iterate::new(&problem);
    if let Some((point, multipliers)) = start {
        iterate.warm(problem.scaled(programme, &point, &multipliers), accuracy);
    }
    // How many times too large the worse of residual and gap is, at the best iterate so far.
    let (mut least_excess, mut best, mut stalls) = (f64::INFINITY, (iterate.x.clone(), iterate.y.clone()), 0);
    let mut is_acceptable = false;
    for _ in 0..MOST_ITERATIONS {
        let quality = iterate.measure();
        if quality.is_refuted {
            return answer(Status::Infeasible, &iterate.x, &iterate.y);
        }
        let excess = greater(quality.residual / RESIDUAL[0], quality.gap.abs() / accuracy);
        if excess <= 1.0 {
            return answer(Status::Solved, &iterate.x, &iterate.y);
        }
        let is_late = quality.centrality * (size as f64) < accuracy;
        stalls = if excess < HEADWAY * least_excess { 0 } else { stalls + usize::from(is_late) };
        if excess < least_excess {
            least_excess = excess;
            is_acceptable = quality.residual <= RESIDUAL[1] && quality.gap.abs() <= ACCEPTABLE_GAP * accuracy;
            best.0.copy_from_slice(&iterate.x);
            best.1.copy_from_slice(&iterate.y);
        }
        if stalls >= MOST_STALLS
            || !excess.is_finite()
            || iterate.advance(kept, quality.centrality, 0.01 * accuracy / size as f64).is_none()
        {
            break;
        }
        work.spend(problem.entries.len() + size + kept.as_ref().map_or(0, Normal::size)).await;
    }
    answer(if is_acceptable { Status::Solved } else { Status::Unfinished }, &best.0, &best.1)
}

/// Unlike `f64::max`, this keeps a NaN, so that an iterate that has broken down cannot pass for solved.
fn greater(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

impl<'a> Iterate<'a> {
    fn new(problem: &'a Scaled) -> Self {
        let (columns, rows) = (vec![0.0; problem.linear.len()], vec![0.0; problem.targets.len()]);
        let slope =
            || problem.linear.iter().zip(&problem.curvature).map(|(linear, curvature)| linear + 0.5 * curvature);
        Self {
            problem,
            x: vec![0.5; columns.len()],
            room: vec![0.5; columns.len()],
            lower: slope().map(|slope| 1.0 + slope.max(0.0)).collect(),
            upper: slope().map(|slope| 1.0 - slope.min(0.0)).collect(),
            y: rows.clone(),
            residual: rows.clone(),
            dy: rows,
            slope: columns.clone(),
            weights: columns.clone(),
            over_x: columns.clone(),
            over_room: columns.clone(),
            push_lower: columns.clone(),
            push_upper: columns.clone(),
            side: columns.clone(),
            dx: columns,
        }
    }

    /// Moves to a point near the answer, and just far enough from the bounds for the gap that it has.
    fn warm(&mut self, (x, y): (Vec<f64>, Vec<f64>), accuracy: f64) {
        (self.room, self.x, self.y) = (x.iter().map(|x| 1.0 - x).collect(), x, y);
        let centrality = self.measure().gap.max(1e2 * accuracy) / self.x.len() as f64;
        for j in 0..self.x.len() {
            let slope = self.slope[j];
            let clearance = (centrality / slope.abs()).min(MOST_CLEARANCE);
            self.x[j] = self.x[j].max(clearance).min(1.0 - clearance);
            self.room[j] = (1.0 - self.x[j]).max(clearance);
            self.lower[j] = slope.max(0.0) + centrality / self.x[j];
            self.upper[j] = (-slope).max(0.0) + centrality / self.room[j];
        }
    }

    fn measure(&mut self) -> Quality {
        let problem = self.problem;
        self.residual.copy_from_slice(&problem.targets);
        problem.subtract_product(&self.x, &mut self.residual);
        problem.transposed_product(&self.y, &mut self.slope);
        let (mut residual, mut paid, mut gap) = (0.0_f64, 0.0, 0.0);
        for (i, y) in self.y.iter().enumerate() {
            residual = greater(residual, self.residual[i].abs() - problem.rounding[i]);
            paid += y * problem.targets[i] - y.abs() * (RESIDUAL[1] + problem.rounding[i]);
        }
        let (mut reach, mut products) = (0.0, 0.0);
        for j in 0..self.x.len() {
            let (x, room, curvature) = (self.x[j], self.room[j], problem.curvature[j]);
            reach += self.slope[j].max(0.0);
            let slope = problem.linear[j] + curvature * x - self.slope[j];
            // What this variable could still gain by moving alone.
            let far = if slope > 0.0 { x } else { room };
            let distance = if curvature * far > slope.abs() { slope.abs() / curvature } else { far };
            gap += distance * (slope.abs() - 0.5 * curvature * distance);
            products += x * self.lower[j] + room * self.upper[j];
            self.slope[j] = slope;
        }
        Quality {
            residual,
            gap,
            centrality: products / (2 * self.x.len()).max(1) as f64,
            is_refuted: paid > reach * (1.0 + 1e-12),
        }
    }

    /// One predictor and one corrector. The products of slack and multiplier are not aimed below `least_centrality`.
    fn advance(&mut self, normal: &mut Option<Normal>, centrality: f64, least_centrality: f64) -> Option<()> {
        let size = self.x.len();
        for j in 0..size {
            (self.over_x[j], self.over_room[j]) = (1.0 / self.x[j], 1.0 / self.room[j]);
            let stiffness =
                self.problem.curvature[j] + self.lower[j] * self.over_x[j] + self.upper[j] * self.over_room[j];
            self.weights[j] = 1.0 / (stiffness + REGULARISATION);
        }
        if let Some(normal) = normal {
            normal.factor(&self.problem.entries, &self.weights)?;
        }
        self.push_lower.fill(0.0);
        self.push_upper.fill(0.0);
        self.direction(normal, false);
        let (primal, dual) = self.longest_steps();
        let mut predicted = 0.0;
        for j in 0..size {
            let (dx, (lower, upper)) = (primal * self.dx[j], self.multiplier_steps(j));
            predicted += (self.x[j] + dx) * (self.lower[j] + dual * lower)
                + (self.room[j] - dx) * (self.upper[j] + dual * upper);
        }
        let ratio = (predicted / (2 * size) as f64 / centrality).clamp(0.0, 1.0);
        let target = (centrality * ratio * ratio * ratio).max(least_centrality.min(centrality));
        // After a short predictor its second-order term is a poor guide.
        let trust = (10.0 * primal.min(dual)).min(1.0);
        for j in 0..size {
            let (dx, (lower, upper)) = (trust * self.dx[j], self.multiplier_steps(j));
            self.push_lower[j] = (target - dx * lower) * self.over_x[j];
            self.push_upper[j] = (target + dx * upper) * self.over_room[j];
        }
        let refine = centrality < REFINE_BELOW;
        self.direction(normal, refine);
        let (primal, dual) = self.lengthened_steps(normal, target, refine);
        let damping = if centrality < LATE { LATE_STEP_TO_BOUNDARY } else { STEP_TO_BOUNDARY };
        let (primal, dual) = (damping * primal, damping * dual);
        for j in 0..size {
            let (lower, upper) = self.multiplier_steps(j);
            self.lower[j] += dual * lower;
            self.upper[j] += dual * upper;
            self.x[j] += primal * self.dx[j];
            self.room[j] -= primal * self.dx[j];
        }
        self.y.iter_mut().zip(&self.dy).for_each(|(y, dy)| *y += dual * dy);
        Some(())
    }

    /// The longest steps, once the direction is corrected for the few products that would cut them short.
    fn lengthened_steps(&mut self, normal: &mut Option<Normal>, target: f64, refine: bool) -> (f64, f64) {
        let (mut primal, mut dual) = self.longest_steps();
        let pull = |product: f64| (product.max(target / SPREAD).min(target * SPREAD) - product).max(-target * SPREAD);
        for _ in 0..CORRECTORS {
            if primal.min(dual) > LONG_STEP || !normal.as_ref().is_some_and(Normal::has_long_columns) {
                break;
            }
            let before = (self.dx.clone(), self.dy.clone(), self.push_lower.clone(), self.push_upper.clone());
            let [far_primal, far_dual] = [primal, dual].map(|step| (step + STEP_SOUGHT).min(1.0));
            for j in 0..self.x.len() {
                let (dx, (lower, upper)) = (far_primal * self.dx[j], self.multiplier_steps(j));
                self.push_lower[j] += pull((self.x[j] + dx) * (self.lower[j] + far_dual * lower)) * self.over_x[j];
                self.push_upper[j] +=
                    pull((self.room[j] - dx) * (self.upper[j] + far_dual * upper)) * self.over_room[j];
            }
            self.direction(normal, refine);
            let longer = self.longest_steps();
            if longer.0 + longer.1 < primal + dual + STEP_GAINED {
                (self.dx, self.dy, self.push_lower, self.push_upper) = before;
                break;
            }
            (primal, dual) = longer;
        }
        (primal, dual)
    }

    /// Newton's direction, into `dx` and `dy`. Late on, the equations are ill-conditioned, and it is refined once.
    fn direction(&mut self, normal: &mut Option<Normal>, refine: bool) {
        for j in 0..self.x.len() {
            self.dx[j] = self.weights[j] * (self.push_lower[j] - self.push_upper[j] - self.slope[j]);
        }
        let Some(normal) = normal else { return };
        self.dy.fill(0.0);
        for _ in 0..=usize::from(refine) {
            let mut change = self.residual.clone();
            self.problem.subtract_product(&self.dx, &mut change);
            normal.solve(&mut change);
            self.problem.transposed_product(&change, &mut self.side);
            self.dx
                .iter_mut()
                .zip(self.side.iter().zip(&self.weights))
                .for_each(|(dx, (side, weight))| *dx += weight * side);
            self.dy.iter_mut().zip(&change).for_each(|(dy, change)| *dy += change);
        }
    }

    #[inline(always)]
    fn multiplier_steps(&self, j: usize) -> (f64, f64) {
        let lower = self.push_lower[j] - self.lower[j] * (1.0 + self.dx[j] * self.over_x[j]);
        (lower, self.push_upper[j] - self.upper[j] * (1.0 - self.dx[j] * self.over_room[j]))
    }

    /// How far, up to a whole step, the point and the multipliers can go before one reaches a bound.
    fn longest_steps(&self) -> (f64, f64) {
        let (mut primal, mut dual) = (1.0, 1.0);
        for j in 0..self.x.len() {
            let (lower, upper) = self.multiplier_steps(j);
            for haste in [-self.dx[j] * self.over_x[j], self.dx[j] * self.over_room[j]] {
                primal = if haste > primal { haste } else { primal };
            }
            for (step, multiplier) in [(lower, self.lower[j]), (upper, self.upper[j])] {
                if -step > dual * multiplier {
                    dual = -step / multiplier;
                }
            }
        }
        (1.0 / primal, 1.0 / dual)
    }
}
