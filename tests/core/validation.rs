//! Bad input gets a named error, and odd input simply works.

use crate::support::checker::Checker;
use crate::support::{convex, example, river, swarm, with};
use serde_json::{Value, json};
use tailrace::engine::model::Model;
use tailrace::engine::scenario::SolverKind;

fn refusal(text: &str) -> String {
    Model::from_json(text).map(|_| ()).expect_err("it should be refused").to_string()
}

#[test]
fn each_fault_is_named_by_path_and_cause() {
    let cases = [
        ("/nodes", json!([]), "nodes: there are no nodes"),
        ("/format", json!(3), "newer version"),
        ("/time/start", json!("2015-01-15"), "time.start: months start on the 1st"),
        ("/time/start", json!("1/1/2015"), "is not a date"),
        ("/time/periods", json!(0), "at least one period"),
        ("/time/periods", json!(100_001), "limit of 100,000 periods"),
        (
            "/time/step",
            json!("year"),
            "time.step: \"year\" is not one of: quarter-hour, half-hour, hour, day, week, ten-day, month",
        ),
        (
            "/links/0/to",
            json!("forbay"),
            "links[0].to (Hyatt powerplant): there is no node with the id \"forbay\". The nearest known name is \"forebay\"",
        ),
        (
            "/links/7/to",
            json!("oroville"),
            "gravity cycle: Lake Oroville (A) → Thermalito Forebay (B) → Feather River → Lake Oroville (A)",
        ),
        ("/links/1/id", json!("hyatt"), "already the id of links[0]"),
        ("/nodes/0/inflow", json!([1, 2]), "nodes[0].inflow (Lake Oroville (A)): has 2 values, but the horizon has 12"),
        (
            "/nodes/0/inflow/3",
            json!(null),
            "nodes[0].inflow[3] (Lake Oroville (A)): expected a number, but found a gap",
        ),
        ("/nodes/0/inflow", json!({ "start": "2015-02-01", "values": vec![1; 20] }), "do not cover the horizon"),
        ("/nodes/0/inflow", json!({ "values": 1, "unit": "mm" }), "does not fit here"),
        ("/nodes/0/inflow", json!(1e300), "past the limit of 1e15"),
        ("/nodes/0/curve/2/0", json!(100), "nodes[0].curve[2] (Lake Oroville (A)): the curve must rise"),
        ("/nodes/1/storage/max", json!(20), "does not cover the storage limits"),
        (
            "/nodes/1/storage/initial",
            json!(15),
            "storage.initial (Thermalito Forebay (B)): 15 hm3 is above the capacity",
        ),
        ("/nodes/1/storage/min", json!(14.7), "is above the max"),
        ("/nodes/1/storge", json!(1), "unknown field. The nearest known name is \"storage\". A newer version"),
        ("/nodes/3/evaporation", json!(5), "needs a surface"),
        ("/demands/0/amount", json!(-1), "demands[0].amount (i-industry): cannot be negative"),
        (
            "/demands/8/returns",
            json!({ "to": "oroville", "fraction": 1 }),
            "returns.to (river-ecology): closes a gravity cycle",
        ),
        (
            "/links/7/turbine",
            json!({ "coefficient": 8, "capacity": 1 }),
            "links[7].turbine (To the Delta): has no level to work from",
        ),
        ("/links/0/turbine/coefficient", json!(85), "must lie from 0 to 9.81"),
        (
            "/links/2/turbine/tailwater",
            json!(0),
            "links[5].pump (Thermalito pump): the loop Thermalito pump → Thermalito powerplant makes energy",
        ),
        ("/objective", json!({ "kind": "benefit", "hedging": 2 }), "objective.hedging"),
    ];
    for (pointer, value, expected) in cases {
        let message = refusal(&with(example("oroville-2015"), pointer, value).to_string());
        assert!(message.contains(expected), "{pointer}: {message}");
    }
}

#[test]
fn every_problem_is_reported_at_once() {
    let faults = [
        ("/colour", json!(1)),
        ("/nodes/0/inflw", json!(1)),
        ("/links/0/from", json!("x")),
        ("/demands/1/amount", json!(-1)),
        ("/nodes/2/seepage", json!([])),
    ];
    let scenario =
        faults.into_iter().fold(example("oroville-2015"), |scenario, (pointer, value)| with(scenario, pointer, value));
    let mut paths: Vec<String> =
        Model::from_json(&scenario.to_string()).unwrap_err().0.into_iter().map(|problem| problem.path).collect();
    paths.sort();
    assert_eq!(paths, ["colour", "demands[1].amount", "links[0].from", "nodes[0].inflw", "nodes[2].seepage"]);
}

