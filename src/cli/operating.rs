//! `rules`, `outlook` and `yield`.

use super::args::{Outlook, Rules, Showing, Yield};
use super::output::present;
use super::{Ending, Failure, input, jobs};
use std::sync::Arc;
use tailrace::engine::analysis::derive::Derivation;
use tailrace::engine::analysis::firm_yield;
use tailrace::engine::analysis::forecast::Forecast;
use tailrace::engine::analysis::job::Job;
use tailrace::engine::analysis::outlook::{self, Threshold};
use tailrace::engine::import::{read_members, unit_named};
use tailrace::engine::model::Model;
use tailrace::engine::report::analyses;

/// Runs one job, and shows what it finds.
fn answer(name: &str, model: &Arc<Model>, job: Job, showing: &Showing) -> Result<Ending, Failure> {
    let outputs = jobs::run_all(model, vec![job])?;
    let (exhibit, data) = analyses::operating(model, &outputs[0], showing.units.into())?;
    present(name, showing, &data, &exhibit)?;
    Ok(Ending::Done)
}

pub fn rules(arguments: &Rules) -> Result<Ending, Failure> {
    let loaded = input::load_to_operate(&arguments.scenario)?;
    let settings = arguments.search.apply(loaded.shared.settings.clone())?;
    let request = Derivation { zones: arguments.zones, train: arguments.train.unwrap_or_default(), settings };
    answer("rules", &loaded.model, Job::Derive(request), &arguments.showing)
}

pub fn firm_yield(arguments: &Yield) -> Result<Ending, Failure> {
    let request = firm_yield::Request { demand: arguments.demand.clone(), reliability: Some(arguments.reliability) };
    answer("yield", &input::load_to_operate(&arguments.scenario)?.model, Job::Yield(request), &arguments.showing)
}

pub fn outlook(arguments: &Outlook) -> Result<Ending, Failure> {
    let model = input::load_to_operate(&arguments.scenario)?.model;
    let forecast = |pair: &String| {
        let (node, file) = pair.split_once('=').ok_or_else(|| format!("--members {pair}: write NODE=FILE."))?;
        let members = read_members(&input::bytes(file)?, &arguments.reading.options())
            .map_err(|error| format!("{file}: {error}"))?;
        members.notes.iter().for_each(|note| eprintln!("{file}: {note}"));
        Ok(Forecast { node: node.into(), members })
    };
    let request = outlook::Request {
        policy: arguments.policy,
        periods: arguments.periods,
        members: arguments.members.iter().map(forecast).collect::<Result<_, Failure>>()?,
        below: arguments.below.iter().map(|pair| threshold(pair)).collect::<Result<_, _>>()?,
    };
    answer("outlook", &model, Job::Outlook(request), &arguments.showing)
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
