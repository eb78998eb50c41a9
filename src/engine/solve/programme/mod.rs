//! Convex programmes with a separable quadratic cost, linear equations, and a finite range for every variable.
//!
//! Finite ranges are what make proofs cheap: any multipliers at all, however inexact, give a true lower bound.

mod cholesky;
mod conic;
mod expression;
mod interior;
mod normal;
mod warm;

pub use expression::{Expr, Span, Var};
pub use warm::WarmStart;

use super::task::Work;
use std::rc::Rc;

/// Minimise `constant` + sum of (`linear` x + `square` x^2), over x in `spans`, with every row equal to its target.
#[derive(Debug, Clone, Default)]
pub struct Programme {
    pub spans: Vec<Span>,
    pub linear: Vec<f64>,
    pub square: Vec<f64>,
    pub constant: f64,
    /// How many of the first variables mean the same in the programme before.
    pub leading: usize,
    /// Where each row's terms end.
    ends: Vec<usize>,
    terms: Vec<(Var, f64)>,
    targets: Vec<f64>,
}

/// A row's terms, and its target.
type Row<'a> = (&'a [(Var, f64)], f64);

/// How an attempt ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    Solved,
    /// The multipliers prove that no point keeps the rows.
    Infeasible,
    /// Neither could be shown. The multipliers still give a bound.
    Unfinished,
}

/// A point, and a multiplier for each row: the cost of raising its target by 1.
#[derive(Debug, Clone)]
pub struct Answer {
    pub status: Status,
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// Solves one programme after another, keeping the factorisation's structure while theirs stays the same.
#[derive(Default)]
pub struct ProgrammeSolver {
    normal: Option<normal::Normal>,
    /// Where to start, if a like programme has been solved.
    pub start: Option<Rc<WarmStart>>,
}

impl From<Option<Rc<WarmStart>>> for ProgrammeSolver {
    fn from(start: Option<Rc<WarmStart>>) -> Self {
        Self { normal: None, start }
    }
}

impl ProgrammeSolver {
    /// Solves to within `accuracy` of the least cost. Clarabel's full solver takes what the interior-point loop cannot finish.
    pub async fn solve(&mut self, programme: &Programme, accuracy: f64, work: &Work) -> Answer {
        let single_start = self.attempt(programme, accuracy, work).await;
        if single_start.status != Status::Unfinished || !programme.is_finite() {
            return single_start;
        }
        work.spend(100 * programme.size()).await;
        conic::solve(programme).unwrap_or(single_start)
    }

    /// The interior-point loop alone, for work that may be left unfinished.
    pub async fn attempt(&mut self, programme: &Programme, accuracy: f64, work: &Work) -> Answer {
        if let Some(start) = self.start.as_ref().and_then(|start| start.carried_to(programme)) {
            let answer = interior::solve(programme, accuracy, Some(start), &mut self.normal, work).await;
            if answer.status != Status::Unfinished {
                return answer;
            }
        }
        interior::solve(programme, accuracy, None, &mut self.normal, work).await
    }
}

impl Programme {
    /// Adds a variable.
    pub fn variable(&mut self, span: Span) -> Var {
        self.spans.push(Span::new(span.low.min(span.high), span.high));
        self.linear.push(0.0);
        self.square.push(0.0);
        self.spans.len() - 1
    }

    /// Adds `weight` times an expression to the cost.
    pub fn charge(&mut self, expression: &Expr, weight: f64) {
        self.constant += weight * expression.constant;
        expression.terms.iter().for_each(|(var, factor)| self.linear[*var] += weight * factor);
    }

    /// Requires an expression to be 0. Returns the row's number.
    pub fn zero(&mut self, mut expression: Expr) -> usize {
        expression.merge();
        self.terms.extend(expression.terms);
        self.ends.push(self.terms.len());
        self.targets.push(-expression.constant);
        self.targets.len() - 1
    }

    /// Requires an expression to be 0 or more. Returns the row's number.
    pub fn not_negative(&mut self, expression: Expr) -> usize {
        let slack = self.variable(Span::new(0.0, self.span(&expression).high.max(0.0)));
        self.zero(expression.plus(slack, -1.0))
    }

    /// Lets a row that must be 0 or more fall a little below.
    pub fn ease(&mut self, row: usize, by: f64) {
        self.targets[row] -= by;
    }

