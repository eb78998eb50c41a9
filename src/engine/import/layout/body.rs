//! Goes through a table's rows: dates each, and parts them into sections at the titles between them.

use super::Purpose;
use super::field::Field;
use super::titles::{self, Titled};
use super::view::{Class, View};
use crate::engine::import::cells::missing::is_missing;
use crate::engine::import::cells::numbers::is_number;
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, names, parts};
use crate::engine::import::error::{Result, fault};
use crate::engine::import::grid::Cell;
use crate::engine::import::mapping::Role;
use crate::engine::import::units;
use crate::engine::import::words::{WATER_YEAR, mentions};
use std::ops::Range;

/// A section keeps this many of the lines above it.
const MOST_LINES: usize = 300;

#[derive(Debug, Clone, Copy)]
pub struct BodyRow {
    /// Its place in the grid.
    pub index: usize,
    pub when: When,
    pub section: usize,
}

/// The lines above a stretch of rows.
#[derive(Debug, Clone, Default)]
pub struct Section {
    /// Their texts, the nearest first.
    pub lines: Vec<String>,
    /// The dates, months and years that they name, the nearest first.
    pub dates: Vec<Titled>,
    /// What they say, less any headings.
    pub title: String,
}

#[derive(Debug, Clone, Default)]
pub struct Body {
    pub rows: Vec<BodyRow>,
    pub sections: Vec<Section>,
}

pub struct Walk<'a> {
    pub view: &'a View<'a>,
    pub classes: &'a [Class],
    pub fields: &'a [Field],
    /// The header's rows, as places in the grid.
    pub header: &'a [usize],
}

