//! Profiles and a sheet that between them use every operation.

use anyhow::{Context, Result};
use freenest_gcode::{Machine, MachiningError, PlacedPart, Program, SheetJob, SheetWork};
use freenest_geometry::{Contour, Mark, MarkKind, Part, Point, Pose, Rect, Shape, Style, Text, Vertex};
use std::sync::Arc;
use toml::{Table, Value};

const TOOLS: &str = r#"
process = "mill"
tool = [
  { number = 1, diameter = 6, rpm = 18000, feed = 4000, plunge = 1000, step_down = 6 },
  { number = 2, kind = "engraver", diameter = 0.5, rpm = 18000, feed = 1200 },
  { number = 3, kind = "drill", diameter = 5, rpm = 4000, feed = 300, peck = 4, tip = 1.5 },
  { number = 4, kind = "drill", diameter = 8, rpm = 3000, feed = 300 },
  { number = 5, diameter = 3, rpm = 20000, feed = 1500, step_down = 3 },
]
layer = [
  { match = "POCKET_{depth}", operation = "pocket" },
  { match = "DRILL_{depth}", operation = "drill" },
  { match = "INSIDE_{depth}", operation = "inside" },
  { match = "OUTSIDE_{depth}", operation = "outside", tool = 5 },
  { match = "GROOVE_{depth}", operation = "on-line" },
  { match = "ENGRAVE", operation = "engrave", depth = 0.4 },
]
"#;

