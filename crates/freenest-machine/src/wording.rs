//! How lengths and places are written in messages.

use freenest_geometry::{MM_PER_INCH, Point};

/// A length as a number in the job's units, without needless zeros.
pub fn figure(mm: f64, inch: bool) -> String {
    let text = if inch { format!("{:.4}", mm / MM_PER_INCH) } else { format!("{mm:.3}") };
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A length with its unit.
pub fn length(mm: f64, inch: bool) -> String {
    format!("{} {}", figure(mm, inch), if inch { "inch" } else { "mm" })
}

/// A place on the sheet, as a program would name it.
pub fn place(at: Point, inch: bool) -> String {
    format!("X{} Y{}", figure(at.x, inch), figure(at.y, inch))
}
