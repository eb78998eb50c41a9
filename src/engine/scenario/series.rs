//! A quantity that varies over time, in each form that a scenario may give it.

use super::seasonal::Seasonal;
use super::{Calendar, Measure, Unit, Units, limits, parse_date};
use chrono::Datelike;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor, value};
use serde::{Deserialize, Serialize};

/// A number, one number a period, or an object that adds a unit, a start date or a yearly pattern.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Series {
    /// The same in every period.
    Constant(f64),
    /// One value a period.
    PerPeriod(Vec<f64>),
    /// The long form.
    Table(SeriesTable),
}

impl Default for Series {
    fn default() -> Self {
        Self::Constant(0.0)
    }
}

/// The `values` of a series.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Values {
    /// The same in every period.
    Constant(f64),
    /// One value a period.
    PerPeriod(Vec<f64>),
}

/// A series in its long form: exactly one of `values`, `monthly`, `seasonal` and `share_of_runoff`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SeriesTable {
    /// The date of the first of `values`, which may then run beyond the horizon at either end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// A number, or one number a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Values>,
    /// Twelve values, January first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monthly: Option<Vec<f64>>,
    /// Rows of a day, as 06-11, and the value from that day of each year.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seasonal: Option<Vec<(String, f64)>>,
    /// Whether `seasonal` is linear in time between its days.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interpolate: Option<bool>,
    /// The unit, where it is not the document's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// For a link's `min` or a demand's `minimum`: this share of the mean natural runoff (Eq. 6).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share_of_runoff: Option<f64>,
    /// The mean runoff in m3/s, in place of the mean over the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_runoff: Option<f64>,
}

// By hand, because a derived untagged enum buffers the whole array first.
impl<'de> Deserialize<'de> for Series {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct AnyForm;
        impl<'de> Visitor<'de> for AnyForm {
            type Value = Series;
            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a number, a list of numbers, or an object with values, monthly or seasonal")
            }
            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Series, E> {
                Ok(Series::Constant(number))
            }
            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Series, E> {
                Ok(Series::Constant(number as f64))
            }
            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Series, E> {
                Ok(Series::Constant(number as f64))
            }
            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Series, A::Error> {
                Vec::deserialize(value::SeqAccessDeserializer::new(list)).map(Series::PerPeriod)
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Series, A::Error> {
                SeriesTable::deserialize(value::MapAccessDeserializer::new(map)).map(Series::Table)
            }
        }
        deserializer.deserialize_any(AnyForm)
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Series::deserialize(deserializer)? {
            Series::Constant(number) => Ok(Self::Constant(number)),
            Series::PerPeriod(list) => Ok(Self::PerPeriod(list)),
            Series::Table(_) => Err(de::Error::custom(tr!("expected a number or a list of numbers"))),
        }
    }
}

/// What a series stands for, which settles the units it may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quantity {
    /// Water in motion: hm3 a period.
    Flow,
    /// A least flow, which may be a share of this mean natural runoff (m3/s).
    Floor(f64),
    /// Water held: hm3.
    Storage,
    /// Evaporation: metres a period.
    Depth,
    /// A weight, a value or a price.
    Plain,
}

impl Series {
    /// One value a period, in the model's units.
    pub fn resolve(&self, quantity: Quantity, calendar: &Calendar, units: &Units) -> Result<Vec<f64>, String> {
        let bare = |values| SeriesTable { values: Some(values), ..SeriesTable::default() };
        match self {
            Self::Constant(number) => bare(Values::Constant(*number)).resolve(quantity, calendar, units),
            Self::PerPeriod(list) => bare(Values::PerPeriod(list.clone())).resolve(quantity, calendar, units),
            Self::Table(table) => table.resolve(quantity, calendar, units),
        }
    }

    /// For a storage series that is given as levels: metres at each period's end.
    pub fn levels(&self, calendar: &Calendar) -> Option<Result<Vec<f64>, String>> {
        let Self::Table(table) = self else { return None };
        let measure = table.unit.map(Unit::measure).filter(|measure| matches!(measure, Measure::Level(_)))?;
        Some(table.measured(Quantity::Storage, calendar, measure))
    }

