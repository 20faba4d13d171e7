//! A machine profile's layer rules.

use crate::color::ColorPattern;
use crate::sketch::Pen;
use crate::unit::Unit;
use crate::wildcard::{case_folded, fits};
use schemars::JsonSchema;
use serde::Deserialize;

const DEPTH: &str = "{depth}";

/// What a rule makes of a layer's curves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Operation {
    /// Cut through, on the waste side.
    #[default]
    Cut,
    /// Follow the inside of closed curves, to the depth.
    Inside,
    /// Follow the outside of closed curves, to the depth.
    Outside,
    /// Follow curves with the tool's centre.
    OnLine,
    /// Clear closed curves.
    Pocket,
    /// Follow curves lightly.
    Engrave,
    /// Drill circles.
    Drill,
    /// Do nothing.
    Ignore,
}

/// An operation for the layers that fit a pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// A layer's name in any case, with `*`, `?` and at most one `{depth}`.
    pub pattern: String,
    /// The colour that a curve must have as well.
    pub color: Option<ColorPattern>,
    /// What is done.
    pub operation: Operation,
    /// In millimetres, where the pattern reads none.
    pub depth: Option<f64>,
}

/// A number in a layer's name, with its unit if it states one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dimension {
    pub value: f64,
    pub unit: Option<Unit>,
}

/// A rule that fits a pen.
pub(crate) struct Match<'a> {
    pub index: usize,
    pub rule: &'a Rule,
    pub depth: Option<Dimension>,
}

impl Rule {
    /// A rule with no depth of its own.
    pub fn new(pattern: impl Into<String>, operation: Operation) -> Rule {
        Rule { pattern: pattern.into(), color: None, operation, depth: None }
    }

    /// Whether it gives a depth, or reads one.
    pub fn has_depth(&self) -> bool {
        self.depth.is_some() || self.pattern.to_lowercase().contains(DEPTH)
    }

    /// Whether its curves are outlines and holes.
    pub fn cuts_out(&self) -> bool {
        match self.operation {
            Operation::Cut => true,
            Operation::Inside | Operation::Outside => !self.has_depth(),
            _ => false,
        }
    }

    /// The first of `rules` that fits `pen`.
    pub fn first_for<'a>(rules: &'a [Rule], pen: &Pen) -> Option<&'a Rule> {
        first_match(rules, pen).map(|found| found.rule)
    }

    /// What it matches, for messages.
    pub(crate) fn subject(&self) -> String {
        match self.color {
            Some(color) if self.pattern == "*" => format!("the colour {color}"),
            Some(color) => format!("\"{}\" in {color}", self.pattern),
            None => format!("\"{}\"", self.pattern),
        }
    }

    /// Whether it names one layer or colour, and not a family of them.
    pub(crate) fn is_literal(&self) -> bool {
        self.color.is_some() || !self.pattern.contains(['*', '?'])
    }

    /// Whether it is meant for some layers, and not for all that are left.
    pub(crate) fn is_selective(&self) -> bool {
        self.color.is_some() || self.pattern.contains(char::is_alphanumeric)
    }
}

pub(crate) fn first_match<'a>(rules: &'a [Rule], pen: &Pen) -> Option<Match<'a>> {
    let name = case_folded(&pen.style.layer);
    for (index, rule) in rules.iter().enumerate() {
        if rule.color.is_some_and(|color| !color.fits(pen.color())) {
            continue;
        }
        let pattern = rule.pattern.to_lowercase();
        if let Some((before, after)) = pattern.trim().split_once(DEPTH) {
            if let Some(depth) = depth_between(before, after, &name) {
                return Some(Match { index, rule, depth: Some(depth) });
            }
        } else if fits(&case_folded(&pattern), &name) {
            let depth = rule.depth.map(|value| Dimension { value, unit: Some(Unit::Mm) });
            return Some(Match { index, rule, depth });
        }
    }
    None
}

/// The first number in `name` that stands between what fits the pattern `before` and what fits the pattern `after`.
fn depth_between(before: &str, after: &str, name: &[char]) -> Option<Dimension> {
    let [before, after] = [before, after].map(|half| half.chars().collect::<Vec<char>>());
    for start in 0..name.len() {
        let Some(found) = parse_depth(&name[start..]) else { continue };
        // The pattern may spell out the unit, or leave it to the depth.
        let rest_fits = [found.number_end, found.unit_end].iter().any(|end| fits(&after, &name[start + end..]));
        if rest_fits && fits(&before, &name[..start]) {
            return Some(found.depth);
        }
    }
    None
}

struct ParsedDepth {
    depth: Dimension,
    number_end: usize,
    unit_end: usize,
}

/// A depth such as `6`, `6.5`, `6_5`, `6p5` or `0.25in` at the start of `text`.
fn parse_depth(text: &[char]) -> Option<ParsedDepth> {
    let digits = |from: usize| text.iter().skip(from).take_while(|c| c.is_ascii_digit()).count();
    let whole = digits(0);
    let has_fraction = text.get(whole).is_some_and(|&c| c == '.' || (whole > 0 && ",_p".contains(c)));
    let end = if has_fraction && digits(whole + 1) > 0 { whole + 1 + digits(whole + 1) } else { whole };
    let number: String = text[..end].iter().map(|&c| if c.is_ascii_digit() { c } else { '.' }).collect();
    let (unit, letters) = match text[end..] {
        ['m', 'm', ..] => (Some(Unit::Mm), 2),
        ['i', 'n', 'c', 'h', ..] => (Some(Unit::Inch), 4),
        ['i', 'n', ..] => (Some(Unit::Inch), 2),
        _ => (None, 0),
    };
    Some(ParsedDepth {
        depth: Dimension { value: number.parse().ok()?, unit },
        number_end: end,
        unit_end: end + letters,
    })
}
