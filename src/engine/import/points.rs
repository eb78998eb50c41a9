//! Tables of points: a reservoir's curve, and the ratings and capacities of its outlets.

use super::account::Account;
use super::cells::numbers::roughly;
use super::error::{Result, ask, fault, listed};
use super::grid::{Grid, letters};
use super::layout::{self, Purpose, Table};
use super::mapping::Role;
use super::options::Options;
use super::series::left_out;
use super::series::unit::{self, Statements};
use super::source::Source;
use super::units::{self, Found, Kind, Stated, ask_unit};
use super::values;
use super::words::{FLOW, LEVEL};
use crate::engine::scenario::{Measure, Unit};
use serde::{Deserialize, Serialize};

/// The tables that a scenario holds, by the names of their fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TableKind {
    /// Level, volume and area.
    Curve,
    /// Level and flow.
    MaxByLevel,
    /// Flow and level.
    TailwaterByFlow,
    /// Head and MW.
    CapacityByHead,
    /// Flow and a factor from 0 to 1.
    EfficiencyByFlow,
}

impl TableKind {
    /// Its columns. The first two are needed.
    pub fn roles(self) -> &'static [Role] {
        match self {
            Self::Curve => &[Role::Level, Role::Volume, Role::Area],
            Self::MaxByLevel => &[Role::Level, Role::Flow],
            Self::TailwaterByFlow => &[Role::Flow, Role::Level],
            Self::CapacityByHead => &[Role::Head, Role::Power],
            Self::EfficiencyByFlow => &[Role::Flow, Role::Efficiency],
        }
    }
}

/// One column of a table of points.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Axis {
    /// What it holds.
    pub role: Role,
    /// Its heading.
    pub name: String,
    /// Its place in the file, from 0.
    pub column: usize,
    /// Its unit, where the file names one. Power is in MW, and efficiency is a share of 1.
    pub unit: Option<Unit>,
}

/// A table of points as a file gives it, lowest row first.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Points {
    /// The columns that the file has, in the scenario's order.
    pub axes: Vec<Axis>,
    /// A number for each axis.
    pub rows: Vec<Vec<f64>>,
    /// What the reader assumed or left out.
    pub notes: Vec<String>,
}

/// A curve as a file gives it, lowest row first.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CurveTable {
    /// Level, volume and area. The area is absent where the file has none.
    pub rows: Vec<(f64, f64, Option<f64>)>,
    /// The unit of each, where the file names it.
    pub units: [Option<Unit>; 3],
    /// The heading of each.
    pub columns: [Option<String>; 3],
    /// What the reader assumed.
    pub notes: Vec<String>,
}

impl Source {
    /// Reads a table of points. Columns are known by their units or headings; failing that, by their order.
    pub fn points(&self, kind: TableKind, options: &Options) -> Result<Points> {
        let (points, account) =
            self.read_one(options, &|grid, account| read(grid, kind, options, account), &|_| false)?;
        Ok(Points { notes: account.close(options), ..points })
    }

    /// Reads a table of level, volume and area.
    pub fn curve(&self, options: &Options) -> Result<CurveTable> {
        let Points { axes, rows, notes } = self.points(TableKind::Curve, options)?;
        Ok(CurveTable {
            rows: rows.iter().map(|row| (row[0], row[1], row.get(2).copied())).collect(),
            units: std::array::from_fn(|place| axes.get(place)?.unit),
            columns: std::array::from_fn(|place| Some(axes.get(place)?.name.clone())),
            notes,
        })
    }
}

/// A role in a sentence.
fn phrase(role: Role) -> &'static str {
    match role {
        Role::Level => tr!("level"),
        Role::Volume => tr!("volume"),
        Role::Area => tr!("area"),
        Role::Flow => tr!("flow"),
        Role::Head => tr!("head"),
        Role::Power => tr!("power"),
        _ => tr!("efficiency"),
    }
}

fn noun(role: Role) -> String {
    format!("{role:?}").to_lowercase()
}

