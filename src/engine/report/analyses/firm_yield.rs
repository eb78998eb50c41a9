//! A demand's yield, and its curves of storage and reliability.

use super::Exhibit;
use crate::engine::analysis::firm_yield::{RELIABILITIES, STORAGES, Yield};
use crate::engine::language::listed;
use crate::engine::model::{HM3_PER_HOUR, Model, Part};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::significant;
use crate::engine::report::{Column, System, Table, percent};
use serde_json::{Value, json};

/// As data.
pub fn yield_data(found: &Yield) -> Value {
    let point = |(multiple, curve): (&f64, &Vec<f64>)| {
        let each = RELIABILITIES.iter().zip(curve);
        each.map(|(reliability, volume)| json!({ "storage": multiple * found.storage, "reliability": reliability, "yield": volume })).collect::<Vec<_>>()
    };
    let curves: Vec<Value> = STORAGES.iter().zip(&found.curves).flat_map(point).collect();
    let Yield { demand, factor, volume, reliability, warnings, .. } = found;
    json!({ "demand": demand, "factor": factor, "yield": volume, "reliability": reliability, "curves": curves, "warnings": warnings })
}

/// For people.
pub fn firm_yield(model: &Model, found: &Yield, system: System) -> Exhibit {
    let (volume, hours) = (system.volume(), model.calendar.step.mean_hours());
    let (yearly, unit) = (|each: f64| volume.of(each * 365.25 * 24.0 / hours), tr!("{} a year", volume.symbol));
    let (name, (first, last)) = (model.name_of(Part::Demand, &found.demand), &found.span);
    let what = if found.asked == 1.0 {
        tr!("firm yield").into()
    } else {
        tr!("yield at {} reliability", percent(found.asked))
    };
    let mut story: Vec<String> = found.warnings.iter().map(|warning| tr!("Warning: {warning}", warning)).collect();
    story.push(tr!(
        "The {what} for {name} is {} {unit} ({}), which is {} of what it asks now.",
        significant(yearly(found.volume), 4),
        system.rate().say(found.volume / hours / HM3_PER_HOUR),
        percent(found.factor),
        what,
        name,
        unit
    ));
    story.push(tr!(
        "The standard policy meets that in {} of the periods from {first} to {last}, starting with {} in store.",
        percent(found.reliability),
        volume.say(model.nodes.iter().map(|node| node.initial).sum()),
        first,
        last
    ));
    story.extend(found.critical.as_ref().map(|when| tr!("Any more would fail in {when}.", when)));
    let losers = model.demands.iter().zip(&found.others).filter(|(demand, (before, after))| {
        demand.id != found.demand && percent(*after) != percent(*before) && after < before
    });
    let losers: Vec<String> = losers
        .take(4)
        .map(|(demand, (before, after))| tr!("{} from {} to {}", demand.label(), percent(*before), percent(*after)))
        .collect();
    story.extend(
        (!losers.is_empty()).then(|| tr!("It takes water from others: the share met falls for {}.", listed(&losers))),
    );

    let storages: Vec<f64> = STORAGES.iter().map(|multiple| volume.of(multiple * found.storage)).collect();
    let at = |index: usize| found.curves.iter().map(move |curve| yearly(curve[index]));
    let reliable = |index: usize| tr!("Met in {}", percent(RELIABILITIES[index]));
    let by_storage = [1, 2, 5]
        .into_iter()
        .enumerate()
        .map(|(place, index)| Series::new(reliable(index), Ink::Nth(place), Mark::Line, at(index).collect()));
    let own = &found.curves[STORAGES.iter().position(|multiple| *multiple == 1.0).unwrap_or(0)];
    let by_reliability =
        Series::new(tr!("Yield"), Ink::Water, Mark::Line, own.iter().map(|each| yearly(*each)).collect());
    let (storage_name, shares) =
        (tr!("Live storage, {}", volume.symbol), RELIABILITIES.map(|share| 100.0 * share).into());
    let mut columns = vec![Column::numbers(tr!("Live storage"), volume.symbol, storages.clone())];
    columns.extend((0..RELIABILITIES.len()).map(|index| Column::numbers(reliable(index), &unit, at(index))));
    let note = tr!(
        "The scenario has {} of live storage. The other rows scale every reservoir alike.",
        volume.say(found.storage)
    );
    let charts = vec![
        Chart::new(
            "yield-storage",
            tr!("Yield by storage"),
            Axis::Number(storage_name, storages, 0.0),
            vec![Panel::new(tr!("Yield"), &unit, by_storage.collect())],
        ),
        Chart::new(
            "yield-reliability",
            tr!("Yield by reliability"),
            Axis::Number(tr!("Periods met, %").into(), shares, 100.0),
            vec![Panel::new(tr!("Yield"), &unit, vec![by_reliability])],
        ),
    ];
    Exhibit { story, tables: vec![Table::new("yields", tr!("Storage, yield and reliability"), note, columns)], charts }
}
