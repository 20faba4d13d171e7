//! Every vector routine against its scalar twin, on each instruction set that this processor has.

use super::*;
use crate::search::test_bodies::{BodyPose, Model, with_pairs};
use fastrand::Rng;
use freenest_geometry::Solid;

const CELL: f32 = 0.07;
const WINDOW: Cells = [50, 25, 95, 62];

fn is_close(a: f32, b: f32) -> bool {
    (a - b).abs() <= 1e-4 * (1.0 + b.abs())
}

fn are_close(a: Option<Overlap>, b: Option<Overlap>) -> bool {
    let numbers = |c: Overlap| [[c.energy, c.deepest].as_slice(), &c.force, &c.stiffness].concat();
    numbers(a.unwrap_or_default()).into_iter().zip(numbers(b.unwrap_or_default())).all(|(a, b)| is_close(a, b))
}

/// The first part of each pair, drawn by the scalar twin.
fn coverages(model: &Model, pairs: &[[BodyPose; 2]]) -> Vec<Coverage> {
    let mut coverages = vec![Coverage::default(); pairs.len()];
    for (coverage, [pose, _]) in coverages.iter_mut().zip(pairs) {
        scalar::draw(coverage, model.placed(pose), cells_under(pose.bounds(0.0), CELL), CELL);
    }
    coverages
}

fn cost_map_of(coverages: &[Coverage], add_coverage: impl Fn(&mut CostMap, &Coverage)) -> CostMap {
    let mut cost_map = CostMap::default();
    cost_map.clear(WINDOW);
    for coverage in coverages {
        add_coverage(&mut cost_map, coverage);
    }
    cost_map
}

fn sums_in_window(cost_map: &CostMap) -> Vec<u16> {
    let row = |row: i32| &cost_map.sums[cost_map.offset(WINDOW[0], row)..cost_map.offset(WINDOW[2], row)];
    (WINDOW[1]..=WINDOW[3]).flat_map(row).copied().collect()
}

#[test]
fn the_depth_between_parts_equals_the_scalar_twins() {
    with_pairs(3000, |model, pairs| {
        for kernel in Kernel::available() {
            let mut touching = 0;
            let mut differing = 0;
            for [a, b] in pairs {
                let [a, b] = [a, b].map(|pose| model.placed(pose));
                let plain = scalar::overlap(a, b, 0.003);
                touching += usize::from(plain.is_some());
                differing += usize::from(!are_close(kernel.overlap(a, b, 0.003), plain));
            }
            // A fused multiply can round a probe on a cell's edge into the next cell.
            assert!(touching > 1000 && differing <= 6, "{}: {differing} of {touching} differ", kernel.name());
        }
    });
}

#[test]
fn the_depth_past_walls_equals_the_scalar_twins() {
    with_pairs(600, |model, pairs| {
        let walls = [4.2, 2.3, 5.9, 3.6];
        for kernel in Kernel::available() {
            let mut touching = 0;
            for ([pose, _], sides) in pairs.iter().zip((0..16).cycle()) {
                let plain = scalar::overhang(model.placed(pose), walls, sides);
                touching += usize::from(plain.is_some());
                assert!(are_close(kernel.overhang(model.placed(pose), walls, sides), plain), "{}", kernel.name());
            }
            assert!(touching > 200, "{touching}");
        }
    });
}

#[test]
fn rough_energy_equals_the_scalar_twins() {
    with_pairs(3000, |model, pairs| {
        for kernel in Kernel::available() {
            let mut touching = 0;
            let mut differing = 0;
            for [a, b] in pairs {
                let [a, b] = [a, b].map(|pose| model.placed(pose));
                let plain = scalar::rough_energy(a, b);
                touching += usize::from(plain > 0.0);
                differing += usize::from((kernel.rough_energy(a, b) - plain).abs() > 1e-4 * plain + 1e-8);
            }
            assert!(touching > 1000 && differing <= 6, "{}: {differing} of {touching} differ", kernel.name());
        }
    });
}

