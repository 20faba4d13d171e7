//! The one place that decides what each pen stands for: by the job's keys, then the machine's rules, then the
//! layer's own words, then its line type. Material that is cut away cannot be put back, so in doubt nothing goes
//! through.

mod by_name;
mod by_rule;
mod depth;
mod name;
mod pen_meaning;
mod stock;
mod vocabulary;

pub(crate) use pen_meaning::{Fate, Footing, Meaning, Role};

use crate::feature::{Depth, Kind, Side};
use crate::rule::first_match;
use crate::settings::Settings;
use crate::sketch::{Given, Pen};
use crate::unit::Unit;
use by_name::Said;
use depth::BareUnits;
use name::Name;
use stock::Thickness;

/// Layer names that an earlier attempt at making parts showed to be misread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// Pens whose depth is the thickness of their own parts.
    pub outlines: Vec<usize>,
    /// Pens that have a word for a sheet, but draw parts.
    pub parts_not_sheets: Vec<usize>,
    /// Whether hints left nothing to cut, and so are disregarded.
    pub disregards_hints: bool,
}

/// Whether a name says anything of what is done with a curve. A reader of files asks, where any group or shape can have
/// a name. A word for a face or a part alone does not count: `bottom` and `panel` are what parts are called.
pub fn names_work(name: &str) -> bool {
    use vocabulary::Sense::*;
    let cuts = [Cut, Through, Outline, Outside, Inside, Hole, Drill, Pocket, Groove, Mill, OnLine, Island, Blind];
    let others = [Engrave, Text, Form, Special, Offcut, Helper, Ignore, Deep];
    let name = Name::read(name);
    name.has(&cuts) || name.has(&others)
}

/// The pens of a drawing with their names read.
pub(crate) struct Interpreter<'a> {
    pens: &'a [Pen],
    said: Vec<Said>,
    settings: &'a Settings,
    units: BareUnits,
}

impl<'a> Interpreter<'a> {
    /// `diameter` gives the size of a pen's curves, if they are all circles of one size.
    pub fn new(
        pens: &'a [Pen],
        settings: &'a Settings,
        unit: Unit,
        diameter: impl Fn(usize) -> Option<f64>,
    ) -> Interpreter<'a> {
        let units = BareUnits { drawing: unit, job: settings.job_unit };
        let read = |(index, pen): (usize, &Pen)| {
            let name = Name::read(pen.convention.as_ref().map_or(&pen.style.layer, |convention| &convention.words));
            Said { depth: name.depth(units, diameter(index)), name }
        };
        Interpreter { pens, said: pens.iter().enumerate().map(read).collect(), settings, units }
    }

    /// The meaning of each pen.
    pub fn meanings(&self, findings: &Findings) -> Vec<Meaning> {
        let found = findings.outlines.iter().chain(&findings.parts_not_sheets);
        let found = found.filter_map(|&pen| Some(self.said[pen].depth.as_ref()?.mm));
        let stock = Thickness::new(self.settings.thickness, &[]);
        let is_plain = |said: &Said| said.depth.is_none() && said.meaning(stock).cuts_outlines();
        // Where parts may be drawn on another layer, a shallow `PROFILE_6MM` may be a groove in them.
        let has_rival = self.said.iter().any(is_plain);
        let named = self
            .said
            .iter()
            .filter_map(Said::outline_depth)
            .filter(|&depth| !has_rival || stock.is_nearly_reached(depth));
        let thickness = Thickness::new(self.settings.thickness, &named.chain(found).collect::<Vec<f64>>());
        (0..self.pens.len()).map(|pen| self.meaning(pen, thickness, findings)).collect()
    }

    /// As the first release read a mark: by the rules alone, with bare depths in the job's unit.
    pub fn by_rules_alone(&self, pen: usize) -> Meaning {
        let Some(found) = first_match(&self.settings.rules, &self.pens[pen]) else {
            return Meaning::new(Role::Cut, Footing::Hint, "no rule fits it");
        };
        let deep = found.depth.map(|figure| {
            let mm = figure.value * figure.unit.unwrap_or(self.settings.job_unit).mm();
            if self.settings.thickness.is_some_and(|stock| mm >= stock - 1e-6) {
                Depth::Through
            } else {
                Depth::Blind(mm)
            }
        });
        found.meaning(deep)
    }

    fn meaning(&self, index: usize, thickness: Thickness, findings: &Findings) -> Meaning {
        let pen = &self.pens[index];
        let by_name = self.by_name(index, thickness, findings);
        let found = first_match(&self.settings.rules, pen);
        if pen.given == Some(Given::Cut) {
            let rule = found.filter(|found| found.rule.cuts_out()).map(|found| found.index);
            let side = if by_name.role == Role::Cut { by_name.side } else { None };
            return Meaning { rule, side, ..Meaning::new(Role::Cut, Footing::Setting, "`cut_layers` names it") };
        }
        let meaning = match found {
            None => by_name,
            Some(found) => {
                let stated = found.depth.map(|figure| self.units.depth(figure));
                let deep = stated.as_ref().map(|stated| thickness.judge(stated.mm, true));
                let doubt = stated.and_then(|stated| stated.doubt);
                found.combined(Meaning { doubt, ..found.meaning(deep) }, by_name)
            }
        };
        if pen.given != Some(Given::Mark) {
            return meaning;
        }
        match meaning.role {
            Role::Mark(_) => {
                Meaning { footing: Footing::Setting, may_be_outline: false, may_be_work: false, ..meaning }
            }
            _ => Meaning::new(Role::Mark(Kind::Reference), Footing::Setting, "`mark_layers` names it"),
        }
    }

    fn by_name(&self, index: usize, thickness: Thickness, findings: &Findings) -> Meaning {
        let pen = &self.pens[index];
        let said = &self.said[index];
        let mut meaning = said.meaning(thickness);
        if findings.outlines.contains(&index) {
            meaning = said.cut(thickness);
        } else if findings.parts_not_sheets.contains(&index) {
            meaning = Meaning { names_sheet: true, footing: Footing::Hint, ..said.cut(thickness) };
        }
        if meaning.role == Role::Mark(Kind::Engraving) {
            meaning.face = said.face();
        }
        if let Some(convention) = &pen.convention {
            meaning.reason.clone_from(&convention.reason);
            meaning.doubt = convention.doubt.clone().or(meaning.doubt);
        } else if meaning.role == Role::Cut && pen.dashed {
            meaning = Meaning::new(Role::Mark(Kind::Reference), Footing::Hint, "its line is dashed");
        }
        let is_hint = meaning.footing == Footing::Hint && meaning.role != Role::Cut;
        if pen.was_cut && is_hint {
            meaning = Meaning::new(Role::Cut, Footing::Hint, "it was cut through when the parts were nested");
        } else if findings.disregards_hints && (is_hint || meaning.cuts_on(Side::Inside)) {
            meaning = Meaning::new(Role::Cut, Footing::Hint, "nothing else in the drawing can be cut");
        }
        meaning
    }
}
