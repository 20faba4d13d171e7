//! The parsers that are fuzzed, each with its seeds.

use super::mutate::{Grammar, Records};
use crate::drawings::dxf_parts;
use anyhow::{Context, Result};
use freenest_dxf::{ExportOptions, Units};
use freenest_gcode::{Machine, PlacedPart, SheetJob, SheetWork};
use freenest_geometry::{Part, Point, Pose, Shape};
use freenest_job::Job;
use std::fs;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Name {
    /// Drawings.
    Dxf,
    /// STL outlines.
    Mesh,
    /// Part lists, through a job that names one.
    PartList,
    /// Workbooks of each kind.
    Workbook,
    /// SVG drawings.
    Svg,
    /// The reader and verifier of programs, in every dialect.
    Gcode,
    /// Post files, and the programs that they write.
    Post,
}

/// Says whether an input was accepted, and panics if what came of it is unsound.
type Parse = Box<dyn Fn(&[u8]) -> bool>;

pub struct Target {
    pub seeds: Vec<Records>,
    pub grammar: Grammar,
    pub parse: Parse,
}

impl Target {
    pub fn new(name: Name) -> Result<Target> {
        match name {
            Name::Dxf => dxf(),
            Name::Mesh => mesh(),
            Name::PartList => part_list(),
            Name::Workbook => workbook(),
            Name::Svg => svg(),
            Name::Gcode => gcode(),
            Name::Post => super::post::target(),
        }
    }
}

/// The files of `fixtures/import` with this extension, in order of name.
fn fixtures(extension: &str) -> Result<Vec<Vec<u8>>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/import");
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths.iter().map(|path| Ok(fs::read(path)?)).collect()
}

pub(super) fn lines(bytes: &[u8]) -> Records {
    bytes.split_inclusive(|&byte| byte == b'\n').map(Vec::from).collect()
}

/// Groups of `size` lines, joined into records that each start where `starts` says.
fn records(bytes: &[u8], size: usize, starts: impl Fn(&[u8]) -> bool) -> Records {
    let groups: Records = lines(bytes).chunks(size).map(<[_]>::concat).collect();
    groups.chunk_by(|_, next| !starts(next.trim_ascii_start())).map(<[_]>::concat).collect()
}

fn assert_valid(parts: &[Part]) {
    for part in parts {
        assert!(part.shape.segments().all(|edge| edge.start.is_finite() && edge.bulge.is_finite()), "not finite");
        assert!(part.shape.area() > 0.0, "a part has no area");
        assert!(part.fit_error.is_finite() && part.styles.len() == part.shape.holes.len() + 1, "a part is malformed");
    }
}

fn dxf() -> Result<Target> {
    let mut seeds = Vec::new();
    for bytes in fixtures("dxf")? {
        if bytes.contains(&0) {
            seeds.push(bytes.chunks(64).map(Vec::from).collect());
            continue;
        }
        let whole = records(&bytes, 2, |pair| pair.starts_with(b"0\n"));
        // Most of a file is tables and objects. Without them, the mutations fall on the geometry.
        let position = |name: &[u8]| whole.iter().position(|record| record.ends_with(name)).unwrap_or(whole.len() - 1);
        let mut bare = whole[position(b"BLOCKS\n")..position(b"OBJECTS\n")].to_vec();
        bare.push(b"0\nEOF\n".to_vec());
        seeds.extend([whole, bare.clone(), bare.clone(), bare]);
    }
    let desk = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/desk.dxf"))?;
    let desk = records(desk.replace("\r\n", "\n").as_bytes(), 2, |pair| pair.starts_with(b"0\n"));
    let entities = desk.iter().position(|record| record.ends_with(b"ENTITIES\n")).context("the desk is empty")?;
    seeds.extend(std::iter::repeat_n(desk[entities..].to_vec(), 4));
    let words = &[
        "LINE",
        "ARC",
        "CIRCLE",
        "ELLIPSE",
        "SPLINE",
        "LWPOLYLINE",
        "POLYLINE",
        "VERTEX",
        "SEQEND",
        "INSERT",
        "HATCH",
        "TEXT",
        "MTEXT",
        "ATTRIB",
        "BLOCK",
        "ENDBLK",
        "ENDSEC",
        "OUTER",
        "CURVES",
        "PIN",
        "HOLE",
        "ENGRAVE",
        "BORDER",
        "POCKET_6",
        "DRILL_5_BACK",
        "OUTSIDE_18MM",
        "INSIDE_9MM",
        "SHEET",
        "CUT",
        "GROOVE_3MM_DEEP",
        "\\U+D800",
        "\\M+1",
        "{\\S",
    ];
    let parse = |bytes: &[u8]| {
        let Ok(parts) = dxf_parts(bytes) else { return false };
        assert_valid(&parts);
        let written = freenest_dxf::export(&parts, &[], &ExportOptions::default());
        freenest_dxf::read_marks(&written, Units::Mm).expect("what is exported can be read");
        true
    };
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: true }, parse: Box::new(parse) })
}

