//! Reads a scenario's fields one by one, noting each fault and going on.

use crate::engine::scenario::{Calendar, Problem, Quantity, Series, Units, limits, nearest_hint};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Any number that is not absurd.
pub(super) const ANY: RangeInclusive<f64> = -limits::MAGNITUDE..=limits::MAGNITUDE;
/// 0 or more.
pub(super) const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=limits::MAGNITUDE;

/// The reader's place in a scenario, and the faults so far.
pub(super) struct Fields<'a> {
    pub calendar: Calendar,
    pub units: Units,
    pub problems: Vec<Problem>,
    node_ids: Vec<&'a str>,
    seen_ids: HashMap<(&'static str, &'a str), usize>,
    item: String,
    name: Option<String>,
}

impl<'a> Fields<'a> {
    pub fn new(calendar: Calendar, units: Units, node_ids: Vec<&'a str>, problems: Vec<Problem>) -> Self {
        Self { calendar, units, problems, node_ids, seen_ids: HashMap::new(), item: String::new(), name: None }
    }

    /// Moves to an item of a list, checks its id, and returns the name it goes by.
    pub fn enter(&mut self, list: &'static str, index: usize, id: &'a str, name: &Option<String>) -> String {
        let name = name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(id);
        (self.item, self.name) = (format!("{list}[{index}]"), Some(name.into()).filter(|_| !name.is_empty()));
        let first = *self.seen_ids.entry((list, id)).or_insert(index);
        if id.is_empty() {
            self.fault("id", "an id cannot be empty.");
        } else if first != index {
            self.fault("id", format!("\"{id}\" is already the id of {list}[{first}]."));
        }
        name.into()
    }

    /// Moves to a part of the document that is not in a list.
    pub fn enter_section(&mut self, section: &str) {
        (self.item, self.name) = (section.into(), None);
    }

    /// Notes a fault, unless the field has one already.
    pub fn fault(&mut self, field: &str, message: impl Into<String>) {
        let path = format!("{}.{field}", self.item).trim_matches('.').to_string();
        if !self.problems.iter().rev().take(50).any(|known| known.path == path) {
            self.problems.push(Problem { path, name: self.name.clone(), message: message.into() });
        }
    }

    /// The place of the node with this id.
    pub fn node(&mut self, field: &str, id: &str) -> Option<usize> {
        let found = self.node_ids.iter().position(|known| *known == id);
        if found.is_none() {
            let hint = nearest_hint(id, self.node_ids.iter().copied());
            self.fault(field, format!("there is no node with the id \"{id}\".{hint}"));
        }
        found
    }

    pub fn number(&mut self, field: &str, number: f64, range: RangeInclusive<f64>) -> f64 {
        if range.contains(&number) {
            return number;
        }
        let rule = if number.abs() > limits::MAGNITUDE {
            "is past the limit of 1e15".into()
        } else if range == NOT_NEGATIVE {
            "cannot be negative".into()
        } else {
            format!("must lie from {} to {}", range.start(), range.end())
        };
        self.fault(field, format!("{} {rule}.", plain(number)));
        number.clamp(*range.start(), *range.end())
    }

    /// A level or a height, in metres.
    pub fn level(&mut self, field: &str, level: f64, range: RangeInclusive<f64>) -> f64 {
        self.number(field, level, range) * self.units.level.unit().measure().factor()
    }

    /// hm3 in the document's unit of water.
    pub fn water_unit(&self) -> f64 {
        self.units.water.unit().measure().factor()
    }

    /// A volume in hm3, written in the document's unit.
    pub fn show(&self, volume: f64) -> String {
        format!("{} {}", plain(volume / self.water_unit()), self.units.water.unit().name())
    }

    /// A series that may be negative. NaN stands in for a faulty one, so that no later comparison finds fault again.
    pub fn signed(&mut self, field: &str, series: Option<&Series>, quantity: Quantity, default: f64) -> Vec<f64> {
        let Some(series) = series else { return vec![default; self.calendar.periods] };
        series.resolve(quantity, &self.calendar, &self.units).unwrap_or_else(|message| {
            self.fault(field, message);
            vec![f64::NAN; self.calendar.periods]
        })
    }

    /// A series that may not be negative.
    pub fn series(&mut self, field: &str, series: Option<&Series>, quantity: Quantity, default: f64) -> Vec<f64> {
        let values = self.signed(field, series, quantity, default);
        if let Some(period) = values.iter().position(|value| *value < 0.0) {
            self.fault(field, format!("cannot be negative, but is in {}.", self.calendar.phrase(period)));
        }
        values
    }

    /// A benefit per unit of water, turned into one per hm3.
    pub fn value(&mut self, series: Option<&Series>) -> Vec<f64> {
        let unit = self.water_unit();
        self.signed("value", series, Quantity::Plain, 0.0).into_iter().map(|value| value / unit).collect()
    }

    /// Checks that a floor is nowhere above its ceiling. One limit written in two units may differ by rounding.
    pub fn ordered(&mut self, field: &str, floor: &mut [f64], ceiling: &[f64]) {
        if let Some(t) = (0..floor.len()).find(|t| floor[*t] > ceiling[*t] * (1.0 + 1e-12)) {
            let (floor, ceiling, when) = (self.show(floor[t]), self.show(ceiling[t]), self.calendar.phrase(t));
            self.fault(field, format!("{floor} is above the max, {ceiling}, in {when}."));
        }
        floor.iter_mut().zip(ceiling).filter(|(low, high)| **low > **high).for_each(|(low, high)| *low = *high);
    }
}

/// A number to nine significant digits, with no trailing zeros.
pub(super) fn plain(number: f64) -> String {
    let rounded: f64 = format!("{number:.8e}").parse().unwrap_or(number);
    if rounded.abs() >= 1e15 { format!("{rounded:e}") } else { rounded.to_string() }
}
