//! Links: a scenario, its settings and the open view, in a URL's fragment.
//!
//! The fragment is `v1.` and then base64url of zlib of JSON. zlib's checksum tells a damaged link from a sound one.

use super::{Problems, Scenario, Settings, examples, limits, patch};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{self, TINFLStatus};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

/// Where `scripts/serve` puts the page.
pub const LOCAL_PAGE: &str = "http://localhost:8080/";

const VERSION: u32 = 1;

/// Links longer than this are often cut by mail and chat programs.
pub const SAFE_LENGTH: usize = 2_000;

/// Changes longer than this are not written: the whole scenario is, which is read without building a tree.
const CHANGES_BYTES: usize = 1_000_000;

/// All that a link holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Shared {
    /// The scenario.
    pub scenario: Scenario,
    /// The solver, its settings and the seed.
    #[serde(default)]
    pub settings: Settings,
    /// The open view.
    pub view: Option<String>,
    /// The period under the cursor.
    pub period: Option<usize>,
}

#[derive(Default, Serialize, Deserialize)]
struct Payload {
    #[serde(rename = "e", skip_serializing_if = "Option::is_none")]
    example: Option<(String, u32)>,
    #[serde(rename = "c", skip_serializing_if = "Option::is_none")]
    changes: Option<Box<RawValue>>,
    #[serde(rename = "s", skip_serializing_if = "Option::is_none")]
    scenario: Option<Box<RawValue>>,
    #[serde(rename = "o", skip_serializing_if = "Option::is_none")]
    settings: Option<Box<RawValue>>,
    #[serde(rename = "v", skip_serializing_if = "Option::is_none")]
    view: Option<String>,
    #[serde(rename = "p", skip_serializing_if = "Option::is_none")]
    period: Option<usize>,
}

fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("plain data")
}

impl Shared {
    /// The link's fragment, without the `#`.
    pub fn fragment(&self) -> String {
        let tree = self.scenario.to_value();
        let mut payload = Payload { view: self.view.clone(), period: self.period, ..Payload::default() };
        let whole = raw(&tree);
        // Parsing an example takes a while, so only those that have the scenario's first node are tried.
        let first_id = self.scenario.nodes.first().map_or(String::new(), |node| format!("\"{}\"", node.id));
        let from_examples =
            examples::versions().filter(|example| example.json.contains(&first_id)).filter_map(|example| {
                // A link to a scenario in an older format names no example that the older version lacks.
                let base = Some(example.scenario().to_value())
                    .filter(|base| base["format"].as_u64() <= tree["format"].as_u64())?;
                Some((example, raw(&patch::diff(&base, &tree, ""))))
            });
        match from_examples.min_by_key(|(_, changes)| changes.get().len()) {
            Some((example, changes)) if changes.get().len() < whole.get().len().min(CHANGES_BYTES) => {
                payload.example = Some((example.name.into(), example.version));
                payload.changes = Some(changes).filter(|changes| changes.get() != "[]");
            }
            _ => payload.scenario = Some(whole),
        }
        let defaults = serde_json::json!(Settings::default());
        let mut chosen: Map<String, Value> = serde_json::from_str(raw(&self.settings).get()).expect("plain data");
        chosen.retain(|key, value| defaults[key] != *value);
        payload.settings = (!chosen.is_empty()).then(|| raw(&chosen));

        let text =
            URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(raw(&payload).get().as_bytes(), 7));
        // Chat programs leave a final - or _ out of a link. What follows the checksum is ignored.
        let guard = if text.ends_with(['-', '_']) { "A" } else { "" };
        format!("v{VERSION}.{text}{guard}")
    }

    /// Reads a link or its fragment. Line breaks, quoting marks and punctuation added on the way are passed over.
    pub fn from_link(link: &str) -> Result<Self, Problems> {
        if link.len() > limits::BYTES {
            return Err(limits::too_large(tr!("The link")));
        }
        let (version, body) = split(link).ok_or_else(|| {
            Problems::one("", tr!("This link holds no scenario: the part that starts with #v1. is missing or cut off."))
        })?;
        if version != VERSION {
            return Err(Problems::one("", tr!("This link was made by a newer version of Tailrace.")));
        }
        let payload: Payload = serde_json::from_slice(&unpack(&body)?).map_err(|_| damaged())?;
        let scenario = match (&payload.example, &payload.scenario) {
            (Some((name, version)), _) => edited_example(name, *version, payload.changes.as_deref())?,
            (None, Some(whole)) => Scenario::from_json(whole.get())?,
            (None, None) => return Err(damaged()),
        };
        let settings: Settings = serde_json::from_str(payload.settings.as_deref().map_or("{}", RawValue::get))
            .map_err(|error| {
                Problems::one("settings", tr!("{error}. A newer version of Tailrace may know it.", error))
            })?;
        settings.validate()?;
        Ok(Self { scenario, settings, view: payload.view, period: payload.period })
    }
}

