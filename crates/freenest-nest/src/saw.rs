//! The cuts by which a saw divides a sheet.

use crate::rectangles::{Block, Split, X, Y};
use crate::{Cuts, Problem, Sheet, TOLERANCE};
use freenest_geometry::{Point, Rect};

/// Micrometres in a millimetre.
pub(crate) const MICRONS_PER_MM: f64 = 1000.0;
/// Less than this is not trimmed off, in millimetres.
const MIN_TRIM: f64 = 0.01;

/// One straight cut, from edge to edge of a piece that earlier cuts have made. It is the gap wide.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SawCut {
    /// One end of its middle line.
    pub from: Point,
    /// The other.
    pub to: Point,
    /// The round of parallel cuts that it belongs to, counted from 1.
    pub stage: usize,
    /// Whether it only takes waste off one part.
    pub is_trim: bool,
}

/// See [`Sheet::saw_cuts`].
pub(crate) fn cuts(problem: &Problem, sheet: &Sheet) -> Option<Vec<SawCut>> {
    let boxes = boxes(problem, sheet);
    let split = split_within_stages(problem, &boxes)?;
    let mut saw = Saw { boxes, half_gap: problem.gap / 2.0, cuts: Vec::new() };
    let stock = &problem.stocks[sheet.stock];
    let [_, _, right_margin, _] = stock.margin.sides();
    saw.divide(stock.form.outline(sheet.used_length(problem) + right_margin).bbox(), &split, 1);
    Some(saw.cuts)
}

pub(crate) fn can_be_sawn(problem: &Problem, sheet: &Sheet) -> bool {
    split_within_stages(problem, &boxes(problem, sheet)).is_some()
}

fn boxes(problem: &Problem, sheet: &Sheet) -> Vec<Rect> {
    sheet.placements.iter().map(|placed| placed.bbox(problem)).collect()
}

fn split_within_stages(problem: &Problem, boxes: &[Rect]) -> Option<Split> {
    let block = |bbox: &Rect| {
        let Rect { min, max } = bbox.grown((problem.gap - TOLERANCE) / 2.0);
        Block {
            min: [min.x, min.y].map(|mm| (mm * MICRONS_PER_MM).ceil() as i64),
            max: [max.x, max.y].map(|mm| (mm * MICRONS_PER_MM).floor() as i64),
        }
    };
    let split = Split::of(&boxes.iter().map(block).collect::<Vec<_>>());
    let max_stages = match problem.cuts {
        Cuts::Guillotine { stages: Some(stages) } => stages,
        _ => usize::MAX,
    };
    if split.stages()? <= max_stages { Some(split) } else { None }
}

struct Saw {
    boxes: Vec<Rect>,
    half_gap: f64,
    cuts: Vec<SawCut>,
}

/// Where a box starts and ends along an axis.
fn span(rect: Rect, axis: usize) -> [f64; 2] {
    if axis == X { [rect.min.x, rect.max.x] } else { [rect.min.y, rect.max.y] }
}

fn with_span(rect: Rect, axis: usize, [start, end]: [f64; 2]) -> Rect {
    if axis == X {
        Rect::new(start, rect.min.y, end, rect.max.y)
    } else {
        Rect::new(rect.min.x, start, rect.max.x, end)
    }
}

impl Saw {
    fn bbox(&self, split: &Split) -> Rect {
        match split {
            Split::Whole(indexes) => indexes.iter().map(|&index| self.boxes[index]).fold(Rect::EMPTY, Rect::union),
            Split::Row { members, .. } => {
                members.iter().map(|member| self.bbox(&member.split)).fold(Rect::EMPTY, Rect::union)
            }
        }
    }

    /// All the cuts across a piece come before those of the pieces that they make.
    fn divide(&mut self, mut piece: Rect, split: &Split, stage: usize) {
        let Split::Row { axis, members } = split else {
            for axis in [X, Y] {
                piece = self.slice(piece, axis, &[self.bbox(split)], stage, true)[0];
            }
            return;
        };
        let contents: Vec<Rect> = members.iter().map(|member| self.bbox(&member.split)).collect();
        for (slab, member) in self.slice(piece, *axis, &contents, stage, false).into_iter().zip(members) {
            self.divide(slab, &member.split, stage + 1);
        }
    }

    /// Cuts on both sides of each of `contents`, where there is anything to cut, and returns their pieces.
    fn slice(&mut self, piece: Rect, axis: usize, contents: &[Rect], stage: usize, is_trim: bool) -> Vec<Rect> {
        let [mut edge, far] = span(piece, axis);
        let mut cut_at = |line: f64| {
            let Rect { min, max } = with_span(piece, axis, [line; 2]);
            self.cuts.push(SawCut { from: min, to: max, stage, is_trim });
        };
        for [start, end] in contents.iter().map(|&content| span(content, axis)) {
            if start - edge > MIN_TRIM {
                cut_at(start - self.half_gap);
            }
            if far - end > MIN_TRIM {
                cut_at(end + self.half_gap);
            }
            edge = end + 2.0 * self.half_gap;
        }
        contents.iter().map(|&content| with_span(piece, axis, span(content, axis))).collect()
    }
}
