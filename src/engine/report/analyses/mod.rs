//! Studies, trade-offs and hindcasts, for people.

mod hindcast;
mod study;
mod tradeoff;

pub use hindcast::hindcast;
pub use study::study;
pub use tradeoff::{price, tradeoff};

use super::Table;
use super::draw::Chart;

/// An analysis in sentences, tables and charts.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs)]
pub struct Exhibit {
    pub story: Vec<String>,
    pub tables: Vec<Table>,
    pub charts: Vec<Chart>,
}
