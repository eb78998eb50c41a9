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
            Self::StorageMin => tr!("least storage"),
            Self::StorageMax => tr!("most storage"),
            Self::FinalMin => tr!("least final storage"),
            Self::FinalMax => tr!("most final storage"),
            Self::Balance => tr!("balance"),
            Self::Min => tr!("least flow"),
            Self::Max => tr!("most flow"),
            Self::Minimum => tr!("least delivery"),
            Self::Amount => tr!("demand"),
            Self::Dead => tr!("dead storage"),
            Self::LevelRise => tr!("most rise in level"),
            Self::LevelFall => tr!("most fall in level"),
            Self::FlowRise => tr!("most rise in flow"),
            Self::FlowFall => tr!("most fall in flow"),
            Self::MaxByLevel => tr!("capacity at its level"),
            Self::FinalFlow => tr!("least final flow"),
            Self::Reverses => tr!("share of a reversible unit"),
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
            (true, _) => tr!("It is proven impossible to keep every limit. This is the plan that misses them least."),
            (false, true) => {
                tr!("None found: no schedule that keeps every limit was found, but that is no proof that none exists.")
            }
            (false, false) => tr!("This schedule does not keep every limit."),
        })];
        let mut groups: indexmap::IndexMap<(&str, u8), Vec<&Violation>> = indexmap::IndexMap::new();
        violations
            .iter()
            .for_each(|violation| groups.entry((&violation.id, violation.limit as u8)).or_default().push(violation));
        for group in groups.values().take(MOST_SENTENCES) {
            let worst = group.iter().rev().max_by(|a, b| a.amount.total_cmp(&b.amount)).unwrap_or(&group[0]);
            let first = self.model.calendar.phrase(group[0].period);
            let rest = if group.len() > 1 {
                tr!(" This limit is missed in {} periods, first in {first}.", group.len(), first)
            } else {
                String::new()
            };
            sentences.push(self.violation(worst) + &rest);
        }
        sentences.extend(
            (groups.len() > MOST_SENTENCES).then(|| tr!("{} more limits are missed.", groups.len() - MOST_SENTENCES)),
        );
        sentences
    }

    fn violation(&self, violation: &Violation) -> String {
        let (name, when) =
            (self.model.name_of(violation.kind, &violation.id), self.model.calendar.phrase(violation.period));
        let (required, amount) =
            (self.system.volume().say(violation.required), self.system.volume().say(violation.amount));
        let not = if self.findings.is_impossible { tr!("cannot") } else { tr!("does not") };
        match violation.limit {
            Limit::Balance if violation.actual < violation.required => {
                tr!("{name} {not} balance in {when}: {amount} more leaves it than reaches it.", name, not, when, amount)
            }
            Limit::Balance => {
                tr!(
                    "{name} {not} pass on all that reaches it in {when}: {amount} has nowhere to go.",
                    name,
                    not,
                    when,
                    amount
                )
            }
            Limit::StorageMin if violation.required == 0.0 => {
                tr!("{name} runs dry in {when}: {amount} more is asked of it than it has.", name, when, amount)
            }
            Limit::Dead => tr!(
                "{name} lets out {amount} in {when} from below its dead storage of {required}.",
                name,
                amount,
                when,
                required
            ),
            Limit::LevelRise => {
                tr!("{name} rises faster than it may in {when}: it ends {amount} too full.", name, when, amount)
            }
            Limit::LevelFall => {
                tr!("{name} falls faster than it may in {when}: it ends {amount} too low.", name, when, amount)
            }
            Limit::FlowRise => {
                tr!("The flow of {name} rises faster than it may in {when}: it is {amount} over.", name, when, amount)
            }
            Limit::FlowFall => {
                tr!("The flow of {name} falls faster than it may in {when}: it is {amount} short.", name, when, amount)
            }
            Limit::FinalFlow => {
                tr!("{name} {not} end with {required} on its way: it is {amount} short.", name, not, required, amount)
            }
            Limit::StorageMin | Limit::FinalMin => {
                tr!("{name} {not} end {when} at {required}: it is {amount} short.", name, not, when, required, amount)
            }
            Limit::StorageMax | Limit::FinalMax => {
                tr!(
                    "{name} {not} end {when} at or below {required}: it is {amount} over.",
                    name,
                    not,
                    when,
                    required,
                    amount
                )
            }
            Limit::Min => tr!(
                "{name} {not} carry its least flow of {required} in {when}: it is {amount} short.",
                name,
                not,
                required,
                when,
                amount
            ),
            Limit::Minimum => tr!(
                "{name} {not} get its minimum of {required} in {when}: it is {amount} short.",
                name,
                not,
                required,
                when,
                amount
            ),
            limit => tr!(
                "{name} goes past its {} of {required} in {when}: it is {amount} over.",
                limit.phrase(),
                name,
                required,
                when,
                amount
            ),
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
            Some(tr!("{} gets {} and {} gets {} in {}, though their weights are equal: a shortage counts as a share of each \
                 demand, so the same water does more for the smaller one. To cut both by the same percentage, put them in one supply priority.", small.label(), percent(met(a, t)), large.label(), percent(met(b, t)), model.calendar.phrase(t)))
        })
    }

    /// The periods in which a limit binds, in a few words.
    pub(super) fn when(&self, periods: &[usize]) -> String {
        match periods {
            [only] => self.model.calendar.phrase(*only),
            _ if periods.len() == self.model.periods() => tr!("every period").into(),
            _ => {
                let is_run = periods[periods.len() - 1] - periods[0] + 1 == periods.len();
                let (count, first) = (periods.len(), self.model.calendar.phrase(periods[0]));
                if is_run {
                    tr!("{count} periods from {first}", count, first)
                } else {
                    tr!("{count} periods, first {first}", count, first)
                }
            }
        }
    }

    fn binding(&self, binding: &Binding) -> String {
        let (volume, name) = (self.system.volume(), self.model.name_of(binding.kind, &binding.id));
        let (limit, when) = (binding.limit.phrase(), self.when(&binding.periods));
        let Some((unit, size)) = self.worth_unit() else {
            return tr!("The {limit} of {name} holds the plan back in {when}.", limit, name, when);
        };
        let worth = volume.back(binding.worth) * size;
        let worth = if unit == "MWh" { energy(worth) } else { format!("{} {unit}", significant(worth, 3)) };
        let eased = volume.symbol;
        if binding.periods.len() > 1 {
            return tr!(
                "The {limit} of {name} holds the plan back in {when}: easing it by 1 {eased} in each is worth as much as {worth}.",
                limit,
                name,
                when,
                eased,
                worth
            );
        }
        tr!(
            "The {limit} of {name} holds the plan back in {when}: easing it by 1 {eased} is worth as much as {worth}.",
            limit,
            name,
            when,
            eased,
            worth
        )
    }
}
