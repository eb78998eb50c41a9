//! Dates and series for the editor, which does no calendar arithmetic of its own.

use super::{from_js, thrown, to_js};
use chrono::Datelike;
use serde::Deserialize;
use serde_json::json;
use tailrace::engine::import::{Dated, Options};
use tailrace::engine::scenario::{Calendar, Problems, Series, Step, Unit, limits, parse_date};
use wasm_bindgen::prelude::*;

/// No series is longer than this many years, and the calendar ends not far beyond.
const MOST_YEARS: usize = 200_000;

/// `None` where the start is no date or the step is unknown.
fn calendar(start: &str, step: JsValue, periods: usize) -> Option<Calendar> {
    let step: Step = from_js(step).ok()?;
    Some(Calendar {
        start: parse_date(start).ok()?,
        step,
        periods: periods.min(MOST_YEARS.saturating_mul(step.per_year())),
    })
}

/// Each step's name, what one period is called, and its mean length in hours.
#[wasm_bindgen]
pub fn steps() -> JsValue {
    to_js(&Step::ALL.map(|step| json!({ "name": step.name(), "noun": step.noun(), "hours": step.mean_hours() })))
}

/// The start of a period in ISO form.
#[wasm_bindgen(js_name = periodStart)]
pub fn period_start(start: &str, step: JsValue, period: usize) -> Option<String> {
    calendar(start, step, period).map(|calendar| calendar.iso(calendar.periods))
}

/// A period's short name.
#[wasm_bindgen(js_name = periodLabel)]
pub fn period_label(start: &str, step: JsValue, period: usize) -> Option<String> {
    calendar(start, step, period).map(|calendar| calendar.label(calendar.periods))
}

/// The month, from 0, in which each of some periods starts.
#[wasm_bindgen(js_name = periodMonths)]
pub fn period_months(start: &str, step: JsValue, periods: usize) -> Vec<u8> {
    let months = |calendar: Calendar| (0..calendar.periods).map(|t| calendar.date(t).month0() as u8).collect();
    calendar(start, step, periods).map_or_else(Vec::new, months)
}

/// The length of each of some periods, in hours.
#[wasm_bindgen(js_name = periodHours)]
pub fn period_hours(start: &str, step: JsValue, periods: usize) -> Vec<f64> {
    let hours = |calendar: Calendar| (0..calendar.periods).map(|t| calendar.seconds(t) / 3_600.0).collect();
    calendar(start, step, periods).map_or_else(Vec::new, hours)
}

/// The periods from one date to another, with the part of the last. NaN where either is no date.
#[wasm_bindgen(js_name = stepsBetween)]
pub fn steps_between(from: &str, to: &str, step: JsValue) -> f64 {
    calendar(from, step, 0).zip(parse_date(to).ok()).map_or(f64::NAN, |(calendar, to)| calendar.position(to))
}

/// Where a horizon that began at a date begins on another step: at the first whole period.
#[wasm_bindgen(js_name = startOnStep)]
pub fn start_on_step(start: &str, step: JsValue) -> Option<String> {
    let Calendar { start, step, .. } = calendar(start, step, 0)?;
    let first = if step <= Step::Hour { start } else { step.floor(start) };
    Some(Calendar { start: first, step, periods: 1 }.iso(usize::from(first < start)))
}

/// A series written out over some periods, in its own unit. Undefined where it cannot be read.
#[wasm_bindgen(js_name = writeOut)]
pub fn write_out(series: &str, quantity: &str, start: &str, step: JsValue, periods: usize) -> Option<Vec<f64>> {
    let calendar = calendar(start, step, periods.min(limits::PERIODS))?;
    serde_json::from_str::<Series>(series).ok()?.written_out(quantity == "storage", quantity == "total", &calendar).ok()
}

/// Dated values, as the editor holds them.
#[derive(Deserialize)]
struct Values {
    start: String,
    step: Step,
    unit: Unit,
    stock: bool,
    values: Vec<Option<f64>>,
}

/// Puts values onto another step, one of whose periods starts at `align`, by the importer's rules.
#[wasm_bindgen]
pub fn resample(given: JsValue, step: JsValue, align: String) -> Result<JsValue, JsValue> {
    let Values { start, step: own, unit, stock, values } = from_js(given)?;
    let fault = |message: String| thrown(Problems::one("", message));
    let start = Some(parse_date(&start).map_err(fault)?);
    let dated = Dated { start, step: Some(own), unit: Some(unit), is_stock: stock, values, ..Dated::default() };
    let options = Options { step: Some(from_js(step)?), align: Some(align), trim: true, ..Options::default() };
    let dated = dated.reshape(&options).map_err(|error| fault(error.to_string()))?;
    Ok(to_js(&json!({ "start": dated.calendar().map(|calendar| calendar.iso(0)), "values": dated.values })))
}
