//! Operating without knowing the future: the learnt policy, the outlook and the yield.

use crate::cli::{json_of, run};
use crate::support::checker::Checker;
use crate::support::{assert_all_near, assert_near, example, number, numbers, restricted, river, seeds, shared, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::{Job, Runner};
use tailrace::engine::import::{Options, read_members};
use tailrace::engine::model::Model;
use tailrace::engine::report::{System, analyses};

fn single(inflow: Value, periods: usize, (initial, max): (f64, f64), amount: f64) -> Value {
    river(
        periods,
        json!([{ "id": "lake", "inflow": inflow, "storage": { "initial": initial, "max": max } }]),
        json!([{ "id": "spill", "from": "lake" }]),
        json!([{ "id": "town", "from": "lake", "sector": "domestic", "amount": amount }]),
    )
}

/// One full reservoir on a public record of 76 years, with a demand of some share of its mean inflow.
pub fn long_river(capacity: f64, share: f64) -> Option<Value> {
    let text = std::fs::read_to_string(shared("records/resx-monthly.csv")?).unwrap();
    let inflow: Vec<f64> = text.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).collect();
    let scenario = single(json!(inflow), 912, (capacity, capacity), share * inflow.iter().sum::<f64>() / 912.0);
    Some(with(with(scenario, "/time/start", json!("1925-01-01")), "/objective/hedging", json!(1)))
}

/// The sum of the squared shortages, from a period on.
pub fn penalty(scenario: &Value, result: &Value, first: usize) -> f64 {
    let amount = number(&scenario["demands"][0]["amount"]);
    numbers(&result["delivered"]["town"])[first..].iter().map(|got| (1.0 - got / amount).powi(2)).sum()
}

/// Years with wet and dry spells, and with months of no inflow and of less than none.
fn made_up(years: usize) -> Vec<f64> {
    let month = |t: usize| {
        (6.0 + 4.0 * (t as f64 * std::f64::consts::FRAC_PI_6).sin()
            + 3.0 * (t as f64 * 0.113).sin()
            + 2.0 * (t as f64 * 2.9).cos())
        .round()
            - 1.0
    };
    (0..12 * years).map(month).collect()
}

/// What a command prints as JSON, whatever it warns of.
fn despite_warnings(arguments: &[&str], scenario: &Value) -> Value {
    serde_json::from_str(&run(&[arguments, &["--json"]].concat(), &scenario.to_string(), &[]).1).unwrap()
}

/// What a job of the operating kind prints as JSON, or its error.
fn answer(scenario: &Value, job: Value) -> Result<Value, String> {
    let model = std::sync::Arc::new(Model::read_for_operating(&scenario.to_string(), Some(0.0)).unwrap());
    let runner = Runner::new(model.clone(), serde_json::from_value::<Job>(job).unwrap())
        .map_err(|problems| problems.to_string())?;
    Ok(analyses::operating(&model, &runner.finish(), System::default()).unwrap().1)
}

#[test]
fn on_a_long_record_the_learnt_policy_matches_a_dynamic_programme_and_rolling_hedges() {
    for (capacity, share, standard, seen, unseen) in
        [(61.9, 0.3, 20.274, 12.9, 4.4), (1_238.0, 0.95, 26.645, 12.2, 3.8)]
    {
        let Some(scenario) = long_river(capacity, share) else { return };
        let score = |flags: &[&str], first: usize| {
            let result = json_of(&[&["hindcast", "-", "--policy"], flags].concat(), &scenario.to_string());
            Checker::new(&scenario).check(&result);
            assert!(flags.len() == 1 || result["trained_on"] == flags[2]);
            penalty(&scenario, &result, first)
        };
        assert_near(score(&["standard"], 0), standard, 1e-3);
        assert!(score(&["rolling"], 0) < standard);
        assert!(score(&["stochastic", "--train", "all"], 0) <= seen);
        assert!(score(&["stochastic", "--train", "1925-1962"], 456) <= unseen);
    }
}

