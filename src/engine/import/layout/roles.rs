//! Settles what the columns are that do not date the rows.

use super::across::counted_by;
use super::field::Field;
use super::view::View;
use crate::engine::import::account::Account;
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, numbers, parts};
use crate::engine::import::grid::{Cell, Row};
use crate::engine::import::mapping::Role;
use crate::engine::import::units;
use crate::engine::import::words::{DEPTH, FLAG, FLOW, LABEL, LEVEL, PRICE, REVISION, STATION, STORAGE, UNIT};

const WEEKDAYS: &str = "weekday dow season* wochentag";

/// Whether each of some cells' texts comes in one stretch of two rows or more, as stations do.
fn comes_in_stretches(cells: &[&Cell]) -> bool {
    let mut stretches: Vec<_> = cells
        .chunk_by(|a, b| a == b || b.is_empty())
        .map(|same| same[0].text())
        .filter(|text| !text.is_empty())
        .collect();
    let count = stretches.len();
    stretches.sort();
    stretches.dedup();
    count > 0 && stretches.len() == count && 2 * count <= cells.len()
}

fn role_of(fields: &[Field], column: usize, sample: &[&Row], is_first: bool) -> Role {
    let (field, cells): (_, Vec<&Cell>) = (&fields[column], sample.iter().map(|row| row.get(column)).collect());
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    let first_dating =
        fields.iter().position(|field| field.role.is_some_and(Role::is_dating) || field.across.is_some());
    let is_before_dates = first_dating.is_some_and(|dating| column < dating);
    let has_values_after = fields[column + 1..]
        .iter()
        .any(|field| field.kind == Kind::Number && field.role.is_none_or(|role| role == Role::Value));
    let has_measure =
        units::in_heading(&field.name()).has_measure() && field.name().len() > 2 || field.unit_heading.is_some();
    let is_quantity = has_measure
        || [FLOW, LEVEL, STORAGE, DEPTH, PRICE, "value* valor wert"].iter().any(|list| field.mentions(list));
    let is_whole = filled().all(|cell| cell.whole().is_some() || !numbers::is_number(cell));
    let is_unit = |cell: &&Cell| cell.text().len() > 1 && units::parse(&cell.text()).is_ok();
    let are_units = || filled().next().is_some() && filled().take(40).all(is_unit);
    let counts = cells.windows(2).all(|pair| pair[0].whole().is_some_and(|count| pair[1].whole() == Some(count + 1)));
    match field.kind {
        _ if field.across.is_some() => {
            if field.mentions(FLAG) {
                Role::Label
            } else {
                Role::Value
            }
        }
        Kind::Blank if field.headings.is_empty() || field.mentions(FLAG) || field.mentions(LABEL) && !is_quantity => {
            Role::Ignore
        }
        Kind::Blank => Role::Value,
        Kind::Number if field.mentions(REVISION) && is_whole => Role::Revision,
        Kind::Number if field.mentions(FLAG) && !has_measure => Role::Label,
        Kind::Number if is_first && is_before_dates && counts && sample.len() > 2 => Role::Label,
        Kind::Number if is_quantity => Role::Value,
        Kind::Number
            if field.mentions(STATION)
                && is_whole
                && has_values_after
                && !field.name().contains(|c: char| c.is_ascii_digit()) =>
        {
            let is_few =
                2 * filled().map(|cell| cell.text()).collect::<std::collections::HashSet<_>>().len() <= cells.len();
            if is_few || is_before_dates { Role::Station } else { Role::Value }
        }
        Kind::Number if field.mentions(LABEL) && (is_whole || field.mentions("lat latitude lon long longitude")) => {
            Role::Label
        }
        Kind::Number if field.headings.is_empty() => {
            let is_headed = fields.iter().any(|field| !field.headings.is_empty());
            let starts_a_count = is_headed || sample.len() > 2 && cells[0].whole() <= Some(1) || is_before_dates;
            match () {
                _ if is_first && counts && has_values_after && starts_a_count && sample.len() > 1 => Role::Label,
                _ if is_before_dates && is_whole && has_values_after => {
                    if comes_in_stretches(&cells) {
                        Role::Station
                    } else {
                        Role::Label
                    }
                }
                _ if field.is_sparse
                    && (is_headed
                        || fields
                            .iter()
                            .filter(|other| {
                                other.kind == Kind::Number
                                    && !other.is_sparse
                                    && other.role.is_none_or(|role| role == Role::Value)
                            })
                            .count()
                            == 1) =>
                {
                    Role::Label
                }
                _ => Role::Value,
            }
        }
        Kind::Number => Role::Value,
        Kind::Word if field.mentions(UNIT) || are_units() => Role::Unit,
        Kind::Word if field.mentions(FLAG) || field.mentions(WEEKDAYS) => Role::Label,
        Kind::Word if field.mentions(STATION) && !is_quantity || is_before_dates && comes_in_stretches(&cells) => {
            Role::Station
        }
        // A column of nothing but marks such as "Ice" is still that of the values.
        Kind::Word if has_measure => Role::Value,
        _ => Role::Label,
    }
}

