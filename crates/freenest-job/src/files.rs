//! Reading files as people save them, and finding them as people name them.

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use freenest_toml::closest;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_at_most(path, limits::MAX_FILE_BYTES)
}

/// A TOML file, with `\n` for every line end. `kind` is that of the error if it is not text.
pub(crate) fn read_text(path: &Path, kind: ErrorKind) -> Result<String> {
    let bytes = read_at_most(path, limits::MAX_TEXT_BYTES)?;
    if is_office_document(&bytes) {
        let error = Error::new(kind, "this is a workbook or an office document, not plain text");
        return Err(error.in_file(path).help("save it as plain text"));
    }
    Ok(decode(&bytes))
}

pub(crate) fn is_office_document(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// The bytes of a regular file that has at most `limit`.
pub(crate) fn read_at_most(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(|cause| unreadable(path, &cause))?;
    if !metadata.is_file() {
        return Err(Error::new(ErrorKind::Io, format!("{} is not a file", path.display())));
    }
    if metadata.len() > limit {
        return Err(Error::new(
            ErrorKind::OverLimit,
            format!("the file size is over the limit of {} MiB", limit >> 20),
        )
        .in_file(path));
    }
    fs::read(path).map_err(|cause| unreadable(path, &cause))
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    if cause.kind() != std::io::ErrorKind::NotFound {
        return Error::io("read", path, cause);
    }
    let error = Error::new(ErrorKind::NotFound, format!("{} does not exist", path.display()));
    let neighbours: Vec<String> = list(&parent(path)).unwrap_or_default().iter().map(|near| name(near)).collect();
    match closest(&name(path), neighbours.iter().map(String::as_str)) {
        Some(suggestion) => error.help(format!("did you mean `{suggestion}`?")),
        None => error,
    }
}

/// Text in UTF-8, UTF-16 or, failing those, Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let zeros = |start: usize| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros(1) > bytes.len() / 4 => UTF_16LE,
        None if zeros(0) > bytes.len() / 4 => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// What is in a folder and not hidden, in natural order: `p2` before `p10`.
pub(crate) fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let named = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(named).map_err(|cause| Error::io("list", named, &cause))?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| folder.join(entry.file_name())).collect();
    paths.retain(|path| !name(path).starts_with(['.', '~']));
    paths.sort_by_cached_key(|path| (natural_key(&name(path)), path.clone()));
    Ok(paths)
}

fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let lower = name.to_lowercase();
    let runs = lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// The path that `as_typed` names from `folder`. As on Windows, either slash and either case will do.
pub(crate) fn resolve(folder: &Path, as_typed: &str) -> PathBuf {
    let literal = folder.join(as_typed);
    if literal.exists() {
        return literal;
    }
    let as_typed = as_typed.replace('\\', "/");
    let mut path = folder.to_owned();
    for step in Path::new(&as_typed) {
        let mut next = path.join(step);
        if !next.exists() {
            let wanted = step.to_string_lossy().to_lowercase();
            let mut matches = list(&path).unwrap_or_default();
            matches.retain(|entry| name(entry).to_lowercase() == wanted);
            if matches.len() == 1 {
                next = matches.remove(0);
            }
        }
        path = next;
    }
    path
}

pub(crate) fn parent(path: &Path) -> PathBuf {
    path.parent().map(Path::to_owned).unwrap_or_default()
}

pub(crate) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The name without its extension. A folder gives its whole name, even when it is spelled `.`.
pub(crate) fn stem(path: &Path) -> String {
    let here = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    match here.canonicalize() {
        Ok(folder) if folder.is_dir() => name(&folder),
        _ => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

pub(crate) fn is_drawing(path: &Path) -> bool {
    has_extension(path, &["dxf", "svg", "stl"])
}

pub(crate) fn is_part_list(path: &Path) -> bool {
    is_spreadsheet(path) || has_extension(path, &["txt"])
}

pub(crate) fn is_spreadsheet(path: &Path) -> bool {
    has_extension(path, &["csv", "tsv", "xlsx", "xlsm", "xls", "ods"])
}

/// The drawing that a cell of a list names, with or without its extension.
pub(crate) fn drawing_named(folder: &Path, cell: &str) -> PathBuf {
    let mut tries = ["", ".dxf", ".stl", ".svg"].into_iter().map(|ending| resolve(folder, &format!("{cell}{ending}")));
    tries.find(|path| path.is_file()).unwrap_or_else(|| resolve(folder, cell))
}

/// An SVG that freenest drew, or that stands beside a DXF or STL of its name, is a picture, not a drawing.
pub(crate) fn drawings_among(paths: &[PathBuf]) -> Vec<PathBuf> {
    let is_svg = |path: &Path| has_extension(path, &["svg"]);
    let drawings = || paths.iter().filter(|path| is_drawing(path));
    let others: HashSet<PathBuf> =
        drawings().filter(|path| !is_svg(path)).map(|path| path.with_extension("")).collect();
    let is_picture =
        |path: &Path| others.contains(&path.with_extension("")) || read(path).is_ok_and(|bytes| is_own_picture(&bytes));
    drawings().filter(|path| !(is_svg(path) && is_picture(path))).cloned().collect()
}

/// Whether a file is a picture that freenest drew, and so no drawing of a part.
pub fn is_own_picture(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]);
    head.starts_with("<svg ") && head.contains("<style>.stock{")
}

/// Replaces `path` in one step, so that a reader never sees half of it.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = path.with_file_name(format!(".{}.{}", name(path), std::process::id()));
    let written = fs::create_dir_all(parent(path))
        .and_then(|()| fs::File::create(&draft))
        .and_then(|mut file| std::io::Write::write_all(&mut file, bytes).and_then(|()| file.sync_all()));
    written.and_then(|()| fs::rename(&draft, path)).map_err(|cause| {
        let _ = fs::remove_file(&draft);
        Error::io("write", path, &cause).transient()
    })
}
