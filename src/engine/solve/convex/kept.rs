//! A priority that has been settled, as a limit on the schedules that come after it.
//!
//! Its score is a convex sum of misses, which a programme can only hold between straight pieces. A step takes chords,
//! which never understate it; a relaxation takes tangents, which never overstate it.

use super::cost::{Cost, Hinge};
use crate::engine::model::{MISSED, Model, Outcome, Place, SCORE_TOLERANCE, Trace};
use crate::engine::solve::programme::{Expr, Programme, Span, Var};

/// The length of the chords on either side of the settled miss, as a share of the target's size.
const CHORD: f64 = 0.02;

/// The distances from the settled miss at which tangents touch, as shares of the target's size.
const TANGENTS: [f64; 7] = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.4];

/// A step cost functions this share past a power target that is met, so that rounding does not leave it a hair short.
const OVERSHOOT: f64 = 1e-9;

/// The misses that a priority was left with.
#[derive(Debug, Clone)]
pub struct KeptPriority {
    /// The priority's place in its list.
    pub goal: usize,
    pub terms: Vec<Term>,
    /// The most that the terms may cost together.
    pub budget: f64,
    /// How much a schedule may pass the budget by, for the error in taking curves as straight.
    pub drift: f64,
    /// Whether every target is met.
    pub is_met: bool,
}

/// One target of a kept priority.
#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub hinge: Hinge,
    /// How far past its threshold the settled schedule lies.
    pub miss: f64,
    pub size: f64,
}

/// How a programme holds a kept priority.
#[derive(Clone, Copy)]
pub enum Holding {
    /// It admits every schedule that scores no worse.
    Relaxed,
    /// It admits no schedule that scores worse, unless that pays `price` for each unit of excess, up to `most`.
    /// This exact penalty keeps a step feasible when its guess is a little off.
    Penalised { price: f64, most: f64 },
}

impl KeptPriority {
    /// Holds a priority at the score that a schedule has.
    pub fn new(model: &Model, index: usize, outcome: &Outcome) -> Self {
        let (goal, cost) = (&model.priorities[index], outcome.rank.scores[index]);
        let is_met = !goal.is_extreme() && goal.periods_missed(model, outcome).is_empty();
        let term = |target: &crate::engine::model::Target| {
            // Where no period may be any worse, the misses are summed, so that a long horizon does not dilute one.
            let (threshold, size, price) = if goal.is_extreme() {
                let size = target.size * goal.scale(cost);
                (goal.side * cost * target.size, size, Cost::linear(1.0 / size))
            } else if is_met {
                (target.value, target.size, Cost::linear(1.0 / target.size))
            } else {
                (target.value, target.size, Cost::hedged(target.weight, model.goals.hedging, target.size))
            };
            let hinge = Hinge { place: target.place, side: goal.side, threshold, cost: price };
            Term { hinge, miss: hinge.excess(model, outcome), size }
        };
        let terms: Vec<Term> = goal.targets.iter().map(term).collect();
        let budget = terms.iter().fold(0.0, |sum, term| sum + term.hinge.cost.of(term.miss));
        // Each later stage may drift, and may be gone through twice.
        let drift = 0.4 * SCORE_TOLERANCE / (model.priorities.len() - index) as f64;
        Self { goal: index, terms, budget, drift, is_met }
    }

    /// How far a schedule is past the budget.
    pub fn excess(&self, model: &Model, trace: &impl Trace<f64>) -> f64 {
        let spent: f64 = self.terms.iter().map(|term| term.hinge.cost.of(term.hinge.excess(model, trace))).sum();
        (spent - self.budget).max(0.0)
    }

    /// Whether a schedule is as good for this priority, but for drift.
    pub fn admits(&self, model: &Model, outcome: &Outcome) -> bool {
        if self.is_met || model.priorities[self.goal].is_extreme() {
            return self
                .terms
                .iter()
                .all(|term| term.hinge.excess(model, outcome) <= term.miss + self.drift * term.size);
        }
        self.excess(model, outcome) <= self.drift
    }

