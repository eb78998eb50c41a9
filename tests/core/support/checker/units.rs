//! Units, from their definitions.

use serde_json::Value;

const FOOT: f64 = 0.3048;
const ACRE: f64 = 43_560.0 * FOOT * FOOT;
const GALLON: f64 = 0.003_785_411_784;

/// What a scenario's plain numbers are in.
pub struct Units {
    /// In hm3.
    pub water: f64,
    /// In m3/s.
    pub flow: f64,
    /// In m.
    pub level: f64,
    /// In km2.
    pub area: f64,
    /// In m.
    pub depth: f64,
}

impl Units {
    pub fn of(units: &Value) -> Self {
        let size = |field: &str, default, size: fn(&str) -> Option<f64>| {
            size(units[field].as_str().unwrap_or(default)).unwrap()
        };
        Self {
            water: size("water", "hm3", volume),
            flow: size("flow", "m3/s", rate),
            level: size("level", "m", length),
            area: size("area", "km2", area),
            depth: size("depth", "mm", length),
        }
    }
}

/// In hm3.
pub fn volume(unit: &str) -> Option<f64> {
    Some(match unit {
        "hm3" => 1.0,
        "m3" => 1e-6,
        "1e4 m3" => 0.01,
        "1e8 m3" => 100.0,
        "ML" => 1e-3,
        "af" => ACRE * FOOT / 1e6,
        "taf" => ACRE * FOOT / 1e3,
        _ => return None,
    })
}

/// In m3/s.
pub fn rate(unit: &str) -> Option<f64> {
    Some(match unit {
        "m3/s" => 1.0,
        "cfs" => FOOT * FOOT * FOOT,
        "ML/d" => 1e3 / 86_400.0,
        "mgd" => 1e6 * GALLON / 86_400.0,
        _ => return None,
    })
}

/// In m.
pub fn length(unit: &str) -> Option<f64> {
    Some(match unit {
        "m" => 1.0,
        "ft" => FOOT,
        "mm" => 1e-3,
        "in" => FOOT / 12.0,
        _ => return None,
    })
}

/// In km2.
fn area(unit: &str) -> Option<f64> {
    Some(match unit {
        "km2" => 1.0,
        "ha" => 0.01,
        "acre" => ACRE / 1e6,
        _ => return None,
    })
}
