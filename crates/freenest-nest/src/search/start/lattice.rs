//! Many copies of one part, in the densest lattice of single parts or of pairs turned half way round.
//!
//! Each part is cut into thin rows. How near two parts may come along the rows then depends only on how many rows
//! apart they are, so every lattice can be tried with a few table look-ups.

use crate::collision::{Aabb, Frame, x_at};
use crate::search::model::Model;
use crate::search::overlap::Separator;
use crate::search::pose::BodyPose;
use rayon::prelude::*;
use std::collections::HashMap;

/// Rows across a part. A lattice is loose by about one of them.
const ROWS: f32 = 160.0;
/// Copies from which a lattice is worth finding, and the most part types that get one.
const MIN_COPIES: usize = 8;
const MAX_TYPES: usize = 8;
/// The most angles tried for a part, and the most lattices kept.
const MAX_ANGLES: usize = 36;
const KEPT: usize = 12;
/// Starting points tried along each of a lattice's two directions.
const SHIFTS: usize = 4;

/// Rows of parts along `axis`. All pairs of numbers are along it, then across it.
#[derive(Clone)]
struct Lattice {
    axis: usize,
    /// The one or two parts of a cell, and where each lies in it.
    cell: Vec<Member>,
    period: f32,
    /// From one row to the next.
    next_row: [f32; 2],
}

#[derive(Clone, Copy)]
struct Member {
    pose: BodyPose,
    offset: [f32; 2],
}

/// What one part of a cell forbids to another.
struct Rule<'a> {
    table: &'a Forbidden,
    /// Where the second lies from the first within one cell: along the rows, and in rows.
    along: f32,
    up: i32,
}

pub struct Lattices<'a> {
    model: &'a Model<'a>,
    of_item: HashMap<usize, Vec<Lattice>>,
}

impl<'a> Lattices<'a> {
    /// Lattices for the parts whose copies take most of the pool's area, if there are any.
    pub fn find(model: &'a Model<'a>, pool: &[usize]) -> Option<Lattices<'a>> {
        let area = |item: usize| pool[item] as f64 * model.instance.parts[item].area;
        let total = model.instance.area_of(pool);
        let mut items: Vec<usize> =
            (0..pool.len()).filter(|&item| pool[item] >= MIN_COPIES && area(item) > 0.1 * total).collect();
        items.truncate(MAX_TYPES);
        if items.iter().map(|&item| area(item)).sum::<f64>() <= 0.5 * total {
            return None;
        }
        Some(Lattices { model, of_item: items.par_iter().map(|&item| (item, densest(model, item))).collect() })
    }

    /// The work that finding them took.
    pub fn work(&self) -> u64 {
        20_000_000 * self.of_item.len() as u64
    }

    /// Lays each type that has a lattice, in bands from the left, and takes the copies from the pool.
    pub fn lay(&self, separator: &mut Separator, pool: &mut [usize], ranked: &[usize]) {
        let mut room = separator.layout.walls;
        for &item in ranked {
            let Some(lattices) = self.of_item.get(&item) else { continue };
            let wanted = pool[item];
            let ample =
                3.0 * wanted as f32 * self.model.variant(2 * item as u32).body.size.powi(2) / (room[3] - room[1]);
            let reach = 4.0 * self.model.variant(2 * item as u32).body.radius;
            let band = [room[0], room[1], room[2].min(room[0] + ample + reach), room[3]];
            let layouts = lattices
                .iter()
                .flat_map(|lattice| (0..SHIFTS * SHIFTS).map(move |shift| lattice.sites(band, shift, wanted)));
            let merit = |sites: &Vec<BodyPose>| (sites.len(), sites.last().map_or(0.0, |pose| -pose.right()));
            let Some(sites) = layouts.reduce(|a, b| if merit(&b) > merit(&a) { b } else { a }) else { continue };
            separator.work += (KEPT * SHIFTS * SHIFTS * 60 * (sites.len() + 20)) as u64;
            for site in sites {
                let slot = separator.vacant_slot();
                let settled = separator.refine(slot, site, f32::MAX);
                if settled.cost == 0.0 && separator.crosses_nothing(slot, &settled.pose) {
                    separator.layout.put(slot, settled.pose);
                    pool[item] -= 1;
                    room[0] = room[0].max(site.right() + 2.0 * self.model.half_gap + separator.layout.skin());
                }
            }
        }
    }
}

