//! Gives each shape its pen. A name that says what is to be done comes first. Otherwise its colours decide.

use crate::names::with_plain_depth;
use crate::page::{Generator, Page};
use crate::shape::SvgShape;
use crate::shaper;
use freenest_drawing::limits::LAYERS;
use freenest_drawing::{Color, Convention, LayerFilter, PastLimit, Pen, Report, Sketch, Stroke};
use freenest_geometry::{Rect, Style};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The colours of LightBurn's two tool layers, which are never sent to the laser.
const LIGHTBURN_TOOLS: [Color; 2] = [Color::of_hex(0xF36926), Color::of_hex(0x0C96D9)];
/// How far a shape may pass the edge of the page, or fall short of it, in millimetres.
const PAGE_TOLERANCE: f64 = 0.5;

/// What the colours of one file mean.
enum ColorScheme {
    Shaper,
    BoxesPy,
    /// As laser programs have it: each colour of line is an operation, and a fill with no line is a picture.
    Lines {
        /// The colours whose curves lie within those of another, each with that other.
        inner: BTreeMap<Color, Color>,
        /// The box round all that is drawn in lines.
        stroked: Rect,
    },
}

/// What a shape's colours add to its name.
#[derive(Default)]
struct ColorReading {
    suffix: Option<String>,
    convention: Option<Convention>,
}

pub(crate) fn draw(
    mut shapes: Vec<SvgShape>,
    page: &Page,
    filter: &LayerFilter,
    sketch: &mut Sketch,
) -> Result<(), PastLimit> {
    if let Some(bounds) = page.bounds {
        drop_background(&mut shapes, bounds, &mut sketch.report);
    }
    let scheme = ColorScheme::of(&shapes, page.generator);
    let mut pens: HashMap<Pen, usize> = HashMap::new();
    let mut layers = BTreeSet::new();
    for shape in shapes {
        let pen = pen_of(&shape, &scheme);
        layers.insert(pen.style.layer.clone());
        if filter.is_set() && !filter.names(&pen.style.layer) && !filter.names(&shape.naming.name()) {
            sketch.report.tally(
                "left-out",
                "left out: # entities on layers that are not listed in `layers`",
                1,
                shape.bbox.center(),
            );
            continue;
        }
        if filter.names(&shape.naming.name()) {
            layers.insert(shape.naming.name().to_string());
        }
        if page.bounds.is_some_and(|bounds| !bounds.grown(PAGE_TOLERANCE).intersects(shape.bbox)) {
            let what = "shapes that lie off the page (#) are read too; delete any that are not to be cut";
            sketch.report.tally_doubt("off-page", what, 1, shape.bbox.center());
        }
        let index = *pens.entry(pen).or_insert_with_key(|pen| {
            sketch.pens.push(pen.clone());
            sketch.pens.len() - 1
        });
        LAYERS.check(pens.len() as u64)?;
        sketch.strokes.extend(shape.paths.into_iter().map(|path| Stroke::new(path, index)));
    }
    sketch.layers = layers.into_iter().collect();
    Ok(())
}

fn drop_background(shapes: &mut Vec<SvgShape>, page: Rect, report: &mut Report) {
    let is_paper = |first: &SvgShape| {
        first.stroke.is_none()
            && first.color().name() == "white"
            && first.bbox.grown(PAGE_TOLERANCE).contains_rect(page)
    };
    if shapes.len() > 1 && is_paper(&shapes[0]) {
        shapes.remove(0);
        report.inform("left-out", "left out: the white background of the page", None);
    }
}

fn pen_of(shape: &SvgShape, scheme: &ColorScheme) -> Pen {
    let name = shape.naming.name();
    let ColorReading { suffix, convention } = scheme.reading(shape);
    let layer = match suffix {
        Some(suffix) if &*name == "0" => suffix,
        Some(suffix) => format!("{name} ({suffix})"),
        None => name.to_string(),
    };
    let mut pen = Pen::new(Style { layer, color: shape.color().basic_index() });
    pen.true_color = Some(shape.color());
    pen.dashed = shape.is_dashed;
    let plain = with_plain_depth(&name);
    pen.convention = convention;
    if pen.convention.is_none() && plain != *name {
        pen.convention = Some(Convention::new(plain, "its name gives a depth"));
    }
    pen
}

