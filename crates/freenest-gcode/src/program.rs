//! Plans, posts and verifies a sheet's program.

use crate::post::{self, Heading, PartName};
use crate::toolpath::{self, Toolpath};
use crate::warnings::{self, PartWarning};
use crate::{Backplot, FeatureResult, Flip, JobPart, Machine, MachiningError, ProgramFault, SheetJob, Verified, plan};
use freenest_geometry::{Point, Segment, Warning};
use freenest_machine::setup::Setup;
use freenest_machine::tool::Tool;
use freenest_machine::wording::{length, place};

/// How often one part is planned again because its program has failed verification.
const MAX_REJECTIONS: usize = 5;

/// A sheet's program, which has passed [`verify`](SheetJob::verify).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The file to load into the controller. It is ASCII.
    pub text: String,
    /// The files that run before it, in order, if the profile gives each tool its own.
    pub earlier: Vec<ToolFile>,
    /// What the cutter cannot reach, what nothing holds, and the like, at places on the sheet.
    pub warnings: Vec<Warning>,
    /// The same, for each copy of a part, with the part and the layer apart from the message.
    #[doc(hidden)]
    pub part_warnings: Vec<PartWarning>,
    /// The estimated cycle time.
    pub seconds: f64,
    /// The tools in words, in the order that they are loaded.
    pub tools: Vec<String>,
    /// Where zero is, in words.
    pub zero: String,
    /// Where zero is, on the sheet.
    pub origin: Point,
    /// The length that is fed at full depth, in mm.
    pub cut_length: f64,
    /// How often the tool enters the stock.
    pub pierces: usize,
    /// How much of each feature it makes. With a flip, each face's program has only its own.
    pub features: Vec<FeatureResult>,
    /// The moves, as read back from the text.
    pub backplot: Backplot,
    /// The cuts that serve two parts, on the sheet.
    pub shared: Vec<Segment>,
    /// The indexes of the sheet's parts, in the order in which they are finished.
    pub order: Vec<usize>,
    /// If the sheet shares cuts.
    pub saved: Option<Saved>,
}

/// What sharing cuts saves, against cutting every part of the same layout all round. A figure may be below zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Saved {
    /// In mm.
    pub cut_length: f64,
    /// Entries of the tool.
    pub pierces: i64,
    /// Of the estimated cycle time.
    pub seconds: f64,
}

/// The program of one tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolFile {
    /// The tool's number.
    pub tool: u32,
    /// The file to load into the controller.
    pub text: String,
}

/// A toolpath, its text, and what the verifier found.
struct Posted {
    toolpath: Toolpath,
    files: Vec<String>,
    verified: Verified,
}

impl SheetJob {
    /// Plans, posts and verifies its program.
    pub fn program(&self, machine: &Machine) -> Result<Program, MachiningError> {
        let machine = &self.machine_for_stock(machine)?;
        let mut setup = self.setup(machine)?;
        let Posted { toolpath, mut files, verified } = self.post(machine, &setup).map_err(|mut error| {
            if let MachiningError::Refused { at, .. } | MachiningError::Unverified(ProgramFault { at, .. }) = &mut error
            {
                *at = at.map(|at| setup.zero.on_sheet(at));
            }
            error
        })?;
        let mut saved = None;
        if self.shares_cuts {
            setup.sheet.shares_cuts = false;
            saved = self.saving(machine, &setup, &verified);
        }

        let zero = &setup.zero;
        let tools: Vec<_> = toolpath::loaded_tools(&toolpath.steps).map(|tool| &machine.tools[tool]).collect();
        let order = toolpath.finishing_order();
        let mut part_warnings = toolpath.warnings;
        for PartWarning { warning, .. } in &mut part_warnings {
            warning.at = warning.at.map(|at| zero.on_sheet(at));
        }
        for &part in &verified.loose_parts {
            if !part_warnings.iter().any(|known| known.warning.code == "not-held" && known.part == Some(part)) {
                let at = zero.on_sheet(setup.shapes[part].outer.vertices[0].at);
                let message = "its tabs end in scrap that comes loose; nest with a wider `gap` or `margin`";
                part_warnings.push(PartWarning::new("not-held", message, at).of_part(part));
            }
        }
        part_warnings.extend(post::cautions(machine, tools.len()).into_iter().map(PartWarning::from));
        for Tool { number, .. } in tools.iter().filter(|tool| tool.is_uncharted) {
            let message = format!(
                "the chart has no entry for tool {number} in this stock, so it runs at its usual speed and feed; add a \
                 [[chart]] entry with `tool = {number}`"
            );
            part_warnings.push(PartWarning::new("not-in-chart", message, None));
        }
        if !verified.harmless.is_empty() {
            let message =
                format!("these were not checked, as the post lists them as harmless: {}", verified.harmless.join("; "));
            part_warnings.push(PartWarning::new("declared-harmless", message, None));
        }
        let part_warnings = warnings::merged(part_warnings);
        Ok(Program {
            text: files.pop().unwrap_or_default(),
            earlier: tools.iter().zip(files).map(|(tool, text)| ToolFile { tool: tool.number, text }).collect(),
            warnings: warnings::plain(&part_warnings, &self.parts),
            part_warnings,
            seconds: verified.seconds,
            tools: tools.iter().map(|tool| tool.describe(self.inch)).collect(),
            zero: zero.description.clone(),
            origin: zero.on_sheet(Point::ZERO),
            cut_length: verified.cut_length,
            pierces: verified.pierces,
            features: verified.features,
            backplot: verified.backplot,
            shared: toolpath
                .shared
                .iter()
                .map(|cut| Segment::line(zero.on_sheet(cut.start), zero.on_sheet(cut.end)))
                .collect(),
            order,
            saved,
        })
    }

