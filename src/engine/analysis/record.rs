//! Each year of a long record, as a possible inflow for a scenario of one year.

use super::hindcast::Trial;
use super::rolling::Memory;
use crate::engine::import::{Dated, Options};
use crate::engine::model::{Gauge, HM3_PER_HOUR, History, Model, Node};
use crate::engine::scenario::{Calendar, Problems, Step, Unit, parse_date};
use chrono::Datelike;
use serde::{Deserialize, Serialize};

/// One node's inflow over many years.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The id of the node it flows into.
    pub node: String,
    /// The date of the first value.
    pub start: String,
    /// The step of the values.
    pub step: Step,
    /// A rate, or a volume per step.
    pub unit: Unit,
    /// Absent where there is a gap.
    pub values: Vec<Option<f64>>,
}

impl Record {
    /// An imported series, which must have dates and a unit of water.
    pub fn from_dated(node: &str, dated: Dated) -> Result<Self, Problems> {
        let calendar =
            dated.calendar().ok_or_else(|| Problems::one("record", tr!("needs dates, to tell its years apart.")))?;
        let unit =
            dated.unit.ok_or_else(|| Problems::one("record", tr!("does not say its unit. Give it with --unit.")))?;
        Ok(Self { node: node.into(), start: calendar.iso(0), step: calendar.step, unit, values: dated.values })
    }

    /// The inflows of another scenario, for the nodes of `model` that share an id with it; failing that, its first inflow
    /// for the first node that has one.
    pub fn from_model(source: &Model, model: &Model) -> Vec<Self> {
        let record = |from: &crate::engine::model::Node, node: &str| Self {
            node: node.into(),
            start: source.calendar.iso(0),
            step: source.calendar.step,
            unit: Unit::Hm3,
            values: from.inflow.iter().copied().map(Some).collect(),
        };
        let fed = || source.nodes.iter().filter(|node| node.inflow.iter().any(|inflow| *inflow != 0.0));
        let shared: Vec<Self> = fed()
            .filter(|from| model.nodes.iter().any(|node| node.id == from.id))
            .map(|from| record(from, &from.id))
            .collect();
        if shared.is_empty() { fed().take(1).map(|from| record(from, &model.headwater().id)).collect() } else { shared }
    }

    /// In m3/s, on a step, with one period starting at `align`.
    fn rates(&self, step: Step, align: &Calendar) -> Result<Dated, Problems> {
        let fault = |message: String| Problems::one("record", message);
        let start = Some(parse_date(&self.start).map_err(fault)?);
        let own = Dated {
            start,
            step: Some(self.step),
            unit: Some(self.unit),
            values: self.values.clone(),
            ..Dated::default()
        };
        let options = Options {
            step: Some(step),
            align: Some(align.iso(0)),
            unit: Some(Unit::M3PerSecond),
            ..Options::default()
        };
        own.reshape(&options).map_err(|error| fault(error.to_string()))
    }
}

/// Where a node's own inflow is some times more than the largest of a source's totals, or less than its least; or is far
/// from their mean however they spread.
pub(super) fn size_warning(source: &str, node: &Node, totals: &[f64], times: f64) -> Option<String> {
    const FAR_FROM_MEAN: f64 = 6.0;
    let (own, mean) = (node.inflow.iter().sum::<f64>(), totals.iter().sum::<f64>() / totals.len() as f64);
    let is_beyond = totals.iter().all(|total| *total > times * own) || totals.iter().all(|total| times * total < own);
    let ratio = (mean / own).max(own / mean);
    let rounded = format!("{ratio:.1}");
    let size = if mean > own { tr!("{rounded} times", rounded) } else { tr!("1/{rounded} of", rounded) };
    (own > 0.0 && mean > 0.0 && (is_beyond || ratio > FAR_FROM_MEAN)).then(|| {
        tr!("The {source} for {} is on average {size} the scenario's own inflow there. Is it this river's, and in the right unit?", node.name, source, size)
    })
}

/// A scenario, and the years of a record that cover its horizon with no gap.
pub struct Years {
    trial: Trial,
    /// Each record's node, and its rates on the scenario's step.
    rates: Vec<(usize, Dated)>,
    climate: f64,
    /// The years, by the calendar year in which the horizon would start.
    pub years: Vec<i32>,
}

