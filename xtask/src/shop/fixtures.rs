//! The drawings of the example stool and desk, and the bad inputs.

use anyhow::Result;
use freenest_dxf::{ExportOptions, Units, export};
use freenest_geometry::{Contour, Part, Point, Segment, Shape, Style, Vertex};
use std::fs;
use std::path::Path;

/// Half of the plywood's 18 mm, and a little for the fit.
const HALF_SLOT: f64 = 9.1;
const HEIGHT: f64 = 432.0;
/// Where a tenon starts and ends, from the middle.
const TENON: [f64; 2] = [60.0, 110.0];
/// How far a dogbone reaches along each edge: enough for a 6 mm cutter.
const RELIEF: f64 = 5.0;
/// The bulge of a quarter circle.
const QUARTER: f64 = std::f64::consts::SQRT_2 - 1.0;

pub fn write(folder: &Path) -> Result<()> {
    let drawings = [
        ("seat", seat()),
        ("leg-upper", leg(true)),
        ("leg-lower", leg(false)),
        ("brace", brace()),
        ("coaster", coaster()),
    ];
    fs::create_dir_all(folder.join("stool"))?;
    for (name, shape) in drawings {
        fs::write(
            folder.join(format!("stool/{name}.dxf")),
            dxf(Shape::new(relieved(&shape.outer), shape.holes.iter().map(relieved).collect())),
        )?;
    }
    fs::write(folder.join("stool/wedge.stl"), wedge())?;
    fs::write(folder.join("desk.dxf"), super::desk::drawing())?;
    write_bad(&folder.join("bad"))
}

fn dxf(shape: Shape) -> Vec<u8> {
    let mut part = Part::from(shape);
    part.styles.fill(Style { layer: "CUT".into(), color: 7 });
    export(&[part], &[], &ExportOptions { units: Units::Mm, r12: false })
}

/// With a dogbone in each square inside corner, so that a round cutter leaves room for a square tenon.
fn relieved(ring: &Contour) -> Contour {
    let corner = |(before, after): (Segment, Segment)| {
        let into = before.tangent_at(1.0);
        let out_of = after.tangent_at(0.0);
        let vertex = |at: Point, bulge| Vertex { at, bulge };
        if before.is_line() && after.is_line() && into.cross(out_of) < -0.99 {
            vec![vertex(after.start - into * RELIEF, -1.0), vertex(after.start + out_of * RELIEF, 0.0)]
        } else {
            vec![vertex(after.start, after.bulge)]
        }
    };
    Contour { vertices: ring.segments().zip(ring.segments().cycle().skip(1)).flat_map(corner).collect(), closed: true }
}

/// The closed contour through `x, y, bulge`.
fn contour(vertices: impl IntoIterator<Item = [f64; 3]>) -> Contour {
    Contour { vertices: vertices.into_iter().map(Vertex::from).collect(), closed: true }
}

/// A contour that is the same on both sides of the Y axis, from its right half going up. The half's last bulge
/// crosses the top, and `across_bottom` the bottom.
fn symmetric(half: &[[f64; 3]], across_bottom: f64) -> Contour {
    let mirrored =
        (0..half.len()).rev().map(|k| [-half[k][0], half[k][1], if k > 0 { half[k - 1][2] } else { across_bottom }]);
    contour(half.iter().copied().chain(mirrored))
}

/// A round seat with four mortises and a hand hole.
fn seat() -> Shape {
    let mortise = [[TENON[0], -HALF_SLOT], [TENON[1], -HALF_SLOT], [TENON[1], HALF_SLOT], [TENON[0], HALF_SLOT]];
    let turned = |quarters: usize| {
        Contour::polygon(mortise.map(|corner| (0..quarters).fold(Point::from(corner), |at, _| at.left())))
    };
    let hand = contour([[98.0, 50.0, 1.0], [118.0, 70.0, 0.0], [70.0, 118.0, 1.0], [50.0, 98.0, 0.0]]);
    Shape::new(Contour::circle(Point::ZERO, 175.0), (0..4).map(turned).chain([hand]).collect())
}

/// One of two legs that cross: slotted from the top, or from the arch between its feet.
fn leg(slot_from_top: bool) -> Shape {
    let arch = 150.0;
    let joint = 291.0;
    let top = HEIGHT + 18.0;
    let mut half = if slot_from_top { vec![] } else { vec![[HALF_SLOT, joint, 0.0]] };
    half.extend([
        [HALF_SLOT, arch, -0.3],
        [140.0, 0.0, 0.0],
        [190.0, 0.0, QUARTER],
        [200.0, 10.0, -0.11],
        [145.0, HEIGHT, 0.0],
    ]);
    half.extend([[TENON[1], HEIGHT, 0.0], [TENON[1], top, 0.0], [TENON[0], top, 0.0], [TENON[0], HEIGHT, 0.0]]);
    if slot_from_top {
        half.extend([[HALF_SLOT, HEIGHT, 0.0], [HALF_SLOT, joint, 0.0]]);
    }
    let window = |side: f64| {
        contour([
            [side * 72.0 + 26.0, 230.0, 0.0],
            [side * 72.0 + 26.0, 350.0, 1.0],
            [side * 72.0 - 26.0, 350.0, 0.0],
            [side * 72.0 - 26.0, 230.0, 1.0],
        ])
    };
    Shape::new(symmetric(&half, 0.0), vec![window(1.0), window(-1.0)])
}

