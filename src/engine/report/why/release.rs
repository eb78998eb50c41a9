//! Why a link carries what it does, and above all why water is spilled.

use super::holds::{Holds, UNRANKED, Way};
use crate::engine::analysis::spills;
use crate::engine::language::{listed, paragraph};
use crate::engine::model::Node;
use crate::engine::report::Report;
use crate::engine::report::numbers::{energy, readable};

/// The users that a sentence names, at most.
const MOST_USERS: usize = 3;

impl Report<'_> {
    /// The link by which a node spills most in a period, or else lets out most.
    pub(super) fn main_outlet(&self, node: &Node, t: usize) -> Option<usize> {
        let (outcome, tolerance) = (&self.findings.outcome, self.model.tolerance);
        let largest = |flows: &[Vec<f64>]| {
            let carrying = node.links_out.iter().copied().filter(|l| flows[*l][t] > tolerance);
            carrying.max_by(|a, b| flows[*a][t].total_cmp(&flows[*b][t]))
        };
        largest(&spills(self.model, outcome)).or_else(|| largest(&outcome.schedule.flow))
    }
}

pub(super) fn explain(holds: &Holds, l: usize, t: usize) -> String {
    let (model, link, made) = (holds.model, &holds.model.links[l], holds.outcome.energy[l][t]);
    let (name, when, flow) = (&link.name, holds.when(t), holds.flow(holds.outcome.schedule.flow[l][t], t));
    if holds.is_idle(l, t) {
        return tr!("{name} is idle in {when}.", name, when);
    }
    if link.is_pump() {
        return tr!("{name} lifts {flow} in {when}, which takes {}.", energy(-made), name, flow, when);
    }
    let cause = cause(holds, l, t);
    if link.is_turbine() {
        let power = readable(made / model.hours[t]);
        let fact = tr!("{name} passes {flow} in {when}, and makes {power} MW on average.", name, flow, when, power);
        let (no_more, no_less) =
            (holds.plant(l, t), cause.map(|cause| tr!("It passes no less because {cause}.", cause)));
        let why = no_more.map(|cause| tr!("It passes no more because {cause}.", cause)).or(no_less);
        return paragraph(&[fact].into_iter().chain(why).collect::<Vec<_>>());
    }
    let Some(cause) = cause else {
        return tr!(
            "{name} carries {flow} in {when}. No limit forces that: the water could have been stored.",
            name,
            flow,
            when
        );
    };
    let fact = tr!("{name} carries {flow} in {when} because {cause}.", name, flow, when, cause);
    let is_required = holds.link(l, t, Way::Down, UNRANKED).is_some();
    let plants = model.nodes[link.from].links_out.iter().filter(|own| model.links[**own].is_turbine() && !is_required);
    let bypass = plants.take(MOST_USERS).map(|plant| match holds.plant(*plant, t) {
        Some(cause) => tr!("It makes no power because {cause}.", cause),
        None => tr!("{} has room for more of it.", model.links[*plant].name),
    });
    paragraph(&[fact].into_iter().chain(bypass).collect::<Vec<_>>())
}

/// Why the water is not held back.
fn cause(holds: &Holds, l: usize, t: usize) -> Option<String> {
    let n = holds.model.links[l].from;
    let node = &holds.model.nodes[n];
    let stores_nothing = || (!node.is_reservoir).then(|| tr!("{} stores nothing", node.name));
    // Water that is kept only helps if the reservoir runs low before it next fills.
    let room = || {
        let (full, cause) = holds.next_hold(n, t, Way::Up)?;
        let is_wanted_first = holds.next_hold(n, t, Way::Down).is_some_and(|(low, _)| low < full);
        (!is_wanted_first).then(|| tr!("room is needed later: {cause}", cause))
    };
    let is_valued = holds.model.links[l].value[t] > 0.0;
    holds
        .link(l, t, Way::Down, UNRANKED)
        .or_else(stores_nothing)
        .or_else(|| holds.storage(n, t, Way::Up, UNRANKED))
        .or_else(|| users_below(holds, l, t))
        .or_else(room)
        .or_else(|| is_valued.then(|| tr!("the scenario gives that flow a value").into()))
}

/// The demands and required flows that a link's water reaches, unless some of it then leaves the river unused.
fn users_below(holds: &Holds, l: usize, t: usize) -> Option<String> {
    let (model, mut users) = (holds.model, Vec::new());
    let mut reached = vec![model.links[l].to?];
    for next in 0.. {
        let Some(node) = reached.get(next).map(|n| &model.nodes[*n]) else { break };
        let served = node.demands.iter().filter(|d| holds.outcome.schedule.delivered[**d][t] > model.tolerance);
        users.extend(served.map(|d| model.demands[*d].label()));
        for &own in node.links_out.iter().filter(|own| !holds.is_idle(**own, t)) {
            let link = &model.links[own];
            match link.to {
                _ if link.is_turbine() || holds.link(own, t, Way::Down, UNRANKED).is_some() => {
                    users.push(link.name.clone())
                }
                Some(to) if !reached.contains(&to) => reached.push(to),
                Some(_) => {}
                None => return None,
            }
        }
    }
    users.truncate(MOST_USERS);
    (!users.is_empty()).then(|| tr!("it is used downstream, by {}", listed(&users)))
}
