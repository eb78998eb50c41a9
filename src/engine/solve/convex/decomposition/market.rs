//! The prices at which the pieces of a cascade trade water, and what each outlet then costs.
//!
//! A plant between two reservoirs is shared as well: the upper one earns for its own level, and the lower one pays for its.

use super::polyline::Polyline;
use super::terms::Terms;
use crate::engine::model::{Machine, Model, Place};
use crate::engine::solve::convex::cost::Hinge;
use crate::engine::solve::convex::ranges::Ranges;
use crate::engine::solve::programme::Span;

/// A plant within this share of its capacity is at it.
const AT_CAPACITY: f64 = 1e-4;

/// The room in a price is shared as if each end needed this much of it more.
const EVENLY: f64 = 0.25;

/// A cost function's costs, and prices that make a schedule a stationary point of every piece.
pub struct Market<'a> {
    pub model: &'a Model,
    pub terms: &'a Terms,
    pub ranges: &'a Ranges,
    /// For each node, whether it is in the piece of the node above it, and so pays nothing.
    pub is_attached: Vec<bool>,
    /// For each link and period, the price of a hm3 that arrives.
    pub prices: Vec<Vec<f64>>,
    /// For each link and period, what a hm3 that is sent is paid as it arrives.
    earnings: Vec<Vec<f64>>,
}

/// A machine in one period. Costs are for each hm3 and metre, and levels are counted from the far end's reference level.
#[derive(Clone, Copy)]
pub struct Plant {
    is_pump: bool,
    rate: f64,
    /// The worth of its output at capacity.
    capacity: f64,
    /// The share of the worth of more head that its capacity lets it keep.
    share: f64,
    /// The far end's level in the schedule; or its best, where that end does not pay.
    reference: f64,
    offset: f64,
    /// How far that level can lie from the reference.
    strays: Span,
    has_own_level: bool,
}

impl<'a> Market<'a> {
    pub fn new(model: &'a Model, terms: &'a Terms) -> Self {
        let is_attached = model.nodes.iter().map(|node| {
            let feeds = || node.links_in.iter().map(|l| &model.links[*l]);
            let has_one_source = feeds().next().is_some_and(|first| feeds().all(|link| link.from == first.from));
            !node.is_reservoir && has_one_source && feeds().all(|link| link.is_immediate() && !link.is_pump())
        });
        let mut market = Self {
            model,
            terms,
            ranges: &terms.ranges,
            is_attached: is_attached.collect(),
            prices: Vec::new(),
            earnings: vec![vec![0.0; model.periods()]; model.links.len()],
        };
        let prices = |l: usize| (0..model.periods()).map(|t| market.fair_price(l, t)).collect();
        market.prices = (0..model.links.len()).map(prices).collect();
        for (l, t) in (0..model.links.len()).flat_map(|l| (0..model.periods()).map(move |t| (l, t))) {
            model.links[l]
                .sources(t)
                .for_each(|(source, share)| market.earnings[l][source] += share * market.prices[l][t]);
        }
        market
    }

    pub fn hinges(&self, place: Place) -> &[Hinge] {
        let all = &self.terms.costs.hinges;
        let onward = &all[all.partition_point(|hinge| hinge.place < place)..];
        &onward[..onward.iter().take_while(|hinge| hinge.place == place).count()]
    }

    fn level(&self, n: usize, t: usize) -> f64 {
        self.model.nodes[n].curve.level(0.5 * (self.terms.storage[n][t] + self.terms.storage[n][t + 1]))
    }

    fn head(&self, machine: &Machine, t: usize) -> f64 {
        machine.drop(|n| self.level(n, t), |l| self.terms.schedule.flow[l][t], self.model.hours[t]).max(0.0)
    }

    /// What a hm3 loses in worth along a link, before any energy.
    fn toll(&self, l: usize, t: usize) -> f64 {
        let (link, flow) = (&self.model.links[l], self.terms.schedule.flow[l][t]);
        let passed = self.hinges(Place::Flow(l, t)).iter().filter(|hinge| hinge.cost_at(flow) > 0.0);
        let own = passed.fold(self.terms.costs.flow[l][t], |sum, hinge| sum + hinge.slope_past(flow));
        own + self.terms.worth[link.from][t] - link.to.map_or(0.0, |to| self.terms.worth[to][t])
    }

    /// The most by which a node's plants would earn more for a hm3 at its highest level, and less at its lowest.
    fn temptations(&self, n: usize, t: usize) -> [f64; 2] {
        let plants = self.model.nodes[n].links_out.iter().filter_map(|l| self.plant(*l, t));
        let (rate, levels) =
            (plants.fold(0.0, |most, plant| plant.rate.max(most)), self.ranges.level(self.model, n, t));
        [levels.high - self.level(n, t), self.level(n, t) - levels.low].map(|metres| rate * metres.max(0.0))
    }