impl Years {
    /// `climate` multiplies every inflow: 0.8 is 20% drier. Ecological floors and the value of water stay as they were.
    pub fn new(model: &Model, records: &[Record], climate: f64) -> Result<Self, Problems> {
        if !(0.0..=10.0).contains(&climate) {
            return Err(Problems::one(
                "climate",
                tr!("is {climate}, but must lie from 0 to 10 (0.8 is 20% drier).", climate),
            ));
        }
        if model.periods() > model.calendar.step.per_year() + model.calendar.step.per_year() / 52 {
            return Err(Problems::one(
                "record",
                tr!("a record's years can stand in only for a horizon of at most one year."),
            ));
        }
        let rates = records.iter().map(|record| {
            Ok((model.node_named("node", &record.node)?, record.rates(model.calendar.step, &model.calendar)?))
        });
        let mut all = Self {
            trial: Trial::new(model),
            rates: rates.collect::<Result<_, Problems>>()?,
            climate,
            years: Vec::new(),
        };
        let span = all.rates.first().and_then(|(_, rates)| rates.calendar());
        let candidates = span.map_or(0..0, |span| span.start.year()..span.date(span.periods).year() + 1);
        all.years =
            candidates.filter(|year| all.rates.iter().all(|(_, rates)| all.window(rates, *year).is_some())).collect();
        if all.years.is_empty() {
            return Err(Problems::one(
                "record",
                tr!("no year of the record covers the scenario's season without a gap."),
            ));
        }
        Ok(all)
    }

    /// The whole record, with its climate.
    pub fn history(&self) -> Result<History, Problems> {
        let gauge = |(node, rates): &(usize, Dated)| {
            let calendar = rates.calendar()?;
            let volume =
                |(t, rate): (usize, &Option<f64>)| self.climate * rate.unwrap_or(f64::NAN) * calendar.seconds(t) / 1e6;
            Some(Gauge {
                node: *node,
                calendar,
                volumes: rates.values.iter().enumerate().map(volume).collect(),
                is_rate: true,
            })
        };
        History::new(self.rates.iter().filter_map(gauge).collect())
            .ok_or_else(|| Problems::one("record", tr!("its nodes share no period.")))
    }

    /// A warning for each node whose record is far in size from its own inflow.
    pub fn size_warnings(&self) -> Vec<String> {
        let model = &self.trial.model;
        let warning = |(n, rates): &(usize, Dated)| {
            let total = |(_, rates): (usize, Vec<f64>)| {
                rates.iter().zip(&model.hours).map(|(rate, hours)| rate * hours * HM3_PER_HOUR).sum()
            };
            let totals: Vec<f64> = self.years.iter().filter_map(|year| self.window(rates, *year)).map(total).collect();
            size_warning(tr!("record"), &model.nodes[*n], &totals, 2.0)
        };
        self.rates.iter().filter_map(warning).collect()
    }

    /// Where a year's values start in a record, and those values.
    fn window(&self, rates: &Dated, year: i32) -> Option<(usize, Vec<f64>)> {
        let (own, record) = (self.trial.model.calendar, rates.calendar()?);
        let start = own.start.with_year(year).or_else(|| own.start.with_day(28)?.with_year(year))?;
        // The same date in another year need not start a week.
        let first =
            own.step.between(record.start, start).unwrap_or(((start - record.start).num_days() + 3).div_euclid(7));
        let first = usize::try_from(first).ok()?;
        Some((first, rates.values.get(first..first + own.periods)?.iter().copied().collect::<Option<_>>()?))
    }

    /// The scenario with one year's inflows, and a memory of the record before that year.
    pub fn trial(&self, year: i32) -> Option<Trial> {
        let mut trial = Trial { memory: Memory::default(), ..self.trial.clone() };
        let hm3 = |rate: f64, hours: f64| self.climate * rate * hours * 0.003_6;
        trial.model.nodes.iter_mut().flat_map(|node| &mut node.inflow).for_each(|inflow| *inflow *= self.climate);
        for (n, rates) in &self.rates {
            let ((first, values), calendar) = (self.window(rates, year)?, rates.calendar()?);
            trial.model.nodes[*n].inflow =
                values.iter().zip(&trial.model.hours).map(|(rate, hours)| hm3(*rate, *hours)).collect();
            for (t, rate) in rates.values[..first].iter().enumerate().filter_map(|(t, rate)| Some((t, (*rate)?))) {
                let hours = calendar.seconds(t) / 3_600.0;
                trial.memory.learn(*n, calendar.date(t).month0() as usize, hm3(rate, hours), hours);
            }
        }
        Some(trial)
    }
}
