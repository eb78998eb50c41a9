//! Finds the tables in a grid, and what their rows and columns hold.
//!
//! There is one model of a table. Each value has coordinates, and each coordinate comes from a column, a header row,
//! a title or the sheet's name. Year by month, day by hour and the other shapes are only ways to share them out.

mod across;
mod blocks;
mod body;
mod dating;
mod field;
mod header;
mod roles;
mod titles;
mod view;

pub use body::{BodyRow, Section};
pub use field::Field;
pub use titles::{Titled, dates_in};
pub use view::{MOST_COLUMNS, Purpose};

use super::account::Account;
use super::cells::Kind;
use super::cells::when::When;
use super::error::{Result, fault};
use super::grid::{Grid, Row, letters};
use super::mapping::{Mapping, Role};
use super::words::YEAR;
use across::Across;
use blocks::Block;
use dating::Dating;
use header::HeaderRow;
use std::ops::Range;
use view::{Class, View};

/// Columns are judged by this many rows from the top.
const SAMPLE_ROWS: usize = 1_500;

/// Lines under a table that may give its unit.
const FOOTER_LINES: usize = 5;

/// A second column of dates under one of these says when something happened, and starts no second table.
const OF_AN_EVENT: &str = "max* min* peak* updat* issue* modif* creat* export* valid* end* to until";

#[derive(Debug, Clone)]
pub struct Table {
    pub columns: Range<usize>,
    /// Each header row's place in the grid, and the part of the date that it gives, if any.
    pub header: Vec<(usize, Option<Role>)>,
    /// One for each column of the grid, as far as the table's last.
    pub fields: Vec<Field>,
    pub rows: Vec<BodyRow>,
    pub sections: Vec<Section>,
    pub footer: Vec<String>,
    /// A question or a fault that stands in the way of reading it.
    pub obstacle: Result<()>,
    pub account: Account,
}

/// The tables in a grid, the likeliest first.
pub fn tables(grid: &Grid, mapping: &Mapping, date_order: Option<&str>, purpose: Purpose) -> Vec<Table> {
    tables_in(&View::new(grid, mapping, purpose), date_order, true)
}

fn tables_in(view: &View, date_order: Option<&str>, may_part: bool) -> Vec<Table> {
    let classes: Vec<Class> = (0..view.grid.rows.len()).map(|index| view.class(index)).collect();
    let mut tables = Vec::new();
    for block in blocks::find(view, &classes) {
        let reader = Reader::new(view, &classes, &block, date_order);
        match reader.side_by_side().filter(|_| may_part && tables.is_empty()) {
            Some(parts) => {
                let each =
                    parts.into_iter().map(|columns| tables_in(&View { columns, ..view.clone() }, date_order, false));
                return each.flatten().collect();
            }
            None => tables.push(reader.table()),
        }
    }
    tables.retain(|table| !table.rows.is_empty() || table.obstacle.is_err());
    tables
}

/// Works out one block's table.
struct Reader<'a> {
    view: &'a View<'a>,
    classes: &'a [Class],
    block: &'a Block,
    date_order: Option<&'a str>,
    sample: Vec<&'a Row>,
    /// The columns, with no more than their kinds and the roles that the user gave.
    plain: Vec<Field>,
    header: Vec<HeaderRow>,
}

impl<'a> Reader<'a> {
    fn new(view: &'a View<'a>, classes: &'a [Class], block: &'a Block, date_order: Option<&'a str>) -> Self {
        let data = block.rows.clone().filter(|index| matches!(classes[*index], Class::Data | Class::Gap));
        let rows: Vec<&Row> = data.clone().map(|index| view.row(index)).collect();
        let field = |column: usize| {
            let is_in_view = view.columns.contains(&column);
            let role = if is_in_view { view.mapping.column_roles.get(&column).copied() } else { Some(Role::Ignore) };
            Field { role, ..Field::of(if is_in_view { &rows } else { &[] }, column) }
        };
        let plain: Vec<Field> = (0..view.columns.end).map(field).collect();
        let mut sample: Vec<&Row> =
            data.take(SAMPLE_ROWS).filter(|index| !view.is_summary(*index)).map(|index| view.row(index)).collect();
        if sample.is_empty() {
            sample = rows.into_iter().take(SAMPLE_ROWS).collect();
        }
        let header = header::candidates(view, classes, block.above..block.rows.start, &sample, &plain);
        Self { view, classes, block, date_order, sample, plain, header }
    }

