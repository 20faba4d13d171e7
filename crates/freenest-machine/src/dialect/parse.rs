//! From a post's text to a dialect, over the built-in post that it is based on.

use super::keys::{Dialect, Language};
use super::{POSTS, Post, validate};
use crate::ProfileError;
use freenest_toml::{closest, span_of};
use std::sync::{Arc, OnceLock};
use toml::{Table, Value};

/// The newest version of the format that this release reads.
const FORMAT: u32 = 1;
/// The longest post, in bytes. It bounds what one move can write.
const MAX_BYTES: usize = 32 << 10;
const ROOT: &str = "iso";

pub fn built_in(name: &str) -> Option<Arc<Dialect>> {
    static PARSED: [OnceLock<Arc<Dialect>>; POSTS.len()] = [const { OnceLock::new() }; POSTS.len()];
    let index = POSTS.iter().position(|post| post.name == name)?;
    Some(PARSED[index].get_or_init(|| Arc::new(parse(POSTS[index].text).expect("a built-in post is valid"))).clone())
}

pub fn parse(text: &str) -> Result<Dialect, ProfileError> {
    if text.len() > MAX_BYTES {
        return Err(ProfileError {
            message: "the file is over the limit of 32 KiB; check that it is a post".into(),
            span: None,
        });
    }
    // Read alone first, so that each mistake has its place in this text.
    let own: Dialect = freenest_toml::parse(text, FORMAT).map_err(|mistake| ProfileError::of(*mistake))?;
    let base = own.based_on.as_deref().unwrap_or(ROOT);
    if Post::built_in_text(base).is_none() {
        let all = Post::built_in_names().collect::<Vec<_>>().join(", ");
        let remedy = closest(base, Post::built_in_names())
            .map_or(format!("use one of: {all}"), |meant| format!("did you mean `{meant}`?"));
        return Err(ProfileError {
            message: format!("there is no built-in post `{base}`; {remedy}"),
            span: span_of(text, "based_on"),
        });
    }

    let mut table = inherited(base);
    merge(&mut table, text.parse().unwrap_or_default());
    let dialect: Dialect = table
        .try_into()
        .map_err(|error: toml::de::Error| ProfileError { message: error.message().into(), span: None })?;
    let blocks_span = span_of(text, "blocks").or(span_of(text, "codes"));
    if dialect.language != Language::Iso && blocks_span.is_some() {
        return Err(ProfileError {
            message: "only a post whose language is \"iso\" has [blocks] and [codes]".into(),
            span: blocks_span,
        });
    }
    validate::dialect(&dialect).map_err(|problem| problem.placed_in(text))?;
    Ok(dialect)
}

fn inherited(name: &str) -> Table {
    let own: Table = Post::built_in_text(name).and_then(|text| text.parse().ok()).unwrap_or_default();
    let mut table = own.get("based_on").and_then(Value::as_str).map(inherited).unwrap_or_default();
    merge(&mut table, own);
    table
}

fn merge(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(known)), Value::Table(more)) => merge(known, more),
            (_, value) => _ = base.insert(key, value),
        }
    }
}
