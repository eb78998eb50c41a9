//! What counts as a good schedule.

use crate::engine::scenario::Series;
use serde::{Deserialize, Serialize};

/// How schedules are scored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum ObjectiveKind {
    Product,
    #[default]
    Balanced,
    Benefit,
}

/// What to optimise.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Objective {
    /// `balanced` (least), `product` (Eq. 1, least) or `benefit` (most).
    #[serde(default)]
    pub kind: ObjectiveKind,
    /// The weights of the goals under `balanced`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<Weights>,
    /// The weights of the supply sectors, which sum to 1 (Eq. 5).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sector_weights: Option<SectorWeights>,
    /// From 0 to 1: how much worse one deep shortage is than several slight ones. Default 0.5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hedging: Option<f64>,
    /// Under `benefit`, the worth of a MWh. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy_price: Option<Series>,
    /// Under `benefit`, the cost of each unit of `units.water` above a flood pool or a safe flow, each period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flood_cost: Option<f64>,
    /// Goals, most important first. `kind` chooses among the schedules that meet them best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priorities: Option<Vec<Priority>>,
}

/// A goal: exactly one of `supply`, `storage`, `flow`, `power`, `firm_power` and `peak`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Priority {
    /// What results call it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Demands to meet. They share a shortage in equal percentages.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply: Option<Vec<String>>,
    /// A reservoir to keep `at_least` or `at_most` at a storage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storage: Option<String>,
    /// A link to keep `at_least` or `at_most` at a flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<String>,
    /// Plants and pumps whose summed net MW should be `at_least` something.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<Vec<String>>,
    /// Plants and pumps whose least summed net MW of any period should be highest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub firm_power: Option<Vec<String>>,
    /// A link whose highest flow should be lowest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak: Option<String>,
    /// The target to stay above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<Series>,
    /// The target to stay below.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<Series>,
}

/// The weights of the goals. Each defaults to 1.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Weights {
    pub supply: f64,
    pub ecology: f64,
    pub energy: f64,
    pub flood: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self { supply: 1.0, ecology: 1.0, energy: 1.0, flood: 1.0 }
    }
}

/// The weights of the supply sectors. The defaults are 0.3, 0.2 and 0.5.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct SectorWeights {
    pub industry: f64,
    pub agriculture: f64,
    pub domestic: f64,
}

impl Default for SectorWeights {
    fn default() -> Self {
        Self { industry: 0.3, agriculture: 0.2, domestic: 0.5 }
    }
}
