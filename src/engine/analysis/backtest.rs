//! Scores a policy that learns: on the years that it is told to learn from, or else each year on the others.

use super::answer::{Answer, Origin};
use super::derive::{self, Derivation};
use super::hindcast::{Run, Trial};
use super::policy::Policy;
use super::record::{Record, Years};
use super::rolling;
use super::training::{self, Train, in_words};
use crate::engine::model::{History, Model, Outcome};
use crate::engine::operate::River;
use crate::engine::operate::stochastic::{Guide, Lesson, Sequel, Stochastic, samples_from};
use crate::engine::scenario::{Problems, Settings};
use crate::engine::solve::Findings;
use crate::engine::solve::task::Work;
use chrono::Datelike;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The years are scored in this many blocks, each by a policy that learnt from all the others.
const FOLDS: usize = 5;

/// A hindcast, as it is asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    /// One policy, or else all that the scenario and its record allow.
    pub policy: Option<Policy>,
    /// The years to learn from; or else, for each year, others.
    pub train: Option<Train>,
    /// A record each of whose years stands in for the inflow.
    pub records: Option<Vec<Record>>,
    /// Multiplies that record's inflows.
    pub climate: f64,
}

impl Default for Request {
    fn default() -> Self {
        Self { policy: None, train: None, records: None, climate: 1.0 }
    }
}

/// One policy that learns, on the scenario's own inflows or on some years of a record.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Backtest {
    pub(super) policy: Policy,
    pub(super) request: Request,
    pub(super) years: Vec<i32>,
}

/// What a backtest gives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tested {
    /// One for each year, or one for the horizon.
    pub runs: Vec<Run>,
    /// The schedule, if there is only one.
    pub answer: Option<Answer>,
    /// The tables of the last policy that was learnt, and the years behind them.
    pub guide: Option<(Guide, String)>,
}

impl Request {
    /// The model that the policies are run on.
    pub fn model(&self, given: &Model) -> Result<Model, Problems> {
        if self.records.is_some() { Ok(given.clone()) } else { training::with_known_inflows(given) }
    }
}

pub(super) fn folds(years: &[i32]) -> Vec<&[i32]> {
    let count = FOLDS.min(years.len());
    (0..count).map(|fold| &years[fold * years.len() / count..(fold + 1) * years.len() / count]).collect()
}

/// A backtest that has been checked.
pub struct Prepared {
    policy: Policy,
    trial: Trial,
    /// Each year's trial, or the horizon's.
    trials: Vec<(Option<i32>, Trial)>,
    /// Each policy's record, with the calendar years of the horizon in which it decides.
    lessons: Vec<(History, RangeInclusive<i32>)>,
    trained_on: String,
}

impl Backtest {
    /// Fails where the record will not do.
    pub fn prepare(&self, given: &Model) -> Result<Prepared, Problems> {
        let (model, Request { train, records, climate, .. }) = (self.request.model(given)?, &self.request);
        let (trial, calendar) = (Trial::new(&model), model.calendar);
        let own_years = calendar.start.year()..=calendar.date(calendar.periods - 1).year();
        let (history, trials, tested) = match records {
            Some(records) => {
                let years = Years::new(&model, records, *climate)?;
                let trials = self.years.iter().filter_map(|year| Some((Some(*year), years.trial(*year)?))).collect();
                let (first, last) = (self.years.first().unwrap_or(&0), self.years.last().unwrap_or(&0));
                (years.history()?, trials, vec![*first..=last + own_years.end() - own_years.start()])
            }
            None => {
                let years: Vec<i32> = own_years.clone().collect();
                let blocks = if model.periods() > calendar.step.per_year() { folds(&years) } else { vec![&years[..]] };
                let blocks = blocks.into_iter().map(|years| years[0]..=years[years.len() - 1]).collect();
                (training::own_history(given)?, vec![(None, trial.clone())], blocks)
            }
        };
        let unseen = |years: RangeInclusive<i32>| {
            (history.keeping(|year| !years.contains(&year)), if records.is_some() { own_years.clone() } else { years })
        };
        let lessons: Vec<_> = match train {
            Some(train) => vec![(train.select(&history)?.0, own_years.clone())],
            None => tested.into_iter().map(unseen).collect(),
        };
        for (history, _) in &lessons {
            with_lesson(&trial, history, |lesson| lesson.check())?;
            if self.policy == Policy::Rules {
                derive::Search::on(&model, history, &Derivation::default())?;
            }
        }
        Ok(Prepared {
            policy: self.policy,
            trial,
            trials,
            lessons,
            trained_on: train.map_or("other years".into(), String::from),
        })
    }
}

