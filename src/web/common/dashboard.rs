//! The page's handle on a scenario and its results.

use super::canvas::{Look, paint};
use super::{compile, from_js, thrown, to_js};
use serde::{Deserialize, Serialize};
use tailrace::engine::analysis::job::{Answer, Origin};
use tailrace::engine::analysis::record::Record;
use tailrace::engine::report::dashboard::{self, Role};
use tailrace::engine::report::draw::{Framed, Viewport};
use tailrace::engine::report::why::Topic;
use tailrace::engine::report::{About, Column, GroupedTable, Report, System, read_schedule};
use tailrace::engine::scenario::Problem;
use tailrace::engine::solve::Findings;
use tailrace::report::draw::Picture;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[derive(Deserialize)]
struct Arrangement {
    system: System,
    preferred: Option<Role>,
    searching: Option<f64>,
    focus: Option<usize>,
    zoom: Option<(usize, usize)>,
}

#[derive(Serialize)]
struct Outline<'a> {
    name: &'a str,
    periods: usize,
    decisions: usize,
    years: f64,
    warnings: &'a [Problem],
    has_inflows: bool,
    rules: usize,
    largest: Option<usize>,
    nodes: Vec<(usize, &'a str)>,
}

#[derive(Serialize)]
struct TablePage<'a> {
    title: &'a str,
    note: &'a str,
    rows: usize,
    columns: Vec<ColumnPage<'a>>,
}

#[derive(Serialize)]
struct ColumnPage<'a> {
    title: &'a str,
    unit: &'a str,
    group: String,
    topic: Option<Topic>,
    is_loss: bool,
    numeric: bool,
    slot: Option<usize>,
    cells: Vec<String>,
}

/// A valid scenario and what has been found for it.
#[wasm_bindgen]
pub struct Dashboard {
    pub(crate) inner: dashboard::Dashboard,
}

#[wasm_bindgen]
impl Dashboard {
    /// Throws every problem of a scenario that is not valid.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: &str) -> Result<Dashboard, JsValue> {
        Ok(Self { inner: dashboard::Dashboard::new(compile(scenario)?) })
    }

    /// Its size, and its nodes in the order of the schematic.
    pub fn outline(&self) -> JsValue {
        let model = &self.inner.model;
        let live = |n: &usize| model.nodes[*n].live_storage();
        let order = self.inner.reading_order();
        to_js(&Outline {
            name: &model.name,
            periods: model.periods(),
            decisions: model.decisions(),
            years: model.periods() as f64 / model.calendar.step.per_year() as f64,
            warnings: &model.warnings,
            has_inflows: model.unknown_inflow.is_none(),
            rules: model.rules.len(),
            largest: order.iter().copied().max_by(|a, b| live(a).total_cmp(&live(b))),
            nodes: order.into_iter().map(|n| (n, model.nodes[n].name.as_str())).collect(),
        })
    }

    /// A period's name.
    pub fn label(&self, period: usize) -> String {
        self.inner.model.calendar.label(period.min(self.inner.model.periods()))
    }

    /// Says how to show what it holds.
    pub fn arrange(&mut self, arrangement: JsValue) -> Result<(), JsValue> {
        let Arrangement { system, preferred, searching, focus, zoom } = from_js(arrangement)?;
        let dashboard = &mut self.inner;
        (dashboard.system, dashboard.preferred, dashboard.searching) =
            (system, preferred, searching.map(|budget| budget as u64));
        (dashboard.focus, dashboard.zoom) = (focus, zoom.map(|(first, end)| first..end));
        Ok(())
    }

    /// Takes records of observed levels or storages, in place of any before.
    pub fn observe(&mut self, records: JsValue) -> Result<(), JsValue> {
        self.inner.observe(&from_js::<Vec<Record>>(records)?);
        Ok(())
    }

    /// Why something is as it is in a period of the schedule shown, or null.
    pub fn why(&self, topic: JsValue, period: usize) -> Result<JsValue, JsValue> {
        let topic = from_js(topic)?;
        Ok(to_js(&self.inner.shown().and_then(|report| report.why(topic, period))))
    }

    /// What a panel of a chart is about, or null.
    pub fn topic(&self, id: &str, panel: usize) -> JsValue {
        to_js(&self.inner.chart(id).and_then(|chart| *chart.topics.get(panel)?))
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

    /// Changes one decision by hand, to a flow in the unit that the operating table shows.
    pub fn edit(&mut self, slot: usize, period: usize, flow: f64) {
        let system = self.inner.system;
        let volume = system.flow_in(&self.inner.model.calendar, period).back(flow);
        self.inner.edit(slot, period, system.volume().of(volume));
    }

    /// Pins the schedule shown, or lets go of the pin.
    pub fn pin(&mut self, is_pinned: bool) {
        self.inner.pinned = self
            .inner
            .shown()
            .filter(|_| is_pinned)
            .map(|report| (self.inner.model.clone(), report.findings.outcome.clone()));
    }

    /// Takes over the pinned result of the dashboard before it.
    #[wasm_bindgen(js_name = inheritPin)]
    pub fn inherit_pin(&mut self, other: &Dashboard) {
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
        let plain = || Some(GroupedTable { table: self.inner.table(id)?, about: Vec::new() });
        let Some(GroupedTable { table, about }) = self.inner.grouped_table(id).or_else(plain) else {
            return JsValue::NULL;
        };
        let rows = first.min(table.rows())..(first + count).min(table.rows());
        let columns = table.columns.iter().enumerate().map(|(index, column)| {
            let About { group, topic, is_loss } = about.get(index).cloned().unwrap_or_default();
            let Column { title, unit, slot, .. } = column;
            ColumnPage {
                title,
                unit,
                group,
                topic,
                is_loss,
                numeric: column.is_numeric(),
                slot: *slot,
                cells: column.shown(rows.clone()),
            }
        });
        to_js(&TablePage { title: &table.title, note: &table.note, rows: table.rows(), columns: columns.collect() })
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

    fn picture(&self, id: &str, period: usize, viewport: Option<Viewport>) -> Option<Box<dyn Picture + '_>> {
        Some(match (id, viewport) {
            ("schematic", Some(viewport)) => Box::new(Framed { schematic: self.inner.schematic(period), viewport }),
            ("schematic", None) => Box::new(self.inner.schematic(period)),
            _ => Box::new(self.inner.chart(id)?),
        })
    }

    /// A chart's title, if there is such a chart.
    pub fn title(&self, id: &str) -> Option<String> {
        Some(self.inner.chart(id)?.title)
    }

    /// Draws the schematic or a chart. Returns its height and its spots, or null if there is nothing to draw.
    pub fn draw(&self, canvas: HtmlCanvasElement, id: &str, look: JsValue) -> Result<JsValue, JsValue> {
        let look: Look = from_js(look)?;
        self.picture(id, look.period, look.viewport)
            .map_or(Ok(JsValue::NULL), |picture| paint(canvas, &*picture, &look))
    }

    /// The schematic or a chart as SVG.
    pub fn svg(&self, id: &str, width: f64, period: usize) -> Option<String> {
        Some(self.picture(id, period, None)?.svg(width))
    }

    /// What a chart shows a share of the way along: the place, its name, and each series' value.
    pub fn read(&self, id: &str, along: f64, dark: bool) -> JsValue {
        to_js(&self.inner.chart(id).and_then(|chart| chart.read(along, dark)))
    }
}
