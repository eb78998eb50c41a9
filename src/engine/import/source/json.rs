//! JSON to grids: each list of records is one, under lines that hold what the objects round it say.

use crate::engine::import::cells::stamp;
use crate::engine::import::error::{Result, fault};
use crate::engine::import::grid::{Cell, Grid, MOST_CELLS, Row, too_many_cells};
use crate::engine::import::words::mentions;
use indexmap::IndexSet;
use serde_json::{Map, Value};

const MOST_LISTS: usize = 500;
const MOST_REMARKS: usize = 200;

/// A list in a record is a table of its own when it is longer than this, or holds dated records.
const SHORT_LIST: usize = 4;

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some(next)) => "\"}".contains(next),
        (Some('['), Some(next)) => "{[\"]".contains(next) || text.trim_end().ends_with(']'),
        _ => false,
    }
}

pub fn lists(text: &str) -> Result<Vec<Grid>> {
    // One record a line is JSON too.
    let mut values = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<std::result::Result<Vec<Value>, _>>()
        .or_else(|error| fault(tr!("This is not valid JSON: {error}.", error)))?;
    let root = if values.len() == 1 { values.remove(0) } else { Value::Array(values) };
    let mut found = Found::default();
    found.visit(&root, "", &[])?;
    if found.grids.is_empty() {
        return fault(tr!("This JSON holds no list of values."));
    }
    Ok(found.grids)
}

fn cell(value: &Value) -> Cell {
    match value {
        Value::Number(number) => number.as_f64().map_or(Cell::Empty, Cell::Number),
        Value::String(text) => Cell::from_text(text),
        Value::Bool(truth) => Cell::from_text(&truth.to_string()),
        _ => Cell::Empty,
    }
}