fn with_lesson<T>(trial: &Trial, history: &History, act: impl FnOnce(&Lesson) -> T) -> T {
    let samples = |periods| samples_from(history, &trial.model, periods);
    act(&Lesson { model: &trial.model, samples: &samples, water_left: &trial.water_value, sequel: Sequel::Nothing })
}

impl Prepared {
    /// Learns each policy, and runs it on its years. `progress` hears the share done.
    pub async fn run(self, work: &Work, progress: &dyn Fn(f64)) -> Tested {
        let (outcomes, guide) = match self.policy {
            Policy::Rolling => (self.rolling(work, progress).await, None),
            _ => self.in_turn(work, progress).await,
        };
        let score = |((year, trial), outcome): (&(Option<i32>, Trial), &Outcome)| Run {
            trained_on: Some(self.trained_on.clone()),
            ..trial.score(self.policy, *year, outcome)
        };
        let runs = self.trials.iter().zip(&outcomes).map(score).collect();
        let only = outcomes.into_iter().next().filter(|_| self.trials[0].0.is_none());
        let answer = only.map(|outcome| Answer::pack(Origin::named(self.policy.name()), Findings::of(outcome)));
        Tested { runs, answer, guide }
    }

    async fn rolling(&self, work: &Work, progress: &dyn Fn(f64)) -> Vec<Outcome> {
        let (mut memory, mut outcomes) = (rolling::Memory::default(), Vec::new());
        let (model, history) = (&self.trial.model, &self.lessons[0].0);
        memory.learn_all(history);
        // An inflow that is not recorded is the same every year.
        for (n, node) in
            model.nodes.iter().enumerate().filter(|(n, _)| history.gauges.iter().all(|gauge| gauge.node != *n))
        {
            (0..model.periods()).for_each(|t| {
                memory.learn(n, model.calendar.date(t).month0() as usize, node.inflow[t], model.hours[t])
            });
        }
        for (done, (_, trial)) in self.trials.iter().enumerate() {
            let progress = |share: f64| progress((done as f64 + share) / self.trials.len() as f64);
            outcomes.push(trial.replan(memory.clone(), false, work, &progress).await);
        }
        outcomes
    }

    /// Each policy takes the rivers over from the one before.
    async fn in_turn(&self, work: &Work, progress: &dyn Fn(f64)) -> (Vec<Outcome>, Option<(Guide, String)>) {
        let (model, mut rivers, mut guide) = (&self.trial.model, Vec::new(), None);
        for (done, (history, years)) in self.lessons.iter().enumerate() {
            let progress = |share: f64| progress((done as f64 + share) / self.lessons.len() as f64);
            let periods = || (0..model.periods()).filter(|t| years.contains(&model.calendar.date(*t).year()));
            if self.policy == Policy::Rules {
                let request =
                    Derivation { settings: Settings { seed: Some(0), ..Settings::default() }, ..Derivation::default() };
                let search = derive::Search::on(model, history, &request).expect("it was checked");
                let rules = search.run(work, &progress, &|_| ()).await.rules_for(model);
                rivers.extend(self.trials.iter().skip(rivers.len()).map(|(_, trial)| River::new(&trial.model)));
                rivers.iter_mut().for_each(|river| periods().for_each(|t| _ = river.operate(t, &rules, None)));
                continue;
            }
            let samples = |periods| samples_from(history, model, periods);
            let lesson =
                Lesson { model, samples: &samples, water_left: &self.trial.water_value, sequel: Sequel::Nothing };
            let policy = Stochastic::learn(&lesson, work, &progress).await;
            rivers.extend(self.trials.iter().skip(rivers.len()).map(|(_, trial)| policy.river(&trial.model)));
            for (river, (_, trial)) in rivers.iter_mut().zip(&self.trials) {
                for t in periods() {
                    policy.operate(&trial.model, river, t, work).await;
                }
            }
            guide = Some((policy.guide(), in_words(history.span())));
        }
        (rivers.into_iter().map(River::finish).collect(), guide)
    }
}
