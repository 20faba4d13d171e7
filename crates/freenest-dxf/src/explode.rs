//! Expands blocks and places every entity in millimetres, with its layer, colour and line type resolved.

use crate::limits::{self, Budget};
use crate::read::*;
use crate::{ImportError, precheck};
use freenest_drawing::curves::{self, Affine, apply};
use freenest_drawing::{Convention, Fill, LayerFilter, Lettering, Pen, Sketch, Stroke};
use freenest_geometry::{Point, Style, Text};
use std::collections::HashMap;

/// Entities that are not read, but can hold the shape of a part.
const SHAPES: [&str; 8] =
    ["REGION", "3DSOLID", "BODY", "SURFACE", "MESH", "POLYLINE mesh", "MLINE", "ACAD_PROXY_ENTITY"];

/// What an insert passes on to the items of its block.
#[derive(Clone, Copy)]
struct Inherited {
    map: Affine,
    layer: usize,
    color: ResolvedColor,
    dashed: bool,
    tilted: bool,
    piece: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct PenKey {
    layer: usize,
    color: ResolvedColor,
    dashed: bool,
    in_pattern: bool,
}

struct Exploder<'a> {
    document: &'a Document,
    is_filtered: bool,
    sketch: &'a mut Sketch,
    pens: HashMap<PenKey, usize>,
    /// By layer: whether the filter names it, and whether anything is on it.
    wanted: Vec<bool>,
    used: Vec<bool>,
    serial: usize,
    vertices: Budget,
    characters: Budget,
    samples: Budget,
}

/// Fills `sketch`, whose unit is set.
pub(crate) fn fill_sketch(sketch: &mut Sketch, document: &Document, filter: &LayerFilter) -> Result<(), ImportError> {
    let space = precheck::space_to_read(document, &mut sketch.report);
    precheck::check_expansion(document, space)?;
    let names = &document.layers.names;
    let map = Affine::scale(sketch.unit.mm(), sketch.unit.mm());
    let mut exploder = Exploder {
        document,
        is_filtered: filter.is_set(),
        sketch,
        pens: HashMap::new(),
        wanted: names.iter().map(|name| filter.names(name)).collect(),
        used: vec![false; names.len()],
        serial: 0,
        vertices: Budget::new(limits::VERTICES),
        characters: Budget::new(limits::CHARACTERS),
        samples: Budget::new(limits::SAMPLES),
    };
    exploder.block(
        space,
        Inherited { map, layer: LAYER_ZERO, color: ResolvedColor::BLACK, dashed: false, tilted: false, piece: 0 },
    )?;
    let used = exploder.used;
    sketch.layers = names.iter().zip(used).filter(|(_, used)| *used).map(|(name, _)| name.clone()).collect();
    sketch.layers.sort();
    if filter.review(&sketch.layers, &mut sketch.report) {
        return Ok(());
    }
    Err(ImportError::NoSuchLayers { wanted: filter.patterns().to_vec(), present: sketch.layers.clone() })
}