#[test]
fn text_that_is_no_scenario_is_explained() {
    let whole = example("paper-2023").to_string();
    assert!(refusal("").contains("is empty"));
    assert!(refusal(&whole[..500]).contains("cut short"));
    assert!(refusal(&format!("{whole}x")).contains("trailing"));
    assert!(refusal(&whole.replacen("\"format\":1", "\"format\":1,\"format\":1", 1)).contains("duplicate field"));
    assert!(refusal(&format!("{{\"nodes\":{}", "[".repeat(100_000))).contains("JSON"));
    assert!(Model::from_json(&format!("\u{feff}{}", whole.replace("\"periods\":12", "\"periods\":12.0"))).is_ok());
}

#[test]
fn sizes_past_the_limits_are_refused_by_name() {
    let many = |count: usize| Value::from(vec![json!({}); count]);
    for (list, count, words) in
        [("nodes", 201, "200 nodes"), ("links", 1_001, "1,000 links"), ("demands", 1_001, "1,000 demands")]
    {
        assert!(refusal(&with(example("paper-2023"), &format!("/{list}"), many(count)).to_string()).contains(words));
    }
    assert!(refusal(&river(100_000, many(1), many(51), many(0)).to_string()).contains("5 million decisions"));
    assert!(refusal(&" ".repeat(50_000_001)).contains("50 MB"));
}

#[test]
fn a_loop_that_gains_value_needs_a_limit() {
    let looped = |max: Option<f64>| {
        let links = json!([{ "id": "down", "from": "a", "to": "b", "value": 1 }, { "id": "up", "from": "b", "to": "a", "max": max, "pump": { "efficiency": 1 } }]);
        with(
            river(1, json!([{ "id": "a", "level": 9 }, { "id": "b", "level": 1 }]), links, json!([])),
            "/objective",
            json!({ "kind": "benefit" }),
        )
    };
    assert!(refusal(&looped(None).to_string()).contains("gains value without limit"));
    assert_eq!(convex(&looped(Some(5.0)), 0.0)["objective"]["value"], 5.0);
}

#[test]
fn zeros_and_a_pond_that_dries_up_simply_work() {
    let pond = |inflow: f64, max: f64, amount: f64, capacity: f64, evaporation: f64| {
        river(
            6,
            json!([{ "id": "pond", "inflow": inflow, "evaporation": evaporation, "storage": { "initial": max / 2.0, "max": max }, "curve": [[10, 0, 1], [20, 2, 3]] }]),
            json!([{ "id": "plant", "from": "pond", "turbine": { "coefficient": 8, "capacity": capacity, "tailwater": 0 } }]),
            json!([{ "id": "farm", "from": "pond", "sector": "agriculture", "amount": amount }]),
        )
    };
    let alone = river(2, json!([{ "id": "nothing" }]), json!([]), json!([]));
    for scenario in [
        pond(1.0, 2.0, 0.0, 1.0, 0.0),
        pond(1.0, 0.0, 0.5, 1.0, 50.0),
        pond(1.0, 2.0, 0.5, 0.0, 0.0),
        pond(0.0, 2.0, 0.5, 1.0, 0.0),
        pond(0.0, 0.0, 0.0, 0.0, 0.0),
        pond(0.01, 2.0, 0.1, 1.0, 400.0),
        alone,
    ] {
        let swarms = SolverKind::SWARMS.map(|solver| swarm(&scenario, solver, 1, 200));
        swarms.iter().chain([&convex(&scenario, 0.1)]).for_each(|result| Checker::new(&scenario).check(result));
    }
}

