//! Tables, and the curves of reservoirs.

use super::{Checker, list, number, or, stored};
use serde_json::Value;

const LEVEL: usize = 0;
const VOLUME: usize = 1;
const AREA: usize = 2;

/// Column `to` where column `from` is `x`: linear between the rows, and level past their ends.
fn interpolate(rows: &Value, from: usize, to: usize, x: f64) -> Option<f64> {
    let point = |row: &Value| (number(&row[from]), number(&row[to]));
    let rows = list(rows);
    Some(match rows.iter().position(|row| point(row).0 >= x) {
        None => point(rows.last()?).1,
        Some(0) => point(&rows[0]).1,
        Some(upper) => {
            let ((x0, y0), (x1, y1)) = (point(&rows[upper - 1]), point(&rows[upper]));
            y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        }
    })
}

/// In the table's own units. None where there is no table.
pub fn look_up(table: &Value, x: f64) -> Option<f64> {
    interpolate(table, 0, 1, x)
}

fn mean_storage(node: &Value, result: &Value, t: usize) -> f64 {
    (stored(node, result, t) + stored(node, result, t + 1)) / 2.0
}

impl Checker<'_> {
    /// From m to hm3.
    pub(super) fn volume_at(&self, node: &Value, level: f64) -> f64 {
        interpolate(&node["curve"], LEVEL, VOLUME, level / self.units.level).unwrap() * self.units.water
    }

    /// From hm3 to m. A node may have no level.
    pub(super) fn level_at(&self, node: &Value, volume: f64) -> Option<f64> {
        let level = interpolate(&node["curve"], VOLUME, LEVEL, volume / self.units.water);
        Some(level.or(node["level"].as_f64())? * self.units.level)
    }

    /// The level, in m, of a link's `from` or `to` at the period's mean storage.
    pub(super) fn mean_level(&self, name: &Value, result: &Value, t: usize) -> Option<f64> {
        let node = (!name.is_null()).then(|| self.find("nodes", name))?;
        self.level_at(node, mean_storage(node, result, t))
    }

    /// In km2.
    pub(super) fn mean_area(&self, node: &Value, result: &Value, t: usize) -> f64 {
        let area = interpolate(&node["curve"], VOLUME, AREA, mean_storage(node, result, t) / self.units.water);
        area.unwrap_or(or(&node["area"], 0.0)) * self.units.area
    }
}
