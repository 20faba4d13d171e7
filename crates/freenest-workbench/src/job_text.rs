//! Changes to a job file that leave its comments and its order alone.

use crate::folder::is_plain_name;
use crate::refusal::{Result, refuse};
use serde::Deserialize;
use serde_json::Value as Json;
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

pub const NEW_JOB: &str =
    "format = 1\n\n[import]\nstrict = true\n\n[nest]\nmargin = 10\n\n[[stock]]\nsize = [2440, 1220]\nthickness = 18\n";

/// The keys that the page may set, by table. None of them is a path, but for `machine` and `rack`, which are checked.
const SETTABLE: [(&str, &str); 5] = [
    ("", "name machine"),
    ("nest", "gap margin rotation mirror common_line cuts back_face"),
    ("import", "cut_layers mark_layers strict"),
    ("stock", "size thickness material quantity cost grain density rack"),
    ("part", "quantity grain material thickness mirror banding finished"),
];

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub enum Edit {
    /// A null takes the key away.
    Set {
        table: String,
        index: Option<usize>,
        key: String,
        value: Json,
    },
    Add {
        table: String,
        keys: serde_json::Map<String, Json>,
    },
    Remove {
        table: String,
        index: usize,
    },
}

pub fn edited(text: &str, edits: &[Edit]) -> Result<String> {
    let mut document = parsed(text)?;
    for edit in edits {
        match edit {
            Edit::Set { table, index, key, value } => {
                require_settable(table, key, value)?;
                set(table_in(&mut document, table, *index)?, key, value);
            }
            Edit::Add { table, keys } => {
                let mut entry = Table::new();
                for (key, value) in keys {
                    require_settable(table, key, value)?;
                    set(&mut entry, key, value);
                }
                entries(&mut document, table)?.push(entry);
            }
            Edit::Remove { table, index } => {
                let entries = entries(&mut document, table)?;
                if *index < entries.len() {
                    entries.remove(*index);
                }
            }
        }
    }
    Ok(document.to_string())
}

/// With a `[[part]]` for a file, unless it has one.
pub fn with_part(text: &str, file: &str) -> Result<String> {
    let mut document = parsed(text)?;
    let parts = entries(&mut document, "part")?;
    if parts.iter().all(|part| part.get("file").and_then(Item::as_str) != Some(file)) {
        parts.push(Table::from_iter([("file", Value::from(file)), ("quantity", Value::from(1))]));
    }
    Ok(document.to_string())
}

/// The keys as they are typed, for the page's forms.
pub fn keys(text: &str) -> serde_json::Map<String, Json> {
    toml::from_str(text).unwrap_or_default()
}

fn parsed(text: &str) -> Result<DocumentMut> {
    text.parse().or_else(|cause| refuse(format!("the job file must be corrected in an editor first: {cause}")))
}

fn require_settable(table: &str, key: &str, value: &Json) -> Result<()> {
    let is_listed = SETTABLE.iter().any(|(known, keys)| *known == table && keys.split(' ').any(|known| known == key));
    let is_a_name = match (key, value.as_str()) {
        ("machine", Some(name)) => freenest_job::machine::text(name).is_ok(),
        ("rack", Some(name)) => is_plain_name(name),
        _ => true,
    };
    if is_listed && is_a_name {
        Ok(())
    } else {
        refuse(format!("`{key}` cannot be set to that from the page; edit the job file"))
    }
}

fn entries<'a>(document: &'a mut DocumentMut, table: &str) -> Result<&'a mut ArrayOfTables> {
    if !["stock", "part"].contains(&table) {
        return refuse(format!("a job has no list `{table}`"));
    }
    let item = document.entry(table).or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
    // A list that is typed inline becomes a list of tables.
    *item = std::mem::take(item).into_array_of_tables().map_or_else(|other| other, Item::ArrayOfTables);
    item.as_array_of_tables_mut().ok_or_else(|| format!("`{table}` in the job file is not a list of tables").into())
}

fn table_in<'a>(document: &'a mut DocumentMut, table: &str, index: Option<usize>) -> Result<&'a mut dyn TableLike> {
    let found = match (table, index) {
        ("", _) => Some(document.as_table_mut() as &mut dyn TableLike),
        ("stock" | "part", index) => {
            entries(document, table)?.get_mut(index.unwrap_or(0)).map(|entry| entry as &mut dyn TableLike)
        }
        _ => document.entry(table).or_insert(toml_edit::table()).as_table_like_mut(),
    };
    found.ok_or_else(|| format!("the job has no such `{table}`; reload the page").into())
}

fn set(table: &mut dyn TableLike, key: &str, json: &Json) {
    match (value_of(json), table.get_mut(key)) {
        (None, _) => _ = table.remove(key),
        (Some(mut value), Some(Item::Value(old))) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        (Some(value), _) => _ = table.insert(key, Item::Value(value)),
    }
}

fn value_of(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number.as_i64().map_or(number.as_f64()?.into(), Value::from),
        Json::String(text) => text.into(),
        Json::Array(all) => all.iter().filter_map(value_of).collect(),
        Json::Object(keys) => {
            keys.iter().filter_map(|(key, value)| Some((key, value_of(value)?))).collect::<InlineTable>().into()
        }
    })
}
