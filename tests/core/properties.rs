//! What must hold on any network.

use crate::support::checker::Checker;
use crate::support::dynamic::Single;
use crate::support::{convex, model, number, random, restricted, result_of, seeds, swarm, swarm_on_storage, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::Job;
use tailrace::engine::model::Rank;
use tailrace::engine::scenario::{Genes, SolverKind};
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
            .chain([
                swarm_on_storage(&scenario, SolverKind::Ga, seed, 1_000),
                result_of(&scenario, Job::Standard),
                proof.clone(),
            ])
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

/// Ranks a batch of random rows. Returns how many are feasible, and so were compared with the simulation.
fn assert_batch_ranks_as_the_simulation(scenario: &Value, genes: Genes, seed: u64) -> usize {
    let model = model(scenario);
    let mut evaluator = Evaluator::with_genes(model.clone(), genes, u64::MAX / 1_000);
    let (width, mut ranks) = (evaluator.genes(), [Rank::LAST; 13]);
    let genes = random::Dice::new(seed).series(13 * width, 0.0, 1.0);
    evaluator.evaluate(&genes, &mut ranks);
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-7 * b.abs() + 1e-9;
    let mut feasible = 0;
    for (row, rank) in genes.chunks(width.max(1)).zip(ranks) {
        assert_eq!(evaluator.rank_alone(row), rank, "seed {seed}");
        let simulated = model.simulate(evaluator.decode(row)).rank;
        let agrees = simulated.violation == 0.0
            && is_near(simulated.cost, rank.cost)
            && simulated.scores.len() == rank.scores.len()
            && simulated.scores.iter().zip(rank.scores.iter()).all(|(a, b)| is_near(*a, *b));
        assert!(rank.violation > 0.0 || agrees, "seed {seed}: {rank:?} against {simulated:?}");
        feasible += usize::from(rank.violation == 0.0);
    }
    feasible
}

#[test]
fn a_batch_ranks_each_row_to_the_bit_as_one_alone_and_as_the_simulation_does() {
    for genes in [Genes::Releases, Genes::Storage] {
        let compared: usize =
            seeds(100).map(|seed| assert_batch_ranks_as_the_simulation(&random::network(seed), genes, seed)).sum();
        assert!(compared > 500, "{genes:?}: {compared}");
    }
}

#[test]
fn a_batch_ranks_as_the_simulation_does_under_restrictions_and_priorities() {
    for genes in [Genes::Releases, Genes::Storage] {
        let compared: usize = seeds(1_000)
            .map(|seed| assert_batch_ranks_as_the_simulation(&restricted::network(seed), genes, seed))
            .sum();
        assert!(compared > 3_000, "{genes:?}: {compared}");
    }
}

fn goals(scenario: &Value) -> &[Value] {
    scenario["objective"]["priorities"].as_array().unwrap()
}

/// The same river with fewer trailing goals, and with another objective. What is best for one of these meets the goals
/// that it keeps about as well as the original's best, and so comes under the bounds that follow them.
fn variants(scenario: &Value) -> Vec<Value> {
    let goals = goals(scenario);
    let fewer = (0..goals.len()).map(|kept| with(scenario.clone(), "/objective/priorities", json!(goals[..kept])));
    let other = if scenario["objective"]["kind"] == "balanced" { "benefit" } else { "balanced" };
    fewer.chain([with(scenario.clone(), "/objective/kind", json!(other))]).collect()
}

/// The feasible results of the swarms, the standard policy, and convex on each variant. Each has passed the checker.
fn rivals(scenario: &Value, seed: u64) -> Vec<(String, Value)> {
    let checked = |name: String, scenario: &Value, result: Value| {
        (result["status"] != "infeasible").then(|| {
            Checker::new(scenario).check(&result);
            (name, result)
        })
    };
    let swarms =
        SolverKind::SWARMS.map(|kind| checked(format!("{kind:?}"), scenario, swarm(scenario, kind, seed, 1_500)));
    let standard = checked("the standard policy".into(), scenario, result_of(scenario, Job::Standard));
    let solved = variants(scenario).into_iter().map(|variant| {
        let name = format!("convex with {} goals and {}", goals(&variant).len(), variant["objective"]["kind"]);
        checked(name, &variant, convex(&variant, 0.0))
    });
    let on_storage = checked("GA on storage".into(), scenario, swarm_on_storage(scenario, SolverKind::Ga, seed, 1_000));
    swarms.into_iter().chain([standard, on_storage]).chain(solved).flatten().collect()
}

/// A goal or the objective, with its figures turned so that less is better.
struct Stage {
    cost: Option<f64>,
    bound: Option<f64>,
}

/// What a result's schedule costs at each stage of a scenario, by the checker, beside the bounds that a proof claims.
fn stages(scenario: &Value, result: &Value, proof: &Value) -> Vec<Stage> {
    let checker = Checker::new(scenario);
    let stage = |sense: f64, value: Option<f64>, claim: &Value| Stage {
        cost: value.map(|value| sense * value),
        bound: claim["bound"].as_f64().map(|bound| sense * bound),
    };
    let of_goals = checker.scores(result).into_iter().enumerate().map(|(index, score)| {
        let sense = if goals(scenario)[index]["firm_power"].is_null() { 1.0 } else { -1.0 };
        stage(sense, Some(score), &proof["priorities"][index])
    });
    of_goals.chain([stage(sense(proof), checker.objective(result), &proof["objective"])]).collect()
}

#[derive(Debug, Default)]
struct Tally {
    feasible: usize,
    impossible: usize,
    /// Rivals held to a bound that has no goal before it.
    first_bounds: usize,
    /// Rivals held to a later goal's bound.
    later_bounds: usize,
    /// Rivals held to the objective's bound after one goal or more.
    last_bounds: usize,
    /// Rivals that pass a bound by a hair, and miss a limit by more than rounding.
    excused: usize,
}

fn leans_on_the_tolerance(scenario: &Value, result: &Value) -> bool {
    let model = model(scenario);
    let schedule = tailrace::engine::report::read_schedule(&model, &result.to_string()).unwrap();
    model.simulate(schedule).worst_miss > 1e-4 * model.tolerance
}

fn faults_under_restrictions(scenario: &Value, seed: u64, tally: &mut Tally) -> Vec<String> {
    let (proof, rivals) = (convex(scenario, 0.03), rivals(scenario, seed));
    if proof["status"] == "infeasible" {
        let is_proven = proof["proven_impossible"] == true;
        tally.impossible += usize::from(is_proven);
        let verb = if is_proven { "proves" } else { "finds" };
        let fault =
            |(name, _): &(String, Value)| format!("seed {seed}: {name} finds a schedule where convex {verb} none");
        return rivals.first().map(fault).into_iter().collect();
    }
    Checker::new(scenario).check(&proof);
    tally.feasible += 1;
    let (own, mut faults) = (stages(scenario, &proof, &proof), Vec::new());
    for (name, result) in rivals.iter().map(|(name, result)| (name.as_str(), result)).chain([("convex", &proof)]) {
        for (index, Stage { cost, bound }) in stages(scenario, result, &proof).into_iter().enumerate() {
            if let Some((cost, bound)) = cost.zip(bound) {
                if bound - cost > 1e-7 * cost.abs() + 1e-10 {
                    // A bound is on schedules that keep the limits exactly. One that leans on the tolerance may pass it by a hair,
                    // which grows where a little of one goal buys much of the next.
                    if bound - cost <= 1e-5 * cost.abs() && leans_on_the_tolerance(scenario, result) {
                        tally.excused += 1;
                        break;
                    }
                    faults.push(format!("seed {seed}: {name} has {cost} at stage {index}, past the bound {bound}"));
                }
                *match index {
                    0 => &mut tally.first_bounds,
                    _ if index < goals(scenario).len() => &mut tally.later_bounds,
                    _ => &mut tally.last_bounds,
                } += usize::from(name != "convex");
            }
            if cost > own[index].cost {
                break;
            }
        }
    }
    faults
}

#[test]
fn under_restrictions_and_priorities_results_pass_the_checker_and_none_beats_a_bound_or_a_proof() {
    let mut tally = Tally::default();
    let faults: Vec<String> = seeds(120)
        .chain([278, 359, 430, 946])
        .flat_map(|seed| faults_under_restrictions(&restricted::network(seed), seed, &mut tally))
        .collect();
    assert!(faults.is_empty(), "{}\n{tally:?}", faults.join("\n"));
    let Tally { feasible, impossible, first_bounds, later_bounds, last_bounds, excused } = tally;
    println!("{tally:?}");
    assert!(excused <= 5 + first_bounds / 1_000, "{tally:?}");
    assert!(
        feasible > 100 && impossible > 0 && first_bounds > 500 && later_bounds > 200 && last_bounds > 100,
        "{tally:?}"
    );
}

#[test]
fn the_restricted_networks_that_have_a_schedule_use_all_of_format_2() {
    let has_schedule = |scenario: &Value| swarm(scenario, SolverKind::Ga, 1, 500)["status"] != "infeasible";
    let texts: Vec<String> = (0..150).map(restricted::network).filter(has_schedule).map(|s| s.to_string()).collect();
    // What begins a value that is not null.
    let additions = r#""ten-day" "half-hour" "quarter-hour" "flow":"cfs" "seasonal":[ "interpolate":true "unit":"m"
        "unit":"ft" "max_by_level":[ "tailwater_by_flow":[ "capacity_by_head":[ "efficiency_by_flow":[ "availability":[
        "reverses":" "supply":[ "storage":" "flow":"spill "power":[ "firm_power":[ "peak":" "at_least": "at_most": "at_most":0
        "hedging":0.0, "hedging":1.0, "product" "balanced" "benefit""#;
    for addition in additions.split_whitespace() {
        assert!(texts.iter().any(|text| text.contains(addition)), "none has {addition}");
    }
    for field in ["dead", "max_rise", "max_fall", "final_value", "travel_time", "earlier_flow", "final_flow", "loss"] {
        let is_set = |text: &String| text.split(&format!("\"{field}\":")).skip(1).any(|rest| !rest.starts_with("null"));
        assert!(texts.iter().any(is_set), "none has {field}");
    }
}
