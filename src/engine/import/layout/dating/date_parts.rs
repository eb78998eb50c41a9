//! Finds columns of years, months, weeks, ten-day periods and days.

use super::{Dating, highest, steps};
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, names, parts};
use crate::engine::import::error::{Result, ask};
use crate::engine::import::grid::{Cell, letters};
use crate::engine::import::layout::across::counted_by;
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{DAY, MONTH, TEN_DAY, WATER_YEAR, WEEK, YEAR};

impl Dating<'_, '_> {
    pub(super) fn find_parts_by_heading(&mut self) {
        let by_cells = |dating: &Self, passes: &dyn Fn(&Cell) -> bool| {
            dating.open().into_iter().find(|column| dating.mostly(*column, passes))
        };
        if self.of_rows().year.is_none() {
            let year = self
                .headed(Role::Year, YEAR, &[DAY, WEEK, MONTH, WATER_YEAR])
                .or_else(|| self.headed(Role::Year, WATER_YEAR, &[DAY, MONTH]));
            let labelled = || by_cells(self, &|cell| cell.whole().is_none() && parts::year(cell).is_some());
            self.give(year.or_else(labelled), Role::Year);
        }
        if self.known().month.is_none() && !self.has(Role::Date) {
            let named = || self.open().into_iter().find(|column| self.fields[*column].kind == Kind::Month);
            let has_day = self.headed(Role::Day, DAY, &[WEEK]).is_some();
            let is_by_week = !has_day && self.headed(Role::Week, WEEK, &[DAY]).is_some() && self.has(Role::Year);
            self.give(self.headed(Role::Month, MONTH, &[DAY]).or_else(named).filter(|_| !is_by_week), Role::Month);
        }
        let is_open = |known: When| known.day.or(known.ten_day).or(known.week).is_none();
        if is_open(self.known()) {
            let most = if self.known().month.is_some() { 31 } else { 366 };
            let day = self
                .headed(Role::Day, DAY, &[WEEK, TEN_DAY])
                .filter(|column| self.mostly(*column, |cell| parts::counted(cell) <= Some(most)));
            self.give(day, Role::Day);
        }
        if is_open(self.known()) {
            let is_third = |cell: &Cell| cell.whole().is_none() && names::third_named(&cell.text()).is_some();
            self.give(
                self.headed(Role::TenDay, TEN_DAY, &[])
                    .or_else(|| by_cells(self, &is_third).filter(|_| self.known().month.is_some())),
                Role::TenDay,
            );
        }
        if is_open(self.known()) && self.known().month.is_none() {
            self.give(self.headed(Role::Week, WEEK, &[DAY]), Role::Week);
        }
    }