#[test]
fn extents_equal_the_scalar_twins() {
    with_pairs(300, |model, pairs| {
        for kernel in Kernel::available() {
            for pose in pairs.iter().flatten() {
                let Placed { body, frame } = model.placed(pose);
                let fast = kernel.extent(&body.hull, frame.cos, frame.sin);
                let plain = scalar::extent(&body.hull, frame.cos, frame.sin);
                assert!((0..4).all(|side| is_close(fast[side], plain[side])), "{}: {fast:?} {plain:?}", kernel.name());
            }
        }
    });
}

#[test]
fn box_queries_equal_the_scalar_twins() {
    // Whole numbers, so that many boxes only touch.
    let mut rng = Rng::with_seed(1);
    let mut random_box = || {
        let [x, y, width, height] = [0..20, 0..20, 1..8, 1..8].map(|range| f32::from(rng.u8(range)));
        [x, y, x + width, y + height]
    };
    let mut blocks = Vec::new();
    for block in 0..11 {
        let boxes: [Aabb; 8] = std::array::from_fn(|_| random_box());
        let sides = std::array::from_fn(|side| boxes.map(|own| own[side]));
        blocks.push(BoxBlock { sides, ids: std::array::from_fn(|lane| 8 * block + lane as u32) });
    }
    for kernel in Kernel::available() {
        let mut fast = Vec::new();
        let mut plain = Vec::new();
        for _ in 0..200 {
            let query = random_box();
            kernel.overlapping(&blocks, query, &mut fast);
            scalar::overlapping(&blocks, query, &mut plain);
        }
        assert!(plain.len() > 500 && fast == plain, "{}", kernel.name());
    }
}

#[test]
fn drawn_bodies_equal_the_scalar_twins() {
    with_pairs(100, |model, pairs| {
        for kernel in Kernel::available() {
            let mut covered = 0;
            let mut differing = 0;
            for (plain, [pose, _]) in coverages(model, pairs).iter().zip(pairs) {
                let mut fast = Coverage::default();
                kernel.draw(&mut fast, model.placed(pose), plain.cells, CELL);
                for row in plain.cells[1]..plain.cells[3] {
                    for column in plain.cells[0]..plain.cells[2] {
                        covered += usize::from(plain.at(column, row) > 0);
                        differing += usize::from(fast.at(column, row) != plain.at(column, row));
                    }
                }
            }
            assert!(covered > 5000 && differing <= 6, "{}: {differing} of {covered} differ", kernel.name());
        }
    });
}

#[test]
fn weighted_cover_and_its_column_sums_equal_the_scalar_twins() {
    with_pairs(30, |model, pairs| {
        let coverages = coverages(model, pairs);
        for kernel in Kernel::available() {
            // So heavy that the sums wrap.
            let mut fast = cost_map_of(&coverages, |cost_map, coverage| kernel.add_coverage(cost_map, coverage, 120));
            let mut plain = cost_map_of(&coverages, |cost_map, coverage| scalar::add_coverage(cost_map, coverage, 120));
            assert!(sums_in_window(&plain).iter().any(|&sum| sum > 5000));
            assert_eq!(sums_in_window(&fast), sums_in_window(&plain), "{}", kernel.name());
            kernel.accumulate(&mut fast);
            scalar::accumulate(&mut plain);
            assert_eq!(sums_in_window(&fast), sums_in_window(&plain), "{}", kernel.name());
        }
    });
}

