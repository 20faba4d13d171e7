//! A convex quadratic program in the moves of bodies, solved by a primal-dual interior point method (Wright, 1997).
//!
//! Each row ties two bodies at most. With the bodies in order along the sheet, the matrix of a Newton step is thus a
//! narrow band.

use crate::numeric::dot;

/// A body moves in X, in Y and by turning.
pub const FREEDOMS: usize = 3;
pub type Motion = [f64; FREEDOMS];

/// The compliance of a hard constraint: how far it yields for each unit of force. It leaves every program feasible.
pub const FIRM: f64 = 1e-7;
const MOST_STEPS: usize = 45;
/// The mean product of slack and force at which the solution is taken.
const CLOSE_ENOUGH: f64 = 2e-7;
/// The share of the way to the boundary that a step goes.
const CAUTION: f64 = 0.97;

/// How a distance grows with the motion of one body.
#[derive(Clone, Copy)]
pub struct Term {
    pub body: usize,
    pub rates: Motion,
}

/// A distance that must not fall below zero.
#[derive(Clone, Copy)]
pub struct Row {
    pub terms: [Term; 2],
    /// What it is now.
    pub slack: f64,
    pub give: f64,
}

impl Row {
    pub fn on_one(body: usize, rates: Motion, slack: f64) -> Row {
        Row { terms: [Term { body, rates }, Term { body, rates: [0.0; FREEDOMS] }], slack, give: FIRM }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.terms.iter().flat_map(|term| (FREEDOMS * term.body..).zip(term.rates))
    }

    fn change(&self, motions: &[f64]) -> f64 {
        self.entries().map(|(index, rate)| rate * motions[index]).sum()
    }

    /// Adds a multiple of its rates to a vector.
    pub fn add_to(&self, sums: &mut [f64], scale: f64) {
        for (index, rate) in self.entries() {
            sums[index] += scale * rate;
        }
    }
}

pub struct Program {
    /// What each freedom costs for each unit that it moves.
    pub costs: Vec<f64>,
    /// The weight of the squared motions, which keeps still whatever nothing pushes.
    pub reluctance: f64,
    pub rows: Vec<Row>,
}

/// The lower triangle of a symmetric matrix, with each line stored from its first entry.
struct Skyline {
    firsts: Vec<usize>,
    starts: Vec<usize>,
    values: Vec<f64>,
}

impl Skyline {
    fn for_rows(size: usize, rows: &[Row]) -> Skyline {
        let mut firsts: Vec<usize> = (0..size).map(|index| index - index % FREEDOMS).collect();
        for Row { terms: [a, b], .. } in rows {
            let later = FREEDOMS * a.body.max(b.body);
            for first in &mut firsts[later..later + FREEDOMS] {
                *first = (*first).min(FREEDOMS * a.body.min(b.body));
            }
        }
        let mut starts = vec![0];
        for (index, first) in firsts.iter().enumerate() {
            starts.push(starts[index] + index - first + 1);
        }
        Skyline { firsts, values: Vec::new(), starts }
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.values[self.starts[index]..self.starts[index + 1]]
    }

    fn reset(&mut self, diagonal: f64) {
        self.values.clear();
        self.values.resize(self.starts[self.firsts.len()], 0.0);
        for end in &self.starts[1..] {
            self.values[end - 1] = diagonal;
        }
    }

    fn add(&mut self, row: &Row, weight: f64) {
        for (index, rate) in row.entries() {
            if rate == 0.0 {
                continue;
            }
            for (other, other_rate) in row.entries() {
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
                let ours = &self.row(index)[from - first..=column - first];
                let theirs = &self.row(column)[from - self.firsts[column]..];
                let last = column - from;
                let rest = ours[last] - dot(&ours[..last], &theirs[..last]);
                let value = if column == index { rest.max(1e-12).sqrt() } else { rest / theirs[last] };
                self.values[self.starts[index] + column - first] = value;
            }
        }
    }

