//! A forecast ensemble: a table with a series for each member, in columns or in rows.

use super::account::Account;
use super::error::{Result, ask, fault};
use super::grid::Grid;
use super::layout::Purpose;
use super::options::Options;
use super::resample;
use super::series::{Candidate, Read, Sheet};
use super::sheets::ALL;
use super::source::Source;
use super::words::{NO_MEMBER, mentions};
use crate::engine::scenario::Unit;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Most members in a file.
const MOST_MEMBERS: usize = 2_000;

/// Beside fewer members than this, "Mean" or "Normal" may be one itself, as between "Dry" and "Wet".
const LEAST_BESIDE_SUMMARIES: usize = 3;

/// Members of equal length, with no gap.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Members {
    /// Each one's heading, or else its number.
    pub names: Vec<String>,
    /// Each one's values.
    pub values: Vec<Vec<f64>>,
    /// Each row's date, if they have any.
    pub dates: Option<Vec<String>>,
    /// The unit, if the headings or the options give one.
    pub unit: Option<Unit>,
    /// What the reader assumed or left out.
    pub notes: Vec<String>,
}

impl Source {
    /// Reads a forecast. `column` keeps the members whose names hold it, as where a file has several sites.
    pub fn members(&self, options: &Options) -> Result<Members> {
        let options = Options { own_step: true, ..options.clone() };
        let (members, account) =
            self.read_one(&options, &|grid, account| members(grid, &options, account), &|_| false)?;
        Ok(Members { notes: account.close(&options), ..members })
    }
}

/// A member's values up to its last, which must have no gap.
fn values(Read { dated, first_blank, .. }: &Read) -> Result<Vec<f64>> {
    let length = dated.values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let (name, Some(gap)) = (&dated.column, dated.values[..length].iter().position(Option::is_none)) else {
        return Ok(dated.values.iter().flatten().copied().collect());
    };
    fault(match (first_blank, dated.calendar().map(|calendar| calendar.iso(gap))) {
        (Some(line), _) => {
            tr!("Line {line}: the member \"{name}\" has no value. A blank is never read as 0.", line, name)
        }
        (None, date) => tr!("The member \"{name}\" has no value for {}.", date.unwrap_or_default(), name),
    })
}

/// Whether a name is that of a summary of the members, such as "Mean", "P10" or "90%".
fn is_summary(name: &str) -> bool {
    let percent = name.split('(').next().unwrap_or(name).trim().to_lowercase();
    let percent = percent.strip_prefix('p').or_else(|| percent.strip_suffix('%'));
    mentions(name, NO_MEMBER)
        || percent.is_some_and(|number| ["5", "05", "10", "25", "50", "75", "90", "95"].contains(&number))
}

/// A member's name up to its number, which is the same for all the members at one site.
fn site_of(name: &str) -> &str {
    let heading = name.split(" (").next().unwrap_or(name);
    heading.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end()
}

/// The series that are members of the forecast asked for.
pub(super) fn choose<'a>(
    mut offered: Vec<&'a Candidate>,
    wanted: Option<&str>,
    account: &mut Account,
) -> Result<Vec<&'a Candidate>> {
    if wanted == Some(ALL) {
        return Ok(offered);
    }
    offered.retain(|member| member.name.to_lowercase().contains(&wanted.unwrap_or_default().to_lowercase()));
    let is_numbered = |site: &str| offered.iter().any(|member| member.name.eq_ignore_ascii_case(&format!("{site}1")));
    let members: Vec<&Candidate> = offered
        .iter()
        .copied()
        .filter(|member| !is_summary(&member.name) || is_numbered(site_of(&member.name)))
        .collect();
    if (LEAST_BESIDE_SUMMARIES..offered.len()).contains(&members.len()) {
        account.note(tr!("Means, percentiles and the like are no members. To count them too, give --column all."));
        offered = members;
    }
    let mut sites: IndexMap<&str, usize> = IndexMap::new();
    offered.iter().for_each(|member| *sites.entry(site_of(&member.name)).or_default() += 1);
    if sites.len() > 1 && sites.values().all(|count| *count > 1 && *count == sites[0]) {
        return ask(
            "column",
            tr!("The members come in groups, as of several sites. Which is wanted?"),
            sites.keys().chain([&ALL]),
        );
    }
    Ok(offered)
}

fn members(grid: &Grid, options: &Options, account: &mut Account) -> Result<Members> {
    let sheet = Sheet::new(grid, options, Purpose::Forecast)?;
    let chosen = choose(sheet.offered(), options.column.as_deref(), account)?;
    if chosen.is_empty() || chosen.len() > MOST_MEMBERS {
        return fault(tr!("A forecast needs a column of numbers for each of its members, from 1 to 2,000."));
    }
    let mut read = chosen.iter().map(|member| sheet.read(member, account)).collect::<Result<Vec<Read>>>()?;
    // A unit that one heading gives holds for those that give none.
    if let Some(stated) = read.iter().find_map(|member| member.stated.clone()) {
        let options = Options { from_unit: Some(stated.text), ..options.clone() };
        for (member, candidate) in read.iter_mut().zip(&chosen).filter(|(member, _)| member.stated.is_none()) {
            *member = sheet.read_under(candidate, &options, account)?;
        }
    }
    let unit = read[0].dated.unit;
    read.iter_mut().try_for_each(|member| unit.map_or(Ok(()), |unit| resample::to_unit(&mut member.dated, unit)))?;
    let values = read.iter().map(values).collect::<Result<Vec<_>>>()?;
    let (first, count) = (&read[0].dated, values[0].len());
    for (Read { dated, .. }, own) in read.iter().zip(&values) {
        let (other, name, length) = (&first.column, &dated.column, own.len());
        if length != count {
            return fault(tr!(
                "The members are of unequal length: \"{other}\" has {count} values, and \"{name}\" has {length}.",
                other,
                count,
                name,
                length
            ));
        } else if (dated.start, dated.step) != (first.start, first.step) {
            return fault(tr!("The members \"{other}\" and \"{name}\" do not have the same dates.", other, name));
        }
    }
    ["column", "unit"].into_iter().for_each(|option| account.uses(option));
    sheet.account_for(&chosen, true, account);
    let date = |calendar: crate::engine::scenario::Calendar| {
        (0..count).map(|period| calendar.date(period).format("%Y-%m-%dT%H:%M").to_string()).collect()
    };
    let name = |(member, number): (&&Candidate, usize)| {
        if member.name.starts_with(tr!("column {number}").split('{').next().unwrap_or_default()) {
            tr!("Member {number}", number)
        } else {
            member.name.clone()
        }
    };
    Ok(Members {
        names: chosen.iter().zip(1..).map(name).collect(),
        dates: first.calendar().map(date),
        unit: unit.or(options.unit),
        values,
        notes: Vec::new(),
    })
}
