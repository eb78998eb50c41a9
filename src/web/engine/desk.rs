//! The page's handle on a scenario and its results.

use super::canvas::{Look, paint};
use super::{compile, from_js, thrown, to_js};
use serde_json::json;
use tailrace::engine::analysis::job::{Answer, Origin, Output};
use tailrace::engine::report::desk::{self, Role};
use tailrace::engine::report::{Report, read_schedule};
use tailrace::engine::solve::Findings;
use tailrace::report::draw::Picture;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

/// A valid scenario and what has been found for it.
#[wasm_bindgen]
pub struct Desk {
    pub(super) inner: desk::Desk,
    /// The outputs of each analysis, by its name and then by job.
    pub(super) outputs: std::collections::HashMap<String, std::collections::BTreeMap<usize, Output>>,
}

#[wasm_bindgen]
impl Desk {
    /// Throws every problem of a scenario that is not valid.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: &str) -> Result<Desk, JsValue> {
        Ok(Self { inner: desk::Desk::new(compile(scenario)?), outputs: Default::default() })
    }

    /// Its size.
    pub fn outline(&self) -> JsValue {
        let model = &self.inner.model;
        let years = model.periods() as f64 / model.calendar.step.per_year() as f64;
        to_js(
            &json!({ "name": model.name, "periods": model.periods(), "decisions": model.decisions(), "nodes": model.nodes.len(), "years": years, "warnings": model.warnings, "has_inflows": model.unknown_inflow.is_none(), "rules": model.rules.len() }),
        )
    }

    /// A period's name.
    pub fn label(&self, period: usize) -> String {
        self.inner.model.calendar.label(period.min(self.inner.model.periods()))
    }

    /// Sets the units, the schedule asked for, and the budget of a swarm that is searching.
    pub fn arrange(&mut self, system: JsValue, preferred: JsValue, searching: Option<f64>) -> Result<(), JsValue> {
        (self.inner.system, self.inner.preferred) = (from_js(system)?, from_js(preferred)?);
        self.inner.searching = searching.map(|budget| budget as u64);
        Ok(())
    }

    /// Takes a worker's answer, or drops one with null.
    pub fn put(&mut self, role: JsValue, answer: JsValue) -> Result<(), JsValue> {
        self.inner.put(from_js(role)?, from_js::<Option<Answer>>(answer)?.as_ref());
        Ok(())
    }

    /// Takes the schedule in a result's JSON as the chosen one.
    #[wasm_bindgen(js_name = putResult)]
    pub fn put_result(&mut self, result: &str) -> Result<(), JsValue> {
        self.inner.model.check_inflows().map_err(thrown)?;
        let outcome = self.inner.model.simulate(read_schedule(&self.inner.model, result).map_err(thrown)?);
        self.inner.put(Role::Chosen, Some(&Answer::pack(Origin::named("schedule"), Findings::of(outcome))));
        Ok(())
    }

    /// Changes one decision by hand.
    pub fn edit(&mut self, slot: usize, period: usize, volume: f64) {
        self.inner.edit(slot, period, volume);
    }

    /// Pins the schedule shown, or lets go of the pin.
    pub fn pin(&mut self, is_pinned: bool) {
        self.inner.pinned = self
            .inner
            .shown()
            .filter(|_| is_pinned)
            .map(|report| (self.inner.model.clone(), report.findings.outcome.clone()));
    }

    /// Takes over the pinned result of the desk before it.
    #[wasm_bindgen(js_name = inheritPin)]
    pub fn inherit_pin(&mut self, other: &Desk) {
        self.inner.pinned.clone_from(&other.inner.pinned);
    }

    /// The figures and sentences, or null with no schedule.
    pub fn headline(&self) -> JsValue {
        to_js(&self.inner.headline())
    }

    /// The result as JSON: the one with this role, or with null the one shown.
    pub fn solution(&self, role: JsValue) -> Result<Option<String>, JsValue> {
        let report = from_js::<Option<Role>>(role)?.map_or(self.inner.shown(), |role| self.inner.report(role));
        Ok(report.and_then(|report| serde_json::to_string(&report.solution()).ok()))
    }

    /// Some rows of a table as people read them, or null.
    pub fn table(&self, id: &str, first: usize, count: usize) -> JsValue {
        to_js(&self.inner.table(id).map(|table| {
            let rows = first.min(table.rows())..(first + count).min(table.rows());
            let columns = table.columns.iter().map(|column| {
                json!({ "title": column.title, "unit": column.unit, "numeric": column.is_numeric(), "slot": column.slot, "cells": column.shown(rows.clone()) })
            });
            json!({ "title": table.title, "note": table.note, "rows": table.rows(), "columns": columns.collect::<Vec<_>>() })
        }))
    }

    /// A table as CSV.
    pub fn csv(&self, id: &str) -> Option<String> {
        Some(self.inner.table(id)?.to_csv())
    }

    /// The schedule's tables as JSON, for a workbook.
    pub fn tables(&self) -> Option<String> {
        serde_json::to_string(&self.inner.shown().as_ref().map(Report::tables)?).ok()
    }

    /// The one-file report.
    pub fn report(&self, link: &str, notes: &str) -> Option<String> {
        Some(self.inner.shown()?.html(link, notes))
    }

    fn picture(&self, id: &str, period: usize) -> Option<Box<dyn Picture + '_>> {
        Some(if id == "schematic" { Box::new(self.inner.schematic(period)) } else { Box::new(self.inner.chart(id)?) })
    }

    /// A chart's title, if there is such a chart.
    pub fn title(&self, id: &str) -> Option<String> {
        Some(self.inner.chart(id)?.title)
    }

    /// Draws the schematic or a chart. Returns its height and its spots, or null if there is nothing to draw.
    pub fn draw(&self, canvas: HtmlCanvasElement, id: &str, look: JsValue) -> Result<JsValue, JsValue> {
        let look: Look = from_js(look)?;
        self.picture(id, look.period).map_or(Ok(JsValue::NULL), |picture| paint(canvas, &*picture, &look))
    }

    /// The schematic or a chart as SVG.
    pub fn svg(&self, id: &str, width: f64, period: usize) -> Option<String> {
        Some(self.picture(id, period)?.svg(width))
    }

    /// What a chart shows a share of the way along: the place, its name, and each series' value.
    pub fn read(&self, id: &str, along: f64, dark: bool) -> JsValue {
        to_js(&self.inner.chart(id).and_then(|chart| chart.read(along, dark)))
    }
}
