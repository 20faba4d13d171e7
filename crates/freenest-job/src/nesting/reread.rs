//! Reads the curves of nested parts again, by the layer rules of another profile.

use super::checked;
use super::state::Nesting;
use crate::error::{Error, ErrorKind, Result};
use crate::nest::layer::Layers;
use crate::read::drawing::Context;
use crate::read::machine::Profile;
use freenest_drawing::Kind;
use rayon::prelude::*;
use std::sync::Arc;

/// Gives each part the features that a run with this profile would. If that closes a hole in which another part lies,
/// the exact check refuses the sheet.
pub(crate) fn for_profile(nesting: &mut Nesting, profile: &Profile) -> Result<()> {
    let units = nesting.units;
    let thicknesses = nesting.thicknesses(nesting.parts.iter().map(|part| part.thickness));
    let read = nesting.parts.par_iter().zip(thicknesses).map(|(part, thickness)| {
        part.drawn.read_again(&Context { units, profile: Some(profile), thickness }.settings())
    });
    let read: Vec<_> = read.collect();
    let mut layers = Layers::default();
    let mut is_changed = nesting.layers.is_empty();
    for (part, again) in nesting.parts.iter_mut().zip(read) {
        let Some(again) = again else {
            let message = format!("the layer rules of {} change the outline of `{}`", profile.name, part.name);
            return Err(Error::new(ErrorKind::InvalidMachine, message).help("run the job again with this machine"));
        };
        let readings = again.layers();
        is_changed |= readings != part.drawn.layers();
        if part.file.is_some() {
            layers.add(part.file.as_deref(), &readings, units);
        }
        part.drawn = Arc::new(again);
    }
    nesting.turn_over_mirrored_parts(&profile.machine);
    if !is_changed {
        return Ok(());
    }
    // What was on no part is not stored, and stays listed as ignored.
    nesting.layers.retain(|layer| layer.kind == Kind::Ignored);
    let mut read = layers.into_list();
    read.retain(|new| new.kind != Kind::Ignored || !nesting.layers.iter().any(|old| old.name == new.name));
    nesting.layers.extend(read);
    nesting.layers.sort_by(|a, b| a.name.cmp(&b.name));
    checked::sheets(nesting)
        .map_err(|error| error.help(format!("{} may cut fewer holes: run the job again with it", profile.name)))?;
    Ok(())
}
