//! The weights of guided local search: a pair that keeps colliding costs more and more. Only weights above 1 are kept.

use crate::search::settings::Settings;

/// A number for one part and an `other`: their loss, or their weight.
#[derive(Clone, Copy)]
pub struct Entry {
    pub other: u32,
    pub value: f32,
}

/// For each part, its entries.
pub type Sparse = Vec<Vec<Entry>>;

const MAX_WEIGHT: f32 = 1e8;

#[derive(Clone, Default)]
pub struct Weights {
    pairs: Sparse,
    /// The weights of the part in focus against every other, for looking up at once.
    row: Vec<f32>,
    focus: Vec<u32>,
}

impl Weights {
    pub fn make_room(&mut self, parts: usize) {
        self.pairs.resize(parts.max(self.pairs.len()), Vec::new());
        self.row.resize(self.pairs.len(), 1.0);
    }

    /// Makes [`Weights::against`] answer for this part.
    pub fn focus_on(&mut self, slot: usize) {
        for other in self.focus.drain(..) {
            self.row[other as usize] = 1.0;
        }
        for &Entry { other, value: weight } in &self.pairs[slot] {
            self.row[other as usize] = weight;
            self.focus.push(other);
        }
    }

    #[inline]
    pub fn against(&self, other: usize) -> f32 {
        self.row[other]
    }

    /// Raises the weight of each collision, the worst most, and lets the others decay.
    pub fn update(&mut self, collisions: &Sparse, settings: &Settings) {
        let worst = collisions.iter().flatten().map(|collision| collision.value).fold(0.0, f32::max);
        for (pairs, collisions) in self.pairs.iter_mut().zip(collisions) {
            for &Entry { other, value: loss } in collisions {
                let weight_rise =
                    (settings.weight_rise + settings.worst_weight_rise * loss / worst) / settings.weight_decay;
                match pairs.iter_mut().find(|pair| pair.other == other) {
                    Some(pair) => pair.value = (pair.value * weight_rise).min(MAX_WEIGHT),
                    None => pairs.push(Entry { other, value: weight_rise }),
                }
            }
            pairs.retain_mut(|pair| {
                pair.value *= settings.weight_decay;
                pair.value > 1.0
            });
        }
    }

    /// Reduces the weights for the next attempt.
    pub fn carry_over(&mut self, settings: &Settings) {
        for pair in self.pairs.iter_mut().flatten() {
            pair.value = pair.value.powf(settings.weight_carryover);
        }
    }

    /// Forgets a part whose slot is free for another.
    pub fn forget(&mut self, slot: usize) {
        for Entry { other, .. } in std::mem::take(&mut self.pairs[slot]) {
            self.pairs[other as usize].retain(|pair| pair.other as usize != slot);
        }
    }
}
