//! The outer boundary of all that is placed, extracted afresh for each next contour (step 2 of hub and spoke).
//!
//! The stock's edge and the holes of parts are in the same field, so one trace finds them all.

use crate::collision::{Bilinear, Field};
use freenest_geometry::Point;

/// The rings at distance `level` from the material, with the material on their left, round each space that has
/// room for a disc of `radius`.
pub(super) fn boundaries(field: &Field<Bilinear>, level: f64, radius: f64) -> Vec<Vec<Point>> {
    let radius = radius.min(field.reach());
    // A disc's centre is near one of these rows, and the distance there is not much less than its radius.
    let rows_apart = ((radius / field.cell / 2.0) as usize).max(1);
    let roomy = (radius - (rows_apart + 1) as f64 * field.cell / 2.0).max(level) as f32;
    let mut tracer = Tracer { field, level: level as f32, passed: vec![0; field.distances().len().div_ceil(64)] };
    let mut rings = Vec::new();
    for (row, values) in field.distances().chunks(field.columns()).enumerate().step_by(rows_apart) {
        let mut column = 0;
        while let Some(ahead) = values[column..].iter().position(|&value| value > roomy) {
            let inside = column + ahead;
            if let Some(last_solid) = values[..inside].iter().rposition(|&value| value <= tracer.level) {
                rings.extend(tracer.trace([last_solid as i32, row as i32]));
            }
            let free = values[inside..].iter().take_while(|&&value| value > tracer.level).count();
            column = inside + free.max(1);
        }
    }
    rings
}

struct Tracer<'a> {
    field: &'a Field<Bilinear>,
    level: f32,
    /// A bit for each node: whether a ring passes between it and the next in its row.
    passed: Vec<u64>,
}

impl Tracer<'_> {
    /// Follows the boundary that passes just right of `start`, as a chain code is tracked, unless that is done.
    fn trace(&mut self, start: [i32; 2]) -> Option<Vec<Point>> {
        let mut solid = start;
        let mut outward = [1, 0];
        let mut ring = Vec::new();
        let plus = |a: [i32; 2], b: [i32; 2]| [a[0] + b[0], a[1] + b[1]];
        loop {
            if let (Some(index), [1, 0]) = (self.field.index(solid), outward) {
                if self.passed[index / 64] >> (index % 64) & 1 == 1 {
                    return if ring.len() >= 3 { Some(ring) } else { None };
                }
                self.passed[index / 64] |= 1 << (index % 64);
            }
            let free = plus(solid, outward);
            let share = f64::from(self.height(solid) / (self.height(solid) - self.height(free)));
            let along = |axis: usize| (f64::from(solid[axis]) + share * f64::from(outward[axis])) * self.field.cell;
            ring.push(self.field.origin() + Point::new(along(0), along(1)));
            let forward = [-outward[1], outward[0]];
            if self.height(plus(free, forward)) <= 0.0 {
                solid = plus(free, forward);
                outward = [-forward[0], -forward[1]];
            } else if self.height(plus(solid, forward)) <= 0.0 {
                solid = plus(solid, forward);
            } else {
                outward = forward;
            }
        }
    }

    /// Above the level. All beyond the grid is material.
    fn height(&self, node: [i32; 2]) -> f32 {
        self.field.index(node).map_or(0.0, |index| self.field.distances()[index] - self.level)
    }
}
