//! What the importer sees in a drawing.

use crate::error::{Error, Result};
use crate::nest::layer::Layer;
use crate::nesting::sheet_dxf::curves;
use crate::picture::canvas::{Canvas, contours};
use crate::picture::{colours, features};
use crate::read::drawing::{self, Context, Drawing, ReadOptions};
use crate::read::job::validate;
use crate::read::machine::Profile;
use crate::{Notice, Units, files, wording};
use freenest_drawing::FeaturedPart;
use freenest_geometry::{Contour, Point, Pose, Rect};
use serde_json::json;
use std::fmt;
use std::path::{Path, PathBuf};

/// Each drawing is scaled to a panel this wide, in pixels, and at most this tall.
const PANEL: [f64; 2] = [1100.0, 700.0];
/// Pixels from one line of a caption to the next.
const LINE_HEIGHT: f64 = 20.0;
/// The characters that fit on a line.
const LINE_LENGTH: usize = 135;
/// Layers and problems listed under each drawing. All problems are marked.
const MAX_LISTED: usize = 25;

/// One drawing or mesh as it is read, in millimetres. It displays as a summary for people.
#[derive(Clone, Debug)]
pub struct Inspection {
    path: PathBuf,
    drawing: Result<Drawing>,
}

struct Frame {
    /// The box round everything drawn.
    bbox: Rect,
    /// Pixels to a millimetre.
    scale: f64,
}

impl Inspection {
    /// Reads `path`, or each drawing in it if it is a folder.
    #[deprecated(note = "use `Inspection::for_machine`, which also takes a profile and a thickness")]
    pub fn of(path: impl AsRef<Path>, options: &ReadOptions) -> Vec<Inspection> {
        Inspection::in_context(path.as_ref(), options, Context::default())
    }

    /// Reads `path`, or each drawing in it if it is a folder, as a run would with this profile and on stock this many
    /// millimetres thick.
    pub fn for_machine(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        machine: Option<&str>,
        thickness: Option<f64>,
    ) -> Result<Vec<Inspection>> {
        validate::size("thickness", thickness, Units::Mm)?;
        let profile = Profile::find(machine.unwrap_or("none"), "".as_ref())?;
        let context = Context { units: Units::Mm, profile: profile.as_ref(), thickness };
        Ok(Inspection::in_context(path.as_ref(), options, context))
    }

    fn in_context(path: &Path, options: &ReadOptions, context: Context) -> Vec<Inspection> {
        let mut paths = files::drawings_among(&files::list(path).unwrap_or_default());
        if paths.is_empty() {
            paths.push(path.to_owned());
        }
        let valid = validate::distance("join_gap", options.join_gap, Units::Mm).map_err(Error::from);
        let read = |path: &Path| valid.clone().and_then(|()| drawing::read(path, options, context));
        paths.into_iter().map(|path| Inspection { drawing: read(&path), path }).collect()
    }

    /// Why the file gives no parts, if it gives none.
    pub fn error(&self) -> Option<Error> {
        match &self.drawing {
            Ok(drawing) => drawing.require_parts(&self.path).err(),
            Err(error) => Some(error.clone()),
        }
    }

    /// One line of JSON.
    pub fn json(&self) -> String {
        let part = |part: &FeaturedPart| {
            let part = part.geometry();
            let shape = &part.shape;
            json!({ "area": shape.area(), "bbox": shape.bbox(), "holes": shape.holes.len(), "marks": part.marks.len() })
        };
        let mut line = json!({ "file": self.path.to_string_lossy(), "warnings": self.notices() });
        if let Ok(drawing) = &self.drawing {
            line["units"] = json!(drawing.unit.to_string());
            line["layers"] = json!(drawing.layer_names);
            line["readings"] = json!(self.layers());
        }
        match self.error() {
            Some(error) => line["error"] = json!(error.message()),
            None => line["parts"] = self.drawing.iter().flat_map(|drawing| &drawing.parts).map(part).collect(),
        }
        line.to_string()
    }

    /// One picture of all the drawings, with each problem ringed and numbered.
    pub fn svg(inspections: &[Inspection]) -> String {
        let height: f64 = inspections.iter().map(Inspection::panel_height).sum();
        let mut canvas = Canvas::new(Rect::new(0.0, -height, PANEL[0], 0.0));
        let mut top = 0.0;
        for inspection in inspections {
            inspection.draw(&mut canvas, top);
            top -= inspection.panel_height();
        }
        canvas.finish_in_pixels("Drawings as freenest reads them")
    }

    fn notices(&self) -> Vec<Notice> {
        let file = self.path.to_string_lossy();
        self.drawing.iter().flat_map(|drawing| drawing.notices(&file, Units::Mm)).collect()
    }

    fn layers(&self) -> Vec<Layer> {
        let readings = self.drawing.iter().flat_map(|drawing| &drawing.layers);
        readings.map(|reading| Layer::new(reading, Units::Mm)).collect()
    }

