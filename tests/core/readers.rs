//! The three readers of strangers' input never panic. `fuzz/` hunts for longer; what it finds is kept here.

use crate::support::random::Dice;
use crate::support::{convex, example, seeds, swarm};
use serde_json::{Value, json};
use tailrace::engine::import::{Options, read_curve, read_series};
use tailrace::engine::model::Model;
use tailrace::engine::scenario::{SolverKind, Step, Unit};

/// Every place in a tree, as a JSON pointer.
fn places(tree: &Value, pointer: &str) -> Vec<String> {
    let inner: Vec<(String, &Value)> = match tree {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => {
            items.iter().take(3).enumerate().map(|(index, value)| (index.to_string(), value)).collect()
        }
        _ => Vec::new(),
    };
    inner
        .into_iter()
        .flat_map(|(key, value)| places(value, &format!("{pointer}/{key}")))
        .chain([pointer.into()])
        .collect()
}

#[test]
fn a_scenario_with_any_field_spoilt_is_refused_or_solved_with_no_nan() {
    let odd = [
        json!(0),
        json!(-1),
        json!(1e15),
        json!(1e-200),
        json!(null),
        json!(""),
        json!([]),
        json!({}),
        json!(0.5),
        json!(3),
    ];
    let mut solved = 0;
    for seed in seeds(400) {
        let dice = &mut Dice::new(seed);
        let mut scenario = if dice.chance(0.5) {
            example("oroville-2015")
        } else {
            serde_json::from_str(include_str!("../frozen/scenario-1.json")).unwrap()
        };
        let all = places(&scenario, "");
        *scenario.pointer_mut(&all[dice.below(all.len())]).unwrap() = odd[dice.below(odd.len())].clone();
        if let Err(problems) = Model::from_json(&scenario.to_string()) {
            assert!(!problems.0.is_empty() && !problems.to_string().contains("NaN"), "seed {seed}: {problems}");
            continue;
        }
        for result in [convex(&scenario, 0.0), swarm(&scenario, SolverKind::PsoCsa, seed, 100)] {
            // JSON writes NaN and infinity as null.
            let numbers = json!([
                result["storage"],
                result["flow"],
                result["delivered"],
                result["energy"],
                result["objective"]["value"]
            ]);
            assert!(!numbers.to_string().contains("null"), "seed {seed}");
        }
        solved += 1;
    }
    assert!(solved > 50);
}

fn read_every_way(bytes: &[u8]) -> bool {
    let reshaped = Options { step: Some(Step::Week), unit: Some(Unit::Cfs), trim: true, ..Options::default() };
    let has_series = [Options::default(), reshaped]
        .map(|options| read_series(bytes, &options).is_ok_and(|dated| dated.mean().is_none_or(f64::is_finite)));
    read_curve(bytes, &Options::default()).is_ok() | has_series[0]
}

#[test]
fn a_table_with_bytes_spoilt_is_read_or_refused() {
    let samples = [
        b"# note\nDate,Time,Flow (cfs)\n1/30/15,00:00,\"1,200\"\n1/30/15,01:00,-999\n1/30/15,02:00,3.5\n".to_vec(),
        b"WY Oct Nov Dec Jan Feb Mar Apr May Jun Jul Aug Sep\n2000 1 2 3 4 5 6 7 8 9 10 11 12\n".to_vec(),
        b"year;month;day;q\n2015;1;31;1,5\n2015;2;1;2\n".to_vec(),
        crate::import::workbook(&["Flows"]),
    ];
    let spoilt = |seed| {
        let dice = &mut Dice::new(seed);
        let mut bytes = samples[dice.below(samples.len())].clone();
        for _ in 0..=dice.below(4) {
            let (at, alphabet) = (dice.below(bytes.len()), b"0123456789,;\t\n\"-/.: e\xb3\0");
            bytes.splice(at..at + dice.below(2), (0..dice.below(3)).map(|_| alphabet[dice.below(alphabet.len())]));
        }
        bytes
    };
    assert!(seeds(3_000).filter(|seed| read_every_way(&spoilt(*seed))).count() > 500);
}
