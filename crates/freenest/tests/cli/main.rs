//! The `freenest` command, used as a shop uses it.

mod back_face;
mod bad_input;
mod batch;
mod changes;
mod code128;
mod commands;
mod common_line;
mod features;
mod first_release;
mod grain;
mod manual;
mod not_made;
mod output_folder;
mod page_types;
mod paperwork;
mod part_lists;
mod part_numbers;
mod rack;
mod random_jobs;
mod run;
mod second_release;
mod stock;
mod support;
mod svg;
mod warnings;
mod workbench;
