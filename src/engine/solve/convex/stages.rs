//! Priorities, met one after another, and then proven one after another.
//!
//! The proofs come last because each is about the schedules that score no worse on the earlier goals than the final one.

use super::bound::{Proof, Relaxed};
use super::cost_function::CostFunction;
use super::descent::{DescentSettings, Incumbent, ignore};
use super::kept::KeptPriority;
use super::polish::clear_dust;
use super::ranges::Ranges;
use super::search::FeasibleSet;
use crate::engine::model::{Model, Outcome, Place, SCORE_TOLERANCE};
use crate::engine::solve::programme::Span;
use crate::engine::solve::task::Work;

/// A search leaves at least this much of a miss's cost linear. With none, a miss would only creep toward 0.
const LEAST_LINEAR: f64 = 1e-6;

/// A goal's relaxation is solved this much more finely than the objective's, since it narrows the ranges of all that follow.
const FINER: f64 = 1e-4;

/// Scores this close, as a share of their size, differ by rounding alone. Near a flat optimum that is room to move.
const ROUNDING: f64 = 1e-11;

/// How hard to look at each stage.
#[derive(Clone, Copy)]
pub enum Starts {
    One(DescentSettings),
    Several,
}

impl FeasibleSet {
    /// With the first `count` priorities held as a feasible schedule has them.
    pub fn keeping(model: &Model, outcome: Outcome, count: usize) -> Option<Self> {
        Self::holding(model, (0..count).map(|index| KeptPriority::new(model, index, &outcome)).collect(), Some(outcome))
            .ok()
    }

    /// Settles each priority that is not yet settled. `None` if no schedule is found that keeps the limits.
    pub async fn meet_priorities(
        mut self,
        model: &Model,
        starts: Starts,
        work: &Work,
        report: &dyn Fn(&Outcome),
    ) -> Option<Self> {
        while self.kept.len() < model.priorities.len() {
            let mut next = self.kept.len();
            let outcome = match self.incumbent.take_if(|known| is_met(model, next, known)) {
                Some(known) => known,
                None => self.meet(model, next, starts, work, report).await?,
            };
            next += 1;
            while next < model.priorities.len() && is_met(model, next, &outcome) {
                next += 1;
            }
            self = Self::keeping(model, outcome, next)?;
        }
        Some(self)
    }

    async fn meet(
        &self,
        model: &Model,
        index: usize,
        starts: Starts,
        work: &Work,
        report: &dyn Fn(&Outcome),
    ) -> Option<Outcome> {
        let cost_function =
            self.cost_function(model, CostFunction::goal(model, index, model.goals.hedging.min(1.0 - LEAST_LINEAR)));
        let descent = self.descent(model, &cost_function, work, report);
        let settings = if let Starts::One(settings) = starts { settings } else { DescentSettings::FULL };
        let mut best = self.first_schedule(&descent, settings).await;
        if matches!(starts, Starts::Several) && best.as_ref().is_none_or(|best| !is_met(model, index, &best.outcome)) {
            best = self.further_starts(&descent, best, &|_| ()).await.0;
        }
        Some(clear_dust(&descent, best?).await.outcome)
    }
}

fn is_met(model: &Model, index: usize, outcome: &Outcome) -> bool {
    let goal = &model.priorities[index];
    goal.targets.is_empty() || (!goal.is_extreme() && outcome.rank.scores[index] == 0.0)
}

/// What one round of proofs came to.
pub enum Verdict {
    /// A bound on each priority's cost, and the ranges of the schedules that score no worse on any.
    Bounds(Vec<f64>, Box<Ranges>),
    /// A schedule that is better for one priority and as good for those before it, and how many that makes.
    Better(Box<Outcome>, usize),
}

/// Bounds each priority in turn. `effort` is the work for each one that is missed.
pub async fn prove(model: &Model, outcome: &Outcome, effort: u64, takes_better: bool, work: &Work) -> Option<Verdict> {
    let (mut bounds, mut ranges) = (Vec::new(), Ranges::reachable(model, &[]).ok()?);
    for (index, goal) in model.priorities.iter().enumerate() {
        let (kept, cost) = (KeptPriority::new(model, index, outcome), outcome.rank.scores[index]);
        let mut pins: Vec<_> = kept.pins(model, true).collect();
        let mut bound = 0.0;
        if !kept.is_met {
            let feasible_set = FeasibleSet::keeping(model, outcome.clone(), index)?;
            let cost_function =
                feasible_set.cost_function(model, CostFunction::goal(model, index, model.goals.hedging));
            let proven = prove_one(&feasible_set, (model, &cost_function), &ranges, (effort, FINER), work).await?;
            if takes_better && proven.best.cost < cost - SCORE_TOLERANCE * goal.scale(cost) {
                return Some(Verdict::Better(Box::new(proven.best.outcome), index + 1));
            }
            bound = proven.bound.min(cost).max(if goal.is_extreme() { f64::MIN } else { 0.0 });
            pins.extend(proven.spans);
        }
        bounds.push(bound);
        ranges.pin(&pins);
        let mut narrowed = ranges.clone();
        ranges = narrowed.propagate(model).map_or(ranges, |()| narrowed);
    }
    Some(Verdict::Bounds(bounds, Box::new(ranges)))
}

/// What is known of one cost function after its proof.
pub struct Proven {
    pub best: Incumbent,
    pub bound: f64,
    /// Ranges that hold for every schedule that costs no more than the one the proof began with.
    spans: Vec<(Place, Span)>,
}

/// Bounds a cost function among the schedules within `ranges` that keep the feasible set's priorities, from its known schedule.
pub async fn prove_one(
    feasible_set: &FeasibleSet,
    (model, cost_function): (&Model, &CostFunction),
    ranges: &Ranges,
    (effort, fineness): (u64, f64),
    work: &Work,
) -> Option<Proven> {
    let descent = feasible_set.descent(model, cost_function, work, &ignore);
    let known = feasible_set.incumbent.clone()?;
    let (cost, scale, before) = (cost_function.cost(model, &known), cost_function.scale(model, &known), work.done());
    let relaxed =
        Relaxed::new(model, cost_function, ranges, Some(fineness * scale).filter(|scale| *scale > 0.0), work).await;
    let (cost_of_one, spans) = (
        work.done() - before,
        if relaxed.bound.is_finite() { relaxed.spans_within(cost + ROUNDING * scale) } else { Vec::new() },
    );
    let best = Some(Incumbent { outcome: known, cost, start: None });
    let mut proof = Proof { descent: &descent, best, effort, report: &|_| () };
    let bound = proof.tighten(ranges.clone(), relaxed, cost_of_one).await.min(cost);
    Some(Proven { best: proof.best?, bound, spans })
}
