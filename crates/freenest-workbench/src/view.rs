//! The answers that the page reads. After a change here, write `page/types.d.ts` again, as its first line says.

use freenest_job::draft::{DraftSheet, DraftView, Flaw};
use freenest_job::nest::SummaryLine;
use schemars::JsonSchema;
use serde::Serialize;

/// All that the page shows.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SessionView {
    pub file: String,
    /// The job's keys as they are typed. An output folder has none.
    pub keys: Option<serde_json::Map<String, serde_json::Value>>,
    pub is_saved: bool,
    pub machines: Vec<&'static str>,
    pub draft: Option<DraftView>,
    /// Why the job cannot be read.
    pub job_error: Option<String>,
    /// From the last step.
    pub messages: Vec<String>,
    pub sheets: Vec<DraftSheet>,
    pub flaws: Vec<Flaw>,
    pub is_searching: bool,
    pub written: Option<WrittenView>,
}

/// The output folder, while it holds this layout.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct WrittenView {
    pub folder: String,
    /// Each kind of feature that the programs do not make in full, with the reason.
    pub not_made: Vec<String>,
    pub lines: Vec<SummaryLine>,
    pub programs: Vec<String>,
    pub has_rack: bool,
}

/// A search that is running.
#[derive(Serialize, JsonSchema)]
pub struct SearchView {
    /// The best so far.
    pub sheets: Option<Vec<DraftSheet>>,
    pub elapsed: f64,
    pub seconds: f64,
}
