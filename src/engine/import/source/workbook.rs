//! An .xlsx, .xls or .ods workbook to one grid a sheet.

use crate::engine::import::cells::stamp::from_serial;
use crate::engine::import::error::{ImportError, Result, fault};
use crate::engine::import::grid::{Cell, Grid, MOST_CELLS, Row, too_many_cells};
use crate::engine::scenario::limits;
use calamine::{Data, DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Xls, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read, Seek};

const COMPOUND_FILE: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE)
}

fn unreadable(error: impl std::fmt::Display) -> ImportError {
    let message =
        tr!("This is not a readable workbook ({error}). Save it again as .xlsx or CSV, with no password.", error);
    ImportError::Fault { message }
}

/// The worksheets, hidden ones too.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Grid>> {
    if bytes.starts_with(COMPOUND_FILE) {
        let mut workbook = Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
        let counts_from_1904 = workbook.has_1904_epoch();
        return each_sheet(&mut workbook, counts_from_1904, |workbook, name, sheet| {
            sheet.take_range(workbook, name)?;
            sheet.merge(&workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?)
        });
    }
    if let Some(content) = unpacked_content(bytes)? {
        check_repeats(&content)?;
        let mut workbook = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
        return each_sheet(&mut workbook, false, |workbook, name, sheet| sheet.take_range(workbook, name));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let counts_from_1904 = workbook.has_1904_epoch();
    each_sheet(&mut workbook, counts_from_1904, |workbook, name, sheet| {
        // Cell by cell, since a sheet's stated size may be billions of cells.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(found) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
            match found.value {
                DataRef::Empty if found.formula.is_some() => sheet.put(found.pos, Cell::Formula)?,
                value => sheet.take(found.pos, &value.into())?,
            }
        }
        drop(cells);
        sheet.merge(&workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?)
    })
}

fn each_sheet<Bytes: Read + Seek, Workbook: Reader<Bytes>>(
    workbook: &mut Workbook,
    counts_from_1904: bool,
    read: impl Fn(&mut Workbook, &str, &mut Sheet) -> Result<()>,
) -> Result<Vec<Grid>> {
    let (mut grids, mut count) = (Vec::new(), 0);
    for about in workbook.sheets_metadata().to_vec().into_iter().filter(|about| about.typ == SheetType::WorkSheet) {
        let mut sheet = Sheet { count, counts_from_1904, ..Sheet::default() };
        read(workbook, &about.name, &mut sheet)?;
        sheet.settle_first_days()?;
        count = sheet.count;
        grids.push(Grid {
            rows: sheet.rows.into_iter().filter_map(|(line, cells)| Row::new(line as usize + 1, cells)).collect(),
            name: Some(about.name),
            is_hidden: about.visible != SheetVisible::Visible,
            counts_from_1904,
            ..Grid::default()
        });
    }
    Ok(grids)
}

/// A sheet as it is filled.
#[derive(Default)]
struct Sheet {
    rows: BTreeMap<u32, Vec<Cell>>,
    /// The cells in the workbook so far.
    count: usize,
    counts_from_1904: bool,
    /// Cells in a date's or a time's format whose number is under 2, which may be either.
    first_days: Vec<((u32, u32), f64)>,
    /// How many other dates each column has.
    dates: BTreeMap<u32, usize>,
}

