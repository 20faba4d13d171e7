//! The angles that a part may take, by its rule of rotation and by its grain.

use super::requests::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::PartType;
use crate::nesting::stock::Stock;
use crate::read::job::keys::Rotation;
use crate::{Job, Notice};

/// The angles that a rule allows, from 0 to 360, unless it allows any.
pub(super) fn angles(rule: &Rotation) -> Option<Vec<f64>> {
    let mut angles: Vec<f64> = match rule {
        Rotation::Free(_) => return None,
        Rotation::Step(0.0) => vec![0.0],
        Rotation::Step(step) => (0..).map(|k| f64::from(k) * step).take_while(|angle| *angle < 360.0 - 1e-9).collect(),
        Rotation::Listed(angles) => angles.iter().map(|angle| angle.rem_euclid(360.0).abs()).collect(),
    };
    angles.sort_by(f64::total_cmp);
    angles.dedup();
    Some(angles)
}

/// Grain comes before a rule of rotation that forbids every angle along it, unless one `[[part]]` states both.
pub(super) fn let_grain_override_rotation<'a>(
    job: &Job,
    request: &Request,
    part: &mut PartType,
    mut stocks: impl Iterator<Item = &'a Stock>,
) -> Result<()> {
    let item = part.item();
    if part.grain.is_none() || stocks.all(|stock| item.rotation_on(&stock.for_nester()).is_some()) {
        return Ok(());
    }
    if request.listed.is_none() && request.keys.rotation.is_some() {
        let error = Error::new(
            ErrorKind::InvalidJob,
            format!("`rotation` allows no angle at which `{}` follows the stock's grain", part.name),
        );
        return Err(request.error_at(
            job,
            "rotation",
            error.help("remove `rotation`: `grain` alone fixes the part's direction"),
        ));
    }
    part.rotations = None;
    Ok(())
}

/// A part whose only work is on its back is laid back up, which saves turning its sheet.
pub(super) fn lay_worked_face_up(machine: &freenest_gcode::Machine, request: &Request, part: &mut PartType) {
    use freenest_drawing::Face;
    let has_top_work = part.drawn.marks().any(|(_, feature)| feature.face == Face::Top && feature.is_one_sided());
    part.face_down =
        request.keys.mirror.is_none() && !part.mirror && !has_top_work && machine.works_on(&part.drawn, Face::Back);
}

pub(super) fn face_down_warning(part: &PartType) -> Notice {
    let message = format!(
        "`{}` lies with its back face up, as all its work is there; `mirror = false` in its [[part]] keeps it as drawn",
        part.name
    );
    Notice::new("back-up", message).of_part(&part.name)
}
