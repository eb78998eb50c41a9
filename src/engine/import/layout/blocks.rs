//! Finds the blocks of rows that hold data, before it is known what their columns are.

use super::view::{Class, View};
use crate::engine::import::cells::names::is_year;
use crate::engine::import::cells::{Kind, kind};
use crate::engine::import::units;
use crate::engine::import::words::words;
use std::ops::Range;

/// A block this short that lies between two like ones does not part them.
const MINOR_ROWS: usize = 3;

/// A block shorter than this under labels such as "valid from:" is a station's history.
const HISTORY_ROWS: usize = 10;

const MOST_TABLES: usize = 24;

/// What a block's rows start with: the first column of dates, or else of months or numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Lead {
    column: usize,
    kind: Kind,
    is_timed: bool,
}

/// Rows of data with like shapes under like headings, perhaps with titles between them.
#[derive(Debug, Clone)]
pub struct Block {
    /// Places in the grid.
    pub rows: Range<usize>,
    /// Where the rows above it start that belong to no earlier block.
    pub above: usize,
    lead: Lead,
    /// The words of the heading row, without any year.
    heading: Option<Vec<String>>,
    is_history: bool,
    data_rows: usize,
    numbers_in_row: usize,
}

impl Block {
    fn weight(&self) -> usize {
        let trust = if self.is_history {
            1
        } else if self.lead.kind == Kind::Date {
            12
        } else {
            4
        };
        self.data_rows * self.numbers_in_row * trust
    }
}

fn lead_of(view: &View, index: usize) -> Option<Lead> {
    let kinds: Vec<_> = view.filled(index).take(40).map(|(column, cell)| (column, kind(cell), cell)).collect();
    let first = |wanted: &[Kind]| kinds.iter().find(|(_, kind, _)| wanted.contains(kind));
    let (column, kind, cell) = first(&[Kind::Date]).or_else(|| first(&[Kind::Month, Kind::Time, Kind::Number]))?;
    let is_timed = matches!(cell, crate::engine::import::grid::Cell::Text(text) if text.contains(':'));
    Some(Lead { column: *column, kind: *kind, is_timed })
}

/// A run of rows with nothing but data and asides in it, less the rows at its top that are not like the rest.
fn block_of(view: &View, classes: &[Class], run: Range<usize>) -> Option<Block> {
    let data = || run.clone().filter(|index| classes[*index] == Class::Data);
    let data_rows = data().count();
    let sample: Vec<usize> = data().step_by(data_rows / 25 + 1).collect();
    let leads: Vec<Lead> = sample.iter().filter_map(|index| lead_of(view, *index)).collect();
    let votes = |lead: &&Lead| (leads.iter().filter(|other| other == lead).count(), lead.kind == Kind::Date);
    let lead = *leads.iter().max_by_key(votes)?;
    let fits = |index: &usize| {
        let own = kind(view.row(*index).get(lead.column));
        let is_alone = view.filled(*index).count() == 1 && view.filled(sample[sample.len() / 2]).count() > 1;
        match classes[*index] {
            Class::Data if own == lead.kind || own == Kind::Blank && lead.kind == Kind::Number => true,
            // A first date that is mistyped is no heading.
            Class::Data => {
                own != Kind::Number
                    && view.row(*index).get(lead.column).text().starts_with(|c: char| c.is_ascii_digit())
            }
            Class::Gap => {
                own == lead.kind && !(is_alone && own != Kind::Date)
                    || own == Kind::Blank
                        && lead.kind == Kind::Number
                        && !view.filled(*index).any(|(_, cell)| kind(cell) != Kind::Blank)
            }
            _ => false,
        }
    };
    let is_given =
        view.mapping.has_lines && view.mapping.header_row.is_some() || view.mapping.heading_lines().next().is_some();
    let first = run.clone().find(|index| fits(index) || is_given && classes[*index] == Class::Data)?;
    let last = run.clone().rfind(|index| classes[*index] == Class::Data || fits(index))?;
    let numbers = |index: &usize| view.filled(*index).filter(|(_, cell)| kind(cell) == Kind::Number).count();
    let ends_in_colon =
        |above: usize| view.filled(above).count() > 1 && view.filled(above).all(|(_, cell)| cell.text().ends_with(':'));
    Some(Block {
        rows: first..last + 1,
        above: 0,
        lead,
        heading: None,
        is_history: data_rows < HISTORY_ROWS && first.checked_sub(1).is_some_and(ends_in_colon),
        data_rows,
        numbers_in_row: sample.iter().map(numbers).max().unwrap_or(1),
    })
}

