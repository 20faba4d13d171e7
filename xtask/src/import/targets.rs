//! The parsers that are fuzzed, each with its seeds.

use super::mutate::{Grammar, Records};
use anyhow::Result;
use freenest_dxf::{ExportOptions, ImportOptions, Units};
use freenest_geometry::Part;
use std::fs;
use std::path::Path;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Name {
    /// Drawings.
    Dxf,
    /// STL outlines.
    Mesh,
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

fn lines(bytes: &[u8]) -> Records {
    bytes.split_inclusive(|&byte| byte == b'\n').map(Vec::from).collect()
}

/// Groups of `size` lines, joined into records that each start where `starts` says.
fn records(bytes: &[u8], size: usize, starts: impl Fn(&[u8]) -> bool) -> Records {
    let groups: Records = lines(bytes).chunks(size).map(<[_]>::concat).collect();
    groups.chunk_by(|_, next| !starts(next.trim_ascii_start())).map(<[_]>::concat).collect()
}

fn assert_sound(parts: &[Part]) {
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
        "\\U+D800",
        "\\M+1",
        "{\\S",
    ];
    let parse = |bytes: &[u8]| {
        let Ok(drawing) = freenest_dxf::import(bytes, &ImportOptions::default()) else { return false };
        assert_sound(&drawing.parts);
        let written = freenest_dxf::export(&drawing.parts, &[], &ExportOptions::default());
        freenest_dxf::read_marks(&written, Units::Mm).expect("what is exported can be read");
        true
    };
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: true }, parse: Box::new(parse) })
}

fn mesh() -> Result<Target> {
    let facets = |bytes: &Vec<u8>| match bytes.contains(&0) {
        // A count of 0 stands for as many facets as follow.
        true => [[&bytes[..80], &[0; 4]].concat()].into_iter().chain(bytes[84..].chunks(50).map(Vec::from)).collect(),
        false => records(bytes, 1, |line| line.starts_with(b"facet") || line.starts_with(b"endsolid")),
    };
    let grammar =
        Grammar { words: &["solid", "endsolid", "facet", "vertex", "endloop", "VERTEX"], paired_lines: false };
    let parse = |bytes: &[u8]| freenest_mesh::outline(bytes, 1.0).map(|outline| assert_sound(&outline.parts)).is_ok();
    Ok(Target { seeds: fixtures("stl")?.iter().map(facets).collect(), grammar, parse: Box::new(parse) })
}
