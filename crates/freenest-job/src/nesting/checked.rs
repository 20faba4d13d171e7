//! A checked sheet, as each writer and verifier needs it.

use super::layer_names::{self, Naming};
use super::remnant;
use super::sheet_dxf::SheetDrawing;
use super::state::{NestedSheet, Nesting, PartType};
use super::stock::{Form, Stock};
use crate::error::{Error, ErrorKind, Result};
use crate::{Grain, Units};
use freenest_drawing::FeaturedPart;
use freenest_dxf::ExportOptions;
use freenest_gcode::{JobPart, Machine, SheetJob};
use freenest_geometry::{Contour, Mark, MarkKind, Point, Rect, Shape, Style, Text};
use freenest_nest::{Fault, Placement, SawCut, Usage};
use std::sync::Arc;

/// A full sheet is searched for an offcut only if its parts cover less than this share, as the search is slow.
const MAX_COVER_FOR_REMNANT: f64 = 0.5;
/// The height of a saw cut's number, as a share of the stock's width.
const SAW_NUMBER: f64 = 0.012;

/// A sheet that is known to keep the rules.
pub(crate) struct CheckedSheet<'a> {
    pub nesting: &'a Nesting,
    pub sheet: &'a NestedSheet,
    /// Counted from 1.
    pub number: usize,
    pub stock: &'a Stock,
    pub outline: Shape,
    /// The largest X of any part.
    pub used_length: f64,
    pub part_area: f64,
    /// Of all its pieces, and of its last alone.
    pub usage: Usage,
    pub last_usage: Usage,
    /// If the job is for a saw.
    pub saw_cuts: Vec<SawCut>,
}

/// The sheets of `nesting`, if every one passes the exact check and there is stock for them all.
pub(crate) fn sheets(nesting: &Nesting) -> Result<Vec<CheckedSheet<'_>>> {
    for (index, (stock, used)) in nesting.stocks.iter().zip(nesting.pieces()).enumerate() {
        if let Some(quantity) = stock.quantity.filter(|&quantity| used > quantity) {
            let message =
                format!("the sheets take {used} pieces of [[stock]] number {}, which has {quantity}", index + 1);
            return Err(Error::new(ErrorKind::InvalidLayout, message).help("change the job and run it again"));
        }
    }
    let problem = nesting.problem();
    let mut sheets = Vec::new();
    for sheet in &nesting.sheets {
        let arrangement = &sheet.arrangement;
        freenest_nest::check_sheet(&problem, arrangement, sheet.number - 1)
            .map_err(|fault| Error::new(ErrorKind::InvalidLayout, describe_fault(&fault, nesting)))?;
        let stock = &nesting.stocks[arrangement.stock];
        let used_length = arrangement.used_length(&problem);
        let part_area = arrangement.part_area(&problem);
        let outline = stock.outline(used_length);
        let one_piece = freenest_nest::Sheet::new(arrangement.stock, arrangement.placements.clone());
        sheets.push(CheckedSheet {
            nesting,
            sheet,
            number: sheet.number,
            stock,
            outline,
            used_length,
            part_area,
            usage: arrangement.usage(&problem, sheet.partial),
            last_usage: one_piece.usage(&problem, sheet.partial),
            saw_cuts: nesting.saw.and_then(|_| arrangement.saw_cuts(&problem)).unwrap_or_default(),
        });
    }
    Ok(sheets)
}

/// A fault with parts called by their names.
pub(crate) fn describe_fault(fault: &Fault, nesting: &Nesting) -> String {
    let name = |item: &usize| &nesting.parts[*item].name;
    let near = |at| nesting.units.point(at).map(|value| nesting.units.format(value)).join(", ");
    match fault {
        Fault::TooClose { sheet, items: [a, b], at } => {
            format!("sheet {}: `{}` and `{}` are too close near ({})", sheet + 1, name(a), name(b), near(*at))
        }
        Fault::OffStock { sheet, item, at } => {
            format!("sheet {}: `{}` crosses the margin or a keep-out zone near ({})", sheet + 1, name(item), near(*at))
        }
        Fault::ForbiddenPose { sheet, item } => {
            format!(
                "sheet {}: `{}` is turned or mirrored in a way that its `rotation`, `mirror` or `grain` forbids",
                sheet + 1,
                name(item)
            )
        }
        other => other.to_string(),
    }
}

