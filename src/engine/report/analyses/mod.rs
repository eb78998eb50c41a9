//! The analyses, for people and as data.

mod derived;
mod firm_yield;
mod guide;
mod hindcast;
mod outlook;
mod study;
mod tradeoff;

pub use hindcast::{hindcast, hindcast_of};
pub use study::study;
pub use tradeoff::{price, tradeoff};

use super::draw::Chart;
use super::{System, Table};
use crate::engine::analysis::job::Output;
use crate::engine::model::Model;
use crate::engine::scenario::Problems;
use serde_json::Value;

/// Derived rules, an outlook or a yield: for people, and as data. Any other output has nothing to show here.
pub fn operating(model: &Model, output: &Output, system: System) -> Result<(Exhibit, Value), Problems> {
    Ok(match output {
        Output::Derived(found) => {
            (derived::derived(model, found, system)?, derived::with_rules(model, found).to_value())
        }
        Output::Outlook(found) => (outlook::outlook(model, found, system), outlook::outlook_data(model, found)),
        Output::Yield(found) => (firm_yield::firm_yield(model, found, system), firm_yield::yield_data(found)),
        _ => Default::default(),
    })
}

/// An analysis in sentences, tables and charts.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs)]
pub struct Exhibit {
    pub story: Vec<String>,
    pub tables: Vec<Table>,
    pub charts: Vec<Chart>,
}
