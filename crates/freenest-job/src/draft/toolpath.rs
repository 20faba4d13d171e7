//! A sheet's programs, as the workbench's page plays them.

use crate::nesting::checked::CheckedSheet;
use crate::nesting::programs::SheetPrograms;
use freenest_gcode::Program;
use freenest_geometry::Pose;
use schemars::JsonSchema;
use serde::Serialize;

/// How far the chords of a played arc may stray, in millimetres.
const CHORD_TOLERANCE: f64 = 0.1;

/// The moves of both faces, as seen from the top.
#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Toolpath {
    /// X, Y, the seconds by which the point is reached, and 1 if the move to it cuts. There may be a million.
    points: Vec<[f64; 4]>,
    seconds: f64,
    /// When the back face is finished.
    back_seconds: f64,
}

impl Toolpath {
    pub(super) fn of(sheet: &CheckedSheet, planned: &SheetPrograms) -> Toolpath {
        let mut toolpath = Toolpath::default();
        if let Some(back) = &planned.back
            && let Some(flip) = &planned.work.flip
        {
            toolpath.append(back, flip.pose(sheet.outline.bbox()));
            toolpath.back_seconds = back.seconds;
        }
        toolpath.append(&planned.top, Pose::default());
        toolpath
    }

    fn append(&mut self, program: &Program, to_top: Pose) {
        let moves = program.backplot.timeline();
        // Dwells and tool changes are spread over the moves, so that the playback ends at the cycle time.
        let stretch = program.seconds / moves.last().map_or(1.0, |last| last.until);
        if let Some(first) = moves.first() {
            let at = to_top.apply(first.path.start);
            self.points.push([at.x, at.y, self.seconds, 0.0]);
        }
        let mut before = 0.0;
        for step in moves {
            let chords = step.path.chords_needed(CHORD_TOLERANCE).max(1);
            for chord in 1..=chords {
                let share = chord as f64 / chords as f64;
                let at = to_top.apply(step.path.point_at(share));
                let seconds = self.seconds + stretch * (before + (step.until - before) * share);
                let point = [at.x, at.y, seconds, f64::from(step.cuts)];
                self.points.push(point.map(|value| (value * 100.0).round() / 100.0));
            }
            before = step.until;
        }
        self.seconds += program.seconds;
    }
}
