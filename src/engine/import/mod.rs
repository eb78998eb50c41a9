//! People's files, read into dated series, forecasts and tables of points.
//!
//! A file is parsed once into grids of cells (`source`). `layout` finds the tables in a grid and what their rows and
//! columns hold, and `series` reads values from them. Whatever is not understood is a question or a note, never dropped.

mod account;
mod cells;
mod combine;
mod dated;
mod error;
mod grid;
mod layout;
mod mapping;
mod members;
mod options;
mod points;
mod preview;
mod read;
mod resample;
mod reshape;
mod series;
mod sheets;
mod source;
mod units;
mod values;
mod words;

pub use dated::{Dated, Gap};
pub use error::ImportError;
pub use mapping::Role;
pub use members::Members;
pub use options::{Fill, Options};
pub use points::{Axis, CurveTable, Points, TableKind};
pub use preview::{Preview, Wanted};
pub use source::{Source, decode};
pub use units::{Stated, unit_named};

/// Reads a series from a file, then fills, resamples and converts it as asked.
pub fn read_series(bytes: &[u8], options: &Options) -> Result<Dated, ImportError> {
    Source::parse(bytes, options)?.series(options)
}

/// Reads a table of level, volume and area.
pub fn read_curve(bytes: &[u8], options: &Options) -> Result<CurveTable, ImportError> {
    Source::parse(bytes, options)?.curve(options)
}

/// Reads a forecast's members.
pub fn read_members(bytes: &[u8], options: &Options) -> Result<Members, ImportError> {
    Source::parse(bytes, options)?.members(options)
}
