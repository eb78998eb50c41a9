//! Each field of format 2, against values worked by hand. A day at 1 m3/s is 0.0864 hm3.

use crate::support::{assert_all_near, assert_near, convex, model, number, numbers, result_of, simulate, swarm, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::Job;
use tailrace::engine::model::{Limit, Outcome};
use tailrace::engine::scenario::SolverKind;

const DAY: f64 = 0.0864;

/// A scenario by the day from 1 June 2021, under `benefit` with energy at 1.
pub fn daily(periods: usize, nodes: Value, links: Value, demands: Value) -> Value {
    json!({ "format": 2, "time": { "start": "2021-06-01", "step": "day", "periods": periods },
        "nodes": nodes, "links": links, "demands": demands, "objective": { "kind": "benefit", "energy_price": 1 } })
}

/// 100 hm3 that rise from 100 m: 1 m for each of the first 20 hm3, and 0.25 m for each after that.
pub fn lake(initial: f64) -> Value {
    json!({ "id": "lake", "storage": { "initial": initial, "max": 100 }, "curve": [[100, 0, 0], [120, 20, 0], [140, 100, 0]] })
}

fn outlet(more: Value) -> Value {
    let mut link = json!({ "id": "out", "from": "lake" });
    link.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    link
}

#[track_caller]
fn assert_misses(outcome: &Outcome, expected: &[(usize, Limit, f64)]) {
    let found: Vec<_> = outcome.violations.iter().map(|miss| (miss.period, miss.limit)).collect();
    assert_eq!(found, expected.iter().map(|(period, limit, _)| (*period, *limit)).collect::<Vec<_>>());
    outcome.violations.iter().zip(expected).for_each(|(miss, (.., amount))| assert_near(miss.amount, *amount, 1e-9));
}

/// The flows of `out` under the convex solver, which no feasible swarm schedule may better.
fn best_flows(scenario: &Value) -> Vec<f64> {
    let (best, searched) = (convex(scenario, 1.0), swarm(scenario, SolverKind::Ga, 1, 2_000));
    assert!(best["status"] != "infeasible" && searched["status"] != "infeasible", "{}", searched["reasons"]);
    assert!(number(&searched["objective"]["value"]) <= number(&best["objective"]["value"]) + 1e-6);
    numbers(&best["flow"]["out"])
}

#[test]
fn ten_day_periods_follow_the_month_and_short_steps_the_clock() {
    let on = |start: &str, step: &str, periods: usize| {
        let time = json!({ "start": start, "step": step, "periods": periods });
        model(&with(daily(1, json!([lake(0.0)]), json!([]), json!([])), "/time", time))
    };
    let leap = on("2020-01-21", "ten-day", 5);
    assert_eq!(leap.hours, [11.0, 10.0, 10.0, 9.0, 10.0].map(|days| 24.0 * days));
    assert_eq!([leap.calendar.iso(3), leap.calendar.phrase(3)], ["2020-02-21", "21-29 February 2020"]);
    assert_eq!(on("2021-02-21", "ten-day", 1).hours, [8.0 * 24.0]);
    assert_eq!(on("2021-06-01T23:30", "half-hour", 2).calendar.iso(1), "2021-06-02T00:00");
    assert_eq!(on("2021-06-01", "quarter-hour", 2).hours, [0.25, 0.25]);
}

#[test]
fn a_seasonal_series_is_read_at_the_start_and_a_storage_just_before_the_end() {
    let seasons = json!([["06-03", 40], ["10-01", 80]]);
    let node = with(
        with(lake(10.0), "/storage/max", json!({ "seasonal": seasons })),
        "/inflow",
        json!({ "seasonal": seasons }),
    );
    let stepped = model(&daily(3, json!([node]), json!([]), json!([])));
    assert_eq!((&stepped.nodes[0].inflow, &stepped.nodes[0].max), (&vec![80.0, 80.0, 40.0], &vec![80.0, 80.0, 40.0]));

    // From 10 on 31 May to 50 on 4 June, which is 10 a day. The rows may come in any order.
    let sloping = json!({ "seasonal": [["06-04", 50], ["05-31", 10]], "interpolate": true });
    let node = with(with(lake(10.0), "/storage/max", sloping.clone()), "/inflow", sloping);
    let sloped = model(&daily(3, json!([node]), json!([]), json!([])));
    assert_all_near(&sloped.nodes[0].inflow, &[20.0, 30.0, 40.0], 1e-12);
    assert_all_near(&sloped.nodes[0].max, &[30.0, 40.0, 50.0], 1e-12);
}

#[test]
fn a_seasonal_series_runs_over_the_new_year() {
    let node = with(lake(10.0), "/inflow", json!({ "seasonal": [["01-02", 4], ["12-29", 0]], "interpolate": true }));
    let scenario = with(daily(3, json!([node]), json!([]), json!([])), "/time/start", json!("2020-12-31"));
    assert_all_near(&model(&scenario).nodes[0].inflow, &[2.0, 3.0, 4.0], 1e-12);
}

#[test]
fn a_level_becomes_a_volume_through_the_curve() {
    let storage =
        json!({ "initial": 30, "min": { "values": 110, "unit": "m" }, "max": { "values": [400, 450], "unit": "ft" } });
    let node = &model(&daily(2, json!([with(lake(0.0), "/storage", storage)]), json!([]), json!([]))).nodes[0];
    // 400 ft is 121.92 m, and 450 ft is 137.16 m.
    assert_all_near(&[node.min[0], node.max[0], node.max[1]], &[10.0, 27.68, 88.64], 1e-9);
}

#[test]
fn below_dead_storage_nothing_is_let_out_but_losses_go_on() {
    let node = with(with(lake(22.0), "/storage/dead", json!(20)), "/seepage", json!(1));
    let scenario = daily(3, json!([node]), json!([outlet(json!({ "value": 1 }))]), json!([]));
    assert_misses(&simulate(&scenario, &[&[1.0, 0.0, 0.0]], &[]), &[]);
    // It ends the days at 19, 17.5 and 16.5.
    assert_misses(&simulate(&scenario, &[&[2.0, 0.5, 0.0]], &[]), &[(0, Limit::Dead, 1.0), (1, Limit::Dead, 0.5)]);
    assert_all_near(&best_flows(&scenario), &[1.0, 0.0, 0.0], 1e-7);
}

#[test]
fn a_level_rises_and_falls_no_faster_than_its_limits() {
    let node = with(with(lake(28.0), "/storage/max_fall", json!(3)), "/storage/max_rise", json!(1));
    let scenario = daily(2, json!([node]), json!([outlet(json!({ "value": 1 }))]), json!([]));
    // From 122 m to 119 m is 9 hm3, and on to 116 m is 3 more.
    assert_all_near(&best_flows(&scenario), &[9.0, 3.0], 1e-7);
    assert_misses(&simulate(&scenario, &[&[10.0, 0.0]], &[]), &[(0, Limit::LevelFall, 1.0)]);
    let wet = with(scenario, "/nodes/0/inflow", json!([6, 0]));
    assert_misses(&simulate(&wet, &[&[0.0, 0.0]], &[]), &[(0, Limit::LevelRise, 2.0)]);
}

#[test]
fn water_left_has_its_value_in_the_documents_unit() {
    let node = json!({ "id": "lake", "storage": { "initial": 300, "max": 400, "final_value": 5 } });
    let scenario = daily(2, json!([node]), json!([outlet(json!({ "max": 100, "value": [4, 6] }))]), json!([]));
    let result = convex(&with(scenario, "/units", json!({ "water": "1e4 m3" })), 1.0);
    assert_all_near(&numbers(&result["flow"]["out"]), &[0.0, 1.0], 1e-8);
    assert_near(number(&result["objective"]["value"]), 100.0 * 6.0 + 200.0 * 5.0, 1e-5);
}

fn reach(periods: usize, more: Value) -> Value {
    let below = json!({ "id": "below", "storage": { "initial": 0, "max": 100 } });
    daily(periods, json!([lake(50.0), below]), json!([with(outlet(more), "/to", json!("below"))]), json!([]))
}

#[test]
fn travel_time_splits_water_between_periods_and_loss_takes_its_share() {
    let scenario = reach(3, json!({ "travel_time": 30, "earlier_flow": 100, "loss": 0.1 }));
    // 8.64 hm3 a day left before. Three quarters of a day's flow arrive a day later, and the rest the day after.
    let arrived = [8.64, 8.64 + 2.16 + 0.75 * 4.0, 8.64 + 2.16 + 4.0 + 0.75 * 8.0].map(|hm3| 0.9 * hm3);
    assert_all_near(&simulate(&scenario, &[&[4.0, 8.0, 12.0]], &[]).storage[1][1..], &arrived, 1e-12);
    let fixed = with(with(scenario, "/links/0/min", json!([4, 8, 12])), "/links/0/max", json!([4, 8, 12]));
    assert_near(number(&convex(&fixed, 1.0)["in_transit"]["out"]), 0.25 * 8.0 + 12.0, 1e-12);
}

#[test]
fn a_travel_time_longer_than_the_horizon_simply_works() {
    let scenario = reach(2, json!({ "travel_time": 72, "earlier_flow": 100, "final_flow": 100, "value": [-1, -2] }));
    let result = convex(&scenario, 1.0);
    // A day of the earlier flow is still on its way, so two more days' worth must be sent.
    assert_all_near(&numbers(&result["storage"]["below"]), &[0.0, 8.64, 17.28], 1e-9);
    assert_all_near(&numbers(&result["flow"]["out"]), &[17.28, 0.0], 1e-7);
    assert_near(number(&result["in_transit"]["out"]), 25.92, 1e-7);
}

#[test]
fn the_final_flow_keeps_the_river_full() {
    let scenario =
        reach(2, json!({ "travel_time": 12, "earlier_flow": 0, "final_flow": 50, "loss": 0.5, "value": -1 }));
    assert_all_near(&best_flows(&scenario), &[0.0, 50.0 * DAY], 1e-7);
    assert_misses(&simulate(&scenario, &[&[0.0, 20.0 * DAY]], &[]), &[(1, Limit::FinalFlow, 15.0 * DAY)]);
}

#[test]
fn a_flow_rises_and_falls_no_faster_than_its_limits() {
    let link = outlet(json!({ "max_rise": 10, "max_fall": 4, "earlier_flow": 5, "value": [1, 3, -1] }));
    let scenario = daily(3, json!([lake(50.0)]), json!([link]), json!([]));
    assert_all_near(&best_flows(&scenario), &[15.0 * DAY, 25.0 * DAY, 21.0 * DAY], 1e-7);
    let jumps = simulate(&scenario, &[&[20.0 * DAY, 10.0 * DAY, 10.0 * DAY]], &[]);
    assert_misses(&jumps, &[(0, Limit::FlowRise, 5.0 * DAY), (1, Limit::FlowFall, 6.0 * DAY)]);
    let unknown = with(scenario, "/links/0/earlier_flow", Value::Null);
    assert_misses(&simulate(&unknown, &[&[20.0 * DAY; 3]], &[]), &[]);
}

#[test]
fn plain_flows_are_in_the_unit_of_flow_and_are_rates_on_uneven_periods() {
    let link = outlet(json!({ "max_rise": 0, "earlier_flow": 1_000, "value": 1 }));
    let scenario = with(daily(2, json!([lake(80.0)]), json!([link]), json!([])), "/units", json!({ "flow": "ML/d" }));
    let scenario = with(scenario, "/time", json!({ "start": "2021-01-01", "step": "month", "periods": 2 }));
    assert_all_near(&best_flows(&scenario), &[31.0, 28.0], 1e-7);
}

#[test]
fn an_outlet_passes_what_its_level_allows() {
    // 10 m3/s for each metre above 110, which is 0.864 hm3. Letting out q from 20 leaves a mean level of 120 - q / 2.
    let link = outlet(json!({ "max_by_level": [[110, 0], [120, 100]], "value": 1 }));
    let scenario = daily(1, json!([lake(20.0)]), json!([link]), json!([]));
    assert_all_near(&best_flows(&scenario), &[8.64 / 1.432], 1e-7);
    assert_misses(&simulate(&scenario, &[&[8.0]], &[]), &[(0, Limit::MaxByLevel, 8.0 - 0.864 * 6.0)]);
    assert_all_near(&best_flows(&with(scenario, "/links/0/max", json!(5))), &[5.0], 1e-7);
}

/// A plant of coefficient 8 under a constant level of 150 m, with a spillway beside it.
fn plant(more: Value) -> Value {
    let mut turbine = json!({ "coefficient": 8, "capacity": 500, "tailwater": 50 });
    turbine.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let nodes = json!([{ "id": "lake", "level": 150, "storage": { "initial": 100, "max": 100 } }]);
    daily(1, nodes, json!([outlet(json!({ "turbine": turbine })), { "id": "spill", "from": "lake" }]), json!([]))
}

fn megawatts(scenario: &Value, flow: f64, spill: f64) -> f64 {
    simulate(scenario, &[&[flow * DAY], &[spill * DAY]], &[]).energy[0][0] / 24.0
}

#[test]
fn tailwater_rises_with_the_plants_flow_and_its_spill() {
    let scenario = plant(json!({ "tailwater": null, "tailwater_by_flow": [[0, 50], [1_000, 150]] }));
    assert_near(megawatts(&scenario, 100.0, 200.0), 8.0 * 100.0 * 70.0 / 1e3, 1e-9);
    // q (100 - q / 10) is highest at 500 m3/s, with a head of 50 m.
    let best = convex(&scenario, 1.0);
    assert_near(number(&best["flow"]["out"][0]) / DAY, 500.0, 0.05);
    assert_near(number(&best["head"]["out"][0]), 50.0, 0.005);
    assert_near(number(&best["objective"]["value"]), 200.0 * 24.0, 1e-4);
}

#[test]
fn a_lake_below_counts_where_it_is_higher_than_the_rated_tailwater() {
    let mut scenario =
        plant(json!({ "tailwater": null, "head_loss": 2, "tailwater_by_flow": [[0, 50], [1_000, 150]] }));
    scenario["nodes"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "id": "below", "level": 70, "storage": { "initial": 0, "max": 100 } }));
    let scenario = with(scenario, "/links/0/to", json!("below"));
    // The spillway now goes elsewhere, and so does not raise the tailwater.
    assert_near(megawatts(&scenario, 100.0, 500.0), 8.0 * 100.0 * 78.0 / 1e3, 1e-9);
    assert_near(megawatts(&scenario, 300.0, 0.0), 8.0 * 300.0 * 68.0 / 1e3, 1e-9);
}

