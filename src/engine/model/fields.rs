//! Reads a scenario's fields one by one, noting each fault and going on.

use super::{Curve, HM3_PER_HOUR, Node, Piecewise};
use crate::engine::scenario::{Calendar, Problem, Quantity, Series, Units, limits, nearest_hint};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Any number that is not absurd.
pub(super) const ANY: RangeInclusive<f64> = -limits::MAGNITUDE..=limits::MAGNITUDE;
/// 0 or more.
pub(super) const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=limits::MAGNITUDE;

/// The mend for a level that was read as a volume.
pub(super) fn as_level() -> &'static str {
    tr!("If it is a level, give it the unit \"m\" or \"ft\".")
}

/// A column of a table: its name, the size of its unit in the model's, and the numbers it may hold.
pub(super) struct Column {
    pub name: &'static str,
    pub unit: f64,
    pub range: RangeInclusive<f64>,
}

/// The reader's place in a scenario, and the faults so far.
pub(super) struct Fields<'a> {
    pub calendar: Calendar,
    pub units: Units,
    pub problems: Vec<Problem>,
    pub warnings: Vec<Problem>,
    node_ids: Vec<&'a str>,
    seen_ids: HashMap<(&'static str, &'a str), usize>,
    item: String,
    name: Option<String>,
}

impl<'a> Fields<'a> {
    pub fn new(calendar: Calendar, units: Units, node_ids: Vec<&'a str>, problems: Vec<Problem>) -> Self {
        let (warnings, seen_ids, item) = Default::default();
        Self { calendar, units, problems, warnings, node_ids, seen_ids, item, name: None }
    }

    /// Moves to an item of a list, checks its id, and returns the name it goes by.
    pub fn enter(&mut self, list: &'static str, index: usize, id: &'a str, name: &Option<String>) -> String {
        let name = name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(id);
        (self.item, self.name) = (format!("{list}[{index}]"), Some(name.into()).filter(|_| !name.is_empty()));
        let first = *self.seen_ids.entry((list, id)).or_insert(index);
        if id.is_empty() {
            self.fault("id", tr!("an id cannot be empty."));
        } else if first != index {
            self.fault("id", tr!("\"{id}\" is already the id of {list}[{first}].", id, list, first));
        }
        name.into()
    }

    /// Moves to a part of the document that is not in a list.
    pub fn enter_section(&mut self, section: &str, name: Option<String>) {
        (self.item, self.name) = (section.into(), name);
    }

    /// Notes something that is allowed, but probably not meant.
    pub fn warn(&mut self, field: &str, message: String) {
        self.warnings.push(Problem { path: format!("{}.{field}", self.item), name: self.name.clone(), message });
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
        let known = self.node_ids.clone();
        self.find(field, tr!("node"), id, known.into_iter())
    }

