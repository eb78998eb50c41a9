//! What each gene means, worked out once for a model.

use super::levels::Levels;
use crate::engine::model::{Link, Model, Node};
use crate::engine::scenario::Genes;
use crate::engine::sorting::Order;
use std::sync::Arc;

/// A delivery's gene asks for the whole demand from here up, since a demand is usually met.
const FULL_DELIVERY: f64 = 0.5;

/// A spillway's or a pump's gene asks for nothing up to here, since idle is their usual state.
const MOSTLY_IDLE: f64 = 0.85;

/// The kinds of outlet, in the order in which they are cut when water is short.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A pump that closes no loop.
    Lift,
    Channel,
    Turbine,
    /// A pump that runs against the order of the nodes. Its water is promised upstream before its source is decoded.
    PumpBack,
    Delivery,
}

/// A link or a demand, seen from the node it leaves.
pub(super) struct Outlet {
    pub role: Role,
    /// Its place among the links and then the demands.
    pub slot: usize,
    /// Its first gene, of one a period. Without genes it carries only what must go somewhere.
    pub gene: Option<usize>,
    /// The gene up to which it asks for its floor, and 1 over the stretch to where it asks for the most.
    pub idle: f64,
    pub gain: f64,
    pub periods: Vec<Reach>,
    /// For a turbine, the pump that is the same machine, if its water is promised before the turbine is decoded.
    pub reversed_by: Option<usize>,
}

/// An outlet's limits in one period.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// Its own minimum, raised to what the nodes below need to keep theirs.
    pub floor: f64,
    /// The same, raised again so that they also reach their final storage. Used when a first try fails.
    pub firm_floor: f64,
    /// The most that a gene asks for.
    pub wish: f64,
    pub ceiling: f64,
}

/// A model with its outlets.
pub(super) struct Plan {
    pub model: Arc<Model>,
    /// For each node, by role.
    pub outlets: Vec<Vec<Outlet>>,
    pub genes: usize,
    /// For each node too small to carry its demands through a period, the link that is asked for them.
    pub feeder: Vec<Option<usize>>,
    /// Whether a second try with firm floors and no pumping can differ from the first.
    pub has_fallback: bool,
    /// For each node, whether a restriction bears on its releases.
    pub is_restricted: Vec<bool>,
    /// For each node, a link with limits on change that carries all its outflow, beyond a junction.
    pub reach_below: Vec<Option<usize>>,
    /// Whether scoring needs each period's storage.
    pub reads_storage: bool,
    /// What the genes mean, where they stand for storage. The outlets then have none.
    pub levels: Option<Levels>,
}

