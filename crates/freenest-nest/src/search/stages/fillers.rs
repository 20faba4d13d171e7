//! Fillers: as many as fit in the room that the required parts leave on their sheets.

use super::Stages;
use crate::search::fill::{Filler, worths};
use crate::search::model::Model;
use crate::search::plan::{Bin, Plan};
use crate::search::start::boxes::BoxPacker;
use crate::search::start::greedy::Greedy;
use crate::search::start::lattice::Lattices;

/// Packings of boxes that are tried for each sheet.
const BOX_TRIES: usize = 8;

impl<'a> Stages<'a, '_> {
    /// Adds fillers to the best plan. With no required parts, that is one piece of the first sheet that takes any.
    pub(super) fn add_fillers(&mut self, boxes: &BoxPacker, model: Option<&'a Model<'a>>) {
        let (order, mut plan) = (self.order, self.best.clone());
        if plan.bins.is_empty() {
            let takes_any =
                |stock: &usize| !order.is_roll(*stock) && order.fillers(*stock, 0.0).iter().any(|&count| count > 0);
            plan.bins.extend((0..order.bounds.len()).find(takes_any).map(Bin::empty));
        }
        // Fillers do not make a roll longer.
        let mut lengths = vec![f64::MAX; order.bounds.len()];
        for bin in &plan.bins {
            let own = if order.is_roll(bin.stock) {
                bin.sheet(model).used_length(order.problem)
            } else {
                order.bounds[bin.stock].room.max.x
            };
            lengths[bin.stock] = lengths[bin.stock].min(own);
        }
        let lattices = model
            .zip(plan.bins.first())
            .and_then(|(model, bin)| Lattices::find(model, &order.fillers(bin.stock, lengths[bin.stock])));
        for bin in &mut plan.bins {
            *bin = self.top_up(bin, lengths[bin.stock], boxes, model, lattices.as_ref());
        }
        self.offer(&plan, model);

        let Some(model) = model.filter(|_| !plan.bins.is_empty()) else { return };
        let worth = worths(model, true)
            .into_iter()
            .enumerate()
            .map(|(item, worth)| if order.is_filler(item) { worth } else { 0.0 });
        let (mut filler, unplaced) = (Filler::new(model, worth.collect()), plan.pool);
        plan.pool = (0..unplaced.len()).map(|item| if order.is_filler(item) { usize::MAX / 4 } else { 0 }).collect();
        while !self.clock.is_over() {
            filler.turn(&mut plan, |bin| (lengths[bin.stock] / model.unit) as f32, self.clock, 1.0, &mut self.rng);
            self.offer(&Plan { bins: plan.bins.clone(), pool: unplaced.clone() }, Some(model));
        }
    }

    /// The fullest that a bin gets with fillers as boxes, as true shapes, or in lattices.
    fn top_up(
        &mut self,
        bin: &Bin,
        length: f64,
        boxes: &BoxPacker,
        model: Option<&'a Model<'a>>,
        lattices: Option<&Lattices>,
    ) -> Bin {
        let (order, pool) = (self.order, self.order.fillers(bin.stock, length));
        let (ranked, exact) =
            (order.ranked(&pool, true), Bin { exact: bin.sheet(model).placements, spots: Vec::new(), ..bin.clone() });
        let mut fullest = boxes.pack(exact, &pool, &ranked, length, BOX_TRIES, &mut self.rng).0;
        let Some(model) = model else { return fullest };
        for lattices in [None].into_iter().chain(lattices.map(Some)) {
            let packed = Greedy { lattices, ..self.greedy(model) }.pack(
                bin.clone(),
                &pool,
                &ranked,
                (length / model.unit) as f32,
                &mut self.rng,
            );
            fullest = packed.filter(|packed| packed.area(order) >= fullest.area(order)).unwrap_or(fullest);
        }
        fullest
    }
}
