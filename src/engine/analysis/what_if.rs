//! A schedule with one decision changed by hand.

use crate::engine::model::{Model, Outcome, Schedule};

/// Sets one period of a link (`slot` counts links, then demands) and simulates the result. Junctions pass the difference
/// on when it reaches them, since they cannot hold it; reservoirs take it up, and may go past their limits.
pub fn with_decision(model: &Model, schedule: &Schedule, slot: usize, period: usize, volume: f64) -> Outcome {
    let mut schedule = schedule.clone();
    schedule.flow.iter_mut().chain(&mut schedule.delivered).nth(slot).into_iter().for_each(|row| row[period] = volume);
    let is_delayed = model.links.iter().any(|link| link.transit.is_some());
    for t in period..if is_delayed { model.periods() } else { period + 1 } {
        for &n in model.order.iter().filter(|n| !model.nodes[**n].is_reservoir) {
            pass_on(model, &mut schedule, n, t, Some(slot).filter(|_| t == period));
        }
    }
    model.simulate(schedule)
}

/// Balances a junction by every outlet but the one that was set.
fn pass_on(model: &Model, schedule: &mut Schedule, n: usize, t: usize, set: Option<usize>) {
    let node = &model.nodes[n];
    let leaving = node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]);
    let mut surplus = node.outflow_to(t, 0.0, model.entering(n, t, schedule), 0.0) - leaving;
    let mut outlets: Vec<usize> =
        node.links_out.iter().copied().filter(|l| Some(*l) != set && !model.links[*l].is_pump()).collect();
    // Turbines gain first and lose last; deliveries lose only what the links cannot.
    outlets.sort_by_key(|l| model.links[*l].is_turbine() != (surplus > 0.0));
    let mut adjust = |value: &mut f64, min: f64, max: f64| {
        let moved = if surplus.abs() > 0.1 * model.tolerance { (*value + surplus).max(min).min(max) } else { *value };
        (surplus, *value) = (surplus - (moved - *value), moved);
    };
    outlets.into_iter().for_each(|l| adjust(&mut schedule.flow[l][t], model.links[l].min[t], model.links[l].max[t]));
    for &d in node.demands.iter().filter(|d| Some(model.links.len() + **d) != set) {
        adjust(&mut schedule.delivered[d][t], 0.0, model.demands[d].amount[t]);
    }
}
