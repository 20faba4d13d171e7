//! A field of one body, in which each cell names two edges. Distances near the boundary are thus exact, corners too.

use super::{Field, Sampling};
use crate::collision::surrogate::{Edge, Foot};
use crate::collision::{Frame, x_at};
use std::collections::HashMap;

/// Empty cells round the body, so that the grid's rim is far from it.
const RIM: f32 = 3.0;
/// Cells whose centres are further outside than this count as far.
const NEAR: f32 = 1.6;
/// Cells whose centres are this close to the boundary get the pair of edges that fits them best.
const FITTED: f32 = 0.95;
/// How far outside, in cells, a fitted pair must still be right.
const FITTED_SKIN: f32 = 0.15;
/// The most edges that are tried in pairs for one cell.
const MAX_CANDIDATES: usize = 7;

/// The distance to two edges' lines: the larger at a convex corner, the smaller at a concave one. Each half holds a
/// line's normal and offset, and the fourth value is 1 for convex and -1 for concave.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Corner(pub [f32; 8]);

impl Corner {
    const FAR: Corner = Corner([0.0, 0.0, 1e6, 1.0, 0.0, 0.0, 1e6, 0.0]);

    fn new(edges: &[Edge], Pair { first, second, convex }: Pair) -> Corner {
        let [ax, ay, ac] = edges[first].line;
        let [bx, by, bc] = edges[second].line;
        Corner([ax, ay, ac, if convex { 1.0 } else { -1.0 }, bx, by, bc, 0.0])
    }

    /// The signed distance.
    pub fn distance(&self, point: [f32; 2]) -> f32 {
        let (distance, _) = self.slope(point);
        distance
    }

    /// The signed distance, and its gradient.
    pub fn slope(&self, [u, v]: [f32; 2]) -> (f32, [f32; 2]) {
        let [ax, ay, ac, side, bx, by, bc, _] = self.0;
        let a = ax * u + ay * v + ac;
        let b = bx * u + by * v + bc;
        if (a - b) * side < 0.0 { (b, [bx, by]) } else { (a, [ax, ay]) }
    }
}

/// Two edges, by their indexes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    first: usize,
    second: usize,
    /// Whether they meet in a convex corner.
    convex: bool,
}

/// All points and distances within such a field are measured in its cells.
pub struct Corners {
    /// Where the body's origin lies.
    origin: [f32; 2],
    // The kernel reads these unchecked: there is an index for each cell, and it points into `corners`.
    corner_indexes: Vec<u16>,
    corners: Vec<Corner>,
}

impl Corners {
    /// The cells in one step of a stored distance.
    pub const DISTANCE_STEP: f32 = 0.5;
    /// How far a stored distance can be from that at any point of its cell.
    pub const ROUGHNESS: f32 = 0.71 + Corners::DISTANCE_STEP / 2.0;
}

impl Sampling for Corners {
    type Real = f32;
    type Distance = i8;
}

impl Field<Corners> {
    pub fn of_edges(edges: &[Edge], cell: f32) -> Self {
        let along = |axis: usize| edges.iter().map(move |edge| edge.start[axis] / cell);
        // The odd fraction keeps straight edges off the cells' own lines.
        let origin = [0, 1].map(|axis| RIM + 0.37 - along(axis).fold(f32::MAX, f32::min));
        let [width, height] =
            [0, 1].map(|axis| (along(axis).fold(f32::MIN, f32::max) + origin[axis] + RIM) as usize + 1);
        let to_cells = Frame { x: origin[0], y: origin[1], cos: 1.0 / cell, sin: 0.0 };
        let edges: Vec<Edge> = edges.iter().map(|edge| edge.mapped(&to_cells)).collect();
        let nearest_edges = NearestEdges::new(&edges, width, height);

        let mut corners = vec![Corner::FAR];
        let mut corner_indexes = Vec::with_capacity(nearest_edges.distances.len());
        let mut known = HashMap::new();
        let mut last_pair = None;
        let mut last_index = 0;
        for cell in 0..nearest_edges.distances.len() {
            let pair = nearest_edges.pair_for(cell);
            if pair != last_pair {
                last_pair = pair;
                last_index = match pair {
                    None => 0,
                    Some(pair) => *known.entry(pair).or_insert_with(|| {
                        corners.push(Corner::new(&edges, pair));
                        // Past the index's range a cell counts as far, and the crossing test catches what that misses.
                        u16::try_from(corners.len() - 1).unwrap_or(0)
                    }),
                };
            }
            corner_indexes.push(last_index);
        }
        let distances =
            nearest_edges.distances.iter().map(|distance| (distance / Corners::DISTANCE_STEP).round() as i8).collect();
        Field::on_grid(cell, 1.0 / cell, [width, height], distances, Corners { origin, corner_indexes, corners })
    }

