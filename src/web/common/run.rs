//! A worker's side: one job, advanced in slices. Each module says at its root which jobs it runs.

use super::{compile, from_js, to_js};
use crate::Runner;
use std::cell::RefCell;
use std::sync::Arc;
use tailrace::engine::model::Model;
use tailrace::engine::solve::convex::errand::{Errand, Solved};
use wasm_bindgen::prelude::*;

thread_local! {
    /// The last scenario and its model, since jobs come in runs on the same one.
    static COMPILED: RefCell<Option<(String, Arc<Model>)>> = const { RefCell::new(None) };
}

/// A job under way.
#[wasm_bindgen]
pub struct Run {
    runner: Runner,
    busy_milliseconds: f64,
}

#[wasm_bindgen]
impl Run {
    /// Sets up a job.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: String, job: JsValue) -> Result<Run, JsValue> {
        let known = COMPILED.take().filter(|(text, _)| *text == scenario).map(|(_, model)| model);
        let model = known.map_or_else(|| compile(&scenario), Ok)?;
        COMPILED.set(Some((scenario, model.clone())));
        // An offer may be left from a job that was cancelled.
        Errand::offered();
        Ok(Self { runner: crate::start(model, job)?, busy_milliseconds: 0.0 })
    }

    /// Works for about some milliseconds, or until a share of the job is done. Returns the output, or null before the end.
    pub fn advance(&mut self, milliseconds: f64, until_done: f64) -> JsValue {
        let start = js_sys::Date::now();
        loop {
            let output = crate::step(&mut self.runner, || (self.busy_milliseconds + js_sys::Date::now() - start) / 1e3);
            let elapsed = js_sys::Date::now() - start;
            if output.is_some() || !(0.0..milliseconds).contains(&elapsed) || self.runner.progress().done >= until_done
            {
                self.busy_milliseconds += elapsed;

                return output.unwrap_or(JsValue::NULL);
            }
        }
    }

    /// How far it has come.
    pub fn progress(&self) -> JsValue {
        to_js(&self.runner.progress())
    }

    /// What a search for rules, or an errand, has found since it was last asked, or null.
    pub fn interim(&mut self) -> JsValue {
        crate::interim(&mut self.runner)
    }

    /// Work that other workers could take over, if any has come up since it was last asked; or null.
    pub fn offer(&self) -> JsValue {
        to_js(&Errand::offered())
    }

    /// Takes what another worker has done of an offer.
    pub fn accept(&self, solved: JsValue) -> Result<(), JsValue> {
        from_js(solved).map(Solved::deliver)
    }

    /// A solver's best schedule so far, or null.
    pub fn snapshot(&mut self) -> JsValue {
        to_js(&self.runner.snapshot())
    }
}