#[test]
fn capacity_follows_the_head_and_outages() {
    let by_head = plant(json!({ "capacity_by_head": [[80, 100], [120, 300]] }));
    assert_near(megawatts(&by_head, 400.0, 0.0), 200.0, 1e-9);
    let half = with(by_head, "/links/0/turbine/availability", json!(0.5));
    assert_all_near(&[megawatts(&half, 400.0, 0.0), megawatts(&half, 100.0, 0.0)], &[100.0, 80.0], 1e-9);
    assert_near(megawatts(&with(half.clone(), "/links/0/turbine/capacity", json!(150)), 400.0, 0.0), 75.0, 1e-9);
    assert_all_near(&best_flows(&half), &[125.0 * DAY], 1e-5);
}

#[test]
fn efficiency_gives_the_least_concave_flow_that_never_falls() {
    // The points are (50, 25), (100, 90), (200, 140) and (300, 120). The first lies under the line to the second.
    let scenario = plant(json!({ "efficiency_by_flow": [[50, 0.5], [100, 0.9], [200, 0.7], [300, 0.4]] }));
    let effective = [50.0, 100.0, 150.0, 200.0, 400.0].map(|flow| megawatts(&scenario, flow, 0.0) / 0.8);
    assert_all_near(&effective, &[45.0, 90.0, 115.0, 140.0, 140.0], 1e-9);
    // Water left is worth the energy of 0.6 of its flow: between the slopes 0.9 and 0.5.
    let valued = with(scenario, "/nodes/0/storage/final_value", json!(0.6 * 0.8 * 24.0 / DAY));
    assert_all_near(&best_flows(&valued), &[100.0 * DAY], 1e-6);
}

