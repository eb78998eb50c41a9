//! A chart's values: under the cursor, and as a table.

use super::{Axis, Chart, Mark, Panel, Series};
use crate::engine::report::numbers::significant;
use crate::engine::report::{Column, Table};
use serde::Serialize;

/// One series' value under the cursor.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[allow(missing_docs)]
pub struct Reading {
    pub name: String,
    pub value: String,
    /// As CSS.
    pub colour: String,
}

impl Chart {
    /// Each series with a name that tells it from those of other panels, its unit, and one value for each place.
    fn named(&self) -> impl Iterator<Item = (String, &Panel, &Series)> {
        self.panels.iter().flat_map(move |panel| {
            let name = move |series: &Series| {
                if self.panels.len() > 1 { format!("{}: {}", panel.title, series.name) } else { series.name.clone() }
            };
            panel.series.iter().map(move |series| (name(series), panel, series))
        })
    }

    pub(super) fn row_name(&self, index: usize) -> String {
        match &self.axis {
            Axis::Time(calendar) => calendar.label(index),
            Axis::Season(calendar) => calendar.season(index),
            Axis::Number(name, places, _) => format!("{name}: {}", significant(places[index], 4)),
        }
    }

    /// What lies a share of the way along the axis: its place, its name, and each series' value.
    pub fn read(&self, along: f64, is_dark: bool) -> Option<(usize, String, Vec<Reading>)> {
        let ((low, high), last) = (self.span(), self.length().checked_sub(1)?);
        let at = low + along * (high - low);
        let index = match &self.axis {
            Axis::Number(_, places, _) => {
                (0..=last).min_by(|a, b| (places[*a] - at).abs().total_cmp(&(places[*b] - at).abs()))?
            }
            _ => (at as usize).min(last),
        };
        let reading = |(name, panel, series): (String, &Panel, &Series)| {
            let value = series
                .values
                .get(index + series.values.len().saturating_sub(last + 1))
                .filter(|value| value.is_finite())?;
            let from = if let Mark::Band(low) = &series.mark {
                tr!("{} to ", significant(low[index + low.len().saturating_sub(last + 1)], self.digits))
            } else {
                String::new()
            };
            let value = format!("{from}{} {}", significant(*value, self.digits), panel.unit);
            Some(Reading { name, value, colour: format!("#{:06x}", series.ink.rgb(is_dark)) })
        };
        Some((index, self.row_name(index), self.named().filter_map(reading).collect()))
    }

    /// Its values.
    pub fn table(&self) -> Table {
        let mut columns = vec![match &self.axis {
            Axis::Number(name, places, _) => Column::numbers(name, "", places.clone()),
            _ => Column::text(tr!("Period"), (0..self.length()).map(|index| self.row_name(index))),
        }];
        for (name, panel, series) in self.named() {
            let column = |name: String, values: &[f64]| {
                let skipped = values.len().saturating_sub(self.length());
                Column::numbers(name, &panel.unit, (0..self.length()).map(|index| values.get(index + skipped).copied()))
                    .to_digits(self.digits)
            };
            if let Mark::Band(low) = &series.mark {
                columns.push(column(tr!("{name}, from", name), low));
            }
            columns.push(column(name, &series.values));
        }
        Table::new(&self.id, &self.title, "", columns)
    }
}
