//! What genes mean where they stand for storage, worked out once for a model.
//!
//! A gene places a reservoir's storage at a period's end, from the lowest at 0 to the highest at 1. Most reservoirs have it
//! placed among the storages that the period can reach from its start, so that a change in one period does not upset the next.
//! One that calls on another for water must be known beforehand, and has it placed within a fixed corridor.

use super::merit::MeritOrder;
use crate::engine::model::{Link, Model};
use crate::engine::sorting::Order;

/// A pump's source has water of its own where this many times as much passes it as passes the lake above.
const OWN_WATER: f64 = 1.1;

/// The genes of every reservoir, and how the water that they let out is shared.
pub(super) struct Levels {
    pub genes: usize,
    pub nodes: Vec<Supply>,
    pub merit: MeritOrder,
    /// For each link and period, the most that is worth sending through it for its own sake.
    pub useful: Vec<Vec<f64>>,
    /// For each node and period, the most that it lets out by choice: all that is useful, short of a flood below.
    pub most_released: Vec<Vec<f64>>,
    /// For each link, whether it is a pump in a loop that runs to raise the lake above it to its gene.
    pub fills: Vec<bool>,
}

/// How a node is supplied, and whom it supplies.
pub(super) struct Supply {
    /// Its first gene, of one a period. A node that cannot store has none.
    pub gene: Option<usize>,
    /// Its least and most storage at each period's end, where it calls on another node. Otherwise empty.
    pub corridor: Vec<(f64, f64)>,
    /// The node that it calls on, and the links from there, turbines first.
    pub source: Option<usize>,
    pub feeders: Vec<usize>,
    /// The nodes that call on it, directly or through others, from downstream up.
    pub served: Vec<usize>,
    /// Whether a pump in a loop fills it.
    pub is_pumped: bool,
    /// Its links whose capacity depends on the level, each with another to the same node whose capacity does not.
    pub bypasses: Vec<(usize, usize)>,
}

impl Supply {
    /// Its first gene, if that is placed among the storages that a period can reach, and not in a corridor.
    pub fn gene_within_reach(&self) -> Option<usize> {
        self.gene.filter(|_| self.corridor.is_empty())
    }
}

impl Levels {
    /// `floors` is each link's least flow, and `natural` roughly the water that passes each node.
    pub fn new(model: &Model, floors: &[Vec<f64>], is_back: &impl Fn(&Link) -> bool, natural: &[f64]) -> Self {
        // Pumping a lake's own releases back is a plain loss, unless energy is cheaper at some times than at others.
        let has_prices = model.goals.price.iter().any(|price| *price != model.goals.price[0]);
        let has_own_water = |link: &Link| link.to.is_some_and(|to| natural[link.from] > OWN_WATER * natural[to]);
        let fills: Vec<bool> =
            model.links.iter().map(|link| is_back(link) && (has_prices || has_own_water(link))).collect();
        let sources = sources(model, is_back, natural);
        let (mut genes, mut nodes) = (0, Vec::new());
        for (n, node) in model.nodes.iter().enumerate() {
            let gene = (node.live_storage() > 0.0).then_some(genes);
            genes += gene.map_or(0, |_| model.periods());
            let mut feeders = node.links_in.clone();
            feeders.retain(|l| Some(model.links[*l].from) == sources[n]);
            feeders.order_by_key(|l| (model.links[*l].is_pump(), !model.links[*l].is_turbine()));
            let is_pumped = node.links_in.iter().any(|l| fills[*l]);
            let calls = sources[n].is_some() || (is_pumped && (!node.demands.is_empty() || sources.contains(&Some(n))));
            let corridor = if calls { corridor(model, n, floors) } else { Vec::new() };
            let bypasses = node.links_out.iter().filter_map(|l| Some((*l, model.bypass_of(*l)?))).collect();
            nodes.push(Supply { gene, corridor, source: sources[n], feeders, served: Vec::new(), is_pumped, bypasses });
        }
        for &n in model.order.iter().rev() {
            std::iter::successors(sources[n], |above| sources[*above]).for_each(|above| nodes[above].served.push(n));
        }
        let merit = MeritOrder::new(model);
        let useful = |(l, link)| (0..model.periods()).map(|t| useful(model, link, t, merit.passage[t][l])).collect();
        let useful: Vec<Vec<f64>> = model.links.iter().enumerate().map(useful).collect();
        Self { genes, nodes, most_released: most_released(model, floors, &useful), useful, merit, fills }
    }
}

