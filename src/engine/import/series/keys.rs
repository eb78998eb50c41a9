//! Tells apart the series that share a table's columns: its stations, variables and members.

use crate::engine::import::cells::Kind;
use crate::engine::import::cells::numbers::is_numeral;
use crate::engine::import::cells::when::When;
use crate::engine::import::grid::Grid;
use crate::engine::import::layout::Table;
use crate::engine::import::mapping::Role;
use crate::engine::import::units::{self, Found};
use indexmap::IndexSet;
use std::hash::Hash;

/// Most columns that are tried as keys.
const COLUMNS_TRIED: usize = 12;

/// One part of a series' name.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// As the cell has it.
    pub text: String,
    /// With its heading, where it is a bare number.
    pub label: String,
}

/// The series in a table's rows.
#[derive(Debug, Clone, Default)]
pub struct Keys {
    /// Each series' rows, as places among the table's.
    pub rows: Vec<Vec<usize>>,
    pub parts: Vec<Vec<Part>>,
    /// The columns that tell them apart.
    pub columns: Vec<usize>,
}

/// A number for each row, the same where something is the same.
#[derive(Clone)]
struct Ids {
    of_row: Vec<u32>,
    count: usize,
}

impl Ids {
    fn new<T: Hash + Eq>(items: impl Iterator<Item = T>) -> (Self, IndexSet<T>) {
        let mut seen = IndexSet::new();
        let mut last: Option<u32> = None;
        let number = |item: T| {
            let is_repeat = last.is_some_and(|last| seen[last as usize] == item);
            *last.insert(last.filter(|_| is_repeat).unwrap_or_else(|| seen.insert_full(item).0 as u32))
        };
        let of_row = items.map(number).collect();
        (Self { of_row, count: seen.len() }, seen)
    }

    fn pairs(&self, other: &Self) -> impl Iterator<Item = u64> {
        self.of_row.iter().zip(&other.of_row).map(|(a, b)| u64::from(*a) << 32 | u64::from(*b))
    }

    fn and(&self, other: &Self) -> Self {
        Self::new(self.pairs(other)).0
    }

    /// How many different pairs the two make.
    fn count_with(&self, other: &Self) -> usize {
        let mut pairs: Vec<u64> = self.pairs(other).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs.len()
    }
}

/// A column, or the sections' titles, as something that may tell series apart.
struct Key {
    column: Option<usize>,
    ids: Ids,
    texts: Vec<String>,
}

fn of_column(grid: &Grid, table: &Table, column: usize) -> Key {
    // A name may be written once for all the rows under it.
    let mut last = grid.rows[table.rows[0].index].get(column);
    let is_name = table.fields[column].is(Role::Station) || table.fields[column].is(Role::Unit);
    let text = |index: usize| {
        let cell = grid.rows[index].get(column);
        last = if cell.is_empty() && is_name { last } else { cell };
        last.text()
    };
    let (ids, texts) = Ids::new(table.rows.iter().map(|row| row.index).map(text));
    Key { column: Some(column), ids, texts: texts.into_iter().map(String::from).collect() }
}

/// The titles over the sections. With `by_unit`, only the units that they name.
fn of_sections(table: &Table, by_unit: bool) -> Key {
    let mut last = String::new();
    let title = |section: &crate::engine::import::layout::Section| {
        let own = match by_unit {
            true => {
                if let Found::Unit(stated) = units::in_lines(&section.lines, "") {
                    stated.text
                } else {
                    String::new()
                }
            }
            false => section.title.clone(),
        };
        last = if own.is_empty() { std::mem::take(&mut last) } else { own };
        last.clone()
    };
    let titles: Vec<String> = table.sections.iter().map(title).collect();
    let (ids, texts) = Ids::new(table.rows.iter().map(|row| titles[row.section].as_str()));
    Key { column: None, ids, texts: texts.into_iter().map(String::from).collect() }
}

/// The rows' places in time. `None` where no two can share one.
fn places(grid: &Grid, table: &Table) -> Option<Ids> {
    let is_across = table.fields.iter().any(|field| field.across.is_some_and(|when| !when.is_empty()));
    let is_dated = table.rows.iter().any(|row| !row.when.is_empty());
    let is_in_order = table.rows.windows(2).all(|pair| pair[0].when < pair[1].when);
    if is_in_order || !is_dated && !is_across {
        return None;
    }
    let revision = table.fields.iter().position(|field| field.is(Role::Revision));
    let titled: Vec<Option<When>> = table
        .sections
        .iter()
        .scan(None, |last, section| {
            *last = section.dates.first().map(|titled| titled.when).or(*last);
            Some(*last)
        })
        .collect();
    let (titles, _) = Ids::new(titled.into_iter());
    let place = |row: &crate::engine::import::layout::BodyRow| {
        let title = row.when.year.is_none().then(|| titles.of_row[row.section]);
        (row.when, title, revision.and_then(|column| grid.rows[row.index].get(column).whole()))
    };
    Some(Ids::new(table.rows.iter().map(place)).0)
}

