//! The questions that take many runs.

use super::answer::Answer;
use super::options::{Call, Options};
use super::scenario::Scenario;
use crate::engine::analysis::derive::Derivation;
use crate::engine::analysis::job::{self, Job, Output};
use crate::engine::analysis::{self, backtest};
use crate::engine::report::{Report, System, analyses};
use crate::engine::scenario::Problems;
use serde_json::json;

/// Says what to release now, and what may follow. The options are `policy`, `periods`, `members` and `below`.
pub fn outlook(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let mut call = Call::new(options)?;
    operate("outlook", scenario, Job::Outlook(call.rest()?), &call)
}

/// Derives operating rules; the JSON is the scenario with them. The options are `zones`, `train` and a swarm's settings.
pub fn rules(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let mut call = Call::new(options)?;
    let (zones, train) = (call.take("zones")?, call.take("train")?.unwrap_or_default());
    let request = Derivation { zones, train, settings: call.settings(scenario.settings())? };
    operate("rules", scenario, Job::Derive(request), &call)
}

/// Finds how much a demand can be given, and how surely. The options are `demand`, which is needed, and `reliability`.
pub fn firm_yield(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let mut call = Call::new(options)?;
    operate("yield", scenario, Job::Yield(call.rest()?), &call)
}

fn operate(name: &'static str, scenario: &Scenario, job: Job, call: &Call) -> Result<Answer, Problems> {
    let outputs = call.run(&scenario.model, vec![job])?;
    let (exhibit, json) = analyses::operating(&scenario.model, &outputs[0], call.system)?;
    Ok(Answer::of_analysis(name, json, exhibit, true))
}

/// Compares policies over dry and wet years. The options are `policy`, `train`, `records` and `climate`.
pub fn hindcast(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let (mut call, model) = (Call::new(options)?, &scenario.model);
    let request: backtest::Request = call.rest()?;
    let outputs = call.run(model, request.jobs(model)?.0)?;
    let (exhibit, json) = analyses::hindcast_of(model, &request, &outputs, call.system)?;
    let is_feasible = Output::hindcasts(&outputs).iter().any(|run| run.violations == 0);
    Ok(Answer::of_analysis("hindcast", json!(json), exhibit, is_feasible))
}

/// Compares the four swarms. The options are `runs`, `ablation`, `timing` and a swarm's settings.
pub fn study(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let (mut call, model) = (Call::new(options)?, &scenario.model);
    let (count, has_ablation) =
        (call.take("runs")?.unwrap_or(analysis::study::USUAL_RUNS), call.take("ablation")?.unwrap_or(false));
    let is_timed = call.take("timing")?.unwrap_or(false);
    let settings = call.settings(scenario.settings())?;
    model.check_inflows()?;
    let runs = analysis::study::jobs(&settings, settings.seed_or_random()?, count, has_ablation)?;
    let outputs =
        call.run(model, [Job::Reference].into_iter().chain(runs.iter().cloned().map(Job::Study)).collect())?;
    let mut study = Output::study(model, &runs, &outputs);
    let exhibit = analyses::study(model, &study);
    study.solvers.values_mut().filter(|_| !is_timed).for_each(|standing| standing.seconds = None);
    let is_feasible = study.solvers.values().any(|standing| standing.feasible_runs > 0);
    Ok(Answer::of_analysis("study", json!(study), exhibit, is_feasible))
}

/// Traces the frontier between energy, supply and ecology. The one option is `points`.
pub fn tradeoff(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let (mut call, model) = (Call::new(options)?, &scenario.model);
    let count = call.take("points")?.unwrap_or(analysis::tradeoff::USUAL_POINTS);
    call.close()?;
    model.check_inflows()?;
    let run = |targets: Vec<_>| call.run(model, targets.into_iter().map(Job::Tradeoff).collect());
    let mut outputs = run(analysis::tradeoff::ends(model, count)?)?;
    let ends = Output::frontier(model, &outputs).0;
    outputs.extend(run(analysis::tradeoff::between(model, &ends, count))?);
    let (points, answers) = Output::frontier(model, &outputs);

    let mut exhibit = analyses::tradeoff(&points, None, !model.priorities.is_empty());
    let price = |index: usize| analyses::price(&points, index);
    exhibit
        .story
        .extend((0..points.len()).filter_map(|index| Some(format!("From point {}, {}", index + 1, price(index)?))));
    let solution = |answer: &job::Answer| {
        let (findings, system) = (&answer.unpack(model)?, System::default());
        Some(Report { model, findings, origin: &answer.origin, system }.solution())
    };
    let entry = |(index, answer): (usize, &&job::Answer)| {
        let mut entry = json!(points[index]);
        (entry["price"], entry["result"]) = (json!(price(index)), json!(solution(answer)));
        entry
    };
    let json = json!({ "points": answers.iter().enumerate().map(entry).collect::<Vec<_>>() });
    Ok(Answer::of_analysis("tradeoff", json, exhibit, !points.is_empty()))
}
