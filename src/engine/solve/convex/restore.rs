//! The least-violating schedule, for when none that keeps the limits was found.

use super::aim::Aim;
use super::descent::{Descent, Found, Pace, ignore};
use super::elastic::{elastic, widened};
use super::search::Ground;
use super::stages::Starts;
use super::tidy::tidy;
use crate::engine::model::{Model, Outcome};
use crate::engine::solve::task::Work;

/// A miss below this share of the largest is taken to be left over from the solver, and is tried at 0.
const DUST: f64 = 1e-4;

/// First the least violation; then, missing each limit by no more than that, the priorities and the least cost.
pub async fn least_violating(model: &Model, aim: &Aim, work: &Work) -> Outcome {
    let Some(found) = least_violation(model, work).await else { return model.simulate(model.least_schedule()) };
    let mut schedule = found.outcome.schedule;
    let drains = schedule.flow.split_off(model.links.len());
    let first = model.evaluate(schedule);
    let second = least_cost(&widened(model, &first, &drains), aim, &first, work).await;
    let second = second.map(|found| model.evaluate(found.outcome.schedule));
    model.simulate(
        second.filter(|second| second.rank.violation <= first.rank.violation * (1.0 + 1e-6)).unwrap_or(first).schedule,
    )
}

async fn least_violation(model: &Model, work: &Work) -> Option<Found> {
    let (elastic, violation) = elastic(model);
    let ground = Ground::new(&elastic).ok()?;
    let descent = ground.descent(&elastic, &violation, work, &ignore);
    let found = ground.first_schedule(&descent, Pace::FULL).await?;

    let misses: Vec<f64> = violation.hinges.iter().map(|hinge| hinge.excess(&elastic, &found.outcome)).collect();
    let dust = DUST * misses.iter().copied().fold(0.0, f64::max);
    if !misses.iter().any(|miss| (0.01 * model.tolerance..dust).contains(miss)) {
        return Some(found);
    }
    let slight = violation.hinges.iter().zip(&misses).filter(|(hinge, miss)| hinge.place.is_basic() && **miss < dust);
    let mut ranges = ground.limits.clone();
    ranges.pin(&slight.map(|(hinge, _)| (hinge.place, hinge.within(0.0))).collect::<Vec<_>>());
    let pinned = Descent { ranges: &ranges, ..descent };
    let clean = pinned.run(pinned.guess(&found.outcome), Pace { must_finish: false, ..Pace::FULL }).await;
    Some(clean.filter(|clean| clean.cost <= found.cost * (1.0 + 1e-6)).unwrap_or(found))
}

async fn least_cost(widened: &Model, aim: &Aim, first: &Outcome, work: &Work) -> Option<Found> {
    // The widened limits leave almost no interior. What the quick solver cannot finish there is only a refinement.
    let pace = Pace { must_finish: false, ..Pace::FULL };
    let ground = Ground::keeping(widened, widened.evaluate(first.schedule.clone()), 0)?;
    let ground = ground.meet_priorities(widened, Starts::One(pace), work, &ignore).await?;
    let aim = ground.aim(widened, aim.clone());
    let descent = ground.descent(widened, &aim, work, &ignore);
    Some(tidy(&descent, ground.first_schedule(&descent, pace).await?).await)
}
