//! What format 2 adds to format 1, and where a document uses it.

use indexmap::IndexMap;
use serde_json::value::RawValue;

/// The names of the fields that format 2 adds. No field of format 1 has one of them, in any place.
const FIELDS: [&str; 19] = [
    "flow",
    "seasonal",
    "interpolate",
    "dead",
    "max_rise",
    "max_fall",
    "final_value",
    "travel_time",
    "earlier_flow",
    "final_flow",
    "loss",
    "max_by_level",
    "tailwater_by_flow",
    "capacity_by_head",
    "availability",
    "efficiency_by_flow",
    "reverses",
    "priorities",
    "rules",
];

const STEPS: [&str; 3] = ["ten-day", "half-hour", "quarter-hour"];
const LEVEL_UNITS: [&str; 2] = ["m", "ft"];

/// No field lies deeper in a scenario than this.
const DEEPEST: usize = 8;

/// The path of the first thing in a scenario's JSON that format 1 does not have. The scenario need not be valid.
pub fn first_addition(json: &str) -> Option<String> {
    search(json, "", 0)
}

/// The oldest format that can hold a scenario.
pub fn format_needed(json: &str) -> u32 {
    if first_addition(json).is_some() { 2 } else { 1 }
}

fn search(json: &str, path: &str, depth: usize) -> Option<String> {
    // Long lists of numbers are passed over unread.
    if depth > DEEPEST || !json.contains('{') {
        return None;
    }
    if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json) {
        let within = |(index, item): (usize, &&RawValue)| search(item.get(), &format!("{path}[{index}]"), depth + 1);
        return items.iter().enumerate().find_map(within);
    }
    let fields: IndexMap<String, &RawValue> = serde_json::from_str(json).ok()?;
    fields.iter().filter(|(_, value)| value.get() != "null").find_map(|(key, value)| {
        let inner = if path.is_empty() { key.clone() } else { format!("{path}.{key}") };
        let is_one_of =
            |words: &[&str]| serde_json::from_str::<String>(value.get()).is_ok_and(|w| words.contains(&&*w));
        let is_added = FIELDS.contains(&key.as_str())
            || (inner == "time.step" && is_one_of(&STEPS))
            || (key == "unit" && path.contains(".storage.") && is_one_of(&LEVEL_UNITS));
        if is_added { Some(inner) } else { search(value.get(), &inner, depth + 1) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::scenario::Scenario;
    use serde_json::Value;
    use std::collections::BTreeSet;

    /// The names of a schema's fields, within those of its types that `known` has too.
    fn names<'a>(schema: &'a Value, known: &Value) -> BTreeSet<&'a str> {
        let types = schema["$defs"].as_object().unwrap().iter().filter(|(name, _)| known["$defs"].get(name).is_some());
        let fields = types.map(|(_, kind)| kind).chain([schema]).filter_map(|kind| kind["properties"].as_object());
        fields.flat_map(|fields| fields.keys().map(String::as_str)).collect()
    }

    #[test]
    fn every_field_that_format_1_lacks_is_listed() {
        let (first, newest) = (crate::scenario::Scenario::schema(), Scenario::schema());
        assert_eq!(&names(&newest, &first) - &names(&first, &first), BTreeSet::from(FIELDS));
    }
}
