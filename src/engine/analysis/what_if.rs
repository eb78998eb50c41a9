//! A schedule with one decision changed by hand.

use crate::engine::model::{Model, Outcome, Schedule};

/// Sets one period of a link (`slot` counts links, then demands) and simulates the result. Junctions pass the difference
/// on, since they cannot hold it; reservoirs take it up, and may go past their limits.
pub fn with_decision(model: &Model, schedule: &Schedule, slot: usize, period: usize, volume: f64) -> Outcome {
    let mut schedule = schedule.clone();
    schedule.flow.iter_mut().chain(&mut schedule.delivered).nth(slot).into_iter().for_each(|row| row[period] = volume);
    for node in model.order.iter().map(|n| &model.nodes[*n]).filter(|node| !node.is_reservoir) {
        let (flow, delivered) = (|l: usize| schedule.flow[l][period], |d: usize| schedule.delivered[d][period]);
        let mut surplus =
            node.outflow_to(period, 0.0, node.entering(period, flow, delivered), 0.0) - node.leaving(flow, delivered);
        let mut outlets: Vec<usize> =
            node.links_out.iter().copied().filter(|l| *l != slot && !model.links[*l].is_pump()).collect();
        // Turbines gain first and lose last; deliveries lose only what the links cannot.
        outlets.sort_by_key(|l| model.links[*l].is_turbine() != (surplus > 0.0));
        let mut adjust = |value: &mut f64, min: f64, max: f64| {
            let moved =
                if surplus.abs() > 0.1 * model.tolerance { (*value + surplus).max(min).min(max) } else { *value };
            (surplus, *value) = (surplus - (moved - *value), moved);
        };
        outlets.into_iter().for_each(|l| {
            adjust(&mut schedule.flow[l][period], model.links[l].min[period], model.links[l].max[period])
        });
        for &d in node.demands.iter().filter(|d| model.links.len() + **d != slot) {
            adjust(&mut schedule.delivered[d][period], 0.0, model.demands[d].amount[period]);
        }
    }
    model.simulate(schedule)
}
