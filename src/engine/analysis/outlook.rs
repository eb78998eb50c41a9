//! From today's storages over the coming periods: what to release now, and what may follow.

use super::forecast::{self, Forecast};
use super::hindcast::Trial;
use super::policy::Policy;
use super::ranks::quantile;
use super::training::{self, Train, in_words};
use crate::engine::model::{History, Model, Outcome, Place, Subject};
use crate::engine::operate::River;
use crate::engine::operate::stochastic::{Guide, Lesson, Samples, Sequel, Stochastic, samples_from};
use crate::engine::scenario::{Problems, Unit, limits};
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The first period is settled for inflows that are passed, from below, with these chances. The middle one is the median.
pub const CHANCES: [f64; 5] = [0.1, 0.25, 0.5, 0.75, 0.9];

/// With fewer members than this the chances are rough.
const FEW_MEMBERS: usize = 10;

/// An outlook, as it is asked for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    /// `stochastic`, which is the default, `rules` or `standard`.
    pub policy: Option<Policy>,
    /// Only this many of the horizon's periods.
    pub periods: Option<usize>,
    /// In place of the record's years.
    pub members: Vec<Forecast>,
    /// Levels to watch; or else those that the priorities ask for.
    pub below: Vec<Threshold>,
}

/// A level to watch. For a reservoir with no curve it is a storage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Threshold {
    /// The reservoir's id.
    pub node: String,
    /// The level.
    pub level: f64,
    /// Its unit, where that is not the scenario's.
    #[serde(default)]
    pub unit: Option<Unit>,
}

/// One member's run: by link, demand and node, and then by period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Member {
    pub name: String,
    pub storage: Vec<Vec<f64>>,
    pub flow: Vec<Vec<f64>>,
    pub delivered: Vec<Vec<f64>>,
    pub misses_limits: bool,
}

/// The first period at one inflow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct FirstPeriod {
    /// To all nodes together.
    pub inflow: f64,
    pub flow: Vec<f64>,
    pub delivered: Vec<f64>,
    /// At its end.
    pub storage: Vec<f64>,
}

/// A reservoir, and the storage to watch for in each period.
pub type Watch = (usize, Vec<f64>);

/// What an outlook finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    /// The policy that ran each member.
    pub policy: Policy,
    /// How many periods it looked at.
    pub periods: usize,
    /// The record's years that gave the members, unless a forecast did.
    pub years: Option<String>,
    /// Whether the policy counts on years after the horizon.
    pub goes_on: bool,
    /// Each one's run.
    pub members: Vec<Member>,
    /// For each of [`CHANCES`].
    pub first: Vec<FirstPeriod>,
    /// The levels to watch.
    pub watches: Vec<Watch>,
    /// The learnt policy's tables.
    pub guide: Option<Guide>,
    /// What the user should be warned of.
    pub warnings: Vec<String>,
}

/// An outlook that has been checked.
pub struct Prepared {
    /// What the policy learns on and runs: at least the periods looked at.
    model: Model,
    water_left: Vec<f64>,
    history: Option<History>,
    members: forecast::Ensemble,
    /// Without its members and its first period.
    outlook: Outlook,
}

impl Threshold {
    fn watch(&self, model: &Model) -> Result<Watch, Problems> {
        let (n, units) = (model.node_named("below", &self.node)?, model.scenario.units.unwrap_or_default());
        let (node, fault) = (&model.nodes[n], |message: String| Err(Problems::one("below", message)));
        let own = if node.curve.is_constant() { units.water.unit() } else { units.level.unit() };
        let (unit, (lowest, highest)) = (self.unit.unwrap_or(own), node.curve.levels());
        let value = self.level * unit.measure().factor();
        let storage = match unit.measure() {
            _ if !node.is_reservoir => return fault(tr!("{} has no storage.", node.name)),
            crate::engine::scenario::Measure::Volume(_) if value.is_finite() => value,
            crate::engine::scenario::Measure::Level(_) if node.curve.is_constant() => {
                return fault(tr!("{} has no curve, so give a storage in place of a level.", node.name));
            }
            crate::engine::scenario::Measure::Level(_) if (lowest - 1e-9..=highest + 1e-9).contains(&value) => {
                node.curve.volume(value)
            }
            crate::engine::scenario::Measure::Level(size) => {
                let (level, name, unit) = (self.level, &node.name, unit.name());
                let [lowest, highest] = [lowest, highest].map(|end| format!("{:.1}", end / size));
                return fault(tr!(
                    "the level {level} {unit} is outside the curve of {name}, {lowest} to {highest} {unit}.",
                    level,
                    unit,
                    name,
                    lowest,
                    highest
                ));
            }
            _ => return fault(tr!("{} {} is neither a level nor a storage.", self.level, unit.name())),
        };
        Ok((n, vec![storage; model.periods()]))
    }
}

