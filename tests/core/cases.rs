//! The published optima and the best known values. `docs/measurements.md` says where each comes from.

use crate::support::checker::Checker;
use crate::support::{assert_near, convex, example, number, numbers, river, shared, with};
use serde_json::{Value, json};

/// Solves a case, and checks it against a reference and a largest gap.
fn solved(scenario: &Value, reference: f64, most_gap: f64) -> Value {
    let result = convex(scenario, 1.0);
    Checker::new(scenario).check(&result);
    let value = number(&result["objective"]["value"]);
    let behind =
        if scenario["objective"]["kind"] == "benefit" { (reference - value) / reference } else { value - reference };
    assert!(behind <= 1e-6, "{value} against {reference}");
    assert!(number(&result["objective"]["gap"]) <= most_gap, "{}", result["objective"]);
    let decisions =
        ["flow", "delivered"].iter().flat_map(|field| result[field].as_object().unwrap().values()).flat_map(numbers);
    assert_eq!(
        decisions.filter(|volume| *volume != 0.0 && volume.abs() < 1e-5).collect::<Vec<_>>(),
        [0.0; 0],
        "solver dust"
    );
    result
}

#[test]
fn the_four_reservoir_optima_are_proven() {
    for (name, optimum) in [("four-reservoir-discrete", 401.3), ("four-reservoir-continuous", 308.2915)] {
        let result = solved(&example(name), optimum, 1e-6);
        assert_eq!(result["status"], "optimal");
        assert_near(number(&result["objective"]["value"]), optimum, 1e-6);
    }
}

#[test]
fn the_papers_product_reaches_zero() {
    let result = solved(&example("paper-2023"), 0.0, 0.0);
    assert_eq!((&result["status"], number(&result["objective"]["value"])), (&json!("optimal"), 0.0));
}

#[test]
fn the_papers_case_under_balanced() {
    let result = solved(&with(example("paper-2023"), "/objective/kind", json!("balanced")), 0.988_726_28, 0.02);
    assert_near(number(&result["summary"]["energy_mwh"]), 93_717.0, 1.0);
}

#[test]
fn oroville_in_2015_is_near_the_best_but_not_called_optimal() {
    let result = solved(&example("oroville-2015"), 0.957_528_75, 1e-3);
    assert_near(number(&result["summary"]["energy_mwh"]), 479_640.0, 10.0);
    assert_eq!(result["status"], "feasible");
}

#[test]
fn oroville_from_2001_to_2019() {
    solved(&example("oroville-2001-2019"), 0.697_089_84, 5e-3);
}

#[test]
fn iguacu_from_2011_to_2015() {
    solved(&example("iguacu-2011-2015"), 216_696_190.0, 2e-3);
}

#[test]
fn iguacu_from_1931_to_2018() {
    let Some(path) = shared("cases/iguacu-1931-2018.json") else { return };
    solved(&serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap(), 2_889_228_546.0, 2e-3);
}

#[test]
fn fifty_reservoirs_and_curves_of_680_rows() {
    for (name, reference, most_gap) in [("basin-50", 0.566_074_78, 0.01), ("colorado-whole-curves", 0.774_430_68, 0.02)]
    {
        let Some(path) = shared(&format!("cases/{name}.json")) else { return };
        let scenario: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        let result = convex(&scenario, 1.0);
        Checker::new(&scenario).check(&result);
        let objective = &result["objective"];
        assert!(
            number(&objective["value"]) <= reference && number(&objective["gap"]) <= most_gap,
            "{name}: {objective}"
        );
        assert!(result["water_value"].as_object().is_some_and(|values| !values.is_empty()), "{name}");
    }
}

