//! Why a demand goes short.
//!
//! The search asks where one more unit of water could come from: from store, from upstream, or from a flow that leaves.
//! It is the search for an augmenting path of Ford and Fulkerson (1956), over nodes and periods. What stops it is the
//! cause, and those whom it reaches have the water.

use super::holds::{Holds, NEAR, UNRANKED, Way};
use crate::engine::analysis::policy::Policy;
use crate::engine::language::{listed, paragraph};
use crate::engine::model::{MISSED, Model, Place};
use crate::engine::report::percent;
use crate::engine::scenario::{ObjectiveKind, SolverKind};
use crate::engine::sorting::Order;
use std::collections::VecDeque;

/// The search looks no further than this many pairs of a node and a period, the nearest first.
const MOST_VISITS: usize = 5_000;
/// The causes, and the other users, that a sentence names at most.
const MOST_CAUSES: usize = 2;
const MOST_USERS: usize = 3;

/// A node in a period from which water could be taken, and the first plant that would then make less.
#[derive(Clone, Copy)]
struct Source {
    node: usize,
    period: usize,
    plant: Option<usize>,
}

struct Search<'a> {
    holds: &'a Holds<'a>,
    demand: usize,
    rank: usize,
    waiting: VecDeque<Source>,
    /// By node and period.
    is_visited: Vec<Vec<bool>>,
    /// For each reservoir, the first thing that keeps it from giving more.
    floors: Vec<Option<String>>,
    /// The nodes that a full link cuts off, and the links whose flow is required.
    full_links: Vec<(usize, String)>,
    required_flows: Vec<String>,
    /// For each demand, the hm3 that it takes and could give up.
    taken: Vec<f64>,
    /// A plant at whose cost there is water to be had.
    plant: Option<usize>,
    /// Water that is to be had at nobody's cost, in words.
    unused: Option<String>,
}

/// The place of the first priority that names a demand.
fn rank_of(model: &Model, d: usize) -> usize {
    let is_named = |place: Place| matches!(place, Place::Delivered(own, _) if own == d);
    model
        .priorities
        .iter()
        .position(|goal| goal.targets.iter().any(|target| is_named(target.place)))
        .unwrap_or(UNRANKED)
}

pub(super) fn explain(holds: &Holds, d: usize, t: usize) -> String {
    let (model, demand) = (holds.model, &holds.model.demands[d]);
    let (name, when, asked) = (demand.label(), holds.when(t), holds.flow(demand.amount[t], t));
    let shortage = demand.shortage(t, holds.outcome.schedule.delivered[d][t]);
    if demand.amount[t] <= 0.0 {
        return tr!("{name} asks for nothing in {when}.", name, when);
    }
    if shortage <= MISSED {
        return tr!("{name} gets all of its {asked} in {when}.", name, asked, when);
    }
    let search = Search::run(holds, d, t);
    let is_worthless = model.goals.kind == ObjectiveKind::Benefit && search.rank == UNRANKED && demand.value[t] <= 0.0;
    let met = percent((1.0 - shortage).max(0.0));
    let because = |cause: String| {
        tr!("{name} gets {met} of its {asked} in {when} because {cause}.", name, met, asked, when, cause)
    };
    match (rule_that_cuts(holds, d, t, 1.0 - shortage), &search.unused) {
        (Some(cause), _) => because(cause),
        _ if is_worthless && !is_by_policy(holds) => {
            because(tr!("the scenario gives it neither a value nor a priority").into())
        }
        (_, Some(unused)) => {
            tr!(
                "{name} gets {met} of its {asked} in {when}. No limit forces that: {unused}.",
                name,
                met,
                asked,
                when,
                unused
            )
        }
        _ => paragraph(&[vec![because(search.causes())], search.other_users()].concat()),
    }
}

fn is_by_policy(holds: &Holds) -> bool {
    [Policy::Standard, Policy::Rules].iter().any(|policy| policy.name() == holds.report.origin.solver)
}

