//! Gives rows the year, month or day that their own cells lack, and moves water years onto the calendar.

use super::order::{self, Lined};
use crate::engine::import::account::Account;
use crate::engine::import::cells::when::When;
use crate::engine::import::error::{Result, ask, fault};
use crate::engine::import::grid::{Cell, Grid};
use crate::engine::import::layout::{Table, Titled, dates_in};
use crate::engine::import::mapping::Role;
use crate::engine::import::options::Options;
use crate::engine::import::words::{WATER_YEAR, mentions};

/// The answer for dates that hold in every year.
pub const ANY: &str = "any";

pub struct Years<'a> {
    pub grid: &'a Grid,
    pub table: &'a Table,
    pub options: &'a Options,
}

/// Where the year came from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Origin {
    /// The table's own cells, or its titles.
    Labels,
    /// The user, who gave that of the first value.
    Given,
}

impl Years<'_> {
    fn of_sheet(&self) -> Vec<Titled> {
        self.grid.name.iter().flat_map(|name| dates_in(&[&Cell::from_text(name)])).collect()
    }

    /// What a title must give to values that have some coordinates.
    fn wanted(known: When, titled: When) -> Option<When> {
        let none = When::default();
        match (known.is_in_year(), known.month) {
            (false, _) => titled.day.map(|_| When { time: None, ..titled }),
            (true, None)
                if titled.month.is_some() && known.week.is_none() && known.day.or(known.ten_day) <= Some(31) =>
            {
                titled.day.is_none().then_some(titled)
            }
            _ => (titled.year.is_some() && titled.day.is_none()).then_some(When {
                year: titled.year,
                spans_years: titled.spans_years,
                ..none
            }),
        }
    }

    /// For each section, the coordinates that its titles give. `known` has those that the values have already.
    pub fn of_sections(&self, known: When, account: &mut Account) -> Result<(Vec<When>, Origin)> {
        let sections = &self.table.sections;
        let wanted = |dates: &[Titled]| -> Vec<When> {
            let mut found: Vec<When> = dates.iter().filter_map(|titled| Self::wanted(known, titled.when)).collect();
            found.dedup();
            found
        };
        if known.year.is_some() && (known.month.is_some() || known.day > Some(31)) || known.is_empty() {
            return Ok((vec![When::default(); sections.len()], Origin::Labels));
        }
        let given = self.given()?.filter(|_| known.year.is_none());
        let is_titled_throughout = sections[1..].iter().any(|section| !wanted(&section.dates).is_empty());
        let mut first = wanted(&sections[0].dates);
        if first.is_empty() || first.iter().all(|when| when.year.is_none()) && known.year.is_none() {
            let of_sheet = wanted(&self.of_sheet());
            first = if first.is_empty() {
                of_sheet
            } else {
                first.into_iter().map(|own| of_sheet.first().map_or(own, |sheet| own.or(*sheet))).collect()
            };
        }
        // A month in one title may go with a year in another.
        if let [own, other] = first[..]
            && own.year.is_none() != other.year.is_none()
        {
            first = vec![own.or(other)];
        }
        let is_unsure = first.iter().any(|when| *when != first[0]) && !is_titled_throughout;
        if is_unsure && given.is_none() && known.year.is_none() && known.month.is_some() && known.day.is_some() {
            return self.ask_year();
        }
        let mut last = first.first().copied().filter(|_| !is_unsure).unwrap_or_default();
        let mut titled = vec![last];
        for section in &sections[1..] {
            last = wanted(&section.dates).into_iter().reduce(When::or).map_or(last, |own| own.or(last));
            titled.push(last);
        }
        let lined = || titled.iter().map(|when| (self.grid.rows[self.table.rows[0].index].line, *when));
        let order = order::choose(lined(), self.options.date_order.as_deref(), account)?;
        let titled: Vec<When> = titled.iter().map(|when| order::ordered(*when, order)).collect();
        if let Some(year) = given {
            account.uses("year");
            return Ok((
                titled.into_iter().map(|when| When { year, spans_years: false, ..when }).collect(),
                Origin::Given,
            ));
        }
        if let Some(year) = titled[0].year.filter(|_| known.year.is_none() && !is_titled_throughout) {
            account
                .note(tr!("The rows give no year, so it is taken from the title or the sheet's name: {year}.", year));
        }
        Ok((titled, Origin::Labels))
    }

    /// The user's year, which is itself `None` for any year.
    fn given(&self) -> Result<Option<Option<u16>>> {
        let read = |text: &str| match text.trim().parse() {
            Ok(year @ 1_000..=9_000) => Ok(Some(year)),
            _ if text == ANY => Ok(None),
            _ => fault(tr!("\"{text}\" is not a year. Write it as 2015, or as \"any\" for every year.", text)),
        };
        self.options.year.as_deref().map(read).transpose()
    }

    pub fn ask_year<T>(&self) -> Result<T> {
        let named = self.table.sections.iter().flat_map(|section| section.dates.clone()).chain(self.of_sheet());
        let mut years: Vec<String> =
            named.filter_map(|titled| Some(titled.when.year.filter(|year| *year >= 100)?.to_string())).collect();
        years.sort();
        years.dedup();
        years.push(ANY.into());
        ask(
            "year",
            tr!(
                "The dates have no year. Give the first value's, such as 2015, or \"any\" for a pattern that holds in every year."
            ),
            years,
        )
    }

    /// Whether a year that does not start in January bears the number of the calendar year that it ends in.
    fn is_named_by_end(&self, start: u16, label: When, account: &mut Account) -> Result<bool> {
        let is_called_so = self.table.fields.iter().any(|field| field.mentions(WATER_YEAR))
            || self
                .table
                .sections
                .iter()
                .take(1)
                .flat_map(|section| &section.lines)
                .any(|line| mentions(line, WATER_YEAR))
            || self.of_sheet().iter().any(|titled| titled.is_water_year);
        if label.spans_years {
            return Ok(false);
        }
        account.uses("year_label");
        match (self.options.year_label.as_deref(), label.year.unwrap_or(0)) {
            (Some(word), _) => Ok(word == "end"),
            (None, _) if start == 10 && is_called_so => Ok(true),
            (None, year) => {
                let question = tr!(
                    "These years do not start in January. Is {year} the calendar year in which one starts, or ends?",
                    year
                );
                ask("year_label", question, ["start", "end"])
            }
        }
    }

    /// The month that the labelled years start with, from labels and months in the order that they are written.
    pub fn first_month(&self, months: impl Iterator<Item = When>) -> u16 {
        let mut months: Vec<(Option<u16>, u16)> = months.filter_map(|when| Some((when.year, when.month?))).collect();
        months.dedup();
        let pairs = || months.windows(2).map(|pair| (pair[0], pair[1]));
        let is_newest_first =
            pairs().filter(|(a, b)| b.1 % 12 + 1 == a.1).count() > pairs().filter(|(a, b)| a.1 % 12 + 1 == b.1).count();
        let in_order = || pairs().map(|(a, b)| if is_newest_first { (b, a) } else { (a, b) });
        let is_in_turn = 2 * in_order().filter(|(a, b)| a.1 % 12 + 1 == b.1).count() > pairs().count();
        let runs_on = is_in_turn && in_order().any(|(a, b)| a.0 == b.0 && (a.1, b.1) == (12, 1));
        let at_new_label = in_order().find(|(a, b)| a.0 != b.0 && b.1 == a.1 % 12 + 1).map(|(_, b)| b.1);
        let is_named = self.table.fields.iter().any(|field| field.is(Role::Year) && field.mentions(WATER_YEAR))
            && !self.table.fields.iter().any(|field| field.across.is_some());
        let first = if is_newest_first { months.last() } else { months.first() }.map_or(1, |(_, month)| *month);
        at_new_label.filter(|_| runs_on).or(is_named.then_some(10)).or(runs_on.then_some(first)).unwrap_or(1)
    }

    /// Moves values from labelled years that start in some month to calendar years.
    pub fn onto_calendar(&self, whens: &mut [Lined], start: u16, origin: Origin, account: &mut Account) -> Result<()> {
        let Some(&(_, label)) = whens.first().filter(|(_, label)| start > 1 && label.year.is_some()) else {
            return Ok(());
        };
        let by_end = origin == Origin::Labels && self.is_named_by_end(start, label, account)?;
        for (_, when) in whens {
            when.year = when.year.map(|year| year + u16::from(when.month < Some(start)) - u16::from(by_end));
        }
        account.note(tr!("The years are taken to start in month {start}.", start));
        Ok(())
    }
}

/// From the first value's year, moves on a year each time the dates come round.
pub fn count_on(whens: &mut [Lined]) {
    let place = |when: When| when.month.or(when.week).or(when.ten_day).or(when.day).unwrap_or(0);
    let mut passed = 0;
    for index in 1..whens.len() {
        let (before, own) = (place(whens[index - 1].1), place(whens[index].1));
        passed = (passed + u16::from(own + 6 < before)).min(900);
        whens[index].1.year = whens[index].1.year.map(|year| year + passed);
    }
}
