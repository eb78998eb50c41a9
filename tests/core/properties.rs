//! What must hold on any network.

use crate::support::checker::Checker;
use crate::support::dynamic::Single;
use crate::support::{convex, model, number, random, result_of, seeds, swarm};
use serde_json::Value;
use tailrace::engine::analysis::job::Job;
use tailrace::engine::model::Rank;
use tailrace::engine::scenario::SolverKind;
use tailrace::engine::solve::swarm::Evaluator;

/// 1 where less is better.
fn sense(result: &Value) -> f64 {
    if result["objective"]["kind"] == "benefit" { -1.0 } else { 1.0 }
}

#[test]
fn no_feasible_schedule_beats_the_bound_and_none_exists_where_that_is_proven() {
    let (mut feasible, mut impossible, mut faults) = (0, 0, Vec::new());
    for seed in seeds(150) {
        let scenario = random::network(seed);
        let (checker, proof) = (Checker::new(&scenario), convex(&scenario, 0.03));
        let swarms = SolverKind::SWARMS.map(|solver| swarm(&scenario, solver, seed, 1_500));
        let results: Vec<Value> = swarms
            .into_iter()
            .chain([result_of(&scenario, Job::Standard), proof.clone()])
            .filter(|r| r["status"] != "infeasible")
            .collect();
        results.iter().for_each(|result| checker.check(result));
        if proof["status"] == "infeasible" {
            faults.extend(
                results.first().map(|result| {
                    format!("seed {seed}: {} finds a schedule where convex finds none", result["solver"])
                }),
            );
            impossible += usize::from(proof["proven_impossible"] == true);
            continue;
        }
        feasible += 1;
        let bound = number(&proof["objective"]["bound"]);
        for (result, value) in
            results.iter().filter_map(|result| Some((result, result["objective"]["value"].as_f64()?)))
        {
            if sense(&proof) * (bound - value) > 1e-7 * value.abs() + 1e-10 {
                faults.push(format!("seed {seed}: {} has {value}, past the bound {bound}", result["solver"]));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(feasible > 100 && impossible > 0, "{feasible} feasible, {impossible} impossible");
}

#[test]
fn a_fine_dynamic_programme_beats_neither_convex_nor_its_bound() {
    let (mut compared, mut faults) = (0, Vec::new());
    for seed in seeds(60) {
        let case = Single::random(seed);
        let Some(best) = case.best() else { continue };
        let result = convex(&case.scenario(), 1.0);
        Checker::new(&case.scenario()).check(&result);
        let behind = |field: &str| sense(&result) * (number(&result["objective"][field]) - best) / best.abs().max(1e-3);
        if behind("value") > 1e-4 || behind("bound") > 1e-7 {
            faults.push(format!("seed {seed}: the programme has {best}, convex has {}", result["objective"]));
        }
        compared += 1;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(compared > 50);
}

#[test]
fn a_batch_ranks_each_row_to_the_bit_as_one_alone_and_as_the_simulation_does() {
    for seed in seeds(100) {
        let model = model(&random::network(seed));
        let mut evaluator = Evaluator::new(model.clone(), u64::MAX / 1_000);
        let (width, mut ranks) = (evaluator.genes(), [Rank::LAST; 13]);
        let genes = random::Dice::new(seed).series(13 * width, 0.0, 1.0);
        evaluator.evaluate(&genes, &mut ranks);
        for (row, rank) in genes.chunks(width.max(1)).zip(ranks) {
            assert_eq!(evaluator.rank_alone(row), rank, "seed {seed}");
            let simulated = model.simulate(evaluator.decode(row)).rank;
            let agrees =
                simulated.violation == 0.0 && (simulated.cost - rank.cost).abs() <= 1e-7 * rank.cost.abs() + 1e-9;
            assert!(rank.violation > 0.0 || agrees, "seed {seed}: {rank:?} against {simulated:?}");
        }
    }
}
