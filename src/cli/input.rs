//! Finds and reads what a command is given.

use std::io::Read;
use std::path::Path;
use tailrace::api::{Problems, Scenario};
use tailrace::engine::import::decode;
use tailrace::engine::scenario::{examples, limits, nearest_hint, share};

/// A file, or standard input for `-`. Reading stops at the limit.
pub fn bytes(path: &str) -> Result<Vec<u8>, Problems> {
    let unreadable = |error: std::io::Error| Problems::one("", format!("{path} cannot be read: {error}."));
    let source: Box<dyn Read> =
        if path == "-" { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path).map_err(unreadable)?) };
    let mut bytes = Vec::new();
    source.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > limits::BYTES { Err(limits::too_large(path)) } else { Ok(bytes) }
}

pub fn text(path: &str) -> Result<String, Problems> {
    decode(&bytes(path)?, None)
        .map_err(|_| Problems::one("", format!("{path} is not a text file. A scenario or a result is JSON.")))
}

/// A file, `-`, a link, or an example's name. Its inflows must cover its horizon.
pub fn load(argument: &str) -> Result<Scenario, Problems> {
    read(argument, Some(f64::INFINITY))
}

/// The same, but a record that is long enough for an outlook need not cover the horizon.
pub fn load_to_show(argument: &str) -> Result<Scenario, Problems> {
    read(argument, None)
}

/// The same with any record, for commands that judge that themselves.
pub fn load_to_operate(argument: &str) -> Result<Scenario, Problems> {
    read(argument, Some(0.0))
}

fn read(argument: &str, least_years: Option<f64>) -> Result<Scenario, Problems> {
    let text = if argument == "-" || Path::new(argument).is_file() {
        text(argument)?
    } else if examples::find(argument).is_some() || share::is_link(argument) {
        argument.into()
    } else if Path::new(argument).exists() {
        text(argument)?
    } else {
        let hint = nearest_hint(argument, examples::ALL.iter().map(|example| example.name));
        return Err(Problems::one("", format!("\"{argument}\" is not a file, a link or an example.{hint}")));
    };
    Scenario::read(&text, least_years)
}
