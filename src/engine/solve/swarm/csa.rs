//! Crow search: Askarzadeh (2016), as restated in section 3.1 of Liu et al. (2023).

use super::crow::Flock;
use super::{Algorithm, Fitness, Generator, Population, uniform};
use crate::engine::scenario::Settings;

pub(super) struct Csa {
    flock: Flock,
    settings: Settings,
}

impl Csa {
    pub fn new(first: Population, settings: &Settings) -> Self {
        Self { flock: Flock::new(first), settings: settings.clone() }
    }
}

impl Algorithm for Csa {
    fn generation(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness) {
        let Self { flock, settings } = self;
        for crow in 0..flock.positions.size() {
            let quarry = flock.quarry(crow, generator);
            // Eq. 14, with one draw for the gate and another for the step.
            if uniform(generator) >= settings.awareness {
                flock.pursue(crow, quarry, uniform(generator), std::iter::repeat(settings.flight_length));
            } else {
                flock.scatter(crow, generator);
            }
            flock.confine(crow, settings.bounds);
        }
        std::mem::swap(&mut flock.positions, &mut flock.next);
        flock.positions.evaluate(fitness);
        for crow in 0..flock.positions.size() {
            flock.remember(crow);
        }
    }
}
