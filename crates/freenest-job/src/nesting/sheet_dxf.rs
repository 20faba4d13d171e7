//! A sheet as a DXF drawing, and the proof that a file is that drawing.

use crate::error::{Error, ErrorKind, Result};
use crate::wording;
use freenest_dxf::ExportOptions;
use freenest_geometry::{Contour, EdgeIndex, Mark, MarkKind, Part, Point, Segment, Style};
use std::collections::HashSet;

/// How far a curve in a DXF may lie from its part's, in millimetres.
const DXF_TOLERANCE: f64 = 0.005;

/// Two cuts within this many millimetres are one.
const SAME_CUT: f64 = 0.03;

/// What a sheet's DXF holds.
pub(crate) struct SheetDrawing {
    pub parts: Vec<Part>,
    pub extras: Vec<Mark>,
    pub options: ExportOptions,
}

impl SheetDrawing {
    /// With the middle of the cut in place of each contour, less what the cuts before it have made.
    pub fn in_cut_lines(mut self, kerf: f64) -> SheetDrawing {
        let mut cuts: Vec<(Contour, Style)> = Vec::new();
        for part in std::mem::take(&mut self.parts) {
            for (contour, style) in part.styled_contours() {
                let paths = if kerf > 0.0 { contour.offset(kerf / 2.0) } else { Vec::new() };
                // A hole that is narrower than the kerf stays as it is drawn.
                let paths = if paths.is_empty() { vec![contour.clone()] } else { paths };
                cuts.extend(paths.into_iter().map(|path| (path, style.clone())));
            }
            self.extras.extend(part.marks);
        }
        let edges = EdgeIndex::new(cuts.iter().map(|(path, _)| path));
        let key = |line: &Segment| [line.start.x, line.start.y, line.end.x, line.end.y].map(f64::to_bits);
        let mut cut_already = HashSet::new();
        for (path, style) in &cuts {
            let mut runs: Vec<Vec<Segment>> = Vec::new();
            for segment in path.segments() {
                let earlier =
                    edges.edges_in(segment.bbox().grown(SAME_CUT)).filter(|other| cut_already.contains(&key(other)));
                for left in
                    remainder(segment, earlier.filter_map(|other| segment.stretch_along(other, SAME_CUT)).collect())
                {
                    match runs.last_mut().filter(|run| run[run.len() - 1].end == left.start) {
                        Some(run) => run.push(left),
                        None => runs.push(vec![left]),
                    }
                }
            }
            cut_already.extend(path.segments().map(|segment| key(&segment)));
            let curve =
                |run: Vec<Segment>| Contour::from_segments(run.iter().copied(), run[0].start == run[run.len() - 1].end);
            self.extras
                .extend(runs.into_iter().map(|run| Mark { kind: MarkKind::Curve(curve(run)), style: style.clone() }));
        }
        self
    }

    pub fn export(&self) -> Vec<u8> {
        freenest_dxf::export(&self.parts, &self.extras, &self.options)
    }

    /// Proves that the curves in the file `dxf` are its own: none missing, none added and none twice.
    pub fn verify(&self, dxf: &[u8]) -> Result<()> {
        let marks = freenest_dxf::read_marks(dxf, self.options.units)
            .map_err(|cause| Error::new(ErrorKind::Verification, cause))?;
        let found: Vec<Contour> = curves(&marks).cloned().collect();
        let of_parts = self.parts.iter().flat_map(|part| part.shape.contours().chain(curves(&part.marks)));
        let expected: Vec<Contour> = of_parts.chain(curves(&self.extras)).cloned().collect();
        let place = |at: Point| [at.x, at.y].map(|mm| wording::number(mm / self.options.units.mm(), 3)).join(", ");
        let length = |all: &[Contour]| all.iter().map(Contour::length).sum::<f64>();
        let tolerance = DXF_TOLERANCE * (expected.len() as f64).sqrt() + 1e-7 * length(&expected);
        match rayon::join(|| uncovered(&expected, &found), || uncovered(&found, &expected)) {
            (Some(at), _) => {
                Err(Error::new(ErrorKind::Verification, format!("the DXF is missing the curve at ({})", place(at))))
            }
            (_, Some(at)) => Err(Error::new(
                ErrorKind::Verification,
                format!("the DXF has a curve at ({}) that is on no part", place(at)),
            )),
            _ if (length(&found) - length(&expected)).abs() > tolerance => {
                Err(Error::new(ErrorKind::Verification, "the DXF has a duplicate curve, or part of one is missing"))
            }
            _ => Ok(()),
        }
    }
}

/// What is left of a segment without some spans of it, which are given as shares of its length.
fn remainder(segment: Segment, mut spans: Vec<[f64; 2]>) -> Vec<Segment> {
    if spans.is_empty() {
        return vec![segment];
    }
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut left = Vec::new();
    let mut reached = 0.0;
    for [from, to] in spans.into_iter().chain([[1.0; 2]]) {
        if (from - reached) * segment.length() > SAME_CUT {
            left.push(segment.slice(reached, from));
        }
        reached = to.max(reached);
    }
    left
}

/// The curves among `marks`.
pub(crate) fn curves(marks: &[Mark]) -> impl Iterator<Item = &Contour> {
    marks.iter().filter_map(|mark| if let MarkKind::Curve(curve) = &mark.kind { Some(curve) } else { None })
}

/// A point of `these` that is on none of `those`.
fn uncovered(these: &[Contour], those: &[Contour]) -> Option<Point> {
    let edges = EdgeIndex::new(those);
    let segments = these.iter().flat_map(Contour::segments).filter(|segment| segment.length() > DXF_TOLERANCE);
    segments
        .flat_map(|segment| [0.0, 0.5].map(|share| segment.point_at(share)))
        .find(|&point| !edges.passes_within(point, DXF_TOLERANCE))
}
