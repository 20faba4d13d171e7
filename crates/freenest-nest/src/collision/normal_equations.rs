//! The normal equations of a Gauss-Newton step in x, y and angle.

/// A sum of weighted squares of linear terms in x, y and turn.
#[derive(Clone, Copy, Default)]
pub struct NormalEquations {
    matrix: [[f64; 3]; 3],
    gradient: [f64; 3],
}

impl NormalEquations {
    #[inline(always)]
    pub fn add(&mut self, row: [f64; 3], offset: f64, weight: f64) {
        for axis in 0..3 {
            let scaled = weight * row[axis];
            self.gradient[axis] += scaled * offset;
            self.matrix[axis] = plus(self.matrix[axis], row, scaled);
        }
    }

    /// The damped step against the gradient in the first `unknowns` variables, by Gauss-Seidel iteration.
    pub fn damped_step(&self, unknowns: usize, damping: f64) -> [f64; 3] {
        let mut step = [0.0; 3];
        for row in (0..unknowns).cycle().take(60) {
            let others: f64 =
                (0..3).filter(|&column| column != row).map(|column| self.matrix[row][column] * step[column]).sum();
            step[row] = (0.0 - self.gradient[row] - others) / (self.matrix[row][row] * (1.0 + damping) + 1e-3);
        }
        step
    }

    /// By Cramer's rule, so the matrix must be regular.
    pub fn minimum(&self) -> [f64; 3] {
        let cross = |a: [f64; 3], b: [f64; 3]| {
            [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
        };
        let [a, b, c] = self.matrix;
        let cofactors = cross(b, c);
        let gradient = self.gradient;
        let scaled = [dot(cofactors, gradient), dot(cross(c, a), gradient), dot(cross(a, b), gradient)];
        plus([0.0; 3], scaled, -1.0 / dot(a, cofactors))
    }
}

#[inline(always)]
pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `a` and `times` as much of `b`.
#[inline(always)]
pub fn plus(a: [f64; 3], b: [f64; 3], times: f64) -> [f64; 3] {
    [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times]
}
