//! The series that a sheet offers, and the choice among them by name.

use super::keys::Keys;
use crate::engine::import::cells::Kind;
use crate::engine::import::error::{Result, ask, fault};
use crate::engine::import::layout::Table;
use crate::engine::import::mapping::Role;
use indexmap::IndexMap;

/// Whether a candidate, whose name is given in lower case, is the one asked for.
type NameTest<'a> = &'a dyn Fn(&Candidate, &str) -> bool;

/// Most series in a sheet.
const MOST_SERIES: usize = 50_000;

/// One series: some columns of one table, in the rows of one key.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub table: usize,
    pub columns: Vec<usize>,
    pub key: usize,
    pub name: String,
    /// The headings and keys that its name is made of, in lower case.
    parts: Vec<String>,
    /// It is offered without being asked for: it holds measurements.
    pub is_offered: bool,
    pub is_empty: bool,
    pub has_formulas: bool,
}

/// A table's columns of numbers. Those that share a name and are dated by their headings make one group.
fn groups(table: &Table, keys: &Keys) -> Vec<(String, Vec<usize>)> {
    let mut groups: IndexMap<(String, Option<usize>), Vec<usize>> = IndexMap::new();
    for (column, field) in table.fields.iter().enumerate().filter(|(column, _)| !keys.columns.contains(column)) {
        if field.is(Role::Value) || field.is(Role::Label) && field.kind == Kind::Number {
            groups.entry((field.name(), field.across.is_none().then_some(column))).or_default().push(column);
        }
    }
    groups.into_iter().map(|((name, _), columns)| (name, columns)).collect()
}

pub fn candidates(tables: &[Table], keys: &[Keys]) -> Result<Vec<Candidate>> {
    let groups: Vec<_> = tables.iter().zip(keys).map(|(table, keys)| groups(table, keys)).collect();
    let count: usize = groups.iter().zip(keys).map(|(groups, keys)| groups.len() * keys.rows.len()).sum();
    if count > MOST_SERIES {
        return fault(tr!("The table is past the limit of 50,000 series. Is a column of values taken for stations?"));
    }
    let mut candidates = Vec::new();
    for (place, (table, keys)) in tables.iter().zip(keys).enumerate() {
        let is_across = table.fields.iter().any(|field| field.across.is_some() && field.is(Role::Value));
        for (heading, columns) in &groups[place] {
            let (first, fields) = (&table.fields[columns[0]], || columns.iter().map(|column| &table.fields[*column]));
            let namesakes =
                |groups: &[(String, Vec<usize>)]| groups.iter().filter(|(other, _)| other == heading).count();
            let is_shared = groups.iter().map(|groups| namesakes(groups)).sum::<usize>() > 1;
            let title = table.sections.first().map(|section| section.title.as_str()).filter(|title| !title.is_empty());
            let (number, is_alone) = (columns[0] + 1, first.across.is_none());
            let own = match (heading.as_str(), title) {
                (_, Some(title)) if is_shared && namesakes(&groups[place]) == 1 => {
                    tr!("{heading} under {title}", heading, title).trim().into()
                }
                ("", _) if is_alone => tr!("column {number}", number),
                ("", _) if is_shared => tr!("table {}", place + 1),
                _ if is_shared && is_alone => tr!("{heading} (column {number})", heading, number),
                _ => heading.clone(),
            };
            let is_empty = fields().all(|field| field.kind != Kind::Number);
            for (key, parts) in keys.parts.iter().enumerate() {
                let labels = parts.iter().map(|part| part.label.as_str()).collect::<Vec<_>>().join(", ");
                let name = match (own.as_str(), labels.as_str()) {
                    ("", "") => tr!("the whole table").into(),
                    (own, "") | ("", own) => own.into(),
                    (own, labels) => tr!("{own} of {labels}", own, labels),
                };
                let parts =
                    first.headings.iter().chain(parts.iter().flat_map(|part| [&part.text, &part.label])).chain([&own]);
                candidates.push(Candidate {
                    table: place,
                    columns: columns.clone(),
                    key,
                    name,
                    parts: parts.map(|part| part.to_lowercase()).collect(),
                    is_offered: first.is(Role::Value) && !is_empty && is_across != is_alone,
                    is_empty,
                    has_formulas: fields().any(|field| field.has_formulas),
                });
            }
        }
    }
    // Titles may be alike too.
    let mut seen = std::collections::HashSet::new();
    for candidate in &mut candidates {
        if !seen.insert(candidate.name.clone()) {
            candidate.name = tr!("{} (table {})", candidate.name, candidate.table + 1);
        }
    }
    Ok(candidates)
}

pub fn offered(candidates: &[Candidate]) -> Vec<&Candidate> {
    candidates.iter().filter(|candidate| candidate.is_offered).collect()
}

pub fn ask_among<T>(question: impl Into<String>, among: &[&Candidate]) -> Result<T> {
    ask("column", question, among.iter().map(|candidate| &candidate.name))
}

/// The series that a name fits best: the only one offered, where there is no name.
pub fn matching<'a>(candidates: &'a [Candidate], wanted: Option<&str>) -> Result<Vec<&'a Candidate>> {
    let offered = offered(candidates);
    let Some(wanted) = wanted else {
        let uncalculated = offered.iter().find(|candidate| candidate.has_formulas).map(|candidate| &candidate.name);
        return match (offered.len(), uncalculated) {
            (0, _) => {
                fault(tr!("The table has no column of numbers beside its dates. Say which is which with --role."))
            }
            (1, _) => Ok(offered),
            (_, Some(name)) => {
                let question = tr!(
                    "\"{name}\" holds formulas that were never calculated, and other columns hold numbers. Save the workbook again from a spreadsheet, or take another.",
                    name
                );
                ask_among(question, &offered)
            }
            _ if offered.iter().all(|candidate| candidate.key == 0) => {
                ask_among(tr!("Several columns hold numbers."), &offered)
            }
            _ => ask_among(tr!("The table holds several stations or variables."), &offered),
        };
    };
    let (lower, number) = (wanted.trim().to_lowercase(), wanted.trim().parse::<usize>().ok());
    let terms: Vec<&str> = lower.split(',').flat_map(|term| term.split(" of ")).map(str::trim).collect();
    let is_numbered =
        |candidate: &Candidate| number.is_some_and(|number| candidate.columns == [number.wrapping_sub(1)]);
    let is_one_numbered = candidates.iter().filter(|candidate| is_numbered(candidate)).count() == 1;
    let has_part = |candidate: &Candidate, term: &str| candidate.parts.iter().any(|part| part == term);
    let tests: [NameTest; 7] = [
        &|_, name| name == lower,
        &|candidate, _| is_one_numbered && is_numbered(candidate),
        &|candidate, _| has_part(candidate, &lower),
        &|candidate, _| is_numbered(candidate),
        &|candidate, _| {
            terms
                .iter()
                .all(|term| candidate.parts.iter().any(|part| part == term || part.starts_with(&format!("{term} "))))
        },
        &|_, name| number.is_none() && name.starts_with(&lower),
        &|_, name| (number.is_none() || lower.len() > 3) && name.contains(&lower),
    ];
    for test in tests {
        let mut found: Vec<&Candidate> =
            candidates.iter().filter(|candidate| test(candidate, &candidate.name.to_lowercase())).collect();
        if found.iter().any(|candidate| candidate.is_offered) {
            found.retain(|candidate| candidate.is_offered);
        }
        if !found.is_empty() {
            return Ok(found);
        }
    }
    ask_among(tr!("No column of numbers is called \"{wanted}\".", wanted), &offered)
}
