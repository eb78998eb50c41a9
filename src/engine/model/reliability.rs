//! How well a demand is served, after Hashimoto, Stedinger and Loucks (1982), Water Resources Research 18(1), 14-20.

use super::{Model, Outcome};
use serde::{Deserialize, Serialize};

/// A period fails when it is short by more than this share of its demand.
const FAILURE: f64 = 1e-6;

/// Measures of service. Periods with no demand count as met.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Reliability {
    /// The share of periods in which the demand is met in full.
    pub time: f64,
    /// Delivered over demanded; 1 where nothing is demanded.
    pub volume: f64,
    /// Runs of failure over failed periods: the inverse of a failure's mean length. Absent without failure.
    pub resilience: Option<f64>,
    /// The mean, over runs of failure, of each run's worst deficit in hm3. Absent without failure.
    pub vulnerability: Option<f64>,
}

impl Model {
    /// How well each demand is served.
    pub fn reliability(&self, outcome: &Outcome) -> Vec<Reliability> {
        self.demands
            .iter()
            .zip(&outcome.schedule.delivered)
            .map(|(demand, got)| Reliability::of(&demand.amount, got))
            .collect()
    }
}

impl Reliability {
    /// From what was asked and what was delivered in each period.
    pub fn of(amount: &[f64], delivered: &[f64]) -> Self {
        let deficits: Vec<f64> = amount
            .iter()
            .zip(delivered)
            .map(|(asked, got)| if asked - got > FAILURE * asked { asked - got } else { 0.0 })
            .collect();
        let runs: Vec<&[f64]> = deficits.split(|deficit| *deficit == 0.0).filter(|run| !run.is_empty()).collect();
        let (count, failed) = (runs.len() as f64, runs.iter().map(|run| run.len()).sum::<usize>() as f64);
        let worst: f64 = runs.iter().map(|run| run.iter().copied().fold(0.0, f64::max)).sum();
        let asked: f64 = amount.iter().sum();
        Self {
            time: 1.0 - failed / amount.len() as f64,
            volume: if asked > 0.0 { delivered.iter().sum::<f64>() / asked } else { 1.0 },
            resilience: (failed > 0.0).then(|| count / failed),
            vulnerability: (failed > 0.0).then(|| worst / count),
        }
    }
}
