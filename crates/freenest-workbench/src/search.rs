//! A search that goes on whether or not a page is watching.

use crate::refusal::{Result, refuse};
use crate::view::SearchView;
use freenest_job::RunOptions;
use freenest_job::draft::{Draft, DraftLayout, DraftSheet};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How often the best layout is built for the page.
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(100);

pub struct Search {
    options: RunOptions,
    started: Instant,
    best: Arc<Mutex<Option<Snapshot>>>,
}

struct Snapshot {
    sheets: Vec<DraftSheet>,
    taken: Instant,
}

impl Search {
    /// `finish` is called on the search's own thread.
    pub fn start(
        draft: Arc<Draft>,
        sheets: Vec<DraftSheet>,
        options: RunOptions,
        finish: impl FnOnce(Result<DraftLayout>) + Send + 'static,
    ) -> Search {
        let search = Search { options: options.clone(), started: Instant::now(), best: Arc::default() };
        let best = search.best.clone();
        std::thread::spawn(move || {
            let watch = |build: &dyn Fn() -> Vec<DraftSheet>| {
                let Ok(mut best) = best.try_lock() else { return };
                if best.as_ref().is_none_or(|snapshot| snapshot.taken.elapsed() > SNAPSHOT_INTERVAL) {
                    *best = Some(Snapshot { sheets: build(), taken: Instant::now() });
                }
            };
            let found =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| draft.search(&sheets, &options, &watch)));
            finish(match found {
                Ok(found) => found.map_err(Into::into),
                Err(_) => refuse("internal error in freenest during this search"),
            });
        });
        search
    }

    pub fn stop(&self) {
        self.options.cancel.store(true, Ordering::Relaxed);
    }

    pub fn view(&self) -> SearchView {
        let sheets = self.best.lock().ok().and_then(|best| Some(best.as_ref()?.sheets.clone()));
        SearchView {
            sheets,
            elapsed: self.started.elapsed().as_secs_f64(),
            seconds: self.options.time.unwrap_or_default(),
        }
    }
}