/// Settings that go with [`TOOLS`], for each milling post.
const MILLING: [(&str, &str); 5] = [
    ("plain", "cut = { breakthrough = 0.3 }"),
    (
        "helix",
        r#"z_zero = "bed"
        cut = { entry = "helix", corners = "dogbone", stepover = 85, small_tool = 5, clear_slugs = 25 }
        tabs = { width = 5, height = 3, slugs = true }
        labels = { depth = 0.3 }
        program = { line_numbers = true, work_offset = "G55", coolant = "flood", spin_up = 2 }"#,
    ),
    (
        "finish",
        r#"cut = { direction = "conventional", finish = 0.3, corners = "t-bone", breakthrough = 0.2 }
        leads = { length = 4, exit = 3 }
        skin = { thickness = 0.6 }
        tabs = { width = 5, height = 2 }
        program = { retract = "work", canned_cycles = false }"#,
    ),
    ("controller", r#"cut = { compensation = "controller", breakthrough = 0.3 }"#),
    (
        "controller-ramp",
        r#"cut = { compensation = "controller", direction = "conventional", entry = "ramp" }
        tabs = { width = 5, height = 3 }"#,
    ),
];

const JOINTED_LASER: &str = r#"
process = "laser"
post = "linuxcnc"
beam = { kerf = 0.2, feed = 900, power = 800, passes = 2, pierce_delay = 0.2 }
leads = { length = 2, exit = 0.5 }
tabs = { width = 0.6, slugs = true }
labels = { power = 100 }
"#;

pub struct Profile {
    pub name: String,
    pub machine: Machine,
    pub keys: Table,
}

impl Profile {
    pub fn new(name: String, text: &str) -> Result<Profile> {
        Ok(Profile { machine: Machine::from_toml(text).context(name.clone())?, keys: text.parse()?, name })
    }

    pub fn program(&self, sheet: &SheetWork) -> Result<Program, MachiningError> {
        SheetJob::of_plain(sheet, &self.machine).program(&self.machine)
    }

    pub fn post(&self) -> &str {
        self.keys.get("post").and_then(Value::as_str).unwrap_or_default()
    }

    /// Whether rs274 reads the dialect, and would move as its controller does.
    pub fn suits_rs274(&self) -> bool {
        let mitres_corners = ["fanuc", "haas"].contains(&self.post()) && self.name.contains("controller");
        !mitres_corners && !["siemens", "heidenhain", "shopbot", "hypertherm"].contains(&self.post())
    }
}

pub fn built_in() -> Result<Vec<Profile>> {
    let profile = |name: &str| Profile::new(name.into(), Machine::built_in_text(name).unwrap_or_default());
    Machine::built_in_names().map(profile).collect()
}

pub fn profiles() -> Result<Vec<Profile>> {
    let mut profiles = built_in()?;
    profiles.push(Profile::new("linuxcnc-laser".into(), JOINTED_LASER)?);
    for post in ["linuxcnc", "grbl", "mach3", "fanuc", "haas", "siemens", "heidenhain"] {
        for (name, settings) in MILLING.iter().filter(|(name, _)| post != "grbl" || !name.contains("controller")) {
            profiles.push(Profile::new(format!("{post}-{name}"), &format!("post = \"{post}\"{TOOLS}{settings}"))?);
        }
    }
    Ok(profiles)
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Contour {
    Contour::rectangle(Rect::new(x0, y0, x1, y1))
}

fn circle(x: f64, y: f64, diameter: f64) -> Contour {
    Contour::circle(Point::new(x, y), diameter / 2.0)
}

/// A panel with a window, holes, a mortise, and a mark of each kind.
fn panel() -> Part {
    let corners = [[0.0, 0.0, 0.0], [300.0, 0.0, 0.0], [300.0, 160.0, 0.4], [260.0, 200.0, 0.0], [150.0, 200.0, 0.0]];
    let notch = [[150.0, 180.0, 0.0], [130.0, 180.0, 0.0], [130.0, 200.0, -0.1], [0.0, 200.0, 0.0]];
    let outer = Contour { vertices: corners.into_iter().chain(notch).map(Vertex::from).collect(), closed: true };
    let round =
        [4.0, 5.0, 6.0, 8.0, 9.0, 20.0].iter().zip(1..).map(|(&size, x)| circle(20.0 * f64::from(x), 20.0, size));
    let holes = round.chain([rectangle(20.0, 50.0, 120.0, 150.0), rectangle(150.0, 15.0, 200.0, 33.0)]).collect();
    let wedge = Contour::polygon([[140.0, 60.0], [280.0, 50.0], [280.0, 120.0]].map(Point::from));
    let curves = [
        ("POCKET_7MM", wedge),
        ("POCKET_7MM", circle(250.0, 78.0, 16.0)),
        ("DRILL_8MM", circle(230.0, 20.0, 5.0)),
        ("DRILL_8MM", circle(260.0, 20.0, 15.0)),
        ("INSIDE_3MM", circle(160.0, 130.0, 30.0)),
        ("OUTSIDE_4MM", rectangle(200.0, 130.0, 230.0, 150.0)),
        ("GROOVE_8MM", Contour::polyline([[20.0, 170.0], [80.0, 165.0], [110.0, 170.0]].map(Point::from))),
        ("ENGRAVE", circle(265.0, 155.0, 20.0)),
    ];
    let mark = |(layer, curve): (&str, Contour)| Mark {
        kind: MarkKind::Curve(curve),
        style: Style { layer: layer.into(), color: 7 },
    };
    Part { marks: curves.map(mark).into(), ..Shape::new(outer, holes).into() }
}

/// Two panels, one mirrored and turned, with washers in their windows and a clamp between them.
pub fn sheet(inch: bool) -> SheetWork {
    let (panel, washer) = (
        Arc::new(panel()),
        Arc::new(Part::from(Shape::new(circle(70.0, 100.0, 60.0), vec![circle(70.0, 100.0, 24.0)]))),
    );
    let poses = [Pose::shift(Point::new(30.0, 30.0)), Pose { mirror: true, rotation: 37.0, x: 440.0, y: 200.0 }];
    let placed = poses.into_iter().flat_map(|pose| {
        let at = pose.apply(Point::new(190.0, 178.0));
        let label = Text { content: "Side 2".into(), at, height: 8.0, rotation: pose.rotation, mirrored: false };
        [
            PlacedPart { part: panel.clone(), pose, label: Some(label) },
            PlacedPart { part: washer.clone(), pose, label: None },
        ]
    });
    SheetWork {
        name: "sheet-01".into(),
        parts: placed.collect(),
        stock: Shape::rectangle(850.0, 420.0),
        thickness: Some(12.0),
        keep_out: vec![Rect::new(360.0, 0.0, 400.0, 260.0)],
        inch,
    }
}

/// A toothed wheel with a bore and bolt holes, different for each `index`.
pub fn wheel(index: usize) -> Part {
    let (teeth, radius) = (12 + index % 19, 38.0 + (index % 11) as f64);
    let corner = |step: usize| {
        let at = Point::from_angle(std::f64::consts::TAU * step as f64 / (4 * teeth) as f64);
        Vertex { at: at * (radius - [0.0, 0.0, 4.0, 4.0][step % 4]), bulge: [0.2, 0.0, -0.2, 0.0][step % 4] }
    };
    let bolts = (0..4).map(|bolt| Point::from_angle(f64::from(bolt) * std::f64::consts::FRAC_PI_2) * 23.0);
    let holes = bolts.map(|at| circle(at.x, at.y, 9.0)).chain([circle(0.0, 0.0, 20.0)]).collect();
    Shape::new(Contour { vertices: (0..4 * teeth).map(corner).collect(), closed: true }, holes).into()
}