impl Plan {
    pub fn new(model: Arc<Model>, encoding: Genes) -> Self {
        let periods = model.periods();
        let mut place = vec![0; model.nodes.len()];
        model.order.iter().enumerate().for_each(|(index, node)| place[*node] = index);
        let is_back = |link: &Link| link.to.is_some_and(|to| place[to] < place[link.from]);
        let water = Water::new(&model, &is_back);
        let [floors, firm_floors] = [false, true].map(|with_final| supply_floors(&model, &water, &is_back, with_final));

        let mut genes = 0;
        let mut take_genes = |is_a_choice: bool| {
            let wanted = is_a_choice && encoding == Genes::Releases;
            genes += if wanted { periods } else { 0 };
            wanted.then(|| genes - periods)
        };
        let mut outlets: Vec<Vec<Outlet>> = model.nodes.iter().map(|_| Vec::new()).collect();
        for (l, link) in model.links.iter().enumerate() {
            let role = match &link.machine {
                None => Role::Channel,
                Some(machine) if !machine.is_pump => Role::Turbine,
                Some(_) if is_back(link) => Role::PumpBack,
                Some(_) => Role::Lift,
            };
            let reach = |t: usize| {
                let wish = link.max[t].min(water.most[link.from][t]).max(floors[l][t]);
                Reach { floor: floors[l][t], firm_floor: firm_floors[l][t], wish, ceiling: link.max[t] }
            };
            let periods: Vec<Reach> = (0..periods).map(reach).collect();
            // Random genes should ask, on the whole, for about as much water as there is.
            let share =
                water.natural[link.from] / periods.iter().map(|reach| reach.wish).sum::<f64>().max(f64::MIN_POSITIVE);
            let is_main = role == Role::Turbine || (role == Role::Channel && !model.has_turbine(link.from));
            let idle = if is_main { (1.0 - 2.0 * share).clamp(0.0, MOSTLY_IDLE) } else { MOSTLY_IDLE };
            let gene = take_genes(is_a_choice(&model, link));
            let reversed_by = model.links.iter().position(|pump| pump.reverses() == Some(l) && is_back(pump));
            outlets[link.from].push(Outlet {
                role,
                slot: l,
                gene,
                idle,
                gain: 1.0 / (1.0 - idle),
                periods,
                reversed_by,
            });
        }
        for (d, demand) in model.demands.iter().enumerate() {
            let reach = |(floor, amount): (&f64, &f64)| Reach {
                floor: *floor,
                firm_floor: *floor,
                wish: *amount,
                ceiling: *amount,
            };
            outlets[demand.from].push(Outlet {
                role: Role::Delivery,
                slot: model.links.len() + d,
                gene: take_genes(demand.minimum != demand.amount),
                idle: 0.0,
                reversed_by: None,
                gain: 1.0 / FULL_DELIVERY,
                periods: demand.minimum.iter().zip(&demand.amount).map(reach).collect(),
            });
        }
        outlets.iter_mut().for_each(|outlets| outlets.order_by_key(|outlet| outlet.role));
        let has_fallback = floors != firm_floors || model.links.iter().any(is_back);
        let levels = (encoding == Genes::Storage).then(|| Levels::new(&model, &floors, &is_back, &water.natural));
        let (genes, feeder) = match &levels {
            Some(levels) => (levels.genes, vec![None; model.nodes.len()]),
            None => (genes, direct_feeders(&model, &water, &is_back)),
        };
        let reach_below: Vec<Option<usize>> = model.nodes.iter().map(|node| reach_below(&model, node)).collect();
        let is_restricted = |(n, node): (usize, &Node)| {
            let is_limited = |l: &usize| model.links[*l].ramp.is_some() || model.links[*l].max_by_storage.is_some();
            let is_shared = outlets[n].iter().any(|outlet| outlet.reversed_by.is_some());
            node.dead > 0.0
                || node.ramp.is_some()
                || reach_below[n].is_some()
                || is_shared
                || node.links_out.iter().any(is_limited)
        };
        let is_restricted = model.nodes.iter().enumerate().map(is_restricted).collect();
        let reads_storage = model.has_restrictions() || !model.priorities.is_empty();
        Self { model, outlets, genes, feeder, has_fallback, is_restricted, reach_below, reads_storage, levels }
    }
}

/// A junction cannot hold water back, so the limits on change of its one outlet bear on the node that feeds it.
fn reach_below(model: &Model, node: &Node) -> Option<usize> {
    let below = &model.nodes[model.links[*node.links_out.first()?].to?];
    let is_sole_source = node.demands.is_empty() && below.links_in == node.links_out;
    let is_direct = node.links_out.iter().all(|l| model.links[*l].is_immediate());
    let [reach] = below.links_out[..] else { return None };
    (is_sole_source && is_direct && !below.is_reservoir && model.links[reach].ramp.is_some()).then_some(reach)
}

/// Whether anything is gained by asking a link for more than must pass through it.
fn is_a_choice(model: &Model, link: &Link) -> bool {
    let node = &model.nodes[link.from];
    if link.min == link.max || (!node.is_reservoir && node.links_out.len() + node.demands.len() == 1) {
        return false;
    }
    let floods = model.has_flood_limits();
    // A reservoir is drawn down for no gain of its own only to make room, or to lower a plant's tailwater.
    let is_tailwater = model
        .links
        .iter()
        .any(|other| other.machine.as_ref().is_some_and(|m| m.lower == Some(link.from) && !m.is_pump));
    let has_value = model.links.iter().any(|link| link.value.iter().any(|value| *value != 0.0));
    let has_price_below_zero = model.goals.price.iter().any(|price| *price < 0.0);
    link.to.is_some()
        || link.machine.is_some()
        || floods
        || model.has_restrictions()
        || !model.priorities.is_empty()
        || node.final_value < 0.0
        || has_value
        || has_price_below_zero
        || (is_tailwater && !model.has_turbine(link.from))
}

