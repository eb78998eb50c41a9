//! A finite ceiling for the links that have no max, which every programme needs.

use crate::engine::model::{Link, Model, Place};
use crate::engine::scenario::ObjectiveKind;
use crate::engine::solve::programme::Span;

/// For each period, a flow that no link needs to exceed.
///
/// Without a pump that is all the water there can be. With one, water can also go round; but a loop of unlimited links
/// gains nothing (the model refuses those that do), nor does any loop unless a value or a negative price pays for
/// it. So it need carry no more than minimum flows, demands and such limited links call for.
/// A priority, a restriction, a loss or a tailwater can also make a loop worth running, so with any of those each limited
/// link counts in full, and so does the most that any floor or goal asks in any period.
pub fn flow_ceilings(model: &Model, storage: &[Vec<Span>]) -> Vec<f64> {
    let has_pumps = model.links.iter().any(|link| link.is_pump());
    let widest: Vec<f64> = model.nodes.iter().map(|node| node.curve.area_range(0.0, f64::MAX).1).collect();
    let mut stored: f64 = model.nodes.iter().map(|node| node.initial).sum();
    let is_delayed = model.links.iter().any(|link| link.transit.is_some());
    stored +=
        model.links.iter().filter_map(|link| Some(link.transit.as_ref()?.hours * link.earlier_flow?)).sum::<f64>();
    let is_special = |link: &Link| !link.is_immediate() || link.machine.as_ref().is_some_and(|m| m.tailwater.is_some());
    let has_other_reasons =
        has_pumps && (!model.priorities.is_empty() || model.has_restrictions() || model.links.iter().any(is_special));
    let asked_hourly = if has_other_reasons { most_asked_hourly(model) } else { 0.0 };
    // A loop that loses water can be run until it has lost all there is.
    let least_loss =
        model.links.iter().map(|link| link.loss).filter(|loss| has_pumps && *loss > 0.0).fold(1.0, f64::min);
    let ceiling = |t: usize| {
        let gained = model
            .nodes
            .iter()
            .zip(&widest)
            .map(|(node, area)| node.inflow[t].max(0.0) - node.evaporation[t].min(0.0) * area);
        let water = stored + gained.sum::<f64>();
        stored = if is_delayed { water } else { water.min(storage.iter().map(|ends| ends[t + 1].high).sum()) };
        let inner = || model.links.iter().filter(|link| link.to.is_some());
        let may_pay = has_other_reasons
            || (model.goals.kind == ObjectiveKind::Benefit
                && (model.goals.price[t] < 0.0 || inner().any(|link| link.value[t] > 0.0)));
        let called = inner().map(|link| if may_pay && link.max[t].is_finite() { link.max[t] } else { link.min[t] });
        let returned = model.demands.iter().filter(|demand| demand.returns.is_some()).map(|demand| demand.amount[t]);
        let floors = model
            .links
            .iter()
            .map(|link| link.min[t].abs())
            .chain(model.demands.iter().map(|demand| demand.minimum[t]));
        let round = if has_pumps { called.chain(returned).sum() } else { 0.0 };
        2.0 * (water / least_loss + round + asked_hourly * model.hours[t] + floors.sum::<f64>()) + model.tolerance
    };
    (0..model.periods()).map(ceiling).collect()
}

/// hm3 an hour: for each link the most that its floor, its earlier flow or its final flow asks, and for each goal the most
/// flow that its targets ask.
fn most_asked_hourly(model: &Model) -> f64 {
    let shortest = model.hours.iter().copied().fold(f64::MAX, f64::min);
    let by_link = model.links.iter().map(|link| {
        let least = link.min.iter().copied().fold(link.final_transit.unwrap_or(0.0), f64::max);
        least / shortest + link.earlier_flow.unwrap_or(0.0)
    });
    let by_goal = model.priorities.iter().map(|goal| {
        let flows = goal.targets.iter().filter(|target| matches!(target.place, Place::Flow(..)));
        flows.map(|target| target.value / shortest).fold(0.0, f64::max)
    });
    by_link.chain(by_goal).sum()
}
