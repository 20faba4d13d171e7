//! The Freeman chain code (FCC, eq. 9), its difference (DFCC, eq. 10) and its normal form.

use freenest_geometry::{Contour, Point};
use std::fmt;

/// The neighbour that each digit points to: 0 is +X, and each next is an eighth of a turn anticlockwise.
const NEIGHBOURS: [[i64; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// A contour is rasterised no finer than this many pixels along its length.
const MAX_PIXELS: f64 = 1e6;

/// A cyclic code in eight directions. Its normalised difference is the same under quarter turns and for any
/// starting pixel. For other angles there is [`TurningCode`](super::TurningCode).
///
/// ```
/// use freenest_nest::matching::FreemanCode;
///
/// let code = FreemanCode::from_digits("567701123543").unwrap();
/// assert_eq!(code.difference().normalized().to_string(), "011011277211");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FreemanCode(Vec<u8>);

impl FreemanCode {
    /// The code that `digits` spell, if all are from 0 to 7.
    pub fn from_digits(digits: &str) -> Option<FreemanCode> {
        digits.chars().map(|digit| Some(digit.to_digit(8)? as u8)).collect::<Option<_>>().map(FreemanCode)
    }

    /// The chain of the pixels that a closed contour passes through, with pixel centres at multiples of `pixel`.
    /// The pixel is enlarged if the contour is more than a million of them long.
    pub fn rasterize(contour: &Contour, pixel: f64) -> FreemanCode {
        let pixel = pixel.max(contour.length() / MAX_PIXELS);
        let pixel_of = |point: Point| [point.x, point.y].map(|along| (along / pixel).round() as i64);
        let mut chain: Vec<[i64; 2]> = Vec::new();
        for segment in contour.segments() {
            // Half a pixel at a time, so that none is jumped.
            let steps = (2.0 * segment.length() / pixel).ceil() as usize;
            chain.extend(segment.divided(steps).map(|step| pixel_of(step.start)));
        }
        chain.dedup();
        let moves = chain.iter().zip(chain.iter().cycle().skip(1)).map(|(from, to)| [to[0] - from[0], to[1] - from[1]]);
        FreemanCode(moves.filter_map(|step| Some(NEIGHBOURS.iter().position(|&way| way == step)? as u8)).collect())
    }

    /// Each digit, from 0 to 7.
    pub fn digits(&self) -> &[u8] {
        &self.0
    }

    /// Each digit less the one before it, modulo 8 (eq. 10). This removes the rotation.
    pub fn difference(&self) -> FreemanCode {
        let before = self.0.last().into_iter().chain(&self.0);
        FreemanCode(self.0.iter().zip(before).map(|(digit, before)| (digit + 8 - before) % 8).collect())
    }

    /// The cyclic shift that reads as the least number. This removes the starting point.
    pub fn normalized(&self) -> FreemanCode {
        let mut digits = self.0.clone();
        let count = self.0.len();
        // Two starts are compared. The greater, and every start within the stretch compared, is ruled out.
        let mut first = 0;
        let mut second = 1;
        let mut equal = 0;
        while first < count && second < count && equal < count {
            let ours = digits[(first + equal) % count];
            let theirs = digits[(second + equal) % count];
            if ours == theirs {
                equal += 1;
                continue;
            }
            if ours > theirs {
                first += equal + 1;
            } else {
                second += equal + 1;
            }
            second += usize::from(first == second);
            equal = 0;
        }
        digits.rotate_left(first.min(second));
        FreemanCode(digits)
    }

    /// The chain code of the same pixels, walked the other way.
    pub fn reversed(&self) -> FreemanCode {
        FreemanCode(self.0.iter().rev().map(|digit| (digit + 4) % 8).collect())
    }
}

impl fmt::Display for FreemanCode {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for digit in &self.0 {
            write!(formatter, "{digit}")?;
        }
        Ok(())
    }
}
