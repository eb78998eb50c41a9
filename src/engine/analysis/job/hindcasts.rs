//! The jobs that make up a hindcast.

use super::{Job, Year};
use crate::engine::analysis::backtest::{Backtest, Request, folds};
use crate::engine::analysis::policy::Policy;
use crate::engine::analysis::record::{Record, Years};
use crate::engine::analysis::training;
use crate::engine::model::Model;
use crate::engine::scenario::Problems;

impl Job {
    /// Each policy on the scenario's own inflows, or on each of some years of a record.
    pub fn hindcasts(policies: &[Policy], record: Option<(Vec<Record>, Vec<i32>)>, climate: f64) -> Vec<Self> {
        let years: Vec<Option<Year>> = record.map_or(vec![None], |(records, years)| {
            years.into_iter().map(|year| Some(Year { records: records.clone(), climate, year })).collect()
        });
        years.iter().flat_map(|year| policies.iter().map(|policy| Self::Hindcast(*policy, year.clone()))).collect()
    }
}

impl Request {
    /// Its jobs, and what the user should be warned of.
    pub fn jobs(&self, given: &Model) -> Result<(Vec<Job>, Vec<String>), Problems> {
        let model = self.model(given)?;
        let years = self.records.as_ref().map(|records| Years::new(&model, records, self.climate)).transpose()?;
        let history = years.as_ref().map_or_else(|| training::own_history(given), Years::history);
        let mut warnings: Vec<String> = years.iter().flat_map(Years::size_warnings).collect();
        let can_learn = self.train.is_some() || history.as_ref().is_ok_and(training::is_enough);
        if let Some(history) =
            history.as_ref().ok().filter(|history| !can_learn && self.policy.is_none() && history.years() > 1.0)
        {
            let years = (10.0 * history.years()).floor() / 10.0;
            warnings.push(tr!(
                "The learnt policy is left out: it needs three years of inflows, and the record has {years}.",
                years
            ));
        }
        // Those that have always been there keep their places in the output.
        let usual = [Policy::Standard, Policy::Rolling, Policy::Foresight].into_iter();
        let usual = usual
            .chain(can_learn.then_some(Policy::Stochastic))
            .chain((!model.rules.is_empty()).then_some(Policy::Rules));
        let learns = |policy: &Policy| match policy {
            Policy::Stochastic => true,
            Policy::Rules => model.rules.is_empty(),
            Policy::Rolling => self.train.is_some(),
            Policy::Standard | Policy::Foresight => false,
        };
        let (learning, fixed): (Vec<_>, Vec<_>) =
            self.policy.map_or_else(|| usual.collect(), |policy| vec![policy]).into_iter().partition(learns);
        if !learning.is_empty() {
            warnings.extend(self.train.unwrap_or_default().select(&history?)?.1);
        }
        let years = years.map(|years| years.years);
        let mut jobs = Job::hindcasts(&fixed, self.records.clone().zip(years.clone()), self.climate);
        let years = years.unwrap_or_default();
        let blocks = if years.is_empty() || self.train.is_some() { vec![&years[..]] } else { folds(&years) };
        let backtest =
            |policy, years: &[i32]| Job::Backtest(Backtest { policy, request: self.clone(), years: years.to_vec() });
        jobs.extend(learning.iter().flat_map(|policy| blocks.iter().map(|years| backtest(*policy, years))));
        Ok((jobs, warnings))
    }
}
