//! An earlier nest of a job: where a new search starts, and whose unchanged sheets keep their numbers and programs.

use super::gather::Order;
use super::warm_start::{NumberedSheet, no_longer_ordered};
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{NEST, is_output_name};
use crate::files;
use crate::nest::ProgramFile;
use crate::nesting::kept::{KeptPrograms, ProgramText};
use crate::nesting::stock::Stock;
use crate::nesting::{Nesting, PartType};
use crate::stored::folder::Folder;
use crate::stored::load::{self, StoredNest};
use freenest_geometry::{Contour, Pose};
use freenest_nest::{Placement, Sheet as Arrangement};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Curves and poses within this many millimetres, or degrees, are the same.
const TOLERANCE: f64 = 1e-6;

pub(crate) struct PreviousNest {
    pub loaded: StoredNest,
    path: PathBuf,
    /// For each sheet, its programs, if they can all be read.
    programs: Vec<Option<Vec<ProgramText>>>,
}

/// What has become of a part.
enum PartChange {
    Same(usize),
    Changed,
    Removed,
}

impl PreviousNest {
    pub fn read(path: &Path) -> Result<PreviousNest> {
        let folder = Folder::open(path)?;
        let loaded = load::all(&folder)?;
        let read = |ProgramFile { file: name, face }: &ProgramFile| {
            if !is_output_name(name) {
                return None;
            }
            let bytes = files::read(&path.join(name)).ok()?;
            Some(ProgramText { name: name.clone(), face: *face, text: String::from_utf8(bytes).ok()? })
        };
        let programs = loaded.nest.sheets.iter().map(|sheet| sheet.programs.iter().map(read).collect()).collect();
        Ok(PreviousNest { loaded, path: path.join(NEST), programs })
    }

    pub fn pin_all(&mut self) {
        for sheet in &mut self.loaded.nesting.sheets {
            for placed in &mut sheet.arrangement.placements {
                placed.pinned = true;
            }
        }
    }

    fn changes(&self, now: &Nesting) -> Vec<PartChange> {
        let indexes: HashMap<&str, usize> = now.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let units = [self.loaded.nesting.units, now.units];
        let thicknesses = self.loaded.nesting.thicknesses(self.loaded.nesting.parts.iter().map(|part| part.thickness));
        let change = |(old, thickness): (&PartType, Option<f64>)| match indexes.get(old.name.as_str()) {
            None => PartChange::Removed,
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
                if is_as_thick && is_alike && has_same_curves(old, new) {
                    PartChange::Same(index)
                } else {
                    PartChange::Changed
                }
            }
        };
        self.loaded.nesting.parts.iter().zip(thicknesses).map(change).collect()
    }

    /// Its sheets in the order's parts and stock, less what no longer holds. A pin that cannot be kept is an error.
    pub fn start(&self, order: &mut Order) -> Result<Vec<Arrangement>> {
        let old = &self.loaded.nesting;
        let changes = self.changes(&order.nesting);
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
                match changes[placed.item] {
                    PartChange::Same(item) => arrangement.placements.push(renumbered(placed, item)),
                    PartChange::Changed if placed.pinned => {
                        let name = &old.parts[placed.item].name;
                        return Err(refusal(format!(
                            "`{name}` is pinned on sheet {}, but its drawing or its material has changed",
                            sheet.number
                        )));
                    }
                    PartChange::Removed if placed.pinned => dropped[placed.item] += arrangement.repeat,
                    PartChange::Changed | PartChange::Removed => {}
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
        order.valid_start(sheets).map_err(refusal)
    }

    /// Gives each sheet that is as it was its old number and programs, and the others the numbers that are left.
    pub fn carry_over(&self, nesting: &mut Nesting) {
        let old = &self.loaded.nesting;
        let changes = self.changes(nesting);
        let mut matches: Vec<Option<usize>> = vec![None; nesting.sheets.len()];
        // Identical sheets are matched first, and then those that only have a placement in common.
        for must_be_identical in [true, false] {
            for (index, sheet) in nesting.sheets.iter_mut().enumerate() {
                if matches[index].is_some() {
                    continue;
                }
                let new = &sheet.arrangement;
                let is_kept = |placed: &Placement| {
                    let PartChange::Same(item) = changes[placed.item] else { return false };
                    new.placements.iter().any(|other| other.item == item && is_same_pose(&other.pose, &placed.pose))
                };
                let is_match = |&candidate: &usize| {
                    let before = &old.sheets[candidate].arrangement;
                    if matches.contains(&Some(candidate))
                        || !is_same_stock(&old.stocks[before.stock], &nesting.stocks[new.stock])
                    {
                        return false;
                    }
                    if must_be_identical {
                        before.placements.len() == new.placements.len() && before.placements.iter().all(is_kept)
                    } else {
                        before.placements.iter().any(is_kept)
                    }
                };
                matches[index] = (0..old.sheets.len()).find(is_match);
                if must_be_identical {
                    sheet.kept = matches[index].and_then(|old_index| self.kept(old_index));
                }
            }
        }

        let taken: HashSet<usize> = matches.iter().flatten().map(|&old_index| old.sheets[old_index].number).collect();
        let mut free = (1..).filter(|number| !taken.contains(number));
        for (sheet, old_index) in nesting.sheets.iter_mut().zip(matches) {
            sheet.number =
                old_index.map(|old_index| old.sheets[old_index].number).or_else(|| free.next()).unwrap_or_default();
        }
        nesting.sheets.sort_by_key(|sheet| sheet.number);
        if nesting.sheets.iter().any(|sheet| sheet.kept.is_some()) {
            self.keep_part_numbers(nesting);
        }
    }

    /// A kept program calls its parts by their old numbers, and their labels may be printed. New parts come after all.
    fn keep_part_numbers(&self, nesting: &mut Nesting) {
        let old: HashMap<&String, usize> =
            self.loaded.nesting.parts.iter().map(|part| (&part.name, part.number)).collect();
        let mut last = old.values().copied().max().unwrap_or(0);
        for part in &mut nesting.parts {
            if let Some(&number) = old.get(&part.name) {
                part.renumber(number);
            } else {
                last = last.saturating_add(1);
                part.renumber(last);
            }
        }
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
    a.mirror == b.mirror && [a.x - b.x, a.y - b.y, a.rotation - b.rotation].iter().all(|apart| apart.abs() < TOLERANCE)
}

/// Whether the outline and all that is drawn within it are the same, however each curve is now read.
fn has_same_curves(old: &PartType, new: &PartType) -> bool {
    let signature = |part: &PartType| {
        let geometry = part.drawn.geometry();
        let inner: Vec<&Contour> =
            geometry.shape.holes.iter().chain(crate::nesting::sheet_dxf::curves(&geometry.marks)).collect();
        let outer = &geometry.shape.outer;
        let corners = |curve: &Contour| <[f64; 4]>::from(curve.bbox());
        let centroid = |curve: &Contour| {
            curve
                .segments()
                .map(|segment| segment.point_at(0.5) * segment.length())
                .fold(freenest_geometry::Point::ZERO, |a, b| a + b)
                / curve.length()
        };
        let mut signature = [
            &corners(outer)[..],
            &[outer.length(), outer.signed_area() / outer.length(), centroid(outer).x, centroid(outer).y],
        ]
        .concat();
        signature.extend((0..4).map(|side| inner.iter().map(|curve| corners(curve)[side]).sum::<f64>()));
        signature.push(inner.iter().map(|curve| curve.length()).sum());
        signature
    };
    signature(old).into_iter().zip(signature(new)).all(|(old, new)| (old - new).abs() < 1e3 * TOLERANCE)
}