    /// Where the body's origin lies.
    #[inline(always)]
    pub fn origin(&self) -> [f32; 2] {
        self.sampling.origin
    }

    /// For each cell, an index into [`Field::corners`].
    #[inline(always)]
    pub fn corner_indexes(&self) -> &[u16] {
        &self.sampling.corner_indexes
    }

    #[inline(always)]
    pub fn corners(&self) -> &[Corner] {
        &self.sampling.corners
    }

    /// Turns a frame that gives the body's coordinates into one that gives cells.
    #[inline(always)]
    pub fn in_cells(&self, frame: Frame) -> Frame {
        let scale = self.per_cell;
        let [u, v] = self.origin();
        Frame { x: frame.x * scale + u, y: frame.y * scale + v, cos: frame.cos * scale, sin: frame.sin * scale }
    }

    /// The nearest cell's index, and how far off the grid the point lies.
    fn locate(&self, [u, v]: [f32; 2]) -> (usize, f32) {
        let i = u.clamp(0.0, self.size_i32()[0] as f32 - 0.5);
        let j = v.clamp(0.0, self.size_i32()[1] as f32 - 0.5);
        (j as usize * self.columns() + i as usize, (u - i).abs().max((v - j).abs()))
    }

    /// The signed distance to within [`Corners::ROUGHNESS`]. Far off, it is too low.
    pub fn rough_distance(&self, point: [f32; 2]) -> f32 {
        let (index, beyond) = self.locate(point);
        let distance = f32::from(self.distances[index]) * Corners::DISTANCE_STEP;
        if distance < 0.0 { distance } else { distance.max(beyond) }
    }

    pub fn corner_at(&self, point: [f32; 2]) -> &Corner {
        let (index, _) = self.locate(point);
        &self.corners()[usize::from(self.corner_indexes()[index])]
    }

    /// The centre and depth, in the body's coordinates, of each cell inside it.
    pub fn interior(&self) -> impl Iterator<Item = ([f32; 2], f32)> {
        self.inside().map(|(cell, steps)| {
            let depth = -f32::from(steps) * Corners::DISTANCE_STEP * self.cell;
            ([0, 1].map(|axis| (cell[axis] as f32 + 0.5 - self.origin()[axis]) * self.cell), depth)
        })
    }
}

fn center_of(index: usize, width: usize) -> [f32; 2] {
    [(index % width) as f32 + 0.5, (index / width) as f32 + 0.5]
}

/// What is known of each cell's centre.
struct NearestEdges<'a> {
    edges: &'a [Edge],
    width: usize,
    distances: Vec<f32>,
    nearest: Vec<usize>,
    /// Each cell with each edge that passes near it, in order.
    passing: Vec<(u32, u32)>,
}

