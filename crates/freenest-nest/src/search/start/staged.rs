//! Starts that are built in stages: the largest parts are nested tightly alone, then the next join them, and so on.
//!
//! Among small parts, large ones hardly move, as the small always give way. Alone they soon find how they fit.

use super::greedy::Greedy;
use crate::search::model::Model;
use crate::search::solution::{Bin, Pool};
use crate::search::strip::shorten_each;

use fastrand::Rng;

/// The last stage is not shortened here, but in the population.
const STAGES: usize = 4;

/// A start under construction.
struct PartialStart {
    bin: Bin,
    ranked: Vec<usize>,
    /// The parts that are still to join it, stage by stage, the next last.
    batches: Vec<Pool>,
}

impl PartialStart {
    /// `order_noise` is how far the logarithm of a part's footprint may be misjudged, so that starts differ.
    fn new(model: &Model, whole: &Bin, order_noise: f64, rng: &mut Rng) -> PartialStart {
        let instance = model.instance;
        let emptied = Bin { poses: Vec::new(), ..whole.clone() };
        let pool = Bin { exact: Vec::new(), ..whole.clone() }.counts(instance.parts.len());
        let sizes: Vec<f64> = instance.parts.iter().map(|part| part.footprint.ln() + order_noise * rng.f64()).collect();
        let mut ranked = instance.ranked(&pool, false);
        ranked.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        let mut batches = vec![vec![0; pool.len()]; STAGES];
        let mut before = 0.0;
        let total = instance.area_of(&pool);
        for &item in &ranked {
            let first = model.settings.first_stage_share;
            let stage = (1.0 + (before / total - first) / (1.0 - first) * (STAGES - 1) as f64) as usize;
            batches[STAGES - 1 - stage.min(STAGES - 1)][item] = pool[item];
            before += pool[item] as f64 * instance.parts[item].area;
        }
        PartialStart { bin: emptied, ranked, batches }
    }

    /// Packs the next batch, unless some of it finds no place.
    fn grown(mut self, greedy: &Greedy, right: f32, rng: &mut Rng) -> Option<PartialStart> {
        let batch = self.batches.pop()?;
        let wanted = self.bin.poses.len() + batch.iter().sum::<usize>();
        self.bin = greedy.pack(self.bin, &batch, &self.ranked, right, rng)?;
        if self.bin.poses.len() == wanted { Some(self) } else { None }
    }
}

/// Up to `count` more starts with the parts of `starts[0]`, built by about the share `until` of the budget. The
/// `starts` that are whole already are shortened meanwhile, and `on_stage` is shown the first.
pub fn add_staged(
    greedy: &Greedy,
    starts: &mut Vec<Bin>,
    count: usize,
    until: f64,
    rng: &mut Rng,
    mut on_stage: impl FnMut(Bin),
) {
    let model = greedy.model;
    let clock = greedy.clock;
    let whole = starts[0].clone();
    let right = whole.reach(model) + model.endless_wall(whole.stock, &whole.counts(model.instance.parts.len()));
    let order_noise = |index: usize| if index == 0 { 0.0 } else { model.settings.order_noise };
    let mut partial: Vec<PartialStart> =
        (0..count).map(|k| PartialStart::new(model, &whole, order_noise(k), rng)).collect();
    for stages_left in (0..STAGES).rev() {
        partial = partial.into_iter().filter_map(|start| start.grown(greedy, right, rng)).collect();
        if stages_left > 0 && !partial.is_empty() {
            let bins = starts.iter_mut().chain(partial.iter_mut().map(|start| &mut start.bin)).collect();
            shorten_each(model, bins, clock, clock.part_way(1.0 / stages_left as f64, until), rng);
            on_stage(starts[0].clone());
        }
    }
    starts.extend(partial.into_iter().map(|start| start.bin));
}