impl Sheet {
    fn put(&mut self, (line, column): (u32, u32), cell: Cell) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        let (row, column) = (self.rows.entry(line).or_default(), column as usize);
        self.count += (column + 1).saturating_sub(row.len()).max(1);
        if self.count > MOST_CELLS {
            return fault(too_many_cells());
        }
        row.resize(row.len().max(column + 1), Cell::Empty);
        row[column] = cell;
        Ok(())
    }

    fn date(&self, serial: f64) -> Cell {
        from_serial(serial, self.counts_from_1904).map_or(Cell::Text("#NUM!".into()), Cell::Date)
    }

    fn take(&mut self, place: (u32, u32), data: &Data) -> Result<()> {
        let cell = match data {
            Data::Empty => Cell::Empty,
            Data::Int(number) => Cell::Number(*number as f64),
            Data::Float(number) if number.is_finite() => Cell::Number(*number),
            Data::String(text) | Data::DateTimeIso(text) => Cell::from_text(text),
            Data::DurationIso(text) => Cell::from_text(&text.replace(['H', 'M'], ":").replace(['P', 'T', 'S'], "")),
            Data::DateTime(date) if (0.0..2.0).contains(&date.as_f64()) => {
                self.first_days.push((place, date.as_f64()));
                Cell::Empty
            }
            Data::DateTime(date) => {
                *self.dates.entry(place.1).or_default() += 1;
                self.date(date.as_f64())
            }
            _ => Cell::Text("#N/A".into()),
        };
        self.put(place, cell)
    }

    fn take_range<Bytes: Read + Seek>(&mut self, workbook: &mut impl Reader<Bytes>, name: &str) -> Result<()> {
        let range = workbook.worksheet_range(name).map_err(|error| unreadable(format!("{error:?}")))?;
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, data)| self.take((top + row as u32, left + column as u32), data))
    }

    /// In a column of dates they are the days round 1 January 1900. Elsewhere they are times, and a whole day is 24:00.
    fn settle_first_days(&mut self) -> Result<()> {
        let mut times = BTreeMap::<u32, usize>::new();
        self.first_days.iter().for_each(|((_, column), _)| *times.entry(*column).or_default() += 1);
        std::mem::take(&mut self.first_days).into_iter().try_for_each(|(place, serial)| {
            let minutes = (serial * 1_440.0).round() as u32;
            let is_date = self.dates.get(&place.1) > times.get(&place.1) && serial.fract() == 0.0;
            let time = Cell::Text(format!("{:02}:{:02}", minutes / 60, minutes % 60).into());
            self.put(place, if is_date { self.date(serial) } else { time })
        })
    }

    /// A cell that is merged downwards holds for each of its rows. One merged across is carried right by the header.
    fn merge(&mut self, regions: &[Dimensions]) -> Result<()> {
        for Dimensions { start: (top, column), end: (bottom, _) } in
            regions.iter().copied().filter(|r| r.start.0 < r.end.0)
        {
            let cell = self.rows.get(&top).and_then(|row| row.get(column as usize)).cloned().unwrap_or_default();
            // A measurement is not copied: merged over several dates, it may be their mean or their sum.
            if matches!(cell, Cell::Number(_)) && (cell.whole().is_none() || column > 2) {
                continue;
            }
            let lines: Vec<u32> = self.rows.range(top + 1..=bottom).map(|(line, _)| *line).collect();
            lines.into_iter().try_for_each(|line| self.put((line, column), cell.clone()))?;
        }
        Ok(())
    }
}

/// Counts what really comes out, since a zip file's stated sizes may be false. Returns an .ods file's sheets as XML.
fn unpacked_content(bytes: &[u8]) -> Result<Option<String>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = limits::BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = std::io::copy(&mut part.take(room + 1), &mut std::io::sink()).map_err(unreadable)?;
        let Some(left) = room.checked_sub(size) else {
            return fault(limits::too_large(tr!("Once unpacked, the workbook")).to_string());
        };
        room = left;
    }
    archive.by_name("content.xml").ok().map(|part| std::io::read_to_string(part).map_err(unreadable)).transpose()
}

/// In an .ods file a few bytes can repeat a cell a billion times, so the filled rectangles are measured first.
fn check_repeats(content: &str) -> Result<()> {
    let repeats = |element: &str, attribute: &str| {
        let value = element.split('>').next()?.split_once(attribute)?.1;
        value.split(['"', '\'']).nth(1)?.parse::<usize>().ok()
    };
    let mut cells = 0_usize;
    for table in content.split("<table:table ").skip(1) {
        let (mut line, mut height, mut width) = (0_usize, 0, 0);
        for row in table.split("<table:table-row").skip(1) {
            line = line.saturating_add(repeats(row, "number-rows-repeated").unwrap_or(1));
            let mut column = 0_usize;
            for cell in row.split("<table:").skip(1) {
                column = column.saturating_add(repeats(cell, "number-columns-repeated").unwrap_or(1));
                if cell.contains("value") {
                    (height, width) = (line, width.max(column));
                }
            }
        }
        cells = cells.saturating_add(height.saturating_mul(width));
    }
    if cells > MOST_CELLS { fault(too_many_cells()) } else { Ok(()) }
}