    /// With no headings, or headings in words that are not known.
    pub(super) fn find_parts_by_cells(&mut self) -> Result<()> {
        if self.has(Role::Date) && self.of_rows().year.is_some() && self.known().day.is_some() {
            return Ok(());
        }
        let is_years = |numbers: Vec<u32>| {
            numbers.iter().all(|year| names::is_year(*year))
                && 2 * numbers.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) > 1).count() < numbers.len()
        };
        if self.of_rows().year.is_none() {
            let years: Vec<usize> =
                self.open().into_iter().filter(|column| self.unnamed(*column).is_some_and(is_years)).collect();
            // A station's number may look like a year, but it does not stand beside the month.
            let is_beside_month = |year: &&usize| self.unnamed(**year + 1).is_some_and(|months| highest(&months) <= 12);
            let varies = |year: &&usize| {
                self.wholes(**year).is_some_and(|years| years.windows(2).any(|pair| pair[0] != pair[1]))
            };
            self.give(
                years.iter().find(varies).or(years.iter().find(is_beside_month)).or(years.first()).copied(),
                Role::Year,
            );
        }
        let year = self.fields.iter().position(|field| field.is(Role::Year));
        if !self.known().is_in_year() {
            let after = year
                .map(|year| year + 1)
                .filter(|next| self.unnamed(*next).is_some_and(|numbers| steps(&numbers) && !numbers.contains(&0)));
            let count = after.and_then(|column| self.wholes(column)).map(|numbers| highest(&numbers).min(999) as u16);
            let has_years_across = self.across.year.is_some();
            match (year, count.and_then(|count| counted_by(count.max(12), self.known()))) {
                (Some(year), _) if self.find_day_and_month_before(year)? => {}
                (_, Some(role)) => self.give(after, role),
                (Some(year), None) => self.give(
                    year.checked_sub(1).filter(|before| {
                        self.unnamed(*before).is_some_and(|months| highest(&months) == 12 && steps(&months))
                    }),
                    Role::Month,
                ),
                (None, None) if !has_years_across => drop(self.find_day_and_month_before(self.view.columns.start + 2)?),
                _ => {}
            }
        }
        self.find_day_after_month()?;
        // Under months, days or years across, a column that counts is what they lack.
        for column in self.open() {
            let numbers = self
                .unnamed(column)
                .filter(|numbers| steps(numbers) && !self.across.is_empty() && !numbers.contains(&0));
            let role = numbers.and_then(|numbers| match (highest(&numbers), self.known()) {
                (..=12, When { month: None, day: Some(_), .. }) => Some(Role::Month),
                (count, known) => counted_by(count.min(999) as u16, known).filter(|_| count > 3),
            });
            role.into_iter().for_each(|role| self.give(Some(column), role));
        }
        // A year that nothing finer joins, and that is headed by another name, is no date.
        if let Some(year) = year.filter(|year| !self.known().is_in_year() && !self.fields[*year].headings.is_empty()) {
            let is_given = self.view.mapping.column_roles.contains_key(&year) || self.view.mapping.across.is_some();
            let is_named = self.fields[year].mentions(YEAR)
                || self.fields[year].mentions(WATER_YEAR)
                || self.fields[year].kind != Kind::Number;
            let is_narrow = self.fields.len() < 12;
            self.fields[year].role.take_if(|_| !is_named && !is_given && is_narrow);
        }
        Ok(())
    }

    /// A day and a month, in either order, in the two columns before another.
    fn find_day_and_month_before(&mut self, column: usize) -> Result<bool> {
        let pair = column.checked_sub(2).and_then(|first| self.unnamed(first).zip(self.unnamed(first + 1)));
        let is_part = |numbers: &[u32]| highest(numbers) <= 31 && !numbers.contains(&0) && steps(numbers);
        let Some((first, second)) = pair.filter(|(first, second)| is_part(first) && is_part(second)) else {
            return Ok(false);
        };
        let is_day_first = match (highest(&first) > 12, highest(&second) > 12, self.date_order) {
            (true, true, _) => return Ok(false),
            (true, false, _) | (false, false, Some("dmy")) => true,
            (false, true, _) | (false, false, Some(_)) => false,
            _ if !self.has(Role::Year) => return Ok(false),
            _ => {
                let (line, first, second) = (self.sample[0].line, letters(column - 2), letters(column - 1));
                return ask(
                    "date_order",
                    tr!(
                        "Line {line}: columns {first} and {second} could be the day and the month in either order.",
                        line,
                        first,
                        second
                    ),
                    ["dmy", "mdy"],
                );
            }
        };
        let (day, month) = if is_day_first { (column - 2, column - 1) } else { (column - 1, column - 2) };
        // A row's own number is no day: a day comes round again, or its month moves on.
        let months = self.wholes(month).unwrap_or_default();
        if !self.has(Role::Year) && months.windows(2).all(|pair| pair[0] == pair[1]) {
            return Ok(false);
        }
        self.give(Some(day), Role::Day);
        self.give(Some(month), Role::Month);
        Ok(true)
    }

    /// Where months repeat, the column beside them that counts is the day.
    fn find_day_after_month(&mut self) -> Result<()> {
        let known = self.known();
        let month = self
            .fields
            .iter()
            .position(|field| field.is(Role::Month))
            .filter(|_| known.day.or(known.ten_day).or(known.week).is_none());
        let Some(month) = month else { return Ok(()) };
        for column in [Some(month + 1), month.checked_sub(1)].into_iter().flatten() {
            let days = self.cells(column).map(|cell| parts::counted(cell).map(u32::from)).collect::<Option<Vec<u32>>>();
            let is_spelt =
                self.fields.get(column).is_some_and(|field| field.kind == Kind::Word && field.role.is_none())
                    && self.cells(column).all(|cell| cell.text().ends_with([',', '日']));
            let Some(days) = days.filter(|days| {
                (is_spelt || self.unnamed(column).is_some()) && highest(days) <= 31 && !days.contains(&0)
            }) else {
                continue;
            };
            let is_fixed = days.iter().all(|day| *day == 1) || days.iter().all(|day| *day >= 28);
            let has_more_values = self
                .fields
                .iter()
                .skip(column.max(month) + 1)
                .any(|field| field.kind == Kind::Number && field.role.is_none());
            if !has_more_values || !(self.rows_repeat() || is_fixed) {
                continue;
            }
            let months = self.sample.iter().map(|row| row.get(month));
            let ends_month = |(days, (before, after)): (&[u32], (&Cell, &Cell))| days == [3, 1] && before != after;
            if highest(&days) == 3 && days.windows(2).zip(months.clone().zip(months.skip(1))).any(ends_month) {
                let choices = ["ten-day", "day", "station"].map(|role| format!("{}={role}", letters(column)));
                return ask(
                    "role",
                    tr!("Column {} counts from 1 to 3 in each month. What does it count?", letters(column)),
                    choices,
                );
            }
            self.give(Some(column), Role::Day);
            break;
        }
        Ok(())
    }
}
