//! The drawing, the picture and the programs of one sheet.

use crate::error::{Error, ErrorKind, Result};
use crate::nest::Made;
use crate::nest::feature::{PartFeatures, not_made_in_words};
use crate::nesting::checked::CheckedSheet;
use crate::nesting::kept::{KeptPrograms, ProgramText};
use crate::nesting::programs::{ProgramContext, SheetPrograms, VerifiedPrograms};
use crate::nesting::results::{self, CurveResult};
use crate::notice::Severity;
use crate::picture::canvas::Canvas;
use crate::picture::sheet::{MissingCurve, PartPicture, SheetPicture};
use crate::read::machine::Profile;
use crate::stored::folder::File;
use crate::stored::geometry::KeptSheet;
use crate::{Notice, legacy, nest};
use freenest_gcode::Machine;
use freenest_geometry::{Point, Shape};

#[derive(Default)]
pub(super) struct SheetFiles<'a> {
    pub files: Vec<File>,
    pub warnings: Vec<Notice>,
    /// What its programs make of each curve.
    pub results: Vec<CurveResult<'a>>,
    pub remnant: Option<Shape>,
    /// Its picture, for the report.
    pub svg_element: String,
    /// The indexes of its placements, as they come off the machine.
    pub cutting_order: Vec<usize>,
    /// If its programs are those of an earlier run.
    pub kept: Option<KeptSheet>,
}

/// Makes and verifies them, and notes them in `record`.
pub(super) fn make<'a>(
    sheet: &CheckedSheet<'a>,
    record: &mut nest::Sheet,
    parts: &[PartPicture],
    profile: Option<&Profile>,
) -> Result<SheetFiles<'a>> {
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
    let mut output = SheetFiles { remnant, warnings: sheet.mirror_warnings(), ..SheetFiles::default() };
    let mut programs = Vec::new();
    if let (Some(planned), Some(profile), Some(machine)) = (&planned, profile, machine) {
        programs = output.choose_programs(sheet, record, planned, profile, machine);
        output.cutting_order.clone_from(&planned.top.order);
    }
    let is_ordered: std::collections::HashSet<usize> = output.cutting_order.iter().copied().collect();
    output.cutting_order.extend((0..sheet.placements().len()).filter(|index| !is_ordered.contains(index)));

    let canvas = output.picture(sheet, parts, planned.as_ref());
    let title = format!("Sheet {}", sheet.number);
    output.svg_element = canvas.finish(&title, false);
    record.dxf = format!("sheet-{:02}.dxf", sheet.number);
    record.svg = format!("sheet-{:02}.svg", sheet.number);
    output.files.push(File { name: record.dxf.clone(), bytes: dxf });
    output.files.push(File { name: record.svg.clone(), bytes: canvas.finish(&title, true).into_bytes() });
    for program in programs {
        record.programs.push(nest::ProgramFile { file: program.name.clone(), face: program.face });
        output.files.push(File { name: program.name, bytes: program.text.into_bytes() });
    }
    legacy::set_last_program(record);
    Ok(output)
}

