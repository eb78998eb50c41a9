//! A scenario compiled to flat arrays in hm3, metres and MWh, and the physics that runs on it.

mod outcome;
mod parts;

pub use crate::engine::model::{Curve, Demand, Goals, Part, Reliability, Schedule, Totals};
pub use outcome::{Limit, Outcome, Rank, Violation};
pub use parts::{Link, Machine, Node};

use super::convert::Convert;
use super::scenario::{Calendar, Problems, Scenario, refuse_later};
use crate::engine::model as engine;
use std::ops::Range;

mirror! {
    /// A checked scenario, with one value a period for everything that varies.
    #[derive(Debug, Clone)]
    pub struct Model = engine::Model {
        pub name: String,
        pub calendar: Calendar,
        pub hours: Vec<f64>,
        pub nodes: Vec<Node>,
        pub links: Vec<Link>,
        pub demands: Vec<Demand>,
        pub order: Vec<usize>,
        pub goals: Goals,
        pub tolerance: f64,
        ..
    }
}

impl Model {
    fn twin(&self) -> engine::Model {
        self.convert()
    }

    /// Reads, checks and compiles a scenario, reporting faults of form and of meaning together.
    pub fn from_json(text: &str) -> Result<(Scenario, Self), Problems> {
        refuse_later(crate::engine::scenario::read::declared_format(text))?;
        engine::Model::from_json(text).map(|both| both.convert())
    }

    /// Checks and compiles a scenario, reporting every fault at once.
    pub fn new(scenario: &Scenario) -> Result<Self, Problems> {
        refuse_later(scenario.format.into())?;
        engine::Model::new(&scenario.convert()).map(|model| model.convert())
    }

    pub fn periods(&self) -> usize {
        self.hours.len()
    }

    pub fn decisions(&self) -> usize {
        (self.links.len() + self.demands.len()) * self.periods()
    }

    forward! { engine::Model: pub fn has_flood_limits(&self) -> bool; }

    pub fn reservoirs(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.is_reservoir)
    }

    pub fn headwater(&self) -> &Node {
        let twin = self.twin();
        &self.nodes[twin.nodes.iter().position(|node| std::ptr::eq(node, twin.headwater())).unwrap_or(0)]
    }

    pub fn window(&self, periods: Range<usize>, storage: &[f64]) -> Self {
        self.twin().window(periods, storage, &[]).convert()
    }

    pub fn simulate(&self, schedule: Schedule) -> Outcome {
        self.twin().simulate(schedule).convert()
    }

    pub fn reliability(&self, outcome: &Outcome) -> Vec<Reliability> {
        self.twin().reliability(&outcome.convert())
    }

    pub fn part(&self, part: Part, index: usize) -> (&str, &str) {
        match part {
            Part::Node => (&self.nodes[index].id, &self.nodes[index].name),
            Part::Link => (&self.links[index].id, &self.links[index].name),
            Part::Demand => (&self.demands[index].id, &self.demands[index].name),
        }
    }

    pub fn name_of<'a>(&'a self, part: Part, id: &'a str) -> &'a str {
        let count = [self.nodes.len(), self.links.len(), self.demands.len()][part as usize];
        (0..count).map(|index| self.part(part, index)).find(|(known, _)| *known == id).map_or(id, |(_, name)| name)
    }
}

impl Schedule {
    /// Every link and demand at its floor.
    pub fn least(model: &Model) -> Self {
        model.twin().least_schedule()
    }
}

impl Goals {
    /// A schedule's place in the order.
    pub fn rank(&self, totals: &Totals, violation: f64) -> Rank {
        engine::Rank::of(self, totals, violation).convert()
    }

    /// The objective's value at a rank, if that is a feasible schedule's.
    pub fn value_at(&self, rank: &Rank) -> Option<f64> {
        engine::Rank::value(&rank.convert(), self)
    }
}
