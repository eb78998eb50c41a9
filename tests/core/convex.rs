//! The convex solver's schedules, proofs and reasons, on cases worked by hand.

use crate::support::checker::Checker;
use crate::support::{assert_all_near, assert_near, convex, example, number, numbers, river, swarm, with};
use serde_json::{Value, json};
use tailrace::engine::scenario::SolverKind;

/// A lake of 10 with a spillway, and a town that asks for 4 a month.
fn lake(inflow: &[f64], initial: f64) -> Value {
    river(
        inflow.len(),
        json!([{ "id": "lake", "name": "The lake", "level": 50, "inflow": inflow, "storage": { "initial": initial, "max": 10 } }]),
        json!([{ "id": "spill", "from": "lake" }]),
        json!([{ "id": "town", "from": "lake", "sector": "domestic", "amount": 4 }]),
    )
}

#[test]
fn a_shortage_is_spread_evenly_and_the_water_has_its_marginal_value() {
    let result = convex(&lake(&[0.0; 3], 6.0), 1.0);
    assert_eq!(result["status"], "optimal");
    assert_all_near(&numbers(&result["delivered"]["town"]), &[2.0; 3], 1e-6);
    // Each month costs (r/2 + r^2/2) / 3, whose slope at r = 1/2 is 1/3; and an hm3 is a quarter of the demand.
    assert_all_near(&numbers(&result["water_value"]["lake"]), &[1.0 / 12.0; 3], 1e-6);
    assert_eq!(
        (&result["binding"][0]["limit"], &result["binding"][0]["periods"]),
        (&json!("storage.min"), &json!([2]))
    );
}

#[test]
fn the_marginal_value_foretells_what_more_inflow_gains() {
    let (before, after) = (
        convex(&example("oroville-2015"), 0.0),
        convex(&with(example("oroville-2015"), "/nodes/0/inflow/5", json!(80.7)), 0.0),
    );
    let gain = (number(&before["objective"]["value"]) - number(&after["objective"]["value"])) / 0.1;
    assert_near(number(&before["water_value"]["oroville"][5]) / gain, 1.0, 0.01);
}

#[test]
fn water_is_held_until_it_must_spill_and_is_not_pumped_for_nothing() {
    let mut scenario = lake(&[7.0, 7.0, 7.0, 7.0, 0.0], 2.0);
    scenario["nodes"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "id": "tank", "level": 60, "storage": { "initial": 1, "max": 5 } }));
    scenario["links"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "id": "pump", "from": "lake", "to": "tank", "max": 1, "pump": { "efficiency": 0.8 } }));
    let result = convex(&scenario, 1.0);
    assert_eq!(numbers(&result["flow"]["pump"]), [0.0; 5]);
    assert_all_near(&numbers(&result["flow"]["spill"]), &[0.0, 0.0, 1.0, 3.0, 0.0], 1e-9);
    assert_eq!(result, convex(&scenario, 1.0));
}

#[test]
fn pumped_storage_buys_cheap_and_sells_dear() {
    let tank = |id: &str, level: f64, initial: f64| json!({ "id": id, "level": level, "storage": { "initial": initial, "max": 10 } });
    let links = json!([
        { "id": "plant", "from": "top", "to": "low", "max": 3.6, "turbine": { "coefficient": 9, "capacity": 99 } },
        { "id": "pump", "from": "low", "to": "top", "max": 3.6, "pump": { "efficiency": 0.981 } },
    ]);
    let goal = json!({ "kind": "benefit", "energy_price": [10, 50, 48, 50] });
    let scenario =
        with(river(4, json!([tank("top", 100.0, 0.0), tank("low", 0.0, 10.0)]), links, json!([])), "/objective", goal);
    // 3.6 hm3 takes 1,000 MWh to lift and gives 900 back, which pays at 10 against 50, but not at 48.
    assert_near(number(&convex(&scenario, 1.0)["objective"]["value"]), 35_000.0, 1e-3);
    assert!(number(&swarm(&scenario, SolverKind::Ga, 1, 5_000)["objective"]["value"]) > 34_000.0);
}

#[test]
fn an_impossible_limit_is_proven_and_put_in_a_sentence() {
    let result = convex(&with(lake(&[1.0, 2.0], 3.0), "/nodes/0/storage/final_min", json!(8.5)), 1.0);
    assert_eq!((&result["status"], &result["proven_impossible"]), (&json!("infeasible"), &json!(true)));
    assert_eq!(result["reasons"][1], "The lake cannot end February 2001 at 8.5 hm³: it is 2.5 hm³ short.");
    let [violation] = result["violations"].as_array().unwrap().as_slice() else { panic!("{}", result["violations"]) };
    assert_eq!((&violation["limit"], &violation["period"]), (&json!("storage.final_min"), &json!(1)));
}

