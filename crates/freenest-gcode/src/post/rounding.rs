//! Rounds a toolpath to a controller's resolution, so that its arcs are still arcs afterwards.

use crate::toolpath::{DrillCycle, Step};
use freenest_geometry::{MM_PER_INCH, Point, Segment};
use freenest_machine::dialect::keys::{Arcs, Dialect, Language, WholeNumbers};

/// Arcs are split to turn by no more than this, in radians. Far from a full turn, no rounding can make one.
const MAX_SWEEP: f64 = 2.1;
/// An arc with a shorter chord, or radius, is written as lines.
const MIN_ARC: f64 = 0.02;
/// An arc with a larger radius is written as lines, as single precision cannot place its centre.
const MAX_RADIUS: f64 = 10_000.0;
/// How far such lines may stray from the arc.
const CHORD_ERROR: f64 = 0.002;
/// How far above the last peck the next one slows to the drilling feed.
const PECK_GAP: f64 = 0.5;
/// How much faster than it drills a drill returns to the bottom of its hole.
const RETURN_SPEED: f64 = 4.0;

/// X and Y in steps of the grid.
pub type GridPoint = [i64; 2];

/// A step in whole steps of the grid. An axis that does not move is `None`, and feeds are in output units.
pub enum Rounded<'a> {
    Rapid { to: Option<GridPoint>, z: Option<i64> },
    Line { to: Option<GridPoint>, z: Option<i64>, feed: f64 },
    Arc { from: GridPoint, to: GridPoint, center: GridPoint, z: Option<i64>, drop: i64, is_clockwise: bool, feed: f64 },
    Cycle { at: GridPoint, clear: i64, bottom: i64, peck: Option<i64>, feed: f64 },
    Event(&'a Step),
}

/// The numbers that a program can hold.
#[derive(Clone, Copy)]
pub struct Grid {
    decimals: u32,
    whole_numbers: WholeNumbers,
    has_arcs: bool,
    has_helixes: bool,
    /// Millimetres in an output unit.
    unit: f64,
    /// The program's Z at the top of the stock, in mm.
    top: f64,
}

impl Grid {
    pub fn new(dialect: &Dialect, inch: bool, top: f64) -> Grid {
        let words = &dialect.words;
        Grid {
            decimals: if inch { words.inch_decimals } else { words.decimals },
            whole_numbers: words.whole_numbers,
            has_arcs: words.arcs != Arcs::Lines,
            has_helixes: dialect.language != Language::Opensbp,
            unit: if inch { MM_PER_INCH } else { 1.0 },
            top,
        }
    }

    fn step(self) -> f64 {
        self.unit / 10f64.powi(self.decimals as i32)
    }

    pub fn length(self, mm: f64) -> i64 {
        (mm / self.step()).round() as i64
    }

    pub fn z(self, above_stock: f64) -> i64 {
        self.length(above_stock + self.top)
    }

    /// A feed in output units.
    pub fn feed(self, mm: f64) -> f64 {
        mm / self.unit
    }

    fn point(self, point: Point) -> GridPoint {
        [self.length(point.x), self.length(point.y)]
    }

    /// A length, as the post writes numbers.
    pub fn text(self, steps: i64) -> String {
        let scale = 10u64.pow(self.decimals);
        let width = self.decimals as usize;
        let whole = steps.unsigned_abs() / scale;
        let fraction = steps.unsigned_abs() % scale;
        let text = format!("{}{whole}.{fraction:0width$}", if steps < 0 { "-" } else { "" });
        self.trimmed(&text)
    }

    /// A feed, or a time in seconds, likewise.
    pub fn figure(self, value: f64) -> String {
        self.trimmed(&format!("{value:.3}"))
    }

    fn trimmed(self, number: &str) -> String {
        match self.whole_numbers {
            WholeNumbers::Point => number.trim_end_matches('0'),
            WholeNumbers::Bare => number.trim_end_matches('0').trim_end_matches('.'),
            WholeNumbers::Padded => number,
        }
        .into()
    }

    pub fn round(self, steps: &[Step], has_cycles: bool) -> Vec<Rounded<'_>> {
        let mut out = Rounder { grid: self, moves: Vec::new(), at: None, z: None, is_compensated: false };
        for step in steps {
            match *step {
                Step::Rapid(to) => out.rapid(Some(self.point(to)), None),
                Step::RapidZ(z) => out.rapid(None, Some(self.z(z))),
                Step::Feed { path, z, feed } => out.feed(path, z, feed / self.unit),
                Step::Drill(cycle) => out.drill(cycle, has_cycles),
                _ => {
                    match step {
                        Step::Tool(_) => (out.at, out.z) = (None, None),
                        Step::TouchOff => out.z = None,
                        Step::SelectScribe | Step::SelectTorch => out.at = None,
                        Step::Compensate(side) => out.is_compensated = side.is_some(),
                        _ => {}
                    }
                    out.moves.push(Rounded::Event(step));
                }
            }
        }
        out.moves
    }

    /// The grid point near `center` from which the two ends are most nearly at one distance.
    fn center(self, center: Point, from: GridPoint, to: GridPoint) -> GridPoint {
        let [x, y] = self.point(center);
        let radius = |c: GridPoint, end: GridPoint| ((end[0] - c[0]) as f64).hypot((end[1] - c[1]) as f64);
        let cost = |c: &GridPoint| (radius(*c, from) - radius(*c, to)).abs() + 0.25 * radius(*c, [x, y]);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x + dx, y + dy]));
        around.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or([x, y])
    }
}

