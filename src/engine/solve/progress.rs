//! How far a solver has come.

use super::Stage;
use serde::{Deserialize, Serialize};

/// How far a solver has come.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Progress {
    /// From 0 to 1. For the convex solver it is an estimate.
    pub done: f64,
    /// A swarm's evaluations so far.
    pub evaluations: u64,
    /// The best feasible schedule's value.
    pub value: Option<f64>,
    /// The best bound.
    pub bound: Option<f64>,
    /// What it is doing.
    pub stage: Stage,
}
