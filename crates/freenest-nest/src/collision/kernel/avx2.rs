//! Vectors as 256-bit AVX2 registers. `pulp`'s token proves at run time that the processor has them.

use super::simd::{Floats, Simd, Words};
use pulp::cast;
use pulp::x86::V3;
use std::arch::x86_64::{__m128, __m128i, __m256, __m256i};
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Register<T>(V3, T);

/// Defines methods that are one instruction on two registers.
macro_rules! instructions {
    ($($name:ident: $set:ident.$intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Register(self.0, self.0.$set.$intrinsic(self.1, other.1))
        }
    )*};
}

impl Add for Register<__m256> {
    type Output = Self;
    instructions! { add: avx._mm256_add_ps; }
}

impl Sub for Register<__m256> {
    type Output = Self;
    instructions! { sub: avx._mm256_sub_ps; }
}

impl Mul for Register<__m256> {
    type Output = Self;
    instructions! { mul: avx._mm256_mul_ps; }
}

/// Folds the eight lanes of a register with one SSE instruction.
macro_rules! reduce {
    ($register:expr, $intrinsic:ident) => {{
        let (sse, [low, high]) = ($register.0.sse, cast::<_, [__m128; 2]>($register.1));
        let four = sse.$intrinsic(low, high);
        let two = sse.$intrinsic(four, sse._mm_movehl_ps(four, four));
        sse._mm_cvtss_f32(sse.$intrinsic(two, sse._mm_shuffle_ps::<1>(two, two)))
    }};
}

impl Floats for Register<__m256> {
    instructions! {
        min: avx._mm256_min_ps;
        max: avx._mm256_max_ps;
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Register(self.0, self.0.fma._mm256_fmadd_ps(self.1, factor.1, term.1))
    }

    #[inline(always)]
    fn less(self, other: Self) -> u32 {
        let avx = self.0.avx;
        avx._mm256_movemask_ps(avx._mm256_cmp_ps::<{ std::arch::x86_64::_CMP_LT_OQ }>(self.1, other.1)) as u32
    }

    #[inline(always)]
    fn by_sign(self, negative: Self, positive: Self) -> Self {
        Register(self.0, self.0.avx._mm256_blendv_ps(positive.1, negative.1, self.1))
    }

    #[inline(always)]
    fn truncate(self) -> [i32; 8] {
        cast(self.0.avx._mm256_cvttps_epi32(self.1))
    }

    #[inline(always)]
    fn index(self, row: Self, width: i32) -> [u32; 8] {
        let avx2 = self.0.avx2;
        let starts = avx2._mm256_mullo_epi32(cast(row.truncate()), cast([width; 8]));
        cast(avx2._mm256_add_epi32(starts, cast(self.truncate())))
    }

    #[inline(always)]
    fn sum(self) -> f32 {
        reduce!(self, _mm_add_ps)
    }

    #[inline(always)]
    fn largest(self) -> f32 {
        reduce!(self, _mm_max_ps)
    }
}

impl Words for Register<__m256i> {
    instructions! {
        wrapping_add: avx2._mm256_add_epi16;
        wrapping_sub: avx2._mm256_sub_epi16;
        wrapping_mul: avx2._mm256_mullo_epi16;
        saturating_add: avx2._mm256_adds_epu16;
        or: avx2._mm256_or_si256;
        min: avx2._mm256_min_epu16;
    }

    #[inline(always)]
    fn to_array(self) -> [u16; 16] {
        cast(self.1)
    }

    #[inline(always)]
    fn min_of_halves(self) -> [(u16, usize); 2] {
        let [low, high]: [__m128i; 2] = cast(self.1);
        let low = self.0.sse2._mm_cvtsi128_si32(self.0.sse4_1._mm_minpos_epu16(low));
        let high = self.0.sse2._mm_cvtsi128_si32(self.0.sse4_1._mm_minpos_epu16(high));
        [(low as u16, (low >> 16) as usize), (high as u16, (high >> 16) as usize)]
    }
}

impl Simd for V3 {
    type Floats = Register<__m256>;
    type Words = Register<__m256i>;

    #[inline(always)]
    fn floats(self, values: [f32; 8]) -> Self::Floats {
        Register(self, cast(values))
    }

    #[inline(always)]
    fn convert(self, values: [i32; 8]) -> Self::Floats {
        Register(self, self.avx._mm256_cvtepi32_ps(cast(values)))
    }

    #[inline(always)]
    fn words(self, values: [u16; 16]) -> Self::Words {
        Register(self, cast(values))
    }

    #[inline(always)]
    fn transpose(self, rows: [&[f32; 8]; 8]) -> [Self::Floats; 8] {
        let [a, b, c, d] = transpose_half(self, rows, 0);
        let [e, f, g, h] = transpose_half(self, rows, 1);
        [a, b, c, d, e, f, g, h]
    }
}

/// Four columns of the rows. Loading rows four apart into one register saves the shuffles across its halves.
#[inline(always)]
fn transpose_half(simd: V3, rows: [&[f32; 8]; 8], half: usize) -> [Register<__m256>; 4] {
    let avx = simd.avx;
    let mut pairs = [avx._mm256_setzero_ps(); 4];
    for (row, pair) in pairs.iter_mut().enumerate() {
        let (low, high): ([__m128; 2], [__m128; 2]) = (cast(*rows[row]), cast(*rows[row + 4]));
        *pair = avx._mm256_set_m128(high[half], low[half]);
    }
    let [a, b, c, d] = pairs;
    let ab_low = avx._mm256_unpacklo_ps(a, b);
    let ab_high = avx._mm256_unpackhi_ps(a, b);
    let cd_low = avx._mm256_unpacklo_ps(c, d);
    let cd_high = avx._mm256_unpackhi_ps(c, d);
    [
        Register(simd, avx._mm256_shuffle_ps::<0x44>(ab_low, cd_low)),
        Register(simd, avx._mm256_shuffle_ps::<0xee>(ab_low, cd_low)),
        Register(simd, avx._mm256_shuffle_ps::<0x44>(ab_high, cd_high)),
        Register(simd, avx._mm256_shuffle_ps::<0xee>(ab_high, cd_high)),
    ]
}
