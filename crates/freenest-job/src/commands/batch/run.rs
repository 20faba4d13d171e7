//! Runs the jobs of a batch, several at once.

use super::find::{self, Entry};
use super::owner;
use super::summary::{JobSummary, Summary};
use crate::error::{Error, ErrorKind, Result};
use crate::stored::folder::Folder;
use crate::stored::load;
use crate::{Job, Nest, RunOptions, wording};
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

impl Batch {
    /// A batch with the default settings.
    pub fn new(paths: Vec<PathBuf>) -> Batch {
        Batch { paths, options: RunOptions::default(), at_once: None, force: false, settle: Duration::from_secs(2) }
    }

    /// Runs each job that is not already finished, and writes the summary. A job that fails stops no other, and is
    /// no error here. `on_job` hears of each as it ends.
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
        owner::settle(&mut entries, &|job| self.folder_of(job), &|job| self.finished(job).is_some());
        entries
    }

    pub(super) fn out(&self) -> PathBuf {
        self.options.out.clone().unwrap_or_else(|| "out".into())
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed)
    }

    pub(super) fn run_all(&self, entries: &[&Entry], on_job: &(dyn Fn(&JobSummary) + Sync)) -> Vec<JobSummary> {
        let mut summaries: Vec<Option<JobSummary>> = entries.iter().map(|entry| self.settled(entry)).collect();
        summaries.iter().flatten().for_each(on_job);
        let pending = entries.iter().enumerate().filter(|(index, _)| summaries[*index].is_none());
        let pending: Vec<(usize, &Path, &Job)> = pending
            .filter_map(|(index, entry)| Some((index, entry.path.as_path(), entry.job.as_ref().ok()?)))
            .collect();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let usual = cores / self.options.threads.filter(|&threads| threads > 0).unwrap_or(1);
        let workers = self.at_once.unwrap_or(usual).clamp(1, pending.len().max(1));
        let next = AtomicUsize::new(0);
        let work = || {
            let queue = std::iter::from_fn(|| pending.get(next.fetch_add(1, Ordering::Relaxed)));
            let done = queue.map(|&(index, path, job)| (index, self.run_one(path, job, (cores / workers).max(1))));
            done.inspect(|(_, summary)| on_job(summary)).collect::<Vec<_>>()
        };
        std::thread::scope(|scope| {
            let running: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            let done =
                running.into_iter().flat_map(|worker| worker.join().unwrap_or_else(|p| std::panic::resume_unwind(p)));
            done.for_each(|(index, summary)| summaries[index] = Some(summary));
        });
        summaries.into_iter().flatten().collect()
    }

    /// The summary of a job that need not run: it is broken, or finished.
    fn settled(&self, entry: &Entry) -> Option<JobSummary> {
        match &entry.job {
            Err(error) => Some(JobSummary::failed(&find::name_of(&entry.path), &entry.path, error)),
            Ok(job) => {
                let folder = self.folder_of(job);
                let nest = self.finished(job).filter(|_| !self.force)?;
                // It may have been moved, or finished by a release that kept no owner. Reading it needs no disk space.
                let _ = owner::record(&folder, &entry.path);
                Some(JobSummary { skipped: true, ..JobSummary::finished(&entry.path, folder, &nest) })
            }
        }
    }

    fn finished(&self, job: &Job) -> Option<Nest> {
        let folder = Folder::open(&self.folder_of(job)).ok()?;
        let nest = load::nest(&folder).ok()?;
        let is_whole = nest.files.iter().all(|name| folder.path().join(name).is_file());
        (is_whole && nest.fingerprint == Some(job.fingerprint(&self.options))).then_some(nest)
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
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "freenest met a fault of its own in this job")));
        let summary = match outcome.and_then(|output| owner::record(&output.folder, path).map(|()| output)) {
            Ok(output) => JobSummary::finished(path, output.folder, &output.nest),
            Err(error) => JobSummary::failed(&job.name(), path, &error),
        };
        JobSummary { seconds: started.elapsed().as_secs_f64(), ..summary }
    }
}
