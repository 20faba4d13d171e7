//! The `freenest` command: arguments in, messages and an exit status out. The work is `freenest-job`'s.

mod arguments;
mod messages;
mod progress;

use arguments::{Arguments, Command, FormatArgs, Schema};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use freenest_job::batch::{Batch, Status};
use freenest_job::{
    Event, Inspection, Job, MatchOptions, Mates, Notice, Output, PostOptions, RecutOptions, RunOptions, ShortForm,
    machine, rack, words,
};
use freenest_workbench::Workbench;
use messages::print;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

type Outcome = Result<Status, Box<dyn std::error::Error>>;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

fn main() -> ExitCode {
    ExitCode::from(match dispatch(Arguments::parse().command).inspect_err(|error| messages::error(error)) {
        Ok(Status::Done) => 0,
        Ok(Status::Short) => 3,
        _ => 1,
    })
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Run(arguments) => return run(arguments),
        Command::Batch(arguments) => return batch(arguments),
        Command::Recut(arguments) => return recut(arguments),
        Command::Open { path, port, no_browser } => {
            let workbench = Workbench::open(&path, port)?;
            print(workbench.address());
            messages::note("The workbench is at this address until you press Ctrl-C. Your work is kept as you go.");
            if !no_browser && let Err(cause) = open::that_detached(workbench.address()) {
                messages::warning(format_args!("cannot start a browser ({cause}); open the address yourself"));
            }
            workbench.serve()?;
        }
        Command::Rack { dir, release, remove } => {
            if let Some(number) = release {
                rack::release(&dir, number, false)?;
            }
            if let Some(number) = remove {
                rack::release(&dir, number, true)?;
            }
            let offcuts = rack::list(&dir)?;
            print(format_args!("{}: {}", dir.display(), words::count(offcuts.len(), "offcut")));
            for offcut in &offcuts {
                print(offcut);
            }
        }
        Command::Done { out_dir, rack } => print(rack::done(out_dir, rack.as_deref())?),
        Command::Posts { name: Some(name) } => print(machine::post_text(&name)?.trim_end()),
        Command::Posts { name: None } => {
            for (name, summary) in machine::posts() {
                print(format_args!("{name:<12} {summary}"));
            }
        }
        Command::Inspect { files, machine, thickness, show, read } => {
            let options = read.options();
            let mut inspections = Vec::new();
            for file in files {
                inspections.extend(Inspection::for_machine(file, &options, machine.as_deref(), thickness)?);
            }
            return inspect(&inspections, &show);
        }
        Command::Match { a, b, gap, count, mirror, show, read } => {
            let mut options = MatchOptions::default();
            options.gap = gap;
            options.count = count.into();
            options.mirror = mirror;
            options.read = read.options();
            let mates = Mates::find(a, b, &options)?;
            for warning in mates.warnings() {
                messages::warning(warning);
            }
            write_svg(&show, || mates.svg())?;
            print(if show.json { mates.json() } else { mates.to_string() });
        }
        Command::Post { out_dir, machine, out, thickness } => {
            let mut options = PostOptions::default();
            options.out = out;
            options.thickness = thickness;
            return Ok(print_result(&freenest_job::post(out_dir, &machine, &options)?, &[], false));
        }
        Command::Verify { out_dir } => messages::verified(&freenest_job::verify(out_dir)?),
        Command::Init { dir } => {
            let path = freenest_job::init(dir)?;
            print(format_args!("Wrote {0}. Set its stock and quantities, then: freenest run {0}", path.display()));
        }
        Command::Machines { name: Some(name) } => print(machine::text(&name)?.trim_end()),
        Command::Machines { name: None } => {
            for (name, summary) in machine::built_in() {
                print(format_args!("{name:<20} {summary}"));
            }
        }
        Command::Schema { of: Schema::Job } => print(Job::json_schema()),
        Command::Schema { of: Schema::Machine } => print(machine::json_schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "freenest", &mut script);
            print(String::from_utf8_lossy(&script).trim_end());
        }
    }
    Ok(Status::Done)
}

