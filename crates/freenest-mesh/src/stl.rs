//! Text and binary STL to triangles.

use crate::{MAX_TRIANGLES, MeshError};
use std::io::Cursor;

pub(crate) type Triangle = [[f32; 3]; 3];

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub(crate) fn triangles(bytes: &[u8]) -> Result<Vec<Triangle>, MeshError> {
    if let [0xFF, 0xFE, b's' | b'S', 0, b'o' | b'O', 0, ..] | [0xFE, 0xFF, 0, b's' | b'S', 0, b'o' | b'O', ..] = bytes {
        // UTF-16. Only names can be outside ASCII, and they are not used.
        return triangles(&bytes[2..].iter().copied().filter(|&byte| byte != 0).collect::<Vec<u8>>());
    }
    let unmarked = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let text = unmarked.trim_ascii_start();
    // Many binary files start with "solid" too, but no text file has a zero where they have their count.
    let has_zero = bytes.iter().take(HEADER_BYTES + TRIANGLE_BYTES).any(|&byte| byte == 0);
    let starts_with = |word: &[u8]| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let triangles = if text.is_empty() {
        Vec::new()
    } else if has_zero {
        from_binary(bytes)?
    } else if starts_with(b"solid") || starts_with(b"facet") {
        from_text(unmarked)?
    } else {
        return Err(MeshError::Damaged("this is some other kind of file".into()));
    };
    if triangles.is_empty() { Err(MeshError::Empty) } else { Ok(triangles) }
}

fn check_count(count: usize) -> Result<(), MeshError> {
    MeshError::check(count as u64, MAX_TRIANGLES, "triangles", "export it at a lower resolution")
}

fn from_binary(bytes: &[u8]) -> Result<Vec<Triangle>, MeshError> {
    let damaged = |error: std::io::Error| MeshError::Damaged(error.to_string());
    let Some(([.., a, b, c, d], body)) = bytes.split_first_chunk::<HEADER_BYTES>() else {
        return Err(MeshError::Damaged("the file is truncated within its header".into()));
    };
    let stated = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
    let held = body.len() / TRIANGLE_BYTES;
    // Writers that stream leave the count at 0, or too low.
    let count = if body.len().is_multiple_of(TRIANGLE_BYTES) { held } else { stated };
    if stated > held || count < held {
        let problem =
            format!("the file is truncated, or is not an STL: it declares {stated} triangles and holds {held}");
        return Err(MeshError::Damaged(problem));
    }
    check_count(count)?;
    // With a blank header, `stl_io` cannot take it for text.
    let mut plain = Cursor::new([&[0; HEADER_BYTES - 4][..], &(count as u32).to_le_bytes(), body].concat());
    let mut triangles = Vec::with_capacity(count);
    for triangle in stl_io::create_stl_reader(&mut plain).map_err(damaged)? {
        let corners: Triangle = triangle.map_err(damaged)?.vertices.map(|vertex| vertex.0);
        if !corners.as_flattened().iter().all(|number| number.is_finite()) {
            let problem = format!("triangle {} has a corner that is not a finite number", triangles.len() + 1);
            return Err(MeshError::Damaged(problem));
        }
        triangles.push(corners);
    }
    Ok(triangles)
}

/// `stl_io` refuses capitals, CR line ends and decimal commas, and silently stops after the first solid.
fn from_text(bytes: &[u8]) -> Result<Vec<Triangle>, MeshError> {
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut triangles = Vec::new();
    let mut corners = Vec::new();
    let mut ended = false;
    for (index, line) in bytes.split(|&byte| byte == line_end).enumerate() {
        let damaged = |problem: &str| MeshError::Damaged(format!("line {}: {problem}", index + 1));
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                let mut next =
                    || words.next().and_then(number).ok_or_else(|| damaged("a vertex lacks three finite numbers"));
                corners.push([next()?, next()?, next()?]);
                ended = false;
            } else if is("endloop") {
                let triangle =
                    Triangle::try_from(&corners[..]).map_err(|_| damaged("a facet does not have three corners"))?;
                triangles.push(triangle);
                corners.clear();
                check_count(triangles.len())?;
            } else if is("solid") || is("endsolid") {
                // The rest of the line is a name.
                ended = is("endsolid");
                break;
            }
        }
    }
    if !ended || !corners.is_empty() {
        return Err(MeshError::Damaged("the file is truncated: it stops before `endsolid`".into()));
    }
    Ok(triangles)
}

fn number(word: &[u8]) -> Option<f32> {
    let text = str::from_utf8(word).ok()?;
    text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok().filter(|number: &f32| number.is_finite())
}
