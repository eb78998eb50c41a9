//! Reservoirs and junctions.

use crate::engine::scenario::Series;
use serde::{Deserialize, Serialize};

/// A reservoir if it has `storage`; otherwise a junction or a run-of-river pond.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Node {
    /// Unique among nodes.
    pub id: String,
    /// Shown in place of the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Natural inflow. May be negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inflow: Option<Series>,
    /// Depth lost from the surface. May be negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaporation: Option<Series>,
    /// Water lost to the ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seepage: Option<Series>,
    /// What it can hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storage: Option<Storage>,
    /// Rows of level, volume and area, interpolated linearly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve: Option<Vec<[f64; 3]>>,
    /// A constant level, in place of a curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<f64>,
    /// A constant area, in place of a curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
}

/// A reservoir's storage. Limits hold at the end of each period.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Storage {
    /// At the start of the horizon.
    pub initial: f64,
    /// The least it may hold. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<Series>,
    /// The most it may hold.
    pub max: Series,
    /// The least at the end of the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub final_min: Option<f64>,
    /// The most at the end of the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub final_max: Option<f64>,
    /// The storage at which the flood pool begins. Water may lie above it, up to `max`, at a cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flood_pool: Option<Series>,
    /// A volume. A period that ends below it lets nothing out: only losses take the reservoir lower.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dead: Option<f64>,
    /// The most by which the level may rise in a period, in `units.level`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rise: Option<f64>,
    /// The most by which the level may fall in a period, in `units.level`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_fall: Option<f64>,
    /// Under `benefit`, the worth of each unit of `units.water` in store at the end of the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub final_value: Option<f64>,
}
