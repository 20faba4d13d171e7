//! An earlier nest of a job: where a new search starts, and whose unchanged sheets keep their numbers and programs.

use super::gather::Order;
use super::warm_start::{NumberedSheet, no_longer_ordered};
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{NEST, is_output_name};
use crate::files;
use crate::nest::ProgramFile;
use crate::nesting::kept::{KeptPrograms, ProgramText};
use crate::nesting::stock::Stock;
use crate::nesting::{Nesting, Part};
use crate::stored::folder::Folder;
use crate::stored::load::{self, Loaded};
use freenest_geometry::{Contour, Pose};
use freenest_nest::{Placement, Sheet as Arrangement};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Curves and poses within this many millimetres, or degrees, are the same.
const SAME: f64 = 1e-6;

pub(crate) struct Earlier {
    pub loaded: Loaded,
    path: PathBuf,
    /// For each sheet, its programs, if they can all be read.
    programs: Vec<Option<Vec<ProgramText>>>,
}

/// What has become of a part.
enum Fate {
    Same(usize),
    Changed,
    Gone,
}

impl Earlier {
    pub fn read(path: &Path) -> Result<Earlier> {
        let folder = Folder::open(path)?;
        let loaded = load::whole(&folder)?;
        let read = |ProgramFile { file: name, face }: &ProgramFile| {
            let bytes = files::read(&path.join(name)).ok().filter(|_| is_output_name(name))?;
            Some(ProgramText { name: name.clone(), face: *face, text: String::from_utf8(bytes).ok()? })
        };
        let programs = loaded.nest.sheets.iter().map(|sheet| sheet.programs.iter().map(read).collect()).collect();
        Ok(Earlier { loaded, path: path.join(NEST), programs })
    }

    pub fn pin_all(&mut self) {
        let placements = self.loaded.nesting.sheets.iter_mut().flat_map(|sheet| &mut sheet.arrangement.placements);
        placements.for_each(|placed| placed.pinned = true);
    }

    fn fates(&self, now: &Nesting) -> Vec<Fate> {
        let indexes: HashMap<&str, usize> = now.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let units = [self.loaded.nesting.units, now.units];
        let thicknesses = self.loaded.nesting.thicknesses(self.loaded.nesting.parts.iter().map(|part| part.thickness));
        let fate = |(old, thickness): (&Part, Option<f64>)| match indexes.get(old.name.as_str()) {
            None => Fate::Gone,
            Some(&index) => {
                let new = &now.parts[index];
                let is_as_thick = thickness
                    .zip(new.thickness)
                    .is_none_or(|(old, new)| (old * units[0].mm() - new * units[1].mm()).abs() < 0.02);
                let is_alike = old
                    .material
                    .as_ref()
                    .zip(new.material.as_ref())
                    .is_none_or(|(old, new)| super::materials::is_same_name(old, new));
                if is_as_thick && is_alike && has_same_curves(old, new) { Fate::Same(index) } else { Fate::Changed }
            }
        };
        self.loaded.nesting.parts.iter().zip(thicknesses).map(fate).collect()
    }

    /// Its sheets in the order's parts and stock, less what no longer holds. A pin that cannot be kept is an error.
    pub fn start(&self, order: &mut Order) -> Result<Vec<Arrangement>> {
        let old = &self.loaded.nesting;
        let fates = self.fates(&order.nesting);
        let refusal = |message: String| {
            Error::new(ErrorKind::InvalidLayout, message)
                .in_file(&self.path)
                .help("take those placements out of nest.json, or unpin them and run without --keep")
        };

        let mut sheets = Vec::new();
        let mut dropped = vec![0; old.parts.len()];
        for sheet in &old.sheets {
            let mut arrangement = sheet.arrangement.clone();
            for placed in std::mem::take(&mut arrangement.placements) {
                match fates[placed.item] {
                    Fate::Same(item) => arrangement.placements.push(renumbered(placed, item)),
                    Fate::Changed if placed.pinned => {
                        let name = &old.parts[placed.item].name;
                        return Err(refusal(format!(
                            "`{name}` is pinned on sheet {}, but its drawing or its material has changed",
                            sheet.number
                        )));
                    }
                    Fate::Gone if placed.pinned => dropped[placed.item] += arrangement.repeat,
                    Fate::Changed | Fate::Gone => {}
                }
            }
            let Some(first) = arrangement.placements.first() else { continue };
            let is_same = |index: &usize| is_same_stock(&old.stocks[arrangement.stock], &order.nesting.stocks[*index]);
            let candidates = order.material_of(first.item).stocks.iter().copied().filter(is_same);
            match candidates.min_by_key(|&index| index != arrangement.stock) {
                Some(stock) => arrangement.stock = stock,
                None if arrangement.placements.iter().any(|placed| placed.pinned) => {
                    return Err(refusal(format!(
                        "sheet {} has pinned parts, but the job no longer has its stock: {}",
                        sheet.number, sheet.description
                    )));
                }
                None => continue,
            }
            sheets.push(NumberedSheet { number: sheet.number, arrangement });
        }
        for (part, count) in old.parts.iter().zip(dropped).filter(|(_, count)| *count > 0) {
            order.nesting.warnings.push(no_longer_ordered(&part.name, count));
        }
        order.sound_start(sheets).map_err(refusal)
    }

