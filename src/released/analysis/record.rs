//! Each year of a long record, as a possible inflow for a scenario of one year.

use super::hindcast::Trial;
use crate::engine::analysis::record as engine;
use crate::import::Dated;
use crate::model::Model;
use crate::released::convert::Convert;
use crate::scenario::{Problems, Step, Unit};
use serde::{Deserialize, Serialize};

mirror! {
    /// One node's inflow over many years.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Record = engine::Record {
        pub node: String,
        pub start: String,
        pub step: Step,
        pub unit: Unit,
        pub values: Vec<Option<f64>>,
    }
}

impl Record {
    pub fn from_dated(node: &str, dated: Dated) -> Result<Self, Problems> {
        engine::Record::from_dated(node, dated.convert()).map(|record| record.convert())
    }

    pub fn from_model(source: &Model, model: &Model) -> Vec<Self> {
        engine::Record::from_model(&source.convert(), &model.convert()).convert()
    }
}

/// A scenario, and the years of a record that cover its horizon with no gap.
pub struct Years {
    twin: engine::Years,
    pub years: Vec<i32>,
}

impl Years {
    pub fn new(model: &Model, records: &[Record], climate: f64) -> Result<Self, Problems> {
        let twin = engine::Years::new(&model.convert(), &records.convert(), climate)?;
        Ok(Self { years: twin.years.clone(), twin })
    }

    pub fn trial(&self, year: i32) -> Option<Trial> {
        self.twin.trial(year).convert()
    }
}
