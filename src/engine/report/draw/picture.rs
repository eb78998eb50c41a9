//! What charts and the schematic have in common.

use super::{FINENESS, Ink, Pen, Spot};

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
