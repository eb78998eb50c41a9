//! The limits and goals that a schedule stands on, each as a clause that can follow "because".

use crate::engine::model::{Model, Outcome, Place, Priority};
use crate::engine::report::Report;

/// A quantity within this share of its size from a limit stands on it.
pub(super) const NEAR: f64 = 1e-4;

/// The rank of what no priority names.
pub(super) const UNRANKED: usize = usize::MAX;

pub(super) struct Holds<'a> {
    pub report: Report<'a>,
    pub model: &'a Model,
    pub outcome: &'a Outcome,
    /// For each node, the hm3 within which its storage stands on a limit.
    margins: Vec<f64>,
}

/// Which way a quantity cannot move.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Down,
    Up,
}

impl<'a> Holds<'a> {
    pub fn new(report: Report<'a>) -> Self {
        let model = report.model;
        let margins = model.nodes.iter().map(|node| NEAR * node.live_storage() + model.tolerance).collect();
        Self { report, model, outcome: &report.findings.outcome, margins }
    }

    pub fn when(&self, t: usize) -> String {
        self.model.calendar.phrase(t)
    }

    /// A period's flow with its unit.
    pub fn flow(&self, volume: f64, t: usize) -> String {
        self.report.system.flow_in(&self.model.calendar, t).say(volume)
    }

    /// The first goal above a rank that would fare worse if a quantity moved, and its target.
    fn goal(&self, place: Place, way: Way, rank: usize) -> Option<(&'a Priority, f64)> {
        let (model, t) = (self.model, place.period());
        model.priorities.iter().zip(&self.outcome.rank.scores).take(rank).find_map(|(goal, cost)| {
            let is_moved = |own: Place| match (own, place) {
                (Place::Output(..), Place::Flow(l, _)) => goal.machines.contains(&l) && model.links[l].is_turbine(),
                _ => own == place,
            };
            let target = goal.targets_in(t..t + 1).iter().find(|target| is_moved(target.place))?;
            let least = if goal.is_extreme() { cost - NEAR * goal.scale(*cost) } else { -NEAR };
            let is_held = (goal.side > 0.0) == (way == Way::Up) && goal.miss(target, model, self.outcome) >= least;
            is_held.then_some((goal, target.value))
        })
    }

    /// What keeps a reservoir's storage at a period's end from moving, among the limits and the goals above a rank.
    pub fn storage(&self, n: usize, t: usize, way: Way, rank: usize) -> Option<String> {
        let (node, held) = (&self.model.nodes[n], self.outcome.storage[n][t + 1]);
        let is_at =
            |limit: f64| if way == Way::Up { held >= limit - self.margins[n] } else { held <= limit + self.margins[n] };
        let ((min, max), (lowest, highest)) = (node.limits(t), node.reach_from(t, self.outcome.storage[n][t]));
        let (lake, height) = (&node.name, |storage: f64| self.report.height(n, storage));
        let pool = node.flood_pool.as_ref().map_or(f64::INFINITY, |pool| pool[t]);
        let when = || self.when(t);
        Some(match way {
            Way::Down if is_at(min) && min > node.min[t] => {
                tr!("{lake} must end {} at {} or more", when(), height(min), lake)
            }
            Way::Down if node.dead > min && is_at(node.dead) => {
                tr!("{lake} is down to its dead storage in {}", when(), lake)
            }
            Way::Down if is_at(0.0) => tr!("{lake} is empty at the end of {}", when(), lake),
            Way::Down if is_at(min) => tr!("{lake} is down to its lower limit, {}, in {}", height(min), when(), lake),
            Way::Down if is_at(lowest) => tr!("{lake} may fall no faster in {}", when(), lake),
            Way::Up if is_at(max) && max < node.max[t] => {
                tr!("{lake} must end {} at {} or less", when(), height(max), lake)
            }
            Way::Up if is_at(max) => tr!("{lake} is at its upper limit, {}, in {}", height(max), when(), lake),
            Way::Up if is_at(pool) => {
                tr!("{lake} has reached its flood pool, at {}, in {}", height(pool), when(), lake)
            }
            Way::Up if is_at(highest) => tr!("{lake} may rise no faster in {}", when(), lake),
            _ => {
                let level = height(self.goal(Place::Storage(n, t), way, rank)?.1);
                match way {
                    Way::Down => tr!("{lake} must stay above {level} in {}, which ranks higher", when(), lake, level),
                    Way::Up => tr!("{lake} must stay below {level} in {}, which ranks higher", when(), lake, level),
                }
            }
        })
    }

