//! A schedule in a few figures and sentences, before any table.

use super::numbers::{Scale, energy, fixed, percent, significant};
use super::solution::OPTIMAL_GAP;
use super::{Report, Status};
use crate::engine::analysis::policy::Policy;
use crate::engine::analysis::{Service, Summary};
use crate::engine::language::listed;
use crate::engine::model::{MISSED, Model, Outcome, Place};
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

/// The reservoirs whose first release is put in words, at most.
const MOST_RELEASES: usize = 3;

impl Report<'_> {
    /// Who made the schedule, for a caption.
    pub fn maker(&self) -> String {
        let name = self.origin.solver.as_str();
        if let Some(swarm) = SolverKind::SWARMS.iter().find(|solver| solver.name() == name) {
            return tr!(
                "{}, seed {}, {} evaluations",
                swarm.title(),
                self.origin.seed,
                significant(self.origin.evaluations as f64, 1)
            );
        }
        let policy = Policy::ALL.iter().find(|policy| policy.name() == name).map(|policy| policy.title());
        String::from(policy.unwrap_or(match name {
            "convex" => tr!("Convex solver"),
            "tradeoff" => tr!("A point on the trade-off frontier"),
            "edited" => tr!("Edited by hand"),
            _ => tr!("A given schedule"),
        }))
    }

    /// The headline figures. The last says how near the best the schedule is.
    pub fn figures(&self) -> Vec<Figure> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let summary = Summary::new(model, outcome);
        let has_machines = model.links.iter().any(|link| link.machine.is_some());
        let benefit = self.benefit(outcome).map(|value| match self.currency() {
            Some(_) => (tr!("benefit"), value),
            None => (tr!("benefit, in the unit of its prices and values"), value),
        });
        let sectors =
            [tr!("of industry's water"), tr!("of farms' water"), tr!("of homes' water"), tr!("of the river's water")];
        let served = sectors.into_iter().zip(summary.sectors_met).map(|(label, met)| Some((label, percent(met?))));
        let figures = [benefit, has_machines.then(|| (tr!("net energy"), energy(summary.energy_mwh)))]
            .into_iter()
            .chain(served)
            .chain([
                self.peaks().next().map(|(_, peak, _, flow)| (tr!("peak release"), flow.say(peak))),
                Some(self.proof()),
            ]);
        figures.flatten().map(|(label, value)| Figure { label: label.into(), value }).collect()
    }

    /// A schedule's benefit with any currency, unless it has none or that is only its energy again.
    pub(super) fn benefit(&self, outcome: &Outcome) -> Option<String> {
        let goals = &self.model.goals;
        let value = goals
            .value(&outcome.totals)
            .filter(|_| goals.kind == ObjectiveKind::Benefit && !self.is_benefit_energy())?;
        Some([significant(value, 6).as_str()].into_iter().chain(self.currency()).collect::<Vec<_>>().join(" "))
    }

    /// The label and the figure that say how near the best the schedule is.
    fn proof(&self) -> (&'static str, String) {
        let within = |gap: f64| tr!("Within {}", percent(rounded_up(gap)));
        match (self.status(), self.gap()) {
            (Status::Infeasible, _) if self.findings.is_impossible => {
                (tr!("to keep every limit (proven)"), tr!("Impossible").into())
            }
            (Status::Infeasible, _) => (tr!("by this schedule"), tr!("Limits missed").into()),
            (Status::Optimal, _) => (tr!("with proof that none is better"), tr!("Optimal").into()),
            (Status::Feasible, Some(gap)) if self.model.priorities.is_empty() => {
                (tr!("of the best possible (proven)"), within(gap))
            }
            (Status::Feasible, Some(gap)) if gap > OPTIMAL_GAP => {
                (tr!("of the best that serves the priorities as well (proven)"), within(gap))
            }
            (Status::Feasible, Some(_)) => (tr!("that serves the priorities as well (proven)"), tr!("The best").into()),
            (Status::Feasible, None) => (tr!("but not proven to be near the best"), tr!("Feasible").into()),
        }
    }

    /// A reservoir's level with its unit, or its storage where it has no curve.
    pub(super) fn height(&self, n: usize, storage: f64) -> String {
        let (curve, level) = (&self.model.nodes[n].curve, self.system.level());
        if curve.is_constant() {
            return self.system.volume().say(storage);
        }
        let to_hundredths = fixed(level.of(curve.level(storage)), 2);
        format!("{} {}", to_hundredths.trim_end_matches('0').trim_end_matches('.'), level.symbol)
    }

    /// What the main reservoirs let out in the first period, by all ways together.
    fn first_release(&self) -> Option<String> {
        let (model, schedule) = (self.model, &self.findings.outcome.schedule);
        let (main, flow) = (model.main_reservoirs(), self.system.flow_in(&model.calendar, 0));
        let let_out = |n: &usize| {
            let volume = model.nodes[*n].leaving(|l| schedule.flow[l][0], |d| schedule.delivered[d][0]);
            tr!("{} from {}", flow.say(if volume > model.tolerance { volume } else { 0.0 }), model.nodes[*n].name)
        };
        let releases: Vec<String> = main.iter().map(let_out).collect();
        (1..=MOST_RELEASES)
            .contains(&main.len())
            .then(|| tr!("In {}, release {}.", model.calendar.phrase(0), listed(&releases)))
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
        story.extend(self.first_release().filter(|_| outcome.is_feasible()));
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
            let how = if is_required { tr!("its required storage, ") } else { "" };
            story.push(tr!(
                "{} ends {} at {how}{}.",
                node.name,
                model.calendar.phrase(model.periods() - 1),
                volume.say(last),
                how
            ));
        }
        let delayed = (0..model.links.len()).filter(|l| model.links[*l].transit.is_some());
        let under_way: f64 = delayed.map(|l| Place::InTransit(l, 0).read(model, outcome)).sum();
        if under_way > model.tolerance {
            story.push(tr!("{} is still on its way at the end.", self.system.volume().say(under_way)));
        }
        for (name, peak, safe, flow) in self.peaks().take(3) {
            let (is_flooding, peak, safe) = (peak > safe + model.tolerance, flow.say(peak), flow.say(safe));
            story.push(match is_flooding {
                true => tr!("{name} peaks at {peak}, above its safe flow of {safe}.", name, peak, safe),
                false => tr!("{name} peaks at {peak}, within its safe flow of {safe}.", name, peak, safe),
            });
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
                (over > 1e3 * model.tolerance)
                    .then(|| tr!("{} holds up to {} in its flood pool.", node.name, self.system.volume().say(over))),
            );
        }
        story
    }

    fn worst_served(&self) -> Option<String> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let rates = (0..model.demands.len())
            .filter_map(|d| Some((d, Service::new(model, outcome, |other| other == d).rate()?)));
        let (d, rate) = rates.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let demand = &model.demands[d];
        let (users, met) = (demand.sector.users(), percent(rate));
        let are_many = matches!(demand.sector, Sector::Agriculture | Sector::Domestic);
        Some(match demand.area.as_ref().filter(|_| demand.name == demand.id) {
            _ if rate > 1.0 - MISSED => tr!("Every demand is met in full.").into(),
            _ if model.demands.len() == 1 => tr!("{} gets {met} of its water.", demand.label(), met),
            Some(area) if are_many => {
                tr!("{users} in {area} get {met} of their water, the least of any demand.", users, area, met)
            }
            Some(area) => tr!("{users} in {area} gets {met} of its water, the least of any demand.", users, area, met),
            _ => tr!("{} gets {} of its water, the least of any demand.", demand.name, percent(rate)),
        })
    }

    /// The objective's value and bound, in a line.
    pub fn objective(&self) -> String {
        let goals = &self.model.goals;
        let kind = [tr!("product, less is better"), tr!("balanced, less is better"), tr!("benefit, more is better")]
            [goals.kind as usize];
        let value = goals
            .value(&self.findings.outcome.totals)
            .map_or(tr!("no value, for want of energy").into(), |value| significant(value, 8));
        let which = if self.model.priorities.is_empty() { "" } else { tr!(" that does as well on the priorities") };
        let bound = self
            .findings
            .bound
            .map(|bound| tr!("; no schedule{which} can do better than {}", significant(bound, 8), which));
        let bound = bound.unwrap_or_default();
        let is_scaled =
            goals.kind == ObjectiveKind::Balanced && self.status() == Status::Feasible && self.gap().is_some();
        let scale = significant(goals.scale(&self.findings.outcome.totals), 3);
        let scale = if is_scaled {
            tr!(" The gap is their difference over {scale}, the part of the objective that is not constant.", scale)
        } else {
            String::new()
        };
        let zero = match goals.kind == ObjectiveKind::Product && goals.value(&self.findings.outcome.totals) == Some(0.0)
        {
            true => {
                let balanced = significant(goals.balanced(&self.findings.outcome.totals), 6);
                tr!(
                    " The paper's product is 0, as it is whenever either shortage is; its balanced value, {balanced}, ranks it among such schedules.",
                    balanced
                )
            }
            false => String::new(),
        };
        tr!("Objective ({kind}): {value}{bound}.{scale}{zero}", kind, value, bound, scale, zero)
    }
}

/// A gap is a promise, so it is rounded up to the two digits that are shown.
fn rounded_up(gap: f64) -> f64 {
    let unit = libm::pow(10.0, libm::log10(gap).floor().min(-1.0) - 1.0);
    (gap / unit).ceil() * unit
}