struct Rounder<'a> {
    grid: Grid,
    moves: Vec<Rounded<'a>>,
    at: Option<GridPoint>,
    z: Option<i64>,
    is_compensated: bool,
}

impl Rounder<'_> {
    /// Moves there, and returns the axes that change.
    fn advance(&mut self, to: Option<GridPoint>, z: Option<i64>) -> (Option<GridPoint>, Option<i64>) {
        let changes = (to.filter(|_| to != self.at), z.filter(|_| z != self.z));
        self.at = to.or(self.at);
        self.z = z.or(self.z);
        changes
    }

    fn rapid(&mut self, to: Option<GridPoint>, z: Option<i64>) {
        let (to, z) = self.advance(to, z);
        if to.is_some() || z.is_some() {
            self.moves.push(Rounded::Rapid { to, z });
        }
    }

    fn line(&mut self, to: Option<GridPoint>, z: Option<i64>, feed: f64) {
        let (to, z) = self.advance(to, z);
        if to.is_some() || z.is_some() {
            self.moves.push(Rounded::Line { to, z, feed });
        }
    }

    /// A `z` that is not finite leaves the height alone.
    fn feed(&mut self, path: Segment, z: f64, feed: f64) {
        let grid = self.grid;
        let start_z = self.z;
        let end_z = z.is_finite().then(|| self.grid.z(z));
        let Some(arc) = path.arc() else { return self.line(Some(grid.point(path.end)), end_z, feed) };
        let is_level = start_z.is_none() || end_z.is_none() || start_z == end_z;
        let is_round = grid.has_arcs && (grid.has_helixes || is_level) && (MIN_ARC..=MAX_RADIUS).contains(&arc.radius);
        let count =
            if is_round { (arc.sweep.abs() / MAX_SWEEP).ceil() as usize } else { path.chords_needed(CHORD_ERROR) };
        for (done, piece) in (1..).zip(path.divided(count)) {
            let z = end_z.map(|end| start_z.map_or(end, |start| start + (end - start) * done / count as i64));
            let to = grid.point(piece.end);
            let chord = piece.start.distance(piece.end);
            // Under compensation even a flat arc matters, as the controller offsets along its tangents.
            let is_bent = self.is_compensated || piece.bulge.abs() * chord > grid.step();
            match self.at.filter(|_| is_round && is_bent && chord >= MIN_ARC) {
                Some(from) => {
                    let drop = z.zip(self.z).map_or(0, |(end, start)| end - start);
                    // Under compensation the pieces of one arc keep one centre, so that they stay tangent.
                    let center =
                        if self.is_compensated { grid.point(arc.center) } else { grid.center(arc.center, from, to) };
                    let (_, z) = self.advance(Some(to), z);
                    self.moves.push(Rounded::Arc { from, to, center, z, drop, is_clockwise: arc.sweep < 0.0, feed });
                }
                None => self.line(Some(to), z, feed),
            }
        }
    }

    fn drill(&mut self, cycle: DrillCycle, has_cycles: bool) {
        let DrillCycle { clear, top, bottom, peck, .. } = cycle;
        let grid = self.grid;
        let feed = grid.feed(cycle.feed);
        let start = self.z;
        if let Some(at) = self.at.filter(|_| has_cycles) {
            let peck = (peck < top - bottom).then(|| grid.length(peck));
            return self.moves.push(Rounded::Cycle { at, clear: grid.z(clear), bottom: grid.z(bottom), peck, feed });
        }
        let pecks = ((top - bottom) / peck - 1e-9).ceil().max(1.0);
        for done in 0..pecks as usize {
            let reached = top + (bottom - top) * done as f64 / pecks;
            self.rapid(None, Some(grid.z(clear)));
            if reached < -PECK_GAP || done > 0 {
                self.line(None, Some(grid.z(reached + PECK_GAP)), feed * RETURN_SPEED);
            }
            self.line(None, Some(grid.z(reached + (bottom - top) / pecks)), feed);
        }
        self.rapid(None, start);
    }
}