    /// Whether a link's flow is 0 but for rounding.
    pub fn is_idle(&self, l: usize, t: usize) -> bool {
        let (node, schedule) = (&self.model.nodes[self.model.links[l].from], &self.outcome.schedule);
        let leaving = node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]);
        schedule.flow[l][t] <= NEAR * leaving + self.model.tolerance
    }

    /// What keeps a link's flow from moving, among the limits and the goals above a rank.
    pub fn link(&self, l: usize, t: usize, way: Way, rank: usize) -> Option<String> {
        let (model, link, flow) = (self.model, &self.model.links[l], self.outcome.schedule.flow[l][t]);
        let (name, margin, storage) = (&link.name, NEAR * flow + model.tolerance, &self.outcome.storage[link.from]);
        let most = link.max[t].min(link.outlet_capacity(model.hours[t], 0.5 * (storage[t] + storage[t + 1])));
        let is_ramp_reached = |t: usize, way: Way| {
            link.ramp.as_ref().filter(|_| t < model.periods()).is_some_and(|ramp| {
                let rise = Place::FlowRise(l, t).read(model, self.outcome);
                if way == Way::Up { rise >= ramp.rise[t] - margin } else { -rise >= ramp.fall[t] - margin }
            })
        };
        let is_safe_reached = link.safe_flow.as_ref().is_some_and(|safe| flow >= safe[t] - margin);
        let opposite = if way == Way::Up { Way::Down } else { Way::Up };
        Some(match way {
            Way::Down if link.min[t] > 0.0 && flow <= link.min[t] + margin => {
                tr!("{name} must carry at least {}", self.flow(link.min[t], t), name)
            }
            Way::Up if flow >= most - margin => tr!("{name} can carry no more than {}", self.flow(most, t), name),
            Way::Up if is_safe_reached => tr!("{name} has reached its safe flow", name),
            _ if is_ramp_reached(t, way) || is_ramp_reached(t + 1, opposite) => {
                tr!("the flow of {name} may change no faster", name)
            }
            _ => match self.goal(Place::Flow(l, t), way, rank)?.0 {
                goal if way == Way::Up => tr!("\"{}\" holds {name} back, and ranks higher", goal.name, name),
                goal => tr!("\"{}\" needs the flow of {name}, and ranks higher", goal.name, name),
            },
        })
    }

    /// Why a plant can take no more water to any use, if it cannot.
    pub fn plant(&self, l: usize, t: usize) -> Option<String> {
        let (model, link) = (self.model, &self.model.links[l]);
        let machine = link.machine.as_ref().filter(|machine| !machine.is_pump)?;
        let (name, head) = (&link.name, model.head(machine, self.outcome, t));
        let most = machine.capacity_at(head) * machine.service_hours(t, model.hours[t]);
        match self.outcome.energy[l][t] >= most * (1.0 - NEAR) {
            _ if head <= 0.0 => Some(tr!("{name} has no head", name)),
            true if machine.service_hours(t, 1.0) < 1.0 => Some(tr!("{name} makes all that its outage allows", name)),
            true => Some(tr!("{name} makes all the power that it can", name)),
            false => self.link(l, t, Way::Up, UNRANKED),
        }
    }

    /// The first period from `t` on at whose end a reservoir is held from moving one way, and what holds it.
    pub fn next_hold(&self, n: usize, t: usize, way: Way) -> Option<(usize, String)> {
        (t..self.model.periods()).find_map(|t| Some((t, self.storage(n, t, way, UNRANKED)?)))
    }
}