/// Thirteen lakes in a tree over ten years, each with a plant that works down to the level of the next.
fn basin() -> Value {
    let (mut nodes, mut links, mut demands) = (Vec::new(), Vec::new(), Vec::new());
    for n in 0..13_u32 {
        let (id, size, floor) =
            (format!("r{n}"), f64::from(300 + 450 * (n * 7 % 5)), f64::from(20 + 60 * (n + 1).ilog2()));
        let inflow: Vec<f64> = (0..120).map(|t| f64::from(20 + (t % 12) * (7 + (t / 12 + n) % 9))).collect();
        let curve = json!([[floor, 0, 0], [floor + 20.0, 0.2 * size, 9], [floor + 45.0, size, 30]]);
        let storage = json!({ "initial": 0.7 * size, "min": 0.2 * size, "max": size, "final_min": 0.7 * size });
        nodes.push(json!({ "id": id, "inflow": inflow, "evaporation": 80, "storage": storage, "curve": curve }));
        let (mut plant, mut spillway) = (
            json!({ "id": format!("t{n}"), "from": id, "max": 1_500 / (n + 1), "turbine": { "coefficient": 8.6, "capacity": 250 / (n + 1) } }),
            json!({ "id": format!("s{n}"), "from": id }),
        );
        match n.checked_sub(1) {
            Some(before) => {
                (plant["to"], spillway["to"]) = (format!("r{}", before / 2).into(), format!("r{}", before / 2).into())
            }
            None => plant["turbine"]["tailwater"] = 5.into(),
        }
        links.extend([plant, spillway]);
        demands.push(json!({ "id": format!("d{n}"), "from": id, "sector": "domestic", "amount": 25 }));
    }
    river(120, nodes.into(), links.into(), demands.into())
}

#[test]
fn a_large_basin_is_proven_closely_and_with_the_same_bits_on_any_number_of_cores() {
    let on =
        |cores| rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap().install(|| convex(&basin(), 0.5));
    let result = on(1);
    Checker::new(&basin()).check(&result);
    assert!((1e-9..0.02).contains(&number(&result["objective"]["gap"])), "{}", result["objective"]);
    assert_eq!(result, on(3));
}

#[test]
fn the_storms_peak_release_is_below_its_peak_inflow_and_the_safe_flow() {
    let result = solved(&example("oroville-2017-storm"), 0.0, 0.0);
    let peak = numbers(&result["flow"]["downstream"]).into_iter().fold(0.0, f64::max) / 0.0864;
    // The inflow peaks at 4,403 m3/s, and 150,000 cfs is 4,247.5 m3/s.
    assert!(peak < 4_200.0, "{peak}");
}

/// Solves a case with priorities, whose goals are all best at their least and whose objective is a benefit. Its scores
/// and then its benefit must each be within 1e-4 of the best known, until one is better by more than that.
fn ranks_with_the_best_known(name: &str, scores: &[f64], benefit: f64) {
    let scenario = example(name);
    let (checker, result) = (Checker::new(&scenario), convex(&scenario, 1.0));
    checker.check(&result);
    let (found, value) = (checker.scores(&result), number(&result["objective"]["value"]));
    assert_eq!(found.len(), scores.len());
    let mut behind = found.iter().zip(scores).map(|(found, best)| found - best).chain([1.0 - value / benefit]);
    assert!(
        behind.find(|by| by.abs() > 1e-4).is_none_or(|by| by < 0.0),
        "{found:?} and {value} against {scores:?} and {benefit}"
    );
}

#[test]
fn the_colorado_by_seniority() {
    ranks_with_the_best_known("colorado-2000-2018", &[0.0, 0.0, 0.0, 0.0, 0.159_361], 135_312_679.0);
}

#[test]
fn iguacu_with_firm_power() {
    ranks_with_the_best_known("iguacu-firm-power", &[0.0], 217_006_411.0);
}

#[test]
fn iguacu_a_day_ahead() {
    ranks_with_the_best_known("iguacu-day-ahead", &[], 45_557_793.0);
}

#[test]
fn oroville_in_2015_by_priority() {
    ranks_with_the_best_known("oroville-2015-priorities", &[0.0, 0.0, 0.0, 0.0, 0.387_492], 465_051.4);
}
