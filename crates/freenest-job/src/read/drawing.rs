//! A DXF or SVG drawing or an STL mesh as parts.

use super::job::Border;
use super::machine::Profile;
use crate::error::{Error, ErrorKind, Result};
use crate::{Notice, Units, files, wording};
use freenest_drawing::{FeaturedPart, LOST_PART, LayerFilter, LayerReading, Remark, Settings, Unit};
use freenest_geometry::{Mark, Part};
use std::path::Path;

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
    /// Pixels to the inch in an SVG.
    pub dpi: Option<f64>,
}

/// What bears on the meaning of a drawing, beside its own options.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'a> {
    /// The job's. They are also those of a drawing that states none.
    pub units: Units,
    pub profile: Option<&'a Profile>,
    /// The stock's, in the job's units.
    pub thickness: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub parts: Vec<FeaturedPart>,
    pub unit: Unit,
    pub remarks: Vec<Remark>,
    /// The layers that hold anything, in order of name.
    pub layer_names: Vec<String>,
    pub layers: Vec<LayerReading>,
    /// Geometry that is on no part.
    pub strays: Vec<Mark>,
}

impl Context<'_> {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.rules = self.profile.map(|profile| profile.machine.layer_rules()).unwrap_or_default();
        settings.thickness = self.thickness.map(|thickness| thickness * self.units.mm());
        settings.job_unit = self.units.unit();
        settings
    }
}

impl ReadOptions {
    fn settings(&self, context: Context) -> Settings {
        let mut settings = context.settings();
        settings.cut_layers.clone_from(&self.cut_layers);
        settings.mark_layers.clone_from(&self.mark_layers);
        settings.join_gap = self.join_gap;
        settings.border = match self.border {
            Border::Auto => freenest_drawing::Border::Auto,
            Border::Drop => freenest_drawing::Border::Drop,
            Border::Keep => freenest_drawing::Border::Keep,
        };
        settings
    }
}

impl Drawing {
    /// Of parts that have no layers.
    pub fn of_plain(parts: &[Part], unit: Unit, context: Context) -> Drawing {
        let settings = context.settings();
        let parts = parts.iter().map(|part| FeaturedPart::of_plain(part, &settings)).collect();
        Drawing { parts, unit, ..Drawing::default() }
    }

    /// Its largest part. It must have one.
    pub fn into_largest(self) -> Part {
        let parts = self.parts.into_iter().map(FeaturedPart::into_geometry);
        parts.min_by(|a, b| b.shape.area().total_cmp(&a.shape.area())).expect("it has a part")
    }

    /// Its warnings, as those of `file`.
    pub fn notices(&self, file: &str, units: Units) -> impl Iterator<Item = Notice> {
        self.remarks.iter().map(move |remark| Notice::from_remark(remark, units).in_file(file))
    }

    pub fn require_parts(&self, path: &Path) -> Result<()> {
        if !self.parts.is_empty() {
            return Ok(());
        }
        let warnings = || self.remarks.iter().map(|remark| &remark.warning);
        let cause = warnings()
            .find(|warning| warning.code == LOST_PART)
            .or(warnings().find(|warning| warning.code != "pixels"));
        let place = cause.and_then(|warning| warning.at).map(|at| format!("; at {} mm", wording::place(at.into())));
        let place = place.unwrap_or_default();
        let cause = cause.map_or(String::new(), |warning| format!(": {}", warning.message));
        let help = |file: &Path| format!("`freenest inspect {} --svg problems.svg` marks each problem", file.display());
        Err(Error::new(ErrorKind::InvalidDrawing, format!("the drawing has no closed outline{place}{cause}"))
            .in_file(path)
            .help_about_file(help))
    }
}

pub(crate) fn read(path: &Path, options: &ReadOptions, context: Context) -> Result<Drawing> {
    let given = options
        .units
        .as_deref()
        .map(str::parse::<Unit>)
        .transpose()
        .map_err(|cause| Error::new(ErrorKind::InvalidJob, cause))?;
    super::job::validate::dpi(options.dpi)?;
    let in_file = |error: &dyn std::fmt::Display| Error::new(ErrorKind::InvalidDrawing, error).in_file(path);
    if files::has_extension(path, &["stl"]) {
        let bytes = files::read_at_most(path, freenest_mesh::MAX_FILE_BYTES)?;
        let unit = given.unwrap_or(context.units.unit());
        let outline = freenest_mesh::outline(&bytes, unit.mm()).map_err(|error| in_file(&error))?;
        let remarks = outline.warnings.into_iter().map(Remark::doubt).collect();
        return Ok(Drawing { remarks, ..Drawing::of_plain(&outline.parts, unit, context) });
    }
    let filter = LayerFilter::new(options.layers.clone());
    let sketch = if files::has_extension(path, &["svg"]) {
        let text = files::decode(&files::read_at_most(path, freenest_svg::MAX_FILE_BYTES)?);
        if files::is_own_picture(text.as_bytes()) {
            let error =
                Error::new(ErrorKind::InvalidDrawing, "this is a picture that freenest drew, not a drawing of parts")
                    .in_file(path);
            return Err(error.help("use the drawing that it shows, or the DXF of a sheet"));
        }
        let mut svg = freenest_svg::Options::default();
        svg.unit = given;
        svg.dpi = options.dpi;
        svg.default_unit = context.units.unit();
        svg.layers = filter;
        freenest_svg::sketch(&text, &svg).map_err(|error| in_file(&error))?
    } else {
        let bytes = files::read_at_most(path, freenest_dxf::MAX_FILE_BYTES)?;
        freenest_dxf::sketch(&bytes, given, context.units.unit(), &filter).map_err(|error| in_file(&error))?
    };
    let layer_names = sketch.layers.clone();
    let read = sketch.read(&options.settings(context)).map_err(|error| in_file(&error))?;
    let freenest_drawing::Drawing { parts, unit, layers, remarks, strays, .. } = read;
    Ok(Drawing { parts, unit, remarks, layer_names, layers, strays })
}