#[test]
fn two_small_stochastic_problems_get_their_exact_answers() {
    let paths = |count: usize, inflow: &dyn Fn(usize) -> Vec<f64>| (0..count).map(inflow).collect::<Vec<_>>();
    let problems = [
        (
            (200.0, 200.0),
            150.0,
            vec![50.0, 100.0, 150.0],
            paths(27, &|path| [1, 3, 9].map(|every| (path / every % 3 * 50) as f64).into()),
            25_000.0 / 3.0,
        ),
        ((0.0, 8.0), 6.0, vec![5.0, 5.0], paths(2, &|path| vec![6.0, [2.0, 10.0][path]]), 10.0),
    ];
    for (storage, amount, costs, values, least) in problems {
        let scenario = with(single(json!(0), costs.len(), storage, amount), "/demands/0/value", json!(costs));
        let outlook = answer(
            &with(scenario, "/objective/kind", json!("benefit")),
            json!({ "outlook": { "members": [{ "node": "lake", "values": values }] } }),
        )
        .unwrap();
        let cost = |member: &Value| {
            numbers(&member["delivered"]["town"])
                .iter()
                .zip(&costs)
                .map(|(got, cost)| (amount - got) * cost)
                .sum::<f64>()
        };
        assert_near(
            outlook["members"].as_array().unwrap().iter().map(cost).sum::<f64>() / values.len() as f64,
            least,
            1e-6 * least,
        );
    }
}

#[test]
fn with_one_member_the_learnt_policy_comes_near_a_published_optimum_of_four_reservoirs() {
    let scenario = with(example("four-reservoir-discrete"), "/time/step", json!("day"));
    let members = json!([{ "node": scenario["nodes"][0]["id"], "values": [vec![2.0; 12]] }]);
    let member = &answer(&scenario, json!({ "outlook": { "members": members } })).unwrap()["members"][0];
    let model = crate::support::model(&scenario);
    let outcome = model.simulate(tailrace::engine::report::read_schedule(&model, &member.to_string()).unwrap());
    assert!(outcome.is_feasible(), "{:?}", outcome.violations);
    assert_near(outcome.totals.benefit, 401.3, 2.0);
}

#[test]
fn on_random_networks_the_learnt_policy_never_lets_out_water_that_is_not_there() {
    for scenario in seeds(60).map(restricted::network) {
        let model = crate::support::model(&scenario);
        let (node, unit) = (model.headwater(), "hm3");
        let values = [0.5, 1.0, 1.5].map(|share| node.inflow.iter().map(|inflow| share * inflow).collect::<Vec<_>>());
        let outlook = answer(
            &scenario,
            json!({ "outlook": { "members": [{ "node": node.id, "values": values, "unit": unit }] } }),
        )
        .unwrap();
        let outcome = model
            .evaluate(tailrace::engine::report::read_schedule(&model, &outlook["members"][1].to_string()).unwrap());
        for (n, node) in model.reservoirs() {
            assert_all_near(
                &outcome.storage[n],
                &numbers(&outlook["members"][1]["storage"][&node.id]),
                10.0 * model.tolerance,
            );
        }
    }
}

#[test]
fn no_policy_but_foresight_moves_when_later_inflows_change() {
    let (inflow, mut wetter) = (made_up(16), made_up(16));
    wetter[150..].iter_mut().for_each(|inflow| *inflow = 3.0 * *inflow + 4.0);
    assert!(inflow.contains(&0.0) && inflow.iter().any(|inflow| *inflow < 0.0));
    for policy in ["standard", "rules", "stochastic", "rolling", "foresight"] {
        let [before, after] = [&inflow, &wetter].map(|inflow| {
            let mut scenario = with(single(json!(inflow), 192, (30.0, 60.0), 5.0), "/objective/hedging", json!(1));
            let zones = json!([{ "above": 20 }, { "supply": { "town": 0.8 } }]);
            scenario = with(
                with(scenario, "/format", json!(2)),
                "/rules",
                json!([{ "reservoirs": ["lake"], "zones": zones }]),
            );
            let result = run(
                &["hindcast", "-", "--policy", policy, "--train", "2001-2010", "--json"],
                &scenario.to_string(),
                &[],
            )
            .1;
            numbers(&serde_json::from_str::<Value>(&result).unwrap()["delivered"]["town"])
        });
        assert_eq!(before[..150] == after[..150], policy != "foresight", "{policy}");
        assert_ne!(before, after);
    }
}

#[test]
fn by_default_each_year_is_decided_by_a_policy_that_did_not_learn_from_it() {
    let mut changed = made_up(15);
    changed[18..36].iter_mut().for_each(|inflow| *inflow += 9.0);
    let decided = |inflow: &[f64], flags: &[&str]| {
        let scenario = with(single(json!(inflow), 180, (8.0, 60.0), 5.5), "/objective/hedging", json!(1));
        let result: Value = serde_json::from_str(
            &run(&[&["hindcast", "-", "--policy", "stochastic", "--json"], flags].concat(), &scenario.to_string(), &[])
                .1,
        )
        .unwrap();
        (numbers(&result["delivered"]["town"])[..18].to_vec(), result["trained_on"].clone())
    };
    assert_eq!(decided(&made_up(15), &[]), (decided(&changed, &[]).0, json!("other years")));
    assert_ne!(decided(&made_up(15), &["--train", "all"]), decided(&changed, &["--train", "all"]));
}

