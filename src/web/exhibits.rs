//! The page's side of an analysis: its jobs, and what their outputs add up to.

use crate::bridge::{from_js, to_js};
use crate::common::dashboard::Dashboard;
use crate::common::{compile, settings, thrown};
use serde_json::json;
use tailrace::engine::analysis::backtest::Request;
use tailrace::engine::analysis::job::{Job, Output};
use tailrace::engine::analysis::record::Record;
use tailrace::engine::analysis::{study, tradeoff};
use tailrace::engine::report::analyses::{self, Exhibit};
use tailrace::engine::scenario::Problems;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Dashboard {
    fn outputs(&self, name: &str) -> Vec<Output> {
        self.inner.outputs.get(name).iter().flat_map(|outputs| outputs.values().cloned()).collect()
    }

    /// Keeps an exhibit, and returns its sentences, the ids of its charts and tables, and its data as JSON.
    fn exhibit(&mut self, name: &str, exhibit: Exhibit, data: &impl serde::Serialize) -> JsValue {
        let charts: Vec<_> = exhibit.charts.iter().map(|chart| &chart.id).collect();
        let tables: Vec<_> = exhibit.tables.iter().map(|table| &table.id).collect();
        let summary = to_js(
            &json!({ "story": exhibit.story, "charts": charts, "tables": tables, "json": serde_json::to_string(data).ok() }),
        );
        self.inner.exhibits.insert(name.into(), exhibit);
        summary
    }

    /// Takes the output of an analysis's job.
    pub fn collect(&mut self, name: String, job: usize, output: JsValue) -> Result<(), JsValue> {
        self.inner.outputs.entry(name).or_default().insert(job, from_js(output)?);
        Ok(())
    }

    /// A study's jobs. The settings must have a seed.
    #[wasm_bindgen(js_name = studyJobs)]
    pub fn study_jobs(&self, chosen: &str, runs: usize, ablation: bool) -> Result<JsValue, JsValue> {
        Ok(to_js(
            &[Job::Reference]
                .into_iter()
                .chain(study_runs(chosen, runs, ablation)?.into_iter().map(Job::Study))
                .collect::<Vec<_>>(),
        ))
    }

    /// The study so far.
    pub fn study(&mut self, chosen: &str, ablation: bool) -> Result<JsValue, JsValue> {
        let study = Output::study(&self.inner.model, &study_runs(chosen, 1, ablation)?, &self.outputs("study"));
        Ok(self.exhibit("study", analyses::study(&self.inner.model, &study), &study))
    }

    /// A frontier's jobs: its ends, or once those are collected, the points between.
    #[wasm_bindgen(js_name = tradeoffJobs)]
    pub fn tradeoff_jobs(&self, points: usize) -> Result<JsValue, JsValue> {
        let (model, outputs) = (&self.inner.model, self.outputs("tradeoff"));
        let targets = match outputs.as_slice() {
            [] => tradeoff::ends(model, points).map_err(thrown)?,
            _ => tradeoff::between(model, &Output::frontier(model, &outputs).0, points),
        };
        Ok(to_js(&targets.into_iter().map(Job::Tradeoff).collect::<Vec<_>>()))
    }

    /// The schedule of a point of the frontier, or null.
    #[wasm_bindgen(js_name = frontierAnswer)]
    pub fn frontier_answer(&self, point: usize) -> JsValue {
        to_js(&Output::frontier(&self.inner.model, &self.outputs("tradeoff")).1.get(point))
    }

    /// The frontier so far.
    pub fn tradeoff(&mut self, picked: Option<usize>) -> JsValue {
        let outputs = self.outputs("tradeoff");
        let (points, _) = Output::frontier(&self.inner.model, &outputs);
        let picked = picked.filter(|picked| *picked < points.len());

        let exhibit = analyses::tradeoff(&points, picked, !self.inner.model.priorities.is_empty());
        self.exhibit("tradeoff", exhibit, &json!({ "points": points }))
    }

    /// Another scenario's inflows, as a record for this one.
    #[wasm_bindgen(js_name = recordFrom)]
    pub fn record_from(&self, scenario: &str) -> Result<JsValue, JsValue> {
        Ok(to_js(&Record::from_model(&*compile(scenario)?, &self.inner.model)))
    }

    /// A hindcast's jobs, from its request as JSON.
    #[wasm_bindgen(js_name = hindcastJobs)]
    pub fn hindcast_jobs(&self, request: &str) -> Result<JsValue, JsValue> {
        Ok(to_js(&read::<Request>(request)?.jobs(&self.inner.model).map_err(thrown)?.0))
    }

    /// The hindcast so far.
    pub fn hindcast(&mut self, request: &str) -> Result<JsValue, JsValue> {
        let (model, outputs) = (&self.inner.model, self.outputs("hindcast"));
        let (exhibit, data) =
            analyses::hindcast_of(model, &read(request)?, &outputs, self.inner.system).map_err(thrown)?;
        Ok(self.exhibit("hindcast", exhibit, &data))
    }

    /// A job that is given as JSON, with any unknown option refused.
    pub fn job(&self, json: &str) -> Result<JsValue, JsValue> {
        Ok(to_js(&read::<Job>(json)?))
    }

    /// The derived rules, outlook or yield that was collected under a name.
    pub fn operating(&mut self, name: &str) -> Result<JsValue, JsValue> {
        let shown =
            self.outputs(name).first().map(|output| analyses::operating(&self.inner.model, output, self.inner.system));
        let (exhibit, data) = shown.transpose().map_err(thrown)?.unwrap_or_default();
        Ok(self.exhibit(name, exhibit, &data))
    }
}

fn read<T: serde::de::DeserializeOwned>(json: &str) -> Result<T, JsValue> {
    serde_json::from_str(json).map_err(|error| thrown(Problems::one("options", format!("{error}."))))
}

fn study_runs(chosen: &str, runs: usize, ablation: bool) -> Result<Vec<study::Job>, JsValue> {
    let settings = settings(chosen)?;
    study::jobs(&settings, settings.seed.unwrap_or(0), runs, ablation).map_err(thrown)
}