impl Lattice {
    /// Up to `wanted` places within `room`, from the left. `shift` chooses among the starting points.
    fn sites(&self, room: Aabb, shift: usize, wanted: usize) -> Vec<BodyPose> {
        let along = self.axis;
        let across = 1 - self.axis;
        // Each start puts one of the cell's parts, in one of the first rows, against the walls.
        let anchor = |index: usize, side: usize, axis: usize| {
            let Member { pose, offset } = self.cell[index % self.cell.len()];
            room[axis] - pose.extent[axis] - offset[side] + 1e-4
        };
        let start = [
            anchor(shift, 0, along) - (shift % SHIFTS / 2) as f32 * self.next_row[0],
            anchor(shift / SHIFTS, 1, across),
        ];
        let start = [start[0] - (shift / SHIFTS / 2) as f32 * self.period / 4.0, start[1]];
        let mut sites = Vec::new();
        for &Member { pose, offset } in &self.cell {
            let range = |axis: usize, origin: f32, step: f32| {
                let low = room[axis] - pose.extent[axis] - origin;
                let high = room[axis + 2] - pose.extent[axis + 2] - origin;
                (low / step).ceil() as i32..=(high / step).floor() as i32
            };
            for row in range(across, start[1] + offset[1], self.next_row[1]) {
                let origin = [0, 1].map(|side| start[side] + offset[side] + row as f32 * self.next_row[side]);
                sites.extend(range(along, origin[0], self.period).map(|column| {
                    let at = [origin[0] + column as f32 * self.period, origin[1]];
                    pose.at([at[along], at[across]])
                }));
            }
        }
        sites.sort_by(|a, b| a.right().total_cmp(&b.right()));
        sites.truncate(wanted);
        sites
    }
}

fn densest(model: &Model, item: usize) -> Vec<Lattice> {
    let variant = model.variant(2 * item as u32);
    let mut found = Vec::new();
    for pose in variant.masks.iter().take(MAX_ANGLES).map(|mask| mask.pose) {
        let turned = model.allowed(pose.body, Frame { cos: -pose.frame.cos, sin: -pose.frame.sin, ..pose.frame });
        for axis in 0..2 {
            let step = (pose.extent[3 - axis] - pose.extent[1 - axis] + 2.0 * model.half_gap) / ROWS;
            let first = Profile::new(model, pose, axis, step);
            found.extend(first.single(axis, step));
            found.extend(turned.and_then(|turned| first.paired(&Profile::new(model, turned, axis, step), axis, step)));
        }
    }
    let area = |lattice: &Lattice| lattice.period * lattice.next_row[1] / lattice.cell.len() as f32;
    found.sort_by(|a, b| area(a).total_cmp(&area(b)));
    found.dedup_by(|a, b| {
        a.axis == b.axis && (a.period - b.period).abs() + (a.next_row[1] - b.next_row[1]).abs() < 1e-3
    });
    found.truncate(KEPT);
    found
}

/// Where a part begins and ends in each of its rows, with its skin.
struct Profile {
    pose: BodyPose,
    first_row: i32,
    spans: Vec<[f32; 2]>,
}

/// For each difference in rows, the shifts along them at which a second part would hit the first.
struct Forbidden {
    min_rise: i32,
    spans: Vec<[f32; 2]>,
}

impl Forbidden {
    fn between(first: &Profile, second: &Profile) -> Forbidden {
        let mut spans = vec![[f32::MAX, f32::MIN]; first.spans.len() + second.spans.len() - 1];
        for (row, theirs) in second.spans.iter().rev().enumerate() {
            for (span, ours) in spans[row..].iter_mut().zip(&first.spans) {
                let low = ours[0] - theirs[1];
                let high = ours[1] - theirs[0];
                *span = [if low < span[0] { low } else { span[0] }, if high > span[1] { high } else { span[1] }];
            }
        }
        Forbidden { min_rise: first.first_row - second.first_row - second.spans.len() as i32 + 1, spans }
    }

    fn at(&self, rise: i32) -> Option<[f32; 2]> {
        self.spans.get(usize::try_from(rise - self.min_rise).ok()?).copied()
    }
}

