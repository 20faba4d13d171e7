//! A job with its drawings read: everything that the search needs.

use super::materials::{self, Material};
use super::parts::{self, Demand};
use super::{orientation, requests, stocks};
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::{Nesting, Saw};
use crate::read::drawing::Context;
use crate::read::job::keys::Cuts;
use crate::read::machine::Profile;
use crate::{Job, Notice, limits};
use freenest_drawing::LOST_PART;
use freenest_gcode::Machine;
use freenest_nest::Problem;

#[derive(Clone)]
pub(crate) struct Order {
    /// With no sheets yet.
    pub nesting: Nesting,
    /// What else is asked of each part.
    pub(super) demands: Vec<Demand>,
    /// The parts that are nested together.
    pub materials: Vec<Material>,
    pub profile: Option<Profile>,
    /// What stock keeps free at its edge where the job does not say, in millimetres.
    pub(super) margin: f64,
}

impl Order {
    /// Reads every file of `job`. `machine` overrides its profile.
    pub fn read(job: &Job, machine: Option<&str>) -> Result<Order> {
        let keys = &job.keys;
        let units = keys.units;
        let profile = match (machine, &keys.machine) {
            (Some(as_typed), _) => Profile::find(as_typed, "".as_ref())?,
            (None, Some(as_typed)) => {
                Profile::find(as_typed, &job.folder).map_err(|error| job.error_at("machine", error))?
            }
            (None, None) => None,
        };
        let mut warnings = Vec::new();
        let requests = requests::of(job, &mut warnings)?;
        let materials::Grouping { mut materials, material_of } = materials::group(job, &requests, &mut warnings)?;
        if profile.as_ref().is_some_and(|profile| profile.machine.needs_thickness()) {
            for material in &materials {
                material.require_thickness(job)?;
            }
        }
        // The profile as its chart sets it for each material.
        let mut profiles = Vec::new();
        if let Some(profile) = &profile {
            for material in &materials {
                let set = profile.for_stock(material.name.as_deref(), material.thickness, units);
                profiles.push(set.map_err(|error| job.error_at(&format!("stock.{}", material.stocks[0]), error))?);
            }
        }
        let widest = |of: fn(&Machine) -> f64| profiles.iter().map(|profile| of(&profile.machine)).fold(0.0, f64::max);
        let gap = keys.nest.gap.map_or(widest(Machine::default_gap), |gap| gap * units.mm());
        for profile in &profiles {
            profile.require_gap(gap, units).map_err(|error| job.error_at("nest.gap", error))?;
        }
        let margin = widest(Machine::default_margin);
        let stocks = stocks::read(job, margin, &mut warnings)?;
        for material in &materials {
            for &index in &material.stocks {
                stocks::require_match(job, &stocks[index], material, &mut warnings)
                    .map_err(|error| job.error_at(&format!("stock.{index}"), error))?;
            }
        }
        let context_of = |request: usize| {
            let thickness = materials[material_of[request]].thickness;
            Context { units, profile: profile.as_ref(), thickness }
        };
        let read = parts::read(job, &requests, &context_of, &mut warnings)?;
        let mut nesting = Nesting {
            job: job.name(),
            units,
            gap,
            part_in_part: keys.nest.part_in_part.unwrap_or(true),
            saw: (keys.nest.cuts == Some(Cuts::Guillotine)).then_some(Saw { stages: keys.nest.stages }),
            r12: keys.output.r12,
            cut_lines: keys.output.cut_lines,
            dxf_layers: keys.output.dxf_layers.clone(),
            label_paper: keys.output.label_paper,
            is_two_sided: keys.nest.back_face.unwrap_or(true),
            stocks,
            layers: read.layers.into_list(),
            ..Nesting::default()
        };
        let mut demands = Vec::new();
        for mut ordered in read.parts {
            let material = &mut materials[material_of[ordered.request]];
            let stocks = material.stocks.iter().map(|&index| &nesting.stocks[index]);
            orientation::let_grain_override_rotation(job, &requests[ordered.request], &mut ordered.part, stocks)?;
            let run_out = profiles
                .get(material_of[ordered.request])
                .map_or(0.0, |profile| profile.machine.run_out(&ordered.part.drawn));
            if keys.nest.common_line && requests[ordered.request].keys.common_line != Some(false) {
                let kerf =
                    profiles.get(material_of[ordered.request]).map_or(Ok(gap), |profile| profile.machine.shared_kerf());
                ordered.part.kerf =
                    Some(kerf.map_err(|error| {
                        job.error_at("nest.common_line", Error::new(ErrorKind::InvalidMachine, error))
                    })?);
            }
            let room = ordered.part.kerf.unwrap_or(gap);
            ordered.part.run_out = if run_out > room + 1e-6 { run_out - room } else { 0.0 };
            if let Some(profile) = &profile
                && nesting.is_two_sided
            {
                orientation::lay_worked_face_up(&profile.machine, &requests[ordered.request], &mut ordered.part);
            }
            if ordered.part.face_down {
                warnings.push(orientation::face_down_warning(&ordered.part));
            }
            material.parts.push(nesting.parts.len());
            ordered.part.material.clone_from(&material.name);
            ordered.part.thickness = material.thickness;
            nesting.parts.push(ordered.part);
            demands.push(ordered.demand);
        }
        (nesting.unplaced, nesting.warnings) = warnings.into_iter().partition(|notice| notice.code == LOST_PART);
        for material in
            materials.iter().filter(|material| material.parts.iter().any(|&part| nesting.parts[part].grain.is_some()))
        {
            nesting.warnings.extend(
                material.stocks.iter().filter_map(|&index| stocks::assumed_grain_warning(&nesting.stocks[index])),
            );
        }
        let mut order = Order { nesting, demands, materials, profile, margin };
        order.prepare_for_flips();
        order.check_limits().map_err(|error| job.error_at("", error))?;
        Ok(order)
    }

