//! The scenario format, field for field. `docs/format.md` is its manual.

pub mod additions;
mod demand;
mod link;
mod node;
mod objective;
mod rule;

pub use demand::{Demand, Returns, Sector};
pub use link::{Link, Pump, Turbine};
pub use node::{Node, Storage};
pub use objective::{Objective, ObjectiveKind, Priority, SectorWeights, Weights};
pub use rule::{Rule, Zone};

use super::{Step, Units};
use serde::{Deserialize, Serialize};

/// The newest format that this version reads.
pub const FORMAT: u32 = 2;

/// A cascade, its inflows and demands, and what counts as a good schedule.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    /// Accepted and ignored.
    #[serde(rename = "$schema", default, skip_serializing)]
    pub schema: Option<String>,
    /// The format's number: 2 if any field of format 2 is used, else 1.
    pub format: u32,
    /// A title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Sources and assumptions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<String>,
    /// The horizon.
    pub time: Time,
    /// The units of numbers that name none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<Units>,
    /// Reservoirs, junctions and run-of-river ponds.
    pub nodes: Vec<Node>,
    /// Every way that water moves.
    #[serde(default)]
    pub links: Vec<Link>,
    /// Who takes water.
    #[serde(default)]
    pub demands: Vec<Demand>,
    /// What to optimise.
    #[serde(default)]
    pub objective: Objective,
    /// What operators do, by storage. Solvers ignore them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Vec<Rule>>,
}

/// The horizon.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Time {
    /// An ISO date or date-time, with no zone. Months start on the 1st; ten-day periods on the 1st, 11th or 21st.
    pub start: String,
    /// The length of a period.
    pub step: Step,
    /// How many periods.
    pub periods: usize,
}