impl CheckedSheet<'_> {
    pub fn placements(&self) -> &[Placement] {
        &self.sheet.arrangement.placements
    }

    /// Whether this copy lies back up, with its features on the other faces than they are drawn on.
    pub fn is_turned_over(&self, placed: &Placement) -> bool {
        let part = self.part(placed);
        part.face_down || (placed.pose.mirror && part.turns_over && self.stock.can_be_flipped())
    }

    /// Whether this copy is the mirror image of the part that was drawn, and so cannot stand in for it.
    pub fn is_other_hand(&self, placed: &Placement) -> bool {
        placed.pose.mirror && self.part(placed).is_handed() && !self.is_turned_over(placed)
    }

    /// With its features on the faces that they have as it lies.
    pub fn as_laid(&self, placed: &Placement) -> Arc<FeaturedPart> {
        let drawn = &self.part(placed).drawn;
        if self.is_turned_over(placed) { Arc::new(drawn.turned_over()) } else { drawn.clone() }
    }

    pub fn sheet_job(&self) -> SheetJob {
        let mut laid = std::collections::HashMap::new();
        let place = |placed: &Placement| {
            let drawn = laid.entry((placed.item, self.is_turned_over(placed))).or_insert_with(|| self.as_laid(placed));
            let mut part = JobPart::new(drawn.clone(), placed.pose);
            part.label = self.label(placed);
            part.name = Some(self.part(placed).name.clone());
            part.number = Some(self.part(placed).number);
            part
        };
        let units = self.nesting.units;
        let mut work = SheetJob::new(format!("{} sheet {}", self.nesting.job, self.number), self.outline.clone());
        work.parts = self.placements().iter().map(place).collect();
        work.thickness = self.sheet.thickness.map(|thickness| thickness * units.mm());
        work.keep_out.clone_from(&self.stock.keep_out);
        work.material = self.placements().first().and_then(|placed| self.part(placed).material.clone());
        work.inch = units == Units::Inch;
        work.shares_cuts = self.kerf().is_some();
        work
    }

    /// The width of its shared cuts, if any part here may share one.
    fn kerf(&self) -> Option<f64> {
        self.placements().iter().find_map(|placed| self.part(placed).kerf)
    }

    fn drawn(&self, placed: &Placement, machine: Option<&Machine>) -> freenest_geometry::Part {
        let part = self.part(placed);
        let job_pattern = self.nesting.dxf_layers.as_deref();
        let Some(pattern) = job_pattern.or(self.is_turned_over(placed).then_some(layer_names::FACE_DOWN_PATTERN))
        else {
            return part.drawn.geometry().placed(&placed.pose);
        };
        let naming = Naming {
            pattern,
            machine,
            units: self.nesting.units,
            thickness: self.sheet.thickness,
            only_one_sided: job_pattern.is_none(),
        };
        naming.renamed(&self.as_laid(placed)).placed(&placed.pose)
    }

    pub fn drawing(&self, machine: Option<&Machine>) -> SheetDrawing {
        let mark = |layer: &str, color, kind| Mark { kind, style: Style { layer: layer.into(), color } };
        let placements = self.placements();
        let edges = self.outline.contours().map(|edge| mark("SHEET", 8, MarkKind::Curve(edge.clone())));
        let zones =
            self.stock.keep_out.iter().map(|zone| mark("KEEP_OUT", 1, MarkKind::Curve(Contour::rectangle(*zone))));
        let labels = placements.iter().filter_map(|placed| Some(mark("LABEL", 3, MarkKind::Text(self.label(placed)?))));
        // They are on the stock's layer, which no program that reads the drawing takes for a part.
        let saw_cuts = self.saw_cuts.iter().zip(1..).flat_map(|(cut, number): (_, usize)| {
            let height = SAW_NUMBER * self.outline.bbox().height();
            let text = Text {
                content: number.to_string(),
                at: cut.from.lerp(cut.to, 0.5),
                height,
                rotation: 0.0,
                mirrored: false,
            };
            [MarkKind::Curve(Contour::polyline([cut.from, cut.to])), MarkKind::Text(text)]
                .map(|kind| mark("SHEET", 5, kind))
        });
        let drawing = SheetDrawing {
            parts: placements.iter().map(|placed| self.drawn(placed, machine)).collect(),
            extras: edges.chain(zones).chain(labels).chain(saw_cuts).collect(),
            options: self.export_options(),
        };
        if !self.nesting.cut_lines {
            return drawing;
        }
        drawing.in_cut_lines(self.kerf().or(self.nesting.parts.iter().find_map(|part| part.kerf)).unwrap_or(0.0))
    }

    /// The outline of each part, where it lies.
    pub fn outlines(&self) -> Vec<Contour> {
        self.placements().iter().map(|placed| self.part(placed).shape().outer.placed(&placed.pose)).collect()
    }

    /// It stays clear of any register `holes`.
    pub fn remnant(&self, machine: Option<&Machine>, holes: &[Point]) -> Option<Shape> {
        let width = self.stock.remnant_width?;
        let has_room = self.outline.bbox().max.x - self.used_length > width
            || self.part_area < MAX_COVER_FOR_REMNANT * self.outline.area();
        if !self.sheet.partial && !has_room {
            return None;
        }
        let clearance = machine.map_or(0.0, Machine::cut_reach).max(self.nesting.gap);
        let hole_zones =
            holes.iter().map(|&hole| Rect::around([hole]).grown(machine.map_or(0.0, Machine::register_diameter)));
        let keep_out: Vec<Rect> = self.stock.keep_out.iter().copied().chain(hole_zones).collect();
        if self.nesting.saw.is_some() {
            return remnant::sawn(&self.outline, &self.outlines(), &self.saw_cuts, &keep_out, clearance, width);
        }
        remnant::largest(&self.outline, &self.outlines(), &keep_out, clearance, width)
    }

    pub fn remnant_dxf(&self, shape: Shape) -> Vec<u8> {
        let dxf = freenest_dxf::export(&[shape.into()], &[], &self.export_options());
        self.remnant_notes().prepend_to(&dxf)
    }

    pub fn remnant_notes(&self) -> remnant::Notes {
        let is_guess = self.stock.grain.is_none() && matches!(self.stock.form, Form::Drawn(_));
        remnant::Notes {
            grain: if is_guess { None } else { Some(self.stock.grain()) },
            material: self.placements().first().and_then(|placed| self.part(placed).material.clone()),
            thickness: self.sheet.thickness.map(|thickness| thickness * self.nesting.units.mm()),
        }
    }

    /// The stock's grain, if the job states it or any part here follows it.
    pub fn relevant_grain(&self) -> Option<Grain> {
        let matters =
            self.stock.grain.is_some() || self.placements().iter().any(|placed| self.part(placed).grain.is_some());
        Some(self.stock.grain()).filter(|grain| matters && grain.axis().is_some())
    }

    pub fn part(&self, placed: &Placement) -> &PartType {
        &self.nesting.parts[placed.item]
    }

    fn label(&self, placed: &Placement) -> Option<Text> {
        Some(self.part(placed).label.as_ref()?.placed(&placed.pose))
    }

    fn export_options(&self) -> ExportOptions {
        ExportOptions { units: self.nesting.units.unit().into(), r12: self.nesting.r12 }
    }
}