impl ColorScheme {
    fn of(shapes: &[SvgShape], generator: Generator) -> ColorScheme {
        let has_shaper_attributes =
            generator == Generator::Shaper || shapes.iter().any(|shape| shape.shaper.cut_type.is_some());
        if (has_shaper_attributes && shaper::has_exterior(shapes)) || shaper::matches_colors(shapes) {
            return ColorScheme::Shaper;
        }
        if generator == Generator::BoxesPy {
            return ColorScheme::BoxesPy;
        }
        let mut extents: BTreeMap<Color, Rect> = BTreeMap::new();
        let is_cut = |shape: &&SvgShape| !shape.is_dashed && !LIGHTBURN_TOOLS.contains(&shape.color());
        let lines = || shapes.iter().filter(|shape| shape.stroke.is_some()).filter(is_cut);
        for shape in lines().filter(|shape| !shape.naming.names_operation()) {
            let extent = extents.entry(shape.color()).or_insert(Rect::EMPTY);
            *extent = extent.union(shape.bbox);
        }
        // Red is the commonest colour for a cut, so it wins a tie.
        let rank = |(color, extent): &(Color, Rect)| (extent.area(), color.name() == "red");
        let widest = extents
            .clone()
            .into_iter()
            .max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut inner = BTreeMap::new();
        if let Some((outer, around)) = widest {
            let within = lines().filter(|shape| {
                shape.color().name() != outer.name() && around.grown(PAGE_TOLERANCE).contains_rect(shape.bbox)
            });
            inner.extend(within.map(|shape| (shape.color(), outer)));
        }
        ColorScheme::Lines { inner, stroked: lines().map(|shape| shape.bbox).fold(Rect::EMPTY, Rect::union) }
    }

    fn reading(&self, shape: &SvgShape) -> ColorReading {
        let color = shape.color();
        let reading = |suffix: String, convention| ColorReading { suffix: Some(suffix), convention: Some(convention) };
        let by_color = |words: &str, reason: &str| reading(color.to_string(), Convention::new(words, reason));
        match self {
            ColorScheme::Shaper => match shaper::reading(shape) {
                Some(shaper::Cut { label, convention }) => reading(label, convention),
                None => ColorReading::default(),
            },
            _ if LIGHTBURN_TOOLS.contains(&color) => by_color("ignore", "it has the colour of a LightBurn tool layer"),
            ColorScheme::BoxesPy => match color.name() {
                "red" => by_color("ignore", "Boxes.py draws notes in red"),
                "green" | "cyan" => by_color("engrave", "Boxes.py draws etching in this colour"),
                _ => ColorReading {
                    suffix: None,
                    convention: Some(Convention::new("cut", "Boxes.py draws cuts in black and blue")),
                },
            },
            _ if shape.naming.names_operation() => ColorReading::default(),
            ColorScheme::Lines { stroked, .. } if shape.stroke.is_none() && stroked.contains_rect(shape.bbox) => {
                reading(
                    "filled".into(),
                    Convention::new("engrave", "it is a fill with no line, within shapes that are drawn in lines"),
                )
            }
            ColorScheme::Lines { inner, .. } => {
                let Some(outer) = inner.get(&color) else { return ColorReading::default() };
                if shape.stroke.is_none() || shape.is_dashed {
                    return ColorReading::default();
                }
                let reason = format!("it is {}, and the outlines are {}", color.name(), outer.name());
                let mut convention = Convention::new("engrave", reason);
                let is_usual = outer.name() == "red" && ["blue", "black"].contains(&color.name());
                if !is_usual {
                    convention = convention.doubted(format!(
"its colour is not that of the outlines, so it is engraved; to cut it, put \"{color}\" in `cut_layers`"
));
                }
                reading(color.to_string(), convention)
            }
        }
    }
}
