//! The quantities of a schedule that limits, goals and costs refer to.

use super::lanes::Real;
use super::{Model, Outcome};
use serde::{Deserialize, Serialize};

/// The numbers of one schedule, or of several side by side.
pub trait Trace<R> {
    /// hm3 in a node as a period starts.
    fn storage(&self, node: usize, period: usize) -> R;
    /// hm3 into a link.
    fn flow(&self, link: usize, period: usize) -> R;
    /// hm3 to a demand.
    fn delivered(&self, demand: usize, period: usize) -> R;
    /// A machine's MWh.
    fn energy(&self, link: usize, period: usize) -> R;
}

impl Trace<f64> for Outcome {
    fn storage(&self, node: usize, period: usize) -> f64 {
        self.storage[node][period]
    }

    fn flow(&self, link: usize, period: usize) -> f64 {
        self.schedule.flow[link][period]
    }

    fn delivered(&self, demand: usize, period: usize) -> f64 {
        self.schedule.delivered[demand][period]
    }

    fn energy(&self, link: usize, period: usize) -> f64 {
        self.energy[link][period]
    }
}

/// A quantity of a schedule: the part's place in its list, then the period.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Place {
    /// hm3 at the period's end.
    Storage(usize, usize),
    /// hm3 into a link.
    Flow(usize, usize),
    /// hm3 to a demand.
    Delivered(usize, usize),
    /// hm3 into a link, less what would enter at the rate of the period before.
    FlowRise(usize, usize),
    /// hm3 on the way along a link at the end of the last period, before its loss.
    InTransit(usize, usize),
    /// Metres by which a reservoir rises.
    LevelRise(usize, usize),
    /// Net MWh of the machines of a priority.
    Output(usize, usize),
}

impl Place {
    /// Its part's place in its list, and its period.
    pub fn indices(self) -> (usize, usize) {
        use Place::{Delivered, Flow, FlowRise, InTransit, LevelRise, Output, Storage};
        let (Storage(part, t)
        | Flow(part, t)
        | Delivered(part, t)
        | FlowRise(part, t)
        | InTransit(part, t)
        | LevelRise(part, t)
        | Output(part, t)) = self;
        (part, t)
    }

    /// Its period.
    pub fn period(self) -> usize {
        self.indices().1
    }

    /// Whether it is a storage, a flow or a delivery, each of which has limits of its own.
    pub fn is_basic(self) -> bool {
        matches!(self, Self::Storage(..) | Self::Flow(..) | Self::Delivered(..))
    }

    /// Its value.
    #[inline]
    pub fn read<R: Real>(self, model: &Model, trace: &impl Trace<R>) -> R {
        match self {
            Self::Storage(n, t) => trace.storage(n, t + 1),
            Self::Flow(l, t) => trace.flow(l, t),
            Self::Delivered(d, t) => trace.delivered(d, t),
            Self::FlowRise(l, t) => trace.flow(l, t) - model.flow_before(l, t, |before| trace.flow(l, before)),
            Self::InTransit(l, _) => {
                let (earlier, sources) = model.links[l].transit.as_ref().map_or((0.0, &[][..]), |way| way.at_end());
                sources.iter().fold(R::splat(earlier), |sum, (t, share)| sum + trace.flow(l, *t).times(*share))
            }
            Self::LevelRise(n, t) => {
                let level = |t: usize| trace.storage(n, t).each(|storage| model.nodes[n].curve.level(storage));
                level(t + 1) - level(t)
            }
            Self::Output(goal, t) => {
                model.priorities[goal].machines.iter().fold(R::splat(0.0), |sum, l| sum + trace.energy(*l, t))
            }
        }
    }
}

impl Model {
    /// Every storage, flow and delivery, part by part.
    pub fn basic_places(&self) -> impl Iterator<Item = Place> {
        let over_time = move |place: fn(usize, usize) -> Place, count: usize| {
            (0..count).flat_map(move |index| (0..self.periods()).map(move |t| place(index, t)))
        };
        let (storages, flows) = (over_time(Place::Storage, self.nodes.len()), over_time(Place::Flow, self.links.len()));
        storages.chain(flows).chain(over_time(Place::Delivered, self.demands.len()))
    }
}
