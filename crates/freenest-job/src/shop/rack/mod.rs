//! A rack of offcuts: a folder with a drawing of each, and one list of them all.
//!
//! The list is authoritative, and is replaced in one step. A drawing is written before it is listed and removed after,
//! so a kill leaves at worst a drawing that nothing names.

mod booking;
mod index;

pub use booking::Booking;
pub use index::Offcut;

use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::nesting::RackLink;
use crate::{Nest, files};
use index::Index;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

const LOCK: &str = ".freenest-lock";

/// The offcuts in a rack, by number.
pub fn list(folder: impl AsRef<Path>) -> Result<Vec<Offcut>> {
    let folder = folder.as_ref();
    if !folder.is_dir() {
        let error = Error::new(ErrorKind::NotFound, format!("there is no rack at {}", folder.display()));
        return Err(error.help("a job with `rack` in a [[stock]] makes one, and `freenest done` fills it"));
    }
    Ok(Index::read(folder)?.offcuts)
}

/// Frees an offcut that is held for a job which will not be cut. With `is_gone`, it leaves the rack instead.
pub fn release(folder: impl AsRef<Path>, number: u32, is_gone: bool) -> Result<()> {
    list(&folder)?;
    let mut rack = Rack::open(folder.as_ref())?;
    let offcut = rack.index.offcuts.iter_mut().find(|offcut| offcut.number == number);
    let offcut = offcut
        .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("{} has no offcut {number}", rack.path.display())))?;
    offcut.release();
    rack.save_without(if is_gone { std::slice::from_ref(&number) } else { &[] })
}

/// A rack that no other freenest is using. A job holds it from reading to writing, so that no two plan on one offcut.
pub(crate) struct Rack {
    path: PathBuf,
    index: Index,
    _lock: fs::File,
}

impl Rack {
    /// It waits for any other job, and makes the folder if need be.
    pub fn open(path: &Path) -> Result<Rack> {
        let lock = fs::create_dir_all(path).and_then(|()| fs::File::create(path.join(LOCK)));
        let lock = lock.and_then(|file| file.lock().map(|()| file)).map_err(|cause| Error::write(path, &cause))?;
        Ok(Rack { path: absolute(path), index: Index::read(path)?, _lock: lock })
    }

    pub fn has_booked(&self, link: &RackLink) -> bool {
        self.index.booked.contains(&link.run)
    }

    /// For a nest that is about to be written to `out`.
    pub fn link(&self, out: &Path) -> RackLink {
        let run =
            Sha256::digest(format!("{} {} {}", absolute(out).display(), self.index.next, self.index.booked.len()));
        RackLink { path: self.path.clone(), run: format!("{run:x}")[..16].into(), first_number: self.index.next }
    }

    /// Holds the offcuts of a nest while `write` puts it in `out`, and then frees those of the nest that was there.
    pub fn hold<T>(mut self, nest: &Nest, out: &Path, write: impl FnOnce() -> Result<T>) -> Result<T> {
        let out = absolute(out);
        let used: Vec<u32> = nest.sheets.iter().filter_map(|sheet| sheet.offcut).collect();
        for &number in &used {
            let offcut =
                self.index.offcuts.iter_mut().find(|offcut| offcut.number == number && offcut.is_free_for(&out));
            let offcut = offcut.ok_or_else(|| {
                Error::new(ErrorKind::Conflict, format!("offcut {number} is gone, or is held for another job"))
                    .help("nest again")
            })?;
            offcut.is_pending |= offcut.held_for.as_ref() != Some(&out);
            offcut.held_for = Some(out.clone());
        }
        let numbers =
            nest.sheets.iter().filter_map(|sheet| sheet.remnant.as_ref()).flat_map(|remnant| &remnant.numbers);
        self.index.next = numbers.map(|number| number + 1).fold(self.index.next, u32::max);
        self.save_without(&[])?;

        let written = write()?;
        for offcut in self.index.offcuts.iter_mut().filter(|offcut| offcut.held_for.as_ref() == Some(&out)) {
            offcut.is_pending = false;
            if !used.contains(&offcut.number) {
                offcut.release();
            }
        }
        self.save_without(&[]).map(|()| written)
    }

    fn save_without(&mut self, numbers: &[u32]) -> Result<()> {
        let (gone, kept): (Vec<Offcut>, _) =
            self.index.offcuts.drain(..).partition(|offcut| numbers.contains(&offcut.number));
        self.index.offcuts = kept;
        self.index.write(&self.path)?;
        for offcut in gone {
            let _ = fs::remove_file(self.path.join(&offcut.file));
        }
        Ok(())
    }
}

impl Offcut {
    /// A hold lapses if its folder has a nest that does not use it, or if the job was killed before it wrote one.
    pub(crate) fn is_free_for(&self, out: &Path) -> bool {
        let Some(holder) = self.held_for.as_ref().filter(|holder| **holder != absolute(out)) else { return true };
        // Opening it finishes a swap that a kill has interrupted.
        let _folder = crate::stored::folder::Folder::open(holder);
        match files::read(&holder.join(NEST)).ok().and_then(|bytes| serde_json::from_slice::<Nest>(&bytes).ok()) {
            Some(nest) => nest.sheets.iter().all(|sheet| sheet.offcut != Some(self.number)),
            None => self.is_pending,
        }
    }

    fn release(&mut self) {
        self.held_for = None;
        self.is_pending = false;
    }
}

/// One spelling for a path, whether or not it exists yet.
fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or(path.into());
    let resolved =
        whole.ancestors().find_map(|known| Some(known.canonicalize().ok()?.join(whole.strip_prefix(known).ok()?)));
    resolved.unwrap_or(whole).components().collect()
}