    /// One value a period, in its own unit. `is_total` says that a monthly value is an amount to be spread over its days.
    pub fn written_out(&self, is_storage: bool, is_total: bool, calendar: &Calendar) -> Result<Vec<f64>, String> {
        let quantity = if is_storage {
            Quantity::Storage
        } else if is_total {
            Quantity::Flow
        } else {
            Quantity::Plain
        };
        match self {
            Self::Table(table) => table.measured(quantity, calendar, Measure::Volume(1.0)),
            _ => self.resolve(Quantity::Plain, calendar, &Units::default()),
        }
    }

    /// Its largest number, within a horizon or not, as a constant in the same unit.
    pub fn largest(&self) -> Self {
        let most = |numbers: &mut dyn Iterator<Item = &f64>| numbers.copied().fold(f64::MIN, f64::max);
        let table = match self {
            Self::Constant(_) => return self.clone(),
            Self::PerPeriod(list) => return Self::Constant(most(&mut list.iter())),
            Self::Table(table) => table,
        };
        let listed = table.values.iter().flat_map(|values| match values {
            Values::Constant(number) => std::slice::from_ref(number),
            Values::PerPeriod(list) => list,
        });
        let seasonal = table.seasonal.iter().flatten().map(|(_, value)| value);
        let largest = most(&mut listed.chain(table.monthly.iter().flatten()).chain(seasonal));
        Self::Table(SeriesTable { values: Some(Values::Constant(largest)), unit: table.unit, ..SeriesTable::default() })
    }

    /// For a series that repeats each year, the values in force as each period starts, as a list in the same unit.
    pub fn at_starts(&self, calendar: &Calendar) -> Option<Self> {
        let Self::Table(table) = self else { return None };
        if table.seasonal.is_none() && table.monthly.is_none() {
            return None;
        }
        let values = self.written_out(false, false, calendar).ok()?;
        Some(Self::Table(SeriesTable {
            values: Some(Values::PerPeriod(values)),
            unit: table.unit,
            ..Default::default()
        }))
    }
}

impl SeriesTable {
    fn resolve(&self, quantity: Quantity, calendar: &Calendar, units: &Units) -> Result<Vec<f64>, String> {
        self.measured(quantity, calendar, self.measure(quantity, units)?)
    }

    fn measured(&self, quantity: Quantity, calendar: &Calendar, mut measure: Measure) -> Result<Vec<f64>, String> {
        if self.interpolate.is_some() && self.seasonal.is_none() {
            return Err(tr!("\"interpolate\" goes only with \"seasonal\".").into());
        }
        if self.start.is_some() && self.values.is_none() {
            return Err(tr!("\"start\" goes only with \"values\".").into());
        }
        if self.mean_runoff.is_some() && self.share_of_runoff.is_none() {
            return Err(tr!("\"mean_runoff\" goes only with \"share_of_runoff\".").into());
        }
        let start = self.start.as_deref().map(parse_date).transpose()?;
        let periods = 0..calendar.periods;
        let mut values = match (&self.values, &self.monthly, &self.seasonal, self.share_of_runoff) {
            (Some(Values::Constant(number)), None, None, None) => vec![*number; calendar.periods],
            (Some(Values::PerPeriod(list)), None, None, None) => window(list, start, calendar)?.to_vec(),
            (None, Some(months), None, None) if months.len() != 12 => {
                return Err(tr!("\"monthly\" needs 12 values, January first, but has {}.", months.len()));
            }
            (None, Some(months), None, None) => {
                let is_total = !matches!(quantity, Quantity::Storage | Quantity::Plain);
                if is_total && !matches!(measure, Measure::Rate(_)) {
                    periods.map(|t| calendar.share_of_months(t, months)).collect()
                } else {
                    periods.map(|t| months[calendar.date(t).month0() as usize]).collect()
                }
            }
            (None, None, Some(rows), None) => {
                let seasonal = Seasonal::new(rows, self.interpolate == Some(true))?;
                let is_at_end = quantity == Quantity::Storage;
                periods.map(|t| seasonal.at(calendar.date(t + usize::from(is_at_end)), is_at_end)).collect()
            }
            (None, None, None, Some(share)) => {
                measure = Measure::Rate(1.0);
                vec![self.runoff_floor(share, quantity)?; calendar.periods]
            }
            _ => {
                return Err(
                    tr!("give exactly one of \"values\", \"monthly\", \"seasonal\" and \"share_of_runoff\".").into()
                );
            }
        };
        for (t, value) in values.iter_mut().enumerate() {
            if value.is_nan() || value.abs() > limits::MAGNITUDE {
                return Err(tr!("{} in {} is past the limit of 1e15.", format!("{value:e}"), calendar.phrase(t)));
            }
            *value = match measure {
                Measure::Rate(m3s) => *value * m3s * calendar.seconds(t) / 1e6,
                other => *value * other.factor(),
            };
        }
        Ok(values)
    }

