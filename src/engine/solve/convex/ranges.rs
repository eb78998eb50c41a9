//! The range of every quantity, and how the water balance narrows it.

use super::aim::Place;
use crate::engine::model::{Machine, Model};
use crate::engine::scenario::ObjectiveKind;
use crate::engine::solve::programme::Span;

/// Ranges by part and then by period.
#[derive(Debug, Clone)]
pub struct Ranges {
    /// At the start, and then at each period's end.
    pub storage: Vec<Vec<Span>>,
    /// Each period's mean storage, at which levels and areas are read.
    pub mean: Vec<Vec<Span>>,
    pub flow: Vec<Vec<Span>>,
    pub delivered: Vec<Vec<Span>>,
    /// Whether a node's losses take all the water present, where that is known.
    pub dry: Vec<Vec<Option<bool>>>,
}

/// The ranges hold no schedule.
#[derive(Debug)]
pub struct Empty;

/// Narrows a range to what a calculation allows, keeping `rounding` to spare.
fn narrow(span: &mut Span, to: Span, rounding: f64) -> Result<(), Empty> {
    let to = Span::new(to.low - rounding, to.high + rounding);
    let is_apart = to.low > span.high + 1e3 * rounding || to.high < span.low - 1e3 * rounding;
    *span = span.within(to);
    if is_apart { Err(Empty) } else { Ok(()) }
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
        }
    }

    /// The limits, narrowed to what can be reached.
    pub fn reachable(model: &Model) -> Result<Self, Empty> {
        let last = model.periods() - 1;
        if model.nodes.iter().any(|node| node.limits(last).0 > node.limits(last).1 + 0.01 * model.tolerance) {
            return Err(Empty);
        }
        let mut ranges = Self::limits(model);
        ranges.propagate(model)?;
        Ok(ranges)
    }

    /// The limits, with ceilings far beyond reach brought nearer. They stay slack, but give each quantity its size.
    pub fn loose(model: &Model, reachable: &Self) -> Self {
        let mut loose = Self::limits(model);
        let own = loose.storage.iter_mut().chain(&mut loose.flow).chain(&mut loose.delivered).flatten();
        for (span, reach) in
            own.zip(reachable.storage.iter().chain(&reachable.flow).chain(&reachable.delivered).flatten())
        {
            span.high = span.high.min(reach.high + 3.0 * (reach.high - span.low) + model.tolerance);
        }
        loose.dry = reachable.dry.clone();
        loose
    }

    pub fn get_mut(&mut self, place: Place) -> &mut Span {
        match place {
            Place::Storage(n, t) => &mut self.storage[n][t + 1],
            Place::Flow(l, t) => &mut self.flow[l][t],
            Place::Delivered(d, t) => &mut self.delivered[d][t],
        }
    }

    /// The widest range of a node's storage.
    pub fn size(&self, n: usize) -> f64 {
        self.storage[n].iter().fold(0.0, |most, span| span.width().max(most))
    }

    /// The range of a machine's upper level less its lower.
    pub fn drop(&self, model: &Model, machine: &Machine, t: usize) -> Span {
        let level = |n: usize| self.mean[n][t].map(|storage| model.nodes[n].curve.level(storage));
        level(machine.upper) - machine.lower.map_or(Span::point(0.0), level) - Span::point(machine.offset)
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
            model.nodes[n].entering(t, |l| pick(self.flow[l][t]), |d| pick(self.delivered[d][t]))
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
        let has_pumps = model.links.iter().any(|link| link.is_pump());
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
            && (0.0..full.low * (1.0 - 1e-9)).contains(&present.high)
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
        let rounding = 1e-14 * (self.storage[n][t].magnitude() + self.storage[n][t + 1].magnitude()) + 1e-15;
        narrow(&mut self.mean[n][t], (self.storage[n][t] + self.storage[n][t + 1]) * 0.5, 0.0).or_else(|empty| {
            let apart = self.mean[n][t] * 2.0 - self.storage[n][t] - self.storage[n][t + 1];
            if apart.low > 1e3 * rounding || apart.high < -1e3 * rounding { Err(empty) } else { Ok(()) }
        })?;
        for (own, other) in [(t, t + 1), (t + 1, t)] {
            let implied = self.mean[n][t] * 2.0 - self.storage[n][other];
            narrow(&mut self.storage[n][own], implied, rounding)?;
        }
        let loss = self.loss(model, n, t);
        let outlets = || {
            node.links_out
                .iter()
                .map(|l| Place::Flow(*l, t))
                .chain(node.demands.iter().map(|d| Place::Delivered(*d, t)))
        };
        if self.dry[n][t] == Some(true) {
            for place in outlets().chain([Place::Storage(n, t)]) {
                narrow(self.get_mut(place), Span::point(0.0), 0.0)?;
            }
        }
        let (entering, leaving) = (self.entering(model, n, t), self.leaving(model, n, t));
        // This sums to 0 in any schedule, so each term can stray from one end only as far as the others make up for.
        let sum = self.storage[n][t] + entering - leaving - loss - self.storage[n][t + 1];
        let rounding = rounding + 1e-14 * (entering.magnitude() + leaving.magnitude());
        let limit = |span: &mut Span, factor: f64| {
            let term = *span * factor;
            narrow(span, Span::new(term.high - sum.high, term.low - sum.low) * (1.0 / factor), rounding / factor.abs())
        };
        limit(&mut self.storage[n][t], 1.0)?;
        limit(&mut self.storage[n][t + 1], -1.0)?;
        outlets().try_for_each(|place| limit(self.get_mut(place), -1.0))?;
        node.links_in.iter().try_for_each(|l| limit(&mut self.flow[*l][t], 1.0))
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
        let rounding = 1e-5 * model.tolerance + 1e-13 * most.abs();
        self.storage.iter_mut().try_for_each(|storage| {
            let low = storage[t + 1].low;
            narrow(&mut storage[t + 1], Span::new(low, low + room), rounding)
        })
    }
}

