//! A part type, prepared for a layout.

use crate::Item;
use crate::collision::Isometry;
use crate::collision::{Bilinear, Field};
use crate::collision::{Body, Curves, Probe};
use crate::matching::TurningCode;
use crate::matching::angles::Angles;
use crate::matching::encoded::outline_code;
use freenest_geometry::Point;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// The most discs inscribed in a part. They find what lies wholly under it, and reject most poses quickly.
const DISCS: usize = 10;

/// Steps in a part's code. A third more gains about 0.2 points of density, and takes a fifth longer.
const STEPS: f64 = 56.0;

/// Coarse probes on an outline, besides its corners.
const COARSE_PROBES: f64 = 24.0;

/// The most fine probes on an outline, however small the layout's cells.
const MAX_PROBES: f64 = 400.0;

pub(super) struct PreparedPart {
    /// An index into the problem's items.
    pub(super) item: usize,
    pub(super) angles: Angles,
    /// Face up, then face down if it may be mirrored.
    pub(super) faces: Vec<Face>,
}

pub(super) struct Face {
    pub(super) body: Body<Curves>,
    /// Probes for trying many poses.
    pub(super) coarse: Vec<Probe>,
    /// Probes about a cell apart, for the few poses worth it.
    pub(super) fine: Vec<Probe>,
    /// Discs inside the body and its inflation, largest first.
    pub(super) discs: Vec<Disc>,
    code: OnceLock<Code>,
}

#[derive(Clone, Copy)]
pub(super) struct Disc {
    center: Point,
    pub(super) radius: f64,
}

/// A face's outline, drawn in by `inset` and walked clockwise. It mates with a boundary that is drawn out as far.
pub(super) struct Code {
    pub(super) turning: TurningCode,
    pub(super) inset: f64,
}

impl PreparedPart {
    pub(super) fn new(index: usize, item: &Item, gap: f64, part_in_part: bool, cell: f64) -> PreparedPart {
        let shape = if part_in_part { item.shape.clone() } else { item.shape.outer.clone().into() };
        let detail = cell.min(shape.outer.length() / 32.0);
        let face = |mirror| Face::new(Body::with_curves(&shape, mirror, gap / 2.0 + item.allowance, detail), cell);
        let faces = item.mirror_options().map(face).collect();
        PreparedPart { item: index, angles: Angles::of(&item.rotation), faces }
    }

    pub(super) fn turns(&self) -> bool {
        self.angles.listed().is_none()
    }
}

impl Face {
    fn new(body: Body<Curves>, cell: f64) -> Face {
        let coarse = (body.perimeter / COARSE_PROBES).max(cell);
        let fine = cell.max(body.perimeter / MAX_PROBES);
        let discs = inscribed_discs(&body);
        Face { coarse: body.probes(coarse), fine: body.probes(fine), discs, body, code: OnceLock::new() }
    }

    pub(super) fn code(&self) -> &Code {
        self.code.get_or_init(|| {
            let step = (self.body.perimeter + TAU * self.body.view.inflation) / STEPS;
            // Away from the material, a boundary skips the cracks between parts that nothing could fill.
            let inset = step.min(self.discs[0].radius) / 2.0;
            Code { turning: outline_code(&self.body, self.body.view.inflation - inset, step).reversed(), inset }
        })
    }

    /// How deep the discs and coarse probes sink into the material of `field`. The first depth beyond `limit` ends
    /// the search. `transform` is an [`Isometry::transform`].
    pub(super) fn depth(&self, transform: impl Fn(Point) -> Point, field: &Field<Bilinear>, limit: f64) -> f64 {
        let discs = self.discs.iter().map(|disc| (disc.center, disc.radius.min(field.reach())));
        let mut deepest = 0.0;
        for (at, radius) in discs.chain(self.coarse.iter().map(|probe| (probe.at, self.body.view.inflation))) {
            let depth = radius - field.distance(transform(at));
            if depth > limit {
                return depth;
            }
            deepest = if depth > deepest { depth } else { deepest };
        }
        deepest
    }

    /// The largest X of the body at `frame`.
    pub(super) fn reach(&self, frame: Isometry) -> f64 {
        self.body.view.hull.iter().copied().map(frame.transform()).fold(f64::MIN, |max, point| max.max(point.x))
    }
}

/// Each is the largest whose centre is in none before it.
fn inscribed_discs(body: &Body<Curves>) -> Vec<Disc> {
    let bbox = body.view.shape.bbox();
    let cell = (bbox.area().sqrt() / 16.0).max(body.radius / 64.0);
    let mut field = Field::empty(bbox, cell, body.radius);
    field.add(&body.view.rings, 0.0);
    let mut open: Vec<Disc> = field.interior().map(|(center, radius)| Disc { center, radius }).collect();
    let mut discs = Vec::new();
    while discs.len() < DISCS
        && let Some(&Disc { center, radius }) = open.iter().max_by(|a, b| a.radius.total_cmp(&b.radius))
    {
        discs.push(Disc { center, radius: radius + body.view.inflation });
        open.retain(|other| other.center.distance(center) > radius + other.radius / 2.0);
    }
    if discs.is_empty() {
        discs.push(Disc { center: body.view.rings[0][0], radius: body.view.inflation });
    }
    discs
}
