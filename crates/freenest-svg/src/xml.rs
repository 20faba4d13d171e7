//! Text to a document, refusing first what would exhaust the parser.

use crate::{SvgError, limits};
use roxmltree::{Document, Node, ParsingOptions};

pub(crate) const SVG: &str = "http://www.w3.org/2000/svg";
/// The parser follows at most this many references for one in the body.
const MAX_INNER_REFERENCES: u64 = 256;

pub(crate) fn parse(text: &str) -> Result<Document<'_>, SvgError> {
    let text = text.trim_start_matches(['\u{feff}', ' ', '\t', '\n', '\r']);
    limits::EXPANDED.check(expansion(text))?;
    limits::DEPTH.check(depth(text))?;
    // With no resolver, an external entity is an error and nothing is fetched.
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: 3 * limits::ELEMENTS.most as u32, ..Default::default() };
    let document = Document::parse_with_options(text, options).map_err(|cause| match cause {
        roxmltree::Error::NodesLimitReached => limits::ELEMENTS.check(u64::MAX).expect_err("it is past").into(),
        cause => SvgError::NotSvg(cause.to_string()),
    })?;
    match name(document.root_element()) {
        Some("svg") => Ok(document),
        _ => Err(SvgError::NotSvg("its first element is not <svg>".into())),
    }
}

/// The name of an SVG element. Files written by hand often leave out the namespace.
pub(crate) fn name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let tag = node.tag_name();
    (node.is_element() && tag.namespace().is_none_or(|space| space == SVG)).then(|| tag.name())
}

/// An attribute in a namespace whose address holds `vendor`.
pub(crate) fn vendor_attribute<'a>(node: Node<'a, '_>, vendor: &str, name: &str) -> Option<&'a str> {
    let is_it = |found: &roxmltree::Attribute| {
        found.name() == name && found.namespace().is_some_and(|space| space.contains(vendor))
    };
    node.attributes().find(is_it).map(|found| found.value())
}

/// The most bytes that its entities can come to.
fn expansion(text: &str) -> u64 {
    let mut longest = 0;
    let mut is_nested = false;
    let mut rest = text;
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(open) = declaration.find(['"', '\'']) else { break };
        let (value, after) = declaration[open + 1..].split_once(&declaration[open..=open]).unwrap_or_default();
        longest = longest.max(value.len() as u64);
        is_nested |= value.contains('&');
        // One that stands in a comment must not hide a real one within its quotes.
        if value.contains("<!ENTITY") {
            return u64::MAX;
        }
        rest = after;
    }
    let references = text.matches('&').count() as u64;
    references * longest * if is_nested { MAX_INNER_REFERENCES } else { 1 }
}

/// How deep its elements are nested.
fn depth(text: &str) -> u64 {
    let mut depth: u64 = 0;
    let mut deepest = 0;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let past = |end: &str| tag.split_once(end).map_or("", |(_, after)| after);
        rest = match tag.bytes().next() {
            _ if tag.starts_with("!--") => past("-->"),
            _ if tag.starts_with("![CDATA[") => past("]]>"),
            Some(b'?') => past("?>"),
            Some(b'!') => tag,
            Some(b'/') => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                // No `<` can stand within a tag, but `>` can, in quotes.
                let within = tag.split('<').next().unwrap_or(tag);
                depth += u64::from(!is_self_closing(within));
                tag
            }
        };
        deepest = deepest.max(depth);
    }
    deepest
}

fn is_self_closing(tag: &str) -> bool {
    let mut quote = None;
    for (index, byte) in tag.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return tag[..index].ends_with('/'),
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    false
}
