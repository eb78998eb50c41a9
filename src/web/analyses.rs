//! The WebAssembly module that has all of `engine`, and every analysis too. The page fetches it when a question needs it.

mod bridge;
mod common;
mod exhibits;

use bridge::{from_js, to_js};
use std::sync::Arc;
use tailrace::engine::analysis::job::Runner;
use tailrace::engine::model::Model;
use wasm_bindgen::prelude::*;

fn main() {}

fn start(model: Arc<Model>, job: JsValue) -> Result<Runner, JsValue> {
    Runner::new(model, from_js(job)?).map_err(common::thrown)
}

/// `seconds` gives the time that the job has taken so far.
fn step(runner: &mut Runner, seconds: impl Fn() -> f64) -> Option<JsValue> {
    let mut output = runner.step()?;
    output.set_seconds(Some(seconds()));
    Some(to_js(&output))
}

fn interim(runner: &mut Runner) -> JsValue {
    to_js(&runner.interim())
}
