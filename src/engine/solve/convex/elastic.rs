//! A model whose limits are costs, and one whose limits are widened to admit a schedule.

use super::cost::{Cost, Hinge};
use super::cost_function::CostFunction;
use crate::engine::model::{Link, Model, Node, Outcome, Place, Ramp, share};

// What an hm3 of each violation costs. All are near 1, so their sum is what is least; the differences break ties
// toward a plan that can be run, where it is the final storage that gives way.
const FINAL: f64 = 1.0;
const STORAGE: f64 = 1.001;
const CHANGE: f64 = 1.005;
const FLOOR: f64 = 1.01;
const OVERFLOW: f64 = 1.1;
/// Water from nowhere is the last resort.
const CONJURED: f64 = 1e3;

// A floor costs up to this much more for being small, and for being early. Without that a shortfall would be smeared
// over every period that shares the water, and would blame periods that could have been met.
const SMALL: f64 = 4e-4;
const EARLY: f64 = 2e-4;

/// Whether a node may hold less than nothing, or have water that it cannot pass on.
fn needs_drain(node: &Node) -> bool {
    !node.is_reservoir || node.inflow.iter().any(|inflow| *inflow < 0.0)
}

/// For each node, whether it can let any amount out of the system at any time. It is then never overfilled.
fn can_spill(model: &Model) -> Vec<bool> {
    let mut can_spill = vec![false; model.nodes.len()];
    for &n in model.order.iter().rev() {
        let is_free = |link: &Link| {
            let is_unlimited = link.max.iter().all(|max| max.is_infinite()) && link.max_by_storage.is_none();
            is_unlimited && link.ramp.is_none() && !link.is_pump() && link.to.is_none_or(|to| can_spill[to])
        };
        let node = &model.nodes[n];
        let is_unrestricted = node.ramp.is_none() && node.max.iter().all(|max| *max >= node.dead);
        can_spill[n] = is_unrestricted && node.links_out.iter().any(|l| is_free(&model.links[*l]));
    }
    can_spill
}

/// All the water that can ever be in the system.
fn all_water(model: &Model) -> f64 {
    let gained = |node: &Node| {
        let rain: f64 = node.evaporation.iter().map(|depth| (-depth).max(0.0)).sum();
        node.initial
            + node.inflow.iter().map(|inflow| inflow.abs()).sum::<f64>()
            + rain * node.curve.area_range(0.0, f64::MAX).1
    };
    let under_way = model.links.iter().filter_map(|link| Some(link.transit.as_ref()?.hours * link.earlier_flow?));
    model.nodes.iter().map(gained).chain(under_way).sum()
}

