//! Gathers what the document shows.

use crate::css::{Declared, Styles};
use crate::names::{Naming, name_of};
use crate::page::Page;
use crate::paint::Paint;
use crate::path::Converter;
use crate::shape::{ShaperAttributes, SvgShape};
use crate::viewport::{self, Viewport};
use crate::{SvgError, limits, xml};
use freenest_drawing::curves::{Affine, apply};
use freenest_drawing::limits::Budget;
use freenest_drawing::{LayerFilter, Report};
use freenest_geometry::{Point, Rect};
use roxmltree::{Document, Node};
use std::collections::HashMap;

const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
const CONTAINERS: [&str; 5] = ["g", "a", "svg", "switch", "use"];
const UNREAD: [&str; 4] = ["text", "flowRoot", "image", "foreignObject"];
/// Characters of a text that a warning quotes.
const MAX_QUOTED: usize = 30;

/// What an element passes on to its children.
#[derive(Clone)]
struct Inherited<'a> {
    map: Affine,
    viewport: Viewport,
    paint: Paint,
    naming: Naming,
    shaper: ShaperAttributes<'a>,
}

struct Collector<'a, 'i, 'w> {
    styles: Styles<'a>,
    by_id: HashMap<&'a str, Node<'a, 'i>>,
    filter: &'w LayerFilter,
    report: &'w mut Report,
    converter: Converter,
    elements: Budget,
    bytes: Budget,
    /// The elements that the walk is within.
    ancestors: Vec<Node<'a, 'i>>,
    shapes: Vec<SvgShape<'a>>,
}

pub(crate) fn shapes<'a>(
    document: &'a Document,
    page: &Page,
    filter: &LayerFilter,
    report: &mut Report,
) -> Result<Vec<SvgShape<'a>>, SvgError> {
    let mut collector = Collector {
        styles: Styles::of(document),
        // The first of an id stands.
        by_id: document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        filter,
        report,
        converter: Converter::default(),
        elements: Budget::new(limits::ELEMENTS),
        bytes: Budget::new(limits::EXPANDED),
        ancestors: Vec::new(),
        shapes: Vec::new(),
    };
    let from = Inherited {
        map: page.map,
        viewport: page.viewport,
        paint: Paint::default(),
        naming: Naming::default(),
        shaper: ShaperAttributes::default(),
    };
    collector.element(document.root_element(), &from)?;
    Ok(collector.shapes)
}

