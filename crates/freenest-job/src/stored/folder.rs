//! Swapping new files into an output folder, so that a crash or a second process cannot mix two runs.
//!
//! 1. The new files are written to `.freenest-draft`, with a list of the old ones that they replace.
//! 2. That is renamed `.freenest-next`. Until then the old output stands; from then on the new one will.
//! 3. Every old file is moved out, `nest.json` first, and the list is removed.
//! 4. Every new file is moved in, `nest.json` last.
//!
//! Whoever next takes the lock repeats steps 3 and 4, which is harmless, and throws away any draft.

use super::json;
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{GEOMETRY, LABELS, NEST, PARTS, REPORT, is_built_in_name, is_output_name};
use crate::{Nest, files};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const LOCK: &str = ".freenest-lock";
const DRAFT: &str = ".freenest-draft";
const NEXT: &str = ".freenest-next";
/// Within a draft: the list of old files, and the folder that they are moved to.
const RETIRING: &str = ".retiring";
const RETIRED: &str = ".retired";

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

/// A file that is yet to be written.
pub(crate) struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// An output folder that no other freenest is using.
pub(crate) struct Folder {
    path: PathBuf,
    /// Without it, the folder is only being read from a medium that cannot be locked.
    lock: Option<fs::File>,
    /// The folders that were made for it, the deepest first.
    created: Vec<PathBuf>,
}

impl Folder {
    /// Finishes any swap, and refuses now what would be refused after the search.
    pub fn check_writable(path: &Path) -> Result<()> {
        if let Some(file) = path.ancestors().find(|place| place.is_file()) {
            return Err(Error::new(ErrorKind::Conflict, format!("{} is a file, not a folder", file.display()))
                .help("choose another --out"));
        }
        if path.is_dir() {
            Folder::open(path)?.replaceable([NEST, GEOMETRY, PARTS, REPORT, LABELS])?;
        }
        let nearest = path.ancestors().find(|place| place.is_dir()).unwrap_or(Path::new("."));
        let trial = tempfile::tempfile_in(nearest).and_then(|mut file| file.write_all(b"?"));
        trial
            .map_err(|cause| Error::write(path, &cause).help("nothing was changed; choose another --out, or make room"))
    }

    /// For writing. It waits for any other process, and makes the folder if need be.
    pub fn create(path: &Path) -> Result<Folder> {
        let missing = path.ancestors().take_while(|place| !place.as_os_str().is_empty() && !place.exists());
        let mut folder = Folder { path: path.to_owned(), lock: None, created: missing.map(Path::to_owned).collect() };
        // A process that fails removes the folder that it made, lock and all, from under those who wait for it.
        while folder.lock.is_none() || !path.join(LOCK).exists() {
            folder.lock = None;
            let lock = fs::create_dir_all(path).and_then(|()| fs::File::create(path.join(LOCK))).and_then(locked);
            folder.lock = Some(lock.map_err(|cause| Error::write(path, &cause))?);
        }
        folder.recovered()
    }

