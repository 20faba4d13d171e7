//! What a job and each of its parts cost. A material's sheets and machine time are shared over all its parts, so a
//! part's price does not depend on the sheet that it fell on.

use crate::nest::Price;
use crate::nesting::checked::CheckedSheet;
use crate::nesting::{Nesting, PartType};
use crate::{Nest, nest};
use freenest_gcode::Machine;
use freenest_geometry::Contour;

/// What a part's share of each cost is in proportion to.
struct CostBasis {
    area: f64,
    length: f64,
    curves: f64,
}

impl CostBasis {
    fn of(part: &PartType) -> CostBasis {
        let worked = part.drawn.marks().filter(|(_, feature)| feature.is_one_sided());
        let marks: Vec<_> = worked.map(|(mark, _)| mark.clone()).collect();
        let curves: Vec<&Contour> = part.shape().contours().chain(crate::nesting::sheet_dxf::curves(&marks)).collect();
        CostBasis {
            area: part.shape().area(),
            length: curves.iter().map(|curve| curve.length()).sum(),
            curves: curves.len() as f64,
        }
    }
}

/// Fills in the prices, once the sheets have their programs and remnants.
pub(crate) fn add(nest: &mut Nest, nesting: &Nesting, sheets: &[CheckedSheet], machine: Option<&Machine>) {
    add_stock_costs(nest, sheets);
    let bases: Vec<CostBasis> = nesting.parts.iter().map(CostBasis::of).collect();
    let material_of = |part: &PartType| (part.material.clone(), part.thickness.map(f64::to_bits));
    let mut materials = std::collections::BTreeMap::<_, Vec<usize>>::new();
    for (index, sheet) in sheets.iter().enumerate() {
        materials.entry(material_of(&nesting.parts[sheet.placements()[0].item])).or_default().push(index);
    }

    for (material, own) in &materials {
        let sum = |figure: &dyn Fn(&nest::Sheet) -> Option<f64>| -> Option<f64> {
            own.iter().map(|&index| Some(figure(&nest.sheets[index])? * nest.sheets[index].repeat as f64)).sum()
        };
        let paid = sum(&|sheet| sheet.cost);
        let credit =
            paid.and(sum(&|sheet| Some(sheet.remnant.as_ref().and_then(|remnant| remnant.value).unwrap_or(0.0))));
        let seconds = sum(&|sheet| sheet.seconds);
        let pierces = sum(&|sheet| Some(sheet.pierces? as f64));
        let density = own.iter().find_map(|&index| sheets[index].stock.density);
        let thickness = sheets[own[0]].sheet.thickness.map(|thickness| thickness * nest.units.mm());

        let is_own = |part: &usize| nest.parts[*part].placed > 0 && material_of(&nesting.parts[*part]) == *material;
        let parts: Vec<usize> = (0..bases.len()).filter(is_own).collect();
        let total_of = |by: fn(&CostBasis) -> f64| {
            parts.iter().map(|&part| nest.parts[part].placed as f64 * by(&bases[part])).sum::<f64>()
        };
        let all = CostBasis {
            area: total_of(|it| it.area),
            length: total_of(|it| it.length),
            curves: total_of(|it| it.curves),
        };
        for part in parts {
            let CostBasis { area, length, curves } = bases[part];
            let seconds = seconds.map(|seconds| seconds * length / all.length);
            let price = Price {
                material: paid.zip(credit).map(|(paid, credit)| (paid - credit) * area / all.area),
                credit: credit.map(|credit| credit * area / all.area),
                machine: seconds
                    .zip(machine.and_then(Machine::hourly_rate))
                    .map(|(seconds, rate)| seconds / 3600.0 * rate),
                pierces: pierces
                    .zip(machine.and_then(Machine::pierce_rate))
                    .map(|(count, rate)| count * rate * curves / all.curves),
                total: None,
                seconds,
                weight: density.zip(thickness).map(|(density, thickness)| density * area * thickness * 1e-9),
            };
            nest.parts[part].price = price.totalled();
        }
    }
    nest.price = of_job(&nest.parts);
}

fn of_job(parts: &[nest::Part]) -> Price {
    let placed: Vec<&nest::Part> = parts.iter().filter(|part| part.placed > 0).collect();
    let sum = |figure: fn(&Price) -> Option<f64>| {
        if placed.is_empty() {
            return None;
        }
        placed.iter().map(|part| Some(figure(&part.price)? * part.placed as f64)).sum()
    };
    let price = Price {
        material: sum(|price| price.material),
        credit: sum(|price| price.credit),
        machine: sum(|price| price.machine),
        pierces: sum(|price| price.pierces),
        total: None,
        seconds: sum(|price| price.seconds),
        weight: sum(|price| price.weight),
    };
    price.totalled()
}

/// Shares each sheet's price among its parts, by area.
fn add_stock_costs(nest: &mut Nest, sheets: &[CheckedSheet]) {
    let mut totals = vec![Some(0.0); nest.parts.len()];
    for (record, sheet) in nest.sheets.iter().zip(sheets) {
        for placed in sheet.placements() {
            let share = record.repeat as f64 * nest.parts[placed.item].area / nest.units.area(sheet.part_area);
            totals[placed.item] = totals[placed.item].zip(record.cost).map(|(sum, cost)| sum + share * cost);
        }
    }
    for (part, total) in nest.parts.iter_mut().zip(totals) {
        if part.placed > 0 {
            part.cost = total.map(|total| total / part.placed as f64);
        }
    }
    nest.cost = nest.total(|sheet| sheet.cost);
}
