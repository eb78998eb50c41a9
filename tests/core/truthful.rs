//! Warnings of what is probably not meant, and infeasible results that tell the truth.

use crate::cli::run;
use crate::restrictions::{daily, lake};
use crate::support::{assert_all_near, assert_near, convex, model, number, numbers, river, simulate, swarm, with};
use serde_json::{Value, json};
use tailrace::engine::scenario::{SolverKind, examples};

fn path(name: &str) -> String {
    format!("{}/tests/inputs/scenarios/{name}.json", env!("CARGO_MANIFEST_DIR"))
}

fn input(name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path(name)).unwrap()).unwrap()
}

/// The paths of the warnings that `check` gives.
fn warned(scenario: &Value) -> Vec<String> {
    model(scenario).warnings.iter().map(|warning| warning.path.clone()).collect()
}

fn missed(result: &Value) -> Vec<(u64, &str)> {
    let violations = result["violations"].as_array().unwrap();
    violations.iter().map(|miss| (miss["period"].as_u64().unwrap(), miss["limit"].as_str().unwrap())).collect()
}

#[test]
fn no_example_has_a_warning() {
    for example in examples::ALL {
        assert_eq!(warned(&serde_json::from_str(example.json).unwrap()), [""; 0], "{}", example.name);
    }
}

#[test]
fn water_that_must_run_uphill_is_warned_of_everywhere_and_stops_nothing() {
    let words = "ab has no pump, yet its water must run uphill: a is never above 20 m, and b is never below 200 m.";
    assert_eq!(convex(&input("gravity-uphill"), 1.0)["warnings"], json!([words]));
    for command in ["check", "solve"] {
        let (status, output, _) = run(&[command, &path("gravity-uphill")], "", &[]);
        assert!(status == 0 && output.lines().take(8).any(|line| line.contains(words)), "{output}");
    }
    let mut by_junction = with(input("gravity-uphill"), "/links/0/to", json!("j"));
    by_junction["nodes"].as_array_mut().unwrap().push(json!({ "id": "j" }));
    by_junction["links"].as_array_mut().unwrap().push(json!({ "id": "jb", "from": "j", "to": "b" }));
    assert_eq!(warned(&by_junction), ["links[2].to"]);
}

#[test]
fn a_plant_with_no_head_or_too_little_flow_is_warned_of() {
    let drowned = input("tailwater-above-lake");
    let message = &model(&drowned).warnings[0].message;
    assert!(message.contains("no head") && message.contains("130 m") && message.contains("120 m"), "{message}");
    // 8.5 x 10 m3/s x 20 m is 1.7 MW, of 10.
    let limited = |flow: f64| {
        with(
            with(drowned.clone(), "/links/1/turbine/tailwater", json!(100)),
            "/links/1/max",
            json!({ "values": flow, "unit": "m3/s" }),
        )
    };
    assert!(model(&limited(10.0)).warnings[0].message.contains("at most 1.7 MW of its 10 MW"));
    assert!(warned(&limited(50.0)).is_empty());
}

#[test]
fn a_reservoir_with_no_way_to_spill_and_a_reach_with_no_earlier_flow_are_warned_of() {
    let turbine = json!({ "id": "plant", "from": "lake", "max": 5, "turbine": { "coefficient": 8, "capacity": 9, "tailwater": 90 } });
    let scenario = daily(2, json!([with(lake(50.0), "/inflow", json!(1))]), json!([turbine]), json!([]));
    assert_eq!(warned(&scenario), ["nodes[0].storage"]);
    let delayed = with(scenario, "/links/0", json!({ "id": "reach", "from": "lake", "travel_time": 3 }));
    assert_eq!(warned(&delayed), ["links[0].earlier_flow"]);
    assert!(warned(&with(delayed, "/links/0/earlier_flow", json!(0))).is_empty());
}

