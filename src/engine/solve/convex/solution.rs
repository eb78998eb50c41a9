//! A whole run: the priorities, the objective, their bounds, and what stands in the way of each.

use super::aim::Aim;
use super::descent::ignore;
use super::margins::{causes, margins};
use super::search::{Ground, Listener};
use super::stages::{self, Starts, Verdict};
use super::tidy::tidy;
use super::{product, restore};
use crate::engine::model::{Model, Outcome, SCORE_TOLERANCE};
use crate::engine::scenario::ObjectiveKind;
use crate::engine::solve::task::Work;
use crate::engine::solve::{Findings, GoalFindings};

/// The best schedule found, if any keeps the limits.
struct Solved {
    /// With the aim under which it was found.
    best: Option<(Outcome, Aim)>,
    /// On the objective's cost. Infinite where no schedule keeps the limits.
    bound: f64,
    /// On each priority's cost.
    goal_bounds: Vec<f64>,
}

/// The bound on the objective goes to the listener. `effort` is the counted work to spend on bounds.
pub async fn solve(model: &Model, effort: u64, work: &Work, listener: &Listener<'_>) -> Findings {
    let solved = match Ground::new(model) {
        Err(_) => Solved { best: None, bound: f64::INFINITY, goal_bounds: Vec::new() },
        Ok(ground) if model.priorities.is_empty() => objective(model, &ground, effort, work, listener).await,
        Ok(ground) => in_order(model, ground, effort, work, listener).await,
    };
    (listener.bound)(solved.bound);
    let Some((outcome, aim)) = solved.best else {
        let outcome = restore::least_violating(model, &Aim::of(model), work).await;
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
        if let Some(ground) = is_held_back.then(|| Ground::keeping(model, outcome.clone(), index)).flatten() {
            let aim = ground.aim(model, Aim::goal(model, index, model.goals.hedging));
            found.causes = causes(&ground.descent(model, &aim, work, &ignore), outcome).await;
        }
        findings.goals.push(found);
    }
    // Where the product is 0, nothing can improve it.
    let is_zero = model.goals.kind == ObjectiveKind::Product && outcome.rank.cost == 0.0;
    if let Some(ground) = Ground::keeping(model, outcome.clone(), model.priorities.len()).filter(|_| !is_zero) {
        let aim = ground.aim(model, aim);
        findings.margins = margins(&ground.descent(model, &aim, work, &ignore), outcome).await;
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
async fn objective(model: &Model, ground: &Ground, effort: u64, work: &Work, listener: &Listener<'_>) -> Solved {
    if model.goals.kind == ObjectiveKind::Product {
        let best = product::optimise(model, ground, work, listener.schedule).await;
        let bound = product::bound(model, ground, &ground.reachable, best.as_ref().map(|(best, _)| best), work).await;
        return Solved { best, bound, goal_bounds: Vec::new() };
    }
    let aim = ground.aim(model, Aim::of(model));
    let optimum = ground.optimise(model, &aim, effort, work, listener).await;
    Solved { best: optimum.best.map(|best| (best.outcome, aim)), bound: optimum.bound, goal_bounds: Vec::new() }
}

async fn in_order(model: &Model, ground: Ground, effort: u64, work: &Work, listener: &Listener<'_>) -> Solved {
    let mut best = search(model, ground, work, listener).await;
    let mut unproven = Solved { best: None, bound: f64::NEG_INFINITY, goal_bounds: Vec::new() };
    if let (None, Ok(ground)) = (&best, Ground::new(model)) {
        // Branching either proves that no schedule keeps the limits, or may come upon one.
        let any = ground.optimise(model, &Aim::none(model), effort, work, &Listener::DEAF).await;
        unproven.bound = if any.bound == f64::INFINITY { any.bound } else { unproven.bound };
        let Some(found) = any.best else { return unproven };
        best = search(model, Ground { incumbent: Some(found.outcome), ..ground }, work, listener).await;
    }
    let Some(mut best) = best else { return unproven };
    (listener.bound)(f64::NEG_INFINITY);
    // A proof may come upon a better schedule. What follows it is then done again, once.
    for takes_better in [true, false] {
        match prove(model, &best, effort, takes_better, work, listener).await {
            Some(Ok((goal_bounds, bound))) => return Solved { best: Some(best), bound, goal_bounds },
            Some(Err(better)) => best = better,
            None => break,
        }
    }
    Solved { best: Some(best), ..unproven }
}

/// Meets the priorities that are not yet settled, and then the objective, with no proof.
async fn search(model: &Model, ground: Ground, work: &Work, listener: &Listener<'_>) -> Option<(Outcome, Aim)> {
    let ground = ground.meet_priorities(model, Starts::Several, work, listener.schedule).await?;
    let found = objective(model, &ground, 0, work, &Listener { schedule: listener.schedule, ..Listener::DEAF }).await;
    found.best.or(ground.incumbent.map(|known| (known, Aim::of(model))))
}

/// The bounds on the priorities and the objective; or, as the error, a better schedule.
async fn prove(
    model: &Model,
    (outcome, _): &(Outcome, Aim),
    effort: u64,
    takes_better: bool,
    work: &Work,
    listener: &Listener<'_>,
) -> Option<Result<(Vec<f64>, f64), (Outcome, Aim)>> {
    let unsettled = model.priorities.iter().zip(&outcome.rank.scores).filter(|(_, cost)| **cost != 0.0).count();
    let effort = effort / (unsettled as u64 + 1);
    let (bounds, ranges) = match stages::prove(model, outcome, effort, takes_better, work).await? {
        Verdict::Bounds(bounds, ranges) => (bounds, ranges),
        Verdict::Better(better, count) => {
            return search(model, Ground::keeping(model, *better, count)?, work, listener).await.map(Err);
        }
    };
    let ground = Ground::keeping(model, outcome.clone(), model.priorities.len())?;
    if model.goals.kind == ObjectiveKind::Product {
        let bound = product::bound(model, &ground, &ranges, Some(outcome), work).await;
        return Some(Ok((bounds, bound.min(outcome.rank.cost))));
    }
    let aim = ground.aim(model, Aim::of(model));
    let proven = stages::prove_one(&ground, (model, &aim), &ranges, (effort, 1.0), work).await?;
    if takes_better && proven.best.cost < aim.cost(model, outcome) - SCORE_TOLERANCE * aim.scale(model, outcome) {
        let better = tidy(&ground.descent(model, &aim, work, listener.schedule), proven.best).await;
        return Some(Err((better.outcome, aim)));
    }
    Some(Ok((bounds, proven.bound)))
}
