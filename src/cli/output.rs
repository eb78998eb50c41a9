//! Prints and writes what a command found.

use super::Failure;
use super::args::Showing;
use serde::Serialize;
use std::io::Write;
use tailrace::api::Answer;
use tailrace::engine::report::{Table, printable, printable_json};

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

pub fn say_json(value: &impl Serialize) {
    say(&printable_json(value));
}

pub fn say_table(table: &Table) {
    say(&table.for_terminal());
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
