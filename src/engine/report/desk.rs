//! All that the page has to show for one scenario, and which schedule each part of it shows.

use super::analyses::Exhibit;
use super::draw::{Chart, Schematic};
use super::{Figure, GoalLine, Report, Status, System, Table, convergence, zones};
use crate::engine::analysis::job::{Answer, Origin};
use crate::engine::analysis::what_if;
use crate::engine::model::{Model, Outcome};
use crate::engine::scenario::Problem;
use crate::engine::solve::Findings;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The part that a schedule plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// A swarm's best so far.
    Search,
    /// The convex solver's, with the bound.
    Proof,
    /// The standard policy's.
    Baseline,
    /// One that the user picked or edited.
    Chosen,
}

/// The words at the top of the page.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[allow(missing_docs)]
pub struct Headline {
    pub role: Role,
    pub status: Status,
    pub maker: String,
    pub figures: Vec<Figure>,
    pub story: Vec<String>,
    pub objective: String,
    /// What is allowed, but probably not meant.
    pub warnings: Vec<Problem>,
    /// How each priority fares.
    pub priorities: Vec<GoalLine>,
    /// The limits that bind.
    pub reasons: Vec<String>,
    /// Against the standard policy.
    pub baseline: Option<String>,
    /// Against the pinned result, and against the solver's if this one was chosen.
    pub comparisons: Vec<String>,
}

/// A model with its results.
pub struct Desk {
    /// What the results are for.
    pub model: Arc<Model>,
    /// The units to show them in.
    pub system: System,
    /// The schedule asked for in place of the best.
    pub preferred: Option<Role>,
    /// While a swarm searches, its budget. The moving pictures then follow it.
    pub searching: Option<u64>,
    /// An earlier result to compare with, perhaps for another model.
    pub pinned: Option<(Arc<Model>, Outcome)>,
    /// The analyses, by name.
    pub exhibits: IndexMap<String, Exhibit>,
    pub(crate) held: [Option<(Origin, Findings)>; 4],
}

