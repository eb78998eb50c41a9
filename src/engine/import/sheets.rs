//! Chooses among a file's sheets. None that holds numbers is passed over without a word.

use super::account::Account;
use super::cells::numbers::is_number;
use super::error::{ImportError, Result, ask, fault, listed};
use super::grid::Grid;
use super::options::Options;
use super::source::Source;

/// The answer that takes every sheet, as parts of one record.
pub const ALL: &str = "all";

/// Reads one sheet, and keeps an account of it.
pub type Reader<'a, T> = &'a dyn Fn(&Grid, &mut Account) -> Result<T>;

fn name(grid: &Grid) -> &str {
    grid.name.as_deref().unwrap_or_default()
}

/// Says which sheet a fault lies in.
pub fn placed<T>(grid: &Grid, result: Result<T>) -> Result<T> {
    match (result, &grid.name) {
        (Err(ImportError::Fault { message }), Some(name)) => fault(tr!("Sheet \"{name}\": {message}", name, message)),
        (result, _) => result,
    }
}

impl Source {
    /// The sheets that hold numbers.
    pub(super) fn with_numbers(&self) -> Vec<&Grid> {
        self.sheets.iter().filter(|grid| grid.rows.iter().any(|row| row.cells.iter().any(is_number))).collect()
    }

    /// The sheet of some name or number from 1, or else the only one whose name holds a text.
    pub(super) fn named(&self, wanted: &str) -> Option<&Grid> {
        let by_name = self.sheets.iter().find(|grid| name(grid).trim().to_lowercase() == wanted.trim().to_lowercase());
        by_name
            .or_else(|| self.sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?))
            .or_else(|| {
                let mut holding = self
                    .with_numbers()
                    .into_iter()
                    .filter(|grid| name(grid).to_lowercase().contains(&wanted.to_lowercase()));
                holding.next().filter(|_| wanted != ALL && holding.next().is_none())
            })
            .filter(|grid| grid.name.is_some())
    }

    /// Applies a reader to the sheet that is asked for, or to the one that it can read.
    ///
    /// `continue_each_other` says whether what was read from several sheets could be joined.
    pub(super) fn read_one<T>(
        &self,
        options: &Options,
        reader: Reader<T>,
        continue_each_other: &dyn Fn(&[&T]) -> bool,
    ) -> Result<(T, Account)> {
        options.validate()?;
        let attempt = |grid: &Grid| {
            let mut account = self.account.clone();
            placed(grid, reader(grid, &mut account)).map(|read| (read, account))
        };
        let filled = self.with_numbers();
        if let Some(wanted) = options.sheet.as_deref().filter(|_| self.sheets.iter().any(|grid| grid.name.is_some())) {
            let Some(grid) = self.named(wanted) else {
                return ask("sheet", tr!("There is no sheet \"{wanted}\".", wanted), self.sheets.iter().map(name));
            };
            let (read, mut account) = attempt(grid)?;
            account.uses("sheet");
            note_others(filled.iter().filter(|other| other.name != grid.name).map(|other| name(other)), &mut account);
            return Ok((read, account));
        }
        let shown: Vec<&Grid> = filled.iter().copied().filter(|grid| !grid.is_hidden).collect();
        let tried = if shown.is_empty() { &filled } else { &shown };
        if tried.is_empty() {
            return fault(if self.sheets.iter().all(|grid| grid.rows.is_empty()) {
                tr!("The file is empty.")
            } else {
                tr!("No numbers were found.")
            });
        }
        let attempts = tried.iter().map(|grid| (*grid, attempt(grid)));
        let (mut readable, faulty): (Vec<_>, Vec<_>) =
            attempts.partition(|(_, read)| !matches!(read, Err(ImportError::Fault { .. })));
        // A column's name may settle the sheet too.
        let lacks_column = |read: &Result<_>| matches!(read, Err(ImportError::Ask { question, .. }) if is_about_a_lacking_column(question));
        if readable.iter().filter(|(_, read)| !lacks_column(read)).count() == 1 {
            readable.retain(|(_, read)| !lacks_column(read));
        }
        if readable.len() > 1 {
            let all: Vec<&T> = readable.iter().filter_map(|(_, read)| Some(&read.as_ref().ok()?.0)).collect();
            let whole = (all.len() == readable.len() && continue_each_other(&all)).then_some(ALL);
            return ask(
                "sheet",
                tr!("Several sheets hold a table."),
                filled.iter().map(|grid| name(grid)).chain(whole),
            );
        }
        let reasons: Vec<String> =
            faulty.iter().filter_map(|(_, read)| Some(read.as_ref().err()?.to_string())).collect();
        let Some((grid, read)) = readable.pop() else {
            return fault(reasons.into_iter().take(5).collect::<Vec<_>>().join(" "));
        };
        let (read, mut account) = read?;
        if grid.is_hidden {
            let name = name(grid);
            account.note(tr!("The sheet \"{name}\" is hidden. It was read because no other holds numbers.", name));
        }
        reasons.into_iter().for_each(|reason| {
            account.note(tr!("A sheet was left out because it could not be read. {reason}", reason))
        });
        let is_named = |other: &&&Grid| other.name == grid.name || faulty.iter().any(|(own, _)| own.name == other.name);
        note_others(filled.iter().filter(|other| !is_named(other)).map(|other| name(other)), &mut account);
        Ok((read, account))
    }
}

fn note_others<'a>(names: impl Iterator<Item = &'a str>, account: &mut Account) {
    let names: Vec<String> = names.map(|name| format!("\"{name}\"")).collect();
    if !names.is_empty() {
        let names = listed(&names, 12);
        account.note(tr!("Other sheets hold numbers, and were left out: {names}.", names));
    }
}

fn is_about_a_lacking_column(question: &str) -> bool {
    let start = tr!("No column of numbers is called \"{wanted}\".").split('{').next();
    start.is_some_and(|start| question.starts_with(start))
}