#[test]
fn an_outlook_runs_the_records_years_on_a_horizon_that_it_does_not_cover() {
    // Each year has one inflow: 1, 2, 3 and 4 hm3 a month.
    let values: Vec<usize> = (0..48).map(|t| t / 12 + 1).collect();
    let scenario = with(
        single(json!({ "start": "1990-01-01", "values": values }), 3, (4.0, 6.0), 3.0),
        "/time/start",
        json!("2027-02-01"),
    );
    let outlook = despite_warnings(&["outlook", "-", "--policy", "standard", "--below", "lake=2.5"], &scenario);
    assert_eq!(
        (&outlook["members"][0]["name"], &outlook["members"][3]["storage"]["lake"]),
        (&json!("1990"), &json!([4.0, 5.0, 6.0, 6.0]))
    );
    assert_eq!(outlook["below"], json!([{ "node": "lake", "level": 2.5, "chance": [0.25, 0.5, 0.5] }]));
    assert_eq!(
        (&outlook["shortage"]["town"], &outlook["release"]),
        (&json!([0.0, 0.0, 0.25]), &json!({ "spill": 0.0, "town": 3.0 }))
    );
    assert!(outlook["warnings"][0].as_str().unwrap().contains("ten years"));
    let (status, _, errors) = run(&["solve", "-"], &scenario.to_string(), &[]);
    assert!(status == 2 && errors.contains("use outlook"), "{errors}");
    assert!(run(&["check", "-"], &scenario.to_string(), &[]).1.contains("Warning"));
}

#[test]
fn members_that_have_been_alike_so_far_get_the_same_decisions() {
    let values: Vec<Vec<f64>> =
        (0..6).map(|member| (0..14).map(|t| if t < 4 { 3.0 } else { member as f64 }).collect()).collect();
    let scenario = with(single(json!(0), 14, (10.0, 30.0), 4.0), "/objective/hedging", json!(1));
    let outlook =
        answer(&scenario, json!({ "outlook": { "members": [{ "node": "lake", "values": values }] } })).unwrap();
    let [driest, wettest] = [0, 5].map(|member| numbers(&outlook["members"][member]["delivered"]["town"]));
    assert_eq!((&driest[..4], number(&outlook["release"]["town"])), (&wettest[..4], driest[0]));
    assert!(driest[0] < 4.0 && driest[4] < wettest[4]);
}

#[test]
fn a_short_forecast_leaves_the_water_that_the_record_shows_to_be_needed() {
    let scenario = with(single(json!(made_up(15)), 180, (30.0, 60.0), 7.0), "/objective/hedging", json!(1));
    let forecast = |scenario: &Value| {
        let members = json!([{ "node": "lake", "values": [[1.0, 1.0], [2.0, 2.0]] }]);
        answer(scenario, json!({ "outlook": { "periods": 2, "members": members } })).unwrap()
    };
    // The record's mean is 5 hm3 a month, so 7 cannot last. With no record, nothing says so.
    assert!(number(&forecast(&scenario)["release"]["town"]) < 6.5);
    let blind = forecast(&with(single(json!(1), 2, (30.0, 60.0), 7.0), "/objective/hedging", json!(1)));
    assert_near(number(&blind["release"]["town"]), 7.0, 1e-6);
    assert!(blind["warnings"].to_string().contains("may draw the reservoirs down"));
}

#[test]
fn with_travel_times_and_dead_storage_the_learnt_policy_keeps_every_limit() {
    let path = "tests/inputs/scenarios/travel-and-dead-storage.json";
    let result = json_of(&["hindcast", path, "--policy", "stochastic"], "");
    let flows: Vec<f64> = result["flow"].as_object().unwrap().values().flat_map(numbers).collect();
    assert!(flows.iter().all(|flow| (0.0..420.0).contains(flow)));
    assert_eq!(result["violations"], json!([]));
}

#[test]
fn derived_rules_never_cut_a_senior_demand_deeper_than_a_junior_one() {
    let demands =
        json!(["senior", "junior"].map(|id| json!({ "id": id, "from": "lake", "sector": "domestic", "amount": 3 })));
    let scenario =
        with(with(single(json!(made_up(12)), 144, (30.0, 60.0), 0.0), "/demands", demands), "/format", json!(2));
    let scenario = with(scenario, "/objective/priorities", json!([{ "supply": ["senior"] }, { "supply": ["junior"] }]));
    for seed in ["1", "2", "3"] {
        let ruled = despite_warnings(&["rules", "-", "--seed", seed, "--evaluations", "300"], &scenario);
        for zone in ruled["rules"][0]["zones"].as_array().unwrap() {
            let [senior, junior] = ["senior", "junior"].map(|id| zone["supply"][id].as_f64().unwrap_or(1.0));
            assert!(senior >= junior, "{zone}");
        }
    }
}

