//! The least-violating schedule, for when none that keeps the limits was found.

use super::cost_function::CostFunction;
use super::descent::{Descent, DescentSettings, Incumbent, ignore};
use super::elastic::{elastic, widened};
use super::polish::polish;
use super::search::FeasibleSet;
use super::stages::Starts;
use crate::engine::model::{Model, Outcome};
use crate::engine::solve::task::Work;

/// A miss below this share of the largest is taken to be left over from the solver, and is tried at 0.
const DUST: f64 = 1e-4;

/// First the least violation; then, missing each limit by no more than that, the priorities and the least cost.
pub async fn least_violating(model: &Model, cost_function: &CostFunction, work: &Work) -> Outcome {
    let Some(found) = least_violation(model, work).await else { return model.simulate(model.least_schedule()) };
    let mut schedule = found.outcome.schedule;
    let drains = schedule.flow.split_off(model.links.len());
    let first = model.evaluate(schedule);
    let second = least_cost(&widened(model, &first, &drains), cost_function, &first, work).await;
    let second = second.map(|found| model.evaluate(found.outcome.schedule));
    model.simulate(
        second.filter(|second| second.rank.violation <= first.rank.violation * (1.0 + 1e-6)).unwrap_or(first).schedule,
    )
}

async fn least_violation(model: &Model, work: &Work) -> Option<Incumbent> {
    let (elastic, violation) = elastic(model);
    let feasible_set = FeasibleSet::new(&elastic).ok()?;
    let descent = feasible_set.descent(&elastic, &violation, work, &ignore);
    let found = feasible_set.first_schedule(&descent, DescentSettings::FULL).await?;

    let misses: Vec<f64> = violation.hinges.iter().map(|hinge| hinge.excess(&elastic, &found.outcome)).collect();
    let dust = DUST * misses.iter().copied().fold(0.0, f64::max);
    if !misses.iter().any(|miss| (0.01 * model.tolerance..dust).contains(miss)) {
        return Some(found);
    }
    let slight = violation.hinges.iter().zip(&misses).filter(|(hinge, miss)| hinge.place.is_basic() && **miss < dust);
    let mut ranges = feasible_set.limits.clone();
    ranges.pin(&slight.map(|(hinge, _)| (hinge.place, hinge.within(0.0))).collect::<Vec<_>>());
    let pinned = Descent { ranges: &ranges, ..descent };
    let clean =
        pinned.run(pinned.guess(&found.outcome), DescentSettings { must_finish: false, ..DescentSettings::FULL }).await;
    Some(clean.filter(|clean| clean.cost <= found.cost * (1.0 + 1e-6)).unwrap_or(found))
}

async fn least_cost(widened: &Model, cost_function: &CostFunction, first: &Outcome, work: &Work) -> Option<Incumbent> {
    // The widened limits leave almost no interior. What the interior-point loop cannot finish there is only a refinement.
    let settings = DescentSettings { must_finish: false, ..DescentSettings::FULL };
    let feasible_set = FeasibleSet::keeping(widened, widened.evaluate(first.schedule.clone()), 0)?;
    let feasible_set = feasible_set.meet_priorities(widened, Starts::One(settings), work, &ignore).await?;
    let cost_function = feasible_set.cost_function(widened, cost_function.clone());
    let descent = feasible_set.descent(widened, &cost_function, work, &ignore);
    Some(polish(&descent, feasible_set.first_schedule(&descent, settings).await?).await)
}
