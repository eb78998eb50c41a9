//! Heads, power and energy.

use super::tables::look_up;
use super::{Checker, id, number, numbers};
use serde_json::Value;

/// The format's g: the best that a plant makes of a mean flow by sharing the period between two rows, or a row and rest.
fn effective_flow(efficiency_by_flow: &Value, flow: f64) -> f64 {
    let Some(rows) = efficiency_by_flow.as_array() else { return flow };
    let points: Vec<(f64, f64)> =
        rows.iter().map(numbers).map(|row| (row[0], row[0] * row[1])).chain([(0.0, 0.0)]).collect();
    let mut best = 0.0_f64;
    for (x0, y0) in points.iter().filter(|(x, _)| *x <= flow) {
        let chords = points.iter().filter(|(x, _)| *x > flow).map(|(x1, y1)| y0 + (y1 - y0) * (flow - x0) / (x1 - x0));
        best = chords.fold(best.max(*y0), f64::max);
    }
    best
}

impl Checker<'_> {
    pub(super) fn check_energy(&self, result: &Value) {
        for link in self.all("links") {
            for t in self.horizon() {
                let report = |field: &str, expected: f64| {
                    let reported = &result[field][id(link)][t];
                    self.assert_reported(format_args!("{field} of {} in period {t}", id(link)), reported, expected);
                };
                report("energy", self.energy(link, result, t));
                if let Some(head) = self.head(link, result, t) {
                    report("head", head);
                }
            }
        }
    }

    fn tailwater(&self, link: &Value, result: &Value, t: usize) -> f64 {
        let (turbine, below) = (&link["turbine"], self.mean_level(&link["to"], result, t));
        if turbine["tailwater_by_flow"].is_null() {
            return self.metres(&turbine["tailwater"]).or(below).unwrap();
        }
        let is_beside = |other: &&Value| other["pump"].is_null() && ["from", "to"].iter().all(|e| other[e] == link[e]);
        let rate: f64 = self.all("links").iter().filter(is_beside).map(|other| self.rate(other, result, t)).sum();
        let river = look_up(&turbine["tailwater_by_flow"], rate / self.units.flow).unwrap() * self.units.level;
        below.map_or(river, |below| below.max(river))
    }

    /// A turbine's head or a pump's lift, in m.
    fn head(&self, link: &Value, result: &Value, t: usize) -> Option<f64> {
        let level = |end: &str| self.mean_level(&link[end], result, t).unwrap();
        if !link["pump"].is_null() {
            return Some((level("to") - level("from")).max(0.0));
        }
        let head_loss = self.metres(&link["turbine"]["head_loss"]).unwrap_or(0.0);
        (!link["turbine"].is_null()).then(|| (level("from") - self.tailwater(link, result, t) - head_loss).max(0.0))
    }

    /// In MW. A pump's is negative.
    pub(super) fn power(&self, link: &Value, result: &Value, t: usize) -> f64 {
        let Some(head) = self.head(link, result, t) else { return 0.0 };
        let (turbine, rate) = (&link["turbine"], self.rate(link, result, t));
        if let Some(efficiency) = link["pump"]["efficiency"].as_f64() {
            return -9.81 * rate * head / efficiency / 1e3;
        }
        let by_head = look_up(&turbine["capacity_by_head"], head / self.units.level).unwrap_or(f64::INFINITY);
        let available =
            self.plain(&turbine["availability"], t).unwrap_or(1.0) * by_head.min(number(&turbine["capacity"]));
        let effective = effective_flow(&turbine["efficiency_by_flow"], rate / self.units.flow) * self.units.flow;
        available.min(number(&turbine["coefficient"]) * effective * head / 1e3)
    }

    /// In MWh.
    pub(super) fn energy(&self, link: &Value, result: &Value, t: usize) -> f64 {
        self.power(link, result, t) * self.periods[t].hours()
    }
}
