//! The last step of every command that nests: verify, and swap the files in.

use super::render::render;
use crate::error::{Error, ErrorKind, Result};
use crate::notice::causes;
use crate::order::Order;
use crate::order::previous::PreviousNest;
use crate::shop::rack::Rack;
use crate::stored::folder::Folder;
use crate::{Notice, Output, wording};
use std::path::Path;

/// How many causes the error of a strict run lists.
const MAX_DOUBTS: usize = 10;

pub(crate) struct OutputWriter<'a> {
    pub out: &'a Path,
    /// The nest whose unchanged sheets keep their numbers and programs.
    pub previous: Option<&'a PreviousNest>,
    pub rack: Option<Rack>,
    pub is_strict: bool,
}

impl OutputWriter<'_> {
    pub fn write(self, order: Order) -> Result<Output> {
        let Order { mut nesting, profile, .. } = order;
        if let Some(previous) = self.previous {
            previous.carry_over(&mut nesting);
        }
        nesting.rack = self.rack.as_ref().map(|rack| rack.link(self.out));
        let rendered = render(&nesting, profile.as_ref())?;
        if self.is_strict {
            refuse_doubts(rendered.nest.warnings.iter())?;
        }
        let write = || Folder::create(self.out)?.replace(&rendered.files, rendered.nest.clone());
        match self.rack {
            Some(rack) => rack.hold(&rendered.nest, self.out, write),
            None => write(),
        }
    }
}

pub(crate) fn refuse_doubts<'a>(notices: impl Iterator<Item = &'a Notice>) -> Result<()> {
    let doubts = causes(notices.filter(|notice| notice.doubt));
    if doubts.is_empty() {
        return Ok(());
    }
    let not_made = doubts.iter().filter(|cause| cause.notices[0].not_made).count();
    let mut counts = Vec::new();
    if not_made > 0 {
        counts.push(format!("{} not made", wording::count(not_made, "feature")));
    }
    if doubts.len() > not_made {
        counts.push(wording::count(doubts.len() - not_made, "doubtful input"));
    }
    let mut message = format!("strict mode stops at {}", counts.join(" and "));
    for doubt in doubts.iter().take(MAX_DOUBTS) {
        message += &format!("\n  [{}] {doubt}", doubt.code());
    }
    if doubts.len() > MAX_DOUBTS {
        message += &format!("\n  and {} more", doubts.len() - MAX_DOUBTS);
    }
    Err(Error::new(ErrorKind::Strict, message).help(
        "correct each in the drawing, the list, the job or the profile, or run without `strict`; nothing was written",
    ))
}
