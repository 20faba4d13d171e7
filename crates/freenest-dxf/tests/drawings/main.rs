//! Import and export, on drawings whose right reading is known in closed form.

// `import` is `sketch` and `Sketch::read` in one call, so these tests hold both.
#![allow(deprecated)]

mod bad_input;
mod curves;
mod draw;
mod export;
mod files;
mod parts;
mod repair;
mod text;
