//! Scenario format 1, field for field. `docs/format.md` is its manual.

use super::{Series, Step, Units};
use serde::{Deserialize, Serialize};

/// The newest format that this version reads.
pub const FORMAT: u32 = 1;

/// A cascade, its inflows and demands, and what counts as a good schedule.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    /// Accepted and ignored.
    #[serde(rename = "$schema", default, skip_serializing)]
    pub schema: Option<String>,
    /// The format's number: 1.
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
}

/// The horizon.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Time {
    /// An ISO date or date-time, with no zone. Months start on the 1st.
    pub start: String,
    /// The length of a period.
    pub step: Step,
    /// How many periods.
    pub periods: usize,
}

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
}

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
}

/// A pump, which lifts from the level of `from` to the level of `to`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Pump {
    /// Above 0, and at most 1.
    pub efficiency: f64,
}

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
        ["Industry", "Farms", "Homes", "Ecology"][self as usize]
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
