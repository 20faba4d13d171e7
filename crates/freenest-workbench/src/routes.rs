//! What the page can ask for.

use crate::guard::{self, Guard};
use crate::job_text::Edit;
use crate::refusal::{Result, refuse};
use crate::search::Search;
use crate::session::Session;
use crate::view::{SearchView, SessionView};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};
use freenest_job::RunOptions;
use freenest_job::draft::{DraftLayout, DraftSheet, Flaw, Toolpath};
use serde::Deserialize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The largest request, and so the largest file that can be dropped.
const MAX_BYTES: usize = 64 << 20;
const MAX_SEARCH_SECONDS: f64 = 86_400.0;

macro_rules! page {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}
const PAGE: &[(&str, &str)] = page![
    "index.html",
    "style.css",
    "main.js",
    "actions.js",
    "api.js",
    "dom.js",
    "draw.js",
    "gestures.js",
    "job.js",
    "layout.js",
    "panels.js",
    "player.js",
    "pose.js",
    "stage.js",
    "store.js"
];

#[derive(Clone)]
struct Shared(Arc<Mutex<Session>>);

type Answer<T = SessionView> = Result<Json<T>>;

#[derive(Deserialize)]
struct LayoutRequest {
    sheets: Vec<DraftSheet>,
    /// The one sheet that is asked about.
    sheet: Option<usize>,
}

#[derive(Deserialize)]
struct SearchRequest {
    seconds: f64,
    /// Whether only what is in the tray is placed.
    keep: bool,
}

pub fn all(session: Session, guard: Guard) -> Router {
    let at = |path: &str| format!("/{}/{path}", guard.secret);
    Router::new()
        .route(&at(""), get(|| asset(Path("index.html".into()))))
        .route(&at("{name}"), get(asset))
        .route(&at("out/{name}"), get(output))
        .route(&at("api/state"), get(|State(shared): State<Shared>| shared.change(|_| Ok(()))))
        .route(&at("api/files/{name}"), put(add_file))
        .route(&at("api/job"), post(edit))
        .route(&at("api/save"), post(|State(shared): State<Shared>| shared.change(Session::save)))
        .route(&at("api/layout"), post(lay_out))
        .route(&at("api/flaws"), post(flaws))
        .route(&at("api/settle"), post(settle))
        .route(&at("api/search"), get(watch).post(nest).delete(stop))
        .route(&at("api/toolpath"), post(toolpath))
        .route(&at("api/write"), post(|State(shared): State<Shared>| shared.change(Session::write)))
        .route(&at("api/done"), post(|State(shared): State<Shared>| shared.change(Session::book)))
        .with_state(Shared(Arc::new(Mutex::new(session))))
        .layer(DefaultBodyLimit::max(MAX_BYTES))
        .layer(middleware::from_fn_with_state(guard.clone(), guard::check))
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Work is done off the thread that serves.
    async fn blocking<T: Send + 'static>(self, task: impl FnOnce(&Shared) -> Result<T> + Send + 'static) -> Result<T> {
        let done = tokio::task::spawn_blocking(move || task(&self)).await;
        done.or_else(|_| refuse("internal error in freenest; nothing was written"))?
    }

    /// Answers with the whole state afterwards.
    async fn change(self, change: impl FnOnce(&mut Session) -> Result<()> + Send + 'static) -> Answer {
        self.blocking(|shared| {
            let mut session = shared.lock();
            change(&mut session).map(|()| Json(session.view()))
        })
        .await
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        _ => "text/plain; charset=utf-8",
    }
}

async fn asset(Path(name): Path<String>) -> Response {
    match PAGE.iter().find(|(known, _)| *known == name) {
        Some((_, text)) => ([(header::CONTENT_TYPE, media_type(&name))], *text).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

async fn output(State(shared): State<Shared>, Path(name): Path<String>) -> Result<Response> {
    // A report runs its own script, but apart from the workbench, and with no way to fetch anything.
    let policy =
        "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
    let headers = [(header::CONTENT_TYPE, media_type(&name)), (header::CONTENT_SECURITY_POLICY, policy)];
    Ok((headers, shared.blocking(move |shared| shared.lock().output(&name)).await?).into_response())
}

async fn add_file(State(shared): State<Shared>, Path(name): Path<String>, bytes: Bytes) -> Answer {
    shared.change(move |session| session.add_file(&name, &bytes)).await
}

async fn edit(State(shared): State<Shared>, Json(edits): Json<Vec<Edit>>) -> Answer {
    shared.change(move |session| session.edit(&edits)).await
}

/// Answers with the faults alone, as it is asked after every nudge.
async fn lay_out(State(shared): State<Shared>, Json(layout): Json<LayoutRequest>) -> Answer<Vec<Flaw>> {
    shared
        .blocking(|shared| {
            let mut session = shared.lock();
            session.require_idle()?;
            session.set_layout(DraftLayout { sheets: layout.sheets, notices: Vec::new() })?;
            Ok(Json(session.draft()?.flaws(session.sheets(), None)?))
        })
        .await
}

async fn flaws(State(shared): State<Shared>, Json(layout): Json<LayoutRequest>) -> Answer<Vec<Flaw>> {
    shared.blocking(move |shared| Ok(Json(shared.lock().draft()?.flaws(&layout.sheets, layout.sheet)?))).await
}

async fn settle(State(shared): State<Shared>) -> Answer {
    shared
        .change(|session| {
            session.require_idle()?;
            let settled = session.draft()?.settle(session.sheets())?;
            session.set_layout(DraftLayout { sheets: settled, notices: Vec::new() })
        })
        .await
}

async fn nest(State(shared): State<Shared>, Json(request): Json<SearchRequest>) -> Answer {
    let own = shared.clone();
    shared
        .change(move |session| {
            session.require_idle()?;
            let mut options = RunOptions::default();
            options.time = Some(request.seconds.clamp(0.0, MAX_SEARCH_SECONDS));
            options.keep = request.keep;
            session.search = Some(Search::start(session.draft()?, session.sheets().into(), options, move |found| {
                own.lock().finish_search(found)
            }));
            Ok(())
        })
        .await
}

async fn watch(State(shared): State<Shared>) -> Answer<Option<SearchView>> {
    shared.blocking(|shared| Ok(Json(shared.lock().search.as_ref().map(Search::view)))).await
}

async fn stop(State(shared): State<Shared>) -> Answer<()> {
    shared
        .blocking(|shared| {
            if let Some(search) = &shared.lock().search {
                search.stop();
            }
            Ok(Json(()))
        })
        .await
}

async fn toolpath(State(shared): State<Shared>, Json(sheet): Json<DraftSheet>) -> Answer<Toolpath> {
    shared
        .blocking(move |shared| {
            let draft = shared.lock().draft()?;
            Ok(Json(draft.toolpath(&sheet)?))
        })
        .await
}
