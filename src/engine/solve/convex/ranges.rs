//! The range of every quantity, and how the water balance narrows it: feasibility-based bound tightening.

use super::ceilings::flow_ceilings;
use crate::engine::model::{Machine, Model, Node, Place, Tailwater};
use crate::engine::solve::programme::Span;
use serde::{Deserialize, Serialize};

/// Ranges prove something only where they are apart by this many times their rounding error.
const BEYOND_ROUNDING: f64 = 1e3;

/// The most that rounding adds to one node's balance, as a share of its terms; and in hm3, where they are all near 0.
const BALANCE_ROUNDING: (f64, f64) = (1e-14, 1e-15);

/// The same for the whole river's balance: as a share of its water, and of the model's tolerance.
const RIVER_ROUNDING: (f64, f64) = (1e-13, 1e-5);

/// A node is known to dry up only where it lacks more than this share of its losses.
const SURELY_DRY: f64 = 1e-9;

/// Ranges by part and then by period.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Ranges {
    /// At the start, and then at each period's end.
    pub storage: Vec<Vec<Span>>,
    /// Each period's mean storage, at which levels and areas are read.
    pub mean: Vec<Vec<Span>>,
    pub flow: Vec<Vec<Span>>,
    pub delivered: Vec<Vec<Span>>,
    /// Whether a node's losses take all the water present, where that is known.
    pub dry: Vec<Vec<Option<bool>>>,
    /// Whether a node lets nothing out for being below its dead storage, where that is known.
    pub shut: Vec<Vec<Option<bool>>>,
}

/// The ranges hold no schedule.
#[derive(Debug)]
pub struct Empty;

/// Narrows a range to what a calculation allows, keeping `rounding` to spare.
fn narrow(span: &mut Span, to: Span, rounding: f64) -> Result<(), Empty> {
    let to = Span::new(to.low - rounding, to.high + rounding);
    let is_apart = to.low > span.high + BEYOND_ROUNDING * rounding || to.high < span.low - BEYOND_ROUNDING * rounding;
    *span = span.within(to);
    if is_apart { Err(Empty) } else { Ok(()) }
}

/// The links and demands that leave a node.
pub fn outlets(node: &Node, t: usize) -> impl Iterator<Item = Place> {
    let links = node.links_out.iter().map(move |l| Place::Flow(*l, t));
    links.chain(node.demands.iter().map(move |d| Place::Delivered(*d, t)))
}

impl Ranges {
    /// The model's own limits, with a ceiling on each unlimited link that some best schedule keeps.
    pub fn limits(model: &Model) -> Self {
        let periods = 0..model.periods();
        let storage: Vec<Vec<Span>> = model
            .nodes
            .iter()
            .map(|node| {
                let ends = periods.clone().map(|t| node.limits(t)).map(|(min, max)| Span::new(min.min(max), max));
                std::iter::once(Span::point(node.initial)).chain(ends).collect()
            })
            .collect();
        let ceilings = flow_ceilings(model, &storage);
        let spans =
            |low: &[f64], high: &[f64]| periods.clone().map(|t| Span::new(low[t], high[t].min(ceilings[t]))).collect();
        Self {
            mean: storage.iter().map(|ends| ends.windows(2).map(|pair| (pair[0] + pair[1]) * 0.5).collect()).collect(),
            storage,
            flow: model.links.iter().map(|link| spans(&link.min, &link.max)).collect(),
            delivered: model.demands.iter().map(|demand| spans(&demand.minimum, &demand.amount)).collect(),
            dry: vec![vec![None; model.periods()]; model.nodes.len()],
            shut: model.nodes.iter().map(|node| vec![(node.dead <= 0.0).then_some(false); model.periods()]).collect(),
        }
    }

    /// The limits and some pins, narrowed to what can be reached.
    pub fn reachable(model: &Model, pins: &[(Place, Span)]) -> Result<Self, Empty> {
        let last = model.periods() - 1;
        if model.nodes.iter().any(|node| node.limits(last).0 > node.limits(last).1 + 0.01 * model.tolerance) {
            return Err(Empty);
        }
        let mut ranges = Self::limits(model);
        ranges.pin(pins);
        ranges.propagate(model)?;
        Ok(ranges)
    }

