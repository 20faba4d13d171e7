//! A part or an obstacle, in a frame of its own.

use freenest_geometry::Pose;

/// The geometry by which a body's collisions are measured.
pub trait View {
    /// The precision of its lengths.
    type Real: std::fmt::Debug;
}

/// A rigid shape that others must not overlap. Its origin is near its middle, so that turning moves it least.
#[derive(Debug)]
pub struct Body<V: View> {
    /// From the drawing's coordinates to the body's, in millimetres. It mirrors a part that lies face down.
    pub from_drawing: Pose,
    pub perimeter: V::Real,
    /// The side of a square that takes about as much room.
    pub size: V::Real,
    /// The furthest that it reaches from its origin.
    pub radius: V::Real,
    pub view: V,
}

impl<V: View> Body<V> {
    /// The pose of the drawing when the body is at `body_pose`.
    pub fn drawing_pose(&self, body_pose: &Pose) -> Pose {
        self.from_drawing.then(body_pose)
    }

    /// The pose of the body when the drawing is at `drawing_pose`, which must show the same face.
    pub fn body_pose(&self, drawing_pose: &Pose) -> Pose {
        self.from_drawing.inverse().then(drawing_pose)
    }
}
