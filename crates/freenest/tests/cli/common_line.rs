//! Jobs whose parts share cuts, from the nest to the program.

use crate::support::*;
use freenest_dxf::Units;
use freenest_geometry::{Contour, MarkKind, Point, Shape};

fn brackets(shop: &Shop) {
    let wedge = polygon(&[[0.0, 0.0], [210.0, 0.0], [150.0, 120.0], [30.0, 120.0]]);
    let angle = polygon(&[[0.0, 0.0], [180.0, 0.0], [180.0, 40.0], [45.0, 40.0], [45.0, 130.0], [0.0, 130.0]]);
    let gusset = polygon(&[[0.0, 0.0], [170.0, 0.0], [0.0, 110.0]]);
    let ring = Shape::new(Contour::circle(Point::ZERO, 110.0), vec![Contour::circle(Point::ZERO, 95.0)]);
    for (name, shape) in [("wedge", wedge), ("angle", angle), ("gusset", gusset), ("ring", ring)] {
        shop.write(&format!("parts/{name}.dxf"), dxf([shape], Units::Mm));
    }
}

#[test]
fn slanted_edges_are_shared_on_routers_lasers_and_plasma() {
    let shop = Shop::new();
    brackets(&shop);
    let rounds = std::env::var("FREENEST_SEEDS").map_or(1, |count| count.parse().unwrap());
    let machines = ["grbl-router", "vacuum-router", "fanuc-mill", "grbl-laser", "mach3-plasma", "qtplasmac-plasma"];
    for (seed, machine) in machines.repeat(rounds).into_iter().enumerate() {
        let job = format!(
            "machine = '{machine}'\n[nest]\ncommon_line = true\nmargin = 12\nseed = {seed}\n[[stock]]\nsize = [1100, 600]\nthickness = 6\n[[part]]\nfile = 'parts'\nquantity = 6"
        );
        let nest = shop.nest(0, &job);
        let total = |pointer: &str| {
            list(&nest["sheets"]).iter().map(|sheet| as_number(sheet.pointer(pointer).unwrap())).sum::<f64>()
        };
        assert!(
            total("/saved/cut_length") > 0.02 * total("/cut_length"),
            "{machine} {seed}: {}",
            total("/saved/cut_length")
        );
        assert!(shop.read("out/sheet-01.svg").contains("class=\"shared\""));
        shop.expect(0, "verify out");
    }
}

#[test]
fn a_part_that_opts_out_keeps_the_whole_gap() {
    let shop = Shop::new();
    let job = "machine = 'grbl-laser'\n[nest]\ncommon_line = true\ngap = 5\nrotation = 0\n[[stock]]\nsize = [900, 120]\n[[part]]\nsize = [100, 100]\nquantity = 3\n";
    assert_near(as_number(&shop.nest(0, job)["sheets"][0]["used_length"]), 300.4, 0.01);
    let nest = shop.nest(0, &format!("{job}[[part]]\nname = 'apart'\nsize = [100, 100]\ncommon_line = false"));
    let placements = list(&nest["sheets"][0]["placements"]);
    let apart = placements.iter().find(|placed| placed["part"] == "apart").unwrap();
    assert!(
        placements
            .iter()
            .all(|other| other == apart || (as_number(&other["x"]) - as_number(&apart["x"])).abs() > 104.99)
    );
    shop.refused("post out --machine mach3-plasma", &["narrower than the cutter"]);
}

#[test]
fn the_drawing_can_give_each_shared_line_once() {
    let shop = Shop::new();
    shop.nest(0, "[nest]\ncommon_line = true\nrotation = 0\n[output]\ncut_lines = true\n[[stock]]\nsize = [900, 100]\n[[part]]\nsize = [150, 100]\nquantity = 3");
    let cuts = shop.marks("out/sheet-01.dxf").into_iter().filter(|mark| mark.style.layer != "SHEET");
    let length: f64 = cuts.map(|mark| if let MarkKind::Curve(curve) = mark.kind { curve.length() } else { 0.0 }).sum();
    assert_near(length, 2.0 * 450.0 + 4.0 * 100.0, 0.05);
    shop.expect(0, "verify out");
}
