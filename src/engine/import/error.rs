//! The two ways in which reading stops: a question, or a refusal.

use serde::Serialize;

/// A message lists this many of a question's choices.
const CHOICES_LISTED: usize = 40;

/// Why a file was not read.
#[derive(Debug, Clone, PartialEq, Serialize, thiserror::Error)]
#[serde(untagged)]
pub enum ImportError {
    /// It can be read in more than one way.
    #[error("{question} Choose with --{}: {}.", option.replace('_', "-"), listed(choices, CHOICES_LISTED))]
    Ask {
        /// The field of `Options` that settles it.
        option: &'static str,
        /// What is unclear.
        question: String,
        /// The answers.
        choices: Vec<String>,
    },
    /// It cannot be read.
    #[error("{message}")]
    Fault {
        /// Where, and why.
        message: String,
    },
}

pub type Result<T> = std::result::Result<T, ImportError>;

pub fn fault<T>(message: impl Into<String>) -> Result<T> {
    Err(ImportError::Fault { message: message.into() })
}

pub fn ask<T>(
    option: &'static str,
    question: impl Into<String>,
    choices: impl IntoIterator<Item = impl ToString>,
) -> Result<T> {
    Err(ImportError::Ask {
        option,
        question: question.into(),
        choices: choices.into_iter().map(|choice| choice.to_string()).collect(),
    })
}

/// The first few of some names, and how many more there are. Names that hold commas are set apart by semicolons.
pub fn listed(names: &[impl AsRef<str>], most: usize) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    let list = shown.join(if shown.iter().any(|name| name.contains(',')) { "; " } else { ", " });
    match names.len() - shown.len() {
        0 => list,
        more => tr!("{list}, and {more} more", list, more),
    }
}
