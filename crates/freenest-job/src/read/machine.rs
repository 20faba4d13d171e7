//! Machine profiles, by name or by path.

use crate::error::{Error, ErrorKind, Result};
use crate::{Units, files, wording};
use freenest_gcode::{Machine, Post, ProfileError};
use freenest_toml::closest;
use std::path::{Path, PathBuf};

/// A gap may fall this many millimetres short of the cutter, so that 0.25 inch passes for 6.35.
const ROUNDING: f64 = 1e-6;

/// The name and a one-line summary of each built-in profile.
pub fn built_in() -> Vec<(&'static str, String)> {
    let summary = |name| Some((name, Machine::from_toml(Machine::built_in_text(name)?).ok()?.summary()));
    Machine::built_in_names().filter_map(summary).collect()
}

/// The text of a built-in profile, to copy and edit.
pub fn text(name: &str) -> Result<&'static str> {
    Machine::built_in_text(name).ok_or_else(|| {
        let all = Machine::built_in_names().collect::<Vec<_>>().join(", ");
        let help = match closest(name, Machine::built_in_names()) {
            Some(suggestion) => format!("did you mean `{suggestion}`? The built-in ones are {all}"),
            None => format!("use the path of a .toml profile, or one of {all}"),
        };
        Error::new(ErrorKind::NotFound, format!("there is no built-in machine `{name}`")).help(help)
    })
}

/// The JSON Schema of a profile, for editors.
pub fn json_schema() -> String {
    Machine::json_schema()
}

/// The name and a one-line summary of each built-in post.
pub fn posts() -> Vec<(&'static str, String)> {
    let summary = |name| Some((name, Post::from_toml(Post::built_in_text(name)?).ok()?.summary().to_owned()));
    Post::built_in_names().filter_map(summary).collect()
}

/// The text of a built-in post, to copy and edit.
pub fn post_text(name: &str) -> Result<&'static str> {
    let all = Post::built_in_names().collect::<Vec<_>>().join(", ");
    Post::built_in_text(name).ok_or_else(|| {
        Error::new(ErrorKind::NotFound, format!("there is no built-in post `{name}`")).help(format!("use one of {all}"))
    })
}

fn profile_error(error: ProfileError, text: &str) -> Error {
    Error::in_toml(ErrorKind::InvalidMachine, &error.message, text, error.span)
}

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub name: String,
    pub text: String,
    /// The text of its post, if that is a file.
    pub post: Option<String>,
    pub machine: Machine,
}

impl Profile {
    /// The built-in profile or the file that `as_typed` names. `none` is no machine.
    pub fn find(as_typed: &str, folder: &Path) -> Result<Option<Profile>> {
        match Profile::path(as_typed, folder) {
            Some(path) => {
                let read_post = |path: PathBuf| {
                    let text = files::read_text(&path, ErrorKind::InvalidMachine)?;
                    Post::from_toml(&text).map_err(|error| profile_error(error, &text).in_file(&path))?;
                    Ok(text)
                };
                let post = Profile::post_path(&path).map(read_post).transpose();
                let profile = post.and_then(|post| {
                    Profile::parse(files::stem(&path), files::read_text(&path, ErrorKind::InvalidMachine)?, post)
                });
                profile.map(Some).map_err(|error| error.in_file(&path))
            }
            None if as_typed == "none" => Ok(None),
            None => Profile::parse(as_typed.into(), text(as_typed)?.into(), None).map(Some),
        }
    }

    /// The file that `as_typed` names, unless it is a plain name.
    pub fn path(as_typed: &str, folder: &Path) -> Option<PathBuf> {
        if as_typed.contains(['.', '/', '\\']) { Some(files::resolve(folder, as_typed)) } else { None }
    }

    /// The post file that the profile at `path` names.
    pub fn post_path(path: &Path) -> Option<PathBuf> {
        let as_typed = Machine::post_path(&files::read_text(path, ErrorKind::InvalidMachine).ok()?)?;
        Some(files::resolve(&files::parent(path), &as_typed))
    }

    pub fn parse(name: String, text: String, post: Option<String>) -> Result<Profile> {
        let machine = match &post {
            Some(post) => {
                Machine::with_post(&text, &Post::from_toml(post).map_err(|error| profile_error(error, post))?)
            }
            None => Machine::from_toml(&text),
        };
        let machine = machine.map_err(|error| profile_error(error, &text))?;
        Ok(Profile { name: wording::sanitize(&name), text, post, machine })
    }

    /// As its chart sets it for one stock, whose thickness is in `units`.
    pub fn for_stock(&self, material: Option<&str>, thickness: Option<f64>, units: Units) -> Result<Profile> {
        let machine = self.machine.for_stock(material, thickness.map(|thickness| thickness * units.mm()));
        Ok(Profile { machine: machine.map_err(|cause| Error::new(ErrorKind::InvalidMachine, cause))?, ..self.clone() })
    }

    /// Refuses a gap, in millimetres, that the cutter cannot pass through.
    pub fn require_gap(&self, gap: f64, units: Units) -> Result<()> {
        if gap + ROUNDING >= self.machine.least_gap() {
            return Ok(());
        }
        let [gap, min_gap, default_gap] =
            [gap, self.machine.least_gap(), self.machine.default_gap()].map(|mm| wording::number(mm / units.mm(), 4));
        let message =
            format!("a gap of {gap} {units} is narrower than the cutter of {}, which needs {min_gap}", self.name);
        Err(Error::new(ErrorKind::InvalidJob, message)
            .help(format!("nest with a gap of at least {min_gap}; the default is {default_gap}")))
    }
}
