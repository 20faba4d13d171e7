//! Finding the job files of a batch.

use super::Entry;
use crate::error::Error;
use crate::{Job, files, words};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Each job that `paths` name or hold, once. A job that would share another's output folder is an error.
pub(super) fn entries(paths: &[PathBuf], out: &Path) -> Vec<Entry> {
    let (mut seen, mut entries) = (HashSet::new(), Vec::new());
    let out = out.canonicalize().ok();
    for path in paths {
        visit(path, out.as_deref(), &mut seen, &mut entries);
    }
    let mut owners: HashMap<String, PathBuf> = HashMap::new();
    for entry in &mut entries {
        let Ok(job) = &entry.job else { continue };
        // Some file systems ignore case.
        let owner = owners.entry(words::folder_name(&job.name()).to_lowercase()).or_insert_with(|| entry.path.clone());
        if *owner != entry.path {
            let error = Error::new(format!("the name `{}` is taken by {}", job.name(), owner.display()));
            entry.job = Err(error.in_file(&entry.path).help("give one of the two another `name`"));
        }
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

/// Told by its lines, so that a broken profile fails the jobs that use it, and is not also a broken job.
fn is_profile(path: &Path) -> bool {
    let text = files::read_text(path).unwrap_or_default();
    let sets =
        |keys: &[&str]| text.lines().any(|line| keys.contains(&line.split(['=', '#']).next().unwrap_or("").trim()));
    sets(&["process", "post"]) && !sets(&["[[part]]", "[[stock]]"])
}

/// The name of a job whose file cannot be read.
pub(super) fn name_of(path: &Path) -> String {
    words::plain(&crate::job::default_name(path))
}
