//! The head and the energy of a turbine or a pump. Every solver and the simulation go through these.

use super::lanes::Real;
use super::{Model, Outcome, Piecewise};

/// kW for each m3/s and metre, with no loss.
pub(super) const GRAVITY: f64 = 9.81;

/// Turns kW per m3/s per metre into MWh per hm3 per metre.
pub(super) const MWH_PER_HM3: f64 = 1e6 / 3_600.0 / 1_000.0;

/// hm3 in an hour at 1 m3/s.
pub const HM3_PER_HOUR: f64 = 0.003_6;

/// A turbine or a pump, as the levels it works between. The flows in its tables are in hm3 an hour.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Machine {
    /// Whether it spends energy.
    pub is_pump: bool,
    /// MWh for each hm3 and metre.
    pub rate: f64,
    /// MW; infinite for a pump.
    pub capacity: f64,
    /// The node with the upper level.
    pub upper: usize,
    /// The node with the lower level, unless a constant tailwater is given.
    pub lower: Option<usize>,
    /// The constant tailwater, plus the head loss.
    pub offset: f64,
    /// A tailwater that rises with the flow.
    pub tailwater: Option<Tailwater>,
    /// MW by head.
    pub capacity_by_head: Option<Piecewise>,
    /// The share of it that is in service in each period.
    pub availability: Option<Vec<f64>>,
    /// The flow that counts for energy, by the flow that passes. It is concave.
    pub effective_flow: Option<Piecewise>,
    /// For a pump, the link of the turbine that is the same machine.
    pub reverses: Option<usize>,
}

/// A rating curve below a plant.
#[derive(Debug, Clone, PartialEq)]
pub struct Tailwater {
    /// The level by the discharge.
    pub rating: Piecewise,
    /// The links whose flows make up the discharge.
    pub links: Vec<usize>,
}

impl Tailwater {
    /// hm3 an hour, given each link's flow in a period of some hours.
    #[inline]
    pub fn discharge<R: Real>(&self, flow: impl Fn(usize) -> R, hours: f64) -> R {
        self.links.iter().fold(R::splat(0.0), |sum, link| sum + flow(*link)).times(1.0 / hours)
    }
}

impl Machine {
    /// Upper level less lower level less loss (Eq. 4), before it is cut at 0. `level` gives a node's, and `flow` a link's.
    #[inline(always)]
    pub fn drop<R: Real>(&self, level: impl Fn(usize) -> R, flow: impl Fn(usize) -> R, hours: f64) -> R {
        let below = match &self.tailwater {
            None => self.lower.map_or(R::splat(0.0), &level),
            Some(tailwater) => {
                let rated = tailwater.discharge(flow, hours).each(|discharge| tailwater.rating.at(discharge));
                self.lower.map_or(rated, |lower| rated.most(level(lower)))
            }
        };
        level(self.upper) - below - R::splat(self.offset)
    }

    /// The drop with no flow, and so at the tailwater's first row.
    pub fn still_drop(&self, level: impl Fn(usize) -> f64) -> f64 {
        self.drop(level, |_| 0.0, 1.0)
    }

    /// The most drop that any flow leaves, with the nodes at these levels.
    pub fn best_drop(&self, level: impl Fn(usize) -> f64) -> f64 {
        let lowest = self.tailwater.as_ref().map(|tailwater| tailwater.rating.range(0.0, f64::MAX).0);
        let below = lowest.into_iter().chain(self.lower.map(&level)).reduce(f64::max).unwrap_or(0.0);
        level(self.upper) - below - self.offset
    }

    /// 1 for a turbine, -1 for a pump.
    pub fn sign(&self) -> f64 {
        if self.is_pump { -1.0 } else { 1.0 }
    }

    /// The hours of a period for which the whole plant would be in service.
    #[inline(always)]
    pub fn service_hours(&self, period: usize, hours: f64) -> f64 {
        self.availability.as_ref().map_or(hours, |availability| availability[period] * hours)
    }

    /// MW at a head.
    #[inline(always)]
    pub fn capacity_at<R: Real>(&self, head: R) -> R {
        match &self.capacity_by_head {
            None => R::splat(self.capacity),
            Some(table) => head.each(|head| table.at(head).min(self.capacity)),
        }
    }

    /// The hm3 that count for energy, of those that pass in some hours.
    #[inline(always)]
    pub fn effective<R: Real>(&self, flow: R, hours: f64) -> R {
        self.effective_flow.as_ref().map_or(flow, |table| flow.each(|flow| table.at(flow / hours) * hours))
    }

    /// The least hm3 that make some MWh at a head, whatever the capacity; or as many as still add any.
    pub fn flow_for(&self, mwh: f64, head: f64, hours: f64) -> f64 {
        let effective = super::share(mwh, self.rate * head);
        let Some(table) = &self.effective_flow else { return effective };
        let reaches = |pair: &&[[f64; 2]]| pair[1][1] * hours >= effective;
        let along = |pair: &[[f64; 2]]| {
            pair[0][0] + (effective / hours - pair[0][1]) * (pair[1][0] - pair[0][0]) / (pair[1][1] - pair[0][1])
        };
        hours * table.rows().windows(2).find(reaches).map_or(table.rows()[table.rows().len() - 1][0], along)
    }

    /// MWh made; negative for a pump. The denominator of Eq. 1.
    #[inline(always)]
    pub fn energy<R: Real>(&self, period: usize, flow: R, drop: R, hours: f64) -> R {
        let head = drop.positive();
        let most = self.capacity_at(head).times(self.service_hours(period, hours));
        (self.effective(flow, hours) * head).times(self.rate).least(most).times(self.sign())
    }
}

impl Model {
    /// The links that are turbines or pumps, each with its place.
    pub fn machines(&self) -> impl Iterator<Item = (usize, &Machine)> {
        self.links.iter().enumerate().filter_map(|(l, link)| Some((l, link.machine.as_ref()?)))
    }

    /// Whether a power plant draws from a node.
    pub fn has_turbine(&self, node: usize) -> bool {
        self.nodes[node].links_out.iter().any(|link| self.links[*link].is_turbine())
    }

    /// For a link whose capacity depends on the level, another between the same nodes whose capacity does not.
    pub fn bypass_of(&self, l: usize) -> Option<usize> {
        let link = Some(&self.links[l]).filter(|link| link.max_by_storage.is_some())?;
        let is_bypass = |other: &super::Link| other.to == link.to && other.max_by_storage.is_none() && !other.is_pump();
        self.nodes[link.from].links_out.iter().copied().find(|other| is_bypass(&self.links[*other]))
    }

    /// A machine's head in a period of a schedule.
    pub fn head(&self, machine: &Machine, outcome: &Outcome, period: usize) -> f64 {
        let level = |n: usize| self.nodes[n].curve.level(outcome.mean_storage(n, period));
        machine.drop(level, |l| outcome.schedule.flow[l][period], self.hours[period]).max(0.0)
    }
}
