//! The causes that a click gives, on rivers small enough to reason about by hand.

use crate::support::{dashboard, example, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::Job;
use tailrace::engine::report::why::Topic;
use tailrace::engine::scenario::Settings;

/// 30 hm3 in store, of which each hm3 is a metre above 100; no inflow; and two demands of 10 in each of three months.
fn lake() -> Value {
    json!({
        "format": 2,
        "time": { "start": "2020-01-01", "step": "month", "periods": 3 },
        "nodes": [{ "id": "lake", "name": "Lake", "storage": { "initial": 30, "max": 50 }, "curve": [[100, 0, 1], [150, 50, 1]] }],
        "links": [{ "id": "spill", "name": "Spillway", "from": "lake" }],
        "demands": [
            { "id": "town", "name": "Town", "from": "lake", "sector": "domestic", "amount": 10 },
            { "id": "farm", "name": "Farm", "from": "lake", "sector": "agriculture", "amount": 10 },
        ],
    })
}

fn why_by(job: Job, scenario: &Value, topic: Topic, period: usize) -> String {
    dashboard(scenario, job).shown().unwrap().why(topic, period).unwrap().text
}

fn why(scenario: &Value, topic: Topic, period: usize) -> String {
    why_by(Job::Solve(Settings::default()), scenario, topic, period)
}

#[test]
fn a_shortage_names_the_level_and_the_right_that_rank_higher() {
    let goals = json!([{ "supply": ["town"] }, { "storage": "lake", "at_least": { "values": 115, "unit": "m" } }, { "supply": ["farm"] }]);
    let scenario =
        with(with(lake(), "/objective", json!({ "priorities": goals })), "/nodes/0/inflow", json!([30, 0, 0]));
    assert_eq!(
        why(&scenario, Topic::Demand(1), 0),
        "Farm gets 50% of its 10 hm³ in January 2020 because Lake must stay above 115 m in March 2020, which ranks higher. \
         Water goes first to those that rank higher: Town."
    );
    assert_eq!(why(&scenario, Topic::Demand(0), 0), "Town gets all of its 10 hm³ in January 2020.");
    assert!(
        why(&scenario, Topic::Node(0), 0)
            .ends_with("needed later: Lake must stay above 115 m in March 2020, which ranks higher.")
    );
}

#[test]
fn a_full_canal_is_the_cause_though_the_lake_has_water() {
    let mut scenario =
        with(lake(), "/links/0", json!({ "id": "canal", "name": "Canal", "from": "lake", "to": "head", "max": 4 }));
    scenario["nodes"].as_array_mut().unwrap().push(json!({ "id": "head" }));
    scenario["demands"] =
        json!([{ "id": "town", "name": "Town", "from": "head", "sector": "domestic", "amount": [10, 0, 10] }]);
    assert_eq!(
        why(&scenario, Topic::Demand(0), 0),
        "Town gets 40% of its 10 hm³ in January 2020 because Canal can carry no more than 4 hm³."
    );
    assert_eq!(why(&scenario, Topic::Demand(0), 1), "Town asks for nothing in February 2020.");
}

#[test]
fn a_spill_names_the_full_lake_and_the_full_plant() {
    let plant = json!({ "id": "plant", "name": "Plant", "from": "lake", "max": 5, "turbine": { "coefficient": 8, "capacity": 99, "tailwater": 50 } });
    let mut scenario = with(with(lake(), "/nodes/0/inflow", json!([100, 0, 0])), "/nodes/0/storage/initial", json!(50));
    scenario["links"].as_array_mut().unwrap().push(plant);
    assert_eq!(
        why(&scenario, Topic::Release(0), 0),
        "Spillway carries 75 hm³ in January 2020 because Lake is at its upper limit, 150 m, in January 2020. \
         It makes no power because Plant can carry no more than 5 hm³."
    );
}

#[test]
fn a_cut_that_nothing_forces_is_not_blamed_on_a_limit() {
    let mut dashboard = dashboard(&with(lake(), "/nodes/0/inflow", json!(20)), Job::Standard);
    dashboard.edit(2, 1, 3.0);
    let text = dashboard.shown().unwrap().why(Topic::Shortage(0), 1).unwrap().text;
    assert_eq!(
        text,
        "Farm gets 30% of its 10 hm³ in February 2020. No limit forces that: Lake ends with more water than it must."
    );
}

#[test]
fn a_policy_is_said_to_be_blind_and_a_rule_to_order_its_cut() {
    assert!(
        why_by(Job::Standard, &lake(), Topic::Demand(0), 2).contains("because Lake is empty at the end of March 2020.")
    );
    assert!(why_by(Job::Standard, &lake(), Topic::Demand(0), 2).ends_with("saves nothing for later."));
    let rules = json!([{ "reservoirs": ["lake"], "zones": [{ "above": 40 }, { "name": "Drought", "supply": { "farm": 0.2 } }] }]);
    assert!(
        why_by(Job::Rules, &with(lake(), "/rules", rules), Topic::Demand(1), 0)
            .ends_with("zone \"Drought\", which orders that cut.")
    );
}

#[test]
fn no_shortage_in_a_solved_example_is_called_unforced() {
    for name in ["oroville-2015", "oroville-2015-priorities", "colorado-2000-2018"] {
        let dashboard = dashboard(&example(name), Job::Solve(Settings { bound_effort: 0.0, ..Settings::default() }));
        let (report, mut caused) = (dashboard.shown().unwrap(), 0);
        for (d, t) in (0..dashboard.model.demands.len())
            .flat_map(|d| (0..dashboard.model.periods()).step_by(5).map(move |t| (d, t)))
        {
            let text = report.why(Topic::Demand(d), t).unwrap().text;
            assert!(!text.contains("No limit forces"), "{name}: {text}");
            caused += usize::from(text.contains(" because "));
        }
        assert!(caused > 0, "{name}");
    }
}

#[test]
fn a_shortage_before_a_full_lake_is_not_laid_on_its_last_level() {
    // January could give all 60, but the lake holds only 50 for the 120 asked after it.
    let mut scenario = with(lake(), "/nodes/0/inflow", json!([79.5, 0, 0]));
    scenario["demands"] = json!([{ "id": "Town", "from": "lake", "sector": "domestic", "amount": [60, 60, 60] }]);
    assert!(why(&scenario, Topic::Demand(0), 0).contains("because Lake is kept as full as it may be in January 2020"));
    assert!(why(&scenario, Topic::Demand(0), 1).contains("because Lake is empty at the end of March 2020"));
}
