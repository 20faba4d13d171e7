//! A job without a job file.

use super::Job;
use super::keys::{Fill, JobKeys, Margin, PartKeys, Quantity, Rotation, StockKeys};
use crate::error::{Error, ErrorKind, Result};
use crate::{Units, files};
use std::path::Path;

/// Drawings and one size of sheet, as `freenest run leg.dxf:4 top.dxf --sheet 2440x1220` gives them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShortForm {
    /// Drawings, meshes, folders or part lists, each with an optional `:COUNT` or `:fill`.
    pub parts: Vec<String>,
    /// The sheet's X length and Y width.
    pub sheet: [f64; 2],
    /// The unit of every length here.
    pub units: Units,
    /// The sheet's thickness.
    pub thickness: Option<f64>,
    /// The least distance between parts.
    pub gap: Option<f64>,
    /// The least distance to the sheet's edge.
    pub margin: Option<f64>,
    /// Degrees between the angles that parts may take: 0 keeps them as drawn. Without it they turn freely.
    pub rotation: Option<f64>,
    /// Whether parts may lie face down.
    pub mirror: bool,
    /// Pixels to the inch in an SVG.
    pub dpi: Option<f64>,
    /// The sheet to read in a workbook.
    pub worksheet: Option<String>,
}

impl ShortForm {
    /// The job, which is named after its first part.
    pub fn job(&self) -> Result<Job> {
        let keys_of =
            |typed: &String| Ok(PartKeys { dpi: self.dpi, worksheet: self.worksheet.clone(), ..part_keys(typed)? });
        let part = self.parts.iter().map(keys_of).collect::<Result<Vec<_>>>()?;
        let name = files::stem(Path::new(part.first().and_then(|part| part.file.as_deref()).unwrap_or("")));
        let stock = vec![StockKeys { size: Some(self.sheet), thickness: self.thickness, ..StockKeys::default() }];
        let mut keys = JobKeys { units: self.units, stock, part, ..JobKeys::default() };
        keys.nest.gap = self.gap;
        keys.nest.margin = self.margin.map(Margin::All);
        keys.nest.rotation = self.rotation.map(Rotation::Step);
        keys.nest.mirror = self.mirror;
        Job::of_keys(keys, name)
    }
}

fn part_keys(typed: &str) -> Result<PartKeys> {
    // A colon may also follow a drive letter, or be part of the name.
    let split = typed.rsplit_once(':').filter(|(_, count)| !count.contains(['/', '\\']) && !Path::new(typed).exists());
    let (file, quantity) = match split {
        None => (typed, None),
        Some((file, "fill")) => (file, Some(Quantity::Fill(Fill::Fill))),
        Some((file, count)) => {
            let not_a_count = |_| {
                Error::new(ErrorKind::InvalidJob, format!("`{count}` in {typed} is not a quantity"))
                    .help("write leg.dxf:4")
            };
            (file, Some(Quantity::Count(count.parse().map_err(not_a_count)?)))
        }
    };
    Ok(PartKeys { file: Some(file.into()), quantity, ..PartKeys::default() })
}