fn headings(role: Role) -> &'static str {
    match role {
        Role::Level => LEVEL,
        Role::Volume => "vol* storage* capacity* content* inhalt 库容*",
        Role::Area => "area* área* surface fläche* 面积*",
        Role::Flow => FLOW,
        Role::Head => "head* fallhöhe queda* salto chute 水头*",
        Role::Power => "power* output* capacity* leistung* potencia* potência* 出力*",
        _ => "eff* eta factor wirkungsgrad rendimi* rendement 效率*",
    }
}

fn fits(role: Role, stated: &Stated) -> bool {
    match (stated.unit().map(Unit::measure), stated.kind) {
        (Some(Measure::Level(_) | Measure::Depth(_)), _) => [Role::Level, Role::Head].contains(&role),
        (Some(Measure::Volume(_)), _) => role == if stated.per.is_some() { Role::Flow } else { Role::Volume },
        (Some(Measure::Area(_)), _) => role == Role::Area,
        (Some(Measure::Rate(_)), _) => role == Role::Flow,
        (_, kind) => [(Role::Power, Kind::Power), (Role::Efficiency, Kind::Share)].contains(&(role, kind)),
    }
}

/// A column of numbers.
struct Column {
    place: usize,
    name: String,
    found: Found,
    role: Option<Role>,
}

fn columns(table: &Table, roles: &[Role]) -> Vec<Column> {
    let numeric = table.columns.clone().filter(|column| {
        table.fields[*column].kind == super::cells::Kind::Number && !table.fields[*column].is(Role::Ignore)
    });
    let column = |place: usize| {
        let field = &table.fields[place];
        let found = Statements {
            bare: field.unit_heading.iter().cloned().collect(),
            headings: field.headings.clone(),
            ..Statements::default()
        }
        .own();
        let role = match &found {
            _ if field.role >= Some(Role::Level) => field.role,
            Found::Unit(stated) => roles.iter().copied().find(|role| fits(*role, stated)),
            _ => roles.iter().copied().find(|role| field.mentions(headings(*role))),
        };
        let name = Some(field.name()).filter(|name| !name.is_empty()).unwrap_or(tr!("column {}", place + 1));
        Column { place, name, found, role }
    };
    let mut columns: Vec<Column> = numeric.map(column).collect();
    if columns.iter().filter(|column| !table.fields[column.place].is(Role::Label)).count() >= 2 {
        columns.retain(|column| column.role.is_some() || !table.fields[column.place].is(Role::Label));
    }
    columns
}

/// A long table is often printed in blocks side by side, under the same headings. How far to the right each block lies.
fn blocks(columns: &[Column]) -> Vec<usize> {
    let width =
        (2..columns.len()).find(|place| columns[*place].name == columns[0].name).unwrap_or(columns.len().max(1));
    let offset = |block: &[Column]| {
        let offset = block[0].place - columns[0].place;
        let is_alike =
            block.iter().zip(columns).all(|(own, first)| own.name == first.name && own.place == first.place + offset);
        (is_alike && block.len() == width).then_some(offset)
    };
    columns
        .chunks(width)
        .map(offset)
        .collect::<Option<Vec<_>>>()
        .filter(|offsets| !offsets.is_empty())
        .unwrap_or(vec![0])
}

/// Whether two columns are one quantity in two units.
fn are_proportional(grid: &Grid, table: &Table, one: &Column, other: &Column) -> bool {
    let pairs = table.rows.iter().filter_map(|row| {
        roughly(grid.rows[row.index].get(one.place)).zip(roughly(grid.rows[row.index].get(other.place)))
    });
    match (&one.found, &other.found) {
        (Found::Unit(one), Found::Unit(other)) if one != other => {
            let size = |stated: &Stated| stated.size * stated.unit().map_or(1.0, |unit| unit.measure().factor());
            pairs
                .into_iter()
                .all(|(a, b)| (a * size(one) - b * size(other)).abs() <= 0.01 * (a * size(one)).abs() + 1e-3)
        }
        _ => false,
    }
}

