//! Valid jobs, made at random from every built-in profile and its options. None may be refused.
//!
//! `FREENEST_SEEDS=2000` runs more of them, and `FREENEST_FIRST_SEED` says where to start. The files of a job that is
//! refused are kept, in a folder that the failure names.

use crate::support::*;
use fastrand::Rng;
use freenest_dxf::Units;
use freenest_gcode::Machine;
use freenest_geometry::{Contour, Point, Rect, Shape};
use std::f64::consts::TAU;
use std::path::Path;

struct Generator {
    random: Rng,
    shop: Shop,
    /// The length of the job's unit, in mm.
    unit: f64,
    has_common_lines: bool,
    profile: toml::Table,
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Contour {
    Contour::rectangle(Rect::new(x0, y0, x1, y1))
}

/// Adds the keys of `more` to `table`, and to the tables in it.
fn merge(table: &mut toml::Table, more: toml::Table) {
    for (key, value) in more {
        match (table.get_mut(&key), value) {
            (Some(toml::Value::Table(inner)), toml::Value::Table(more)) => merge(inner, more),
            (_, value) => _ = table.insert(key, value),
        }
    }
}

impl Generator {
    fn between(&mut self, min: f64, max: f64) -> f64 {
        ((min + self.random.f64() * (max - min)) * 100.0).round() / 100.0
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn pick<Choice: Copy>(&mut self, choices: &[Choice]) -> Choice {
        choices[self.random.usize(..choices.len())]
    }

    fn set(&mut self, keys: &str) {
        merge(&mut self.profile, keys.parse().unwrap());
    }

    /// Sets one of `choices` in one profile of three.
    fn maybe_set(&mut self, choices: &[&str]) {
        if self.one_in(3) {
            let keys = self.pick(choices);
            self.set(keys);
        }
    }

    fn has(&self, key: &str, value: &str) -> bool {
        self.profile[key].as_str() == Some(value)
    }

    fn vary_profile(&mut self) {
        self.maybe_set(&["zero = 'lower-right'", "zero = 'upper-left'", "zero = 'upper-right'", "swap_axes = true"]);
        self.maybe_set(&["cut.direction = 'conventional'"]);
        self.maybe_set(&["cut.small_first = true", "cut.held_area = 6000"]);
        self.maybe_set(&["motion.clamp_height = 8", "program.line_numbers = true"]);
        self.maybe_set(&[
            "leads.length = 3",
            "leads = { length = 6, style = 'line' }",
            "leads = { length = 4, exit = 2 }",
        ]);
        if self.random.bool() {
            self.profile.remove("tabs");
        }
        if self.has("process", "mill") {
            self.vary_mill()
        } else {
            self.vary_beam()
        }
        self.maybe_set(&["scrap.free_remnant = true"]);
        if !self.profile.contains_key("tabs") {
            self.maybe_set(&["scrap.dice = 70", "scrap.dice = 200"]);
        }
    }

    fn vary_mill(&mut self) {
        self.maybe_set(&["z_zero = 'bed'", "z_zero = 'top'"]);
        self.maybe_set(&["cut.entry = 'plunge'", "cut.entry = 'helix'", "cut = { entry = 'ramp', ramp_angle = 10 }"]);
        self.maybe_set(&["cut.corners = 'dogbone'", "cut.corners = 't-bone'"]);
        self.maybe_set(&["cut.stepover = 80", "cut.clear_slugs = 0", "cut.breakthrough = 0"]);
        self.maybe_set(&["skin.thickness = 0.5", "tabs = { width = 4, height = 2, count = 2, slugs = false }"]);
        self.maybe_set(&["labels.depth = 0.3"]);
        self.maybe_set(&["flip.axis = 'y'", "program.split_tools = true", "program.canned_cycles = false"]);
        if !self.has_common_lines {
            self.maybe_set(&["cut.finish = 0.3", "cut = { finish = 0.5, finish_feed = 700 }"]);
            if !self.has("post", "grbl") && !self.has("post", "shopbot") {
                self.maybe_set(&["cut.compensation = 'controller'"]);
            }
        }
        if self.random.bool() {
            let [diameter, step_down] = [self.pick(&[3.0, 6.35, 8.0, 12.0]), self.pick(&[3.0, 5.0, 13.0])];
            let cutter = format!("diameter = {diameter}\nstep_down = {step_down}");
            merge(self.profile["tool"][0].as_table_mut().unwrap(), cutter.parse().unwrap());
        }
        self.maybe_set(&["chart = [{ thickness = [1, 20], feed = 1500, step_down = 4 }]"]);
    }

    fn vary_beam(&mut self) {
        self.maybe_set(&["tabs.width = 2", "tabs = { width = 1, count = 2, slugs = true }"]);
        self.maybe_set(&["beam = { small_hole = 20, overcut = 2 }"]);
        self.maybe_set(&["beam = { pierce_delay = 0.4, dynamic_power = false }"]);
        if self.has("process", "laser") {
            self.maybe_set(&["beam.kerf = 0.1", "beam.kerf = 0.5", "beam.passes = 2"]);
            self.maybe_set(&["labels.power = 90"]);
        } else {
            self.maybe_set(&["beam.kerf = 1", "beam.kerf = 2.4", "chart = [{ thickness = [1, 20], kerf = 1.8 }]"]);
        }
        if self.has("post", "qtplasmac") {
            self.maybe_set(&["beam.spot_holes = 6", "beam.material = 3", "engraving = {}\nlabels = {}"]);
        }
    }

    /// An outline that spans `width` by `height`, and whose lower left quarter is solid.
    fn outline(&mut self, width: f64, height: f64, kerf: f64) -> Contour {
        let polygon =
            |points: &[[f64; 2]]| Contour::polygon(points.iter().map(|&[x, y]| Point::new(x * width, y * height)));
        // Slots about as wide as one or two kerfs, whose two sides' kerfs meet.
        let slot = (self.between(0.7, 2.5) * kerf / width).clamp(0.02, 0.2) / 2.0;
        let [left, right] = [0.7 - slot, 0.7 + slot];
        match self.random.u8(..6) {
            0 => polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]),
            1 => polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]]),
            2 => polygon(&[[0.0, 0.0], [1.0, 0.0], [0.8, 1.0], [0.0, 0.7]]),
            3 => polygon(&[
                [0.0, 0.0],
                [1.0, 0.0],
                [1.0, 1.0],
                [right, 1.0],
                [right, 0.3],
                [left, 0.3],
                [left, 1.0],
                [0.0, 1.0],
            ]),
            4 => polygon(&[
                [0.0, 0.0],
                [1.0, 0.0],
                [1.0, 1.0],
                [right, 1.0],
                [right, 0.9],
                [0.9, 0.9],
                [0.9, 0.2],
                [0.52, 0.2],
                [0.52, 0.9],
                [left, 0.9],
                [left, 1.0],
                [0.0, 1.0],
            ]),
            _ => rectangle(0.0, 0.0, width, height),
        }
    }

    /// A part with holes and work on its faces.
    fn featured_part(&mut self, kerf: f64) -> Vec<u8> {
        let [width, height] = [self.between(70.0, 140.0), self.between(60.0, 110.0)];
        let mut curves = vec![("CUT", self.outline(width, height, kerf))];
        let at = |x: f64, y: f64| Point::new(x * width, y * height);
        if self.random.bool() {
            curves.push(("CUT", Contour::circle(at(0.15, 0.15), self.pick(&[2.5, 4.0, 7.0]))));
        }
        if self.one_in(3) {
            curves.push(("ENGRAVE", Contour::polyline([at(0.05, 0.3), at(0.3, 0.35), at(0.4, 0.1)])));
        }
        if self.has("process", "mill") {
            for (layer, curve) in [
                ("POCKET_2MM", rectangle(0.28 * width, 0.1 * height, 0.48 * width, 0.45 * height)),
                ("POCKET_1MM", rectangle(0.0, 0.3 * height, 0.25 * width, 0.3 * height + 14.0)),
                ("DRILL_2MM", Contour::circle(at(0.4, 0.05), 2.5)),
                ("BACK_POCKET_1MM", Contour::circle(at(0.2, 0.4), 8.0)),
            ] {
                if self.one_in(5) {
                    curves.push((layer, curve));
                }
            }
        }
        layered(curves)
    }

    fn plain_shape(&mut self, kerf: f64) -> Shape {
        let size = self.between(25.0, 90.0);
        match self.random.u8(..5) {
            0 => Contour::circle(Point::ZERO, size / 2.0).into(),
            1 => Shape::new(Contour::circle(Point::ZERO, 70.0), vec![Contour::circle(Point::ZERO, 58.0)]),
            2 => Shape::new(rectangle(0.0, 0.0, 170.0, 130.0), vec![rectangle(12.0, 12.0, 158.0, 118.0)]),
            3 => {
                let count = self.random.u8(5..10);
                let corner = |index: u8| {
                    Point::new(self.between(0.3, 0.6) * size, 0.0).rotated(TAU * f64::from(index) / f64::from(count))
                };
                Contour::polygon((0..count).map(corner)).into()
            }
            _ => self.outline(size, 0.7 * size, kerf).into(),
        }
    }

    /// In the job's units.
    fn lengths<const COUNT: usize>(&self, mm: [f64; COUNT]) -> String {
        format!("{:?}", mm.map(|mm| mm / self.unit))
    }

    fn parts(&mut self, kerf: f64) -> String {
        let mut text = String::new();
        for index in 0..self.random.u8(1..4) {
            let file = format!("p{index}.dxf");
            text += &format!("[[part]]\nname = 'p{index}'\n");
            if self.one_in(3) {
                let size = [self.between(15.0, 130.0), self.between(15.0, 70.0)];
                text += &format!("size = {}\nquantity = {}\n", self.lengths(size), self.random.u8(2..13));
                continue;
            }
            let drawing =
                if self.random.bool() { self.featured_part(kerf) } else { dxf([self.plain_shape(kerf)], Units::Mm) };
            self.shop.write(&file, drawing);
            text += &format!("file = '{file}'\nquantity = {}\n", self.random.u8(1..6));
            text += self.pick(&["", "", "", "mirror = true\n", "common_line = false\n", "rotation = 180\n"]);
        }
        text
    }

    fn stock(&mut self, thickness: f64) -> String {
        let [width, height] = [self.between(350.0, 600.0), self.between(260.0, 400.0)];
        let thickness = format!("thickness = {}\n", thickness / self.unit);
        let mut text = format!("[[stock]]\nsize = {}\n{thickness}", self.lengths([width, height]));
        if self.one_in(4) {
            let corner = self.lengths([0.0, 0.0, 20.0, 20.0]);
            let side = self.lengths([0.4 * width, height - 25.0, 0.4 * width + 40.0, height]);
            text += &format!("keep_out = [{corner}, {side}]\n");
        }
        if self.one_in(4) {
            let notch = self.between(60.0, 200.0);
            let offcut =
                polygon(&[[0.0, 0.0], [420.0, 0.0], [400.0, 330.0], [notch, 330.0], [notch, 220.0], [0.0, 190.0]]);
            self.shop.write("offcut.dxf", dxf([offcut], Units::Mm));
            text += &format!("[[stock]]\nfile = 'offcut.dxf'\n{thickness}");
        } else if self.one_in(8) {
            text += &format!("[[stock]]\ndiameter = {}\n{thickness}", 380.0 / self.unit);
        }
        text
    }

    fn nest(&mut self, machine: &Machine) -> String {
        let mut text = format!("[nest]\nseed = {}\ncommon_line = {}\n", self.random.u16(..), self.has_common_lines);
        let kerf = machine.least_gap();
        let gap = match self.random.u8(..6) {
            0 => Some(kerf + 1e-9),
            1 => Some(kerf * self.between(1.01, 2.2)),
            2 => Some(kerf + self.between(0.01, 14.0)),
            _ => None,
        };
        if let Some(gap) = gap {
            text += &format!("gap = {}\n", gap / self.unit);
        }
        if !self.one_in(4) {
            text += &format!("margin = {}\n", self.between(0.0, 30.0) / self.unit);
        }
        text += self.pick(&["", "", "rotation = 90\n", "rotation = 0\n"]);
        text += self.pick(&["", "", "", "mirror = true\n", "part_in_part = false\n"]);
        if !self.has_common_lines && self.one_in(12) {
            text += "cuts = 'guillotine'\n";
        }
        text
    }
}

