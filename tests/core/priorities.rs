//! Goals in order, against values worked by hand.

use crate::restrictions::{daily, lake};
use crate::support::{assert_all_near, assert_near, convex, model, number, numbers, result_of, swarm, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::{Job, Output, Runner};
use tailrace::engine::analysis::policy::Policy;
use tailrace::engine::analysis::tradeoff::Target;
use tailrace::engine::scenario::SolverKind;

fn ranked(scenario: &Value, goals: Value) -> Value {
    with(scenario.clone(), "/objective/priorities", goals)
}

fn scores(result: &Value) -> Vec<f64> {
    result["priorities"].as_array().unwrap().iter().map(|goal| number(&goal["score"])).collect()
}

/// 30 hm3 for two days, a senior right of 10 a day, a junior one of 20, and a river that pays for all it gets.
fn rights() -> Value {
    let demands = json!([
        { "id": "senior", "from": "lake", "sector": "agriculture", "amount": 10 },
        { "id": "junior", "from": "lake", "sector": "domestic", "amount": 20, "value": 9 },
    ]);
    daily(2, json!([lake(30.0)]), json!([{ "id": "river", "from": "lake", "value": 5 }]), demands)
}

fn by_seniority() -> Value {
    ranked(&rights(), json!([{ "name": "Seniors", "supply": ["senior"] }, { "name": "Juniors", "supply": ["junior"] }]))
}

#[test]
fn a_senior_right_is_met_before_a_junior_one_whatever_either_is_worth() {
    let result = convex(&by_seniority(), 1.0);
    assert_eq!(numbers(&result["delivered"]["senior"]), [10.0, 10.0]);
    assert_all_near(&numbers(&result["delivered"]["junior"]), &[5.0, 5.0], 1e-5);
    // H(0.75) = 0.375 + 0.28125.
    assert_all_near(&scores(&result), &[0.0, 0.65625], 1e-9);
    let [seniors, juniors] = [0, 1].map(|goal| &result["priorities"][goal]);
    assert_near(number(&juniors["bound"]), 0.65625, 1e-8);
    assert_eq!(
        json!([result["status"], seniors["periods_missed"], juniors["periods_missed"], seniors["cause"]]),
        json!(["optimal", [], [0, 1], null])
    );
    let cause = "It is held back by \"Seniors\", which ranks higher, and by the least storage of lake (2 June 2021).";
    assert_eq!(juniors["cause"], cause);
}

#[test]
fn a_higher_goal_that_is_not_in_the_way_is_not_blamed() {
    let mut scenario = by_seniority();
    scenario["nodes"] = json!([lake(100.0), { "id": "town" }]);
    scenario["links"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "id": "canal", "from": "lake", "to": "town", "max": [20, 15] }));
    let result = convex(&with(scenario, "/demands/1/from", json!("town")), 1.0);
    assert_eq!(result["priorities"][1]["periods_missed"], json!([1]));
    assert_eq!(result["priorities"][1]["cause"], "It is held back by the most flow of canal (2 June 2021).");
}

#[test]
fn one_supply_goal_shares_a_shortage_in_equal_percentages() {
    let result = convex(&ranked(&rights(), json!([{ "supply": ["senior", "junior"] }])), 1.0);
    assert_all_near(
        &[numbers(&result["delivered"]["senior"]), numbers(&result["delivered"]["junior"])].concat(),
        &[5.0, 5.0, 10.0, 10.0],
        1e-5,
    );
    assert_all_near(&scores(&result), &[0.375], 1e-9);
}

#[test]
fn with_no_hedging_the_objective_chooses_who_bears_a_shortage() {
    let scenario = with(ranked(&rights(), json!([{ "supply": ["senior", "junior"] }])), "/objective/hedging", json!(0));
    let result = convex(&scenario, 1.0);
    assert_all_near(&[scores(&result)[0], number(&result["objective"]["value"])], &[0.5, 270.0], 1e-6);
    assert_eq!(result["status"], "optimal");
}

#[test]
fn storage_and_flow_goals_are_scored_as_shares_of_their_largest_target() {
    let goals = json!([
        { "flow": "river", "at_least": [4, 8] },
        { "storage": "lake", "at_least": { "values": [120, 125], "unit": "m" } },
        { "flow": "river", "at_most": 6 },
    ]);
    let result = convex(&ranked(&rights(), goals), 1.0);
    // It ends at 26 and 18, against 20 and 40: H(22 / 40) / 2. Then H(2 / 6) / 2.
    assert_all_near(&numbers(&result["flow"]["river"]), &[4.0, 8.0], 1e-6);
    assert_all_near(&scores(&result), &[0.0, (0.275 + 0.151_25) / 2.0, (1.0 / 6.0 + 1.0 / 18.0) / 2.0], 1e-7);
    let room = convex(
        &ranked(&with(rights(), "/links/0/value", json!(-20)), json!([{ "storage": "lake", "at_most": [0, 0] }])),
        1.0,
    );
    assert_all_near(&numbers(&room["storage"]["lake"]), &[30.0, 0.0, 0.0], 1e-6);
}

/// 300 MWh for each hm3, so 12.5 MW for each hm3 a day. Energy is dear on the first day.
fn station() -> Value {
    let nodes = json!([{ "id": "lake", "level": 120, "inflow": [0, 0, 6], "storage": { "initial": 6, "max": 10 } }]);
    let links =
        json!([{ "id": "plant", "from": "lake", "turbine": { "coefficient": 9, "capacity": 100, "tailwater": 0 } }]);
    with(daily(3, nodes, links, json!([])), "/objective/energy_price", json!([9, 1, 1]))
}

