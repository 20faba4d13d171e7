//! A job of many parts, no two alike.

use anyhow::Result;
use fastrand::Rng;
use freenest_dxf::ExportOptions;
use freenest_geometry::{Contour, Part, Point, Pose, Shape, Vertex};
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

const JOB: &str = "machine = \"linuxcnc-router\"
[nest]
gap = 8
margin = 10
[[stock]]
size = [2440, 1220]
thickness = 6
[[part]]
file = \"parts.dxf\"
";
/// The side of the square in which each part is drawn.
const PITCH: f64 = 1200.0;

/// The parts of a smaller job are the first of a larger one's.
pub fn write(count: usize, folder: &Path) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let corner = |index: usize| Pose::shift(Point::new((index % 70) as f64, (index / 70) as f64) * PITCH);
    let parts: Vec<Part> =
        (0..count).map(|index| Shape::from(outline(&mut rng)).placed(&corner(index)).into()).collect();
    fs::create_dir_all(folder)?;
    fs::write(folder.join("parts.dxf"), freenest_dxf::export(&parts, &[], &ExportOptions::default()))?;
    Ok(fs::write(folder.join("job.toml"), JOB)?)
}

/// An angle, a gusset or a blob with some curved sides, from 90 to 450 mm across.
fn outline(rng: &mut Rng) -> Contour {
    let mut between = |min: f64, max: f64| min + rng.f64() * (max - min);
    let length = 90.0 * between(0.0, 1.6).exp();
    let width = length * between(0.5, 1.0);
    match between(0.0, 4.0) as u8 {
        0 => {
            let leg = width * between(0.35, 0.6);
            Contour::polygon(
                [[0.0, 0.0], [length, 0.0], [length, leg], [leg, leg], [leg, width], [0.0, width]].map(Point::from),
            )
        }
        1 => Contour::polygon(
            [[0.0, 0.0], [length, 0.0], [length, 0.15 * width], [0.2 * length, width], [0.0, width]].map(Point::from),
        ),
        _ => {
            let corners = between(5.0, 10.0) as usize;
            let vertex = |index: usize| {
                let spoke =
                    Point::from_angle(TAU * (index as f64 + between(0.0, 0.4)) / corners as f64) * between(0.4, 0.6);
                let bulge = if between(0.0, 1.0) < 0.4 { between(-0.15, 0.25) } else { 0.0 };
                Vertex { at: Point::new(spoke.x * length, spoke.y * width), bulge }
            };
            Contour { vertices: (0..corners).map(vertex).collect(), closed: true }
        }
    }
}
