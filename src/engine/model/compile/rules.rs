//! Checks and compiles `rules`.

use crate::engine::model::fields::Fields;
use crate::engine::model::{Model, Rule, Zone};
use crate::engine::scenario::{self, Quantity, Series, limits};

/// `model` has its nodes, links and demands.
pub(super) fn compile(fields: &mut Fields, given: &[scenario::Rule], model: &Model) -> Vec<Rule> {
    let zones = given.iter().flat_map(|rule| &rule.zones);
    let series: usize = zones.map(|zone| 1 + zone.power.iter().chain(&zone.release).flatten().count()).sum();
    if series.saturating_mul(model.periods()) > limits::DECISIONS {
        fields.enter_section("rules", None);
        fields.fault("", tr!("their curves, outputs and releases, times periods, are past the limit of 5 million."));
        return Vec::new();
    }
    given.iter().enumerate().map(|(index, given)| rule(fields, index, given, model)).collect()
}

fn named(name: &Option<String>) -> Option<String> {
    name.clone().filter(|name| !name.trim().is_empty())
}

fn rule(fields: &mut Fields, index: usize, given: &scenario::Rule, model: &Model) -> Rule {
    fields.enter_section(&format!("rules[{index}]"), named(&given.name));
    if given.reservoirs.is_empty() {
        fields.fault("reservoirs", tr!("needs at least one reservoir."));
    }
    if given.zones.is_empty() {
        fields.fault("zones", tr!("needs at least one zone."));
    }
    let mut reservoirs = Vec::new();
    for (place, id) in given.reservoirs.iter().enumerate().take(limits::NODES + 1) {
        let field = format!("reservoirs[{place}]");
        let Some(n) = fields.node(&field, id) else { continue };
        if !model.nodes[n].is_reservoir {
            fields.fault(&field, tr!("{} has no storage.", model.nodes[n].name));
        } else if reservoirs.contains(&n) {
            fields.fault(&field, tr!("\"{id}\" is in this rule twice.", id));
        }
        reservoirs.push(n);
    }
    let names: Vec<&str> = reservoirs.iter().map(|n| model.nodes[*n].name.as_str()).collect();
    let mut rule =
        Rule { name: named(&given.name).unwrap_or_else(|| names.join(tr!(" and "))), reservoirs, zones: Vec::new() };
    for (place, zone) in given.zones.iter().enumerate() {
        let field = format!("zones[{place}].above");
        let above = match (&zone.above, place + 1 == given.zones.len()) {
            (Some(series), false) => Some(curve(fields, &field, series, &rule, model)),
            (None, true) => None,
            (_, is_last) => {
                let last = tr!("the last zone reaches down to empty, so it has no \"above\".");
                fields.fault(
                    &field,
                    if is_last { last } else { tr!("every zone but the last needs the storage at which it begins.") },
                );
                None
            }
        };
        rule.zones.push(Zone { above, ..orders(fields, place, zone, model) });
        check_order(fields, &field, &rule, model);
    }
    rule
}

fn curve(fields: &mut Fields, field: &str, series: &Series, rule: &Rule, model: &Model) -> Vec<f64> {
    let values = match rule.reservoirs[..] {
        [n] => fields.storage(field, series, &model.nodes[n], |fields, field, message| fields.fault(field, message)),
        _ if series.levels(&model.calendar).is_some() => {
            if rule.reservoirs.len() > 1 {
                fields.fault(
                    field,
                    tr!("a level serves only a rule with one reservoir. Give the summed storage as a volume."),
                );
            }
            vec![f64::NAN; model.periods()]
        }
        _ => fields.series(field, Some(series), Quantity::Storage, 0.0),
    };
    let capacity: f64 = rule.reservoirs.iter().map(|n| model.nodes[*n].capacity()).sum();
    if values.iter().all(|value| *value > capacity * (1.0 + 1e-9)) {
        let message = tr!("This zone begins above all that {} can hold, {}.", rule.name, fields.show(capacity));
        fields.warn(field, message);
    }
    values
}

/// The newest zone must begin no higher than the one before it.
fn check_order(fields: &mut Fields, field: &str, rule: &Rule, model: &Model) {
    let [.., Zone { above: Some(upper), name: upper_name, .. }, Zone { above: Some(lower), name, .. }] =
        &rule.zones[..]
    else {
        return;
    };
    if let Some(t) = (0..model.periods()).find(|t| lower[*t] > upper[*t] * (1.0 + 1e-12)) {
        let (lower, upper, when) = (fields.show(lower[t]), fields.show(upper[t]), model.calendar.phrase(t));
        let message = tr!(
            "the zones cross: in {when}, \"{name}\" begins at {lower}, above the {upper} of \"{upper_name}\". \
             List zones from the fullest to the emptiest.",
            when,
            name,
            lower,
            upper,
            upper_name
        );
        fields.fault(field, message);
    }
}

/// A zone with its name and what it asks for.
fn orders(fields: &mut Fields, place: usize, given: &scenario::Zone, model: &Model) -> Zone {
    let mut zone = Zone { name: named(&given.name).unwrap_or_else(|| tr!("Zone {}", place + 1)), ..Zone::default() };
    let links = || model.links.iter().map(|link| link.id.as_str());
    for (id, share) in given.supply.iter().flatten() {
        let field = format!("zones[{place}].supply.{id}");
        let demand = fields.find(&field, tr!("demand"), id, model.demands.iter().map(|demand| demand.id.as_str()));
        if !(0.0..=1.0).contains(share) {
            fields.fault(&field, tr!("{share} must lie from 0 to 1 (0.8 serves 80% of the demand).", share));
        }
        zone.supply.extend(demand.map(|d| (d, *share)));
    }
    for (id, series) in given.power.iter().flatten() {
        let field = format!("zones[{place}].power.{id}");
        let Some(l) = fields.find(&field, tr!("link"), id, links()) else { continue };
        if !model.links[l].is_turbine() {
            fields.fault(&field, tr!("{} has no turbine.", model.links[l].name));
        }
        zone.power.push((l, fields.series(&field, Some(series), Quantity::Plain, 0.0)));
    }
    for (id, series) in given.release.iter().flatten() {
        let field = format!("zones[{place}].release.{id}");
        let Some(l) = fields.find(&field, tr!("link"), id, links()) else { continue };
        zone.release.push((l, fields.series(&field, Some(series), Quantity::Flow, 0.0)));
    }
    zone
}
