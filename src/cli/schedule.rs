//! `solve` and `simulate`.

use super::args::{Showing, Simulate, Solve};
use super::input::{self, Loaded};
use super::output::{self, say, say_json, say_table};
use super::{Ending, Failure, jobs};
use tailrace::engine::analysis::job::{Job, Origin, Output};
use tailrace::engine::model::Outcome;
use tailrace::engine::report::draw::Schematic;
use tailrace::engine::report::{Report, read_schedule};
use tailrace::engine::scenario::{Settings, SolverKind};
use tailrace::engine::solve::Findings;
use tailrace::report::draw::Picture;

/// Runs jobs that each give a schedule.
fn schedules(loaded: &Loaded, jobs: Vec<Job>) -> Result<Vec<(Origin, Findings)>, Failure> {
    let unpack = |output: Output| Some((output.answer()?.origin.clone(), output.answer()?.unpack(&loaded.model)?));
    Ok(jobs::run_all(&loaded.model, jobs)?.into_iter().filter_map(unpack).collect())
}

pub fn solve(arguments: &Solve) -> Result<Ending, Failure> {
    let loaded = input::load(&arguments.scenario)?;
    let settings = arguments.search.apply(loaded.shared.settings.clone())?;
    let needs_bound = settings.solver != SolverKind::Convex && !arguments.no_bound;
    let mut jobs = vec![Job::Solve(settings.clone())];
    jobs.extend(needs_bound.then(|| Job::Solve(Settings { solver: SolverKind::Convex, ..settings.clone() })));
    jobs.extend((!arguments.showing.json).then_some(Job::Standard));
    let mut found = schedules(&loaded, jobs)?;
    let baseline = found.pop_if(|_| !arguments.showing.json).map(|(_, baseline)| baseline.outcome);
    let (origin, mut findings) = found.remove(0);
    if let Some((_, proof)) = found.first() {
        findings.take_proof(&loaded.model, proof);
    }
    let seed = (settings.solver != SolverKind::Convex).then_some(origin.seed);
    show(&loaded, Settings { seed, ..settings }, (&origin, &findings), baseline.as_ref(), &arguments.showing)
}

pub fn simulate(arguments: &Simulate) -> Result<Ending, Failure> {
    let loaded = input::load(&arguments.scenario)?;
    let (origin, findings) = match &arguments.schedule {
        Some(path) => (
            Origin::named("schedule"),
            Findings::of(loaded.model.simulate(read_schedule(&loaded.model, &input::text(path)?)?)),
        ),
        None if arguments.policy.as_deref() == Some("rules") => schedules(&loaded, vec![Job::Rules])?.remove(0),
        None => schedules(&loaded, vec![Job::Standard])?.remove(0),
    };
    show(&loaded, loaded.shared.settings.clone(), (&origin, &findings), None, &arguments.showing)
}

fn show(
    loaded: &Loaded,
    settings: Settings,
    (origin, findings): (&Origin, &Findings),
    baseline: Option<&Outcome>,
    showing: &Showing,
) -> Result<Ending, Failure> {
    let model = &*loaded.model;
    let report = Report { model, findings, origin, system: showing.units.into() };
    let is_feasible = findings.outcome.is_feasible();
    if showing.json {
        say_json(&report.solution());
        report
            .reasons()
            .iter()
            .filter(|_| !is_feasible)
            .for_each(|reason| eprintln!("{}", tailrace::engine::report::printable(reason)));
    } else {
        let figures: Vec<String> =
            report.figures().iter().map(|figure| format!("{} {}", figure.value, figure.label)).collect();
        say(&format!("{}\n{}\n\n{}\n", model.name, report.maker(), figures.join("  |  ")));
        let warnings = report.warnings().into_iter().map(|warning| format!("Warning: {}", warning.message));
        let leading: Vec<String> = warnings.chain(report.goal_sentences()).collect();
        if !leading.is_empty() {
            say(&(leading.join("\n") + "\n"));
        }
        let against = baseline.map(|baseline| report.against("the standard policy", model, baseline));
        let binding = if is_feasible { report.reasons() } else { Vec::new() };
        report
            .story()
            .into_iter()
            .chain([report.objective()])
            .chain(against)
            .chain(binding)
            .for_each(|sentence| say(&sentence));
        ["priorities", "schedule", "areas", "demands", "plants", "transit", "water-value", "violations"]
            .iter()
            .filter_map(|id| report.table(id))
            .for_each(|table| say_table(&table));
    }
    if let Some(folder) = &showing.out {
        let schematic = Schematic { model, outcome: Some(&findings.outcome), period: 0, system: showing.units.into() };
        output::write(folder, "result.json", output::json(&report.solution()))?;
        output::write(folder, "schematic.svg", schematic.svg(output::PICTURE_WIDTH))?;
        output::write(
            folder,
            "report.html",
            report.html(&loaded.link(&showing.base, settings), loaded.shared.scenario.notes.as_deref().unwrap_or("")),
        )?;
        output::write_all(folder, "schedule", &report.tables(), &report.charts())?;
    }
    Ok(Ending::of(is_feasible))
}
