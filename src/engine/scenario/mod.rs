//! What people write: the scenario format, its units and calendar, the built-in examples, and links.

mod calendar;
pub mod examples;
mod format;
pub mod limits;
mod patch;
mod problem;
pub(crate) mod read;
mod seasonal;
mod series;
mod settings;
mod shape;
pub mod share;
mod units;

pub use calendar::{Calendar, Step, parse_date};
pub use format::*;
pub(crate) use problem::id_hint;
pub use problem::{Problem, Problems, nearest_hint};
pub use series::{Quantity, Series, SeriesTable, Values};
pub use settings::{Bounds, Genes, Settings, SolverKind};
pub use units::{AreaUnit, DepthUnit, FlowUnit, LevelUnit, Measure, Unit, Units, WaterUnit};