    /// Narrows the ranges of some storages, flows and deliveries.
    pub fn pin(&mut self, pins: &[(Place, Span)]) {
        for (place, to) in pins {
            let span = self.get_mut(*place);
            *span = span.within(*to);
        }
    }

    /// The limits, with ceilings far beyond reach brought nearer. They stay slack, but give each quantity its size.
    pub fn loose(model: &Model, pins: &[(Place, Span)], reachable: &Self) -> Self {
        let mut loose = Self::limits(model);
        loose.pin(pins);
        let own = loose.storage.iter_mut().chain(&mut loose.flow).chain(&mut loose.delivered).flatten();
        for (span, reach) in
            own.zip(reachable.storage.iter().chain(&reachable.flow).chain(&reachable.delivered).flatten())
        {
            span.high = span.high.min(reach.high + 3.0 * (reach.high - span.low) + model.tolerance);
        }
        (loose.dry, loose.shut) = (reachable.dry.clone(), reachable.shut.clone());
        loose
    }

    pub fn get_mut(&mut self, place: Place) -> &mut Span {
        match place {
            Place::Storage(n, t) => &mut self.storage[n][t + 1],
            Place::Flow(l, t) => &mut self.flow[l][t],
            Place::Delivered(d, t) => &mut self.delivered[d][t],
            other => unreachable!("{other:?} has no range of its own"),
        }
    }

    /// The widest range of a node's storage.
    pub fn size(&self, n: usize) -> f64 {
        self.storage[n].iter().fold(0.0, |most, span| span.width().max(most))
    }

    /// The range of a node's mean level.
    pub fn level(&self, model: &Model, n: usize, t: usize) -> Span {
        self.mean[n][t].map(|storage| model.nodes[n].curve.level(storage))
    }

    /// The range of the hm3 an hour that sets a tailwater.
    pub fn discharge(&self, model: &Model, tailwater: &Tailwater, t: usize) -> Span {
        let end = |pick: fn(Span) -> f64| tailwater.discharge(|l| pick(self.flow[l][t]), model.hours[t]);
        Span::new(end(|span| span.low), end(|span| span.high))
    }

    /// The range of a machine's lower level, leaving out a constant tailwater.
    pub fn below(&self, model: &Model, machine: &Machine, t: usize) -> Span {
        let rated = machine.tailwater.iter().map(|tailwater| {
            let discharge = self.discharge(model, tailwater, t);
            let (least, most) = tailwater.rating.range(discharge.low, discharge.high);
            Span::new(least, most)
        });
        let levels = rated.chain(machine.lower.map(|n| self.level(model, n, t)));
        levels.reduce(|a, b| Span::new(a.low.max(b.low), a.high.max(b.high))).unwrap_or(Span::point(0.0))
    }

    /// The range of a machine's upper level less its lower.
    pub fn drop(&self, model: &Model, machine: &Machine, t: usize) -> Span {
        self.level(model, machine.upper, t) - self.below(model, machine, t) - Span::point(machine.offset)
    }

    /// The range of a node's losses before they are cut to the water present.
    pub fn full_loss(&self, model: &Model, n: usize, t: usize) -> Span {
        let (node, mean) = (&model.nodes[n], self.mean[n][t]);
        if node.evaporation[t] == 0.0 {
            return Span::point(node.seepage[t]);
        }
        let (least, most) = node.curve.area_range(mean.low, mean.high);
        Span::new(least, most) * node.evaporation[t] + Span::point(node.seepage[t])
    }

    /// The range of all that enters a node.
    pub fn entering(&self, model: &Model, n: usize, t: usize) -> Span {
        let end = |pick: fn(Span) -> f64| {
            let arriving = |l: usize| model.links[l].arriving(t, |source| pick(self.flow[l][source]));
            model.nodes[n].entering(t, arriving, |d| pick(self.delivered[d][t]))
        };
        Span::new(end(|span| span.low), end(|span| span.high))
    }

    /// The range of all that a node lets out.
    pub fn leaving(&self, model: &Model, n: usize, t: usize) -> Span {
        let end =
            |pick: fn(Span) -> f64| model.nodes[n].leaving(|l| pick(self.flow[l][t]), |d| pick(self.delivered[d][t]));
        Span::new(end(|span| span.low), end(|span| span.high))
    }

