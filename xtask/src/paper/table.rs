//! Table 2 of the paper, on our stand-ins for its samples.

use super::{Timed, files_in, mean, name_of, problem_of, timed_nest};
use anyhow::Result;
use freenest_nest::{Budget, Layout, Method, Options, Problem, Stock, StockForm};
use std::path::PathBuf;
use std::time::Duration;

const METHODS: [(&str, Method); 5] = [
    ("trial-45", Method::Trial { step: 45.0 }),
    ("trial-30", Method::Trial { step: 30.0 }),
    ("trial-15", Method::Trial { step: 15.0 }),
    ("code-match", Method::CodeMatch),
    ("auto", Method::Auto),
];

/// The two rows of [`METHODS`] that the summary compares.
const COMPARED: [usize; 2] = [2, 3];

/// The paper's samples by their number of contours, with what it reports for each of the first four methods:
/// placed, utilisation and seconds.
type Reported = [(usize, f64, f64); 4];
const PAPER: [(usize, Reported); 3] = [
    (26, [(22, 71.95, 47.26), (22, 72.23, 67.51), (22, 72.74, 144.94), (26, 83.62, 51.69)]),
    (38, [(30, 68.88, 58.95), (31, 70.36, 87.72), (31, 70.87, 175.67), (38, 83.61, 72.44)]),
    (53, [(47, 72.49, 99.4), (47, 72.95, 171.31), (48, 73.69, 374.04), (53, 84.42, 167.36)]),
];

/// The methods that stop by themselves are timed this often, and the least time counts.
const TIMINGS: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of jobs, each with one sheet
    folder: PathBuf,
    /// Where the layouts are drawn
    #[arg(long, default_value = "target/paper")]
    out: PathBuf,
    /// Seconds for auto; 0 leaves it out
    #[arg(long, default_value_t = 10.0)]
    time: f64,
    /// Threads for auto; 0 for one on each core
    #[arg(long, default_value_t = 0)]
    threads: usize,
}

pub fn run(args: &Args) -> Result<()> {
    std::fs::create_dir_all(&args.out)?;
    println!("| Sample | Method | Placed | Utilisation % | Seconds | On a roll % | Paper: placed | % | Seconds |");
    println!("|---|---|---|---|---|---|---|---|---|");
    // For each method: utilisation, seconds, and density on a roll.
    let mut measured: [[Vec<f64>; 3]; METHODS.len()] = Default::default();
    for job in files_in(&args.folder, "toml")? {
        let name = name_of(&job);
        let problem = problem_of(&job)?;
        let contours: usize = problem.items.iter().map(|item| item.required()).sum();
        for (row, (label, method)) in METHODS.into_iter().enumerate() {
            if method == Method::Auto && args.time == 0.0 {
                continue;
            }
            let (layout, figures @ [utilisation, seconds, on_roll]) = measure(&problem, method, args)?;
            let reported = PAPER.iter().find(|(count, _)| *count == contours).and_then(|(_, rows)| rows.get(row));
            let paper = reported.map_or("| |".into(), |(placed, share, time)| format!("{placed} | {share} | {time}"));
            let placed = layout.placed();
            println!(
                "| {name} | {label} | {placed} of {contours} | {utilisation:.2} | {seconds:.3} | {on_roll:.2} | {paper} |"
            );
            for (all, figure) in measured[row].iter_mut().zip(figures) {
                all.push(figure);
            }
            if let Some(sheet) = layout.sheets.first() {
                std::fs::write(args.out.join(format!("{name}-{label}.svg")), freenest_job::sheet_svg(&problem, sheet))?;
            }
        }
    }
    let [trial, matched] = COMPARED.map(|row| measured[row].each_ref().map(|all| mean(all)));
    let gain = matched[0] - trial[0];
    let time = matched[1] / trial[1];
    let gain_on_roll = matched[2] - trial[2];
    println!(
        "\ncode-match against trial-15: {gain:+.2} points ({gain_on_roll:+.2} on a roll) in {time:.2} of its time"
    );
    println!("layouts are in {}", args.out.display());
    Ok(())
}

/// The layout, with its utilisation and seconds. A sheet that takes every part cannot show what more a method could
/// do, so the last figure is its density on a roll as wide.
fn measure(problem: &Problem, method: Method, args: &Args) -> Result<(Layout, [f64; 3])> {
    let mut options = Options::default();
    options.method = method;
    options.budget = Budget::Time(Duration::try_from_secs_f64(args.time)?);
    options.threads = if method == Method::Auto { args.threads } else { 1 };
    let Timed { layout, mut seconds } = timed_nest(problem, &options)?;
    if method != Method::Auto {
        for _ in 1..TIMINGS {
            seconds = seconds.min(timed_nest(problem, &options)?.seconds);
        }
    }
    let outline = problem.stocks[0].form.outline(0.0);
    let utilisation = layout.sheets.first().map_or(0.0, |sheet| sheet.part_area(problem) / outline.area());
    let mut roll = problem.clone();
    roll.stocks = vec![Stock::new(StockForm::Roll { width: outline.bbox().height() })];
    let on_roll = timed_nest(&roll, &options)?.layout.density(&roll);
    Ok((layout, [100.0 * utilisation, seconds, 100.0 * on_roll]))
}
