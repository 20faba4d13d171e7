//! Where the next contour connects: its code matched with the boundary's, aligned, backed off and ranked.

use super::boundary::boundaries;
use super::part::{Face, PreparedPart};
use super::partial_layout::{Forces, PartialLayout, Position};
use crate::collision::{ContactPoint, contact_share, deepest};
use crate::matching::{Run, TurningCode};
use freenest_geometry::Point;

/// Radians by which the directions along a run may differ. More gives longer runs that fit worse.
const SLACK: f64 = 0.25;

/// Radians over three steps that make a bend. Less seeds more runs.
const BEND: f64 = 0.3;

/// The most steps between seeds, on a part and on a boundary, where there is no bend.
const PART_SEED_SPACING: usize = 12;
const BOUNDARY_SEED_SPACING: usize = 24;

/// How far, in radians, a matched pose may be turned to reach a listed angle.
const SNAP: f64 = 0.8;

/// How many poses settle before the best is taken. Twice as many gain about 0.1 points of density.
const BATCH: usize = 20;

/// What an overlap costs, against the same length of contact.
const OVERLAP_COST: f64 = 4.0;

// The rest are shares of the part's size.

/// The deepest overlap that backing off is expected to remove, and so its longest move.
const MAX_PENETRATION: f64 = 0.18;

/// The widths of waste across which contact fades out. It is the mean of a tight and a loose measure.
const CONTACT_RANGES: [f64; 2] = [0.12, 0.35];

/// From how far a part is attracted to its neighbours, in each move of settling.
const ATTRACTION_RANGES: [f64; 3] = [0.13, 0.05, 0.02];

/// Poses nearer than this are the same.
const SAME_POSE: f64 = 0.08;

/// A pose, and how good it is.
#[derive(Clone, Copy)]
pub(super) struct Spoke<'a> {
    pub(super) position: Position<'a>,
    pub(super) score: f64,
}

/// How poses are ranked.
#[derive(Clone, Copy)]
pub(super) struct Ranking {
    /// What a step to the right costs, against the same length of contact.
    gravity: f64,
    /// What it costs besides, where it makes the nest longer.
    lengthening: f64,
}

impl Ranking {
    /// By contact alone.
    pub(super) const FLOATING: Ranking = Ranking { gravity: 0.0, lengthening: 0.0 };
    /// For a sheet that will be full: a little gravity keeps the room that is left in one piece.
    pub(super) const FULL: Ranking = Ranking { gravity: 0.3, lengthening: 0.0 };
    /// For a roll or a last sheet, where the length used is what counts.
    pub(super) const SHORT: Ranking = Ranking { gravity: 2.0, lengthening: 2.0 };

    /// The length in contact, fading with the width of the waste between the contours, less the costs.
    pub(super) fn score(self, layout: &PartialLayout, position: &Position, contacts: &[ContactPoint]) -> f64 {
        let body = &position.face.body;
        let scale = body
            .size
            .min((0.9 * layout.field.reach() - body.view.inflation).max(layout.field.cell) / CONTACT_RANGES[1]);
        let share: f64 = CONTACT_RANGES.iter().map(|range| contact_share(contacts, range * scale) / 2.0).sum();
        let reach = position.face.reach(position.frame);
        let rightwards = self.gravity * (reach + position.frame.at.x) / 2.0;
        let longer = self.lengthening * (reach - layout.used_length).max(0.0);
        share * body.perimeter - rightwards - longer - OVERLAP_COST * deepest(contacts)
    }
}

/// The poses that matching finds for one part on one layout, to be settled a batch at a time.
pub(super) struct Spokes<'layout, 'part> {
    layout: &'layout PartialLayout<'layout>,
    ranking: Ranking,
    /// Most promising first.
    waiting: std::vec::IntoIter<Spoke<'part>>,
    /// Where poses have started and ended, so that none is tried twice.
    started: Vec<Position<'part>>,
    ended: Vec<Position<'part>>,
}

impl<'layout, 'part> Spokes<'layout, 'part> {
    pub(super) fn new(layout: &'layout PartialLayout<'layout>, part: &'part PreparedPart, ranking: Ranking) -> Self {
        let mut contacts = Vec::new();
        let rank = |position: Position<'part>| {
            layout.find_contacts(&position, &position.face.coarse, &mut contacts);
            Spoke { position, score: ranking.score(layout, &position, &contacts) }
        };
        let mut aligned: Vec<_> = part.faces.iter().flat_map(|face| matches(layout, part, face)).map(rank).collect();
        aligned.sort_by(|a, b| b.score.total_cmp(&a.score));
        Spokes { layout, ranking, waiting: aligned.into_iter(), started: Vec::new(), ended: Vec::new() }
    }
}

