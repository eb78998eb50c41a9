//! Trims a series, fills its gaps, and changes its step and its unit, as the options ask.

use super::account::Account;
use super::dated::Dated;
use super::error::{Result, fault};
use super::options::{Fill, Options};
use super::resample;
use crate::engine::scenario::Unit;
use chrono::Datelike;

impl Dated {
    /// Fills gaps, changes the step and converts the unit, as far as `options` ask.
    pub fn reshape(mut self, options: &Options) -> Result<Self> {
        let mut account = Account::default();
        self.reshape_with(options, &mut account)?;
        self.notes.extend(account.into_notes());
        Ok(self)
    }

    pub(super) fn reshape_with(&mut self, options: &Options, account: &mut Account) -> Result<()> {
        self.assume_unit(options.unit, account);
        self.trim(options);
        if let Some(fill) = options.fill {
            self.fill(fill, account)?;
        }
        if let Some(step) = options.step {
            resample::to_step(self, step, options.align.as_deref(), account)?;
            self.trim(options);
        }
        ["unit", "step"].into_iter().for_each(|option| account.uses(option));
        options.unit.map_or(Ok(()), |unit| resample::to_unit(self, unit))
    }

    /// Takes numbers whose file names no unit to be in the one that is wanted.
    pub(super) fn assume_unit(&mut self, wanted: Option<Unit>, account: &mut Account) {
        if let (None, None, Some(unit)) = (self.unit, &self.other_unit, wanted) {
            let name = unit.name();
            account.note(tr!("No known unit was found in the file, so its numbers are taken to be in {name}.", name));
            self.unit = Some(unit);
        }
    }

    fn trim(&mut self, options: &Options) {
        let ends = self.values.iter().position(Option::is_some).zip(self.values.iter().rposition(Option::is_some));
        if let (Some(calendar), Some((first, last)), true) = (self.calendar(), ends, options.trim) {
            self.start = Some(calendar.date(first));
            self.values = self.values[first..=last].to_vec();
            self.skipped = self.skipped.iter().filter_map(|t| t.checked_sub(first)).collect();
        }
    }

    fn fill(&mut self, fill: Fill, account: &mut Account) -> Result<()> {
        let month =
            |t: usize| self.calendar().or(self.pattern_calendar()).map(|calendar| calendar.date(t).month0() as usize);
        let mut sums = [(0.0, 0.0); 12];
        for (month, value) in self
            .values
            .iter()
            .enumerate()
            .filter(|_| fill == Fill::Seasonal)
            .filter_map(|(t, value)| month(t).zip(*value))
        {
            sums[month] = (sums[month].0 + value, sums[month].1 + 1.0);
        }
        let (mut filled, mut count) = (self.values.clone(), 0);
        for hole in self.holes() {
            let (before, after) =
                (hole.start.checked_sub(1).and_then(|t| self.values[t]), self.values.get(hole.end).copied().flatten());
            for t in hole.clone() {
                let along = (t + 1 - hole.start) as f64 / (hole.len() + 1) as f64;
                filled[t] = match (fill, before.zip(after)) {
                    (Fill::Zero, _) => Some(0.0),
                    (Fill::Linear, Some((before, after))) => Some(before + along * (after - before)),
                    (Fill::Linear | Fill::Previous, _) => before.or(after),
                    (Fill::Seasonal, _) => match month(t).map(|month| sums[month]).filter(|(_, count)| *count > 0.0) {
                        Some((sum, count)) => Some(sum / count),
                        None => {
                            return fault(tr!(
                                "A gap lies in a month that has no values in any year. Fill it another way."
                            ));
                        }
                    },
                };
            }
            count += hole.len();
        }
        let how = [tr!("by straight lines"), tr!("with the value before"), tr!("with monthly means"), tr!("with zero")]
            [fill as usize];
        if count > 0 {
            account.uses("fill");
            account.note(match count {
                1 => tr!("1 missing value was filled {how}.", how),
                _ => tr!("{count} missing values were filled {how}.", count, how),
            });
        }
        self.values = filled;
        Ok(())
    }
}
