//! What is printed. Results go to standard output; progress, warnings and errors to standard error.

use console::style;
use freenest_job::batch::{JobSummary, Status, Summary};
use freenest_job::words::{causes, count, duration, percent};
use freenest_job::{Nest, Notice, Output};
use std::collections::HashMap;
use std::fmt::Display;
use std::io::Write;

/// Warnings shown of one kind, and in all. The report has every one.
const MAX_OF_A_KIND: usize = 3;
const MAX_WARNINGS: usize = 20;
/// Readings of layers shown in the summary, and kinds of feature that are not made.
const MAX_LAYERS: usize = 20;

/// A line of results. A closed pipe, as after `head`, is not an error.
pub fn print(line: impl Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// A line of results that must not be missed.
fn alarm(line: String) {
    print(style(line).red().bold());
}

pub fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn error(error: impl Display) {
    note(format_args!("{} {error}", style("error:").for_stderr().red().bold()));
}

pub fn warning(warning: impl Display) {
    note(format_args!("{} {warning}", style("warning:").for_stderr().yellow().bold()));
}

pub fn not_placed(notice: &Notice) {
    note(format_args!("{} {notice}", style("not placed:").for_stderr().red().bold()));
}

/// Gives `output` a line for each kind of feature that is not made.
pub fn print_not_made(lines: &[String], output: impl Fn(String)) {
    for line in lines.iter().take(MAX_LAYERS) {
        output(format!("not made: {line}"));
    }
    if lines.len() > MAX_LAYERS {
        output(format!("not made: {} more, which the report lists", lines.len() - MAX_LAYERS));
    }
}

pub fn warnings(output: &Output) {
    let causes = causes(&output.nest.warnings);
    let mut of_kind = HashMap::new();
    let mut printed = 0;
    for cause in &causes {
        let seen = of_kind.entry(cause.code()).or_insert(0);
        if !cause.notices[0].not_made {
            *seen += 1;
        }
        if *seen <= MAX_OF_A_KIND && printed < MAX_WARNINGS {
            warning(cause);
            printed += 1;
        }
    }
    let left = causes.len() - printed;
    if left > 0 {
        warning(format_args!("the report has {left} more"));
    }
    foreign_files(output);
}

pub fn foreign_files(output: &Output) {
    for name in &output.strangers {
        warning(format_args!("{} is not part of this nest, and was left alone", output.folder.join(name).display()));
    }
}

pub fn summary(output: &Output) {
    let nest = &output.nest;
    let not_made = nest.not_made_in_words();
    print_not_made(&not_made, alarm);
    let row = |heading: &str, text: String| print(format_args!("  {:<9}{text}", style(heading).dim()));
    print(format_args!("{}: {}", style(&nest.job).bold(), headline(nest)));
    for (description, pieces) in nest.stock_to_pull() {
        row("stock", format!("{pieces} of {description}"));
    }
    if let Some(bound) = nest.lower_bound
        && !nest.sheets.is_empty()
    {
        row("used", format!("{:.2} sheets; the lower bound by area is {bound:.2}", nest.sheets_used));
    }
    for (index, layer) in nest.layers.iter().take(MAX_LAYERS).enumerate() {
        row(if index == 0 { "layers" } else { "" }, layer.line(nest.units));
    }
    if nest.layers.len() > MAX_LAYERS {
        row("", format!("the report has {} more", nest.layers.len() - MAX_LAYERS));
    }
    if let Some(cost) = nest.cost {
        row("cost", format!("{cost:.2}"));
    }
    if let Some((machine, seconds)) = nest.machine.as_ref().zip(nest.seconds) {
        let noun = if not_made.is_empty() { "verified program" } else { "program" };
        let programs = count(nest.sheets.iter().map(|sheet| sheet.programs.len()).sum(), noun);
        let but = if not_made.is_empty() { "" } else { "; some features are not made" };
        row("G-code", format!("{programs} for {machine}, about {} to cut{but}", duration(seconds)));
    }
    if let Some(cutting) = nest.cutting_in_words() {
        row("cutting", cutting);
    }
    if let Some(savings) = nest.savings_in_words() {
        row("shared", savings);
    }
    let remnants: Vec<&str> =
        nest.sheets.iter().filter_map(|sheet| Some(sheet.remnant.as_ref()?.dxf.as_str())).collect();
    match remnants[..] {
        [] => {}
        [only] => row("remnant", only.into()),
        [first, .., last] => row("remnants", format!("{first} to {last}")),
    }
    let price_is_only_the_cost = nest.price.total == nest.cost && nest.price.weight.is_none();
    for line in nest.shop_lines() {
        if line.heading != "price" || !price_is_only_the_cost {
            row(line.heading, line.text);
        }
    }
    row("report", output.folder.join("report.html").display().to_string());
}

/// The result of `verify`.
pub fn verified(output: &Output) {
    let nest = &output.nest;
    for cause in causes(nest.warnings.iter().filter(|notice| ["outdated", "other-hand"].contains(&&*notice.code))) {
        warning(cause);
    }
    foreign_files(output);
    let not_made = nest.not_made_in_words();
    print_not_made(&not_made, alarm);
    let files = if nest.machine.is_some() { "layout, DXF and G-code" } else { "layout and DXF" };
    let but = if not_made.is_empty() { "" } else { ", but some features are not made" };
    print(format_args!("{}: the {files} of {} pass{but}", nest.job, count(nest.sheets.len(), "sheet")));
}

fn headline(nest: &Nest) -> String {
    let of = if nest.missing() > 0 { format!(" of {}", nest.placed() + nest.missing()) } else { String::new() };
    let parts = if of.is_empty() { count(nest.placed(), "part") } else { format!("{}{of} parts", nest.placed()) };
    let stopped = if nest.interrupted { " (search stopped early)" } else { "" };
    format!("{parts} on {}, {} yield{stopped}", count(nest.pieces(), "sheet"), percent(nest.density))
}

/// A job of a batch, as it ends.
pub fn job(job: &JobSummary, quiet: bool) {
    let status = match job.status {
        Status::Done => style(job.status).green(),
        Status::Short => style(job.status).yellow().bold(),
        _ => style(job.status).red().bold(),
    };
    let mut facts = Vec::new();
    if job.status != Status::Failed {
        facts.push(format!(
            "{} on {}, {} yield",
            count(job.placed, "part"),
            count(job.sheets, "sheet"),
            percent(job.density)
        ));
    }
    if !job.not_made.is_empty() {
        facts.insert(0, style(format!("{} NOT MADE", count(job.not_made.len(), "feature"))).red().bold().to_string());
    }
    if job.warnings > 0 {
        facts.push(count(job.warnings, "warning"));
    }
    if job.skipped {
        facts.push("unchanged, skipped".into());
    }
    if !quiet {
        print(format_args!("{status:<7}{:<20} {}", job.job, facts.join(", ")).to_string().trim_end());
    }
    print_not_made(&job.not_made, |line| note(format_args!("{}: {line}", job.job)));
    match (&job.message, job.status) {
        (Some(message), Status::Failed) => error(format_args!("{}: {message}", job.job)),
        (Some(message), _) => warning(format_args!("{}: not placed: {message}", job.job)),
        (None, _) => {}
    }
}

pub fn batch(summary: &Summary) {
    let of = |status| summary.jobs.iter().filter(move |job| job.status == status);
    let tally = [Status::Done, Status::Short, Status::Failed].map(|status| format!("{} {status}", of(status).count()));
    let skipped = summary.jobs.iter().filter(|job| job.skipped).count();
    let skipped = if skipped > 0 { format!(" ({skipped} skipped as unchanged)") } else { String::new() };
    print(format_args!("\n{}: {}{skipped}", style(count(summary.jobs.len(), "job")).bold(), tally.join(", ")));
    let unfinished: Vec<&str> =
        summary.jobs.iter().filter(|job| !job.not_made.is_empty()).map(|job| job.job.as_str()).collect();
    if !unfinished.is_empty() {
        print(format_args!("  not made features of {}", unfinished.join(", ")));
    }
    for status in [Status::Short, Status::Failed].into_iter().filter(|&status| of(status).count() > 0) {
        print(format_args!("  {status:<9}{}", of(status).map(|job| job.job.as_str()).collect::<Vec<_>>().join(", ")));
    }
    if !summary.jobs.is_empty() {
        print(format_args!("  summary  {} and .json", summary.folder.join("summary.csv").display()));
    }
}