impl<'part> Iterator for Spokes<'_, 'part> {
    /// The poses of one batch that the field finds clear, best first.
    type Item = Vec<Spoke<'part>>;

    fn next(&mut self) -> Option<Self::Item> {
        let layout = self.layout;
        let cell = self.layout.field.cell;
        let mut batch =
            self.waiting.by_ref().filter(|it| is_new(&mut self.started, it.position)).take(BATCH).peekable();
        batch.peek()?;
        let mut contacts = Vec::new();
        let mut clear = Vec::new();
        for Spoke { mut position, .. } in batch {
            let size = position.face.body.size;
            let turns = position.part.turns();
            for attraction in ATTRACTION_RANGES.map(|share| share * size) {
                layout.find_contacts(&position, &position.face.coarse, &mut contacts);
                let gravity = Point::new(-attraction / 2.0 * self.ranking.gravity.min(1.0), 0.0);
                layout.rough_step(
                    &mut position,
                    &contacts,
                    Forces { attraction, gravity, turns, standoff: 0.0 },
                    MAX_PENETRATION * size,
                );
            }
            if position.face.depth(position.frame.transform(), &layout.field, cell) <= cell
                && is_new(&mut self.ended, position)
                && layout.back_off(&mut position, turns, &mut contacts)
            {
                clear.push(Spoke { position, score: self.ranking.score(layout, &position, &contacts) });
            }
        }
        clear.sort_by(|a, b| b.score.total_cmp(&a.score));
        Some(clear)
    }
}

/// The poses that lay a common run of the face on one of a boundary, without gross overlap.
///
/// Straight runs match at every shift, and only the shifts that end in a corner are any use. So runs grow from
/// either side of each bend of the boundary, laid on each like bend of the part.
fn matches<'a>(layout: &PartialLayout, part: &'a PreparedPart, face: &'a Face) -> Vec<Position<'a>> {
    let code = face.code();
    let max_penetration = (MAX_PENETRATION * face.body.size).max(layout.field.cell);
    let outline = &code.turning;
    let corners = bends(outline, PART_SEED_SPACING);
    let seed =
        |bend: usize, ahead: isize, code: &TurningCode| (bend + code.len()).wrapping_add_signed(ahead) % code.len();
    let mut positions = Vec::new();
    for ring in boundaries(&layout.field, code.inset, face.discs[0].radius) {
        let boundary = TurningCode::of_ring(&ring, outline.step());
        for (bend, turn) in bends(&boundary, BOUNDARY_SEED_SPACING) {
            for &(corner, own_turn) in &corners {
                if own_turn * turn <= 0.0 {
                    continue;
                }
                let run = |ahead| {
                    Run::through(&boundary, outline, seed(bend, ahead, &boundary), seed(corner, ahead, outline), SLACK)
                };
                let before = run(-2);
                let after = run(1);
                let differs = (before.start_a, before.steps) != (after.start_a, after.steps);
                let runs = if differs { &[before, after][..] } else { &[before][..] };
                for run in runs {
                    if run.steps > 1
                        && let Some(frame) = run.align(&boundary, outline, |angle| part.angles.snap(angle, SNAP))
                        && face.depth(frame.transform(), &layout.field, max_penetration) <= max_penetration
                    {
                        positions.push(Position { part, face, frame });
                    }
                }
            }
        }
    }
    positions
}

/// The steps that start at a bend, each with its turn. Clockwise bends are a boundary's pockets and a reversed
/// part's corners. Where there is none for `max_apart` steps, as on a circle, a step stands in for one.
fn bends(code: &TurningCode, max_apart: usize) -> Vec<(usize, f64)> {
    let turns: Vec<f64> = code.turns().collect();
    let wrapped = [&turns[turns.len() - 2..], &turns, &turns[..2]].concat();
    // The middle counts for more, so that a sharp corner has one peak.
    let smooth: Vec<f64> = wrapped.windows(3).map(|three| three[0] + 1.25 * three[1] + three[2]).collect();
    let mut found = Vec::new();
    let mut last = 0;
    for (index, three) in smooth.windows(3).enumerate() {
        let turn = three[1];
        let sense = three[1].signum();
        if turn * sense > BEND && turn * sense >= three[0] * sense && turn * sense > three[2] * sense {
            found.push((index, turn));
            last = if turn < 0.0 { index } else { last };
        } else if index >= last + max_apart || (index + 1 == turns.len() && last == 0) {
            found.push((index, -BEND));
            last = index;
        }
    }
    found
}

/// Adds `position` to `seen`, unless it is there.
fn is_new<'a>(seen: &mut Vec<Position<'a>>, position: Position<'a>) -> bool {
    let is_new = !seen.iter().any(|other| other.is_near(&position, SAME_POSE * position.face.body.size));
    if is_new {
        seen.push(position);
    }
    is_new
}
