//! Takes the offcuts that a nest used out of the rack, and puts its own in.

use super::{Offcut, Rack};
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::checked;
use crate::stored::load::StoredNest;
use crate::{files, units};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

/// What [`done`](crate::rack::done) did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Booking {
    /// The rack's folder.
    pub rack: PathBuf,
    /// Whether the nest had been booked before, so that nothing changed.
    pub was_booked: bool,
    /// The numbers of the offcuts that left the rack.
    pub used: Vec<u32>,
    /// Those that entered it.
    pub added: Vec<Offcut>,
}

impl Rack {
    /// Books the verified nest in `folder`, unless it is booked already.
    pub(crate) fn book(mut self, folder: &Path, StoredNest { nesting, nest, .. }: StoredNest) -> Result<Booking> {
        let run = match &nesting.rack {
            Some(link) => link.run.clone(),
            // A job that named no rack is known by its layout.
            None => {
                let placements: Vec<_> = nest.sheets.iter().map(|sheet| &sheet.placements).collect();
                format!("{:x}", Sha256::digest(serde_json::json!([nest.job, placements]).to_string()))[..16].into()
            }
        };
        let mut booking =
            Booking { rack: self.path.clone(), was_booked: self.index.booked.contains(&run), ..Booking::default() };
        if booking.was_booked {
            return Ok(booking);
        }

        booking.used = nest.sheets.iter().filter_map(|sheet| sheet.offcut).collect();
        if let Some(number) =
            booking.used.iter().find(|&&number| self.index.offcuts.iter().all(|offcut| offcut.number != number))
        {
            let error = Error::new(
                ErrorKind::Conflict,
                format!("this nest is on offcut {number}, which is not in {}", self.path.display()),
            );
            return Err(error.help("another job may have used it; nothing was booked"));
        }
        for (sheet, record) in checked::sheets(&nesting)?.iter().zip(&nest.sheets) {
            let Some(remnant) = &record.remnant else { continue };
            let drawing = files::read(&folder.join(&remnant.dxf))?;
            let notes = sheet.remnant_notes();
            for piece in 0..record.repeat {
                let is_free = |number: &u32| {
                    nesting.rack.is_some() && self.index.offcuts.iter().all(|offcut| offcut.number != *number)
                };
                let number = remnant.numbers.get(piece).copied().filter(is_free).unwrap_or(self.index.next);
                let offcut = Offcut {
                    number,
                    file: format!("offcut-{number:04}.dxf"),
                    material: notes.material.clone(),
                    thickness: notes.thickness,
                    grain: notes.grain,
                    value: remnant.value.map(|value| (value * 100.0).round() / 100.0),
                    size: Some(units::extent(remnant.bbox).map(|side| (side * nest.units.mm()).round())),
                    from: Some(nest.job.clone()),
                    held_for: None,
                    is_pending: false,
                };
                files::replace(&self.path.join(&offcut.file), &drawing)?;
                self.index.next = self.index.next.max(number.saturating_add(1));
                self.index.offcuts.push(offcut.clone());
                booking.added.push(offcut);
            }
        }
        self.index.offcuts.sort_by_key(|offcut| offcut.number);
        self.index.booked.push(run);
        self.save_without(&booking.used)?;
        Ok(booking)
    }
}

impl std::fmt::Display for Booking {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.was_booked {
            return write!(out, "This nest is booked in {} already.", self.rack.display());
        }
        write!(out, "Booked in {}.", self.rack.display())?;
        for number in &self.used {
            write!(out, "\n  out {number:>4}")?;
        }
        for offcut in &self.added {
            write!(out, "\n  in  {offcut}")?;
        }
        Ok(())
    }
}
