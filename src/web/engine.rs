//! The WebAssembly module of the first view: it draws and solves, and leaves the analyses to a module of their own.

mod bridge;
mod common;

use bridge::{from_js, to_js};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tailrace::engine::analysis::job::{Answer, SolverRun as Runner};
use tailrace::engine::model::Model;
use tailrace::engine::scenario::Settings;
use wasm_bindgen::prelude::*;

fn main() {}

/// The one kind of job that this module runs.
#[derive(Deserialize)]
struct Job {
    solve: Settings,
}

#[derive(Serialize)]
struct Output {
    answer: Answer,
}

fn start(model: Arc<Model>, job: JsValue) -> Result<Runner, JsValue> {
    Runner::new(model, &from_js::<Job>(job)?.solve).map_err(common::thrown)
}

fn step(runner: &mut Runner, _seconds: impl Fn() -> f64) -> Option<JsValue> {
    runner.solver.step()?;
    Some(to_js(&Output { answer: runner.snapshot()? }))
}

fn interim(_: &mut Runner) -> JsValue {
    JsValue::NULL
}
