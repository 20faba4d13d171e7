//! Edge banding, as `nest.json` records it.

use serde::{Deserialize, Serialize};
use std::fmt;

/// An edge of a part's box, as it is drawn. A list's length runs along the bottom and the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Side {
    Left,
    Right,
    Top,
    Bottom,
}

/// The band on one edge of a part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Band {
    /// What the list or the job calls the edge, such as `Edge Length 1`.
    pub edge: String,
    /// What it calls the band, such as `ABS 2 mm`.
    pub band: String,
    /// The edge, if its name tells.
    pub side: Option<Side>,
    /// How much band it takes, with the overlength.
    pub length: Option<f64>,
}

/// How much of one band a job takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BandTotal {
    /// Its name.
    pub band: String,
    /// How many edges get it.
    pub edges: usize,
    /// With the overlength of each.
    pub length: f64,
}

impl fmt::Display for Band {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.edge, self.band)
    }
}
