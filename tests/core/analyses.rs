//! Policies, studies, frontiers and hindcasts.

use crate::cli::json_of;
use crate::support::checker::Checker;
use crate::support::{assert_all_near, assert_near, convex, example, model, number, numbers, result_of, river, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::hindcast::Trial;
use tailrace::engine::analysis::job::Job;
use tailrace::engine::analysis::policy::Policy;
use tailrace::engine::analysis::record::{Record, Years};
use tailrace::engine::analysis::what_if;
use tailrace::engine::model::Schedule;
use tailrace::engine::scenario::{Step, Unit};
use tailrace::engine::solve::task::{Work, finish};

#[test]
fn the_standard_policy_serves_stores_and_spills() {
    let scenario = river(
        4,
        json!([{ "id": "lake", "level": 50, "inflow": [9, 12, 0, 0], "storage": { "initial": 3, "max": 8 } }, { "id": "weir" }]),
        json!([
            { "id": "spill", "from": "lake", "to": "weir" },
            { "id": "plant", "from": "lake", "to": "weir", "max": 3, "turbine": { "coefficient": 9, "capacity": 50, "tailwater": 0 } },
            { "id": "sea", "from": "weir" },
        ]),
        json!([{ "id": "farm", "from": "lake", "sector": "agriculture", "amount": 4 }, { "id": "town", "from": "weir", "sector": "domestic", "amount": 1 }]),
    );
    let result = result_of(&scenario, Job::Standard);
    assert_all_near(&numbers(&result["storage"]["lake"]), &[3.0, 7.0, 8.0, 3.0, 0.0], 1e-7);
    assert_all_near(&numbers(&result["delivered"]["town"]), &[1.0; 4], 1e-7);
    assert_all_near(&numbers(&result["delivered"]["farm"]), &[4.0, 4.0, 4.0, 2.0], 1e-7);
    assert_all_near(&numbers(&result["flow"]["plant"]), &[1.0, 3.0, 1.0, 1.0], 1e-7);
    assert_all_near(&numbers(&result["flow"]["spill"]), &[0.0, 4.0, 0.0, 0.0], 1e-7);
}

#[test]
fn a_study_is_the_same_on_any_number_of_threads_and_matches_single_runs() {
    let arguments =
        ["study", "paper-2023", "--runs", "4", "--seed", "5", "--evaluations", "600", "--ablation", "--json"];
    let [one, three] = ["1", "3"].map(|threads| crate::cli::run(&arguments, "", &[("RAYON_NUM_THREADS", threads)]).1);
    assert_eq!(one, three);
    let study: Value = serde_json::from_str(&one).unwrap();
    let (ga, third) = (
        &study["solvers"]["ga"],
        json_of(&["solve", "paper-2023", "--solver", "ga", "--seed", "7", "--evaluations", "600"], ""),
    );
    assert_eq!((&ga["values"][2], &ga["balanced"][2]), (&third["objective"]["value"], &third["objective"]["balanced"]));
    let values = numbers(&ga["values"]);
    assert_eq!(number(&ga["worst"]), values.iter().copied().fold(0.0, f64::max));
    assert_near(number(&ga["mean"]), values.iter().sum::<f64>() / 4.0, 1e-15);
    assert_eq!(ga["zero_runs"], values.iter().filter(|value| **value == 0.0).count());
    assert_eq!(study["ranking"].as_array().unwrap().len(), 7);
}

#[test]
fn frontier_points_are_feasible_undominated_and_end_at_the_single_goal_optima() {
    for name in ["oroville-2015", "paper-2023"] {
        let (scenario, frontier) = (example(name), json_of(&["tradeoff", name, "--points", "12"], ""));
        let points = frontier["points"].as_array().unwrap();
        assert!(points.len() >= 9, "{}", points.len());
        points.iter().for_each(|point| Checker::new(&scenario).check(&point["result"]));
        let installed = model(&scenario).goals.installed_mwh;
        let costs = |point: &Value| {
            [
                number(&point["supply_shortage"]),
                number(&point["ecology_shortage"]),
                1.0 - number(&point["energy_mwh"]) / installed,
            ]
        };
        for (a, b) in (0..points.len()).flat_map(|a| (0..points.len()).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            assert!(costs(&points[a]).iter().zip(costs(&points[b])).any(|(a, b)| *a > b), "{a} dominates {b}");
        }
        for (index, goal) in ["supply", "ecology", "energy"].into_iter().enumerate() {
            let weights = with(json!({ "supply": 0, "ecology": 0, "energy": 0 }), &format!("/{goal}"), json!(1));
            let alone = convex(&with(scenario.clone(), "/objective", json!({ "weights": weights })), 0.0);
            assert_near(
                points.iter().map(|point| costs(point)[index]).fold(1.0, f64::min),
                number(&alone["objective"]["value"]),
                1e-6,
            );
        }
        assert!(points[0]["price"].as_str().unwrap().contains("GWh more costs"));
    }
}

#[test]
fn the_rolling_policy_cannot_see_ahead() {
    let whole = model(&example("oroville-2001-2019"));
    let trial = Trial::new(&whole.window(0..48, &whole.nodes.iter().map(|node| node.initial).collect::<Vec<_>>(), &[]));
    let mut changed = trial.model.clone();
    changed.nodes[0].inflow[30..].iter_mut().for_each(|inflow| *inflow *= 4.0);
    let first = |trial: &Trial, policy, periods: usize| {
        let Schedule { flow, delivered } = finish(trial.run(policy, &Work::default(), &|_| ())).schedule;
        flow.iter().chain(&delivered).map(|row| row[..periods].to_vec()).collect::<Vec<_>>()
    };
    let wetter = Trial::new(&changed);
    assert_eq!(first(&trial, Policy::Rolling, 30), first(&wetter, Policy::Rolling, 30));
    assert_ne!(first(&trial, Policy::Rolling, 48), first(&wetter, Policy::Rolling, 48));
    assert_ne!(first(&trial, Policy::Foresight, 30), first(&wetter, Policy::Foresight, 30));
}

#[test]
fn on_the_oroville_record_foresight_beats_rolling_which_beats_standard() {
    let free = (0..3).fold(example("oroville-2001-2019"), |scenario, n| {
        with(scenario, &format!("/nodes/{n}/storage/final_min"), Value::Null)
    });
    let scores = ["foresight", "rolling", "standard"].map(|policy| {
        let result = json_of(&["hindcast", "oroville-2001-2019", "--policy", policy], "");
        Checker::new(&free).check(&result);
        let gain = |(id, value): (&String, &Value)| {
            number(value) * (number(&result["storage"][id][228]) - number(&result["storage"][id][0]))
        };
        let gained: f64 = result["value_of_water_left"].as_object().unwrap().iter().map(gain).sum();
        assert_near(number(&result["score"]), number(&result["objective"]["value"]) - gained, 1e-12);
        number(&result["score"])
    });
    assert!(scores[0] < scores[1] && scores[1] < scores[2], "{scores:?}");
}

#[test]
fn each_whole_year_of_a_record_stands_in_for_the_inflow() {
    let mut values = vec![Some(10.0); 42];
    values[20] = None;
    let record = Record {
        node: "oroville".into(),
        start: "1990-07-01".into(),
        step: Step::Month,
        unit: Unit::M3PerSecond,
        values,
    };
    let model = model(&example("oroville-2015"));
    let years = Years::new(&model, &[record], 0.5).unwrap();
    assert_eq!(years.years, [1991, 1993]);
    let trial = years.trial(1993).unwrap();
    assert_near(trial.model.nodes[0].inflow[0], 13.392, 1e-9);
    assert_eq!(trial.model.demands[8].minimum, model.demands[8].minimum);
}

#[test]
fn a_release_changed_by_hand_passes_through_junctions_and_shows_what_it_breaks() {
    let model = model(&example("oroville-2015"));
    let best =
        tailrace::engine::report::read_schedule(&model, &convex(&example("oroville-2015"), 0.0).to_string()).unwrap();
    let outcome = what_if::with_decision(&model, &best, 4, 11, best.flow[4][11] + 5.0);
    assert_near(outcome.schedule.flow[7][11], 5.0, 1e-6);
    assert_eq!(outcome.violations.iter().map(|miss| miss.id.as_str()).collect::<Vec<_>>(), ["afterbay"]);
}
