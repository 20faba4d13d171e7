//! A sheet of a stored nest, as each writer and checker needs it.

use crate::basis::{Basis, StoredStock};
use crate::error::{Error, Result};
use crate::{Nest, Units, remnant};
use freenest_dxf::ExportOptions;
use freenest_gcode::{Machine, PlacedPart, SheetWork};
use freenest_geometry::{Contour, Mark, MarkKind, Part, Shape, Style, Text};
use freenest_nest::{Fault, Placement, Problem, Sheet};
use std::sync::Arc;

/// A full sheet is searched for an offcut only if its parts cover less than this share, as the search is slow.
const ROOMY: f64 = 0.5;

/// The arrangements of a nest, known to keep the rules of its basis.
pub(super) struct Layouts<'a> {
    basis: &'a Basis,
    problem: Problem,
    arrangements: Vec<Sheet>,
    parts: Vec<Arc<Part>>,
}

pub(super) struct PlacedSheet<'a> {
    layouts: &'a Layouts<'a>,
    /// Counted from 1.
    pub number: usize,
    pub arrangement: &'a Sheet,
    pub stock: &'a StoredStock,
    pub outline: Shape,
    /// The largest X of any part.
    pub used_length: f64,
    pub part_area: f64,
    partial: bool,
    thickness: Option<f64>,
    title: String,
    pub units: Units,
}

/// What a sheet's DXF holds.
pub(super) struct SheetDrawing {
    pub parts: Vec<Part>,
    pub extras: Vec<Mark>,
    pub options: ExportOptions,
}

impl<'a> Layouts<'a> {
    pub fn checked(basis: &'a Basis, nest: &Nest) -> Result<Layouts<'a>> {
        let (problem, arrangements) = (basis.problem(), basis.arrangements(nest)?);
        for (index, sheet) in arrangements.iter().enumerate() {
            freenest_nest::check_sheet(&problem, sheet, index).map_err(|fault| Error::new(in_words(&fault, nest)))?;
        }
        let parts = basis.parts.iter().map(|stored| Arc::new(stored.geometry.clone())).collect();
        Ok(Layouts { basis, problem, arrangements, parts })
    }

    pub fn sheets(&'a self, nest: &Nest) -> impl Iterator<Item = PlacedSheet<'a>> {
        self.arrangements.iter().zip(&nest.sheets).zip(1..).map(|((arrangement, record), number)| {
            let (stock, used_length) = (&self.basis.stocks[arrangement.stock], arrangement.used_length(&self.problem));
            PlacedSheet {
                layouts: self,
                number,
                arrangement,
                stock,
                outline: stock.outline(used_length),
                used_length,
                part_area: arrangement.part_area(&self.problem),
                partial: record.partial,
                thickness: record.thickness.map(|thickness| thickness * nest.units.mm()),
                title: format!("{} sheet {number}", nest.job),
                units: nest.units,
            }
        })
    }
}

/// A fault with parts called by their names.
fn in_words(fault: &Fault, nest: &Nest) -> String {
    let name = |item: &usize| &nest.parts[*item].name;
    let near = |at| nest.units.point(at).map(|value| nest.units.show(value)).join(", ");
    match fault {
        Fault::TooClose { sheet, items: [a, b], at } => {
            format!("sheet {}: `{}` and `{}` are too close near ({})", sheet + 1, name(a), name(b), near(*at))
        }
        Fault::OffStock { sheet, item, at } => {
            format!("sheet {}: `{}` crosses the margin or a keep-out zone near ({})", sheet + 1, name(item), near(*at))
        }
        Fault::ForbiddenPose { sheet, item } => {
            format!("sheet {}: `{}` is turned or mirrored against its rule", sheet + 1, name(item))
        }
        other => other.to_string(),
    }
}

impl PlacedSheet<'_> {
    pub fn work(&self) -> SheetWork {
        let place = |placed: &Placement| PlacedPart {
            part: self.layouts.parts[placed.item].clone(),
            pose: placed.pose,
            label: self.label(placed),
        };
        SheetWork {
            name: self.title.clone(),
            parts: self.arrangement.placements.iter().map(place).collect(),
            stock: self.outline.clone(),
            thickness: self.thickness,
            keep_out: self.stock.keep_out.clone(),
            inch: self.units == Units::Inch,
        }
    }

    pub fn drawing(&self) -> SheetDrawing {
        let mark = |layer: &str, color, kind| Mark { kind, style: Style { layer: layer.into(), color } };
        let placements = &self.arrangement.placements;
        let edges = self.outline.contours().map(|edge| mark("SHEET", 8, MarkKind::Curve(edge.clone())));
        let zones =
            self.stock.keep_out.iter().map(|zone| mark("KEEP_OUT", 1, MarkKind::Curve(Contour::rectangle(*zone))));
        let labels = placements.iter().filter_map(|placed| Some(mark("LABEL", 3, MarkKind::Text(self.label(placed)?))));
        SheetDrawing {
            parts: placements.iter().map(|placed| self.layouts.parts[placed.item].placed(&placed.pose)).collect(),
            extras: edges.chain(zones).chain(labels).collect(),
            options: self.export_options(),
        }
    }

    pub fn remnant(&self, machine: Option<&Machine>) -> Option<Shape> {
        let width = self.stock.remnant_width?;
        let has_room =
            self.outline.bbox().max.x - self.used_length > width || self.part_area < ROOMY * self.outline.area();
        if !self.partial && !has_room {
            return None;
        }
        let outline = |placed: &Placement| self.layouts.parts[placed.item].shape.outer.placed(&placed.pose);
        let outlines: Vec<Contour> = self.arrangement.placements.iter().map(outline).collect();
        let clearance = machine.map_or(0.0, Machine::cut_reach).max(self.layouts.basis.gap);
        remnant::largest(&self.outline, &outlines, &self.stock.keep_out, clearance, width)
    }

    pub fn remnant_dxf(&self, shape: Shape) -> Vec<u8> {
        freenest_dxf::export(&[shape.into()], &[], &self.export_options())
    }

    fn label(&self, placed: &Placement) -> Option<Text> {
        Some(self.layouts.basis.parts[placed.item].label.as_ref()?.placed(&placed.pose))
    }

    fn export_options(&self) -> ExportOptions {
        ExportOptions { units: self.units.for_dxf(), r12: self.layouts.basis.r12 }
    }
}

impl SheetDrawing {
    pub fn export(&self) -> Vec<u8> {
        freenest_dxf::export(&self.parts, &self.extras, &self.options)
    }
}
