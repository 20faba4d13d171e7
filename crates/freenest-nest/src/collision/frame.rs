//! Rigid motions and boxes in `f32`, for the vector kernel.

/// Left, bottom, right and top.
pub type Aabb = [f32; 4];
pub const LEFT: usize = 0;
pub const BOTTOM: usize = 1;
pub const RIGHT: usize = 2;
pub const TOP: usize = 3;

/// A turn followed by a shift. It scales too, where `cos` and `sin` are no unit vector.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub x: f32,
    pub y: f32,
    pub cos: f32,
    pub sin: f32,
}

impl Frame {
    #[inline(always)]
    pub fn apply(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        [self.cos * x - self.sin * y + self.x, self.sin * x + self.cos * y + self.y]
    }

    /// Whether it turns by a whole number of quarters.
    #[inline]
    pub fn is_square(&self) -> bool {
        self.cos == 0.0 || self.sin == 0.0
    }

    /// This frame in the coordinates of `other`, which must not scale.
    #[inline(always)]
    pub fn seen_from(&self, other: Frame) -> Frame {
        let dx = self.x - other.x;
        let dy = self.y - other.y;
        let Frame { cos, sin, .. } = other;
        Frame {
            x: cos * dx + sin * dy,
            y: cos * dy - sin * dx,
            cos: cos * self.cos + sin * self.sin,
            sin: cos * self.sin - sin * self.cos,
        }
    }

    /// The frame that is `self` as seen from `other`.
    pub fn carried_by(&self, other: Frame) -> Frame {
        let [x, y] = other.apply([self.x, self.y]);
        let [cos, sin] = Frame { x: 0.0, y: 0.0, ..other }.apply([self.cos, self.sin]);
        Frame { x, y, cos, sin }
    }
}

pub fn distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The X at which an edge is nearest to the height `y`, or `if_level` where it has one height only.
#[inline]
pub fn x_at([x0, y0]: [f32; 2], [x1, y1]: [f32; 2], y: f32, if_level: f32) -> f32 {
    if y0 == y1 { if_level } else { x0 + (x1 - x0) * ((y - y0) / (y1 - y0)).clamp(0.0, 1.0) }
}
