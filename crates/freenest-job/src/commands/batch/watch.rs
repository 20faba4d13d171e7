//! The hot folder. It polls, since change notices do not cross the network shares that orders arrive on.

use super::find::Entry;
use super::run::Batch;
use super::summary::{JobSummary, Summary};
use crate::error::{Error, ErrorKind, Result};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

/// The pause between two polls. A shorter one responds sooner, and loads a file server more.
const POLL: Duration = Duration::from_millis(500);

/// What must stay the same for a job to count as unchanged.
#[derive(PartialEq)]
struct Stamp {
    files: Vec<FileStamp>,
    job_error: Option<String>,
}

/// A file that a job reads. One that is missing has no size or time.
#[derive(PartialEq)]
struct FileStamp {
    path: PathBuf,
    bytes: Option<u64>,
    modified: Option<SystemTime>,
}

/// The first pause before a job that could not be written is tried again. It doubles each time, up to `MAX_RETRY`.
const FIRST_RETRY: Duration = Duration::from_secs(2);
const MAX_RETRY: Duration = Duration::from_secs(300);

struct Watched {
    stamp: Stamp,
    /// When it is to be run, unless it has run and need not be tried again.
    due: Option<Instant>,
    retry: Duration,
}

impl Watched {
    fn schedule_retry(&mut self, job: &JobSummary) {
        self.due = if job.is_transient { Some(Instant::now() + self.retry) } else { None };
        self.retry = (2 * self.retry).min(MAX_RETRY);
    }
}

impl Batch {
    /// Runs each job as it arrives or changes, once its files have settled, until `options.cancel` is set. A job that
    /// fails is tried again when any of its files changes, or after a pause if its output could not be written.
    pub fn watch(&self, on_job: &(dyn Fn(&JobSummary) + Sync)) -> Result<Summary> {
        if let Some(missing) = self.paths.iter().find(|path| !path.exists()) {
            return Err(Error::new(ErrorKind::NotFound, format!("{} does not exist", missing.display())));
        }
        let (mut watched, mut ended) = (BTreeMap::<PathBuf, Watched>::new(), BTreeMap::new());
        let mut summary = Ok(Summary { folder: self.out(), ..Summary::default() });
        while !self.is_cancelled() {
            let entries = self.entries();
            let mut before = std::mem::take(&mut watched);
            for entry in &entries {
                let stamp = self.stamp(entry);
                let unchanged = before.remove(&entry.path).filter(|known| known.stamp == stamp);
                watched.insert(
                    entry.path.clone(),
                    unchanged.unwrap_or(Watched {
                        stamp,
                        due: Instant::now().checked_add(self.settle),
                        retry: FIRST_RETRY,
                    }),
                );
            }
            // Changes made while other jobs ran are stamped above, so each job here was seen the same twice.
            let is_ready = |known: &Watched| known.due.is_some_and(|due| due <= Instant::now());
            let ready: Vec<&Entry> = entries.iter().filter(|entry| is_ready(&watched[&entry.path])).collect();
            for (entry, job) in ready.iter().zip(self.run_all(&ready, on_job)) {
                watched.entry(entry.path.clone()).and_modify(|known| known.schedule_retry(&job));
                ended.insert(entry.path.clone(), job);
            }
            // A summary that cannot be written, as when it is open in a spreadsheet, must not end the watch.
            if !ready.is_empty() || summary.is_err() {
                summary = Summary::written(ended.values().cloned().collect(), &self.out());
            }
            std::thread::sleep(POLL);
        }
        summary
    }

    fn stamp(&self, entry: &Entry) -> Stamp {
        let inputs = entry.job.iter().flat_map(|job| job.inputs(&self.options)).chain([entry.path.clone()]);
        let mut files = Vec::new();
        for path in inputs {
            let metadata = path.metadata().ok();
            let bytes = metadata.as_ref().map(|metadata| metadata.len());
            files.push(FileStamp { path, bytes, modified: metadata.and_then(|metadata| metadata.modified().ok()) });
        }
        Stamp { files, job_error: entry.job.as_ref().err().map(Error::brief) }
    }
}
