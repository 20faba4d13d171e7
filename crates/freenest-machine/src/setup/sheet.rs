//! One face of a sheet, and the parts on it.

use crate::font;
use freenest_drawing::FeaturedPart;
use freenest_geometry::{Pose, Rect, Shape, Text};
use std::sync::Arc;

/// Lengths are in mm.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub parts: Vec<JobPart>,
    pub stock: Shape,
    pub thickness: Option<f64>,
    /// Clamps and flaws.
    pub keep_out: Vec<Rect>,
    /// The offcut that is to be kept.
    pub remnant: Option<Shape>,
    /// Whether programs and messages are in inches.
    pub inch: bool,
    /// Whether one cut serves both parts where two stand one kerf apart.
    pub shares_cuts: bool,
    /// Whether the other face has a program of its own.
    pub is_flipped: bool,
    /// Whether this is the back face, on which nothing is cut free.
    pub is_back: bool,
    /// Whether its program was written by the first release, which knew fewer rules.
    pub is_first_release: bool,
    /// The same for the second, which knew no least width for a vacuum, and might leave a part short of tabs.
    pub is_second_release: bool,
}

/// A part on a sheet, where the nest put it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobPart {
    /// The part in its own frame, read with this machine's rules. Copies that share it are planned once.
    pub part: Arc<FeaturedPart>,
    /// Where it lies.
    pub pose: Pose,
    /// Its label in sheet coordinates, which is engraved if the profile says so.
    pub label: Option<Text>,
    /// What comments call it.
    pub name: Option<String>,
    /// Its number in the job. Comments give it, and it is engraved if the font cannot write its label.
    pub number: Option<usize>,
    /// Whether it only stands for a register hole.
    #[doc(hidden)]
    pub is_register: bool,
}

impl JobPart {
    /// With no label.
    pub fn new(part: Arc<FeaturedPart>, pose: Pose) -> JobPart {
        JobPart { part, pose, label: None, name: None, number: None, is_register: false }
    }
}

impl Sheet {
    pub fn is_earlier_release(&self) -> bool {
        self.is_first_release || self.is_second_release
    }

    /// What is engraved on a part: its label, or its number in the same room if the font cannot write that.
    pub fn engraved_label(&self, part: usize) -> Option<Text> {
        let placed = &self.parts[part];
        let label = placed.label.clone()?;
        if self.is_first_release || font::can_write(&label.content) {
            return Some(label);
        }
        let content = format!("#{}", placed.number.unwrap_or(part + 1));
        let scale = (label.content.chars().count() as f64 / content.len() as f64).min(1.0);
        Some(Text { content, height: label.height * scale, ..label })
    }

    pub(super) fn move_by(&mut self, pose: &Pose) {
        self.stock = self.stock.placed(pose);
        self.remnant = self.remnant.as_ref().map(|remnant| remnant.placed(pose));
        for zone in &mut self.keep_out {
            *zone = Rect::around(zone.corners().map(pose.transform()));
        }
        for part in &mut self.parts {
            part.pose = part.pose.then(pose);
            if let Some(label) = &mut part.label {
                label.at = pose.apply(label.at);
                label.rotation += pose.rotation;
            }
        }
    }
}