#[test]
fn a_reversible_unit_shares_its_time() {
    let nodes = json!([{ "id": "lake", "level": 150, "storage": { "initial": 9, "max": 9 } }, { "id": "pond", "level": 50, "storage": { "initial": 9, "max": 20 } }]);
    let turbine =
        outlet(json!({ "to": "pond", "max": 4, "value": 1, "turbine": { "coefficient": 8, "capacity": 500 } }));
    let pump = json!({ "id": "pump", "from": "pond", "to": "lake", "max": 2, "value": 10, "pump": { "efficiency": 0.9, "reverses": "out" } });
    let scenario = with(daily(1, nodes, json!([turbine, pump]), json!([])), "/objective/energy_price", json!(0));
    assert_misses(&simulate(&scenario, &[&[3.0], &[1.0]], &[]), &[(0, Limit::Reverses, 0.5)]);
    // The lake is full, so what is pumped must come down again: q / 4 + q / 2 = 1.
    assert_all_near(&best_flows(&scenario), &[4.0 / 3.0], 1e-7);
}

#[test]
fn the_standard_policy_releases_in_time_for_a_demand_that_is_days_away() {
    let links = json!([outlet(json!({ "to": "town", "travel_time": 48, "earlier_flow": 0, "loss": 0.2 })), { "id": "sea", "from": "town" }]);
    let demands = json!([{ "id": "homes", "from": "town", "sector": "domestic", "amount": [4, 4, 4, 8, 2] }]);
    let result = result_of(&daily(5, json!([lake(50.0), { "id": "town" }]), links, demands), Job::Standard);
    assert_all_near(&numbers(&result["flow"]["out"]), &[5.0, 10.0, 2.5, 0.0, 0.0], 1e-6);
    assert_all_near(&numbers(&result["delivered"]["homes"]), &[0.0, 0.0, 4.0, 8.0, 2.0], 1e-6);
}