/// Rough amounts of water at each node, which size the genes.
struct Water {
    /// Over the whole horizon.
    natural: Vec<f64>,
    /// The most in each period.
    most: Vec<Vec<f64>>,
    /// Whether that is a true ceiling: no water is delayed on its way, or pumped back.
    is_prompt: bool,
}

impl Water {
    fn new(model: &Model, is_back: &impl Fn(&Link) -> bool) -> Self {
        let count = model.nodes.len();
        let is_prompt = model.links.iter().all(|link| link.is_immediate() && !is_back(link));
        let mut water = Self { natural: vec![0.0; count], most: vec![vec![0.0; model.periods()]; count], is_prompt };
        let mut sources = vec![vec![false; count]; count];
        for &n in &model.order {
            let node = &model.nodes[n];
            let linked =
                node.links_in.iter().map(|l| &model.links[*l]).filter(|link| !is_back(link)).map(|link| link.from);
            sources[n][n] = true;
            for above in linked.chain(node.returns.iter().map(|(d, _)| model.demands[*d].from)) {
                (0..count).for_each(|source| sources[n][source] |= sources[above][source]);
            }
            for source in (0..count).filter(|source| sources[n][*source]).map(|source| &model.nodes[source]) {
                let kept = source.limits(model.periods() - 1).0;
                water.natural[n] += (source.inflow.iter().sum::<f64>() + source.initial - kept).max(0.0);
                let capacity = source.capacity();
                for (t, most) in water.most[n].iter_mut().enumerate() {
                    *most += source.inflow[t].max(0.0) + capacity - source.min[t];
                }
            }
        }
        water
    }
}

/// The links that bring a node water from upstream: gravity first, then the wettest source, then turbines.
fn feeders(model: &Model, node: &Node, water: &Water, is_back: &impl Fn(&Link) -> bool) -> Vec<usize> {
    let mut feeders: Vec<usize> = node.links_in.iter().copied().filter(|l| !is_back(&model.links[*l])).collect();
    let preference =
        |l: &usize| (model.links[*l].is_pump(), -water.natural[model.links[*l].from], !model.links[*l].is_turbine());
    feeders.order_by(|a, b| preference(a).partial_cmp(&preference(b)).unwrap_or(std::cmp::Ordering::Equal));
    feeders
}

fn direct_feeders(model: &Model, water: &Water, is_back: &impl Fn(&Link) -> bool) -> Vec<Option<usize>> {
    let (mut feeder, mut asked) = (vec![None; model.nodes.len()], vec![0.0; model.nodes.len()]);
    for &n in model.order.iter().rev() {
        let node = &model.nodes[n];
        asked[n] += node.demands.iter().flat_map(|d| &model.demands[*d].amount).sum::<f64>();
        let room: f64 = node.max.iter().zip(&node.min).map(|(max, min)| max - min).sum();
        feeder[n] = feeders(model, node, water, is_back)
            .first()
            .copied()
            .filter(|l| room < asked[n] && !model.links[*l].is_pump());
        if let Some(l) = feeder[n] {
            asked[model.links[l].from] += asked[n];
        }
    }
    feeder
}

/// A link's minimum, raised for what must be on its way at the end, and for how fast its flow may change.
fn own_floors(model: &Model, l: usize) -> Vec<f64> {
    let (link, mut floors) = (&model.links[l], model.links[l].min.clone());
    if let Some((least, (earlier, sources))) = link.final_transit.zip(link.transit.as_ref().map(|way| way.at_end())) {
        let hourly = (least - earlier) / sources.iter().map(|(t, share)| share * model.hours[*t]).sum::<f64>();
        sources.iter().for_each(|(t, _)| floors[*t] = floors[*t].max(hourly * model.hours[*t]));
    }
    if let Some(ramp) = &link.ramp {
        for t in 0..floors.len() {
            floors[t] = floors[t].max(model.flow_before(l, t, |before| floors[before]) - ramp.fall[t]);
        }
        for t in (1..floors.len()).rev() {
            floors[t - 1] = floors[t - 1].max((floors[t] - ramp.rise[t]) * model.hours[t - 1] / model.hours[t]);
        }
    }
    floors.into_iter().zip(&link.max).map(|(floor, max)| floor.min(*max)).collect()
}

