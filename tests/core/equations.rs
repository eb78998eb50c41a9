//! Eqs. 1-10 and the format's rules, against values worked by hand. Eqs. 14-21 are tested beside their code.

use crate::support::{assert_all_near, assert_near, model, river, simulate, with};
use serde_json::{Value, json};
use tailrace::engine::model::{Limit, Model, Reliability};

/// One January of 744 hours. The curve has a constant 2 km2, so 2 hm3 is a metre.
fn lake() -> Value {
    river(
        1,
        json!([{ "id": "lake", "inflow": 30, "storage": { "initial": 100, "min": 20, "max": 200 }, "curve": [[100, 0, 2], [200, 200, 2]] }]),
        json!([{ "id": "plant", "from": "lake", "max": 40, "turbine": { "coefficient": 9, "capacity": 100, "tailwater": 43, "head_loss": 2 } }]),
        json!([
            { "id": "mill", "from": "lake", "sector": "industry", "amount": 10 },
            { "id": "farm", "from": "lake", "sector": "agriculture", "amount": 8 },
            { "id": "town", "from": "lake", "sector": "domestic", "amount": 5 },
            { "id": "fish", "from": "lake", "sector": "ecology", "amount": 4 },
        ]),
    )
}

/// 36 through the plant and 14 delivered leave 80 in store: a mean of 90, which is a level of 145.
const DELIVERED: [&[f64]; 4] = [&[5.0], &[2.0], &[4.0], &[3.0]];

fn value(scenario: &Value, plant: f64) -> Option<f64> {
    model(scenario).goals.value(&simulate(scenario, &[&[plant]], &DELIVERED).totals)
}

fn missed(scenario: &Value, plant: f64) -> Vec<(Limit, f64)> {
    simulate(scenario, &[&[plant]], &DELIVERED)
        .violations
        .iter()
        .map(|miss| (miss.limit, (miss.amount * 1e6).round() / 1e6))
        .collect()
}

#[test]
fn eq_1_is_the_two_shortages_over_the_energy() {
    let product = with(lake(), "/objective", json!({ "kind": "product" }));
    assert_near(value(&product, 36.0).unwrap(), 0.4 * 0.25 / 9.0, 1e-12);
    assert_eq!(value(&product, 0.0), None);
}

#[test]
fn eq_2_weighs_the_three_supply_sectors() {
    // 0.3 x 5/10 + 0.2 x 6/8 + 0.5 x 1/5
    assert_near(simulate(&lake(), &[&[36.0]], &DELIVERED).totals.shortage[0], 0.4, 1e-12);
}

#[test]
fn eq_3_is_the_share_of_ecology_not_met() {
    assert_near(simulate(&lake(), &[&[36.0]], &DELIVERED).totals.shortage[1], 0.25, 1e-12);
}

#[test]
fn eq_4_takes_tailwater_and_loss_from_the_mean_level() {
    // A head of 145 - 43 - 2 = 100 m, and 9 x 100 x 36e6 / 3600 / 1000 = 9,000 MWh.
    let energy = |scenario| simulate(&scenario, &[&[36.0]], &DELIVERED).energy[0][0];
    assert_near(energy(lake()), 9_000.0, 1e-9);
    assert_near(energy(with(lake(), "/links/0/turbine/capacity", json!(10))), 7_440.0, 1e-9);
    assert_eq!(energy(with(lake(), "/links/0/turbine/tailwater", json!(150))), 0.0);
}

#[test]
fn eq_5_needs_weights_that_sum_to_one() {
    let weighted = |domestic: f64| {
        with(
            lake(),
            "/objective",
            json!({ "sector_weights": { "industry": 0.6, "agriculture": 0.4, "domestic": domestic } }),
        )
    };
    assert_near(simulate(&weighted(0.0), &[&[36.0]], &DELIVERED).totals.shortage[0], 0.6 * 0.5 + 0.4 * 0.75, 1e-12);
    assert!(Model::from_json(&weighted(0.1).to_string()).unwrap_err().to_string().contains("sum to 1.1"));
}

