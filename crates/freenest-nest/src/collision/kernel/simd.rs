//! The vector operations that the kernels are written in, so that each is written once for every instruction set.

use std::ops::{Add, Mul, Sub};

/// Eight `f32`s.
pub trait Floats: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `self * factor + term`.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The lesser of each pair, or `other` where `self` is NaN.
    fn min(self, other: Self) -> Self;
    /// The greater of each pair, or `other` where `self` is NaN.
    fn max(self, other: Self) -> Self;
    /// A bit for each lane that is less than its partner.
    fn less(self, other: Self) -> u32;
    /// `negative` where `self` has its sign bit set, else `positive`.
    fn by_sign(self, negative: Self, positive: Self) -> Self;
    /// Each lane rounded towards zero.
    fn truncate(self) -> [i32; 8];
    /// `row * width + self`, with both rounded towards zero first.
    fn index(self, row: Self, width: i32) -> [u32; 8];
    fn sum(self) -> f32;
    fn largest(self) -> f32;
}

/// Sixteen `u16`s.
pub trait Words: Copy {
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn wrapping_mul(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn to_array(self) -> [u16; 16];
    /// For each half, its least value and the first lane of that half which holds it.
    fn min_of_halves(self) -> [(u16, usize); 2];
}

/// An instruction set. Holding one proves that the processor has it.
pub trait Simd: Copy {
    type Floats: Floats;
    type Words: Words;
    fn floats(self, values: [f32; 8]) -> Self::Floats;
    fn convert(self, values: [i32; 8]) -> Self::Floats;
    fn words(self, values: [u16; 16]) -> Self::Words;
    fn transpose(self, rows: [&[f32; 8]; 8]) -> [Self::Floats; 8];

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Floats {
        self.floats([value; 8])
    }
}

/// The positions of the set bits, lowest first.
pub struct Bits(pub u32);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = if self.0 == 0 { None } else { Some(self.0.trailing_zeros() as usize) };
        self.0 &= self.0.wrapping_sub(1);
        lowest
    }
}
