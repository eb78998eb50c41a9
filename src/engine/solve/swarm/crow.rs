//! What the two crow searches share: following another crow, and remembering.

use super::{Generator, Population, clip, pick, uniform};
use crate::engine::scenario::Bounds;

/// Crows, their hiding places, and where they fly next.
pub(super) struct Flock {
    pub positions: Population,
    pub memories: Population,
    pub next: Population,
}

impl Flock {
    /// Each crow's first memory is its first position (Eqs. 11-13).
    pub fn new(first: Population) -> Self {
        Self { memories: first.clone(), next: first.clone(), positions: first }
    }

    /// A crow other than `crow`, for it to follow.
    pub fn quarry(&self, crow: usize, generator: &mut Generator) -> usize {
        let other = pick(generator, self.positions.size() - 1);
        other + usize::from(other >= crow)
    }

    /// Sends a crow to a random position: the second case of Eqs. 14 and 18.
    pub fn scatter(&mut self, crow: usize, generator: &mut Generator) {
        self.next.row_mut(crow).fill_with(|| uniform(generator));
    }

    /// Moves a crow toward another's hiding place, with a flight length for each gene.
    pub fn pursue(&mut self, crow: usize, quarry: usize, draw: f64, flight: impl Iterator<Item = f64>) {
        let pairs = self.positions.row(crow).iter().zip(self.memories.row(quarry));
        for ((next, (position, memory)), flight) in self.next.row_mut(crow).iter_mut().zip(pairs).zip(flight) {
            *next = follow(*position, *memory, flight, draw);
        }
    }

    /// Deals with a move that left the unit cube (the paper's step 6).
    pub fn confine(&mut self, crow: usize, bounds: Bounds) {
        if bounds == Bounds::Reject && self.next.row(crow).iter().any(|gene| !(0.0..=1.0).contains(gene)) {
            self.next.adopt(crow, &self.positions, crow);
        }
        self.next.row_mut(crow).iter_mut().for_each(|gene| *gene = clip(*gene));
    }

    /// A crow remembers its position if that is no worse (Eq. 15, and the first case of Eq. 20). Says whether it did.
    pub fn remember(&mut self, crow: usize) -> bool {
        let is_no_worse = self.positions.ranks[crow] <= self.memories.ranks[crow];
        if is_no_worse {
            self.memories.adopt(crow, &self.positions, crow);
        }
        is_no_worse
    }
}

/// The first case of Eqs. 14 and 17, for one gene.
#[inline(always)]
fn follow(position: f64, memory: f64, flight: f64, draw: f64) -> f64 {
    position + draw * flight * (memory - position)
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::engine::model::Rank;

    pub fn population(genes: &[f64], costs: &[f64]) -> Population {
        let ranks = costs.iter().map(|cost| Rank { cost: *cost, ..Rank::default() }).collect();
        Population { genes: genes.to_vec(), ranks, width: genes.len() / costs.len() }
    }

    #[test]
    fn eq_14_flies_toward_the_other_crows_memory() {
        let mut flock = Flock::new(population(&[0.25, 0.5, 0.0, 0.0], &[1.0, 1.0]));
        flock.memories = population(&[0.0, 0.0, 0.75, 0.25], &[1.0, 1.0]);
        flock.pursue(0, 1, 0.25, std::iter::repeat(2.0));
        // 0.25 + 0.25 x 2 x 0.5, and 0.5 + 0.25 x 2 x -0.25
        assert_eq!(flock.next.row(0), [0.5, 0.375]);
    }

    #[test]
    fn eq_17_has_a_flight_length_for_each_gene() {
        let mut flock = Flock::new(population(&[0.25, 0.5, 0.75, 0.25], &[1.0, 1.0]));
        flock.pursue(0, 1, 0.5, [1.0, 3.0].into_iter());
        assert_eq!(flock.next.row(0), [0.5, 0.125]);
    }

    #[test]
    fn eqs_15_and_20_keep_a_position_that_is_no_worse() {
        let mut flock = Flock::new(population(&[0.1, 0.2, 0.3], &[5.0, 5.0, 5.0]));
        flock.positions = population(&[0.7, 0.8, 0.9], &[4.0, 5.0, 6.0]);
        assert_eq!([0, 1, 2].map(|crow| flock.remember(crow)), [true, true, false]);
        assert_eq!(flock.memories.genes, [0.7, 0.8, 0.3]);
    }

    #[test]
    fn a_move_out_of_the_cube_is_clipped_or_rejected() {
        for (bounds, expected) in [(Bounds::Clip, [1.0, 0.4]), (Bounds::Reject, [0.2, 0.3])] {
            let mut flock = Flock::new(population(&[0.2, 0.3], &[1.0]));
            flock.next.genes = vec![1.5, 0.4];
            flock.confine(0, bounds);
            assert_eq!(flock.next.genes, expected);
        }
    }
}
