//! A first job file for a folder of drawings.

use crate::error::{Error, ErrorKind, Result};
use crate::files;
use crate::read::part_list;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const HEAD: &str = r#"# A freenest job. Run it with: freenest run job.toml
# Paths are relative to this file.
format = 1
units = "mm"                # or "inch": every length here and in the outputs
# machine = "grbl-router"   # see `freenest machines`; without one, no G-code is written

[import]
strict = true               # fail if an input is in doubt, or anything drawn would not be made

[nest]
# gap = 8                   # between parts; the default leaves room for the machine's cutter, or is 0
margin = 10                 # to the stock's edge; or { left = 20, right = 10, top = 10, bottom = 10 }
rotation = "free"           # or a step in degrees (90), or a list ([0, 180])
mirror = false              # whether parts may lie face down
time = 10                   # seconds of search

[[stock]]
size = [2440, 1220]         # or: roll = 1220 | diameter = 98 | file = "remnant.dxf"
thickness = 18              # CHECK THIS: milling cuts this deep
# quantity = 10             # default: unlimited
# cost = 54.0
# material = "birch"
# grain = "x"               # for parts that have `grain`; the default is along the longer side
# keep_out = [[0, 0, 120, 60]]   # clamps and knots: x0, y0, x1, y1
"#;

/// Writes a commented `job.toml` for the part list or the drawings in `folder`, and gives its path. It never
/// replaces one.
pub fn init(folder: impl AsRef<Path>) -> Result<PathBuf> {
    let folder = folder.as_ref();
    let is_usable = |path: &PathBuf| part_list::read(path, Default::default()).is_ok();
    let here = files::list(folder)?;
    let lists: Vec<&PathBuf> = here.iter().filter(|p| files::is_spreadsheet(p) && is_usable(p)).collect();
    // Drawings are often one folder down, but so are the sheets of an earlier run.
    let below = here
        .iter()
        .filter(|path| !path.join("nest.json").exists())
        .flat_map(|path| files::list(path).unwrap_or_default());
    let drawings = files::drawings_among(&here.iter().cloned().chain(below).collect::<Vec<_>>());
    let (sources, note) = match lists[..] {
        [list] => (vec![list.clone()], "sets of all that the list orders"),
        _ => (drawings, "of each part in the drawing; or \"fill\""),
    };
    if sources.is_empty() {
        let error = Error::new(
            ErrorKind::NotFound,
            format!("there is no .dxf, .svg or .stl drawing and no part list in {}", folder.display()),
        );
        return Err(error.help("name the folder that holds them: freenest init FOLDER"));
    }
    let entry = |path: &PathBuf| {
        let file = toml::Value::from(path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/"));
        format!("\n[[part]]\nfile = {file}\nquantity = 1                # {note}\n")
    };
    let path = folder.join("job.toml");
    let text = HEAD.to_owned() + &sources.iter().map(entry).collect::<String>();
    match std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => Ok(path),
        Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
            Err(Error::new(ErrorKind::Conflict, format!("{} already exists", path.display()))
                .help("edit it, or move it away first"))
        }
        Err(cause) => Err(Error::io("write", &path, &cause)),
    }
}