#[test]
fn a_forecast_is_read_with_or_without_dates_and_refused_when_ragged() {
    let read = |text: &str| read_members(text.as_bytes(), &Options::default()).map_err(|error| error.to_string());
    let texts = [
        "date,a,b\n2027-01-01,1,30\n2027-02-01,2,-4\n",
        "year;month;1991;1992\n2027;1;1,0;30\n2027;2;2,0;-4\n",
        "period,1991,1992\n1,1,30\n2,2,-4\n",
        "1991,1992\n1,30\n2,-4\n",
        "a\tb\n1\t30\n2\t-4\n",
        "1,30\n2,-4\n",
        "month,a,b\nJan,1,30\nFeb,2,-4\n",
    ];
    texts.iter().for_each(|text| {
        assert_eq!(read(text).map(|members| members.values), Ok(vec![vec![1.0, 2.0], vec![30.0, -4.0]]), "{text}")
    });
    assert!(read("a,b\n1,3\n2,4\n5,\n").unwrap_err().contains("unequal length: \"a\" has 3 values, and \"b\" has 2"));
    assert!(read("a,b\n1,3\n2,\n5,6\n").unwrap_err().contains("Line 3"));
}

#[test]
fn short_records_wrong_rivers_and_unknown_ids_are_named() {
    let of_years = |years: usize| single(json!(made_up(years)), 12 * years, (30.0, 60.0), 5.0).to_string();
    let refusals: [(&[&str], usize, &str); 10] = [
        (&["outlook", "-", "--periods", "0"], 12, "must lie from 1 to the horizon's 144"),
        (&["hindcast", "-", "--policy", "stochastic"], 2, "at least three years"),
        (&["rules", "-"], 2, "at least three years"),
        (&["outlook", "-"], 2, "at least three years"),
        (&["hindcast", "-", "--train", "1990-2002"], 12, "holds 2 years"),
        (&["rules", "-"], 1, "has 1 year."),
        (&["rules", "-", "--zones", "1"], 12, "from 2 to 12"),
        (&["yield", "-", "--demand", "twon"], 12, "nearest known name is \"town\""),
        (&["outlook", "-", "--below", "lak=3"], 12, "no node with the id \"lak\""),
        (&["simulate", "-", "--policy", "rules"], 12, "has none"),
    ];
    for (arguments, years, cause) in refusals {
        let (status, _, errors) = run(arguments, &of_years(years), &[]);
        assert!(status == 2 && errors.contains(cause), "{arguments:?}: {errors}");
    }
    let (_, _, errors) = run(&["outlook", "colorado-2000-2018", "--below", "lake mead=320"], "", &[]);
    assert!(errors.contains("Lake Mead has the id \"mead\""), "{errors}");
    for (years, is_warned) in [(9, true), (10, false)] {
        assert_eq!(
            run(&["hindcast", "-", "--policy", "stochastic"], &of_years(years), &[]).1.contains("Warning: Under ten"),
            is_warned
        );
    }
    for (record, is_warned) in [("iguacu-2011-2015", true), ("oroville-2001-2019", false)] {
        let said = run(&["hindcast", "oroville-2015", "--policy", "standard", "--record", record], "", &[]).1;
        assert_eq!(said.contains("the scenario's own inflow"), is_warned, "{said}");
    }
}

#[test]
fn the_yield_is_what_the_driest_stretch_allows() {
    // Three dry months share the 6 hm3 in store and their own 3; if one period in five may fail, two of them do.
    let scenario = single(json!([9, 1, 1, 1, 9]), 5, (6.0, 6.0), 2.0);
    for (reliability, expected) in [("1", 3.0), ("0.8", 4.0)] {
        let found = despite_warnings(&["yield", "-", "--demand", "town", "--reliability", reliability], &scenario);
        assert_all_near(
            &["yield", "factor", "reliability"].map(|field| number(&found[field])),
            &[expected, expected / 2.0, reliability.parse().unwrap()],
            1e-5,
        );
    }
    let Some(long) = long_river(500.0, 0.3) else { return };
    for (reliability, published) in [("0.95", 107.83), ("1", 71.58)] {
        let found = json_of(&["yield", "-", "--demand", "town", "--reliability", reliability], &long.to_string());
        assert_near(number(&found["yield"]), published, 1e-3 * published);
    }
}
