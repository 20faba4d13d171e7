//! A part type with its codes, ready to be matched many times.

use super::angles::Angles;
use super::turning::TurningCode;
use crate::Item;
use crate::collision::{Bilinear, Field};
use crate::collision::{Body, Curves, Probe, probes_along, simplified};
use freenest_geometry::{Contour, Point};

/// Steps round a part of median size. More tell finer features apart, and take longer to match.
const USUAL_STEPS: f64 = 72.0;

/// Steps round the largest part, which bounds the time for any pair.
const MAX_STEPS: f64 = 400.0;

/// How many of a part's holes are contours to mate with, largest first.
const MAX_HOLES: usize = 4;

/// How many steps from a part its field reaches.
pub(super) const REACH: f64 = 2.0;

/// A part's rules, and its codes on each face.
#[derive(Debug)]
pub(crate) struct EncodedItem {
    pub(super) up: EncodedFace,
    /// Made when first needed. A part that may not be mirrored still shows this face to one that lies face down.
    pub(super) down: std::sync::OnceLock<EncodedFace>,
    pub(super) item: Item,
    pub(super) angles: Angles,
    pub(super) gap: f64,
    pub(super) step: f64,
}

#[derive(Debug)]
pub(super) struct EncodedFace {
    pub(super) body: Body<Curves>,
    /// The outline, then holes, each with the material on its left.
    pub(super) codes: Vec<TurningCode>,
    /// The same, walked the other way.
    pub(super) reversed: Vec<TurningCode>,
    pub(super) probes: Vec<Probe>,
    pub(super) field: Field<Bilinear>,
}

impl EncodedItem {
    /// Parts can be matched if they have the same `gap` and `step`.
    pub(crate) fn new(item: &Item, gap: f64, step: f64) -> EncodedItem {
        let up = EncodedFace::new(item, false, gap, step);
        let angles = Angles::of(&item.rotation);
        EncodedItem { up, down: Default::default(), item: item.clone(), angles, gap, step }
    }

    /// One step that suits all of `items`.
    pub(crate) fn step_for<'a>(items: impl IntoIterator<Item = &'a Item>, gap: f64) -> f64 {
        let length = |item: &Item| item.shape.outer.length() + std::f64::consts::PI * gap;
        let mut lengths: Vec<f64> = items.into_iter().map(length).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.last().map_or(1.0, |longest| (lengths[(lengths.len() - 1) / 2] / USUAL_STEPS).max(longest / MAX_STEPS))
    }

    pub(super) fn face(&self, mirror: bool) -> &EncodedFace {
        if mirror {
            self.down.get_or_init(|| EncodedFace::new(&self.item, true, self.gap, self.step))
        } else {
            &self.up
        }
    }
}

impl EncodedFace {
    fn new(item: &Item, mirror: bool, gap: f64, step: f64) -> EncodedFace {
        let body = Body::with_curves(&item.shape, mirror, gap / 2.0 + item.allowance, step / 2.0);
        let mut holes: Vec<Contour> =
            body.view.rings[1..].iter().map(|ring| Contour::polygon(ring.iter().copied())).collect();
        holes.sort_by(|a, b| a.signed_area().total_cmp(&b.signed_area()));
        holes.truncate(MAX_HOLES);
        let mut codes = vec![outline_code(&body, body.view.inflation, step)];
        codes.extend(holes.iter().filter_map(|hole| Some(TurningCode::new(&grown(hole, body.view.inflation)?, step))));
        let mut probes = body.probes(step);
        for hole in &holes {
            let ring: Vec<Point> = hole.vertices.iter().map(|vertex| vertex.at).collect();
            probes.extend(probes_along(&ring, step, body.perimeter));
        }
        let field = body.field(step / 2.0, REACH * step + body.view.inflation);
        EncodedFace { reversed: codes.iter().map(TurningCode::reversed).collect(), codes, probes, field, body }
    }
}

/// The code of a body's outline, grown by `offset`: a bump fits a hollow that is larger by the gap.
pub(crate) fn outline_code(body: &Body<Curves>, offset: f64, step: f64) -> TurningCode {
    let outline = Contour::polygon(simplified(&Contour::polygon(body.view.rings[0].iter().copied()), step / 20.0));
    let grown = if offset.abs() > step / 100.0 { grown(&outline, offset) } else { None };
    TurningCode::new(&grown.unwrap_or(outline), step)
}

fn grown(contour: &Contour, inflation: f64) -> Option<Contour> {
    contour.offset(inflation).into_iter().max_by(|a, b| a.signed_area().abs().total_cmp(&b.signed_area().abs()))
}