    /// Eq. 6, in m3/s.
    fn runoff_floor(&self, share: f64, quantity: Quantity) -> Result<f64, String> {
        let Quantity::Floor(natural) = quantity else {
            return Err(tr!("\"share_of_runoff\" is only for a link's min or a demand's minimum.").into());
        };
        if self.unit.is_some() {
            return Err(tr!("a share of runoff takes no unit; \"mean_runoff\" is in m3/s.").into());
        }
        if !(0.0..=1.0).contains(&share) {
            return Err(tr!("\"share_of_runoff\" is {share}, but must lie from 0 to 1 (0.1 is 10%).", share));
        }
        Ok(share * self.mean_runoff.unwrap_or(natural.max(0.0)))
    }

    fn measure(&self, quantity: Quantity, units: &Units) -> Result<Measure, String> {
        let Some(unit) = self.unit else {
            return Ok(match quantity {
                Quantity::Depth => units.depth.unit().measure(),
                Quantity::Plain => Measure::Volume(1.0),
                _ => units.water.unit().measure(),
            });
        };
        let fits = |unit: &&Unit| match unit.measure() {
            Measure::Volume(_) => !matches!(quantity, Quantity::Depth | Quantity::Plain),
            Measure::Rate(_) => matches!(quantity, Quantity::Flow | Quantity::Floor(_)),
            Measure::Depth(_) => quantity == Quantity::Depth,
            Measure::Level(_) | Measure::Area(_) => false,
        };
        if fits(&&unit) {
            return Ok(unit.measure());
        }
        let is_offered =
            |unit: &&Unit| fits(unit) || (quantity == Quantity::Storage && matches!(unit.measure(), Measure::Level(_)));
        let allowed: Vec<_> = Unit::ALL.iter().filter(is_offered).map(|unit| unit.name()).collect();
        Err(if allowed.is_empty() {
            tr!("this field takes no unit, but has \"{}\".", unit.name())
        } else {
            tr!("the unit \"{}\" does not fit here. Use one of: {}.", unit.name(), allowed.join(", "))
        })
    }
}

/// The horizon's part of a list of values.
fn window<'a>(list: &'a [f64], start: Option<chrono::NaiveDateTime>, horizon: &Calendar) -> Result<&'a [f64], String> {
    let (count, periods) = (list.len(), horizon.periods);
    let Some(start) = start else {
        return if count == periods {
            Ok(list)
        } else {
            Err(tr!("has {count} values, but the horizon has {periods} periods.", count, periods))
        };
    };
    let own = Calendar { start, ..*horizon };
    let offset = horizon.step.between(start, horizon.start).ok_or_else(|| {
        let step = horizon.step.noun();
        tr!("starts at {}, not a whole number of {step}s from the horizon's {}.", own.iso(0), horizon.iso(0), step)
    })?;
    usize::try_from(offset).ok().and_then(|from| list.get(from..from + periods)).ok_or_else(|| {
        let (first, last) = (horizon.label(0), horizon.label(periods - 1));
        tr!(
            "has {count} values from {}, which do not cover the horizon, {first} to {last}.",
            own.label(0),
            count,
            first,
            last
        )
    })
}