/// The words of the row between two blocks that looks most like the second's headings.
fn heading_in(view: &View, classes: &[Class], gap: Range<usize>, block: &Block) -> Option<Vec<String>> {
    let is_one_column = view.filled(block.rows.start).count() == 1 && block.numbers_in_row == 1;
    let is_heading = |index: &usize| {
        // In one column a word between numbers is a missing value, unless it is set apart or says more.
        let is_apart = || index.checked_sub(1).is_none_or(|above| view.row(above).line + 1 < view.row(*index).line);
        let heads_a_column =
            || is_apart() || view.is_summary(*index) || units::in_heading(&view.text(*index)).has_measure();
        let is_wide = 2 * view.filled(*index).count() > view.filled(block.rows.start).count().clamp(2, 12);
        classes[*index] != Class::Aside
            && !view.is_labelled(*index)
            && if is_one_column { heads_a_column() } else { is_wide }
    };
    let row = gap.rev().take(12).find(is_heading)?;
    Some(words(&view.text(row)).into_iter().filter(|word| !word.parse().is_ok_and(is_year)).collect())
}

/// The blocks that may be the table meant, the largest first.
pub fn find(view: &View, classes: &[Class]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut start = 0;
    for run in classes.split(|class| *class == Class::Text) {
        let rows = start..start + run.len();
        start = rows.end + 1;
        let Some(mut block) = block_of(view, classes, rows) else { continue };
        block.above = blocks.last().map_or(0, |last| last.rows.end);
        block.heading = heading_in(view, classes, block.above..block.rows.start, &block);
        let continues = |earlier: &Block| {
            let is_as_wide = block.lead.kind == Kind::Date
                || block.heading.is_some()
                || block.numbers_in_row.abs_diff(earlier.numbers_in_row) <= earlier.numbers_in_row / 2;
            let is_like = earlier.lead == block.lead && (block.heading.is_none() || block.heading == earlier.heading);
            is_like && is_as_wide && !earlier.is_history || view.mapping.has_lines
        };
        let reach = blocks.iter().rev().take(8).take_while(|earlier| earlier.data_rows <= MINOR_ROWS).count() + 1;
        match (blocks.len().saturating_sub(reach)..blocks.len()).find(|place| continues(&blocks[*place])) {
            Some(place) => {
                blocks.truncate(place + 1);
                let earlier = &mut blocks[place];
                (earlier.rows.end, earlier.data_rows) = (block.rows.end, earlier.data_rows + block.data_rows);
            }
            None => blocks.push(block),
        }
    }
    // A few lines of facts above a table are its preamble, and no table themselves.
    let heaviest = blocks.iter().map(Block::weight).max().unwrap_or(0);
    let is_rival = |block: &Block| {
        let is_table = block.data_rows * block.numbers_in_row > 2 && block.heading.is_some() && !block.is_history;
        block.weight() == heaviest || is_table && (6 * block.weight() >= heaviest || block.data_rows >= 12)
    };
    blocks.retain(is_rival);
    let ends: Vec<usize> = [0].into_iter().chain(blocks.iter().map(|block| block.rows.end)).collect();
    blocks.iter_mut().zip(ends).for_each(|(block, end)| block.above = end);
    blocks.sort_by_key(|block| std::cmp::Reverse(block.weight()));
    blocks.truncate(MOST_TABLES);
    blocks
}
