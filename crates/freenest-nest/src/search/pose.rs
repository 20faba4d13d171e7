//! Where a body lies, in the search's own `f32` units.

use crate::collision::{Aabb, Frame};

/// One body at one pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyPose {
    pub frame: Frame,
    /// The box round the true shape, measured from the frame's origin.
    pub extent: Aabb,
    pub body: u32,
}

impl BodyPose {
    /// An unused slot.
    pub const VACANT: BodyPose =
        BodyPose { frame: Frame { x: 0.0, y: 0.0, cos: 1.0, sin: 0.0 }, extent: [0.0; 4], body: u32::MAX };

    pub fn is_vacant(&self) -> bool {
        self.body == u32::MAX
    }

    /// The part type, unless this is an obstacle.
    pub fn item(&self) -> usize {
        self.body as usize / 2
    }

    pub fn position(&self) -> [f32; 2] {
        [self.frame.x, self.frame.y]
    }

    /// The same body at the same angle, somewhere else.
    pub fn at(&self, [x, y]: [f32; 2]) -> BodyPose {
        BodyPose { frame: Frame { x, y, ..self.frame }, ..*self }
    }

    pub fn shifted(&self, dx: f32, dy: f32) -> BodyPose {
        self.at([self.frame.x + dx, self.frame.y + dy])
    }

    /// Its box, with `pad` on every side.
    #[inline]
    pub fn bounds(&self, pad: f32) -> Aabb {
        let [left, bottom, right, top] = self.extent;
        let Frame { x, y, .. } = self.frame;
        [x + left - pad, y + bottom - pad, x + right + pad, y + top + pad]
    }

    pub fn right(&self) -> f32 {
        self.frame.x + self.extent[2]
    }

    /// Moved as little as brings its box within `walls`.
    pub fn within(&self, walls: Aabb) -> BodyPose {
        let along = |axis: usize| {
            self.position()[axis].min(walls[axis + 2] - self.extent[axis + 2]).max(walls[axis] - self.extent[axis])
        };
        self.at([along(0), along(1)])
    }
}
