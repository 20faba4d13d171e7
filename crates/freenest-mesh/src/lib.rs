//! The outline of an STL mesh seen from above, with its holes.
//!
//! ```
//! let stl = "solid wedge
//!     facet normal 0 0 1 outer loop vertex 0 0 0 vertex 40 0 5 vertex 0 30 9 endloop endfacet
//!     endsolid";
//! let outline = freenest_mesh::outline(stl.as_bytes(), 1.0)?;
//! assert!((outline.parts[0].shape.area() - 600.0).abs() < 0.01);
//! # Ok::<(), freenest_mesh::MeshError>(())
//! ```

mod projection;
mod stl;
mod weld;

use freenest_geometry::fit::{self, FittedContour};
use freenest_geometry::{Contour, Part, Point, Segment, Shape, Warning};
use projection::Projection;

/// The largest STL file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
const MAX_TRIANGLES: u64 = 5_000_000;
/// In mm. Single precision is too coarse to be of use beyond it.
const MAX_COORDINATE: u64 = 100_000;
/// A mesh smaller than this, in mm, was probably not modelled in the units that it was read in.
const MIN_LIKELY_SIZE: f64 = 3.0;

/// The projection of a mesh on the XY plane, in millimetres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// One part for each separate piece of the projection, from left to right.
    pub parts: Vec<Part>,
    /// Each repair and doubt.
    pub warnings: Vec<Warning>,
}

/// Why a mesh gives no outline. The message gives the place and the remedy, but not the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The file holds no triangles.
    #[error("the mesh is empty; export it again")]
    Empty,
    /// The file is not a complete, valid STL.
    #[error("{0}; export the mesh again as STL")]
    Damaged(String),
    /// Every triangle stands on edge.
    #[error("the mesh covers no area seen from above; turn it so that it lies in the XY plane, or check its `units`")]
    NoArea,
    /// The mesh is past one of the limits.
    #[error("the mesh is past the limit of {limit} {what}; {remedy}")]
    Limit {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: u64,
        /// What to do.
        remedy: &'static str,
    },
}

impl MeshError {
    fn check(count: u64, limit: u64, what: &'static str, remedy: &'static str) -> Result<(), MeshError> {
        if count > limit { Err(MeshError::Limit { what, limit, remedy }) } else { Ok(()) }
    }
}

/// Reads a text or binary STL, in which one unit is `mm_per_unit` millimetres, and finds its outline from above.
///
/// Faces may point either way, and the mesh need not be closed. Runs of small facets become arcs.
pub fn outline(bytes: &[u8], mm_per_unit: f64) -> Result<Outline, MeshError> {
    MeshError::check(
        (bytes.len() as u64).div_ceil(1 << 20),
        MAX_FILE_BYTES >> 20,
        "MiB in a file",
        "export it as binary, or at a lower resolution",
    )?;
    let mut warnings = Vec::new();
    let Projection { shapes, error } = projection::shapes(&stl::triangles(bytes)?, mm_per_unit, &mut warnings)?;
    let mut parts: Vec<Part> = shapes.iter().map(|shape| fitted_part(shape, error)).collect();
    parts.sort_by(|a, b| a.shape.bbox().min.x.total_cmp(&b.shape.bbox().min.x));
    let whole = parts.iter().map(|part| part.shape.bbox()).reduce(|a, b| a.union(b)).ok_or(MeshError::NoArea)?;
    let size = whole.width().max(whole.height());
    if size < MIN_LIKELY_SIZE {
        let message =
            format!("the mesh is only {size:.2} mm long, and an STL states no units; if that is wrong, set `units`");
        warnings.push(Warning::new("units-suspect", message, whole.center()));
    }
    Ok(Outline { parts, warnings })
}

/// The shape with its runs of small facets replaced by arcs.
fn fitted_part(shape: &Shape, error_so_far: f64) -> Part {
    let mut error = 0.0_f64;
    let mut smooth = |contour: &Contour| {
        let fitted = with_arcs(contour);
        error = error.max(fitted.error);
        fitted.contour
    };
    let shape = Shape::new(smooth(&shape.outer), shape.holes.iter().map(smooth).collect());
    Part { fit_error: error + error_so_far, ..shape.into() }
}

fn with_arcs(contour: &Contour) -> FittedContour {
    let tolerance = fit::tolerance_for(contour.bbox());
    if let Some(circle) = fit::as_circle(contour, tolerance) {
        return circle;
    }
    let mut segments: Vec<Segment> = contour.segments().collect();
    // Start at the sharpest corner, where a run would have to end anyway.
    let heading = |k: usize| -> Point { segments[k % segments.len()].tangent_at(0.0) };
    let straightness = |k: usize| heading(k + segments.len() - 1).dot(heading(k));
    let corner = (0..segments.len()).min_by(|&a, &b| straightness(a).total_cmp(&straightness(b)));
    segments.rotate_left(corner.unwrap_or(0));
    let (fewer, error) = fit::thinned(&segments, tolerance);
    FittedContour { contour: Contour::from_segments(fewer, true), error }
}
