//! The manual's examples run, and it names every key and flag.

use crate::support::*;
use serde_json::Value;

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
}

/// Follows a page from top to bottom, in a copy of the repository's examples. A block whose fence names a file is
/// saved under that name, and each `freenest` line of a shell block must succeed.
fn run_examples(name: &str) {
    let shop = Shop::new();
    let text = page(name);
    let mut commands = 0;
    for folder in ["configs", "fixtures"] {
        shop.copy(folder);
    }
    for block in text.split("```").skip(1).step_by(2) {
        let (fence, body) = block.split_once('\n').unwrap();
        match fence.split_once(' ') {
            Some((_, file)) => shop.write(file, body),
            None if ["sh", "bash", "console", ""].contains(&fence) => {
                commands += body.lines().filter_map(|line| run_line(&shop, line)).count()
            }
            None => {}
        }
    }
    assert!(commands > 0, "{name} has no example");
}

fn run_line(shop: &Shop, line: &str) -> Option<()> {
    let line = line.trim_start_matches("$ ").split(" #").next()?;
    let through_cargo =
        || line.strip_prefix("cargo run ").map(|rest| rest.split_once("-- ").map_or(rest, |split| split.1));
    let typed = line
        .strip_prefix("freenest ")
        .or_else(through_cargo)
        .filter(|typed| !typed.contains("--watch") && !typed.starts_with("open"))?;
    let (typed, saved_as) = typed.split_once(" > ").map_or((typed, None), |(typed, file)| (typed, Some(file.trim())));
    let mut words: Vec<&str> = typed.split_whitespace().collect();
    if ["run", "batch", "recut"].contains(&words[0]) {
        let budget = words.iter().position(|word| ["--time", "--effort"].contains(word));
        words.splice(budget.map_or(1..1, |at| at..at + 2), ["--effort", "0.02"]);
    }
    let printed = shop.expect(0, &words.join(" ")).stdout;
    if let Some(file) = saved_as {
        shop.write(file, &printed);
    }
    Some(())
}

#[test]
fn the_readme_runs() {
    run_examples("README.md");
}

#[test]
fn the_first_job_guide_runs() {
    run_examples("docs/first-job.md");
}

#[test]
fn the_reference_pages_run() {
    for name in [
        "job-file",
        "part-lists",
        "drawings",
        "svg",
        "commands",
        "output",
        "batches",
        "changes",
        "shop",
        "writing-posts",
    ] {
        run_examples(&format!("docs/{name}.md"));
    }
}

#[test]
fn every_job_key_is_documented() {
    let schema = serde_json::from_str::<Value>(&Shop::new().expect(0, "schema job").stdout).unwrap();
    let text = page("docs/job-file.md");
    let tables = schema["$defs"].as_object().unwrap().values().chain([&schema]);
    let keys: Vec<&String> =
        tables.filter_map(|table| table["properties"].as_object()).flat_map(|keys| keys.keys()).collect();
    assert!(keys.len() > 50);
    for key in keys {
        assert!(
            [format!("`{key}`"), format!("[{key}]"), format!(" {key} = ")].iter().any(|form| text.contains(form)),
            "{key}"
        );
    }
}

#[test]
fn every_flag_is_documented() {
    let script = Shop::new().expect(0, "completions bash").stdout;
    let text = page("docs/commands.md");
    let flags: Vec<&str> = script
        .lines()
        .filter_map(|line| line.trim().strip_prefix("opts="))
        .flat_map(|line| line.split([' ', '"']))
        .collect();
    assert!(flags.contains(&"--effort"));
    for flag in flags.iter().filter(|flag| flag.starts_with("--")) {
        assert!(text.contains(flag), "{flag}");
    }
}
