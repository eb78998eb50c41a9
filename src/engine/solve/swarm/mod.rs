//! The paper's four algorithms. They share one decoder and one budget of evaluations; genes lie in the unit cube.

mod crow;
mod csa;
mod decoder;
mod evaluator;
mod ga;
mod levels;
mod merit;
mod outlets;
mod pso;
mod pso_csa;
mod shortfall;

pub use evaluator::{CURVE_POINTS, Evaluator};

use super::{Findings, Progress, Solver, Stop};
use crate::engine::model::{Model, Rank};
use crate::engine::scenario::{Problems, Settings, SolverKind};
use rand::{Rng, RngExt, SeedableRng};
use std::sync::Arc;

/// A named generator, whose stream is the same on every target.
type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// Population times genes, past which a swarm's memory would run to gigabytes.
const MOST_GENES: usize = 50_000_000;

/// A draw from [0, 1).
#[inline(always)]
fn uniform(generator: &mut Generator) -> f64 {
    // The top 52 bits as the fraction of a number from 1 to 2, which spares a conversion that is slow in wasm.
    f64::from_bits(generator.next_u64() >> 12 | 1.0_f64.to_bits()) - 1.0
}

/// A gene held within the unit cube. A branch here would be mispredicted often, so in wasm it is two vector instructions.
#[inline(always)]
fn clip(gene: f64) -> f64 {
    #[cfg(target_feature = "simd128")]
    {
        use std::arch::wasm32::{f64x2_extract_lane, f64x2_pmax, f64x2_pmin, f64x2_splat};
        f64x2_extract_lane::<0>(f64x2_pmin(f64x2_pmax(f64x2_splat(gene), f64x2_splat(0.0)), f64x2_splat(1.0)))
    }
    #[cfg(not(target_feature = "simd128"))]
    gene.clamp(0.0, 1.0)
}

/// A draw from 0 to `count` - 1.
#[inline(always)]
fn pick(generator: &mut Generator, count: usize) -> usize {
    generator.random_range(0..count as u32) as usize
}

/// Points in the unit cube, each with its rank.
#[derive(Clone)]
struct Population {
    genes: Vec<f64>,
    ranks: Vec<Rank>,
    width: usize,
}

impl Population {
    fn random(size: usize, width: usize, generator: &mut Generator) -> Self {
        Self { genes: (0..size * width).map(|_| uniform(generator)).collect(), ranks: vec![Rank::LAST; size], width }
    }

    fn size(&self) -> usize {
        self.ranks.len()
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.genes[index * self.width..][..self.width]
    }

    fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.genes[index * self.width..][..self.width]
    }

    /// Takes a member of another population.
    fn adopt(&mut self, index: usize, other: &Self, theirs: usize) {
        self.row_mut(index).copy_from_slice(other.row(theirs));
        self.ranks[index].copy_from(&other.ranks[theirs]);
    }

    /// The first of the best members.
    fn leader(&self) -> usize {
        (1..self.size()).fold(0, |best, index| if self.ranks[index] < self.ranks[best] { index } else { best })
    }

    fn evaluate(&mut self, fitness: &mut dyn Fitness) {
        fitness.evaluate(&self.genes, &mut self.ranks);
    }
}

/// One of the four algorithms, holding an evaluated population.
trait Algorithm {
    /// Moves the whole population once, and evaluates it.
    fn generation(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness);
}

/// What a swarm searches.
pub trait Fitness {
    /// Ranks the first rows of `genes`, one for each of `ranks`.
    fn evaluate(&mut self, genes: &[f64], ranks: &mut [Rank]);
}

impl Fitness for Evaluator {
    fn evaluate(&mut self, genes: &[f64], ranks: &mut [Rank]) {
        Evaluator::evaluate(self, genes, ranks);
    }
}

/// One algorithm's search of any fitness. The convex solver is not a swarm, and gives PSO-CSA.
pub struct Flight {
    settings: Settings,
    generator: Generator,
    genes: usize,
    starts: Vec<Vec<f64>>,
    algorithm: Option<Box<dyn Algorithm>>,
}

impl Flight {
    /// `starts` take the place of the first random members.
    pub fn new(settings: &Settings, seed: u64, genes: usize, starts: Vec<Vec<f64>>) -> Self {
        Self { settings: settings.clone(), generator: Generator::seed_from_u64(seed), genes, starts, algorithm: None }
    }

    /// Evaluates one more generation.
    pub fn advance(&mut self, fitness: &mut dyn Fitness) {
        if let Some(algorithm) = &mut self.algorithm {
            return algorithm.generation(&mut self.generator, fitness);
        }
        let mut first = Population::random(self.settings.population, self.genes, &mut self.generator);
        self.starts
            .iter()
            .take(first.size())
            .enumerate()
            .for_each(|(row, start)| first.row_mut(row).copy_from_slice(start));
        first.evaluate(fitness);
        self.algorithm = Some(match self.settings.solver {
            SolverKind::Csa => Box::new(csa::Csa::new(first, &self.settings)),
            SolverKind::Pso => Box::new(pso::Pso::new(first, &self.settings)),
            SolverKind::Ga => Box::new(ga::Ga::new(first, &self.settings)),
            SolverKind::PsoCsa | SolverKind::Convex => Box::new(pso_csa::PsoCsa::new(first, &self.settings)),
        });
    }
}

/// A search for a schedule.
pub struct Swarm {
    model: Arc<Model>,
    flight: Flight,
    evaluator: Evaluator,
}

impl Swarm {
    /// Sets up the run that `settings` names. The convex solver is not a swarm, and gives PSO-CSA.
    pub fn new(model: Arc<Model>, settings: &Settings, seed: u64) -> Result<Self, Problems> {
        let evaluator = Evaluator::with_genes(model.clone(), settings.genes, settings.evaluations);
        if evaluator.genes().saturating_mul(settings.population.max(32)) > MOST_GENES {
            let message = tr!(
                "{} members of {} genes each are past a swarm's limit of 50 million genes. Use the convex solver.",
                settings.population,
                evaluator.genes()
            );
            return Err(Problems::one("population", message));
        }
        Ok(Self { model, flight: Flight::new(settings, seed, evaluator.genes(), Vec::new()), evaluator })
    }
}

impl Solver for Swarm {
    fn step(&mut self) -> Option<Stop> {
        if self.flight.algorithm.is_none() || !self.evaluator.is_spent() {
            self.flight.advance(&mut self.evaluator);
        }
        self.evaluator.is_spent().then_some(Stop::BudgetSpent)
    }

    fn progress(&self) -> Progress {
        let evaluations = self.evaluator.evaluations();
        let value = self.evaluator.best_rank().value(&self.model.goals);
        let done = evaluations as f64 / self.flight.settings.evaluations as f64;
        Progress { done, evaluations, value, bound: None, stage: super::Stage::Searching }
    }

    fn findings(&mut self) -> Option<Findings> {
        let schedule = self.flight.algorithm.is_some().then(|| self.evaluator.best_schedule())?;
        Some(Findings {
            convergence: self.evaluator.curve(),
            ..Findings::of(shortfall::runnable(&self.model, schedule))
        })
    }
}
