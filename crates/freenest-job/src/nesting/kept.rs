//! The programs that an earlier run wrote. An unchanged sheet keeps them, as they may be loaded on the machine.

use crate::legacy::Release;
use crate::nest;
use crate::read::machine::Profile;
use freenest_drawing::Face;

#[derive(Debug)]
pub(crate) struct KeptPrograms {
    pub origin: ProgramOrigin,
    pub record: nest::Sheet,
    pub files: Vec<ProgramText>,
}

/// What a sheet's programs were written for, and by which release.
#[derive(Clone, Debug)]
pub(crate) struct ProgramOrigin {
    pub profile: Profile,
    pub release: Release,
}

#[derive(Clone, Debug)]
pub(crate) struct ProgramText {
    pub name: String,
    pub face: Face,
    pub text: String,
}
