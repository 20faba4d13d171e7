//! Slides and turns one part to the least overlap nearby, by damped Gauss-Newton steps.

use super::weights::{Entry, Weights};
use super::working_layout::WorkingLayout;
use crate::collision::kernel::Overlap;
use crate::search::pose::BodyPose;
use crate::search::settings::Settings;
use std::mem::swap;

/// The work of one evaluation, and of each pair in it.
const EVALUATION_WORK: u64 = 110;
pub const PAIR_WORK: u64 = 220;
/// The longest step, as a share of the part's radius.
const MAX_STEP: f32 = 0.6;

/// A pose and its weighted loss.
#[derive(Clone, Copy)]
pub struct Sample {
    pub cost: f32,
    pub pose: BodyPose,
}

impl Sample {
    pub const NOTHING: Sample = Sample { cost: f32::MAX, pose: BodyPose::VACANT };
}

/// The part in `slot`, which the weights must have in focus, among the others.
#[derive(Clone, Copy)]
pub struct MovingPart<'a> {
    pub layout: &'a WorkingLayout<'a>,
    pub weights: &'a Weights,
    pub slot: usize,
}

/// It keeps what the part collides with, which saves measuring again when the part is put down.
#[derive(Default)]
pub struct Descent {
    /// At the last pose tried.
    tried: Vec<Entry>,
    /// At the best pose of the current descent.
    reached: Vec<Entry>,
    /// At the last pose that cost less than it had to.
    pub chosen: Vec<Entry>,
    near: Vec<u32>,
}

/// Solves the model for x, y and, if the part `turns`, its angle.
fn step(model: &Overlap, turns: bool, radius: f32, damping: f32, settings: &Settings) -> [f32; 3] {
    let [xx, xy, yy, xt, yt, tt] = model.stiffness;
    let [x, y, t] = model.force;
    let ridge = damping * (xx + yy) + 1e-12;
    let xx = xx + ridge;
    let yy = yy + ridge;
    let tt = tt + ridge * radius * radius * settings.rotation_damping;
    let per_determinant = 1.0 / (xx * yy - xy * xy);
    let solve = |u: f32, v: f32| [(yy * u - xy * v) * per_determinant, (xx * v - xy * u) * per_determinant];
    let [mut dx, mut dy] = solve(x, y);
    let mut turn = 0.0;
    if turns {
        let [x_coupling, y_coupling] = solve(xt, yt);
        turn = (t - xt * dx - yt * dy) / (tt - xt * x_coupling - yt * y_coupling);
        dx -= turn * x_coupling;
        dy -= turn * y_coupling;
    }
    let reach = (dx.abs() + dy.abs()) / radius + turn.abs();
    let scale = settings.step_factor.min(MAX_STEP / reach);
    if reach.is_finite() { [dx * scale, dy * scale, turn * scale] } else { [0.0; 3] }
}

impl Descent {
    /// The weighted loss of the part in focus at `pose`, and its model. It gives up once the loss passes `limit`.
    fn evaluate(&mut self, moving: MovingPart, pose: &BodyPose, limit: f32, work: &mut u64) -> (f32, Overlap) {
        let mut cost = 0.0;
        let mut model = Overlap::default();
        let MovingPart { layout, weights, slot } = moving;
        layout.neighbours(slot, pose, &mut self.near);
        self.tried.clear();
        *work += EVALUATION_WORK;
        for other in self.near.iter().map(|&other| other as usize) {
            *work += PAIR_WORK;
            let Some(overlap) = layout.overlap(slot, pose, other) else { continue };
            let loss = layout.loss(slot, pose, other, overlap.energy);
            let weight = weights.against(other);
            model.add_model(&overlap, loss.slope * weight);
            if layout.collides(&overlap) {
                cost += loss.value * weight;
                self.tried.push(Entry { other: other as u32, value: loss.value });
            }
            if cost > limit {
                break;
            }
        }
        (cost, model)
    }

    /// Descends from `pose`, and stops early once it is unlikely to cost less than `to_beat`.
    pub fn refine(&mut self, moving: MovingPart, pose: BodyPose, to_beat: f32, work: &mut u64) -> Sample {
        let layout = moving.layout;
        let variant = layout.model.variant(pose.body);
        let mut pose = layout.centered_if_tight(pose);
        let mut refine_cutoff = layout.settings.refine_cutoff;
        let mut damping = layout.settings.damping;
        let mut share = 1.0;
        let (mut cost, mut model) = self.evaluate(moving, &pose, to_beat * (1.0 + refine_cutoff), work);
        swap(&mut self.tried, &mut self.reached);
        for _ in 0..layout.settings.newton_steps {
            if cost == 0.0 || cost > to_beat * (1.0 + refine_cutoff) {
                break;
            }
            refine_cutoff *= layout.settings.refine_cutoff_decay;
            let step = step(&model, layout.turns(&pose), variant.body.radius, damping, &layout.settings)
                .map(|value| value * share);
            let tried = layout.centered_if_tight(layout.model.moved(&pose, step));
            let (new_cost, new_model) = self.evaluate(moving, &tried, cost, work);
            if new_cost < cost {
                swap(&mut self.tried, &mut self.reached);
                let has_settled = new_cost > cost * layout.settings.converged;
                pose = tried;
                cost = new_cost;
                model = new_model;
                damping *= 0.5;
                share = 1.0;
                if has_settled {
                    break;
                }
            } else if share < 0.3 {
                break;
            } else {
                damping *= 3.0;
                share *= 0.4;
            }
        }
        if cost < to_beat {
            swap(&mut self.reached, &mut self.chosen);
        }
        Sample { cost, pose }
    }
}
