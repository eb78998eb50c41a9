//! A chart: panels of series over one x axis.

mod paint;
mod values;

pub use values::Reading;

use super::{Ink, axis};
use crate::engine::report::why::Topic;
use crate::engine::scenario::Calendar;
use std::ops::Range;

/// What runs along the bottom.
#[derive(Debug, Clone)]
pub enum Axis {
    /// Periods. A series has one value each; one with a value more gives the state at their starts and ends.
    Time(Calendar),
    /// The same, for the periods of no year in particular.
    Season(Calendar),
    /// A name, a place for each value, and the least that the axis must reach.
    Number(String, Vec<f64>, f64),
}

impl Default for Axis {
    fn default() -> Self {
        Self::Time(Calendar::default())
    }
}

/// How a series is drawn.
#[derive(Debug, Clone, PartialEq)]
pub enum Mark {
    /// A solid line.
    Line,
    /// A dashed line, for limits and comparisons.
    Dashed,
    /// A solid area on top of the stacked series before it. Negative values stack downward.
    Stacked,
    /// A pale area down to these values.
    Band(Vec<f64>),
    /// Points, one of which may be picked.
    Dots(Option<usize>),
}

/// Values along the axis. NaN is a gap.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Series {
    pub name: String,
    pub ink: Ink,
    pub mark: Mark,
    pub values: Vec<f64>,
}

/// Series that share a y axis.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Panel {
    pub title: String,
    pub unit: String,
    pub series: Vec<Series>,
}

/// Panels, one above another, under one legend.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs)]
pub struct Chart {
    pub id: String,
    pub title: String,
    pub axis: Axis,
    pub panels: Vec<Panel>,
    /// The significant digits that tell its values apart.
    pub digits: i32,
    /// Whether its panels share one y range, so that they can be compared.
    pub is_one_scale: bool,
    /// Whether it is a thumbnail.
    pub is_small: bool,
    /// Whether its values, which are all above 0, are drawn by their logarithms.
    pub is_logarithmic: bool,
    /// What a click on each panel asks about. Empty where none asks anything.
    pub topics: Vec<Option<Topic>>,
}

impl Series {
    /// A series.
    pub fn new(name: impl Into<String>, ink: Ink, mark: Mark, values: Vec<f64>) -> Self {
        Self { name: name.into(), ink, mark, values }
    }
}

impl Panel {
    /// A panel.
    pub fn new(title: impl Into<String>, unit: &str, series: Vec<Series>) -> Self {
        Self { title: title.into(), unit: unit.into(), series }
    }
}

impl Chart {
    /// A chart whose values are read to four digits.
    pub fn new(id: &str, title: impl Into<String>, axis: Axis, panels: Vec<Panel>) -> Self {
        Self { id: id.into(), title: title.into(), axis, panels, digits: 4, ..Self::default() }
    }

    /// Only some of its periods, if it runs over this calendar.
    pub fn zoomed(mut self, calendar: &Calendar, periods: Range<usize>) -> Self {
        if !matches!(&self.axis, Axis::Time(own) if own == calendar) {
            return self;
        }
        self.axis = Axis::Time(Calendar { start: calendar.date(periods.start), periods: periods.len(), ..*calendar });
        let cut = |values: &mut Vec<f64>| {
            values.truncate(periods.end + values.len().saturating_sub(calendar.periods));
            values.drain(..periods.start.min(values.len()));
        };
        for series in self.panels.iter_mut().flat_map(|panel| &mut panel.series) {
            cut(&mut series.values);
            if let Mark::Band(low) = &mut series.mark {
                cut(low);
            }
        }
        self
    }

    fn length(&self) -> usize {
        match &self.axis {
            Axis::Time(calendar) | Axis::Season(calendar) => calendar.periods,
            Axis::Number(_, places, _) => places.len(),
        }
    }

    fn span(&self) -> (f64, f64) {
        match &self.axis {
            Axis::Number(_, places, reach) => axis::range(places.iter().copied().chain([*reach])),
            _ => (0.0, self.length() as f64),
        }
    }
}