    /// For reading. It too waits for any other process.
    pub fn open(path: &Path) -> Result<Folder> {
        let lock = fs::File::options().write(true).open(path.join(LOCK)).and_then(locked).ok();
        if lock.is_none() && path.join(NEXT).exists() {
            return Folder::create(path);
        }
        Folder { path: path.to_owned(), lock, created: Vec::new() }.recovered()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts `files` in place of the folder's old output. On an error, the old output stands.
    pub fn replace(self, files: &[File], nest: Nest) -> Result<Output> {
        let old = self.replaceable(files.iter().map(|file| file.name.as_str()))?;
        let draft = self.path.join(DRAFT);
        let next = self.path.join(NEXT);
        let committed = write_draft(&draft, files, &old).and_then(|()| fs::rename(&draft, &next));
        sync(&self.path);
        let retired = committed.and_then(|()| self.retire_old().inspect_err(|_| self.restore_old()));
        if let Err(cause) = retired {
            let _ = fs::remove_dir_all(draft);
            let help = "nothing was changed; make room on the disk, or close any program that has these files open";
            return Err(Error::write(&self.path, &cause).help(help));
        }
        self.bring_in_new().map_err(|cause| self.unfinished(&cause))?;
        Ok(self.output(nest))
    }

    pub fn output(&self, nest: Nest) -> Output {
        let names = files::list(&self.path).unwrap_or_default().into_iter().map(|path| files::name(&path));
        let strangers = names.filter(|name| is_built_in_name(name) && !nest.files.contains(name)).collect();
        Output { folder: self.path.clone(), nest, strangers }
    }

    /// The files of the old output, `nest.json` first, provided that none of `names` is someone else's.
    fn replaceable<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<Vec<String>> {
        let mut old = json::own_files(&self.path)?;
        old.retain(|name| is_output_name(name) && !self.path.join(name).is_dir());
        old.sort_by_key(|name| name != NEST);
        let is_foreign =
            |name: &&str| self.path.join(name).symlink_metadata().is_ok() && !old.iter().any(|o| o == name);
        match names.into_iter().find(is_foreign) {
            Some(name) => {
                let path = self.path.join(name);
                let message =
                    format!("{} is in the way: it is not listed as freenest's output in nest.json", path.display());
                Err(Error::new(ErrorKind::Conflict, message).help("move or delete it, or choose another --out"))
            }
            None => Ok(old),
        }
    }

    fn recovered(self) -> Result<Folder> {
        if self.lock.is_some() {
            let _ = fs::remove_dir_all(self.path.join(DRAFT));
        }
        if self.path.join(NEXT).exists() {
            self.retire_old().and_then(|()| self.bring_in_new()).map_err(|cause| self.unfinished(&cause))?;
        }
        Ok(self)
    }

    fn retire_old(&self) -> io::Result<()> {
        let next = self.path.join(NEXT);
        let Some(list) = unless_absent(fs::read_to_string(next.join(RETIRING)))? else { return Ok(()) };
        fs::create_dir_all(next.join(RETIRED))?;
        for name in list.lines().filter(|name| is_output_name(name)) {
            unless_absent(fs::rename(self.path.join(name), next.join(RETIRED).join(name)))?;
        }
        sync(&self.path);
        fs::remove_file(next.join(RETIRING))?;
        sync(&next);
        Ok(())
    }

    /// Undoes a part of step 3, as when Windows will not move a file that is open. If this fails too, the next
    /// command goes forward instead.
    fn restore_old(&self) {
        let next = self.path.join(NEXT);
        let _ = self.move_in(&next.join(RETIRED)).and_then(|()| fs::rename(&next, self.path.join(DRAFT)));
    }

    fn bring_in_new(&self) -> io::Result<()> {
        self.move_in(&self.path.join(NEXT))?;
        sync(&self.path);
        fs::remove_dir_all(self.path.join(NEXT))
    }

    fn move_in(&self, from: &Path) -> io::Result<()> {
        let entries = fs::read_dir(from)?.map(|entry| Ok(files::name(&entry?.path())));
        let mut names = entries.collect::<io::Result<Vec<String>>>()?;
        names.retain(|name| is_output_name(name));
        names.sort_by_key(|name| name == NEST);
        for name in &names {
            fs::rename(from.join(name), self.path.join(name))?;
        }
        Ok(())
    }

    fn unfinished(&self, cause: &io::Error) -> Error {
        let help = "the new output is kept, and the next freenest command on this folder will move it in";
        Error::io("finish swapping the files of", &self.path, cause).help(help).transient()
    }
}

impl Drop for Folder {
    /// Leaves no trace of a folder that was made and never filled.
    fn drop(&mut self) {
        if !self.created.is_empty() && !self.path.join(NEST).exists() && !self.path.join(NEXT).exists() {
            let _ = fs::remove_file(self.path.join(LOCK));
            for folder in &self.created {
                if fs::remove_dir(folder).is_err() {
                    break;
                }
            }
        }
    }
}

fn locked(file: fs::File) -> io::Result<fs::File> {
    file.lock().map(|()| file)
}

fn write_draft(draft: &Path, files: &[File], old: &[String]) -> io::Result<()> {
    fs::create_dir(draft)?;
    fs::create_dir(draft.join(RETIRED))?;
    let retiring = File { name: RETIRING.into(), bytes: old.join("\n").into_bytes() };
    for File { name, bytes } in files.iter().chain([&retiring]) {
        let mut file = fs::File::create_new(draft.join(name))?;
        file.write_all(bytes)?;
        file.sync_all()?;
    }
    sync(draft);
    Ok(())
}

/// Makes a folder's entries outlast a power cut, on the systems that offer it.
fn sync(folder: &Path) {
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
}

fn unless_absent<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
