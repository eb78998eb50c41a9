//! The `tailrace` command.

mod args;
mod import;
mod input;
mod output;
mod questions;
mod reading;

use args::Command;
use clap::Parser;
use output::{say, say_json};
use std::process::ExitCode;
use tailrace::engine::scenario::{Scenario, examples, nearest_hint, share};

/// A fault in the input or the usage, which gives exit status 2.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How a command ended, short of failure.
#[derive(Clone, Copy)]
enum Ending {
    Done = 0,
    Infeasible = 3,
}

impl Ending {
    fn of(is_feasible: bool) -> Self {
        if is_feasible { Self::Done } else { Self::Infeasible }
    }
}

fn main() -> ExitCode {
    match run(args::Arguments::parse().command) {
        Ok(ending) => ExitCode::from(ending as u8),
        Err(failure) => {
            failure
                .to_string()
                .lines()
                .for_each(|line| eprintln!("error: {}", tailrace::engine::report::printable(line)));
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> Result<Ending, Failure> {
    match command {
        Command::Solve(arguments) => return questions::solve(&arguments),
        Command::Simulate(arguments) => return questions::simulate(&arguments),
        Command::Study(arguments) => return questions::study(&arguments),
        Command::Tradeoff(arguments) => return questions::tradeoff(&arguments),
        Command::Hindcast(arguments) => return questions::hindcast(&arguments),
        Command::Outlook(arguments) => return questions::outlook(&arguments),
        Command::Rules(arguments) => return questions::rules(&arguments),
        Command::Yield(arguments) => return questions::firm_yield(&arguments),
        Command::Import(arguments) => import::import(&arguments)?,
        Command::Check { scenario, json } => check(&scenario, json)?,
        Command::Link { scenario, base, search } => {
            let loaded = input::load_to_show(&scenario)?;
            let link = loaded.link(&base, search.apply(loaded.settings().clone())?);
            if link.len() > share::SAFE_LENGTH {
                eprintln!(
                    "warning: this link has {} characters, and mail and chat may cut it. Send the scenario file too.",
                    link.len()
                );
            }
            say(&link);
        }
        Command::Examples { name: None } => {
            examples::ALL.iter().for_each(|example| {
                say(&format!("{:27}{}", example.name, example.scenario().name.unwrap_or_default()))
            });
        }
        Command::Examples { name: Some(name) } => {
            let hint = || nearest_hint(&name, examples::ALL.iter().map(|example| example.name));
            say(examples::find(&name)
                .ok_or_else(|| format!("There is no example \"{name}\".{}", hint()))?
                .json
                .trim_end());
        }
        Command::Schema => say(&serde_json::to_string_pretty(&Scenario::schema())?),
    }
    Ok(Ending::Done)
}

fn check(scenario: &str, json: bool) -> Result<(), Failure> {
    let loaded = input::load_to_show(scenario);
    if json {
        let problems = loaded.as_ref().err().map(|problems| problems.0.as_slice()).unwrap_or_default();
        let warnings: Vec<_> = loaded.iter().flat_map(|loaded| loaded.warnings()).collect();
        say_json(&serde_json::json!({ "valid": loaded.is_ok(), "problems": problems, "warnings": warnings }));
    }
    let loaded = loaded?;
    let model = loaded.model();
    if !json {
        let (nodes, links, demands, calendar) =
            (model.nodes.len(), model.links.len(), model.demands.len(), model.calendar);
        let horizon = format!("{} {}s from {}", calendar.periods, calendar.step.noun(), calendar.iso(0));
        say(&format!("{} is valid: {nodes} nodes, {links} links, {demands} demands, {horizon}.", model.name));
        model.all_warnings().for_each(|warning| say(&format!("Warning: {warning}")));
    }
    Ok(())
}
