//! The longest common subsequence (LCS) of two cyclic codes, with slack, and the pose that it gives (eq. 11, 12).

use super::turning::{HEADING_UNIT, TurningCode};
use crate::collision::Isometry;
use freenest_geometry::Point;

/// How many steps of the shorter code seed a search. Every run longer than their spacing holds one.
const SEEDS: usize = 16;

/// Shorter runs than this are kept only from very short codes. Two convex curves may have none much longer.
const SHORTEST: usize = 3;

/// A run ends when it has lost this many steps' worth of agreement. Less would end it at every corner, which two
/// codes seldom sample alike; more lets it wander.
const DROP: f32 = 3.0;

/// The most that one step can cost a run, in steps. Below [`DROP`], so that one bad step does not end it.
const WORST_STEP: f32 = 2.0;

/// A stretch where two codes turn alike. It may wrap round the end of either.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Its first step in the first code.
    pub start_a: usize,
    /// Its first step in the second code.
    pub start_b: usize,
    /// How many steps it has.
    pub steps: usize,
    /// The steps, each discounted by how far the two directions differ there.
    pub agreement: f64,
}

/// The runs that two codes of about the same step have in common, best first. Along a run their directions differ
/// by a constant, give or take about `slack` radians. To find where two parts mate, reverse one code.
///
/// Runs grow from 16 seeds on the shorter code, each tried at every step of the longer, so the number of trials is
/// linear in the length. A run shorter than a sixteenth of the shorter code may be missed.
pub fn common_runs(a: &TurningCode, b: &TurningCode, slack: f64) -> Vec<Run> {
    if a.len() < b.len() {
        let swapped = |run: Run| Run { start_a: run.start_b, start_b: run.start_a, ..run };
        return common_runs(b, a, slack).into_iter().map(swapped).collect();
    }
    let mut runs = Vec::new();
    for shift in 0..a.len() {
        let mut covered = 0;
        for seed in (0..b.len()).step_by(b.len().div_ceil(SEEDS)) {
            if seed >= covered {
                let run = Run::through(a, b, (seed + shift) % a.len(), seed, slack);
                covered = seed + run.steps - (seed + b.len() - run.start_b) % b.len();
                if run.steps >= (b.len() / SEEDS).min(SHORTEST) {
                    runs.push(run);
                }
            }
        }
    }
    runs.sort_by(|a, b| b.agreement.total_cmp(&a.agreement));
    runs
}

/// How far a run grows from its seed in one direction.
struct Extension {
    steps: usize,
    score: f32,
}

impl Run {
    /// The run that grows both ways from step `seed_a` of `a` laid on step `seed_b` of `b`.
    pub(crate) fn through(a: &TurningCode, b: &TurningCode, seed_a: usize, seed_b: usize, slack: f64) -> Run {
        let base = a.headings[seed_a].wrapping_sub(b.headings[seed_b]);
        let scale = (HEADING_UNIT / slack) as f32;
        // The sum and count of the differences in direction, whose mean is the rotation between the two.
        let mut kept = (0.0, 1.0);
        let mut grow = |forward: bool, max_steps: usize| {
            let next = |index: usize, len: usize| {
                if !forward {
                    index.checked_sub(1).unwrap_or(len - 1)
                } else if index + 1 == len {
                    0
                } else {
                    index + 1
                }
            };
            let mut i = seed_a;
            let mut j = seed_b;
            let (mut sum, mut count) = kept;
            let mut score = 0.0f32;
            let mut best = Extension { steps: 0, score: 0.0 };
            for steps in 1..=max_steps {
                i = next(i, a.len());
                j = next(j, b.len());
                let differs = f32::from(a.headings[i].wrapping_sub(b.headings[j]).wrapping_sub(base)) * scale;
                let gain = 1.0 - (differs - sum / count).powi(2);
                if gain > -WORST_STEP {
                    sum += differs;
                    count += 1.0;
                }
                score += gain.max(-WORST_STEP);
                if score > best.score {
                    best = Extension { steps, score };
                    kept = (sum, count);
                } else if score < best.score - DROP {
                    break;
                }
            }
            best
        };
        let max_steps = a.len().min(b.len()) - 1;
        let ahead = grow(true, max_steps);
        let behind = grow(false, max_steps - ahead.steps);
        Run {
            start_a: (seed_a + a.len() - behind.steps) % a.len(),
            start_b: (seed_b + b.len() - behind.steps) % b.len(),
            steps: ahead.steps + behind.steps + 1,
            agreement: f64::from(ahead.score + behind.score + 1.0),
        }
    }

    /// The rigid motion that lays the run of `b` on that of `a`: eq. 11 and 12, by least squares over the whole run
    /// and not its two ends. `allowed` gives the angle to use for the best one, if there is any.
    pub(crate) fn align(
        &self,
        a: &TurningCode,
        b: &TurningCode,
        allowed: impl Fn(f64) -> Option<f64>,
    ) -> Option<Isometry> {
        let mut sum_a = Point::ZERO;
        let mut sum_b = Point::ZERO;
        let mut dot = 0.0;
        let mut cross = 0.0;
        let ours = a.points[self.start_a..].iter().chain(&a.points);
        for (&p, &q) in ours.zip(b.points[self.start_b..].iter().chain(&b.points)).take(self.steps + 1) {
            sum_a = sum_a + p;
            sum_b = sum_b + q;
            dot += q.dot(p);
            cross += q.cross(p);
        }
        let count = (self.steps + 1) as f64;
        let angle = allowed((cross - sum_b.cross(sum_a) / count).atan2(dot - sum_b.dot(sum_a) / count))?;
        Some(Isometry { at: (sum_a - sum_b.rotated(angle)) / count, angle })
    }
}