#[test]
fn a_period_that_starts_above_its_seasonal_limit_is_warned_of() {
    let limited = |max: Value| {
        let node = with(with(lake(80.0), "/storage/max", max), "/storage/final_value", json!(1));
        daily(4, json!([node]), json!([{ "id": "spill", "from": "lake" }]), json!([]))
    };
    let seasons = json!([["01-01", 80], ["06-01", 80], ["06-03", 50]]);
    let stepped = limited(json!({ "seasonal": seasons }));
    assert_eq!(warned(&stepped), ["nodes[0].storage.max"]);
    let result = convex(&stepped, 1.0);
    assert!(
        result["warnings"][0].as_str().unwrap().contains("starts up to 30 hm³ above its seasonal limit in 3 June 2021")
    );
    assert_eq!(convex(&limited(json!({ "seasonal": seasons, "interpolate": true })), 1.0)["warnings"], json!([]));
    assert_eq!(warned(&limited(json!({ "seasonal": [["01-01", 80], ["06-01", 50]] }))), ["nodes[0].storage.initial"]);
}

#[test]
fn pumping_and_generating_at_once_is_warned_of_until_they_are_one_machine() {
    let apart = input("pump-and-turbine-together");
    assert_eq!(warned(&apart), ["links[1].pump"]);
    assert!(convex(&apart, 1.0)["warnings"][0].as_str().unwrap().contains("pump and generate at once in 2 periods"));
    let one = convex(&with(with(apart, "/format", json!(2)), "/links/1/pump/reverses", json!("t")), 1.0);
    assert_eq!(one["warnings"], json!([]));
    assert!((0..3).all(|t| number(&one["flow"]["t"][t]) + number(&one["flow"]["p"][t]) <= 0.18 + 1e-9));
}

#[test]
fn dead_storage_lets_evaporation_alone_go_lower() {
    let dead = |name: &str, node: usize| {
        let scenario = with(with(input(name), "/format", json!(2)), &format!("/nodes/{node}/storage/dead"), json!(20));
        convex(&with(scenario, &format!("/nodes/{node}/storage/min"), Value::Null), 1.0)
    };
    let alone = dead("dead-storage-evaporation", 0);
    assert_eq!(alone["status"], "optimal");
    assert_all_near(&numbers(&alone["storage"]["r"]), &[21.0, 20.0, 19.0, 18.0, 35.0], 1e-7);
    let fed = dead("upstream-feeds-evaporation", 1);
    assert_all_near(&numbers(&fed["delivered"]["d"]), &[10.0; 3], 1e-7);
    assert_all_near(&numbers(&fed["storage"]["r"]), &[20.0, 19.0, 18.0, 17.0], 1e-7);
}

#[test]
fn water_is_held_where_releasing_it_gains_nothing() {
    let result = convex(&input("idle-release"), 1.0);
    assert_all_near(
        &[numbers(&result["storage"]["r"]), numbers(&result["flow"]["out"])].concat(),
        &[100.0, 90.0, 80.0, 0.0, 0.0],
        1e-7,
    );
}

#[test]
fn equal_weights_are_explained_and_one_priority_shares_alike() {
    let weighed = convex(&input("equal-weights"), 1.0);
    assert!(weighed["reasons"][0].as_str().unwrap().starts_with("a gets 90% and b gets 30% in January 2021, though"));
    let scenario = with(
        with(input("equal-weights"), "/format", json!(2)),
        "/objective/priorities",
        json!([{ "supply": ["a", "b"] }]),
    );
    let ranked = convex(&scenario, 1.0);
    assert_all_near(&["a", "b"].map(|id| number(&ranked["delivered"][id][0])), &[5.0, 10.0], 1e-6);
}

