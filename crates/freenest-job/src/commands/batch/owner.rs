//! Which job file an output folder belongs to, so that no job replaces the output of another of its name.

use super::find::Entry;
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::{Job, files};
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

/// In a job's output folder: the path from there to its job file, which holds when the two are moved together.
const OWNER: &str = ".freenest-job";

/// Makes an error of each job whose folder is another's. `is_finished` says that the folder holds that job's output.
pub(super) fn resolve_conflicts(
    entries: &mut [Entry],
    folder_of: &dyn Fn(&Job) -> PathBuf,
    is_finished: &dyn Fn(&Job) -> bool,
) {
    let mut claims: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, entry) in entries.iter().enumerate() {
        if let Ok(job) = &entry.job {
            // Some file systems ignore case.
            claims.entry(folder_of(job).to_string_lossy().to_lowercase()).or_default().push(index);
        }
    }
    for claimants in claims.into_values() {
        let job = |index: usize| entries[index].job.as_ref().expect("only a valid job claims a folder");
        let recorded = claimants.iter().find_map(|&index| recorded(&folder_of(job(index))));
        let is_recorded = |&index: &usize| recorded == relative_path(&folder_of(job(index)), &entries[index].path);
        let finished = || claimants.iter().copied().find(|&index| is_finished(job(index)));
        let owner = if recorded.is_some() {
            claimants.iter().copied().find(is_recorded).or_else(finished)
        } else if claimants.len() == 1 {
            Some(claimants[0])
        } else {
            finished().or(Some(claimants[0]))
        };
        let refusal = |index: usize| {
            let folder = folder_of(job(index));
            let name = job(index).name();
            let error = match owner {
                Some(owner) => Error::new(
                    ErrorKind::Conflict,
                    format!("the name `{name}` is taken by {}", entries[owner].path.display()),
                )
                .help("give one of the two another `name`"),
                None => Error::new(
                    ErrorKind::Conflict,
                    format!("{} holds the output of another job named `{name}`", folder.display()),
                )
                .help("give this one another `name`, or move that folder away"),
            };
            (index, error.in_file(&entries[index].path))
        };
        let refusals: Vec<_> = claimants.iter().copied().filter(|&index| Some(index) != owner).map(refusal).collect();
        for (index, error) in refusals {
            entries[index].job = Err(error);
        }
    }
}

/// Notes that `folder` holds the output of `job_file`.
pub(super) fn record(folder: &Path, job_file: &Path) -> Result<()> {
    match relative_path(folder, job_file) {
        Some(path) if recorded(folder).as_ref() != Some(&path) => files::replace(&folder.join(OWNER), path.as_bytes()),
        _ => Ok(()),
    }
}

fn recorded(folder: &Path) -> Option<String> {
    if folder.join(NEST).exists() { std::fs::read_to_string(folder.join(OWNER)).ok() } else { None }
}

/// The relative path from `folder` to `file`, if both exist.
fn relative_path(folder: &Path, file: &Path) -> Option<String> {
    let folder = folder.canonicalize().ok()?;
    let file = file.canonicalize().ok()?;
    let shared = folder.components().zip(file.components()).take_while(|(ours, theirs)| ours == theirs).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Vec<_> =
        up.chain(file.components().skip(shared)).map(|step| step.as_os_str().to_string_lossy()).collect();
    Some(steps.join("/"))
}
