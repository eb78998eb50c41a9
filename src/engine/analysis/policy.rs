//! Ways to run a river one period at a time, without knowing what comes next.

use crate::engine::model::{Model, Outcome, Place, Schedule, Subject};
use crate::engine::solve::convex::aim::Aim;
use crate::engine::solve::convex::cost::{Cost, Hinge};
use crate::engine::solve::convex::descent::Pace;
use crate::engine::solve::convex::quick;
use crate::engine::solve::task::Work;

// The operator's preferences, as costs for each hm3. Holding water costs -1.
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
/// Where it looks ahead, an hm3 let out now costs this much more than one let out last.
const HASTE: f64 = 0.02;

/// It looks no further ahead than this many periods, however long water takes to arrive.
const MOST_AHEAD: usize = 96;

/// The standard operating policy: serve demands now, store the rest, and spill when full.
///
/// In a shortage it follows the priorities, and then serves demands in order of weight; equal weights share alike. Water
/// in a flood pool is let out as fast as the safe flow allows. It looks ahead only as far as water takes to arrive, with
/// the inflow staying as it is, so it may miss a final storage or a later limit.
pub async fn standard(model: &Model, work: &Work, progress: &dyn Fn(f64)) -> Outcome {
    let mut river = River::new(model);
    for t in 0..model.periods() {
        river.operate_by_standard(t, work).await;
        progress(t as f64 / model.periods() as f64);
    }
    river.finish()
}

/// A river being run forward.
pub(super) struct River<'a> {
    model: &'a Model,
    storage: Vec<f64>,
    schedule: Schedule,
    /// The most hours that water takes from any node to any other.
    longest_travel: f64,
}

impl<'a> River<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut travel = vec![0.0_f64; model.nodes.len()];
        for link in model.order.iter().flat_map(|n| &model.nodes[*n].links_out).map(|l| &model.links[*l]) {
            let arrival = travel[link.from] + link.transit.as_ref().map_or(0.0, |transit| transit.hours);
            link.to.into_iter().for_each(|to| travel[to] = travel[to].max(arrival));
        }
        let (storage, longest_travel) =
            (model.nodes.iter().map(|node| node.initial).collect(), travel.into_iter().fold(0.0, f64::max));
        Self { model, storage, schedule: model.least_schedule(), longest_travel }
    }

    /// Some periods from the one in hand, as far as the horizon goes.
    pub fn ahead(&self, t: usize, periods: usize) -> Model {
        self.model.window(t..self.model.periods().min(t + periods), &self.storage, &self.schedule.flow)
    }

    /// Settles one period by the standard policy.
    pub async fn operate_by_standard(&mut self, t: usize, work: &Work) {
        let hours = self.model.hours[t];
        let mut now = self.ahead(t, 1 + ((self.longest_travel / hours + 0.5) as usize).min(MOST_AHEAD));
        for node in &mut now.nodes {
            let hourly = node.inflow[0] / hours;
            node.inflow.iter_mut().zip(&now.hours).skip(1).for_each(|(inflow, hours)| *inflow = hourly * hours);
        }
        // A firm power or a peak is a matter of the whole horizon. Within one period it would empty or shut the lake.
        now.priorities.iter_mut().filter(|goal| goal.is_extreme()).for_each(|goal| goal.targets.clear());
        self.operate(t, &now, &preferences(&now), work).await;
    }

    /// Settles one period under an aim, missing as few limits as it can.
    pub async fn operate(&mut self, t: usize, now: &Model, aim: &Aim, work: &Work) {
        let outcome = quick(now, aim, Pace { precision: 1e-11, most_steps: 12, ..Pace::FULL }, work).await;
        self.schedule.copy_period(t, &outcome.schedule, 0);
        self.storage = outcome.storage.iter().map(|storage| storage[1]).collect();
    }

    pub fn finish(self) -> Outcome {
        self.model.simulate(self.schedule)
    }
}

/// The standard policy's costs for a model of one period, or of the few that water takes to arrive.
fn preferences(now: &Model) -> Aim {
    let mut aim = Aim::none(now);
    let heaviest = now.demands.iter().flat_map(|demand| &demand.weight).copied().fold(f64::MIN_POSITIVE, f64::max);
    let full = |n: usize| now.nodes[n].curve.level(now.nodes[n].capacity());
    let yields: f64 = now.machines().map(|(_, machine)| machine.rate * machine.best_drop(full).max(1.0)).sum();
    for (place, &n) in now.order.iter().enumerate() {
        aim.left[n] = -1.0 - UPSTREAM * (1.0 - place as f64 / now.order.len() as f64);
    }
    for t in 0..now.periods() {
        let later = t as f64 / now.periods() as f64;
        for (demand, shortage) in now.demands.iter().zip(&mut aim.shortage) {
            let whole = SHORTAGE * (demand.weight[t] / heaviest + 1e-3) * demand.amount[t] * (1.0 - 0.1 * later);
            shortage[t] = Cost { linear: whole, square: 0.01 * whole };
        }
        for &n in &now.order {
            let pool = now.nodes[n].flood_pool.iter();
            aim.hinges
                .extend(pool.map(|pool| Hinge::above(Place::Storage(n, t), pool[t], Cost::linear(IN_FLOOD_POOL))));
        }
        aim.energy[t] = -GENERATING / yields.max(1.0) / now.order.len() as f64;
        for (l, link) in now.links.iter().enumerate() {
            let safe = link.safe_flow.iter();
            aim.hinges.extend(safe.map(|safe| Hinge::above(Place::Flow(l, t), safe[t], Cost::linear(OVER_SAFE_FLOW))));
            // Past its capacity, a plant is a worse way down than the spillway.
            let by_kind = link
                .machine
                .as_ref()
                .map_or(0.0, |machine| if machine.is_pump { PUMPING } else { -0.05 * aim.energy[t] });
            aim.flow[l][t] = by_kind + if now.periods() > 1 { HASTE * (1.0 - later) } else { 0.0 };
        }
    }
    aim
}

/// The costs of following a plan's first period, when the real inflow may differ from the forecast. The priorities of
/// `now` are cut to what the plan gives them, so that they decide only who bears a surprise.
pub(super) fn following(now: &mut Model, plan: &Outcome) -> Aim {
    let mut priorities = now.priorities.clone();
    for goal in &mut priorities {
        let (side, is_extreme) = (goal.side, goal.is_extreme());
        for target in &mut goal.targets {
            let planned = target.place.read(now, plan);
            target.value = if is_extreme || side * (planned - target.value) > 0.0 { planned } else { target.value };
            target.size = if is_extreme { planned.abs().max(target.size) } else { target.size };
        }
        goal.subject = match goal.subject {
            Subject::FirmPower | Subject::Power => Subject::Power,
            // A delivery is now a target like any other, and no longer the whole demand.
            _ => Subject::Flow,
        };
    }
    now.priorities = priorities;
    let mut aim = preferences(now);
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
