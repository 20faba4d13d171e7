//! The share of true poses that are among the best mates.

use super::item_of;
use anyhow::{Context, Result, ensure};
use freenest_nest::matching::{Mate, mates};
use serde_json::Value;
use std::path::PathBuf;
use std::time::Instant;

/// How near a mate must be to the truth, in degrees and millimetres, and among how many.
const MAX_DEGREES: f64 = 0.5;
const MAX_DISTANCE: f64 = 3.0;
const AMONG: usize = 3;

/// The share of pairs below which the task fails.
const TARGET: f64 = 0.95;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of drawings with a truth.jsonl, whose lines give a, b, gap, rotation, x and y
    folder: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let truth = std::fs::read_to_string(args.folder.join("truth.jsonl")).context("reading truth.jsonl")?;
    let mut ranks = Vec::new();
    let mut seconds = 0.0;
    for line in truth.lines() {
        let pair: Value = serde_json::from_str(line)?;
        let number = |key: &str| pair[key].as_f64().with_context(|| format!("no {key} in {line}"));
        let item = |key: &str| item_of(&args.folder.join(pair[key].as_str().context("a pair names no drawing")?));
        let a = item("a")?;
        let b = item("b")?;
        let rotation = number("rotation")?;
        let x = number("x")?;
        let y = number("y")?;
        let is_true = |mate: &Mate| {
            let turn = (mate.pose.rotation - rotation + 180.0).rem_euclid(360.0) - 180.0;
            turn.abs() <= MAX_DEGREES && (mate.pose.x - x).hypot(mate.pose.y - y) <= MAX_DISTANCE
        };
        let start = Instant::now();
        let rank = mates(&a, &b, number("gap")?, AMONG).iter().position(is_true);
        seconds += start.elapsed().as_secs_f64();
        if rank.is_none() {
            println!("missed: {line}");
        }
        ranks.push(rank);
    }
    let pairs = ranks.len();
    let found = ranks.iter().flatten().count();
    let first = ranks.iter().filter(|&&rank| rank == Some(0)).count();
    let share = found as f64 / pairs as f64;
    println!("true pose among the best {AMONG}: {found} of {pairs} ({:.1}%); first: {first}", 100.0 * share);
    println!("{:.1} ms a pair", 1e3 * seconds / pairs as f64);
    ensure!(share >= TARGET, "fewer than {:.0}% were found", 100.0 * TARGET);
    Ok(())
}
