//! The best ways that one part's contour mates with another's.

use crate::error::Result;
use crate::picture::canvas::{Canvas, contours};
use crate::picture::{canvas, colours};
use crate::read::drawing::{self, Context, ReadOptions};
use crate::read::job::validate;
use crate::wording::{number, percent};
use crate::{Notice, Units};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};
use freenest_nest::Item;
use freenest_nest::matching::{self, Mate};
use serde_json::json;
use std::fmt;
use std::path::Path;

/// The side of each mate's square in the picture, in pixels.
const CELL: f64 = 380.0;
/// With the room under it for a caption.
const ROW_HEIGHT: f64 = CELL + 50.0;
const COLUMNS: usize = 3;

/// The settings of [`Mates::find`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatchOptions {
    /// The least distance between the two, in millimetres.
    pub gap: f64,
    /// How many mates are wanted.
    pub count: usize,
    /// Whether the second may lie face down.
    pub mirror: bool,
    /// How both drawings are read.
    pub read: ReadOptions,
}

impl Default for MatchOptions {
    fn default() -> MatchOptions {
        MatchOptions { gap: 0.0, count: 6, mirror: false, read: ReadOptions::default() }
    }
}

/// Placements of B in A's drawing coordinates, best first, in millimetres. It displays as a table.
#[derive(Clone, Debug)]
pub struct Mates {
    shapes: [Shape; 2],
    mates: Vec<Mate>,
    warnings: Vec<Notice>,
}

impl Mates {
    /// Matches the chain codes of the largest part in each of two drawings.
    pub fn find(a: impl AsRef<Path>, b: impl AsRef<Path>, options: &MatchOptions) -> Result<Mates> {
        validate::distance("gap", [options.gap], Units::Mm)?;
        let mut warnings = Vec::new();
        let mut read = |path: &Path| -> Result<Item> {
            let drawing = drawing::read(path, &options.read, Context::default())?;
            let file = path.to_string_lossy();
            drawing.require_parts(path)?;
            warnings.extend(drawing.notices(&file, Units::Mm));
            if drawing.parts.len() > 1 {
                warnings.push(Notice::new("several-parts", "only the largest of its parts is matched").in_file(&file));
            }
            let part = drawing.into_largest();
            let mut item = Item::new(part.shape, 1);
            item.allowance = part.fit_error;
            Ok(item)
        };
        let a = read(a.as_ref())?;
        let mut b = read(b.as_ref())?;
        b.mirror = options.mirror;
        Ok(Mates { mates: matching::mates(&a, &b, options.gap, options.count), shapes: [a.shape, b.shape], warnings })
    }

    /// What was repaired or left out of the two drawings.
    pub fn warnings(&self) -> &[Notice] {
        &self.warnings
    }

    /// One line of JSON.
    pub fn json(&self) -> String {
        let mate = |Mate { pose, contact, waste, share_a, share_b, .. }: &Mate| {
            json!({ "rotation": pose.rotation, "x": pose.x, "y": pose.y, "mirror": pose.mirror, "contact": contact,
                    "waste": waste, "share_a": share_a, "share_b": share_b })
        };
        json!({ "mates": self.mates.iter().map(mate).collect::<Vec<_>>(), "warnings": self.warnings }).to_string()
    }

    /// A picture of each mate, with the matched runs marked.
    pub fn svg(&self) -> String {
        let pair = |mate: &Mate| [self.shapes[0].clone(), self.shapes[1].placed(&mate.pose)];
        let boxes: Vec<Rect> = self.mates.iter().map(pair).map(|[a, b]| a.bbox().union(b.bbox())).collect();
        let scale = 0.92 * CELL / boxes.iter().map(|bbox| bbox.width().max(bbox.height())).fold(0.0, f64::max);
        let columns = self.mates.len().clamp(1, COLUMNS);
        let rows = self.mates.len().div_ceil(COLUMNS).max(1);
        let mut canvas = Canvas::new(Rect::new(0.0, -ROW_HEIGHT * rows as f64, CELL * columns as f64, 0.0));
        for (index, (mate, bbox)) in self.mates.iter().zip(boxes).enumerate() {
            let corner = Point::new(CELL * (index % COLUMNS) as f64, -ROW_HEIGHT * (index / COLUMNS) as f64);
            let center = corner + Point::new(CELL, -CELL) / 2.0;
            let shift = Pose::shift(center - bbox.center() * scale);
            for (side, shape) in pair(mate).iter().enumerate() {
                let fill = format!("fill=\"{}\"", colours::of_part(2 * side));
                canvas.path("part", &fill, &canvas::shape(&shape.scaled(scale).placed(&shift)));
            }
            let runs =
                [&mate.run_a, &mate.run_b].map(|run| Contour::polyline(run.clone()).scaled(scale).placed(&shift));
            canvas.path("run", "stroke-width=\"3.5\"", &contours(&runs));
            let captions = [
                format!("{}. {:.0} mm of contact at {:.1}°", index + 1, mate.contact, mate.pose.rotation),
                format!("{} of A, {} of B", percent(mate.share_a), percent(mate.share_b)),
            ];
            for (caption, drop) in captions.iter().zip([5.0, 25.0]) {
                canvas.text(caption, center - Point::new(0.0, CELL / 2.0 + drop), Point::new(1.0, 0.0), 14.0, "middle");
            }
        }
        canvas.finish_in_pixels("Mates, with the matched runs in red")
    }
}

impl fmt::Display for Mates {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.mates.is_empty() {
            return out.write_str("The two contours have no matching stretch of edge.");
        }
        write!(out, "     contact     of A     of B   rotation          x          y   waste (mm, mm2)")?;
        for (Mate { pose, contact, share_a, share_b, waste, .. }, rank) in self.mates.iter().zip(1..) {
            let a = percent(*share_a);
            let b = percent(*share_b);
            let flip = if pose.mirror { "  mirrored" } else { "" };
            write!(
                out,
                "\n{rank:>2}. {contact:>8.1} {a:>8} {b:>8} {:>10.2} {:>10.2} {:>10.2}",
                pose.rotation, pose.x, pose.y
            )?;
            write!(out, "   {}{flip}", number(*waste, 0))?;
        }
        Ok(())
    }
}
