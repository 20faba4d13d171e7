//! The offcuts of a job's rack, as more stock.

use super::gather::Order;
use super::stocks;
use crate::error::Result;
use crate::nesting::stock::{Racked, Stock};
use crate::read::job::keys::StockKeys;
use crate::shop::rack::{self, Offcut};
use crate::{Job, Notice, limits};
use std::path::Path;

impl Order {
    /// Adds each offcut that suits a material, and is not held for a job other than the one in `out`.
    pub fn add_offcuts(&mut self, job: &Job, out: &Path) -> Result<()> {
        let Some((entry, path)) = job.keys.stock.iter().position(|stock| stock.rack.is_some()).zip(job.rack_path())
        else {
            return Ok(());
        };
        let units = self.nesting.units;
        let offcuts = if path.is_dir() { rack::list(&path)? } else { Vec::new() };
        for offcut in offcuts {
            let suits =
                |material: &super::Material| material.matches(offcut.material.as_deref(), offcut.thickness, units);
            let Some(material) = self.materials.iter().position(suits) else { continue };
            if !offcut.is_free_for(out) {
                self.nesting.warnings.extend(stale_hold_warning(&offcut, &path));
                continue;
            }
            if self.nesting.stocks.len() >= limits::MAX_STOCKS {
                let message = format!(
                    "only the rack's first offcuts are used, as a job may have {} kinds of stock",
                    limits::MAX_STOCKS
                );
                self.nesting.warnings.push(Notice::new("rack-full", message));
                break;
            }

            let own = &self.materials[material].stocks;
            let density = own.iter().find_map(|&stock| self.nesting.stocks[stock].density);
            let is_priced = own.iter().any(|&stock| self.nesting.stocks[stock].cost.is_some());
            let keys = StockKeys {
                name: Some(format!("offcut {}", offcut.number)),
                file: Some(std::path::absolute(path.join(&offcut.file)).unwrap_or_default().to_string_lossy().into()),
                grain: offcut.grain,
                // Beside stock that has no price, it is free, and so goes first.
                cost: if is_priced { Some(offcut.value.unwrap_or(0.0)) } else { Some(0.0) },
                rack: None,
                ..job.keys.stock[entry].clone()
            };
            let stock = match stocks::stock(job, &keys, self.margin, &mut self.nesting.warnings) {
                Ok(stock) => stock,
                Err(error) => {
                    let message = format!("offcut {} is not used: {}", offcut.number, error.brief());
                    self.nesting.warnings.push(Notice::new("offcut-unusable", message));
                    continue;
                }
            };
            self.materials[material].stocks.push(self.nesting.stocks.len());
            self.nesting.stocks.push(Stock {
                material: offcut.material,
                thickness: offcut.thickness,
                density: keys.density.or(density),
                // Its value has been written down once already.
                offcut_credit: Some(1.0),
                racked: Some(Racked { entry, number: offcut.number }),
                ..stock
            });
        }
        Ok(())
    }
}

fn stale_hold_warning(offcut: &Offcut, rack: &Path) -> Option<Notice> {
    let holder = offcut.held_for.as_ref().filter(|holder| !holder.exists())?;
    let number = offcut.number;
    let remedy = format!("if that job will not be cut, `freenest rack {} --release {number}` frees it", rack.display());
    Some(Notice::new(
        "offcut-held",
        format!("offcut {number} is held for {}, which is gone; {remedy}", holder.display()),
    ))
}
