//! The least-violating schedule, for when none that keeps the limits was found.

use super::aim::{Aim, Cost, Hinge, Place};
use super::descent::Pace;
use super::linearise::Guess;
use super::ranges::Ranges;
use super::search::{Ground, ignore};
use crate::engine::model::{Link, Model, Outcome};
use crate::engine::solve::task::Work;

// What an hm3 of each violation costs. All are near 1, so their sum is what is least; the differences break ties
// toward a plan that can be run, where it is the final storage that gives way.
const FINAL_STORAGE: f64 = 1.0;
const STORAGE: f64 = 1.001;
const FLOOR: f64 = 1.01;
const OVERFLOW: f64 = 1.1;
/// Water from nowhere is the last resort.
const CONJURED: f64 = 1e3;

/// First the least violation; then, missing each limit by no more than that, the least cost.
pub async fn least_violating(model: &Model, aim: &Aim, work: &Work) -> Outcome {
    let (elastic, violation) = elastic(model);
    let found = match Ground::new(&elastic) {
        Ok(ground) => ground.first_schedule(&ground.descent(&elastic, &violation, work, &ignore), Pace::FULL).await,
        Err(_) => None,
    };
    let Some(found) = found else { return model.simulate(model.least_schedule()) };
    let mut schedule = found.outcome.schedule;
    let drains = schedule.flow.split_off(model.links.len());
    let first = model.simulate(schedule);

    let widened = widened(model, &first, &drains);
    let Ok(ground) = Ground::new(&widened) else { return first };
    let descent = ground.descent(&widened, aim, work, &ignore);
    let guess = Guess::at(&widened, &ground.limits, &first, None);
    let Some(found) = descent.run(guess, Pace::FULL).await else { return first };
    let found = super::tidy::tidy(&descent, found).await;
    let second = model.simulate(found.outcome.schedule);
    if second.rank.violation <= first.rank.violation * (1.0 + 1e-6) { second } else { first }
}

/// The model with its limits turned into costs. Each junction gains a last link, for the water it cannot balance.
fn elastic(model: &Model) -> (Model, Aim) {
    let (mut elastic, mut hinges, last) = (model.clone(), Vec::new(), model.periods() - 1);
    let mut below = |place, limit: f64, cost| hinges.push(Hinge::below(place, limit, Cost::linear(cost)));
    let mut ceilings = Vec::new();
    let mut above = |place, limit: f64, cost| ceilings.push(Hinge::above(place, limit, Cost::linear(cost)));
    let all_water: f64 = Ranges::limits(model).flow.iter().flatten().map(|span| span.high).sum::<f64>()
        + model
            .nodes
            .iter()
            .map(|node| node.capacity() + node.inflow.iter().map(|inflow| inflow.abs()).sum::<f64>())
            .sum::<f64>();
    for (n, node) in elastic.nodes.iter_mut().enumerate() {
        let (mut drawn, periods) = (0.0, 0..=last);
        if node.is_reservoir {
            node.final_min.take().into_iter().for_each(|limit| below(Place::Storage(n, last), limit, FINAL_STORAGE));
            node.final_max.take().into_iter().for_each(|limit| above(Place::Storage(n, last), limit, FINAL_STORAGE));
            for t in periods {
                drawn += node.inflow[t].min(0.0);
                below(Place::Storage(n, t), node.min[t], STORAGE);
                below(Place::Storage(n, t), 0.0, if drawn < 0.0 { CONJURED } else { 0.0 });
                above(Place::Storage(n, t), node.max[t], STORAGE);
                (node.min[t], node.max[t]) = (drawn, 2.0 * all_water + 1.0);
            }
            continue;
        }
        let l = elastic.links.len();
        node.links_out.push(l);
        let min = periods
            .clone()
            .map(|t| if node.inflow[t] < 0.0 { node.inflow[t] - node.full_loss(t, 0.0, 0.0_f64).max(0.0) } else { 0.0 })
            .collect();
        let (id, name, max, value) = (String::new(), String::new(), vec![f64::INFINITY; last + 1], vec![0.0; last + 1]);
        elastic.links.push(Link { id, name, from: n, to: None, min, max, safe_flow: None, value, machine: None });
        for t in periods {
            below(Place::Flow(l, t), 0.0, CONJURED);
            above(Place::Flow(l, t), 0.0, OVERFLOW);
        }
    }
    for t in 0..=last {
        for l in 0..model.links.len() {
            below(Place::Flow(l, t), std::mem::take(&mut elastic.links[l].min[t]), FLOOR);
        }
        for (d, demand) in elastic.demands.iter_mut().enumerate() {
            below(Place::Delivered(d, t), std::mem::take(&mut demand.minimum[t]), FLOOR);
        }
    }
    hinges.append(&mut ceilings);
    hinges.retain(|hinge| hinge.cost.linear > 0.0);
    let aim = Aim { hinges, ..Aim::none(&elastic) };
    (elastic, aim)
}

/// The model with each limit moved just far enough to admit a schedule.
fn widened(model: &Model, outcome: &Outcome, drains: &[Vec<f64>]) -> Model {
    let mut widened = model.clone();
    let lower = |limits: &mut [f64], values: &[f64]| {
        limits.iter_mut().zip(values).for_each(|(limit, value)| *limit = limit.min(*value))
    };
    widened.links.iter_mut().zip(&outcome.schedule.flow).for_each(|(link, flow)| lower(&mut link.min, flow));
    widened
        .demands
        .iter_mut()
        .zip(&outcome.schedule.delivered)
        .for_each(|(demand, got)| lower(&mut demand.minimum, got));
    let mut drains = drains.iter();
    for (node, storage) in widened.nodes.iter_mut().zip(&outcome.storage) {
        if !node.is_reservoir {
            node.inflow
                .iter_mut()
                .zip(drains.next().into_iter().flatten())
                .for_each(|(inflow, drained)| *inflow -= drained);
            continue;
        }
        let last = storage[model.periods()];
        lower(&mut node.min, &storage[1..]);
        node.max.iter_mut().zip(&storage[1..]).for_each(|(max, held)| *max = max.max(*held));
        (node.final_min, node.final_max) =
            (node.final_min.map(|min| min.min(last)), node.final_max.map(|max| max.max(last)));
    }
    widened
}
