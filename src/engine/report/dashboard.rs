//! All that the page has to show for one scenario, and which schedule each part of it shows.

use super::analyses::Exhibit;
use super::draw::{Chart, Schematic};
use super::tree::RiverTree;
use super::{Figure, Framing, GoalLine, GroupedTable, Report, Status, System, Table, convergence, zones};
use crate::engine::analysis::job::{Answer, Origin, Output};
use crate::engine::analysis::record::Record;
use crate::engine::analysis::what_if;
use crate::engine::model::{Model, Outcome, Part};
use crate::engine::scenario::{Calendar, Measure, Problem, parse_date};
use crate::engine::solve::Findings;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Above this gap, the page offers to work longer on the proof.
const WIDE_GAP: f64 = 0.01;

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
    /// Whether the gap is so wide that more work on the bound is worth offering.
    pub is_gap_wide: bool,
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
pub struct Dashboard {
    /// What the results are for.
    pub model: Arc<Model>,
    /// The units to show them in.
    pub system: System,
    /// The schedule asked for in place of the best.
    pub preferred: Option<Role>,
    /// While a swarm searches, its budget. Its schedule is then the one shown.
    pub searching: Option<u64>,
    /// An earlier result to compare with, perhaps for another model.
    pub pinned: Option<(Arc<Model>, Outcome)>,
    /// For some nodes, the storage that was observed as each period starts and ends. NaN is a gap.
    pub observed: Vec<(usize, Vec<f64>)>,
    /// The only node that the levels, the releases and the operating tables show.
    pub focus: Option<usize>,
    /// The only periods that charts show.
    pub zoom: Option<Range<usize>>,
    /// The analyses, by name.
    pub exhibits: IndexMap<String, Exhibit>,
    /// What the analyses' jobs have given, by the analysis's name and then by job.
    pub outputs: IndexMap<String, BTreeMap<usize, Output>>,
    pub(crate) held: [Option<(Origin, Findings)>; 4],
}

impl Dashboard {
    /// With no results yet.
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            model,
            system: System::default(),
            preferred: None,
            searching: None,
            pinned: None,
            observed: Vec::new(),
            focus: None,
            zoom: None,
            exhibits: IndexMap::new(),
            outputs: IndexMap::new(),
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
        let asked = self.preferred.or(self.searching.map(|_| Role::Search));
        asked.filter(|role| self.held[*role as usize].is_some()).unwrap_or_else(|| self.best())
    }

    /// The schedule that the figures, pictures, tables and exports all show.
    pub fn shown(&self) -> Option<Report<'_>> {
        self.report(self.shown_role())
    }

    /// The words for the schedule shown.
    pub fn headline(&self) -> Option<Headline> {
        let (role, report) = (self.shown_role(), self.shown()?);
        let against = |name: &str, other: Role| {
            self.report(other)
                .filter(|_| other != role)
                .map(|other| report.against(name, &self.model, &other.findings.outcome))
        };
        let pinned =
            self.pinned.iter().map(|(model, outcome)| report.against(tr!("the pinned result"), model, outcome));
        Some(Headline {
            role,
            status: report.status(),
            maker: report.maker(),
            figures: report.figures(),
            story: report.story(),
            objective: report.objective(),
            is_gap_wide: report.gap().is_some_and(|gap| gap > WIDE_GAP),
            warnings: report.warnings(),
            priorities: report.goal_lines(),
            reasons: if report.findings.outcome.is_feasible() { report.reasons() } else { Vec::new() },
            baseline: against(tr!("the standard policy"), Role::Baseline),
            comparisons: against(tr!("the best schedule"), self.best()).into_iter().chain(pinned).collect(),
        })
    }

    /// The cascade in a period.
    pub fn schematic(&self, period: usize) -> Schematic<'_> {
        let outcome = self.shown().map(|report| &report.findings.outcome);
        Schematic { model: &self.model, outcome, period: period.min(self.model.periods() - 1), system: self.system }
    }

    /// A chart of the schedule or of an analysis.
    pub fn chart(&self, id: &str) -> Option<Chart> {
        let (chart, periods) = (self.whole_chart(id)?, self.model.periods());
        Some(match self.zoom.clone().filter(|zoom| !zoom.is_empty() && zoom.end <= periods) {
            Some(zoom) => chart.zoomed(&self.model.calendar, zoom),
            None => chart,
        })
    }

    fn whole_chart(&self, id: &str) -> Option<Chart> {
        let pinned = self.pinned.as_ref().map(|(model, outcome)| (&**model, outcome));
        let framing = Framing { pinned, observed: &self.observed, focus: self.focus };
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
            _ if id.starts_with("rule-") => {
                zones::rule_charts(&self.model, self.system).into_iter().find(|chart| chart.id == id)
            }
            _ => {
                let of_analysis =
                    self.exhibits.values().flat_map(|exhibit| &exhibit.charts).find(|chart| chart.id == id);
                of_analysis.cloned().or_else(|| self.shown()?.chart(id, framing))
            }
        }
    }

    /// The nodes in the order of the schematic.
    pub fn reading_order(&self) -> Vec<usize> {
        RiverTree::new(&self.model).reading_order()
    }

    /// An operating table, for the node in focus or else for all.
    pub fn grouped_table(&self, id: &str) -> Option<GroupedTable> {
        let focus = self.focus.filter(|n| *n < self.model.nodes.len());
        self.shown()?.grouped_table(id, &focus.map_or_else(|| self.reading_order(), |n| vec![n]))
    }

    /// Takes records of levels or storages. The last value in each period stands for the period's end.
    pub fn observe(&mut self, records: &[Record]) {
        let model = &self.model;
        let on_calendar = |record: &Record| {
            let n = model.index_of(Part::Node, &record.node)?;
            let own =
                Calendar { start: parse_date(&record.start).ok()?, step: record.step, periods: record.values.len() };
            let (curve, mut storage) = (&model.nodes[n].curve, vec![f64::NAN; model.periods() + 1]);
            for (index, value) in record.values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)))
            {
                let end = model.calendar.position(own.date(index + 1)).ceil();
                let Some(place) = storage.get_mut(end as usize).filter(|_| end >= 0.0) else { continue };
                *place = match record.unit.measure() {
                    Measure::Level(metres) if !curve.is_constant() => curve.volume(value * metres),
                    Measure::Volume(hm3) => value * hm3,
                    _ => return None,
                };
            }
            Some((n, storage))
        };
        self.observed = records.iter().filter_map(on_calendar).collect();
    }

    /// A table of the schedule or of an analysis; or, as `chart:` and a chart's id, that chart's values.
    pub fn table(&self, id: &str) -> Option<Table> {
        if let Some(chart) = id.strip_prefix("chart:") {
            return Some(self.whole_chart(chart)?.table());
        }
        if let Some(grouped) = self.grouped_table(id) {
            return Some(grouped.flat());
        }
        if id == "zones" {
            return (!self.model.rules.is_empty()).then(|| zones::zones_table(&self.model, self.system));
        }
        let of_analysis = self.exhibits.values().flat_map(|exhibit| &exhibit.tables).find(|table| table.id == id);
        of_analysis.cloned().or_else(|| self.shown()?.table(id))
    }
}