impl Desk {
    /// With no results yet.
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            model,
            system: System::Metric,
            preferred: None,
            searching: None,
            pinned: None,
            exhibits: IndexMap::new(),
            held: Default::default(),
        }
    }

    /// Takes a schedule, or drops one.
    pub fn put(&mut self, role: Role, answer: Option<&Answer>) {
        self.hold(role, answer.and_then(|answer| Some((answer.origin.clone(), answer.unpack(&self.model)?))));
    }

    fn hold(&mut self, role: Role, result: Option<(Origin, Findings)>) {
        self.held[role as usize] = result;
        if let [search, Some((_, proof)), _, chosen] = &mut self.held {
            [search, chosen].into_iter().flatten().for_each(|(_, findings)| findings.take_proof(&self.model, proof));
        }
    }

    /// Changes one decision of the schedule shown, to a volume in the units shown, and shows the result.
    pub fn edit(&mut self, slot: usize, period: usize, volume: f64) {
        let Some(report) = self
            .shown()
            .filter(|_| period < self.model.periods() && volume.abs() <= crate::engine::scenario::limits::MAGNITUDE)
        else {
            return;
        };
        let outcome = what_if::with_decision(
            &self.model,
            report.findings.outcome.decisions(),
            slot,
            period,
            self.system.volume().back(volume),
        );
        self.hold(Role::Chosen, Some((Origin::named("edited"), Findings::of(outcome))));
        self.preferred = Some(Role::Chosen);
    }

    /// One schedule, if it is there.
    pub fn report(&self, role: Role) -> Option<Report<'_>> {
        self.held[role as usize].as_ref().map(|(origin, findings)| Report {
            model: &self.model,
            findings,
            origin,
            system: self.system,
        })
    }

    /// The better of the swarm's and the convex solver's. A swarm must win by more than rounding.
    fn best(&self) -> Role {
        let rank = |role| self.report(role).map(|report| &report.findings.outcome.rank);
        match (rank(Role::Search), rank(Role::Proof)) {
            (Some(search), Some(proof)) => {
                let is_rounding =
                    search.violation == proof.violation && (search.cost - proof.cost).abs() <= 1e-9 * proof.cost.abs();
                if search.is_ahead_of(proof, &self.model) && !is_rounding { Role::Search } else { Role::Proof }
            }
            (Some(_), None) => Role::Search,
            _ => Role::Proof,
        }
    }

    pub(crate) fn shown_role(&self) -> Role {
        self.preferred.filter(|role| self.held[*role as usize].is_some()).unwrap_or_else(|| self.best())
    }

    /// The schedule that the figures, tables and exports show.
    pub fn shown(&self) -> Option<Report<'_>> {
        self.report(self.shown_role())
    }

    /// The schedule that the schematic and the levels show.
    pub(crate) fn moving_role(&self) -> Role {
        let is_following = self.searching.is_some() && self.preferred.is_none() && self.report(Role::Search).is_some();
        if is_following { Role::Search } else { self.shown_role() }
    }

    fn moving(&self) -> Option<Report<'_>> {
        self.report(self.moving_role())
    }

    /// The words for the schedule shown.
    pub fn headline(&self) -> Option<Headline> {
        let (role, report) = (self.shown_role(), self.shown()?);
        let against = |name: &str, other: Role| {
            self.report(other)
                .filter(|_| other != role)
                .map(|other| report.against(name, &self.model, &other.findings.outcome))
        };
        let pinned = self.pinned.iter().map(|(model, outcome)| report.against("the pinned result", model, outcome));
        Some(Headline {
            role,
            status: report.status(),
            maker: report.maker(),
            figures: report.figures(),
            story: report.story(),
            objective: report.objective(),
            warnings: report.warnings(),
            priorities: report.goal_lines(),
            reasons: if report.findings.outcome.is_feasible() { report.reasons() } else { Vec::new() },
            baseline: against("the standard policy", Role::Baseline),
            comparisons: against("the best schedule", self.best()).into_iter().chain(pinned).collect(),
        })
    }

    /// The cascade in a period.
    pub fn schematic(&self, period: usize) -> Schematic<'_> {
        let outcome = self.moving().map(|report| &report.findings.outcome);
        Schematic { model: &self.model, outcome, period: period.min(self.model.periods() - 1), system: self.system }
    }

    /// A chart of the schedule or of an analysis.
    pub fn chart(&self, id: &str) -> Option<Chart> {
        let pinned = self.pinned.as_ref().map(|(model, outcome)| (&**model, outcome));
        match id {
            "convergence" => {
                let (search, proof) = (self.report(Role::Search), self.report(Role::Proof));
                let own = search.or(proof)?;
                convergence(
                    &self.model,
                    own.origin,
                    own.findings,
                    proof.map(|proof| proof.findings),
                    self.searching.unwrap_or(0),
                )
            }
            "levels" => self.moving()?.chart(id, pinned),
            _ if id.starts_with("rule-") => {
                zones::rule_charts(&self.model, self.system).into_iter().find(|chart| chart.id == id)
            }
            _ => {
                let of_analysis =
                    self.exhibits.values().flat_map(|exhibit| &exhibit.charts).find(|chart| chart.id == id);
                of_analysis.cloned().or_else(|| self.shown()?.chart(id, pinned))
            }
        }
    }

    /// A table of the schedule or of an analysis; or, as `chart:` and a chart's id, that chart's values.
    pub fn table(&self, id: &str) -> Option<Table> {
        if let Some(chart) = id.strip_prefix("chart:") {
            return Some(self.chart(chart)?.table());
        }
        if id == "zones" {
            return (!self.model.rules.is_empty()).then(|| zones::zones_table(&self.model, self.system));
        }
        let of_analysis = self.exhibits.values().flat_map(|exhibit| &exhibit.tables).find(|table| table.id == id);
        of_analysis.cloned().or_else(|| self.shown()?.table(id))
    }
}
