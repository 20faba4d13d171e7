//! A scratch folder to run the command in, and ways to read what it wrote.

use freenest_dxf::{ExportOptions, Units};
use freenest_geometry::{Contour, Mark, MarkKind, Part, Point, Pose, Shape, Style};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A short, repeatable search.
pub const QUICK: &str = "--effort 0.03 --threads 1";
/// How long to wait for a background process before calling it hung.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Shop(tempfile::TempDir);

/// A background process, which never outlives its test.
pub struct Running(pub Child);

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

impl Shop {
    pub fn new() -> Shop {
        Shop(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Copies a folder of the repository to the same place here.
    pub fn copy(&self, folder: &str) {
        for entry in fs::read_dir(repository().join(folder)).unwrap().flatten() {
            let name = format!("{folder}/{}", entry.file_name().display());
            if entry.path().is_dir() { self.copy(&name) } else { self.write(&name, fs::read(entry.path()).unwrap()) }
        }
    }

    /// The files of a folder that are not hidden.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let names =
            fs::read_dir(self.path(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let read = |name: String| (name.clone(), fs::read(self.path(folder).join(name)).unwrap());
        names.filter(|name| !name.starts_with('.')).map(read).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_freenest"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs a command that must exit with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> Printed {
        let output = self.command(arguments).output().unwrap();
        let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "freenest {arguments}\n{out}{error}");
        Printed { stdout: out, stderr: error }
    }

    /// Runs a command that must fail, with all of `words` in its message.
    #[track_caller]
    pub fn refused(&self, arguments: &str, words: &[&str]) {
        let error = self.expect(1, arguments).stderr;
        assert!(words.iter().all(|word| error.contains(word)), "{words:?} are not all in: {error}");
    }

    /// Runs a job into `out`, and gives its `nest.json`.
    #[track_caller]
    pub fn nest(&self, status: i32, job: &str) -> Value {
        self.write("job.toml", job);
        self.expect(status, &format!("run job.toml --out out {QUICK}"));
        self.json("out/nest.json")
    }

    pub fn start(&self, arguments: &str) -> Running {
        let log = fs::File::create(self.path("log")).unwrap();
        Running(self.command(arguments).stdout(Stdio::null()).stderr(log).spawn().unwrap())
    }

    pub fn marks(&self, name: &str) -> Vec<Mark> {
        freenest_dxf::read_marks(&fs::read(self.path(name)).unwrap(), Units::Mm).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[track_caller]
pub fn wait_for(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < TIMEOUT, "it never happened");
        std::thread::sleep(Duration::from_micros(200));
    }
}

pub fn dxf(shapes: impl IntoIterator<Item = Shape>, units: Units) -> Vec<u8> {
    let parts: Vec<Part> = shapes.into_iter().map(Part::from).collect();
    freenest_dxf::export(&parts, &[], &ExportOptions { units, r12: false })
}

/// A DXF of one square, in whatever `$INSUNITS` says.
pub fn square(side: f64, insunits: Option<u8>) -> String {
    let header =
        insunits.map_or(String::new(), |code| format!("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n"));
    let corners = format!("10\n0\n20\n0\n10\n{side}\n20\n0\n10\n{side}\n20\n{side}\n10\n0\n20\n{side}\n");
    format!("{header}0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n8\n0\n90\n4\n70\n1\n{corners}0\nENDSEC\n0\nEOF\n")
}

/// A DXF of curves on named layers.
pub fn layered(curves: impl IntoIterator<Item = (&'static str, Contour)>) -> Vec<u8> {
    let mark = |(layer, curve): (&str, _)| Mark {
        kind: MarkKind::Curve(curve),
        style: Style { layer: layer.into(), color: 7 },
    };
    freenest_dxf::export(&[], &curves.into_iter().map(mark).collect::<Vec<_>>(), &ExportOptions::default())
}

/// The deepest that a sheet's program goes within `reach` of a point of the sheet, if it cuts there at all.
pub fn depth_at(machine: &str, program: &str, at: Point, reach: f64) -> Option<f64> {
    let machine = freenest_gcode::Machine::from_toml(freenest_gcode::Machine::built_in_text(machine).unwrap()).unwrap();
    let moves = freenest_gcode::moves(&machine, program).unwrap();
    let near = moves.iter().filter(|step| step.feed.is_some() && step.path.distance_to(at) <= reach);
    near.map(|step| -step.z[1]).reduce(f64::max)
}

pub fn polygon(points: &[[f64; 2]]) -> Shape {
    Contour::polygon(points.iter().copied().map(Point::from)).into()
}

/// A job of 500 x 400 panels of different names, one to a sheet.
pub fn panels(count: usize) -> String {
    let part = |k: usize| format!("[[part]]\nname = \"panel-{k}\"\nsize = [{}, 400]\n", 500 + k);
    format!(
        "machine = \"grbl-router\"\n[[stock]]\nsize = [600, 500]\nthickness = 6\n{}",
        (0..count).map(part).collect::<String>()
    )
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn as_number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn pose(placement: &Value) -> Pose {
    serde_json::from_value(placement.clone()).unwrap()
}

pub fn pieces(nest: &Value) -> f64 {
    list(&nest["sheets"]).iter().map(|sheet| as_number(&sheet["repeat"])).sum()
}

/// The width and height of a part or a remnant.
pub fn size(of: &Value) -> [f64; 2] {
    [0, 1].map(|axis| as_number(&of["bbox"][axis + 2]) - as_number(&of["bbox"][axis]))
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not {wanted}");
}
