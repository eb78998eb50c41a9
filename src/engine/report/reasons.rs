//! Why a schedule is what it is: the limits that it misses, or those that bind it.

use super::Report;
use super::numbers::{energy, percent, significant};
use crate::engine::model::{Limit, Place, Violation};
use crate::engine::scenario::{ObjectiveKind, SolverKind};
use crate::engine::solve::convex::Binding;

/// Limits spelled out in sentences. The tables have them all.
const MOST_SENTENCES: usize = 6;

impl Limit {
    /// Its name in a sentence.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::StorageMin => "least storage",
            Self::StorageMax => "most storage",
            Self::FinalMin => "least final storage",
            Self::FinalMax => "most final storage",
            Self::Balance => "balance",
            Self::Min => "least flow",
            Self::Max => "most flow",
            Self::Minimum => "least delivery",
            Self::Amount => "demand",
            Self::Dead => "dead storage",
            Self::LevelRise => "most rise in level",
            Self::LevelFall => "most fall in level",
            Self::FlowRise => "most rise in flow",
            Self::FlowFall => "most fall in flow",
            Self::MaxByLevel => "capacity at its level",
            Self::FinalFlow => "least final flow",
            Self::Reverses => "share of a reversible unit",
        }
    }
}

impl Report<'_> {
    /// For an infeasible schedule, what is known and which limits it misses; otherwise the limits that cost most.
    pub fn reasons(&self) -> Vec<String> {
        let violations = &self.findings.outcome.violations;
        if violations.is_empty() {
            let binding = self.findings.margins.iter().flat_map(|margins| &margins.binding);
            return binding.take(3).map(|binding| self.binding(binding)).chain(self.uneven_shares()).collect();
        }
        let is_search = self.origin.solver == SolverKind::Convex.name() || self.origin.evaluations > 0;
        let mut sentences = vec![String::from(match (self.findings.is_impossible, is_search) {
            (true, _) => "It is proven impossible to keep every limit. This is the least-violating plan found.",
            (false, true) => {
                "None found: no schedule that keeps every limit was found, but that is no proof that none exists."
            }
            (false, false) => "This schedule does not keep every limit.",
        })];
        let mut groups: indexmap::IndexMap<(&str, u8), Vec<&Violation>> = indexmap::IndexMap::new();
        violations
            .iter()
            .for_each(|violation| groups.entry((&violation.id, violation.limit as u8)).or_default().push(violation));
        for group in groups.values().take(MOST_SENTENCES) {
            let worst = group.iter().rev().max_by(|a, b| a.amount.total_cmp(&b.amount)).unwrap_or(&group[0]);
            let first = self.model.calendar.phrase(group[0].period);
            let rest = if group.len() > 1 {
                format!(" This limit is missed in {} periods, first in {first}.", group.len())
            } else {
                String::new()
            };
            sentences.push(self.violation(worst) + &rest);
        }
        sentences.extend(
            (groups.len() > MOST_SENTENCES)
                .then(|| format!("{} more limits are missed.", groups.len() - MOST_SENTENCES)),
        );
        sentences
    }

    fn violation(&self, violation: &Violation) -> String {
        let (name, when) =
            (self.model.name_of(violation.kind, &violation.id), self.model.calendar.phrase(violation.period));
        let (required, amount) =
            (self.system.volume().say(violation.required), self.system.volume().say(violation.amount));
        let (not, miss) = (
            if self.findings.is_impossible { "cannot" } else { "does not" },
            if violation.actual < violation.required { "short" } else { "over" },
        );
        match violation.limit {
            Limit::Balance if miss == "short" => {
                format!("{name} {not} balance in {when}: {amount} more leaves it than reaches it.")
            }
            Limit::Balance => {
                format!("{name} {not} pass on all that reaches it in {when}: {amount} has nowhere to go.")
            }
            Limit::StorageMin if violation.required == 0.0 => {
                format!("{name} runs dry in {when}: {amount} more is asked of it than it has.")
            }
            Limit::Dead => format!("{name} lets out {amount} in {when} from below its dead storage of {required}."),
            Limit::LevelRise => format!("{name} rises faster than it may in {when}: it ends {amount} too full."),
            Limit::LevelFall => format!("{name} falls faster than it may in {when}: it ends {amount} too low."),
            Limit::FlowRise => format!("The flow of {name} rises faster than it may in {when}: it is {amount} over."),
            Limit::FlowFall => format!("The flow of {name} falls faster than it may in {when}: it is {amount} short."),
            Limit::FinalFlow => format!("{name} {not} end with {required} on its way: it is {amount} short."),
            Limit::StorageMin | Limit::FinalMin => {
                format!("{name} {not} end {when} at {required}: it is {amount} short.")
            }
            Limit::StorageMax | Limit::FinalMax => {
                format!("{name} {not} end {when} at or below {required}: it is {amount} over.")
            }
            Limit::Min => format!("{name} {not} carry its least flow of {required} in {when}: it is {amount} short."),
            Limit::Minimum => format!("{name} {not} get its minimum of {required} in {when}: it is {amount} short."),
            limit => format!("{name} goes past its {} of {required} in {when}: it is {amount} over.", limit.phrase()),
        }
    }

    /// Why two demands of one weight at one node get different shares, which surprises most people.
    fn uneven_shares(&self) -> Option<String> {
        let (model, delivered) = (self.model, &self.findings.outcome.schedule.delivered);
        let is_weighed = model.goals.kind != ObjectiveKind::Benefit && self.findings.margins.is_some();
        let is_ranked = |d: usize| {
            model
                .priorities
                .iter()
                .flat_map(|goal| &goal.targets)
                .any(|target| matches!(target.place, Place::Delivered(own, _) if own == d))
        };
        let mut pairs = model
            .nodes
            .iter()
            .flat_map(|node| node.demands.iter().flat_map(|a| node.demands.iter().map(move |b| (*a, *b))));
        pairs.find_map(|(a, b)| {
            let (small, large) = (&model.demands[a], &model.demands[b]);
            let met = |d: usize, t: usize| 1.0 - model.demands[d].shortage(t, delivered[d][t]);
            let is_uneven = |t: &usize| 0.0 < small.amount[*t] && small.amount[*t] < large.amount[*t] && met(a, *t) > met(b, *t) + 0.05;
            let are_alike = is_weighed && a != b && small.side() == large.side() && small.weight == large.weight;
            let t = (0..model.periods()).take_while(|_| are_alike).find(is_uneven).filter(|_| !is_ranked(a) && !is_ranked(b))?;
            Some(format!(
                "{} gets {} and {} gets {} in {}, though their weights are equal: a shortage counts as a share of each \
                 demand, so the same water does more for the smaller one. To cut both by the same percentage, put them in one supply priority.",
                small.label(),
                percent(met(a, t)),
                large.label(),
                percent(met(b, t)),
                model.calendar.phrase(t)
            ))
        })
    }

    /// The periods in which a limit binds, in a few words.
    pub(super) fn when(&self, periods: &[usize]) -> String {
        match periods {
            [only] => self.model.calendar.phrase(*only),
            _ if periods.len() == self.model.periods() => "every period".into(),
            _ => {
                let is_run = periods[periods.len() - 1] - periods[0] + 1 == periods.len();
                let first = self.model.calendar.phrase(periods[0]);
                format!("{} periods{} {first}", periods.len(), if is_run { " from" } else { ", first" })
            }
        }
    }

    /// The MWh that are worth as much as one unit of the objective, where energy has one steady worth.
    pub(super) fn mwh_per_unit(&self) -> Option<f64> {
        let goals = &self.model.goals;
        let counts = goals.kind == ObjectiveKind::Balanced && goals.weights.energy > 0.0 && goals.installed_mwh > 0.0;
        counts.then(|| goals.installed_mwh / goals.weights.energy)
    }

    fn binding(&self, binding: &Binding) -> String {
        let (volume, name) = (self.system.volume(), self.model.name_of(binding.kind, &binding.id));
        let worth = volume.back(binding.worth);
        let gain = match self.mwh_per_unit() {
            Some(mwh) => format!("is worth as much as {}", energy(worth * mwh)),
            None => format!("improves the objective by {}", significant(worth, 3)),
        };
        format!(
            "The {} of {name} binds in {}: easing it by 1 {} {gain}.",
            binding.limit.phrase(),
            self.when(&binding.periods),
            volume.symbol
        )
    }
}