impl<'a> SheetFiles<'a> {
    fn picture(&self, sheet: &CheckedSheet, parts: &[PartPicture], planned: Option<&SheetPrograms>) -> Canvas {
        let units = sheet.nesting.units;
        let top = planned.map(|planned| &planned.top);
        let flip = planned.and_then(|planned| planned.work.flip.as_ref());
        let not_made = || self.results.iter().filter(|result| result.made != Made::Yes);
        let missing = not_made()
            .map(|result| MissingCurve { curve: result.curve.map(|curve| curve.placed(&result.pose)), at: result.at });
        let features = results::features(not_made(), units);
        let features = features.iter().map(|(&item, features)| {
            let copies = sheet.placements().iter().filter(|placed| placed.item == item).count();
            PartFeatures { name: &parts[item].name, copies: copies * sheet.sheet.arrangement.repeat, features }
        });
        let others = self.warnings.iter().filter(|notice| notice.severity() != Severity::NotMade);
        let picture = SheetPicture {
            number: sheet.number,
            stock: &sheet.outline,
            origin: top.map_or(Point::ZERO, |program| program.origin),
            grain: sheet.relevant_grain(),
            keep_out: &sheet.stock.keep_out,
            back_keep_out: &sheet.stock.back_keep_out,
            remnant: self.remnant.as_ref(),
            parts,
            saw_cuts: &sheet.saw_cuts,
            shared: top.map_or(&[], |program| &program.shared),
            pins: flip.map_or(&[], |flip| &flip.holes),
            placements: sheet.placements(),
            is_turned_over: &|placed| sheet.is_turned_over(placed),
            toolpaths: &top.map(|program| program.backplot.svg_paths()).unwrap_or_default(),
            warnings: &others.filter_map(|notice| Some(Point::from(notice.at?) * units.mm())).collect::<Vec<_>>(),
            headlines: &not_made_in_words(features, units),
            missing: &missing.collect::<Vec<_>>(),
        };
        picture.draw()
    }

    /// The planned programs, or those of an earlier run. It notes their figures, results and warnings.
    fn choose_programs(
        &mut self,
        sheet: &CheckedSheet<'a>,
        record: &mut nest::Sheet,
        planned: &SheetPrograms,
        profile: &Profile,
        machine: &Machine,
    ) -> Vec<ProgramText> {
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
        self.results = sheet.planned_results(planned);

        let mut files = planned.files(machine, sheet.number);
        let is_unchanged =
            |kept: &&KeptPrograms| kept.files.iter().map(|file| &file.text).eq(files.iter().map(|file| &file.text));
        if let Some(kept) = sheet.sheet.kept.as_deref().filter(|kept| !is_unchanged(kept)) {
            files = self.keep_programs(sheet, record, kept, profile).unwrap_or(files);
        }
        self.warnings.extend(sheet.warnings(&self.results, &planned.warnings));
        // A script that knows only `program` would leave the back undone.
        if let Some((back, flip)) = files.first().zip(record.flip.as_ref()) {
            let message = format!("it has work on its back face: run {} first, {}", back.name, flip.instruction);
            self.warnings.push(Notice::new("two-sided", message).on_sheet(sheet.number));
            if flip.holes.is_empty() {
                let message = "there is no room for register holes, so the flipped sheet must lie against the same \
                               stops and be exactly its stated size; a wider margin makes room";
                self.warnings.push(Notice::new("no-register", message).on_sheet(sheet.number));
            }
        }
        files
    }

    /// The old programs of an unchanged sheet, if they are for the same machine, still pass the verifier, and make
    /// all that new ones would.
    fn keep_programs(
        &mut self,
        sheet: &CheckedSheet<'a>,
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
            sheet.verify_programs(&given, &kept.files).and_then(|old| self.require_as_complete(sheet, old))
        };
        let on_sheet = |notice: Notice| notice.on_sheet(sheet.number);
        match verified {
            Ok(VerifiedPrograms { results, lapses }) => {
                self.results = results;
                self.warnings.extend(lapses.iter().map(|fault| on_sheet(legacy::tolerated_fault(fault))))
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

    /// Refuses old programs that make less of any feature than the planned ones do.
    fn require_as_complete(
        &self,
        sheet: &CheckedSheet,
        old: VerifiedPrograms<'a>,
    ) -> std::result::Result<VerifiedPrograms<'a>, Box<dyn std::error::Error>> {
        let units = sheet.nesting.units;
        let planned = results::features(&self.results, units);
        for (item, features) in results::features(&old.results, units) {
            if let Some(feature) = results::less_made(&features, planned.get(&item).map_or(&[], Vec::as_slice)) {
                let name = &sheet.nesting.parts[item].name;
                return Err(format!("the old one makes less of layer {} of `{name}`", feature.layer).into());
            }
        }
        Ok(old)
    }
}
