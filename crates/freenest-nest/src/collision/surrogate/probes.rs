//! The points of a body that are looked up in other bodies' fields.

use super::{Edge, Resolution};
use crate::collision::{Corners, Field, distance};

/// A point with a weight, or a disc's centre with its radius as the weight.
#[derive(Clone, Copy)]
pub struct Weighted {
    pub at: [f32; 2],
    pub weight: f32,
}

/// Eight weighted points, laid out for vector loads.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct PointBlock {
    pub x: [f32; 8],
    pub y: [f32; 8],
    pub weight: [f32; 8],
}

impl PointBlock {
    /// Spare lanes repeat the last point, with `spare` as their weight.
    pub fn pack(points: &[Weighted], spare: f32) -> Vec<PointBlock> {
        let pack = |chunk: &[Weighted]| {
            let filler = Weighted { weight: spare, ..chunk[chunk.len() - 1] };
            let lanes: [Weighted; 8] = std::array::from_fn(|lane| *chunk.get(lane).unwrap_or(&filler));
            PointBlock { x: lanes.map(|p| p.at[0]), y: lanes.map(|p| p.at[1]), weight: lanes.map(|p| p.weight) }
        };
        points.chunks(8).map(pack).collect()
    }

    pub fn points(&self) -> impl Iterator<Item = Weighted> {
        (0..8).map(|lane| Weighted { at: [self.x[lane], self.y[lane]], weight: self.weight[lane] })
    }

    /// A disc that holds all eight.
    pub fn bound(&self) -> Weighted {
        let middle =
            |v: [f32; 8]| (v.into_iter().fold(f32::MAX, f32::min) + v.into_iter().fold(f32::MIN, f32::max)) / 2.0;
        let center = [middle(self.x), middle(self.y)];
        Weighted { at: center, weight: self.points().map(|point| distance(point.at, center)).fold(0.0, f32::max) }
    }
}

/// Probes along the boundary, about `spacing` apart, each weighted by the length that it stands for. Every convex
/// vertex is one, since shallow overlap between polygons always starts at such a vertex.
pub fn along_boundary(edges: &[Edge], spacing: f32, resolution: &Resolution) -> Vec<Weighted> {
    let mut probes = Vec::new();
    let mut since = 0.0;
    for edge in edges {
        // Closer than the part is thick, or two thin bars or tips could cross unseen.
        let local = |along: f32| {
            let thickness = thickness_behind(edges, edge, (along / edge.length).clamp(0.02, 0.98));
            (resolution.thin_spacing * thickness).clamp(resolution.min_spacing * spacing, spacing)
        };
        let mut stops = vec![0.0];
        while let Some(&last) = stops.last()
            && last < edge.length
        {
            stops.push(last + local(last + local(last) / 2.0));
        }
        let before = &edges[edge.previous];
        let reach = stops[stops.len() - 1];
        let step = |index: usize| (stops[index + 1] - stops[index]) * edge.length / reach;
        let convex = edge.is_convex_after(before);
        if convex || since + step(0) > stops[1] {
            let sharpness = (1.0 - before.line[0] * edge.line[0] - before.line[1] * edge.line[1]).min(1.0);
            let bonus = if convex { resolution.corner_weight * sharpness * spacing } else { 0.0 };
            probes.push(Weighted { at: edge.start, weight: (since + step(0)) / 2.0 + bonus });
            since = 0.0;
        }
        let last = stops.len() - 2;
        for (k, stop) in (1..).zip(&stops[1..=last]) {
            probes.push(Weighted { at: edge.point_at(stop / reach), weight: (step(k - 1) + step(k)) / 2.0 });
        }
        since = if last > 0 { step(last) } else { since + step(0) };
    }
    probes
}

/// How far a ray from `share` of the way along `edge` runs through the material.
fn thickness_behind(edges: &[Edge], edge: &Edge, share: f32) -> f32 {
    let [mx, my] = edge.point_at(share);
    let [nx, ny, _] = edge.line;
    let aside_and_behind = |[x, y]: [f32; 2]| (nx * (y - my) - ny * (x - mx), nx * (mx - x) + ny * (my - y));
    let mut thickness = f32::MAX;
    for other in edges {
        let (s0, d0) = aside_and_behind(other.start);
        let (s1, d1) = aside_and_behind(other.end);
        if s0 > 0.0 && s1 <= 0.0 {
            let depth = d0 + (d1 - d0) * s0 / (s0 - s1);
            if depth > 0.0 {
                thickness = thickness.min(depth);
            }
        }
    }
    thickness
}

/// Inscribed discs, each the one that reaches furthest beyond those before it.
pub fn inscribed_discs(field: &Field<Corners>, count: usize) -> Vec<Weighted> {
    struct Candidate {
        disc: Weighted,
        /// Half of how far it reaches beyond the chosen disc that covers it best.
        gain: f32,
    }
    let mut candidates: Vec<Candidate> =
        field.interior().map(|(at, depth)| Candidate { disc: Weighted { at, weight: depth }, gain: depth }).collect();
    let mut discs = Vec::new();
    for _ in 0..count {
        let Some(&Candidate { disc: chosen, .. }) = candidates.iter().max_by(|a, b| a.gain.total_cmp(&b.gain)) else {
            break;
        };
        for Candidate { disc, gain } in &mut candidates {
            *gain = gain.min((distance(disc.at, chosen.at) + disc.weight - chosen.weight) / 2.0);
        }
        discs.push(chosen);
    }
    discs
}
