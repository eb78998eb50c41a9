//! Lists every unknown, missing or mistyped field of a document, where serde would stop at the first.

use super::{Problem, nearest_hint};
use serde_json::Value;

const MOST_FAULTS: usize = 200;

/// Checks `tree` against the generated schema. Unknown fields are removed, so that the rest can still be read.
pub(super) fn check(tree: &mut Value, schema: &Value) -> Vec<Problem> {
    let mut walk = Walk { root: schema, faults: Vec::new(), name: None };
    walk.value(tree, schema, "");
    walk.faults
}

struct Walk<'a> {
    root: &'a Value,
    faults: Vec<Problem>,
    name: Option<String>,
}

impl<'a> Walk<'a> {
    fn fault(&mut self, path: &str, message: String) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(Problem { path: path.into(), name: self.name.clone(), message });
        }
    }

    /// The plain schemas that `schema` offers, through references and unions.
    fn choices(&self, schema: &'a Value) -> Vec<&'a Value> {
        if let Some(target) = schema["$ref"].as_str().and_then(|to| self.root.pointer(&to[1..])) {
            return self.choices(target);
        }
        match schema["anyOf"].as_array() {
            Some(options) => options.iter().flat_map(|option| self.choices(option)).collect(),
            None => vec![schema],
        }
    }

    fn value(&mut self, value: &mut Value, schema: &'a Value, path: &str) {
        let choices = self.choices(schema);
        let Some(schema) = choices.iter().find(|choice| types(choice).any(|kind| is_a(value, kind))) else {
            let wanted: Vec<_> = choices.iter().flat_map(|choice| types(choice)).filter_map(type_in_words).collect();
            let is_series = wanted == [tr!("a number")] && value.is_object();
            let hint = if is_series {
                tr!(" This field takes no series or unit of its own; a storage here is a volume.")
            } else {
                ""
            };
            return self
                .fault(path, tr!("expected {}, but found {}.{hint}", wanted.join(tr!(" or ")), found(value), hint));
        };
        match value {
            Value::Object(_) => self.object(value, schema, path),
            Value::Array(items) => {
                if let Some(count) = schema["maxItems"].as_u64().filter(|count| *count != items.len() as u64) {
                    let what = if schema["prefixItems"].is_array() { tr!("items") } else { tr!("numbers") };
                    self.fault(path, tr!("needs {count} {what}, but has {}.", items.len(), count, what));
                }
                for (index, item) in items.iter_mut().enumerate() {
                    let own = schema["prefixItems"].get(index).or(schema.get("items"));
                    own.into_iter().for_each(|own| self.value(item, own, &format!("{path}[{index}]")));
                }
            }
            Value::String(word) => {
                let known = strings(&schema["enum"]);
                if !known.is_empty() && !known.contains(&word.as_str()) {
                    self.fault(path, tr!("\"{word}\" is not one of: {}.", known.join(", "), word));
                }
            }
            // Spreadsheets and scripts write counts as 12.0.
            Value::Number(number) if schema["type"] == "integer" => {
                *value = (number.as_f64().unwrap_or(0.0) as u64).into()
            }
            _ => {}
        }
    }

    fn object(&mut self, value: &mut Value, schema: &'a Value, path: &str) {
        let outer = self.name.clone();
        if path.ends_with(']') {
            self.name = value["name"].as_str().or(value["id"].as_str()).map(String::from);
        }
        let Some(fields) = value.as_object_mut() else { return };
        let inner = |key: &str| if path.is_empty() { key.to_string() } else { format!("{path}.{key}") };
        let Some(known) = schema["properties"].as_object() else {
            // Its keys are ids.
            return fields
                .iter_mut()
                .for_each(|(id, field)| self.value(field, &schema["additionalProperties"], &inner(id)));
        };
        for key in strings(&schema["required"]) {
            if !fields.contains_key(key) {
                self.fault(&inner(key), tr!("this field is required.").into());
            }
        }
        fields.retain(|key, field| {
            match known.get(key) {
                Some(schema) => self.value(field, schema, &inner(key)),
                None => {
                    let hint = nearest_hint(key, known.keys().map(String::as_str));
                    self.fault(&inner(key), tr!("unknown field.{hint} A newer version of Tailrace may know it.", hint));
                }
            }
            known.contains_key(key)
        });
        self.name = outer;
    }
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

fn types(schema: &Value) -> impl Iterator<Item = &str> {
    schema["type"].as_str().into_iter().chain(strings(&schema["type"]))
}

fn is_a(value: &Value, kind: &str) -> bool {
    match kind {
        "null" => value.is_null(),
        "number" => value.is_number(),
        "integer" => value.as_f64().is_some_and(|number| number >= 0.0 && number.fract() == 0.0),
        "boolean" => value.is_boolean(),
        "string" => value.is_string(),
        "array" => value.is_array(),
        "object" => value.is_object(),
        _ => false,
    }
}

fn type_in_words(kind: &str) -> Option<&'static str> {
    match kind {
        "number" => Some(tr!("a number")),
        "integer" => Some(tr!("a whole number, 0 or more")),
        "boolean" => Some(tr!("true or false")),
        "string" => Some(tr!("text in quotes")),
        "array" => Some(tr!("a list")),
        "object" => Some(tr!("an object")),
        _ => None,
    }
}

fn found(value: &Value) -> String {
    match value {
        Value::Null => tr!("a gap (null), which is never read as 0").into(),
        Value::Array(_) => tr!("a list").into(),
        Value::Object(_) => tr!("an object").into(),
        Value::String(text) => tr!("the text \"{}\"", text.chars().take(40).collect::<String>()),
        other => other.to_string(),
    }
}
