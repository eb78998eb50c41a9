//! Channels, turbines and pumps.

use crate::engine::scenario::Series;
use serde::{Deserialize, Serialize};

/// A turbine, spillway, canal or pump.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Link {
    /// Unique among links.
    pub id: String,
    /// Shown in place of the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The node it leaves.
    pub from: String,
    /// The node it enters. Absent: the water leaves the system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// The least flow. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<Series>,
    /// The most flow (Eq. 10). Default unlimited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<Series>,
    /// The flow above which the river floods. It may be exceeded, at a cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safe_flow: Option<Series>,
    /// Benefit for each unit of `units.water` that passes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Series>,
    /// Makes this link a power plant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub turbine: Option<Turbine>,
    /// Makes this link a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pump: Option<Pump>,
    /// The hours that water takes to arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub travel_time: Option<f64>,
    /// The flow before the horizon, in `units.flow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earlier_flow: Option<f64>,
    /// What is on its way at the end must be at least this flow, in `units.flow`, for `travel_time` hours.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub final_flow: Option<f64>,
    /// The share, from 0 to below 1, that never arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<f64>,
    /// The most by which the mean flow may rise from one period to the next, in `units.flow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rise: Option<f64>,
    /// The most by which the mean flow may fall from one period to the next, in `units.flow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_fall: Option<f64>,
    /// Rows of level and flow: the outlet's capacity at the mean level of `from`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_by_level: Option<Vec<[f64; 2]>>,
}

/// A power plant.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Turbine {
    /// kW for each m3/s and metre of head; at most 9.81.
    pub coefficient: f64,
    /// Installed power, in MW.
    pub capacity: f64,
    /// The level below the plant. Absent: the level of `to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tailwater: Option<f64>,
    /// Head lost in the waterways. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_loss: Option<f64>,
    /// Rows of flow and level, in place of `tailwater`. The flow is that of all gravity links with the same ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tailwater_by_flow: Option<Vec<[f64; 2]>>,
    /// Rows of head and MW.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity_by_head: Option<Vec<[f64; 2]>>,
    /// The share of the plant that is in service, from 0 to 1. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub availability: Option<Series>,
    /// Rows of flow and a factor from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub efficiency_by_flow: Option<Vec<[f64; 2]>>,
}

/// A pump, which lifts from the level of `from` to the level of `to`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Pump {
    /// Above 0, and at most 1.
    pub efficiency: f64,
    /// The id of the turbine's link that is the same machine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reverses: Option<String>,
}
