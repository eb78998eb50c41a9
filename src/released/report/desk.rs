//! All that the page has to show for one scenario, and which schedule each part of it shows.

use super::analyses::Exhibit;
use super::draw::{Chart, Schematic};
use super::{Figure, Report, Status, System, Table};
use crate::analysis::job::{Answer, Origin};
use crate::engine::report::dashboard as engine;
use crate::model::{Model, Outcome};
use crate::released::convert::Convert;
use crate::solve::Findings;
use indexmap::IndexMap;
use serde::Serialize;
use std::sync::Arc;

pub use engine::Role;

mirror! {
    /// The words at the top of the page.
    #[derive(Debug, Clone, PartialEq, Serialize)]
    pub struct Headline = engine::Headline {
        pub role: Role,
        pub status: Status,
        pub maker: String,
        pub figures: Vec<Figure>,
        pub story: Vec<String>,
        pub objective: String,
        pub reasons: Vec<String>,
        pub baseline: Option<String>,
        pub comparisons: Vec<String>,
        -> released
    }
}

/// A model with its results.
pub struct Desk {
    pub model: Arc<Model>,
    pub system: System,
    pub preferred: Option<Role>,
    pub searching: Option<u64>,
    pub pinned: Option<(Arc<Model>, Outcome)>,
    pub exhibits: IndexMap<String, Exhibit>,
    held: [Option<(Origin, Findings)>; 4],
}

impl Convert<engine::Dashboard> for Desk {
    fn convert(&self) -> engine::Dashboard {
        engine::Dashboard {
            system: self.system.convert(),
            preferred: self.preferred,
            searching: self.searching,
            pinned: self.pinned.convert(),
            exhibits: self.exhibits.convert(),
            held: self.held.each_ref().map(Convert::convert),
            ..engine::Dashboard::new(self.model.convert())
        }
    }
}

impl Desk {
    pub fn new(model: Arc<Model>) -> Self {
        let (system, exhibits, held) = Default::default();
        Self { model, system, preferred: None, searching: None, pinned: None, exhibits, held }
    }

    fn twin(&self) -> engine::Dashboard {
        self.convert()
    }

    fn change(&mut self, change: impl FnOnce(&mut engine::Dashboard)) {
        let mut twin = self.twin();
        change(&mut twin);
        (self.preferred, self.held) = (twin.preferred, twin.held.each_ref().map(Convert::convert));
    }

    pub fn put(&mut self, role: Role, answer: Option<&Answer>) {
        self.change(|twin| twin.put(role, answer));
    }

    pub fn edit(&mut self, slot: usize, period: usize, volume: f64) {
        self.change(|twin| twin.edit(slot, period, volume));
    }

    pub fn report(&self, role: Role) -> Option<Report<'_>> {
        let (origin, findings) = self.held[role as usize].as_ref()?;
        Some(Report { model: &self.model, findings, origin, system: self.system })
    }

    pub fn shown(&self) -> Option<Report<'_>> {
        self.report(self.twin().shown_role())
    }

    pub fn headline(&self) -> Option<Headline> {
        self.twin().headline().convert()
    }

    pub fn schematic(&self, period: usize) -> Schematic<'_> {
        let outcome = self.shown().map(|report| &report.findings.outcome);
        Schematic { model: &self.model, outcome, period: period.min(self.model.periods() - 1), system: self.system }
    }

    pub fn chart(&self, id: &str) -> Option<Chart> {
        self.twin().chart(id).convert()
    }

    forward! { engine::Dashboard: pub fn table(&self, id: &str) -> Option<Table>; }
}