/// A ring that is screwed under the seat's rim. Its opening is room for smaller parts.
fn brace() -> Shape {
    let screw = |k: u8| Contour::circle(Point::from_angle((45.0 + 90.0 * f64::from(k)).to_radians()) * 161.0, 4.0);
    Shape::new(
        Contour::circle(Point::ZERO, 175.0),
        (0..4).map(screw).chain([Contour::circle(Point::ZERO, 147.0)]).collect(),
    )
}

fn coaster() -> Shape {
    let corner = |k: usize| {
        [[48.0, 28.0, QUARTER], [28.0, 48.0, 0.0]].map(|[x, y, bulge]| {
            let at = (0..k).fold(Point::new(x, y), |at, _| at.left());
            [at.x, at.y, bulge]
        })
    };
    contour((0..4).flat_map(corner)).into()
}

/// A text STL of a tetrahedron, whose outline from above is a right triangle of 120 by 60.
fn wedge() -> String {
    let corners = ["0 0 0", "120 0 0", "0 60 0", "10 10 18"];
    let facet = |face: [usize; 3]| {
        let vertices = face.map(|corner| format!("    vertex {}\n", corners[corner])).concat();
        format!("facet normal 0 0 0\n  outer loop\n{vertices}  endloop\nendfacet\n")
    };
    format!("solid wedge\n{}endsolid wedge\n", [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(facet).concat())
}

/// Each bad input is a job whose first line gives words that its refusal must hold.
fn write_bad(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let whole = dxf(coaster());
    let insert = |block: &str, copies: u32| {
        format!("0\nINSERT\n8\n0\n2\n{block}\n10\n0\n20\n0\n70\n{copies}\n71\n{copies}\n44\n3\n45\n3\n")
    };
    let block =
        |name: &str, inside: &str| format!("0\nBLOCK\n8\n0\n2\n{name}\n70\n0\n10\n0\n20\n0\n{inside}0\nENDBLK\n");
    let drawing = |blocks: String| {
        format!(
            "0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n",
            insert("A", 1)
        )
        .into_bytes()
    };
    let circle = "0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n1\n";
    let bomb = block("A", &insert("B", 1000)) + &block("B", &insert("C", 1000)) + &block("C", circle);
    let drawings = [
        ("truncated", "is truncated", whole[..whole.len() * 9 / 10].to_vec()),
        ("renamed-dwg", "DWG", [b"AC1032".as_slice(), &[0; 122]].concat()),
        ("empty", "is empty", Vec::new()),
        ("recursive-block", "contains itself", drawing(block("A", &(insert("A", 1) + circle)))),
        ("trillion-circles", "limit of", drawing(bomb)),
    ];
    let job = |name: &str, words: &str, top: &str, stock: &str, part: &str| {
        let text =
            format!("# Refused with: {words}\n{top}\n[[stock]]\nsize = {stock}\nthickness = 18\n\n[[part]]\n{part}\n");
        fs::write(folder.join(format!("{name}.toml")), text)
    };
    let sheet = "[1200, 600]";
    let panel = "size = [300, 200]";
    for (name, words, bytes) in drawings {
        fs::write(folder.join(format!("{name}.dxf")), bytes)?;
        job(name, words, "", sheet, &format!("file = \"{name}.dxf\""))?;
    }
    job("unknown-key", "did you mean `quantity`", "", sheet, &format!("{panel}\nquantty = 4"))?;
    job("nan-size", "size must be a finite number", "", "[nan, 600]", panel)?;
    job("negative-size", "size must not be negative", "", sheet, "size = [-300, 200]")?;
    job("billion", "quantity 1000000000 is over the limit", "", sheet, &format!("{panel}\nquantity = 1_000_000_000"))?;
    job("narrow-gap", "narrower than the cutter", "machine = \"grbl-router\"\n\n[nest]\ngap = 2\n", sheet, panel)?;
    job("too-many-sheets", "sheets, over the limit", "", sheet, "size = [1100, 500]\nquantity = 150_000")?;
    job("endless-fill", "is over the limit", "", sheet, "size = [0.1, 0.1]\nquantity = \"fill\"")?;
    job("newer-format", "newer than this freenest", "format = 2\nnovelty = true\n", sheet, panel)?;
    Ok(())
}
