//! Splines, by control points or by fit points, as cubic Béziers.

use super::biarc::{self, CUBIC_TOLERANCE, Cubic, Cubics};
use super::{Affine, Fitted, apply, check_range, to_lyon};
use crate::limits::{Budget, PastLimit};
use freenest_geometry::Point;
use lyon_geom::euclid::default::Vector3D;

/// The highest degree that CAD programs write.
const MAX_DEGREE: usize = 25;
/// Halvings of a span after which its cubic is taken as it is, with the error that it has.
const MAX_SPLITS: u32 = 20;
/// Each iteration over the equations of a fit-point spline at least halves their error.
const ITERATIONS: usize = 50;

/// A control point times its weight, and the weight.
type Weighted = Vector3D<f64>;

/// Control points and knots that agree in number.
struct Nurbs {
    controls: Vec<Weighted>,
    knots: Vec<f64>,
}

/// The line from one fit point to the next.
struct Chord {
    length: f64,
    direction: Point,
}

/// A spline, by control points or by fit points.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Spline {
    /// 3 for a cubic.
    pub degree: usize,
    /// Whether it returns to its start.
    pub closed: bool,
    /// Without any, they are even.
    pub knots: Vec<f64>,
    /// The control points.
    pub controls: Vec<Point>,
    /// One for each control point, or none.
    pub weights: Vec<f64>,
    /// These count only where there are no control points.
    pub fit_points: Vec<Point>,
    /// Directions at the first and last fit point. Zero leaves that end free.
    pub end_tangents: [Point; 2],
}

impl Spline {
    /// An open spline with no points yet.
    pub fn of_degree(degree: usize) -> Spline {
        Spline { degree, ..Spline::default() }
    }

    /// The spline under `map`, or `None` if its numbers describe no curve.
    pub fn mapped(&self, map: &Affine, samples: &Budget) -> Result<Option<Fitted>, PastLimit> {
        check_range(self.controls.iter().chain(&self.fit_points).map(|&point| apply(map, point)))?;
        let mut cubics = Cubics { pieces: Vec::new(), error: 0.0 };
        if self.controls.is_empty() {
            samples.spend(self.fit_points.len())?;
            cubics.pieces.extend(self.through_fit_points().iter().map(|cubic| cubic.transformed(map)));
        } else if let Some(Nurbs { controls, knots }) = self.completed(map) {
            for span in (self.degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
                samples.spend(self.degree.pow(3) / 16)?;
                add_cubics(&bezier_of_span(&controls, &knots, self.degree, span), 0, &mut cubics, samples)?;
            }
        }
        if cubics.pieces.is_empty() { Ok(None) } else { biarc::fitted(&cubics, samples).map(Some) }
    }

    /// The spline under `map`, with the knots and weights that writers leave out supplied.
    fn completed(&self, map: &Affine) -> Option<Nurbs> {
        let degree = self.degree;
        let count = self.controls.len();
        let weights_fit = self.weights.is_empty() || self.weights.len() == count;
        if !(1..=MAX_DEGREE).contains(&degree) || count <= degree || !weights_fit {
            return None;
        }
        let weighted = |(k, &point): (usize, &Point)| {
            let at = apply(map, point);
            let weight = self.weights.get(k).map_or(1.0, |own| own / self.weights[0]);
            Weighted::new(at.x, at.y, 1.0) * weight
        };
        let mut controls: Vec<Weighted> = self.controls.iter().enumerate().map(weighted).collect();
        let mut knots = self.knots.clone();
        if knots.is_empty() {
            knots = if self.closed && controls[0] != controls[count - 1] {
                (0..=count).map(|k| k as f64).collect()
            } else {
                (0..=count + degree).map(|k| k.clamp(degree, count) as f64).collect()
            };
        }
        if self.closed && knots.len() == count + 1 {
            // One period is stored: wrap it round.
            let period = knots[count] - knots[0];
            let before = knots[count - degree..count].iter().map(|knot| knot - period);
            let after = knots[1..=degree].iter().map(|knot| knot + period);
            knots = before.chain(knots.iter().copied()).chain(after).collect();
            controls.extend_from_within(..degree);
        }
        let is_valid = knots.len() == controls.len() + degree + 1
            && knots.is_sorted()
            && (knots[knots.len() - 1] - knots[0]).is_finite()
            && controls.iter().all(|control| (1e-9..1e9).contains(&control.z));
        is_valid.then_some(Nurbs { controls, knots })
    }