/// The storages that the priorities ask for.
fn goals_to_watch(model: &Model) -> Vec<Watch> {
    let floors = model.priorities.iter().filter(|goal| goal.subject == Subject::Storage && goal.side < 0.0);
    let watch = |goal: &crate::engine::model::Priority| {
        let Place::Storage(n, _) = goal.targets.first()?.place else { return None };
        Some((n, goal.targets.iter().map(|target| target.value).collect()))
    };
    floors.filter_map(watch).collect()
}

impl Request {
    /// The periods to look at. A horizon that leaves the record few members is cut to two years, with a warning.
    fn periods(&self, given: &Model) -> Result<(usize, Vec<String>), Problems> {
        let (all, usual) = (given.periods(), 2 * given.calendar.step.per_year());
        let members =
            || training::own_history(given).map_or(FEW_MEMBERS, |history| training::each_year(given, &history).len());
        match self.periods {
            Some(periods) if (1..=all).contains(&periods) => Ok((periods, Vec::new())),
            Some(periods) => Err(Problems::one(
                "periods",
                tr!("is {periods}, but must lie from 1 to the horizon's {all}.", periods, all),
            )),
            None if self.members.is_empty() && all > 2 * usual && members() < FEW_MEMBERS => {
                let warning = tr!(
                    "The record is hardly longer than the horizon, so the outlook covers its first {usual} periods. Choose another number with --periods.",
                    usual
                );
                Ok((usual, vec![warning]))
            }
            None => Ok((all, Vec::new())),
        }
    }

    /// Fails where the members, the levels or the record will not do.
    pub fn prepare(&self, given: &Model) -> Result<Prepared, Problems> {
        let policy = self.policy.unwrap_or(Policy::Stochastic);
        if matches!(policy, Policy::Rolling | Policy::Foresight) || (policy == Policy::Rules && given.rules.is_empty())
        {
            return Err(Problems::one(
                "policy",
                tr!("an outlook runs stochastic, standard, or the scenario's own rules if it has any."),
            ));
        }
        let (periods, mut warnings) = self.periods(given)?;
        let shown = if periods < given.periods() { given.shortened(periods) } else { given.clone() };
        let (members, history, more_warnings, model) = if self.members.is_empty() {
            let (history, warning) = Train::All.select(&training::own_history(given)?)?;
            let members = training::each_year(&shown, &history)
                .into_iter()
                .map(|(year, member)| (year.to_string(), member))
                .collect();
            // What the water is worth at the end of a short outlook depends on the rest of the year.
            let year = training::at_least_a_year(given);
            let model =
                if year.spans_a_year() { year.shortened(periods.max(year.calendar.step.per_year())) } else { year };
            (members, Some(history), Vec::from_iter(warning), model)
        } else {
            let (members, warnings) = forecast::members(&shown, &self.members)?;
            // What the water is worth when a short forecast ends is learnt from the record, over a year after it if it can be.
            let history = training::own_history(given)
                .ok()
                .filter(|history| training::is_enough(history) && !shown.spans_a_year());
            let year = given.calendar.step.per_year();
            let longer = history
                .as_ref()
                .and_then(|_| [periods + year, year].into_iter().find_map(|all| training::lengthened(given, all)));
            (members, history.filter(|_| longer.is_some()), warnings, longer.unwrap_or_else(|| shown.clone()))
        };
        warnings.extend(more_warnings);
        let is_forecast = !self.members.is_empty();
        if members.is_empty() {
            let message = tr!(
                "the record is shorter than the horizon, {periods} periods, so no year of it can be a member.",
                periods
            );
            return Err(Problems::one("record", message));
        }
        if members.len().saturating_mul(shown.decisions()) > limits::DECISIONS {
            return Err(Problems::one(
                "members",
                tr!("members times decisions are past the limit of 5 million. Look at fewer periods."),
            ));
        }
        if !is_forecast && members.len() < FEW_MEMBERS && warnings.is_empty() {
            let count = members.len();
            warnings.push(tr!(
                "The record gives so long a horizon few members ({count}), so the chances are rough.",
                count
            ));
        }
        let goes_on = model.spans_a_year();
        let is_unguarded = |(_, node): (usize, &crate::engine::model::Node)| {
            node.final_value == 0.0 && node.limits(model.periods() - 1).0 <= node.min[model.periods() - 1]
        };
        if policy == Policy::Stochastic && !goes_on && model.reservoirs().all(is_unguarded) {
            warnings.push(tr!("Nothing gives the water left at the end any worth, so the policy may draw the reservoirs down. Give a final storage, or an inflow record of three years or more with demands and limits for a whole year.").into());
        }
        let trial = Trial::new(&model);
        let water_left =
            if goes_on { trial.water_value } else { model.nodes.iter().map(|node| node.final_value).collect() };
        let watches = self.below.iter().map(|threshold| threshold.watch(&shown)).collect::<Result<Vec<_>, _>>()?;
        let watches = if watches.is_empty() { goals_to_watch(&shown) } else { watches };
        let years = history.as_ref().filter(|_| !is_forecast).map(|history| in_words(history.span()));
        let outlook = Outlook {
            policy,
            periods,
            years,
            goes_on,
            members: Vec::new(),
            first: Vec::new(),
            watches,
            guide: None,
            warnings,
        };
        // The water left is valued in place of any final limit, or held to it.
        let model = if goes_on { trial.model } else { Model { goals: trial.model.goals, ..model } };
        Ok(Prepared { model, water_left, history, members, outlook })
    }
}

