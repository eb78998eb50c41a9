//! Tables as an .xlsx workbook.

use super::table::printable;
use super::{Cells, Table};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

/// A cell holds no more characters than this.
const CELL_LENGTH: usize = 32_000;

/// One sheet a table. Words are always written as text, never as formulas. The same tables give the same bytes.
pub fn workbook(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let (heading, number) = (Format::new().set_bold().set_text_wrap(), Format::new().set_num_format("#,##0.000"));
    let text = |text: &str| printable(text).chars().take(CELL_LENGTH).collect::<String>();
    for table in tables {
        let sheet = book.add_worksheet().set_name(&table.id)?.set_freeze_panes(1, 1)?;
        for (column, place) in table.columns.iter().zip(0..) {
            sheet.write_string_with_format(0, place, text(&column.heading()), &heading)?;
            match &column.cells {
                Cells::Text(cells) => {
                    let longest = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
                    sheet.set_column_width(place, longest.clamp(10, 100) as f64 + 2.0)?;
                    cells
                        .iter()
                        .zip(1..)
                        .try_for_each(|(cell, row)| sheet.write_string(row, place, text(cell)).map(drop))?;
                }
                Cells::Numbers(cells) => {
                    sheet.set_column_width(place, 15)?;
                    let mut filled = cells.iter().zip(1..).filter_map(|(cell, row)| Some(((*cell)?, row)));
                    filled.try_for_each(|(cell, row)| {
                        sheet.write_number_with_format(row, place, cell, &number).map(drop)
                    })?;
                }
            }
        }
    }
    book.save_to_buffer()
}
