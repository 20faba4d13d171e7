//! Slides and turns one part to the least overlap nearby, by damped Gauss-Newton steps.

use super::board::Board;
use super::weights::{Entry, Weights};
use crate::collision::kernel::Contact;
use crate::search::settings::Settings;
use crate::search::spot::Spot;
use std::mem::swap;

/// The work of one evaluation, and of each pair in it.
const EVALUATION_WORK: u64 = 110;
pub const PAIR_WORK: u64 = 220;
/// The longest step, as a share of the part's radius.
const LONGEST_STEP: f32 = 0.6;

/// A pose and its weighted loss.
#[derive(Clone, Copy)]
pub struct Priced {
    pub cost: f32,
    pub spot: Spot,
}

impl Priced {
    pub const NOTHING: Priced = Priced { cost: f32::MAX, spot: Spot::VACANT };
}

/// The part in `slot`, which the weights must have in focus, among the others.
#[derive(Clone, Copy)]
pub struct MovingPart<'a> {
    pub board: &'a Board<'a>,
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
fn step(model: &Contact, turns: bool, radius: f32, damping: f32, settings: &Settings) -> [f32; 3] {
    let [xx, xy, yy, xt, yt, tt] = model.stiffness;
    let [x, y, t] = model.push;
    let brake = damping * (xx + yy) + 1e-12;
    let xx = xx + brake;
    let yy = yy + brake;
    let tt = tt + brake * radius * radius * settings.inertia;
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
    let scale = settings.overshoot.min(LONGEST_STEP / reach);
    if reach.is_finite() { [dx * scale, dy * scale, turn * scale] } else { [0.0; 3] }
}

impl Descent {
    /// The weighted loss of the part in focus at `spot`, and its model. It gives up once the loss passes `limit`.
    fn evaluate(&mut self, moving: MovingPart, spot: &Spot, limit: f32, work: &mut u64) -> (f32, Contact) {
        let mut cost = 0.0;
        let mut model = Contact::default();
        let MovingPart { board, weights, slot } = moving;
        board.neighbours(slot, spot, &mut self.near);
        self.tried.clear();
        *work += EVALUATION_WORK;
        for other in self.near.iter().map(|&other| other as usize) {
            *work += PAIR_WORK;
            let Some(contact) = board.contact(slot, spot, other) else { continue };
            let loss = board.loss(slot, spot, other, contact.energy);
            let weight = weights.against(other);
            model.add_model(&contact, loss.slope * weight);
            if board.collides(&contact) {
                cost += loss.value * weight;
                self.tried.push(Entry { other: other as u32, value: loss.value });
            }
            if cost > limit {
                break;
            }
        }
        (cost, model)
    }

    /// Descends from `spot`, and stops early once it is unlikely to cost less than `rival`.
    pub fn refine(&mut self, moving: MovingPart, spot: Spot, rival: f32, work: &mut u64) -> Priced {
        let board = moving.board;
        let variant = board.model.variant(spot.body);
        let mut spot = board.centered_if_tight(spot);
        let mut hope = board.settings.hope;
        let mut damping = board.settings.damping;
        let mut share = 1.0;
        let (mut cost, mut model) = self.evaluate(moving, &spot, rival * (1.0 + hope), work);
        swap(&mut self.tried, &mut self.reached);
        for _ in 0..board.settings.newton_steps {
            if cost == 0.0 || cost > rival * (1.0 + hope) {
                break;
            }
            hope *= board.settings.hope_kept;
            let step = step(&model, board.turns(&spot), variant.body.radius, damping, &board.settings)
                .map(|value| value * share);
            let tried = board.centered_if_tight(board.model.moved(&spot, step));
            let (new_cost, new_model) = self.evaluate(moving, &tried, cost, work);
            if new_cost < cost {
                swap(&mut self.tried, &mut self.reached);
                let has_settled = new_cost > cost * board.settings.settled;
                spot = tried;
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
        if cost < rival {
            swap(&mut self.reached, &mut self.chosen);
        }
        Priced { cost, spot }
    }
}