/// The most that a link can carry. A junction cannot hold water for later, so it passes no more than can reach it.
fn most_carried(model: &Model, water: &Water, floors: &[Vec<f64>], l: usize, t: usize) -> f64 {
    let (link, source) = (&model.links[l], &model.nodes[model.links[l].from]);
    if source.is_reservoir || !water.is_prompt {
        return link.max[t];
    }
    let others =
        source.leaving(|other| if other == l { 0.0 } else { floors[other][t] }, |d| model.demands[d].minimum[t]);
    link.max[t].min(water.most[link.from][t] - others).max(floors[l][t])
}

/// Each link's minimum, raised so that the nodes below can keep their limits if they use their own storage first.
fn supply_floors(model: &Model, water: &Water, is_back: &impl Fn(&Link) -> bool, with_final: bool) -> Vec<Vec<f64>> {
    let mut floors: Vec<Vec<f64>> = (0..model.links.len()).map(|l| own_floors(model, l)).collect();
    for node in model.order.iter().rev().map(|n| &model.nodes[*n]) {
        let feeders = feeders(model, node, water, is_back);
        let ceiling = |l: &usize| (0..model.periods()).map(|t| most_carried(model, water, &floors, *l, t)).collect();
        let ceilings: Vec<Vec<f64>> = feeders.iter().map(ceiling).collect();
        let least = |t: usize| {
            let (flow, delivered) = (|l: usize| floors[l][t], |d: usize| model.demands[d].minimum[t]);
            let spare: f64 = feeders.iter().zip(&ceilings).map(|(l, most)| most[t] - floors[*l][t]).sum();
            let arriving = |l: usize| model.links[l].arriving(t, |source| floors[l][source]);
            [node.entering(t, arriving, delivered), node.leaving(flow, delivered), spare]
        };
        let least: Vec<[f64; 3]> = (0..model.periods()).map(least).collect();
        for (t, mut need) in needs(node, &least, with_final).into_iter().enumerate() {
            for (&l, ceiling) in feeders.iter().zip(&ceilings) {
                let link = &model.links[l];
                let more = need / link.sources(t).map(|(_, share)| share).sum::<f64>();
                for (source, share) in link.sources(t) {
                    let raised = (floors[l][source] + more).min(ceiling[source]);
                    need -= (raised - floors[l][source]) * share;
                    floors[l][source] = raised;
                }
            }
        }
    }
    floors
}

/// The water a node needs from above, as late as it can come. `least` is what enters, what leaves, and the feeders' room.
fn needs(node: &Node, least: &[[f64; 3]], with_final: bool) -> Vec<f64> {
    let mut low: Vec<f64> = (0..least.len()).map(|t| if with_final { node.limits(t).0 } else { node.min[t] }).collect();
    for t in (1..least.len()).rev().filter(|t| least[*t][2].is_finite()) {
        let [entering, leaving, spare] = least[t];
        low[t - 1] = low[t - 1].max(node.start_for(t, low[t], entering + spare - leaving).min(node.max[t - 1]));
    }
    let mut start = node.initial;
    let need = |(t, [entering, leaving, _]): (usize, &[f64; 3])| {
        let may_dry = low[t] == 0.0 && *leaving == 0.0;
        let loss = node.full_loss(t, start, low[t]);
        let need = (low[t] + leaving + if may_dry { loss.min(0.0) } else { loss } - start - entering).max(0.0);
        start = node.end_storage(t, start, start + entering + need, *leaving).min(node.max[t]);
        need
    };
    least.iter().enumerate().map(need).collect()
}
