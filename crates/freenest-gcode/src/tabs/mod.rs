//! Tabs for the whole sheet.
//!
//! A tab joins its part to a piece of scrap, or across a shared kerf to a neighbour, whose cut then lifts too. A part
//! is held if a chain of tabs leads from it to scrap that stays put.

mod placer;
pub mod scrap;
mod site;
mod tab;

pub use scrap::{kerf_footprint, placed_footprints};
pub use tab::SheetTabs;

use crate::PartWarning;
use crate::operations::contour::ContourCut;
use crate::operations::part::PartPlan;
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Point, Solid};
use freenest_machine::Machine;
use freenest_machine::process::Process;
use freenest_machine::settings::Tabs;
use freenest_machine::setup::Setup;
use placer::{Placer, SCRAP_TAB_COUNT};
use rayon::prelude::*;
use scrap::Scrap;
use site::{Anchor, Site};
use std::sync::Arc;

/// Loose scrap with less area than this many squared cutter widths gets no tab.
const MIN_SCRAP_AREA: f64 = 10.0;

/// Places tabs, marks them on the contours' paths, and warns of each part that nothing holds.
pub fn place(
    machine: &Machine,
    setup: &Setup,
    parts: &[Arc<PartPlan>],
    contours: &mut [ContourCut],
    warnings: &mut Vec<PartWarning>,
) -> SheetTabs {
    if setup.sheet.is_back {
        return SheetTabs::none(); // Nothing is cut free from the back.
    }
    let needs_holding: Vec<usize> = (0..parts.len()).filter(|&part| !setup.is_held_by_table[part]).collect();
    let has_skin = machine.process.mill().is_some_and(|mill| mill.skin.is_some());
    let mut warn = |part: usize, message: &str| {
        if !has_skin {
            warnings.push(PartWarning::new("not-held", message, setup.shapes[part].outer.vertices[0].at).of_part(part));
        }
    };
    let Some(tabs) = machine.tabs else {
        // A beam puts no force on a part.
        if let (Process::Mill(_), Some(&first)) = (&machine.process, needs_holding.first()) {
            let message = format!(
                "nothing holds the parts as they are cut free ({} on this sheet); add [tabs] or [skin] to the profile, \
                 or `cut.held_area` for a vacuum bed",
                needs_holding.len()
            );
            warn(first, &message);
        }
        return SheetTabs::none();
    };

    let placer = place_tabs(machine, setup, tabs, parts, contours);
    for part in needs_holding {
        if !placer.is_held(Anchor::Part(part)) {
            warn(part, "no tab of this part reaches stock that stays put; widen the gap or the margin, or add [skin]");
        } else if placer.tab_count(Anchor::Part(part)) == 1 && tabs.min_count != 1 {
            warn(part, "this part has room for only one tab, and may turn on it");
        }
    }
    let held_parts = (0..parts.len()).map(|part| placer.is_held(Anchor::Part(part))).collect();
    SheetTabs::new(placer.placed, held_parts)
}

fn place_tabs<'a>(
    machine: &'a Machine,
    setup: &Setup,
    tabs: Tabs,
    parts: &[Arc<PartPlan>],
    contours: &'a mut [ContourCut],
) -> Placer<'a> {
    let scrap = Scrap::new(&setup.sheet.stock, &setup.sheet.keep_out, placed_footprints(setup, parts));
    let deep_pockets = DeepPockets::new(machine, setup, parts);
    let usable_sites = |cut: &ContourCut| {
        let mut sites = site::sites(machine, setup, tabs, &scrap, cut);
        sites.retain(|site| !deep_pockets.is_near(cut.path.point(site.station), site.length + tabs.width));
        sites
    };
    let sites: Vec<Vec<Site>> = contours.par_iter().map(usable_sites).collect();
    // Small parts have the fewest places to choose from, so they choose first.
    let mut order: Vec<usize> = (0..contours.len()).filter(|&contour| !sites[contour].is_empty()).collect();
    order.sort_by(|&a, &b| contours[a].path.length().total_cmp(&contours[b].path.length()));

    let mut placer = Placer::new(machine, setup, tabs, contours, scrap.pieces.len());
    for &contour in &order {
        let ContourCut { part, is_outline, has_parts_inside, .. } = placer.contours[contour];
        if is_outline && !setup.is_held_by_table[part] {
            let mut firm = sites[contour].clone();
            if !lies_in_a_slug(setup, part) {
                firm.retain(|site| !matches!(site.anchor, Anchor::LooseScrap(_)));
            }
            placer.space_evenly(contour, &firm, tabs.min_count);
        } else if !is_outline && (tabs.on_slugs || has_parts_inside) {
            placer.space_evenly(contour, &sites[contour], SCRAP_TAB_COUNT);
        }
    }
    let min_area = MIN_SCRAP_AREA * machine.least_gap().max(machine.process.min_web()).powi(2);
    let is_worth_a_tab = |anchor: Anchor| match anchor {
        Anchor::LooseScrap(piece) => tabs.on_slugs && scrap.pieces[piece].area > min_area,
        Anchor::FixedScrap | Anchor::Part(_) => false,
    };
    placer.join_what_is_loose(&order, &sites, &is_worth_a_tab);
    placer
}

/// Whether a part lies in another's hole, where the scrap round it is a slug that gets tabs of its own.
fn lies_in_a_slug(setup: &Setup, part: usize) -> bool {
    let at = setup.shapes[part].outer.vertices[0].at;
    let surrounds = |host: usize| host != part && setup.shapes.get(host).is_some_and(|shape| shape.outer.contains(at));
    setup.index.around(at, 0.0).any(surrounds)
}

/// The pockets that go below the top of a tab, and so would cut away one that stood in their run-out.
struct DeepPockets {
    regions: Vec<Solid>,
    index: BoxIndex,
}

impl DeepPockets {
    fn new(machine: &Machine, setup: &Setup, parts: &[Arc<PartPlan>]) -> DeepPockets {
        let mut regions = Vec::new();
        for (plan, placed) in parts.iter().zip(&setup.sheet.parts) {
            for recess in plan.recesses.iter().filter(|recess| -recess.depth < machine.tab_top(setup.thickness)) {
                regions.push(Solid::new(&recess.region.placed(&placed.pose)));
            }
        }
        DeepPockets { index: regions.iter().map(Solid::bbox).collect(), regions }
    }

    fn is_near(&self, at: Point, reach: f64) -> bool {
        self.index.around(at, reach).any(|region| self.regions[region].signed_distance(at) < reach)
    }
}