/// Gives a role to every column that has none yet.
pub fn assign(view: &View, sample: &[&Row], fields: &mut [Field]) {
    let first = view.columns.clone().find(|column| fields[*column].kind != Kind::Blank);
    for column in view.columns.clone().filter(|column| fields[*column].role.is_none()).collect::<Vec<_>>() {
        fields[column].role = Some(role_of(fields, column, sample, Some(column) == first));
    }
    // Where no numbers look like measurements, they all may be.
    if !fields.iter().any(|field| field.is(Role::Value) && field.kind == Kind::Number) {
        let is_given = |column: &usize| view.mapping.column_roles.contains_key(column);
        for column in view.columns.clone().filter(|column| !is_given(column)) {
            let field = &mut fields[column];
            if field.kind == Kind::Number && (field.is(Role::Label) || field.is(Role::Station)) && !field.mentions(FLAG)
            {
                field.role = Some(Role::Value);
            }
        }
    }
}

/// Whether the last of some columns is the sum or the mean of the others.
fn ends_in_summary(sample: &[&Row], columns: &[usize]) -> bool {
    let is_summed = |row: &&&Row| {
        let values: Vec<f64> = columns.iter().filter_map(|column| numbers::roughly(row.get(*column))).collect();
        let Some((last, rest)) = values.split_last() else { return false };
        let sum: f64 = rest.iter().sum();
        [sum, sum / rest.len() as f64].iter().any(|summary| (summary - last).abs() <= 0.02 * last.abs())
    };
    2 * sample.iter().filter(is_summed).count() > sample.len()
}

/// Dates the columns of values by their places, where no heading does and the user or their number says what they count.
pub fn count_across(view: &View, sample: &[&Row], fields: &mut [Field], known: When, account: &mut Account) {
    let mut columns: Vec<usize> = view.columns.clone().filter(|column| fields[*column].is(Role::Value)).collect();
    let is_generic = |column: &usize| {
        fields[*column].name().trim_matches(|c: char| c.is_ascii_digit()).len() < 2
            && fields[*column].name().contains(|c: char| c.is_ascii_digit())
    };
    let is_unnamed = columns.iter().all(|column| fields[*column].headings.is_empty())
        || !known.is_in_year() && columns.iter().all(is_generic);
    if fields.iter().any(|field| field.across.is_some()) || view.mapping.across.is_none() && !is_unnamed {
        return;
    }
    if columns.len() == 13 && ends_in_summary(sample, &columns) {
        fields[columns[12]].role = Some(Role::Label);
        columns.pop();
    }
    // Dates that are all the first of a month, with 31 columns beside them, give no day.
    let is_monthly = columns.len() == 31
        && sample.len() > 1
        && known.month.is_some()
        && fields.iter().any(|field| field.is(Role::Date));
    let by_count = counted_by(columns.len().min(999) as u16, When { day: known.day.filter(|_| !is_monthly), ..known })
        .filter(|_| !known.is_empty() && columns.len() > 3);
    let in_one_row = (sample.len() == 1 && known.is_empty() && columns.len() > 1).then_some(Role::Period);
    let Some(role) = view.mapping.across.or(by_count).or(in_one_row) else { return };
    account.uses("across");
    if role == Role::Station {
        return;
    }
    for (column, number) in columns.iter().zip(1..) {
        let when = parts::numbered(if role == Role::Hour { Role::Slot } else { role }, number);
        let field = &mut fields[*column];
        field.across = if role == Role::Period { Some(When::default()) } else { when };
        field.headings.retain(|heading| {
            field.across.is_none() || units::in_heading(heading).has_measure() && heading.starts_with(['(', '['])
        });
    }
    let count = columns.len();
    match role {
        _ if view.mapping.across.is_some() => {}
        Role::Month => account.note(tr!("No headings say what the {count} columns of values are. They are taken as January to December.", count)),
        Role::Slot => account.note(tr!("No headings say what the {count} columns of values are. They are taken as equal parts of the day.", count)),
        Role::Period => {}
        _ => account.note(tr!("No headings say what the {count} columns of values are. They are taken as periods in order, from the first.", count)),
    }
}