/// A folder with `job.toml` and all that it names.
fn random_job(seed: usize) -> Shop {
    let names: Vec<&str> = Machine::built_in_names().collect();
    let mut random = Rng::with_seed(seed as u64);
    let (units, unit) = if random.u8(..4) == 0 { ("inch", 25.4) } else { ("mm", 1.0) };
    let mut generator = Generator {
        has_common_lines: random.u8(..4) == 0,
        profile: Machine::built_in_text(names[seed % names.len()]).unwrap().parse().unwrap(),
        shop: Shop::new(),
        unit,
        random,
    };
    if !generator.one_in(5) {
        generator.vary_profile();
    }
    let profile = generator.profile.to_string();
    let thickness = generator.pick(&[3.0, 4.0, 6.0, 12.0]);
    let machine = Machine::from_toml(&profile).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{profile}"));
    let machine = machine.for_stock(None, Some(thickness)).unwrap();
    let tables = [generator.nest(&machine), generator.stock(thickness), generator.parts(machine.least_gap())].concat();
    generator.shop.write("machine.toml", profile);
    generator.shop.write("job.toml", format!("units = '{units}'\nmachine = 'machine.toml'\n{tables}"));
    generator.shop
}

fn refusal(seed: usize) -> Option<String> {
    let shop = random_job(seed);
    let inputs = shop.files("");
    let output = shop.command("run job.toml --out out --effort 0.01 --threads 1").output().unwrap();
    if output.status.success() {
        return None;
    }
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random-job-{seed}"));
    std::fs::create_dir_all(&kept).unwrap();
    for (name, bytes) in inputs {
        std::fs::write(kept.join(name), bytes).unwrap();
    }
    let printed = String::from_utf8_lossy(&output.stderr);
    Some(format!("{}: {}", kept.display(), printed.lines().last().unwrap_or_default()))
}

/// A lead at the mouth of a slot, a finishing lead beside a neighbour's kerf, a common line that starts at a tab, and a
/// laser with a `clamp_height` but no Z.
#[test]
fn rare_jobs_are_not_refused() {
    let refusals: Vec<String> = [216, 361, 110, 54, 693, 126].into_iter().filter_map(refusal).collect();
    assert!(refusals.is_empty(), "{}", refusals.join("\n"));
}

#[test]
fn no_valid_job_is_refused() {
    let number = |name: &str, usual: usize| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first = number("FREENEST_FIRST_SEED", 0);
    let count = number("FREENEST_SEEDS", 3 * Machine::built_in_names().count());
    let refusals: Vec<String> = (first..first + count).filter_map(refusal).collect();
    assert!(refusals.is_empty(), "{} of {count} were refused:\n{}", refusals.len(), refusals.join("\n"));
}
