//! Swarms whose genes stand for storage.

use crate::support::checker::Checker;
use crate::support::{assert_all_near, convex, example, model, number, numbers, swarm, swarm_on_storage, with};
use serde_json::{Value, json};
use tailrace::engine::scenario::share::Shared;
use tailrace::engine::scenario::{Genes, Scenario, Settings, SolverKind, examples};
use tailrace::engine::solve::swarm::Evaluator;

/// One month, a lake that may give up 90 hm3, a demand of 100 on it and one of 50 on the river below.
fn two_demands() -> Value {
    json!({
        "format": 2,
        "time": { "start": "2020-01-01", "step": "month", "periods": 1 },
        "nodes": [{ "id": "lake", "storage": { "initial": 90, "max": 100 } }, { "id": "river" }],
        "links": [{ "id": "outlet", "from": "lake", "to": "river" }, { "id": "sea", "from": "river" }],
        "demands": [
            { "id": "upper", "sector": "agriculture", "from": "lake", "amount": 100 },
            { "id": "lower", "sector": "agriculture", "from": "river", "amount": 50 }
        ],
        "objective": { "kind": "balanced", "hedging": 1 }
    })
}

fn delivered(scenario: &Value, gene: f64) -> Vec<f64> {
    let mut evaluator = Evaluator::with_genes(model(scenario), Genes::Storage, 1);
    assert_eq!(evaluator.genes(), 1);
    evaluator.decode(&[gene]).delivered.concat()
}

#[test]
fn a_periods_water_is_shared_at_least_cost() {
    // The least sum of r^2, with 100 r1 + 50 r2 = 60 hm3 short, has r in proportion to the amount: 0.48 and 0.24.
    assert_all_near(&delivered(&two_demands(), 0.0), &[52.0, 38.0], 1e-6);
    // The highest gene leaves the lake at its highest.
    assert_all_near(&delivered(&two_demands(), 1.0), &[0.0, 0.0], 1e-6);
}

#[test]
fn a_senior_right_is_served_first_wherever_it_draws() {
    for (senior, expected) in [("upper", [90.0, 0.0]), ("lower", [40.0, 50.0])] {
        let scenario = with(two_demands(), "/objective/priorities", json!([{ "supply": [senior] }]));
        assert_all_near(&delivered(&scenario, 0.0), &expected, 1e-6);
    }
}

#[test]
fn every_algorithm_is_feasible_on_every_example() {
    for example in examples::ALL.iter().map(|known| example(known.name)) {
        let checker = Checker::new(&example);
        SolverKind::SWARMS.into_iter().for_each(|solver| checker.check(&swarm_on_storage(&example, solver, 1, 2_000)));
    }
}

#[test]
fn the_swarms_come_near_the_published_optimum_and_the_best_known_drought() {
    let benchmark = swarm_on_storage(&example("four-reservoir-continuous"), SolverKind::Ga, 1, 25_000);
    assert!((308.0..=308.2915 + 1e-6).contains(&number(&benchmark["objective"]["value"])));
    // The best known is 0.95752875. With genes for releases, PSO ends near 0.964.
    let drought = swarm_on_storage(&example("oroville-2015"), SolverKind::Pso, 1, 25_000);
    assert!((0.957_52..0.958).contains(&number(&drought["objective"]["value"])));
}

#[test]
fn a_lake_with_no_inflow_is_filled_by_its_pump_when_energy_is_cheap() {
    let scenario = json!({
        "format": 2,
        "time": { "start": "2020-01-01", "step": "day", "periods": 2 },
        "nodes": [
            { "id": "upper", "level": 300, "storage": { "initial": 0, "max": 5 } },
            { "id": "lower", "level": 100, "storage": { "initial": 5, "max": 5 } }
        ],
        "links": [
            { "id": "plant", "from": "upper", "to": "lower", "max": 10, "turbine": { "coefficient": 8.5, "capacity": 500 } },
            { "id": "pump", "from": "lower", "to": "upper", "max": 10, "pump": { "efficiency": 0.9 } }
        ],
        "objective": { "kind": "benefit", "energy_price": [10, 50] }
    });
    for result in [convex(&scenario, 0.0), swarm_on_storage(&scenario, SolverKind::Ga, 1, 2_000)] {
        assert_all_near(&numbers(&result["storage"]["upper"]), &[0.0, 5.0, 0.0], 1e-6);
    }
}

#[test]
fn a_lake_beside_the_river_is_filled_while_the_weir_has_water() {
    // The city needs 60 hm3, and the weir has water only in the first three months.
    let scenario = json!({
        "format": 1,
        "time": { "start": "2021-01-01", "step": "month", "periods": 6 },
        "nodes": [
            { "id": "weir", "inflow": [40, 40, 40, 0, 0, 0] },
            { "id": "lake", "storage": { "initial": 50, "max": 150, "final_min": 50 } }
        ],
        "links": [{ "id": "canal", "from": "weir", "to": "lake" }, { "id": "river", "from": "weir" }],
        "demands": [
            { "id": "city", "from": "lake", "sector": "domestic", "amount": 14, "minimum": 10 },
            { "id": "farms", "from": "lake", "sector": "agriculture", "amount": 20 }
        ]
    });
    for search in [swarm, swarm_on_storage] {
        let result = search(&scenario, SolverKind::Ga, 1, 5_000);
        Checker::new(&scenario).check(&result);
        assert_all_near(&numbers(&result["flow"]["canal"]), &[40.0, 40.0, 40.0, 0.0, 0.0, 0.0], 1.0);
    }
}

#[test]
fn a_link_carries_the_genes_and_the_released_reader_refuses_them_by_name() {
    let scenario = Scenario::from_json(tailrace::scenario::examples::ALL[0].json).unwrap();
    let settings = Settings { genes: Genes::Storage, ..Settings::default() };
    let link = Shared { scenario, settings: settings.clone(), view: None, period: None }.fragment();
    assert_eq!(Shared::from_link(&link).unwrap().settings, settings);
    assert_eq!(tailrace::scenario::share::Shared::from_link(&link).unwrap_err().0[0].path, "settings.genes");
}
