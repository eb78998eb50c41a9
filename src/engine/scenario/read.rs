//! From JSON text to a [`Scenario`], and back.

use super::additions::{first_addition, format_needed};
use super::{FORMAT, Problem, Problems, Scenario, limits, shape};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

/// The sizes in a document, found without holding its contents.
#[derive(Deserialize, Default)]
#[serde(default)]
struct Census {
    format: f64,
    time: Horizon,
    nodes: Vec<IgnoredAny>,
    links: Vec<IgnoredAny>,
    demands: Vec<IgnoredAny>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Horizon {
    periods: f64,
}

/// A faulty document longer than this gets its first fault only: listing all of them takes a tree many times its size.
const EXPLAINED_BYTES: usize = 4_000_000;

impl Scenario {
    /// Reads a scenario's fields. [`Model::from_json`](crate::engine::model::Model::from_json) checks their meaning too.
    pub fn from_json(text: &str) -> Result<Self, Problems> {
        match Self::salvage(text)? {
            (scenario, faults) if faults.is_empty() => Ok(scenario),
            (_, faults) => Err(Problems(faults)),
        }
    }

    /// Reads what can be read, with the faults passed over, so that faults of meaning can be reported beside them.
    pub(crate) fn salvage(text: &str) -> Result<(Self, Vec<Problem>), Problems> {
        let (scenario, mut faults) = Self::read_fields(text)?;
        let too_new = (scenario.format < 2).then(|| first_addition(unwrapped(text))).flatten();
        if let Some(path) = too_new.filter(|path| faults.iter().all(|fault| fault.path != *path)) {
            let message = tr!("this needs format 2, but the scenario says {}. Write \"format\": 2.", scenario.format);
            faults.push(Problem::new(path, message));
        }
        Ok((scenario, faults))
    }

    fn read_fields(text: &str) -> Result<(Self, Vec<Problem>), Problems> {
        if text.len() > limits::BYTES {
            return Err(limits::too_large(tr!("The scenario")));
        }
        let text = unwrapped(text);
        if !text.trim_start().starts_with('{') {
            let found = if text.trim().is_empty() { tr!("is empty") } else { tr!("does not start with {") };
            return Err(Problems::one(
                "",
                tr!("This is not a scenario: it {found}. A scenario is a JSON object.", found),
            ));
        }
        if let Ok(census) = serde_json::from_str::<Census>(text) {
            check_format(census.format)?;
            let periods = census.time.periods as usize;
            limits::check_counts(census.nodes.len(), census.links.len(), census.demands.len(), periods)?;
        }
        let read = |text: &str| serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text));
        let first = match read(text) {
            Ok(scenario) => {
                serde_json::from_str::<IgnoredAny>(text).map_err(not_json)?;
                return Ok((scenario, Vec::new()));
            }
            Err(error) if !error.inner().is_data() => return Err(not_json(error.into_inner())),
            Err(error) => Problems::one(error.path().to_string().trim_matches('.'), format!("{}.", error.inner())),
        };
        if text.len() > EXPLAINED_BYTES || first.0[0].message.starts_with("duplicate field") {
            return Err(first);
        }
        let mut tree: Value = serde_json::from_str(text).map_err(not_json)?;
        let faults = shape::check(&mut tree, &Self::schema());
        match read(&tree.to_string()) {
            Ok(scenario) => Ok((scenario, faults)),
            Err(_) if faults.is_empty() => Err(first),
            Err(_) => Err(Problems(faults)),
        }
    }

    /// The scenario as a JSON tree, in the oldest format that holds it, with whole numbers written as such.
    pub fn to_value(&self) -> Value {
        let mut tree = serde_json::to_value(self).expect("a scenario is plain data");
        whole_numbers(&mut tree);
        if self.format == FORMAT {
            tree["format"] = format_needed(&tree.to_string()).into();
        }
        tree
    }

    /// The scenario as JSON text.
    pub fn to_json(&self) -> String {
        self.to_value().to_string()
    }

    /// The JSON Schema of the format.
    pub fn schema() -> Value {
        serde_json::from_str(include_str!("schema.json")).expect("the schema is JSON")
    }
}

/// The format that a document says it is in; 0 if it does not say.
pub(crate) fn declared_format(text: &str) -> f64 {
    #[derive(Deserialize)]
    struct Header {
        format: f64,
    }
    let is_within_limit = text.len() <= limits::BYTES;
    is_within_limit
        .then(|| serde_json::from_str(unwrapped(text)).ok())
        .flatten()
        .map_or(0.0, |Header { format }| format)
}

/// Without the marks that editors put before and after a file's text.
fn unwrapped(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
}

/// Refuses a document from a later version.
pub(crate) fn check_format(format: f64) -> Result<(), Problems> {
    if format > FORMAT.into() {
        let message = tr!(
            "format {format} was made by a newer version of Tailrace; this one reads up to {FORMAT}.",
            format,
            FORMAT
        );
        return Err(Problems::one("format", message));
    }
    Ok(())
}

fn not_json(error: serde_json::Error) -> Problems {
    let hint = if error.is_eof() { tr!(" The text may have been cut short.") } else { "" };
    Problems::one("", tr!("This is not valid JSON: {error}.{hint}", error, hint))
}

fn whole_numbers(tree: &mut Value) {
    match tree {
        Value::Array(items) => items.iter_mut().for_each(whole_numbers),
        Value::Object(fields) => fields.values_mut().for_each(whole_numbers),
        _ => {
            if let Some(number) = tree.as_f64().filter(|n| n.fract() == 0.0 && n.abs() <= limits::MAGNITUDE) {
                *tree = (number as i64).into();
            }
        }
    }
}
