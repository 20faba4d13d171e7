//! Cutter compensation as a controller does it: one move at a time, trimmed or joined to the one before.

use super::trace::Move;
use freenest_geometry::{Point, Segment};
use freenest_machine::ProgramFault;
use std::f64::consts::FRAC_PI_2;

/// A corner that turns by less than this many radians is taken as smooth, as LinuxCNC takes it.
const MAX_SMOOTH_TURN: f64 = 0.05;

/// Turns programmed moves into moves of the tool's centre. With `mitres`, outside corners are taken in straight lines.
pub fn apply(programmed: Vec<Move>, mitres: bool) -> Result<Vec<Move>, ProgramFault> {
    if programmed.iter().all(|step| step.offset == 0.0) {
        return Ok(programmed);
    }
    let mut done: Vec<Move> = Vec::with_capacity(programmed.len());
    // The last move across under compensation: its index in `done`, and its programmed direction at the end.
    let mut last: Option<(usize, Point)> = None;
    let mut is_displaced = false;
    for step in programmed {
        let fault = |message: &str| ProgramFault::new(step.line, message, step.path.start);
        let at = done.last().filter(|_| is_displaced).map_or(step.path.start, |before| before.path.end);
        if step.is_vertical() {
            done.push(Move { path: Segment::line(at, at), ..step });
            continue;
        }
        if (step.offset != 0.0) != is_displaced && !step.path.is_line() {
            return Err(fault("compensation may start or end only on a straight move"));
        }
        is_displaced = step.offset != 0.0;
        let path = match last.take().filter(|_| is_displaced) {
            Some((before, heading)) => join(&mut done, before, heading, &step, mitres).map_err(fault)?,
            None if step.path.length() <= step.offset.abs() && is_displaced => {
                return Err(fault("the move that starts compensation is shorter than the tool's radius"));
            }
            None => Segment { start: at, end: beside(&step, 1.0), ..step.path },
        };
        last = is_displaced.then(|| (done.len(), direction(&step, 1.0)));
        done.push(Move { path, ..step });
    }
    Ok(done)
}

/// A controller takes an arc's direction from its centre. On a short arc, the rounded ends would give another.
fn direction(step: &Move, share: f64) -> Point {
    let about = |center: Point| (step.path.point_at(share) - center).unit().left() * step.path.bulge.signum();
    step.center.map_or(step.path.tangent_at(share), about)
}

fn beside(step: &Move, share: f64) -> Point {
    step.path.point_at(share) + direction(step, share).left() * step.offset
}

/// Takes the corner between `done[before]` and `step`, and returns the tool's path for `step`.
fn join(
    done: &mut Vec<Move>,
    before: usize,
    heading: Point,
    step: &Move,
    mitres: bool,
) -> Result<Segment, &'static str> {
    const GOUGES: &str = "the controller cannot fit the cutter into this inside corner";
    let at = done[before].path.end;
    let side = step.offset.signum();
    let path = Segment { start: beside(step, 0.0), end: beside(step, 1.0), ..step.path };
    if step.path.arc().is_some_and(|arc| arc.sweep * side > 0.0 && arc.radius <= step.offset.abs()) {
        return Err("an inside arc is no larger than the cutter, which the controller refuses");
    }
    let onward = direction(step, 0.0);
    let turn = heading.angle_to(onward);
    if turn.abs() <= MAX_SMOOTH_TURN {
        let Some(arc) = path.arc() else { return Ok(Segment::line(at, path.end)) };
        let sweep = arc.sweep + (at - arc.center).angle_to(path.start - arc.center);
        // An arc that starts beyond its own end would be run as nearly a full circle.
        return if sweep * arc.sweep > 0.0 {
            Ok(Segment { start: at, bulge: (sweep / 4.0).tan(), ..path })
        } else {
            Err(GOUGES)
        };
    }
    if turn * side > 0.0 {
        let crossings = done[before].path.intersections(&path).into_iter();
        let corner = crossings.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).ok_or(GOUGES)?;
        done[before].path = done[before].path.slice(0.0, done[before].path.nearest_share(corner));
        let corner = done[before].path.end;
        for vertical in &mut done[before + 1..] {
            vertical.path = Segment::line(corner, corner);
        }
        return Ok(Segment { start: corner, ..path.slice(path.nearest_share(corner), 1.0) });
    }
    let level = |path: Segment| Move { path, z: [step.z[0]; 2], ..*step };
    if mitres {
        let overrun = step.offset.abs() * (turn.abs().min(FRAC_PI_2) / 2.0).tan();
        let stops = [at, at + heading * overrun, path.start - onward * overrun, path.start];
        done.extend(stops.windows(2).map(|pair| level(Segment::line(pair[0], pair[1]))));
    } else {
        done.push(level(Segment { start: at, end: path.start, bulge: (turn / 4.0).tan() }));
    }
    Ok(path)
}
