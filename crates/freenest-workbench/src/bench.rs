//! What is on the bench: a job, and a layout of it. Both are kept in a hidden file after every change, so that neither
//! a closed tab nor an ended process loses them.

use crate::folder::{self, Reach};
use crate::job_text::{self, Edit};
use crate::refusal::{Refusal, Result, refuse};
use crate::search::{Found, Search};
use freenest_job::draft::{Draft, DraftSheet};
use freenest_job::{Job, Nest, machine, rack};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Bench {
    reach: Reach,
    /// The job file, which need not exist yet, or an output folder's `nest.json`.
    path: PathBuf,
    work: Work,
    draft: Option<Arc<Draft>>,
    /// Why the job cannot be read, if it has parts and there is no draft.
    trouble: Option<String>,
    /// What the last step has to tell.
    news: Vec<String>,
    written: Option<Nest>,
    pub search: Option<Search>,
}

#[derive(Default, Serialize, Deserialize)]
struct Work {
    /// The file that this started from. If that has changed since, this is out of date.
    saved: String,
    /// An output folder has none.
    job: Option<String>,
    sheets: Vec<DraftSheet>,
}

impl Bench {
    pub fn open(given: &Path) -> Result<Bench> {
        let given =
            given.canonicalize().or_else(|cause| refuse(format!("cannot open {}: {cause}", given.display())))?;
        let is_output = given.join("nest.json").is_file() && !given.join("job.toml").is_file();
        let path = if given.is_dir() { given.join(if is_output { "nest.json" } else { "job.toml" }) } else { given };
        if !is_output && path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("toml")) {
            return refuse(format!(
                "{} is neither a job file nor a folder; open its folder, and drop it on the page",
                path.display()
            ));
        }
        let beside = path.parent().unwrap_or(&path).to_owned();
        let here = Path::new(".").canonicalize().ok().filter(|here| beside.starts_with(here) && !is_output);
        let saved = if path.exists() { Job::text_of(&path)? } else { String::new() };
        let named = Job::from_toml_at(&saved, &path).map(|job| Draft::reach_of(&job)).unwrap_or_default();
        let job = (!is_output).then(|| if path.exists() { saved.clone() } else { job_text::NEW_JOB.into() });

