//! Matching layer names against a profile's rules.

use super::keys::{Operation, Rule};
use freenest_geometry::MM_PER_INCH;

const DEPTH: &str = "{DEPTH}";

/// The layers whose closed curves a machine marks, pockets or ignores, and does not cut out.
#[derive(Clone, Debug, Default)]
pub struct MarkLayers {
    rules: Vec<Rule>,
}

impl MarkLayers {
    pub(super) fn new(rules: &[Rule]) -> MarkLayers {
        MarkLayers { rules: rules.to_vec() }
    }

    /// Whether `layer` is one of them.
    pub fn contains(&self, layer: &str) -> bool {
        matches(&self.rules, layer, false).is_some_and(|(rule, _)| rule.is_mark())
    }
}

impl Rule {
    pub(crate) fn has_depth(&self) -> bool {
        self.depth.is_some() || self.pattern.to_uppercase().contains(DEPTH)
    }

    /// Whether the layer's curves leave the part's shape alone.
    pub(crate) fn is_mark(&self) -> bool {
        match self.operation {
            Operation::Cut => false,
            Operation::Inside | Operation::Outside => self.has_depth(),
            _ => true,
        }
    }
}

/// The first rule that matches `layer`, and its depth in mm. A depth in the name is in the job's units, unless `MM`
/// or `IN` follows it.
pub fn matches<'a>(rules: &'a [Rule], layer: &str, inch: bool) -> Option<(&'a Rule, Option<f64>)> {
    if rules.is_empty() {
        return None;
    }
    let name: Vec<char> = layer.to_uppercase().chars().collect();
    rules.iter().find_map(|rule| {
        let pattern = rule.pattern.to_uppercase();
        let Some((before, after)) = pattern.split_once(DEPTH) else {
            return is_match(&pattern, &name).then_some((rule, rule.depth));
        };
        (0..name.len()).find_map(|start| {
            let (depth, taken) = read_depth(&name[start..], inch)?;
            (is_match(before, &name[..start]) && is_match(after, &name[start + taken..])).then_some((rule, Some(depth)))
        })
    })
}

/// A depth such as `6`, `6.5`, `6_5`, `6P5` or `0.25IN` at the start of `text`, and how many characters it takes.
fn read_depth(text: &[char], inch: bool) -> Option<(f64, usize)> {
    let digits = |from: usize| text.iter().skip(from).take_while(|c| c.is_ascii_digit()).count();
    let whole = digits(0);
    let has_fraction = text.get(whole).is_some_and(|&c| c == '.' || (whole > 0 && ",_P".contains(c)));
    let end = if has_fraction && digits(whole + 1) > 0 { whole + 1 + digits(whole + 1) } else { whole };
    let number: String = text[..end].iter().map(|&c| if c.is_ascii_digit() { c } else { '.' }).collect();
    let (inch, unit) = match text[end..] {
        ['M', 'M', ..] => (false, 2),
        ['I', 'N', 'C', 'H', ..] => (true, 4),
        ['I', 'N', ..] => (true, 2),
        _ => (inch, 0),
    };
    Some((number.parse::<f64>().ok()? * if inch { MM_PER_INCH } else { 1.0 }, end + unit))
}

/// Wildcard matching, in time that grows with the product of the two lengths.
fn is_match(pattern: &str, text: &[char]) -> bool {
    // Whether the pattern so far can take each number of characters.
    let mut takes: Vec<bool> = (0..=text.len()).map(|count| count == 0).collect();
    for symbol in pattern.chars() {
        if symbol == '*' {
            (1..takes.len()).for_each(|count| takes[count] |= takes[count - 1]);
            continue;
        }
        for count in (0..takes.len()).rev() {
            takes[count] = count > 0 && takes[count - 1] && (symbol == '?' || symbol == text[count - 1]);
        }
    }
    takes[text.len()]
}
