//! A pocket as it is drawn, and the material that must stand beside it.

use super::{Drillable, Target};
use freenest_geometry::{EdgeIndex, Point, Shape, Solid};
use freenest_machine::setup::Setup;
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, Buffer};

/// A wall thinner than this, in mm, is a slip of the drawing: the pocket is open there.
const MIN_WALL: f64 = 0.04;
/// How closely polygons follow arcs here, in mm.
const CHORD_ERROR: f64 = 0.002;

pub struct Pocket {
    /// Those of its wall and its islands.
    pub curves: Vec<usize>,
    pub region: Shape,
    /// The same, for quick tests.
    pub area: Solid,
    /// If it reaches an edge of its part. The tool may then go anywhere that spares this.
    pub standing: Option<Standing>,
    pub target: Target,
    pub drillable: Option<Drillable>,
}

/// What an open pocket leaves of its part.
pub struct Standing {
    pub pieces: Vec<Solid>,
    edges: EdgeIndex,
}

impl Pocket {
    /// `drawn` is in the part's own frame.
    pub fn new(setup: &Setup, part: usize, drawn: &Shape, curves: Vec<usize>, target: Target) -> Pocket {
        let placed = &setup.sheet.parts[part];
        let region = drawn.placed(&placed.pose);
        let area = Solid::new(&region);
        let reaches_an_edge = area.contains(setup.shapes[part].outer.vertices[0].at)
            || region.segments().any(|wall| setup.solids[part].edge_within(&wall, MIN_WALL).is_some());
        let mut standing = None;
        // The first release kept the tool within the drawn curve.
        if reaches_an_edge && !setup.sheet.is_first_release {
            let left = left_standing(&placed.part.geometry().shape, drawn);
            let left: Vec<Shape> = left.iter().map(|piece| piece.placed(&placed.pose)).collect();
            let edges = EdgeIndex::new(left.iter().flat_map(Shape::contours));
            standing = Some(Standing { pieces: left.iter().map(Solid::new).collect(), edges });
        }
        Pocket { curves, region, area, standing, target, drillable: None }
    }

    /// The edges that the tool must fit between.
    pub fn walls(&self) -> &EdgeIndex {
        match &self.standing {
            Some(standing) => &standing.edges,
            None => self.area.edges(),
        }
    }

    /// How far `at` is from the nearest wall. It is negative in the material behind one.
    pub fn clearance(&self, at: Point) -> f64 {
        let is_behind_a_wall = match &self.standing {
            Some(standing) => standing.pieces.iter().any(|piece| piece.contains(at)),
            None => !self.area.contains(at),
        };
        let distance = self.walls().distance_to(at);
        if is_behind_a_wall { -distance } else { distance }
    }
}

fn left_standing(part: &Shape, pocket: &Shape) -> Vec<Shape> {
    let left = part.to_polygon(CHORD_ERROR).difference(&pocket.to_polygon(CHORD_ERROR));
    // Shrunk and grown again, it loses its slivers and keeps its corners.
    let by = |distance: f64| BufferStyle::new(distance).line_join(LineJoin::Miter(0.05));
    let thick = left.buffer_with_style(by(-MIN_WALL / 2.0)).buffer_with_style(by(MIN_WALL / 2.0 + CHORD_ERROR));
    thick.intersection(&left).iter().map(Shape::from_polygon).collect()
}