        let mut bench = Bench {
            reach: Reach { root: here.unwrap_or(beside.clone()), named },
            path,
            work: Work { saved, job, sheets: Vec::new() },
            draft: None,
            trouble: None,
            news: Vec::new(),
            written: None,
            search: None,
        };
        let left =
            std::fs::read(bench.hidden_file()).ok().and_then(|bytes| serde_json::from_slice::<Work>(&bytes).ok());
        let left = left.filter(|left| left.saved == bench.work.saved && left.job.is_none() == is_output);
        let is_resumed = left.is_some();
        bench.work = left.unwrap_or(bench.work);
        match bench.work.job.as_deref().map_or_else(|| Ok(Some(Draft::of_folder(&beside)?)), |text| bench.read(text)) {
            Ok(draft) => bench.draft = draft.map(Arc::new),
            Err(refusal) if is_output => return Err(refusal),
            Err(refusal) => bench.trouble = Some(refusal.to_string()),
        }
        if let Some(draft) =
            bench.draft.as_ref().filter(|draft| !is_resumed || draft.flaws(&bench.work.sheets, None).is_err())
        {
            bench.work.sheets = draft.written();
        }
        Ok(bench)
    }

    fn hidden_file(&self) -> PathBuf {
        self.path
            .with_file_name(format!(".freenest-workbench-{}.json", self.path.file_stem().unwrap_or_default().display()))
    }

    fn remember(&self) -> Result<()> {
        folder::replace(&self.hidden_file(), json!(self.work).to_string().as_bytes())
    }

    /// A job with no parts yet has no draft.
    fn read(&self, text: &str) -> Result<Option<Draft>> {
        let keys = job_text::keys(text);
        if keys["stock"].is_array() && keys["part"].as_array().is_none_or(Vec::is_empty) {
            return Ok(None);
        }
        let job = Job::from_toml_at(text, &self.path)?;
        self.reach.require(&Draft::reach_of(&job))?;
        let draft = Draft::of_job(job, &self.reach.root)?;
        self.reach.require(&[draft.out().into()])?;
        Ok(Some(draft))
    }

    pub fn draft(&self) -> Result<Arc<Draft>> {
        self.draft.clone().ok_or_else(|| {
            self.trouble.clone().unwrap_or("drop a drawing or a part list on the page first".into()).into()
        })
    }

    pub fn sheets(&self) -> &[DraftSheet] {
        &self.work.sheets
    }

    pub fn require_rest(&self) -> Result<()> {
        if self.search.is_some() { refuse("a search is running; stop it first") } else { Ok(()) }
    }

    fn job(&self) -> Result<&str> {
        self.require_rest()?;
        let why = "an output folder has no job to change; open the job file for that";
        self.work.job.as_deref().ok_or_else(|| String::from(why).into())
    }

    pub fn view(&self) -> Value {
        let flaws = self.draft.as_ref().and_then(|draft| draft.flaws(&self.work.sheets, None).ok()).unwrap_or_default();
        let written = self.written.as_ref().zip(self.draft.as_ref()).map(|(nest, draft)| {
            let folder = draft.out().strip_prefix(&self.reach.root).ok().filter(|rest| rest.iter().next().is_some());
            let programs: Vec<_> = nest.sheets.iter().flat_map(|sheet| &sheet.programs).map(|program| &program.file).collect();
            json!({ "folder": folder.unwrap_or(draft.out()), "lines": Draft::summary(nest), "programs": programs, "hasRack": draft.has_rack() })
        });
        json!({
            "file": self.path.file_name().unwrap_or_default().to_string_lossy(),
            "keys": self.work.job.as_deref().map(job_text::keys),
            "isSaved": self.work.job.as_ref().is_none_or(|job| *job == self.work.saved),
            "machines": machine::built_in().iter().map(|(name, _)| *name).collect::<Vec<_>>(),
            "draft": self.draft.as_ref().map(|draft| draft.view()),
            "trouble": self.trouble,
            "news": self.news,
            "sheets": self.work.sheets,
            "flaws": flaws,
            "isSearching": self.search.is_some(),
            "written": written,
        })
    }

    /// Takes a new text of the job, unless that would break a job that can be read.
    fn take_job(&mut self, text: String) -> Result<()> {
        let read = self.read(&text);
        self.trouble = read.as_ref().err().filter(|_| self.trouble.is_some()).map(ToString::to_string);
        let draft = if self.trouble.is_some() { None } else { read? };
        let carried = draft
            .as_ref()
            .zip(self.draft.as_ref())
            .map(|(draft, before)| draft.carried_from(before, &self.work.sheets));
        let (sheets, lost) = carried.unwrap_or_default();
        self.draft = draft.map(Arc::new);
        self.work.job = Some(text);
        self.take_layout((sheets, lost))
    }

    pub fn edit(&mut self, edits: &[Edit]) -> Result<()> {
        self.take_job(job_text::edited(self.job()?, edits)?)
    }

    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let text = self.job()?.to_owned();
        let stored = folder::store(self.path.parent().unwrap_or(&self.reach.root), name, bytes)?;
        let taken = job_text::with_part(&text, &stored.name).and_then(|text| self.take_job(text));
        if taken.is_err() && stored.is_new && self.work.job == Some(text) {
            let _ = std::fs::remove_file(self.path.with_file_name(&stored.name));
        }
        // The user knows the file by its name, and not as the copy beside the job.
        match taken {
            Err(Refusal::Job(error)) => {
                Err(error.with_file_named(&self.path.with_file_name(&stored.name), name).into())
            }
            other => other,
        }
    }

    pub fn take_layout(&mut self, (sheets, notices): Found) -> Result<()> {
        self.draft.iter().try_for_each(|draft| draft.flaws(&sheets, Some(usize::MAX)).map(drop))?;
        self.work.sheets = sheets;
        self.news = notices.iter().map(ToString::to_string).collect();
        self.written = None;
        self.remember()
    }

    pub fn finish_search(&mut self, found: Result<Found>) {
        self.search = None;
        if let Err(refusal) = found.and_then(|found| self.take_layout(found)) {
            self.news = vec![refusal.to_string()];
        }
    }

    pub fn save(&mut self) -> Result<()> {
        let text = self.job()?.to_owned();
        if self.path.exists() && Job::text_of(&self.path)? != self.work.saved {
            return refuse(format!(
                "{} has been changed by another program; open the workbench again to take that in",
                self.path.display()
            ));
        }
        folder::replace(&self.path, text.as_bytes())?;
        self.work.saved = text;
        self.remember()
    }

    pub fn write(&mut self) -> Result<()> {
        self.require_rest()?;
        if self.work.job.as_ref().is_some_and(|job| *job != self.work.saved) {
            self.save()?;
        }
        self.written = Some(self.draft()?.write(&self.work.sheets)?.nest);
        if self.work.job.is_none() {
            self.work.saved = Job::text_of(&self.path)?;
        }
        self.news.clear();
        self.remember()
    }

    pub fn book(&mut self) -> Result<()> {
        if self.written.is_none() {
            return refuse("write the nest first");
        }
        let booking = rack::done(self.draft()?.out(), None)?;
        self.news = booking.to_string().lines().map(String::from).collect();
        Ok(())
    }

    /// One of the files that were written.
    pub fn output(&self, name: &str) -> Result<Vec<u8>> {
        let is_written = self.written.as_ref().is_some_and(|nest| nest.files.iter().any(|file| file == name));
        let bytes = is_written.then(|| std::fs::read(self.draft.as_ref()?.out().join(name)).ok()).flatten();
        bytes.ok_or_else(|| format!("{name} has not been written from this layout; write it first").into())
    }
}
