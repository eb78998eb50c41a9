//! Checks and compiles turbines and pumps.

use crate::engine::model::fields::{ANY, Column, Fields, NOT_NEGATIVE};
use crate::engine::model::machine::{GRAVITY, MWH_PER_HM3};
use crate::engine::model::{Machine, Node, Piecewise, Tailwater};
use crate::engine::scenario::{Link, Pump, Quantity, Scenario, Turbine};

/// The nodes that a link leaves and enters, where they are known.
type Ends = (Option<usize>, Option<usize>);

pub(super) fn compile(
    fields: &mut Fields,
    scenario: &Scenario,
    link: &Link,
    nodes: &[Node],
    ends: Ends,
) -> Option<Machine> {
    match (&link.turbine, &link.pump) {
        (None, None) => None,
        (Some(_), Some(_)) => {
            fields.fault("pump", tr!("a link is a turbine or a pump, not both. Use two links for a reversible plant."));
            None
        }
        (Some(given), None) => {
            let is_beside = |other: &Link| other.pump.is_none() && other.from == link.from && other.to == link.to;
            let beside = scenario.links.iter().enumerate().filter(|(_, other)| is_beside(other)).map(|(l, _)| l);
            Some(Machine {
                tailwater: rating(fields, given, beside.collect()),
                ..turbine(fields, link, given, nodes, ends)
            })
        }
        (None, Some(given)) => Some(Machine {
            reverses: reversed(fields, scenario, link, given),
            ..pump(fields, link, given, nodes, ends)
        }),
    }
}

fn need_level(fields: &mut Fields, field: &str, node: Option<&Node>, remedy: &str) {
    if let Some(node) = node.filter(|node| !node.has_level) {
        fields.fault(field, tr!("has no level to work from: give {} a curve or a level{remedy}.", node.name, remedy));
    }
}

fn turbine(fields: &mut Fields, link: &Link, given: &Turbine, nodes: &[Node], (from, to): Ends) -> Machine {
    let is_rated = given.tailwater_by_flow.is_some();
    let lower = to.filter(|to| given.tailwater.is_none() && (!is_rated || nodes[*to].has_level));
    need_level(fields, "turbine", from.map(|n| &nodes[n]), "");
    need_level(fields, "turbine.tailwater", lower.map(|n| &nodes[n]), tr!(", or give the turbine a tailwater"));
    if link.to.is_none() && given.tailwater.is_none() && !is_rated {
        fields.fault("turbine.tailwater", tr!("the water leaves the system, so the turbine needs a tailwater level."));
    }
    let tailwater = fields.level("turbine.tailwater", given.tailwater.unwrap_or(0.0), ANY);
    let head = Column { name: tr!("head"), unit: fields.level_unit(), range: NOT_NEGATIVE };
    let power = Column { name: "MW", unit: 1.0, range: NOT_NEGATIVE };
    let flow = Column { name: tr!("flow"), unit: fields.flow_unit(), range: NOT_NEGATIVE };
    let factor = Column { name: tr!("factor"), unit: 1.0, range: 0.0..=1.0 };
    let effective = |factors: Piecewise| {
        Piecewise::concave_from_origin(
            &factors.rows().iter().map(|[flow, factor]| [*flow, flow * factor]).collect::<Vec<_>>(),
        )
    };
    Machine {
        rate: fields.number("turbine.coefficient", given.coefficient, 0.0..=GRAVITY) * MWH_PER_HM3,
        capacity: fields.number("turbine.capacity", given.capacity, NOT_NEGATIVE),
        upper: from.unwrap_or(0),
        lower,
        offset: tailwater + fields.level("turbine.head_loss", given.head_loss.unwrap_or(0.0), NOT_NEGATIVE),
        capacity_by_head: fields.table("turbine.capacity_by_head", given.capacity_by_head.as_deref(), [head, power]),
        availability: availability(fields, given),
        effective_flow: fields
            .table("turbine.efficiency_by_flow", given.efficiency_by_flow.as_deref(), [flow, factor])
            .map(effective),
        ..Machine::default()
    }
}

fn rating(fields: &mut Fields, given: &Turbine, links: Vec<usize>) -> Option<Tailwater> {
    let field = "turbine.tailwater_by_flow";
    if given.tailwater.is_some() && given.tailwater_by_flow.is_some() {
        fields.fault(field, tr!("give either a constant tailwater or this table, not both."));
    }
    let flow = Column { name: tr!("flow"), unit: fields.flow_unit(), range: NOT_NEGATIVE };
    let level = Column { name: tr!("level"), unit: fields.level_unit(), range: ANY };
    Some(Tailwater { rating: fields.table(field, given.tailwater_by_flow.as_deref(), [flow, level])?, links })
}

fn availability(fields: &mut Fields, given: &Turbine) -> Option<Vec<f64>> {
    let shares = fields.signed("turbine.availability", Some(given.availability.as_ref()?), Quantity::Plain, 1.0);
    if let Some(t) = shares.iter().position(|share| *share < 0.0 || *share > 1.0) {
        let when = fields.calendar.phrase(t);
        fields.fault(
            "turbine.availability",
            tr!("is {} in {when}, but must lie from 0 to 1 (0.5 is half the plant).", shares[t], when),
        );
    }
    Some(shares)
}

fn pump(fields: &mut Fields, link: &Link, given: &Pump, nodes: &[Node], (from, to): Ends) -> Machine {
    [from, to].into_iter().for_each(|end| need_level(fields, "pump", end.map(|n| &nodes[n]), ""));
    if link.to.is_none() {
        fields.fault("to", tr!("a pump needs a node to lift to, whose level gives the lift."));
    }
    let rate = GRAVITY / fields.number("pump.efficiency", given.efficiency, 0.001..=1.0) * MWH_PER_HM3;
    Machine { is_pump: true, rate, capacity: f64::INFINITY, upper: to.unwrap_or(0), lower: from, ..Machine::default() }
}

fn reversed(fields: &mut Fields, scenario: &Scenario, link: &Link, given: &Pump) -> Option<usize> {
    let (field, id) = ("pump.reverses", given.reverses.as_ref()?);
    let l = fields.find(field, tr!("link"), id, scenario.links.iter().map(|link| link.id.as_str()))?;
    if scenario.links[l].turbine.is_none() {
        fields.fault(field, tr!("\"{id}\" is not a turbine.", id));
    } else if let Some(open) = [link, &scenario.links[l]].into_iter().find(|link| link.max.is_none()) {
        fields.fault(field, tr!("a reversible unit shares its time by flow, so \"{}\" needs a max.", open.id));
    }
    Some(l)
}
