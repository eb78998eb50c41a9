//! A record of inflows, which may run far beyond a horizon or lie wholly before it.

use crate::engine::scenario::{Calendar, Measure, Quantity, Scenario, Series, SeriesTable, Values, parse_date};
use chrono::Datelike;
use std::ops::{Range, RangeInclusive};

/// The inflows of some nodes over the periods that they all share.
#[derive(Debug, Clone)]
pub struct History {
    /// Those periods.
    pub calendar: Calendar,
    hours: Vec<f64>,
    /// One for each node that has a record.
    pub gauges: Vec<Gauge>,
}

/// One node's record.
#[derive(Debug, Clone)]
pub struct Gauge {
    /// The node's place.
    pub node: usize,
    /// Its periods.
    pub calendar: Calendar,
    /// hm3 in each; NaN in a gap.
    pub volumes: Vec<f64>,
    /// Whether it was given as rates, which a longer February then multiplies.
    pub is_rate: bool,
}

impl History {
    /// `None` where the gauges, which are on one step, share no period.
    pub fn new(mut gauges: Vec<Gauge>) -> Option<Self> {
        let (start, step) = gauges.iter().map(|gauge| (gauge.calendar.start, gauge.calendar.step)).max()?;
        for gauge in &mut gauges {
            let earlier = usize::try_from(step.between(gauge.calendar.start, start)?).ok()?;
            gauge.volumes.drain(..earlier.min(gauge.volumes.len()));
        }
        let periods = gauges.iter().map(|gauge| gauge.volumes.len()).min().filter(|periods| *periods > 0)?;
        let calendar = Calendar { start, step, periods };
        for gauge in &mut gauges {
            gauge.volumes.truncate(periods);
            gauge.calendar = calendar;
        }
        Some(Self { calendar, hours: (0..periods).map(|t| calendar.seconds(t) / 3_600.0).collect(), gauges })
    }

    /// The inflows that a scenario gives as lists, whole.
    pub fn of(scenario: &Scenario, horizon: &Calendar) -> Option<Self> {
        let gauge = |(node, given): (usize, &crate::engine::scenario::Node)| {
            let series = given.inflow.as_ref()?;
            let (start, periods, unit) = match series {
                Series::PerPeriod(list) => (None, list.len(), None),
                Series::Table(SeriesTable { start, values: Some(Values::PerPeriod(list)), unit, .. }) => {
                    (start.as_deref(), list.len(), *unit)
                }
                _ => return None,
            };
            let start = start.map_or(Ok(horizon.start), parse_date).ok()?;
            let calendar = Calendar { start, periods, ..*horizon };
            let volumes = series.resolve(Quantity::Flow, &calendar, &scenario.units.unwrap_or_default()).ok()?;
            Some(Gauge {
                node,
                calendar,
                volumes,
                is_rate: unit.is_some_and(|unit| matches!(unit.measure(), Measure::Rate(_))),
            })
        };
        Self::new(scenario.nodes.iter().enumerate().filter_map(gauge).collect())
    }

    /// Whether every gauge has a value in a period.
    pub fn is_known(&self, period: usize) -> bool {
        period < self.calendar.periods && self.gauges.iter().all(|gauge| !gauge.volumes[period].is_nan())
    }

    /// Its length without its gaps.
    pub fn years(&self) -> f64 {
        (0..self.calendar.periods).filter(|t| self.is_known(*t)).count() as f64 / self.calendar.step.per_year() as f64
    }

    /// The first and last calendar year in which it has a value.
    pub fn span(&self) -> RangeInclusive<i32> {
        let known = || (0..self.calendar.periods).filter(|t| self.is_known(*t));
        let year = |period: Option<usize>| self.calendar.date(period.unwrap_or(0)).year();
        year(known().next())..=year(known().next_back())
    }

    /// With gaps in place of the years that are not kept.
    pub fn keeping(&self, is_kept: impl Fn(i32) -> bool) -> Self {
        let mut kept = self.clone();
        for t in (0..self.calendar.periods).filter(|t| !is_kept(self.calendar.date(*t).year())) {
            kept.gauges.iter_mut().for_each(|gauge| gauge.volumes[t] = f64::NAN);
        }
        kept
    }

    /// The record's period in which a horizon would start, if it started on its own date in another year.
    pub fn offset(&self, horizon: &Calendar, year: i32) -> Option<i64> {
        let start = horizon.start.with_year(year).or_else(|| horizon.start.with_day(28)?.with_year(year))?;
        // The same date in another year need not start a week.
        Some(self.calendar.position(start).round() as i64)
    }

    /// A gauge's hm3 in a period of the record, as they would come in a period of some hours.
    pub fn volume(&self, gauge: &Gauge, period: usize, hours: f64) -> f64 {
        if gauge.is_rate && hours != self.hours[period] {
            gauge.volumes[period] / self.hours[period] * hours
        } else {
            gauge.volumes[period]
        }
    }

    /// The record's periods for some of a horizon's, if it started in another year. `None` where any is unknown.
    pub fn matching(&self, horizon: &Calendar, year: i32, periods: Range<usize>) -> Option<Range<usize>> {
        let first = usize::try_from(self.offset(horizon, year)? + periods.start as i64).ok()?;
        Some(first..first + periods.len()).filter(|own| own.clone().all(|t| self.is_known(t)))
    }

    /// The years in which a horizon could start and still overlap the record.
    pub fn starts(&self, horizon: &Calendar) -> RangeInclusive<i32> {
        let length = horizon.date(horizon.periods).year() - horizon.start.year();
        self.calendar.start.year() - length - 1..=self.calendar.date(self.calendar.periods).year()
    }

    /// A gauge's mean for each period of a horizon, over the years.
    pub fn normals(&self, gauge: &Gauge, horizon: &Calendar) -> Vec<f64> {
        let offsets: Vec<i64> = self.starts(horizon).filter_map(|year| self.offset(horizon, year)).collect();
        let normal = |t: usize| {
            let own = offsets.iter().filter_map(|offset| usize::try_from(offset + t as i64).ok());
            let hours = horizon.seconds(t) / 3_600.0;
            let volumes = own.filter(|own| self.is_known(*own)).map(|own| self.volume(gauge, own, hours));
            let (sum, count) = volumes.fold((0.0, 0.0), |(sum, count), volume| (sum + volume, count + 1.0));
            super::share(sum, count)
        };
        (0..horizon.periods).map(normal).collect()
    }
}