fn rule_that_cuts(holds: &Holds, d: usize, t: usize, met: f64) -> Option<String> {
    let mut rules = holds.model.rules.iter().filter(|_| holds.report.origin.solver == Policy::Rules.name());
    rules.find_map(|rule| {
        let zone = &rule.zones[rule.zone_at(t, |n| holds.outcome.storage[n][t])];
        let is_cut = zone.supply.iter().any(|(own, share)| *own == d && met >= share - NEAR);
        is_cut.then(|| tr!("the rule for {} is in its zone \"{}\", which orders that cut", rule.name, zone.name))
    })
}

impl<'a> Search<'a> {
    fn run(holds: &'a Holds, demand: usize, period: usize) -> Self {
        let model = holds.model;
        let mut search = Self {
            holds,
            demand,
            rank: rank_of(model, demand),
            waiting: [Source { node: model.demands[demand].from, period, plant: None }].into(),
            is_visited: vec![vec![false; model.periods()]; model.nodes.len()],
            floors: vec![None; model.nodes.len()],
            full_links: Vec::new(),
            required_flows: Vec::new(),
            taken: vec![0.0; model.demands.len()],
            plant: None,
            unused: None,
        };
        // What costs no energy is searched first.
        let mut at_a_cost = VecDeque::new();
        let mut visits = 0;
        while let Some(source) =
            search.waiting.pop_front().or_else(|| at_a_cost.pop_front()).filter(|_| visits < MOST_VISITS)
        {
            if !std::mem::replace(&mut search.is_visited[source.node][source.period], true) {
                visits += 1;
                search.draw_on_storage(source);
                search.draw_from_upstream(source);
                at_a_cost.extend(search.hold_back_outflows(source));
            }
        }
        search
    }

    /// Notes water that is to be had from a source.
    fn find_water(&mut self, source: Source, what: impl FnOnce() -> String) {
        match source.plant {
            Some(plant) => self.plant = self.plant.or(Some(plant)),
            None => self.unused = self.unused.take().or_else(|| Some(what())),
        }
    }

    fn draw_on_storage(&mut self, source: Source) {
        let (holds, Source { node: n, period: t, .. }) = (self.holds, source);
        let node = &holds.model.nodes[n];
        if !node.is_reservoir {
            return;
        }
        match holds.storage(n, t, Way::Down, self.rank) {
            Some(cause) => drop(self.floors[n].get_or_insert(cause)),
            None if t + 1 < holds.model.periods() => {
                // Past a full reservoir water is dearer still, so no later floor is the cause of this shortage.
                if holds.storage(n, t, Way::Up, self.rank).is_some() {
                    let (lake, when) = (&node.name, holds.when(t));
                    self.floors[n].get_or_insert_with(|| {
                        tr!("{lake} is kept as full as it may be in {when}, to save water for later", lake, when)
                    });
                }
                self.waiting.push_back(Source { period: t + 1, ..source });
            }
            None => self.find_water(source, || tr!("{} ends with more water than it must", node.name)),
        }
        if t > 0 && holds.storage(n, t - 1, Way::Up, self.rank).is_none() {
            self.waiting.push_back(Source { period: t - 1, ..source });
        }
    }

    /// The whole periods that water takes along a link.
    fn delay(&self, l: usize, t: usize) -> usize {
        let model = self.holds.model;
        model.links[l].transit.as_ref().map_or(0, |transit| (transit.hours / model.hours[t]).round() as usize)
    }

    fn draw_from_upstream(&mut self, source: Source) {
        let (holds, model) = (self.holds, self.holds.model);
        for &l in &model.nodes[source.node].links_in {
            let Some(t) = source.period.checked_sub(self.delay(l, source.period)) else { continue };
            let from = model.links[l].from;
            let is_shut = holds.outcome.storage[from][t + 1] < model.nodes[from].dead - model.tolerance;
            let plant = source.plant.or(model.links[l].is_pump().then_some(l));
            match holds.link(l, t, Way::Up, self.rank) {
                _ if is_shut => self.floors[from] = self.floors[from].take().or(holds.storage(from, t, Way::Down, 0)),
                Some(cause) => self.full_links.push((from, cause)),
                None => self.waiting.push_back(Source { node: from, period: t, plant }),
            }
        }
    }

