//! Runs a parser on mutated inputs while a second thread watches the clock and the memory.

use super::mutate::mutated;
use super::targets::{Name, Target};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

/// No input may take longer than a refusal is allowed to.
const MAX_TIME: Duration = Duration::from_secs(5);
const MAX_MEMORY_KIB: u64 = 2 << 20;

#[derive(Clone, Default)]
struct Panic {
    place: String,
    message: String,
}

pub fn run(name: Name, seconds: u64, seed: u64, out: &Path) -> Result<()> {
    let target = Target::new(name)?;
    let label = format!("{name:?}").to_lowercase();
    fs::create_dir_all(out)?;
    // Written before each run, so that it survives a hang or a stack overflow.
    let current = out.join(format!("{label}-current"));
    let began = Arc::new(Mutex::new(busy_time()));
    watch(began.clone(), current.clone());
    let last_panic = Arc::new(Mutex::new(Panic::default()));
    let noted = last_panic.clone();
    panic::set_hook(Box::new(move |info| {
        let place = info.location().map(ToString::to_string).unwrap_or_default();
        *locked(&noted) = Panic { place, message: info.to_string() };
    }));

    let start = Instant::now();
    let mut random = fastrand::Rng::with_seed(seed);
    let mut inputs = 0_u64;
    let mut accepted = 0_u64;
    let mut slowest = Duration::ZERO;
    let mut panics = BTreeSet::new();
    while start.elapsed().as_secs() < seconds {
        let input = mutated(&target.seeds, &target.grammar, &mut random);
        fs::write(&current, &input)?;
        *locked(&began) = busy_time();
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (target.parse)(&input)));
        let took = since(&began);
        inputs += 1;
        if took > slowest {
            slowest = took;
            fs::write(out.join(format!("{label}-slowest")), &input)?;
        }
        let Panic { place, message } = locked(&last_panic).clone();
        match outcome {
            Ok(was_accepted) => accepted += u64::from(was_accepted),
            Err(_) if panics.insert(place) => {
                let kept = out.join(format!("{label}-panic-{seed}-{inputs}"));
                fs::write(&kept, &input)?;
                println!("{}: {message}", kept.display());
            }
            Err(_) => {}
        }
    }
    drop(panic::take_hook());
    fs::remove_file(&current).ok();
    let memory = crate::memory::peak_kib(std::process::id())
        .map_or("not watched on this system".into(), |kib| format!("{} MiB at most", kib >> 10));
    println!("{label}: {inputs} inputs, {accepted} accepted, slowest {slowest:.2?}, memory {memory}");
    ensure!(panics.is_empty(), "the parser panicked in {} places", panics.len());
    ensure!(accepted > 0, "no input was accepted, so only the first checks were tried");
    Ok(())
}

fn locked<T>(shared: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A thread cannot be stopped, so a hang or runaway memory ends the process.
fn watch(began: Arc<Mutex<Duration>>, input: PathBuf) {
    thread::spawn(move || {
        loop {
            thread::sleep(Duration::from_millis(50));
            let hangs = since(&began) > MAX_TIME;
            if hangs || crate::memory::peak_kib(std::process::id()).is_some_and(|kib| kib > MAX_MEMORY_KIB) {
                eprintln!("{}: {}", input.display(), if hangs { "hang" } else { "runaway memory" });
                process::exit(1);
            }
        }
    });
}

fn since(began: &Mutex<Duration>) -> Duration {
    let began = *locked(began);
    busy_time().saturating_sub(began)
}

/// Processor time where Linux tells it, so that a busy machine is no hang. Elsewhere, the clock.
fn busy_time() -> Duration {
    const TICK: Duration = Duration::from_millis(10);
    /// A share of the clock counts too, so that a deadlock is caught in the end.
    const IDLE_DISCOUNT: u32 = 100;
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let Ok(figures) = fs::read_to_string("/proc/self/stat") else { return START.elapsed() };
    let user_and_system = figures.rsplit(')').next().unwrap_or_default().split_whitespace().skip(11).take(2);
    TICK * user_and_system.filter_map(|ticks| ticks.parse::<u32>().ok()).sum() + START.elapsed() / IDLE_DISCOUNT
}