    /// An expression that can rise as high as a concave function of `x`, and no higher. The function is straight between
    /// its corners, and `x` is held within them.
    pub fn concave(&mut self, x: &Expr, corners: &[[f64; 2]]) -> Expr {
        let slope = |pair: &[[f64; 2]]| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
        let [from, first] = corners[0];
        match corners.len() {
            1 => return first.into(),
            2 => return Expr::from(first - slope(corners) * from).and(x, slope(corners)),
            _ => {}
        }
        let (mut apart, mut value) = (Expr::from(from).and(x, -1.0), Expr::from(first));
        for pair in corners.windows(2) {
            let along = self.variable(Span::new(0.0, pair[1][0] - pair[0][0]));
            (apart, value) = (apart.plus(along, 1.0), value.plus(along, slope(pair)));
        }
        self.zero(apart);
        value
    }

    /// The values an expression can take.
    pub fn span(&self, expression: &Expr) -> Span {
        let start = Span::point(expression.constant);
        expression.terms.iter().fold(start, |sum, (var, factor)| sum + self.spans[*var] * *factor)
    }

    /// Whether every number in it is finite.
    fn is_finite(&self) -> bool {
        let ends = self.spans.iter().flat_map(|span| [&span.low, &span.high]);
        let numbers = self.linear.iter().chain(&self.square).chain(&self.targets).chain(ends);
        numbers.chain(self.terms.iter().map(|(_, factor)| factor)).all(|number| number.is_finite())
    }

    /// A measure of the work in one pass over it.
    pub fn size(&self) -> usize {
        self.terms.len() + self.spans.len()
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).zip(&self.targets).map(|((start, end), target)| (&self.terms[*start..*end], *target))
    }

    /// The cost of a point.
    pub fn cost(&self, point: &[f64]) -> f64 {
        point.iter().enumerate().fold(self.constant, |sum, (j, x)| sum + (self.linear[j] + self.square[j] * x) * x)
    }

    /// How far the cost could range, if there were no rows.
    pub fn cost_range(&self) -> f64 {
        let each = self.spans.iter().enumerate();
        each.map(|(j, span)| (self.linear[j].abs() + self.square[j] * span.magnitude()) * span.width()).sum()
    }

    /// Each variable's linear cost, less what the multipliers pay for its part in the rows.
    pub fn reduced_costs(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut reduced = self.linear.clone();
        for ((terms, _), multiplier) in self.rows().zip(multipliers) {
            terms.iter().for_each(|(var, factor)| reduced[*var] -= multiplier * factor);
        }
        reduced
    }

    /// A cost that no feasible point goes below: the least of the Lagrangian over the ranges, less its rounding error.
    pub fn bound(&self, multipliers: &[f64]) -> f64 {
        // With no multipliers there is nothing to round, which is what proves a cost of exactly 0.
        self.least_over_ranges(&self.linear).max(self.lagrangian(multipliers))
    }

    fn lagrangian(&self, multipliers: &[f64]) -> f64 {
        let paid: f64 = self.targets.iter().zip(multipliers).map(|(target, multiplier)| target * multiplier).sum();
        self.least_over_ranges(&self.reduced_costs(multipliers)) + paid - 16.0 * f64::EPSILON * self.weight(multipliers)
    }

    fn least_over_ranges(&self, linear: &[f64]) -> f64 {
        let least = |(j, linear): (usize, &f64)| {
            let x = self.cheapest(j, *linear);
            (linear + self.square[j] * x) * x
        };
        linear.iter().enumerate().map(least).fold(self.constant, |sum, cost| sum + cost)
    }

    /// Where a variable costs least, given its linear cost.
    fn cheapest(&self, j: Var, linear: f64) -> f64 {
        let (Span { low, high }, square) = (self.spans[j], self.square[j]);
        if square > 0.0 {
            (-linear / (2.0 * square)).clamp(low, high)
        } else if linear > 0.0 {
            low
        } else {
            high
        }
    }

    /// The range of each variable among the feasible points that cost at most `ceiling`: reduced-cost fixing.
    /// No term of the Lagrangian can lie further above its own least value than the ceiling lies above their sum.
    pub fn spans_within(&self, multipliers: &[f64], ceiling: f64) -> Vec<Span> {
        let room = 2.0 * (ceiling - self.lagrangian(multipliers)).max(0.0) + 1e-14 * ceiling.abs();
        let narrowed = |(j, linear): (usize, f64)| {
            let (x, square) = (self.cheapest(j, linear), self.square[j]);
            let slope = (linear + 2.0 * square * x).abs();
            // The distance d at which slope d + square d^2 uses up the room.
            let reach = 2.0 * room / (slope + (slope * slope + 4.0 * square * room).sqrt());
            let reach = reach + 1e-12 * self.spans[j].magnitude();
            if reach.is_finite() { self.spans[j].within(Span::new(x - reach, x + reach)) } else { self.spans[j] }
        };
        self.reduced_costs(multipliers).into_iter().enumerate().map(narrowed).collect()
    }

