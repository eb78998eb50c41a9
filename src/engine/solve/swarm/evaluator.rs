//! Spends a swarm's budget, and keeps the best genes ever seen apart from any population.

use super::decoder::Decoder;
use super::outlets::Plan;
use crate::engine::model::lanes::{Real, Wide};
use crate::engine::model::{Model, Rank, Schedule};
use crate::engine::scenario::Genes;
use crate::engine::solve::Milestone;
use std::sync::Arc;

/// A convergence curve has this many points, evenly spaced over the budget.
pub const CURVE_POINTS: u64 = 100;

/// Ranks rows of genes, eight at a time. It allocates nothing as it goes.
pub struct Evaluator {
    plan: Plan,
    wide: Decoder<Wide>,
    single: Option<Box<Decoder<f64>>>,
    budget: u64,
    evaluations: u64,
    best_genes: Vec<f64>,
    best_rank: Rank,
    curve: Vec<Milestone>,
}

impl Evaluator {
    /// An evaluator that stops after `budget` evaluations.
    pub fn new(model: Arc<Model>, budget: u64) -> Self {
        Self::with_genes(model, Genes::default(), budget)
    }

    /// The same, for either encoding.
    pub fn with_genes(model: Arc<Model>, genes: Genes, budget: u64) -> Self {
        let plan = Plan::new(model, genes);
        Self {
            wide: Decoder::new(&plan),
            single: None,
            budget,
            evaluations: 0,
            best_genes: vec![0.0; plan.genes],
            best_rank: Rank::LAST,
            curve: Vec::with_capacity(CURVE_POINTS as usize),
            plan,
        }
    }

    /// The length of a row.
    pub fn genes(&self) -> usize {
        self.plan.genes
    }

    /// Ranks each row of `genes`. Rows past the end of the budget rank last.
    pub fn evaluate(&mut self, genes: &[f64], ranks: &mut [Rank]) {
        let (width, count) = (self.plan.genes, (self.budget - self.evaluations).min(ranks.len() as u64) as usize);
        let (ranks, unpaid) = ranks.split_at_mut(count);
        unpaid.iter_mut().for_each(|rank| rank.copy_from(&Rank::LAST));
        for (batch, ranks) in ranks.chunks_mut(Wide::LANES).enumerate() {
            self.wide.rank(&self.plan, &genes[batch * Wide::LANES * width..], ranks);
        }
        for (row, rank) in ranks.iter().enumerate() {
            self.count(&genes[row * width..][..width], rank);
        }
    }

    /// Ranks one row without vectors, outside the budget. It gives the same bits as [`Self::evaluate`].
    pub fn rank_alone(&mut self, genes: &[f64]) -> Rank {
        let mut rank = Rank::LAST;
        let single = self.single.get_or_insert_with(|| Box::new(Decoder::new(&self.plan)));
        single.rank(&self.plan, genes, std::slice::from_mut(&mut rank));
        rank
    }

    /// The schedule that a row of genes stands for.
    pub fn decode(&mut self, genes: &[f64]) -> Schedule {
        self.wide.rank(&self.plan, genes, &mut [Rank::LAST]);
        self.wide.schedule(&self.plan)
    }

    fn count(&mut self, genes: &[f64], rank: &Rank) {
        self.evaluations += 1;
        if *rank < self.best_rank {
            self.best_rank.copy_from(rank);
            self.best_genes.copy_from_slice(genes);
        }
        if self.evaluations * CURVE_POINTS >= (self.curve.len() as u64 + 1) * self.budget {
            let value = self.best_rank.value(&self.plan.model.goals);
            self.curve.push(Milestone { at: self.evaluations, value, bound: None });
        }
    }

    pub(super) fn evaluations(&self) -> u64 {
        self.evaluations
    }

    pub(super) fn is_spent(&self) -> bool {
        self.evaluations >= self.budget
    }

    pub(super) fn best_rank(&self) -> &Rank {
        &self.best_rank
    }

    pub(super) fn best_schedule(&mut self) -> Schedule {
        self.decode(&self.best_genes.clone())
    }

    /// The best feasible value after each part of the budget.
    pub(super) fn curve(&self) -> Vec<Milestone> {
        self.curve.clone()
    }
}
