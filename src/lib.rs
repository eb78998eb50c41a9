//! Tailrace plans how a cascade of reservoirs should release water: for hydropower, for industry, farms and homes,
//! and for the river itself.
//!
//! ```
//! use std::sync::Arc;
//! use tailrace::model::Model;
//! use tailrace::scenario::{Settings, examples};
//!
//! let scenario = examples::find("four-reservoir-discrete").unwrap().scenario();
//! let model = Arc::new(Model::new(&scenario)?);
//! let findings = tailrace::solve::start(model.clone(), &Settings::default(), 0)?.finish();
//! let benefit = model.goals.value(&findings.outcome.totals).unwrap();
//! assert!((benefit - 401.3).abs() < 1e-6);
//! # Ok::<(), tailrace::scenario::Problems>(())
//! ```
//!
//! The modules here hold scenario format 1, and refuse a later format by name.

#[doc(hidden)]
pub mod engine;
mod released;

pub use released::{analysis, import, model, report, scenario, solve};