    /// The curvature-continuous cubic through the fit points, by chord length, as CAD programs draw it.
    fn through_fit_points(&self) -> Vec<Cubic> {
        let mut points = self.fit_points.clone();
        if self.closed
            && let Some(&first) = points.first()
        {
            points.push(first);
        }
        points.dedup_by(|a, b| a.distance(*b) < 1e-9);
        let last = points.len().saturating_sub(1);
        if last == 0 {
            return Vec::new();
        }
        let chord = |ends: &[Point]| Chord { length: ends[0].distance(ends[1]), direction: (ends[1] - ends[0]).unit() };
        let chords: Vec<Chord> = points.windows(2).map(chord).collect();
        let periodic = self.closed && self.end_tangents == [Point::ZERO; 2];
        let mut slopes = vec![Point::ZERO; points.len()];
        for _ in 0..ITERATIONS {
            for k in 0..=last {
                let from_chord =
                    |chord: usize, neighbour: usize| (chords[chord].direction * 3.0 - slopes[neighbour]) / 2.0;
                let at_end = |given: Point, chord: usize, neighbour: usize| {
                    if given == Point::ZERO { from_chord(chord, neighbour) } else { given.unit() }
                };
                slopes[k] = if k == 0 && !periodic {
                    at_end(self.end_tangents[0], 0, 1)
                } else if k == last && !periodic {
                    at_end(self.end_tangents[1], last - 1, last - 1)
                } else {
                    let before = (k + last - 1) % last;
                    let after = k % last;
                    let share = chords[before].length / (chords[before].length + chords[after].length);
                    from_chord(before, before).lerp(from_chord(after, after + 1), share)
                };
            }
        }
        let piece = |k: usize| {
            let length = chords[k].length;
            hermite(points[k], slopes[k] * length, points[k + 1], slopes[k + 1] * length)
        };
        (0..last).map(piece).collect()
    }
}

fn hermite(from: Point, leaving: Point, to: Point, arriving: Point) -> Cubic {
    let [from, ctrl1, ctrl2, to] = [from, from + leaving / 3.0, to - arriving / 3.0, to].map(to_lyon);
    Cubic { from, ctrl1, ctrl2, to }
}

/// The Bézier control points of one knot span, by blossoming.
fn bezier_of_span(controls: &[Weighted], knots: &[f64], degree: usize, span: usize) -> Vec<Weighted> {
    let control = |at_end: usize| {
        let mut points = controls[span - degree..=span].to_vec();
        for level in 1..=degree {
            let parameter = knots[span + usize::from(level <= at_end)];
            for k in (level..=degree).rev() {
                let low = knots[span - degree + k];
                let high = knots[span + 1 + k - level];
                points[k] = points[k - 1].lerp(points[k], (parameter - low) / (high - low));
            }
        }
        points[degree]
    };
    (0..=degree).map(control).collect()
}

/// The two Béziers into which `share` divides one.
fn split(bezier: &[Weighted], share: f64) -> [Vec<Weighted>; 2] {
    let mut first = Vec::with_capacity(bezier.len());
    let mut second = bezier.to_vec();
    for remaining in (0..bezier.len()).rev() {
        first.push(second[0]);
        for k in 0..remaining {
            second[k] = second[k].lerp(second[k + 1], share);
        }
    }
    [first, second]
}

/// Adds cubics that follow a rational Bézier of any degree.
fn add_cubics(bezier: &[Weighted], depth: u32, cubics: &mut Cubics, samples: &Budget) -> Result<(), PastLimit> {
    samples.spend(bezier.len() * bezier.len() / 2)?;
    let degree = bezier.len() - 1;
    let at = |control: Weighted| Point::new(control.x, control.y) / control.z;
    let towards = |end: usize, next: usize| {
        (at(bezier[next]) - at(bezier[end])) * (degree as f64 * bezier[next].z / bezier[end].z)
    };
    let cubic = hermite(at(bezier[0]), towards(0, 1), at(bezier[degree]), -towards(degree, degree - 1));
    let exact = degree <= 3 && bezier.iter().all(|control| (control.z / bezier[0].z - 1.0).abs() < 1e-12);
    let miss = |share: f64| cubic.sample(share).distance_to(to_lyon(at(split(bezier, share)[1][0])));
    // The difference is smooth and has no more humps than the degree, so twice the worst sample bounds it.
    let sample_count = 2 * degree + 4;
    let error = if exact {
        0.0
    } else {
        2.0 * (1..sample_count).map(|k| miss(k as f64 / sample_count as f64)).fold(0.0, f64::max)
    };
    if error > CUBIC_TOLERANCE && depth < MAX_SPLITS {
        for half in split(bezier, 0.5) {
            add_cubics(&half, depth + 1, cubics, samples)?;
        }
        return Ok(());
    }
    cubics.pieces.push(cubic);
    cubics.error = cubics.error.max(error);
    Ok(())
}
