//! What a pen's own name says.

use super::depth::Stated;
use super::name::Name;
use super::pen_meaning::{Footing, Meaning, Role};
use super::stock::Thickness;
use super::vocabulary::Sense::{self, *};
use crate::feature::{Depth, Face, Kind, Side};

const CUTS: &[Sense] = &[Cut, Through];
const CLEARS: &[Sense] = &[Pocket, Groove, Island];
/// Words that tell of work on a part, and so outweigh a word for a sheet.
const WORK: &[Sense] = &[Cut, Through, Part, Inside, Hole, Drill, Pocket, Groove, Mill, Engrave, Text, Form, Special];
const BOUNDS: &[Sense] = &[Through, Outside, Inside, Cut, Outline, Part, Hole, Drill];

/// A name, and the depth that it states.
pub(super) struct Said {
    pub name: Name,
    pub depth: Option<Stated>,
}

/// Millimetres in a message.
pub(super) fn mm(length: f64) -> String {
    format!("{} mm", format!("{length:.2}").trim_end_matches('0').trim_end_matches('.'))
}

impl Said {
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
        self.left_out().or_else(|| self.shown()).or_else(|| self.work(thickness)).unwrap_or_else(|| self.cut(thickness))
    }

    /// A meaning whose reason is the first of `senses` that the name has a word for.
    fn because(&self, role: Role, footing: Footing, senses: &[Sense]) -> Option<Meaning> {
        let word = senses.iter().find_map(|&sense| self.name.word(&[sense]))?;
        Some(Meaning::new(role, footing, format!("its name says \"{word}\"")))
    }

    fn left_out(&self) -> Option<Meaning> {
        let name = &self.name;
        if name.has(&[Ignore]) {
            return self.because(Role::Note, Footing::Name, &[Ignore]);
        }
        if name.has(&[Not]) && name.has(&[Cut, Mill]) && name.numbers().count() == 0 {
            return Some(Meaning::new(Role::Note, Footing::Name, "its name says not to cut it"));
        }
        let has_deep_work = self.depth.is_some() && name.has(&[Pocket, Groove, Drill, Hole, Engrave, Mill]);
        if name.has(CUTS) || has_deep_work {
            return None;
        }
        let is_drawn_center = name.word(&[Centerline]).is_some_and(|word| word != "path") && self.depth.is_none();
        let hints: &[Sense] = if is_drawn_center { &[Helper, Offcut, Centerline] } else { &[Helper, Offcut] };
        if let Some(note) = self.because(Role::Note, Footing::Hint, hints) {
            return Some(note);
        }
        if name.has(WORK) {
            return None;
        }
        let sheet = self.because(Role::Sheet, Footing::Hint, &[Sheet])?;
        Some(Meaning { names_sheet: true, ..sheet })
    }

    /// What goes with a part, but is not for a cutter.
    fn shown(&self) -> Option<Meaning> {
        let reference = Role::Mark(Kind::Reference);
        if let Some(special) = self.because(reference, Footing::Name, &[Special]) {
            let reason = format!("{}, which a flat cutter from above cannot make", special.reason);
            return Some(Meaning { may_be_work: true, reason, ..special });
        }
        if self.name.has(&[Cut, Through, Engrave, Pocket, Groove, Drill]) {
            return None;
        }
        if let Some(form) = self.because(reference, Footing::Hint, &[Form]) {
            return Some(form);
        }
        if self.depth.is_some() {
            return None;
        }
        let text = self.because(reference, Footing::Hint, &[Text])?;
        Some(Meaning { may_be_work: true, ..text })
    }

    /// Work that does not go through, or that runs along its curve.
    fn work(&self, thickness: Thickness) -> Option<Meaning> {
        let name = &self.name;
        let is_light = name.has(&[Engrave]) || (name.has(&[Text]) && !name.has(CUTS));
        let is_blind =
            is_light || name.has(&[Pocket, Groove, Island, Blind]) || (name.has(&[Back]) && name.has(&[Drill]));
        let depth = match &self.depth {
            _ if name.has(&[Through]) => Depth::Through,
            Some(stated) if stated.mm == 0.0 => {
                return Some(Meaning::new(Role::Mark(Kind::Reference), Footing::Name, "its name gives a depth of 0"));
            }
            Some(stated) if is_light || name.has(&[Blind]) => Depth::Blind(stated.mm),
            Some(stated) => thickness.judge(stated.mm, name.has(CLEARS)),
            None if is_blind => Depth::Unstated,
            None => Depth::Through,
        };
        let is_on_line = name.has(&[OnLine]) || (name.has(&[Centerline]) && self.depth.is_some());
        let (kind, side) = match depth {
            Depth::Through if is_on_line && (self.depth.is_some() || name.has(CUTS)) => (Kind::Slit, Some(Side::On)),
            Depth::Through => return None,
            _ if is_light && !name.has(&[Pocket]) => (Kind::Engraving, None),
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
        let footing = if is_sure { Footing::Name } else { Footing::Hint };
        let senses = [Island, Pocket, Groove, Engrave, Text, OnLine, Centerline, Drill, Hole, Blind, Outside];
        let mut meaning = self.because(role, footing, &senses).unwrap_or(Meaning::new(role, footing, "its name"));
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
        let says_what = is_blind || is_on_line || name.has(&[Drill, Hole, Deep]);
        meaning.doubt = self.doubt_of_work(kind, depth, says_what, thickness);
        meaning.follows_open = name.has(&[Groove, Mill, Cut]);
        meaning.may_be_outline = !says_what && !name.has(&[Inside]);
        meaning.names_part = name.has(&[Part]);
        meaning.names_cut = name.has(&[Cut, Outline]);
        Some(Meaning { depth, side, ..meaning })
    }

    fn doubt_of_work(&self, kind: Kind, depth: Depth, says_what: bool, thickness: Thickness) -> Option<String> {
        let Some(stated) = &self.depth else {
            let remedy = "put one in its name, as in \"6mm deep\", or give it a rule in the profile";
            let lacks_depth = depth == Depth::Unstated && kind != Kind::Engraving;
            return lacks_depth.then(|| format!("it gives no depth, so it is not machined; {remedy}"));
        };
        // Beside an outline that has its depth, a lone number is surely a depth too.
        let is_bare = !says_what && !stated.is_marked && thickness.drawn.is_none() && depth != Depth::Through;
        if is_bare && stated.doubt.is_none() {
            return Some(format!("{} is taken for a depth; to cut it through, name it in `cut_layers`", mm(stated.mm)));
        }
        stated.doubt.clone()
    }

    /// Outlines and holes.
    pub fn cut(&self, thickness: Thickness) -> Meaning {
        let name = &self.name;
        let footing = if name.has(&[Cut, Through, Outside, Inside, Outline]) { Footing::Name } else { Footing::Hint };
        let plain = || Meaning::new(Role::Cut, footing, "its curves close, and nothing says otherwise");
        let mut meaning = self.because(Role::Cut, footing, BOUNDS).unwrap_or_else(plain);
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
            if !is_reported && let Some(stock) = thickness.misfit(stated.mm) {
                let [drawn, stock] = [stated.mm, stock].map(mm);
                meaning.doubt = Some(format!(
                    "it is drawn {drawn} deep, and is cut through stock of {stock}; check the stock, or name it in `cut_layers`"
                ));
            }
        }
        meaning
    }
}
