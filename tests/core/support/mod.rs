//! What the tests share.

pub mod checker;
pub mod dynamic;
pub mod random;
pub mod restricted;

use serde_json::{Value, json};
use std::path::PathBuf;
use std::sync::Arc;
use tailrace::engine::analysis::job::{Job, Runner};
use tailrace::engine::model::{Model, Outcome, Schedule};
use tailrace::engine::report::dashboard::{Dashboard, Role};
use tailrace::engine::report::{Report, System};
use tailrace::engine::scenario::{Genes, Settings, SolverKind, examples};

pub fn example(name: &str) -> Value {
    serde_json::from_str(examples::find(name).unwrap().json).unwrap()
}

/// A scenario with one field set, by its JSON pointer.
pub fn with(mut scenario: Value, pointer: &str, value: Value) -> Value {
    let step = |tree: &mut Value, key: &str| key.parse::<usize>().ok().filter(|_| tree.is_array());
    *pointer.split('/').skip(1).fold(&mut scenario, |tree, key| match step(tree, key) {
        Some(index) => &mut tree[index],
        None => &mut tree[key],
    }) = value;
    scenario
}

pub fn model(scenario: &Value) -> Arc<Model> {
    Arc::new(Model::from_json(&scenario.to_string()).unwrap_or_else(|problems| panic!("{problems}\n{scenario}")).1)
}

/// A scenario from January 2001, by the month.
pub fn river(periods: usize, nodes: Value, links: Value, demands: Value) -> Value {
    json!({ "format": 1, "time": { "start": "2001-01-01", "step": "month", "periods": periods }, "nodes": nodes, "links": links, "demands": demands })
}

pub fn simulate(scenario: &Value, flow: &[&[f64]], delivered: &[&[f64]]) -> Outcome {
    let rows = |rows: &[&[f64]]| rows.iter().map(|row| row.to_vec()).collect();
    model(scenario).simulate(Schedule { flow: rows(flow), delivered: rows(delivered) })
}

/// A job's result, as `--json` prints it.
pub fn result_of(scenario: &Value, job: Job) -> Value {
    let model = model(scenario);
    let output = Runner::new(model.clone(), job).unwrap().finish();
    let answer = output.answer().unwrap();
    json!(
        Report {
            model: &model,
            findings: &answer.unpack(&model).unwrap(),
            origin: &answer.origin,
            system: System::default()
        }
        .solution()
    )
}

pub fn convex(scenario: &Value, bound_effort: f64) -> Value {
    result_of(scenario, Job::Solve(Settings { bound_effort, ..Settings::default() }))
}

pub fn swarm(scenario: &Value, solver: SolverKind, seed: u64, evaluations: u64) -> Value {
    result_of(scenario, Job::Solve(Settings { solver, seed: Some(seed), evaluations, ..Settings::default() }))
}

pub fn swarm_on_storage(scenario: &Value, solver: SolverKind, seed: u64, evaluations: u64) -> Value {
    let settings = Settings { solver, seed: Some(seed), evaluations, genes: Genes::Storage, ..Settings::default() };
    result_of(scenario, Job::Solve(settings))
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap_or_else(|| panic!("{list} is not a list")).iter().map(number).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "found {found}, expected {expected} within {within}");
}

#[track_caller]
pub fn assert_all_near(found: &[f64], expected: &[f64], within: f64) {
    let is_near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(is_near, "found {found:?}, expected {expected:?} within {within}");
}

/// A file of the public data that lies beside the checkout and is not part of it. Its absence is said loudly.
pub fn shared(path: &str) -> Option<PathBuf> {
    use std::io::Write;
    let file = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    if !file.exists() {
        // Written directly, since the test harness hides what a passing test prints.
        std::io::stderr().write_all(format!("\n*** NOT TESTED: ../shared/{path} is absent ***\n").as_bytes()).unwrap();
    }
    file.exists().then_some(file)
}

/// How many seeded cases a property test tries. `TAILRACE_CASES` multiplies it, for a longer hunt.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("TAILRACE_CASES").map_or(1, |times| times.parse().unwrap())
}

/// A dashboard with one job's schedule on it.
pub fn dashboard(scenario: &Value, job: Job) -> Dashboard {
    let mut dashboard = Dashboard::new(Arc::new(Model::from_json(&scenario.to_string()).unwrap().1));
    dashboard.put(Role::Proof, Runner::new(dashboard.model.clone(), job).unwrap().finish().answer());
    dashboard
}