/// The column for each role, as far as the file has them.
fn choose<'a>(
    grid: &Grid,
    table: &Table,
    columns: &'a [Column],
    roles: &[Role],
    options: &Options,
    account: &mut Account,
) -> Result<Vec<&'a Column>> {
    let named: Vec<String> = options.column.iter().chain(&options.add).map(|name| name.trim().to_lowercase()).collect();
    let is_named = |column: &&Column| {
        named.iter().any(|name| {
            column.name.to_lowercase().contains(name) && name.parse::<usize>().is_err()
                || name.parse() == Ok(column.place + 1)
        })
    };
    let mut chosen: Vec<Option<&Column>> = Vec::new();
    for role in roles {
        let mut rivals: Vec<&Column> = columns.iter().filter(|column| column.role == Some(*role)).collect();
        if rivals.iter().any(|column| table.fields[column.place].role == Some(*role)) {
            rivals.retain(|column| table.fields[column.place].role == Some(*role));
        } else if rivals.iter().any(is_named) {
            rivals.retain(is_named);
            ["column", "add"].into_iter().for_each(|option| account.uses(option));
        }
        if rivals.iter().skip(1).any(|other| !are_proportional(grid, table, rivals[0], other)) {
            let noun = noun(*role);
            let question = tr!("Several columns could be the {noun}.", noun = phrase(*role));
            let are_namesakes = rivals[1..].iter().any(|other| other.name == rivals[0].name);
            return match are_namesakes || account.has_used("column") && !rivals.iter().any(is_named) {
                true => ask("role", question, rivals.iter().map(|column| format!("{}={noun}", letters(column.place)))),
                false => ask("column", question, rivals.iter().map(|column| &column.name)),
            };
        }
        chosen.push(rivals.first().copied());
    }
    // What no heading names is taken in order, if there is no more than one way to do it.
    let mut unnamed = columns.iter().filter(|column| column.role.is_none() && !column.found.has_measure());
    let (open, spare) = (chosen.iter().filter(|column| column.is_none()).count(), unnamed.clone().count());
    if chosen[..2].iter().any(Option::is_none) {
        let is_in_order = columns.iter().zip(roles).all(|(column, role)| column.role.is_none_or(|own| own == *role));
        if spare <= open && (is_in_order || spare == 1) {
            chosen.iter_mut().filter(|column| column.is_none()).for_each(|column| *column = unnamed.next());
            let order = roles
                .iter()
                .zip(&chosen)
                .filter_map(|(role, column)| Some(format!("{}={}", letters((*column)?.place), noun(*role))));
            let order = order.collect::<Vec<_>>().join(", ");
            account.note(tr!("Not all the columns are named, so they are taken in order: {order}.", order));
        }
    }
    if let Some(lacking) = chosen[..2].iter().position(Option::is_none) {
        let (noun, is_free) =
            (noun(roles[lacking]), |column: &&Column| !chosen.iter().flatten().any(|own| own.place == column.place));
        let choices: Vec<String> =
            columns.iter().filter(is_free).map(|column| format!("{}={noun}", letters(column.place))).collect();
        return match choices.is_empty() {
            true => fault(tr!("The table has no column for the {noun}.", noun = phrase(roles[lacking]))),
            false => ask(
                "role",
                tr!("No heading names the {noun}. Which column is it?", noun = phrase(roles[lacking])),
                choices,
            ),
        };
    }
    Ok(chosen.into_iter().flatten().collect())
}

/// A column's unit, and what its numbers are multiplied by to be in it.
fn unit_of(
    column: &Column,
    role: Role,
    table: &Table,
    options: &Options,
    account: &mut Account,
) -> Result<(Option<Unit>, Option<f64>)> {
    let given = unit::given(options, &mut Account::default())?.filter(|stated| fits(role, stated));
    if given.is_some() {
        account.uses("from_unit");
    }
    let around = || units::in_lines(&table.sections[0].lines, &noun(role));
    let stated = match given
        .map_or_else(|| if column.found == Found::Nothing { around() } else { column.found.clone() }, Found::Unit)
    {
        Found::Unit(stated) if fits(role, &stated) => stated,
        Found::Unclear { phrase, word } if column.found.has_measure() => {
            return ask_unit(
                "from_unit",
                tr!("The unit \"{phrase}\" is not understood, because of \"{word}\". What is it?", phrase, word),
            );
        }
        _ => return Ok((None, None)),
    };
    Ok(match (stated.unit().map(Unit::measure), stated.per.map(|span| span.seconds())) {
        (Some(Measure::Depth(metres)), _) => (Some(Unit::Metre), Some(stated.size * metres)),
        (Some(Measure::Volume(hm3)), Some(Some(seconds))) => {
            (Some(Unit::M3PerSecond), Some(stated.size * hm3 * 1e6 / seconds))
        }
        (_, Some(_)) => {
            return ask_unit(
                "from_unit",
                tr!("A flow in a table must be a rate for a fixed time, such as a second or a day."),
            );
        }
        _ => (stated.unit(), Some(stated.size)),
    })
}