impl Prepared {
    fn samples(&self, periods: Range<usize>) -> Samples {
        let is_forecast = self.outlook.years.is_none();
        if let Some(history) = self.history.as_ref().filter(|_| !is_forecast || periods.end > self.outlook.periods) {
            // The record's years are not the forecast's members, so none may share a place with one.
            let unrelated = vec![None; if is_forecast { self.members.len() } else { 0 }];
            return [unrelated, samples_from(history, &self.model, periods)].concat();
        }
        let sums = |member: &Model| {
            member.nodes.iter().map(|node| Some(node.inflow.get(periods.clone())?.iter().sum())).collect()
        };
        self.members.iter().map(|(_, member)| sums(member)).collect()
    }

    /// Runs the first periods of the model with other inflows.
    async fn operate(&self, policy: Option<&Stochastic>, inflows: &[Vec<f64>], work: &Work) -> Outcome {
        let mut model = self.model.clone();
        model
            .nodes
            .iter_mut()
            .zip(inflows)
            .for_each(|(node, inflow)| node.inflow[..inflow.len()].copy_from_slice(inflow));
        let rules = if self.outlook.policy == Policy::Rules { &model.rules[..] } else { &[] };
        let mut river = policy.map_or_else(|| River::new(&model), |policy| policy.river(&model));
        for t in 0..inflows[0].len() {
            match policy {
                Some(policy) => policy.operate(&model, &mut river, t, work).await,
                None => work.spend(river.operate(t, rules, None)).await,
            }
        }
        river.finish()
    }

    /// Learns the policy, and runs each member. `progress` hears the share done.
    pub async fn run(self, work: &Work, progress: &dyn Fn(f64)) -> Outlook {
        let (mut outlook, samples) = (self.outlook.clone(), |periods| self.samples(periods));
        let lesson =
            Lesson { model: &self.model, samples: &samples, water_left: &self.water_left, sequel: Sequel::MoreYears };
        let policy = match outlook.policy {
            Policy::Stochastic => Some(Stochastic::learn(&lesson, work, &|share| progress(0.9 * share)).await),
            _ => None,
        };
        let cut = |rows: Vec<Vec<f64>>, length: usize| rows.into_iter().map(|row| row[..length].to_vec()).collect();
        for (name, member) in &self.members {
            let inflows: Vec<Vec<f64>> = member.nodes.iter().map(|node| node.inflow.clone()).collect();
            let Outcome { schedule, storage, violations, .. } = self.operate(policy.as_ref(), &inflows, work).await;
            let (periods, name) = (outlook.periods, name.clone());
            let misses_limits = violations.iter().any(|miss| miss.period < periods);
            let (flow, delivered) = (cut(schedule.flow, periods), cut(schedule.delivered, periods));
            outlook.members.push(Member { name, storage: cut(storage, periods + 1), flow, delivered, misses_limits });
            progress(0.9 + 0.1 * outlook.members.len() as f64 / self.members.len() as f64);
        }
        for chance in CHANCES {
            let inflow = |n: usize| {
                let mut firsts: Vec<f64> = self.members.iter().map(|(_, member)| member.nodes[n].inflow[0]).collect();
                firsts.sort_by(f64::total_cmp);
                vec![quantile(&firsts, chance)]
            };
            let inflows: Vec<Vec<f64>> = (0..self.model.nodes.len()).map(inflow).collect();
            let Outcome { schedule, storage, .. } = self.operate(policy.as_ref(), &inflows, work).await;
            let at = |rows: &[Vec<f64>], t: usize| rows.iter().map(|row| row[t]).collect();
            let (flow, delivered) = (at(&schedule.flow, 0), at(&schedule.delivered, 0));
            outlook.first.push(FirstPeriod {
                inflow: inflows.concat().iter().sum(),
                flow,
                delivered,
                storage: at(&storage, 1),
            });
        }
        Outlook { guide: policy.map(|policy| policy.guide()), ..outlook }
    }
}

impl Outlook {
    /// For each period, the share of the members in which something has happened by its end.
    pub fn chance_so_far(&self, happens: impl Fn(&Member, usize) -> bool) -> Vec<f64> {
        let firsts: Vec<usize> =
            self.members.iter().filter_map(|member| (0..self.periods).find(|t| happens(member, *t))).collect();
        (0..self.periods)
            .map(|t| firsts.iter().filter(|first| **first <= t).count() as f64 / self.members.len() as f64)
            .collect()
    }

    /// The same for a reservoir ending a period below a storage, by more than rounding.
    pub fn chance_below(&self, model: &Model, (n, storage): &Watch) -> Vec<f64> {
        self.chance_so_far(|member, t| member.storage[*n][t + 1] < storage[t] - model.tolerance)
    }
}
