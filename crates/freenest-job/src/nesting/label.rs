//! Where a part's name goes: on its own material, clear of its edges and holes.

use freenest_geometry::{Contour, EdgeIndex, MarkKind, Part, Point, Pose, Rect, Segment, Shape, Solid, Text};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The width allowed for a character, in heights of a capital. It covers the engraving font and usual CAD fonts.
pub(crate) const CHARACTER_WIDTH: f64 = 1.0;
/// From the middle of the text to the nearest edge, in heights: room for descenders and the corners of its box.
const CLEARANCE: f64 = 0.9;
/// A name that would be smaller than this share of the wanted height gives way to the part's number.
const MIN_HEIGHT_SHARE: f64 = 0.3;
/// Centres tried along each side of the part's box, and along its outline. More find larger labels, more slowly.
const SAMPLES: usize = 14;
/// How many of the deepest centres are tried at each angle.
const MAX_CENTERS: usize = 12;

/// Text in a part's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Label {
    pub text: String,
    pub center: Point,
    pub direction: Point,
    pub height: f64,
}

/// One way to label a part.
pub(crate) struct Choice<'a> {
    pub text: &'a str,
    pub min_height: f64,
    /// Whether it must also stay clear of what is drawn on the part.
    pub avoids_marks: bool,
}

impl Label {
    /// The first of `choices` that fits, as large as it can be up to `max_height`.
    pub fn fit(part: &Part, choices: &[Choice], max_height: f64) -> Option<Label> {
        let marks = Marks::of(part);
        let site = Site::new(&part.shape);
        choices.iter().find_map(|choice| {
            site.largest(choice.text, choice.min_height..=max_height, choice.avoids_marks.then_some(&marks))
        })
    }

    /// The label to engrave: `name`, or `#number` where the name would be too small to read.
    pub fn to_engrave(part: &Part, name: &str, number: usize, max_height: f64) -> Option<Label> {
        let number = format!("#{number}");
        let shorter = if name.len() <= number.len() { name } else { &number };
        let min_height = MIN_HEIGHT_SHARE * max_height;
        let choices = [
            Choice { text: name, min_height, avoids_marks: true },
            Choice { text: &number, min_height, avoids_marks: true },
            Choice { text: name, min_height, avoids_marks: false },
            Choice { text: shorter, min_height: 0.0, avoids_marks: false },
        ];
        Label::fit(part, &choices, max_height)
    }

    /// On a part at `pose`. It is turned to read from the left, and never mirrored.
    pub fn placed(&self, pose: &Pose) -> Text {
        let (center, along) = self.axis(pose);
        let at = center - along * (width_of(&self.text, self.height) / 2.0) - along.left() * (self.height / 2.0);
        let rotation = along.angle().to_degrees().rem_euclid(360.0);
        Text { content: self.text.clone(), at, height: self.height, rotation, mirrored: false }
    }

    /// The middle of the text and its direction of reading, on a part at `pose`.
    pub fn axis(&self, pose: &Pose) -> (Point, Point) {
        let along = Pose { x: 0.0, y: 0.0, ..*pose }.apply(self.direction);
        let backwards = along.x < -1e-9 || (along.x < 1e-9 && along.y < 0.0);
        (pose.apply(self.center), if backwards { -along } else { along })
    }
}

/// The point of a part that is farthest from its edges, of those that are tried for a label.
pub(crate) fn deepest_point(shape: &Shape) -> Point {
    Site::new(shape).centers.first().map_or(shape.bbox().center(), |center| center.at)
}

fn width_of(text: &str, height: f64) -> f64 {
    text.chars().count() as f64 * CHARACTER_WIDTH * height
}

/// What is drawn on a part.
struct Marks {
    edges: EdgeIndex,
    closed: Vec<Contour>,
}

