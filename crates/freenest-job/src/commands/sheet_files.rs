//! The drawing, the picture and the programs of one sheet.

use crate::error::{Error, ErrorKind, Result};
use crate::nesting::checked::CheckedSheet;
use crate::nesting::kept::{KeptPrograms, ProgramText};
use crate::nesting::programs::{ProgramContext, SheetPrograms};
use crate::picture::sheet::{PartPicture, SheetPicture};
use crate::read::machine::Profile;
use crate::stored::folder::File;
use crate::stored::geometry::KeptSheet;
use crate::{Notice, legacy, nest};
use freenest_gcode::Machine;
use freenest_geometry::{Point, Shape};

/// The code of the warning that something drawn on a part is not made.
const NOT_MACHINED: &str = "not-machined";

#[derive(Default)]
pub(super) struct SheetFiles {
    pub files: Vec<File>,
    pub warnings: Vec<Notice>,
    pub remnant: Option<Shape>,
    /// Its picture, for the report.
    pub svg_element: String,
    /// The indexes of its placements, as they come off the machine.
    pub cutting_order: Vec<usize>,
    /// If its programs are those of an earlier run.
    pub kept: Option<KeptSheet>,
}

/// Makes and verifies them, and notes them in `record`.
pub(super) fn make(
    sheet: &CheckedSheet,
    record: &mut nest::Sheet,
    parts: &[PartPicture],
    profile: Option<&Profile>,
) -> Result<SheetFiles> {
    let on_sheet = |error: Error| error.on_sheet(sheet.number);
    let work = sheet.sheet_job();
    let machine = profile.map(|profile| profile.machine.for_stock(work.material.as_deref(), work.thickness));
    let machine = machine.transpose().map_err(|cause| on_sheet(Error::new(ErrorKind::InvalidMachine, cause)))?;
    let machine = machine.as_ref();
    let plan = || machine.map(|machine| sheet.plan(machine)).transpose();
    let draw = || {
        let drawing = sheet.drawing(machine);
        let dxf = drawing.export();
        drawing.verify(&dxf).map(|()| dxf)
    };
    let (planned, dxf) = rayon::join(plan, draw);
    let planned = planned.map_err(on_sheet)?;
    let dxf = dxf.map_err(on_sheet)?;

    let remnant = match &planned {
        Some(planned) => planned.work.remnant.clone(),
        None => sheet.remnant(None, &[]),
    };
    let top = planned.as_ref().map(|planned| &planned.top);
    let picture = SheetPicture {
        number: sheet.number,
        stock: &sheet.outline,
        origin: top.map_or(Point::ZERO, |program| program.origin),
        grain: sheet.relevant_grain(),
        keep_out: &sheet.stock.keep_out,
        remnant: remnant.as_ref(),
        parts,
        saw_cuts: &sheet.saw_cuts,
        shared: top.map_or(&[], |program| &program.shared),
        pins: planned.as_ref().and_then(|planned| planned.work.flip.as_ref()).map_or(&[], |flip| &flip.holes),
        placements: sheet.placements(),
        toolpaths: &top.map(|program| program.backplot.svg_paths()).unwrap_or_default(),
        warnings: top.map_or(&[], |program| &program.warnings),
    };
    let canvas = picture.draw();
    let title = format!("Sheet {}", sheet.number);
    record.dxf = format!("sheet-{:02}.dxf", sheet.number);
    record.svg = format!("sheet-{:02}.svg", sheet.number);
    let svg = canvas.finish(&title, true).into_bytes();

    let mut cutting_order = top.map(|program| program.order.clone()).unwrap_or_default();
    let is_ordered: std::collections::HashSet<usize> = cutting_order.iter().copied().collect();
    cutting_order.extend((0..sheet.placements().len()).filter(|index| !is_ordered.contains(index)));
    let mut output = SheetFiles {
        files: vec![File { name: record.dxf.clone(), bytes: dxf }, File { name: record.svg.clone(), bytes: svg }],
        remnant,
        svg_element: canvas.finish(&title, false),
        cutting_order,
        ..SheetFiles::default()
    };
    if let (Some(planned), Some(profile), Some(machine)) = (planned, profile, machine) {
        output.add_programs(sheet, record, &planned, profile, machine);
    }
    Ok(output)
}

