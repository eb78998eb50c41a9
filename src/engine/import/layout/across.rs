//! Header rows that date their columns: months, days, hours or years across the table.

use super::field::Field;
use super::header::HeaderRow;
use super::view::{Purpose, View};
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, clock, names, parts, stamp};
use crate::engine::import::grid::Cell;
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{DAY, FLAG, HOUR, MONTH, SLOT, TEN_DAY, WEEK, mentions};
use std::collections::HashSet;

/// A row's reading of one column.
#[derive(Debug, Clone)]
pub struct Mark {
    pub when: When,
    /// The number in the heading, where it is not yet known what it counts.
    number: u16,
    /// The rest of the heading: "Flow" of "Flow07".
    pub stem: String,
}

/// A header row that dates its columns.
#[derive(Debug, Clone)]
pub struct Across {
    /// Its place in the grid.
    pub index: usize,
    /// `None` for numbers that count something yet to be settled.
    pub role: Option<Role>,
    pub marks: Vec<Option<Mark>>,
}

/// What so many columns or rows count, given the coordinates that the values have besides.
pub fn counted_by(count: u16, known: When) -> Option<Role> {
    let has_date = known.day.is_some() && (known.month.is_some() || known.year.is_some());
    match count {
        23..=25 | 46..=50 | 92..=100 | 288 if has_date && !known.is_timed() => Some(Role::Slot),
        12 if known.day.is_some() && known.month.is_none() => Some(Role::Month),
        _ if known.day.is_some() || known.ten_day.is_some() || known.week.is_some() => None,
        28..=31 if known.month.is_some() => Some(Role::Day),
        3 if known.month.is_some() => Some(Role::TenDay),
        _ if known.month.is_some() => None,
        12 => Some(Role::Month),
        36 => Some(Role::TenDay),
        52 | 53 => Some(Role::Week),
        365 | 366 => Some(Role::Day),
        _ => None,
    }
}

/// A heading's month, and the rest of it.
fn month_in(cell: &Cell) -> Option<Mark> {
    let text = cell.text();
    let mut names = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let (word, month) = names.find_map(|word| Some((word, names::month_named(word)?)))?;
    Some(Mark { when: When { month: Some(month), ..When::default() }, number: month, stem: stem(&text, word) })
}

/// A heading's first number outside brackets, and the rest of it.
fn number_in(cell: &Cell) -> Option<Mark> {
    if let Some(when) = parts::year(cell) {
        return Some(Mark { when, number: when.year?, stem: String::new() });
    }
    let text = cell.text();
    let outside = text.split(['(', '[']).next()?;
    let digits = outside.split(|c: char| !c.is_ascii_digit()).find(|run| !run.is_empty())?;
    // Markets call the hour that may come twice 3A and 3B.
    let twice = ["2A", "2B", "3A", "3B", "2a", "2b", "3a", "3b"]
        .into_iter()
        .find(|name| outside.trim_end().ends_with(name) && name.starts_with(digits));
    Some(Mark { when: When::default(), number: digits.parse().ok()?, stem: stem(&text, twice.unwrap_or(digits)) })
}

fn stem(heading: &str, part: &str) -> String {
    heading.replacen(part, "", 1).trim_matches([' ', '_', '-', '.', ':']).into()
}

