//! The files that are written from the Rust types: the JSON Schema, and the TypeScript types.
//!
//! They are kept as files because the code that makes them would be a tenth of the page's download. These tests fail when
//! one is out of date, and `UPDATE=1 cargo test --lib generated` writes them anew.

use super::report::Solution;
use super::report::dashboard::Headline;
use super::scenario::{Scenario, Settings};
use super::solve::Progress;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value};

/// Lists of words that TypeScript programs have always been given as plain strings.
const STRINGS: [&str; 7] = ["Unit", "WaterUnit", "FlowUnit", "LevelUnit", "AreaUnit", "DepthUnit", "Limit"];

/// The types whose names differ in TypeScript.
const RENAMED: [(&str, &str); 3] = [("Solution", "Result"), ("SolverKind", "SolverName"), ("Part", "PartKind")];

fn keep_up_to_date(path: &str, text: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var("UPDATE").is_ok() {
        std::fs::write(&path, text).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == text, "run: UPDATE=1 cargo test --lib generated");
}

#[test]
fn the_schema_is_up_to_date() {
    keep_up_to_date("src/engine/scenario/schema.json", &format!("{:#}\n", schemars::schema_for!(Scenario).to_value()));
}

#[test]
fn the_typescript_types_are_up_to_date() {
    let mut given = SchemaSettings::default().for_deserialize().into_generator();
    given.subschema_for::<Scenario>();
    let mut made = SchemaSettings::default().for_serialize().into_generator();
    made.subschema_for::<(Settings, Progress, Solution, Headline)>();
    let (given, mut made) = (given.take_definitions(true), made.take_definitions(true));
    made.retain(|name, _| !given.contains_key(name));
    let header = "// Written from the Rust types by src/engine/generated.rs. Do not edit.\n";
    keep_up_to_date(
        "www/shared/generated.ts",
        &[header, &declarations(&given, false), &declarations(&made, true)].concat(),
    );
}

/// In what people write, a field that may be null is shown only as optional.
fn declarations(types: &Map<String, Value>, has_nulls: bool) -> String {
    let declare = |(name, schema): (&String, &Value)| {
        let (name, about) = (renamed(name), comment(schema, ""));
        let Some(fields) = schema["properties"].as_object() else {
            return format!("\n{about}export type {name} = {};\n", spelt(schema, has_nulls));
        };
        let field = |(key, field): (&String, &Value)| {
            let is_required =
                schema["required"].as_array().is_some_and(|required| required.contains(&key.as_str().into()));
            format!(
                "{}  {key}{}: {};\n",
                comment(field, "  "),
                if is_required { "" } else { "?" },
                spelt(field, has_nulls)
            )
        };
        format!("\n{about}export interface {name} {{\n{}}}\n", fields.iter().map(field).collect::<String>())
    };
    types.iter().filter(|(name, _)| !STRINGS.contains(&name.as_str())).map(declare).collect()
}

fn renamed(name: &str) -> &str {
    let name = if STRINGS.contains(&name) { "string" } else { name };
    RENAMED.iter().find(|(own, _)| *own == name).map_or(name, |(_, theirs)| theirs)
}

fn comment(schema: &Value, indent: &str) -> String {
    schema["description"].as_str().map_or(String::new(), |text| format!("{indent}/** {} */\n", text.replace('\n', " ")))
}

fn spelt(schema: &Value, has_nulls: bool) -> String {
    let list = |key: &str| Some(schema[key].as_array()?.iter().map(|item| spelt(item, has_nulls)).collect::<Vec<_>>());
    let of_kind = |kind: &Value| match (kind.as_str().unwrap_or_default(), list("prefixItems")) {
        ("integer", _) => "number".into(),
        ("object", _) => format!("Record<string, {}>", spelt(&schema["additionalProperties"], has_nulls)),
        ("array", Some(items)) => format!("[{}]", items.join(", ")),
        ("array", None) => match spelt(&schema["items"], has_nulls) {
            item if item.contains('|') => format!("({item})[]"),
            item => format!("{item}[]"),
        },
        (kind, _) => kind.into(),
    };
    let mut choices: Vec<String> = if let Some(target) = schema["$ref"].as_str() {
        vec![renamed(target.trim_start_matches("#/$defs/")).into()]
    } else if let Some(words) =
        schema["enum"].as_array().map(Vec::as_slice).or(schema.get("const").map(std::slice::from_ref))
    {
        words.iter().map(Value::to_string).collect()
    } else if let Some(choices) = list("anyOf").or(list("oneOf")) {
        choices
    } else {
        schema["type"]
            .as_array()
            .map_or(std::slice::from_ref(&schema["type"]), Vec::as_slice)
            .iter()
            .map(of_kind)
            .collect()
    };
    choices.retain(|choice| !choice.is_empty() && (has_nulls || choice != "null"));
    choices.join(" | ")
}
