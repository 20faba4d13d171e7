//! The hub-and-spoke algorithm (section III.B.3).
//!
//! The first contour is the hub, and each next is connected to the boundary of all before it. The cluster starts
//! in open space, as in the paper, and is turned and shifted onto the stock after each spoke. There it is anchored: the
//! stock's edge is part of its boundary, which the paper leaves as future work.

use super::part::PreparedPart;
use super::partial_layout::{Forces, PartialLayout, PlacedPart, Position};
use super::spoke::{Ranking, Spoke, Spokes};
use super::trial;
use super::workspace::Workspace;
use crate::collision::Isometry;
use crate::collision::ring::hull;
use crate::{Item, Rotation, TOLERANCE};
use freenest_geometry::{Contour, Point, Pose};

pub(super) struct HubAndSpoke<'a> {
    /// The cluster on the stock.
    pub(super) anchored: PartialLayout<'a>,
    /// The sum of the scores of its parts.
    score: f64,
    /// The same parts round a hub in open space, until adding to the anchored cluster does better.
    floating: Option<PartialLayout<'a>>,
    ranking: Ranking,
}

impl<'a> HubAndSpoke<'a> {
    pub(super) fn new(anchored: PartialLayout<'a>, open: &'a Workspace, ranking: Ranking) -> HubAndSpoke<'a> {
        let floating = if anchored.is_empty() { Some(PartialLayout::new(anchored.problem, open)) } else { None };
        HubAndSpoke { anchored, score: 0.0, floating, ranking }
    }

    /// Adds a copy of `part`, if there is room for it.
    pub(super) fn connect(&mut self, part: &'a PreparedPart) -> bool {
        let spoke = best_spoke(&self.anchored, part, self.ranking);
        if let Some(mut floating) = self.floating.take()
            && floating.positions().len() == self.anchored.positions().len()
        {
            if floating.is_empty() {
                // Step 1: the hub goes in the centre.
                if let Some((placed, _)) = &spoke {
                    let Position { face, frame, .. } = placed.position;
                    floating.restore(part, &face.body.pose(Isometry { at: Point::ZERO, ..frame }));
                }
                self.floating = Some(floating);
            } else if let Some((placed, _)) = best_spoke(&floating, part, Ranking::FLOATING) {
                floating.add(placed);
                let cluster: Vec<Position> = floating.positions().collect();
                let stock = PartialLayout::new(floating.problem, self.anchored.workspace);
                if let Some((turned, score)) = turn_onto_stock(&cluster, stock, self.ranking)
                    && spoke.as_ref().is_none_or(|(_, gain)| score > self.score + gain)
                {
                    self.anchored = turned;
                    self.score = score;
                    self.floating = Some(floating);
                    return true;
                }
            }
        }
        let Some((placed, score)) = spoke else {
            // A part that cannot turn may have no run that lies the right way, and a spiky one no run that is clear.
            return trial::place_lowest(&mut self.anchored, part, 90.0);
        };
        self.anchored.add(placed);
        self.score += score;
        true
    }
}

/// Step 2: the best way to connect `part` to the boundary of all that is on `layout`, and its score.
fn best_spoke<'a>(
    layout: &PartialLayout<'a>,
    part: &'a PreparedPart,
    ranking: Ranking,
) -> Option<(PlacedPart<'a>, f64)> {
    let mut spokes = Spokes::new(layout, part, ranking).flatten();
    spokes.find_map(|Spoke { position, score }| Some((layout.fit(position, final_forces(layout, part))?, score)))
}

/// Step 3: the cluster turned and shifted as a whole, so that its hull mates with the stock's edge.
pub(super) fn turn_onto_stock<'a>(
    cluster: &[Position<'a>],
    mut layout: PartialLayout<'a>,
    ranking: Ranking,
) -> Option<(PartialLayout<'a>, f64)> {
    let outline = |position: &Position| {
        position.face.body.view.shape.outer.flatten(TOLERANCE).into_iter().map(position.frame.transform())
    };
    let mut whole = Item::new(Contour::polygon(hull(cluster.iter().flat_map(outline))).into(), 1);
    whole.allowance =
        cluster.iter().map(|position| position.face.body.view.inflation - layout.problem.gap / 2.0).fold(0.0, f64::max);
    whole.rotation = common_turns(cluster);
    let whole = PreparedPart::new(0, &whole, layout.problem.gap, false, layout.field.cell);

    let mut poses = Spokes::new(&layout, &whole, ranking).flatten();
    let best = poses.find_map(|spoke| layout.settle_exactly(spoke.position, final_forces(&layout, &whole)))?;
    let shift = whole.faces[0].body.frame(&Pose::default()).inverse().then(best.frame);
    let mut score = 0.0;
    let mut contacts = Vec::new();
    for position in cluster {
        let position = Position { frame: position.frame.then(shift), ..*position };
        layout.find_contacts(&position, &position.face.fine, &mut contacts);
        score += ranking.score(&layout, &position, &contacts);
        layout.add(layout.fit(position, Forces::default())?);
    }
    Some((layout, score))
}

/// The turns of a whole cluster that leave each of its parts within its rule.
fn common_turns(cluster: &[Position]) -> Rotation {
    let allows = |turn: &f64| {
        cluster.iter().all(|position| position.part.angles.snap(position.frame.angle + turn, 1e-9).is_some())
    };
    let listed = cluster.iter().find_map(|position| Some((position.part.angles.listed()?, position.frame.angle)));
    let Some((angles, now)) = listed else { return Rotation::Free };
    Rotation::Listed(angles.iter().map(|angle| angle - now).filter(allows).map(f64::to_degrees).collect())
}

/// The last pull on a part, which closes what the field could not see.
fn final_forces(layout: &PartialLayout, part: &PreparedPart) -> Forces {
    let cell = layout.field.cell;
    Forces { attraction: cell / 2.0, gravity: Point::new(-cell / 2.0, -cell / 8.0), turns: part.turns(), standoff: 0.0 }
}