    fn solve(&self, vector: &mut [f64]) {
        for (index, &first) in self.firsts.iter().enumerate() {
            let stored = self.row(index);
            vector[index] =
                (vector[index] - dot(&stored[..index - first], &vector[first..index])) / stored[index - first];
        }
        for (index, &first) in self.firsts.iter().enumerate().rev() {
            let stored = self.row(index);
            vector[index] /= stored[index - first];
            let known = vector[index];
            for (value, entry) in vector[first..index].iter_mut().zip(stored) {
                *value -= entry * known;
            }
        }
    }
}

/// A row's slack and the force on it, or a change in them.
#[derive(Clone, Copy)]
struct Pair {
    slack: f64,
    force: f64,
}

impl Program {
    /// The rough nanoseconds that solving takes.
    pub fn work(&self) -> f64 {
        let matrix = Skyline::for_rows(self.costs.len(), &self.rows);
        let band = matrix.starts[self.costs.len()] as f64 / self.costs.len() as f64;
        25.0 * (self.costs.len() as f64 * band * (8.0 + 0.2 * band) + 70.0 * self.rows.len() as f64)
    }

    /// The motions that cost least. `scale` is about how far anything may move.
    pub fn solve(&self, scale: f64) -> Vec<Motion> {
        let mut matrix = Skyline::for_rows(self.costs.len(), &self.rows);
        let mut motions = vec![0.0; self.costs.len()];
        let mut pairs: Vec<Pair> =
            self.rows.iter().map(|row| Pair { slack: row.slack.max(0.3 * scale), force: 0.1 }).collect();
        let mut centring = 0.3;
        for _ in 0..MOST_STEPS {
            let mean = pairs.iter().map(|pair| pair.slack * pair.force).sum::<f64>() / pairs.len() as f64;
            if mean < CLOSE_ENOUGH {
                break;
            }

            // The Newton step toward the point of the central path at `centring` times the mean.
            let mut step: Vec<f64> =
                self.costs.iter().zip(&motions).map(|(cost, motion)| -cost - self.reluctance * motion).collect();
            let misfit = |row: &Row, pair: &Pair| row.slack + row.change(&motions) + row.give * pair.force - pair.slack;
            let misfits: Vec<f64> = self.rows.iter().zip(&pairs).map(|(row, pair)| misfit(row, pair)).collect();
            let force_change = |row: &Row, pair: &Pair, misfit: f64| {
                (centring * mean - pair.force * (pair.slack + misfit)) / (pair.slack + row.give * pair.force)
            };
            matrix.reset(self.reluctance);
            for ((row, pair), &misfit) in self.rows.iter().zip(&pairs).zip(&misfits) {
                matrix.add(row, pair.force / (pair.slack + row.give * pair.force));
                row.add_to(&mut step, pair.force + force_change(row, pair, misfit));
            }
            matrix.factorise();
            matrix.solve(&mut step);
            let change = |((row, pair), misfit): ((&Row, &Pair), &f64)| {
                let moved = misfit + row.change(&step);
                let force = force_change(row, pair, moved);
                Pair { slack: moved + row.give * force, force }
            };
            let changes: Vec<Pair> = self.rows.iter().zip(&pairs).zip(&misfits).map(change).collect();

            // As much of it as keeps slacks and forces positive.
            let fall = |(pair, change): (&Pair, &Pair)| (-change.slack / pair.slack).max(-change.force / pair.force);
            let share = CAUTION / pairs.iter().zip(&changes).map(fall).fold(CAUTION, f64::max);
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
        let along = |body: usize, rate: f64| Term { body, rates: [rate, 0.0, 0.0] };
        let mut rows = vec![Row::on_one(0, [1.0, 0.0, 0.0], 0.25)];
        rows.extend((1..30).map(|body| Row {
            terms: [along(body, 1.0), along(body - 1, -1.0)],
            slack: 0.25,
            give: FIRM,
        }));
        let mut costs = vec![0.0; FREEDOMS * 31];
        costs[FREEDOMS * 29] = 1.0;
        let motions = Program { costs, reluctance: 1e-3, rows }.solve(1.0);
        assert!((0..30).all(|body| (motions[body][0] + 0.25 * (body + 1) as f64).abs() < 1e-4), "{motions:?}");
        assert_eq!(motions[30], [0.0; FREEDOMS]);
    }
}
