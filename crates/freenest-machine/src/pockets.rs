//! The areas that a part's pocket curves bound.

use freenest_drawing::box_index::BoxIndex;
use freenest_drawing::{Feature, Side};
use freenest_geometry::{Contour, Shape, Solid};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A closed curve of a pocket or of an island.
#[derive(Clone, Copy)]
pub struct PocketCurve<'a> {
    pub curve: &'a Contour,
    pub feature: &'a Feature,
}

pub struct PocketArea {
    pub region: Shape,
    /// The index of the first curve of its layer, whose depth it takes.
    pub first_curve: usize,
    /// The indexes of its own curves: the wall, and then the islands.
    pub curves: Vec<usize>,
}

#[derive(Default)]
pub struct PocketAreas {
    pub areas: Vec<PocketArea>,
    /// The indexes of the islands that lie in no pocket of their depth.
    pub stray_islands: Vec<usize>,
}

struct Layer {
    first_curve: usize,
    walls: Vec<usize>,
}

/// The curves of one layer nest as pockets and islands. A curve that is named an island joins the pocket round it.
pub fn pocket_areas(curves: &[PocketCurve]) -> PocketAreas {
    let mut layers: BTreeMap<(&str, Option<usize>), Layer> = BTreeMap::new();
    let mut islands = Vec::new();
    for (index, PocketCurve { feature, .. }) in curves.iter().enumerate() {
        if feature.side == Some(Side::Outside) {
            islands.push(index);
        } else {
            let key = (feature.pen.style.layer.as_str(), feature.rule);
            layers.entry(key).or_insert(Layer { first_curve: index, walls: Vec::new() }).walls.push(index);
        }
    }

    let mut found = PocketAreas::default();
    for index in islands {
        let PocketCurve { curve, feature } = curves[index];
        let surrounds = |layer: &&mut Layer| {
            feature.depth.blind().is_some()
                && feature.depth == curves[layer.first_curve].feature.depth
                && layer.walls.iter().any(|&wall| curves[wall].curve.contains(curve.vertices[0].at))
        };
        match layers.values_mut().find(surrounds) {
            Some(layer) => layer.walls.push(index),
            None => found.stray_islands.push(index),
        }
    }
    for layer in layers.into_values() {
        found.areas.extend(with_islands(curves, layer));
    }
    found
}

/// Reads nested curves as pockets, their islands, pockets in those islands, and so on.
fn with_islands(curves: &[PocketCurve], Layer { first_curve, mut walls }: Layer) -> Vec<PocketArea> {
    // Areas are not negative, so their bits sort as they do.
    walls.sort_by_cached_key(|&wall| Reverse(curves[wall].curve.signed_area().abs().to_bits()));
    let curve = |rank: usize| curves[walls[rank]].curve;
    let index: BoxIndex = (0..walls.len()).map(|rank| curve(rank).bbox()).collect();
    let solids: Vec<OnceCell<Solid>> = vec![OnceCell::new(); walls.len()];
    let solid = |rank: usize| solids[rank].get_or_init(|| Solid::new(&curve(rank).clone().into()));

    let mut areas: Vec<PocketArea> = Vec::new();
    // For each wall that is placed, the area of which it is the outer wall or an island.
    let mut area_of: Vec<usize> = Vec::new();
    for (rank, &own) in walls.iter().enumerate() {
        let wall = curve(rank);
        let on_wall = wall.segment(0).point_at(0.5);
        let mut larger: Vec<usize> = index.meeting(wall.bbox()).filter(|&other| other < rank).collect();
        larger.sort_by_key(|&other| (area_of[other], other));
        // A curve that touches or crosses another is a pocket of its own.
        let is_apart = |other: usize| wall.segments().all(|side| solid(other).edge_within(&side, 1e-6).is_none());
        let surrounds = |edges: &&[usize]| {
            let is_outer = |other: usize| areas[area_of[other]].curves[0] == walls[other];
            is_outer(edges[0])
                && edges.iter().all(|&other| solid(other).contains(on_wall) == is_outer(other) && is_apart(other))
        };
        match larger.chunk_by(|&a, &b| area_of[a] == area_of[b]).find(surrounds).map(|edges| area_of[edges[0]]) {
            Some(area) => {
                areas[area].region.holes.push(wall.clone().oriented(false));
                areas[area].curves.push(own);
                area_of.push(area);
            }
            None => {
                area_of.push(areas.len());
                areas.push(PocketArea { region: wall.clone().into(), first_curve, curves: vec![own] });
            }
        }
    }
    areas
}
