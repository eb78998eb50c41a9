//! A series' value in a period, or none where the series is absent.

use super::calendar::hours_between;
use super::{Checker, list, number, units};
use chrono::{Datelike, Duration, NaiveDate, NaiveDateTime};
use serde_json::Value;

/// A seasonal series at a moment, or just before it.
fn seasonal(series: &Value, moment: NaiveDateTime, is_just_before: bool) -> f64 {
    let dated = |year: i32, row: &Value| {
        let date: NaiveDate = format!("{year}-{}", row[0].as_str().unwrap()).parse().unwrap();
        (NaiveDateTime::from(date), number(&row[1]))
    };
    let rows: Vec<(NaiveDateTime, f64)> = (moment.year() - 2..=moment.year() + 1)
        .flat_map(|year| list(&series["seasonal"]).iter().map(move |row| dated(year, row)))
        .collect();
    let read_at = moment - Duration::seconds(is_just_before.into());
    let next = rows.iter().position(|(date, _)| *date > read_at).unwrap();
    let ((from, held), (to, coming)) = (rows[next - 1], rows[next]);
    if series["interpolate"] == true {
        held + (coming - held) * hours_between(from, moment) / hours_between(from, to)
    } else {
        held
    }
}

impl Checker<'_> {
    /// The number as it is written.
    pub(super) fn plain(&self, series: &Value, t: usize) -> Option<f64> {
        let start = self.periods[t].start;
        if !series["seasonal"].is_null() {
            return Some(seasonal(series, start, false));
        }
        if let Some(months) = series["monthly"].as_array() {
            return Some(number(&months[start.month0() as usize]));
        }
        let index = match &series["start"] {
            Value::Null => t,
            first => self.step.periods_from(first).take_while(|period| period.start < start).count(),
        };
        match if series.is_object() { &series["values"] } else { series } {
            Value::Array(values) => Some(number(&values[index])),
            value => value.as_f64(),
        }
    }

    /// An amount for the period. A monthly one is shared among its month's days.
    fn total(&self, series: &Value, t: usize) -> Option<f64> {
        let share = if series["monthly"].is_null() { 1.0 } else { self.periods[t].share_of_month() };
        Some(self.plain(series, t)? * share)
    }

    fn volume_unit(&self, series: &Value) -> f64 {
        series["unit"].as_str().map_or(self.units.water, |unit| units::volume(unit).unwrap())
    }

    /// In hm3.
    pub(super) fn water(&self, series: &Value, t: usize) -> Option<f64> {
        Some(match series["unit"].as_str().and_then(units::rate) {
            Some(unit) => self.periods[t].volume_of(self.plain(series, t)? * unit),
            None => self.total(series, t)? * self.volume_unit(series),
        })
    }

    /// In m.
    pub(super) fn depth(&self, series: &Value, t: usize) -> Option<f64> {
        let unit = series["unit"].as_str().map_or(self.units.depth, |unit| units::length(unit).unwrap());
        Some(self.total(series, t)? * unit)
    }

    /// In hm3, at the period's end.
    pub(super) fn storage(&self, series: &Value, node: &Value, t: usize) -> Option<f64> {
        let value = match series["seasonal"] {
            Value::Null => self.plain(series, t)?,
            _ => seasonal(series, self.periods[t].end, true),
        };
        Some(match series["unit"].as_str().and_then(units::length) {
            Some(unit) => self.volume_at(node, value * unit),
            None => value * self.volume_unit(series),
        })
    }

    /// Water that may be a share of the runoff at `from`, in hm3.
    pub(super) fn floor(&self, series: &Value, from: &Value, t: usize) -> Option<f64> {
        let Some(share) = series["share_of_runoff"].as_f64() else { return self.water(series, t) };
        let runoff = series["mean_runoff"].as_f64().unwrap_or_else(|| self.mean_runoff(from));
        Some(self.periods[t].volume_of(share * runoff))
    }

    /// In m3/s.
    fn mean_runoff(&self, node: &Value) -> f64 {
        let mut above = vec![node];
        while let Some(link) = self
            .all("links")
            .iter()
            .find(|link| link["pump"].is_null() && above.contains(&&link["to"]) && !above.contains(&&link["from"]))
        {
            above.push(&link["from"]);
        }
        let inflows = above.iter().map(|name| &self.find("nodes", name)["inflow"]);
        let total: f64 = inflows.flat_map(|inflow| self.horizon().filter_map(|t| self.water(inflow, t))).sum();
        total.max(0.0) / self.periods.iter().map(|period| period.volume_of(1.0)).sum::<f64>()
    }

    /// A plain number that is a volume, in hm3.
    pub(super) fn hm3(&self, volume: &Value) -> Option<f64> {
        Some(volume.as_f64()? * self.units.water)
    }

    /// A plain number that is a flow, in m3/s.
    pub(super) fn m3s(&self, flow: &Value) -> Option<f64> {
        Some(flow.as_f64()? * self.units.flow)
    }

    /// A plain number that is a level, in m.
    pub(super) fn metres(&self, level: &Value) -> Option<f64> {
        Some(level.as_f64()? * self.units.level)
    }
}
