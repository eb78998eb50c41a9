//! The native side of `scripts/bench`: measures one thing on the scenario on standard input, and prints it as JSON.

#[path = "../tests/support/counting.rs"]
mod counting;

use serde_json::{Value, json};
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;
use tailrace::engine::analysis::policy;
use tailrace::engine::model::{Model, Rank};
use tailrace::engine::scenario::{Settings, SolverKind};
use tailrace::engine::solve::swarm::Evaluator;
use tailrace::engine::solve::task::{Work, finish};
use tailrace::solve::Progress;

/// The mean seconds of some work, repeated for a fifth of a second.
fn seconds(mut work: impl FnMut()) -> f64 {
    let (start, mut count) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < 0.2 {
        work();
        count += 1.0;
    }
    start.elapsed().as_secs_f64() / count
}

fn swarm(model: &Arc<Model>, solver: SolverKind, seed: u64) -> Value {
    let run = || {
        tailrace::engine::solve::start(model.clone(), &Settings { solver, ..Settings::default() }, seed)
            .unwrap()
            .finish()
    };
    json!({ "seconds": seconds(|| drop(black_box(run()))), "value": model.goals.value(&run().outcome.totals) })
}

/// One evaluation in a batch and alone, and an evaluator's memory.
fn evaluation(model: &Arc<Model>) -> Value {
    let evaluator = || Evaluator::new(model.clone(), u64::MAX / 1_000);
    let (mut own, mut ranks) = (evaluator(), [Rank::LAST; 48]);
    let genes: Vec<f64> =
        (0..48 * own.genes()).map(|index| (index as f64 * 0.618_033_988_7 + (index as f64).sqrt()).fract()).collect();
    let batched = seconds(|| own.evaluate(black_box(&genes), &mut ranks)) / 48.0;
    let alone = seconds(|| genes.chunks(own.genes()).for_each(|row| _ = black_box(own.rank_alone(row)))) / 48.0;
    json!({ "seconds": batched, "alone": alone, "bytes": counting::allocations(|| evaluator().evaluate(&genes, &mut ranks)).1 })
}

/// With a reference, the time until a schedule is within 1e-6 of it or better; without, until one start has
/// converged and the first bound is proven. What follows that has a fixed budget, which would hide how the time grows.
fn convex(model: &Arc<Model>, reference: Option<f64>) -> Value {
    let is_reached =
        |value: f64| reference.is_some_and(|best| model.goals.sense() * (value - best) <= 1e-6 * best.abs().max(1.0));
    let mut value = None;
    let mut run = || {
        let mut solver = tailrace::engine::solve::start(model.clone(), &Settings::default(), 0).unwrap();
        let is_done = |now: Progress| now.value.is_some_and(is_reached) || (reference.is_none() && now.bound.is_some());
        while solver.step().is_none() && !is_done(solver.progress()) {}
        value = solver.progress().value;
    };
    let seconds = seconds(&mut run);
    let bytes = reference.is_none().then(|| counting::allocations(&mut run).1);
    json!({ "seconds": seconds, "bytes": bytes, "value": value, "reached": value.is_some_and(is_reached) })
}

fn simulation(model: &Model) -> Value {
    let standard = || finish(policy::standard(model, &Work::default(), &|_| ()));
    let schedule = standard().schedule;
    let rules = seconds(|| drop(black_box(finish(policy::by_rules(model, &Work::default(), &|_| ())))));
    json!({ "rules": rules, "replay": seconds(|| drop(black_box(model.simulate(schedule.clone())))), "standard": seconds(|| drop(black_box(standard()))) })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let Some(what) = arguments.first() else { return eprintln!("scripts/bench runs this.") };
    let model = Arc::new(Model::from_json(&std::io::read_to_string(std::io::stdin()).unwrap()).unwrap().1);
    let number = arguments.get(1).map(|number| number.parse::<f64>().unwrap());
    let measured = match what.as_str() {
        "evaluation" => evaluation(&model),
        "convex" => convex(&model, number),
        "simulation" => simulation(&model),
        solver => swarm(&model, serde_json::from_value(solver.into()).unwrap(), number.unwrap_or(1.0) as u64),
    };
    println!("{measured}");
}
