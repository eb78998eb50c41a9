//! The WebAssembly module for people's files: encodings, tables and workbooks. The page loads it on first use.

mod bridge;

use bridge::{from_js, to_js};
use tailrace::engine::import::{self, ImportError};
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

/// A series, as `tailrace import --json` gives it.
#[wasm_bindgen(js_name = readSeries)]
pub fn read_series(bytes: &[u8], options: JsValue) -> Result<JsValue, JsValue> {
    Ok(to_js(&import::read_series(bytes, &from_js(options)?).map_err(thrown)?.to_json()))
}

/// A forecast's members.
#[wasm_bindgen(js_name = readMembers)]
pub fn read_members(bytes: &[u8], options: JsValue) -> Result<JsValue, JsValue> {
    Ok(to_js(&import::read_members(bytes, &from_js(options)?).map_err(thrown)?))
}

/// A curve.
#[wasm_bindgen(js_name = readCurve)]
pub fn read_curve(bytes: &[u8], options: JsValue) -> Result<JsValue, JsValue> {
    Ok(to_js(&import::read_curve(bytes, &from_js(options)?).map_err(thrown)?))
}

/// A workbook of tables given as JSON.
#[wasm_bindgen]
pub fn workbook(tables: &str) -> Result<Vec<u8>, JsError> {
    Ok(tailrace::engine::report::workbook(&serde_json::from_str::<Vec<_>>(tables)?)?)
}