#[test]
fn other_impossible_limits_are_named_with_the_least_miss() {
    let closed = with(lake(&[9.0, 12.0], 0.0), "/links/0/max", json!(1));
    let thirsty = with(lake(&[0.0], 1.0), "/demands/0/minimum", json!(3));
    let dead_end =
        river(1, json!([{ "id": "weir", "inflow": 5 }]), json!([{ "id": "out", "from": "weir", "max": 2 }]), json!([]));
    let past_capacity = with(lake(&[99.0], 0.0), "/nodes/0/storage/final_min", json!(12));
    for (scenario, limit, amount) in [
        (closed, "storage.max", 1.0),
        (thirsty, "minimum", 2.0),
        (dead_end, "balance", 3.0),
        (lake(&[-3.0], 1.0), "storage.min", 2.0),
        (past_capacity, "storage.final_min", 2.0),
    ] {
        let result = convex(&scenario, 1.0);
        assert_eq!(
            (&result["violations"][0]["limit"], &result["proven_impossible"]),
            (&json!(limit), &json!(true)),
            "{result}"
        );
        assert_near(number(&result["violations"][0]["amount"]), amount, 1e-6);
    }
}

#[test]
fn a_swarm_that_finds_nothing_claims_no_proof() {
    let result = swarm(&with(lake(&[1.0], 3.0), "/nodes/0/storage/final_min", json!(8.5)), SolverKind::Ga, 1, 100);
    assert!(result["reasons"][0].as_str().unwrap().starts_with("None found"));
}

#[test]
fn a_limit_that_can_only_just_be_kept_is_kept() {
    let scenario = with(lake(&[0.1, 0.2], 3.0), "/nodes/0/storage/final_min", json!(3.3));
    Checker::new(&scenario).check(&convex(&scenario, 1.0));
}

#[test]
fn a_product_that_cannot_be_zero_is_at_least_as_good_as_the_swarms() {
    let scenario = with(example("paper-2023"), "/demands/3/amount", json!(900));
    let scenario = with(scenario, "/demands/1/amount", json!(900));
    let result = convex(&scenario, 1.0);
    Checker::new(&scenario).check(&result);
    let [bound, value] = ["bound", "value"].map(|field| number(&result["objective"][field]));
    assert!(
        0.0 < bound
            && bound <= value
            && value <= number(&swarm(&scenario, SolverKind::Ga, 1, 25_000)["objective"]["value"])
    );
}

#[test]
fn a_flood_pool_is_used_before_the_river_floods() {
    let scenario = with(
        with(lake(&[4.0, 13.0, 4.0, 4.0], 5.0), "/nodes/0/storage/flood_pool", json!(2)),
        "/links/0/safe_flow",
        json!(3),
    );
    let result = convex(&scenario, 1.0);
    assert_all_near(&numbers(&result["flow"]["spill"]), &[3.0; 4], 1e-6);
    assert_all_near(&numbers(&result["storage"]["lake"]), &[5.0, 2.0, 8.0, 5.0, 2.0], 1e-6);
}

#[test]
fn a_huge_max_means_unlimited() {
    let mut sink = with(lake(&[1.0], 3.0), "/nodes/0/storage/final_min", json!(8.5));
    sink["nodes"].as_array_mut().unwrap().push(json!({ "id": "sea", "storage": { "initial": 0, "max": 1e12 } }));
    assert_eq!(convex(&sink, 0.0)["status"], "infeasible");

    let value = |max: Value| {
        let scenario = [0, 2, 5, 6]
            .iter()
            .fold(example("oroville-2015"), |scenario, l| with(scenario, &format!("/links/{l}/max"), max.clone()));
        number(&convex(&scenario, 0.0)["objective"]["value"])
    };
    assert_near(value(json!(1e15)), value(Value::Null), 1e-8);
}

#[test]
fn an_overdrawn_reservoir_is_missed_by_the_least_and_then_run_well() {
    let scenario =
        with(with(lake(&[-3.5, 9.0, 9.0], 3.0), "/nodes/0/area", json!(2)), "/nodes/0/evaporation", json!(100));
    let result = convex(&scenario, 0.0);
    assert_all_near(&numbers(&result["delivered"]["town"]), &[0.0, 4.0, 4.0], 1e-6);
    assert_near(result["violations"].as_array().unwrap().iter().map(|miss| number(&miss["amount"])).sum(), 0.5, 1e-6);
}
