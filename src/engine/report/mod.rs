//! Results for people: sentences, tables, charts and files. Drawing is generic over the plotters back end.

pub mod analyses;
mod charts;
mod comparison;
mod convergence;
pub mod dashboard;
pub mod draw;
mod html;
mod numbers;
mod operation;
mod priorities;
mod reasons;
mod solution;
mod table;
mod tables;
mod tree;
pub mod why;
mod words;
mod workbook;
mod worth;
pub mod zones;

pub use charts::Framing;
pub use convergence::convergence;
pub use numbers::{Family, Flows, Scale, System, percent, readable, significant};
pub use operation::{About, GroupedTable};
pub use priorities::{GoalLine, GoalResult};
pub use solution::{Score, Solution, Status, read_schedule};
pub use table::{Cells, Column, Table, printable, printable_json};
pub use words::Figure;
pub use workbook::workbook;

use crate::engine::analysis::job::Origin;
use crate::engine::model::Model;
use crate::engine::solve::Findings;

/// A schedule, ready to be shown.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    /// What was solved.
    pub model: &'a Model,
    /// What was found.
    pub findings: &'a Findings,
    /// Who found it.
    pub origin: &'a Origin,
    /// The units to show it in.
    pub system: System,
}
