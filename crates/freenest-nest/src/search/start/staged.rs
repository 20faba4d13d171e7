//! Starts that are built in stages: the largest parts are nested tightly alone, then the next join them, and so on.
//!
//! Among small parts, large ones hardly move, as the small always give way. Alone they soon find how they fit.

use super::greedy::Greedy;
use crate::search::model::Model;
use crate::search::plan::{Bin, Pool};
use crate::search::strip::shorten_each;

use fastrand::Rng;

/// The last stage is not shortened here, but in the population.
const STAGES: usize = 4;

/// A start in the making.
struct Growing {
    bin: Bin,
    ranked: Vec<usize>,
    /// The parts that are still to join it, stage by stage, the next last.
    batches: Vec<Pool>,
}

impl Growing {
    /// `disorder` is how far the logarithm of a part's footprint may be misjudged, so that starts differ.
    fn new(model: &Model, whole: &Bin, disorder: f64, rng: &mut Rng) -> Growing {
        let order = model.order;
        let emptied = Bin { spots: Vec::new(), ..whole.clone() };
        let pool = Bin { exact: Vec::new(), ..whole.clone() }.counts(order.parts.len());
        let sizes: Vec<f64> = order.parts.iter().map(|part| part.footprint.ln() + disorder * rng.f64()).collect();
        let mut ranked = order.ranked(&pool, false);
        ranked.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        let mut batches = vec![vec![0; pool.len()]; STAGES];
        let mut before = 0.0;
        let total = order.area_of(&pool);
        for &item in &ranked {
            let first = model.settings.first_stage;
            let stage = (1.0 + (before / total - first) / (1.0 - first) * (STAGES - 1) as f64) as usize;
            batches[STAGES - 1 - stage.min(STAGES - 1)][item] = pool[item];
            before += pool[item] as f64 * order.parts[item].area;
        }
        Growing { bin: emptied, ranked, batches }
    }

    /// Packs the next batch, unless some of it finds no place.
    fn grown(mut self, greedy: &Greedy, right: f32, rng: &mut Rng) -> Option<Growing> {
        let batch = self.batches.pop()?;
        let wanted = self.bin.spots.len() + batch.iter().sum::<usize>();
        self.bin = greedy.pack(self.bin, &batch, &self.ranked, right, rng)?;
        if self.bin.spots.len() == wanted { Some(self) } else { None }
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
    let right = whole.reach(model) + model.endless_wall(whole.stock, &whole.counts(model.order.parts.len()));
    let disorder = |index: usize| if index == 0 { 0.0 } else { model.settings.disorder };
    let mut growing: Vec<Growing> = (0..count).map(|k| Growing::new(model, &whole, disorder(k), rng)).collect();
    for stages_left in (0..STAGES).rev() {
        growing = growing.into_iter().filter_map(|start| start.grown(greedy, right, rng)).collect();
        if stages_left > 0 && !growing.is_empty() {
            let bins = starts.iter_mut().chain(growing.iter_mut().map(|start| &mut start.bin)).collect();
            shorten_each(model, bins, clock, clock.part_way(1.0 / stages_left as f64, until), rng);
            on_stage(starts[0].clone());
        }
    }
    starts.extend(growing.into_iter().map(|start| start.bin));
}
