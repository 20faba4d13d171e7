//! Benchmarks, outside checks and fixture generation: `cargo xtask --help`.

mod bench;
mod drawings;
mod import;
mod jobs;
mod machining;
mod memory;
mod paper;
mod shop;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    #[command(flatten)]
    Bench(bench::Task),
    #[command(flatten)]
    Import(import::Task),
    #[command(flatten)]
    Machining(machining::Task),
    #[command(flatten)]
    Paper(paper::Task),
    #[command(flatten)]
    Shop(shop::Task),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(task) => task.run(),
        Task::Import(task) => task.run(),
        Task::Machining(task) => task.run(),
        Task::Paper(task) => task.run(),
        Task::Shop(task) => task.run(),
    }
}