    fn headline(&self) -> String {
        let found = match &self.drawing {
            Ok(drawing) => format!("{}, read as {}", wording::count(drawing.parts.len(), "part"), drawing.unit),
            Err(error) => error.message().to_owned(),
        };
        wording::sanitize(&format!("{}: {found}", self.path.display()))
    }

    /// Each problem, numbered as in the picture.
    fn problems(&self) -> impl Iterator<Item = String> {
        let line = |(notice, number): (Notice, usize)| {
            format!("{number}. [{}] {}", notice.code.clone(), Notice { file: None, ..notice })
        };
        self.notices().into_iter().zip(1..).map(line)
    }

    fn captions(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for problem in self.problems().take(MAX_LISTED) {
            let mut line = String::new();
            for word in problem.split(' ') {
                if line.len() + word.len() > LINE_LENGTH {
                    lines.push(line);
                    line = "\u{a0}".repeat(4);
                }
                line += &format!("{word} ");
            }
            lines.push(line);
        }
        lines.push(String::new());
        if self.problems().count() > MAX_LISTED {
            lines.push("The rest are listed in the terminal.".into());
        }
        lines
    }

    fn frame(&self) -> Option<Frame> {
        let drawing = self.drawing.as_ref().ok()?;
        let all = drawing.parts.iter().map(|part| &part.geometry().shape.outer).chain(curves(&drawing.strays));
        let bbox = all.map(Contour::bbox).reduce(Rect::union)?;
        let scale = ((PANEL[0] - 2.0 * LINE_HEIGHT) / bbox.width()).min(PANEL[1] / bbox.height());
        scale.is_finite().then_some(Frame { bbox, scale })
    }

    fn panel_height(&self) -> f64 {
        self.frame().map_or(0.0, |Frame { bbox, scale }| bbox.height() * scale)
            + (self.layers().len().min(MAX_LISTED) + self.captions().len() + 4) as f64 * LINE_HEIGHT
    }

    fn draw(&self, canvas: &mut Canvas, top: f64) {
        let across = Point::new(1.0, 0.0);
        canvas.text(&self.headline(), Point::new(0.0, top - LINE_HEIGHT / 2.0), across, 17.0, "start");
        let mut bottom = top - 2.0 * LINE_HEIGHT;
        if let (Ok(drawing), Some(Frame { bbox, scale })) = (&self.drawing, self.frame()) {
            bottom -= bbox.height() * scale;
            let shift = Pose::shift(Point::new(LINE_HEIGHT, bottom) - bbox.min * scale);
            let place = |contour: &Contour| contour.scaled(scale).placed(&shift);
            let data = |all: &mut dyn Iterator<Item = &Contour>| contours(&all.map(place).collect::<Vec<_>>());
            for (index, part) in drawing.parts.iter().enumerate() {
                canvas.path(
                    "part",
                    &format!("fill=\"{}\"", colours::of_part(index)),
                    &data(&mut part.geometry().shape.contours()),
                );
                features::draw(canvas, part, 1.0, &place);
            }
            canvas.path("stray", "", &data(&mut curves(&drawing.strays)));
            for (index, remark) in drawing.remarks.iter().enumerate() {
                let Some(at) = remark.warning.at else { continue };
                let number = index + 1;
                let at = shift.apply(at * scale);
                canvas.path("problem", "stroke-width=\"2\"", &contours([&Contour::circle(at, 9.0)]));
                canvas.text(&number.to_string(), at + Point::new(11.0, 11.0), across, 14.0, "start");
            }
        }
        for layer in self.layers().iter().take(MAX_LISTED) {
            bottom -= LINE_HEIGHT;
            let middle = bottom - 0.3 * LINE_HEIGHT;
            let colour = colours::of_feature(layer.kind, layer.face, layer.blind_mm(Units::Mm));
            let swatch = Contour::rectangle(Rect::new(0.0, middle - 6.0, 12.0, middle + 6.0));
            canvas.path("mark", &format!("fill=\"{colour}\""), &contours([&swatch]));
            canvas.text(&layer.line(Units::Mm), Point::new(LINE_HEIGHT, middle), across, 13.0, "start");
        }
        for (line, row) in self.captions().iter().zip(1..).filter(|(line, _)| !line.is_empty()) {
            canvas.text(line, Point::new(0.0, bottom - (f64::from(row) + 0.3) * LINE_HEIGHT), across, 13.0, "start");
        }
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.headline())?;
        let Ok(drawing) = &self.drawing else { return Ok(()) };
        for layer in self.layers() {
            write!(out, "\n  layer {}", layer.line(Units::Mm))?;
        }
        for (part, number) in drawing.parts.iter().map(FeaturedPart::geometry).zip(1..) {
            let bbox = part.shape.bbox();
            let size = Units::Mm.format_size([bbox.width(), bbox.height()]);
            let area = wording::number(part.shape.area(), 1);
            let holes = wording::count(part.shape.holes.len(), "hole");
            let marks = wording::count(part.marks.len(), "mark");
            write!(out, "\n  part {number}: {size}, {area} mm2, {holes}, {marks}")?;
        }
        for problem in self.problems() {
            write!(out, "\n  {problem}")?;
        }
        Ok(())
    }
}
