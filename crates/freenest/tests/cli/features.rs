//! What a layer is read as is what is cut, and is shown.

use crate::support::*;
use freenest_geometry::{Contour, Point, Rect};

fn plate() -> (&'static str, Contour) {
    ("CUT", Contour::rectangle(Rect::new(0.0, 0.0, 200.0, 120.0)))
}

fn disc(layer: &'static str, x: f64) -> (&'static str, Contour) {
    (layer, Contour::circle(Point::new(x, 60.0), 10.0))
}

/// How deep the first sheet's program cuts near a point of the drawing of `part`.
fn depth(shop: &Shop, part: &str, at: [f64; 2], reach: f64) -> Option<f64> {
    let nest = shop.json("out/nest.json");
    let sheet = &nest["sheets"][0];
    let placement = list(&sheet["placements"]).iter().find(|placed| placed["part"] == part).unwrap();
    let program = shop.read(&format!("out/{}", sheet["program"].as_str().unwrap()));
    depth_at(nest["machine"].as_str().unwrap(), &program, pose(placement).apply(at.into()), reach)
}

#[test]
fn a_desk_goes_from_one_command_to_its_depths() {
    let shop = Shop::new();
    shop.write("desk.dxf", std::fs::read(repository().join("fixtures/desk.dxf")).unwrap());
    let run = format!("run desk.dxf --sheet 2500x1300 --thickness 18 --machine linuxcnc-router --out out {QUICK}");
    let Printed { stdout: summary, stderr: warnings } = shop.expect(0, &run);
    assert!(
        summary.contains("5 parts") && summary.contains("TOP-HOLE-8MM-DIAM_12.000MM: bore, 12 mm deep"),
        "{summary}"
    );
    assert!(summary.contains("the back first") && !warnings.contains("not machined"), "{summary}{warnings}");
    assert_eq!(depth(&shop, "desk-1", [90.0, 130.0], 4.0), Some(12.0));
    assert_eq!(depth(&shop, "desk-1", [90.0, 330.0], 9.0), Some(9.0));
    assert_eq!(depth(&shop, "desk-1", [630.0, 550.0], 30.0), None);
    assert!(depth(&shop, "desk-1", [1030.0, 540.0], 30.0) > Some(18.0));
    assert!(shop.read("out/report.html").contains("pocket, 6 mm deep, on the back"));

    let inspected: serde_json::Value = serde_json::from_str(&shop.expect(0, "inspect desk.dxf --json").stdout).unwrap();
    let readings = list(&inspected["readings"])
        .iter()
        .map(|layer| format!("{} {} {}", layer["as"], layer["depth"], layer["face"]));
    let wanted = "ignored null top, pocket 6.0 back, hole through top, outline through top, bore 12.0 top, \
                  pocket 4.0 top, pocket 9.0 top";
    assert_eq!(readings.collect::<Vec<_>>().join(", ").replace('"', ""), wanted);
    assert_eq!(inspected["layers"][0], "0_SHEET");
}

#[test]
fn a_laser_cuts_slits_engraves_and_leaves_blind_holes() {
    let shop = Shop::new();
    let slit = ("CUT", Contour::polyline([Point::new(20.0, 20.0), Point::new(20.0, 100.0)]));
    shop.write("lid.dxf", layered([plate(), slit, disc("Gravur", 60.0), disc("DRILL_2MM_DEEP", 120.0)]));
    let printed = shop
        .expect(0, &format!("run lid.dxf --sheet 400x300 --thickness 6 --machine grbl-laser --out out {QUICK}"))
        .stderr;
    let is_burnt = |x: f64| depth(&shop, "lid", [x, 60.0], 0.3).is_some();
    assert_eq!([20.0, 70.0, 130.0].map(is_burnt), [true, true, false]);
    assert!(printed.contains("DRILL_2MM_DEEP"));
}

#[test]
fn post_to_another_machine_cuts_what_a_run_would() {
    let shop = Shop::new();
    shop.write("lid.dxf", layered([plate(), disc("L4", 60.0)]));
    let rule = "\n[[layer]]\nmatch = \"L4\"\noperation = \"pocket\"\ndepth = 2\n";
    shop.write("ruled.toml", shop.expect(0, "machines grbl-router").stdout + rule);
    shop.expect(
        0,
        &format!("run lid.dxf --sheet 400x300 --thickness 6 --margin 9 --machine ruled.toml --out out {QUICK}"),
    );
    shop.expect(0, "post out --machine grbl-laser");
    assert!(depth(&shop, "lid", [70.0, 60.0], 0.3).is_some());
    assert!(
        list(&shop.json("out/nest.json")["layers"]).iter().any(|layer| layer["name"] == "L4" && layer["as"] == "hole")
    );
    shop.expect(0, "verify out");
}

#[test]
fn a_part_with_blind_work_is_mirrored_only_if_its_own_entry_allows() {
    let shop = Shop::new();
    shop.write("lid.dxf", layered([plate(), disc("POCKET_3", 60.0)]));
    shop.write("plain.dxf", layered([plate()]));
    let job = "[nest]\nmirror = true\n[[stock]]\nsize = [900, 500]\nthickness = 6\n[[part]]\nfile = \"lid.dxf\"\n\
               [[part]]\nfile = \"lid.dxf\"\nmirror = true\n[[part]]\nfile = \"plain.dxf\"";
    assert_eq!(shop.nest(0, job)["warnings"][0]["code"], "not-mirrored");
    let stored = shop.json("out/geometry.json");
    assert!(
        list(&stored["parts"])
            .iter()
            .map(|part| &part["mirror"])
            .eq([false, true, true].map(Into::<serde_json::Value>::into).iter())
    );
}

#[test]
fn a_strict_run_fails_on_any_doubt_and_writes_nothing() {
    let shop = Shop::new();
    let run = format!("run lid.dxf --sheet 400x300 --thickness 6 --machine grbl-router --strict --out out {QUICK}");
    for (layer, code) in [("POCKET", "layer-unclear"), ("POCKET_BACK", "layer-unclear")] {
        shop.write("lid.dxf", layered([plate(), disc(layer, 60.0)]));
        shop.refused(&run, &["strict", code, layer]);
        assert!(!shop.path("out").exists());
    }
    shop.write("lid.dxf", layered([plate(), disc("POCKET_3", 60.0)]));
    shop.expect(0, &run);

    shop.write("lid.dxf", layered([plate(), disc("POCKET", 60.0)]));
    let job = "[[stock]]\nsize = [400, 300]\n[[part]]\nfile = \"lid.dxf\"\n";
    shop.write("lids.toml", job);
    shop.expect(0, &format!("batch lids.toml --out cut {QUICK}"));
    shop.refused(&format!("batch lids.toml --strict --out cut {QUICK}"), &["layer-unclear"]);
    shop.write("lids.toml", format!("{job}[import]\nstrict = true"));
    shop.refused(&format!("run lids.toml {QUICK}"), &["layer-unclear"]);
}
