//! The changes that turn one JSON tree into another, so that a link to an edited example stays short.

use serde_json::{Value, json};

/// A list of changes. Each is `[pointer, value]` to set, or `[pointer]` to remove a field or cut a list there.
pub(super) fn diff(old: &Value, new: &Value, pointer: &str) -> Vec<Value> {
    let whole = vec![json!([pointer, new])];
    let mut changes = Vec::new();
    let mut set = |key: String, old: Option<&Value>, new: &Value| {
        let inner = format!("{pointer}/{key}");
        changes.extend(old.map_or_else(|| vec![json!([inner, new])], |old| diff(old, new, &inner)));
    };
    match (old, new) {
        _ if old == new => return Vec::new(),
        (Value::Object(old), Value::Object(new)) => {
            new.iter().for_each(|(key, value)| set(key.clone(), old.get(key), value));
            changes.extend(
                old.keys().filter(|key| !new.contains_key(*key)).map(|key| json!([format!("{pointer}/{key}")])),
            );
        }
        (Value::Array(old), Value::Array(new)) if !new.first().is_some_and(Value::is_number) => {
            new.iter().enumerate().for_each(|(index, value)| set(index.to_string(), old.get(index), value));
            changes.extend((new.len() < old.len()).then(|| json!([format!("{pointer}/{}", new.len())])));
        }
        _ => return whole,
    }
    let length = |changes: &[Value]| changes.iter().map(|change| change.to_string().len()).sum::<usize>();
    if pointer.is_empty() || length(&changes) < length(&whole) { changes } else { whole }
}

/// Makes the changes. `None` where one does not fit the tree.
pub(super) fn apply(tree: &mut Value, changes: &[Value]) -> Option<()> {
    for change in changes {
        let (parent, key) = change.get(0)?.as_str()?.rsplit_once('/')?;
        match (tree.pointer_mut(parent)?, change.get(1).cloned()) {
            (Value::Object(fields), Some(value)) => drop(fields.insert(key.into(), value)),
            (Value::Object(fields), None) => drop(fields.shift_remove(key)),
            (Value::Array(items), value) => match (key.parse::<usize>().ok()?, value) {
                (index, None) => items.truncate(index),
                (index, Some(value)) if index == items.len() => items.push(value),
                (index, Some(value)) => *items.get_mut(index)? = value,
            },
            _ => return None,
        }
    }
    Some(())
}