fn is_scalar(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

fn is_date(value: &Value) -> bool {
    value.as_str().is_some_and(|text| stamp::date(&Cell::from_text(text)).is_some())
}

/// Whether an object's keys are dates.
fn is_by_date(object: &Map<String, Value>) -> bool {
    let is_dated = |key: &String| {
        let key = Cell::from_text(key);
        stamp::date(&key).or_else(|| stamp::from_number(&key, false)).is_some()
    };
    object.len() > 1 && object.keys().take(5).all(is_dated)
}

/// Whether a value is a table, or has one inside it.
fn holds_table(value: &Value) -> bool {
    let is_dated_record = |item: &Value| match item {
        Value::Array(fields) => fields.iter().any(is_date),
        Value::Object(fields) => fields.values().any(is_date),
        _ => false,
    };
    match value {
        Value::Array(items) => {
            items.len() > SHORT_LIST || items.iter().any(|item| is_dated_record(item) || holds_table(item))
        }
        Value::Object(fields) => is_by_date(fields) || fields.values().any(holds_table),
        _ => false,
    }
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}

/// The scalars in a value that are not in a table, each with its path.
fn scalars<'a>(value: &'a Value, path: &str, found: &mut Vec<(String, &'a Value)>) {
    match value {
        Value::Object(fields) if !is_by_date(fields) => {
            fields.iter().for_each(|(key, field)| scalars(field, &joined(path, key), found))
        }
        Value::Array(items) if !holds_table(value) => items.iter().take(1).for_each(|item| scalars(item, path, found)),
        _ if is_scalar(value) => found.push((path.into(), value)),
        _ => {}
    }
}

#[derive(Default)]
struct Found {
    grids: Vec<Grid>,
    cells: usize,
}

type Remarks = [(String, String)];

impl Found {
    fn visit(&mut self, value: &Value, path: &str, remarks: &Remarks) -> Result<()> {
        match value {
            Value::Array(items) if items.iter().any(|item| item.is_object() && holds_table(item)) => {
                let place = |index: usize| if items.len() == 1 { path.into() } else { format!("{path}[{index}]") };
                items.iter().enumerate().try_for_each(|(index, item)| self.visit(item, &place(index), remarks))
            }
            Value::Array(items) => self.records(items.iter().map(|item| (None, item)), &[], path, remarks),
            Value::Object(fields) if is_by_date(fields) => {
                self.records(fields.iter().map(|(date, item)| (Some(date), item)), &[], path, remarks)
            }
            Value::Object(fields) => self.object(fields, path, remarks),
            _ => Ok(()),
        }
    }

    fn object(&mut self, fields: &Map<String, Value>, path: &str, outer: &Remarks) -> Result<()> {
        let mut own = Vec::new();
        fields.iter().filter(|(_, field)| !holds_table(field)).for_each(|(key, field)| scalars(field, key, &mut own));
        let own = own.into_iter().map(|(key, value)| (key, cell(value).text().into_owned()));
        let remarks: Vec<_> = outer.iter().cloned().chain(own).take(MOST_REMARKS).collect();

        // Lists of equal length side by side are the columns of one table.
        let plain = || {
            fields
                .iter()
                .filter_map(|(key, field)| Some((key, field.as_array().filter(|list| list.iter().all(is_scalar))?)))
        };
        let longest = plain().map(|(_, list)| list.len()).max().unwrap_or(0);
        let columns: Vec<_> = plain().filter(|(_, list)| list.len() == longest && longest > 1).collect();
        let names = column_names(fields);
        if !columns.is_empty() && names.is_empty() {
            let rows = (0..longest).map(|row| columns.iter().map(|(_, list)| cell(&list[row])).collect());
            self.add(columns.iter().map(|(key, _)| key.to_string()).collect(), rows.collect(), path, &remarks)?;
        }
        fields.iter().filter(|(key, _)| !plain().any(|(own, _)| own == *key)).try_for_each(|(key, field)| {
            match field.as_array().filter(|items| items.first().is_some_and(Value::is_array)) {
                Some(items) => {
                    self.records(items.iter().map(|item| (None, item)), &names, &joined(path, key), &remarks)
                }
                None => self.visit(field, &joined(path, key), &remarks),
            }
        })
    }

    /// Records that are objects, lists or scalars, each perhaps under a date.
    fn records<'a>(
        &mut self,
        records: impl Iterator<Item = (Option<&'a String>, &'a Value)>,
        given: &[String],
        path: &str,
        remarks: &Remarks,
    ) -> Result<()> {
        let (mut names, mut rows) = (IndexSet::new(), Vec::new());
        for (date, record) in records {
            let mut row: Vec<Cell> = date.map(|date| Cell::from_text(date)).into_iter().collect();
            names.extend(date.map(|_| "date".to_string()));
            if let Value::Array(items) = record {
                row.extend(items.iter().map(cell));
            } else {
                let mut fields = Vec::new();
                scalars(record, "", &mut fields);
                for (name, value) in fields {
                    let name = if name.is_empty() { path.rsplit('.').next().unwrap_or_default().into() } else { name };
                    let column = names.insert_full(name).0;
                    row.resize(row.len().max(column + 1), Cell::Empty);
                    row[column] = cell(value);
                }
            }
            self.cells += row.len();
            if self.cells > MOST_CELLS {
                return fault(too_many_cells());
            }
            rows.push(row);
        }
        self.add(given.iter().cloned().chain(names).collect(), rows, path, remarks)
    }

    fn add(&mut self, names: Vec<String>, rows: Vec<Vec<Cell>>, path: &str, remarks: &Remarks) -> Result<()> {
        // A list of one is a remark, unless it is dated.
        if rows.len() < 2 && !rows.iter().flatten().any(|cell| stamp::date(cell).is_some()) {
            return Ok(());
        }
        if self.grids.len() == MOST_LISTS {
            return fault(tr!("This JSON is past the limit of 500 lists."));
        }
        let lines = remarks.iter().map(|(key, value)| vec![Cell::from_text(&format!("# {key}: {value}"))]);
        let header = names.iter().map(|name| Cell::from_text(name)).collect();
        let rows = lines.chain([header]).chain(rows).zip(1..).filter_map(|(cells, line)| Row::new(line, cells));
        let names_it = |key: &str| mentions(key.rsplit('.').next().unwrap_or(key), "name label title station id");
        let titles = remarks.iter().rev().filter(|(key, _)| names_it(key)).take(2).map(|(_, value)| value.as_str());
        let titles: Vec<&str> = titles.filter(|_| path.contains('[')).collect();
        let name = if titles.is_empty() { path.into() } else { format!("{path} {}", titles.join(" ")) };
        let name = Some(name).filter(|name: &String| !name.is_empty());
        self.grids.push(Grid { rows: rows.collect(), name, separator: Some(b','), ..Grid::default() });
        Ok(())
    }
}

/// The names that an object gives to the fields of its rows, where the rows are lists.
fn column_names(fields: &Map<String, Value>) -> Vec<String> {
    let has_rows = fields.values().any(|field| field.get(0).is_some_and(Value::is_array));
    let named = fields.iter().find(|(key, _)| has_rows && mentions(key, "column* fields header* labels"));
    match named.map(|(_, names)| names) {
        Some(Value::String(names)) => names.split(',').map(String::from).collect(),
        Some(Value::Array(names)) => {
            names.iter().map(|name| cell(name.get("name").unwrap_or(name)).text().into_owned()).collect()
        }
        _ => Vec::new(),
    }
}