    /// Returns the sources that lie beyond a plant.
    fn hold_back_outflows(&mut self, source: Source) -> Vec<Source> {
        let (holds, model, t) = (self.holds, self.holds.model, source.period);
        let (node, mut beyond_plants) = (&model.nodes[source.node], Vec::new());
        for &d in &node.demands {
            self.taken[d] += (holds.outcome.schedule.delivered[d][t] - model.demands[d].minimum[t]).max(0.0);
        }
        for &l in node.links_out.iter().filter(|l| !holds.is_idle(**l, t)) {
            let link = &model.links[l];
            if let Some(cause) = holds.link(l, t, Way::Down, self.rank) {
                self.required_flows.push(cause);
                continue;
            }
            let (period, plant) = (t + self.delay(l, t), source.plant.or(link.is_turbine().then_some(l)));
            match link.to.filter(|_| period < model.periods()).map(|node| Source { node, period, plant }) {
                Some(next) if plant.is_some() => beyond_plants.push(next),
                Some(next) => self.waiting.push_back(next),
                None => self
                    .find_water(Source { plant, ..source }, || tr!("{} lets water go in {}", link.name, holds.when(t))),
            }
        }
        beyond_plants
    }

    /// The reservoirs that can give no more, and the links that can bring no more.
    fn causes(&self) -> String {
        let model = self.holds.model;
        let mut largest = model.main_reservoirs();
        largest.order_by(|a, b| model.nodes[*b].live_storage().total_cmp(&model.nodes[*a].live_storage()));
        let main = largest.into_iter().filter_map(|n| self.floors[n].as_ref());
        let cutting_off = self.full_links.iter().filter(|(from, _)| !self.is_visited[*from].contains(&true));
        let mut causes: Vec<&String> =
            main.chain(cutting_off.map(|(_, cause)| cause).take(1)).take(MOST_CAUSES).collect();
        if causes.is_empty() {
            causes.extend(self.floors.iter().flatten().chain(self.full_links.iter().map(|(_, cause)| cause)).take(1));
        }
        match causes[..] {
            [] => tr!("too little water reaches {}", model.nodes[model.demands[self.demand].from].name),
            [only] => only.clone(),
            [first, second, ..] => tr!("{first}, and {second}", first, second),
        }
    }

    /// Where the water goes instead.
    fn other_users(&self) -> Vec<String> {
        let (model, solver) = (self.holds.model, &self.holds.report.origin.solver);
        let is_user =
            |d: &usize| *d != self.demand && self.taken[*d] > NEAR * model.demands[*d].amount.iter().sum::<f64>();
        let mut users: Vec<usize> = (0..model.demands.len()).filter(is_user).collect();
        users.order_by(|a, b| self.taken[*b].total_cmp(&self.taken[*a]));
        let named = |is_counted: &dyn Fn(usize) -> bool| -> Vec<String> {
            let counted = users.iter().filter(|d| is_counted(rank_of(model, **d)));
            counted.take(MOST_USERS).map(|d| model.demands[*d].label()).collect()
        };
        let (higher, alike) = (named(&|rank| rank < self.rank), named(&|rank| rank == self.rank));
        let mut sentences = Vec::new();
        sentences.extend(
            (!higher.is_empty()).then(|| tr!("Water goes first to those that rank higher: {}.", listed(&higher))),
        );
        sentences.extend(self.required_flows.first().map(|cause| tr!("Some must pass on, because {cause}.", cause)));
        sentences.extend((!alike.is_empty()).then(|| tr!("What there is, it shares with {}.", listed(&alike))));
        if is_by_policy(self.holds) {
            sentences.push(tr!("This policy does not look ahead, so it saves nothing for later.").into());
        } else if let Some(plant) = self.plant.map(|l| &model.links[l].name) {
            sentences.push(match self.rank == UNRANKED && solver == SolverKind::Convex.name() {
                true => tr!("More would cost energy at {plant}, which this scenario values higher. A priority would serve it first.", plant),
                false => tr!("More would cost energy at {plant}.", plant),
            });
        }
        sentences
    }
}
