//! A second, plain implementation of the scenario format. It shares no code with the model: it reads a scenario and a
//! result as JSON, and works out the balances, the limits, the energy, the scores and the objective again.

mod calendar;
mod energy;
mod limits;
mod objective;
mod priorities;
mod series;
mod tables;
mod transit;
mod units;

use super::{number, numbers};
use calendar::{Period, Step};
use serde_json::Value;
use units::Units;

pub struct Checker<'a> {
    scenario: &'a Value,
    step: Step,
    periods: Vec<Period>,
    units: Units,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn id(part: &Value) -> &str {
    part["id"].as_str().unwrap()
}

fn or(value: &Value, default: f64) -> f64 {
    value.as_f64().unwrap_or(default)
}

fn flow(link: &Value, result: &Value, t: usize) -> f64 {
    number(&result["flow"][id(link)][t])
}

fn delivered(demand: &Value, result: &Value, t: usize) -> f64 {
    number(&result["delivered"][id(demand)][t])
}

/// At the start of period `t`. A junction holds nothing.
fn stored(node: &Value, result: &Value, t: usize) -> f64 {
    if node["storage"].is_null() { 0.0 } else { number(&result["storage"][id(node)][t]) }
}

impl<'a> Checker<'a> {
    pub fn new(scenario: &'a Value) -> Self {
        let time = &scenario["time"];
        let step = Step::named(&time["step"]);
        let periods = step.periods_from(&time["start"]).take(number(&time["periods"]) as usize).collect();
        Self { scenario, step, periods, units: Units::of(&scenario["units"]) }
    }

    /// Panics unless the result is feasible, and all that it derives from its schedule is right.
    pub fn check(&self, result: &Value) {
        assert!(
            result["status"] != "infeasible" && list(&result["violations"]).is_empty(),
            "{}\n{}",
            result["reasons"],
            self.scenario
        );
        self.check_limits(result);
        self.check_transit(result);
        self.check_energy(result);
        self.check_priorities(result);
        match self.objective(result) {
            Some(value) => self.assert_reported(format_args!("the objective"), &result["objective"]["value"], value),
            None => assert!(result["objective"]["value"].is_null(), "{}\n{}", result["objective"], self.scenario),
        }
    }

    #[track_caller]
    fn assert_reported(&self, what: std::fmt::Arguments, reported: &Value, expected: f64) {
        assert!(
            reported.as_f64().is_some_and(|value| (value - expected).abs() <= 1e-9 * expected.abs() + 1e-9),
            "{what} is reported as {reported}, but is {expected}\n{}",
            self.scenario
        );
    }

    fn all(&self, parts: &str) -> &'a [Value] {
        list(&self.scenario[parts])
    }

    fn find(&self, parts: &str, name: &Value) -> &'a Value {
        self.all(parts).iter().find(|part| part["id"] == *name).unwrap()
    }

    fn horizon(&self) -> std::ops::Range<usize> {
        0..self.periods.len()
    }

    /// A link's mean flow in m3/s.
    fn rate(&self, link: &Value, result: &Value, t: usize) -> f64 {
        self.periods[t].rate_of(flow(link, result, t))
    }

    /// The format's H.
    fn hedged(&self, share: f64) -> f64 {
        let hedging = or(&self.scenario["objective"]["hedging"], 0.5);
        (1.0 - hedging) * share + hedging * share * share
    }
}
