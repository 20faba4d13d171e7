//! The search as it goes: a bar on a terminal, and plain lines in a log.

use crate::messages;
use freenest_job::words::{count, percent};
use freenest_job::{Event, Notice, Progress};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const STEPS: f64 = 1000.0;
/// The least time between two lines of a log.
const LOG_PAUSE: Duration = Duration::from_secs(2);

pub struct Display {
    bar: ProgressBar,
    quiet: bool,
    /// The last line of the log.
    logged: Mutex<Option<LogLine>>,
    reported: Mutex<Vec<Notice>>,
}

struct LogLine {
    text: String,
    written: Instant,
}

impl Display {
    pub fn new(quiet: bool) -> Display {
        let target = if quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
        let style = ProgressStyle::with_template("{bar:20.cyan/dim} {elapsed:>3}  {wide_msg}").expect("it is valid");
        let bar = ProgressBar::with_draw_target(Some(STEPS as u64), target).with_style(style.progress_chars("━╸─"));
        if !bar.is_hidden() {
            bar.set_message("reading drawings");
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Display { bar, quiet, logged: Mutex::default(), reported: Mutex::default() }
    }

    pub fn show(&self, event: Event) {
        match event {
            Event::Progress(progress) => self.progress(progress),
            Event::TooLarge(notice) => {
                self.bar.suspend(|| messages::not_placed(notice));
                if let Ok(mut reported) = self.reported.lock() {
                    reported.push(notice.clone());
                }
            }
            Event::Writing => self.bar.set_message("planning, verifying and writing"),
            _ => {}
        }
    }

    /// Clears the bar, and gives the parts that it has already named as not placed.
    pub fn finish(self) -> Vec<Notice> {
        self.bar.finish_and_clear();
        self.reported.into_inner().unwrap_or_default()
    }

    fn progress(&self, Progress { spent, placed, sheets, density, .. }: Progress) {
        let best = format!("{} on {}, {}", count(placed, "part"), count(sheets, "sheet"), percent(density));
        if !self.bar.is_hidden() {
            self.bar.set_position((spent * STEPS) as u64);
            return self.bar.set_message(format!("{best} (Ctrl-C keeps it)"));
        }
        let Ok(mut logged) = self.logged.lock() else { return };
        if !self.quiet && logged.as_ref().is_none_or(|last| last.text != best && last.written.elapsed() >= LOG_PAUSE) {
            messages::note(format_args!("{:5.1} s  {best}", self.bar.elapsed().as_secs_f64()));
            *logged = Some(LogLine { text: best, written: Instant::now() });
        }
    }
}
