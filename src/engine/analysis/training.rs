//! The years that a policy may learn from.

use crate::engine::model::{History, Model};
use crate::engine::scenario::{Calendar, Problems};
use chrono::Datelike;
use serde::{Deserialize, Serialize};
use std::ops::{Range, RangeInclusive};

/// A record shorter than the first of these years is refused, and one shorter than the second is warned of.
const SHORT: (f64, f64) = (3.0, 10.0);

/// All the years of a record, or those from one to another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Train {
    /// The whole record.
    #[default]
    All,
    /// The first and last calendar year.
    Years(i32, i32),
}

impl TryFrom<String> for Train {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let years = text.split_once(['-', '\u{2013}', ':']).unwrap_or((&text, &text));
        match (years.0.trim().parse(), years.1.trim().parse()) {
            _ if text.trim() == "all" => Ok(Self::All),
            (Ok(first), Ok(last)) if first <= last => Ok(Self::Years(first, last)),
            _ => {
                Err(tr!("\"{text}\" is not a span of years. Write all, or the first and the last, as 1925-1962", text))
            }
        }
    }
}

impl From<Train> for String {
    fn from(train: Train) -> Self {
        match train {
            Train::All => "all".into(),
            Train::Years(first, last) => format!("{first}-{last}"),
        }
    }
}

impl Train {
    /// Whether a year is one of them.
    pub fn holds(self, year: i32) -> bool {
        !matches!(self, Self::Years(first, last) if year < first || year > last)
    }

    /// These years of a record, and a warning if they are few.
    pub fn select(self, whole: &History) -> Result<(History, Option<String>), Problems> {
        let kept = whole.keeping(|year| self.holds(year));
        let years = (10.0 * kept.years()).floor() / 10.0;
        let length = if years == 1.0 { tr!("1 year").into() } else { tr!("{years} years", years) };
        let (path, what) = match self {
            Self::All => ("record", tr!("the inflow record has {length}", length)),
            _ => (
                "train",
                tr!(
                    "{} holds {length} of the inflow record, which runs over {}",
                    String::from(self),
                    in_words(whole.span()),
                    length
                ),
            ),
        };
        if kept.years() < SHORT.0 {
            return Err(Problems::one(path, tr!("{what}. A policy needs at least three years to learn from.", what)));
        }
        let warning = tr!("Under ten years are few to learn from, and may hold no real drought: {what}.", what);
        let warning = (kept.years() < SHORT.1).then_some(warning);
        Ok((kept, warning))
    }
}

/// "1925-2000".
pub fn in_words(years: RangeInclusive<i32>) -> String {
    if years.start() == years.end() { years.start().to_string() } else { format!("{}-{}", years.start(), years.end()) }
}

/// A scenario's own record.
pub fn own_history(model: &Model) -> Result<History, Problems> {
    History::of(&model.scenario, &model.calendar).ok_or_else(|| {
        let message = tr!(
            "there is no inflow record to learn from. Give an inflow as a list of values over three years or more, \
                       with its \"start\"; it may run beyond the horizon."
        );
        Problems::one("record", message)
    })
}

/// Whether a record is long enough to learn from.
pub fn is_enough(history: &History) -> bool {
    history.years() >= SHORT.0
}

/// The model with a record's inflows from one of its periods on.
fn fed(mut model: Model, history: &History, first: usize) -> Model {
    for gauge in &history.gauges {
        model.nodes[gauge.node].inflow =
            model.hours.iter().enumerate().map(|(t, hours)| history.volume(gauge, first + t, *hours)).collect();
    }
    Model { unknown_inflow: None, ..model }
}

/// The horizon with the inflows of each year in which the record covers it, by the year in which it would start.
pub fn each_year(model: &Model, history: &History) -> Vec<(i32, Model)> {
    let member = |year: i32| {
        let recorded = history.matching(&model.calendar, year, 0..model.periods())?;
        Some((year, fed(model.clone(), history, recorded.start)))
    };
    history.starts(&model.calendar).filter_map(member).collect()
}

/// The river through all that a record knows, each part from the scenario's own start and with no final limits: each stretch with
/// no gap, or where the horizon lacks some seasons, each year's. Other series are those of the horizon's nearest year.
pub fn through_record(model: &Model, history: &History) -> Vec<Model> {
    if !model.spans_a_year() {
        return each_year(&model.shortened(model.periods()), history).into_iter().map(|(_, member)| member).collect();
    }
    let (own, record) = (model.calendar, history.calendar);
    let (first, last) = (own.start.year(), own.date(own.periods - 1).year());
    let nearest = |period: usize| {
        let date = record.date(period);
        let in_year = |year: i32| {
            let moved = date.with_year(year).or_else(|| date.with_day(28)?.with_year(year))?;
            usize::try_from(own.position(moved).round() as i64).ok().filter(|t| *t < own.periods)
        };
        let year = date.year().clamp(first, last);
        let t = [year, year + 1, year - 1].into_iter().find_map(in_year).unwrap_or(own.periods - 1);
        t..t + 1
    };
    let periods: Vec<usize> = (0..record.periods).collect();
    let stretch = |known: &[usize]| {
        let groups: Vec<Range<usize>> = known.iter().map(|period| nearest(*period)).collect();
        fed(
            model.regrouped(&groups, Calendar { start: record.date(known[0]), periods: known.len(), ..own }),
            history,
            known[0],
        )
    };
    let runs = periods.chunk_by(|a, b| history.is_known(*a) == history.is_known(*b));
    runs.filter(|run| history.is_known(run[0])).map(stretch).collect()
}

/// The model itself; or where its horizon has no inflows, the river through the longest stretch of its record.
pub fn with_known_inflows(model: &Model) -> Result<Model, Problems> {
    let Some(problem) = &model.unknown_inflow else { return Ok(model.clone()) };
    let year = at_least_a_year(model);
    let longest = through_record(&year, &own_history(model)?).into_iter().rev().max_by_key(Model::periods);
    longest.ok_or_else(|| Problems(vec![problem.clone()]))
}

/// The model; or if it is shorter than a year and all but its inflows go on for a year, that year.
pub fn at_least_a_year(model: &Model) -> Model {
    let longer = || lengthened(model, model.calendar.step.per_year());
    (!model.spans_a_year()).then(longer).flatten().unwrap_or_else(|| model.clone())
}

/// The model over some number of periods, if all but its inflows go on for so long.
pub fn lengthened(model: &Model, periods: usize) -> Option<Model> {
    if periods <= model.periods() {
        return Some(model.shortened(periods));
    }
    let mut scenario = (*model.scenario).clone();
    scenario.time.periods = periods;
    Model::for_operating(&scenario, SHORT.0).ok()
}
