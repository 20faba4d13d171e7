//! All the programs of one sheet: those for its back, if it is turned over, and those for its top.

use super::checked::CheckedSheet;
use super::kept::ProgramText;
use super::results::CurveResult;
use crate::error::{Error, ErrorKind, Result};
use crate::legacy::Release;
use crate::{Units, nest};
use freenest_drawing::Face;
use freenest_gcode::{
    FeatureResult, Flip, Machine, MachiningError, Made, PartWarning, Program, ProgramFault, SheetJob,
};
use freenest_geometry::{Point, Pose, Shape};

pub(crate) struct SheetPrograms {
    /// The sheet as it was planned, with its flip and its remnant.
    pub work: SheetJob,
    pub back: Option<Program>,
    pub top: Program,
    /// Those of both faces, at their places as seen from the top.
    pub warnings: Vec<PartWarning>,
}

/// What the verifier finds in programs that were written before.
pub(crate) struct VerifiedPrograms<'a> {
    pub results: Vec<CurveResult<'a>>,
    /// The faults that are tolerated in an earlier release's programs.
    pub lapses: Vec<ProgramFault>,
}

impl<'a> CheckedSheet<'a> {
    /// Plans and verifies. `machine` has been set for this stock.
    pub fn plan(&self, machine: &Machine) -> Result<SheetPrograms> {
        let mut work = self.sheet_job();
        if self.nesting.is_two_sided {
            work.flip = work.plan_flip(machine);
        }
        let back = work.back(machine).map_err(machining_error)?.map(|back| back.program(machine)).transpose();
        let mut back = back.map_err(|cause| {
            let message = format!("on the back, {cause}; `back_face = false` under [nest] skips that face");
            Error::new(machining_error(cause).kind(), message)
        })?;
        let mut warnings = back.as_ref().map(|back| back.part_warnings.clone()).unwrap_or_default();
        let to_top = self.back_to_top(&work);
        for PartWarning { warning, .. } in &mut warnings {
            warning.at = warning.at.map(|at| to_top.apply(at));
        }
        let is_made = |result: &FeatureResult| result.part < work.parts.len() && result.made != Made::No;
        if back.as_ref().is_some_and(|back| !back.features.iter().any(is_made)) {
            // The back's warnings still tell why its work cannot be done.
            warnings.retain(|warning| warning.layer.is_some());
            back = None;
            work.flip = None;
        }
        work.remnant = self.remnant(Some(machine), work.flip.as_ref().map_or(&[], |flip| &flip.holes));
        let top = work.program(machine).map_err(machining_error)?;
        warnings.extend(top.part_warnings.iter().cloned());
        Ok(SheetPrograms { top, back, work, warnings })
    }

    /// What the planned programs make, on both faces.
    pub fn planned_results(&self, planned: &SheetPrograms) -> Vec<CurveResult<'a>> {
        let mut results = self.results(&planned.top.features, Pose::default());
        if let Some(back) = &planned.back {
            results.extend(self.results(&back.features, self.back_to_top(&planned.work)));
        }
        results
    }

    fn back_to_top(&self, work: &SheetJob) -> Pose {
        work.flip.as_ref().map_or(Pose::default(), |flip| flip.pose(self.outline.bbox()))
    }

    /// A fault's `file` counts through `files`.
    pub fn verify_programs(
        &self,
        given: &ProgramContext,
        files: &[ProgramText],
    ) -> std::result::Result<VerifiedPrograms<'a>, Box<dyn std::error::Error>> {
        let mut work = self.sheet_job();
        given.release.apply_to(&mut work);
        work.remnant = given.remnant.cloned();
        work.flip = given.flip.map(|flip| flip.on_sheet(self.nesting.units));

        let backs = files.iter().take_while(|file| file.face == Face::Back).count();
        if (backs > 0) != work.flip.is_some() || files[backs..].iter().any(|file| file.face == Face::Back) {
            return Err(format!(
                "sheet {} must have a flip if it has programs for its back, and those must run first",
                self.number
            )
            .into());
        }
        if self.nesting.is_two_sided
            && given.release.machines_back_faces()
            && !given.release.records_features()
            && backs == 0
            && work.plan_flip(given.machine).is_some()
        {
            return Err(format!("sheet {} has work on its back, and no program for it", self.number).into());
        }
        let texts: Vec<&str> = files.iter().map(|file| file.text.as_str()).collect();
        let machine = given.machine.for_stock(work.material.as_deref(), work.thickness)?;
        let mut results = Vec::new();
        if let Some(back) = work.back(&machine).map_err(|error| format!("sheet {}: {error}", self.number))? {
            results = self.results(&back.verify_files(&machine, &texts[..backs])?.features, self.back_to_top(&work));
        }
        let top = work.verify_files(&machine, &texts[backs..]).map_err(|mut fault| {
            fault.file += backs;
            fault
        })?;
        results.extend(self.results(&top.features, Pose::default()));
        Ok(VerifiedPrograms { results, lapses: top.lapses })
    }
}

fn machining_error(cause: MachiningError) -> Error {
    let is_unverified = matches!(cause, MachiningError::Unverified(_));
    Error::new(if is_unverified { ErrorKind::Verification } else { ErrorKind::Machining }, cause)
}

/// What a sheet's programs were written for, as the output folder records it.
pub(crate) struct ProgramContext<'a> {
    pub machine: &'a Machine,
    pub release: Release,
    pub remnant: Option<&'a Shape>,
    pub flip: Option<&'a nest::Flip>,
}

impl SheetPrograms {
    /// In running order. The program that frees the parts keeps the sheet's plain name, however many run before it.
    pub fn files(&self, machine: &Machine, number: usize) -> Vec<ProgramText> {
        let stem = machine.file_stem(number);
        let separator = if stem.contains('-') { '-' } else { '_' };
        let mut files = Vec::new();
        let mut add = |program: &Program, face: Face, stem: &str| {
            let mut push = |stem: &str, text: &str| {
                files.push(ProgramText { name: format!("{stem}.{}", machine.extension()), face, text: text.into() })
            };
            for (index, file) in program.earlier.iter().enumerate() {
                push(&format!("{stem}{separator}{}{separator}T{}", index + 1, file.tool), &file.text);
            }
            push(stem, &program.text);
        };
        if let Some(back) = &self.back {
            add(back, Face::Back, &format!("{stem}{separator}back"));
        }
        add(&self.top, Face::Top, &stem);
        files
    }

    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        self.back.iter().chain([&self.top])
    }
}

impl nest::Flip {
    pub(crate) fn new(flip: &Flip, machine: &Machine, units: Units) -> nest::Flip {
        nest::Flip {
            axis: flip.axis,
            holes: flip.holes.iter().map(|&hole| units.point(hole)).collect(),
            diameter: machine.register_diameter() / units.mm(),
            instruction: flip.in_words(),
        }
    }

    fn on_sheet(&self, units: Units) -> Flip {
        Flip::new(self.axis, self.holes.iter().map(|&hole| Point::from(hole) * units.mm()).collect())
    }
}