#[test]
fn eq_6_is_a_share_of_the_mean_runoff_from_upstream() {
    let scenario = river(
        2,
        json!([{ "id": "a", "inflow": [40, 10] }, { "id": "b", "inflow": [9, 0] }, { "id": "c", "inflow": 1000 }]),
        json!([{ "id": "ab", "from": "a", "to": "b" }, { "id": "bc", "from": "b", "to": "c", "min": { "share_of_runoff": 0.1 } }]),
        json!([{ "id": "fish", "from": "b", "sector": "ecology", "amount": [9, 1], "minimum": { "share_of_runoff": 0.5, "mean_runoff": 2 } }]),
    );
    // 59 hm3 in 59 days; and 1 m3/s for 31 days, then cut to the amount.
    assert_all_near(&model(&scenario).links[1].min, &[3.1, 2.8], 1e-12);
    assert_all_near(&model(&scenario).demands[0].minimum, &[2.6784, 1.0], 1e-12);
}

#[test]
fn eq_7_holds_the_level_between_its_limits() {
    assert_eq!(missed(&with(lake(), "/nodes/0/storage/min", json!(83)), 36.0), [(Limit::StorageMin, 3.0)]);
    assert_eq!(missed(&with(lake(), "/nodes/0/storage/max", json!(110)), 0.0), [(Limit::StorageMax, 6.0)]);
}

#[test]
fn eq_8_moves_the_level_by_the_net_inflow_over_the_area() {
    let end = simulate(&lake(), &[&[36.0]], &DELIVERED).storage[0][1];
    assert_near(model(&lake()).nodes[0].curve.level(end), 150.0 + (30.0 - 50.0) / 2.0, 1e-12);
}

#[test]
fn eq_9_takes_losses_at_the_mean_storage() {
    // The area is a tenth of the storage, so s = 100 + 30 - 50 - 1 - 0.5 x (100 + s) / 20, and s = 76.5 / 1.025.
    let mut scenario = with(lake(), "/nodes/0/curve", json!([[100, 0, 0], [150, 85, 8.5], [200, 200, 20]]));
    (scenario["nodes"][0]["evaporation"], scenario["nodes"][0]["seepage"]) = (json!(500), json!(1));
    assert_near(simulate(&scenario, &[&[36.0]], &DELIVERED).storage[0][1], 76.5 / 1.025, 1e-12);
}

#[test]
fn eq_10_limits_the_flow_through_a_turbine() {
    assert_eq!((missed(&lake(), 40.0), missed(&lake(), 41.5)), (vec![], vec![(Limit::Max, 1.5)]));
}

#[test]
fn balanced_and_benefit() {
    // X = 0.3 x 0.375 + 0.2 x 0.65625 + 0.5 x 0.12, and Y = 0.15625.
    assert_near(value(&lake(), 36.0).unwrap(), 0.30375 + 0.15625 + 1.0 - 9_000.0 / 74_400.0, 1e-12);
    let benefit =
        with(with(lake(), "/objective", json!({ "kind": "benefit", "energy_price": 2 })), "/demands/0/value", json!(7));
    assert_near(value(&benefit, 36.0).unwrap(), 18_000.0 + 35.0, 1e-9);
}

#[test]
fn floods_cost_by_the_share_of_the_pool_and_of_the_safe_flow() {
    let flooding = with(with(lake(), "/nodes/0/storage/flood_pool", json!(40)), "/links/0/safe_flow", json!(24));
    // A quarter of the pool, and half again the safe flow.
    assert_near(value(&flooding, 36.0).unwrap() - value(&lake(), 36.0).unwrap(), 0.15625 + 0.375, 1e-12);
}

