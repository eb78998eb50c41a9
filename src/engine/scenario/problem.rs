//! Faults in a user's input, each with its place and its cause.

use serde::Serialize;
use std::fmt;

/// One fault in an input.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Problem {
    /// Where it is, such as `nodes[0].storage.max`. Empty for the input as a whole.
    pub path: String,
    /// The name of the node, link or demand that the path lies in.
    pub name: Option<String>,
    /// What is wrong, and how to mend it.
    pub message: String,
}

impl Problem {
    /// A fault at `path`.
    pub fn new(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { path: path.into(), name: None, message: message.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.path.as_str(), &self.name) {
            ("", _) => f.write_str(&self.message),
            (path, Some(name)) => write!(f, "{path} ({name}): {}", self.message),
            (path, None) => write!(f, "{path}: {}", self.message),
        }
    }
}

/// Every fault found in an input, one to a line.
#[derive(Debug, Clone, PartialEq, Serialize, thiserror::Error)]
#[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
pub struct Problems(pub Vec<Problem>);

impl Problems {
    /// A single fault at `path`.
    pub fn one(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self(vec![Problem::new(path, message)])
    }

    /// `Ok` where the list is empty.
    pub fn check(found: Vec<Problem>) -> Result<(), Self> {
        if found.is_empty() { Ok(()) } else { Err(Self(found)) }
    }
}

/// The hint for an id that none of some parts has. They are given by id and name, since people mistake one for the other.
pub(crate) fn id_hint<'a>(word: &str, parts: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> String {
    match parts.clone().find(|(_, name)| name.to_lowercase() == word.to_lowercase()) {
        Some((id, name)) => tr!(" {name} has the id \"{id}\".", name, id),
        None => nearest_hint(word, parts.map(|(id, _)| id)),
    }
}

/// A sentence that offers the known name nearest to a mistaken one, with a leading space. Empty if none is known.
pub fn nearest_hint<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let head = |text: &str| text.chars().take(40).collect::<String>().to_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&head(word), &head(name));
    let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.map_or_else(String::new, |name| tr!(" The nearest known name is \"{name}\".", name))
}
