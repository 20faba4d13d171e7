//! The hub-and-spoke algorithm (section III.B.3).
//!
//! The first contour is the hub, and each next is connected to the boundary of all before it. The cluster starts
//! in open space, as in the paper, and is turned and shifted onto the stock after each spoke. There it is anchored: the
//! stock's edge is part of its boundary, which the paper leaves as future work.

use super::board::{Board, Laid, Pull, Spot};
use super::piece::Piece;
use super::room::Room;
use super::spoke::{Ranking, Spoke, Spokes};
use super::trial;
use crate::collision::Place;
use crate::collision::ring::hull;
use crate::{Item, Rotation, TOLERANCE};
use freenest_geometry::{Contour, Point, Pose};

pub(super) struct HubAndSpoke<'a> {
    /// The cluster on the stock.
    pub(super) docked: Board<'a>,
    /// The sum of the merits of its parts.
    merit: f64,
    /// The same parts round a hub in open space, until adding to the anchored cluster does better.
    afloat: Option<Board<'a>>,
    ranking: Ranking,
}

impl<'a> HubAndSpoke<'a> {
    pub(super) fn new(docked: Board<'a>, open: &'a Room, ranking: Ranking) -> HubAndSpoke<'a> {
        let afloat = if docked.is_empty() { Some(Board::new(docked.problem, open)) } else { None };
        HubAndSpoke { docked, merit: 0.0, afloat, ranking }
    }

    /// Adds a copy of `piece`, if there is room for it.
    pub(super) fn connect(&mut self, piece: &'a Piece) -> bool {
        let spoke = best_spoke(&self.docked, piece, self.ranking);
        if let Some(mut afloat) = self.afloat.take()
            && afloat.spots().len() == self.docked.spots().len()
        {
            if afloat.is_empty() {
                // Step 1: the hub goes in the centre.
                if let Some((laid, _)) = &spoke {
                    let Spot { face, place, .. } = laid.spot;
                    afloat.restore(piece, &face.body.pose(Place { at: Point::ZERO, ..place }));
                }
                self.afloat = Some(afloat);
            } else if let Some((laid, _)) = best_spoke(&afloat, piece, Ranking::AFLOAT) {
                afloat.add(laid);
                let cluster: Vec<Spot> = afloat.spots().collect();
                let stock = Board::new(afloat.problem, self.docked.room);
                if let Some((turned, merit)) = turn_onto_stock(&cluster, stock, self.ranking)
                    && spoke.as_ref().is_none_or(|(_, gain)| merit > self.merit + gain)
                {
                    self.docked = turned;
                    self.merit = merit;
                    self.afloat = Some(afloat);
                    return true;
                }
            }
        }
        let Some((laid, merit)) = spoke else {
            // A part that cannot turn may have no run that lies the right way, and a spiky one no run that is clear.
            return trial::lay_lowest(&mut self.docked, piece, 90.0);
        };
        self.docked.add(laid);
        self.merit += merit;
        true
    }
}

/// Step 2: the best way to connect `piece` to the boundary of all that is on `board`, and its merit.
fn best_spoke<'a>(board: &Board<'a>, piece: &'a Piece, ranking: Ranking) -> Option<(Laid<'a>, f64)> {
    let mut spokes = Spokes::new(board, piece, ranking).flatten();
    spokes.find_map(|Spoke { spot, merit }| Some((board.fit(spot, final_forces(board, piece))?, merit)))
}

/// Step 3: the cluster turned and shifted as a whole, so that its hull mates with the stock's edge.
pub(super) fn turn_onto_stock<'a>(
    cluster: &[Spot<'a>],
    mut board: Board<'a>,
    ranking: Ranking,
) -> Option<(Board<'a>, f64)> {
    let outline =
        |spot: &Spot| spot.face.body.view.shape.outer.flatten(TOLERANCE).into_iter().map(spot.place.transform());
    let mut whole = Item::new(Contour::polygon(hull(cluster.iter().flat_map(outline))).into(), 1);
    whole.allowance = cluster.iter().map(|spot| spot.face.body.view.halo - board.problem.gap / 2.0).fold(0.0, f64::max);
    whole.rotation = common_turns(cluster);
    let whole = Piece::new(0, &whole, board.problem.gap, false, board.field.cell);

    let mut poses = Spokes::new(&board, &whole, ranking).flatten();
    let best = poses.find_map(|spoke| board.settle_exactly(spoke.spot, final_forces(&board, &whole)))?;
    let motion = whole.faces[0].body.place(&Pose::default()).inverse().then(best.place);
    let mut merit = 0.0;
    let mut touches = Vec::new();
    for spot in cluster {
        let spot = Spot { place: spot.place.then(motion), ..*spot };
        board.feel(&spot, &spot.face.fine, &mut touches);
        merit += ranking.merit(&board, &spot, &touches);
        board.add(board.fit(spot, Pull::default())?);
    }
    Some((board, merit))
}

/// The turns of a whole cluster that leave each of its parts within its rule.
fn common_turns(cluster: &[Spot]) -> Rotation {
    let allows =
        |turn: &f64| cluster.iter().all(|spot| spot.piece.angles.snap(spot.place.angle + turn, 1e-9).is_some());
    let listed = cluster.iter().find_map(|spot| Some((spot.piece.angles.listed()?, spot.place.angle)));
    let Some((angles, now)) = listed else { return Rotation::Free };
    Rotation::Listed(angles.iter().map(|angle| angle - now).filter(allows).map(f64::to_degrees).collect())
}

/// The last pull on a part, which closes what the field could not see.
fn final_forces(board: &Board, piece: &Piece) -> Pull {
    let cell = board.field.cell;
    Pull { cling: cell / 2.0, fall: Point::new(-cell / 2.0, -cell / 8.0), turns: piece.turns(), standoff: 0.0 }
}
