//! `solve` and `simulate`.

use super::answer::{Answer, File, PICTURE_WIDTH, Presentation, files_of, with_tables};
use super::options::{Call, Options};
use super::scenario::Scenario;
use crate::engine::analysis::job::{Job, Origin, Output};
use crate::engine::analysis::policy;
use crate::engine::report::draw::Schematic;
use crate::engine::report::{Report, System, read_schedule};
use crate::engine::scenario::{Problems, Settings, SolverKind};
use crate::engine::solve::Findings;
use crate::engine::solve::task::{Work, finish};
use crate::report::draw::Picture;
use serde_json::{Value, json};

const PRINTED_TABLES: [&str; 8] =
    ["priorities", "schedule", "areas", "demands", "plants", "transit", "water-value", "violations"];

const OUTDONE: &str =
    "The convex solver does find a schedule that keeps every limit. Solve with it in place of this swarm.";

/// Finds a schedule and its bound.
///
/// The options are the solver's settings, such as `solver`, `seed` and `bound_effort`; and `bound`, which if false spares a
/// swarm the run of the convex solver that gives it its gap.
pub fn solve(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let mut call = Call::new(options)?;
    let wants_bound = call.take("bound")?.unwrap_or(true);
    let settings = call.settings(scenario.settings())?;
    let is_swarm = settings.solver != SolverKind::Convex;
    let proof = Job::Solve(Settings { solver: SolverKind::Convex, ..settings.clone() });
    let jobs = [Job::Solve(settings.clone())].into_iter().chain((is_swarm && wants_bound).then_some(proof));
    let mut found = schedules(scenario, &call, jobs.collect())?;
    let (origin, mut findings) = found.remove(0);
    if let Some((_, proof)) = found.first() {
        findings.take_proof(&scenario.model, proof);
    }
    let settings = Settings { seed: is_swarm.then_some(origin.seed), ..settings };
    let is_outdone = !findings.outcome.is_feasible() && found.iter().any(|(_, proof)| proof.outcome.is_feasible());
    Ok(Schedule { settings, is_outdone, has_baseline: true, ..Schedule::new(scenario, call, origin, findings) }.into())
}

/// Runs given flows, or a policy, through the model.
///
/// Give either `schedule`, an earlier answer's JSON or its text, or `policy`, which is `standard` or `rules`.
pub fn simulate(scenario: &Scenario, options: &Options) -> Result<Answer, Problems> {
    let mut call = Call::new(options)?;
    let (schedule, policy) = (call.take::<Value>("schedule")?, call.take::<String>("policy")?);
    call.close()?;
    let (origin, findings) = match (schedule, policy.as_deref()) {
        (Some(given), None) => {
            scenario.model.check_inflows()?;
            let text = given.as_str().map_or_else(|| given.to_string(), String::from);
            (Origin::named("schedule"), Findings::of(scenario.model.simulate(read_schedule(&scenario.model, &text)?)))
        }
        (None, Some("standard")) => schedules(scenario, &call, vec![Job::Standard])?.remove(0),
        (None, Some("rules")) => schedules(scenario, &call, vec![Job::Rules])?.remove(0),
        _ => {
            return Err(Problems::one(
                "policy",
                "must be \"standard\" or \"rules\", unless a `schedule` is given in its place.",
            ));
        }
    };
    Ok(Schedule::new(scenario, call, origin, findings).into())
}

/// Runs jobs that each give a schedule.
fn schedules(scenario: &Scenario, call: &Call, jobs: Vec<Job>) -> Result<Vec<(Origin, Findings)>, Problems> {
    scenario.model.check_inflows()?;
    let unpack = |output: Output| Some((output.answer()?.origin.clone(), output.answer()?.unpack(&scenario.model)?));
    Ok(call.run(&scenario.model, jobs)?.into_iter().filter_map(unpack).collect())
}

/// A schedule, with all that it takes to show it.
struct Schedule {
    scenario: Scenario,
    settings: Settings,
    origin: Origin,
    findings: Findings,
    system: System,
    base: String,
    /// Whether its text compares it with the standard policy.
    has_baseline: bool,
    /// Whether it misses a limit that the convex solver kept.
    is_outdone: bool,
}

impl Schedule {
    fn new(scenario: &Scenario, Call { system, base, .. }: Call, origin: Origin, findings: Findings) -> Self {
        let settings = scenario.settings().clone();
        Self {
            scenario: scenario.clone(),
            settings,
            origin,
            findings,
            system,
            base,
            has_baseline: false,
            is_outdone: false,
        }
    }

    fn report(&self) -> Report<'_> {
        Report { model: &self.scenario.model, findings: &self.findings, origin: &self.origin, system: self.system }
    }
}

impl From<Schedule> for Answer {
    fn from(schedule: Schedule) -> Self {
        let (report, is_feasible) = (schedule.report(), schedule.findings.outcome.is_feasible());
        let (json, mut cautions) = (json!(report.solution()), if is_feasible { Vec::new() } else { report.reasons() });
        cautions.extend(schedule.is_outdone.then(|| OUTDONE.into()));
        Self { name: "result", json, is_feasible, cautions, presentation: Box::new(schedule) }
    }
}

impl Presentation for Schedule {
    fn text(&self) -> String {
        let (report, model) = (self.report(), &*self.scenario.model);
        let figures: Vec<String> =
            report.figures().iter().map(|figure| format!("{} {}", figure.value, figure.label)).collect();
        let mut lines = vec![format!("{}\n{}\n\n{}\n", model.name, report.maker(), figures.join("  |  "))];
        let warnings = report.warnings().into_iter().map(|warning| format!("Warning: {}", warning.message));
        let leading: Vec<String> = warnings.chain(report.goal_sentences()).collect();
        lines.extend((!leading.is_empty()).then(|| leading.join("\n") + "\n"));
        lines.extend(report.story().into_iter().chain([report.objective()]));
        lines.extend(self.is_outdone.then(|| OUTDONE.into()));
        if self.has_baseline {
            let baseline = finish(policy::standard(model, &Work::default(), &|_| ()));
            lines.push(report.against("the standard policy", model, &baseline));
        }
        if self.findings.outcome.is_feasible() {
            lines.extend(report.reasons());
        }
        with_tables(lines, &PRINTED_TABLES.iter().filter_map(|id| report.table(id)).collect::<Vec<_>>())
    }

    fn files(&self, _: &str) -> Result<Vec<File>, Problems> {
        let (report, outcome) = (self.report(), Some(&self.findings.outcome));
        let schematic = Schematic { model: report.model, outcome, period: 0, system: self.system };
        let link = self.scenario.link(&self.base, self.settings.clone());
        let page = report.html(&link, self.scenario.shared.scenario.notes.as_deref().unwrap_or(""));
        let mut files = files_of("schedule", &report.tables(), &report.charts())?;
        files.extend([
            ("schematic.svg".into(), schematic.svg(PICTURE_WIDTH).into()),
            ("report.html".into(), page.into()),
        ]);
        Ok(files)
    }
}
