//! The pipeline: import, nest, plan, verify, write.

use crate::error::{Error, Result};
use crate::job::keys::NestKeys;
use crate::job::validate;
use crate::machine::Profile;
use crate::order::{Order, requests};
use crate::output::{self, Folder};
use crate::{Job, Method, Nest, Notice, files, search, words};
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
    /// Set this from any thread to end the search early. The best nest so far is then verified and written.
    pub cancel: Arc<AtomicBool>,
}

/// What a run tells as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A part fits on no stock. It will be in [`Nest::unplaced`] too.
    TooLarge(&'a Notice),
    /// The best layout so far.
    Progress(Progress),
    /// The search is over, and the programs are being planned and verified.
    Writing,
}

/// The best layout so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the budget that is spent, from 0 to 1.
    pub spent: f64,
    /// How many parts it places.
    pub placed: usize,
    /// How many pieces of stock it uses.
    pub sheets: usize,
    /// Part area over stock area, from 0 to 1, for the material being nested.
    pub density: f64,
}

/// An output folder and the nest in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// Where it is.
    pub folder: PathBuf,
    /// What its `nest.json` says.
    pub nest: Nest,
    /// Files there that look like sheets, but that freenest did not write and so left alone.
    pub strangers: Vec<String>,
}

impl Job {
    /// Imports, nests, plans and verifies the job, then swaps the result into its output folder. An error leaves
    /// that folder as it was. Parts that could not be placed are no error: see [`Nest::unplaced`].
    pub fn run(&self, options: &RunOptions, on_event: &(dyn Fn(Event) + Sync)) -> Result<Output> {
        let started = Instant::now();
        let search = self.search_options(options)?;
        let out = options.out.clone().unwrap_or_else(|| Path::new("out").join(words::folder_name(&self.name())));
        Folder::inspect_early(&out)?;
        // Taken first: if an input changes while it is read, the next batch runs the job again.
        let fingerprint = self.fingerprint(options);
        let mut order = Order::read(self, options.machine.as_deref())?;
        search::nest(&mut order, &search, started, on_event)?;
        on_event(Event::Writing);
        let Order { mut basis, mut nest, profile, .. } = order;
        nest.interrupted = options.cancel.load(Ordering::Relaxed);
        nest.fingerprint = Some(fingerprint).filter(|_| !nest.interrupted);
        let files = output::render(&mut basis, &mut nest, profile.as_ref())?;
        Folder::create(&out)?.replace(&files, nest)
    }

    /// One nesting problem for each material, for benchmarks.
    #[doc(hidden)]
    pub fn problems(&self) -> Result<Vec<freenest_nest::Problem>> {
        let order = Order::read(self, None)?;
        Ok(order.materials.iter().map(|material| order.problem(material)).collect())
    }

    /// Every file that the job reads, as far as that can be told while some are missing or broken.
    pub(crate) fn inputs(&self, options: &RunOptions) -> Vec<PathBuf> {
        let spelled =
            self.keys.stock.iter().map(|stock| &stock.file).chain(self.keys.part.iter().map(|part| &part.file));
        let named = spelled.flatten().map(|spelled| files::resolve(&self.folder, spelled));
        let listed = requests::of(self, &mut Vec::new()).unwrap_or_default().into_iter().filter_map(|found| found.path);
        let profile = match &options.machine {
            Some(spelled) => Profile::path(spelled, "".as_ref()),
            None => self.keys.machine.as_ref().and_then(|spelled| Profile::path(spelled, &self.folder)),
        };
        let mut inputs: Vec<PathBuf> = named.chain(listed).chain(profile).filter(|path| !path.is_dir()).collect();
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
        for path in self.inputs(options) {
            digest.update(Sha256::digest(files::name(&path)));
            digest.update(Sha256::digest(files::read(&path).unwrap_or_default()));
        }
        format!("{:x}", digest.finalize())
    }

    fn search_options(&self, overrides: &RunOptions) -> Result<Options> {
        let keys = &self.keys.nest;
        let RunOptions { time, effort, threads, .. } = *overrides;
        validate::nest(&NestKeys { time, effort, threads, ..NestKeys::default() }, self.keys.units)
            .map_err(|(_, error): (String, Error)| error)?;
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
