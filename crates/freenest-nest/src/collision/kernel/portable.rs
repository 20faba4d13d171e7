//! Vectors as plain arrays, which the compiler maps to the 128-bit instructions that every target has: SSE2 or NEON.

use super::simd::{Floats, Simd, Words};
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Portable;

#[derive(Clone, Copy)]
pub struct Array<T, const N: usize>([T; N]);

/// Defines methods that combine two arrays lane by lane.
macro_rules! lanewise {
    ($($name:ident: |$a:ident, $b:ident| $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Array(from_fn(|lane| {
                let $a = self.0[lane];
                let $b = other.0[lane];
                $result
            }))
        }
    )*};
}

impl Add for Array<f32, 8> {
    type Output = Self;
    lanewise! { add: |a, b| a + b; }
}

impl Sub for Array<f32, 8> {
    type Output = Self;
    lanewise! { sub: |a, b| a - b; }
}

impl Mul for Array<f32, 8> {
    type Output = Self;
    lanewise! { mul: |a, b| a * b; }
}

impl Floats for Array<f32, 8> {
    lanewise! {
        min: |a, b| if a < b { a } else { b };
        max: |a, b| if a > b { a } else { b };
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn less(self, other: Self) -> u32 {
        (0..8).fold(0, |bits, lane| bits | u32::from(self.0[lane] < other.0[lane]) << lane)
    }

    #[inline(always)]
    fn by_sign(self, negative: Self, positive: Self) -> Self {
        Array(from_fn(|lane| if self.0[lane].is_sign_negative() { negative.0[lane] } else { positive.0[lane] }))
    }

    #[inline(always)]
    fn truncate(self) -> [i32; 8] {
        from_fn(|lane| self.0[lane] as i32)
    }

    #[inline(always)]
    fn index(self, row: Self, width: i32) -> [u32; 8] {
        from_fn(|lane| (row.0[lane] as i32 * width + self.0[lane] as i32) as u32)
    }

    #[inline(always)]
    fn sum(self) -> f32 {
        let half: [f32; 4] = from_fn(|lane| self.0[lane] + self.0[lane + 4]);
        (half[0] + half[2]) + (half[1] + half[3])
    }

    #[inline(always)]
    fn largest(self) -> f32 {
        self.0.into_iter().fold(f32::MIN, |a, b| if a > b { a } else { b })
    }
}

impl Words for Array<u16, 16> {
    lanewise! {
        wrapping_add: |a, b| a.wrapping_add(b);
        wrapping_sub: |a, b| a.wrapping_sub(b);
        wrapping_mul: |a, b| a.wrapping_mul(b);
        saturating_add: |a, b| a.saturating_add(b);
        or: |a, b| a | b;
        min: |a, b| a.min(b);
    }

    #[inline(always)]
    fn to_array(self) -> [u16; 16] {
        self.0
    }

    #[inline(always)]
    fn min_of_halves(self) -> [(u16, usize); 2] {
        [0, 8].map(|first| (0..8).map(|lane| (self.0[first + lane], lane)).fold((u16::MAX, 0), Ord::min))
    }
}

impl Simd for Portable {
    type Floats = Array<f32, 8>;
    type Words = Array<u16, 16>;

    #[inline(always)]
    fn floats(self, values: [f32; 8]) -> Self::Floats {
        Array(values)
    }

    #[inline(always)]
    fn convert(self, values: [i32; 8]) -> Self::Floats {
        Array(from_fn(|lane| values[lane] as f32))
    }

    #[inline(always)]
    fn words(self, values: [u16; 16]) -> Self::Words {
        Array(values)
    }

    #[inline(always)]
    fn transpose(self, rows: [&[f32; 8]; 8]) -> [Self::Floats; 8] {
        from_fn(|column| Array(from_fn(|row| rows[row][column])))
    }
}
