//! What single cells say: numbers, marks for no value, dates, and parts of dates.

pub mod clock;
pub mod missing;
pub mod names;
pub mod numbers;
pub mod parts;
pub mod stamp;
pub mod when;

use super::grid::Cell;

/// What a cell looks like by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Nothing, or one of the usual marks for no value.
    Blank,
    Number,
    Date,
    Time,
    Month,
    Word,
}

pub fn kind(cell: &Cell) -> Kind {
    match cell {
        _ if numbers::is_number(cell) => Kind::Number,
        _ if missing::is_usual_mark(cell) => Kind::Blank,
        _ if clock::time_of_day(&cell.text()).is_some() && cell.text().len() < 16 && !cell.text().contains('/') => {
            Kind::Time
        }
        _ if stamp::date(cell).is_some() => Kind::Date,
        _ if names::month_named(&cell.text()).is_some() => Kind::Month,
        _ => Kind::Word,
    }
}