/// The node that each calls on: one that needs no pump if it has any, then the wettest, then the furthest downstream.
/// A node calls only if it has demands to meet, at itself or below, or if its water must be lifted or diverted to it.
fn sources(model: &Model, is_back: &impl Fn(&Link) -> bool, natural: &[f64]) -> Vec<Option<usize>> {
    let mut main_link: Vec<Option<&Link>> = vec![None; model.nodes.len()];
    let merit = |link: &Link| (!link.is_pump(), natural[link.from]);
    for link in model.order.iter().flat_map(|n| &model.nodes[*n].links_out).map(|l| &model.links[*l]) {
        let is_best = |to: &usize| !is_back(link) && main_link[*to].is_none_or(|held| merit(link) >= merit(held));
        if let Some(to) = link.to.filter(is_best) {
            main_link[to] = Some(link);
        }
    }
    let mut sources = vec![None; model.nodes.len()];
    for &n in model.order.iter().rev() {
        let has_needs = !model.nodes[n].demands.is_empty() || sources.contains(&Some(n));
        let forks = |link: &Link| {
            model.nodes[link.from].links_out.iter().any(|l| model.links[*l].to != link.to && !is_back(&model.links[*l]))
        };
        let is_diverted = |link: &Link| model.nodes[n].is_reservoir && link.machine.is_none() && forks(link);
        sources[n] = main_link[n].filter(|link| has_needs || link.is_pump() || is_diverted(link)).map(|link| link.from);
    }
    sources
}

/// A lake is not drawn down through its spillway, unless something other than supply and energy may call for that.
fn useful(model: &Model, link: &Link, t: usize, passage: f64) -> f64 {
    let has_other_goals = model.has_flood_limits() || !model.priorities.is_empty() || link.value[t] > 0.0;
    match &link.machine {
        Some(pump) if pump.is_pump => 0.0,
        Some(turbine) => {
            let at_least_head = |n: usize| model.nodes[n].level_range()[usize::from(n != link.from)];
            let (head, hours) = (turbine.still_drop(at_least_head), model.hours[t]);
            let full_load = turbine.flow_for(turbine.capacity * turbine.service_hours(t, hours), head, hours);
            if head > 0.0 { link.max[t].min(full_load) } else { link.max[t] }
        }
        None if has_other_goals || (passage > 0.0 && !model.has_turbine(link.from)) => link.max[t],
        None => 0.0,
    }
}

fn most_released(model: &Model, floors: &[Vec<f64>], useful: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut most = vec![vec![0.0; model.periods()]; model.nodes.len()];
    let (mut safe, stores) = (vec![f64::INFINITY; model.nodes.len()], model.main_reservoirs());
    for t in 0..model.periods() {
        for &n in model.order.iter().rev() {
            let node = &model.nodes[n];
            let safe_in = |link: &Link| {
                let below = link.to.filter(|to| !stores.contains(to)).map_or(f64::INFINITY, |to| safe[to]);
                link.safe_flow.as_ref().map_or(below, |own| own[t].min(below))
            };
            let downhill = node.links_out.iter().map(|l| &model.links[*l]).filter(|link| !link.is_pump());
            safe[n] = downhill.map(safe_in).reduce(f64::max).unwrap_or(f64::INFINITY);
            let in_links: f64 = node.links_out.iter().map(|l| useful[*l][t].max(floors[*l][t])).sum();
            most[n][t] = node.demands.iter().fold(in_links.min(safe[n]), |sum, d| sum + model.demands[*d].amount[t]);
        }
    }
    most
}

/// A node's limits, narrowed to what its links can bring it from the start, and in time for its later limits.
fn corridor(model: &Model, n: usize, floors: &[Vec<f64>]) -> Vec<(f64, f64)> {
    let node = &model.nodes[n];
    let limits = |t: usize| (node.limits(t).0.max(node.dead).min(node.limits(t).1), node.limits(t).1);
    let mut corridor: Vec<(f64, f64)> = (0..model.periods()).map(limits).collect();
    let most_gain = |t: usize| {
        let entering = node.entering(t, |l| model.links[l].max[t], |d| model.demands[d].amount[t]);
        (entering - node.leaving(|l| floors[l][t], |d| model.demands[d].minimum[t])).min(2.0 * node.capacity())
    };
    for t in (1..model.periods()).rev() {
        let (low, high) = corridor[t - 1];
        corridor[t - 1].0 = node.start_for(t, corridor[t].0, most_gain(t)).max(low).min(high);
    }
    let mut fullest = node.initial;
    for (t, (low, high)) in corridor.iter_mut().enumerate() {
        fullest = node.end_storage(t, fullest, fullest + most_gain(t), 0.0).min(*high);
        *high = fullest.max(*low);
    }
    corridor
}
