//! Times the overlap kernel beside its scalar twin.

use crate::collision::Frame;
use crate::collision::kernel::{Kernel, Overlap, Placed, scalar};
use crate::search::clock::Clock;
use crate::search::instance::Instance;
use crate::search::model::Model;
use crate::search::pose::BodyPose;

use crate::{Options, Problem};
use fastrand::Rng;
use std::hint::black_box;
use std::time::Instant;

/// Pairs of parts at random angles, from apart to deep in each other, as a search meets them.
fn random_pairs(model: &Model, count: usize) -> Vec<[BodyPose; 2]> {
    let mut rng = Rng::with_seed(1);
    let bodies: Vec<u32> =
        (0..model.profit.len()).flat_map(|item| model.faces(item)).map(|face| face.masks[0].pose.body).collect();
    let mut pose = || {
        let body = bodies[rng.usize(..bodies.len())];
        let (sin, cos) = (rng.f32() * std::f32::consts::TAU).sin_cos();
        let reach = model.variant(body).body.radius * rng.f32().sqrt() * 1.3;
        let (y, x) = (rng.f32() * std::f32::consts::TAU).sin_cos();
        model.pose(body, Frame { x: 5.0 + reach * x, y: 3.0 + reach * y, cos, sin })
    };
    (0..count).map(|_| [pose(), pose()]).collect()
}

/// Nanoseconds for one pair of the problem's parts: the scalar twin first, then each vector width that runs here.
pub fn kernel_timings(problem: &Problem) -> Vec<(&'static str, f64)> {
    let instance = Instance::new(problem);
    let clock = Clock::start(&Options::default());
    let Some(model) = Model::new(&instance, Default::default(), &clock) else { return Vec::new() };
    let pairs = random_pairs(&model, 20_000);
    let time = |overlap: &dyn Fn(Placed, Placed) -> Option<Overlap>| {
        let pass = |_| {
            let start = Instant::now();
            for [a, b] in &pairs {
                black_box(overlap(model.placed(a), model.placed(b)));
            }
            start.elapsed().as_secs_f64() * 1e9 / pairs.len() as f64
        };
        (0..9).map(pass).fold(f64::MAX, f64::min)
    };
    let vectors = Kernel::available()
        .into_iter()
        .map(|kernel| (kernel.name(), time(&|a, b| kernel.overlap(a, b, model.settings.skin))));
    [("scalar", time(&|a, b| scalar::overlap(a, b, model.settings.skin)))].into_iter().chain(vectors).collect()
}

/// The search's bodies at random poses, for the kernel's tests.
#[cfg(test)]
pub mod test_bodies {
    pub use crate::search::model::Model;
    pub use crate::search::pose::BodyPose;

    use super::*;
    use crate::{Budget, Item, Stock, StockForm};
    use freenest_geometry::{Contour, Point, Shape};

    pub fn with_pairs(count: usize, test: impl Fn(&Model, &[[BodyPose; 2]])) {
        let star = |points: u32| {
            let corner = |k: u32| {
                Point::from_angle(f64::from(k) * std::f64::consts::PI / f64::from(points))
                    * [90.0, 55.0][k as usize % 2]
            };
            Shape::from(Contour::polygon((0..2 * points).map(corner)))
        };
        let ring = Shape::new(Contour::circle(Point::ZERO, 120.0), vec![Contour::circle(Point::ZERO, 90.0)]);
        let shapes = [star(5), star(150), ring, Shape::rectangle(200.0, 20.0), Shape::rectangle(60.0, 50.0)];
        let items = shapes.map(|shape| Item { mirror: true, ..Item::new(shape, 1) });
        let problem = Problem::new(items.to_vec(), vec![Stock::new(StockForm::Roll { width: 1000.0 })]);
        let options = Options { budget: Budget::Effort(1.0), ..Options::default() };
        let instance = Instance::new(&problem);
        let model = Model::new(&instance, Default::default(), &Clock::start(&options)).unwrap();
        test(&model, &random_pairs(&model, count));
    }
}
