//! A scenario compiled to flat arrays in hm3, metres and MWh, and the physics that runs on it.

mod compile;
mod curtail;
mod curve;
mod fields;
mod history;
pub(crate) mod lanes;
mod loops;
mod machine;
mod network;
mod objective;
mod physics;
mod piecewise;
mod place;
mod priority;
mod rank;
mod reliability;
mod restrictions;
mod rules;
mod simulate;
mod transit;
mod violation;
mod warnings;
mod window;

pub use curve::Curve;
pub use history::{Gauge, History};
pub use machine::{HM3_PER_HOUR, Machine, Tailwater};
pub(crate) use objective::share;
pub use objective::{Goals, Totals};
pub use piecewise::{Piecewise, concave_hull};
pub use place::{Place, Trace};
pub use priority::{MISSED, Priority, Subject, Target};
pub use rank::{Rank, SCORE_TOLERANCE};
pub use reliability::Reliability;
pub use restrictions::Ramp;
pub use rules::{Rule, Zone, derived_from, without_years};
pub use simulate::{Outcome, Schedule};
pub use transit::Transit;
pub use violation::{Limit, Part, Violation};

use crate::engine::scenario::{Calendar, Problem, Problems, Scenario, Sector, id_hint};
use std::sync::Arc;

/// A reservoir with less than this share of the largest one's live storage is only a pond.
const POND: f64 = 0.05;

/// A checked scenario, with one value a period for everything that varies.
#[derive(Debug, Clone, Default)]
pub struct Model {
    /// The scenario's title.
    pub name: String,
    /// Its periods.
    pub calendar: Calendar,
    /// The length of each period.
    pub hours: Vec<f64>,
    /// Its nodes, in the scenario's order.
    pub nodes: Vec<Node>,
    /// Its links, in the scenario's order.
    pub links: Vec<Link>,
    /// Its demands, in the scenario's order.
    pub demands: Vec<Demand>,
    /// The nodes from upstream to downstream. Only a pump that closes a loop runs against this order.
    pub order: Vec<usize>,
    /// How schedules are scored.
    pub goals: Goals,
    /// The goals that come before the objective, most important first.
    pub priorities: Vec<Priority>,
    /// How far a feasible schedule may miss a balance or a limit, in hm3.
    pub tolerance: f64,
    /// The scenario's format, which its results share.
    pub format: u32,
    /// What the scenario allows but probably does not mean.
    pub warnings: Vec<Problem>,
    /// What operators do, by storage.
    pub rules: Vec<Rule>,
    /// What it was compiled from.
    pub scenario: Arc<Scenario>,
    /// Where a record does not cover the horizon, the error that this is for a solver. The inflow is then the record's mean.
    pub unknown_inflow: Option<Problem>,
}

/// A reservoir or a junction. A junction is held at a storage of 0.
#[derive(Debug, Clone, Default)]
pub struct Node {
    /// Its id.
    pub id: String,
    /// Its name, or else its id.
    pub name: String,
    /// Whether it has storage.
    pub is_reservoir: bool,
    /// Natural inflow.
    pub inflow: Vec<f64>,
    /// Evaporation in metres, which times km2 is hm3.
    pub evaporation: Vec<f64>,
    /// Seepage.
    pub seepage: Vec<f64>,
    /// Storage at the start.
    pub initial: f64,
    /// Least storage at each period's end.
    pub min: Vec<f64>,
    /// Most storage at each period's end.
    pub max: Vec<f64>,
    /// Least storage at the end of the horizon.
    pub final_min: Option<f64>,
    /// Most storage at the end of the horizon.
    pub final_max: Option<f64>,
    /// Where the flood pool begins.
    pub flood_pool: Option<Vec<f64>>,
    /// For a seasonal or monthly `max`, its value as each period starts.
    pub opening_max: Option<Vec<f64>>,
    /// Whether `max` is seasonal, and so changes on days of its own.
    pub has_dated_max: bool,
    /// The storage below which nothing is let out; 0 if there is none.
    pub dead: f64,
    /// Limits on the change in its level, in metres.
    pub ramp: Option<Ramp>,
    /// Benefit for each hm3 left at the end of the horizon.
    pub final_value: f64,
    /// Level and area by storage.
    pub curve: Curve,
    /// Whether the scenario gives it a level.
    pub has_level: bool,
    /// The links that enter it.
    pub links_in: Vec<usize>,
    /// The links that leave it.
    pub links_out: Vec<usize>,
    /// The demands that draw from it.
    pub demands: Vec<usize>,
    /// The demands that return to it, each with its fraction.
    pub returns: Vec<(usize, f64)>,
}

