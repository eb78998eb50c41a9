//! Operating rules, with one value a period.

/// Zones of the summed storage of some reservoirs.
#[derive(Debug, Clone, Default)]
pub struct Rule {
    /// Its name, or else its reservoirs'.
    pub name: String,
    /// The nodes whose storage is summed.
    pub reservoirs: Vec<usize>,
    /// From the fullest to the emptiest.
    pub zones: Vec<Zone>,
}

/// What to do while the storage is in one range.
#[derive(Debug, Clone, Default)]
pub struct Zone {
    /// Its name, or else its number.
    pub name: String,
    /// The storage at which it begins. The last zone has none.
    pub above: Option<Vec<f64>>,
    /// Demands, each with the share of it that is served.
    pub supply: Vec<(usize, f64)>,
    /// Plants, each with the MW to make.
    pub power: Vec<(usize, Vec<f64>)>,
    /// Links, each with the hm3 to let out.
    pub release: Vec<(usize, Vec<f64>)>,
}

impl Rule {
    /// The place of the zone that holds in a period, given each node's storage as it starts.
    pub fn zone_at(&self, period: usize, storage: impl Fn(usize) -> f64) -> usize {
        // A reservoir that lies on a curve but for rounding is above it.
        let held = self.reservoirs.iter().map(|n| storage(*n)).sum::<f64>() * (1.0 + 1e-12);
        let is_reached = |zone: &Zone| zone.above.as_ref().is_none_or(|above| above[period] <= held);
        self.zones.iter().position(is_reached).unwrap_or(self.zones.len() - 1)
    }
}

/// What joins a derived rule's name to the years that it is from.
pub fn derived_from() -> &'static str {
    tr!(", derived from ")
}

/// A rule's name without the years that it was derived from.
pub fn without_years(name: &str) -> &str {
    name.split(derived_from()).next().unwrap_or(name)
}
