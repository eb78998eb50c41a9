//! The jobs that are not a solver's run: each is checked at once, and then worked through in slices.

use super::{Answer, Job, Origin, Output, Year};
use crate::engine::analysis::hindcast::Trial;
use crate::engine::analysis::policy::{self, Policy};
use crate::engine::analysis::record::Years;
use crate::engine::analysis::{backtest, derive, firm_yield, outlook, tradeoff, training};
use crate::engine::model::Model;
use crate::engine::scenario::Problems;
use crate::engine::solve::Findings;
use crate::engine::solve::convex::errand;
use crate::engine::solve::task::Work;
use std::cell::Cell;

/// What a task shows of itself between slices.
#[derive(Default)]
pub(super) struct Watched {
    pub done: Cell<f64>,
    pub interim: Cell<Option<Output>>,
}

/// A job that can no longer fail.
pub(super) enum Checked {
    Standard,
    Rules,
    Tradeoff(tradeoff::Target),
    Hindcast(Policy, Option<i32>, Box<Trial>),
    Backtest(Box<backtest::Prepared>),
    Derive(Box<derive::Search>),
    Outlook(Box<outlook::Prepared>),
    Yield(Box<firm_yield::Prepared>),
    Errand(Box<errand::Prepared>),
}

impl Checked {
    pub fn new(model: &Model, job: Job) -> Result<Self, Problems> {
        Ok(match job {
            Job::Hindcast(Policy::Stochastic, _) => {
                return Err(Problems::one("policy", tr!("stochastic is run by a backtest.")));
            }
            Job::Hindcast(policy, None) => {
                Self::Hindcast(policy, None, Trial::new(&training::with_known_inflows(model)?).into())
            }
            Job::Hindcast(policy, Some(Year { records, climate, year })) => {
                let lacking = || Problems::one("record", tr!("does not cover {year} without a gap.", year));
                Self::Hindcast(
                    policy,
                    Some(year),
                    Years::new(model, &records, climate)?.trial(year).ok_or_else(lacking)?.into(),
                )
            }
            Job::Backtest(backtest) => Self::Backtest(backtest.prepare(model)?.into()),
            Job::Derive(request) => Self::Derive(derive::Search::new(model, &request)?.into()),
            Job::Outlook(request) => Self::Outlook(request.prepare(model)?.into()),
            Job::Yield(request) => Self::Yield(request.prepare(model)?.into()),
            Job::Errand(errand) => Self::Errand(errand.prepare()?.into()),
            Job::Rules if model.rules.is_empty() => {
                return Err(Problems::one(
                    "rules",
                    tr!("the scenario has none. Write some, or derive them from its record."),
                ));
            }
            Job::Rules => model.check_inflows().map(|()| Self::Rules)?,
            Job::Tradeoff(target) => model.check_inflows().map(|()| Self::Tradeoff(target))?,
            Job::Standard | Job::Solve(_) | Job::Study(_) | Job::Reference => {
                model.check_inflows().map(|()| Self::Standard)?
            }
        })
    }

    pub async fn run(self, model: &Model, watched: &Watched) -> Output {
        let (work, progress) = (&Work::default(), &|share| watched.done.set(share));
        let answer = |solver: &str, outcome| Answer::pack(Origin::named(solver), Findings::of(outcome));
        match self {
            Self::Standard => {
                Output::Answer(answer(Policy::Standard.name(), policy::standard(model, work, progress).await))
            }
            Self::Rules => Output::Answer(answer(Policy::Rules.name(), policy::by_rules(model, work, progress).await)),
            Self::Tradeoff(target) => {
                let found = tradeoff::solve(model, target, work).await;
                Output::Tradeoff(found.map(|(point, outcome)| (point, answer("tradeoff", outcome))))
            }
            Self::Hindcast(policy, year, trial) => {
                let outcome = trial.run(policy, work, progress).await;
                Output::Hindcast(trial.score(policy, year, &outcome), answer(policy.name(), outcome))
            }
            Self::Backtest(backtest) => Output::Backtest(backtest.run(work, progress).await),
            Self::Derive(search) => {
                let watch = |search: &derive::Search| watched.interim.set(Some(Output::Derived(search.derived())));
                Output::Derived(search.run(work, progress, &watch).await.derived())
            }
            Self::Outlook(outlook) => Output::Outlook(outlook.run(work, progress).await),
            Self::Yield(search) => Output::Yield(search.run(work, progress).await),
            Self::Errand(errand) => {
                let watch = |solved: &errand::Solved| watched.interim.set(Some(Output::Errand(solved.clone())));
                Output::Errand(errand.run(model, &watch).await)
            }
        }
    }
}
