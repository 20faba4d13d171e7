//! Import and export, on drawings whose right reading is known in closed form.

mod bad_input;
mod curves;
mod draw;
mod export;
mod files;
mod parts;
mod repair;
