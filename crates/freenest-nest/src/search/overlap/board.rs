//! The parts on one sheet, and what it costs that they overlap.

use crate::collision::Grid;
use crate::collision::distance;
use crate::collision::kernel::{Bits, Contact, INWARD};
use crate::collision::{BOTTOM, Bounds, LEFT, RIGHT, TOP};
use crate::search::model::Model;
use crate::search::plan::Bin;
use crate::search::settings::Settings;
use crate::search::spot::Spot;

/// The work of testing two polygons for crossing edges.
pub const PROOF_WORK: u64 = 1500;

/// A part is named by its slot in `spots`. A part's contact with itself stands for that with the walls.
pub struct Board<'a> {
    pub model: &'a Model<'a>,
    pub settings: Settings,
    spots: Vec<Spot>,
    /// The first slots hold obstacles and exact placements, which never move.
    pub fixed: usize,
    pub walls: Bounds,
    /// Whether a part that lies exactly square stays so.
    pub keeps_square: bool,
    /// How far apart parts are pushed.
    skin: f32,
    /// How deep into the skin two parts may be and still be clear.
    tolerated: f32,
    grid: Grid,
    /// The pairs that the field let cross, with the extra skin that now holds each apart.
    held_apart: Vec<ExtraSkin>,
    /// Where each part lay when its edges were last found to cross nothing.
    proven: Vec<Spot>,
}

struct ExtraSkin {
    /// Two slots, the lower first.
    pair: [usize; 2],
    thickness: f32,
}

/// The loss of a pair, and the rate at which it grows with their energy.
pub struct Loss {
    pub value: f32,
    pub slope: f32,
}

/// `value` to a power, to within a few percent: the bits of a float are nearly its logarithm.
#[inline]
fn rough_power(value: f32, power: f32) -> f32 {
    const ONE: i32 = 1f32.to_bits() as i32;
    f32::from_bits((((value.to_bits() as i32 - ONE) as f32 * power) as i32 + ONE) as u32)
}

