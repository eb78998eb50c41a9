//! Real agencies' files and Oroville's observed operation. They lie beside the checkout, and are not part of it.

use crate::support::{assert_near, example, model, number, river, shared, with};
use serde_json::{Value, json};
use tailrace::engine::import::{Options, read_series};
use tailrace::engine::model::Schedule;

#[test]
fn every_agency_file_reads_to_its_counts_dates_and_mean() {
    let Some(path) = shared("records/expected.json") else { return };
    let expected: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    for (name, expected) in expected["files"].as_object().unwrap() {
        let bytes = std::fs::read(path.with_file_name(name)).unwrap();
        let named = Options { column: expected["column"].as_str().map(String::from), ..Options::default() };
        let dated = read_series(&bytes, &Options::default()).or_else(|_| read_series(&bytes, &named)).unwrap();
        let found =
            json!([dated.records, dated.values.iter().flatten().count(), dated.missing, dated.absent, dated.step]);
        assert_eq!(
            found,
            json!(["records", "values", "missing", "absent_steps", "step"].map(|field| &expected[field])),
            "{name}"
        );
        for (t, field) in [(0, "first_date"), (dated.values.len() - 1, "last_date")] {
            assert!(dated.calendar().unwrap().iso(t).starts_with(expected[field].as_str().unwrap()), "{name}");
        }
        assert_near(dated.mean().unwrap(), number(&expected["mean"]), 1e-6);
    }
}

/// `cargo test replay -- --nocapture` prints the figures in `docs/measurements.md`.
#[test]
fn a_replay_of_the_observed_outflows_follows_the_observed_storage() {
    let (Some(months), Some(reported)) =
        (shared("records/oroville-monthly.csv"), shared("records/oroville-generation-annual.csv"))
    else {
        return;
    };
    let column = |path: &std::path::Path, column: usize| -> Vec<f64> {
        std::fs::read_to_string(path)
            .unwrap()
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(column).unwrap().parse().unwrap())
            .collect()
    };
    let (inflow, outflow, observed) = (column(&months, 1), column(&months, 2), column(&months, 3));
    // From the end of one month, with the example's curve and mean evaporation, and all that the plant can pass through it.
    let replay = |after: usize, periods: usize| {
        let (mut lake, mut plant) =
            (example("oroville-2015")["nodes"][0].take(), example("oroville-2015")["links"][0].take());
        (lake["inflow"], lake["storage"]) =
            (json!(inflow[after + 1..][..periods]), json!({ "initial": observed[after], "min": 37, "max": 4_700 }));
        (plant["to"], plant["turbine"]["tailwater"]) = (Value::Null, json!(68));
        let start = format!("{}-{:02}-01", 2000 + (after + 10) / 12, (after + 10) % 12 + 1);
        let model = model(&with(
            river(periods, json!([lake]), json!([plant, { "id": "spill", "from": "oroville" }]), json!([])),
            "/time/start",
            json!(start),
        ));
        let through = |(out, max): (&f64, &f64)| (out.min(*max), out - out.min(*max));
        let (turbine, spill) = outflow[after + 1..].iter().zip(&model.links[0].max).map(through).unzip();
        model.simulate(Schedule { flow: vec![turbine, spill], delivered: Vec::new() })
    };
    let errors = |after: usize, periods: usize| {
        replay(after, periods).storage[0][1..]
            .iter()
            .zip(&observed[after + 1..])
            .map(|(ours, seen)| ours - seen)
            .collect::<Vec<f64>>()
    };
    let summary = |name: &str, errors: Vec<f64>| {
        let rms = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        println!(
            "{name}: rms {rms:.1} hm3, worst {:.1} hm3",
            errors.iter().fold(0.0, |worst: f64, error| worst.max(error.abs()))
        );
        rms
    };
    let (yearly, whole) = (
        summary("restarted each January", (0..19).flat_map(|year| errors(2 + 12 * year, 12)).collect()),
        summary("never restarted", errors(0, 239)),
    );
    let residuals: f64 = std::fs::read_to_string(&months)
        .unwrap()
        .lines()
        .filter_map(|line| line.rsplit(',').next()?.parse::<f64>().ok())
        .sum();
    println!("the record's own residuals sum to {residuals:.1} hm3");
    for (year, reported) in column(&reported, 0).into_iter().zip(column(&reported, 1)) {
        let ours = replay(2 + 12 * (year as usize - 2001), 12).totals.energy / 1e3;
        println!("{year}: {ours:.0} GWh, reported {reported:.0}");
        // All outflow is taken through the plant here, which overstates a drought; and in 2017 the spillway failed.
        assert!(year == 2017.0 || (ours / reported - 1.0).abs() < 0.2);
    }
    assert!(yearly < 0.01 * 4_363.5 && whole < 0.1 * 4_363.5);
}
