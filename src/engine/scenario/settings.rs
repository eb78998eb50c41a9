//! The solver settings that people choose, and that links carry.

use super::{Problem, Problems};
use serde::{Deserialize, Serialize};

/// A way to find a schedule.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum SolverKind {
    /// Successive convex programming, with a proven bound.
    #[default]
    Convex,
    /// The paper's hybrid crow search.
    PsoCsa,
    /// Crow search.
    Csa,
    /// Particle swarm.
    Pso,
    /// A real-coded genetic algorithm.
    Ga,
}

impl SolverKind {
    /// The paper's four algorithms.
    pub const SWARMS: [Self; 4] = [Self::PsoCsa, Self::Csa, Self::Pso, Self::Ga];

    /// Its name in flags and JSON.
    pub fn name(self) -> &'static str {
        ["convex", "pso-csa", "csa", "pso", "ga"][self as usize]
    }

    /// Its name in tables and legends.
    pub fn title(self) -> &'static str {
        ["Convex", "PSO-CSA", "CSA", "PSO", "GA"][self as usize]
    }
}

/// What a crow does with a move that leaves the unit cube.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Bounds {
    /// Stops at the edge.
    #[default]
    Clip,
    /// Stays where it was: the letter of the paper.
    Reject,
}

/// What a swarm's genes stand for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Genes {
    /// Each link's and each demand's water in each period.
    #[default]
    Releases,
    /// Each reservoir's storage at each period's end. The water that this lets out is shared by its marginal value.
    Storage,
}

impl Genes {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// How to solve. Every field has a default; links leave out those that keep it, so a default never changes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Which solver.
    pub solver: SolverKind,
    /// Below 2^53. Absent: drawn from the system.
    pub seed: Option<u64>,
    /// The budget of a swarm. Default 25,000.
    pub evaluations: u64,
    /// Crows, particles or individuals. Default 50.
    pub population: usize,
    /// For every swarm. Default `releases`.
    #[serde(skip_serializing_if = "Genes::is_default")]
    pub genes: Genes,
    /// The chance that a crow knows it is followed (phi). Default 0.1.
    pub awareness: f64,
    /// A crow's first flight length (psi). Default 2.
    pub flight_length: f64,
    /// The pull on the flight length (beta, Eq. 16). Default 0.5.
    pub learning_factor: f64,
    /// The shape of the spiral (b, Eq. 18). Default 1.
    pub spiral_constant: f64,
    /// The contraction of memory (mu, Eq. 21). Default 0.5.
    pub contraction: f64,
    /// PSO-CSA's first strategy (Eq. 16). Default on.
    pub variable_flight: bool,
    /// PSO-CSA's second strategy (Eqs. 17-19). Default on.
    pub spiral: bool,
    /// PSO-CSA's third strategy (Eqs. 20, 21). Default on.
    pub memory_contraction: bool,
    /// For both crow searches. Default `clip`.
    pub bounds: Bounds,
    /// PSO's constriction factor. Default 0.7298.
    pub constriction: f64,
    /// PSO's pull toward each of the two best positions. Default 2.05.
    pub acceleration: f64,
    /// GA's chance of crossover. Default 0.9.
    pub crossover: f64,
    /// GA's mean number of mutated genes in a child. Default 1.
    pub mutations: f64,
    /// Multiplies the work spent on the bound. 0 gives no bound beyond the first relaxation. Default 1.
    pub bound_effort: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            solver: SolverKind::Convex,
            seed: None,
            evaluations: 25_000,
            population: 50,
            genes: Genes::Releases,
            awareness: 0.1,
            flight_length: 2.0,
            learning_factor: 0.5,
            spiral_constant: 1.0,
            contraction: 0.5,
            variable_flight: true,
            spiral: true,
            memory_contraction: true,
            bounds: Bounds::Clip,
            constriction: 0.7298,
            acceleration: 2.05,
            crossover: 0.9,
            mutations: 1.0,
            bound_effort: 1.0,
        }
    }
}

impl Settings {
    /// The largest seed: JavaScript holds whole numbers exactly up to here.
    pub const LAST_SEED: u64 = (1 << 53) - 1;

    /// Refuses settings outside their ranges.
    pub fn validate(&self) -> Result<(), Problems> {
        let ranges = [
            ("seed", self.seed.unwrap_or(0) as f64, 0.0, Self::LAST_SEED as f64),
            ("evaluations", self.evaluations as f64, 1.0, 1e10),
            ("population", self.population as f64, 2.0, 10_000.0),
            ("awareness", self.awareness, 0.0, 1.0),
            ("flight_length", self.flight_length, 0.0, 100.0),
            ("learning_factor", self.learning_factor, 0.0, 100.0),
            ("spiral_constant", self.spiral_constant, -10.0, 10.0),
            ("contraction", self.contraction, 0.0, 100.0),
            ("constriction", self.constriction, 0.0, 1.0),
            ("acceleration", self.acceleration, 0.0, 100.0),
            ("crossover", self.crossover, 0.0, 1.0),
            ("mutations", self.mutations, 0.0, 1_000.0),
            ("bound_effort", self.bound_effort, 0.0, 1_000.0),
        ];
        let outside = ranges.iter().filter(|(_, value, least, most)| !(least..=most).contains(&value));
        let fault = |(name, value, least, most): &(&str, f64, f64, f64)| {
            Problem::new(*name, tr!("is {value}, but must lie from {least} to {most}.", value, least, most))
        };
        Problems::check(outside.map(fault).collect())
    }

    /// The seed that was given, or a new one from the system.
    pub fn seed_or_random(&self) -> Result<u64, Problems> {
        let draw = || getrandom::u32().map(u64::from);
        self.seed.map_or_else(draw, Ok).map_err(|error| {
            Problems::one("seed", tr!("the system gave no random number ({error}). Give a seed.", error))
        })
    }
}
