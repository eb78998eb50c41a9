//! Results for people: sentences, tables, charts and files.

pub mod desk;
pub mod draw;

use super::analysis::Summary;
use super::analysis::job::Origin;
use super::convert::Convert;
use super::model::{Model, Outcome, Reliability, Schedule, Violation};
use super::scenario::Problems;
use super::solve::Findings;
use super::solve::convex::Binding;
use crate::engine::report as engine;
use draw::Chart;
use engine::Score;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use engine::{Cells, Column, Figure, Scale, Status, Table, percent, printable, readable, significant, workbook};

/// A schedule, ready to be shown.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub model: &'a Model,
    pub findings: &'a Findings,
    pub origin: &'a Origin,
    pub system: System,
}

macro_rules! ask_twin {
    ($(pub fn $method:ident(&self $(, $argument:ident: $kind:ty)*) -> $answer:ty;)*) => {$(
        pub fn $method(&self $(, $argument: $kind)*) -> $answer {
            self.with_twin(|twin| twin.$method($($argument),*).convert())
        }
    )*};
}

impl Report<'_> {
    /// The ids of the tables that a schedule in format 1 may have.
    pub const TABLES: [&'static str; 10] = [
        "overview",
        "schedule",
        "areas",
        "demands",
        "deliveries",
        "plants",
        "energy",
        "water-value",
        "binding",
        "violations",
    ];

    fn with_twin<T>(&self, ask: impl FnOnce(engine::Report) -> T) -> T {
        let Self { model, findings, origin, system } = *self;
        ask(engine::Report { model: &model.convert(), findings: &findings.convert(), origin, system: system.convert() })
    }

    ask_twin! {
        pub fn gap(&self) -> Option<f64>;
        pub fn status(&self) -> Status;
        pub fn solution(&self) -> Solution;
        pub fn maker(&self) -> String;
        pub fn figures(&self) -> Vec<Figure>;
        pub fn story(&self) -> Vec<String>;
        pub fn objective(&self) -> String;
        pub fn reasons(&self) -> Vec<String>;
        pub fn table(&self, id: &str) -> Option<Table>;
        pub fn charts(&self) -> Vec<Chart>;
        pub fn html(&self, link: &str, notes: &str) -> String;
    }

    pub fn tables(&self) -> Vec<Table> {
        self.with_twin(|twin| Self::TABLES.iter().filter_map(|id| twin.table(id)).collect())
    }

    pub fn chart(&self, id: &str, pinned: Option<(&Model, &Outcome)>) -> Option<Chart> {
        let pinned = pinned.map(|(model, outcome)| (model.convert(), outcome.convert()));
        let pinned = pinned.as_ref().map(|(model, outcome)| (model, outcome));
        self.with_twin(|twin| twin.chart(id, engine::Framing { pinned, ..Default::default() }).convert())
    }

    pub fn against(&self, name: &str, other_model: &Model, other: &Outcome) -> String {
        self.with_twin(|twin| twin.against(name, &other_model.convert(), &other.convert()))
    }
}

mirror! {
    /// A result in format 1. `docs/results.md` describes each field.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    pub struct Solution = engine::Solution {
        pub format: u32,
        pub status: Status,
        pub solver: String,
        pub seed: u64,
        pub evaluations: u64,
        pub objective: Score,
        pub summary: Summary,
        pub proven_impossible: bool,
        pub reasons: Vec<String>,
        pub dates: Vec<String>,
        pub storage: IndexMap<String, Vec<f64>>,
        pub level: IndexMap<String, Vec<f64>>,
        pub flow: IndexMap<String, Vec<f64>>,
        pub delivered: IndexMap<String, Vec<f64>>,
        pub energy: IndexMap<String, Vec<f64>>,
        pub violations: Vec<Violation>,
        pub reliability: IndexMap<String, Reliability>,
        pub water_value: Option<IndexMap<String, Vec<f64>>>,
        pub binding: Option<Vec<Binding>>,
        -> released
    }
}

/// A family of units to show results in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum System {
    /// hm3, metres and m3/s.
    #[default]
    Metric,
    /// Thousand acre-feet, feet and cfs.
    Us,
    /// The paper's 10^4 m3, with metres and m3/s.
    #[serde(rename = "1e4m3")]
    TenThousand,
}

impl Convert<engine::System> for System {
    fn convert(&self) -> engine::System {
        [engine::Family::Metric, engine::Family::Us, engine::Family::TenThousand][*self as usize].into()
    }
}

impl System {
    forward! { engine::System:
        pub fn volume(self) -> Scale;
        pub fn level(self) -> Scale;
    }

    /// For one period's flow in a picture: a volume by the month, and otherwise a rate.
    pub fn flow(self, model: &Model) -> Scale {
        self.convert().flow_in(&model.calendar.convert(), 0)
    }
}

/// Reads the schedule in a result's JSON, for a model.
pub fn read_schedule(model: &Model, text: &str) -> Result<Schedule, Problems> {
    engine::read_schedule(&model.convert(), text)
}

/// How a search went.
pub fn convergence(
    model: &Model,
    origin: &Origin,
    findings: &Findings,
    reference: Option<&Findings>,
    budget: u64,
) -> Option<Chart> {
    let reference = reference.map(Findings::convert);
    engine::convergence(&model.convert(), origin, &findings.convert(), reference.as_ref(), budget).convert()
}

/// Studies, trade-offs and hindcasts, for people.
pub mod analyses {
    use super::engine::analyses as engine;
    use super::{Chart, Convert, Model, System, Table};
    use crate::analysis::hindcast::Run;
    use crate::analysis::study::Study;
    use crate::analysis::tradeoff::Point;

    pub use engine::price;

    mirror! {
        /// An analysis in sentences, tables and charts.
        #[derive(Debug, Clone, Default)]
        pub struct Exhibit = engine::Exhibit {
            pub story: Vec<String>,
            pub tables: Vec<Table>,
            pub charts: Vec<Chart>,
        }
    }

    pub fn hindcast(model: &Model, runs: &[Run], system: System) -> Exhibit {
        engine::hindcast(&model.convert(), &runs.convert(), system.convert()).convert()
    }

    pub fn study(model: &Model, study: &Study) -> Exhibit {
        engine::study(&model.convert(), &study.convert()).convert()
    }

    pub fn tradeoff(points: &[Point], picked: Option<usize>) -> Exhibit {
        engine::tradeoff(points, picked, false).convert()
    }
}
