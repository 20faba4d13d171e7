//! What the names of layers, groups and shapes make of a shape's layer.

use crate::xml;
use freenest_drawing::names_work;
use roxmltree::Node;
use std::rc::Rc;

/// Only so many characters of a name are kept.
const MAX_NAME_LENGTH: usize = 120;
/// Editors make ids of these, or of an element's tag, and a number.
const GENERATED_IDS: [&str; 8] = ["g", "svg", "path", "text", "clip", "group", "shape", "use"];

/// The names that a shape stands under.
#[derive(Clone, Default)]
pub(crate) struct Naming {
    /// That of its nearest layer or, with none, of its outermost named group.
    layer: Option<Rc<str>>,
    /// Those of its groups and its own that say what is to be done, with `/` between them.
    operation: Option<Rc<str>>,
}

impl Naming {
    pub fn for_child(&self, node: Node) -> Naming {
        let Some(name) = name_of(node) else { return self.clone() };
        let is_layer = xml::vendor_attribute(node, "inkscape", "groupmode") == Some("layer");
        // Some programs wrap the whole drawing in groups called "Page" or "Artboard".
        let is_wrapper = || node.parent_element().is_some_and(|parent| drawn_children(parent).nth(1).is_none());
        let is_outer_group = || self.layer.is_none() && xml::name(node) == Some("g") && !is_wrapper();
        let layer = if is_layer || is_outer_group() { Some(name.as_str().into()) } else { self.layer.clone() };
        if !names_work(&with_plain_depth(&name)) {
            return Naming { layer, operation: self.operation.clone() };
        }
        let joined = match &self.operation {
            Some(outer) if outer.len() < 2 * MAX_NAME_LENGTH && **outer != name => {
                Some(format!("{outer} / {name}").into())
            }
            Some(outer) => Some(outer.clone()),
            None => Some(name.into()),
        };
        Naming { layer, operation: joined }
    }

    pub fn name(&self) -> Rc<str> {
        self.operation.clone().or(self.layer.clone()).unwrap_or("0".into())
    }

    pub fn names_operation(&self) -> bool {
        self.operation.is_some()
    }
}

fn drawn_children<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    let is_drawn = |name: &str| !["defs", "title", "desc", "metadata", "style"].contains(&name);
    node.children().filter(move |child| xml::name(*child).is_some_and(is_drawn))
}

/// The name that a person gave an element.
pub(crate) fn name_of(node: Node) -> Option<String> {
    let label = xml::vendor_attribute(node, "inkscape", "label").or(xml::vendor_attribute(node, "serif.com", "id"));
    if let Some(label) = label.or(node.attribute("data-name")) {
        return Some(label.trim().chars().take(MAX_NAME_LENGTH).collect()).filter(|name: &String| !name.is_empty());
    }
    let id = unescaped(&node.attribute("id")?.chars().take(MAX_NAME_LENGTH).collect::<String>());
    let stem = id.trim_end_matches(|c: char| c.is_ascii_digit() || "-_".contains(c));
    if stem.is_empty() || stem == node.tag_name().name() || GENERATED_IDS.contains(&stem.to_lowercase().as_str()) {
        return None;
    }
    // An id must be unique, so the number at the end of a shape's is a count. Illustrator's is between underscores.
    if let Some((name, count)) = id.strip_suffix('_').and_then(|rest| rest.rsplit_once('_'))
        && count.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Some(name.to_owned());
    }
    Some(if xml::name(node) == Some("g") { &id } else { stem }.to_owned())
}

/// Illustrator spells a character that an id cannot hold as `_x2E_`.
fn unescaped(id: &str) -> String {
    let mut pieces = id.split("_x");
    let mut plain = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        if let Some((hex, rest)) = piece.split_once('_')
            && [2, 4].contains(&hex.len())
            && let Some(character) = u32::from_str_radix(hex, 16).ok().and_then(char::from_u32)
        {
            plain += &format!("{character}{rest}");
        } else {
            plain += &format!("_x{piece}");
        }
    }
    plain
}

/// A name with `d:4mm` or `cutDepth=4mm`, as Shaper's users note a depth, reworded as `4mm deep`.
pub(crate) fn with_plain_depth(name: &str) -> String {
    let reworded = name.split(' ').map(|word| {
        let depth = ["d:", "D:", "shaper:cutDepth=", "cutDepth="].iter().find_map(|mark| word.strip_prefix(mark));
        depth.map_or(word.to_owned(), |depth| format!("{depth} deep"))
    });
    reworded.collect::<Vec<_>>().join(" ")
}
