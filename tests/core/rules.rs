//! Operating rules, as people write them and as they are derived. The values are worked by hand.

use crate::cli::{json_of, run};
use crate::operating::{long_river, penalty};
use crate::support::checker::Checker;
use crate::support::{assert_all_near, example, number, numbers, restricted, result_of, river, seeds, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::Job;
use tailrace::engine::model::Model;

/// A lake of 10 hm3 whose level is 100 m plus a metre for each, a plant with its tailwater at 100 m, and a town.
fn lake(inflow: &[f64], initial: f64, zones: Value) -> Value {
    let scenario = river(
        inflow.len(),
        json!([{ "id": "lake", "inflow": inflow, "storage": { "initial": initial, "max": 10 }, "curve": [[100, 0, 1], [110, 10, 1]] }]),
        json!([{ "id": "plant", "from": "lake", "max": 4, "turbine": { "coefficient": 9, "capacity": 1, "tailwater": 100 } }, { "id": "spill", "from": "lake" }]),
        json!([{ "id": "town", "from": "lake", "sector": "domestic", "amount": 2 }]),
    );
    with(with(scenario, "/format", json!(2)), "/rules", json!([{ "reservoirs": ["lake"], "zones": zones }]))
}

fn assert_runs(scenario: &Value, field: &str, id: &str, expected: &[f64]) {
    let result = result_of(scenario, Job::Rules);
    Checker::new(scenario).check(&result);
    assert_all_near(&numbers(&result[field][id]), expected, 1e-5);
}

#[test]
fn the_storage_as_a_period_starts_picks_the_zone_and_spill_serves_what_was_cut() {
    let zones = json!([{ "above": { "values": 106, "unit": "m" } }, { "above": 3, "supply": { "town": 0.75 } }, { "supply": { "town": 0.5 } }]);
    // On the curve, then in the second zone twice, then in the third; and last with 0.5 hm3 too much to hold.
    assert_runs(&lake(&[0.0, 0.5, 0.0, 0.0, 11.0], 6.0, zones), "delivered", "town", &[2.0, 1.5, 1.5, 1.0, 1.5]);
}

#[test]
fn a_release_is_made_while_the_water_is_there_but_after_the_demands_and_within_the_limits() {
    let scenario = lake(&[0.0; 3], 9.0, json!([{ "release": { "spill": 3 } }]));
    assert_runs(&scenario, "flow", "spill", &[3.0, 2.0, 0.0]);
    assert_runs(&with(scenario.clone(), "/nodes/0/storage/min", json!(5)), "flow", "spill", &[2.0, 0.0, 0.0]);
    let floored = with(lake(&[0.0], 9.0, json!([{ "supply": { "town": 0.1 } }])), "/demands/0/minimum", json!(1.5));
    assert_runs(&floored, "delivered", "town", &[1.5]);
}

#[test]
fn an_output_is_made_at_the_head_that_it_leaves() {
    // From 10 hm3, the town's 2 and the plant's 2 leave a mean head of 8 m: 2.5 x 2 x 8 = 40 MWh in January's 744 hours.
    assert_runs(&lake(&[0.0], 10.0, json!([{ "power": { "plant": 40.0 / 744.0 } }])), "flow", "plant", &[2.0]);
    assert_runs(&lake(&[0.0], 10.0, json!([{ "power": { "plant": 0.9 } }])), "flow", "plant", &[4.0]);
}

#[test]
fn solvers_ignore_rules_and_rules_that_order_nothing_are_the_standard_policy() {
    let ruled = lake(&[1.0, 0.0, 3.0], 2.0, json!([{ "supply": { "town": 0 } }]));
    let solved = |scenario: &Value| json_of(&["solve", "-"], &scenario.to_string())["delivered"].clone();
    assert_eq!(solved(&ruled), solved(&with(ruled.clone(), "/rules", Value::Null)));
    let idle = with(ruled, "/rules/0/zones", json!([{ "above": 1 }, {}]));
    assert_eq!(result_of(&idle, Job::Rules)["flow"], result_of(&idle, Job::Standard)["flow"]);
}

#[test]
fn on_random_networks_rules_keep_every_limit_that_the_standard_policy_keeps_in_the_first_period() {
    let mut checked = 0;
    for scenario in seeds(300).map(restricted::network) {
        let ids = |list: &str| scenario[list].as_array().unwrap().clone().into_iter();
        let Some(lake) = ids("nodes").find(|node| !node["storage"].is_null()) else { continue };
        let each = |list: &str, value: f64| {
            ids(list).map(|part| (part["id"].as_str().unwrap().to_string(), json!(value))).collect::<Value>()
        };
        let zones = json!([{ "supply": each("demands", 0.5), "release": each("links", 0.1 * number(&lake["storage"]["initial"])) }]);
        let ruled = with(scenario.clone(), "/rules", json!([{ "reservoirs": [lake["id"]], "zones": zones }]));
        let [rules, standard] = [Job::Rules, Job::Standard].map(|job| result_of(&ruled, job));
        let misses_at_once = |result: &Value| {
            result["violations"]
                .as_array()
                .unwrap()
                .iter()
                .any(|miss| miss["period"] == 0 && !miss["limit"].as_str().unwrap().starts_with("final"))
        };
        assert!(misses_at_once(&standard) || !misses_at_once(&rules), "{ruled}\n{}", rules["violations"]);
        if rules["status"] != "infeasible" {
            Checker::new(&ruled).check(&rules);
            checked += 1;
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn faulty_rules_get_errors_that_name_the_place_and_the_cause() {
    let cases = [
        (
            json!([{ "above": 3 }, { "above": { "monthly": [1, 4, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1] } }, {}]),
            "zones[1].above",
            "cross: in February 2001",
        ),
        (json!([{ "supply": { "twon": 0.5 } }]), "zones[0].supply.twon", "no demand with the id \"twon\""),
        (json!([{ "supply": { "town": 80 } }]), "zones[0].supply.town", "from 0 to 1"),
        (json!([{ "supply": { "town": "half" } }]), "zones[0].supply.town", "expected a number"),
        (json!([{ "power": { "spill": 1 } }]), "zones[0].power.spill", "no turbine"),
        (json!([{ "release": { "canal": 1 } }]), "zones[0].release.canal", "no link"),
        (json!([{ "above": 3 }]), "zones[0].above", "last zone"),
        (json!([{}, {}]), "zones[0].above", "every zone but the last"),
        (json!([{ "above": { "values": 200, "unit": "m" } }, {}]), "zones[0].above", "outside the curve"),
        (json!([]), "zones", "at least one"),
    ];
    for (zones, path, cause) in cases {
        let problems = Model::from_json(&lake(&[0.0; 3], 5.0, zones).to_string()).unwrap_err().0;
        assert!(problems[0].path == format!("rules[0].{path}") && problems[0].message.contains(cause), "{problems:?}");
    }
    let levels =
        json!([{ "reservoirs": ["powell", "mead"], "zones": [{ "above": { "values": 1075, "unit": "ft" } }, {}] }]);
    assert!(
        run(&["check", "-"], &with(example("colorado-2000-2018"), "/rules", levels).to_string(), &[])
            .2
            .contains("one reservoir")
    );
}

#[test]
fn the_frozen_rules_open_whole_and_give_what_they_gave() {
    let frozen: Value = serde_json::from_str(include_str!("../frozen/rules-2.json")).unwrap();
    assert_eq!(Model::from_json(&frozen.to_string()).unwrap().0.to_value()["rules"], frozen["rules"]);
    assert_runs(&frozen, "delivered", "town", &[2.0, 1.5, 1.0]);
}

#[test]
fn three_derived_zones_come_near_a_dynamic_programme_on_a_long_record() {
    for (capacity, share, most) in [(61.9, 0.3, 17.0), (1_238.0, 0.95, 14.0)] {
        let Some(scenario) = long_river(capacity, share) else { return };
        let ruled = json_of(&["rules", "-", "--seed", "1"], &scenario.to_string());
        assert_eq!(ruled["rules"][0]["zones"].as_array().unwrap().len(), 3);
        let found = penalty(&scenario, &result_of(&ruled, Job::Rules), 0);
        assert!(found <= most, "{found}");
    }
}

#[test]
fn a_search_starts_from_the_scenarios_own_rules_and_never_ends_worse() {
    let derive = |scenario: &Value, evaluations: &str| {
        json_of(&["rules", "-", "--seed", "2", "--evaluations", evaluations], &scenario.to_string())
    };
    let score =
        |scenario: &Value| number(&json_of(&["hindcast", "-", "--policy", "rules"], &scenario.to_string())["score"]);
    let inflow: Vec<f64> = (0..144).map(|t| if t % 36 < 24 { 2.6 } else { 0.4 }).collect();
    let own =
        lake(&inflow, 10.0, json!([{ "name": "Wet", "above": 2 }, { "name": "Dry", "supply": { "town": 0.95 } }]));
    let own = with(own, "/objective", json!({ "hedging": 1, "weights": { "energy": 0 } }));
    let better = derive(&own, "600");
    assert_eq!(better["rules"][0]["zones"][1]["name"], "Dry");
    assert!(score(&better) < 0.9 * score(&own));
    assert_eq!(derive(&better, "1")["rules"], better["rules"]);
}