    /// The range of each storage, flow or delivery that must go on meeting its target.
    ///
    /// With hedging, the best misses of a convex problem are unique, so a target that is met may be held there even when
    /// others of its goal are not. That is no proof for other problems, so `is_proof` leaves those out.
    pub fn pins(&self, model: &Model, is_proof: bool) -> impl Iterator<Item = (Place, Span)> {
        let is_pinned = move |term: &&Term| {
            let is_unique = !is_proof && term.hinge.cost.square > 0.0 && term.miss <= MISSED * term.size;
            term.hinge.place.is_basic() && (self.is_met || is_unique)
        };
        let dust = 1e-3 * model.tolerance;
        self.terms
            .iter()
            .filter(is_pinned)
            .map(move |term| (term.hinge.place, term.hinge.within(if term.miss <= dust { 0.0 } else { term.miss })))
    }

    /// Adds its row, unless the ranges keep it by themselves. Returns the row, and the variable of any excess.
    pub fn hold(
        &self,
        programme: &mut Programme,
        quantities: Vec<Expr>,
        holding: Holding,
    ) -> Option<(usize, Option<Var>)> {
        let (mut room, is_step) = (Expr::from(self.budget), matches!(holding, Holding::Penalised { .. }));
        for (term, quantity) in self.terms.iter().zip(quantities) {
            let mut past = term.hinge.past(&quantity);
            past.constant +=
                if is_step && self.is_met && !term.hinge.place.is_basic() { OVERSHOOT * term.size } else { 0.0 };
            let reach = programme.span(&past);
            if reach.high <= 0.0 {
                continue;
            }
            let misses = reach.map(|miss| miss.max(0.0));
            let corners = if is_step { term.chords(misses) } else { term.tangents(misses) };
            let mut covered = Expr::from(misses.low).and(&past, -1.0);
            room.constant -= corners[0][1];
            for pair in corners.windows(2).filter(|pair| pair[1][0] > pair[0][0]) {
                let (length, rise) = (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
                let along = programme.variable(Span::new(0.0, length));
                (covered, room) = (covered.plus(along, 1.0), room.plus(along, -rise / length));
            }
            programme.not_negative(covered);
        }
        if programme.span(&room).low >= -1e-3 * self.drift {
            return None;
        }
        let Holding::Penalised { price, most } = holding else {
            room.constant += 1e-14 * self.budget + 1e-15;
            return Some((programme.not_negative(room), None));
        };
        let excess = programme.variable(Span::new(0.0, most));
        programme.linear[excess] = price;
        Some((programme.not_negative(room.plus(excess, 1.0)), Some(excess)))
    }
}

impl Term {
    /// The ends of a range, and the points within it that lie at some distances from the settled miss.
    fn marks(&self, misses: Span, distances: &[f64]) -> Vec<f64> {
        let around =
            distances.iter().flat_map(|distance| [-1.0, 1.0].map(|side| self.miss + side * distance * self.size));
        let inner = around.chain([self.miss]).filter(|_| self.hinge.cost.square > 0.0);
        let mut marks: Vec<f64> = inner.map(|miss| misses.hold(miss)).chain([misses.low, misses.high]).collect();
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        marks
    }

    fn chords(&self, misses: Span) -> Vec<[f64; 2]> {
        self.marks(misses, &[CHORD]).into_iter().map(|miss| [miss, self.hinge.cost.of(miss)]).collect()
    }

    /// Two tangents to a parabola meet halfway between the points they touch.
    fn tangents(&self, misses: Span) -> Vec<[f64; 2]> {
        let (marks, cost) = (self.marks(misses, &TANGENTS), self.hinge.cost);
        let meet = |pair: &[f64]| {
            let middle = 0.5 * (pair[0] + pair[1]);
            [middle, cost.linear * middle + cost.square * pair[0] * pair[1]]
        };
        let [first, last] = [misses.low, misses.high].map(|miss| [miss, cost.of(miss)]);
        let between = marks.windows(2).filter(|_| cost.square > 0.0).map(meet);
        std::iter::once(first).chain(between).chain([last]).collect()
    }
}