impl Profile {
    fn new(model: &Model, pose: BodyPose, axis: usize, step: f32) -> Profile {
        let pad = model.settings.skin * 0.3;
        let body = &model.variant(pose.body).body;
        let turned = |point: [f32; 2]| {
            let placed = pose.frame.apply(point);
            [placed[axis], placed[1 - axis]]
        };
        let edges: Vec<[[f32; 2]; 2]> =
            body.view.edges.iter().map(|edge| [turned(edge.start), turned(edge.end)]).collect();
        let row_of = |height: f32| (height / step).floor() as i32;
        let rows = |[a, b]: [[f32; 2]; 2]| row_of(a[1].min(b[1]) - pad)..=row_of(a[1].max(b[1]) + pad);
        let first_row = edges.iter().map(|&edge| *rows(edge).start()).fold(i32::MAX, i32::min);
        let last_row = edges.iter().map(|&edge| *rows(edge).end()).fold(i32::MIN, i32::max);
        let mut spans = vec![[f32::MAX, f32::MIN]; (last_row - first_row + 1) as usize];
        for [a, b] in edges {
            for row in rows([a, b]) {
                let p = x_at(a, b, row as f32 * step - pad, a[0]);
                let q = x_at(a, b, (row + 1) as f32 * step + pad, b[0]);
                let span = &mut spans[(row - first_row) as usize];
                *span = [span[0].min(p.min(q) - pad), span[1].max(p.max(q) + pad)];
            }
        }
        Profile { pose, first_row, spans }
    }

    fn single(&self, axis: usize, step: f32) -> Option<Lattice> {
        let own = Forbidden::between(self, self);
        let period = own.at(0)?[1];
        let (shift, rise) = next_row(
            &[Rule { table: &own, along: 0.0, up: 0 }],
            period,
            self.spans.len() as i32 / 3,
            2 * self.spans.len() as i32,
        )?;
        Some(Lattice {
            axis,
            cell: vec![Member { pose: self.pose, offset: [0.0; 2] }],
            period,
            next_row: [shift, rise as f32 * step],
        })
    }

    /// The best lattice in which `other` touches this part from the right, at any height.
    fn paired(&self, other: &Profile, axis: usize, step: f32) -> Option<Lattice> {
        let [own, theirs, forth, back] =
            [(self, self), (other, other), (self, other), (other, self)].map(|(a, b)| Forbidden::between(a, b));
        let own_period = own.at(0)?[1];
        let rows = self.spans.len() as i32;
        let mut best: Option<(f32, Lattice)> = None;
        for rise in (0..forth.spans.len() as i32).map(|index| index + forth.min_rise) {
            let [low, high] = forth.at(rise)?;
            let period = own_period.max(high - low);
            let highest = best.as_ref().map_or(3 * rows, |(area, _)| (area / period) as i32 - 1);
            let rules = [(&own, 0.0, 0), (&theirs, 0.0, 0), (&forth, high, rise), (&back, -high, -rise)]
                .map(|(table, along, up)| Rule { table, along, up });
            let lowest = (2.0 * self.spans.iter().map(|span| span[1] - span[0]).sum::<f32>() / period) as i32 - 1;
            if let Some((shift, next)) = next_row(&rules, period, lowest.max(rows / 3), highest) {
                let cell = vec![
                    Member { pose: self.pose, offset: [0.0; 2] },
                    Member { pose: other.pose, offset: [high, rise as f32 * step] },
                ];
                best =
                    Some((period * next as f32, Lattice { axis, cell, period, next_row: [shift, next as f32 * step] }));
            }
        }
        best.map(|(_, lattice)| lattice)
    }
}

/// The shift and the least rise, from `lowest` to `highest` rows, at which a row of parts clears those below it.
fn next_row(rules: &[Rule], period: f32, lowest: i32, highest: i32) -> Option<(f32, i32)> {
    for rise in lowest.max(1)..=highest {
        let span =
            |rule: &Rule, rows: i32| rule.table.at(rows * rise + rule.up).map(|span| span.map(|end| end - rule.along));
        let nearest = || rules.iter().filter_map(|rule| span(rule, 1));
        if nearest().any(|[low, high]| high - low > period) {
            continue;
        }
        for shift in [0.0].into_iter().chain(nearest().map(|[_, high]| high)) {
            let misses = |rows: i32, [low, high]: [f32; 2]| {
                (rows as f32 * shift - high + 1e-5).rem_euclid(period) <= period - (high - low) + 2e-5
            };
            if (1..=5).all(|rows| rules.iter().filter_map(|rule| span(rule, rows)).all(|span| misses(rows, span))) {
                return Some((shift.rem_euclid(period), rise));
            }
        }
    }
    None
}