impl Across {
    /// How a header row dates the columns that may hold values, if it does.
    pub fn find(view: &View, row: &HeaderRow, fields: &[Field]) -> Option<Self> {
        // In a short table a whole column may say "Ice".
        let is_marks = |column: usize| {
            fields[column].kind == Kind::Word && fields[..column].iter().any(|field| field.kind == Kind::Number)
        };
        let marked = |read: &dyn Fn(&Cell) -> Option<Mark>| -> Vec<Option<Mark>> {
            let is_open = |column: usize| {
                view.columns.contains(&column)
                    && (fields[column].may_hold_values() || is_marks(column))
                    && fields[column].role.is_none_or(|role| role == Role::Value)
            };
            (0..fields.len()).map(|column| is_open(column).then(|| read(row.get(column))).flatten()).collect()
        };
        let whole = |when: Option<When>| when.map(|when| Mark { when, number: 0, stem: String::new() });
        let made = |role: Role, marks: Vec<Option<Mark>>| Self { index: row.index, role: Some(role), marks };
        match row.role {
            Some(Role::Month) => {
                return Some(made(
                    Role::Month,
                    marked(&|cell| month_in(cell).or_else(|| whole(parts::read(Role::Month, cell, false)))),
                ));
            }
            Some(role) if role.is_dating() => {
                return Some(made(role, marked(&|cell| whole(parts::read(role, cell, view.grid.counts_from_1904)))));
            }
            Some(role) if role != Role::Value => return None,
            _ if view.mapping.across.is_some() || view.purpose == Purpose::Points => return None,
            _ => {}
        }
        let none = When::default();
        let third =
            |cell: &Cell| whole(names::third_named(&cell.text()).map(|third| When { ten_day: Some(third), ..none }));
        let time = |cell: &Cell| {
            whole(
                clock::time_or_interval(&cell.text())
                    .filter(|_| !cell.text().contains('/'))
                    .map(|time| When { time: Some(time), ..none }),
            )
        };
        let roman =
            |cell: &Cell| whole(names::roman_month(&cell.text()).map(|month| When { month: Some(month), ..none }));
        let spans = marked(&|cell| whole(parts::year(cell).filter(|when| when.spans_years)));
        let is_spans =
            spans.iter().flatten().count() >= marked(&|cell| whole(stamp::date(cell))).iter().flatten().count();
        let is_compact = view.has_numbered_headings(row.index);
        type Read<'a> = &'a dyn Fn(&Cell) -> Option<Mark>;
        let readers: [(Role, Read, usize); 5] = [
            (Role::Month, &roman, 6),
            (Role::TenDay, &third, 3),
            (Role::Time, &time, 3),
            (
                Role::Date,
                &|cell| {
                    whole(
                        stamp::date(cell)
                            .filter(|_| !is_spans)
                            .or_else(|| stamp::in_digits(&cell.text()).filter(|_| is_compact)),
                    )
                },
                2,
            ),
            (Role::Month, &month_in, 3),
        ];
        let by_name = readers.into_iter().find_map(|(role, read, least)| {
            let marks = marked(read);
            let distinct = marks.iter().flatten().map(|mark| mark.when).collect::<HashSet<_>>().len();
            // "1-10" is a third of a month only among thirds.
            let is_outdone = role == Role::TenDay
                && marked(&|cell| whole(stamp::date(cell))).iter().flatten().count() > marks.iter().flatten().count();
            (distinct >= least && !is_outdone).then(|| made(role, marks))
        });
        by_name.or_else(|| Self::numbered(row.index, marked(&number_in)).filter(|_| view.purpose == Purpose::Series))
    }

    /// Keeps the headings that share a stem and count up, as Flow01 to Flow31 do, or that are years.
    fn numbered(index: usize, mut marks: Vec<Option<Mark>>) -> Option<Self> {
        let mut by_stem: indexmap::IndexMap<String, Vec<u16>> = indexmap::IndexMap::new();
        marks.iter().flatten().for_each(|mark| by_stem.entry(mark.stem.clone()).or_default().push(mark.number));
        let is_years = |numbers: &[u16]| numbers.iter().all(|number| names::is_year((*number).into()));
        let counts = |numbers: &[u16]| {
            let steps = numbers.windows(2).filter(|pair| pair[1] == pair[0] + 1 || pair[1] <= 1 && pair[0] > 1).count();
            let twice = usize::from(numbers.len() == 25 && numbers[1..4].array_windows().any(|[a, b]| a == b));
            numbers.len() >= 3 && steps + twice + 1 == numbers.len() && numbers.contains(&1)
        };
        by_stem.retain(|_, numbers| is_years(numbers) || counts(numbers));
        let longest = by_stem.values().max_by_key(|numbers| numbers.len())?.clone();
        by_stem.retain(|_, numbers| numbers.iter().max() == longest.iter().max());
        for mark in &mut marks {
            mark.take_if(|mark| !by_stem.contains_key(&mark.stem));
        }
        Some(Self { index, role: None, marks })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.marks.iter().enumerate().filter(|(_, mark)| mark.is_some()).map(|(column, _)| column)
    }

    fn highest(&self) -> u16 {
        self.marks.iter().flatten().map(|mark| mark.number).max().unwrap_or(0)
    }

    /// What it would give if its numbers count what so many usually do. The rows are then judged with that in mind.
    pub fn likely(&self) -> When {
        let first = self.marks.iter().flatten().next().map(|mark| mark.when).unwrap_or_default();
        match (self.role, self.highest()) {
            (Some(_), _) => first,
            (None, 12) => When { month: Some(1), ..first },
            (None, 28..=31) => When { day: Some(1), ..first },
            (None, highest) if names::is_year(highest.into()) => When { year: Some(highest), ..first },
            _ => first,
        }
    }

