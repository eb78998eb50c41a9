//! The crate's front door: open a [`Scenario`], ask a question with some [`Options`], and read the [`Answer`].
//!
//! The functions and their options are those of the npm package, and an answer's JSON is what the command line prints with
//! `--json`. Each call uses all cores, and gives the same numbers on any number of them.
//!
//! ```
//! use tailrace::api::{self, Options, Scenario};
//!
//! let scenario = Scenario::open(r#"{
//!     "format": 2,
//!     "time": { "start": "2030-01-01", "step": "month", "periods": 2 },
//!     "nodes": [{ "id": "lake", "inflow": [30, 0], "storage": { "initial": 0, "max": 50 } }],
//!     "links": [{ "id": "spillway", "from": "lake" }],
//!     "demands": [{ "id": "town", "sector": "domestic", "from": "lake", "amount": 20 }]
//! }"#)?;
//! let standard = api::simulate(&scenario, &Options::new().with("policy", "standard"))?;
//! assert_eq!(standard.json()["delivered"]["town"], serde_json::json!([20.0, 10.0]));
//!
//! let problems = api::solve(&scenario, &Options::new().with("population", "many")).unwrap_err();
//! assert_eq!(problems.0[0].path, "population");
//! # Ok::<(), api::Problems>(())
//! ```

mod analyses;
mod answer;
mod options;
mod scenario;
mod schedule;

pub use crate::engine::scenario::{Problem, Problems};
pub use analyses::{firm_yield, hindcast, outlook, rules, study, tradeoff};
pub use answer::Answer;
pub use options::Options;
pub use scenario::{Scenario, check};
pub use schedule::{simulate, solve};
