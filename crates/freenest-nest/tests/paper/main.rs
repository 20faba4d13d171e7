//! The paper's method: its codes, its matching, and its two ways of filling a sheet.

mod codes;
mod mates;
mod methods;
mod shapes;