#[test]
fn each_fault_of_format_2_is_named_by_path_and_cause() {
    let level = |metres: f64| json!({ "values": metres, "unit": "m" });
    let cases = [
        ("/format", json!(1), "time.step: this needs format 2, but the scenario says 1. Write \"format\": 2."),
        ("/time/start", json!("2015-01-05"), "time.start: ten-day periods start on the 1st, 11th or 21st"),
        (
            "/nodes/0/storage/max/seasonal/1/0",
            json!("02-30"),
            "nodes[0].storage.max (Lake Oroville (A)): \"02-30\" in row 2",
        ),
        ("/nodes/0/storage/max/seasonal/1/0", json!("03-31"), "gives 03-31 twice"),
        (
            "/nodes/0/storage/max/seasonal/1/0",
            json!(601),
            "nodes[0].storage.max.seasonal[1][0] (Lake Oroville (A)): expected text",
        ),
        ("/nodes/0/storage/max/seasonal", json!([]), "needs at least one row"),
        ("/nodes/0/storage/max/interpolate", json!("yes"), "expected true or false"),
        (
            "/nodes/0/storage/max",
            level(300.0),
            "nodes[0].storage.max (Lake Oroville (A)): The level 300 m is outside the curve",
        ),
        (
            "/nodes/3/storage",
            json!({ "initial": 0, "max": level(9.0) }),
            "nodes[3].storage.max (Feather River): is given as a level, but",
        ),
        (
            "/nodes/3/storage",
            json!({ "initial": 0, "max": 9, "max_fall": 1 }),
            "nodes[3].storage.max_fall (Feather River): limits a level",
        ),
        (
            "/nodes/0/storage/dead",
            json!(9e3),
            "nodes[0].storage.dead (Lake Oroville (A)): 9000 hm3 is above the capacity",
        ),
        ("/links/1/travel_time", json!(-1), "links[1].travel_time (Spillway): -1 cannot be negative"),
        ("/links/1/loss", json!(1), "links[1].loss (Spillway): 1 must lie from 0 to below 1"),
        (
            "/links/1/max_by_level",
            json!([[200, 0], [190, 9]]),
            "links[1].max_by_level[1] (Spillway): the table must rise",
        ),
        ("/links/7/max_by_level", json!([[200, 0]]), "links[7].max_by_level (To the Delta): has no level to work from"),
        (
            "/links/0/turbine/tailwater_by_flow",
            json!([[5, 60], [5, 61]]),
            "turbine.tailwater_by_flow[1] (Hyatt powerplant): the table must rise",
        ),
        (
            "/links/0/turbine/capacity_by_head",
            json!([]),
            "turbine.capacity_by_head (Hyatt powerplant): needs at least one row",
        ),
        (
            "/links/0/turbine/efficiency_by_flow",
            json!([[9, 93]]),
            "turbine.efficiency_by_flow[0] (Hyatt powerplant): 93 must lie from 0 to 1",
        ),
        (
            "/links/0/turbine/availability",
            json!(50),
            "turbine.availability (Hyatt powerplant): is 50 in 1-10 January 2015",
        ),
        (
            "/links/6/pump/reverses",
            json!("spillway"),
            "links[6].pump.reverses (Hyatt pump): \"spillway\" is not a turbine",
        ),
        (
            "/links/0/max",
            Value::Null,
            "links[6].pump.reverses (Hyatt pump): a reversible unit shares its time by flow, so \"hyatt\" needs a max",
        ),
        (
            "/objective/priorities/0/supply/1",
            json!("ii-domestc"),
            "objective.priorities[0].supply[1] (Homes): there is no demand with the id",
        ),
        ("/objective/priorities/0/supply/1", json!("i-domestic"), "is in this goal twice"),
        ("/objective/priorities/0/peak", json!("hyatt"), "objective.priorities[0] (Homes): a goal has exactly one of"),
        (
            "/objective/priorities/3/at_most",
            json!(1),
            "objective.priorities[3].at_least (Carry-over): give exactly one of at_least and at_most",
        ),
        ("/objective/priorities/3/storage", json!("river"), "Feather River has no storage"),
        (
            "/objective/priorities/0",
            json!({ "firm_power": ["spillway"] }),
            "firm_power[0]: Spillway is not a turbine or a pump",
        ),
    ];
    for (pointer, value, expected) in cases {
        let message = refusal(&with(example("oroville-2015-priorities"), pointer, value).to_string());
        assert!(message.contains(expected), "{pointer}: {message}");
    }
}

#[test]
fn a_scenario_is_written_in_the_oldest_format_that_holds_it() {
    let written = |scenario: Value| Model::from_json(&scenario.to_string()).unwrap().0.to_value()["format"].clone();
    let plain = with(example("oroville-2015"), "/format", json!(2));
    assert_eq!(written(plain.clone()), 1);
    assert_eq!(written(with(plain, "/nodes/0/storage/min", json!({ "values": 200, "unit": "m" }))), 2);
}
