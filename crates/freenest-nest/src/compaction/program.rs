//! A convex quadratic program in the moves of outlines, solved by a primal-dual interior point method (Wright, 1997).
//!
//! Each constraint ties two outlines at most. With the outlines in order along the sheet, the matrix of a Newton step
//! is thus a narrow band.

use crate::numeric::dot;

/// An outline moves in X, in Y and by turning.
pub const FREEDOMS: usize = 3;
pub type Motion = [f64; FREEDOMS];

/// The compliance of a hard constraint: how far it yields for each unit of force. It leaves every program feasible.
pub const HARD: f64 = 1e-7;
const MAX_STEPS: usize = 45;
/// The mean product of slack and force at which the solution is taken.
const CONVERGED: f64 = 2e-7;
/// The share of the way to the boundary that a step goes.
const STEP_FRACTION: f64 = 0.97;

/// How a distance grows with the motion of one outline.
#[derive(Clone, Copy)]
pub struct Term {
    pub outline: usize,
    pub rates: Motion,
}

/// A distance that must not fall below zero.
#[derive(Clone, Copy)]
pub struct Constraint {
    pub terms: [Term; 2],
    /// Its present value.
    pub slack: f64,
    pub compliance: f64,
}

impl Constraint {
    pub fn on_one(outline: usize, rates: Motion, slack: f64) -> Constraint {
        Constraint {
            terms: [Term { outline, rates }, Term { outline, rates: [0.0; FREEDOMS] }],
            slack,
            compliance: HARD,
        }
    }

    /// The index and rate of each variable that it depends on.
    fn entries(&self) -> [(usize, f64); 2 * FREEDOMS] {
        std::array::from_fn(|entry| {
            let term = &self.terms[entry / FREEDOMS];
            (FREEDOMS * term.outline + entry % FREEDOMS, term.rates[entry % FREEDOMS])
        })
    }

    fn change(&self, motions: &[f64]) -> f64 {
        self.entries().into_iter().map(|(index, rate)| rate * motions[index]).sum()
    }

    /// Adds a multiple of its rates to a vector.
    pub fn add_to(&self, sums: &mut [f64], scale: f64) {
        for (index, rate) in self.entries() {
            sums[index] += scale * rate;
        }
    }
}

pub struct QuadraticProgram {
    /// What each freedom costs for each unit that it moves.
    pub costs: Vec<f64>,
    /// The weight of the squared motions, which keeps still whatever nothing pushes.
    pub regularisation: f64,
    pub constraints: Vec<Constraint>,
}

/// The lower triangle of a symmetric matrix, with each line stored from its first entry.
struct Skyline {
    firsts: Vec<usize>,
    starts: Vec<usize>,
    values: Vec<f64>,
}

impl Skyline {
    fn for_constraints(size: usize, constraints: &[Constraint]) -> Skyline {
        let mut firsts: Vec<usize> = (0..size).map(|index| index - index % FREEDOMS).collect();
        for Constraint { terms: [a, b], .. } in constraints {
            let later = FREEDOMS * a.outline.max(b.outline);
            for first in &mut firsts[later..later + FREEDOMS] {
                *first = (*first).min(FREEDOMS * a.outline.min(b.outline));
            }
        }
        let mut starts = vec![0];
        for (index, first) in firsts.iter().enumerate() {
            starts.push(starts[index] + index - first + 1);
        }
        Skyline { firsts, values: Vec::new(), starts }
    }

    fn line(&self, index: usize) -> &[f64] {
        &self.values[self.starts[index]..self.starts[index + 1]]
    }

    fn reset(&mut self, diagonal: f64) {
        self.values.clear();
        self.values.resize(self.starts[self.firsts.len()], 0.0);
        for end in &self.starts[1..] {
            self.values[end - 1] = diagonal;
        }
    }

    fn add(&mut self, constraint: &Constraint, weight: f64) {
        let entries = constraint.entries();
        for (index, rate) in entries {
            if rate == 0.0 {
                continue;
            }
            for (other, other_rate) in entries {
                if other <= index {
                    self.values[self.starts[index] + other - self.firsts[index]] += weight * rate * other_rate;
                }
            }
        }
    }

    /// Becomes its Cholesky factor.
    fn factorise(&mut self) {
        for index in 0..self.firsts.len() {
            let first = self.firsts[index];
            for column in first..=index {
                let from = first.max(self.firsts[column]);
                let ours = &self.line(index)[from - first..=column - first];
                let theirs = &self.line(column)[from - self.firsts[column]..];
                let last = column - from;
                let rest = ours[last] - dot(&ours[..last], &theirs[..last]);
                let value = if column == index { rest.max(1e-12).sqrt() } else { rest / theirs[last] };
                self.values[self.starts[index] + column - first] = value;
            }
        }
    }