    /// Narrows every range by the water balances, down the cascade and forward in time, then back.
    pub fn propagate(&mut self, model: &Model) -> Result<(), Empty> {
        // Water on its way is outside the sum over the whole system.
        let has_pumps =
            model.links.iter().any(|link| link.is_pump()) && model.links.iter().all(|link| link.transit.is_none());
        for _ in 0..2 {
            for t in 0..model.periods() {
                model.order.iter().try_for_each(|n| self.balance(model, *n, t))?;
                if has_pumps {
                    self.whole_system(model, t)?;
                }
            }
            for t in (0..model.periods()).rev() {
                model.order.iter().rev().try_for_each(|n| self.balance(model, *n, t))?;
            }
        }
        Ok(())
    }

    /// The range of a node's losses, as cut to the water present.
    fn loss(&mut self, model: &Model, n: usize, t: usize) -> Span {
        let (full, present) = (self.full_loss(model, n, t), self.storage[n][t] + self.entering(model, n, t));
        let has_water_left = self.storage[n][t + 1].low + self.leaving(model, n, t).low > 0.0;
        if self.dry[n][t].is_none() && (has_water_left || full.high <= present.low.max(0.0)) {
            self.dry[n][t] = Some(false);
        } else if self.dry[n][t].is_none()
            && (0.0..full.low * (1.0 - SURELY_DRY)).contains(&present.high)
            && self.may_end_empty(n, t)
        {
            self.dry[n][t] = Some(true);
        }
        match self.dry[n][t] {
            Some(false) => full,
            _ => Span::new(full.low.min(present.low.max(0.0)), full.high.min(present.high.max(0.0))),
        }
    }

    fn may_end_empty(&self, n: usize, t: usize) -> bool {
        self.storage[n][t + 1].low == 0.0
    }

    /// Eq. 9 as a relation between ranges.
    fn balance(&mut self, model: &Model, n: usize, t: usize) -> Result<(), Empty> {
        let node = &model.nodes[n];
        let rounding = BALANCE_ROUNDING.0 * (self.storage[n][t].magnitude() + self.storage[n][t + 1].magnitude())
            + BALANCE_ROUNDING.1;
        narrow(&mut self.mean[n][t], (self.storage[n][t] + self.storage[n][t + 1]) * 0.5, 0.0).or_else(|empty| {
            let apart = self.mean[n][t] * 2.0 - self.storage[n][t] - self.storage[n][t + 1];
            if apart.low > BEYOND_ROUNDING * rounding || apart.high < -BEYOND_ROUNDING * rounding {
                Err(empty)
            } else {
                Ok(())
            }
        })?;
        for (own, other) in [(t, t + 1), (t + 1, t)] {
            let implied = self.mean[n][t] * 2.0 - self.storage[n][other];
            narrow(&mut self.storage[n][own], implied, rounding)?;
        }
        let loss = self.loss(model, n, t);
        if self.dry[n][t] == Some(true) {
            for place in outlets(node, t).chain([Place::Storage(n, t)]) {
                narrow(self.get_mut(place), Span::point(0.0), 0.0)?;
            }
        }
        let (entering, leaving) = (self.entering(model, n, t), self.leaving(model, n, t));
        // This sums to 0 in any schedule, so each term can stray from one end only as far as the others make up for.
        let sum = self.storage[n][t] + entering - leaving - loss - self.storage[n][t + 1];
        let rounding = rounding + BALANCE_ROUNDING.0 * (entering.magnitude() + leaving.magnitude());
        let limit = |span: &mut Span, factor: f64| {
            let term = *span * factor;
            narrow(span, Span::new(term.high - sum.high, term.low - sum.low) * (1.0 / factor), rounding / factor.abs())
        };
        limit(&mut self.storage[n][t], 1.0)?;
        limit(&mut self.storage[n][t + 1], -1.0)?;
        outlets(node, t).try_for_each(|place| limit(self.get_mut(place), -1.0))?;
        for l in &node.links_in {
            model.links[*l].sources(t).try_for_each(|(source, share)| limit(&mut self.flow[*l][source], share))?;
        }
        self.restrict(model, n, t, rounding)
    }