    /// The parts of one material on its stock.
    pub fn problem(&self, material: &Material) -> Problem {
        let item = |&index: &usize| {
            let mut item = self.nesting.parts[index].item();
            item.quantity = self.demands[index].quantity;
            item.priority = self.demands[index].priority;
            item
        };
        let stocks = material.stocks.iter().map(|&index| self.nesting.stocks[index].for_nester());
        self.nesting.problem_of(material.parts.iter().map(item).collect(), stocks.collect())
    }

    /// Refuses an order that is over a limit, before any time goes into it.
    fn check_limits(&mut self) -> Result<()> {
        let required: usize = self.nesting.parts.iter().map(|part| part.required).sum();
        if required > limits::MAX_PARTS {
            return Err(Error::new(
                ErrorKind::OverLimit,
                format!("a total quantity of {required} is over the limit of {} parts", limits::MAX_PARTS),
            ));
        }
        for material in &self.materials {
            let stocks = || {
                material
                    .stocks
                    .iter()
                    .map(|&index| &self.nesting.stocks[index])
                    .filter(|stock| stock.quantity != Some(0))
            };
            let largest = stocks().map(|stock| stock.outline(0.0).area()).fold(0.0, f64::max);
            let areas = material.parts.iter().map(|&i| (&self.nesting.parts[i], self.nesting.parts[i].shape().area()));
            let fitting = areas.filter(|(_, area)| *area <= largest);
            let sheets = fitting.clone().map(|(part, area)| part.required as f64 * area / largest).sum::<f64>();
            if sheets > limits::MAX_SHEETS && !stocks().any(|stock| stock.is_roll()) {
                let message = format!("the parts cover {sheets:.0} sheets, over the limit of {}", limits::MAX_SHEETS);
                return Err(Error::new(ErrorKind::OverLimit, message)
                    .help("check the quantities and units, or split the order"));
            }
            let copies = |area: f64| largest / (area.sqrt() + self.nesting.gap).powi(2);
            let mut fillers = fitting.filter(|(part, _)| part.required == 0);
            if let Some((part, _)) = fillers.find(|(_, area)| copies(*area) > limits::MAX_PARTS as f64) {
                let message =
                    format!("filling a sheet with `{}` is over the limit of {} parts", part.name, limits::MAX_PARTS);
                return Err(Error::new(ErrorKind::OverLimit, message).help("give it a quantity"));
            }
            if stocks().any(|stock| stock.cost.is_some()) && stocks().any(|stock| stock.cost.is_none()) {
                let message = "some stock has a cost and some has none; the latter is priced by its area and used \
                               last, so give each a cost (0 for a remnant that should go first)";
                self.nesting.warnings.push(Notice::new("cost-missing", message));
            }
        }
        Ok(())
    }
}