#[test]
fn a_shortfall_is_laid_on_the_period_that_cannot_be_met_and_on_no_other() {
    let searched = SolverKind::SWARMS.map(|solver| swarm(&input("swarm-negative-storage"), solver, 1, 1_000));
    for result in searched.iter().chain([&convex(&input("shortfall-smeared"), 1.0)]) {
        assert_all_near(&numbers(&result["flow"]["spill"]), &[2.0, 9.0, 2.0], 1e-7);
        assert_all_near(&numbers(&result["storage"]["r"]), &[10.0, 9.0, 1.0, 0.0], 1e-7);
        assert_eq!(missed(result), [(1, "min")]);
        assert_near(number(&result["violations"][0]["amount"]), 21.0, 1e-7);
    }
    // Ten equal floors with water for seven and a half: three are missed, and not all ten.
    let node = json!({ "id": "r", "storage": { "initial": 75, "max": 100 } });
    let even = convex(&river(10, json!([node]), json!([{ "id": "out", "from": "r", "min": 10 }]), json!([])), 1.0);
    assert_eq!(missed(&even), [(7, "min"), (8, "min"), (9, "min")]);
}

#[test]
fn water_that_is_not_there_is_not_counted_as_supply() {
    let (status, output, _) =
        run(&["simulate", &path("overdrawn"), "--schedule", &path("overdrawn.schedule"), "--json"], "", &[]);
    let result: Value = serde_json::from_str(&output).unwrap();
    assert_eq!((status, numbers(&result["storage"]["r"])), (3, vec![5.0, 0.0, 0.0, 0.0]));
    assert_near(number(&result["summary"]["supply_met"]), 5.0 / 30.0, 1e-12);
    assert_eq!(missed(&result), [(0, "storage.min"), (1, "storage.min"), (2, "storage.min")]);
}

#[test]
fn an_overdraft_is_cut_all_the_way_down_and_a_negative_inflow_stops_at_empty() {
    let nodes = json!([{ "id": "r", "inflow": [0, -4, 3], "storage": { "initial": 5, "max": 9 } }, { "id": "j" }]);
    let demands = json!([{ "id": "d", "from": "j", "sector": "domestic", "amount": 10 }]);
    let scenario = river(3, nodes, json!([{ "id": "canal", "from": "r", "to": "j" }]), demands);
    let outcome = simulate(&scenario, &[&[10.0, 0.0, 1.0]], &[&[10.0, 0.0, 1.0]]);
    assert_eq!(
        (&outcome.schedule.delivered[0], &outcome.storage[0]),
        (&vec![5.0, 0.0, 1.0], &vec![5.0, 0.0, 0.0, 2.0])
    );
    let dry = convex(&with(scenario, "/nodes/0/inflow", json!([0, -8, 3])), 1.0);
    assert_eq!(missed(&dry), [(1, "storage.min")]);
    assert_all_near(&numbers(&dry["storage"]["r"]), &[5.0, 5.0, 0.0, 0.0], 1e-6);
    assert_near(number(&dry["violations"][0]["amount"]), 3.0, 1e-6);
}

#[test]
fn a_limit_that_binds_only_together_with_another_is_worth_nothing() {
    // 2 hm3 a day make 25 MW.
    let limits = |capacity: f64| {
        let turbine = json!({ "coefficient": 9, "capacity": capacity, "tailwater": 0 });
        let nodes = json!([{ "id": "lake", "level": 120, "storage": { "initial": 50, "max": 50 } }]);
        let links = json!([{ "id": "plant", "from": "lake", "max": 2, "turbine": turbine }]);
        convex(&daily(2, nodes, links, json!([])), 1.0)["binding"].clone()
    };
    assert_eq!(limits(25.0), json!([]));
    assert_near(number(&limits(30.0)[0]["worth"]), 600.0, 1e-3);
}

#[test]
fn a_level_that_lacks_its_unit_and_a_value_that_is_not_used_are_warned_of() {
    let plain = daily(1, json!([lake(50.0)]), json!([]), json!([]));
    let goal = with(plain.clone(), "/objective/priorities", json!([{ "storage": "lake", "at_least": 125 }]));
    assert_eq!(warned(&goal), ["objective.priorities[0].at_least"]);
    let valued = with(with(plain, "/nodes/0/storage/final_value", json!(1)), "/objective/kind", json!("balanced"));
    assert_eq!(warned(&valued), ["nodes[0].storage.final_value"]);
}
