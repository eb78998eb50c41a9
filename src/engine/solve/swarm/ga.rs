//! A real-coded genetic algorithm: binary tournaments, blend crossover (Eshelman and Schaffer 1993), mutation, and
//! survival of the best among parents and children, which keeps the elite.

use super::{Algorithm, Fitness, Generator, Population, clip, pick, uniform};
use crate::engine::scenario::Settings;

/// A child's gene may lie this share of its parents' distance beyond either of them.
const BLEND: f64 = 0.5;

pub(super) struct Ga {
    parents: Population,
    children: Population,
    /// Parents' places and then children's, best first.
    order: Vec<usize>,
    crossover: f64,
    mutations: f64,
}

impl Ga {
    pub fn new(first: Population, settings: &Settings) -> Self {
        let (order, crossover, mutations) = ((0..2 * first.size()).collect(), settings.crossover, settings.mutations);
        Self { children: first.clone(), parents: first, order, crossover, mutations }
    }

    fn tournament(&self, generator: &mut Generator) -> usize {
        let [a, b] = [(); 2].map(|()| pick(generator, self.parents.size()));
        if self.parents.ranks[b] < self.parents.ranks[a] { b } else { a }
    }

    fn breed(&mut self, child: usize, generator: &mut Generator) {
        let (mother, father) = (self.tournament(generator), self.tournament(generator));
        let genes = self.children.row_mut(child);
        genes.copy_from_slice(self.parents.row(mother));
        if uniform(generator) < self.crossover {
            for (gene, other) in genes.iter_mut().zip(self.parents.row(father)) {
                *gene = clip(*gene + (uniform(generator) * (1.0 + 2.0 * BLEND) - BLEND) * (other - *gene));
            }
        }
        let count = if genes.is_empty() { 0 } else { (self.mutations + uniform(generator)) as usize };
        for _ in 0..count {
            // The cube of an even draw is mostly a small step, and now and then a leap.
            let (gene, step) = (pick(generator, genes.len()), 2.0 * uniform(generator) - 1.0);
            genes[gene] = clip(genes[gene] + step * step * step);
        }
    }

    /// The better half of parents and children live on. A child wins a tie, so that the population can drift.
    fn select(&mut self) {
        let Self { parents, children, order, .. } = self;
        let size = parents.size();
        let rank = |place: usize| if place < size { &parents.ranks[place] } else { &children.ranks[place - size] };
        order.sort_unstable_by(|a, b| rank(*a).order(rank(*b)).then(b.cmp(a)));
        let (living, dead) = order.split_at(size);
        for (child, parent) in
            living.iter().filter(|place| **place >= size).zip(dead.iter().filter(|place| **place < size))
        {
            parents.adopt(*parent, children, child - size);
        }
    }
}

impl Algorithm for Ga {
    fn generation(&mut self, generator: &mut Generator, fitness: &mut dyn Fitness) {
        for child in 0..self.children.size() {
            self.breed(child, generator);
        }
        self.children.evaluate(fitness);
        self.select();
    }
}
