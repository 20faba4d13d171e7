//! What one pen stands for.

use crate::feature::{Depth, Face, Feature, Kind, Side};
use crate::sketch::Pen;

/// What a pen's curves do in the making of parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// They bound material, if they close.
    Cut,
    /// They travel with the part that holds them, as features of this kind.
    Mark(Kind),
    /// They are for the reader of the drawing.
    Note,
    /// They are the edge of the stock.
    Sheet,
}

/// How firmly a pen's role is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    /// From a hint in its name or its line type, or from nothing.
    Hint,
    /// Its name says so.
    Name,
    /// The job or a rule says so.
    Setting,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meaning {
    pub role: Role,
    pub certainty: Certainty,
    pub depth: Depth,
    pub face: Face,
    pub side: Option<Side>,
    pub rule: Option<usize>,
    /// Whether its name is also one for a sheet's edge.
    pub names_sheet: bool,
    /// Whether its name says that it draws parts.
    pub names_part: bool,
    /// Whether its name says that it is cut, though perhaps not through.
    pub names_cut: bool,
    /// Whether an open curve of a pocket is followed as a groove.
    pub follows_open: bool,
    /// Whether its depth may be the thickness of its parts, and not that of work on them.
    pub may_be_outline: bool,
    pub may_be_work: bool,
    pub reason: String,
    pub doubt: Option<String>,
}

/// What one curve is used as, once the parts are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Outline,
    Hole,
    Slit,
    ClosedMark,
    OpenMark,
    Text,
    /// Its pen cuts, but it is not cut, for this reason, which a warning has given.
    NotCut(&'static str),
    /// The same, where no warning has.
    Unclosed,
}

impl Meaning {
    pub fn new(role: Role, certainty: Certainty, reason: impl Into<String>) -> Meaning {
        Meaning {
            role,
            certainty,
            depth: if role == Role::Cut { Depth::Through } else { Depth::Unstated },
            face: Face::Top,
            side: None,
            rule: None,
            names_sheet: false,
            names_part: false,
            names_cut: false,
            follows_open: false,
            may_be_outline: false,
            may_be_work: false,
            reason: reason.into(),
            doubt: None,
        }
    }

    /// Whether it is cut because something says so, and not for want of any other meaning.
    pub fn is_surely_cut(&self) -> bool {
        self.role == Role::Cut && self.certainty > Certainty::Hint
    }

    /// Whether it is cut through, on `side`.
    pub fn cuts_on(&self, side: Side) -> bool {
        self.role == Role::Cut && self.side == Some(side)
    }

    /// Whether its curves can be the outlines of parts.
    pub fn cuts_outlines(&self) -> bool {
        self.role == Role::Cut && self.side != Some(Side::Inside)
    }

    /// The feature of a curve of this pen.
    pub fn feature(&self, pen: &Pen, usage: Usage) -> Feature {
        let own = |kind: Kind| Feature {
            kind,
            depth: self.depth,
            face: self.face,
            side: self.side,
            rule: self.rule,
            may_be_work: self.may_be_work,
            reason: self.reason.clone(),
            pen: pen.clone(),
        };
        let reference = |reason: &str, may_be_work: bool| Feature {
            depth: Depth::Unstated,
            side: None,
            may_be_work,
            reason: reason.into(),
            ..own(Kind::Reference)
        };
        let through = |kind: Kind| Feature { depth: Depth::Through, face: Face::Top, ..own(kind) };
        match (usage, self.role) {
            (Usage::Outline, _) => through(Kind::Outline),
            (Usage::Hole, _) => through(Kind::Hole),
            (Usage::Slit, _) => Feature { side: None, ..through(Kind::Slit) },
            (Usage::NotCut(reason), _) => reference(reason, false),
            (_, Role::Note | Role::Sheet) => own(Kind::Reference),
            (_, Role::Mark(kind @ (Kind::Engraving | Kind::Reference | Kind::Ignored))) => own(kind),
            (Usage::Text, _) => reference("text is engraved only on a layer that says so", true),
            (Usage::ClosedMark, Role::Cut) => reference("it is not known to be cut", true),
            (_, Role::Cut) => reference("it does not close", true),
            (Usage::OpenMark, Role::Mark(Kind::Pocket)) if self.follows_open => {
                Feature { side: Some(Side::On), ..own(Kind::Groove) }
            }
            (_, Role::Mark(kind)) => own(kind),
        }
    }
}
