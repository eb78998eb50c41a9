//! The merit order of a period's demands: what an hm3 is worth to each, beyond what it would earn going down the river.
//!
//! The worth of a delivery falls in a straight line as the demand is met, since the cost of a shortage is quadratic. Water is
//! shared at least cost when every demand that is partly met has the same worth at the margin, which is the *rent*.

use crate::engine::model::lanes::Real;
use crate::engine::model::{Demand, Link, Model, Place, share};
use crate::engine::scenario::ObjectiveKind;

/// A worth that does not fall at all is given this slope, as a share of the highest worth, so that ties share evenly.
const LEAST_FALL: f64 = 1e-3;

/// What one demand takes in one period, by the rent.
#[derive(Clone, Copy, Default)]
pub(super) struct Bid {
    floor: f64,
    amount: f64,
    /// The rent at which it would take nothing.
    highest: f64,
    /// hm3 more for each unit less of rent.
    slope: f64,
}

impl Bid {
    #[inline(always)]
    pub fn taken<R: Real>(&self, rent: R) -> R {
        (R::splat(self.highest) - rent).times(self.slope).least(R::splat(self.amount)).most(R::splat(self.floor))
    }
}

/// Each demand's bids, and what a link earns.
pub(super) struct MeritOrder {
    /// By period, then by demand.
    pub bids: Vec<Vec<Bid>>,
    /// By period, then by link: what an hm3 earns in it and in the best way on from its end.
    pub passage: Vec<Vec<f64>>,
    /// A rent at which no demand takes more than its floor.
    pub highest_rent: f64,
}

impl MeritOrder {
    pub fn new(model: &Model) -> Self {
        let passage: Vec<Vec<f64>> = (0..model.periods()).map(|t| passage(model, t)).collect();
        let tiers = tiers(model);
        let bids = (0..model.periods()).map(|t| bids(model, t, &passage[t], &tiers[t])).collect();
        Self { bids, passage, highest_rent: tiers.iter().flatten().fold(0.0, |most, tier| tier.max(most)) + 1.0 }
    }
}

/// What the objective gains from an hm3 in a link, with the lakes at their first levels.
fn link_worth(model: &Model, link: &Link, t: usize) -> f64 {
    let goals = &model.goals;
    let level = |n: usize| model.nodes[n].curve.level(model.nodes[n].initial);
    let mwh = link.machine.as_ref().map_or(0.0, |unit| unit.sign() * unit.rate * unit.still_drop(level).max(0.0));
    match goals.kind {
        ObjectiveKind::Benefit => link.value[t] + mwh * goals.price[t],
        _ => goals.weights.energy * share(mwh, goals.installed_mwh),
    }
}

/// What an hm3 earns on its best way from a node to the sea.
fn onward(model: &Model, n: usize, passage: &[f64]) -> f64 {
    model.nodes[n].links_out.iter().map(|l| passage[*l]).fold(0.0, f64::max)
}

fn passage(model: &Model, t: usize) -> Vec<f64> {
    let mut passage = vec![0.0; model.links.len()];
    for &l in model.order.iter().rev().flat_map(|n| &model.nodes[*n].links_out) {
        let link = &model.links[l];
        let below = link.to.filter(|_| !link.is_pump()).map_or(0.0, |to| onward(model, to, &passage));
        passage[l] = link_worth(model, link, t) + (1.0 - link.loss) * below;
    }
    passage
}

/// What the objective gains from a demand's first hm3, and by how much less from its last.
fn demand_worth(model: &Model, demand: &Demand, t: usize) -> (f64, f64) {
    let goals = &model.goals;
    if goals.kind == ObjectiveKind::Benefit {
        return (demand.value[t], 0.0);
    }
    let weight = [goals.weights.supply, goals.weights.ecology][demand.side()];
    let mean = weight * share(demand.weight[t], goals.weight_sums[demand.side()] * demand.amount[t]);
    (mean * (1.0 + goals.hedging), mean * 2.0 * goals.hedging)
}

/// For each period and demand, how many ranks it stands above those that only the objective speaks for.
fn tiers(model: &Model) -> Vec<Vec<f64>> {
    let mut tiers = vec![vec![0.0; model.demands.len()]; model.periods()];
    if model.goals.kind == ObjectiveKind::Product {
        // Eq. 1 is least when either side is met in full, so the side that asks for less goes first.
        let asked = |side| model.demands.iter().filter(|d| d.side() == side).flat_map(|d| &d.amount).sum::<f64>();
        let first = usize::from(asked(1) <= asked(0));
        for (d, _) in model.demands.iter().enumerate().filter(|(_, demand)| demand.side() == first) {
            tiers.iter_mut().for_each(|tiers| tiers[d] = 1.0);
        }
    }
    for (rank, goal) in model.priorities.iter().rev().enumerate() {
        for target in &goal.targets {
            if let Place::Delivered(d, t) = target.place {
                tiers[t][d] = 2.0 + rank as f64;
            }
        }
    }
    tiers
}

/// A period's bids. Within a tier, rents are scaled to run from 0 to 1.
fn bids(model: &Model, t: usize, passage: &[f64], tiers: &[f64]) -> Vec<Bid> {
    let worth = |(demand, tier): (&Demand, &f64)| {
        let (first, fall) = demand_worth(model, demand, t);
        let returned = demand.returns.map_or(0.0, |(to, fraction)| fraction * onward(model, to, passage));
        let net = first + returned - onward(model, demand.from, passage);
        if *tier >= 2.0 {
            // A priority counts the share that is missed, whatever the objective makes of it.
            let (mean, hedging) = (share(1.0, demand.amount[t]), model.goals.hedging);
            return (mean * (1.0 + hedging), mean * 2.0 * hedging);
        }
        (if *tier > 0.0 { first } else { net }, fall)
    };
    let worths: Vec<(f64, f64)> = model.demands.iter().zip(tiers).map(worth).collect();
    let bid = |(d, demand): (usize, &Demand)| {
        let peers = worths.iter().zip(tiers).filter(|(_, tier)| **tier == tiers[d]);
        let scale = peers.fold(f64::MIN_POSITIVE, |most, ((first, _), _)| first.abs().max(most));
        let (first, fall) = (worths[d].0 / scale, (worths[d].1 / scale).max(LEAST_FALL * (worths[d].0 / scale).abs()));
        let amount = demand.amount[t];
        Bid { floor: demand.minimum[t], amount, highest: tiers[d] + first, slope: share(amount, fall) }
    };
    model.demands.iter().enumerate().map(bid).collect()
}
