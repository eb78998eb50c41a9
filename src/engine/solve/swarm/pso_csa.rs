//! PSO-CSA: section 3.2 of Liu et al. (2023). With its three strategies off it is crow search, draw for draw.

use super::crow::Flock;
use super::{Algorithm, Fitness, Generator, Population, clip, uniform};
use crate::engine::scenario::Settings;

pub(super) struct PsoCsa {
    flock: Flock,
    /// Each crow's flight length, gene by gene.
    flights: Population,
    /// Each crow's distance from the one it followed (Eq. 19).
    distances: Population,
    /// The crows whose memories contract in this generation.
    contracting: Vec<usize>,
    settings: Settings,
}

/// Eq. 16, for one gene.
#[inline(always)]
fn varied_flight(flight: f64, learning_factor: f64, draw: f64, leader: f64, position: f64) -> f64 {
    flight + learning_factor * draw * (leader - position)
}

/// Eq. 19, for one gene.
#[inline(always)]
fn distance(position: f64, followed: f64) -> f64 {
    (position - followed).abs()
}

/// What Eq. 18 multiplies the distance by; `None` for a random position.
fn spiral(constant: f64, draw: f64) -> Option<f64> {
    (draw <= 0.5).then(|| libm::exp(constant * draw) * libm::cos(std::f64::consts::TAU * draw))
}

/// What Eq. 21 multiplies the distance by; `None` to keep the memory.
fn contraction(coefficient: f64, draw: f64) -> Option<f64> {
    (draw <= 0.5).then_some(-draw * coefficient)
}

/// Eqs. 18 and 21: a position plus a multiple of the distance.
fn shift(target: &mut [f64], position: &[f64], distance: &[f64], factor: f64) {
    for (target, (position, distance)) in target.iter_mut().zip(position.iter().zip(distance)) {
        *target = position + factor * distance;
    }
}

impl PsoCsa {
    pub fn new(first: Population, settings: &Settings) -> Self {
        let mut flights = first.clone();
        flights.genes.fill(settings.flight_length);
        let (distances, contracting) = (first.clone(), Vec::with_capacity(first.size()));
        Self { flock: Flock::new(first), flights, distances, contracting, settings: settings.clone() }
    }

    fn fly(&mut self, crow: usize, leader: usize, generator: &mut Generator) {
        let Self { flock, flights, distances, settings, .. } = self;
        let position = flock.positions.row(crow);
        if settings.variable_flight {
            let draw = uniform(generator);
            for (flight, (leader, position)) in
                flights.row_mut(crow).iter_mut().zip(flock.positions.row(leader).iter().zip(position))
            {
                *flight = varied_flight(*flight, settings.learning_factor, draw, *leader, *position);
            }
        }
        let quarry = flock.quarry(crow, generator);
        for (apart, (own, theirs)) in
            distances.row_mut(crow).iter_mut().zip(position.iter().zip(flock.positions.row(quarry)))
        {
            *apart = distance(*own, *theirs);
        }
        if uniform(generator) >= settings.awareness {
            flock.pursue(crow, quarry, uniform(generator), flights.row(crow).iter().copied()); // Eq. 17
        } else if let Some(factor) =
            settings.spiral.then(|| spiral(settings.spiral_constant, uniform(generator))).flatten()
        {
            shift(flock.next.row_mut(crow), position, distances.row(crow), factor);
        } else {
            flock.scatter(crow, generator);
        }
        flock.confine(crow, settings.bounds);
    }

    /// Eqs. 20 and 21. A contracted memory is a new point, so it is evaluated and counted.
    fn remember(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness) {
        let Self { flock, distances, contracting, settings, .. } = self;
        contracting.clear();
        for crow in 0..flock.positions.size() {
            if flock.remember(crow) || !settings.memory_contraction {
                continue;
            }
            if let Some(factor) = contraction(settings.contraction, uniform(generator)) {
                let point = flock.next.row_mut(contracting.len());
                shift(point, flock.positions.row(crow), distances.row(crow), factor);
                point.iter_mut().for_each(|gene| *gene = clip(*gene));
                contracting.push(crow);
            }
        }
        fitness.evaluate(&flock.next.genes, &mut flock.next.ranks[..contracting.len()]);
        for (row, crow) in contracting.iter().enumerate() {
            flock.memories.adopt(*crow, &flock.next, row);
        }
    }
}

impl Algorithm for PsoCsa {
    fn generation(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness) {
        let leader = self.flock.positions.leader();
        for crow in 0..self.flock.positions.size() {
            self.fly(crow, leader, generator);
        }
        std::mem::swap(&mut self.flock.positions, &mut self.flock.next);
        self.flock.positions.evaluate(fitness);
        self.remember(generator, fitness);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eq_16_pulls_the_flight_length_toward_the_leader() {
        // 2 + 0.5 x 0.5 x (0.75 - 0.25)
        assert_eq!(varied_flight(2.0, 0.5, 0.5, 0.75, 0.25), 2.125);
    }

    #[test]
    fn eq_18_spirals_on_a_low_draw() {
        // e^0.5 x cos(pi) = -1.648721, so 0.5 - 0.2 x 1.648721
        let mut next = [0.0];
        shift(&mut next, &[0.5], &[0.2], spiral(1.0, 0.5).unwrap());
        assert!((next[0] - 0.170_255_7).abs() < 1e-7);
        assert_eq!(spiral(1.0, 0.51), None);
    }

    #[test]
    fn eq_19_is_the_distance_in_each_gene() {
        assert_eq!((distance(0.25, 0.75), distance(0.75, 0.5)), (0.5, 0.25));
    }

    #[test]
    fn eq_21_contracts_on_a_low_draw() {
        // 0.75 - 0.25 x 0.5 x 0.5
        let mut memory = [0.0];
        shift(&mut memory, &[0.75], &[0.5], contraction(0.5, 0.25).unwrap());
        assert_eq!(memory, [0.6875]);
        assert_eq!(contraction(0.5, 0.75), None);
    }
}