fn read(grid: &Grid, kind: TableKind, options: &Options, account: &mut Account) -> Result<Points> {
    let tables = layout::tables(grid, &options.mapping()?, None, Purpose::Points);
    let Some(table) = tables.first().filter(|table| table.rows.len() >= 2) else {
        let (first, second) = (phrase(kind.roles()[0]), phrase(kind.roles()[1]));
        return fault(tr!("The table needs at least two rows, each with its {first} and its {second}.", first, second));
    };
    table.obstacle.clone()?;
    let mut columns = columns(table, kind.roles());
    let offsets = blocks(&columns);
    columns.truncate(columns.len() / offsets.len());
    // The last block may be shorter than the rest.
    let places = offsets.iter().flat_map(|offset| table.rows.iter().map(move |row| (&grid.rows[row.index], *offset)));
    let places: Vec<_> = places
        .filter(|(row, offset)| *offset == 0 || columns.iter().any(|column| !row.get(column.place + offset).is_empty()))
        .collect();
    let chosen = choose(grid, table, &columns, kind.roles(), options, account)?;
    let (mut axes, mut rows) = (Vec::new(), vec![Vec::new(); places.len()]);
    for (column, role) in chosen.iter().zip(kind.roles()) {
        let cells: Vec<_> = places.iter().map(|(row, offset)| (row.line, row.get(column.place + offset))).collect();
        let numbers = values::read(&cells, grid, options, account)?;
        values::check_sizes(&cells, &numbers)?;
        if let Some(blank) = numbers.iter().position(Option::is_none) {
            let (line, letters, noun) = (cells[blank].0, letters(column.place + places[blank].1), phrase(*role));
            return fault(tr!(
                "Line {line} has no {noun}: cell {letters}{line} holds no number. Fill it in, or leave the line out with --role {line}=ignore.",
                line,
                noun,
                letters
            ));
        }
        let (unit, size) = unit_of(column, *role, table, options, account)?;
        let is_percent =
            *role == Role::Efficiency && size.is_none() && numbers.iter().flatten().any(|share| *share > 1.5);
        if is_percent {
            account.note(tr!("The efficiencies are above 1, so they are taken as percentages."));
        } else if *role == Role::Power && size.is_none() {
            account.note(tr!("The output has no unit, and is taken to be in MW."));
        }
        let size = size.unwrap_or(if is_percent { 0.01 } else { 1.0 });
        rows.iter_mut().zip(numbers.into_iter().flatten()).for_each(|(row, number)| row.push(number * size));
        axes.push(Axis { role: *role, name: column.name.clone(), column: column.place, unit });
    }
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    rows.dedup();
    let is_left = |place: &usize| {
        table.fields[*place].kind == super::cells::Kind::Number
            && axes.iter().all(|axis| offsets.iter().all(|offset| axis.column + offset != *place))
    };
    let left: Vec<String> = table
        .columns
        .clone()
        .filter(is_left)
        .map(|place| format!("{} (\"{}\")", letters(place), table.fields[place].name()))
        .collect();
    if !left.is_empty() {
        let names = listed(&left, 12).replace(" (\"\")", "");
        account.note(tr!("These columns hold numbers, and were left out: {names}.", names));
    }
    left_out::lines(grid, &[table], account);
    Ok(Points { axes, rows, notes: Vec::new() })
}
