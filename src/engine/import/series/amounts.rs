//! Applies a stated unit to values, whatever shape of table they came from.

use crate::engine::import::account::Account;
use crate::engine::import::dated::{Dated, YEAR_SECONDS};
use crate::engine::import::error::{Result, ask};
use crate::engine::import::units::{Span, Stated, ask_unit, span_named_in};
use crate::engine::scenario::{Calendar, Measure, Step, Unit};
use chrono::NaiveDateTime;

/// Multiplies values into one of the model's units.
pub fn apply_size(dated: &mut Dated, stated: &Stated, account: &mut Account) {
    let Some(unit) = stated.unit() else {
        dated.other_unit = Some(stated.clone());
        return;
    };
    dated.unit = Some(unit);
    if stated.size != 1.0 {
        dated.values.iter_mut().flatten().for_each(|value| *value *= stated.size);
        let (text, unit, size) = (&stated.text, unit.name(), stated.size);
        account.note(tr!(
            "The file's unit, {text}, was converted to {unit}: its numbers were multiplied by {size}.",
            text,
            unit,
            size
        ));
    }
}

/// How many of a span lie between two moments.
fn spans_between(span: Span, from: NaiveDateTime, to: NaiveDateTime) -> f64 {
    let seconds = (to - from).num_seconds() as f64;
    let by = |step: Step| Calendar { start: from, step, periods: 1 }.position(to);
    match span {
        Span::Month => by(Step::Month),
        Span::TenDay => by(Step::TenDay),
        _ => seconds / span.seconds().unwrap_or(YEAR_SECONDS),
    }
}

/// "Mean daily flow (ML)" by the month may be each day's volume, or the month's.
pub fn check_span(dated: &Dated, stated: &Stated) -> Result<()> {
    let is_amount =
        matches!(dated.unit.map(Unit::measure), Some(Measure::Volume(_) | Measure::Depth(_))) && !dated.is_stock;
    let named = span_named_in(&dated.column).filter(|_| is_amount && stated.per.is_none());
    match named.zip(dated.step).filter(|(span, step)| span.name() != step.name()) {
        Some((span, step)) => {
            let (name, text, span, step) = (&dated.column, &stated.text, span.noun(), step.noun());
            let question = tr!(
                "\"{name}\" has a value for each {step}. Is each an amount for a {span}, or for the whole {step}?",
                name,
                step,
                span
            );
            ask("from_unit", question, [format!("{text}/{span}"), text.clone()])
        }
        None => Ok(()),
    }
}

/// Turns, say, mm a day into mm in each period. `edge` gives the start of a period, where the values have dates.
pub fn to_totals(
    dated: &mut Dated,
    stated: &Stated,
    edge: Option<&dyn Fn(usize) -> NaiveDateTime>,
    account: &mut Account,
) -> Result<()> {
    let (Some(span), Some(unit)) = (stated.per, dated.unit) else { return Ok(()) };
    let name = span.name();
    match (edge, span.seconds(), unit.measure()) {
        _ if dated.step.is_some_and(|step| step.name() == name) && dated.seasonal.is_empty() => {}
        (Some(edge), ..) => {
            for (period, value) in dated.values.iter_mut().enumerate() {
                *value = value.map(|value| value * spans_between(span, edge(period), edge(period + 1)));
            }
            account.note(tr!("The file gives amounts per {name}; they were turned into totals for each period.", name));
        }
        // With no dates, an amount for a fixed time is a rate.
        (None, seconds, Measure::Volume(hm3)) if seconds.is_some() || span == Span::Year => {
            let factor = hm3 * 1e6 / seconds.unwrap_or(YEAR_SECONDS);
            dated.values.iter_mut().flatten().for_each(|value| *value *= factor);
            dated.unit = Some(Unit::M3PerSecond);
            account.note(tr!("The file gives amounts per {name} and no dates, so they were turned into m3/s.", name));
        }
        _ if dated.seasonal.is_empty() && dated.step.is_none() && span != Span::Year => {
            dated.step = Step::ALL.into_iter().find(|step| step.name() == name);
            account.note(tr!(
                "The file gives amounts per {name} and no dates, so there is taken to be one value a {name}.",
                name
            ));
        }
        _ => {
            return ask_unit(
                "from_unit",
                tr!(
                    "The file gives amounts per {name}, and no dates to add them up over. Give --from-start and --from-step, or another unit.",
                    name
                ),
            );
        }
    }
    Ok(())
}
