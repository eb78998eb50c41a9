//! Scenario format 1, field for field. `docs/format.md` is its manual.

use super::{
    AreaUnit, Calendar, DepthUnit, LevelUnit, ObjectiveKind, Problems, Quantity, Returns, Sector, SectorWeights, Step,
    Unit, Values, WaterUnit, Weights,
};
use crate::engine::scenario as engine;
use crate::released::convert::Convert;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

/// The format that these types hold.
pub const FORMAT: u32 = 1;

/// Refuses what these types cannot hold.
pub(in crate::released) fn refuse_later(format: f64) -> Result<(), Problems> {
    if format <= FORMAT.into() {
        return Ok(());
    }
    let message = format!("format {format} is from a newer version of Tailrace than these Rust types, which hold 1.");
    Err(Problems::one("format", message))
}

mirror! {
    /// A cascade, its inflows and demands, and what counts as a good schedule.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Scenario = engine::Scenario {
        #[serde(rename = "$schema", default)]
        pub schema: Option<String>,
        pub format: u32,
        pub name: Option<String>,
        pub notes: Option<String>,
        pub time: Time,
        pub units: Option<Units>,
        pub nodes: Vec<Node>,
        #[serde(default)]
        pub links: Vec<Link>,
        #[serde(default)]
        pub demands: Vec<Demand>,
        #[serde(default)]
        pub objective: Objective,
        ..
    }
}

impl Scenario {
    /// Reads a scenario's fields. [`Model::from_json`](crate::model::Model::from_json) checks their meaning too.
    pub fn from_json(text: &str) -> Result<Self, Problems> {
        refuse_later(engine::read::declared_format(text))?;
        engine::Scenario::from_json(text).map(|scenario| scenario.convert())
    }

    forward! { engine::Scenario:
        pub fn to_value(&self) -> Value;
        pub fn to_json(&self) -> String;
    }

    /// The JSON Schema of format 1.
    pub fn schema() -> Value {
        serde_json::from_str(include_str!("schema-1.json")).expect("the schema is JSON")
    }
}

mirror! {
    /// The horizon.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Time = engine::Time {
        pub start: String,
        pub step: Step,
        pub periods: usize,
    }
}

mirror! {
    /// The units of the numbers that name none of their own.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    pub struct Units = engine::Units {
        pub water: WaterUnit,
        pub level: LevelUnit,
        pub area: AreaUnit,
        pub depth: DepthUnit,
        ..
    }
}

mirror! {
    /// A reservoir if it has `storage`; otherwise a junction or a run-of-river pond.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Node = engine::Node {
        pub id: String,
        pub name: Option<String>,
        pub inflow: Option<Series>,
        pub evaporation: Option<Series>,
        pub seepage: Option<Series>,
        pub storage: Option<Storage>,
        pub curve: Option<Vec<[f64; 3]>>,
        pub level: Option<f64>,
        pub area: Option<f64>,
        ..
    }
}

mirror! {
    /// A reservoir's storage. Limits hold at the end of each period.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Storage = engine::Storage {
        pub initial: f64,
        pub min: Option<Series>,
        pub max: Series,
        pub final_min: Option<f64>,
        pub final_max: Option<f64>,
        pub flood_pool: Option<Series>,
        ..
    }
}

mirror! {
    /// A turbine, spillway, canal or pump.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Link = engine::Link {
        pub id: String,
        pub name: Option<String>,
        pub from: String,
        pub to: Option<String>,
        pub min: Option<Series>,
        pub max: Option<Series>,
        pub safe_flow: Option<Series>,
        pub value: Option<Series>,
        pub turbine: Option<Turbine>,
        pub pump: Option<Pump>,
        ..
    }
}

mirror! {
    /// A power plant.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Turbine = engine::Turbine {
        pub coefficient: f64,
        pub capacity: f64,
        pub tailwater: Option<f64>,
        pub head_loss: Option<f64>,
        ..
    }
}

mirror! {
    /// A pump, which lifts from the level of `from` to the level of `to`.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Pump = engine::Pump {
        pub efficiency: f64,
        ..
    }
}

mirror! {
    /// A call on water.
    #[derive(Debug, Clone, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Demand = engine::Demand {
        pub id: String,
        pub name: Option<String>,
        pub from: String,
        pub sector: Sector,
        pub area: Option<String>,
        pub amount: Series,
        pub minimum: Option<Series>,
        pub weight: Option<Series>,
        pub value: Option<Series>,
        pub returns: Option<Returns>,
    }
}

mirror! {
    /// What to optimise.
    #[derive(Debug, Clone, Default, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Objective = engine::Objective {
        #[serde(default)]
        pub kind: ObjectiveKind,
        pub weights: Option<Weights>,
        pub sector_weights: Option<SectorWeights>,
        pub hedging: Option<f64>,
        pub energy_price: Option<Series>,
        pub flood_cost: Option<f64>,
        ..
    }
}

mirror! {
    /// A number, one number a period, or an object that adds a unit, a start date or a monthly pattern.
    #[derive(Debug, Clone, PartialEq)]
    pub enum Series = engine::Series {
        Constant(number: f64),
        PerPeriod(list: Vec<f64>),
        Table(table: SeriesTable),
    }
}

impl Series {
    /// One value a period, in the model's units.
    pub fn resolve(&self, quantity: Quantity, calendar: &Calendar, units: &Units) -> Result<Vec<f64>, String> {
        engine::Series::resolve(&self.convert(), quantity, &calendar.convert(), &units.convert())
    }
}

impl<'de> Deserialize<'de> for Series {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let given = engine::Series::deserialize(deserializer)?;
        let series: Self = given.convert();
        let is_whole = Convert::<engine::Series>::convert(&series) == given;
        is_whole.then_some(series).ok_or_else(|| serde::de::Error::custom("this series needs format 2"))
    }
}

mirror! {
    /// A series in its long form: exactly one of `values`, `monthly` and `share_of_runoff`.
    #[derive(Debug, Clone, Default, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct SeriesTable = engine::SeriesTable {
        pub start: Option<String>,
        pub values: Option<Values>,
        pub monthly: Option<Vec<f64>>,
        pub unit: Option<Unit>,
        pub share_of_runoff: Option<f64>,
        pub mean_runoff: Option<f64>,
        ..
    }
}

serialize_as_twin!(Scenario = engine::Scenario, Time = engine::Time, Units = engine::Units, Node = engine::Node);
serialize_as_twin!(Storage = engine::Storage, Link = engine::Link, Turbine = engine::Turbine, Pump = engine::Pump);
serialize_as_twin!(Demand = engine::Demand, Objective = engine::Objective);
serialize_as_twin!(Series = engine::Series, SeriesTable = engine::SeriesTable);