#[test]
fn the_standard_policy_keeps_dead_storage_and_limits_on_change() {
    let node = with(with(lake(30.0), "/storage/dead", json!(12)), "/storage/max_fall", json!(4));
    let demands = json!([{ "id": "homes", "from": "lake", "sector": "domestic", "amount": 20 }]);
    let links = json!([outlet(json!({ "earlier_flow": 20, "max_fall": 10 }))]);
    let result = result_of(&daily(4, json!([node]), links, demands), Job::Standard);
    // 122.5 m, 118.5 m, 114.5 m, and then the dead storage at 112 m.
    assert_all_near(&numbers(&result["storage"]["lake"]), &[30.0, 18.5, 14.5, 12.0, 12.0], 1e-6);
    assert_all_near(&numbers(&result["flow"]["out"]), &[10.0 * DAY, 0.0, 0.0, 0.0], 1e-6);
}

#[test]
fn limits_on_change_that_cannot_be_kept_are_named() {
    let link = outlet(json!({ "earlier_flow": 100, "max_fall": 10 }));
    let result = convex(&daily(1, json!([lake(5.0)]), json!([link]), json!([])), 1.0);
    let missed = &result["violations"][0];
    assert_eq!((&result["proven_impossible"], &missed["limit"]), (&json!(true), &json!("max_fall")));
    assert_near(number(&missed["amount"]), 90.0 * DAY - 5.0, 1e-6);
}
