//! The WebAssembly module for people's files: encodings, tables and workbooks. The page runs it in a worker, from its first use.

mod bridge;

use bridge::{from_js, to_js};
use tailrace::engine::import::{self, ImportError, Source};
use wasm_bindgen::prelude::*;

fn main() {}

fn thrown(error: ImportError) -> JsValue {
    to_js(&error)
}

/// A file's text, in whatever encoding it has.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, JsValue> {
    import::decode(bytes, None).map_err(thrown)
}

/// A file that has been parsed, and can be read under any options. A reader throws a question or a refusal.
#[wasm_bindgen]
pub struct Parsed(Source);

#[wasm_bindgen]
impl Parsed {
    /// Of the options, only `encoding` and `separator` bear on it.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8], options: JsValue) -> Result<Parsed, JsValue> {
        Source::parse(bytes, &from_js(options)?).map(Self).map_err(thrown)
    }

    /// The raw cells, those about a line among them, and what was understood of each row and column.
    pub fn preview(&self, options: JsValue, wanted: JsValue, line: usize) -> Result<JsValue, JsValue> {
        Ok(to_js(&self.0.preview(&from_js(options)?, from_js(wanted)?, line).map_err(thrown)?))
    }

    /// A series, as `tailrace import --json` gives it, but with only its first and last dates.
    pub fn series(&self, options: JsValue) -> Result<JsValue, JsValue> {
        Ok(to_js(&self.0.series(&from_js(options)?).map_err(thrown)?.to_brief_json()))
    }

    /// A forecast's members.
    pub fn members(&self, options: JsValue) -> Result<JsValue, JsValue> {
        Ok(to_js(&self.0.members(&from_js(options)?).map_err(thrown)?))
    }

    /// A curve, or another table of points.
    pub fn points(&self, options: JsValue, kind: JsValue) -> Result<JsValue, JsValue> {
        Ok(to_js(&self.0.points(from_js(kind)?, &from_js(options)?).map_err(thrown)?))
    }
}

/// A workbook of tables given as JSON.
#[wasm_bindgen]
pub fn workbook(tables: &str) -> Result<Vec<u8>, JsError> {
    Ok(tailrace::engine::report::workbook(&serde_json::from_str::<Vec<_>>(tables)?)?)
}
