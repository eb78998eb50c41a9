//! Calls on water.

use crate::engine::scenario::Series;
use serde::{Deserialize, Serialize};

/// Who a demand serves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Sector {
    Industry,
    Agriculture,
    Domestic,
    Ecology,
}

impl Sector {
    /// The four sectors, in the paper's order.
    pub const ALL: [Self; 4] = [Self::Industry, Self::Agriculture, Self::Domestic, Self::Ecology];

    /// Its name in a scenario.
    pub fn name(self) -> &'static str {
        ["industry", "agriculture", "domestic", "ecology"][self as usize]
    }

    /// Its name in a sentence or a legend.
    pub fn users(self) -> &'static str {
        [tr!("Industry"), tr!("Farms"), tr!("Homes"), tr!("Ecology")][self as usize]
    }
}

/// A call on water.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Demand {
    /// Unique among demands.
    pub id: String,
    /// Shown in place of the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The node it draws from.
    pub from: String,
    /// Who it serves.
    pub sector: Sector,
    /// A label that groups demands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<String>,
    /// What it asks for.
    pub amount: Series,
    /// A hard floor, cut to `amount`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum: Option<Series>,
    /// Multiplies the sector's weight. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Series>,
    /// Benefit for each unit of `units.water` delivered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Series>,
    /// The part that flows back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub returns: Option<Returns>,
}

/// A return flow. Fraction 1 is an in-stream flow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Returns {
    /// The node it enters.
    pub to: String,
    /// From 0 to 1.
    pub fraction: f64,
}
