//! What the `engine` and `analyses` modules share: scenarios, links, drawing, and a worker's run.

mod calendar;
mod canvas;
pub mod dashboard;
mod run;

use crate::bridge::{from_js, to_js};
use serde_json::json;
use std::sync::Arc;
use tailrace::engine::model::Model;
use tailrace::engine::scenario::share::Shared;
use tailrace::engine::scenario::{FORMAT, Measure, Problems, Scenario, Settings, Unit, additions, examples};
use wasm_bindgen::prelude::*;

/// An `Error` whose `problems` lists each fault.
pub fn thrown(problems: Problems) -> JsValue {
    let error = js_sys::Error::new(&problems.to_string());
    js_sys::Reflect::set(&error, &"problems".into(), &to_js(&problems)).ok();
    error.into()
}

pub fn compile(scenario: &str) -> Result<Arc<Model>, JsValue> {
    Ok(Arc::new(Model::read_for_operating(scenario, None).map_err(thrown)?))
}

/// Settings come as JSON, so that an unknown one is refused and not passed over.
pub fn settings(json: &str) -> Result<Settings, JsValue> {
    let settings: Settings =
        serde_json::from_str(json).map_err(|error| thrown(Problems::one("settings", format!("{error}."))))?;
    settings.validate().map_err(thrown)?;
    Ok(settings)
}

/// Every problem in a scenario.
#[wasm_bindgen]
pub fn check(scenario: &str) -> JsValue {
    to_js(&Model::read_for_operating(scenario, None).err().unwrap_or(Problems(Vec::new())))
}

/// What a valid scenario allows, but probably does not mean.
#[wasm_bindgen]
pub fn warnings(scenario: &str) -> Result<JsValue, JsValue> {
    Ok(to_js(&compile(scenario)?.all_warnings().collect::<Vec<_>>()))
}

/// The oldest format that can hold a scenario, valid or not.
#[wasm_bindgen(js_name = formatNeeded)]
pub fn format_needed(scenario: &str) -> u32 {
    additions::format_needed(scenario)
}

/// The newest format that this version reads.
#[wasm_bindgen(js_name = newestFormat)]
pub fn newest_format() -> u32 {
    FORMAT
}

/// Some settings, checked, with the defaults of the rest. A swarm with no seed gets one.
#[wasm_bindgen(js_name = completeSettings)]
pub fn complete_settings(json: &str) -> Result<JsValue, JsValue> {
    let given = settings(json)?;
    let is_swarm = given.solver != tailrace::engine::scenario::SolverKind::Convex;
    let seed = if is_swarm { Some(given.seed_or_random().map_err(thrown)?) } else { given.seed };
    Ok(to_js(&Settings { seed, ..given }))
}

/// The built-in examples: name and text.
#[wasm_bindgen]
pub fn examples() -> JsValue {
    let entry = |example: &examples::Example| json!({ "name": example.name,  "json": example.json });
    to_js(&examples::ALL.iter().map(entry).collect::<Vec<_>>())
}

/// Each unit's name, what it measures, and its size in hm3, m3/s, metres or km2.
#[wasm_bindgen]
pub fn units() -> JsValue {
    let entry = |unit: &Unit| {
        let measure = match unit.measure() {
            Measure::Volume(_) => "volume",
            Measure::Rate(_) => "rate",
            Measure::Depth(_) => "depth",
            Measure::Level(_) => "level",
            Measure::Area(_) => "area",
        };
        json!({ "name": unit.name(), "measure": measure, "size": unit.measure().factor() })
    };
    to_js(&Unit::ALL.iter().map(entry).collect::<Vec<_>>())
}

/// A link's fragment.
#[wasm_bindgen(js_name = writeLink)]
pub fn write_link(
    scenario: &str,
    chosen: &str,
    view: Option<String>,
    period: Option<usize>,
) -> Result<String, JsValue> {
    Ok(Shared { scenario: Scenario::from_json(scenario).map_err(thrown)?, settings: settings(chosen)?, view, period }
        .fragment())
}

/// What a link holds, with the scenario as text.
#[wasm_bindgen(js_name = readLink)]
pub fn read_link(link: &str) -> Result<JsValue, JsValue> {
    let Shared { scenario, settings, view, period } = Shared::from_link(link).map_err(thrown)?;
    Ok(to_js(&json!({ "scenario": scenario.to_json(), "settings": settings, "view": view, "period": period })))
}
