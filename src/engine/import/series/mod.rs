//! Reads the series in one sheet: finds them, picks those asked for, and dates their values.

mod amounts;
mod arrange;
mod choice;
mod clock;
mod dates;
mod eras;
mod keys;
pub mod left_out;
mod order;
mod readings;
mod spacing;
mod stamps;
mod timeline;
pub mod unit;
mod years;

pub use choice::Candidate;

use super::account::Account;
use super::cells::Kind;
use super::dated::Dated;
use super::error::{Result, fault};
use super::grid::Grid;
use super::layout::{self, Purpose, Table};
use super::mapping::Role;
use super::options::Options;
use super::units;
use super::values;
use keys::Keys;
use readings::Selection;

/// Series that one name fits are compared, up to so many, to see whether the choice matters.
const MOST_COMPARED: usize = 100;

/// A sheet's tables, and the series in them.
pub struct Sheet<'a> {
    grid: &'a Grid,
    options: &'a Options,
    purpose: Purpose,
    pub tables: Vec<Table>,
    keys: Vec<Keys>,
    candidates: Vec<Candidate>,
}

/// A series that has been read.
pub struct Read {
    pub dated: Dated,
    /// The unit as the file or the user stated it.
    pub stated: Option<units::Stated>,
    /// The first line in which a value is missing.
    pub first_blank: Option<usize>,
}

impl<'a> Sheet<'a> {
    pub fn new(grid: &'a Grid, options: &'a Options, purpose: Purpose) -> Result<Self> {
        let tables = layout::tables(grid, &options.mapping()?, options.date_order.as_deref(), purpose);
        if tables.is_empty() {
            return fault(tr!("No numbers were found."));
        }
        let keys: Vec<Keys> = tables.iter().map(|table| Keys::find(grid, table)).collect();
        let candidates = choice::candidates(&tables, &keys)?;
        Ok(Self { grid, options, purpose, tables, keys, candidates })
    }

    /// The series that hold measurements.
    pub fn offered(&self) -> Vec<&Candidate> {
        choice::offered(&self.candidates)
    }

    /// The columns that tell a table's series apart.
    pub fn key_columns(&self, table: usize) -> &[usize] {
        &self.keys[table].columns
    }

    /// The series that a name stands for, or the only one.
    pub fn choose(&self, wanted: Option<&str>, account: &mut Account) -> Result<&Candidate> {
        if self.tables.len() == 1 {
            self.tables[0].obstacle.clone()?;
        }
        let found = choice::matching(&self.candidates, wanted)?;
        let (wanted, [first, others @ ..]) = (wanted.unwrap_or_default(), found.as_slice()) else {
            return fault(tr!("No numbers were found."));
        };
        let read = |candidate: &Candidate| {
            self.read(candidate, &mut Account::default())
                .ok()
                .map(|read| (read.dated.start, read.dated.unit, read.dated.values))
        };
        if !others.is_empty() {
            let own = read(first).filter(|_| others.len() < MOST_COMPARED);
            if own.is_none() || others.iter().any(|other| read(other) != own) {
                return choice::ask_among(tr!("\"{wanted}\" fits several columns.", wanted), &found);
            }
            let count = found.len();
            account.note(tr!(
                "\"{wanted}\" fits {count} series, whose values are all the same. The first was read.",
                wanted,
                count
            ));
        }
        Ok(first)
    }

    /// Text with digits beside every value is a date that was not understood, and its order must not be lost.
    fn check_undated(&self, table: &Table) -> Result<()> {
        let is_dated =
            table.fields.iter().any(|field| field.role.is_some_and(Role::is_dating) || field.across.is_some());
        let first = table.columns.clone().find(|column| table.fields[*column].kind != Kind::Blank);
        let unread =
            first.filter(|column| table.fields[*column].is(Role::Label) && table.fields[*column].kind == Kind::Word);
        let Some(column) =
            unread.filter(|_| !is_dated && self.options.role.is_empty() && self.purpose == Purpose::Series)
        else {
            return Ok(());
        };
        let rows = || table.rows.iter().map(|row| &self.grid.rows[row.index]);
        match rows()
            .next()
            .filter(|_| table.rows.len() > 1 && rows().all(|row| row.get(column).text().contains(char::is_numeric)))
        {
            Some(row) => {
                let (line, text, letters) = (row.line, row.get(column).text(), super::grid::letters(column));
                fault(tr!(
                    "Line {line}: \"{text}\" is not a date that can be read. Write dates as 2015-01-31, or take the values in order with --role {letters}=ignore.",
                    line,
                    text,
                    letters
                ))
            }
            None => Ok(()),
        }
    }

    pub fn read(&self, candidate: &Candidate, account: &mut Account) -> Result<Read> {
        self.read_under(candidate, self.options, account)
    }

    /// Reads a series under options that differ from the sheet's own in nothing that bears on its layout.
    pub fn read_under(&self, candidate: &Candidate, options: &Options, account: &mut Account) -> Result<Read> {
        let (grid, table, keys, name) =
            (self.grid, &self.tables[candidate.table], &self.keys[candidate.table], &candidate.name);
        table.obstacle.clone()?;
        self.check_undated(table)?;
        account.join(table.account.clone());
        let selection = Selection { grid, table, candidate, rows: &keys.rows[candidate.key], options };
        let statements = selection.statements(keys.parts[candidate.key].iter().map(|part| part.text.clone()));
        let is_blank = |row: &usize| {
            candidate.columns.iter().all(|column| {
                !matches!(super::cells::kind(grid.rows[table.rows[*row].index].get(*column)), Kind::Number)
                    || *grid.rows[table.rows[*row].index].get(*column) == super::grid::Cell::Formula
            })
        };
        if selection.rows.iter().all(is_blank) {
            return fault(match candidate.has_formulas {
                true => tr!(
                    "\"{name}\" holds formulas that were never calculated. Save the workbook again from a spreadsheet.",
                    name
                ),
                false => tr!("\"{name}\" is empty: there are no numbers in it.", name),
            });
        }
        let readings = selection.readings(account)?;
        let mut values = values::read(&readings.cells, grid, options, account)?;
        let stated = statements.settle(options, account)?;
        let is_price = stated.as_ref().is_some_and(units::Stated::may_be_price);
        values::drop_marks(&mut values, &statements.lines, is_price, options, account);
        values::check_sizes(&readings.cells, &values)?;
        if values.iter().all(Option::is_none) {
            return fault(tr!("\"{name}\" is empty: all its numbers stand for no value.", name));
        }
        let first_blank = values.iter().position(Option::is_none).map(|index| readings.cells[index].0);
        let arranger =
            arrange::Arranger { selection: &selection, purpose: self.purpose, stated: stated.clone(), account };
        let dated = Dated { sheet: grid.name.clone(), ..arranger.arrange(readings, values)? };
        Ok(Read { dated, stated, first_blank })
    }

    /// Notes all that was left out in reading some series.
    pub fn account_for(&self, read: &[&Candidate], is_dated: bool, account: &mut Account) {
        let mut places: Vec<usize> = read.iter().map(|candidate| candidate.table).collect();
        places.dedup();
        left_out::series(&self.candidates, read, account);
        places.iter().for_each(|place| {
            left_out::columns(self.grid, &self.tables[*place], &self.keys[*place], &self.tables, is_dated, account)
        });
        left_out::lines(self.grid, &self.tables.iter().collect::<Vec<_>>(), account);
    }
}
