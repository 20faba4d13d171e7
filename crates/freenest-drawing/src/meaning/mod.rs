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

pub(crate) use pen_meaning::{Certainty, Meaning, Role, Usage};

use crate::feature::{Depth, Kind, Side};
use crate::rule::first_match;
use crate::settings::Settings;
use crate::sketch::{LayerOverride, Pen};
use crate::unit::Unit;
use by_name::PenName;
use depth::DepthUnits;
use name::ParsedName;
use stock::Thickness;

/// Layer names that an earlier attempt at making parts showed to be misread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Corrections {
    /// Pens whose depth is the thickness of their own parts.
    pub outlines: Vec<usize>,
    /// Pens that have a word for a sheet, but draw parts.
    pub parts_not_sheets: Vec<usize>,
    /// Whether hints left nothing to cut, and so are disregarded.
    pub ignores_hints: bool,
}

/// Whether a name says anything of what is done with a curve. A file reader asks, where any group or shape can have
/// a name. A word for a face or a part alone does not count: `bottom` and `panel` are what parts are called.
pub fn names_work(name: &str) -> bool {
    use vocabulary::Sense::*;
    let cuts = [Cut, Through, Outline, Outside, Inside, Hole, Drill, Pocket, Groove, Mill, OnLine, Island, Blind];
    let others = [Engrave, Text, Form, Special, Offcut, Helper, Ignore, Deep];
    let name = ParsedName::parse(name);
    name.has(&cuts) || name.has(&others)
}

/// The pens of a drawing with their names read.
pub(crate) struct PenInterpreter<'a> {
    pens: &'a [Pen],
    names: Vec<PenName>,
    settings: &'a Settings,
    units: DepthUnits,
}

impl<'a> PenInterpreter<'a> {
    /// `diameter` gives the size of a pen's curves, if they are all circles of one size.
    pub fn new(
        pens: &'a [Pen],
        settings: &'a Settings,
        unit: Unit,
        diameter: impl Fn(usize) -> Option<f64>,
    ) -> PenInterpreter<'a> {
        let units = DepthUnits { drawing: unit, job: settings.job_unit };
        let read = |(index, pen): (usize, &Pen)| {
            let name =
                ParsedName::parse(pen.convention.as_ref().map_or(&pen.style.layer, |convention| &convention.words));
            PenName { depth: name.depth(units, diameter(index)), name }
        };
        PenInterpreter { pens, names: pens.iter().enumerate().map(read).collect(), settings, units }
    }

    /// The meaning of each pen.
    pub fn meanings(&self, corrections: &Corrections) -> Vec<Meaning> {
        let found = corrections.outlines.iter().chain(&corrections.parts_not_sheets);
        let found = found.filter_map(|&pen| Some(self.names[pen].depth.as_ref()?.mm));
        let stock = Thickness::new(self.settings.thickness, &[]);
        let is_plain = |name: &PenName| name.depth.is_none() && name.meaning(stock).cuts_outlines();
        // Where parts may be drawn on another layer, a shallow `PROFILE_6MM` may be a groove in them.
        let has_other_outlines = self.names.iter().any(is_plain);
        let named = self
            .names
            .iter()
            .filter_map(PenName::outline_depth)
            .filter(|&depth| !has_other_outlines || stock.is_nearly_reached(depth));
        let thickness = Thickness::new(self.settings.thickness, &named.chain(found).collect::<Vec<f64>>());
        (0..self.pens.len()).map(|pen| self.meaning(pen, thickness, corrections)).collect()
    }

    /// As the first release read a mark: by the rules alone, with bare depths in the job's unit.
    pub fn by_rules_alone(&self, pen: usize) -> Meaning {
        let Some(found) = first_match(&self.settings.rules, &self.pens[pen]) else {
            return Meaning::new(Role::Cut, Certainty::Hint, "no rule fits it");
        };
        let rule_depth = found.depth.map(|dimension| {
            let mm = dimension.value * dimension.unit.unwrap_or(self.settings.job_unit).mm();
            if self.settings.thickness.is_some_and(|stock| mm >= stock - 1e-6) {
                Depth::Through
            } else {
                Depth::Blind(mm)
            }
        });
        found.meaning(rule_depth)
    }

    fn meaning(&self, index: usize, thickness: Thickness, corrections: &Corrections) -> Meaning {
        let pen = &self.pens[index];
        let by_name = self.by_name(index, thickness, corrections);
        let found = first_match(&self.settings.rules, pen);
        if pen.given == Some(LayerOverride::Cut) {
            let rule = found.filter(|found| found.rule.cuts_out()).map(|found| found.index);
            let side = if by_name.role == Role::Cut { by_name.side } else { None };
            return Meaning { rule, side, ..Meaning::new(Role::Cut, Certainty::Setting, "`cut_layers` names it") };
        }
        let meaning = match found {
            None => by_name,
            Some(found) => {
                let stated = found.depth.map(|dimension| self.units.depth(dimension));
                let rule_depth = stated.as_ref().map(|stated| thickness.classify(stated.mm, true));
                let doubt = stated.and_then(|stated| stated.doubt);
                found.combined(Meaning { doubt, ..found.meaning(rule_depth) }, by_name)
            }
        };
        if pen.given != Some(LayerOverride::Mark) {
            return meaning;
        }
        match meaning.role {
            Role::Mark(_) => {
                Meaning { certainty: Certainty::Setting, may_be_outline: false, may_be_work: false, ..meaning }
            }
            _ => Meaning::new(Role::Mark(Kind::Reference), Certainty::Setting, "`mark_layers` names it"),
        }
    }

    fn by_name(&self, index: usize, thickness: Thickness, corrections: &Corrections) -> Meaning {
        let pen = &self.pens[index];
        let name = &self.names[index];
        let mut meaning = name.meaning(thickness);
        if corrections.outlines.contains(&index) {
            meaning = name.as_through_cut(thickness);
        } else if corrections.parts_not_sheets.contains(&index) {
            meaning = Meaning { names_sheet: true, certainty: Certainty::Hint, ..name.as_through_cut(thickness) };
        }
        if meaning.role == Role::Mark(Kind::Engraving) {
            meaning.face = name.face();
        }
        if let Some(convention) = &pen.convention {
            meaning.reason.clone_from(&convention.reason);
            meaning.doubt = convention.doubt.clone().or(meaning.doubt);
        } else if meaning.role == Role::Cut && pen.dashed {
            meaning = Meaning::new(Role::Mark(Kind::Reference), Certainty::Hint, "its line is dashed");
        }
        let is_hint = meaning.certainty == Certainty::Hint && meaning.role != Role::Cut;
        if pen.was_cut && is_hint {
            meaning = Meaning::new(Role::Cut, Certainty::Hint, "it was cut through when the parts were nested");
        } else if corrections.ignores_hints && (is_hint || meaning.cuts_on(Side::Inside)) {
            meaning = Meaning::new(Role::Cut, Certainty::Hint, "nothing else in the drawing can be cut");
        }
        meaning
    }
}
