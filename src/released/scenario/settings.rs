//! The solver settings of format 1.

use super::{Bounds, Problems, SolverKind};
use crate::engine::scenario as engine;
use crate::released::convert::Convert;
use serde::{Deserialize, Serialize};

mirror! {
    /// How to solve. Every field has a default.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    pub struct Settings = engine::Settings {
        pub solver: SolverKind,
        pub seed: Option<u64>,
        pub evaluations: u64,
        pub population: usize,
        pub awareness: f64,
        pub flight_length: f64,
        pub learning_factor: f64,
        pub spiral_constant: f64,
        pub contraction: f64,
        pub variable_flight: bool,
        pub spiral: bool,
        pub memory_contraction: bool,
        pub bounds: Bounds,
        pub constriction: f64,
        pub acceleration: f64,
        pub crossover: f64,
        pub mutations: f64,
        pub bound_effort: f64,
        ..
    }
}

impl Default for Settings {
    fn default() -> Self {
        engine::Settings::default().convert()
    }
}

impl Settings {
    /// The largest seed: JavaScript holds whole numbers exactly up to here.
    pub const LAST_SEED: u64 = engine::Settings::LAST_SEED;

    forward! { engine::Settings:
        pub fn validate(&self) -> Result<(), Problems>;
        pub fn seed_or_random(&self) -> Result<u64, Problems>;
    }
}
