//! A limit that a schedule misses.

use super::Model;
use serde::{Deserialize, Serialize};

/// The kind of thing that a limit belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Part {
    Node,
    Link,
    Demand,
}

/// A limit, named as its field is in a scenario. `Balance` is a junction's: what enters must leave.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Limit {
    #[serde(rename = "storage.min")]
    StorageMin,
    #[serde(rename = "storage.max")]
    StorageMax,
    #[serde(rename = "storage.final_min")]
    FinalMin,
    #[serde(rename = "storage.final_max")]
    FinalMax,
    Balance,
    Min,
    Max,
    Minimum,
    Amount,
    #[serde(rename = "storage.dead")]
    Dead,
    #[serde(rename = "storage.max_rise")]
    LevelRise,
    #[serde(rename = "storage.max_fall")]
    LevelFall,
    #[serde(rename = "max_rise")]
    FlowRise,
    #[serde(rename = "max_fall")]
    FlowFall,
    MaxByLevel,
    FinalFlow,
    Reverses,
}

impl Limit {
    /// The kind of thing it belongs to.
    pub fn part(self) -> Part {
        match self {
            Self::Min | Self::Max | Self::FlowRise | Self::FlowFall => Part::Link,
            Self::MaxByLevel | Self::FinalFlow | Self::Reverses => Part::Link,
            Self::Minimum | Self::Amount => Part::Demand,
            _ => Part::Node,
        }
    }
}

/// One limit missed in one period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Violation {
    /// Node, link or demand.
    pub kind: Part,
    /// Its id.
    pub id: String,
    /// Counted from 0.
    pub period: usize,
    /// The limit.
    pub limit: Limit,
    /// By how much, in hm3; always positive.
    pub amount: f64,
    /// The limit's value, in hm3.
    pub required: f64,
    /// What the schedule has instead, in hm3.
    pub actual: f64,
}

impl Violation {
    /// Whether a node gives more water than it has.
    pub(super) fn is_overdraft(&self) -> bool {
        matches!(self.limit, Limit::StorageMin | Limit::Balance) && self.actual < 0.0
    }
}

impl Model {
    /// The id and the name of a part, by its place in its list.
    pub fn part(&self, part: Part, index: usize) -> (&str, &str) {
        match part {
            Part::Node => (&self.nodes[index].id, &self.nodes[index].name),
            Part::Link => (&self.links[index].id, &self.links[index].name),
            Part::Demand => (&self.demands[index].id, &self.demands[index].name),
        }
    }

    /// The place of the part with this id.
    pub fn index_of(&self, part: Part, id: &str) -> Option<usize> {
        let count = [self.nodes.len(), self.links.len(), self.demands.len()][part as usize];
        (0..count).find(|index| self.part(part, *index).0 == id)
    }

    /// The name of the part with this id, or the id itself if there is none.
    pub fn name_of(&self, part: Part, id: &str) -> String {
        match self.index_of(part, id) {
            Some(d) if part == Part::Demand => self.demands[d].label(),
            index => index.map_or(id, |index| self.part(part, index).1).into(),
        }
    }
}
