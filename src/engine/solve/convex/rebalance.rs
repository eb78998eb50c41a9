//! Turns a programme's nearly balanced answer into a schedule that balances exactly.

use super::ranges::Ranges;
use crate::engine::model::{Model, Outcome, Schedule};
use crate::engine::solve::programme::Span;

/// A balance is left open by up to this share of the tolerance, sooner than open an outlet for a trace.
const UNSEEN: f64 = 0.05;

/// One way out of a node in one period.
struct Outlet {
    /// Its place among the links and then the demands.
    slot: usize,
    min: f64,
    max: f64,
}

impl Outlet {
    /// A link, within its range, its capacity at a mean storage and the limits on its change from the periods on either side.
    fn of_link(model: &Model, ranges: &Ranges, water: &[Vec<f64>], l: usize, t: usize, mean_storage: f64) -> Self {
        let link = &model.links[l];
        let Span { low: mut min, high } = ranges.flow[l][t];
        let mut max = high.min(link.outlet_capacity(model.hours[t], mean_storage));
        if let Some(ramp) = &link.ramp {
            let before = model.flow_before(l, t, |before| water[l][before]);
            (min, max) = (min.max(before - ramp.fall[t]), max.min(before + ramp.rise[t]));
            if let Some(next) = water[l].get(t + 1) {
                let ratio = model.hours[t] / model.hours[t + 1];
                (min, max) = (min.max((next - ramp.rise[t + 1]) * ratio), max.min((next + ramp.fall[t + 1]) * ratio));
            }
        }
        // A flow that is past one of those already is not pushed further by them.
        Self { slot: l, min: min.min(water[l][t]), max: max.max(water[l][t]) }
    }
}

/// Goes forward in time and down the cascade, moving the outflows that are clear of their limits so that each node ends
/// on its target storage. An outflow at a limit is moved only to keep a storage limit. The result is simulated.
pub fn rebalance(model: &Model, ranges: &Ranges, schedule: Schedule, targets: &[Vec<f64>]) -> Outcome {
    let links = model.links.len();
    let mut water = [schedule.flow, schedule.delivered].concat();
    let limits = model
        .links
        .iter()
        .map(|link| (&link.min, &link.max))
        .chain(model.demands.iter().map(|d| (&d.minimum, &d.amount)));
    for (water, (min, max)) in water.iter_mut().zip(limits) {
        water.iter_mut().enumerate().for_each(|(t, value)| *value = snap(*value, min[t], max[t]));
    }
    let mut storage: Vec<f64> = model.nodes.iter().map(|node| node.initial).collect();
    let mut outlets = Vec::new();
    for t in 0..model.periods() {
        for &n in &model.order {
            let node = &model.nodes[n];
            outlets.clear();
            // A pump's water may already have been counted upstream.
            let gravity = node.links_out.iter().map(|l| (*l, &model.links[*l])).filter(|(_, link)| !link.is_pump());
            let mean = 0.5 * (storage[n] + targets[n][t + 1]);
            outlets.extend(gravity.map(|(l, _)| Outlet::of_link(model, ranges, &water, l, t, mean)));
            let demands = node.demands.iter().map(|d| (links + d, ranges.delivered[*d][t]));
            outlets.extend(demands.map(|(slot, span)| Outlet { slot, min: span.low, max: span.high }));

            let arriving = |l: usize| model.links[l].arriving(t, |source| water[l][source]);
            let mut present = storage[n] + node.entering(t, arriving, |d| water[links + d][t]);
            let leaving = |water: &[Vec<f64>]| node.leaving(|l| water[l][t], |d| water[links + d][t]);
            let outflow_to = |end: f64| node.outflow_to(t, storage[n], present, end);
            let ((min, max), (lowest, highest)) = (node.limits(t), node.reach_from(t, storage[n]));
            let lowest = if leaving(&water) > 0.0 { lowest.max(node.dead) } else { lowest };
            let (min, max) = (min.max(lowest.min(max)), max.min(highest.max(min)));
            let change = outflow_to(snap(targets[n][t + 1], min, max)) - leaving(&water);
            shift(&mut water, &outlets, t, change, false);
            let out = leaving(&water);
            let change = out.max(outflow_to(max)).min(outflow_to(min.min(max))) - out;
            if change.abs() > UNSEEN * model.tolerance {
                if change.abs() <= model.tolerance && hold_upstream(model, &mut water, &mut storage, n, t, change) {
                    present -= change;
                } else {
                    shift(&mut water, &outlets, t, change, true);
                }
            }
            if node.is_reservoir {
                storage[n] = node.end_storage(t, storage[n], present, leaving(&water));
            }
        }
    }
    let delivered = water.split_off(links);
    model.evaluate(Schedule { flow: water, delivered })
}

/// Keeps a trace of water in a reservoir above node `n`, which would otherwise have to spill it. `storage` holds the
/// ends of this period for the nodes above. Says whether there was a way.
fn hold_upstream(model: &Model, water: &mut [Vec<f64>], storage: &mut [f64], n: usize, t: usize, trace: f64) -> bool {
    let is_clear = |value: f64, _: f64, (min, max): (f64, f64)| (value - min).min(max - value) > model.tolerance;
    // Failing that, a value may leave its ceiling by the trace, which shows less than an outlet opened for it.
    let has_room = |value: f64, change: f64, (min, max): (f64, f64)| {
        value - min > model.tolerance && value + change <= max + UNSEEN * model.tolerance
    };
    let way_up = |may_move: &dyn Fn(f64, f64, (f64, f64)) -> bool| {
        let (mut way, mut n) = (Vec::new(), n);
        loop {
            let l = *model.nodes[n].links_in.iter().find(|&&l| {
                let link = &model.links[l];
                !link.is_pump() && link.is_immediate() && may_move(water[l][t], -trace, (link.min[t], link.max[t]))
            })?;
            way.push(l);
            n = model.links[l].from;
            if model.nodes[n].is_reservoir && may_move(storage[n], trace, model.nodes[n].limits(t)) {
                return Some((way, n));
            }
        }
    };
    let Some((way, holder)) = way_up(&is_clear).or_else(|| way_up(&has_room).filter(|_| trace > 0.0)) else {
        return false;
    };
    storage[holder] += trace;
    way.into_iter().for_each(|l| water[l][t] -= trace);
    true
}

/// The value, within its limits, and on one of them if only rounding keeps it off.
fn snap(value: f64, min: f64, max: f64) -> f64 {
    let rounding = 1e-13 * value.abs() + 1e-14;
    if value >= max - rounding {
        max
    } else if value <= min + rounding {
        min
    } else {
        value
    }
}

/// Changes the total outflow, first where there is most room on both sides.
fn shift(water: &mut [Vec<f64>], outlets: &[Outlet], t: usize, mut change: f64, may_leave_limits: bool) {
    for _ in 0..outlets.len() {
        let room = |outlet: &&Outlet| {
            let (down, up) = (water[outlet.slot][t] - outlet.min, outlet.max - water[outlet.slot][t]);
            if !may_leave_limits {
                down.min(up)
            } else if change < 0.0 {
                down
            } else {
                up
            }
        };
        let Some(outlet) =
            outlets.iter().filter(|outlet| room(outlet) > 0.0).max_by(|a, b| room(a).total_cmp(&room(b)))
        else {
            return;
        };
        let (before, wanted) = (water[outlet.slot][t], water[outlet.slot][t] + change);
        water[outlet.slot][t] = snap(wanted, outlet.min, outlet.max);
        if (outlet.min..=outlet.max).contains(&wanted) {
            return;
        }
        change -= water[outlet.slot][t] - before;
    }
}
