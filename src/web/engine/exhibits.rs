//! The page's side of an analysis: its jobs, and what their outputs add up to.

use super::desk::Desk;
use super::{compile, from_js, settings, thrown, to_js};
use serde_json::json;
use tailrace::engine::analysis::hindcast::Policy;
use tailrace::engine::analysis::job::{Job, Output};
use tailrace::engine::analysis::record::{Record, Years};
use tailrace::engine::analysis::{study, tradeoff};
use tailrace::engine::report::analyses::{self, Exhibit};
use tailrace::engine::report::desk::Role;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Desk {
    fn outputs(&self, name: &str) -> Vec<Output> {
        self.outputs.get(name).iter().flat_map(|outputs| outputs.values().cloned()).collect()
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

    /// Forgets an analysis.
    pub fn clear(&mut self, name: &str) {
        self.outputs.remove(name);
        self.inner.exhibits.shift_remove(name);
    }

    /// Takes the output of an analysis's job.
    pub fn collect(&mut self, name: String, job: usize, output: JsValue) -> Result<(), JsValue> {
        self.outputs.entry(name).or_default().insert(job, from_js(output)?);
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

    /// The frontier so far. A picked point becomes the chosen schedule.
    pub fn tradeoff(&mut self, picked: Option<usize>) -> JsValue {
        let outputs = self.outputs("tradeoff");
        let (points, answers) = Output::frontier(&self.inner.model, &outputs);
        let picked = picked.filter(|picked| *picked < points.len());
        picked.into_iter().for_each(|picked| self.inner.put(Role::Chosen, Some(answers[picked])));
        let exhibit = analyses::tradeoff(&points, picked, !self.inner.model.priorities.is_empty());
        self.exhibit("tradeoff", exhibit, &json!({ "points": points }))
    }

    /// Another scenario's inflows, as a record for this one.
    #[wasm_bindgen(js_name = recordFrom)]
    pub fn record_from(&self, scenario: &str) -> Result<JsValue, JsValue> {
        Ok(to_js(&Record::from_model(&*compile(scenario)?, &self.inner.model)))
    }

    /// The jobs of the three policies: on each year of a record, or with null on the scenario's own inflows.
    #[wasm_bindgen(js_name = hindcastJobs)]
    pub fn hindcast_jobs(&self, records: JsValue, climate: f64) -> Result<JsValue, JsValue> {
        let records: Option<Vec<Record>> = from_js(records)?;
        let years = records
            .as_ref()
            .map(|records| Years::new(&self.inner.model, records, climate))
            .transpose()
            .map_err(thrown)?;
        Ok(to_js(&Job::hindcasts(&Policy::ALL, records.zip(years.map(|years| years.years)), climate)))
    }

    /// The hindcast so far.
    pub fn hindcast(&mut self) -> JsValue {
        let runs = Output::hindcasts(&self.outputs("hindcast"));
        self.exhibit(
            "hindcast",
            analyses::hindcast(&self.inner.model, &runs, self.inner.system),
            &json!({ "runs": runs }),
        )
    }
}

fn study_runs(chosen: &str, runs: usize, ablation: bool) -> Result<Vec<study::Job>, JsValue> {
    let settings = settings(chosen)?;
    study::jobs(&settings, settings.seed.unwrap_or(0), runs, ablation).map_err(thrown)
}