/// Whether `text` is meant as a link, sound or not.
pub fn is_link(text: &str) -> bool {
    text.contains("://") || text.starts_with('#') || split(text).is_some()
}

fn damaged() -> Problems {
    Problems::one(
        "",
        tr!("This link was damaged on the way: some of it has changed. Ask for it again, or for the scenario file."),
    )
}

/// The version and the base64 of a link.
fn split(link: &str) -> Option<(u32, Vec<u8>)> {
    let after_mark = link.rsplit_once('#').or_else(|| link.rsplit_once("%23")).map_or(link, |(_, fragment)| fragment);
    let mut bytes = Vec::new();
    let mut rest = after_mark.as_bytes();
    while let [byte, tail @ ..] = rest {
        let escaped = tail.get(..2).filter(|_| *byte == b'%');
        let escaped = escaped.and_then(|hex| u8::from_str_radix(std::str::from_utf8(hex).ok()?, 16).ok());
        rest = &tail[if escaped.is_some() { 2 } else { 0 }..];
        bytes.extend(Some(escaped.unwrap_or(*byte)).filter(|b| b.is_ascii_alphanumeric() || b"-_.".contains(b)));
    }
    let dot = bytes.iter().position(|byte| *byte == b'.')?;
    let version = std::str::from_utf8(&bytes[..dot]).ok()?.strip_prefix('v')?.parse().ok()?;
    bytes.drain(..=dot);
    bytes.retain(|byte| *byte != b'.');
    Some((version, bytes))
}

fn unpack(base64: &[u8]) -> Result<Vec<u8>, Problems> {
    let mut padded = base64.to_vec();
    padded.resize(base64.len().next_multiple_of(4), b'A');
    let mut packed = URL_SAFE_NO_PAD.decode(padded).map_err(|_| damaged())?;
    packed.truncate(base64.len() * 3 / 4);
    inflate::decompress_to_vec_zlib_with_limit(&packed, limits::BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => limits::too_large(tr!("Once unpacked, the link")),
        TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => Problems::one(
            "",
            tr!("This link was cut off before its end. Copy the whole of it, or ask for the scenario file."),
        ),
        _ => damaged(),
    })
}

fn edited_example(name: &str, version: u32, changes: Option<&RawValue>) -> Result<Scenario, Problems> {
    let example = examples::versions().find(|example| example.name == name && example.version == version);
    let example = example.ok_or_else(|| {
        Problems::one("", tr!("This link names the example \"{name}\" of a newer version of Tailrace.", name))
    })?;
    let text = Some(changes.map_or("[]", RawValue::get)).filter(|text| text.len() <= CHANGES_BYTES);
    let changes: Vec<Value> = text.and_then(|text| serde_json::from_str(text).ok()).ok_or_else(damaged)?;
    // Each change can nest the tree deeper, and the format is only a few levels deep.
    if changes.iter().any(|change| change[0].as_str().is_some_and(|pointer| pointer.matches('/').count() > 8)) {
        return Err(damaged());
    }
    let mut tree = example.scenario().to_value();
    patch::apply(&mut tree, &changes).ok_or_else(damaged)?;
    Scenario::from_json(&tree.to_string())
}
