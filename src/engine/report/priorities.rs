//! How each priority fares: its score, when it is missed, and why.

use super::numbers::{percent, readable, significant};
use super::{Column, Report, Table};
use crate::engine::language::{listed, paragraph};
use crate::engine::model::{HM3_PER_HOUR, MISSED, Place, Priority, SCORE_TOLERANCE, Subject, Target};
use serde::{Deserialize, Serialize};

/// The limits named as causes, at most.
const MOST_LIMITS: usize = 3;

/// A priority in a result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct GoalResult {
    /// Its name, or else what it asks in a few words.
    pub name: String,
    /// Less is better, but for a firm power.
    pub score: f64,
    /// A score that no schedule betters without scoring worse on a priority before it.
    pub bound: Option<f64>,
    /// The periods in which it is missed, from 0.
    pub periods_missed: Vec<usize>,
    /// What keeps it from scoring better, in a sentence.
    pub cause: Option<String>,
}

/// A priority beside the headline.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct GoalLine {
    /// Its name.
    pub name: String,
    /// Whether it is missed in any period.
    pub is_missed: bool,
    /// How it fares, in a word or a figure.
    pub brief: String,
    /// When it is missed and why, in sentences.
    pub detail: String,
}

impl Report<'_> {
    /// Each priority's score and bound.
    pub fn priorities(&self) -> Vec<GoalResult> {
        let outcome = &self.findings.outcome;
        let result = |(index, goal): (usize, &Priority)| GoalResult {
            name: goal.name.clone(),
            score: goal.score(outcome.rank.scores[index]),
            bound: self.goal_bound(index).map(|bound| goal.score(bound)),
            periods_missed: goal.periods_missed(self.model, outcome),
            cause: self.cause(index),
        };
        self.model.priorities.iter().enumerate().map(result).collect()
    }

    /// As a cost. One that the schedule passes by rounding alone becomes the schedule's.
    fn goal_bound(&self, index: usize) -> Option<f64> {
        let (cost, bound) = (self.findings.outcome.rank.scores[index], self.findings.goals.get(index)?.bound?);
        Some(if bound - cost <= 1e-7 * self.model.priorities[index].scale(cost) { bound.min(cost) } else { bound })
    }

    /// Whether a priority's score is proven to be within a millionth of the best.
    pub(super) fn is_goal_proven(&self, index: usize) -> bool {
        let (goal, cost) = (&self.model.priorities[index], self.findings.outcome.rank.scores[index]);
        self.goal_bound(index).is_some_and(|bound| cost - bound <= SCORE_TOLERANCE * goal.scale(cost).max(1.0))
    }

    /// Each priority in words.
    pub fn goal_lines(&self) -> Vec<GoalLine> {
        let line = |(goal, result): (&Priority, GoalResult)| {
            let (brief, standing) = self.standing(goal, &result);
            let detail = paragraph(&[Some(standing), result.cause].into_iter().flatten().collect::<Vec<_>>());
            GoalLine { name: result.name, is_missed: !result.periods_missed.is_empty(), brief, detail }
        };
        self.model.priorities.iter().zip(self.priorities()).map(line).collect()
    }

    /// A sentence or two for each priority, numbered.
    pub fn goal_sentences(&self) -> Vec<String> {
        self.goal_lines()
            .iter()
            .zip(1..)
            .map(|(line, rank)| format!("{rank}. {}: {}", line.name, line.detail))
            .collect()
    }

    /// How a priority fares: in brief, and in a sentence.
    fn standing(&self, goal: &Priority, result: &GoalResult) -> (String, String) {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let miss = |target: &Target| goal.miss(target, model, outcome);
        let worst = goal.targets.iter().rev().max_by(|a, b| miss(a).total_cmp(&miss(b)));
        let Some(worst) = worst.filter(|worst| goal.is_extreme() || miss(worst) > MISSED) else {
            return (tr!("Met").into(), tr!("Met in every period.").into());
        };
        let (value, when) = (worst.place.read(model, outcome), model.calendar.phrase(worst.place.period()));
        if goal.is_extreme() {
            let figure = self.quantity(worst, value);
            let sentence = if goal.side > 0.0 {
                tr!("Never above {figure}.", figure)
            } else {
                tr!("Never below {figure}.", figure)
            };
            return (figure, sentence);
        }
        let missed = tr!("Missed in {}", self.when(&result.periods_missed));
        let at_worst = if result.periods_missed.len() > 1 { tr!("at worst, in {when}, ", when) } else { String::new() };
        if let (Subject::Supply, Place::Delivered(d, _)) = (goal.subject, worst.place) {
            let met: f64 = goal.targets.iter().map(|target| target.weight * (1.0 - miss(target))).sum();
            let least = tr!("{} gets {}", model.demands[d].label(), percent(1.0 - miss(worst)));
            return (
                tr!("{} met", percent(met)),
                tr!("{missed}; {at_worst}{least}. In all, {} is met.", percent(met), missed, at_worst, least),
            );
        }
        let [value, target] = [value, worst.value].map(|value| self.quantity(worst, value));
        let brief = tr!("Missed in {} of {}", result.periods_missed.len(), model.periods());
        (brief, tr!("{missed}; {at_worst}it is {value} against {target}.", missed, at_worst, value, target))
    }

    /// A target's value with its unit: a level where there is a curve, a rate, or MW.
    fn quantity(&self, target: &Target, value: f64) -> String {
        let (place, (n, _)) = (target.place, target.place.indices());
        let is_on_curve = self.model.nodes.get(n).is_some_and(|node| target.value <= node.curve.volume(f64::MAX));
        let hours = self.model.hours[place.period()];
        match place {
            Place::Storage(n, _) if is_on_curve => self.height(n, value),
            Place::Flow(..) => self.system.rate().say(value / hours / HM3_PER_HOUR),
            Place::Output(..) => format!("{} MW", readable(value / hours)),
            _ => self.system.volume().say(value),
        }
    }

    fn cause(&self, index: usize) -> Option<String> {
        let (model, found) = (self.model, self.findings.goals.get(index)?);
        let goal = &model.priorities[index];
        let Some(causes) = &found.causes else {
            found.bound.filter(|_| !self.is_goal_proven(index))?;
            return Some(tr!("Another schedule may serve it better.").into());
        };
        let higher: Vec<String> =
            causes.goals.iter().map(|higher| format!("\"{}\"", model.priorities[*higher].name)).collect();
        let higher = match &higher[..] {
            [] => None,
            [only] => Some(tr!("{only}, which ranks higher", only)),
            several => Some(tr!("{}, which rank higher", listed(several))),
        };
        let missed = goal.periods_missed(model, &self.findings.outcome);
        let limits = causes.limits.iter().take(MOST_LIMITS).map(|limit| {
            // A limit that is only just reached in another period has a multiplier there too, but is not the cause.
            let shared: Vec<usize> =
                limit.periods.iter().copied().filter(|t| missed.binary_search(t).is_ok()).collect();
            let periods = if shared.is_empty() { &limit.periods } else { &shared };
            tr!("the {} of {} ({})", limit.limit.phrase(), model.name_of(limit.kind, &limit.id), self.when(periods))
        });
        let limits: Vec<String> = limits.chain(self.full_plant(goal)).collect();
        let causes: Vec<String> = higher.into_iter().chain((!limits.is_empty()).then(|| listed(&limits))).collect();
        Some(match (causes.is_empty(), goal.side > 0.0) {
            (false, _) => tr!("It is held back by {}.", causes.join(tr!(", and by "))),
            (true, false) => tr!("No more water can reach it then.").into(),
            (true, true) => tr!("The water has nowhere else to go then.").into(),
        })
    }

    /// The outage or the capacity of a plant that makes all the MW it can in a period that holds a power goal back.
    fn full_plant(&self, goal: &Priority) -> Option<String> {
        let (model, outcome) = (self.model, &self.findings.outcome);
        let cost = goal.cost(model, outcome);
        let floor = if goal.is_extreme() { cost - MISSED * goal.scale(cost) } else { MISSED };
        let mut periods = goal
            .targets
            .iter()
            .filter(|target| goal.miss(target, model, outcome) > floor)
            .map(|target| target.place.period());
        periods.find_map(|t| {
            let (l, machine) = model.machines().filter(|(l, _)| goal.machines.contains(l)).find(|(l, machine)| {
                let most =
                    machine.capacity_at(model.head(machine, outcome, t)) * machine.service_hours(t, model.hours[t]);
                outcome.energy[*l][t] >= most * (1.0 - MISSED)
            })?;
            let (plant, is_out) = (&model.links[l].name, machine.service_hours(t, 1.0) < 1.0);
            Some(if is_out { tr!("an outage of {plant}", plant) } else { tr!("the capacity of {plant}", plant) })
        })
    }

    pub(super) fn priorities_table(&self) -> Table {
        let (results, lines) = (self.priorities(), self.goal_lines());
        let figure = |number: f64| significant(if number.abs() < 1e-10 { 0.0 } else { number }, 6);
        let columns = vec![
            Column::text(
                tr!("Priority"),
                results.iter().zip(1..).map(|(result, rank)| format!("{rank}. {}", result.name)),
            ),
            Column::text(tr!("Outcome"), lines.into_iter().map(|line| line.brief)),
            Column::numbers(tr!("Periods missed"), "", results.iter().map(|result| result.periods_missed.len() as f64)),
            Column::text(tr!("Score"), results.iter().map(|result| figure(result.score))),
            Column::text(tr!("Best possible"), results.iter().map(|result| result.bound.map_or("–".into(), figure))),
        ];
        let note = tr!(
            "A score is the mean miss, with deep misses counting extra; for a firm power it is MW, and for a peak m³/s. \
                    No schedule passes the best possible without doing worse on a priority above."
        );
        Table::new("priorities", tr!("Priorities"), note, columns)
    }
}