impl<'a> Board<'a> {
    /// The bin, with its right wall at `right`, and room to add about `more` parts.
    pub fn new(model: &'a Model<'a>, bin: &Bin, right: f32, more: usize) -> Board<'a> {
        let room = &model.rooms[bin.stock];
        let mut spots = model.rooms[bin.stock].obstacles.clone();
        spots.extend(bin.exact.iter().map(|placed| model.spot_of(placed)));
        let walls = [room.walls[LEFT], room.walls[BOTTOM], right, room.walls[TOP]];
        let fixed = spots.len();
        spots.extend(&bin.spots);
        let count = spots.len() + more;
        // A roll's wall may be far beyond its parts, which measure 1 on average.
        let grid = Grid::new(
            [right.min(2.0 * count as f32 / walls[TOP] + 1.0), walls[TOP]],
            count.min((2.0 * right * walls[TOP]) as usize).max(spots.len()),
        );
        let mut board = Board {
            model,
            settings: model.settings,
            spots: Vec::new(),
            fixed,
            walls,
            keeps_square: false,
            skin: 0.0,
            tolerated: 0.0,
            grid,
            held_apart: Vec::new(),
            proven: Vec::new(),
        };
        board.restore(&spots);
        board.set_skin(1.0);
        board
    }

    /// Sets the skin to a share of the usual one.
    pub fn set_skin(&mut self, share: f32) {
        // Enough for rounding, and for moving a part back that has passed a wall by the fit tolerance.
        let min_depth = 3.0 * self.model.hair + 4.0 * f32::EPSILON * self.walls[TOP];
        self.skin = (self.settings.skin * share).max(2.0 * min_depth);
        self.tolerated = self.skin - (self.settings.clear * self.skin).max(min_depth);
    }

    /// Whether a part may turn from where it lies.
    #[inline]
    pub fn turns(&self, spot: &Spot) -> bool {
        self.model.variant(spot.body).turns && !(self.keeps_square && spot.frame.is_square())
    }

    pub fn skin(&self) -> f32 {
        self.skin
    }

    pub fn spots(&self) -> &[Spot] {
        &self.spots
    }

    /// The slots of the parts that may move.
    pub fn movable(&self) -> impl Iterator<Item = usize> + '_ {
        (self.fixed..self.spots.len()).filter(|&slot| !self.spots[slot].is_vacant())
    }

    pub fn movable_spots(&self) -> Vec<Spot> {
        self.movable().map(|slot| self.spots[slot]).collect()
    }

    /// Puts a part in a slot, or empties the slot. One past the last slot adds a new one.
    #[inline]
    pub fn put(&mut self, slot: usize, spot: Spot) {
        if slot == self.spots.len() {
            self.spots.push(spot);
        }
        self.spots[slot] = spot;
        if spot.is_vacant() { self.grid.remove(slot) } else { self.grid.put(slot, spot.bounds(self.model.half_gap)) }
    }

    /// Returns to an earlier state of [`Board::spots`].
    pub fn restore(&mut self, spots: &[Spot]) {
        for slot in 0..spots.len().max(self.spots.len()) {
            let spot = spots.get(slot).unwrap_or(&Spot::VACANT);
            if self.spots.get(slot) != Some(spot) {
                self.put(slot, *spot);
            }
        }
    }

    /// Replaces `found` with the parts that have some of their body's box in `window`.
    #[inline]
    pub fn parts_in(&self, window: Bounds, found: &mut Vec<u32>) {
        self.grid.find(self.model.kernel, window, found);
    }

    /// Replaces `found` with all that `spot` may touch. If that includes a wall, `slot` is among them.
    #[inline]
    pub fn neighbours(&self, slot: usize, spot: &Spot, found: &mut Vec<u32>) {
        self.parts_in(spot.bounds(self.model.half_gap + self.skin), found);
        if let Some(own) = found.iter().position(|&other| other as usize == slot) {
            found.swap_remove(own);
        }
        if self.walls_met(spot) != 0 {
            found.push(slot as u32);
            let last = found.len() - 1;
            found.swap(0, last);
        }
    }

    /// A wall pushes a part as far past where it is clear as another part would.
    #[inline]
    fn wall_skin(&self) -> f32 {
        self.tolerated - self.model.hair
    }

    /// A bit for each wall that the spot is within the skin of.
    #[inline]
    fn walls_met(&self, spot: &Spot) -> u32 {
        let [left, bottom, right, top] = spot.bounds(self.wall_skin());
        let walls = self.walls;
        u32::from(left < walls[LEFT])
            | u32::from(bottom < walls[BOTTOM]) << 1
            | u32::from(right > walls[RIGHT]) << 2
            | u32::from(top > walls[TOP]) << 3
    }

    /// The spot, centred between two walls that are too close for the skin.
    #[inline]
    pub fn centered_if_tight(&self, spot: Spot) -> Spot {
        let along = |axis: usize| {
            let low = self.walls[axis] - spot.extent[axis];
            let high = self.walls[axis + 2] - spot.extent[axis + 2];
            if high - low < 2.0 * self.skin { (low + high) / 2.0 } else { spot.position()[axis] }
        };
        spot.at([along(0), along(1)])
    }

    /// The part in `slot`, if it lay at `spot`, against the part in `other`.
    #[inline]
    pub fn contact(&self, slot: usize, spot: &Spot, other: usize) -> Option<Contact> {
        if slot == other {
            return self.overhang(spot);
        }
        let ours = self.model.placed(spot);
        let theirs = self.model.placed(&self.spots[other]);
        match self.held_apart.iter().find(|held| held.pair == [slot.min(other), slot.max(other)]) {
            None => self.model.kernel.contact(ours, theirs, self.skin),
            Some(extra) => self.wary_contact(spot, other, self.skin + extra.thickness),
        }
    }

    /// The contact of a pair that has crossed unseen before. If it does so again, their centres push each other away.
    #[cold]
    fn wary_contact(&self, spot: &Spot, other: usize, skin: f32) -> Option<Contact> {
        let ours = self.model.placed(spot);
        let theirs = self.model.placed(&self.spots[other]);
        let seen = self.model.kernel.contact(ours, theirs, skin);
        if seen.is_some_and(|contact| self.collides(&contact)) || !self.crosses(spot, other) {
            return seen;
        }
        let mut contact = seen.unwrap_or_default();
        let apart = distance(spot.position(), self.spots[other].position()).max(1e-6);
        contact.touch(
            4.0 * skin,
            0.1,
            [(ours.frame.x - theirs.frame.x) / apart, (ours.frame.y - theirs.frame.y) / apart, 0.0],
        );
        Some(contact)
    }

    fn overhang(&self, spot: &Spot) -> Option<Contact> {
        let variant = self.model.variant(spot.body);
        let skin = self.wall_skin();
        let [left, bottom, right, top] = self.walls;
        let walls = [left + skin, bottom + skin, right - skin, top - skin];
        let met = self.walls_met(spot);
        if variant.turns {
            return self.model.kernel.overhang(self.model.placed(spot), walls, met);
        }
        let mut contact = Contact::default();
        let bounds = spot.bounds(0.0);
        for side in Bits(met) {
            let [nx, ny] = INWARD[side];
            contact.touch(
                (walls[side] - bounds[side]) * (nx + ny),
                self.settings.wall_weight * variant.body.size,
                [nx, ny, 0.0],
            );
        }
        if met == 0 { None } else { Some(contact) }
    }

    #[inline]
    pub fn collides(&self, contact: &Contact) -> bool {
        contact.deepest > self.tolerated
    }

    #[inline]
    pub fn loss(&self, slot: usize, spot: &Spot, other: usize, energy: f32) -> Loss {
        let ours = self.model.variant(spot.body);
        let (theirs, factor) = if slot == other {
            (ours, self.settings.wall_loss)
        } else {
            (self.model.variant(self.spots[other].body), 1.0)
        };
        let energy = energy + self.settings.least_energy * ours.bulk * theirs.bulk;
        let loss = rough_power(energy, self.settings.loss_power) * ours.heft * theirs.heft * factor;
        Loss { value: loss, slope: loss / energy }
    }

    /// Whether the part in `slot`, if it lay at `spot`, would cross the polygon in `other`.
    pub fn crosses(&self, spot: &Spot, other: usize) -> bool {
        let ours = self.model.placed(spot);
        let theirs = self.model.placed(&self.spots[other]);
        ours.body.crosses(ours.frame, theirs.body, theirs.frame)
    }

    /// Tests the polygons of all parts that have moved, and holds each pair that crosses further apart. Returns
    /// whether none did.
    pub fn prove(&mut self, work: &mut u64) -> bool {
        self.proven.resize(self.spots.len(), Spot::VACANT);
        let has_moved = |slot: usize| slot >= self.fixed && self.proven[slot] != self.spots[slot];
        let mut crossing = Vec::new();
        let mut near = Vec::new();
        for slot in self.movable() {
            if !has_moved(slot) {
                continue;
            }
            self.parts_in(self.spots[slot].bounds(self.model.half_gap), &mut near);
            for other in near.iter().map(|&other| other as usize) {
                if other > slot || !has_moved(other) {
                    *work += PROOF_WORK;
                    if self.crosses(&self.spots[slot], other) {
                        crossing.push([slot.min(other), slot.max(other)]);
                    }
                }
            }
        }
        for &pair in &crossing {
            match self.held_apart.iter_mut().find(|held| held.pair == pair) {
                Some(held) => held.thickness = (2.0 * held.thickness).min(8.0 * self.skin),
                None => self.held_apart.push(ExtraSkin { pair, thickness: self.skin }),
            }
        }
        if crossing.is_empty() {
            self.proven.clone_from(&self.spots);
        }
        crossing.is_empty()
    }

    /// Drops the extra skins that [`Board::prove`] has added.
    pub fn forgive(&mut self) {
        self.held_apart.clear();
    }
}
