//! Job files as the benchmarks take them.

use anyhow::{Result, bail};
use freenest_nest::Problem;
use std::path::Path;

/// The nesting problem of a job that has one material.
pub fn problem_of(job: &Path) -> Result<Problem> {
    match <[Problem; 1]>::try_from(freenest_job::Job::load(job)?.problems()?) {
        Ok([problem]) => Ok(problem),
        Err(_) => bail!("{} must have exactly one material", job.display()),
    }
}

pub fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
