//! An .xlsx workbook to one grid a sheet.

use super::grid::{Cell, Grid, MOST_CELLS, Row};
use super::{ImportError, Result, dates, fault};
use crate::engine::scenario::limits;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::io::{Cursor, Read};

const OLD_EXCEL: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_EXCEL)
}

fn unreadable(error: impl std::fmt::Display) -> ImportError {
    ImportError::Fault {
        message: format!("This is not a readable .xlsx workbook ({error}). Save it again as .xlsx or CSV."),
    }
}

/// The visible worksheets, by name.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, Grid)>> {
    if bytes.starts_with(OLD_EXCEL) {
        return fault("This is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.");
    }
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let mut count = 0;
    let mut sheets = Vec::new();
    for name in names {
        // Cell by cell, since a sheet's stated size may be billions of cells.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut rows = std::collections::BTreeMap::<u32, Vec<Cell>>::new();
        while let Some(found) = cells.next_cell().map_err(unreadable)? {
            let ((line, column), cell) = (found.get_position(), cell(found.get_value()));
            if cell != Cell::Empty {
                let (row, column) = (rows.entry(line).or_default(), column as usize);
                count += (column + 1).saturating_sub(row.len());
                if count > MOST_CELLS {
                    return fault("The workbook is past the limit of 12 million cells.");
                }
                row.resize(row.len().max(column + 1), Cell::Empty);
                row[column] = cell;
            }
        }
        let rows = rows.into_iter().filter_map(|(line, cells)| Row::new(line as usize + 1, cells)).collect();
        sheets.push((name, Grid { rows, separator: None }));
    }
    Ok(sheets)
}

/// Counts what really comes out, since a zip file's stated sizes may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = limits::BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = std::io::copy(&mut part.take(room + 1), &mut std::io::sink()).map_err(unreadable)?;
        let Some(left) = room.checked_sub(size) else {
            return fault(limits::too_large("Once unpacked, the workbook").to_string());
        };
        room = left;
    }
    Ok(())
}

fn cell(data: &DataRef) -> Cell {
    match data {
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) if number.is_finite() => Cell::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::DateTime(time) if (0.0..1.0).contains(&time.as_f64()) => {
            let minutes = (time.as_f64() * 1_440.0).round() as u32;
            Cell::Text(format!("{:02}:{:02}", minutes / 60, minutes % 60).into())
        }
        DataRef::DateTime(date) if (1.0..2.9e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let seconds = u32::from(hour) * 3_600 + u32::from(minute) * 60 + u32::from(second);
            dates::moment(year.into(), month.into(), day.into(), seconds)
                .map_or(Cell::Number(date.as_f64()), Cell::Date)
        }
        DataRef::Empty => Cell::Empty,
        _ => Cell::Text("#N/A".into()),
    }
}