#[test]
fn a_pump_spends_energy_and_a_return_flows_back() {
    let scenario = river(
        1,
        json!([{ "id": "top", "level": 130, "storage": { "initial": 0, "max": 9 } }, { "id": "low", "level": 100, "inflow": 3 }]),
        json!([{ "id": "pump", "from": "low", "to": "top", "pump": { "efficiency": 0.5 } }]),
        json!([{ "id": "farm", "from": "top", "sector": "agriculture", "amount": 2, "returns": { "to": "low", "fraction": 0.3 } }]),
    );
    let outcome = simulate(&scenario, &[&[3.6]], &[&[2.0]]);
    assert!(outcome.is_feasible());
    assert_all_near(&[outcome.energy[0][0], outcome.storage[0][1]], &[-9.81 * 30.0 / 0.5, 1.6], 1e-9);
}

#[test]
fn losses_are_cut_to_the_water_present() {
    let pond = json!([{ "id": "pond", "area": 10, "inflow": [0, 1, 5], "evaporation": 300, "storage": { "initial": 4, "max": 9 } }]);
    assert_eq!(simulate(&river(3, pond, json!([]), json!([])), &[], &[]).storage[0], [4.0, 1.0, 0.0, 2.0]);
}

#[test]
fn series_follow_the_real_calendar_and_their_units() {
    let inflow = |start: &str, step: &str, series: Value| {
        let scenario = river(2, json!([{ "id": "a", "inflow": series }]), json!([]), json!([]));
        model(&with(with(scenario, "/time/start", json!(start)), "/time/step", json!(step))).nodes[0].inflow.clone()
    };
    let months = json!([31, 58, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    assert_all_near(&inflow("2004-02-01", "month", json!({ "values": 10, "unit": "m3/s" })), &[25.056, 26.784], 1e-12);
    assert_all_near(&inflow("2004-01-29", "week", json!({ "monthly": months })), &[3.0 + 4.0 * 2.0, 14.0], 1e-12);
    assert_all_near(
        &inflow("2004-01-31T23:00", "hour", json!({ "monthly": months })),
        &[1.0 / 24.0, 2.0 / 24.0],
        1e-12,
    );
    assert_all_near(
        &inflow("2004-01-29", "week", json!({ "monthly": months, "unit": "ML/d" })),
        &[0.217, 0.406],
        1e-12,
    );
    assert_all_near(
        &inflow("2004-01-03", "day", json!({ "start": "2004-01-01", "values": [1, 2, 3, 4, 5] })),
        &[3.0, 4.0],
        0.0,
    );
    for (unit, hm3) in [
        ("taf", 1.233_481_84),
        ("af", 0.001_233_481_84),
        ("cfs", 0.002_446_575_55),
        ("mgd", 0.003_785_411_784),
        ("1e8 m3", 100.0),
    ] {
        assert_near(inflow("2004-01-01", "day", json!({ "values": 1, "unit": unit }))[0] / hm3, 1.0, 1e-8);
    }
}

#[test]
fn the_documents_units_reach_every_field() {
    let mut scenario = with(lake(), "/units", json!({ "water": "1e4 m3", "level": "ft", "area": "ha", "depth": "in" }));
    (scenario["nodes"][0]["evaporation"], scenario["links"][0]["value"]) = (json!(10), json!(3));
    let model = model(&scenario);
    let (node, link) = (&model.nodes[0], &model.links[0]);
    let found = [
        node.initial,
        node.curve.level(1.0),
        node.curve.area(1.0),
        node.evaporation[0],
        link.machine.as_ref().unwrap().offset,
        link.value[0],
    ];
    assert_all_near(&found, &[1.0, 45.72, 0.02, 0.254, 13.716, 300.0], 1e-12);
}

#[test]
fn reliability_resilience_and_vulnerability() {
    // Two runs of failure, of two periods and of one, with worst deficits of 4 and 2.
    let measures = Reliability::of(&[10.0; 6], &[10.0, 9.0, 6.0, 10.0, 10.0, 8.0]);
    assert_eq!(
        measures,
        Reliability { time: 0.5, volume: 53.0 / 60.0, resilience: Some(2.0 / 3.0), vulnerability: Some(3.0) }
    );
    assert_eq!(
        Reliability::of(&[0.0], &[0.0]),
        Reliability { time: 1.0, volume: 1.0, resilience: None, vulnerability: None }
    );
}
