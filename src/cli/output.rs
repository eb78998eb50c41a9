//! Prints and writes what a command found.

use super::Failure;
use super::args::Showing;
use serde::Serialize;
use std::io::Write;
use tailrace::api::Answer;
use tailrace::engine::report::{Table, printable};

const TEXT_WIDTH: usize = 120;
const TEXT_ROWS: usize = 60;

/// Prints a line. A reader that has gone away, as `head` does, is no fault.
pub fn say(text: &str) {
    let text: Vec<String> = text.split('\n').map(printable).collect();
    if let Err(error) = writeln!(std::io::stdout(), "{}", text.join("\n"))
        && error.kind() != std::io::ErrorKind::BrokenPipe
    {
        eprintln!("error: the output cannot be written: {error}.");
        std::process::exit(2);
    }
}

pub fn json(value: &impl Serialize) -> String {
    // Control characters that JSON allows as they are would be blanked on the way out.
    let escape = |c: char| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { format!("\\u{:04x}", c as u32) } else { c.into() }
    };
    let text = serde_json::to_string(value).expect("results are plain data");
    if printable(&text) == text { text } else { text.chars().map(escape).collect() }
}

pub fn say_json(value: &impl Serialize) {
    say(&json(value));
}

pub fn say_table(table: &Table) {
    say(&format!("\n{}", table.to_text(TEXT_WIDTH, TEXT_ROWS).trim_end()));
}

/// Prints an answer as JSON or for people, and writes its files if asked.
pub fn present(answer: &Answer, showing: &Showing) -> Result<(), Failure> {
    if showing.json {
        say_json(answer.json());
        answer.cautions().iter().for_each(|caution| eprintln!("{}", printable(caution)));
    } else {
        say(&answer.text());
    }
    let Some(folder) = &showing.out else { return Ok(()) };
    for (name, contents) in answer.files()? {
        let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(folder.join(&name), contents));
        written.map_err(|error| format!("{} cannot be written: {error}.", folder.join(&name).display()))?;
    }
    Ok(())
}
