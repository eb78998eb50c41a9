//! Pictures, drawn the same on a canvas and in SVG.

use super::{System, Table};
use crate::engine::report::draw as engine;
use crate::model::{Model, Outcome};
use crate::released::convert::Convert;
use crate::scenario::Calendar;

pub use engine::{FINENESS, Ink, Mark, Panel, Pen, Reading, Series, Spot, pen::Surface, picture::Picture};

mirror! {
    /// What runs along the bottom of a chart.
    #[derive(Debug, Clone)]
    pub enum Axis = engine::Axis {
        Time(calendar: Calendar),
        Season(calendar: Calendar),
        Number(name: String, places: Vec<f64>, reach: f64),
    }
}

mirror! {
    /// Panels, one above another, under one legend.
    #[derive(Debug, Clone)]
    pub struct Chart = engine::Chart {
        pub id: String,
        pub title: String,
        pub axis: Axis,
        pub panels: Vec<Panel>,
        pub digits: i32,
        pub is_one_scale: bool,
        pub is_small: bool,
        ..
    }
}

impl Chart {
    pub fn new(id: &str, title: impl Into<String>, axis: Axis, panels: Vec<Panel>) -> Self {
        engine::Chart::new(id, title, axis.convert(), panels).convert()
    }

    forward! { engine::Chart:
        pub fn read(&self, along: f64, is_dark: bool) -> Option<(usize, String, Vec<Reading>)>;
        pub fn table(&self) -> Table;
    }
}

impl Picture for Chart {
    fn height(&self, width: f64) -> f64 {
        engine::Chart::height(&self.convert(), width)
    }

    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        engine::Chart::draw(&self.convert(), pen, width)
    }
}

/// A model in one period. With no outcome, reservoirs are as they start and nothing flows.
#[derive(Clone, Copy)]
pub struct Schematic<'a> {
    pub model: &'a Model,
    pub outcome: Option<&'a Outcome>,
    pub period: usize,
    pub system: System,
}

impl Schematic<'_> {
    fn with_twin<T>(&self, ask: impl FnOnce(engine::Schematic) -> T) -> T {
        let (Self { model, period, system, .. }, outcome) = (*self, self.outcome.map(Outcome::convert));
        ask(engine::Schematic { model: &model.convert(), outcome: outcome.as_ref(), period, system: system.convert() })
    }
}

impl Picture for Schematic<'_> {
    fn height(&self, width: f64) -> f64 {
        self.with_twin(|twin| twin.height(width))
    }

    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        self.with_twin(|twin| twin.draw(pen, width))
    }
}
