//! One column of a table: its headings, what its cells look like, and what it is taken for.

use crate::engine::import::cells::missing::is_missing;
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, kind};
use crate::engine::import::grid::{Cell, Row};
use crate::engine::import::mapping::Role;
use crate::engine::import::words::mentions;

/// A column is judged by this many of its cells.
const CELLS_JUDGED: usize = 200;

#[derive(Debug, Clone)]
pub struct Field {
    /// The headings that name it, from the top down.
    pub headings: Vec<String>,
    /// The one of them that lies in a row of units.
    pub unit_heading: Option<String>,
    pub kind: Kind,
    /// `None` until it is settled.
    pub role: Option<Role>,
    /// The part of its values' dates that its headings give.
    pub across: Option<When>,
    /// It holds formulas that were saved without their results.
    pub has_formulas: bool,
    /// It has numbers in few of the rows.
    pub is_sparse: bool,
}

impl Field {
    /// Judges a column by the kind that most of its cells have. Among numbers, a word is a missing value.
    pub fn of(rows: &[&Row], column: usize) -> Self {
        let cells = rows.iter().map(|row| row.get(column)).filter(|cell| !cell.is_empty());
        let telling: Vec<&Cell> =
            cells.clone().filter(|cell| !is_missing(cell) || **cell == Cell::Formula).take(CELLS_JUDGED).collect();
        let words: Vec<&Cell> =
            cells.take(CELLS_JUDGED).filter(|cell| is_missing(cell) && **cell != Cell::Formula).collect();
        let commonest = |cells: &[&Cell]| {
            let kinds: Vec<Kind> = cells.iter().map(|cell| kind(cell)).filter(|kind| *kind != Kind::Blank).collect();
            let count = |wanted: &Kind| kinds.iter().filter(|kind| *kind == wanted).count();
            [Kind::Word, Kind::Month, Kind::Time, Kind::Number, Kind::Date]
                .into_iter()
                .filter(|kind| count(kind) > 0)
                .max_by_key(count)
        };
        let is_mostly_months =
            words.len() > telling.len() && matches!(commonest(&words), Some(Kind::Month | Kind::Date));
        let kind =
            commonest(&telling).filter(|_| !is_mostly_months).or_else(|| commonest(&words)).unwrap_or(Kind::Blank);
        Self {
            headings: Vec::new(),
            unit_heading: None,
            kind,
            role: None,
            across: None,
            has_formulas: telling.contains(&&Cell::Formula),
            is_sparse: 2 * telling.len() < rows.len().min(CELLS_JUDGED),
        }
    }

    pub fn name(&self) -> String {
        self.headings.join(" ")
    }

    pub fn mentions(&self, list: &str) -> bool {
        self.headings.iter().any(|heading| mentions(heading, list))
    }

    pub fn is(&self, role: Role) -> bool {
        self.role == Some(role)
    }

    /// Whether values could stand in it.
    pub fn may_hold_values(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Blank)
    }
}
