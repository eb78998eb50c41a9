//! Tailrace plans how a cascade of reservoirs should release water: for hydropower, for industry, farms and homes,
//! and for the river itself. Start at [`api`].
//!
//! ```
//! use tailrace::api::{self, Options, Scenario};
//!
//! let scenario = Scenario::open("four-reservoir-discrete")?;
//! let best = api::solve(&scenario, &Options::new())?;
//! assert_eq!(best.json()["status"], "optimal");
//! assert!((best.json()["objective"]["value"].as_f64().unwrap() - 401.3).abs() < 1e-6);
//!
//! let searched = api::solve(&scenario, &Options::new().with("solver", "ga").with("seed", 1))?;
//! println!("{}", searched.text());
//! # Ok::<(), api::Problems>(())
//! ```
//!
//! The other modules hold scenario format 1 alone, and refuse a later format by name. They stay for the programs that use them.

#[doc(hidden)]
pub mod engine;

#[cfg(not(target_arch = "wasm32"))]
pub mod api;
mod released;

pub use released::{analysis, import, model, report, scenario, solve};
