//! A DXF drawing or an STL mesh as parts.

use crate::error::{Error, Result};
use crate::machine::Profile;
use crate::{Border, Units, files, words};
use freenest_dxf::ImportOptions;
use freenest_geometry::{Mark, Part, Warning};
use std::path::Path;

/// The code of the warning that an outline did not close, so that its part is not made.
pub(crate) const LOST_PART: &str = "open-outline";

/// How to read a drawing. Each field is the `[[part]]` key of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides the header: `mm`, `inch`, `cm`, `m` and so on.
    pub units: Option<String>,
    /// The only layers to read.
    pub layers: Option<Vec<String>>,
    /// Layers whose closed curves are drawn on a part, and are not holes in it.
    pub mark_layers: Vec<String>,
    /// Layers that are cut through, whatever their names and line types suggest.
    pub cut_layers: Vec<String>,
    /// What to make of a contour round all the others.
    pub border: Border,
    /// The widest gap between two curves that is closed, in millimetres.
    pub join_gap: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub parts: Vec<Part>,
    pub units: freenest_dxf::Units,
    pub warnings: Vec<Warning>,
    pub layers: Vec<String>,
    /// Geometry that is on no part.
    pub strays: Vec<Mark>,
}

impl Drawing {
    pub fn of(parts: Vec<Part>, units: freenest_dxf::Units, warnings: Vec<Warning>) -> Drawing {
        Drawing { parts, units, warnings, layers: Vec::new(), strays: Vec::new() }
    }

    /// Its largest part. It must have one.
    pub fn take_largest(&mut self) -> Part {
        self.parts.sort_by(|a, b| b.shape.area().total_cmp(&a.shape.area()));
        self.parts.swap_remove(0)
    }

    pub fn require_parts(&self, path: &Path) -> Result<()> {
        if !self.parts.is_empty() {
            return Ok(());
        }
        let cause = self.warnings.iter().find(|warning| warning.code == LOST_PART).or(self.warnings.first());
        let place = cause.and_then(|warning| warning.at).map(|at| format!("; at {} mm", words::place(at.into())));
        let place = place.unwrap_or_default();
        let cause = cause.map_or(String::new(), |warning| format!(": {}", warning.message));
        let help = format!("`freenest inspect {} --svg problems.svg` marks each problem", path.display());
        Err(Error::new(format!("the drawing has no closed outline{place}{cause}")).in_file(path).help(help))
    }
}

pub(crate) fn parse_units(name: &str) -> Result<freenest_dxf::Units> {
    name.parse().map_err(Error::new)
}

/// Reads `path`. Without units of its own it takes `default`; what `profile` pockets or engraves is no hole.
pub(crate) fn read(path: &Path, options: &ReadOptions, default: Units, profile: Option<&Profile>) -> Result<Drawing> {
    let units = options.units.as_deref().map(parse_units).transpose()?;
    if files::has_extension(path, &["stl"]) {
        let (bytes, units) =
            (files::read_at_most(path, freenest_mesh::MAX_FILE_BYTES)?, units.unwrap_or(default.for_dxf()));
        let outline = freenest_mesh::outline(&bytes, units.mm()).map_err(|error| Error::new(error).in_file(path))?;
        return Ok(Drawing::of(outline.parts, units, outline.warnings));
    }
    let bytes = files::read_at_most(path, freenest_dxf::MAX_FILE_BYTES)?;
    let ReadOptions { layers, mark_layers, cut_layers, join_gap, .. } = options.clone();
    let border = match options.border {
        Border::Auto => freenest_dxf::Border::Auto,
        Border::Drop => freenest_dxf::Border::Drop,
        Border::Keep => freenest_dxf::Border::Keep,
    };
    let default_units = default.for_dxf();
    let options = ImportOptions { units, default_units, layers, mark_layers, cut_layers, border, join_gap };
    let rules = profile.map(|profile| profile.machine.mark_layers());
    let is_ruled = |layer: &str| rules.as_ref().is_some_and(|rules| rules.contains(layer));
    let drawing = freenest_dxf::import_marking(&bytes, &options, is_ruled).map_err(|e| Error::new(e).in_file(path))?;
    let freenest_dxf::Drawing { parts, units, warnings, layers, strays, .. } = drawing;
    Ok(Drawing { parts, units, warnings, layers, strays })
}
