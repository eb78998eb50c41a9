//! A scenario compiled to flat arrays in hm3, metres and MWh, and the physics that runs on it.

mod compile;
mod curve;
mod fields;
pub(crate) mod lanes;
mod loops;
mod network;
mod objective;
mod physics;
mod rank;
mod reliability;
mod simulate;
mod violation;

pub use curve::Curve;
pub(crate) use objective::share;
pub use objective::{Goals, Totals};
pub use physics::Machine;
pub use rank::Rank;
pub use reliability::Reliability;
pub use simulate::{Outcome, Schedule};
pub use violation::{Limit, Part, Violation};

use crate::engine::scenario::{Calendar, Sector};
use std::ops::Range;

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
    /// How far a feasible schedule may miss a balance or a limit, in hm3.
    pub tolerance: f64,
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

    /// Whether it evaporates or seeps in any period.
    pub fn has_losses(&self) -> bool {
        self.evaporation.iter().chain(&self.seepage).any(|loss| *loss != 0.0)
    }
}

impl Link {
    /// Whether it is a pump.
    pub fn is_pump(&self) -> bool {
        self.machine.is_some_and(|machine| machine.is_pump)
    }

    /// Whether it is a power plant.
    pub fn is_turbine(&self) -> bool {
        self.machine.is_some_and(|machine| !machine.is_pump)
    }
}

impl Demand {
    /// Its name; or, if it has none but has an area, its sector and area.
    pub fn label(&self) -> String {
        match self.area.as_ref().filter(|_| self.name == self.id) {
            Some(area) => format!("{}, {area}", self.sector.users()),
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

    /// Some of the periods, starting from `storage` (one value a node), with no final limits.
    /// A period's shortage and energy weigh the same as they do in the whole.
    pub fn window(&self, periods: Range<usize>, storage: &[f64]) -> Self {
        let cut = |series: &Vec<f64>| series[periods.clone()].to_vec();
        let node = |(node, initial): (&Node, &f64)| Node {
            id: node.id.clone(),
            name: node.name.clone(),
            inflow: cut(&node.inflow),
            evaporation: cut(&node.evaporation),
            seepage: cut(&node.seepage),
            initial: *initial,
            min: cut(&node.min),
            max: cut(&node.max),
            final_min: None,
            final_max: None,
            flood_pool: node.flood_pool.as_ref().map(cut),
            curve: node.curve.clone(),
            links_in: node.links_in.clone(),
            links_out: node.links_out.clone(),
            demands: node.demands.clone(),
            returns: node.returns.clone(),
            ..*node
        };
        let link = |link: &Link| Link {
            id: link.id.clone(),
            name: link.name.clone(),
            min: cut(&link.min),
            max: cut(&link.max),
            safe_flow: link.safe_flow.as_ref().map(cut),
            value: cut(&link.value),
            ..*link
        };
        let demand = |demand: &Demand| Demand {
            id: demand.id.clone(),
            name: demand.name.clone(),
            area: demand.area.clone(),
            amount: cut(&demand.amount),
            minimum: cut(&demand.minimum),
            weight: cut(&demand.weight),
            value: cut(&demand.value),
            ..*demand
        };
        Self {
            name: self.name.clone(),
            calendar: Calendar { start: self.calendar.date(periods.start), periods: periods.len(), ..self.calendar },
            hours: cut(&self.hours),
            nodes: self.nodes.iter().zip(storage).map(node).collect(),
            links: self.links.iter().map(link).collect(),
            demands: self.demands.iter().map(demand).collect(),
            order: self.order.clone(),
            goals: Goals { price: cut(&self.goals.price), ..self.goals },
            tolerance: self.tolerance,
        }
    }
}
