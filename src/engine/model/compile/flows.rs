//! Checks and compiles links and demands, and joins them to their nodes.

use super::machines;
use crate::engine::model::fields::{ANY, Column, Fields, NOT_NEGATIVE};
use crate::engine::model::network::Network;
use crate::engine::model::{Demand, Link, Node, Piecewise, Ramp, Transit};
use crate::engine::scenario::{self, Quantity, Scenario};

/// Leaves in `network` every way that water moves by gravity.
pub(super) fn compile<'a>(
    fields: &mut Fields<'a>,
    scenario: &'a Scenario,
    nodes: &mut [Node],
    network: &mut Network,
    hours: &[f64],
) -> (Vec<Link>, Vec<Demand>) {
    let mut ends = Vec::new();
    for (l, given) in scenario.links.iter().enumerate() {
        fields.enter("links", l, &given.id, &given.name);
        let (from, to) = (fields.node("from", &given.from), given.to.as_ref().and_then(|to| fields.node("to", to)));
        if let (Some(from), Some(to)) = (from, to) {
            if from == to {
                fields.fault("to", tr!("a link cannot lead to the node it leaves, which would be a cycle."));
            } else if given.pump.is_none() {
                join(fields, "to", network, nodes, from, to);
            }
        }
        ends.push((from, to));
    }

    let seconds = hours.iter().sum::<f64>() * 3_600.0;
    let mut runoff = vec![0.0; nodes.len()];
    for (n, node) in nodes.iter().enumerate() {
        let mean = node.inflow.iter().sum::<f64>() * 1e6 / seconds;
        network.downstream(n).for_each(|below| runoff[below] += mean);
    }

    let mut links = Vec::new();
    for (l, (given, (from, to))) in scenario.links.iter().zip(ends).enumerate() {
        let name = fields.enter("links", l, &given.id, &given.name);
        let machine = machines::compile(fields, scenario, given, nodes, (from, to));
        let max_by_storage = outlet_capacity(fields, given, from.map(|from| &nodes[from]));
        let from = from.unwrap_or(0);
        let mut min = fields.series("min", given.min.as_ref(), Quantity::Floor(runoff[from]), 0.0);
        let max = fields.series("max", given.max.as_ref(), Quantity::Flow, f64::INFINITY);
        fields.ordered("min", &mut min, &max);
        let safe_flow =
            given.safe_flow.as_ref().map(|safe| fields.series("safe_flow", Some(safe), Quantity::Flow, 0.0));
        if safe_flow.iter().flatten().any(|safe| *safe < 1e-15) {
            fields.fault("safe_flow", tr!("must be above 0. To close a link, set its max to 0."));
        }
        nodes[from].links_out.push(l);
        to.into_iter().for_each(|to| nodes[to].links_in.push(l));
        let value = fields.value(given.value.as_ref());
        let (id, passage) = (given.id.clone(), passage(fields, given, hours));
        links.push(Link { id, name, from, to, min, max, safe_flow, value, machine, max_by_storage, ..passage });
    }

    let sectors = scenario.objective.sector_weights.unwrap_or_default();
    let mut demands = Vec::new();
    for (d, given) in scenario.demands.iter().enumerate() {
        let name = fields.enter("demands", d, &given.id, &given.name);
        let known = fields.node("from", &given.from);
        let from = known.unwrap_or(0);
        let amount = fields.series("amount", Some(&given.amount), Quantity::Flow, 0.0);
        let mut minimum = fields.series("minimum", given.minimum.as_ref(), Quantity::Floor(runoff[from]), 0.0);
        let mut weight = fields.series("weight", given.weight.as_ref(), Quantity::Plain, 1.0);
        let sector_weight = [sectors.industry, sectors.agriculture, sectors.domestic, 1.0][given.sector as usize];
        for t in 0..amount.len() {
            minimum[t] = minimum[t].min(amount[t]);
            weight[t] = if amount[t] > 0.0 { sector_weight * weight[t] } else { 0.0 };
        }
        let returns = given.returns.as_ref().and_then(|returns| {
            let fraction = fields.number("returns.fraction", returns.fraction, 0.0..=1.0);
            Some((fields.node("returns.to", &returns.to)?, fraction)).filter(|_| fraction > 0.0)
        });
        if let (Some(from), Some((to, fraction))) = (known, returns) {
            join(fields, "returns.to", network, nodes, from, to);
            nodes[to].returns.push((d, fraction));
        }
        nodes[from].demands.push(d);
        let (id, area, value) = (given.id.clone(), given.area.clone(), fields.value(given.value.as_ref()));
        demands.push(Demand { id, name, area, sector: given.sector, from, amount, minimum, weight, value, returns });
    }
    (links, demands)
}

/// A link with only its travel time, loss and limits on change filled in.
fn passage(fields: &mut Fields, given: &scenario::Link, hours: &[f64]) -> Link {
    let travel_time = given.travel_time.map(|time| fields.number("travel_time", time, NOT_NEGATIVE));
    let earlier_flow = fields.flow("earlier_flow", given.earlier_flow);
    let loss = given.loss.unwrap_or(0.0);
    if !(0.0..1.0).contains(&loss) {
        fields.fault("loss", tr!("{loss} must lie from 0 to below 1 (0.05 is 5%).", loss));
    }
    let [rise, fall] = [("max_rise", given.max_rise), ("max_fall", given.max_fall)].map(|(field, most)| {
        let most = fields.flow(field, most).unwrap_or(f64::INFINITY);
        let in_period =
            |(t, hours): (usize, &f64)| if t == 0 && earlier_flow.is_none() { f64::INFINITY } else { most * hours };
        hours.iter().enumerate().map(in_period).collect()
    });
    Link {
        transit: travel_time.map(|time| Transit::new(time, hours, earlier_flow.unwrap_or(0.0))),
        final_transit: fields.flow("final_flow", given.final_flow).zip(travel_time).map(|(flow, time)| flow * time),
        ramp: given.max_rise.or(given.max_fall).map(|_| Ramp { rise, fall }),
        loss,
        earlier_flow,
        ..Link::default()
    }
}

/// `max_by_level`, put in terms of storage.
fn outlet_capacity(fields: &mut Fields, given: &scenario::Link, from: Option<&Node>) -> Option<Piecewise> {
    let level = Column { name: tr!("level"), unit: fields.level_unit(), range: ANY };
    let flow = Column { name: tr!("flow"), unit: fields.flow_unit(), range: NOT_NEGATIVE };
    let (table, from) = (fields.table("max_by_level", given.max_by_level.as_deref(), [level, flow])?, from?);
    if !from.has_level {
        fields.fault("max_by_level", tr!("has no level to work from: give {} a curve or a level.", from.name));
    }
    let mut storages: Vec<f64> = table.rows().iter().map(|[level, _]| from.curve.volume(*level)).collect();
    storages.extend(from.curve.corners(storages[0], storages[storages.len() - 1]));
    storages.sort_by(f64::total_cmp);
    storages.dedup();
    Some(Piecewise::new(storages.into_iter().map(|storage| [storage, table.at(from.curve.level(storage))]).collect()))
}

fn join(fields: &mut Fields, field: &str, network: &mut Network, nodes: &[Node], from: usize, to: usize) {
    if let Err(cycle) = network.join(from, to) {
        let names: Vec<_> = cycle.iter().chain([&to]).map(|n| nodes[*n].name.as_str()).collect();
        let message = tr!("closes a gravity cycle: {}. Only a pump can take water back.", names.join(" → "));
        fields.fault(field, message);
    }
}