/// For each period, a flow that no link needs to exceed.
///
/// Without a pump that is all the water there can be. With one, water can also go round; but a loop of unlimited links
/// gains nothing (the model refuses those that do), nor does any loop unless a value or a negative price pays for
/// it. So it need carry no more than minimum flows, demands and such limited links call for.
fn flow_ceilings(model: &Model, storage: &[Vec<Span>]) -> Vec<f64> {
    let has_pumps = model.links.iter().any(|link| link.is_pump());
    let widest: Vec<f64> = model.nodes.iter().map(|node| node.curve.area_range(0.0, f64::MAX).1).collect();
    let mut stored: f64 = model.nodes.iter().map(|node| node.initial).sum();
    let ceiling = |t: usize| {
        let gained = model
            .nodes
            .iter()
            .zip(&widest)
            .map(|(node, area)| node.inflow[t].max(0.0) - node.evaporation[t].min(0.0) * area);
        let water = stored + gained.sum::<f64>();
        stored = water.min(storage.iter().map(|ends| ends[t + 1].high).sum());
        let inner = || model.links.iter().filter(|link| link.to.is_some());
        let may_pay = model.goals.kind == ObjectiveKind::Benefit
            && (model.goals.price[t] < 0.0 || inner().any(|link| link.value[t] > 0.0));
        let called = inner().map(|link| if may_pay && link.max[t].is_finite() { link.max[t] } else { link.min[t] });
        let returned = model.demands.iter().filter(|demand| demand.returns.is_some()).map(|demand| demand.amount[t]);
        let floors = model
            .links
            .iter()
            .map(|link| link.min[t].abs())
            .chain(model.demands.iter().map(|demand| demand.minimum[t]));
        let round = if has_pumps { called.chain(returned).sum() } else { 0.0 };
        2.0 * (water + round + floors.sum::<f64>()) + model.tolerance
    };
    (0..model.periods()).map(ceiling).collect()
}
