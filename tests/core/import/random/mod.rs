//! A known series is written in random layouts, spellings, units and encodings, with junk round it. The reader gives
//! that series or asks, and once its questions are answered truly it gives that series.

mod layout;
mod writing;

use crate::support::random::Dice;
use crate::support::seeds;
use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, TimeDelta};
use serde_json::{Value, json};
use tailrace::engine::import::{Dated, ImportError, read_series};

const UNKNOWN_WORDS: [&str; 6] = ["zorb", "gazillion", "quux", "fortnight", "xq", "blargs"];

/// Spellings, each with the m3 that one of it holds, and the seconds that this is for.
const UNITS: [(&str, f64, Option<f64>); 14] = [
    ("m3/s", 1.0, Some(1.0)),
    ("m³ s-1", 1.0, Some(1.0)),
    ("cubic metres per second", 1.0, Some(1.0)),
    ("l/s", 1e-3, Some(1.0)),
    ("cfs", 0.028_316_846_592, Some(1.0)),
    ("1000 cubic feet / sec", 28.316_846_592, Some(1.0)),
    ("ML/day", 1e3, Some(86_400.0)),
    ("m3 per hour", 1.0, Some(3_600.0)),
    ("10^4 m3/d", 1e4, Some(86_400.0)),
    ("acre-ft/day", 1_233.481_837_547_52, Some(86_400.0)),
    ("hm3", 1e6, None),
    ("million m³", 1e6, None),
    ("thousand acre feet", 1_233_481.837_547_52, None),
    ("cfs-days", 86_400.0 * 0.028_316_846_592, None),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    Month,
    TenDay,
    Week,
    Day,
    Hour,
}

/// The series as it is known to be.
pub struct Truth {
    pub step: Step,
    /// Each period's start, and the last one's end.
    pub edges: Vec<NaiveDateTime>,
    pub values: Vec<Option<f64>>,
}

impl Truth {
    fn new(dice: &mut Dice) -> Self {
        let step =
            [Step::Month, Step::Month, Step::TenDay, Step::Week, Step::Day, Step::Day, Step::Hour][dice.below(7)];
        let first = NaiveDate::from_yo_opt(1950 + dice.below(75) as i32, 1).unwrap().and_hms_opt(0, 0, 0).unwrap();
        let (years, day) = (1 + dice.below(3), first + TimeDelta::days(dice.below(360) as i64));
        let count = match step {
            Step::Month => 12 * years,
            Step::TenDay => 36 * years,
            Step::Week => 20 + dice.below(60),
            Step::Day => 365 + usize::from(first.date().leap_year()),
            Step::Hour => 24 * (1 + years),
        };
        let edge = |period: usize| match step {
            Step::Month => first + Months::new(period as u32),
            Step::TenDay => (first + Months::new(period as u32 / 3)).with_day(period as u32 % 3 * 10 + 1).unwrap(),
            Step::Week => day + TimeDelta::weeks(period as i64),
            Step::Day => first + TimeDelta::days(period as i64),
            Step::Hour => day + TimeDelta::hours(period as i64),
        };
        let (size, digits) =
            ([8.0, 90.0, 2_500.0, 70_000.0][dice.below(4)], [1.0, 10.0, 100.0, 1_000.0][dice.below(4)]);
        let value = |period: usize| {
            let value = (size * dice.between(0.2, 1.0) * digits).round() / digits;
            (period == 0 || period + 1 == count || dice.chance(0.97)).then_some(value)
        };
        Self { step, edges: (0..=count).map(edge).collect(), values: (0..count).map(value).collect() }
    }

    fn check(&self, dated: &Dated, (m3, per): (f64, Option<f64>)) -> Result<(), String> {
        let calendar = dated.calendar().ok_or("no dates")?;
        if (0..=calendar.periods).map(|period| calendar.date(period)).ne(self.edges.iter().copied()) {
            return Err(format!("{calendar:?}"));
        }
        for (period, (found, value)) in dated.values.iter().zip(&self.values).enumerate() {
            let seconds = (self.edges[period + 1] - self.edges[period]).num_seconds() as f64;
            let expected = value.map(|value| value * m3 * per.map_or(1.0, |per| seconds / per));
            if found.zip(expected).map_or(*found != expected, |(found, expected)| (found / expected - 1.0).abs() > 1e-9)
            {
                return Err(format!("period {period} is {found:?}, not {expected:?}"));
            }
        }
        Ok(())
    }
}

/// A unit with a word put in among its own.
fn spoilt(unit: &str, dice: &mut Dice) -> String {
    let (mut words, word): (Vec<&str>, _) = (unit.split(' ').collect(), UNKNOWN_WORDS[dice.below(UNKNOWN_WORDS.len())]);
    if dice.chance(0.3) {
        return format!("{unit}/{word}");
    }
    words.insert(dice.below(words.len() + 1), word);
    words.join(" ")
}

/// Whether the file was read with no question but that of its column.
fn trial(seed: u64) -> Result<bool, String> {
    let dice = &mut Dice::new(seed);
    let (truth, (unit, m3, per), is_spoilt) = (Truth::new(dice), UNITS[dice.below(UNITS.len())], dice.chance(0.25));
    let style = writing::Style::new(dice);
    let stated = if is_spoilt { spoilt(unit, dice) } else { unit.into() };
    let (bytes, shown) = style.file(layout::table(&truth, &stated, &style, dice), dice);
    let answers =
        json!({ "column": "Alder", "from_unit": unit, "date_order": style.order(), "decimal": style.decimal() });
    let mut options = json!({ "unit": "m3" });
    let outcome = loop {
        match read_series(&bytes, &serde_json::from_value(options.clone()).unwrap()) {
            Err(ImportError::Ask { option, .. }) if options[option].is_null() && answers[option].is_string() => {
                options[option] = answers[option].clone()
            }
            Err(error) => break Err(error.to_string()),
            Ok(_) if is_spoilt && options["from_unit"].is_null() => {
                break Err(format!("\"{stated}\" raised no question"));
            }
            Ok(dated) => break truth.check(&dated, (m3, per)),
        }
    };
    let is_unasked = ["date_order", "decimal"].iter().all(|option| options[option].is_null())
        && (is_spoilt || options["from_unit"] == Value::Null);
    outcome.map(|()| is_unasked).map_err(|fault| format!("seed {seed}: {fault}, with {options}\n{shown}"))
}

#[test]
fn a_known_series_is_returned_or_asked_about_and_never_mistaken() {
    let (unasked, faults): (Vec<_>, Vec<_>) = seeds(1_000).map(trial).partition(Result::is_ok);
    let first: Vec<String> = faults.iter().take(6).filter_map(|fault| fault.clone().err()).collect();
    assert!(faults.is_empty(), "{} were misread or refused:\n{}", faults.len(), first.join("\n\n"));
    // A reader that always asked would pass too.
    assert!(10 * unasked.iter().filter(|unasked| **unasked == Ok(true)).count() > 9 * unasked.len());
}
