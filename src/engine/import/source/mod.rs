//! A file's bytes, parsed once into grids of cells.

mod decode;
mod delimited;
mod json;
mod markup;
mod spaces;
mod workbook;

pub use decode::decode;

use super::account::Account;
use super::error::{Result, fault};
use super::grid::Grid;
use super::options::Options;
use crate::engine::scenario::limits;

/// A parsed file. Only `encoding` and `separator` bear on it, so it can be read again under any other options.
#[derive(Debug, Clone)]
pub struct Source {
    /// A workbook's sheets, the lists in JSON, or a text's one table.
    pub(super) sheets: Vec<Grid>,
    pub(super) account: Account,
}

impl Source {
    /// Parses text, JSON, or an .xlsx, .xls or .ods workbook.
    pub fn parse(bytes: &[u8], options: &Options) -> Result<Self> {
        options.validate()?;
        if bytes.len() > limits::BYTES {
            return fault(limits::too_large(tr!("The file")).to_string());
        }
        let mut account = Account::default();
        if workbook::is_workbook(bytes) {
            return Ok(Self { sheets: workbook::sheets(bytes)?, account });
        }
        let text = decode(bytes, options.encoding.as_deref())?;
        account.uses("encoding");
        let sheets = if json::is_json(&text) {
            json::lists(&text)?
        } else if markup::has_table(&text) {
            vec![markup::table(&text)?]
        } else {
            account.uses("separator");
            vec![delimited::split(&text, options.separator.as_deref())?]
        };
        Ok(Self { sheets, account })
    }
}