    /// Narrows a node's storage and outflows by their dead storage, outlet capacities and limits on change.
    fn restrict(&mut self, model: &Model, n: usize, t: usize, rounding: f64) -> Result<(), Empty> {
        let (node, rounding) = (&model.nodes[n], 1e2 * rounding);
        if node.dead > 0.0 {
            self.dead_storage(model, n, t, rounding)?;
        }
        if node.ramp.is_some() {
            let starts = self.storage[n][t];
            let reach = Span::new(node.reach_from(t, starts.low).0, node.reach_from(t, starts.high).1);
            narrow(&mut self.storage[n][t + 1], reach, rounding)?;
        }
        for (l, link) in node.links_out.iter().map(|l| (*l, &model.links[*l])) {
            if let Some(table) = &link.max_by_storage {
                let most = table.range(self.mean[n][t].low, self.mean[n][t].high).1 * model.hours[t];
                narrow(&mut self.flow[l][t], Span::new(f64::NEG_INFINITY, most), rounding)?;
            }
            let Some(ramp) = &link.ramp else { continue };
            let change = Span::new(-ramp.fall[t], ramp.rise[t]);
            let end = |pick: fn(Span) -> f64| model.flow_before(l, t, |before| pick(self.flow[l][before]));
            let before = Span::new(end(|span| span.low), end(|span| span.high));
            narrow(&mut self.flow[l][t], before + change, rounding)?;
            if let Some(last) = t.checked_sub(1) {
                let implied = (self.flow[l][t] - change) * (model.hours[last] / model.hours[t]);
                narrow(&mut self.flow[l][last], implied, rounding)?;
            }
        }
        Ok(())
    }

    fn dead_storage(&mut self, model: &Model, n: usize, t: usize, rounding: f64) -> Result<(), Empty> {
        let node = &model.nodes[n];
        // Shut, it keeps all that the losses leave; open, it keeps the dead storage.
        let if_shut = (self.storage[n][t] + self.entering(model, n, t) - self.full_loss(model, n, t)).low;
        narrow(&mut self.storage[n][t + 1], Span::new(if_shut.min(node.dead), f64::INFINITY), rounding)?;
        let ends = self.storage[n][t + 1];
        if self.shut[n][t].is_none() && ends.high < node.dead - BEYOND_ROUNDING * rounding {
            self.shut[n][t] = Some(true);
        } else if self.shut[n][t].is_none()
            && (ends.low >= node.dead - 2.0 * rounding || self.leaving(model, n, t).low > BEYOND_ROUNDING * rounding)
        {
            self.shut[n][t] = Some(false);
        }
        match self.shut[n][t] {
            Some(true) => {
                outlets(node, t).try_for_each(|place| narrow(self.get_mut(place), Span::point(0.0), rounding))
            }
            Some(false) => narrow(&mut self.storage[n][t + 1], Span::new(node.dead, f64::INFINITY), rounding),
            None => Ok(()),
        }
    }

    /// Pumping round a loop adds nothing to the whole, which the balance of each node alone cannot see.
    fn whole_system(&mut self, model: &Model, t: usize) -> Result<(), Empty> {
        let mut most = 0.0;
        for (n, node) in model.nodes.iter().enumerate() {
            most += self.storage[n][t].high + node.inflow[t] - self.loss(model, n, t).low - self.storage[n][t + 1].low;
        }
        let gone =
            model.links.iter().zip(&self.flow).filter(|(link, _)| link.to.is_none()).map(|(_, flow)| flow[t].low);
        let kept = |demand: &crate::engine::model::Demand| 1.0 - demand.returns.map_or(0.0, |(_, fraction)| fraction);
        let used = model.demands.iter().zip(&self.delivered).map(|(demand, delivered)| kept(demand) * delivered[t].low);
        let room = most - gone.chain(used).sum::<f64>();
        let rounding = RIVER_ROUNDING.1 * model.tolerance + RIVER_ROUNDING.0 * most.abs();
        self.storage.iter_mut().try_for_each(|storage| {
            let low = storage[t + 1].low;
            narrow(&mut storage[t + 1], Span::new(low, low + room), rounding)
        })
    }
}
