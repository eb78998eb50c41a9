//! A schedule in a few figures and sentences, before any table.

use super::numbers::{Scale, energy, percent, significant};
use super::{Report, Status};
use crate::engine::analysis::policy::Policy;
use crate::engine::analysis::{Service, Summary};
use crate::engine::model::{Model, Outcome, Place, SCORE_TOLERANCE};
use crate::engine::scenario::{ObjectiveKind, Sector, SolverKind};
use serde::Serialize;

/// A headline figure.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Figure {
    /// What it is.
    pub label: String,
    /// The figure, with its unit.
    pub value: String,
}

/// The areas of a model, in order of first mention. A demand with no area stands alone, under its own name.
pub(super) fn areas(model: &Model) -> indexmap::IndexMap<&str, Vec<usize>> {
    let mut areas = indexmap::IndexMap::<&str, Vec<usize>>::new();
    for (d, demand) in model.demands.iter().enumerate() {
        areas
            .entry(demand.area.as_deref().filter(|area| !area.is_empty()).unwrap_or(&demand.name))
            .or_default()
            .push(d);
    }
    areas
}

/// "a, b and c".
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Report<'_> {
    /// Who made the schedule, for a caption.
    pub fn maker(&self) -> String {
        let name = self.origin.solver.as_str();
        if let Some(swarm) = SolverKind::SWARMS.iter().find(|solver| solver.name() == name) {
            return format!(
                "{}, seed {}, {} evaluations",
                swarm.title(),
                self.origin.seed,
                significant(self.origin.evaluations as f64, 1)
            );
        }
        let policy = Policy::ALL.iter().find(|policy| policy.name() == name).map(|policy| policy.title());
        String::from(policy.unwrap_or(match name {
            "convex" => "Convex solver",
            "tradeoff" => "A point on the trade-off frontier",
            "edited" => "Edited by hand",
            _ => "A given schedule",
        }))
    }

    /// The headline figures. The last says how near the best the schedule is.
    pub fn figures(&self) -> Vec<Figure> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let summary = Summary::new(model, outcome);
        let has_machines = model.links.iter().any(|link| link.machine.is_some());
        let benefit = model.goals.value(&outcome.totals).filter(|_| model.goals.kind == ObjectiveKind::Benefit);
        let proof = match (self.status(), self.gap()) {
            (Status::Infeasible, _) if self.findings.is_impossible => {
                ("to keep every limit (proven)", "Impossible".into())
            }
            (Status::Infeasible, _) => ("by this schedule", "Limits missed".into()),
            (Status::Optimal, _) => ("with proof that none is better", "Optimal".into()),
            (Status::Feasible, Some(gap)) if !model.priorities.is_empty() => {
                let within =
                    if gap > 1e-6 { format!("Within {}", percent(rounded_up(gap))) } else { "The best".into() };
                (
                    if gap > 1e-6 {
                        "of the best at these priority scores (proven)"
                    } else {
                        "at these priority scores (proven)"
                    },
                    within,
                )
            }
            (Status::Feasible, Some(gap)) => {
                ("of the best possible (proven)", format!("Within {}", percent(rounded_up(gap))))
            }
            (Status::Feasible, None) if self.findings.bound.is_some() => {
                ("with a bound, but no scale for a gap", "Feasible".into())
            }
            (Status::Feasible, None) => ("with no bound to judge it by", "Feasible".into()),
        };
        let figures = [
            benefit.map(|value| ("benefit", significant(value, 6))),
            has_machines.then(|| ("net energy", energy(summary.energy_mwh))),
            summary.supply_met.map(|met| ("of supply met", percent(met))),
            summary.ecology_met.map(|met| ("of ecology met", percent(met))),
            self.peaks().next().map(|(_, peak, _, flow)| ("peak release", flow.say(peak))),
            Some(proof),
        ];
        figures.into_iter().flatten().map(|(label, value)| Figure { label: label.into(), value }).collect()
    }

    /// For each link with a safe flow: its name; its flow and safe flow when it is nearest to flooding; and their unit.
    fn peaks(&self) -> impl Iterator<Item = (&str, f64, f64, Scale)> {
        self.model.links.iter().zip(&self.findings.outcome.schedule.flow).filter_map(|(link, flow)| {
            let safe = link.safe_flow.as_ref()?;
            let t = (0..flow.len()).max_by(|a, b| (flow[*a] / safe[*a]).total_cmp(&(flow[*b] / safe[*b])))?;
            Some((link.name.as_str(), flow[t], safe[t], self.system.flow_in(&self.model.calendar, t)))
        })
    }

    /// What happens, in sentences. An infeasible schedule's reasons come first.
    pub fn story(&self) -> Vec<String> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let mut story = if outcome.is_feasible() { Vec::new() } else { self.reasons() };
        story.extend(self.worst_served());
        if let Some((n, node)) = model
            .reservoirs()
            .reduce(|largest, other| if other.1.capacity() > largest.1.capacity() { other } else { largest })
        {
            let (last, volume) = (outcome.storage[n][model.periods()], self.system.volume());
            let is_required = [node.final_min, node.final_max]
                .into_iter()
                .flatten()
                .any(|limit| (last - limit).abs() <= model.tolerance);
            let how = if is_required { "its required storage, " } else { "" };
            story.push(format!(
                "{} ends {} at {how}{}.",
                node.name,
                model.calendar.phrase(model.periods() - 1),
                volume.say(last)
            ));
        }
        let delayed = (0..model.links.len()).filter(|l| model.links[*l].transit.is_some());
        let under_way: f64 = delayed.map(|l| Place::InTransit(l, 0).read(model, outcome)).sum();
        if under_way > model.tolerance {
            story.push(format!("{} is still on its way at the end.", self.system.volume().say(under_way)));
        }
        for (name, peak, safe, flow) in self.peaks().take(3) {
            let side = if peak > safe + model.tolerance { "above" } else { "within" };
            story.push(format!("{name} peaks at {}, {side} its safe flow of {}.", flow.say(peak), flow.say(safe)));
        }
        for (n, node) in model.reservoirs() {
            let over = node
                .flood_pool
                .iter()
                .flatten()
                .zip(&outcome.storage[n][1..])
                .map(|(pool, held)| held - pool)
                .fold(0.0, f64::max);
            story.extend(
                (over > 1e3 * model.tolerance).then(|| {
                    format!("{} holds up to {} in its flood pool.", node.name, self.system.volume().say(over))
                }),
            );
        }
        if model.goals.kind == ObjectiveKind::Product && model.goals.value(&outcome.totals) == Some(0.0) {
            let balanced = significant(model.goals.balanced(&outcome.totals), 6);
            story.push(format!("The paper's product is 0, as it is whenever either shortage is; its balanced value, {balanced}, ranks it among such schedules."));
        }
        story
    }

    fn worst_served(&self) -> Option<String> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let rates = (0..model.demands.len())
            .filter_map(|d| Some((d, Service::new(model, outcome, |other| other == d).rate()?)));
        let (d, rate) = rates.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let demand = &model.demands[d];
        let (verb, own) = if matches!(demand.sector, Sector::Agriculture | Sector::Domestic) {
            ("get", "their")
        } else {
            ("gets", "its")
        };
        Some(match &demand.area {
            _ if rate > 1.0 - 1e-9 => "Every demand is met in full.".into(),
            Some(area) if demand.name == demand.id => format!(
                "{} in {area} {verb} {} of {own} water, the least of any demand.",
                demand.sector.users(),
                percent(rate)
            ),
            _ => format!("{} gets {} of its water, the least of any demand.", demand.name, percent(rate)),
        })
    }

    /// The objective's value and bound, in a line.
    pub fn objective(&self) -> String {
        let goals = &self.model.goals;
        let kind =
            ["product, less is better", "balanced, less is better", "benefit, more is better"][goals.kind as usize];
        let value = goals
            .value(&self.findings.outcome.totals)
            .map_or("no value, for want of energy".into(), |value| significant(value, 8));
        let which = if self.model.priorities.is_empty() { "" } else { " that does as well on the priorities" };
        let bound = self
            .findings
            .bound
            .map(|bound| format!("; no schedule{which} can do better than {}", significant(bound, 8)));
        let bound = bound.unwrap_or_default();
        let is_scaled =
            goals.kind == ObjectiveKind::Balanced && self.status() == Status::Feasible && self.gap().is_some();
        let scale = significant(goals.scale(&self.findings.outcome.totals), 3);
        let scale = if is_scaled {
            format!(" The gap is their difference over {scale}, the part of the objective that is not constant.")
        } else {
            String::new()
        };
        format!("Objective ({kind}): {value}{bound}.{scale}")
    }

    /// How the schedule differs from another, which may be for another scenario. `name` is the other's, in lower case.
    pub fn against(&self, name: &str, other_model: &Model, other: &Outcome) -> String {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let (ours, theirs) = (Summary::new(model, outcome), Summary::new(other_model, other));
        let more = |change: f64| if change > 0.0 { "more" } else { "less" };
        let mut changes = Vec::new();
        let differing = model.priorities.iter().zip(&outcome.rank.scores).find_map(|(goal, ours)| {
            let theirs = other.rank.scores[other_model.priorities.iter().position(|other| other.name == goal.name)?];
            let how = if *ours < theirs { "better" } else { "worse" };
            ((ours - theirs).abs() > SCORE_TOLERANCE * goal.scale(theirs))
                .then(|| format!("\"{}\" {how} served", goal.name))
        });
        changes.extend(differing);
        let gain = ours.energy_mwh - theirs.energy_mwh;
        changes.extend(
            (gain.abs() > 1e-6 * ours.energy_mwh.abs() + 1e-9)
                .then(|| format!("{} {} energy", energy(gain.abs()), more(gain))),
        );
        for (what, ours, theirs) in
            [("supply", ours.supply_met, theirs.supply_met), ("ecology", ours.ecology_met, theirs.ecology_met)]
        {
            let differing = ours.zip(theirs).filter(|(ours, theirs)| percent(*ours) != percent(*theirs));
            changes.extend(
                differing
                    .map(|(ours, theirs)| format!("{} of {what} met instead of {}", percent(ours), percent(theirs))),
            );
        }
        let kept = outcome.final_storage().iter().sum::<f64>() - other.final_storage().iter().sum::<f64>();
        changes.extend(
            (kept.abs() > 1e3 * model.tolerance)
                .then(|| format!("{} {} water left at the end", self.system.volume().say(kept.abs()), more(kept))),
        );
        let values = model
            .goals
            .value(&outcome.totals)
            .zip(other_model.goals.value(&other.totals))
            .filter(|_| model.goals.kind == other_model.goals.kind);
        let values = values
            .map(|(ours, theirs)| (significant(ours, 6), significant(theirs, 6)))
            .filter(|(ours, theirs)| ours != theirs);
        changes.extend(values.map(|(ours, theirs)| format!("an objective of {ours} instead of {theirs}")));
        let missed = match other.violations.len() {
            0 => String::new(),
            1 => ", which misses a limit".into(),
            count => format!(", which misses limits {count} times"),
        };
        format!(
            "Against {name}{missed}: {}.",
            if changes.is_empty() { "no difference".into() } else { listed(&changes) }
        )
    }
}

/// A gap is a promise, so it is rounded up to the two digits that are shown.
fn rounded_up(gap: f64) -> f64 {
    let unit = libm::pow(10.0, libm::log10(gap).floor().min(-1.0) - 1.0);
    (gap / unit).ceil() * unit
}
