//! `study`, `tradeoff` and `hindcast`.

use super::output::present;
use super::{Ending, Failure, args, input, jobs};
use serde_json::json;
use tailrace::engine::analysis::backtest::Request;
use tailrace::engine::analysis::job::{Answer, Job, Output};
use tailrace::engine::analysis::record::Record;
use tailrace::engine::analysis::{study, tradeoff};
use tailrace::engine::import::read_series;
use tailrace::engine::model::Model;
use tailrace::engine::report::{Report, Solution, System, analyses};
use tailrace::engine::scenario::examples;

fn solution(model: &Model, answer: &Answer) -> Option<Solution> {
    Some(
        Report { model, findings: &answer.unpack(model)?, origin: &answer.origin, system: System::default() }
            .solution(),
    )
}

pub fn study(arguments: &args::Study) -> Result<Ending, Failure> {
    let loaded = input::load(&arguments.scenario)?;
    let settings = arguments.budget.apply(loaded.shared.settings.clone())?;
    let runs = study::jobs(&settings, settings.seed_or_random()?, arguments.runs, arguments.ablation)?;
    let outputs = jobs::run_all(
        &loaded.model,
        [Job::Reference].into_iter().chain(runs.iter().cloned().map(Job::Study)).collect(),
    )?;
    let mut study = Output::study(&loaded.model, &runs, &outputs);
    let exhibit = analyses::study(&loaded.model, &study);
    study.solvers.values_mut().filter(|_| !arguments.timing).for_each(|standing| standing.seconds = None);
    present("study", &arguments.showing, &study, &exhibit)?;
    Ok(Ending::of(study.solvers.values().any(|standing| standing.feasible_runs > 0)))
}

pub fn tradeoff(arguments: &args::Tradeoff) -> Result<Ending, Failure> {
    let model = input::load(&arguments.scenario)?.model;
    let run = |targets: Vec<tradeoff::Target>| jobs::run_all(&model, targets.into_iter().map(Job::Tradeoff).collect());
    let mut outputs = run(tradeoff::ends(&model, arguments.points)?)?;
    let ends = Output::frontier(&model, &outputs).0;
    outputs.extend(run(tradeoff::between(&model, &ends, arguments.points))?);
    let (points, answers) = Output::frontier(&model, &outputs);

    let mut exhibit = analyses::tradeoff(&points, None, !model.priorities.is_empty());
    let prices = (0..points.len())
        .filter_map(|index| Some(format!("From point {}, {}", index + 1, analyses::price(&points, index)?)));
    exhibit.story.extend(prices);
    let entry = |(index, answer): (usize, &&Answer)| {
        let mut entry = json!(points[index]);
        (entry["price"], entry["result"]) = (json!(analyses::price(&points, index)), json!(solution(&model, answer)));
        entry
    };
    present(
        "tradeoff",
        &arguments.showing,
        &json!({ "points": answers.iter().enumerate().map(entry).collect::<Vec<_>>() }),
        &exhibit,
    )?;
    if points.is_empty() {
        eprintln!("No schedule that keeps the limits was found. `tailrace solve` says which limit is in the way.");
    }
    Ok(Ending::of(!points.is_empty()))
}

pub fn hindcast(arguments: &args::Hindcast) -> Result<Ending, Failure> {
    let model = input::load_to_show(&arguments.scenario)?.model;
    let records = arguments.record.as_ref().map(|source| records(source, &model, arguments)).transpose()?;
    let request = Request { policy: arguments.policy, train: arguments.train, records, climate: arguments.climate };
    let outputs = jobs::run_all(&model, request.jobs(&model)?.0)?;
    let (exhibit, data) = analyses::hindcast_of(&model, &request, &outputs, arguments.showing.units.into())?;
    present("hindcast", &arguments.showing, &data, &exhibit)?;
    Ok(Ending::of(Output::hindcasts(&outputs).iter().any(|run| run.violations == 0)))
}

/// A record from a data file, or from the inflows of another scenario.
fn records(source: &str, model: &Model, arguments: &args::Hindcast) -> Result<Vec<Record>, Failure> {
    let holds_scenario = |text: String| text.contains("\"nodes\"") || !text.contains(['{', '[']);
    let mut records =
        if examples::find(source).is_some() || source.ends_with(".json") && holds_scenario(input::text(source)?) {
            Record::from_model(&input::load(source)?.model, model)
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
