//! The pipeline: import, nest, plan, verify, write.

use super::write::{OutputWriter, refuse_doubts};
use crate::error::{Error, ErrorKind, Result};
use crate::order::previous::PreviousNest;
use crate::order::solve::Search;
use crate::order::{Order, requests, solve};
use crate::read::job::keys::NestKeys;
use crate::read::job::validate;
use crate::read::machine::Profile;
use crate::shop::rack::Rack;
use crate::stored::folder::Folder;
use crate::{Event, Job, Method, Output, files, wording};
use freenest_nest::{Budget, Options};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const DEFAULT_SECONDS: f64 = 10.0;
const DEFAULT_TRIAL_STEP: f64 = 15.0;

/// What overrides the job file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The output folder. Without it, `out/<job name>`.
    pub out: Option<PathBuf>,
    /// Seconds of search, counted from the start of the run.
    pub time: Option<f64>,
    /// A budget of work instead of time, 1 being about a second. It makes a run repeatable.
    pub effort: Option<f64>,
    /// The seed of the search's random choices.
    pub seed: Option<u64>,
    /// Threads for the search: 0 for one on each core.
    pub threads: Option<usize>,
    /// The algorithm.
    pub method: Option<Method>,
    /// A built-in profile, the path of a profile, or `none`.
    pub machine: Option<String>,
    /// Whether a doubt about an input, or a feature that is not made, fails the job, as `strict` in `[import]`.
    pub strict: bool,
    /// An output folder whose nest the search starts from. Its pinned placements stay where they are.
    pub from: Option<PathBuf>,
    /// With `from`, whether every placement is pinned, so that only what is new is placed.
    pub keep: bool,
    /// Set this from any thread to end the search early. The best nest so far is then verified and written.
    pub cancel: Arc<AtomicBool>,
}

impl Job {
    /// Imports, nests, plans and verifies the job, then swaps the result into its output folder. An error leaves
    /// that folder as it was. Parts that could not be placed are no error: see [`unplaced`](crate::Nest::unplaced).
    pub fn run(&self, options: &RunOptions, on_event: &(dyn Fn(Event) + Sync)) -> Result<Output> {
        let search = self.search_options(options)?;
        let out = options.out.clone().unwrap_or_else(|| self.default_out());
        Folder::check_writable(&out)?;
        let rack = self.rack_path().map(|path| Rack::open(&path)).transpose()?;

        let started = Instant::now();
        // Taken first: if an input changes while it is read, the next batch runs the job again.
        let fingerprint = self.fingerprint(options);
        let mut order = Order::read(self, options.machine.as_deref())?;
        order.add_offcuts(self, &out)?;
        let mut previous = options.from.as_deref().map(PreviousNest::read).transpose()?;
        if options.keep
            && let Some(previous) = &mut previous
        {
            previous.pin_all();
        }
        let link = previous.as_ref().and_then(|previous| previous.loaded.nesting.rack.as_ref());
        if rack.as_ref().zip(link).is_some_and(|(rack, link)| rack.has_booked(link)) {
            return Err(Error::new(ErrorKind::Conflict, "the nest to start from has been booked as cut")
                .help("`freenest recut` cuts more of its parts"));
        }
        let start = previous.as_ref().map(|previous| previous.start(&mut order)).transpose()?.unwrap_or_default();
        let is_strict = options.strict || self.keys.import.strict;
        if is_strict {
            refuse_doubts(order.nesting.unplaced.iter().chain(&order.nesting.warnings))?;
        }

        solve::nest(&mut order, &Search { options: &search, started, start: &start, on_event, watch: &|_| {} })?;
        on_event(Event::Writing);
        order.nesting.interrupted = options.cancel.load(Ordering::Relaxed);
        if !order.nesting.interrupted && previous.is_none() {
            order.nesting.fingerprint = Some(fingerprint);
        }
        OutputWriter { out: &out, previous: previous.as_ref(), rack, is_strict }.write(order)
    }

    pub(crate) fn default_out(&self) -> PathBuf {
        Path::new("out").join(wording::folder_name(&self.name()))
    }

    /// One nesting problem for each material, for benchmarks.
    #[doc(hidden)]
    pub fn problems(&self) -> Result<Vec<freenest_nest::Problem>> {
        let order = Order::read(self, None)?;
        Ok(order.materials.iter().map(|material| order.problem(material)).collect())
    }

    /// Every file that the job reads, as far as that can be told while some are missing or broken.
    pub(crate) fn inputs(&self, options: &RunOptions) -> Vec<PathBuf> {
        let as_typed =
            self.keys.stock.iter().map(|stock| &stock.file).chain(self.keys.part.iter().map(|part| &part.file));
        let named = as_typed.flatten().map(|as_typed| files::resolve(&self.folder, as_typed));
        let listed = requests::of(self, &mut Vec::new()).unwrap_or_default().into_iter().filter_map(|found| found.path);
        let profile = match &options.machine {
            Some(as_typed) => Profile::path(as_typed, "".as_ref()),
            None => self.keys.machine.as_ref().and_then(|as_typed| Profile::path(as_typed, &self.folder)),
        };
        let mut inputs: Vec<PathBuf> = named
            .chain(listed)
            .chain(profile.as_deref().and_then(Profile::post_path))
            .chain(profile)
            .filter(|path| !path.is_dir())
            .collect();
        inputs.sort();
        inputs.dedup();
        inputs
    }

    /// A digest of all that decides the output. Threads are left out, as a batch shares them anew each time.
    pub(crate) fn fingerprint(&self, options: &RunOptions) -> String {
        let RunOptions { time, effort, seed, method, machine, .. } = options;
        let settings =
            serde_json::json!([env!("CARGO_PKG_VERSION"), self.name(), self.keys, time, effort, seed, method, machine]);
        let mut digest = Sha256::new_with_prefix(settings.to_string());
        // A job that was finished in spite of doubts is not finished for a strict batch.
        if options.strict {
            digest.update("strict");
        }
        for path in self.inputs(options) {
            digest.update(Sha256::digest(files::name(&path)));
            digest.update(Sha256::digest(files::read(&path).unwrap_or_default()));
        }
        format!("{:x}", digest.finalize())
    }

    pub(crate) fn search_options(&self, overrides: &RunOptions) -> Result<Options> {
        let keys = &self.keys.nest;
        let RunOptions { time, effort, threads, .. } = *overrides;
        validate::nest(&NestKeys { time, effort, threads, ..NestKeys::default() }, self.keys.units)?;
        let (time, effort) = if time.or(effort).is_some() { (time, effort) } else { (keys.time, keys.effort) };
        let mut options = Options::default();
        options.budget = match effort {
            Some(effort) => Budget::Effort(effort),
            None => Budget::Time(Duration::from_secs_f64(time.unwrap_or(DEFAULT_SECONDS))),
        };
        options.method = match overrides.method.unwrap_or(keys.method) {
            Method::Auto => freenest_nest::Method::Auto,
            Method::CodeMatch => freenest_nest::Method::CodeMatch,
            Method::Trial => freenest_nest::Method::Trial { step: keys.trial_step.unwrap_or(DEFAULT_TRIAL_STEP) },
        };
        options.seed = overrides.seed.or(keys.seed).unwrap_or(options.seed);
        options.threads = threads.or(keys.threads).unwrap_or(options.threads);
        options.matches = keys.matches.unwrap_or(options.matches);
        options.cancel = overrides.cancel.clone();
        Ok(options)
    }
}
