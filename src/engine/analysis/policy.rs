//! Ways to run a river one period at a time, without knowing what comes next.

use crate::engine::model::{Model, Outcome, Schedule};
use crate::engine::solve::convex::aim::{Aim, Cost, Hinge, Place};
use crate::engine::solve::convex::descent::Pace;
use crate::engine::solve::convex::quick;
use crate::engine::solve::task::Work;

// The operator's priorities, as costs for each hm3. Holding water costs -1.
/// A demand of the highest weight left unmet. One of no weight costs a thousandth of this.
const SHORTAGE: f64 = 1e5;
const OVER_SAFE_FLOW: f64 = 12.0;
const IN_FLOOD_POOL: f64 = 8.0;
/// Departing from a plan, which must outweigh pumping.
const OFF_PLAN: f64 = 5.0;
const PUMPING: f64 = 2.0;
/// Water is worth this much more at the top of the cascade than at the bottom, so it moves only when it must.
const UPSTREAM: f64 = 0.2;
/// What must be released goes through turbines first.
const GENERATING: f64 = 0.01;

/// The standard operating policy: serve demands now, store the rest, and spill when full.
///
/// In a shortage, demands are served in order of weight, and equal weights share alike. Water in a flood pool is let
/// out as fast as the safe flow allows. It does not look ahead, so it may miss a final storage or a later limit.
pub async fn standard(model: &Model, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
    let mut river = River::new(model);
    for t in 0..model.periods() {
        let now = river.now(t);
        river.operate(t, &now, &priorities(&now), work).await;
        progress(t as f64 / model.periods() as f64);
    }
    river.finish()
}

/// A river being run forward.
pub(super) struct River<'a> {
    model: &'a Model,
    pub storage: Vec<f64>,
    schedule: Schedule,
}

impl<'a> River<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, storage: model.nodes.iter().map(|node| node.initial).collect(), schedule: model.least_schedule() }
    }

    /// The one period in hand.
    pub fn now(&self, t: usize) -> Model {
        self.model.window(t..t + 1, &self.storage)
    }

    /// Settles one period under an aim, missing as few limits as it can.
    pub async fn operate(&mut self, t: usize, now: &Model, aim: &Aim, work: &Work) {
        let outcome = quick(now, aim, Pace { precision: 1e-11, most_steps: 12, ..Pace::FULL }, work).await;
        self.schedule.copy_period(t, &outcome.schedule, 0);
        self.storage = outcome.final_storage();
    }

    pub fn finish(self) -> Outcome {
        self.model.simulate(self.schedule)
    }
}

/// The standard policy's costs for a model of one period.
pub(super) fn priorities(now: &Model) -> Aim {
    let mut aim = Aim::none(now);
    let heaviest = now.demands.iter().map(|demand| demand.weight[0]).fold(f64::MIN_POSITIVE, f64::max);
    for (demand, shortage) in now.demands.iter().zip(&mut aim.shortage) {
        let whole = SHORTAGE * (demand.weight[0] / heaviest + 1e-3) * demand.amount[0];
        shortage[0] = Cost { linear: whole, square: 0.01 * whole };
    }
    for (place, &n) in now.order.iter().enumerate() {
        aim.left[n] = -1.0 - UPSTREAM * (1.0 - place as f64 / now.order.len() as f64);
        let pool = now.nodes[n].flood_pool.iter();
        aim.hinges.extend(pool.map(|pool| Hinge::above(Place::Storage(n, 0), pool[0], Cost::linear(IN_FLOOD_POOL))));
    }
    for (l, link) in now.links.iter().enumerate() {
        let safe = link.safe_flow.iter();
        aim.hinges.extend(safe.map(|safe| Hinge::above(Place::Flow(l, 0), safe[0], Cost::linear(OVER_SAFE_FLOW))));
        aim.flow[l][0] = if link.is_pump() { PUMPING } else { 0.0 };
    }
    let yields = now
        .links
        .iter()
        .filter_map(|link| link.machine)
        .map(|machine| machine.rate * machine.drop(|n| now.nodes[n].curve.level(now.nodes[n].capacity())).max(1.0));
    aim.energy[0] = -GENERATING / yields.sum::<f64>().max(1.0) / now.order.len() as f64;
    // Past its capacity, a plant is a worse way down than the spillway.
    for (l, _) in now.links.iter().enumerate().filter(|(_, link)| link.is_turbine()) {
        aim.flow[l][0] = -0.05 * aim.energy[0];
    }
    aim
}

/// The costs of following a plan's first period, when the real inflow may differ from the forecast.
pub(super) fn following(now: &Model, plan: &Outcome) -> Aim {
    let mut aim = priorities(now);
    for (d, planned) in plan.schedule.delivered.iter().enumerate() {
        // Beyond the plan, a demand gets only water that could not be held.
        let per_hm3 = crate::engine::model::share(
            aim.shortage[d][0].linear + 2.0 * aim.shortage[d][0].square,
            now.demands[d].amount[0],
        );
        let share_met = crate::engine::model::share(planned[0], now.demands[d].amount[0]);
        aim.hinges.push(Hinge::below(
            Place::Delivered(d, 0),
            planned[0],
            Cost::linear(per_hm3 * (1.0 + 0.01 * share_met)),
        ));
        (aim.shortage[d][0], aim.delivered[d][0]) = (Cost::default(), -0.1);
    }
    for (l, link) in now.links.iter().enumerate() {
        // A spill planned from a full reservoir waits to see whether the water comes.
        let source = &now.nodes[link.from];
        let is_forced = link.machine.is_none()
            && link.value[0] <= 0.0
            && plan.storage[link.from][1] >= source.max[0] - 1e3 * now.tolerance;
        if !is_forced {
            aim.hinges.push(Hinge::below(Place::Flow(l, 0), plan.schedule.flow[l][0], Cost::linear(OFF_PLAN)));
        }
    }
    aim
}
