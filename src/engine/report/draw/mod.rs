//! Pictures, drawn the same on a canvas and in SVG.

mod axis;
mod chart;
mod pen;
mod schematic;

pub use chart::{Axis, Chart, Mark, Panel, Reading, Series};
pub use pen::{FINENESS, Ink, Pen, Surface};
pub use schematic::Schematic;

use serde::Serialize;

/// A part of a picture that can be pointed at, in pixels from its top left.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Spot {
    /// `node`, `link`, `demand`, `point`, or `plot` for the area that a chart's x axis spans.
    pub kind: &'static str,
    /// Its place in its list.
    pub index: usize,
    /// Left, top, width and height.
    pub area: [f64; 4],
    /// What it is and how it stands, in words.
    pub label: String,
}

/// Something that can be drawn at any width.
pub trait Picture {
    /// The height it needs.
    fn height(&self, width: f64) -> f64;

    /// Draws it, and says where its parts are.
    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot>;

    /// As SVG, in the light theme.
    fn svg(&self, width: f64) -> String {
        let (height, mut svg) = (self.height(width), String::new());
        let fine = [width, height].map(|length| (length * FINENESS).ceil() as u32);
        let mut backend = plotters::prelude::SVGBackend::with_string(&mut svg, (fine[0], fine[1]));
        let mut pen = Pen::new(&mut backend, false);
        pen.rectangle([0.0, 0.0, width, height], Ink::Paper, 1.0);
        self.draw(&mut pen, width);
        drop(backend);
        svg.replacen(
            &format!("width=\"{}\" height=\"{}\"", fine[0], fine[1]),
            &format!("width=\"{width}\" height=\"{height}\""),
            1,
        )
    }
}