    /// The sum of the magnitudes that the multipliers bring into the Lagrangian.
    fn weight(&self, multipliers: &[f64]) -> f64 {
        let row = |((terms, target), multiplier): (Row, &f64)| {
            let sizes = terms.iter().map(|(var, factor)| factor.abs() * self.spans[*var].magnitude());
            multiplier.abs() * (target.abs() + sizes.sum::<f64>())
        };
        self.rows().zip(multipliers).map(row).sum()
    }

    /// Whether the multipliers prove that no point keeps every row to within `slack` (Farkas' lemma).
    pub fn is_refuted_by(&self, multipliers: &[f64], slack: f64) -> bool {
        let pull = self.reduced_costs(multipliers);
        let reach: f64 = (0..pull.len()).map(|j| (self.spans[j] * (self.linear[j] - pull[j])).high).sum();
        let paid: f64 = self.targets.iter().zip(multipliers).map(|(target, y)| target * y - slack * y.abs()).sum();
        let costs: f64 = self.linear.iter().zip(&self.spans).map(|(cost, span)| cost.abs() * span.magnitude()).sum();
        paid - reach > 16.0 * f64::EPSILON * (self.weight(multipliers) + costs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::solve::task::finish;

    /// Minimise x^2 - 6 x - y with x + y <= `room`, x in [0, 10] and y in [1, 2].
    fn example(room: f64, scale: f64) -> Programme {
        let mut programme = Programme::default();
        let (x, y) = (programme.variable(Span::new(0.0, 10.0)), programme.variable(Span::new(scale, 2.0 * scale)));
        (programme.square[x], programme.linear[x], programme.linear[y]) = (1.0, -6.0, -1.0 / scale);
        programme.not_negative(Expr::from(room).plus(x, -1.0).plus(y, -1.0 / scale));
        programme
    }

    fn both_solvers(programme: &Programme) -> [Answer; 2] {
        [
            finish(ProgrammeSolver::default().attempt(programme, 1e-10, &Work::default())),
            conic::solve(programme).unwrap(),
        ]
    }

    #[test]
    fn both_solvers_find_the_optimum_worked_by_hand_at_any_scale() {
        for scale in [1.0, 1e-8, 1e9] {
            let programme = example(4.0, scale);
            for answer in both_solvers(&programme) {
                // On x + y = 4 the slope 2 x - 6 + 1 is 0 at x = 2.5, where the cost is -10.25.
                assert_eq!(answer.status, Status::Solved);
                assert!((answer.point[0] - 2.5).abs() < 1e-4);
                assert!((-10.25 - 1e-6..=-10.25).contains(&programme.bound(&answer.multipliers)));
            }
        }
    }

    #[test]
    fn both_solvers_prove_infeasibility() {
        let programme = example(0.5, 1.0);
        for answer in both_solvers(&programme) {
            assert_eq!(answer.status, Status::Infeasible);
            assert!(programme.is_refuted_by(&answer.multipliers, 0.4));
            assert!(!programme.is_refuted_by(&answer.multipliers, 0.6));
        }
    }

    #[test]
    fn a_cost_that_is_not_a_number_is_never_solved() {
        let mut programme = example(4.0, 1.0);
        programme.linear[0] = f64::NAN;
        assert_eq!(
            finish(ProgrammeSolver::default().solve(&programme, 1e-10, &Work::default())).status,
            Status::Unfinished
        );
    }

    #[test]
    fn a_row_that_is_not_a_number_is_never_solved() {
        for (factor, target) in [(f64::NAN, 1.0), (1.0, f64::NAN)] {
            let mut programme = example(4.0, 1.0);
            programme.zero(Expr::from(-target).plus(0, factor));
            assert_eq!(
                finish(ProgrammeSolver::default().solve(&programme, 1e-10, &Work::default())).status,
                Status::Unfinished
            );
        }
    }

    #[test]
    fn any_multiplier_gives_a_true_bound() {
        let programme = example(4.0, 1.0);
        assert!((-50..50).all(|tenths| programme.bound(&[f64::from(tenths) / 10.0]) <= -10.25));
    }
}
