//! What can go wrong with a profile, a plan or a program.

use freenest_geometry::Point;
use std::ops::Range;

/// A machine profile or a post that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ProfileError {
    /// What is wrong, and what to write instead.
    pub message: String,
    /// The bytes of the profile at fault, if the fault has a place.
    pub span: Option<Range<usize>>,
}

impl ProfileError {
    pub(crate) fn of(mistake: freenest_toml::Mistake) -> ProfileError {
        let message = match mistake.remedy {
            Some(remedy) => format!("{}; {remedy}", mistake.message),
            None => mistake.message,
        };
        ProfileError { message, span: mistake.span }
    }
}

/// Why a sheet gets no program.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MachiningError {
    /// The machine cannot do this work as it is stated.
    #[error("{message}")]
    Refused {
        /// The cause and the remedy.
        message: String,
        /// The place on the sheet in mm, if it has one.
        at: Option<Point>,
    },
    /// The planned program failed verification.
    #[error("the program failed verification at {0}")]
    Unverified(ProgramFault),
}

impl MachiningError {
    #[doc(hidden)]
    pub fn refused(message: impl Into<String>, at: impl Into<Option<Point>>) -> MachiningError {
        MachiningError::Refused { message: message.into(), at: at.into() }
    }

    /// The place on the sheet in mm, if it has one.
    pub fn at(&self) -> Option<Point> {
        match self {
            MachiningError::Refused { at, .. } | MachiningError::Unverified(ProgramFault { at, .. }) => *at,
        }
    }
}

/// Why a program must not be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct ProgramFault {
    /// The line at fault, counted from 1. For something left uncut, it is the line that comes nearest.
    pub line: usize,
    /// Which of a sheet's programs it is in, counted from 0 in running order.
    pub file: usize,
    /// What is wrong.
    pub message: String,
    /// The place on the sheet in mm, if it has one.
    pub at: Option<Point>,
}

impl ProgramFault {
    #[doc(hidden)]
    pub fn new(line: usize, message: impl Into<String>, at: impl Into<Option<Point>>) -> ProgramFault {
        ProgramFault { line, file: 0, message: message.into(), at: at.into() }
    }
}
