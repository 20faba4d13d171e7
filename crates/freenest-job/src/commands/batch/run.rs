//! Runs the jobs of a batch, several at once.

use super::find::{self, Entry};
use super::owner;
use super::summary::{JobSummary, Summary};
use crate::error::{Error, ErrorKind, Result};
use crate::stored::folder::Folder;
use crate::stored::load;
use crate::{Job, Nest, RunOptions, nest, wording};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Job files, and folders to look for them in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch {
    /// Job files, and folders that are searched to any depth.
    pub paths: Vec<PathBuf>,
    /// What overrides every job. Here `out` is the folder that holds each job's own, by default `out`.
    pub options: RunOptions,
    /// How many jobs run at once. Without it, one for each core.
    pub at_once: Option<usize>,
    /// Whether finished jobs are run again, though nothing has changed.
    pub force: bool,
    /// How long a job's files must stay unchanged before [`Batch::watch`] takes it.
    pub settle: Duration,
}

/// A job that is yet to run, and its place in the summary.
struct Pending<'a> {
    index: usize,
    path: &'a Path,
    job: &'a Job,
}

impl Batch {
    /// A batch with the default settings.
    pub fn new(paths: Vec<PathBuf>) -> Batch {
        Batch { paths, options: RunOptions::default(), at_once: None, force: false, settle: Duration::from_secs(2) }
    }

    /// Runs each job that is not already finished, and writes the summary. A job that fails stops no other, and is
    /// no error here. `on_job` is called as each ends.
    pub fn run(&self, on_job: &(dyn Fn(&JobSummary) + Sync)) -> Result<Summary> {
        let entries = self.entries();
        if entries.is_empty() {
            return Err(
                Error::new(ErrorKind::NotFound, "no job file was found").help("`freenest init FOLDER` writes one")
            );
        }
        Summary::written(self.run_all(&entries.iter().collect::<Vec<_>>(), on_job), &self.out())
    }

    /// Each job, or why it cannot be run.
    pub(super) fn entries(&self) -> Vec<Entry> {
        let mut entries = find::entries(&self.paths, &self.out());
        owner::resolve_conflicts(&mut entries, &|job| self.folder_of(job), &|job| self.finished(job).is_some());
        entries
    }

    pub(super) fn out(&self) -> PathBuf {
        self.options.out.clone().unwrap_or_else(|| "out".into())
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed)
    }

    pub(super) fn run_all(&self, entries: &[&Entry], on_job: &(dyn Fn(&JobSummary) + Sync)) -> Vec<JobSummary> {
        let mut summaries: Vec<Option<JobSummary>> = entries.iter().map(|entry| self.without_running(entry)).collect();
        let mut pending = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            if let Some(summary) = &summaries[index] {
                on_job(summary);
            } else if let Ok(job) = &entry.job {
                pending.push(Pending { index, path: &entry.path, job });
            }
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let default_workers = cores / self.options.threads.filter(|&threads| threads > 0).unwrap_or(1);
        let workers = self.at_once.unwrap_or(default_workers).clamp(1, pending.len().max(1));
        let next = AtomicUsize::new(0);
        let work = || {
            let mut done = Vec::new();
            while let Some(&Pending { index, path, job }) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
                let summary = self.run_one(path, job, (cores / workers).max(1));
                on_job(&summary);
                done.push((index, summary));
            }
            done
        };
        std::thread::scope(|scope| {
            let running: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            for worker in running {
                for (index, summary) in worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                    summaries[index] = Some(summary);
                }
            }
        });
        summaries.into_iter().flatten().collect()
    }

    /// The summary of a job that need not run: it is broken, or finished.
    fn without_running(&self, entry: &Entry) -> Option<JobSummary> {
        match &entry.job {
            Err(error) => Some(JobSummary::failed(&find::name_of(&entry.path), &entry.path, error)),
            Ok(_) if self.force => None,
            Ok(job) => {
                let folder = self.folder_of(job);
                let nest = self.finished(job)?;
                // The folder may have been moved, or have no owner recorded. A full disk must not fail a finished job.
                let _ = owner::record(&folder, &entry.path);
                Some(JobSummary { skipped: true, ..JobSummary::finished(&entry.path, folder, &nest) })
            }
        }
    }

    fn finished(&self, job: &Job) -> Option<Nest> {
        let folder = Folder::open(&self.folder_of(job)).ok()?;
        let nest = load::nest(&folder).ok()?;
        let is_complete = nest.files.iter().all(|name| folder.path().join(name).is_file());
        // An earlier release's folder does not say whether its features are made.
        let is_simulated = |part: &nest::Part| nest.machine.is_none() || part.placed == 0 || !part.features.is_empty();
        (is_complete && nest.parts.iter().all(is_simulated) && nest.fingerprint == Some(job.fingerprint(&self.options)))
            .then_some(nest)
    }

    fn folder_of(&self, job: &Job) -> PathBuf {
        self.out().join(wording::folder_name(&job.name()))
    }

    fn run_one(&self, path: &Path, job: &Job, cores: usize) -> JobSummary {
        if self.is_cancelled() {
            return JobSummary::failed(
                &job.name(),
                path,
                &Error::new(ErrorKind::Cancelled, "not run: the batch was stopped"),
            );
        }
        let threads = self.options.threads.or(job.keys.nest.threads).or(Some(cores));
        let options = RunOptions { out: Some(self.folder_of(job)), threads, ..self.options.clone() };
        let started = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| job.run(&options, &|_| {})));
        let outcome = outcome
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "internal error in freenest during this job")));
        let summary = match outcome.and_then(|output| owner::record(&output.folder, path).map(|()| output)) {
            Ok(output) => JobSummary::finished(path, output.folder, &output.nest),
            Err(error) => JobSummary::failed(&job.name(), path, &error),
        };
        JobSummary { seconds: started.elapsed().as_secs_f64(), ..summary }
    }
}
