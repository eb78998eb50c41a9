//! Finds a column of whole dates.

use super::Dating;
use crate::engine::import::cells::{Kind, clock, names, numbers, parts, stamp};
use crate::engine::import::grid::Cell;
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{DATE, STARTING, YEAR};
use std::collections::HashSet;

impl Dating<'_, '_> {
    /// Dates written as plain numbers must run one way, as measurements do not, unless their heading speaks for them.
    fn is_numbered_date(&self, column: usize) -> bool {
        let is_named =
            self.fields[column].mentions(DATE) && !self.is_measured(column) || self.fields[column].name() == "t";
        let numbers: Vec<f64> = self.cells(column).filter_map(numbers::roughly).collect();
        let has_company = self.sample.iter().any(|row| row.filled().count() > 1);
        if !has_company
            || self.is_measured(column)
            || !self.mostly(column, |cell| self.read(Role::Date, cell).is_some())
        {
            return false;
        }
        let count =
            |is_step: &dyn Fn(f64) -> bool| numbers.windows(2).filter(|pair| is_step(pair[1] - pair[0])).count();
        let pairs = numbers.len().saturating_sub(1);
        if self.mostly(column, |cell| {
            stamp::dotted_month(&cell.text()).or_else(|| stamp::year_last(&cell.text())).is_some()
        }) {
            return is_named;
        }
        if self.mostly(column, |cell| stamp::compact(&cell.text()).is_some()) {
            let moves = count(&|step| step != 0.0);
            return is_named
                || moves > 0 && self.mostly(column, |cell| cell.text().len() >= 8)
                || moves > 0
                    && 10 * count(&|step| step > 0.0).max(count(&|step| step < 0.0)) >= 7 * moves
                    && (self.fields[column].headings.is_empty() || moves > 10);
        }
        let Some(&first) = numbers.first() else { return false };
        let day = if first > 1e11 {
            864e5
        } else if first > 1e8 {
            864e2
        } else {
            1.0
        };
        let is_usual = |step: f64| {
            let days = step.abs() / day;
            [1.0 / 96.0, 1.0 / 48.0, 1.0 / 24.0, 1.0, 7.0, 10.0].iter().any(|usual| (days - usual).abs() < 1e-3)
                || (28.0..=31.0).contains(&days)
        };
        let (least, tenths) = if is_named { (2_300.0, 3) } else { (10_000.0, 9) };
        let moves = if is_named { count(&|step| step != 0.0) } else { pairs };
        moves > 0
            && 10 * count(&is_usual) >= tenths * moves
            && 2 * numbers.iter().filter(|number| **number > least).count() > numbers.len()
    }

    /// The columns whose cells are whole dates.
    pub fn date_columns(&self) -> Vec<usize> {
        let is_date = |column: &usize| match self.fields[*column].kind {
            Kind::Date => {
                let is_span = |cell: &Cell| parts::year(cell).is_some_and(|when| when.spans_years);
                let is_hours =
                    |cell: &Cell| !cell.text().contains(':') && clock::time_or_interval(&cell.text()).is_some();
                let is_third = |cell: &Cell| names::third_named(&cell.text()).is_some();
                self.sample.len() == 1 && self.across.month.is_none()
                    || ![is_span, is_hours, is_third].iter().any(|is_part| self.mostly(*column, is_part))
            }
            Kind::Number => self.is_numbered_date(*column),
            _ => false,
        };
        self.open().into_iter().filter(is_date).collect()
    }

    /// Of several columns of dates, the one that varies most dates the rows; of an interval's two, the start.
    pub(super) fn find_date(&mut self) {
        let distinct = |column: usize| self.cells(column).map(Cell::text).collect::<HashSet<_>>().len();
        let rank = |column: &usize| {
            (
                distinct(*column),
                self.fields[*column].mentions(STARTING),
                !self.fields[*column].mentions("utc gmt"),
                usize::MAX - column,
            )
        };
        let has_year = self.open().iter().any(|column| self.fields[*column].mentions(YEAR));
        // A date that is the same in every row is that of the export.
        let best = self
            .date_columns()
            .into_iter()
            .max_by_key(rank)
            .filter(|column| distinct(*column) > 1 || !has_year || self.sample.len() == 1);
        let is_dated = self.has(Role::Date) || self.has(Role::Year) && self.has(Role::Month);
        self.give(best.filter(|_| !is_dated), Role::Date);
    }
}