impl SheetFiles {
    fn add_programs(
        &mut self,
        sheet: &CheckedSheet,
        record: &mut nest::Sheet,
        planned: &SheetPrograms,
        profile: &Profile,
        machine: &Machine,
    ) {
        let units = sheet.nesting.units;
        record.flip = planned.work.flip.as_ref().map(|flip| nest::Flip::new(flip, machine, units));
        record.cut_length = Some(planned.top.cut_length / units.mm());
        record.pierces = Some(planned.programs().map(|program| program.pierces).sum());
        record.saved = planned.top.saved.map(|saved| nest::Saved {
            cut_length: saved.cut_length / units.mm(),
            pierces: saved.pierces,
            seconds: saved.seconds,
        });
        record.seconds = Some(planned.programs().map(|program| program.seconds).sum());
        record.zero = Some(planned.top.zero.clone());
        for tool in planned.programs().flat_map(|program| &program.tools) {
            if !record.tools.contains(tool) {
                record.tools.push(tool.clone());
            }
        }
        for warning in planned.programs().flat_map(|program| &program.warnings) {
            let notice = Notice {
                sheet: Some(sheet.number),
                doubt: warning.code == NOT_MACHINED,
                ..Notice::from_warning(warning, units)
            };
            if self.warnings.last() != Some(&notice) {
                self.warnings.push(notice);
            }
        }

        let mut files = planned.files(machine, sheet.number);
        let is_unchanged =
            |kept: &&KeptPrograms| kept.files.iter().map(|file| &file.text).eq(files.iter().map(|file| &file.text));
        if let Some(kept) = sheet.sheet.kept.as_deref().filter(|kept| !is_unchanged(kept)) {
            files = self.keep_programs(sheet, record, kept, profile).unwrap_or(files);
        }
        // A script that knows only `program` would leave the back undone.
        if let Some((back, flip)) = files.first().zip(record.flip.as_ref()) {
            let message = format!("it has work on its back face: run {} first, {}", back.name, flip.instruction);
            self.warnings.push(Notice { sheet: Some(sheet.number), ..Notice::new("two-sided", message) });
        }
        for file in files {
            record.programs.push(nest::ProgramFile { file: file.name.clone(), face: file.face });
            self.files.push(File { name: file.name, bytes: file.text.into_bytes() });
        }
        legacy::set_last_program(record);
    }

    /// The old programs of an unchanged sheet, if they are for the same machine and still pass the verifier.
    fn keep_programs(
        &mut self,
        sheet: &CheckedSheet,
        record: &mut nest::Sheet,
        kept: &KeptPrograms,
        profile: &Profile,
    ) -> Option<Vec<ProgramText>> {
        let old = &kept.origin.profile;
        // A built-in profile may have been improved since, but its user has changed nothing.
        let is_built_in = Machine::built_in_text(&profile.name) == Some(&profile.text);
        let is_same_machine =
            old.name == profile.name && (is_built_in || (old.text == profile.text && old.post == profile.post));
        let given = ProgramContext {
            machine: &old.machine,
            release: kept.origin.release,
            remnant: self.remnant.as_ref(),
            flip: kept.record.flip.as_ref(),
        };
        let verified = if !is_same_machine {
            Err("the machine's profile has changed".into())
        } else if kept.record.flip != record.flip {
            Err("the sheet is now flipped differently".into())
        } else {
            sheet.verify_programs(&given, &kept.files)
        };
        let on_sheet = |notice: Notice| Notice { sheet: Some(sheet.number), ..notice };
        match verified {
            Ok(tolerated) => {
                self.warnings.extend(tolerated.iter().map(|fault| on_sheet(legacy::tolerated_fault(fault))))
            }
            Err(why) => {
                let message = format!("its parts have not moved, but its program is new, so load it again: {why}");
                self.warnings.push(on_sheet(Notice::new("program-changed", message)));
                return None;
            }
        }

        record.seconds = kept.record.seconds;
        record.tools.clone_from(&kept.record.tools);
        record.zero.clone_from(&kept.record.zero);
        self.kept = Some(KeptSheet {
            number: sheet.number,
            profile: old.text.clone(),
            post: old.post.clone(),
            release: kept.origin.release,
        });
        Some(kept.files.clone())
    }
}
