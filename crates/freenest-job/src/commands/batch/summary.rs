//! How each job of a batch ended.

use crate::error::{Error, ErrorKind, Result};
use crate::notice::causes;
use crate::{Nest, files, wording};
use serde::Serialize;
use std::fmt;
use std::path::{Path, PathBuf};

/// The version of `summary.json`.
const FORMAT: u32 = 1;

/// Every job of a batch, as `summary.json` holds them.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// In the order in which they were found.
    pub jobs: Vec<JobSummary>,
    /// The folder that holds `summary.csv`, `summary.json` and each job's output.
    #[serde(skip)]
    pub folder: PathBuf,
    pub(super) format: u32,
}

/// How a job ended. The worse is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Every required part is placed.
    #[default]
    Done,
    /// It is written, but some required parts are not placed.
    Short,
    /// Nothing was written or changed.
    Failed,
}

/// One job of a batch.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct JobSummary {
    /// Its name.
    pub job: String,
    /// Its job file.
    pub file: String,
    /// How it ended.
    pub status: Status,
    /// Whether its output was already finished, and so left as it was.
    pub skipped: bool,
    /// Its output folder, unless it failed.
    pub out: Option<String>,
    /// How many parts are placed.
    pub placed: usize,
    /// How many required parts are not.
    pub missing: usize,
    /// How many pieces of stock are cut.
    pub sheets: usize,
    /// As [`Nest::density`].
    pub density: f64,
    /// As [`Nest::cost`].
    pub cost: Option<f64>,
    /// How many warnings its report has.
    pub warnings: usize,
    /// The wall time that it took in this batch.
    pub seconds: f64,
    /// Why it failed or is short.
    pub message: Option<String>,
    /// Each kind of feature that its programs do not make in full, in words.
    pub not_made: Vec<String>,
    /// Whether it failed for a transient cause, such as a full disk.
    #[serde(skip)]
    pub(super) is_transient: bool,
}

impl Summary {
    /// The worst status of any job.
    pub fn status(&self) -> Status {
        self.jobs.iter().map(|job| job.status).max().unwrap_or_default()
    }

    /// Writes `jobs` to `summary.csv` and `summary.json` in `folder`.
    pub(super) fn written(jobs: Vec<JobSummary>, folder: &Path) -> Result<Summary> {
        let summary = Summary { jobs, folder: folder.to_owned(), format: FORMAT };
        let header = [
            "job", "file", "status", "skipped", "out", "placed", "missing", "sheets", "density", "cost", "warnings",
            "seconds", "message", "not_made",
        ];
        let row = |job: &JobSummary| {
            [
                job.job.clone(),
                job.file.clone(),
                job.status.to_string(),
                job.skipped.to_string(),
                job.out.clone().unwrap_or_default(),
                job.placed.to_string(),
                job.missing.to_string(),
                job.sheets.to_string(),
                wording::number(job.density, 4),
                job.cost.map(|cost| wording::number(cost, 4)).unwrap_or_default(),
                job.warnings.to_string(),
                wording::number(job.seconds, 2),
                job.message.clone().unwrap_or_default(),
                job.not_made.join("; "),
            ]
        };
        let csv = wording::csv(header, summary.jobs.iter().map(row));
        let json = serde_json::to_vec_pretty(&summary).map_err(|cause| Error::new(ErrorKind::Internal, cause))?;
        for (name, bytes, signature) in
            [("summary.csv", csv, "job,file,status,"), ("summary.json", json, "\"jobs\": [")]
        {
            let path = folder.join(name);
            if files::read(&path).is_ok_and(|old| !files::decode(&old).contains(signature)) {
                let error = Error::new(
                    ErrorKind::Conflict,
                    format!(
                        "the jobs have run, but {} was not written by freenest, so it is not replaced",
                        path.display()
                    ),
                );
                return Err(error.help("move or delete it, or choose another --out"));
            }
            files::replace(&path, &bytes)?;
        }
        Ok(summary)
    }
}

impl JobSummary {
    pub(super) fn finished(file: &Path, out: PathBuf, nest: &Nest) -> JobSummary {
        let reasons: Vec<String> = nest.unplaced.iter().map(ToString::to_string).collect();
        JobSummary {
            job: nest.job.clone(),
            file: file.to_string_lossy().into(),
            status: Status::of(nest),
            out: Some(out.to_string_lossy().into()),
            placed: nest.placed(),
            missing: nest.missing(),
            sheets: nest.pieces(),
            density: nest.density,
            cost: nest.cost,
            warnings: causes(&nest.warnings).len(),
            not_made: nest.not_made_in_words(),
            message: if reasons.is_empty() { None } else { Some(reasons.join("; ")) },
            ..JobSummary::default()
        }
    }

    pub(super) fn failed(name: &str, file: &Path, error: &Error) -> JobSummary {
        let file = file.to_string_lossy().into();
        let message = Some(wording::sanitize(&error.brief()));
        JobSummary {
            job: name.into(),
            file,
            status: Status::Failed,
            message,
            is_transient: error.is_transient(),
            ..JobSummary::default()
        }
    }
}

impl Status {
    /// Whether a nest is done or short.
    pub fn of(nest: &Nest) -> Status {
        if nest.unplaced.is_empty() { Status::Done } else { Status::Short }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Status::Done => "done",
            Status::Short => "short",
            Status::Failed => "failed",
        })
    }
}
