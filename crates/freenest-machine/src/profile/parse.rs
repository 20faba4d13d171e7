//! From a profile's text to a machine, with each error placed in the text.

use super::keys::Keys;
use super::{KeyError, chart, require, resolve, scale};
use crate::{Machine, Post, ProfileError, dialect};
use freenest_toml::{closest, span_of};

/// The newest version of the format that this release reads.
const FORMAT: u32 = 1;
const MAX_BYTES: usize = 1 << 20;

pub fn machine(text: &str, post: Option<&Post>) -> Result<Machine, ProfileError> {
    let mut keys = keys(text)?;
    keys.dialect = match post {
        Some(post) => post.0.clone(),
        None => dialect::built_in(&keys.post).ok_or_else(|| unknown_post(text, &keys.post))?,
    };
    resolved(keys).map_err(|KeyError { key, problem }| {
        let name: Vec<&str> = key.split('.').filter(|step| step.parse::<usize>().is_err()).collect();
        ProfileError { message: format!("`{}` {problem}", name.join(".")), span: span_of(text, &key) }
    })
}

pub fn keys(text: &str) -> Result<Keys, ProfileError> {
    if text.len() > MAX_BYTES {
        let message = "the file is over the limit of 1 MiB; check that it is a machine profile".into();
        return Err(ProfileError { message, span: None });
    }
    freenest_toml::parse(text, FORMAT).map_err(|mistake| ProfileError::of(*mistake))
}

fn resolved(mut keys: Keys) -> Result<Machine, KeyError> {
    require(keys.format != Some(0), "format", "must be 1")?;
    scale::to_mm(&mut keys)?;
    let machine = resolve::machine(keys)?;
    chart::check(&machine)?;
    Ok(machine)
}

fn unknown_post(text: &str, typed: &str) -> ProfileError {
    let all = Post::built_in_names().collect::<Vec<_>>().join(", ");
    let remedy = match closest(typed, Post::built_in_names()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use the path of a .toml post, or one of: {all}"),
    };
    ProfileError { message: format!("unknown value `{typed}`; {remedy}"), span: span_of(text, "post") }
}
