//! Operating rules for people: their zones as bands, and what each orders.

use super::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use super::numbers::{Scale, fixed, percent, readable};
use super::{Column, System, Table};
use crate::engine::language::listed;
use crate::engine::model::{HM3_PER_HOUR, Model, Rule, Zone, without_years};
use crate::engine::scenario::Calendar;
use crate::engine::sorting::Order;

/// A zone's colour, from the water's at the top to a warning's at the bottom.
fn ink(zone: usize, zones: usize) -> Ink {
    const BETWEEN: [Ink; 3] = [Ink::Energy, Ink::Nth(2), Ink::Nth(3)];
    match zone {
        0 => Ink::Water,
        _ if zone + 1 == zones => Ink::Warning,
        _ => BETWEEN[(zones - zone - 2) % BETWEEN.len()],
    }
}

/// How a rule's storage is shown: as a level where it has one reservoir with a curve.
fn gauge<'a>(model: &'a Model, rule: &Rule, system: System) -> (Scale, impl Fn(f64) -> f64 + use<'a>) {
    let curve =
        Some(&model.nodes[rule.reservoirs[0]].curve).filter(|curve| rule.reservoirs.len() == 1 && !curve.is_constant());
    let scale = if curve.is_some() { system.level() } else { system.volume() };
    (scale, move |storage: f64| scale.of(curve.map_or(storage, |curve| curve.level(storage))))
}

/// A band for each zone, over some first periods, between the reservoirs' limits.
pub(super) fn bands(model: &Model, rule: &Rule, periods: usize, system: System) -> Vec<Series> {
    let (_, height) = gauge(model, rule, system);
    let nodes = || rule.reservoirs.iter().map(|n| &model.nodes[*n]);
    let (floor, top): (f64, f64) =
        (nodes().map(|node| node.capacity() - node.live_storage()).sum(), nodes().map(|node| node.capacity()).sum());
    let mut upper = vec![height(top); periods];
    let band = |(index, zone): (usize, &Zone)| {
        let lower: Vec<f64> = (0..periods)
            .map(|t| height(zone.above.as_ref().map_or(floor, |above| above[t].min(top).max(floor))))
            .collect();
        Series::new(
            &zone.name,
            ink(index, rule.zones.len()),
            Mark::Band(lower.clone()),
            std::mem::replace(&mut upper, lower),
        )
    };
    rule.zones.iter().enumerate().map(band).collect()
}

/// A rule's zones behind the summed storage of its reservoirs.
pub(super) fn behind_storage(model: &Model, rule: &Rule, storage: &[Vec<f64>], system: System) -> Panel {
    let ((scale, height), mut series) = (gauge(model, rule, system), bands(model, rule, model.periods(), system));
    let held = (0..=model.periods()).map(|t| height(rule.reservoirs.iter().map(|n| storage[*n][t]).sum()));
    series.push(Series::new(tr!("Storage"), Ink::Water, Mark::Line, held.collect()));
    Panel::new(&rule.name, scale.symbol, series)
}

/// A series' one value, or its least and most.
fn range_of(values: impl Iterator<Item = f64>, say: impl Fn(f64) -> String) -> String {
    let (least, most) = values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
    if say(least) == say(most) { say(most) } else { tr!("{} to {}", say(least), say(most)) }
}

/// What a zone orders, in a few words.
fn orders(model: &Model, zone: &Zone, system: System) -> String {
    let mut cuts: Vec<&(usize, f64)> = zone.supply.iter().filter(|(_, share)| *share < 1.0).collect();
    cuts.order_by(|a, b| b.1.total_cmp(&a.1));
    let cuts = cuts.chunk_by(|a, b| a.1 == b.1).map(|alike| {
        let names: Vec<String> = alike.iter().map(|(d, _)| model.demands[*d].label()).collect();
        tr!("serve {} {}", listed(&names), percent(alike[0].1))
    });
    let outputs = zone
        .power
        .iter()
        .map(|(l, power)| tr!("make {} MW at {}", range_of(power.iter().copied(), readable), model.links[*l].name));
    let releases = zone.release.iter().map(|(l, flows)| {
        let rates = flows.iter().zip(&model.hours).map(|(flow, hours)| system.rate().of(flow / hours / HM3_PER_HOUR));
        tr!("let {} {} through {}", range_of(rates, readable), system.rate().symbol, model.links[*l].name)
    });
    let said = cuts.chain(outputs).chain(releases).collect::<Vec<_>>().join("; ");
    if said.is_empty() { tr!("serve every demand, and store the rest").into() } else { said }
}

/// A chart for each rule, over a year, with each zone's orders in its legend.
pub fn rule_charts(model: &Model, system: System) -> Vec<Chart> {
    let periods = model.periods().min(model.calendar.step.per_year());
    let chart = |(index, rule): (usize, &Rule)| {
        let mut series = bands(model, rule, periods, system);
        series
            .iter_mut()
            .zip(&rule.zones)
            .for_each(|(band, zone)| band.name = format!("{}: {}", zone.name, orders(model, zone, system)));
        let panel = Panel::new(tr!("As each period starts"), gauge(model, rule, system).0.symbol, series);
        Chart {
            digits: 5,
            ..Chart::new(
                &format!("rule-{}", index + 1),
                &rule.name,
                Axis::Season(Calendar { periods, ..model.calendar }),
                vec![panel],
            )
        }
    };
    model.rules.iter().enumerate().map(chart).collect()
}

/// Each zone of each rule: where it begins, and what it orders.
pub fn zones_table(model: &Model, system: System) -> Table {
    let zones = || model.rules.iter().flat_map(|rule| rule.zones.iter().map(move |zone| (rule, zone)));
    let begins = |(rule, zone): (&Rule, &Zone)| {
        let (scale, height) = gauge(model, rule, system);
        let say =
            |value: f64| if value >= 100.0 { fixed(value, usize::from(scale.symbol == "m")) } else { readable(value) };
        zone.above.as_ref().map_or(tr!("empty").into(), |above| {
            format!("{} {}", range_of(above.iter().map(|storage| height(*storage)), say), scale.symbol)
        })
    };
    let columns = vec![
        Column::text(tr!("Rule"), zones().map(|(rule, _)| without_years(&rule.name))),
        Column::text(tr!("Zone"), zones().map(|(_, zone)| zone.name.clone())),
        Column::text(tr!("Down to"), zones().map(begins)),
        Column::text(tr!("What to do"), zones().map(|(_, zone)| orders(model, zone, system))),
    ];
    let note = tr!(
        "The storage as a period starts picks its zone. Limits outrank rules, and all else is the standard policy."
    );
    Table::new("zones", tr!("The zones"), note, columns)
}

/// Each zone's lower edge as each month starts, to read a rule by.
pub fn curves_table(model: &Model, system: System) -> Table {
    let month = |t: &usize| model.calendar.date(*t).format(tr!("%B")).to_string();
    let mut firsts: Vec<usize> = (0..model.periods().min(model.calendar.step.per_year())).collect();
    firsts.dedup_by_key(|t| month(t));
    let mut columns = vec![Column::text(tr!("Month"), firsts.iter().map(month))];
    for rule in &model.rules {
        let (scale, height) = gauge(model, rule, system);
        for (zone, above) in rule.zones.iter().filter_map(|zone| Some((zone, zone.above.as_ref()?))) {
            let name = format!("{}, {}", without_years(&rule.name), zone.name);
            columns.push(Column::numbers(name, scale.symbol, firsts.iter().map(|t| height(above[*t]))).to_digits(5));
        }
    }
    Table::new("curves", tr!("Where each zone ends"), tr!("A zone holds down to its figure."), columns)
}