    fn solve(&self, vector: &mut [f64]) {
        for (index, &first) in self.firsts.iter().enumerate() {
            let stored = self.line(index);
            vector[index] =
                (vector[index] - dot(&stored[..index - first], &vector[first..index])) / stored[index - first];
        }
        for (index, &first) in self.firsts.iter().enumerate().rev() {
            let stored = self.line(index);
            vector[index] /= stored[index - first];
            let known = vector[index];
            for (value, entry) in vector[first..index].iter_mut().zip(stored) {
                *value -= entry * known;
            }
        }
    }
}

/// A constraint's slack and the force on it, or a change in them.
#[derive(Clone, Copy)]
struct SlackForce {
    slack: f64,
    force: f64,
}

impl QuadraticProgram {
    /// The rough nanoseconds that solving takes.
    pub fn work(&self) -> f64 {
        let matrix = Skyline::for_constraints(self.costs.len(), &self.constraints);
        let band = matrix.starts[self.costs.len()] as f64 / self.costs.len() as f64;
        25.0 * (self.costs.len() as f64 * band * (8.0 + 0.2 * band) + 70.0 * self.constraints.len() as f64)
    }

    /// The motions that cost least. `scale` is about how far anything may move.
    pub fn solve(&self, scale: f64) -> Vec<Motion> {
        let mut matrix = Skyline::for_constraints(self.costs.len(), &self.constraints);
        let mut motions = vec![0.0; self.costs.len()];
        let mut pairs: Vec<SlackForce> = self
            .constraints
            .iter()
            .map(|constraint| SlackForce { slack: constraint.slack.max(0.3 * scale), force: 0.1 })
            .collect();
        let mut centring = 0.3;
        for _ in 0..MAX_STEPS {
            let mean = pairs.iter().map(|pair| pair.slack * pair.force).sum::<f64>() / pairs.len() as f64;
            if mean < CONVERGED {
                break;
            }

            // The Newton step toward the point of the central path at `centring` times the mean.
            let mut step: Vec<f64> =
                self.costs.iter().zip(&motions).map(|(cost, motion)| -cost - self.regularisation * motion).collect();
            let residual = |constraint: &Constraint, pair: &SlackForce| {
                constraint.slack + constraint.change(&motions) + constraint.compliance * pair.force - pair.slack
            };
            let residuals: Vec<f64> =
                self.constraints.iter().zip(&pairs).map(|(constraint, pair)| residual(constraint, pair)).collect();
            let force_change = |constraint: &Constraint, pair: &SlackForce, residual: f64| {
                (centring * mean - pair.force * (pair.slack + residual))
                    / (pair.slack + constraint.compliance * pair.force)
            };
            matrix.reset(self.regularisation);
            for ((constraint, pair), &residual) in self.constraints.iter().zip(&pairs).zip(&residuals) {
                matrix.add(constraint, pair.force / (pair.slack + constraint.compliance * pair.force));
                constraint.add_to(&mut step, pair.force + force_change(constraint, pair, residual));
            }
            matrix.factorise();
            matrix.solve(&mut step);
            let change = |((constraint, pair), residual): ((&Constraint, &SlackForce), &f64)| {
                let moved = residual + constraint.change(&step);
                let force = force_change(constraint, pair, moved);
                SlackForce { slack: moved + constraint.compliance * force, force }
            };
            let changes: Vec<SlackForce> = self.constraints.iter().zip(&pairs).zip(&residuals).map(change).collect();

            // As much of it as keeps slacks and forces positive.
            let fall = |(pair, change): (&SlackForce, &SlackForce)| {
                (-change.slack / pair.slack).max(-change.force / pair.force)
            };
            let share = STEP_FRACTION / pairs.iter().zip(&changes).map(fall).fold(STEP_FRACTION, f64::max);
            for (motion, step) in motions.iter_mut().zip(&step) {
                *motion += share * step;
            }
            for (pair, change) in pairs.iter_mut().zip(&changes) {
                pair.slack += share * change.slack;
                pair.force += share * change.force;
            }
            centring = (1.0 - share).powi(2).clamp(0.08, 0.6);
        }
        let (motions, _) = motions.as_chunks::<FREEDOMS>();
        motions.to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pushed_chain_closes_its_gaps_and_nothing_else_moves() {
        let along = |outline: usize, rate: f64| Term { outline, rates: [rate, 0.0, 0.0] };
        let mut constraints = vec![Constraint::on_one(0, [1.0, 0.0, 0.0], 0.25)];
        constraints.extend((1..30).map(|outline| Constraint {
            terms: [along(outline, 1.0), along(outline - 1, -1.0)],
            slack: 0.25,
            compliance: HARD,
        }));
        let mut costs = vec![0.0; FREEDOMS * 31];
        costs[FREEDOMS * 29] = 1.0;
        let motions = QuadraticProgram { costs, regularisation: 1e-3, constraints }.solve(1.0);
        assert!((0..30).all(|outline| (motions[outline][0] + 0.25 * (outline + 1) as f64).abs() < 1e-4), "{motions:?}");
        assert_eq!(motions[30], [0.0; FREEDOMS]);
    }
}