#[test]
fn power_goals_come_before_the_price() {
    let flows = |goal: Value| {
        let result = convex(&ranked(&station(), json!([goal])), 1.0);
        (numbers(&result["flow"]["plant"]), scores(&result)[0], result["status"].clone())
    };
    let (held, score, status) = flows(json!({ "power": ["plant"], "at_least": 25 }));
    assert_all_near(&[held, vec![score]].concat(), &[4.0, 2.0, 6.0, 0.0], 1e-6);
    assert_eq!(status, "optimal");
    let (firm, score, status) = flows(json!({ "firm_power": ["plant"] }));
    assert_all_near(&[firm, vec![score]].concat(), &[3.0, 3.0, 6.0, 37.5], 1e-5);
    assert_eq!(status, "optimal");
    // 50 MW takes 4 hm3, so the first two days are each a quarter short.
    assert_near(flows(json!({ "power": ["plant"], "at_least": 50 })).1, 2.0 * (0.125 + 0.031_25) / 3.0, 1e-7);
}

#[test]
fn a_peak_is_in_cubic_metres_a_second() {
    let scenario = with(station(), "/nodes/0/storage/final_max", json!(3));
    let result = convex(&ranked(&scenario, json!([{ "peak": "plant" }])), 1.0);
    assert_all_near(&numbers(&result["flow"]["plant"]), &[3.0; 3], 1e-6);
    assert_near(scores(&result)[0], 3.0 / 0.0864, 1e-5);
}

#[test]
fn goals_that_cannot_be_met_simply_work() {
    let goals = json!([{ "power": ["plant"], "at_least": 1e4 }, { "storage": "lake", "at_least": 1e3 }, { "flow": "plant", "at_most": 0 }]);
    let result = convex(&ranked(&station(), goals), 1.0);
    assert_ne!(result["status"], "infeasible");
    assert!(
        result["priorities"]
            .as_array()
            .unwrap()
            .iter()
            .all(|goal| goal["periods_missed"] == json!([0, 1, 2]) && goal["cause"].is_string())
    );
}

#[test]
fn limits_outrank_goals_and_a_plan_that_misses_one_still_follows_the_order() {
    let scenario = with(with(by_seniority(), "/nodes/0/inflow", json!([0, 15])), "/links/0/min", json!([50, 0]));
    let result = convex(&scenario, 1.0);
    assert_eq!((&result["status"], &result["proven_impossible"]), (&json!("infeasible"), &json!(true)));
    assert_all_near(
        &[numbers(&result["delivered"]["senior"]), numbers(&result["delivered"]["junior"])].concat(),
        &[0.0, 10.0, 0.0, 5.0],
        1e-6,
    );
}

#[test]
fn the_standard_policy_follows_the_order_a_period_at_a_time() {
    let goals = json!([{ "supply": ["senior"] }, { "storage": "lake", "at_least": 12 }, { "supply": ["junior"] }, { "peak": "river" }]);
    let result = result_of(&ranked(&rights(), goals), Job::Standard);
    assert_all_near(&numbers(&result["delivered"]["senior"]), &[10.0, 10.0], 1e-6);
    assert_all_near(&numbers(&result["delivered"]["junior"]), &[8.0, 0.0], 1e-6);
}

#[test]
fn swarms_rank_by_the_scores_before_the_objective() {
    for solver in SolverKind::SWARMS {
        let result = swarm(&by_seniority(), solver, 1, 5_000);
        assert_eq!(numbers(&result["delivered"]["senior"]), [10.0, 10.0], "{solver:?}");
        // The juniors get all that is left, so they score between an even split and all on one day.
        assert!((0.656..0.688).contains(&scores(&result)[1]), "{solver:?}");
    }
}

#[test]
fn the_analyses_meet_the_priorities_first() {
    let model = model(&by_seniority());
    let jobs = [Policy::Standard, Policy::Rolling, Policy::Foresight]
        .map(|policy| Job::Hindcast(policy, None))
        .into_iter()
        .chain([Job::Tradeoff(Target::Supply)]);
    for job in jobs {
        let output = Runner::new(model.clone(), job.clone()).unwrap().finish();
        let delivered = output.answer().unwrap().unpack(&model).unwrap().outcome.schedule.delivered;
        assert_near(delivered[0][0], 10.0, 1e-6);
        if let Output::Hindcast(run, _) = output {
            // Without foresight the junior right takes on the first day what the senior one needs on the second.
            let expected = if run.policy == Policy::Foresight { [0.0, 0.65625] } else { [0.5, 0.5] };
            assert_all_near(&run.priorities, &expected, 1e-6);
        }
    }
}

#[test]
fn dead_storage_and_outages_are_named_as_causes() {
    let shut = convex(&with(by_seniority(), "/nodes/0/storage/dead", json!(35)), 1.0);
    assert_eq!(shut["priorities"][0]["cause"], "It is held back by the dead storage of lake (every period).");
    let out = with(station(), "/links/0/turbine/availability", json!([1, 0.1, 1]));
    let result = convex(&ranked(&out, json!([{ "power": ["plant"], "at_least": 25 }])), 1.0);
    assert_eq!(result["priorities"][0]["cause"], "It is held back by an outage of plant.");
}
