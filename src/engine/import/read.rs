//! Reads series from a parsed file.

use super::account::Account;
use super::combine;
use super::dated::Dated;
use super::error::{Result, fault};
use super::grid::Grid;
use super::layout::Purpose;
use super::options::Options;
use super::series::{Candidate, Sheet};
use super::sheets::{ALL, placed};
use super::source::Source;

/// Most series that are read from one file at once.
const MOST_AT_ONCE: usize = 2_000;

fn names(sheet: &Sheet) -> Vec<String> {
    sheet.offered().iter().map(|candidate| candidate.name.clone()).collect()
}

/// The series asked for in a sheet, with any that are to be added to it.
fn chosen(grid: &Grid, options: &Options, account: &mut Account) -> Result<Dated> {
    let sheet = Sheet::new(grid, options, Purpose::Series)?;
    let mut wanted: Vec<Option<&str>> =
        options.column.iter().chain(&options.add).map(|name| Some(name.as_str())).collect();
    wanted.resize(wanted.len().max(1), None);
    let chosen = wanted.into_iter().map(|name| sheet.choose(name, account)).collect::<Result<Vec<&Candidate>>>()?;
    ["column", "add"].into_iter().for_each(|option| account.uses(option));
    if let Some(twice) =
        (1..chosen.len()).find(|place| chosen[..*place].iter().any(|earlier| earlier.name == chosen[*place].name))
    {
        let name = &chosen[twice].name;
        return fault(tr!("\"{name}\" is named twice, and would be added to itself.", name));
    }
    let mut parts =
        chosen.iter().map(|candidate| Ok(sheet.read(candidate, account)?.dated)).collect::<Result<Vec<Dated>>>()?;
    let dated = if parts.len() == 1 {
        parts.remove(0)
    } else if combine::follow_each_other(&parts.iter().collect::<Vec<_>>()) {
        account.note(tr!("The series share no dates, so they were joined end to end, and not added."));
        let column = combine::summed_name(&parts);
        Dated { column, ..combine::join(parts)? }
    } else {
        combine::sum(parts)?
    };
    sheet.account_for(&chosen, dated.start.is_some() || dated.is_monthly_pattern, account);
    Ok(Dated { columns: names(&sheet), ..dated })
}

fn finished(mut dated: Dated, options: &Options, mut account: Account) -> Result<Dated> {
    dated.reshape_with(options, &mut account)?;
    Ok(Dated { notes: account.close(options), ..dated })
}

impl Source {
    /// Reads a series, then fills, resamples and converts it as asked.
    pub fn series(&self, options: &Options) -> Result<Dated> {
        if options.sheet.as_deref() == Some(ALL) && self.named(ALL).is_none() && self.with_numbers().len() > 1 {
            options.validate()?;
            let mut account = self.account.clone();
            account.uses("sheet");
            let parts = self.with_numbers().into_iter().map(|grid| placed(grid, chosen(grid, options, &mut account)));
            let whole = combine::join(parts.collect::<Result<_>>()?)?;
            return finished(Dated { sheet: Some(ALL.into()), ..whole }, options, account);
        }
        let (dated, account) =
            self.read_one(options, &|grid, account| chosen(grid, options, account), &combine::follow_each_other)?;
        finished(dated, options, account)
    }

    /// Reads every series that a sheet offers, each by itself, so that one's question does not hold up the rest.
    pub fn every_series(&self, options: &Options) -> Result<Vec<(String, Result<Dated>)>> {
        let read = |grid: &Grid, shared: &mut Account| {
            let sheet = Sheet::new(grid, options, Purpose::Series)?;
            let offered = sheet.offered();
            if offered.is_empty() || offered.len() > MOST_AT_ONCE {
                return fault(tr!("To read them all at once, a table needs from 1 to 2,000 series."));
            }
            let each = |candidate: &&Candidate| {
                let mut account = Account::default();
                let dated = sheet
                    .read(candidate, &mut account)
                    .map(|read| Dated { columns: vec![candidate.name.clone()], ..read.dated });
                (candidate.name.clone(), dated, account)
            };
            let all: Vec<_> = offered.iter().map(each).collect();
            sheet.account_for(
                &offered,
                all.iter().any(|(_, dated, _)| dated.as_ref().is_ok_and(|dated| dated.start.is_some())),
                shared,
            );
            Ok(all)
        };
        let (all, shared) = self.read_one(options, &read, &|_| false)?;
        let finish = |(name, dated, mut account): (String, Result<Dated>, Account)| {
            account.join(shared.clone());
            (name, dated.and_then(|dated| finished(dated, options, account)))
        };
        Ok(all.into_iter().map(finish).collect())
    }
}