    /// Gives each sheet that is as it was its old number and programs, and the others the numbers that are left.
    pub fn carry_over(&self, nesting: &mut Nesting) {
        let old = &self.loaded.nesting;
        let fates = self.fates(nesting);
        let mut matches: Vec<Option<usize>> = vec![None; nesting.sheets.len()];
        // Whole sheets first, and then those that only have parts in common with an old one.
        for must_be_whole in [true, false] {
            for (index, sheet) in nesting.sheets.iter().enumerate() {
                let new = &sheet.arrangement;
                let is_kept = |placed: &Placement| {
                    let Fate::Same(item) = fates[placed.item] else { return false };
                    new.placements.iter().any(|other| other.item == item && is_same_pose(&other.pose, &placed.pose))
                };
                let is_its_past = |candidate: &usize| {
                    let before = &old.sheets[*candidate].arrangement;
                    let is_alike = || match must_be_whole {
                        true => {
                            before.placements.len() == new.placements.len() && before.placements.iter().all(is_kept)
                        }
                        false => before.placements.iter().any(is_kept),
                    };
                    !matches.contains(&Some(*candidate))
                        && is_same_stock(&old.stocks[before.stock], &nesting.stocks[new.stock])
                        && is_alike()
                };
                if matches[index].is_none() {
                    matches[index] = (0..old.sheets.len()).find(is_its_past);
                }
            }
            if must_be_whole {
                nesting
                    .sheets
                    .iter_mut()
                    .zip(&matches)
                    .for_each(|(sheet, past)| sheet.kept = past.and_then(|past| self.kept(past)));
            }
        }

        let taken: HashSet<usize> = matches.iter().flatten().map(|&past| old.sheets[past].number).collect();
        let mut free = (1..).filter(|number| !taken.contains(number));
        for (sheet, past) in nesting.sheets.iter_mut().zip(matches) {
            sheet.number = past.map(|past| old.sheets[past].number).or_else(|| free.next()).unwrap_or_default();
        }
        nesting.sheets.sort_by_key(|sheet| sheet.number);
    }

    fn kept(&self, index: usize) -> Option<Arc<KeptPrograms>> {
        let origin = self.loaded.origins[index].clone()?;
        let files = self.programs[index].clone().filter(|files| !files.is_empty())?;
        Some(Arc::new(KeptPrograms { origin, record: self.loaded.nest.sheets[index].clone(), files }))
    }
}

fn renumbered(mut placed: Placement, item: usize) -> Placement {
    placed.item = item;
    placed
}

fn is_same_stock(old: &Stock, new: &Stock) -> bool {
    old.form == new.form && old.racked.map(|racked| racked.number) == new.racked.map(|racked| racked.number)
}

fn is_same_pose(a: &Pose, b: &Pose) -> bool {
    a.mirror == b.mirror && [a.x - b.x, a.y - b.y, a.rotation - b.rotation].iter().all(|apart| apart.abs() < SAME)
}

/// Whether the outline and all that is drawn within it are the same, however each curve is now read.
fn has_same_curves(old: &Part, new: &Part) -> bool {
    let figures = |part: &Part| {
        let geometry = part.drawn.geometry();
        let inner: Vec<&Contour> =
            geometry.shape.holes.iter().chain(crate::nesting::drawn::curves(&geometry.marks)).collect();
        let outer = &geometry.shape.outer;
        let corners = |curve: &Contour| <[f64; 4]>::from(curve.bbox());
        let moment = |curve: &Contour| {
            curve
                .segments()
                .map(|piece| piece.point_at(0.5) * piece.length())
                .fold(freenest_geometry::Point::ZERO, |a, b| a + b)
                / curve.length()
        };
        let mut figures = [
            &corners(outer)[..],
            &[outer.length(), outer.signed_area() / outer.length(), moment(outer).x, moment(outer).y],
        ]
        .concat();
        figures.extend((0..4).map(|side| inner.iter().map(|curve| corners(curve)[side]).sum::<f64>()));
        figures.push(inner.iter().map(|curve| curve.length()).sum());
        figures
    };
    figures(old).into_iter().zip(figures(new)).all(|(old, new)| (old - new).abs() < 1e3 * SAME)
}
