//! The workbench's page is type-checked against `types.d.ts`, which is made here from the server's own types.

use crate::support::*;
use serde_json::Value;

const HEAD: &str = "// Generated from the server's types: FREENEST_UPDATE=1 cargo test --test cli page_types\n";

/// The TypeScript for a JSON Schema that is not a struct.
fn type_of(schema: &Value) -> String {
    if let Some(reference) = schema["$ref"].as_str() {
        return reference.rsplit('/').next().unwrap().into();
    }
    let named = |name: &Value| match name.as_str().unwrap() {
        "integer" => "number".into(),
        "object" => "Record<string, unknown>".into(),
        "array" => match schema["maxItems"].as_u64() {
            Some(length) => format!("[{}]", vec![type_of(&schema["items"]); length as usize].join(", ")),
            None => format!("Array<{}>", type_of(&schema["items"])),
        },
        plain => plain.to_owned(),
    };
    let alternatives: Vec<String> = match (&schema["anyOf"], &schema["type"]) {
        (Value::Array(schemas), _) => schemas.iter().map(type_of).collect(),
        (_, Value::Array(names)) => names.iter().map(named).collect(),
        (_, name) => vec![named(name)],
    };
    alternatives.join(" | ")
}

fn comment(schema: &Value, indent: &str) -> String {
    schema["description"].as_str().map_or(String::new(), |text| format!("{indent}/** {} */\n", text.replace('\n', " ")))
}

#[test]
fn the_pages_types_are_those_of_the_server() {
    let mut text = HEAD.to_owned();
    for (name, schema) in freenest_workbench::page_schema().as_object().unwrap() {
        text += &format!("\n{}export interface {name} {{\n", comment(schema, ""));
        for (key, field) in schema["properties"].as_object().unwrap() {
            let optional = if list(&schema["required"]).contains(&key.as_str().into()) { "" } else { "?" };
            text += &format!("{}  {key}{optional}: {};\n", comment(field, "  "), type_of(field));
        }
        text += "}\n";
    }
    let path = repository().join("crates/freenest-workbench/page/types.d.ts");
    if std::env::var_os("FREENEST_UPDATE").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == text, "types.d.ts is stale. {HEAD}");
}