impl Exploder<'_> {
    fn block(&mut self, block: usize, from: Inherited) -> Result<(), ImportError> {
        for item in &self.document.blocks.entries[block].items {
            self.item(item, from)?;
        }
        Ok(())
    }

    fn item(&mut self, item: &Item, from: Inherited) -> Result<(), ImportError> {
        let own = self.resolved(item, from);
        let is_insert = matches!(item.geometry, Geometry::Insert(_));
        self.used[own.layer] |= !is_insert;
        let layer = &self.document.layers.entries[own.layer];
        let name = &self.document.layers.names[own.layer];
        // Freezing an insert's layer hides the whole insert. Switching it off hides only what is on that layer.
        let hidden = (layer.frozen || layer.off && !is_insert) && !self.wanted[own.layer];
        let anchor = Some(apply(&own.map, report_position(&item.geometry))).filter(|at| at.is_finite());
        if item.properties.invisible {
            self.sketch.report.tally("left-out", "left out: # invisible entities", 1, anchor);
        } else if hidden {
            let what = format!(
                "left out: # entities on the frozen or switched-off layer \"{name}\"; to read them, name it in `layers`"
            );
            self.sketch.report.tally("left-out", &what, 1, anchor);
        } else if self.is_filtered && !self.wanted[own.layer] && !is_insert {
            self.sketch.report.tally(
                "left-out",
                "left out: # entities on layers that are not listed in `layers`",
                1,
                anchor,
            );
        } else {
            if own.tilted && matches!(item.geometry, Geometry::Curve(_) | Geometry::Hatch(_)) {
                let what = "entities that do not lie flat (#) are read as seen from above; draw parts in the XY plane";
                self.sketch.report.tally_doubt("not-flat", what, 1, anchor);
            }
            self.geometry(&item.geometry, own, anchor)?;
        }
        Ok(())
    }

    fn resolved(&self, item: &Item, from: Inherited) -> Inherited {
        let layer = if item.properties.layer == LAYER_ZERO { from.layer } else { item.properties.layer };
        let Document { layers, line_types, .. } = self.document;
        let color = match item.properties.color {
            EntityColor::ByLayer => layers.entries[layer].color.unwrap_or(ResolvedColor::BLACK),
            EntityColor::ByBlock => from.color,
            EntityColor::Own(resolved_color) => resolved_color,
        };
        let dashed = match item.properties.line_type {
            LINE_BY_LAYER => line_types.entries[layers.entries[layer].line_type],
            LINE_BY_BLOCK => from.dashed,
            own => line_types.entries[own],
        };
        Inherited {
            map: item.frame.then(&from.map),
            layer,
            color,
            dashed,
            tilted: item.tilted || from.tilted,
            piece: from.piece,
        }
    }

    fn geometry(&mut self, geometry: &Geometry, own: Inherited, anchor: Option<Point>) -> Result<(), ImportError> {
        self.serial += 1;
        let serial = self.serial;
        match geometry {
            Geometry::Curve(curve) => self.curve(curve, own, None, anchor)?,
            Geometry::Hatch(paths) => {
                for (path, edges) in paths.iter().enumerate() {
                    self.vertices.spend(1)?;
                    for edge in edges {
                        self.curve(edge, own, Some(Fill::new(serial, path)), anchor)?;
                    }
                }
            }
            Geometry::Text(lines) => {
                for line in lines {
                    self.text(line, own)?;
                }
            }
            Geometry::Insert(insert) if self.document.blocks.entries[insert.block].defined => {
                self.insert(insert, own)?
            }
            Geometry::Insert(insert) => {
                let name = &self.document.blocks.names[insert.block];
                let what = format!(
                    "left out: # INSERT of the block \"{name}\", which is not in this file; bind the external \
                     reference in CAD"
                );
                self.sketch.report.tally_doubt("missing-block", &what, 1, anchor);
            }
            Geometry::Other(kind) if SHAPES.contains(&kind.as_str()) => {
                self.sketch.report.tally_doubt(
                    "left-out",
                    &format!("left out: # {kind}; explode any that is to be cut"),
                    1,
                    anchor,
                );
            }
            Geometry::Other(kind) => self.sketch.report.tally("left-out", &format!("left out: # {kind}"), 1, anchor),
        }
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, own: Inherited) -> Result<(), ImportError> {
        let base = self.document.blocks.entries[insert.block].base;
        let scaled = Affine::translation(-base.x, -base.y).then_scale(insert.scale.x, insert.scale.y);
        let is_piece = own.piece == 0 && precheck::is_pattern_piece(&self.document.blocks.entries[insert.block]);
        let piece = if is_piece { self.serial } else { own.piece };
        for row in 0..insert.rows {
            for column in 0..insert.columns {
                let step = Affine::translation(f64::from(column) * insert.spacing.x, f64::from(row) * insert.spacing.y);
                self.block(insert.block, Inherited { map: scaled.then(&step).then(&own.map), piece, ..own })?;
            }
        }
        Ok(())
    }

    fn curve(
        &mut self,
        curve: &Curve,
        own: Inherited,
        fill: Option<Fill>,
        anchor: Option<Point>,
    ) -> Result<(), ImportError> {
        let fitted = match curve {
            Curve::Path(path) => Some(curves::mapped_path(path, &own.map, &self.samples)?),
            Curve::Ellipse(ellipse) => Some(ellipse.mapped(&own.map, &self.samples)?),
            Curve::Spline(spline) => spline.mapped(&own.map, &self.samples)?,
        };
        self.vertices.spend(fitted.as_ref().map_or(1, |fitted| fitted.contour.vertices.len().max(1)))?;
        match fitted {
            Some(fitted) if fitted.contour.vertices.len() > 1 => {
                let mut stroke = Stroke::new(fitted, self.pen(own));
                stroke.fill = fill;
                stroke.piece = own.piece;
                self.sketch.strokes.push(stroke);
            }
            Some(_) => self.sketch.report.speck(anchor.unwrap_or_default()),
            None => {
                let message = "a spline was left out, because its degree, knots, weights and points are inconsistent; \
                               redraw it";
                self.sketch.report.doubt("bad-spline", message, anchor);
            }
        }
        Ok(())
    }

    fn text(&mut self, TextLine { text: line, width }: &TextLine, own: Inherited) -> Result<(), ImportError> {
        self.vertices.spend(1)?;
        self.characters.spend(line.content.len())?;
        let placed = |x: f64, y: f64| apply(&own.map, line.pose().apply(Point::new(x, y)));
        let at = placed(0.0, 0.0);
        curves::check_range([at, placed(1.0, 0.0), placed(width.length(), line.height)])?;
        let along = (placed(1.0, 0.0) - at).unit();
        let rise = along.cross(placed(0.0, 1.0) - at);
        let height = line.height * rise.abs();
        let rotation = along.angle().to_degrees().rem_euclid(360.0);
        let text = Text { content: line.content.clone(), at, height, rotation, mirrored: rise < 0.0 };
        let mut lettering = Lettering::new(text, self.pen(own));
        lettering.piece = own.piece;
        lettering.width = Some(width.scaled(placed(1.0, 0.0).distance(at)));
        self.sketch.texts.push(lettering);
        Ok(())
    }

    fn pen(&mut self, own: Inherited) -> usize {
        let key = PenKey { layer: own.layer, color: own.color, dashed: own.dashed, in_pattern: own.piece != 0 };
        *self.pens.entry(key).or_insert_with(|| {
            let name = &self.document.layers.names[own.layer];
            let mut pen = Pen::new(Style { layer: name.clone(), color: own.color.index });
            pen.true_color = own.color.true_color;
            pen.dashed = own.dashed;
            pen.convention = (own.piece != 0).then(|| pattern_convention(name));
            self.sketch.pens.push(pen);
            self.sketch.pens.len() - 1
        })
    }
}

/// What a numbered layer of an AAMA or ASTM pattern holds.
fn pattern_convention(layer: &str) -> Convention {
    match layer {
        "1" | "11" => Convention::new("", "it is the boundary or a cut-out of a pattern piece"),
        "84" | "85" | "86" | "87" => Convention::new("helper", "it is a pattern's copy for checking the export"),
        _ => Convention::new("form", "it is a marking on a pattern piece"),
    }
}

/// A point of the entity, to tell the user where it is.
fn report_position(geometry: &Geometry) -> Point {
    let on_curve = |curve: &Curve| match curve {
        Curve::Path(path) => path.vertices.first().map(|vertex| vertex.at),
        Curve::Ellipse(ellipse) => Some(apply(&ellipse.frame, Point::from_angle(ellipse.start))),
        Curve::Spline(spline) => spline.controls.first().or(spline.fit_points.first()).copied(),
    };
    let found = match geometry {
        Geometry::Curve(curve) => on_curve(curve),
        Geometry::Hatch(paths) => paths.first().and_then(|edges| on_curve(edges.first()?)),
        Geometry::Text(lines) => lines.first().map(|line| line.text.at),
        Geometry::Insert(_) | Geometry::Other(_) => None,
    };
    found.unwrap_or_default()
}
