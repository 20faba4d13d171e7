//! Sizes and boxes in whole micrometres, so that fits are exact. Each holds its share of the gap.

pub const X: usize = 0;
pub const Y: usize = 1;

/// By axis.
pub type Size = [i64; 2];

pub fn area(size: Size) -> f64 {
    size[X] as f64 * size[Y] as f64
}

#[inline]
pub fn fits(inner: Size, outer: Size) -> bool {
    (inner[X] <= outer[X]) & (inner[Y] <= outer[Y])
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Block {
    pub min: [i64; 2],
    pub max: [i64; 2],
}

impl Block {
    pub fn at(min: [i64; 2], size: Size) -> Block {
        Block { min, max: [min[X] + size[X], min[Y] + size[Y]] }
    }

    #[inline]
    pub fn size(&self) -> Size {
        [self.max[X] - self.min[X], self.max[Y] - self.min[Y]]
    }

    #[inline]
    pub fn overlaps_along(&self, other: &Block, axis: usize) -> bool {
        (self.min[axis] < other.max[axis]) & (other.min[axis] < self.max[axis])
    }

    #[inline]
    pub fn overlaps(&self, other: &Block) -> bool {
        self.overlaps_along(other, X) & self.overlaps_along(other, Y)
    }

    #[inline]
    pub fn holds(&self, other: &Block) -> bool {
        fits(self.min, other.min) & fits(other.max, self.max)
    }

    /// What is left when `inner` is cut out of it, first across `axis`.
    pub fn around(self, inner: &Block, axis: usize) -> impl Iterator<Item = Block> + use<> {
        let slab = self.after(axis, inner.min[axis]).before(axis, inner.max[axis]);
        let ends = [self.before(axis, inner.min[axis]), self.after(axis, inner.max[axis])];
        let sides = [slab.before(1 - axis, inner.min[1 - axis]), slab.after(1 - axis, inner.max[1 - axis])];
        ends.into_iter().chain(sides).filter(|block| MinSize::ANY.fits(block.size()))
    }

    /// What lies before `end` along an axis.
    pub fn before(mut self, axis: usize, end: i64) -> Block {
        self.max[axis] = self.max[axis].min(end);
        self
    }

    /// What lies after `start` along an axis.
    pub fn after(mut self, axis: usize, start: i64) -> Block {
        self.min[axis] = self.min[axis].max(start);
        self
    }
}

/// The least sides that any part has. Room that is smaller is forgotten.
#[derive(Clone, Copy, Debug)]
pub struct MinSize {
    pub size: Size,
    pub area: f64,
}

impl MinSize {
    pub const ANY: MinSize = MinSize { size: [1, 1], area: 0.0 };

    #[inline]
    pub fn fits(&self, room: Size) -> bool {
        fits(self.size, room) && area(room) >= self.area
    }
}

/// Takes a box out of the free space, which is held as its maximal rectangles.
pub fn subtract(free: &mut Vec<Block>, taken: &Block, min_size: &MinSize) {
    let mut whole = free.len();
    let mut index = 0;
    while index < whole {
        let hit = free[index];
        if !hit.overlaps(taken) {
            index += 1;
            continue;
        }
        whole -= 1;
        free[index] = free[whole];
        free.swap_remove(whole);
        for axis in [X, Y] {
            let sides = [hit.before(axis, taken.min[axis]), hit.after(axis, taken.max[axis])];
            free.extend(sides.into_iter().filter(|side| min_size.fits(side.size())));
        }
    }
    // Only the new boxes can lie within others.
    while index < free.len() {
        let side = free[index];
        if free[..index].iter().chain(&free[index + 1..]).any(|other| other.holds(&side)) {
            free.swap_remove(index);
        } else {
            index += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_boxes_cover_just_the_free_cells() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut free = vec![Block::at([0, 0], [30, 20])];
        let mut taken = Vec::new();
        for _ in 0..25 {
            taken.push(Block::at([rng.i64(0..30), rng.i64(0..20)], [rng.i64(1..6), rng.i64(1..6)]));
            subtract(&mut free, &taken[taken.len() - 1], &MinSize::ANY);
            for cell in (0..600).map(|cell| Block::at([cell % 30, cell / 30], [1, 1])) {
                assert_ne!(free.iter().any(|block| block.holds(&cell)), taken.iter().any(|block| block.holds(&cell)));
            }
            assert!(free.iter().all(|block| free.iter().filter(|other| other.holds(block)).count() == 1));
        }
    }
}
