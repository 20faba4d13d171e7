//! The open job, and a layout of it. Both are saved to a hidden file after every change, so that neither a closed tab
//! nor an ended process loses them.

use crate::folder::{self, AllowedPaths};
use crate::job_text::{self, Edit};
use crate::refusal::{Refusal, Result, refuse};
use crate::search::Search;
use crate::view::{SessionView, WrittenView};
use freenest_job::draft::{Draft, DraftLayout, DraftSheet};
use freenest_job::{Job, Nest, machine, rack};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Session {
    allowed: AllowedPaths,
    /// The job file, which need not exist yet, or an output folder's `nest.json`.
    path: PathBuf,
    work: AutoSave,
    draft: Option<Arc<Draft>>,
    /// Why the job cannot be read, if it has parts and there is no draft.
    job_error: Option<String>,
    /// From the last step.
    messages: Vec<String>,
    written: Option<Nest>,
    pub search: Option<Search>,
}

#[derive(Default, Serialize, Deserialize)]
struct AutoSave {
    /// The file that this started from. If that has changed since, this is out of date.
    saved: String,
    /// An output folder has none.
    job: Option<String>,
    sheets: Vec<DraftSheet>,
}

impl Session {
    pub fn open(given: &Path) -> Result<Session> {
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
        let named = Job::from_toml_at(&saved, &path).map(|job| Draft::paths_of(&job)).unwrap_or_default();
        let job = if is_output {
            None
        } else if path.exists() {
            Some(saved.clone())
        } else {
            Some(job_text::NEW_JOB.into())
        };

        let mut session = Session {
            allowed: AllowedPaths { root: here.unwrap_or(beside.clone()), named },
            path,
            work: AutoSave { saved, job, sheets: Vec::new() },
            draft: None,
            job_error: None,
            messages: Vec::new(),
            written: None,
            search: None,
        };
        let autosaved = std::fs::read(session.autosave_path())
            .ok()
            .and_then(|bytes| serde_json::from_slice::<AutoSave>(&bytes).ok());
        let autosaved =
            autosaved.filter(|autosaved| autosaved.saved == session.work.saved && autosaved.job.is_none() == is_output);
        let is_resumed = autosaved.is_some();
        session.work = autosaved.unwrap_or(session.work);
        let draft = match &session.work.job {
            Some(text) => session.read(text),
            None => Ok(Some(Draft::of_folder(&beside)?)),
        };
        match draft {
            Ok(draft) => session.draft = draft.map(Arc::new),
            Err(refusal) => session.job_error = Some(refusal.to_string()),
        }
        if let Some(draft) = &session.draft
            && (!is_resumed || draft.validate(&session.work.sheets).is_err())
        {
            session.work.sheets = draft.written();
        }
        Ok(session)
    }

    fn autosave_path(&self) -> PathBuf {
        self.path
            .with_file_name(format!(".freenest-workbench-{}.json", self.path.file_stem().unwrap_or_default().display()))
    }

    fn autosave(&self) -> Result<()> {
        folder::replace(&self.autosave_path(), json!(self.work).to_string().as_bytes())
    }

    /// A job with no parts yet has no draft.
    fn read(&self, text: &str) -> Result<Option<Draft>> {
        let keys = Value::Object(job_text::keys(text));
        if keys["stock"].is_array() && keys["part"].as_array().is_none_or(Vec::is_empty) {
            return Ok(None);
        }
        let job = Job::from_toml_at(text, &self.path)?;
        self.allowed.require(&Draft::paths_of(&job))?;
        let draft = Draft::of_job(job, &self.allowed.root)?;
        self.allowed.require(&[draft.out().into()])?;
        Ok(Some(draft))
    }

    pub fn draft(&self) -> Result<Arc<Draft>> {
        self.draft.clone().ok_or_else(|| {
            self.job_error.clone().unwrap_or("drop a drawing or a part list on the page first".into()).into()
        })
    }

    pub fn sheets(&self) -> &[DraftSheet] {
        &self.work.sheets
    }

    pub fn require_idle(&self) -> Result<()> {
        if self.search.is_some() { refuse("a search is running; stop it first") } else { Ok(()) }
    }

    fn job(&self) -> Result<&str> {
        self.require_idle()?;
        let why = "an output folder has no job to change; open the job file for that";
        self.work.job.as_deref().ok_or_else(|| String::from(why).into())
    }

