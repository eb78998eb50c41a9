//! Scores the decoded schedules.

use super::{Decoder, Plan};
use crate::engine::model::lanes::Real;
use crate::engine::model::{Model, Trace};

/// The decoded schedules, as the model reads them.
struct Decoded<'a, R> {
    decoder: &'a Decoder<R>,
    model: &'a Model,
}

impl<R: Real> Trace<R> for Decoded<'_, R> {
    #[inline(always)]
    fn storage(&self, node: usize, period: usize) -> R {
        let ends = &self.decoder.storage[node * self.decoder.periods..];
        period.checked_sub(1).map_or(R::splat(self.model.nodes[node].initial), |before| ends[before])
    }

    #[inline(always)]
    fn flow(&self, link: usize, period: usize) -> R {
        self.decoder.water[link * self.decoder.periods + period]
    }

    #[inline(always)]
    fn delivered(&self, demand: usize, period: usize) -> R {
        self.flow(self.model.links.len() + demand, period)
    }

    #[inline(always)]
    fn energy(&self, link: usize, period: usize) -> R {
        let Some(machine) = &self.model.links[link].machine else { return R::splat(0.0) };
        let (level, hours) =
            (|n: usize| self.decoder.level[n * self.decoder.periods + period], self.model.hours[period]);
        machine.energy(period, self.flow(link, period), machine.drop(level, |l| self.flow(l, period), hours), hours)
    }
}

impl<R: Real> Decoder<R> {
    /// hm3 by which the restrictions are missed.
    pub(super) fn missed_restrictions(&self, plan: &Plan) -> R {
        let (model, mut missed) = (&*plan.model, R::splat(0.0));
        model.audit_restrictions(&Decoded { decoder: self, model }, |standing| {
            missed = missed + standing.miss.positive()
        });
        missed
    }

    pub(super) fn score(&mut self, plan: &Plan) {
        let (model, mut totals, mut scores) = (&*plan.model, self.totals, std::mem::take(&mut self.scores));
        let decoded = Decoded { decoder: self, model };
        let (flows, deliveries) = self.water.split_at(model.links.len() * self.periods);
        for (l, (link, flows)) in model.links.iter().zip(flows.chunks(self.periods)).enumerate() {
            for (t, flow) in flows.iter().enumerate() {
                totals.add_flow(&model.goals, link, t, *flow);
                if link.machine.is_some() {
                    totals.add_energy(&model.goals, t, decoded.energy(l, t));
                }
            }
        }
        for (demand, deliveries) in model.demands.iter().zip(deliveries.chunks(self.periods)) {
            deliveries.iter().enumerate().for_each(|(t, delivered)| totals.add_delivery(demand, t, *delivered));
        }
        scores.iter_mut().zip(&model.priorities).for_each(|(score, goal)| *score = goal.cost(model, &decoded));
        (self.totals, self.scores) = (totals, scores);
    }
}