#[test]
fn the_cheapest_position_of_each_tile_equals_the_scalar_twins() {
    with_pairs(5, |model, pairs| {
        let mut cost_map =
            cost_map_of(&coverages(model, pairs), |cost_map, coverage| scalar::add_coverage(cost_map, coverage, 7));
        scalar::accumulate(&mut cost_map);
        let runs = [[0, 0, 4], [1, 1, 3], [2, 0, 6]].map(|[column, run_start, run_end]| {
            [run_start, run_end].map(|row| cost_map.offset(WINDOW[0] + column, WINDOW[1] + row))
        });
        let slide = Slide { runs: &runs, columns: 43, rows: 30, bias: [5, 3] };
        for kernel in Kernel::available() {
            for limit in [u16::MAX, 100] {
                let mut fast = Vec::new();
                let mut plain = Vec::new();
                kernel.slide(&cost_map, &slide, u16::MAX, &mut |cost, column, row| {
                    fast.push((cost, column, row));
                    limit
                });
                scalar::slide(&cost_map, &slide, u16::MAX, &mut |cost, column, row| {
                    plain.push((cost, column, row));
                    limit
                });
                assert_eq!(fast, plain, "{}", kernel.name());
                assert_eq!(plain.len() == 6 * 4 && plain.iter().any(|&(cost, ..)| cost > 400), limit == u16::MAX);
            }
        }
    });
}

#[test]
fn reads_that_would_overflow_or_leave_the_raster_are_refused() {
    let cost_map = cost_map_of(&[], |_, _| {});
    let stride = cost_map.offset(WINDOW[0], WINDOW[1] + 1);
    let last_start = cost_map.sums.len() - 7 * stride - 16;
    for kernel in Kernel::available() {
        let is_refused = |run_end: usize, columns: usize, rows: usize| {
            let slide = Slide { runs: &[[0, run_end]], columns, rows, bias: [0, 0] };
            let Err(panic) = std::panic::catch_unwind(|| kernel.slide(&cost_map, &slide, 0, &mut |_, _, _| 0)) else {
                return false;
            };
            // By the guard itself, since a release build has no overflow checks.
            panic.downcast_ref::<&str>().is_some_and(|message| message.contains("leaves its"))
        };
        assert!(!is_refused(last_start, 16, 8));
        assert!(is_refused(last_start + 1, 16, 8) && is_refused(last_start, 17, 8) && is_refused(last_start, 16, 9));
        assert!(is_refused(usize::MAX - 20, 16, 8), "the offset wraps");
        assert!(is_refused(0, usize::MAX - 3, 8), "the columns wrap");
        assert!(is_refused(0, 16, usize::MAX / stride + 9), "the rows wrap");
        assert!(is_refused(0, 16, usize::MAX) && is_refused(0, 16, 0));
    }
    for cells in [[5, 0, 4, 1], [i32::MIN, 0, i32::MAX, 1]] {
        assert!(std::panic::catch_unwind(|| CostMap::default().clear(cells)).is_err());
    }
}

#[test]
fn a_pose_that_is_not_a_number_stays_within_the_field() {
    with_pairs(1, |model, pairs| {
        let [a, b] = pairs[0];
        for kernel in Kernel::available() {
            for far in [f32::NAN, f32::INFINITY, -1e30] {
                let overlap = kernel.overlap(model.placed(&a.at([far, far])), model.placed(&b), 0.003);
                assert!(overlap.is_none(), "{} at {far}", kernel.name());
            }
        }
    });
}

#[test]
fn the_field_sees_the_overlaps_that_the_true_curves_have() {
    with_pairs(600, |model, pairs| {
        let target = |pose: &BodyPose| {
            let placed = model.placement(pose, 0);
            Solid::new(&model.instance.problem.items[placed.item].shape.placed(&placed.pose))
        };
        for &[a, b] in pairs {
            let seen = model.kernel.overlap(model.placed(&a), model.placed(&b), 0.003).is_some();
            let crosses = model.placed(&a).body.crosses(a.frame, model.placed(&b).body, b.frame);
            assert!(seen || crosses || target(&a).conflict(&target(&b), 0.0, 0.002).is_none(), "missed {a:?} {b:?}");
            assert!(!seen || target(&a).conflict(&target(&b), 4.0, 0.002).is_some(), "imagined {a:?} {b:?}");
        }
    });
}