/// The model with its limits turned into costs, but for the capacities of its outlets, which nothing can exceed.
/// Each node that needs one gains a last link, for the water it cannot balance.
pub fn elastic(model: &Model) -> (Model, CostFunction) {
    let mut elastic = Model { priorities: Vec::new(), ..model.clone() };
    let (mut hinges, last) = (Vec::new(), model.periods() - 1);
    let mut limit = |place, side: f64, threshold: f64, cost: f64| {
        hinges.extend(threshold.is_finite().then_some(Hinge { place, side, threshold, cost: Cost::linear(cost) }));
    };
    let (can_spill, unlimited) = (can_spill(model), 2.0 * all_water(model) + 1.0);
    for (n, node) in elastic.nodes.iter_mut().enumerate().filter(|(_, node)| node.is_reservoir) {
        limit(Place::Storage(n, last), -1.0, node.final_min.take().unwrap_or(f64::NAN), FINAL);
        limit(Place::Storage(n, last), 1.0, node.final_max.take().unwrap_or(f64::NAN), FINAL);
        let hm3_per_metre = share(1.0, node.curve.slopes(node.initial).0).max(model.tolerance);
        for t in 0..=last {
            limit(Place::Storage(n, t), -1.0, std::mem::take(&mut node.min[t]), STORAGE);
            if !can_spill[n] {
                limit(Place::Storage(n, t), 1.0, node.max[t], STORAGE);
                node.max[t] = node.max[t].max(unlimited);
            }
            if let Some(Ramp { rise, fall }) = &node.ramp {
                limit(Place::LevelRise(n, t), 1.0, rise[t], CHANGE * hm3_per_metre);
                limit(Place::LevelRise(n, t), -1.0, -fall[t], CHANGE * hm3_per_metre);
            }
        }
        node.ramp = None;
    }
    for (l, link) in elastic.links.iter_mut().enumerate() {
        limit(Place::InTransit(l, last), -1.0, link.final_transit.take().unwrap_or(f64::NAN), FINAL);
        for (t, Ramp { rise, fall }) in link.ramp.take().iter().flat_map(|ramp| (0..=last).map(move |t| (t, ramp))) {
            limit(Place::FlowRise(l, t), 1.0, rise[t], CHANGE);
            limit(Place::FlowRise(l, t), -1.0, -fall[t], CHANGE);
        }
    }
    let floors =
        model.links.iter().flat_map(|link| &link.min).chain(model.demands.iter().flat_map(|demand| &demand.minimum));
    let largest = floors.copied().fold(0.0, f64::max);
    let mut floor = |place: Place, floor: &mut f64| {
        let earliness = 1.0 - place.period() as f64 / model.periods() as f64;
        let cost = FLOOR + SMALL * (1.0 - share(*floor, largest)) + EARLY * earliness;
        limit(place, -1.0, std::mem::take(floor), cost);
    };
    for t in 0..=last {
        elastic.links.iter_mut().enumerate().for_each(|(l, link)| floor(Place::Flow(l, t), &mut link.min[t]));
        elastic
            .demands
            .iter_mut()
            .enumerate()
            .for_each(|(d, demand)| floor(Place::Delivered(d, t), &mut demand.minimum[t]));
    }
    for (n, node) in elastic.nodes.iter_mut().enumerate().filter(|(_, node)| needs_drain(node)) {
        let l = elastic.links.len();
        node.links_out.push(l);
        let lacking = |t: usize| {
            if node.inflow[t] < 0.0 { node.inflow[t] - node.full_loss(t, node.initial, 0.0).max(0.0) } else { 0.0 }
        };
        let max = vec![if node.is_reservoir { 0.0 } else { f64::INFINITY }; last + 1];
        elastic.links.push(Link {
            from: n,
            min: (0..=last).map(lacking).collect(),
            max,
            value: vec![0.0; last + 1],
            ..Link::default()
        });
        for t in 0..=last {
            limit(Place::Flow(l, t), -1.0, 0.0, CONJURED);
            limit(Place::Flow(l, t), 1.0, 0.0, OVERFLOW);
        }
    }
    let cost_function = CostFunction { hinges, ..CostFunction::none(&elastic) };
    (elastic, cost_function)
}

/// The model with each limit moved just far enough to admit a schedule. `drains` are the flows of the added links.
pub fn widened(model: &Model, outcome: &Outcome, drains: &[Vec<f64>]) -> Model {
    let mut widened = model.clone();
    let lower = |limits: &mut [f64], values: &[f64]| {
        limits.iter_mut().zip(values).for_each(|(limit, value)| *limit = limit.min(*value));
    };
    let widen = |ramp: &mut Option<Ramp>, place: &dyn Fn(usize) -> Place| {
        let Some(Ramp { rise, fall }) = ramp else { return };
        for (t, change) in (0..model.periods()).map(|t| (t, place(t).read(model, outcome))) {
            (rise[t], fall[t]) = (rise[t].max(change), fall[t].max(-change));
        }
    };
    let last = model.periods() - 1;
    for (l, link) in widened.links.iter_mut().enumerate() {
        lower(&mut link.min, &outcome.schedule.flow[l]);
        widen(&mut link.ramp, &|t| Place::FlowRise(l, t));
        link.final_transit = link.final_transit.map(|least| least.min(Place::InTransit(l, last).read(model, outcome)));
    }
    widened
        .demands
        .iter_mut()
        .zip(&outcome.schedule.delivered)
        .for_each(|(demand, got)| lower(&mut demand.minimum, got));
    for (node, drained) in widened.nodes.iter_mut().filter(|node| needs_drain(node)).zip(drains) {
        node.inflow.iter_mut().zip(drained).for_each(|(inflow, drained)| *inflow -= drained);
    }
    for (n, node) in widened.nodes.iter_mut().enumerate().filter(|(_, node)| node.is_reservoir) {
        let ends = &outcome.storage[n][1..];
        lower(&mut node.min, ends);
        node.max.iter_mut().zip(ends).for_each(|(max, held)| *max = max.max(*held));
        widen(&mut node.ramp, &|t| Place::LevelRise(n, t));
        node.final_min = node.final_min.map(|min| min.min(ends[last]));
        node.final_max = node.final_max.map(|max| max.max(ends[last]));
    }
    widened
}
