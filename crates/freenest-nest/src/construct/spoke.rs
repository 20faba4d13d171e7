//! Where the next contour connects: its code matched with the boundary's, aligned, backed off and ranked.

use super::board::{Board, Pull, Spot};
use super::frontier::boundaries;
use super::piece::{Face, Piece};
use crate::collision::{Touch, contact, deepest};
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
const CURABLE: f64 = 0.18;

/// The widths of waste across which contact fades out. It is the mean of a tight and a loose measure.
const CONTACT_RANGES: [f64; 2] = [0.12, 0.35];

/// From how far a part is attracted to its neighbours, in each move of settling.
const CLINGS: [f64; 3] = [0.13, 0.05, 0.02];

/// Poses nearer than this are the same.
const SAME_POSE: f64 = 0.08;

/// A pose, and how good it is.
#[derive(Clone, Copy)]
pub(super) struct Spoke<'a> {
    pub(super) spot: Spot<'a>,
    pub(super) merit: f64,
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
    pub(super) const AFLOAT: Ranking = Ranking { gravity: 0.0, lengthening: 0.0 };
    /// For a sheet that will be full: a little gravity keeps the room that is left in one piece.
    pub(super) const FULL: Ranking = Ranking { gravity: 0.3, lengthening: 0.0 };
    /// For a roll or a last sheet, where the length used is what counts.
    pub(super) const SHORT: Ranking = Ranking { gravity: 2.0, lengthening: 2.0 };

    /// The length in contact, fading with the width of the waste between the contours, less the costs.
    pub(super) fn merit(self, board: &Board, spot: &Spot, touches: &[Touch]) -> f64 {
        let body = &spot.face.body;
        let scale =
            body.size.min((0.9 * board.field.reach() - body.view.halo).max(board.field.cell) / CONTACT_RANGES[1]);
        let share: f64 = CONTACT_RANGES.iter().map(|range| contact(touches, range * scale) / 2.0).sum();
        let reach = spot.face.reach(spot.place);
        let rightwards = self.gravity * (reach + spot.place.at.x) / 2.0;
        let longer = self.lengthening * (reach - board.used_length).max(0.0);
        share * body.perimeter - rightwards - longer - OVERLAP_COST * deepest(touches)
    }
}

/// The poses that matching finds for one piece on one board, to be settled a batch at a time.
pub(super) struct Spokes<'board, 'piece> {
    board: &'board Board<'board>,
    ranking: Ranking,
    /// Most promising first.
    waiting: std::vec::IntoIter<Spoke<'piece>>,
    /// Where poses have started and ended, so that none is tried twice.
    started: Vec<Spot<'piece>>,
    ended: Vec<Spot<'piece>>,
}

impl<'board, 'piece> Spokes<'board, 'piece> {
    pub(super) fn new(board: &'board Board<'board>, piece: &'piece Piece, ranking: Ranking) -> Self {
        let mut touches = Vec::new();
        let rank = |spot: Spot<'piece>| {
            board.feel(&spot, &spot.face.coarse, &mut touches);
            Spoke { spot, merit: ranking.merit(board, &spot, &touches) }
        };
        let mut aligned: Vec<_> = piece.faces.iter().flat_map(|face| matches(board, piece, face)).map(rank).collect();
        aligned.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        Spokes { board, ranking, waiting: aligned.into_iter(), started: Vec::new(), ended: Vec::new() }
    }
}

impl<'piece> Iterator for Spokes<'_, 'piece> {
    /// The poses of one batch that the field finds clear, best first.
    type Item = Vec<Spoke<'piece>>;

    fn next(&mut self) -> Option<Self::Item> {
        let board = self.board;
        let cell = self.board.field.cell;
        let mut batch = self.waiting.by_ref().filter(|it| is_new(&mut self.started, it.spot)).take(BATCH).peekable();
        batch.peek()?;
        let mut touches = Vec::new();
        let mut clear = Vec::new();
        for Spoke { mut spot, .. } in batch {
            let size = spot.face.body.size;
            let turns = spot.piece.turns();
            for cling in CLINGS.map(|share| share * size) {
                board.feel(&spot, &spot.face.coarse, &mut touches);
                let fall = Point::new(-cling / 2.0 * self.ranking.gravity.min(1.0), 0.0);
                board.nudge(&mut spot, &touches, Pull { cling, fall, turns, standoff: 0.0 }, CURABLE * size);
            }
            if spot.face.depth(spot.place.transform(), &board.field, cell) <= cell
                && is_new(&mut self.ended, spot)
                && board.back_off(&mut spot, turns, &mut touches)
            {
                clear.push(Spoke { spot, merit: self.ranking.merit(board, &spot, &touches) });
            }
        }
        clear.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        Some(clear)
    }
}

/// The poses that lay a common run of the face on one of a boundary, without gross overlap.
///
/// Straight runs match at every shift, and only the shifts that end in a corner are any use. So runs grow from
/// either side of each bend of the boundary, laid on each like bend of the part.
fn matches<'a>(board: &Board, piece: &'a Piece, face: &'a Face) -> Vec<Spot<'a>> {
    let code = face.code();
    let curable = (CURABLE * face.body.size).max(board.field.cell);
    let outline = &code.turning;
    let corners = bends(outline, PART_SEED_SPACING);
    let seed =
        |bend: usize, ahead: isize, code: &TurningCode| (bend + code.len()).wrapping_add_signed(ahead) % code.len();
    let mut spots = Vec::new();
    for ring in boundaries(&board.field, code.inset, face.discs[0].radius) {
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
                        && let Some(place) = run.align(&boundary, outline, |angle| piece.angles.snap(angle, SNAP))
                        && face.depth(place.transform(), &board.field, curable) <= curable
                    {
                        spots.push(Spot { piece, face, place });
                    }
                }
            }
        }
    }
    spots
}

/// The steps that start at a bend, each with its turn. Clockwise bends are a boundary's pockets and a reversed
/// part's corners. Where there is none for `most_apart` steps, as on a circle, a step stands in for one.
fn bends(code: &TurningCode, most_apart: usize) -> Vec<(usize, f64)> {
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
        } else if index >= last + most_apart || (index + 1 == turns.len() && last == 0) {
            found.push((index, -BEND));
            last = index;
        }
    }
    found
}

/// Adds `spot` to `seen`, unless it is there.
fn is_new<'a>(seen: &mut Vec<Spot<'a>>, spot: Spot<'a>) -> bool {
    let is_new = !seen.iter().any(|other| other.is_near(&spot, SAME_POSE * spot.face.body.size));
    if is_new {
        seen.push(spot);
    }
    is_new
}
