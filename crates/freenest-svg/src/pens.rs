//! Gives each figure its pen. A name that says what is to be done comes first. Otherwise its colours decide.

use crate::figure::Figure;
use crate::names::with_plain_depth;
use crate::page::{Page, Writer};
use crate::shaper;
use freenest_drawing::limits::LAYERS;
use freenest_drawing::{Color, Convention, LayerFilter, PastLimit, Pen, Report, Sketch, Stroke};
use freenest_geometry::{Rect, Style};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The colours of LightBurn's two tool layers, which are never sent to the laser.
const LIGHTBURN_TOOLS: [Color; 2] = [Color::of_hex(0xF36926), Color::of_hex(0x0C96D9)];
/// How far a shape may pass the edge of the page, or fall short of it, in millimetres.
const PAGE_SLACK: f64 = 0.5;

/// What the colours of one file mean.
enum Scheme {
    Shaper,
    BoxesPy,
    /// As laser programs have it: each colour of line is an operation, and a fill with no line is a picture.
    Lines {
        /// The colours whose curves lie within those of another, each with that other.
        inner: BTreeMap<Color, Color>,
        /// The box round all that is drawn in lines.
        lined: Rect,
    },
}

/// What a figure's colours add to its name.
#[derive(Default)]
struct Reading {
    suffix: Option<String>,
    convention: Option<Convention>,
}

pub(crate) fn draw(
    mut figures: Vec<Figure>,
    page: &Page,
    filter: &LayerFilter,
    sketch: &mut Sketch,
) -> Result<(), PastLimit> {
    if let Some(bounds) = page.bounds {
        drop_background(&mut figures, bounds, &mut sketch.report);
    }
    let scheme = Scheme::of(&figures, page.writer);
    let mut pens: HashMap<Pen, usize> = HashMap::new();
    let mut layers = BTreeSet::new();
    for figure in figures {
        let pen = pen_of(&figure, &scheme);
        layers.insert(pen.style.layer.clone());
        if filter.is_set() && !filter.names(&pen.style.layer) && !filter.names(&figure.naming.name()) {
            sketch.report.tally(
                "left-out",
                "left out: # on layers that `layers` does not name",
                1,
                figure.bbox.center(),
            );
            continue;
        }
        if filter.names(&figure.naming.name()) {
            layers.insert(figure.naming.name().to_string());
        }
        if page.bounds.is_some_and(|bounds| !bounds.grown(PAGE_SLACK).intersects(figure.bbox)) {
            let what = "shapes that lie off the page (#) are read too; delete any that are not to be cut";
            sketch.report.tally_doubt("off-page", what, 1, figure.bbox.center());
        }
        let index = *pens.entry(pen).or_insert_with_key(|pen| {
            sketch.pens.push(pen.clone());
            sketch.pens.len() - 1
        });
        LAYERS.check(pens.len() as u64)?;
        sketch.strokes.extend(figure.paths.into_iter().map(|path| Stroke::new(path, index)));
    }
    sketch.layers = layers.into_iter().collect();
    Ok(())
}

fn drop_background(figures: &mut Vec<Figure>, page: Rect, report: &mut Report) {
    let is_paper = |first: &Figure| {
        first.stroke.is_none() && first.color().name() == "white" && first.bbox.grown(PAGE_SLACK).contains_rect(page)
    };
    if figures.len() > 1 && is_paper(&figures[0]) {
        figures.remove(0);
        report.inform("left-out", "left out: the white background of the page", None);
    }
}

fn pen_of(figure: &Figure, scheme: &Scheme) -> Pen {
    let name = figure.naming.name();
    let Reading { suffix, convention } = scheme.reading(figure);
    let layer = match suffix {
        Some(suffix) if &*name == "0" => suffix,
        Some(suffix) => format!("{name} ({suffix})"),
        None => name.to_string(),
    };
    let mut pen = Pen::new(Style { layer, color: figure.color().basic_index() });
    pen.true_color = Some(figure.color());
    pen.dashed = figure.is_dashed;
    let plain = with_plain_depth(&name);
    pen.convention = convention;
    if pen.convention.is_none() && plain != *name {
        pen.convention = Some(Convention::new(plain, "its name gives a depth"));
    }
    pen
}

impl Scheme {
    fn of(figures: &[Figure], writer: Writer) -> Scheme {
        let is_encoded = writer == Writer::Shaper || figures.iter().any(|figure| figure.encoded.cut_type.is_some());
        if (is_encoded && shaper::has_exterior(figures)) || shaper::is_followed_by(figures) {
            return Scheme::Shaper;
        }
        if writer == Writer::BoxesPy {
            return Scheme::BoxesPy;
        }
        let mut extents: BTreeMap<Color, Rect> = BTreeMap::new();
        let is_cut = |figure: &&Figure| !figure.is_dashed && !LIGHTBURN_TOOLS.contains(&figure.color());
        let lines = || figures.iter().filter(|figure| figure.stroke.is_some()).filter(is_cut);
        for figure in lines().filter(|figure| !figure.naming.says_work()) {
            let extent = extents.entry(figure.color()).or_insert(Rect::EMPTY);
            *extent = extent.union(figure.bbox);
        }
        // Red is the commonest colour for a cut, so it wins a tie.
        let rank = |(color, extent): &(Color, Rect)| (extent.area(), color.name() == "red");
        let widest = extents
            .clone()
            .into_iter()
            .max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut inner = BTreeMap::new();
        if let Some((outer, around)) = widest {
            let within = lines().filter(|figure| {
                figure.color().name() != outer.name() && around.grown(PAGE_SLACK).contains_rect(figure.bbox)
            });
            inner.extend(within.map(|figure| (figure.color(), outer)));
        }
        Scheme::Lines { inner, lined: lines().map(|figure| figure.bbox).fold(Rect::EMPTY, Rect::union) }
    }

    fn reading(&self, figure: &Figure) -> Reading {
        let color = figure.color();
        let reading = |suffix: String, convention| Reading { suffix: Some(suffix), convention: Some(convention) };
        let by_color = |words: &str, reason: &str| reading(color.to_string(), Convention::new(words, reason));
        match self {
            Scheme::Shaper => match shaper::reading(figure) {
                Some(shaper::Cut { label, convention }) => reading(label, convention),
                None => Reading::default(),
            },
            _ if LIGHTBURN_TOOLS.contains(&color) => by_color("ignore", "it has the colour of a LightBurn tool layer"),
            Scheme::BoxesPy => match color.name() {
                "red" => by_color("ignore", "Boxes.py draws notes in red"),
                "green" | "cyan" => by_color("engrave", "Boxes.py draws etching in this colour"),
                _ => Reading {
                    suffix: None,
                    convention: Some(Convention::new("cut", "Boxes.py draws cuts in black and blue")),
                },
            },
            _ if figure.naming.says_work() => Reading::default(),
            Scheme::Lines { lined, .. } if figure.stroke.is_none() && lined.contains_rect(figure.bbox) => reading(
                "filled".into(),
                Convention::new("engrave", "it is a fill with no line, within shapes that are drawn in lines"),
            ),
            Scheme::Lines { inner, .. } => {
                let Some(outer) = inner.get(&color) else { return Reading::default() };
                if figure.stroke.is_none() || figure.is_dashed {
                    return Reading::default();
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
