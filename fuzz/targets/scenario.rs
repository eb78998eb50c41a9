//! Any text is refused, or is a model that simulates to finite numbers and survives being written and read again.
#![no_main]

use tailrace::engine::model::Model;
use tailrace::engine::scenario::Scenario;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok((scenario, model)) = Model::from_json(text) else { return };
    let outcome = model.simulate(model.least_schedule());
    assert!(outcome.storage.iter().chain(&outcome.energy).flatten().all(|value| value.is_finite()));
    assert!(model.goals.value(&outcome.totals).is_none_or(f64::is_finite));
    assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap().to_value(), scenario.to_value());
});
