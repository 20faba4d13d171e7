//! The lines of a block. The language has values and conditions, and no loops, calls or files, so it always ends.

use serde::Deserialize;

/// Values that hold a job's own words. They may stand only in comments.
pub const TEXT_VALUES: [&str; 5] = ["name", "title", "material", "part", "tool_name"];
pub const CONDITIONS: [&str; 7] = ["mm", "inch", "first", "dynamic", "mill", "laser", "plasma"];
const SHEET: &str = "name title material sheet number length width thickness safe_z home_z work_offset blending";
const TOOL: &str = "tool t h d tool_name diameter rpm feed plunge";
const BEAM: &str = "power kerf feed percent entry pierce_height cut_height pierce_delay probe_z probe_feed found_z";
const MAX_PADDING: usize = 9;

/// Which values a block may use, beside the sheet's.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Sheet,
    Tool,
    Dwell,
    Part,
    Move,
    Beam,
}

impl Scope {
    pub fn values(self) -> impl Iterator<Item = &'static str> + Clone {
        let own = match self {
            Scope::Sheet => "",
            Scope::Tool => TOOL,
            Scope::Dwell => "time",
            Scope::Part => "part part_number",
            Scope::Move => "x y z i j r q f h g43 compensation",
            Scope::Beam => BEAM,
        };
        own.split_whitespace().chain(SHEET.split_whitespace())
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Template {
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// As it was typed.
    pub source: String,
    pub conditions: Vec<Condition>,
    pub words: Vec<Vec<Token>>,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub name: String,
    pub must_hold: bool,
}

#[derive(Clone, Debug)]
pub enum Token {
    Literal(String),
    /// It is padded with zeros to `width`.
    Value {
        name: String,
        width: usize,
    },
}

/// What fills a template in.
pub trait Values {
    fn value(&self, name: &str) -> Option<String>;
    fn holds(&self, condition: &str) -> bool;
}

impl Template {
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The lines whose conditions hold, less each word whose value is absent.
    pub fn fill(&self, values: &dyn Values) -> Vec<String> {
        let token = |token: &Token| match token {
            Token::Literal(text) => Some(text.clone()),
            Token::Value { name, width } => values.value(name).map(|value| format!("{value:0>width$}")),
        };
        let word = |word: &Vec<Token>| word.iter().map(token).collect::<Option<String>>();
        let applies = |line: &&Line| line.conditions.iter().all(|it| values.holds(&it.name) == it.must_hold);
        let text = |line: &Line| line.words.iter().filter_map(word).collect::<Vec<_>>().join(" ");
        self.lines.iter().filter(applies).map(text).filter(|line| !line.is_empty()).collect()
    }
}

impl TryFrom<String> for Template {
    type Error = String;

    fn try_from(typed: String) -> Result<Template, String> {
        let lines = typed.lines().map(str::trim).filter(|line| !line.is_empty());
        Ok(Template { lines: lines.map(line).collect::<Result<_, _>>()? })
    }
}

fn line(source: &str) -> Result<Line, String> {
    if !source.bytes().all(|byte| byte.is_ascii_graphic() || b" \t".contains(&byte)) {
        return Err(format!("the line `{source}` must be plain ASCII, as controllers take other bytes for commands"));
    }
    let mut typed = source.split_whitespace().peekable();
    let mut conditions = Vec::new();
    while let Some(condition) = typed.next_if(|word| word.starts_with('?')) {
        let name = condition.trim_start_matches(['?', '!']);
        conditions.push(Condition { name: name.into(), must_hold: !condition.starts_with("?!") });
    }
    let words = typed.map(word).collect::<Option<_>>();
    let words = words
        .ok_or_else(|| format!("in the line `{source}`, write each value as {{name}}, or {{name:4}} to pad it"))?;
    Ok(Line { source: source.into(), conditions, words })
}

fn word(mut rest: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some((literal, after)) = rest.split_once('{') {
        let (inside, after) = after.split_once('}').filter(|_| !literal.contains('}'))?;
        let (name, width) = inside.split_once(':').unwrap_or((inside, "0"));
        let width = width.parse().ok().filter(|&width| width <= MAX_PADDING)?;
        tokens.extend([Token::Literal(literal.into()), Token::Value { name: name.into(), width }]);
        rest = after;
    }
    tokens.push(Token::Literal(rest.into()));
    (!rest.contains('}')).then_some(tokens)
}