impl Walk<'_> {
    /// The coordinates in a row. A year, a month or a date may be written once for all the rows under it.
    fn when(&self, dating: &[(usize, Role)], index: usize, carried: &mut [Option<When>]) -> Option<When> {
        let row = self.view.row(index);
        let finest = dating.iter().filter(|(column, _)| !row.get(*column).is_empty()).map(|(_, role)| *role).max()?;
        let (mut when, mut own) = (When::default(), [None; 8]);
        for (place, &(column, role)) in dating.iter().enumerate() {
            let cell = row.get(column);
            own[place] = match cell {
                _ if role == Role::Time && is_missing(cell) => Some(When::default()),
                Cell::Empty => carried[place].filter(|_| role < finest),
                _ => parts::read(role, cell, self.view.grid.counts_from_1904),
            };
            let is_short_year = |when: When| role == Role::Year && when.year < Some(100);
            when = when.or(own[place]
                .filter(|own| carried[place].is_none_or(|last| is_short_year(last) == is_short_year(*own)))?);
        }
        let is_worded = dating.iter().any(|(column, role)| *role != Role::Date && row.get(*column).whole().is_none());
        if is_worded
            && self.view.is_summary(index)
            && self.fields[..dating[0].0].iter().all(|field| field.kind == Kind::Blank)
        {
            return None;
        }
        carried.copy_from_slice(&own[..dating.len()]);
        Some(when)
    }

    fn has_value(&self, index: usize) -> bool {
        self.view.filled(index).any(|(column, cell)| self.fields[column].is(Role::Value) && is_number(cell))
    }

    /// Whether a row is one of the header's, said again over a later section.
    fn repeats_header(&self, index: usize) -> bool {
        let over_values =
            |index: usize| self.view.filled(index).filter(|(column, _)| self.fields[*column].is(Role::Value));
        over_values(index).next().is_some() && self.header.iter().any(|own| over_values(*own).eq(over_values(index)))
    }

    fn section(&self, gap: &[usize]) -> Section {
        let mut section = Section::default();
        for &index in gap.iter().rev().filter(|index| !self.view.is_noise(**index)).take(MOST_LINES) {
            let is_header = self.repeats_header(index);
            if self.classes[index] == Class::Data && self.view.is_summary(index) && !is_header {
                continue;
            }
            let is_corner = |(column, _): &(usize, &Cell)| {
                !is_header || self.fields[*column].across.is_none() && !self.fields[*column].is(Role::Value)
            };
            let cells: Vec<&Cell> = self.view.filled(index).filter(is_corner).take(40).map(|(_, cell)| cell).collect();
            section.dates.extend(titles::dates_in(&cells));
            if is_header {
                let corner = cells
                    .iter()
                    .map(|cell| cell.text())
                    .filter(|text| units::in_heading(text).has_measure() || mentions(text, WATER_YEAR));
                section.lines.extend(corner.take(2).map(String::from));
            } else {
                let text = self.view.text(index);
                if section.title.is_empty() && self.classes[index] != Class::Aside
                    || section.title.is_empty() && self.view.row(index).is_comment
                {
                    section.title = text.trim_start_matches(['#', '%', ' ']).chars().take(80).collect();
                }
                section.lines.push(text);
            }
        }
        section
    }

    /// A row of values whose date cannot be read must not vanish.
    fn check_left_out(&self, dating: &[(usize, Role)], index: usize) -> Result<()> {
        let row = self.view.row(index);
        let date = dating.iter().find(|(_, role)| *role == Role::Date).map(|(column, _)| row.get(*column));
        let is_years =
            |text: &str| text.split(['-', '/', '\u{2013}']).all(|year| year.trim().parse().is_ok_and(names::is_year));
        let is_mistyped = |cell: &&Cell| {
            let text = cell.text();
            text.starts_with(|c: char| c.is_ascii_digit())
                && !is_years(&text)
                && parts::year(cell).is_none()
                && parts::read(Role::Date, cell, false).is_none()
        };
        match date
            .filter(is_mistyped)
            .filter(|_| self.classes[index] == Class::Data && self.has_value(index) && !self.view.is_summary(index))
        {
            Some(cell) => {
                let (line, text) = (row.line, cell.text());
                fault(tr!(
                    "Line {line}: \"{text}\" is not a date that can be read. Mend it, or leave the line out with --role {line}=ignore.",
                    line,
                    text
                ))
            }
            None => Ok(()),
        }
    }

    /// The rows among `rows` that belong to the table, under the lines from `above`; and the first row that is at fault.
    pub fn through(&self, above: usize, rows: Range<usize>) -> (Body, Result<()>) {
        let roles = self
            .fields
            .iter()
            .enumerate()
            .filter_map(|(column, field)| Some((column, field.role.filter(|role| role.is_dating())?)));
        let dating: Vec<(usize, Role)> = roles.take(8).collect();
        let is_one_column = self.fields.iter().filter(|field| field.kind != Kind::Blank).count() == 1;
        let last_across = self.fields.iter().rposition(|field| field.across.is_some());
        let (is_across, last_across) = (last_across.is_some(), last_across.unwrap_or(0));
        let (mut body, mut checked) = (Body::default(), Ok(()));
        let (mut gap, mut carried): (Vec<usize>, _) = ((above..rows.start).collect(), vec![None; dating.len()]);
        for index in rows {
            let is_given = self.view.mapping.row_roles.get(&self.view.row(index).line) == Some(&Role::Value);
            let when = match self.classes[index] {
                Class::Aside => None,
                Class::Text if !is_one_column => None,
                _ if !dating.is_empty() => self.when(&dating, index, &mut carried),
                _ if is_given => Some(When::default()),
                _ if self.view.purpose == Purpose::Points
                    && !self.view.filled(index).any(|(_, cell)| is_number(cell)) =>
                {
                    None
                }
                _ if is_across => {
                    (self.has_value(index) && 2 * self.view.row(index).cells.len() > last_across).then(When::default)
                }
                _ => (!self.view.is_summary(index)).then(When::default),
            };
            let Some(when) = when else {
                checked = checked.and_then(|()| self.check_left_out(&dating, index));
                gap.extend((self.view.filled(index).next().is_some()).then_some(index));
                continue;
            };
            if !gap.is_empty() || body.sections.is_empty() {
                let section = self.section(&std::mem::take(&mut gap));
                if !section.lines.is_empty() || body.sections.is_empty() {
                    body.sections.push(section);
                }
            }
            body.rows.push(BodyRow { index, when, section: body.sections.len() - 1 });
        }
        (body, checked)
    }
}
