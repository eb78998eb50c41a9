//! A whole run: the priorities, the objective, their bounds, and what stands in the way of each.

use super::cost_function::CostFunction;
use super::descent::ignore;
use super::margins::{causes, margins};
use super::polish::polish;
use super::search::{FeasibleSet, Observer};
use super::stages::{self, Starts, Verdict};
use super::{product, restore};
use crate::engine::model::{Model, Outcome, SCORE_TOLERANCE};
use crate::engine::scenario::ObjectiveKind;
use crate::engine::solve::programme::WarmStart;
use crate::engine::solve::task::Work;
use crate::engine::solve::{Findings, GoalFindings};
use std::rc::Rc;

/// The best schedule found, if any keeps the limits.
struct Solved {
    /// With the cost function under which it was found.
    best: Option<(Outcome, CostFunction)>,
    /// On the objective's cost. Infinite where no schedule keeps the limits.
    bound: f64,
    /// On each priority's cost.
    goal_bounds: Vec<f64>,
    /// Where the programme that gave the schedule ended, if that is known.
    start: Option<Rc<WarmStart>>,
}

/// The bound on the objective goes to the listener. `effort` is the counted work to spend on bounds.
pub async fn solve(model: &Model, effort: u64, work: &Work, observer: &Observer<'_>) -> Findings {
    let solved = match FeasibleSet::new(model) {
        Err(_) => Solved { best: None, bound: f64::INFINITY, goal_bounds: Vec::new(), start: None },
        Ok(feasible_set) if model.priorities.is_empty() => {
            objective(model, &feasible_set, effort, work, observer).await
        }
        Ok(feasible_set) => in_order(model, feasible_set, effort, work, observer).await,
    };
    (observer.bound)(solved.bound);
    let Some((outcome, cost_function)) = solved.best else {
        let outcome = restore::least_violating(model, &CostFunction::of(model), work).await;
        return Findings {
            is_impossible: solved.bound == f64::INFINITY && !outcome.is_feasible(),
            ..Findings::of(outcome)
        };
    };
    let mut findings = Findings::of(outcome);
    let outcome = &findings.outcome;
    for (index, bound) in solved.goal_bounds.into_iter().enumerate() {
        let goal = &model.priorities[index];
        let is_held_back = goal.is_extreme() || !goal.periods_missed(model, outcome).is_empty();
        let mut found = GoalFindings { bound: Some(bound), causes: None };
        if let Some(feasible_set) = is_held_back.then(|| FeasibleSet::keeping(model, outcome.clone(), index)).flatten()
        {
            let cost_function =
                feasible_set.cost_function(model, CostFunction::goal(model, index, model.goals.hedging));
            found.causes = causes(&feasible_set.descent(model, &cost_function, work, &ignore), outcome).await;
        }
        findings.goals.push(found);
    }
    // Where the product is 0, nothing can improve it.
    let is_zero = model.goals.kind == ObjectiveKind::Product && outcome.rank.cost == 0.0;
    if let Some(feasible_set) =
        FeasibleSet::keeping(model, outcome.clone(), model.priorities.len()).filter(|_| !is_zero)
    {
        let cost_function = feasible_set.cost_function(model, cost_function);
        findings.margins =
            margins(&feasible_set.descent(model, &cost_function, work, &ignore), outcome, solved.start).await;
    }
    // Easing a limit that holds a priority back would serve that priority, and not the objective.
    let causes: Vec<_> =
        findings.goals.iter().flat_map(|goal| &goal.causes).flat_map(|causes| &causes.limits).collect();
    if let Some(margins) = &mut findings.margins {
        margins
            .binding
            .retain(|limit| !causes.iter().any(|cause| (cause.limit, &cause.id) == (limit.limit, &limit.id)));
    }
    findings
}

/// The objective alone, on a ground whose priorities are settled.
async fn objective(
    model: &Model,
    feasible_set: &FeasibleSet,
    effort: u64,
    work: &Work,
    observer: &Observer<'_>,
) -> Solved {
    if model.goals.kind == ObjectiveKind::Product {
        let best = product::optimise(model, feasible_set, work, observer.schedule).await;
        let bound =
            product::bound(model, feasible_set, &feasible_set.reachable, best.as_ref().map(|(best, _)| best), work)
                .await;
        return Solved { best, bound, goal_bounds: Vec::new(), start: None };
    }
    let cost_function = feasible_set.cost_function(model, CostFunction::of(model));
    let optimum = feasible_set.optimise(model, &cost_function, effort, work, observer).await;
    Solved {
        start: optimum.best.as_ref().and_then(|best| best.start.clone()),
        best: optimum.best.map(|best| (best.outcome, cost_function)),
        bound: optimum.bound,
        goal_bounds: Vec::new(),
    }
}

