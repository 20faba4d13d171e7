//! An order made from an output folder, with no job file and no drawings.

use super::gather::Order;
use super::materials::Material;
use super::parts::Demand;
use super::stocks;
use crate::Job;
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::reread;
use crate::nesting::stock::Stock;
use crate::stored::load::StoredNest;
use freenest_nest::Quantity;

impl Order {
    /// The same parts on the same stock, with no sheets yet.
    pub fn of_stored(loaded: StoredNest) -> Result<Order> {
        let StoredNest { mut nesting, profile, release, .. } = loaded;
        if let Some(profile) = &profile
            && !release.reads_layer_names()
        {
            reread::for_profile(&mut nesting, profile)?;
        }
        if let Some(profile) = &profile {
            nesting.turn_over_mirrored_parts(&profile.machine);
        }
        let thicknesses = nesting.thicknesses(nesting.parts.iter().map(|part| part.thickness));
        let mut materials: Vec<Material> = Vec::new();
        for (index, (part, thickness)) in nesting.parts.iter_mut().zip(thicknesses).enumerate() {
            part.thickness = thickness;
            match materials.iter_mut().find(|known| known.name == part.material && known.thickness == thickness) {
                Some(known) => known.parts.push(index),
                None => materials.push(Material {
                    name: part.material.clone(),
                    thickness,
                    parts: vec![index],
                    stocks: Vec::new(),
                }),
            }
        }
        let is_only = materials.len() == 1;
        for material in &mut materials {
            let own = nesting.sheets.iter().map(|sheet| &sheet.arrangement);
            let used: Vec<usize> = own
                .filter(|sheet| sheet.placements.iter().any(|placed| material.parts.contains(&placed.item)))
                .map(|sheet| sheet.stock)
                .collect();
            let suits = |stock: &Stock| {
                (is_only || stock.thickness.is_some())
                    && material.matches(stock.material.as_deref(), stock.thickness, nesting.units)
            };
            material.stocks = (0..nesting.stocks.len())
                .filter(|index| used.contains(index) || suits(&nesting.stocks[*index]))
                .collect();
        }

        let demand = |part: &crate::nesting::PartType| Demand {
            quantity: if part.required == 0 { Quantity::Fill } else { Quantity::Exactly(part.required) },
            priority: 0,
            header_unit: None,
        };
        let demands = nesting.parts.iter().map(demand).collect();
        let margin = nesting.stocks.iter().flat_map(|stock| stock.margins().sides()).fold(0.0, f64::max);
        nesting.sheets.clear();
        nesting.unplaced.retain(|notice| notice.part.is_none());
        nesting.fingerprint = None;
        Ok(Order { nesting, demands, materials, profile, margin })
    }

    /// Keeps only some parts, each with its count.
    pub fn keep_only(&mut self, counts: &[usize]) {
        let kept: Vec<usize> = (0..counts.len()).filter(|&part| counts[part] > 0).collect();
        self.nesting.parts = kept
            .iter()
            .map(|&part| crate::nesting::PartType { required: counts[part], ..self.nesting.parts[part].clone() })
            .collect();
        self.demands = kept
            .iter()
            .map(|&part| Demand { quantity: Quantity::Exactly(counts[part]), priority: 0, header_unit: None })
            .collect();
        for material in &mut self.materials {
            material.parts = material.parts.iter().filter_map(|part| kept.binary_search(part).ok()).collect();
        }
        self.materials.retain(|material| !material.parts.is_empty());
    }

    /// Puts the one stock of `job` in place of its own.
    pub fn replace_stock(&mut self, job: &Job) -> Result<()> {
        let stocks = stocks::read(job, self.margin, &mut self.nesting.warnings)?;
        if stocks[0].quantity.is_some() && self.materials.len() > 1 {
            return Err(Error::new(
                ErrorKind::InvalidJob,
                "these parts are of several materials, and one piece of stock is of one",
            )
            .help("cut them again one material at a time"));
        }
        for material in &mut self.materials {
            stocks::require_match(job, &stocks[0], material, &mut self.nesting.warnings)?;
            material.stocks = vec![0];
        }
        self.nesting.stocks = stocks;
        Ok(())
    }
}
