//! Values across the border to JavaScript, through serde-wasm-bindgen. Every module uses this file.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

/// Maps become plain objects, and `None` becomes null.
pub fn to_js(value: &impl Serialize) -> JsValue {
    let serializer =
        serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true).serialize_missing_as_null(true);
    value.serialize(&serializer).unwrap_or_else(JsValue::from)
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsValue> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}

/// Makes the module speak the language of a catalogue, which is given as JSON.
#[wasm_bindgen(js_name = useCatalogue)]
pub fn use_catalogue(json: &str) -> Result<(), JsError> {
    Ok(tailrace::engine::language::use_catalogue(json)?)
}
