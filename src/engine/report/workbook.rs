//! Tables as an .xlsx workbook.

use super::table::printable;
use super::{Cells, Column, Table};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use std::ops::Range;

/// A cell holds no more characters than this.
const CELL_LENGTH: usize = 32_000;

/// A sheet has this many rows under its headings, and this many columns beside its first.
const SHEET_ROWS: usize = 1_048_575;
const SHEET_COLUMNS: usize = 16_383;

/// One sheet a table. One that is too long or too wide for Excel goes on in further sheets, `id-2` and so on, each with the
/// headings and the first column. Words are always written as text, never as formulas. The same tables give the same bytes.
pub fn workbook(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for table in tables {
        let Some((first, others)) = table.columns.split_first() else { continue };
        let length = match &first.cells {
            Cells::Text(cells) => cells.len(),
            Cells::Numbers(cells) => cells.len(),
        };
        let parts = stretches(others.len(), SHEET_COLUMNS)
            .flat_map(|columns| stretches(length, SHEET_ROWS).map(move |rows| (columns.clone(), rows)));
        for ((columns, rows), number) in parts.zip(1..) {
            let name = if number == 1 { table.id.clone() } else { format!("{}-{number}", table.id) };
            let sheet = book.add_worksheet().set_name(name)?.set_freeze_panes(1, 1)?;
            for (column, place) in std::iter::once(first).chain(&others[columns]).zip(0..) {
                write_column(sheet, place, column, rows.clone())?;
            }
        }
    }
    book.save_to_buffer()
}

/// A length, cut into stretches of at most some size. There is always at least one.
fn stretches(length: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length.max(1)).step_by(size).map(move |start| start..length.min(start + size))
}

fn write_column(sheet: &mut Worksheet, place: u16, column: &Column, rows: Range<usize>) -> Result<(), XlsxError> {
    let (heading, number) = (Format::new().set_bold().set_text_wrap(), Format::new().set_num_format("#,##0.000"));
    let text = |text: &str| printable(text).chars().take(CELL_LENGTH).collect::<String>();
    sheet.write_string_with_format(0, place, text(&column.heading()), &heading)?;
    match &column.cells {
        Cells::Text(cells) => {
            let cells = || cells.iter().take(rows.end).skip(rows.start);
            let longest = cells().map(|cell| cell.chars().count()).max().unwrap_or(0);
            sheet.set_column_width(place, longest.clamp(10, 100) as f64 + 2.0)?;
            cells().zip(1..).try_for_each(|(cell, row)| sheet.write_string(row, place, text(cell)).map(drop))
        }
        Cells::Numbers(cells) => {
            sheet.set_column_width(place, 15)?;
            let cells = cells.iter().take(rows.end).skip(rows.start);
            let mut filled = cells.zip(1..).filter_map(|(cell, row)| Some(((*cell)?, row)));
            filled.try_for_each(|(cell, row)| sheet.write_number_with_format(row, place, cell, &number).map(drop))
        }
    }
}