    /// Settles what its numbers count. `None` where they are only names, as a forecast's members are.
    pub fn settled(mut self, known: When) -> Option<Self> {
        if let Some(role) = self.role {
            let own = self.likely();
            // Months beside full dates, or dates of issue beside the dates forecast, are names.
            let clashes = own.month.is_some() && known.month.is_some() || role == Role::Time && known.is_timed();
            return (!clashes).then_some(self);
        }
        let stem =
            self.marks.iter().flatten().map(|mark| mark.stem.as_str()).find(|stem| !mentions(stem, FLAG))?.to_string();
        let named = [
            (Role::Month, MONTH),
            (Role::TenDay, TEN_DAY),
            (Role::Week, WEEK),
            (Role::Day, DAY),
            (Role::Hour, HOUR),
            (Role::Hour, "h"),
            (Role::Slot, SLOT),
        ];
        let is_free = |role: Role| match role {
            Role::Month => known.month.is_none() && known.week.is_none(),
            Role::Hour | Role::Slot => !known.is_timed() && (known.day.is_some() || !known.is_in_year()),
            _ => known.day.is_none() && known.ten_day.is_none() && known.week.is_none(),
        };
        let by_name =
            named.into_iter().find(|(role, list)| mentions(&stem, list) && is_free(*role)).map(|(role, _)| role);
        let is_bare = stem.is_empty() || stem.starts_with(['(', '[']);
        let role = match self.highest() {
            highest if names::is_year(highest.into()) => {
                known.year.is_none().then_some(Role::Year).filter(|_| known.is_in_year() || known.is_empty())?
            }
            23..=25 | 46..=50 | 92..=100 if known.is_empty() && is_bare => Role::Slot,
            highest => by_name.or(counted_by(highest, known).filter(|role| {
                is_bare || *role != Role::Slot && *role != Role::TenDay && !known.is_empty() || highest == 36
            }))?,
        };
        for mark in self.marks.iter_mut().flatten() {
            mark.when = if mark.when.is_empty() { parts::numbered(role, mark.number)? } else { mark.when };
            if by_name.is_some() && mark.stem.chars().count() <= 6 {
                mark.stem.clear();
            }
        }
        Some(Self { role: Some(role), ..self })
    }
}

/// Where a year or a month is centred over its columns, moves it to the first of them. `None` if that cannot be told.
pub fn over_first_columns(mut upper: Across, lower: &Across) -> Option<Across> {
    if upper.columns().next() <= lower.columns().next() {
        return Some(upper);
    }
    let marks = || lower.marks.iter().enumerate().filter_map(|(column, mark)| Some((column, mark.as_ref()?)));
    let first = marks().next()?.1;
    let starts: Vec<usize> = marks()
        .filter(|(_, mark)| (mark.when, mark.number) == (first.when, first.number))
        .map(|(column, _)| column)
        .collect();
    let centred: Vec<Mark> = upper.marks.iter_mut().filter_map(Option::take).collect();
    (centred.len() == starts.len()).then_some(())?;
    marks().for_each(|(column, _)| {
        upper.marks[column] = Some(centred[starts.partition_point(|start| *start <= column) - 1].clone())
    });
    Some(upper)
}

/// Gives each column the coordinates of the rows that date it. A year or a month is written once over its columns.
///
/// `header` runs from the bottom up.
pub fn date_columns(dating: &[Across], header: &[HeaderRow], fields: &mut [Field]) {
    let mut carried: Vec<Option<&Mark>> = vec![None; dating.len()];
    for (column, field) in fields.iter_mut().enumerate() {
        for (across, carried) in dating.iter().zip(&mut carried) {
            let mut below = header.iter().take_while(|row| row.index != across.index);
            let is_blank = header.iter().any(|row| row.index == across.index && row.get(column).is_empty());
            let is_spanned = is_blank && below.any(|row| !row.get(column).is_empty()) && field.may_hold_values();
            if !is_spanned || across.marks[column].is_some() {
                *carried = across.marks[column].as_ref();
            }
        }
        if let Some(marks) = carried.iter().copied().collect::<Option<Vec<&Mark>>>().filter(|marks| !marks.is_empty()) {
            field.across = marks.iter().map(|mark| mark.when).reduce(When::or);
            field.headings = marks.iter().rev().map(|mark| mark.stem.clone()).filter(|stem| !stem.is_empty()).collect();
        }
    }
}