    pub fn view(&self) -> SessionView {
        let draft = self.draft.as_deref();
        SessionView {
            file: self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            keys: self.work.job.as_deref().map(job_text::keys),
            is_saved: self.work.job.as_ref().is_none_or(|job| *job == self.work.saved),
            machines: machine::built_in().iter().map(|(name, _)| *name).collect(),
            draft: draft.map(Draft::view),
            job_error: self.job_error.clone(),
            messages: self.messages.clone(),
            sheets: self.work.sheets.clone(),
            flaws: draft.and_then(|draft| draft.flaws(&self.work.sheets, None).ok()).unwrap_or_default(),
            is_searching: self.search.is_some(),
            written: self.written_view(),
        }
    }

    fn written_view(&self) -> Option<WrittenView> {
        let nest = self.written.as_ref()?;
        let draft = self.draft.as_ref()?;
        let relative = draft.out().strip_prefix(&self.allowed.root).ok().filter(|rest| rest.iter().next().is_some());
        Some(WrittenView {
            folder: relative.unwrap_or(draft.out()).to_string_lossy().into(),
            not_made: Draft::not_made(nest),
            lines: Draft::summary(nest),
            programs: nest
                .sheets
                .iter()
                .flat_map(|sheet| &sheet.programs)
                .map(|program| program.file.clone())
                .collect(),
            has_rack: draft.has_rack(),
        })
    }

    /// Takes a new text of the job, unless that would break a job that can be read.
    fn set_job(&mut self, text: String) -> Result<()> {
        let draft = match self.read(&text) {
            Ok(draft) => {
                self.job_error = None;
                draft
            }
            Err(refusal) if self.job_error.is_some() => {
                self.job_error = Some(refusal.to_string());
                None
            }
            Err(refusal) => return Err(refusal),
        };
        let layout = match (&draft, &self.draft) {
            (Some(draft), Some(before)) => draft.carried_from(before, &self.work.sheets),
            _ => DraftLayout::default(),
        };
        self.draft = draft.map(Arc::new);
        self.work.job = Some(text);
        self.set_layout(layout)
    }

    pub fn edit(&mut self, edits: &[Edit]) -> Result<()> {
        self.set_job(job_text::edited(self.job()?, edits)?)
    }

    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let text = self.job()?.to_owned();
        let stored = folder::store(self.path.parent().unwrap_or(&self.allowed.root), name, bytes)?;
        let taken = job_text::with_part(&text, &stored.name).and_then(|text| self.set_job(text));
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

    pub fn set_layout(&mut self, DraftLayout { sheets, notices }: DraftLayout) -> Result<()> {
        if let Some(draft) = &self.draft {
            draft.validate(&sheets)?;
        }
        self.work.sheets = sheets;
        self.messages = notices.iter().map(ToString::to_string).collect();
        self.written = None;
        self.autosave()
    }

    pub fn finish_search(&mut self, found: Result<DraftLayout>) {
        self.search = None;
        if let Err(refusal) = found.and_then(|found| self.set_layout(found)) {
            self.messages = vec![refusal.to_string()];
        }
    }

    pub fn save(&mut self) -> Result<()> {
        let text = self.job()?.to_owned();
        if self.path.exists() && Job::text_of(&self.path)? != self.work.saved {
            return refuse(format!(
                "{} has been changed by another program; open the workbench again to load those changes",
                self.path.display()
            ));
        }
        folder::replace(&self.path, text.as_bytes())?;
        self.work.saved = text;
        self.autosave()
    }

    pub fn write(&mut self) -> Result<()> {
        self.require_idle()?;
        if self.work.job.as_ref().is_some_and(|job| *job != self.work.saved) {
            self.save()?;
        }
        self.written = Some(self.draft()?.write(&self.work.sheets)?.nest);
        if self.work.job.is_none() {
            self.work.saved = Job::text_of(&self.path)?;
        }
        self.messages.clear();
        self.autosave()
    }

    pub fn book(&mut self) -> Result<()> {
        if self.written.is_none() {
            return refuse("write the nest first");
        }
        let booking = rack::done(self.draft()?.out(), None)?;
        self.messages = booking.to_string().lines().map(String::from).collect();
        Ok(())
    }

    /// One of the files that were written.
    pub fn output(&self, name: &str) -> Result<Vec<u8>> {
        let is_written = self.written.as_ref().is_some_and(|nest| nest.files.iter().any(|file| file == name));
        if is_written
            && let Some(draft) = &self.draft
            && let Ok(bytes) = std::fs::read(draft.out().join(name))
        {
            return Ok(bytes);
        }
        refuse(format!("{name} has not been written from this layout; write it first"))
    }
}
