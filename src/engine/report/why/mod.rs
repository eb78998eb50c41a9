//! Why one shortage, flow or level is what it is, in a sentence or two.
//!
//! The causes are read from the schedule itself: which limits and goals it stands on, and where its water goes. So they
//! hold for any schedule, whoever made it.

mod holds;
mod level;
mod release;
mod shortage;

use super::Report;
use crate::engine::model::Part;
use crate::engine::scenario::Sector;
use holds::Holds;
use serde::{Deserialize, Serialize};

/// What a panel of a chart or a column of a table is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    /// A node's level.
    Node(usize),
    /// A link's flow.
    Link(usize),
    /// What a demand gets.
    Demand(usize),
    /// All that a node lets out, its spill first.
    Release(usize),
    /// The worst served of a node's demands.
    Shortage(usize),
    /// The worst served of a sector's.
    Sector(Sector),
}

/// A cause in words, and the part that it is about.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[allow(missing_docs)]
pub struct Explanation {
    pub text: String,
    pub kind: Part,
    pub index: usize,
}

impl Report<'_> {
    /// `None` where there is no such part or period.
    pub fn why(&self, topic: Topic, period: usize) -> Option<Explanation> {
        let (model, schedule) = (self.model, &self.findings.outcome.schedule);
        model.hours.get(period)?;
        let worst = |is_counted: &dyn Fn(usize) -> bool| {
            let shortage = |d: &usize| model.demands[*d].shortage(period, schedule.delivered[*d][period]);
            let demands = (0..model.demands.len()).filter(|d| is_counted(*d));
            demands.max_by(|a, b| shortage(a).total_cmp(&shortage(b))).map(|d| (Part::Demand, d))
        };
        let (kind, index) = match topic {
            Topic::Node(n) => (Part::Node, n),
            Topic::Link(l) => (Part::Link, l),
            Topic::Demand(d) => (Part::Demand, d),
            Topic::Release(n) => {
                self.main_outlet(model.nodes.get(n)?, period).map_or((Part::Node, n), |l| (Part::Link, l))
            }
            Topic::Shortage(n) => worst(&|d| model.demands[d].from == n)?,
            Topic::Sector(sector) => worst(&|d| model.demands[d].sector == sector)?,
        };
        let holds = Holds::new(*self);
        let text = match kind {
            Part::Node => model.nodes.get(index).map(|_| level::explain(&holds, index, period)),
            Part::Link => model.links.get(index).map(|_| release::explain(&holds, index, period)),
            Part::Demand => model.demands.get(index).map(|_| shortage::explain(&holds, index, period)),
        };
        Some(Explanation { text: text?, kind, index })
    }
}
