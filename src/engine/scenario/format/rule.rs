//! Operating rules: zones of storage, and what to do in each.

use crate::engine::scenario::Series;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A rule curve, a dispatch chart or a table of shortage tiers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Rule {
    /// A title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The ids of the reservoirs whose summed storage, as a period starts, picks the zone.
    pub reservoirs: Vec<String>,
    /// From the fullest to the emptiest.
    pub zones: Vec<Zone>,
}

/// What to do while the storage is in one range.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Zone {
    /// A title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The storage at which it begins. The last zone has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub above: Option<Series>,
    /// By demand, the share of its amount that is served. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, schemars(with = "Option<std::collections::BTreeMap<String, f64>>"))]
    pub supply: Option<IndexMap<String, f64>>,
    /// By plant, the MW to make if the water is there.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, schemars(with = "Option<std::collections::BTreeMap<String, Series>>"))]
    pub power: Option<IndexMap<String, Series>>,
    /// By link, the flow to let out if the water is there.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, schemars(with = "Option<std::collections::BTreeMap<String, Series>>"))]
    pub release: Option<IndexMap<String, Series>>,
}