    /// Reads `text` as the machine's controller would, and checks its moves against this sheet.
    pub fn verify(&self, machine: &Machine, text: &str) -> Result<Verified, ProgramFault> {
        self.verify_files(machine, &[text])
    }

    /// The same for a program in several files, in running order.
    pub fn verify_files(&self, machine: &Machine, texts: &[&str]) -> Result<Verified, ProgramFault> {
        let refusal = |error: MachiningError| ProgramFault::new(1, error.to_string(), None);
        let machine = &self.machine_for_stock(machine).map_err(refusal)?;
        let setup = self.setup(machine).map_err(refusal)?;
        freenest_verify::verify(machine, &setup, texts).map_err(|mut fault| {
            fault.at = fault.at.map(|at| setup.zero.on_sheet(at));
            fault
        })
    }

    fn machine_for_stock(&self, machine: &Machine) -> Result<Machine, MachiningError> {
        let charted = machine.for_stock(self.material.as_deref(), self.thickness)?;
        Ok(if self.is_first_release || self.is_second_release { charted.with_unscaled_feeds() } else { charted })
    }

    fn post(&self, machine: &Machine, setup: &Setup) -> Result<Posted, MachiningError> {
        if self.shares_cuts {
            machine.shared_kerf()?;
        }
        let mut rejected = Vec::new();
        let mut first_fault = None;
        loop {
            let mut toolpath =
                plan::plan(machine, setup, &rejected).map_err(|error| narrow_gap(machine, setup).unwrap_or(error))?;
            let files = post::write(machine, &self.heading(setup), &toolpath.steps);
            toolpath.drop_feeds();
            let fault = match freenest_verify::verify(machine, setup, &borrowed(&files)) {
                Ok(verified) => return Ok(Posted { toolpath, files, verified }),
                Err(fault) => fault,
            };
            if let Some(refusal) = narrow_gap(machine, setup) {
                return Err(refusal);
            }
            // A lead may join two kerfs, and rounding can spoil what a controller makes of a fine detail. The parts at
            // the fault are then planned another way.
            let near = fault.at.into_iter().flat_map(|at| setup.index.around(at, machine.cut_reach()));
            let has_tries_left = |part: &usize| rejected.iter().filter(|other| *other == part).count() < MAX_REJECTIONS;
            let more: Vec<usize> = near.filter(has_tries_left).collect();
            if more.is_empty() {
                return Err(MachiningError::Unverified(first_fault.unwrap_or(fault)));
            }
            first_fault.get_or_insert(fault);
            rejected.extend(more);
        }
    }

    fn heading<'a>(&'a self, setup: &'a Setup) -> Heading<'a> {
        let name = |(index, part): (usize, &'a JobPart)| {
            if part.is_register {
                return PartName::RegisterHole;
            }
            PartName::Part { number: part.number.unwrap_or(index + 1), name: part.name.as_deref().unwrap_or("") }
        };
        Heading {
            name: &self.name,
            material: self.material.as_deref(),
            stock: setup.sheet.stock.bbox(),
            thickness: self.thickness.unwrap_or(0.0),
            inch: self.inch,
            is_back: self.is_back,
            flip_notes: self.flip.as_ref().filter(|_| self.is_back).map(Flip::notes).unwrap_or_default(),
            zero: &setup.zero.description,
            parts: self.parts.iter().enumerate().map(name).collect(),
        }
    }

    /// What the program that shares cuts saves against one for `apart`, which shares none.
    fn saving(&self, machine: &Machine, apart: &Setup, shared: &Verified) -> Option<Saved> {
        let toolpath = plan::plan(machine, apart, &[]).ok()?;
        let files = post::write(machine, &self.heading(apart), &toolpath.steps);
        let apart = freenest_verify::measure(machine, apart, &borrowed(&files)).ok()?;
        Some(Saved {
            cut_length: apart.cut_length - shared.cut_length,
            pierces: apart.pierces as i64 - shared.pierces as i64,
            seconds: apart.seconds - shared.seconds,
        })
    }
}

fn borrowed(files: &[String]) -> Vec<&str> {
    files.iter().map(String::as_str).collect()
}

/// The refusal of a nest that has too little room for the cutter, if this is one.
fn narrow_gap(machine: &Machine, setup: &Setup) -> Option<MachiningError> {
    let at = plan::closer_than(setup, machine.least_gap())?;
    let gap = length(machine.least_gap(), setup.sheet.inch);
    let near = place(at, setup.sheet.inch);
    let message = format!("the gap near {near} is too narrow for the cutter; nest with a `gap` of {gap} or more");
    Some(MachiningError::refused(message, at))
}
