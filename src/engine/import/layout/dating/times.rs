//! Finds columns of times, hours, minutes and slots.

use super::{Dating, highest, steps};
use crate::engine::import::cells::{clock, parts, stamp};
use crate::engine::import::grid::Cell;
use crate::engine::import::layout::across::counted_by;
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{HOUR, MINUTE, SLOT};

impl Dating<'_, '_> {
    pub(super) fn find_time(&mut self) {
        let known = self.known();
        if known.is_timed() && !self.has(Role::Hour) || known.is_in_year() && known.day.is_none() {
            return;
        }
        let is_time = |cell: &Cell| {
            stamp::date(cell).is_none_or(|when| when.year.is_none()) && clock::time_or_interval(&cell.text()).is_some()
        };
        let is_filled = |column: &usize| 3 * self.cells(*column).count() >= 2 * self.sample.len();
        let written = self.open().into_iter().filter(is_filled).find(|column| self.mostly(*column, is_time));
        if written.is_some() && !self.has(Role::Hour) {
            return self.give(written, Role::Time);
        }
        if !self.rows_repeat() {
            return;
        }
        let is_in_day = |dating: &Self, column: &usize| {
            let most = dating.cells(*column).filter_map(parts::counted).max().unwrap_or(0);
            known.day.is_some() || (23..=25).contains(&most)
        };
        if !self.has(Role::Hour) {
            let hour = self.headed(Role::Hour, HOUR, &[SLOT]).filter(|column| is_in_day(self, column));
            let share = self
                .headed(Role::Time, HOUR, &[])
                .filter(|column| self.cells(*column).all(|cell| matches!(cell, Cell::Number(0.0..=1.0))));
            self.give(share, Role::Time);
            self.give(hour.filter(|_| share.is_none()), Role::Hour);
        }
        if self.has(Role::Hour) {
            self.give(
                self.headed(Role::Minute, MINUTE, &[]).or_else(|| {
                    self.headed(Role::Minute, "min mm", &[]).filter(|column| {
                        self.mostly(*column, |cell| cell.whole().is_some_and(|minute| minute % 5 == 0))
                    })
                }),
                Role::Minute,
            );
        }
        if self.rows_repeat() && known.day.is_some() {
            self.give(self.headed(Role::Slot, SLOT, &[]), Role::Slot);
        }
        if self.known().is_timed() || known.day.is_none() {
            return;
        }
        for column in self.open() {
            let Some(numbers) = self.unnamed(column) else { continue };
            let is_hhmm = highest(&numbers) > 100
                && numbers.iter().all(|time| *time <= 2_400 && time % 100 < 60 && time % 5 == 0);
            let is_next_to_date = column > 0 && self.fields[column - 1].role.is_some_and(Role::is_dating);
            let counts = steps(&numbers) && counted_by(highest(&numbers).min(999) as u16, known) == Some(Role::Slot);
            if is_hhmm && is_next_to_date || counts {
                self.give(Some(column), if counts && !numbers.contains(&0) { Role::Slot } else { Role::Hour });
                let minutes = self
                    .unnamed(column + 1)
                    .filter(|minutes| minutes.iter().all(|minute| minute % 5 == 0 && *minute < 60));
                return self.give(minutes.filter(|_| self.rows_repeat()).map(|_| column + 1), Role::Minute);
            }
        }
    }
}
