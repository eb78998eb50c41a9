//! A schedule on its way from a worker.

use crate::engine::model::{Model, Schedule};
use crate::engine::solve::convex::Margins;
use crate::engine::solve::{Findings, GoalFindings, Milestone};
use serde::{Deserialize, Serialize};

/// Where a schedule came from.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// A solver's or a policy's name.
    pub solver: String,
    /// A swarm's seed. The rest use none, and show the one given or 0.
    pub seed: u64,
    /// A swarm's evaluations.
    pub evaluations: u64,
}

impl Origin {
    /// For a schedule that no swarm made.
    pub fn named(solver: &str) -> Self {
        Self { solver: solver.into(), ..Self::default() }
    }
}

/// [`Findings`] in a form that is cheap to pass between threads. Only the decisions travel; the receiver simulates them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// Who made it.
    pub origin: Origin,
    /// Little-endian doubles: each link's periods, then each demand's.
    #[serde(with = "serde_bytes")]
    decisions: Vec<u8>,
    bound: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    goals: Vec<GoalFindings>,
    is_impossible: bool,
    margins: Option<Margins>,
    convergence: Vec<Milestone>,
}

impl Answer {
    /// Packs findings.
    #[doc(hidden)]
    pub fn pack(origin: Origin, findings: Findings) -> Self {
        let Findings { outcome, bound, goals, is_impossible, margins, convergence } = findings;
        let schedule = outcome.decisions();
        let decisions =
            schedule.flow.iter().chain(&schedule.delivered).flatten().flat_map(|value| value.to_le_bytes()).collect();
        Self { origin, decisions, bound, goals, is_impossible, margins, convergence }
    }

    /// Unpacks them. `None` where they were made for a model of another shape.
    #[doc(hidden)]
    pub fn unpack(&self, model: &Model) -> Option<Findings> {
        let values = Some(self.decisions.as_chunks().0).filter(|values| values.len() == model.decisions())?;
        let mut flow: Vec<Vec<f64>> =
            values.chunks(model.periods()).map(|row| row.iter().copied().map(f64::from_le_bytes).collect()).collect();
        let delivered = flow.split_off(model.links.len());
        let (margins, convergence) = (self.margins.clone(), self.convergence.clone());
        Some(Findings {
            outcome: model.simulate(Schedule { flow, delivered }),
            bound: self.bound,
            goals: self.goals.clone(),
            is_impossible: self.is_impossible,
            margins,
            convergence,
        })
    }
}
