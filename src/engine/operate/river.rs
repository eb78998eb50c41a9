//! A river being run forward.

use super::allocation::{Allocator, Future, Prices};
use crate::engine::model::{Model, Outcome, Rule, Schedule};
use crate::engine::solve::task::Work;

/// The decisions so far, and the storages that they have left.
pub struct River<'a> {
    model: &'a Model,
    allocator: Allocator<'a>,
    /// The standard policy, for a period that a learnt one cannot settle.
    reserve: Option<Allocator<'a>>,
    /// Each node's storage as the next period starts.
    pub storage: Vec<f64>,
    inflow: Vec<f64>,
    /// Later periods are still at their floors.
    pub schedule: Schedule,
}

impl<'a> River<'a> {
    /// At the start, under the standard policy's preferences.
    pub fn new(model: &'a Model) -> Self {
        Self::with_prices(model, Prices::standard(model))
    }

    /// At the start.
    pub fn with_prices(model: &'a Model, prices: Prices) -> Self {
        let storage: Vec<f64> = model.nodes.iter().map(|node| node.initial).collect();
        Self {
            model,
            allocator: Allocator::new(model, prices),
            reserve: None,
            inflow: storage.clone(),
            storage,
            schedule: model.least_schedule(),
        }
    }

    /// The last of the periods that are planned with one.
    pub fn last_planned(&self, period: usize) -> usize {
        self.allocator.last_planned(period)
    }

    /// Settles a period by some rules, or against the cost of the future. Returns a measure of the work.
    pub fn operate(&mut self, period: usize, rules: &[Rule], future: Option<Future>) -> usize {
        let Self { model, allocator, reserve, storage, inflow, schedule } = self;
        inflow.iter_mut().zip(&model.nodes).for_each(|(inflow, node)| *inflow = node.inflow[period]);
        allocator.orders.follow(rules, period, storage);
        future.into_iter().for_each(|future| allocator.expect(storage, future));
        allocator.begin(period, &schedule.flow);
        allocator.allocate(storage, inflow, future);
        let allocator = if allocator.has_failed && future.is_some() {
            let reserve = reserve.get_or_insert_with(|| Allocator::new(model, Prices::standard(model)));
            reserve.begin(period, &schedule.flow);
            reserve.allocate(storage, inflow, None);
            reserve
        } else {
            allocator
        };
        schedule.flow.iter_mut().enumerate().for_each(|(l, flow)| flow[period] = allocator.flow(l));
        schedule.delivered.iter_mut().enumerate().for_each(|(d, delivered)| delivered[period] = allocator.delivered(d));
        storage.copy_from_slice(allocator.ends());
        allocator.size()
    }

    /// The schedule, simulated.
    pub fn finish(self) -> Outcome {
        self.model.simulate(self.schedule)
    }

    /// Runs the whole horizon by some rules. With none, this is the standard policy. `progress` hears the share done.
    pub async fn run(mut self, rules: &[Rule], work: &Work, progress: &dyn Fn(f64)) -> Outcome {
        let (periods, mut unpaid) = (self.model.periods(), 0);
        for t in 0..periods {
            unpaid += self.operate(t, rules, None);
            if unpaid > 50_000 || t + 1 == periods {
                progress(t as f64 / periods as f64);
                work.spend(std::mem::take(&mut unpaid)).await;
            }
        }
        self.finish()
    }
}
