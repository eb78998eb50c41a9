//! Pictures on a canvas, sharp at any pixel ratio.

use super::{from_js, to_js};
use plotters_canvas::CanvasBackend;
use serde::Deserialize;
use tailrace::engine::report::draw::{Axis, Chart, FINENESS, Ink, Mark, Panel, Pen, Series, Viewport};
use tailrace::engine::scenario::{Calendar, Step, parse_date};
use tailrace::report::draw::Picture;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

/// Browsers draw nothing on a canvas with a longer side.
const LONGEST_SIDE: f64 = 16_000.0;

/// How to draw.
#[derive(Deserialize)]
pub struct Look {
    pub width: f64,
    ratio: f64,
    dark: bool,
    #[serde(default)]
    pub period: usize,
    /// For a schematic that must fit a screen.
    pub viewport: Option<Viewport>,
}

/// Sizes the canvas and draws on it. Returns the height in CSS pixels, and the parts that can be pointed at.
pub fn paint(canvas: HtmlCanvasElement, picture: &dyn Picture, look: &Look) -> Result<JsValue, JsValue> {
    let height = picture.height(look.width).ceil();
    let ratio = look.ratio.min(LONGEST_SIDE / height);
    canvas.set_width((look.width * ratio).round() as u32);
    canvas.set_height((height * ratio).round() as u32);
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or("the canvas has no 2d context")?.dyn_into()?;
    context.scale(ratio / FINENESS, ratio / FINENESS)?;
    context.set_line_join("round");
    let mut backend = CanvasBackend::with_canvas_object(canvas).ok_or("the canvas has no 2d context")?;
    let mut pen = Pen::new(&mut backend, look.dark);
    pen.rectangle([0.0, 0.0, look.width + 1.0, height + 1.0], Ink::Paper, 1.0);
    Ok(to_js(&(height, picture.draw(&mut pen, look.width))))
}

/// Values being edited: against dates, or against other values.
#[derive(Deserialize)]
struct Sketch {
    title: String,
    unit: String,
    values: Vec<Option<f64>>,
    dates: Option<(String, Step)>,
    monthly: bool,
    against: Option<(String, Vec<f64>)>,
}

/// Draws a series or a curve that is being edited.
#[wasm_bindgen]
pub fn sketch(canvas: HtmlCanvasElement, sketch: JsValue, look: JsValue) -> Result<JsValue, JsValue> {
    let Sketch { title, unit, values, dates, monthly, against } = from_js(sketch)?;
    let calendar = dates.and_then(|(start, step)| {
        Some(Calendar { start: parse_date(&start).ok()?, step, periods: values.len().max(1) })
    });
    let axis = match (against, calendar) {
        (Some((name, places)), _) => Axis::Number(name, places, f64::NAN),
        (None, Some(calendar)) if monthly => Axis::Season(calendar),
        (None, Some(calendar)) => Axis::Time(calendar),
        (None, None) => Axis::Number("#".into(), (1..=values.len()).map(|place| place as f64).collect(), 1.0),
    };
    let series = Series::new(
        &title,
        Ink::Water,
        Mark::Line,
        values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
    );
    let chart =
        Chart { is_small: true, ..Chart::new("sketch", "", axis, vec![Panel::new(title, &unit, vec![series])]) };
    paint(canvas, &chart, &from_js(look)?)
}
