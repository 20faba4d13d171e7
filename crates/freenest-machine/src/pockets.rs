//! The areas that a part's pocket curves bound.

use freenest_drawing::{Feature, Side};
use freenest_geometry::{Contour, Rect, Shape};
use std::collections::BTreeMap;

/// A closed curve of a pocket or of an island.
#[derive(Clone, Copy)]
pub struct PocketCurve<'a> {
    pub curve: &'a Contour,
    pub feature: &'a Feature,
}

pub struct PocketArea {
    pub region: Shape,
    /// The index of the first curve of its layer, whose depth and tool it takes.
    pub first_curve: usize,
}

#[derive(Default)]
pub struct PocketAreas {
    pub areas: Vec<PocketArea>,
    /// The indexes of the islands that lie in no pocket of their depth.
    pub stray_islands: Vec<usize>,
}

struct Layer {
    first_curve: usize,
    walls: Vec<Contour>,
}

/// The curves of one layer nest as pockets and islands. A curve that is named an island joins the pocket round it.
pub fn pocket_areas(curves: &[PocketCurve]) -> PocketAreas {
    let mut layers: BTreeMap<(&str, Option<usize>), Layer> = BTreeMap::new();
    let mut islands = Vec::new();
    for (index, PocketCurve { curve, feature }) in curves.iter().enumerate() {
        if feature.side == Some(Side::Outside) {
            islands.push(index);
        } else {
            let key = (feature.pen.style.layer.as_str(), feature.rule);
            layers.entry(key).or_insert(Layer { first_curve: index, walls: Vec::new() }).walls.push((*curve).clone());
        }
    }

    let mut found = PocketAreas::default();
    for index in islands {
        let PocketCurve { curve, feature } = curves[index];
        let surrounds = |layer: &&mut Layer| {
            feature.depth.blind().is_some()
                && feature.depth == curves[layer.first_curve].feature.depth
                && layer.walls.iter().any(|wall| wall.contains(curve.vertices[0].at))
        };
        match layers.values_mut().find(surrounds) {
            Some(layer) => layer.walls.push(curve.clone()),
            None => found.stray_islands.push(index),
        }
    }
    for Layer { first_curve, walls } in layers.into_values() {
        for region in with_islands(walls) {
            found.areas.push(PocketArea { region, first_curve });
        }
    }
    found
}

/// Reads nested curves as pockets, their islands, pockets in those islands, and so on.
fn with_islands(mut walls: Vec<Contour>) -> Vec<Shape> {
    walls.sort_by(|a, b| b.signed_area().abs().total_cmp(&a.signed_area().abs()));
    let mut regions: Vec<Shape> = Vec::new();
    let mut boxes: Vec<Rect> = Vec::new();
    for wall in walls {
        let bbox = wall.bbox();
        let on_wall = wall.segment(0).point_at(0.5);
        // A curve that touches or crosses another is a pocket of its own.
        let surrounds = |&index: &usize| {
            let region = &regions[index];
            let is_apart = |ours| region.segments().all(|theirs| theirs.distance_to_segment(&ours).0 > 1e-6);
            boxes[index].contains_rect(bbox) && region.contains(on_wall) && wall.segments().all(is_apart)
        };
        match (0..regions.len()).find(surrounds) {
            Some(index) => regions[index].holes.push(wall.oriented(false)),
            None => {
                regions.push(wall.into());
                boxes.push(bbox);
            }
        }
    }
    regions
}