async fn in_order(
    model: &Model,
    feasible_set: FeasibleSet,
    effort: u64,
    work: &Work,
    observer: &Observer<'_>,
) -> Solved {
    let mut best = search(model, feasible_set, work, observer).await;
    let mut unproven = Solved { best: None, bound: f64::NEG_INFINITY, goal_bounds: Vec::new(), start: None };
    if let (None, Ok(feasible_set)) = (&best, FeasibleSet::new(model)) {
        // Branching either proves that no schedule keeps the limits, or may come upon one.
        let any = feasible_set.optimise(model, &CostFunction::none(model), effort, work, &Observer::NONE).await;
        unproven.bound = if any.bound == f64::INFINITY { any.bound } else { unproven.bound };
        let Some(found) = any.best else { return unproven };
        best = search(model, FeasibleSet { incumbent: Some(found.outcome), ..feasible_set }, work, observer).await;
    }
    let Some(mut best) = best else { return unproven };
    (observer.bound)(f64::NEG_INFINITY);
    // A proof may come upon a better schedule. What follows it is then done again, once.
    for takes_better in [true, false] {
        match prove(model, &best, effort, takes_better, work, observer).await {
            Some(Ok((goal_bounds, bound))) => return Solved { best: Some(best), bound, goal_bounds, start: None },
            Some(Err(better)) => best = better,
            None => break,
        }
    }
    Solved { best: Some(best), ..unproven }
}

/// Meets the priorities that are not yet settled, and then the objective, with no proof.
async fn search(
    model: &Model,
    feasible_set: FeasibleSet,
    work: &Work,
    observer: &Observer<'_>,
) -> Option<(Outcome, CostFunction)> {
    let feasible_set = feasible_set.meet_priorities(model, Starts::Several, work, observer.schedule).await?;
    let found =
        objective(model, &feasible_set, 0, work, &Observer { schedule: observer.schedule, ..Observer::NONE }).await;
    found.best.or(feasible_set.incumbent.map(|known| (known, CostFunction::of(model))))
}

/// The bounds on the priorities and the objective; or, as the error, a better schedule.
async fn prove(
    model: &Model,
    (outcome, _): &(Outcome, CostFunction),
    effort: u64,
    takes_better: bool,
    work: &Work,
    observer: &Observer<'_>,
) -> Option<Result<(Vec<f64>, f64), (Outcome, CostFunction)>> {
    let unsettled = model.priorities.iter().zip(&outcome.rank.scores).filter(|(_, cost)| **cost != 0.0).count();
    let effort = effort / (unsettled as u64 + 1);
    let (bounds, ranges) = match stages::prove(model, outcome, effort, takes_better, work).await? {
        Verdict::Bounds(bounds, ranges) => (bounds, ranges),
        Verdict::Better(better, count) => {
            return search(model, FeasibleSet::keeping(model, *better, count)?, work, observer).await.map(Err);
        }
    };
    let feasible_set = FeasibleSet::keeping(model, outcome.clone(), model.priorities.len())?;
    if model.goals.kind == ObjectiveKind::Product {
        let bound = product::bound(model, &feasible_set, &ranges, Some(outcome), work).await;
        return Some(Ok((bounds, bound.min(outcome.rank.cost))));
    }
    let cost_function = feasible_set.cost_function(model, CostFunction::of(model));
    let proven = stages::prove_one(&feasible_set, (model, &cost_function), &ranges, (effort, 1.0), work).await?;
    if takes_better
        && proven.best.cost < cost_function.cost(model, outcome) - SCORE_TOLERANCE * cost_function.scale(model, outcome)
    {
        let better = polish(&feasible_set.descent(model, &cost_function, work, observer.schedule), proven.best).await;
        return Some(Err((better.outcome, cost_function)));
    }
    Some(Ok((bounds, proven.bound)))
}
