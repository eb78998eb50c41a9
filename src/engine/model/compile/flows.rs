//! Checks and compiles links and demands, and joins them to their nodes.

use crate::engine::model::fields::{ANY, Fields, NOT_NEGATIVE};
use crate::engine::model::network::Network;
use crate::engine::model::physics::{GRAVITY, MWH_PER_HM3};
use crate::engine::model::{Demand, Link, Machine, Node};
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
                fields.fault("to", "a link cannot lead to the node it leaves, which would be a cycle.");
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
        let machine = machine(fields, given, nodes, from, to);
        let from = from.unwrap_or(0);
        let mut min = fields.series("min", given.min.as_ref(), Quantity::Floor(runoff[from]), 0.0);
        let max = fields.series("max", given.max.as_ref(), Quantity::Flow, f64::INFINITY);
        fields.ordered("min", &mut min, &max);
        let safe_flow =
            given.safe_flow.as_ref().map(|safe| fields.series("safe_flow", Some(safe), Quantity::Flow, 0.0));
        if safe_flow.iter().flatten().any(|safe| *safe < 1e-15) {
            fields.fault("safe_flow", "must be above 0. To close a link, set its max to 0.");
        }
        nodes[from].links_out.push(l);
        to.into_iter().for_each(|to| nodes[to].links_in.push(l));
        let value = fields.value(given.value.as_ref());
        links.push(Link { id: given.id.clone(), name, from, to, min, max, safe_flow, value, machine });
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

fn join(fields: &mut Fields, field: &str, network: &mut Network, nodes: &[Node], from: usize, to: usize) {
    if let Err(cycle) = network.join(from, to) {
        let names: Vec<_> = cycle.iter().chain([&to]).map(|n| nodes[*n].name.as_str()).collect();
        let message = format!("closes a gravity cycle: {}. Only a pump can take water back.", names.join(" → "));
        fields.fault(field, message);
    }
}

fn machine(
    fields: &mut Fields,
    given: &scenario::Link,
    nodes: &[Node],
    from: Option<usize>,
    to: Option<usize>,
) -> Option<Machine> {
    let need_level = |fields: &mut Fields, field, ends: [Option<usize>; 2], remedy: &str| {
        if let Some(node) = ends.into_iter().flatten().map(|n| &nodes[n]).find(|node| !node.has_level) {
            fields.fault(field, format!("has no level to work from: give {} a curve or a level{remedy}.", node.name));
        }
    };
    match (&given.turbine, &given.pump) {
        (None, None) => None,
        (Some(_), Some(_)) => {
            fields.fault("pump", "a link is a turbine or a pump, not both. Use two links for a reversible plant.");
            None
        }
        (Some(turbine), None) => {
            let lower = to.filter(|_| turbine.tailwater.is_none());
            need_level(fields, "turbine", [from, None], "");
            need_level(fields, "turbine.tailwater", [lower, None], ", or give the turbine a tailwater");
            if given.to.is_none() && turbine.tailwater.is_none() {
                fields
                    .fault("turbine.tailwater", "the water leaves the system, so the turbine needs a tailwater level.");
            }
            let tailwater = fields.level("turbine.tailwater", turbine.tailwater.unwrap_or(0.0), ANY);
            Some(Machine {
                is_pump: false,
                rate: fields.number("turbine.coefficient", turbine.coefficient, 0.0..=GRAVITY) * MWH_PER_HM3,
                capacity: fields.number("turbine.capacity", turbine.capacity, NOT_NEGATIVE),
                upper: from.unwrap_or(0),
                lower,
                offset: tailwater + fields.level("turbine.head_loss", turbine.head_loss.unwrap_or(0.0), NOT_NEGATIVE),
            })
        }
        (None, Some(pump)) => {
            need_level(fields, "pump", [from, to], "");
            if given.to.is_none() {
                fields.fault("to", "a pump needs a node to lift to, whose level gives the lift.");
            }
            let rate = GRAVITY / fields.number("pump.efficiency", pump.efficiency, 0.001..=1.0) * MWH_PER_HM3;
            Some(Machine {
                is_pump: true,
                rate,
                capacity: f64::INFINITY,
                upper: to.unwrap_or(0),
                lower: from,
                offset: 0.0,
            })
        }
    }
}
