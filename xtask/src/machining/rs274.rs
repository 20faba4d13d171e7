//! LinuxCNC's own interpreter as a second reader of programs.

use super::samples::Profile;
use anyhow::{Context, Result, bail, ensure};
use freenest_geometry::{MM_PER_INCH, Point, Segment};
use std::f64::consts::TAU;
use std::fs;
use std::process::{Command, Stdio};

/// How far the two readers' moves may be apart, in mm. rs274 prints four decimals, of an inch too.
const TOLERANCE: f64 = 0.015;
/// Any Z above this is the top of the machine's travel.
const HIGH: f64 = 300.0;
/// How many moves behind and ahead of the last match the next may lie.
const WINDOW: usize = 50;

#[derive(Clone, Copy, Debug)]
struct Motion {
    path: Segment,
    z: [f64; 2],
    feed: Option<f64>,
    is_on: bool,
}

impl Motion {
    fn point(&self, share: f64) -> (Point, f64) {
        (self.path.point_at(share), self.z[0] + (self.z[1] - self.z[0]) * share)
    }

    fn distance_to(&self, (at, z): (Point, f64)) -> f64 {
        let is_steep = (self.z[1] - self.z[0]).abs() > self.path.length();
        let share = if is_steep {
            ((z - self.z[0]) / (self.z[1] - self.z[0])).clamp(0.0, 1.0)
        } else {
            self.path.nearest_share(at)
        };
        let (nearest, height) = self.point(share);
        nearest.distance(at).hypot(height - z)
    }

    /// A slowed feed is as good as the full one, since rs274 does not apply QtPlasmaC's analogue output.
    fn is_like(&self, other: &Motion, compares_feeds: bool) -> bool {
        let feeds = self.feed.zip(other.feed).filter(|_| compares_feeds);
        self.feed.is_some() == other.feed.is_some()
            && self.is_on == other.is_on
            && feeds.is_none_or(|(a, b)| (a - b).abs() < 0.01 * a)
    }
}

/// The number of moves, and the greatest distance between what the two readers make of them.
pub fn compare(profile: &Profile, text: &str) -> Result<(usize, f64)> {
    let ours = freenest_gcode::moves(&profile.machine, text)?;
    let ours = ours.iter().map(|step| Motion { path: step.path, z: step.z, feed: step.feed, is_on: step.is_on() });
    let (ours, theirs) = (comparable(ours), comparable(motions(&interpret(profile, text)?)?.into_iter()));
    ensure!(!ours.is_empty(), "the program has no moves");
    let compares_feeds = profile.post() != "qtplasmac";
    let one_way = follow(&ours, &theirs, compares_feeds).context("rs274 lacks a move")?;
    Ok((ours.len(), one_way.max(follow(&theirs, &ours, compares_feeds).context("only rs274 makes a move")?)))
}

/// Leaves out what depends on where the machine starts and where its home is.
fn comparable(motions: impl Iterator<Item = Motion>) -> Vec<Motion> {
    let leveled = motions.map(|motion| Motion { z: motion.z.map(|z| z.min(HIGH)), ..motion });
    let goes_home = |motion: &Motion| (motion.z[0] == HIGH) != (motion.z[1] == HIGH);
    let moves = |motion: &Motion| motion.path.length() + (motion.z[1] - motion.z[0]).abs() > TOLERANCE;
    leveled.skip_while(|motion| motion.feed.is_none()).filter(|motion| moves(motion) && !goes_home(motion)).collect()
}

/// Finds points of each of `motions` on `others`, in the same order.
fn follow(motions: &[Motion], others: &[Motion], compares_feeds: bool) -> Result<f64> {
    let (mut cursor, mut worst) = (0usize, 0.0f64);
    for (motion, share) in motions.iter().flat_map(|motion| [0.1, 0.5, 0.9].map(|share| (motion, share))) {
        let near = (cursor..others.len().min(cursor + WINDOW)).chain(cursor.saturating_sub(WINDOW)..cursor);
        let alike = near.filter(|&index| motion.is_like(&others[index], compares_feeds));
        let distances = alike.map(|index| (index, others[index].distance_to(motion.point(share))));
        let mut matches = distances.filter(|found| found.1 <= TOLERANCE).peekable();
        let Some(&(index, _)) = matches.peek() else { bail!("{motion:?}") };
        let distance = matches.take(3).map(|found| found.1).fold(TOLERANCE, f64::min);
        (cursor, worst) = (index, worst.max(distance));
    }
    Ok(worst)
}