    /// The place of an id among those of one `kind` of part.
    pub fn find<'b>(
        &mut self,
        field: &str,
        kind: &str,
        id: &str,
        known: impl Iterator<Item = &'b str> + Clone,
    ) -> Option<usize> {
        let found = known.clone().position(|known| known == id);
        if found.is_none() {
            self.fault(field, tr!("there is no {kind} with the id \"{id}\".{}", nearest_hint(id, known), kind, id));
        }
        found
    }

    pub fn number(&mut self, field: &str, number: f64, range: RangeInclusive<f64>) -> f64 {
        if range.contains(&number) {
            return number;
        }
        let rule = if number.abs() > limits::MAGNITUDE {
            tr!("is past the limit of 1e15").into()
        } else if range == NOT_NEGATIVE {
            tr!("cannot be negative").into()
        } else {
            tr!("must lie from {} to {}", range.start(), range.end())
        };
        self.fault(field, format!("{} {rule}.", plain(number)));
        number.clamp(*range.start(), *range.end())
    }

    /// A level or a height, in metres.
    pub fn level(&mut self, field: &str, level: f64, range: RangeInclusive<f64>) -> f64 {
        self.number(field, level, range) * self.level_unit()
    }

    /// Metres in the document's unit of level.
    pub fn level_unit(&self) -> f64 {
        self.units.level.unit().measure().factor()
    }

    /// hm3 an hour in the document's unit of flow.
    pub fn flow_unit(&self) -> f64 {
        self.units.flow.unwrap_or_default().unit().measure().factor() * HM3_PER_HOUR
    }

    /// A flow that is given as a plain number, in hm3 an hour.
    pub fn flow(&mut self, field: &str, flow: Option<f64>) -> Option<f64> {
        flow.map(|flow| self.number(field, flow, NOT_NEGATIVE) * self.flow_unit())
    }

    /// A table of two columns, the first rising. `None` if it is absent or faulty.
    pub fn table(&mut self, field: &str, rows: Option<&[[f64; 2]]>, columns: [Column; 2]) -> Option<Piecewise> {
        let rows = rows?;
        if rows.is_empty() {
            self.fault(field, tr!("needs at least one row of {} and {}.", columns[0].name, columns[1].name));
            return None;
        }
        let mut row = |(index, row): (usize, &[f64; 2])| {
            [0, 1]
                .map(|c| self.number(&format!("{field}[{index}]"), row[c], columns[c].range.clone()) * columns[c].unit)
        };
        let scaled: Vec<[f64; 2]> = rows.iter().enumerate().map(&mut row).collect();
        if let Some(i) = (1..rows.len()).find(|i| scaled[*i][0] - scaled[i - 1][0] < 1e-15) {
            let (name, this, before) = (columns[0].name, rows[i][0], rows[i - 1][0]);
            let message = tr!(
                "the table must rise, but the {name} in row {} is {this}, after {before}.",
                i + 1,
                name,
                this,
                before
            );
            self.fault(&format!("{field}[{i}]"), message);
            return None;
        }
        Some(Piecewise::new(scaled))
    }

    /// A storage series, in hm3. Levels go through the node's curve; `beyond` is told of one that lies outside it.
    pub fn storage(
        &mut self,
        field: &str,
        series: &Series,
        node: &Node,
        beyond: fn(&mut Self, &str, String),
    ) -> Vec<f64> {
        let Some(levels) = series.levels(&self.calendar) else {
            return self.series(field, Some(series), Quantity::Storage, 0.0);
        };
        let no_curve = || tr!("is given as a level, but {} has no curve to turn it into a volume.", node.name);
        let levels = match levels.and_then(|levels| if node.curve.is_constant() { Err(no_curve()) } else { Ok(levels) })
        {
            Ok(levels) => levels,
            Err(message) => {
                self.fault(field, message);
                return vec![f64::NAN; self.calendar.periods];
            }
        };
        let (lowest, highest) = node.curve.levels();
        if let Some(level) = levels.iter().find(|level| !(lowest - 1e-9..=highest + 1e-9).contains(*level)) {
            let [level, lowest, highest] = [*level, lowest, highest].map(|level| plain(level / self.level_unit()));
            let (name, unit) = (&node.name, self.units.level.unit().name());
            beyond(
                self,
                field,
                tr!(
                    "The level {level} {unit} is outside the curve of {name}, {lowest} to {highest} {unit}.",
                    level,
                    unit,
                    name,
                    lowest,
                    highest
                ),
            );
        }
        levels.into_iter().map(|level| node.curve.volume(level)).collect()
    }

    /// The same for a series that is known to be sound.
    pub fn volumes(&self, series: &Series, curve: &Curve) -> Vec<f64> {
        match series.levels(&self.calendar) {
            Some(levels) => levels.unwrap_or_default().into_iter().map(|level| curve.volume(level)).collect(),
            None => series.resolve(Quantity::Storage, &self.calendar, &self.units).unwrap_or_default(),
        }
    }

    /// hm3 in the document's unit of water.
    pub fn water_unit(&self) -> f64 {
        self.units.water.unit().measure().factor()
    }

    /// A volume in hm3, written in the document's unit.
    pub fn show(&self, volume: f64) -> String {
        let unit = self.units.water.unit().name();
        format!("{} {}{unit}", plain(volume / self.water_unit()), if unit.starts_with('1') { "x " } else { "" })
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
            self.fault(field, tr!("cannot be negative, but is in {}.", self.calendar.phrase(period)));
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
            self.fault(field, tr!("{floor} is above the max, {ceiling}, in {when}.", floor, ceiling, when));
        }
        floor.iter_mut().zip(ceiling).filter(|(low, high)| **low > **high).for_each(|(low, high)| *low = *high);
    }
}

/// A number to nine significant digits, with no trailing zeros.
pub(super) fn plain(number: f64) -> String {
    let rounded: f64 = format!("{number:.8e}").parse().unwrap_or(number);
    if rounded.abs() >= 1e15 { format!("{rounded:e}") } else { rounded.to_string() }
}
