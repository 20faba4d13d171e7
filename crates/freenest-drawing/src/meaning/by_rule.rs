//! What a machine's rule makes of a pen.

use super::by_name::mm;
use super::pen_meaning::{Certainty, Meaning, Role};
use crate::feature::{Depth, Kind, Side};
use crate::rule::{Match, Operation};

impl Match<'_> {
    /// What the rule alone makes of a pen. `rule_depth` is already classified as blind or through.
    pub(super) fn meaning(&self, rule_depth: Option<Depth>) -> Meaning {
        let depth = rule_depth.unwrap_or(Depth::Through);
        let (role, side) = match self.rule.operation {
            _ if self.rule.cuts_out() => (Role::Cut, None),
            Operation::Inside => (Role::Mark(Kind::Groove), Some(Side::Inside)),
            Operation::Outside => (Role::Mark(Kind::Groove), Some(Side::Outside)),
            Operation::OnLine if depth == Depth::Through => (Role::Mark(Kind::Slit), Some(Side::On)),
            Operation::OnLine => (Role::Mark(Kind::Groove), Some(Side::On)),
            Operation::Pocket => (Role::Mark(Kind::Pocket), None),
            Operation::Drill => (Role::Mark(Kind::Bore), None),
            Operation::Engrave => (Role::Mark(Kind::Engraving), None),
            Operation::Ignore | Operation::Cut => (Role::Mark(Kind::Ignored), None),
        };
        let has_no_default_depth = matches!(role, Role::Mark(Kind::Engraving | Kind::Ignored));
        let depth = if has_no_default_depth { rule_depth.unwrap_or(Depth::Unstated) } else { depth };
        let reason = format!("the profile has a rule for {}", self.rule.subject());
        Meaning { depth, side, rule: Some(self.index), ..Meaning::new(role, Certainty::Setting, reason) }
    }

    /// A rule comes before a name, but never takes blind work through or to the other face.
    pub(super) fn combined(&self, by_rule: Meaning, by_name: Meaning) -> Meaning {
        let is_blind = match by_name.role {
            Role::Mark(Kind::Pocket | Kind::Bore | Kind::Groove) => true,
            _ => by_name.depth.blind().is_some(),
        };
        if by_rule.role == Role::Cut && !is_blind {
            return self.combined_cut(by_rule, by_name);
        }
        if by_rule.role == Role::Mark(Kind::Ignored) || !is_blind {
            let face = if by_rule.depth == Depth::Through { by_rule.face } else { by_name.face };
            return Meaning { face, ..by_rule };
        }
        let overruled = format!(
            "the rule for {} would cut it through, but its name says that it is blind, so the rule is not applied",
            self.rule.subject()
        );
        match (by_rule.role, by_rule.depth, by_name.depth) {
            (Role::Cut, ..) => {
                Meaning { doubt: by_name.doubt.or(self.rule.is_selective().then_some(overruled)), ..by_name }
            }
            (role, Depth::Through, Depth::Blind(stated)) => Meaning {
                role: if role == Role::Mark(Kind::Slit) { Role::Mark(Kind::Groove) } else { role },
                depth: by_name.depth,
                face: by_name.face,
                reason: format!("{}, and its name gives {}", by_rule.reason, mm(stated)),
                doubt: by_name.doubt,
                ..by_rule
            },
            // A depth of the rule's own is meant, even if it goes through.
            (_, Depth::Through, _) if self.depth.is_none() => Meaning { doubt: Some(overruled), ..by_name },
            _ => Meaning { face: by_name.face, ..by_rule },
        }
    }

    /// A rule for a family of layers chooses their tool. Only one that names a layer can make a cut of a note.
    fn combined_cut(&self, by_rule: Meaning, by_name: Meaning) -> Meaning {
        match by_name.role {
            Role::Cut if self.rule.is_selective() => Meaning { side: by_name.side, doubt: by_name.doubt, ..by_rule },
            Role::Cut | Role::Sheet if !self.rule.is_literal() => Meaning { rule: by_rule.rule, ..by_name },
            _ if self.rule.is_literal() => by_rule,
            _ => by_name,
        }
    }
}
