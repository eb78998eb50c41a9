//! Pictures, drawn the same on a canvas and in SVG.

mod axis;
mod chart;
pub(crate) mod pen;
pub(crate) mod picture;
mod schematic;

pub use chart::{Axis, Chart, Mark, Panel, Reading, Series};
pub use pen::{FINENESS, Ink, Pen};
pub(crate) use picture::Picture;
pub use schematic::{Framed, Schematic, Viewport};

use serde::Serialize;

/// A part of a picture that can be pointed at, in pixels from its top left.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Spot {
    /// `node`, `link`, `demand`, `point`; `plot` for the area that a chart's x axis spans, and `panel` for a part of it
    /// that can be asked about; or `sheet` for the whole of a schematic that may be zoomed.
    pub kind: &'static str,
    /// Its place in its list.
    pub index: usize,
    /// Left, top, width and height.
    pub area: [f64; 4],
    /// What it is and how it stands, in words.
    pub label: String,
}