/// The canonical calls that rs274 makes for a program.
fn interpret(profile: &Profile, text: &str) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let tools = profile.keys.get("tool").and_then(toml::Value::as_array).into_iter().flatten();
    let entry = |tool: &toml::Value| {
        let diameter = tool["diameter"].as_float().or(tool["diameter"].as_integer().map(|whole| whole as f64));
        // With no machine file, rs274 reads its tool table in inches.
        format!("T{0} P{0} Z0 D{1}\n", tool["number"], diameter.unwrap_or(0.0) / MM_PER_INCH)
    };
    fs::write(folder.path().join("tools.tbl"), tools.map(entry).collect::<String>())?;
    // Each work zero lies far below home, so that a retract in machine coordinates goes up.
    let offsets: String = (0..9).map(|system| format!("{} -500\n", 5223 + 20 * system)).collect();
    fs::write(folder.path().join("offsets.var"), format!("5220 1\n{offsets}"))?;
    // Mach3's probing move has another number in LinuxCNC.
    fs::write(folder.path().join("program.ngc"), text.replace("G31 ", "G38.2 "))?;
    let done = Command::new("rs274")
        .args(["-t", "tools.tbl", "-v", "offsets.var", "-g", "program.ngc", "calls.txt"])
        .current_dir(folder.path())
        .env("HOME", folder.path())
        .stdin(Stdio::null())
        .output()
        .context("cannot run rs274; it is in the package linuxcnc-uspace")?;
    let said = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).replace('\n', " ");
    if !done.status.success() {
        bail!("rs274 refuses the program in {}: {said}", folder.keep().display());
    }
    Ok(fs::read_to_string(folder.path().join("calls.txt"))?)
}

fn motions(calls: &str) -> Result<Vec<Motion>> {
    let (mut found, mut at, mut z, mut unit, mut feed, mut is_on) = (Vec::new(), Point::ZERO, HIGH, 1.0, 0.0, false);
    for (head, rest) in calls.lines().filter_map(|line| line.trim_end().strip_suffix(')')?.split_once('(')) {
        let numbers = || rest.split(',').map(|text| text.trim().parse::<f64>()).collect::<Result<Vec<_>, _>>();
        match head.rsplit(' ').next().unwrap_or(head) {
            "USE_LENGTH_UNITS" => unit = if rest.contains("INCH") { MM_PER_INCH } else { 1.0 },
            "SET_FEED_RATE" => feed = numbers()?[0] * unit,
            "START_SPINDLE_CLOCKWISE" | "START_SPINDLE_COUNTERCLOCKWISE" => is_on = true,
            "STOP_SPINDLE_TURNING" => is_on = false,
            // QtPlasmaC's output 3 puts the torch out.
            "SET_MOTION_OUTPUT_BIT" if rest == "3" => is_on = false,
            // The probe stops on the plate, which G92 then calls zero.
            "STRAIGHT_PROBE" => z = 0.0,
            name @ ("STRAIGHT_TRAVERSE" | "STRAIGHT_FEED" | "ARC_FEED") => {
                let values = numbers()?;
                let (mut path, is_arc) =
                    (Segment::line(at, Point::new(values[0], values[1]) * unit), name == "ARC_FEED");
                if is_arc {
                    let (center, sense) = (Point::new(values[2], values[3]) * unit, values[4].signum());
                    let sweep = ((path.start - center).angle_to(path.end - center) * sense).rem_euclid(TAU);
                    path.bulge = (sense * sweep / 4.0).tan();
                }
                let end_z = values[if is_arc { 5 } else { 2 }] * unit;
                found.push(Motion { path, z: [z, end_z], feed: (name != "STRAIGHT_TRAVERSE").then_some(feed), is_on });
                (at, z) = (path.end, end_z);
            }
            _ => {}
        }
    }
    Ok(found)
}
