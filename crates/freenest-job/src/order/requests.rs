//! `[[part]]` entries with their folders and part lists expanded, so that each names one drawing or one size.

use crate::error::{Error, ErrorKind, Result};
use crate::nest::Band;
use crate::read::job::keys::{PartKeys, Quantity};
use crate::read::job::validate::{self, KeyError};
use crate::read::part_list::{self, ListOptions};
use crate::{Job, Notice, files, limits};
use freenest_cutlist::Row;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Request {
    /// Which `[[part]]` it came from.
    pub entry: usize,
    /// With `file` relative to the job.
    pub keys: PartKeys,
    /// The drawing, unless it is a size.
    pub path: Option<PathBuf>,
    pub listed: Option<Listed>,
}

/// The row that a request came from.
pub(crate) struct Listed {
    pub list: PathBuf,
    text: Arc<str>,
    pub row: Row,
}

impl Request {
    /// The bands that its row gives it, or else its `[[part]]`.
    pub fn banding(&self) -> Vec<Band> {
        match &self.listed {
            Some(listed) if !listed.row.banding.is_empty() => {
                listed.row.banding.iter().flat_map(|cell| Band::listed(&cell.heading, &cell.text)).collect()
            }
            _ => self.keys.banding.as_ref().map(Band::of_edges).unwrap_or_default(),
        }
    }

    /// Whether its size includes those.
    pub fn is_finished_size(&self) -> bool {
        self.keys.finished.unwrap_or(self.listed.as_ref().is_some_and(|listed| listed.row.is_finished_size))
    }

    /// `error` as the fault of this request's `key`, or of its row.
    pub fn error_at(&self, job: &Job, key: &str, error: Error) -> Error {
        match &self.listed {
            Some(Listed { list, text, row }) if error.file().is_none() => {
                let kind =
                    if error.kind() == ErrorKind::InvalidJob { ErrorKind::InvalidPartList } else { error.kind() };
                error.with_kind(kind).quoting_line(text, row.line).in_file(list)
            }
            _ => job.error_at(&format!("part.{}.{key}", self.entry), error),
        }
    }
}

pub(crate) fn of(job: &Job, warnings: &mut Vec<Notice>) -> Result<Vec<Request>> {
    let mut requests = Vec::new();
    for (entry, keys) in job.keys.part.iter().enumerate() {
        if keys.quantity == Some(Quantity::Count(0.0)) {
            let message = format!("[[part]] number {} has quantity 0, and is left out", entry + 1);
            warnings.push(Notice { file: keys.file.clone(), ..Notice::new("part-skipped", message) });
            continue;
        }
        let path = keys.file.as_ref().map(|as_typed| files::resolve(&job.folder, as_typed));
        let original = Request { entry, keys: keys.clone(), path: path.clone(), listed: None };
        let expanded = match path {
            Some(folder) if folder.is_dir() => of_folder(&original, &folder, warnings),
            Some(list) if files::is_part_list(&list) => of_list(job, &original, &list, warnings),
            _ => Ok(vec![original]),
        };
        requests.extend(expanded.map_err(|error| job.error_at(&format!("part.{entry}.file"), error))?);
        if requests.len() > limits::MAX_PART_TYPES {
            return Err(job.error_at("", too_many_types()));
        }
    }
    if requests.is_empty() {
        return Err(job.error_at(
            "part.0.quantity",
            Error::new(ErrorKind::InvalidJob, "every part has quantity 0: there is nothing to nest"),
        ));
    }
    Ok(requests)
}

pub(super) fn too_many_types() -> Error {
    Error::new(ErrorKind::OverLimit, format!("the job is over the limit of {} different parts", limits::MAX_PART_TYPES))
}

fn of_folder(original: &Request, folder: &Path, warnings: &mut Vec<Notice>) -> Result<Vec<Request>> {
    let as_typed = Path::new(original.keys.file.as_deref().unwrap_or(""));
    let mut requests = Vec::new();
    let paths = files::list(folder)?;
    let drawings: HashSet<PathBuf> = files::drawings_among(&paths).into_iter().collect();
    for path in paths {
        let file = portable(&as_typed.join(files::name(&path)));
        if drawings.contains(&path) {
            let keys = PartKeys { file: Some(file), name: None, ..original.keys.clone() };
            requests.push(Request { entry: original.entry, keys, path: Some(path), listed: None });
        } else if files::is_drawing(&path) {
            let message =
                "skipped, as it seems to be a picture of another drawing; to cut it, give it its own [[part]]";
            warnings.push(Notice::new("file-ignored", message).in_file(&file));
        } else if files::is_spreadsheet(&path) {
            let message = "this part list is not read, as the job names its folder; to use it, name the list instead";
            warnings.push(Notice::doubt("list-ignored", message).in_file(&file));
        } else if files::has_extension(&path, &["dwg", "step", "stp"]) {
            warnings
                .push(Notice::doubt("file-ignored", "only DXF, SVG and STL are read: export it as DXF").in_file(&file));
        }
    }
    if requests.is_empty() {
        return Err(Error::new(
            ErrorKind::NotFound,
            format!("there is no .dxf, .svg or .stl file in {}", folder.display()),
        ));
    }
    Ok(requests)
}

fn of_list(job: &Job, original: &Request, list: &Path, warnings: &mut Vec<Notice>) -> Result<Vec<Request>> {
    let as_typed = original.keys.file.as_deref().unwrap_or("").replace('\\', "/");
    let stocks = &job.keys.stock;
    let stock_materials: Vec<&str> = stocks.iter().filter_map(|stock| stock.material.as_deref()).collect();
    let options = ListOptions {
        units: job.keys.units,
        worksheet: original.keys.worksheet.as_deref(),
        has_default_material: original.keys.material.is_some() || (1..stocks.len()).contains(&stock_materials.len()),
        has_default_thickness: original.keys.thickness.is_some(),
        stock_materials,
    };
    let parsed = part_list::read(list, options)?;
    warnings.extend(parsed.warnings.into_iter().map(|warning| warning.in_file(&as_typed)));
    let beside = files::parent(list);
    let request = |row: Row| {
        let drawing = row.file.as_deref().map(|cell| files::drawing_named(&beside, cell));
        // A row may give both a name that is not a drawing and a size.
        let path = drawing.filter(|path| path.exists() || row.size.is_none() || files::is_drawing(path));
        let file =
            path.as_ref().map(|path| files::parent(as_typed.as_ref()).join(path.strip_prefix(&beside).unwrap_or(path)));
        let keys = part_list::keys_of(row.clone(), file.as_deref().map(portable), original.keys.clone());
        let listed = Some(Listed { list: list.to_owned(), text: parsed.text.clone(), row });
        let request = Request { entry: original.entry, keys, path, listed };
        validate::part(&request.keys, job.keys.units)
            .map_err(|KeyError { key, error }| request.error_at(job, &key, error))?;
        Ok(request)
    };
    parsed.rows.into_iter().map(request).collect()
}

fn portable(path: &Path) -> String {
    path.to_string_lossy().replace('\\', "/")
}
