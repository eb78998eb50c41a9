//! What an operator cares about, as costs for each hm3.

use crate::engine::model::{Model, Subject};
use crate::engine::solve::convex::cost::Hinge;
use crate::engine::solve::convex::cost_function::CostFunction;

/// The standard policy's preferences. Holding water costs -1.
pub mod standard {
    /// A demand of the highest weight left unmet. One of no weight costs a thousandth of this.
    pub const SHORTAGE: f64 = 1e5;
    /// A shortage costs this share more as it deepens, so that equal weights share alike.
    pub const DEEPENING: f64 = 0.01;
    /// A rule's output or release that is not made.
    pub const UNDER_RULE: f64 = 40.0;
    pub const OVER_SAFE_FLOW: f64 = 12.0;
    pub const IN_FLOOD_POOL: f64 = 8.0;
    pub const PUMPING: f64 = 2.0;
    /// Water is worth this much more at the top of the cascade than at the bottom, so it moves only when it must.
    pub const UPSTREAM: f64 = 0.2;
    /// What cannot be held serves the part of a demand that a rule has cut.
    pub const SURPLUS: f64 = 0.05;
    /// What must be released goes through turbines first.
    pub const GENERATING: f64 = 0.01;
    /// Where it looks ahead, an hm3 let out now costs this much more than one let out last.
    pub const HASTE: f64 = 0.02;
}

/// The dearest priority costs at most this many times the cheapest, beyond which rounding would hide the rest.
const SPREAD: f64 = 3e5;

/// Weighing today against later, an hm3 is given up where it has one chance in this many to serve the next higher priority.
const ODDS: f64 = 10.0;

/// A storage target costs something in every period that it is missed. It leaves room for this many of them.
const PERIODS_MISSED: f64 = 25.0;

/// The costs of priorities and limits, and the objective where that is what decides.
#[derive(Clone)]
pub struct Prices {
    /// `None` for the standard policy.
    pub objective: Option<Objective>,
    /// For each priority, the cost of an hm3 missed.
    pub goals: Vec<f64>,
    /// The cost of an hm3 past a limit.
    pub limit: f64,
    /// The MWh that an hm3 would make in every machine at its best head, summed.
    pub best_yields: f64,
}

/// A scenario's objective, period by period.
#[derive(Clone)]
pub struct Objective {
    pub cost_function: CostFunction,
    /// The cost function's hinges, by period.
    pub hinges: Vec<Vec<Hinge>>,
    /// A cost too slight to matter but for breaking ties.
    pub slight: f64,
    /// For each node, the mean hm3 an hour that reach it. Empty while a policy is learnt.
    pub usual_flow: Vec<f64>,
}

/// The MWh that an hm3 makes in a link's machine with the reservoirs full.
pub fn best_yield(model: &Model, link: usize) -> f64 {
    let full = |n: usize| model.nodes[n].curve.level(model.nodes[n].capacity());
    model.links[link].machine.as_ref().map_or(0.0, |machine| machine.rate * machine.best_drop(full).max(1.0))
}

fn best_yields(model: &Model) -> f64 {
    (0..model.links.len()).map(|l| best_yield(model, l)).sum()
}

impl Prices {
    /// Each priority outweighs all below it by as much as rounding allows.
    pub fn standard(model: &Model) -> Self {
        let steps = model.priorities.iter().map(|_| (100.0, 1.0)).collect();
        Self::in_tiers(model, None, 0.1 * standard::SHORTAGE, steps)
    }

    /// The objective's own costs, under priorities that hedge against later misses.
    pub fn of_objective(model: &Model) -> Self {
        let cost_function = CostFunction::of(model);
        let mut hinges = vec![Vec::new(); model.periods()];
        cost_function.hinges.iter().for_each(|hinge| hinges[hinge.place.period()].push(*hinge));
        let (dearest, typical) = worth_of_water(model, &cost_function);
        let step = |subject| if subject == Subject::Storage { (2.0, PERIODS_MISSED) } else { (ODDS, 1.0) };
        let steps = model.priorities.iter().map(|goal| step(goal.subject)).collect();
        Self::in_tiers(
            model,
            Some(Objective { cost_function, hinges, slight: 1e-6 * typical, usual_flow: Vec::new() }),
            ODDS * dearest,
            steps,
        )
    }

    /// Each step says how far a priority stands above the one below it, and how much room it leaves above itself.
    fn in_tiers(model: &Model, objective: Option<Objective>, base: f64, steps: Vec<(f64, f64)>) -> Self {
        let spread: f64 = steps.iter().rev().skip(1).map(|(rise, room)| libm::log(rise * room)).sum();
        let squeeze = (libm::log(SPREAD) / spread.max(1.0)).min(1.0);
        let (mut goals, mut top) = (vec![0.0; steps.len()], base);
        for (index, (rise, room)) in steps.iter().enumerate().rev() {
            goals[index] = top * libm::pow(*rise, if index + 1 == steps.len() { 1.0 } else { squeeze });
            top = goals[index] * libm::pow(*room, squeeze);
        }
        let limit = top * if objective.is_some() { 3.0 * ODDS } else { 1e3 };
        Self { objective, goals, limit, best_yields: best_yields(model) }
    }

    /// The same, where no later gain is worth missing a limit now.
    pub fn with_firm_limits(self) -> Self {
        Self { limit: 100.0 * self.limit, ..self }
    }

    /// The same, where a release far above the usual flow must gain more than a trifle.
    pub fn with_steady_releases(mut self, usual_flow: &[f64]) -> Self {
        self.objective.iter_mut().for_each(|objective| objective.usual_flow = usual_flow.to_vec());
        self
    }
}

/// The most that the objective gains or loses by one hm3, and the most that it does in an average period.
fn worth_of_water(model: &Model, cost_function: &CostFunction) -> (f64, f64) {
    let yields = best_yields(model);
    let dearest_in = |t: usize| {
        let by_shortage =
            model.demands.iter().enumerate().filter(|(_, demand)| demand.amount[t] > 0.0).map(|(d, demand)| {
                let cost = cost_function.shortage[d][t];
                (cost.linear + 2.0 * cost.square) / demand.amount[t] + cost_function.delivered[d][t].abs()
            });
        let by_flow: f64 = cost_function.flow.iter().map(|costs| costs[t].abs()).sum();
        by_shortage.fold(0.0, f64::max) + by_flow + cost_function.energy[t].abs() * yields
    };
    let by_flood = cost_function
        .hinges
        .iter()
        .map(|hinge| hinge.cost.linear + hinge.cost.square * hinge.threshold)
        .fold(0.0, f64::max);
    let (dearest, sum) =
        (0..model.periods()).map(dearest_in).fold((0.0, 0.0), |(most, sum), worth| (worth.max(most), sum + worth));
    let or_one = |worth: f64| if worth > 0.0 { worth } else { 1.0 };
    (or_one(dearest + by_flood), or_one((sum / model.periods() as f64).max(1e-3 * by_flood)))
}
