//! Units and number formats for people.

use crate::engine::scenario::{Calendar, Step, Unit};
use serde::Deserialize;

/// How results are shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
pub struct System {
    /// The units.
    pub family: Family,
    /// Whether flows are rates or volumes.
    pub flows: Flows,
}

/// Units that go together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// hm3, metres and m3/s.
    #[default]
    Metric,
    /// Thousand acre-feet, feet and cfs.
    Us,
    /// Million acre-feet, feet and cfs.
    Maf,
    /// The paper's 10^4 m3, with metres and m3/s.
    #[serde(rename = "1e4m3")]
    TenThousand,
    /// 10^8 m3, with metres and m3/s.
    #[serde(rename = "1e8m3")]
    HundredMillion,
}

/// How a period's flow is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Flows {
    /// A volume by the month, and otherwise a rate.
    #[default]
    Usual,
    /// Its mean rate.
    Rates,
    /// Its volume.
    Volumes,
}

impl From<Family> for System {
    fn from(family: Family) -> Self {
        Self { family, flows: Flows::Usual }
    }
}

/// A unit's symbol, and how many of the model's units it holds.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// As printed.
    pub symbol: &'static str,
    size: f64,
}

impl Scale {
    /// A value in the model's unit, in this one.
    pub fn of(self, value: f64) -> f64 {
        value / self.size
    }

    /// A value in this unit, in the model's.
    pub fn back(self, value: f64) -> f64 {
        value * self.size
    }

    /// Several values in the model's unit, in this one.
    pub fn all(self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|value| self.of(*value)).collect()
    }

    /// A value with its symbol.
    pub fn say(self, value: f64) -> String {
        format!("{} {}", readable(self.of(value)), self.symbol)
    }
}

fn scale(symbol: &'static str, unit: Unit) -> Scale {
    Scale { symbol, size: unit.measure().factor() }
}

impl System {
    /// For volumes.
    pub fn volume(self) -> Scale {
        match self.family {
            Family::Metric => scale("hm³", Unit::Hm3),
            Family::Us => scale("TAF", Unit::ThousandAcreFeet),
            Family::Maf => Scale { symbol: "MAF", size: 1e3 * Unit::ThousandAcreFeet.measure().factor() },
            Family::TenThousand => scale(tr!("10⁴ m³"), Unit::TenThousandM3),
            Family::HundredMillion => scale(tr!("10⁸ m³"), Unit::HundredMillionM3),
        }
    }

    fn is_customary(self) -> bool {
        matches!(self.family, Family::Us | Family::Maf)
    }

    /// For levels.
    pub fn level(self) -> Scale {
        if self.is_customary() { scale("ft", Unit::Foot) } else { scale("m", Unit::Metre) }
    }

    /// For rates, from m3/s.
    pub(crate) fn rate(self) -> Scale {
        if self.is_customary() { scale("cfs", Unit::Cfs) } else { scale("m³/s", Unit::M3PerSecond) }
    }

    /// For the water that a plant uses, from hm3 a MWh.
    pub(crate) fn water_per_energy(self) -> Scale {
        if self.is_customary() { scale("AF/MWh", Unit::AcreFoot) } else { Scale { symbol: "m³/kWh", size: 1e-3 } }
    }

    /// For one period's flow.
    pub fn flow_in(self, calendar: &Calendar, period: usize) -> Scale {
        if self.flows == Flows::Volumes || (self.flows == Flows::Usual && calendar.step == Step::Month) {
            return self.volume();
        }
        Scale { size: self.rate().size * calendar.seconds(period) / 1e6, ..self.rate() }
    }

    /// Each period's flow, as [`Self::flow_in`] shows it.
    pub(crate) fn flows(self, calendar: &Calendar, volumes: &[f64]) -> Vec<f64> {
        volumes.iter().enumerate().map(|(t, volume)| self.flow_in(calendar, t).of(*volume)).collect()
    }
}

/// GWh or MWh, whichever suits an amount of MWh.
pub fn energy_scale(mwh: f64) -> Scale {
    if mwh.abs() >= 1e3 { Scale { symbol: "GWh", size: 1e3 } } else { Scale { symbol: "MWh", size: 1.0 } }
}

/// An amount of MWh with its unit.
pub fn energy(mwh: f64) -> String {
    energy_scale(mwh).say(mwh)
}

/// A number to some decimals, with commas between thousands.
pub fn fixed(number: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", number.abs());
    let whole = text.find('.').unwrap_or(text.len());
    let mut grouped = String::from(if number < 0.0 && text.contains(|c| ('1'..='9').contains(&c)) { "-" } else { "" });
    for (index, digit) in text.chars().enumerate() {
        grouped.extend((0 < index && index < whole && (whole - index).is_multiple_of(3)).then_some(','));
        grouped.push(digit);
    }
    grouped
}

/// The decimals that show a number of this size to some significant digits.
pub fn decimals(size: f64, digits: i32) -> usize {
    if size == 0.0 || !size.is_finite() {
        0
    } else {
        (digits - 1 - libm::log10(size.abs()).floor() as i32).clamp(0, 12) as usize
    }
}

/// A number to some significant digits, or to the unit if it has more, with no trailing zeros.
pub fn significant(number: f64, digits: i32) -> String {
    let text = fixed(number, decimals(number, digits));
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// A number as people would say it: to three digits, or to the unit.
pub fn readable(number: f64) -> String {
    significant(if number.abs() < 1e-9 { 0.0 } else { number }, 3)
}

/// A share as a percentage. Nearly all is never rounded to all, nor a little to none.
pub fn percent(share: f64) -> String {
    let value = 100.0 * share;
    match value.abs() {
        size if size < 1e-7 => "0%".into(),
        size if size < 9.95 => format!("{}%", significant(value, 2)),
        size if (99.5..100.0 - 1e-7).contains(&size) => format!("{}%", fixed((10.0 * value).trunc() / 10.0, 1)),
        _ => format!("{}%", fixed(value, 0)),
    }
}
