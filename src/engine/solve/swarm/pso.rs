//! Particle swarm with constriction: Clerc and Kennedy (2002).
//!
//! Each particle follows the best of its neighbours on a ring. Following the whole swarm's best converges too early
//! on schedules, which have hundreds of genes.

use super::{Algorithm, Fitness, Generator, Population, clip, uniform};
use crate::engine::scenario::Settings;

/// Neighbours on each side.
const REACH: usize = 2;

pub(super) struct Pso {
    positions: Population,
    velocities: Population,
    bests: Population,
    constriction: f64,
    acceleration: f64,
}

impl Pso {
    pub fn new(first: Population, settings: &Settings) -> Self {
        let mut velocities = first.clone();
        velocities.genes.fill(0.0);
        let Settings { constriction, acceleration, .. } = *settings;
        Self { bests: first.clone(), positions: first, velocities, constriction, acceleration }
    }

    fn best_neighbour(&self, particle: usize) -> usize {
        let size = self.bests.size();
        let ring = (0..=2 * REACH).map(|offset| (particle + offset + REACH * (size - 1)) % size);
        ring.fold(particle, |best, other| if self.bests.ranks[other] < self.bests.ranks[best] { other } else { best })
    }
}

impl Algorithm for Pso {
    fn generation(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness) {
        for particle in 0..self.positions.size() {
            let pulls = self.bests.row(particle).iter().zip(self.bests.row(self.best_neighbour(particle)));
            let motion = self.positions.row_mut(particle).iter_mut().zip(self.velocities.row_mut(particle));
            for ((position, velocity), (own, neighbour)) in motion.zip(pulls) {
                let pull = uniform(generator) * (own - *position) + uniform(generator) * (neighbour - *position);
                let moved = clip(*position + self.constriction * (*velocity + self.acceleration * pull));
                (*position, *velocity) = (moved, moved - *position);
            }
        }
        self.positions.evaluate(fitness);
        for particle in 0..self.positions.size() {
            if self.positions.ranks[particle] <= self.bests.ranks[particle] {
                self.bests.adopt(particle, &self.positions, particle);
            }
        }
    }
}