    fn dating<'b>(&'b self, fields: &'b mut [Field], across: When) -> Dating<'b, 'b> {
        Dating { view: self.view, sample: &self.sample, fields, across, date_order: self.date_order }
    }

    /// The columns, named and dated under some rows that date them; and the header's rows that were used.
    fn headed(&self, dating: &[Across]) -> (Vec<Field>, Vec<usize>) {
        let mut fields = self.plain.clone();
        across::date_columns(dating, &self.header, &mut fields);
        let is_dating = |row: &&HeaderRow| dating.iter().any(|across| across.index == row.index);
        // The other cells of a row that dates columns are plain headings, such as "Year" and "Total".
        for row in self.header.iter().filter(is_dating) {
            for column in self.view.columns.clone().filter(|column| !row.get(*column).is_empty()) {
                if fields[column].across.is_none() {
                    fields[column].headings.insert(0, row.get(column).text().into());
                }
            }
        }
        let naming: Vec<&HeaderRow> = self.header.iter().filter(|row| !is_dating(row)).collect();
        let used = header::name_columns(self.view, &naming, !dating.is_empty(), &mut fields);
        (fields, used)
    }

    /// The columns of each table, where several lie side by side, each with its own dates.
    fn side_by_side(&self) -> Option<Vec<Range<usize>>> {
        let (view, mut fields) = (self.view, self.headed(&[]).0);
        if view.purpose != Purpose::Series || view.mapping.column_roles.values().any(|role| role.is_dating()) {
            return None;
        }
        let mut starts = self.dating(&mut fields, When::default()).date_columns();
        if starts.is_empty() {
            let first = fields.iter().find(|field| field.mentions(YEAR))?.headings.last();
            starts = view.columns.clone().filter(|column| fields[*column].headings.last() == first).collect();
        }
        let holds_values = |columns: Range<usize>| {
            columns.into_iter().any(|column| fields[column].kind == Kind::Number && !starts.contains(&column))
        };
        let varies = |column: usize| self.sample.iter().any(|row| row.get(column) != self.sample[0].get(column));
        let mut edges = vec![view.columns.start];
        let mut last = *starts.first()?;
        for &start in &starts[1..] {
            let is_dated = !fields[start].mentions(OF_AN_EVENT) && (varies(start) || fields[start].mentions(YEAR));
            if is_dated && holds_values(last + 1..start) && holds_values(start + 1..view.columns.end) {
                let blank = (last + 1..start)
                    .rfind(|column| fields[*column].kind == Kind::Blank && fields[*column].headings.is_empty());
                edges.push(blank.filter(|blank| !holds_values(*blank..start)).map_or(start, |blank| blank + 1));
                last = start;
            }
        }
        edges.push(view.columns.end);
        (edges.len() > 2).then(|| edges.windows(2).map(|pair| pair[0]..pair[1]).collect())
    }

    /// Dates the rows as if the header's numbers counted what they seem to, and keeps the header rows that then fit.
    fn dated(&self, mut dating: Vec<Across>) -> (Vec<Across>, Vec<Field>, Vec<usize>, Result<()>) {
        loop {
            let (mut fields, named) = self.headed(&dating);
            let likely = dating.iter().map(Across::likely).fold(When::default(), When::or);
            let counted: Vec<usize> =
                dating.iter().flat_map(Across::columns).filter(|column| fields[*column].role.is_none()).collect();
            counted.iter().for_each(|column| fields[*column].role = Some(Role::Value));
            let mut rows = self.dating(&mut fields, likely);
            let obstacle = if self.view.purpose == Purpose::Points { Ok(()) } else { rows.assign() };
            let mut known = rows.of_rows();
            let before = dating.len();
            // From the top down, as a year stands over its months.
            let settle = |across: Across| {
                let is_given =
                    self.header.iter().any(|row| row.index == across.index && row.role.is_some_and(Role::is_dating));
                let settled = if is_given { across } else { across.settled(known)? };
                known = known.or(settled.likely());
                Some(settled)
            };
            let was_settled = dating.iter().all(|across| across.role.is_some());
            dating = dating.into_iter().rev().filter_map(settle).collect();
            dating.reverse();
            if dating.len() == before && was_settled {
                counted.iter().for_each(|column| fields[*column].role = None);
                return (dating, fields, named, obstacle);
            }
        }
    }

    fn table(self) -> Table {
        let view = self.view;
        let mut found: Vec<Across> = Vec::new();
        for across in self.header.iter().filter_map(|row| Across::find(view, row, &self.plain)) {
            found.extend(found.last().map_or(Some(across.clone()), |lower| across::over_first_columns(across, lower)));
        }
        let (dating, mut fields, named, obstacle) = self.dated(found);
        let mut account = Account::default();
        roles::assign(view, &self.sample, &mut fields);
        if view.purpose == Purpose::Series || view.purpose == Purpose::Forecast && view.mapping.across.is_some() {
            let known = self.dating(&mut fields, When::default()).of_rows();
            roles::count_across(view, &self.sample, &mut fields, known, &mut account);
        }
        if fields.iter().any(|field| field.is(Role::Day))
            && fields.iter().any(|field| field.headings.is_empty() && field.is(Role::Month))
        {
            account.uses("date_order");
            let part = |role: Role| fields.iter().position(|field| field.is(role)).map(letters).unwrap_or_default();
            let (month, day) = (part(Role::Month), part(Role::Day));
            if view.mapping.column_roles.is_empty() {
                account.note(tr!("No headings name the parts of the date. Column {month} is taken as the month, and {day} as the day.", month, day));
            }
        }
        let header: Vec<_> = dating
            .iter()
            .map(|across| (across.index, across.role))
            .chain(named.into_iter().map(|index| (index, None)))
            .collect();
        let header_rows: Vec<usize> = header.iter().map(|(index, _)| *index).collect();
        let walk = body::Walk { view, classes: self.classes, fields: &fields, header: &header_rows };
        let (body, checked) = walk.through(self.block.above, self.block.rows.clone());
        let obstacle = obstacle.and(checked).and_then(|()| self.check_widths(&body.rows, &fields));
        let end = body.rows.last().map_or(self.block.rows.end, |last| last.index + 1);
        let under = (end..view.grid.rows.len()).filter(|index| self.classes[*index] != Class::Data).take(FOOTER_LINES);
        let footer = under.map(|index| view.text(index)).collect();
        Table {
            columns: view.columns.clone(),
            header,
            fields,
            rows: body.rows,
            sections: body.sections,
            footer,
            obstacle,
            account,
        }
    }

    /// Refuses a row whose values cannot be told to lie in their own columns.
    fn check_widths(&self, rows: &[BodyRow], fields: &[Field]) -> Result<()> {
        let (grid, row) = (self.view.grid, |body: &BodyRow| self.view.row(body.index));
        let is_mapped = *self.view.mapping.columns.end() < usize::MAX || !self.view.mapping.column_roles.is_empty();
        if let Some(header) = self.header.first().filter(|_| grid.separator == Some(b',') && !is_mapped) {
            let is_long = |row: &&Row| row.cells.iter().skip(header.cells.len()).any(super::cells::numbers::is_number);
            if let Some(Row { line, .. }) =
                rows.iter().map(row).find(is_long).filter(|_| !self.view.row(header.index).is_comment)
            {
                return fault(tr!(
                    "Line {line} has more fields than the header. Is a comma in a number not quoted?",
                    line
                ));
            }
        }
        let values =
            || fields.iter().enumerate().filter(|(_, field)| field.is(Role::Value) && field.kind == Kind::Number);
        let (Some((first, field)), Some((last, _))) = (values().next(), values().next_back()) else { return Ok(()) };
        // A month's days or a day's hours may stop early, and so may a record's last row.
        let may_stop = field.across.is_some_and(|when| when.day.is_some() || when.is_timed());
        let whole = &rows[..rows.len().saturating_sub(usize::from(
            field.across.is_some() && rows.last().is_some_and(|last| last.when.day.is_none()),
        ))];
        match whole
            .iter()
            .map(row)
            .find(|row| grid.is_ragged && !may_stop && (first + 1..=last).contains(&row.cells.len()))
        {
            Some(Row { line, .. }) => {
                fault(tr!("Line {line} is short of a value, and spaces do not show which. Mark it, as with NA.", line))
            }
            None => Ok(()),
        }
    }
}