/// A turbine, spillway, canal or pump.
#[derive(Debug, Clone, Default)]
pub struct Link {
    /// Its id.
    pub id: String,
    /// Its name, or else its id.
    pub name: String,
    /// The node it leaves.
    pub from: usize,
    /// The node it enters.
    pub to: Option<usize>,
    /// Least flow.
    pub min: Vec<f64>,
    /// Most flow; may be infinite.
    pub max: Vec<f64>,
    /// The flow above which the river floods.
    pub safe_flow: Option<Vec<f64>>,
    /// Benefit per hm3.
    pub value: Vec<f64>,
    /// Its turbine or pump.
    pub machine: Option<Machine>,
    /// When its water arrives, if not at once.
    pub transit: Option<Transit>,
    /// The share that never arrives.
    pub loss: f64,
    /// hm3 an hour before the horizon.
    pub earlier_flow: Option<f64>,
    /// The least hm3 on the way at the end of the horizon.
    pub final_transit: Option<f64>,
    /// Limits on the change in its flow, in hm3 over the later period.
    pub ramp: Option<Ramp>,
    /// Its capacity in hm3 an hour, by the mean storage of the node it leaves.
    pub max_by_storage: Option<Piecewise>,
}

/// A call on water.
#[derive(Debug, Clone)]
pub struct Demand {
    /// Its id.
    pub id: String,
    /// Its name, or else its id.
    pub name: String,
    /// The label that groups it.
    pub area: Option<String>,
    /// Who it serves.
    pub sector: Sector,
    /// The node it draws from.
    pub from: usize,
    /// What it asks for.
    pub amount: Vec<f64>,
    /// Its hard floor, cut to the amount.
    pub minimum: Vec<f64>,
    /// The sector's weight times its own, and 0 where the amount is 0.
    pub weight: Vec<f64>,
    /// Benefit per hm3.
    pub value: Vec<f64>,
    /// The node and the fraction of its return flow.
    pub returns: Option<(usize, f64)>,
}

impl Node {
    /// The least and most storage at the end of a period, final limits included. They cross where the limits do.
    pub fn limits(&self, period: usize) -> (f64, f64) {
        let (min, max) = (self.min[period], self.max[period]);
        if period + 1 < self.min.len() {
            return (min, max);
        }
        (min.max(self.final_min.unwrap_or(min)), max.min(self.final_max.unwrap_or(max)))
    }

    /// The most it ever holds.
    pub fn capacity(&self) -> f64 {
        self.max.iter().fold(self.initial, |most, max| most.max(*max))
    }

    /// The storage that it can use: from its lowest floor, or its dead storage, to its capacity.
    pub fn live_storage(&self) -> f64 {
        (self.capacity() - self.min.iter().copied().fold(f64::MAX, f64::min).max(self.dead)).max(0.0)
    }

    /// Its lowest and highest level.
    pub fn level_range(&self) -> [f64; 2] {
        [self.min.iter().copied().fold(self.initial, f64::min), self.capacity()]
            .map(|storage| self.curve.level(storage))
    }

    /// Whether it evaporates or seeps in any period.
    pub fn has_losses(&self) -> bool {
        self.evaporation.iter().chain(&self.seepage).any(|loss| *loss != 0.0)
    }
}

impl Link {
    /// Whether it is a pump.
    pub fn is_pump(&self) -> bool {
        self.machine.as_ref().is_some_and(|machine| machine.is_pump)
    }

    /// Whether it is a power plant.
    pub fn is_turbine(&self) -> bool {
        self.machine.as_ref().is_some_and(|machine| !machine.is_pump)
    }
}

impl Demand {
    /// Its name; or, if it has none but has an area, its sector and area.
    pub fn label(&self) -> String {
        match self.area.as_ref().filter(|_| self.name == self.id) {
            Some(area) => tr!("{users}, {area}", users = self.sector.users(), area),
            None => self.name.clone(),
        }
    }
}

impl Model {
    /// The number of periods.
    pub fn periods(&self) -> usize {
        self.hours.len()
    }

    /// The reservoirs, each with its place among the nodes.
    pub fn reservoirs(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.is_reservoir)
    }

    /// The places of the reservoirs that are more than ponds, from upstream.
    pub fn main_reservoirs(&self) -> Vec<usize> {
        let largest = self.nodes.iter().map(Node::live_storage).fold(0.0, f64::max);
        self.order.iter().copied().filter(|n| self.nodes[*n].live_storage() > POND * largest).collect()
    }

    /// The place of a node that some option names.
    pub fn node_named(&self, option: &str, id: &str) -> Result<usize, Problems> {
        let parts = || self.nodes.iter().map(|node| (node.id.as_str(), node.name.as_str()));
        let unknown = || tr!("there is no node with the id \"{id}\".{}", id_hint(id, parts()), id);
        parts().position(|(own, _)| own == id).ok_or_else(|| Problems::one(option, unknown()))
    }

    /// The first node with a natural inflow, or else the first node.
    pub fn headwater(&self) -> &Node {
        self.nodes.iter().find(|node| node.inflow.iter().any(|inflow| *inflow != 0.0)).unwrap_or(&self.nodes[0])
    }

    /// Whether it has a flood pool or a safe flow.
    pub fn has_flood_limits(&self) -> bool {
        self.goals.pool_periods > 0.0 || self.links.iter().any(|link| link.safe_flow.is_some())
    }

    /// Links and demands, times periods.
    pub fn decisions(&self) -> usize {
        (self.links.len() + self.demands.len()) * self.periods()
    }
}