impl<'a, 'i> Collector<'a, 'i, '_> {
    fn element(&mut self, node: Node<'a, 'i>, from: &Inherited<'a>) -> Result<(), SvgError> {
        self.elements.spend(1)?;
        let use_element = self.ancestors.last().copied().filter(|parent| xml::name(*parent) == Some("use"));
        let is_drawn = |name: &&str| [&SHAPES[..], &CONTAINERS, &UNREAD].iter().any(|names| names.contains(name));
        let Some(name) = xml::name(node).filter(|name| is_drawn(name) || (*name == "symbol" && use_element.is_some()))
        else {
            return Ok(());
        };
        if self.ancestors.contains(&node) {
            return Err(SvgError::at(node, "this element contains a `use` of itself"));
        }
        limits::DEPTH.check(self.ancestors.len() as u64)?;
        self.bytes.spend(node.attributes().map(|attribute| attribute.value().len() + 1).sum())?;
        let declared = self.styles.declared(node)?;
        if declared.get("display") == Some("none") && !self.is_wanted_though_hidden(node, name) {
            return Ok(());
        }
        let own = self.inherit(node, &declared, from)?;
        // What is flattened to a line or a point is not drawn.
        if own.map.determinant() == 0.0 {
            return Ok(());
        }
        self.ancestors.push(node);
        match name {
            "use" => self.expand_use(node, own)?,
            "svg" | "symbol" if self.ancestors.len() > 1 => {
                self.children(node, &within_viewport(node, use_element, own)?)?
            }
            "switch" => {
                let is_met = |child: &Node| xml::name(*child).is_some() && !child.has_attribute("requiredExtensions");
                self.elements.spend(node.children().count())?;
                if let Some(child) = node.children().find(is_met) {
                    self.element(child, &own)?;
                }
            }
            _ if CONTAINERS.contains(&name) => self.children(node, &own)?,
            _ if SHAPES.contains(&name) => self.shape(node, own)?,
            _ => self.report_unread(node, &own)?,
        }
        self.ancestors.pop();
        Ok(())
    }

    fn children(&mut self, node: Node<'a, 'i>, own: &Inherited<'a>) -> Result<(), SvgError> {
        self.bytes.spend(node.children().count())?;
        for child in node.children().filter(Node::is_element) {
            self.element(child, own)?;
        }
        Ok(())
    }

    fn is_wanted_though_hidden(&mut self, node: Node, kind: &str) -> bool {
        match name_of(node).filter(|_| kind == "g") {
            Some(name) if self.filter.names(&name) => return true,
            Some(name) => self.report.tally(
                "left-out",
                &format!("left out: # hidden group \"{name}\"; to read it, name it in `layers`"),
                1,
                None,
            ),
            None => self.report.tally("left-out", "left out: # hidden elements", 1, None),
        }
        false
    }

    fn inherit(
        &mut self,
        node: Node<'a, 'i>,
        declared: &Declared,
        from: &Inherited<'a>,
    ) -> Result<Inherited<'a>, SvgError> {
        if ["clip-path", "mask"].iter().any(|property| declared.get(property).is_some_and(|value| value != "none")) {
            let what = "clipping paths and masks (#) are not applied, so what they hide is read too; trim the shapes \
                        in your editor";
            self.report.tally_doubt("clipped", what, 1, None);
        }
        let map = match declared.get("transform").filter(|value| *value != "none") {
            Some(value) => transform(node, value, declared.get("transform-origin"), from.viewport)?.then(&from.map),
            None => from.map,
        };
        let shaper = |name| xml::vendor_attribute(node, "shapertools.com", name);
        Ok(Inherited {
            map,
            viewport: from.viewport,
            paint: from.paint.for_child(declared),
            naming: if self.ancestors.is_empty() { Naming::default() } else { from.naming.for_child(node) },
            shaper: ShaperAttributes {
                cut_type: shaper("cutType").or(from.shaper.cut_type),
                depth: shaper("cutDepth").or(from.shaper.depth),
            },
        })
    }

    fn expand_use(&mut self, node: Node<'a, 'i>, mut own: Inherited<'a>) -> Result<(), SvgError> {
        let address =
            node.attributes().find(|attribute| attribute.name() == "href").map_or("", |found| found.value().trim());
        let shift = own.viewport.point(node, "x", "y")?;
        own.map = Affine::translation(shift.x, shift.y).then(&own.map);
        let Some(&target) = address.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
            let address: String = address.chars().take(MAX_QUOTED).collect();
            let what = format!("left out: # `use` of \"{address}\", which is not in this file; embed it");
            self.report.tally_doubt("missing-block", &what, 1, None);
            return Ok(());
        };
        self.element(target, &own)
    }

    fn shape(&mut self, node: Node, own: Inherited<'a>) -> Result<(), SvgError> {
        let stroke = own.paint.stroke();
        let fill = if node.has_tag_name("line") { None } else { own.paint.fill() };
        if fill.is_none() && stroke.is_none() {
            self.report.tally("left-out", "left out: # shapes with no visible fill or stroke", 1, None);
            return Ok(());
        }
        let paths = self.converter.subpaths(node, own.map, own.viewport, stroke.is_none())?;
        if paths.is_empty() {
            self.report.tally("speck", "shapes with no size were left out (#)", 1, None);
            return Ok(());
        }
        let bbox = paths.iter().map(|path| path.contour.bbox()).fold(Rect::EMPTY, Rect::union);
        let is_dashed = own.paint.is_dashed && stroke.is_some();
        self.shapes.push(SvgShape { paths, bbox, fill, stroke, is_dashed, naming: own.naming, shaper: own.shaper });
        Ok(())
    }

    fn report_unread(&mut self, node: Node, own: &Inherited) -> Result<(), SvgError> {
        self.bytes.spend(node.range().len())?;
        let at = own.viewport.point(node, "x", "y").ok().map(|at| apply(&own.map, at)).filter(|at| at.is_finite());
        if matches!(xml::name(node), Some("image" | "foreignObject")) {
            self.report.doubt("left-out", "an image is left out; trace it to paths to cut or engrave it", at);
            return Ok(());
        }
        let words =
            node.descendants().filter(Node::is_text).filter_map(|text| text.text()).flat_map(str::split_whitespace);
        let quoted: String = words.collect::<Vec<_>>().join(" ").chars().take(MAX_QUOTED).collect();
        if !quoted.is_empty() {
            let message = format!("the text \"{quoted}\" is left out; convert it to paths to cut or engrave it");
            self.report.doubt("left-out", message, at);
        }
        Ok(())
    }
}

/// Within a `symbol` or an inner `svg`, whose size the `use` that draws it may set.
fn within_viewport<'a>(
    node: Node,
    use_element: Option<Node>,
    mut own: Inherited<'a>,
) -> Result<Inherited<'a>, SvgError> {
    let side = |name: &str, whole: f64| {
        let from_use = use_element.map(|use_element| own.viewport.length(use_element, name)).transpose()?.flatten();
        Ok::<_, SvgError>(from_use.or(own.viewport.length(node, name)?).unwrap_or(whole))
    };
    let size = Point::new(side("width", own.viewport.size.x)?, side("height", own.viewport.size.y)?);
    let corner = own.viewport.point(node, "x", "y")?;
    own.map = Affine::translation(corner.x, corner.y).then(&own.map);
    own.viewport.size = size;
    if let Some(view) = viewport::view_box(node)? {
        own.map = viewport::fit(node, view, size).then(&own.map);
        own.viewport.size = Point::new(view.w, view.h);
    }
    Ok(own)
}

fn transform(node: Node, value: &str, origin: Option<&str>, viewport: Viewport) -> Result<Affine, SvgError> {
    // CSS spells out the units that the attribute implies.
    let parsed = value.replace("px", "").replace("deg", "").parse();
    let svgtypes::Transform { a, b, c, d, e, f } = parsed.map_err(|_| SvgError::bad_value(node, "transform"))?;
    let origin = origin.map(str::parse::<svgtypes::TransformOrigin>).transpose();
    let origin = origin.map_err(|_| SvgError::bad_value(node, "transform-origin"))?;
    let origin = origin.map_or(Point::ZERO, |origin| {
        Point::new(
            viewport.in_user_units(origin.x_offset, viewport.size.x),
            viewport.in_user_units(origin.y_offset, viewport.size.y),
        )
    });
    let about_zero = Affine::translation(-origin.x, -origin.y).then(&Affine::new(a, b, c, d, e, f));
    Ok(about_zero.then(&Affine::translation(origin.x, origin.y)))
}
