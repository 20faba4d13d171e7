//! What a pen's own name says.

use super::depth::StatedDepth;
use super::name::ParsedName;
use super::pen_meaning::{Certainty, Meaning, Role};
use super::stock::Thickness;
use super::vocabulary::Sense::{self, *};
use crate::feature::{Depth, Face, Kind, Side};

const CUTS: &[Sense] = &[Cut, Through];
const CLEARS: &[Sense] = &[Pocket, Groove, Island];
/// Words that tell of work on a part, and so outweigh a word for a sheet.
const WORK: &[Sense] = &[Cut, Through, Part, Inside, Hole, Drill, Pocket, Groove, Mill, Engrave, Text, Form, Special];
const BOUNDS: &[Sense] = &[Through, Outside, Inside, Cut, Outline, Part, Hole, Drill];

/// A name, and the depth that it states.
pub(super) struct PenName {
    pub name: ParsedName,
    pub depth: Option<StatedDepth>,
}

/// Millimetres in a message.
pub(super) fn mm(length: f64) -> String {
    format!("{} mm", format!("{length:.2}").trim_end_matches('0').trim_end_matches('.'))
}

impl PenName {
    /// The depth of its curves, if they are the outlines of parts.
    pub fn outline_depth(&self) -> Option<f64> {
        let is_other_work = self.name.has(&[Inside, Hole, Drill, Pocket, Groove, Engrave, Special, OnLine, Through]);
        let is_outline = self.name.has(&[Outside, Outline]) && !is_other_work && !self.name.has(&[Sheet, Offcut]);
        if is_outline { self.depth.as_ref().map(|depth| depth.mm) } else { None }
    }

    pub fn face(&self) -> Face {
        if self.name.has(&[Back]) { Face::Back } else { Face::Top }
    }

    /// The least ambiguous words come first: those that forbid a cut, then those for work that does not go through.
    pub fn meaning(&self, thickness: Thickness) -> Meaning {
        self.as_ignored()
            .or_else(|| self.as_reference())
            .or_else(|| self.as_machining(thickness))
            .unwrap_or_else(|| self.as_through_cut(thickness))
    }

    /// A meaning whose reason is the first of `senses` that the name has a word for.
    fn by_keyword(&self, role: Role, certainty: Certainty, senses: &[Sense]) -> Option<Meaning> {
        let word = senses.iter().find_map(|&sense| self.name.word(&[sense]))?;
        Some(Meaning::new(role, certainty, format!("its name says \"{word}\"")))
    }

    fn as_ignored(&self) -> Option<Meaning> {
        let name = &self.name;
        if name.has(&[Ignore]) {
            return self.by_keyword(Role::Note, Certainty::Name, &[Ignore]);
        }
        if name.has(&[Not]) && name.has(&[Cut, Mill]) && name.numbers().count() == 0 {
            return Some(Meaning::new(Role::Note, Certainty::Name, "its name says not to cut it"));
        }
        let has_deep_work = self.depth.is_some() && name.has(&[Pocket, Groove, Drill, Hole, Engrave, Mill]);
        if name.has(CUTS) || has_deep_work {
            return None;
        }
        let is_drawn_center = name.word(&[Centerline]).is_some_and(|word| word != "path") && self.depth.is_none();
        let hints: &[Sense] = if is_drawn_center { &[Helper, Offcut, Centerline] } else { &[Helper, Offcut] };
        if let Some(note) = self.by_keyword(Role::Note, Certainty::Hint, hints) {
            return Some(note);
        }
        if name.has(WORK) {
            return None;
        }
        let sheet = self.by_keyword(Role::Sheet, Certainty::Hint, &[Sheet])?;
        Some(Meaning { names_sheet: true, ..sheet })
    }

    /// What goes with a part, but is not for a cutter.
    fn as_reference(&self) -> Option<Meaning> {
        let reference = Role::Mark(Kind::Reference);
        if let Some(special) = self.by_keyword(reference, Certainty::Name, &[Special]) {
            let reason = format!("{}, which a flat cutter from above cannot make", special.reason);
            return Some(Meaning { may_be_work: true, reason, ..special });
        }
        if self.name.has(&[Cut, Through, Engrave, Pocket, Groove, Drill]) {
            return None;
        }
        if let Some(form) = self.by_keyword(reference, Certainty::Hint, &[Form]) {
            return Some(form);
        }
        if self.depth.is_some() {
            return None;
        }
        let text = self.by_keyword(reference, Certainty::Hint, &[Text])?;
        Some(Meaning { may_be_work: true, ..text })
    }

