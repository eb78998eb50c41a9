//! The commands that ask something of a scenario. Each turns its flags into the options of a call to `tailrace::api`.

use super::args::{self, Showing};
use super::{Ending, Failure, input, output};
use indicatif::{ProgressBar, ProgressStyle};
use tailrace::api::{self, Answer, Options, Problems, Scenario};
use tailrace::engine::analysis::forecast::Forecast;
use tailrace::engine::analysis::outlook::Threshold;
use tailrace::engine::analysis::record::Record;
use tailrace::engine::import::{read_members, read_series, unit_named};
use tailrace::engine::model::Model;
use tailrace::engine::scenario::{Settings, examples};

/// Steps of the progress bar.
const TICKS: f64 = 1_000.0;

type Question = fn(&Scenario, &Options) -> Result<Answer, Problems>;

/// Makes the call, with progress on a terminal, and shows its answer.
fn ask(question: Question, scenario: &Scenario, options: Options, showing: &Showing) -> Result<Ending, Failure> {
    // The bar draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}")?;
    let bar = ProgressBar::new(TICKS as u64).with_style(style);
    let shown = bar.clone();
    let options = options.with("units", showing.units).with("base", &showing.base);
    let answer = question(scenario, &options.on_progress(move |done| shown.set_position((done * TICKS) as u64)));
    bar.finish_and_clear();
    let answer = answer?;
    output::present(&answer, showing)?;
    Ok(Ending::of(answer.is_feasible()))
}

/// Every setting by name, so that none is left to the scenario's link.
fn options_of(settings: &Settings) -> Options {
    let named = serde_json::json!(settings).as_object().cloned().unwrap_or_default();
    named.into_iter().fold(Options::new().with("genes", settings.genes), |all, (name, value)| all.with(&name, value))
}

pub fn solve(arguments: &args::Solve) -> Result<Ending, Failure> {
    let scenario = input::load(&arguments.scenario)?;
    let options = options_of(&arguments.search.apply(scenario.settings().clone())?);
    ask(api::solve, &scenario, options.with("bound", !arguments.no_bound), &arguments.showing)
}

pub fn simulate(arguments: &args::Simulate) -> Result<Ending, Failure> {
    let scenario = input::load(&arguments.scenario)?;
    let options = match &arguments.schedule {
        Some(path) => Options::new().with("schedule", input::text(path)?),
        None => Options::new().with("policy", arguments.policy.as_deref().unwrap_or("standard")),
    };
    ask(api::simulate, &scenario, options, &arguments.showing)
}

pub fn study(arguments: &args::Study) -> Result<Ending, Failure> {
    let scenario = input::load(&arguments.scenario)?;
    let options = options_of(&arguments.budget.apply(scenario.settings().clone())?);
    let options = options.with("runs", arguments.runs).with("ablation", arguments.ablation);
    ask(api::study, &scenario, options.with("timing", arguments.timing), &arguments.showing)
}

pub fn tradeoff(arguments: &args::Tradeoff) -> Result<Ending, Failure> {
    let options = Options::new().with("points", arguments.points);
    let ending = ask(api::tradeoff, &input::load(&arguments.scenario)?, options, &arguments.showing)?;
    if matches!(ending, Ending::Infeasible) {
        eprintln!("No schedule that keeps the limits was found. `tailrace solve` says which limit is in the way.");
    }
    Ok(ending)
}

pub fn hindcast(arguments: &args::Hindcast) -> Result<Ending, Failure> {
    let scenario = input::load_to_show(&arguments.scenario)?;
    let records = arguments.record.as_ref().map(|source| records(source, scenario.model(), arguments)).transpose()?;
    if !arguments.climate.is_finite() {
        return Err(format!("--climate {}: write a number, such as 0.9.", arguments.climate).into());
    }
    let options = Options::new().with("policy", arguments.policy).with("train", arguments.train);
    ask(
        api::hindcast,
        &scenario,
        options.with("records", records).with("climate", arguments.climate),
        &arguments.showing,
    )
}

/// A record from a data file, or from the inflows of another scenario.
fn records(source: &str, model: &Model, arguments: &args::Hindcast) -> Result<Vec<Record>, Failure> {
    let holds_scenario = |text: String| text.contains("\"nodes\"") || !text.contains(['{', '[']);
    let mut records =
        if examples::find(source).is_some() || source.ends_with(".json") && holds_scenario(input::text(source)?) {
            Record::from_model(input::load(source)?.model(), model)
        } else {
            let dated = read_series(&input::bytes(source)?, &arguments.reading.options())?;
            dated.notes.iter().for_each(|note| eprintln!("{source}: {note}"));
            vec![Record::from_dated(&model.headwater().id, dated)?]
        };
    if let (Some(node), [record]) = (&arguments.node, records.as_mut_slice()) {
        record.node.clone_from(node);
    }
    Ok(records)
}

pub fn rules(arguments: &args::Rules) -> Result<Ending, Failure> {
    let scenario = input::load_to_operate(&arguments.scenario)?;
    let options = options_of(&arguments.search.apply(scenario.settings().clone())?);
    ask(
        api::rules,
        &scenario,
        options.with("zones", arguments.zones).with("train", arguments.train),
        &arguments.showing,
    )
}

pub fn firm_yield(arguments: &args::Yield) -> Result<Ending, Failure> {
    if !arguments.reliability.is_finite() {
        return Err(format!("--reliability {}: write a share, such as 0.95.", arguments.reliability).into());
    }
    let options = Options::new().with("demand", &arguments.demand).with("reliability", arguments.reliability);
    ask(api::firm_yield, &input::load_to_operate(&arguments.scenario)?, options, &arguments.showing)
}

pub fn outlook(arguments: &args::Outlook) -> Result<Ending, Failure> {
    let scenario = input::load_to_operate(&arguments.scenario)?;
    let forecast = |pair: &String| {
        let (node, file) = pair.split_once('=').ok_or_else(|| format!("--members {pair}: write NODE=FILE."))?;
        let members = read_members(&input::bytes(file)?, &arguments.reading.options())
            .map_err(|error| format!("{file}: {error}"))?;
        members.notes.iter().for_each(|note| eprintln!("{file}: {note}"));
        Ok(Forecast { node: node.into(), members })
    };
    let members: Vec<Forecast> = arguments.members.iter().map(forecast).collect::<Result<_, Failure>>()?;
    let below: Vec<Threshold> = arguments.below.iter().map(|pair| threshold(pair)).collect::<Result<_, _>>()?;
    let options = Options::new().with("policy", arguments.policy).with("periods", arguments.periods);
    ask(api::outlook, &scenario, options.with("members", members).with("below", below), &arguments.showing)
}

/// `mead=1025`, or with a unit, `mead=312m`.
fn threshold(pair: &str) -> Result<Threshold, Failure> {
    let read = || {
        let (node, level) = pair.rsplit_once('=')?;
        let (level, unit) = level.split_at(level.find(|c: char| c.is_alphabetic()).unwrap_or(level.len()));
        let unit = if unit.is_empty() { None } else { Some(unit_named(unit)?) };
        Some(Threshold { node: node.into(), level: level.trim().parse().ok()?, unit })
    };
    Ok(read().ok_or_else(|| format!("--below {pair}: write NODE=LEVEL, as mead=1025 or mead=312m."))?)
}
