//! Programs are judged by the moves read back from their text, against closed forms and plain sampling.

mod beams;
mod faults;
mod holding;
mod milling;
mod posts;
mod profiles;
mod support;
