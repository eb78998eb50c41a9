//! All that the pieces' costs depend on, beyond the model. It is plain data, so that it can be sent to another worker.

use crate::engine::model::{Model, Outcome, Place, Schedule};
use crate::engine::solve::convex::cost::{Cost, Hinge};
use crate::engine::solve::convex::cost_function::CostFunction;
use crate::engine::solve::convex::ranges::Ranges;
use crate::engine::sorting::Order;
use serde::{Deserialize, Serialize};

/// A cost function that is nowhere above the true one, a schedule that is good for it, and the worth of water there.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    pub ranges: Ranges,
    pub schedule: Schedule,
    /// The schedule's storages, and its machines' energy.
    pub storage: Vec<Vec<f64>>,
    pub energy: Vec<Vec<f64>>,
    /// For each node and period, the worth of one more hm3.
    pub worth: Vec<Vec<f64>>,
    pub costs: Costs,
}

/// As in a [`CostFunction`].
#[derive(Serialize, Deserialize)]
pub struct Costs {
    pub constant: f64,
    pub flow: Vec<Vec<f64>>,
    pub delivered: Vec<Vec<f64>>,
    pub left: Vec<f64>,
    pub energy: Vec<f64>,
    /// In the order of their places. Shortages are among them.
    pub hinges: Vec<Hinge>,
}

impl Terms {
    pub fn new(
        model: &Model,
        cost_function: CostFunction,
        ranges: &Ranges,
        outcome: Outcome,
        worth: Vec<Vec<f64>>,
    ) -> Self {
        let CostFunction { constant, flow, delivered, left, energy, shortage, hinges, .. } = cost_function;
        let shortages = model.demands.iter().zip(&shortage).enumerate().flat_map(|(d, (demand, costs))| {
            demand.amount.iter().enumerate().filter(|(_, amount)| **amount > 0.0).map(move |(t, amount)| {
                let cost = Cost { linear: costs[t].linear / amount, square: costs[t].square / (amount * amount) };
                Hinge::below(Place::Delivered(d, t), *amount, cost)
            })
        });
        let mut hinges: Vec<Hinge> = shortages.chain(hinges).collect();
        hinges.order_by_key(|hinge| hinge.place);
        let costs = Costs { constant, flow, delivered, left, energy, hinges };
        let Outcome { schedule, storage, energy, .. } = outcome;
        Self { ranges: ranges.clone(), schedule, storage, energy, worth, costs }
    }
}
