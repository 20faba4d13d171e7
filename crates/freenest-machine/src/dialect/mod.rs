//! A controller's dialect, as a post file describes it. The writer takes its blocks from here, and the verifier's
//! reader only its vocabulary.

mod codes;
mod harmless;
pub mod keys;
mod parse;
pub mod template;
mod validate;

pub use codes::Code;
pub use keys::Dialect;
pub(crate) use parse::{built_in, parse};
pub(crate) use validate::SheetNumber;

use crate::ProfileError;
use crate::profile::built_in::BuiltIn;

macro_rules! posts {
    ($($name:literal),*) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../../posts/", $name, ".toml")) }),*]
    };
}

const POSTS: &[BuiltIn] = posts![
    "iso",
    "linuxcnc",
    "grbl",
    "mach3",
    "fanuc",
    "haas",
    "siemens",
    "heidenhain",
    "qtplasmac",
    "hypertherm",
    "shopbot"
];

/// A post: the description of a controller's dialect.
#[derive(Clone, Debug)]
pub struct Post(pub(crate) std::sync::Arc<Dialect>);

impl Post {
    /// Reads and checks a post file.
    pub fn from_toml(text: &str) -> Result<Post, ProfileError> {
        parse(text).map(|dialect| Post(dialect.into()))
    }

    /// The names of the built-in posts.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        POSTS.iter().map(|post| post.name)
    }

    /// The commented text of a built-in post.
    pub fn built_in_text(name: &str) -> Option<&'static str> {
        POSTS.iter().find(|post| post.name == name).map(|post| post.text)
    }

    /// One line that says what it is for.
    pub fn summary(&self) -> &str {
        &self.0.description
    }
}

/// Whether a program may have this name without its extension: a few letters, and then a number.
pub fn is_program_stem(stem: &str) -> bool {
    let number = stem.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "-_".contains(c));
    stem.len() - number.len() <= 16
        && !stem.starts_with('-')
        && number.bytes().all(|byte| byte.is_ascii_digit())
        && (1..=9).contains(&number.len())
}
