//! People's files, read into dated series and curves.

use super::convert::Convert;
use super::scenario::{Calendar, Step, Unit};
use crate::engine::import as engine;
use crate::engine::scenario::Step as EngineStep;
use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

pub use engine::{CurveTable, Fill, Gap, ImportError, decode, unit_named};

mirror! {
    /// Answers to the questions that a file may raise, and what to turn its series into.
    #[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    pub struct Options = engine::Options {
        pub column: Option<String>,
        pub sheet: Option<String>,
        pub unit: Option<Unit>,
        pub from_unit: Option<Unit>,
        pub from_step: Option<Step>,
        pub from_start: Option<String>,
        pub step: Option<Step>,
        pub align: Option<String>,
        pub date_order: Option<String>,
        pub decimal: Option<String>,
        pub separator: Option<String>,
        pub encoding: Option<String>,
        pub duplicates: Option<String>,
        pub year_label: Option<String>,
        pub fill: Option<Fill>,
        pub stock: bool,
        pub trim: bool,
        -> engine
    }
}

/// The engine takes a file's unit as text, which may spell more units than `Unit` has.
impl Convert<String> for Unit {
    fn convert(&self) -> String {
        self.name().into()
    }
}

mirror! {
    /// A series, oldest first, with `None` for what is missing.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Dated = engine::Dated {
        pub unit: Option<Unit>,
        pub step: Option<Step>,
        pub start: Option<NaiveDateTime>,
        pub values: Vec<Option<f64>>,
        pub is_monthly_pattern: bool,
        pub is_stock: bool,
        pub column: String,
        pub columns: Vec<String>,
        pub sheet: Option<String>,
        pub records: usize,
        pub missing: usize,
        pub absent: usize,
        pub notes: Vec<String>,
        ..
    }
}

impl Dated {
    forward! { engine::Dated:
        pub fn mean(&self) -> Option<f64>;
        pub fn gaps(&self) -> Vec<Gap>;
    }

    pub fn calendar(&self) -> Option<Calendar> {
        engine::Dated::calendar(&self.convert()).convert()
    }

    pub fn to_json(&self) -> impl Serialize {
        serde_json::json!(engine::Dated::to_json(&self.convert()))
    }

    pub fn reshape(self, options: &Options) -> Result<Self, ImportError> {
        engine::Dated::reshape(self.convert(), &options.convert()).map(|dated| dated.convert())
    }
}

/// Reads a series from a text file or a workbook, then fills, resamples and converts it as asked. Values on a step that
/// `Step` lacks come by the day or by the hour.
pub fn read_series(bytes: &[u8], options: &Options) -> Result<Dated, ImportError> {
    let options: engine::Options = options.convert();
    let source = engine::Source::parse(bytes, &options)?;
    let dated = source.series(&options)?;
    let step = match dated.step {
        Some(EngineStep::TenDay) => EngineStep::Day,
        Some(EngineStep::HalfHour | EngineStep::QuarterHour) => EngineStep::Hour,
        _ => return Ok(dated.convert()),
    };
    let mut dated = source.series(&engine::Options { step: Some(step), ..options })?;
    dated.step = dated.start.and(Some(step));
    Ok(dated.convert())
}

/// Reads a table of level, volume and area.
pub fn read_curve(bytes: &[u8], options: &Options) -> Result<CurveTable, ImportError> {
    engine::read_curve(bytes, &options.convert())
}