impl Marks {
    fn of(part: &Part) -> Marks {
        let drawn = part.marks.iter().map(|mark| match &mark.kind {
            MarkKind::Curve(curve) => curve.clone(),
            MarkKind::Text(text) => {
                let ends = [0.0, width_of(&text.content, text.height)].map(|x| Point::new(x, text.height / 2.0));
                Contour::polyline(ends.map(text.pose().transform()))
            }
        });
        let mut curves: Vec<Contour> = drawn.collect();
        let edges = EdgeIndex::new(&curves);
        curves.retain(|curve| curve.closed);
        Marks { edges, closed: curves }
    }

    fn enclose(&self, point: Point) -> bool {
        self.closed.iter().filter(|curve| curve.contains(point)).count() % 2 == 1
    }
}

/// The places on one part where a label might go.
struct Site {
    material: Solid,
    /// The deepest first.
    centers: Vec<Center>,
    /// The direction of the longest edge.
    main_direction: Point,
}

struct Center {
    at: Point,
    /// The distance from the nearest edge.
    depth: f64,
}

impl Site {
    fn new(shape: &Shape) -> Site {
        let material = Solid::new(shape);
        let bbox = shape.bbox();
        let share = |step: usize| (step as f64 + 0.5) / SAMPLES as f64;
        let grid = (0..SAMPLES * SAMPLES).map(|cell| {
            bbox.min + Point::new(share(cell % SAMPLES) * bbox.width(), share(cell / SAMPLES) * bbox.height())
        });
        // A grid can miss a thin ring altogether, so step in from the outline by half the mean width too.
        let half_width = shape.area() / shape.contours().map(Contour::length).sum::<f64>();
        let mut edges: Vec<Segment> = shape.outer.segments().collect();
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let inside = |edge: &Segment| {
            [1.0, 0.2].map(|depth| edge.point_at(0.5) + edge.tangent_at(0.5).left() * (depth * half_width))
        };
        let all = [bbox.center()].into_iter().chain(grid).chain(edges.iter().take(SAMPLES).flat_map(inside));
        let mut centers: Vec<Center> = all.map(|at| Center { at, depth: -material.signed_distance(at) }).collect();
        centers.retain(|center| center.depth > 0.0);
        centers.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        Site { material, centers, main_direction: edges[0].tangent_at(0.5) }
    }

    fn largest(&self, text: &str, heights: RangeInclusive<f64>, avoid: Option<&Marks>) -> Option<Label> {
        let (min_height, max_height) = heights.into_inner();
        let fits = |center: Point, direction: Point, height: f64| {
            let half = direction * (width_of(text, height) / 2.0);
            let axis = Segment::line(center - half, center + half);
            let is_clear_of = |edges: &EdgeIndex| edges.edge_within(&axis, CLEARANCE * height).is_none();
            is_clear_of(self.material.edges()) && avoid.is_none_or(|marks| is_clear_of(&marks.edges))
        };
        // Closed marks may be pockets, whose floor an engraver would not reach.
        let unmarked = self.centers.iter().filter(|center| avoid.is_none_or(|marks| !marks.enclose(center.at)));
        let mut best: Option<Label> = None;
        for &Center { at: center, depth } in unmarked.take(MAX_CENTERS) {
            let near = self.material.edges_in(Rect::around([center]).grown(1.01 * depth));
            let nearest = near.min_by(|a, b| a.distance_to(center).total_cmp(&b.distance_to(center)));
            let along_edge = nearest.map(|edge| edge.tangent_at(edge.nearest_share(center)));
            for direction in [self.main_direction, self.main_direction.left()].into_iter().chain(along_edge) {
                let floor = best.as_ref().map_or(depth.min(max_height) / 100.0, |label| label.height);
                let heights =
                    std::iter::successors(Some(max_height.min(depth / CLEARANCE)), |height| Some(height * 0.88));
                if let Some(height) =
                    heights.take_while(|&h| h > floor && h >= min_height).find(|&h| fits(center, direction, h))
                {
                    best = Some(Label { text: text.into(), center, direction, height });
                }
            }
        }
        best
    }
}