impl<'a> NearestEdges<'a> {
    fn new(edges: &'a [Edge], width: usize, height: usize) -> NearestEdges<'a> {
        let cells = width * height;
        let mut nearest_edges = NearestEdges {
            edges,
            width,
            distances: vec![f32::MAX; cells],
            nearest: vec![0; cells],
            passing: Vec::new(),
        };
        for edge in 0..edges.len() {
            nearest_edges.trace(edge);
        }
        nearest_edges.passing.sort_unstable();
        // Two passes in opposite directions hand each nearest edge on to the cells beyond.
        for index in 0..cells {
            for step in [1, width - 1, width, width + 1] {
                nearest_edges.inherit(index, index.wrapping_sub(step));
            }
        }
        for index in (0..cells).rev() {
            for step in [1, width - 1, width, width + 1] {
                nearest_edges.inherit(index, index + step);
            }
        }
        nearest_edges.sign();
        nearest_edges
    }

    /// Measures the cells along one edge.
    fn trace(&mut self, index: usize) {
        let edge = &self.edges[index];
        let [x0, y0] = edge.start;
        let [x1, y1] = edge.end;
        for row in (y0.min(y1) - NEAR) as usize..=(y0.max(y1) + NEAR) as usize {
            let a = x_at(edge.start, edge.end, row as f32 + 0.5 - NEAR, x0);
            let b = x_at(edge.start, edge.end, row as f32 + 0.5 + NEAR, x1);
            for column in (a.min(b) - NEAR) as usize..=(a.max(b) + NEAR) as usize {
                let cell = row * self.width + column;
                if self.measure(cell, index) < NEAR * NEAR {
                    self.passing.push((cell as u32, index as u32));
                }
            }
        }
    }

    /// Until [`NearestEdges::sign`], distances are squared.
    fn measure(&mut self, cell: usize, edge: usize) -> f32 {
        let squared = self.edges[edge].nearest(center_of(cell, self.width)).distance_squared;
        if squared < self.distances[cell] {
            self.distances[cell] = squared;
            self.nearest[cell] = edge;
        }
        squared
    }

    fn inherit(&mut self, cell: usize, from: usize) {
        let known = self.distances.get(from).is_some_and(|&distance| distance < f32::MAX);
        if known && (self.nearest[from] != self.nearest[cell] || self.distances[cell] == f32::MAX) {
            self.measure(cell, self.nearest[from]);
        }
    }

    /// Takes roots, and negates them where the boundary winds round the cell.
    fn sign(&mut self) {
        let mut steps = vec![0i32; self.distances.len()];
        for &Edge { start: [x0, y0], end: [x1, y1], .. } in self.edges {
            for row in (y0.min(y1) - 0.5).ceil() as usize..(y0.max(y1) - 0.5).ceil() as usize {
                let x = x0 + (x1 - x0) * (row as f32 + 0.5 - y0) / (y1 - y0);
                steps[row * self.width + (x + 0.5) as usize] += if y1 < y0 { 1 } else { -1 };
            }
        }
        let mut winding = 0;
        for (distance, step) in self.distances.iter_mut().zip(steps) {
            winding += step;
            *distance = if winding > 0 { -distance.sqrt() } else { distance.sqrt() };
        }
    }

    /// The edge nearest to `point` among `candidates`, or the two at its end if that end is nearest.
    fn nearest_pair(&self, candidates: &[usize], point: [f32; 2]) -> (f32, Pair) {
        let mut index = 0;
        let mut nearest = Foot { distance_squared: f32::MAX, share: 0.5 };
        for &edge in candidates {
            let foot = self.edges[edge].nearest(point);
            if foot.distance_squared < nearest.distance_squared {
                index = edge;
                nearest = foot;
            }
        }
        let edge = &self.edges[index];
        let pair = match nearest.share {
            0.0 => {
                Pair { first: edge.previous, second: index, convex: edge.is_convex_after(&self.edges[edge.previous]) }
            }
            1.0 => Pair { first: index, second: edge.next, convex: self.edges[edge.next].is_convex_after(edge) },
            _ => Pair { first: index, second: index, convex: true },
        };
        (nearest.distance_squared.sqrt(), pair)
    }

    fn pair_for(&self, cell: usize) -> Option<Pair> {
        let distance = self.distances[cell];
        let center = center_of(cell, self.width);
        if distance > NEAR {
            return None;
        }
        let (_, plain) = self.nearest_pair(&[self.nearest[cell]], center);
        if distance.abs() > FITTED {
            return Some(plain);
        }
        let first = self.passing.partition_point(|&(own, _)| (own as usize) < cell);
        let passing = self.passing[first..].iter().take_while(|&&(own, _)| own as usize == cell);
        let candidates: Vec<usize> = passing.map(|&(_, edge)| edge as usize).collect();
        Some(if candidates.len() > 1 { self.best_fit(candidates, center, plain) } else { plain })
    }

    /// The pair of candidates that gives the truest distances over the cell. An error that hides material counts most.
    fn best_fit(&self, mut candidates: Vec<usize>, center: [f32; 2], plain: Pair) -> Pair {
        let mut samples = Vec::with_capacity(16);
        let mut sample = |point: [f32; 2]| {
            let (distance, pair) = self.nearest_pair(&candidates, point);
            samples.push((point, distance.copysign(Corner::new(self.edges, pair).distance(point)).min(FITTED_SKIN)));
        };
        for k in 0..9 {
            sample([center[0] + (k % 3 - 1) as f32 / 2.0, center[1] + (k / 3 - 1) as f32 / 2.0]);
        }
        let in_cell = |point: &[f32; 2]| (point[0] - center[0]).abs().max((point[1] - center[1]).abs()) <= 0.5;
        for &edge in &candidates {
            if in_cell(&self.edges[edge].start) {
                sample(self.edges[edge].start);
            }
        }

        let error = |pair: Pair| {
            let corner = Corner::new(self.edges, pair);
            let errors = samples.iter().map(|&(point, truth)| {
                // Deep inside, only the sign matters much.
                (corner.distance(point).min(FITTED_SKIN) - truth) / (1.0 - 4.0 * truth.min(0.0))
            });
            errors.map(|error| error * error * if error > 0.0 { 4.0 } else { 1.0 }).sum::<f32>()
        };
        candidates.sort_by(|&a, &b| {
            self.edges[a].nearest(center).distance_squared.total_cmp(&self.edges[b].nearest(center).distance_squared)
        });
        candidates.truncate(MAX_CANDIDATES);
        let mut best = plain;
        let mut best_error = error(plain);
        for (index, &first) in candidates.iter().enumerate() {
            for &second in &candidates[index + 1..] {
                for convex in [true, false] {
                    if best_error < 1e-9 {
                        return best;
                    }
                    let pair = Pair { first, second, convex };
                    let own = error(pair);
                    if own < best_error {
                        best = pair;
                        best_error = own;
                    }
                }
            }
        }
        best
    }
}
