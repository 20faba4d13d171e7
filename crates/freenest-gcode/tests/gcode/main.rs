//! Programs are judged by the moves read back from their text, against closed forms and plain sampling.

mod back_face;
mod beams;
mod charts;
mod common;
mod edits;
mod faults;
mod floors;
mod holding;
mod made;
mod milling;
mod mutations;
mod own_posts;
mod posts;
mod profiles;
mod random;
mod set_up;
mod support;
mod tools;
mod warnings;
