//! Finds a column's unit in the lines round its table.

use super::grammar::{Kind, Stated};
use super::heading::{Found, in_heading, lone_multiplier};
use crate::engine::import::cells::names::is_year;
use crate::engine::import::cells::numbers::is_numeral;
use crate::engine::import::words::{DEPTH, FLOW, FOREIGN, LEVEL, PRICE, STORAGE, UNIT, mentions, words};
use crate::engine::scenario::Measure;

/// This many lines next to a table may be its title.
const TITLE_LINES: usize = 4;

/// Whether a unit could be that of a column so named.
fn suits(stated: &Stated, name: &str) -> bool {
    let lists: &[&str] = match stated.unit().map(|unit| unit.measure()) {
        Some(Measure::Rate(_)) => &[FLOW],
        Some(Measure::Volume(_)) => &[FLOW, STORAGE, DEPTH],
        Some(Measure::Level(_)) => &[LEVEL],
        Some(Measure::Depth(_)) => &[DEPTH, LEVEL],
        Some(Measure::Area(_)) => return false,
        None if stated.kind == Kind::Price => &[PRICE],
        None => &[FOREIGN],
    };
    let is_named = |lists: &[&str]| lists.iter().any(|list| mentions(name, list));
    is_named(lists) || !is_named(&[FLOW, LEVEL, STORAGE, DEPTH, PRICE, FOREIGN]) && stated.kind != Kind::Other
}

/// Whether a line gives a fact with its unit, as "Altitude (m): 95" or "Peak 312 cfs" do.
fn gives_a_figure(line: &str) -> bool {
    let is_figure = |word: &str| {
        let word = word.trim_matches(['(', ')', ',', ';', ':']);
        let digits = word.replace(|c: char| !c.is_ascii_digit(), "");
        let is_multiplier = digits.trim_end_matches('0') == "1" && digits.len() > 1
            || ["000", "'000", "103", "104", "106", "108"].contains(&word);
        is_numeral(word) && !is_multiplier
    };
    let words: Vec<&str> = line.split_whitespace().collect();
    let measured = words
        .windows(2)
        .any(|pair| is_figure(pair[0]) && !pair[1].starts_with(['(', '[']) && in_heading(pair[1]).has_measure());
    let after_label = line.rsplit_once([':', '=']).is_some_and(|(_, value)| is_numeral(value.trim()));
    let after_unit = line.rsplit_once([')', ']']).is_some_and(|(_, value)| {
        let value = value.trim_matches([' ', ',']);
        is_numeral(value) && !value.parse().is_ok_and(is_year)
    });
    measured || after_label || after_unit
}

/// The unit after a word that calls it so, which must be a unit and nothing more.
fn declared(line: &str) -> Option<Found> {
    let line = line.trim_start_matches(['#', '%', '/', ' ']);
    // The ZRXP format runs each key into its value.
    let run_in = || line.split_once("CUNIT").map(|(_, value)| ("unit", value));
    let by_cells = || line.split_once(", ").filter(|(label, _)| mentions(label, "symbol name code"));
    let (label, value) =
        run_in().or_else(|| line.split_once([':', '='])).or_else(by_cells).or_else(|| line.split_once(' '))?;
    let value = value.split(['|', ';']).next().unwrap_or(value).trim_matches([' ', ',']);
    if !mentions(label, UNIT) || value.is_empty() || is_numeral(value) {
        return None;
    }
    Some(super::parse(value).map_or_else(
        |word| match in_heading(value) {
            found @ Found::Unit(_) if value.contains(['(', '[']) => found,
            Found::Nothing | Found::Unknown(_) => Found::Unknown(value.into()),
            _ => Found::Unclear { phrase: value.into(), word },
        },
        Found::Unit,
    ))
}

/// The units in a line of prose. "Flow in m3/s, level in m" has two.
fn in_prose(line: &str) -> Vec<Found> {
    let clauses: Vec<Found> = line
        .split([';', '|'])
        .flat_map(|part| part.split(", "))
        .flat_map(|part| part.split(" and "))
        .map(in_heading)
        .filter(Found::has_measure)
        .collect();
    match in_heading(line) {
        found @ Found::Unit(_) => vec![found],
        found if clauses.len() < 2 && found.has_measure() => {
            // "Flow in m3/s, 1990-2020" ends at the comma; "Flow, 2 x m3/s" does not start there.
            let is_whole = |clause: &Found| {
                matches!(clause, Found::Unit(_))
                    && !line.contains(['(', '['])
                    && lone_multiplier(line.rsplit(", ").next().unwrap_or(line)).is_none()
            };
            vec![clauses.into_iter().find(is_whole).unwrap_or(found)]
        }
        _ => clauses,
    }
}

/// The one unit among those found that suits a column, or the doubt that stands in the way.
fn agreed(found: impl Iterator<Item = Found>, name: &str) -> Option<Found> {
    let mut kept: Vec<Found> = Vec::new();
    for found in found.filter(|found| !matches!(found, Found::Unit(stated) if !suits(stated, name))) {
        if !kept.contains(&found) {
            kept.push(found);
        }
    }
    let text = |found: &Found| match found {
        Found::Unit(Stated { text, .. }) | Found::Unclear { phrase: text, .. } | Found::Unknown(text) => text.clone(),
        Found::Nothing => String::new(),
    };
    if kept.len() > 1 {
        return Some(Found::Unknown(kept.iter().take(4).map(text).collect::<Vec<_>>().join("\" or \"")));
    }
    kept.pop()
}

/// The unit that the lines round a table give to a column. `lines` has the nearest first.
///
/// A line that names the column comes first, then one that says "unit", then a title, and last any rate.
pub fn in_lines(lines: &[String], name: &str) -> Found {
    let named = words(name);
    let names_it = |line: &&String| {
        let own = words(line);
        !named.is_empty() && named.concat().len() > 2 && named.iter().all(|word| own.contains(word))
    };
    let plain = || lines.iter().filter(|line| !gives_a_figure(line));
    let in_line = |line: &String| declared(line).map_or_else(|| in_prose(line), |found| vec![found]);
    // A code's line starts with the code, and that is no figure.
    let is_code = named.iter().all(|word| is_numeral(word));
    let own = lines.iter().filter(names_it).filter(|line| is_code || !gives_a_figure(line)).flat_map(in_line);
    let is_rate = |found: &Found| matches!(found, Found::Unit(stated) if matches!(stated.unit().map(|unit| unit.measure()), Some(Measure::Rate(_))));
    let is_title = |line: &&String| {
        line.contains(['(', '[', '/', '³']) || mentions(line, "in en em") || line.split_whitespace().count() <= 6
    };
    let found = agreed(own, name)
        .or_else(|| agreed(lines.iter().filter_map(|line| declared(line)), name))
        .or_else(|| agreed(plain().take(TITLE_LINES).filter(is_title).flat_map(|line| in_prose(line)), name))
        .or_else(|| agreed(plain().flat_map(|line| in_prose(line)).filter(is_rate), name));
    found.unwrap_or(Found::Nothing)
}

/// A line near the table that multiplies all its values, and names no measure.
pub fn multiplying_line(lines: &[String]) -> Option<Found> {
    lines
        .iter()
        .take(2 * TITLE_LINES)
        .find_map(|line| lone_multiplier(line).map(|word| Found::Unclear { phrase: line.trim().into(), word }))
}