fn svg() -> Result<Target> {
    let elements = |bytes: &Vec<u8>| bytes.split_inclusive(|&byte| byte == b'>').map(Vec::from).collect();
    let words = &[
        "M", "m", "L", "A", "a", "C", "S", "Q", "T", "Z", "H", "v", "g", "use", "svg", "symbol", "rect", "circle",
        "none", "red", "gray", "white", "scale", "rotate", "skewX", "mm", "in", "%", "pocket", "plate", "pin",
        "display",
    ];
    let parse = |bytes: &[u8]| {
        let Ok(sketch) = freenest_svg::sketch(&String::from_utf8_lossy(bytes), &Default::default()) else {
            return false;
        };
        let Ok(drawing) = sketch.read(&Default::default()) else { return false };
        assert_valid(&drawing.parts.into_iter().map(|part| part.into_geometry()).collect::<Vec<_>>());
        true
    };
    let seeds = fixtures("svg")?.iter().map(elements).collect();
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: false }, parse: Box::new(parse) })
}

/// A packed workbook is mutated as its files one after another, and packed again, so that its checksums hold.
fn workbook() -> Result<Target> {
    const NEXT_FILE: &str = "\n@";
    let kitchen = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/lists/kitchen");
    let mut seeds: Vec<Records> = vec![fs::read(kitchen.with_extension("xls"))?.chunks(64).map(Vec::from).collect()];
    for kind in ["xlsx", "ods"] {
        let mut archive = zip::ZipArchive::new(fs::File::open(kitchen.with_extension(kind))?)?;
        let mut text = String::new();
        for index in 0..archive.len() {
            let file = archive.by_index(index)?;
            let name = file.enclosed_name().unwrap_or_default().to_string_lossy().replace('\\', "/");
            if !name.contains("theme") {
                text += &format!("{NEXT_FILE}{name}\n{}", std::io::read_to_string(file)?);
            }
        }
        seeds.push(text.split_inclusive('>').map(Vec::from).collect());
    }
    let pack = |text: &str| -> Result<Vec<u8>> {
        let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        for (name, content) in text.split(NEXT_FILE).filter_map(|file| file.split_once('\n')) {
            archive.start_file(name, stored)?;
            std::io::Write::write_all(&mut archive, content.as_bytes())?;
        }
        Ok(archive.finish()?.into_inner())
    };
    let folder = tempfile::tempdir()?;
    let job = "[[stock]]\nsize = [2440, 1220]\n[[part]]\nfile = \"list.xlsx\"\nworksheet = \"Kitchen\"";
    let job = Job::from_toml(job, folder.path())?;
    let parse = move |bytes: &[u8]| {
        let is_unpacked = bytes.starts_with(NEXT_FILE.as_bytes());
        let packed = if is_unpacked { pack(&String::from_utf8_lossy(bytes)).ok() } else { None };
        fs::write(folder.path().join("list.xlsx"), packed.as_deref().unwrap_or(bytes))
            .expect("the scratch folder takes a file");
        job.problems().is_ok()
    };
    let words = &["c", "row", "v", "s", "n", "str", "e", "d", "A", "XFD", "float", "date", "Length", "Qty", "Total"];
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: false }, parse: Box::new(parse) })
}