    /// The worth of water where it arrives. A flow at a limit allows any price from that to the sender's cost. The room is
    /// shared so that neither end wants to trade at other levels either: the buyer when high, nor the sender when low.
    fn fair_price(&self, l: usize, t: usize) -> f64 {
        let (link, flow, span) = (&self.model.links[l], self.terms.schedule.flow[l][t], self.ranges.flow[l][t]);
        let Some(to) = link.to.filter(|to| !self.is_attached[*to]) else { return 0.0 };
        let earned = self
            .plant(l, t)
            .zip(link.machine.as_ref())
            .map_or(0.0, |(plant, machine)| machine.sign() * plant.rate * plant.share * self.head(machine, t));
        let (reduced, near) =
            (self.toll(l, t) - earned, 1e-4 * span.width().min(flow + self.ranges.size(to)) + self.model.tolerance);
        let is_at_limit = if reduced > 0.0 { flow <= span.low + near } else { flow >= span.high - near };
        if !is_at_limit || !link.is_immediate() || reduced == 0.0 {
            return self.terms.worth[to][t];
        }
        let ([buyer_high, buyer_low], [sender_high, sender_low]) =
            (self.temptations(to, t), self.temptations(link.from, t));
        let needs = if reduced > 0.0 { [buyer_high, sender_low] } else { [buyer_low, sender_high] };
        let [buyer, sender] = needs.map(|need| need + EVENLY * reduced.abs());
        self.terms.worth[to][t] + reduced * buyer / (buyer + sender)
    }

    pub fn plant(&self, l: usize, t: usize) -> Option<Plant> {
        let (model, link, worth) = (self.model, &self.model.links[l], -self.terms.costs.energy[t]);
        let machine: &Machine = link.machine.as_ref().filter(|machine| worth * machine.rate > 0.0)?;
        let far = if machine.is_pump { Some(machine.upper) } else { machine.lower };
        let (levels, drops) =
            (far.map_or(Span::point(0.0), |n| self.ranges.level(model, n, t)), self.ranges.drop(model, machine, t));
        let is_shared = link.is_immediate() && (machine.is_pump || drops.low >= 0.0);
        let reference = far.filter(|_| is_shared).map_or(levels.low, |n| levels.hold(self.level(n, t)));
        let by_head = machine
            .capacity_by_head
            .as_ref()
            .map_or(f64::INFINITY, |table| table.range(drops.low.max(0.0), drops.high.max(0.0)).1);
        let most = machine.capacity.min(by_head) * machine.service_hours(t, model.hours[t]);
        let (rate, head) = (worth * machine.rate, self.head(machine, t));
        let is_full = !machine.is_pump && head > 0.0 && self.terms.energy[l][t] >= (1.0 - AT_CAPACITY) * most;
        Some(Plant {
            is_pump: machine.is_pump,
            rate,
            capacity: worth * most,
            share: if is_full { (self.toll(l, t) / (rate * head)).clamp(0.0, 1.0) } else { 1.0 },
            reference,
            offset: machine.offset,
            strays: if is_shared { levels - Span::point(reference) } else { Span::point(0.0) },
            has_own_level: !machine.is_pump || machine.lower.is_some(),
        })
    }

    /// What a link's flow costs its sender, before any energy.
    pub fn sending(&self, l: usize, t: usize) -> Polyline {
        let near = self.terms.schedule.flow[l][t];
        Polyline::under(
            self.ranges.flow[l][t],
            self.terms.costs.flow[l][t] - self.earnings[l][t],
            self.hinges(Place::Flow(l, t)),
            near,
        )
    }

    pub fn delivering(&self, d: usize, t: usize) -> Polyline {
        let earned = self.model.demands[d].returns.map_or(0.0, |(to, fraction)| fraction * self.terms.worth[to][t]);
        let (near, hinges) = (self.terms.schedule.delivered[d][t], self.hinges(Place::Delivered(d, t)));
        Polyline::under(self.ranges.delivered[d][t], self.terms.costs.delivered[d][t] - earned, hinges, near)
    }

    /// What the water that returns to a node costs it, as a flow out that is negative.
    pub fn returning(&self, n: usize, t: usize) -> Polyline {
        let returns = self.model.nodes[n].returns.iter().map(|(d, fraction)| self.ranges.delivered[*d][t] * -*fraction);
        Polyline::straight(returns.fold(Span::point(0.0), |sum, span| sum + span), -self.terms.worth[n][t])
    }
}

impl Plant {
    /// What the far end pays for each hm3, at a level of its own.
    pub fn far_charge(&self, level: f64) -> f64 {
        if self.strays.width() > 0.0 { self.share * self.rate * (level - self.reference) } else { 0.0 }
    }

    /// Its cost by its flow, at one end of a band of the sender's levels. Between the ends, the blend of the two is
    /// never above the true cost less the far end's charge.
    pub fn cost(&self, flows: Span, band: Span, level: f64) -> Polyline {
        if self.is_pump {
            let lift = self.reference - self.offset - if self.has_own_level { level } else { 0.0 };
            return Polyline::straight(flows, self.rate * lift);
        }
        // For each hm3 at a level: at the reference, and with the far end at its lowest and at its highest.
        let earned = |level: f64, stray: f64| self.rate * (level - self.offset - self.reference - stray).max(0.0);
        let (Span { low: lowest, high: highest }, share) = (self.strays, self.share);
        let (first_full, last_full) =
            (self.capacity / earned(band.high, lowest), self.capacity / earned(band.low, highest));
        if first_full.is_nan() || first_full >= flows.high {
            return Polyline::straight(flows, -earned(level, (1.0 - share) * lowest));
        }
        // Where it may or may not be full, its output is at most this blend of its product and its capacity.
        let (blend, rest) = (share * earned(level, 0.0), (1.0 - share) * self.capacity);
        let mut cost = Polyline::point(0.0, 0.0);
        cost.extend(first_full, -blend - rest / first_full);
        cost.extend(last_full.min(flows.high) - first_full, -blend);
        cost.extend(flows.high - last_full, -share * self.rate * highest);
        cost
    }
}
