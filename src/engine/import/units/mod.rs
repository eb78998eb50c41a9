//! Units as files state them. One grammar reads them all, and a word that it does not know makes a question.

mod context;
mod grammar;
mod heading;
mod vocabulary;

pub use context::{in_lines, multiplying_line};
pub use grammar::{Kind, Stated};
pub use heading::{Found, in_heading, span_named_in};
pub use vocabulary::Span;

use super::error::{Result, ask};
use crate::engine::scenario::{Measure, Unit};

/// Reads a text that is a unit and nothing more, or else gives the word that is left over.
pub fn parse(text: &str) -> std::result::Result<Stated, String> {
    let named = Unit::ALL.iter().find(|unit| unit.name() == text);
    named.map_or_else(|| grammar::parse(&vocabulary::terms(text), text), |unit| Ok(Stated::of(*unit)))
}

/// The unit that a text spells, such as `m³/s` or `acre-feet`.
pub fn unit_named(text: &str) -> Option<Unit> {
    parse(text).ok().filter(|stated| stated.size == 1.0 && stated.per.is_none())?.unit()
}

/// Asks what unit a file is in.
pub fn ask_unit<T>(option: &'static str, question: impl Into<String>) -> Result<T> {
    let units = Unit::ALL.iter().filter(|unit| !matches!(unit.measure(), Measure::Area(_)));
    ask(option, question, units.map(|unit| unit.name()))
}