    /// Work that does not go through, or that runs along its curve.
    fn as_machining(&self, thickness: Thickness) -> Option<Meaning> {
        let name = &self.name;
        let is_engraving = name.has(&[Engrave]) || (name.has(&[Text]) && !name.has(CUTS));
        let is_blind =
            is_engraving || name.has(&[Pocket, Groove, Island, Blind]) || (name.has(&[Back]) && name.has(&[Drill]));
        let depth = match &self.depth {
            _ if name.has(&[Through]) => Depth::Through,
            Some(stated) if stated.mm == 0.0 => {
                return Some(Meaning::new(Role::Mark(Kind::Reference), Certainty::Name, "its name gives a depth of 0"));
            }
            Some(stated) if is_engraving || name.has(&[Blind]) => Depth::Blind(stated.mm),
            Some(stated) => thickness.classify(stated.mm, name.has(CLEARS)),
            None if is_blind => Depth::Unstated,
            None => Depth::Through,
        };
        let is_on_line = name.has(&[OnLine]) || (name.has(&[Centerline]) && self.depth.is_some());
        let (kind, side) = match depth {
            Depth::Through if is_on_line && (self.depth.is_some() || name.has(CUTS)) => (Kind::Slit, Some(Side::On)),
            Depth::Through => return None,
            _ if is_engraving && !name.has(&[Pocket]) => (Kind::Engraving, None),
            _ if is_on_line => (Kind::Groove, Some(Side::On)),
            _ if name.has(&[Island]) || (name.has(&[Pocket]) && name.has(&[Outside])) => {
                (Kind::Pocket, Some(Side::Outside))
            }
            _ if name.has(&[Drill, Hole]) && !name.has(&[Pocket]) => (Kind::Bore, None),
            _ if name.has(&[Outside]) => (Kind::Groove, Some(Side::Outside)),
            _ => (Kind::Pocket, None),
        };
        let is_sure = self.depth.is_some() || kind != Kind::Engraving;
        let role = Role::Mark(kind);
        let certainty = if is_sure { Certainty::Name } else { Certainty::Hint };
        let senses = [Island, Pocket, Groove, Engrave, Text, OnLine, Centerline, Drill, Hole, Blind, Outside];
        let mut meaning =
            self.by_keyword(role, certainty, &senses).unwrap_or(Meaning::new(role, certainty, "its name"));
        if let Some(stated) = &self.depth {
            let link = if name.has(&senses) { " and gives" } else { " gives" };
            meaning.reason += &format!("{link} {}", mm(stated.mm));
        }
        if depth != Depth::Through
            && let Some(word) = name.word(&[Back])
        {
            meaning.reason += &format!(", and \"{word}\" is the other face");
            meaning.face = Face::Back;
        }
        let names_operation = is_blind || is_on_line || name.has(&[Drill, Hole, Deep]);
        meaning.doubt = self.machining_doubt(kind, depth, names_operation, thickness);
        meaning.follows_open = name.has(&[Groove, Mill, Cut]);
        meaning.may_be_outline = !names_operation && !name.has(&[Inside]);
        meaning.names_part = name.has(&[Part]);
        meaning.names_cut = name.has(&[Cut, Outline]);
        Some(Meaning { depth, side, ..meaning })
    }

    fn machining_doubt(&self, kind: Kind, depth: Depth, names_operation: bool, thickness: Thickness) -> Option<String> {
        let Some(stated) = &self.depth else {
            let remedy = "add one, as in \"6mm deep\", or give the layer a rule in the machine profile";
            let lacks_depth = depth == Depth::Unstated && kind != Kind::Engraving;
            return lacks_depth.then(|| format!("its name gives no depth, so it is not machined; {remedy}"));
        };
        // Beside an outline that has its depth, a lone number is surely a depth too.
        let is_bare = !names_operation && !stated.is_marked && thickness.drawn.is_none() && depth != Depth::Through;
        if is_bare && stated.doubt.is_none() {
            return Some(format!(
                "{} is read as a depth; to cut through instead, name the layer in `cut_layers`",
                mm(stated.mm)
            ));
        }
        stated.doubt.clone()
    }

    /// Outlines and holes.
    pub fn as_through_cut(&self, thickness: Thickness) -> Meaning {
        let name = &self.name;
        let certainty =
            if name.has(&[Cut, Through, Outside, Inside, Outline]) { Certainty::Name } else { Certainty::Hint };
        let plain = || Meaning::new(Role::Cut, certainty, "its curves close, and nothing says otherwise");
        let mut meaning = self.by_keyword(Role::Cut, certainty, BOUNDS).unwrap_or_else(plain);
        meaning.names_part = name.has(&[Part]);
        meaning.side = match (name.has(&[Outside]), name.has(&[Inside, Hole, Drill, Pocket])) {
            (true, false) => Some(Side::Outside),
            (false, true) if !name.has(&[Outline]) || name.has(&[Inside]) => Some(Side::Inside),
            _ => None,
        };
        if !name.has(&[Through])
            && let Some(stated) = &self.depth
        {
            meaning.reason = format!("its name gives {}, which goes through", mm(stated.mm));
            // One doubt about the outline covers the holes that are drawn to its depth.
            let is_reported = meaning.side == Some(Side::Inside) && thickness.drawn.is_some();
            if !is_reported && let Some(stock) = thickness.mismatched_stock(stated.mm) {
                let [drawn, stock] = [stated.mm, stock].map(mm);
                meaning.doubt = Some(format!(
                    "its name gives a depth of {drawn}, but it is cut through {stock} stock; check the thickness, or \
                     name the layer in `cut_layers`"
                ));
            }
        }
        meaning
    }
}