fn mesh() -> Result<Target> {
    let facets = |bytes: &Vec<u8>| {
        if bytes.contains(&0) {
            // A count of 0 stands for as many facets as follow.
            [[&bytes[..80], &[0; 4]].concat()].into_iter().chain(bytes[84..].chunks(50).map(Vec::from)).collect()
        } else {
            records(bytes, 1, |line| line.starts_with(b"facet") || line.starts_with(b"endsolid"))
        }
    };
    let grammar =
        Grammar { words: &["solid", "endsolid", "facet", "vertex", "endloop", "VERTEX"], paired_lines: false };
    let parse = |bytes: &[u8]| freenest_mesh::outline(bytes, 1.0).map(|outline| assert_valid(&outline.parts)).is_ok();
    Ok(Target { seeds: fixtures("stl")?.iter().map(facets).collect(), grammar, parse: Box::new(parse) })
}

fn part_list() -> Result<Target> {
    const LISTS: [&str; 6] = [
        "18mm birch ply\nCabinet;Part;Qty;Cut Length;Cut Width;Material type;Grain;Edge L1\nBase;;;;;;;\n\
         B1;Side;2;2' 6½\";~ 560 mm;Sheet Goods;W;ABS\n;Side;1;720;560;Hardware;;\n;;3;1440;1120;;;\n",
        "file,name,width,height,quantity,rotation,mirror,priority\nleg.dxf,,,,4,0/180,yes,1\n,Door,600.5,400,2,90,,\n",
        "sep=;\r\nAuftrag 7\r\n\r\nPos;Bezeichnung;Maße;Stück\r\n1;leg.dxf;;4 Stk\r\n2;Tür;1.200,50 x 400 mm;2,0\r\n",
        "Qty\tName\tLength (cm)\tWidth [in]\tGrain\n2\tRail\t120\t3 1/2\tyes\n1\tStile\t0.4 m\t3/4\tno\nTotal\t\t\t\t\n",
        "\u{feff}\"file\",\"qty\",\"units\"\n\"leg.dxf\",\"fill\",\"mm\"\n=\"leg\",3,\n# checked\n",
        "leg.dxf;4\n600 x 400;3\n",
    ];
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("leg.dxf"), &fixtures("dxf")?[0])?;
    let job = Job::from_toml("[[stock]]\nsize = [2440, 1220]\n[[part]]\nfile = \"list.csv\"", folder.path())?;
    let parse = move |bytes: &[u8]| {
        fs::write(folder.path().join("list.csv"), bytes).expect("the scratch folder takes a file");
        job.problems().map_err(|error| error.to_string()).is_ok()
    };
    let words =
        &["file", "qty", "size", "width", "height", "thickness", "material", "fill", "x", "mm", "in", "Total", "\""];
    let seeds = LISTS.iter().map(|list| lines(list.as_bytes())).collect();
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: false }, parse: Box::new(parse) })
}

/// An input is the name of a built-in machine on a line of its own, and then a program for it.
fn gcode() -> Result<Target> {
    let bracket = dxf_parts(&fixtures("dxf")?[0])?.remove(0);
    let sheet = SheetWork {
        name: "sheet-01".into(),
        parts: vec![PlacedPart { part: Arc::new(bracket), pose: Pose::shift(Point::new(40.0, 40.0)), label: None }],
        stock: Shape::rectangle(300.0, 200.0),
        thickness: Some(3.0),
        keep_out: Vec::new(),
        inch: false,
    };
    let mut machines = Vec::new();
    let mut seeds = Vec::new();
    for name in Machine::built_in_names() {
        let machine = Machine::from_toml(Machine::built_in_text(name).context("a built-in profile is missing")?)?;
        seeds.push(lines(
            format!("{name}\n{}", SheetJob::of_plain(&sheet, &machine).program(&machine)?.text).as_bytes(),
        ));
        machines.push((name, machine));
    }
    let parse = move |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        let Some((name, program)) = text.split_once('\n') else { return false };
        let mut named = machines.iter().filter(|(known, _)| *known == name);
        named.any(|(_, machine)| SheetJob::of_plain(&sheet, machine).verify(machine, program).is_ok())
    };
    let words =
        &["G", "M", "X", "Y", "Z", "I", "J", "R", "F", "S", "T", "P", "Q", "H", "D", "L", "C", "CC", "DR", "FMAX"];
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: false }, parse: Box::new(parse) })
}