/// Adds the keys that it takes for most rows to have a date of their own.
fn part_repeats(grid: &Grid, table: &Table, places: &Ids, series: &mut Ids, keys: &mut Vec<Key>) {
    let rows = table.rows.len();
    let is_across = table.fields.iter().any(|field| field.across.is_some());
    let is_each_a_series = is_across && places.count == 1;
    let repeats = |count: usize| if is_each_a_series { count < rows } else { 3 * count <= 2 * rows };
    if !repeats(places.count_with(series)) {
        return;
    }
    let last_value = table.fields.iter().rposition(|field| field.is(Role::Value) && field.kind == Kind::Number);
    let may_be_key = |column: &usize| {
        let field = &table.fields[*column];
        let is_code = || table.rows.iter().take(200).all(|row| grid.rows[row.index].get(*column).whole().is_some());
        let is_unsure = field.is(Role::Value)
            && field.across.is_none()
            && Some(*column) < last_value
            && table.rows[0].when.year.is_some();
        field.is(Role::Label) && field.across.is_none() && field.kind != Kind::Blank
            || is_unsure && !units::in_heading(&field.name()).has_measure() && is_code()
    };
    let columns = table.columns.clone().filter(may_be_key).take(COLUMNS_TRIED);
    let mut open: Vec<Key> =
        columns.map(|column| of_column(grid, table, column)).chain([of_sections(table, false)]).collect();
    open.retain(|key| key.ids.count > 1 && (is_each_a_series || 2 * key.ids.count <= rows));
    let mut placed = places.and(series);
    while repeats(placed.count) {
        let gains = open.iter().map(|key| (placed.count_with(&key.ids), std::cmp::Reverse(key.ids.count))).enumerate();
        let Some((best, _)) =
            gains.rev().max_by_key(|(_, gain)| *gain).filter(|(_, (count, _))| 4 * count >= 5 * placed.count)
        else {
            break;
        };
        let key = open.remove(best);
        (placed, *series) = (placed.and(&key.ids), series.and(&key.ids));
        keys.push(key);
    }
    // A station's name and its number both name it.
    let is_named = |key: &Key| key.column.is_some_and(|column| table.fields[column].kind != Kind::Date);
    keys.extend(
        open.into_iter().filter(|key| {
            is_named(key) && key.ids.count == series.count && series.count_with(&key.ids) == series.count
        }),
    );
    if is_each_a_series && repeats(placed.count) {
        let (ids, texts) = Ids::new(table.rows.iter().map(|row| tr!("line {}", grid.rows[row.index].line)));
        *series = series.and(&ids);
        keys.push(Key { column: None, ids, texts: texts.into_iter().collect() });
    }
}

impl Keys {
    pub fn find(grid: &Grid, table: &Table) -> Self {
        if table.rows.is_empty() {
            return Self { rows: vec![Vec::new()], parts: vec![Vec::new()], columns: Vec::new() };
        }
        let with_role =
            |role: Role| table.columns.clone().filter(move |column| table.fields[*column].is(role)).take(COLUMNS_TRIED);
        let mut keys: Vec<Key> = with_role(Role::Station).map(|column| of_column(grid, table, column)).collect();
        keys.retain(|key| key.ids.count > 1);
        let mut series =
            keys.iter().fold(Ids { of_row: vec![0; table.rows.len()], count: 1 }, |series, key| series.and(&key.ids));
        if let Some(places) = places(grid, table) {
            part_repeats(grid, table, &places, &mut series, &mut keys);
        }
        // Values in different units are never one series.
        let sections = (2..500).contains(&table.sections.len()).then(|| of_sections(table, true));
        for key in with_role(Role::Unit).map(|column| of_column(grid, table, column)).chain(sections) {
            if key.ids.count > 1 && series.count_with(&key.ids) > series.count {
                series = series.and(&key.ids);
                keys.push(key);
            }
        }
        keys.sort_by_key(|key| key.column);
        let mut rows = vec![Vec::new(); series.count];
        series.of_row.iter().enumerate().for_each(|(row, id)| rows[*id as usize].push(row));
        let part = |key: &Key, row: usize| {
            let text = key.texts[key.ids.of_row[row] as usize].clone();
            let heading = key
                .column
                .map(|column| table.fields[column].name())
                .filter(|heading| !heading.is_empty() && is_numeral(&text));
            Part { label: heading.map_or_else(|| text.clone(), |heading| format!("{heading} {text}")), text }
        };
        let parts = rows
            .iter()
            .map(|own| keys.iter().map(|key| part(key, own[0])).filter(|part| !part.text.is_empty()).collect())
            .collect();
        Self { rows, parts, columns: keys.iter().filter_map(|key| key.column).collect() }
    }
}