fn run(arguments::Run { inputs, from, keep, overrides, stock }: arguments::Run) -> Outcome {
    let is_job_file = |input: &String| input.to_lowercase().ends_with(".toml");
    let job = match (&inputs[..], stock.sheet) {
        ([file], None) if is_job_file(file) => Job::load(file)?,
        ([folder], None) if Path::new(folder).join("job.toml").is_file() => {
            Job::load(Path::new(folder).join("job.toml"))?
        }
        (_, None) if inputs.iter().all(is_job_file) => {
            wrong_usage("run takes one job file: use `freenest batch` for several")
        }
        _ if inputs.iter().any(is_job_file) => {
            wrong_usage("a job file holds its own parts and stock: give it alone, without --sheet")
        }
        (_, None) => wrong_usage("drawings need a sheet to be nested on: add, say, --sheet 2440x1220"),
        (_, Some(sheet)) => {
            let mut form = ShortForm::default();
            form.parts = inputs;
            form.sheet = sheet;
            form.units = stock.units.unwrap_or_default();
            form.thickness = stock.thickness;
            form.gap = stock.gap;
            form.margin = stock.margin;
            form.rotation = stock.rotation;
            form.mirror = stock.mirror;
            form.dpi = stock.dpi;
            form.worksheet = stock.worksheet;
            form.job()?
        }
    };
    let mut options = interruptible(overrides.options());
    options.from = from;
    options.keep = keep;
    with_progress(overrides.quiet, |on_event| job.run(&options, on_event))
}

fn recut(arguments::Recut { out_dir, parts, sheet, stock, overrides }: arguments::Recut) -> Outcome {
    let mut options = RecutOptions::default();
    options.parts = parts;
    options.sheet = sheet;
    options.stock = stock;
    options.run = interruptible(overrides.options());
    with_progress(overrides.quiet, |on_event| freenest_job::recut(&out_dir, &options, on_event))
}

fn with_progress(
    quiet: bool,
    nest: impl FnOnce(&(dyn Fn(Event) + Sync)) -> Result<Output, freenest_job::Error>,
) -> Outcome {
    let display = progress::Display::new(quiet);
    let output = nest(&|event| display.show(event));
    let reported = display.finish();
    Ok(print_result(&output?, &reported, quiet))
}

fn print_result(output: &Output, already_reported: &[Notice], quiet: bool) -> Status {
    if quiet {
        messages::print_not_made(&output.nest.not_made_in_words(), messages::note);
    } else {
        messages::warnings(output);
    }
    for notice in &output.nest.unplaced {
        if !already_reported.contains(notice) {
            messages::not_placed(notice);
        }
    }
    if !quiet {
        messages::summary(output);
    }
    Status::of(&output.nest)
}

fn batch(arguments: arguments::Batch) -> Outcome {
    let mut batch = Batch::new(arguments.paths);
    let quiet = arguments.overrides.quiet;
    batch.options = interruptible(arguments.overrides.options());
    batch.at_once = arguments.jobs;
    batch.force = arguments.force;
    if let Some(seconds) = arguments.settle {
        batch.settle = Duration::from_secs(seconds.into());
    }
    if arguments.watch && !quiet {
        messages::note("Watching for jobs. Ctrl-C stops.");
    }
    let on_job = |job: &_| messages::job(job, quiet);
    let summary = if arguments.watch { batch.watch(&on_job)? } else { batch.run(&on_job)? };
    if !quiet {
        messages::batch(&summary);
    }
    Ok(summary.status())
}

fn inspect(inspections: &[Inspection], show: &FormatArgs) -> Outcome {
    for inspection in inspections {
        match inspection.error() {
            _ if show.json => print(inspection.json()),
            Some(error) => messages::error(error),
            None => print(inspection),
        }
    }
    write_svg(show, || Inspection::svg(inspections))?;
    Ok(if inspections.iter().all(|inspection| inspection.error().is_none()) { Status::Done } else { Status::Failed })
}

fn write_svg(show: &FormatArgs, svg: impl FnOnce() -> String) -> Result<(), String> {
    let Some(path) = &show.svg else { return Ok(()) };
    // `--svg *.dxf` or `--svg *.svg` would otherwise destroy the first drawing.
    if path.extension().is_some_and(|ending| ["dxf", "stl"].iter().any(|kind| ending.eq_ignore_ascii_case(kind))) {
        return Err(format!("--svg would write over {}: give it a name that ends in .svg", path.display()));
    }
    let old = if path.is_file() { std::fs::read(path).unwrap_or_default() } else { Vec::new() };
    if String::from_utf8_lossy(&old).contains("<svg") && !words::is_own_picture(&old) {
        return Err(format!(
            "--svg would write over {}, which freenest did not draw: choose another name",
            path.display()
        ));
    }
    std::fs::write(path, svg()).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
}

/// The first Ctrl-C ends the search, and the second the process.
fn interruptible(options: RunOptions) -> RunOptions {
    let cancel = options.cancel.clone();
    let on_interrupt = move || {
        if cancel.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    };
    if let Err(cause) = ctrlc::set_handler(on_interrupt) {
        messages::warning(format_args!("Ctrl-C will not keep the best nest: {cause}"));
    }
    options
}

fn wrong_usage(message: &str) -> ! {
    let mut command = Arguments::command();
    command.build();
    command.find_subcommand_mut("run").expect("run is a command").error(ErrorKind::ArgumentConflict, message).exit()
}
