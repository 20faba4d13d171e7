//! Finding the job files of a batch.

use crate::error::{ErrorKind, Result};
use crate::{Job, files, wording};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A job file that was found.
pub(super) struct Entry {
    pub path: PathBuf,
    pub job: Result<Job>,
}

/// Each job that `paths` name or hold, once.
pub(super) fn entries(paths: &[PathBuf], out: &Path) -> Vec<Entry> {
    let mut seen = HashSet::new();
    let mut entries = Vec::new();
    let out = out.canonicalize().ok();
    for path in paths {
        visit(path, out.as_deref(), &mut seen, &mut entries);
    }
    entries
}

fn visit(path: &Path, out: Option<&Path>, seen: &mut HashSet<PathBuf>, entries: &mut Vec<Entry>) {
    // By real path, which also ends a loop of links.
    if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
        return;
    }
    if !path.is_dir() {
        if !is_profile(path) {
            entries.push(Entry { path: path.to_owned(), job: Job::load(path) });
        }
        return;
    }
    let inside = files::list(path).unwrap_or_else(|error| {
        entries.push(Entry { path: path.to_owned(), job: Err(error) });
        Vec::new()
    });
    for inner in inside {
        let is_folder = inner.is_dir() && inner.canonicalize().ok().as_deref() != out;
        if is_folder || files::has_extension(&inner, &["toml"]) {
            visit(&inner, out, seen, entries);
        }
    }
}

/// Judged by its lines, so that a broken profile fails the jobs that use it, and is not also a broken job.
fn is_profile(path: &Path) -> bool {
    let text = files::read_text(path, ErrorKind::InvalidJob).unwrap_or_default();
    let sets =
        |keys: &[&str]| text.lines().any(|line| keys.contains(&line.split(['=', '#']).next().unwrap_or("").trim()));
    sets(&["process", "post"]) && !sets(&["[[part]]", "[[stock]]"])
}

/// The name of a job whose file cannot be read.
pub(super) fn name_of(path: &Path) -> String {
    wording::sanitize(&crate::read::job::default_name(path))
}
