//! Questions that take many runs: policies, studies, trade-offs and hindcasts.
//!
//! Each is split into jobs that share nothing, and a summary of their answers, so that any number of threads or
//! workers gives the same numbers.

mod answer;
pub mod backtest;
pub mod derive;
pub mod firm_yield;
pub mod forecast;
pub mod hindcast;
pub mod job;
pub mod outlook;
pub mod policy;
mod ranks;
pub mod record;
pub mod rolling;
mod spill;
pub mod study;
pub mod tradeoff;
pub mod training;
pub mod what_if;

pub use ranks::quantile;
pub use spill::spills;

use crate::engine::model::{Model, Outcome};
use crate::engine::scenario::Sector;
use serde::{Deserialize, Serialize};

/// What a schedule comes to, in the terms people ask about first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Summary {
    /// Net energy.
    pub energy_mwh: f64,
    /// Delivered over demanded, for industry, farms and homes together. Absent where they ask for nothing.
    pub supply_met: Option<f64>,
    /// The same for ecology.
    pub ecology_met: Option<f64>,
    /// The same for industry, agriculture, domestic and ecology, in that order.
    pub sectors_met: [Option<f64>; 4],
    /// hm3 above flood pools and safe flows, summed over periods. Absent where the scenario has neither.
    pub flooded: Option<f64>,
}

impl Summary {
    /// Sums up a schedule.
    pub(crate) fn new(model: &Model, outcome: &Outcome) -> Self {
        let met = |is_counted: &dyn Fn(Sector) -> bool| {
            Service::new(model, outcome, |d| is_counted(model.demands[d].sector)).rate()
        };
        Self {
            energy_mwh: outcome.totals.energy,
            supply_met: met(&|sector| sector != Sector::Ecology),
            ecology_met: met(&|sector| sector == Sector::Ecology),
            sectors_met: Sector::ALL.map(|wanted| met(&|sector| sector == wanted)),
            flooded: model.has_flood_limits().then_some(outcome.totals.flooded),
        }
    }
}

/// What some demands ask for and get together, in each period.
#[derive(Debug, Clone, PartialEq)]
pub struct Service {
    /// hm3 asked for.
    pub asked: Vec<f64>,
    /// hm3 delivered.
    pub delivered: Vec<f64>,
}

impl Service {
    /// Sums the demands that `is_counted` picks by their place.
    pub(crate) fn new(model: &Model, outcome: &Outcome, is_counted: impl Fn(usize) -> bool) -> Self {
        let mut service = Self { asked: vec![0.0; model.periods()], delivered: vec![0.0; model.periods()] };
        for d in (0..model.demands.len()).filter(|d| is_counted(*d)) {
            for t in 0..model.periods() {
                service.asked[t] += model.demands[d].amount[t];
                service.delivered[t] += outcome.schedule.delivered[d][t];
            }
        }
        service
    }

    /// Asked for and delivered, over the whole horizon.
    pub fn totals(&self) -> (f64, f64) {
        (self.asked.iter().sum(), self.delivered.iter().sum())
    }

    /// Delivered over asked, unless nothing is asked.
    pub fn rate(&self) -> Option<f64> {
        let (asked, delivered) = self.totals();
        (asked > 0.0).then(|| delivered / asked)
    }
}
