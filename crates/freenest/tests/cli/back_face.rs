//! Work on the back of parts, and layers named for other CAM.

use crate::support::*;
use freenest_geometry::{Contour, Point, Rect};
use serde_json::json;

const TOP_POCKET: Point = Point::new(230.0, 130.0);
const BACK_POCKET: Point = Point::new(60.0, 50.0);

fn shop() -> Shop {
    let shop = Shop::new();
    let outline = || ("CUT", Contour::rectangle(Rect::new(0.0, 0.0, 300.0, 180.0)));
    let back = || ("POCKET_4_BACK", Contour::circle(BACK_POCKET, 17.5));
    shop.write("both.dxf", layered([outline(), back(), ("POCKET_6", Contour::circle(TOP_POCKET, 17.5))]));
    shop.write("door.dxf", layered([outline(), back()]));
    shop
}

fn job(parts: &str) -> String {
    format!(
        "machine = 'linuxcnc-router'\nnest.margin = 25\n[[stock]]\nsize = [1050, 650]\nthickness = 12\n[[part]]\n{parts}"
    )
}

#[test]
fn the_back_runs_first_and_its_pockets_lie_under_the_part_once_it_is_turned() {
    let shop = shop();
    let nest = shop.nest(0, &job("file = 'both.dxf'\nquantity = 2"));
    let sheet = &nest["sheets"][0];
    assert_eq!(
        sheet["programs"],
        json!([{"file": "sheet-01-back.ngc", "face": "back"}, {"file": "sheet-01.ngc", "face": "top"}])
    );
    let warnings = nest["warnings"].to_string();
    assert!(!warnings.contains("not-machined") && !warnings.contains("not-held"), "{warnings}");
    assert!(warnings.contains("run sheet-01-back.ngc first"), "{warnings}");
    let [back, top] = ["out/sheet-01-back.ngc", "out/sheet-01.ngc"].map(|name| shop.read(name));
    let depth = |program: &str, at: Point| depth_at("linuxcnc-router", program, at, 8.0);
    let turned = |at: Point| Point::new(at.x, 650.0 - at.y);
    for pose in list(&sheet["placements"]).iter().map(pose) {
        let [under, over] = [BACK_POCKET, TOP_POCKET].map(|at| pose.apply(at));
        assert_eq!(
            [depth(&back, turned(under)), depth(&back, turned(over)), depth(&top, under), depth(&top, over)],
            [Some(4.0), None, None, Some(6.0)]
        );
        assert_eq!(depth(&back, turned(pose.apply(Point::new(150.0, 0.0)))), None);
    }
    let holes: Vec<Point> = serde_json::from_value(sheet["flip"]["holes"].clone()).unwrap();
    assert!(holes.len() >= 2);
    assert!(holes.iter().all(
        |&hole| depth(&back, turned(hole)) == Some(17.0) && depth_at("linuxcnc-router", &top, hole, 6.0).is_none()
    ));
    shop.expect(0, "verify out");

    let refused_after = |edit: &dyn Fn(&mut serde_json::Value), words: &[&str]| {
        let mut nest = nest.clone();
        edit(&mut nest["sheets"][0]);
        shop.write("out/nest.json", nest.to_string());
        shop.refused("verify out", words);
    };
    refused_after(&|sheet| sheet["flip"]["axis"] = json!("y"), &["do not fit a flip"]);
    refused_after(
        &|sheet| sheet["flip"] = json!({"axis": "y", "holes": [], "diameter": 6, "instruction": ""}),
        &["sheet-01-back.ngc"],
    );
    refused_after(&|sheet| _ = sheet["programs"].as_array_mut().unwrap().remove(0), &["must have a flip"]);

    // A back program that was made for the other axis.
    shop.write("other.toml", shop.expect(0, "machines linuxcnc-router").stdout.replace("[flip]", "[flip]\naxis = 'y'"));
    shop.write("out/nest.json", nest.to_string());
    shop.expect(0, "post out --machine other.toml --out other");
    shop.write("out/sheet-01-back.ngc", shop.read("other/sheet-01-back.ngc"));
    shop.refused("verify out", &["sheet-01-back.ngc", "do not run"]);
}

#[test]
fn a_part_with_work_on_its_back_alone_is_laid_back_up() {
    let shop = shop();
    let nest = shop.nest(0, &job("file = 'door.dxf'"));
    let placed = pose(&nest["sheets"][0]["placements"][0]);
    assert!(placed.mirror && nest["sheets"][0]["flip"].is_null());
    assert!(nest["warnings"].to_string().contains("`door` lies with its back face up"));
    assert_eq!(depth_at("linuxcnc-router", &shop.read("out/sheet-01.ngc"), placed.apply(BACK_POCKET), 8.0), Some(4.0));
    assert!(shop.marks("out/sheet-01.dxf").iter().all(|mark| !mark.style.layer.contains("BACK")));
    shop.expect(0, "post out --machine mach3-router --out other");
    assert_eq!(depth_at("mach3-router", &shop.read("other/sheet-01.tap"), placed.apply(BACK_POCKET), 8.0), Some(4.0));
    assert!(shop.nest(0, &job("file = 'door.dxf'\nmirror = false"))["sheets"][0]["flip"].is_object());
}

#[test]
fn parts_with_two_faces_are_gathered() {
    let plain: String = (0..16).map(|step| format!("[[part]]\nsize = [{}, {}]\n", 290 + step, 185 - step)).collect();
    let nest = shop().nest(0, &job(&format!("file = 'both.dxf'\nquantity = 4\n{plain}")));
    assert!(pieces(&nest) >= 3.0);
    assert_eq!(
        list(&nest["sheets"])
            .iter()
            .filter(|sheet| sheet["flip"].is_object())
            .map(|sheet| as_number(&sheet["repeat"]))
            .sum::<f64>(),
        1.0
    );
}

#[test]
fn layers_are_named_by_a_pattern() {
    let shop = shop();
    shop.nest(0, &format!("output.dxf_layers = '{{kind}}_Z{{depth}}_T{{tool}}'\n{}", job("file = 'both.dxf'")));
    let layers: std::collections::BTreeSet<String> =
        shop.marks("out/sheet-01.dxf").into_iter().map(|mark| mark.style.layer).collect();
    assert_eq!(Vec::from_iter(layers), ["BACK_POCKET_Z4_T1", "LABEL", "OUTLINE_Z12_T1", "POCKET_Z6_T1", "SHEET"]);
    shop.write("job.toml", format!("output.dxf_layers = '{{dept}}'\n{}", job("file = 'both.dxf'")));
    shop.refused("run job.toml", &["job.toml:1", "{depth}"]);
}

#[test]
fn back_work_stays_clear_of_a_clamp_as_it_lies_after_the_flip() {
    let shop = shop();
    // The part would go in the lower left corner, which is under this clamp while the sheet lies back up.
    let job = job("file = 'both.dxf'\nrotation = 0")
        .replace("thickness = 12", "thickness = 12\nkeep_out = [[0, 350, 200, 650]]");
    shop.write("job.toml", job);
    shop.expect(0, &format!("run job.toml --strict --out out {QUICK}"));
    let pocket = pose(&shop.json("out/nest.json")["sheets"][0]["placements"][0]).apply(BACK_POCKET);
    let turned = Point::new(pocket.x, 650.0 - pocket.y);
    assert!(!Rect::new(0.0, 350.0, 200.0, 650.0).grown(17.5).contains(turned));
    assert_eq!(depth_at("linuxcnc-router", &shop.read("out/sheet-01-back.ngc"), turned, 8.0), Some(4.0));
    shop.expect(0, "verify out");
}

#[test]
fn a_sheet_is_not_flipped_for_work_that_cannot_be_made() {
    let shop = shop();
    let outline = ("CUT", Contour::rectangle(Rect::new(0.0, 0.0, 300.0, 180.0)));
    let too_small = ("POCKET_4_BACK", Contour::rectangle(Rect::new(20.0, 20.0, 200.0, 22.0)));
    shop.write("fine.dxf", layered([outline, too_small, ("POCKET_6", Contour::circle(TOP_POCKET, 17.5))]));
    let nest = shop.nest(0, &job("file = 'fine.dxf'"));
    assert!(nest["sheets"][0]["flip"].is_null() && list(&nest["sheets"][0]["programs"]).len() == 1);
    let [warning] = list(&nest["warnings"]) else { panic!("{}", nest["warnings"]) };
    assert!(warning["not_made"] == true && warning["message"].as_str().unwrap().contains("narrower"), "{warning}");
    shop.expect(0, "verify out");
}

/// Writes a job of a handed part into `out`, with its one copy mirrored about the line Y = 300.
fn mirrored(shop: &Shop, job: &str) {
    let outline = ("CUT", Contour::rectangle(Rect::new(0.0, 0.0, 300.0, 180.0)));
    shop.write("hand.dxf", layered([outline, ("POCKET_6", Contour::circle(TOP_POCKET, 17.5))]));
    let mut nest = shop.nest(0, job);
    nest["sheets"][0]["placements"][0] =
        json!({"part": "hand", "mirror": true, "rotation": 0, "x": 100, "y": 300, "pinned": true});
    shop.write("out/nest.json", nest.to_string());
}

#[test]
fn a_mirrored_part_is_the_same_part_turned_over() {
    let shop = shop();
    mirrored(&shop, &job("file = 'hand.dxf'\nmirror = true"));
    shop.expect(0, &format!("run job.toml --from out --strict --out out {QUICK}"));
    let depth = |file: &str, at: Point| depth_at("linuxcnc-router", &shop.read(file), at, 8.0);
    // Turned about its middle, Y = 325, the sheet shows the part as it is drawn, with its corner at (100, 350).
    assert_eq!(depth("out/sheet-01-back.ngc", Point::new(100.0, 350.0) + TOP_POCKET), Some(6.0));
    assert_eq!(depth("out/sheet-01.ngc", Point::new(330.0, 170.0)), None);
    assert!(shop.marks("out/sheet-01.dxf").iter().any(|mark| mark.style.layer == "BACK_POCKET_6"));
    assert_eq!(shop.json("out/nest.json")["parts"][0]["features"][1]["face"], "top");
    assert_eq!(shop.expect(0, "verify out").stderr, "");
}

#[test]
fn a_mirrored_part_that_cannot_be_turned_over_is_named_as_the_other_hand() {
    let shop = shop();
    let job = job("file = 'hand.dxf'\nmirror = true");
    let one_sided = format!("nest.back_face = false\n{job}");
    let round_stock = job.replace("size = [1050, 650]", "diameter = 700").replace("margin = 25", "margin = 5");
    for job in [one_sided, round_stock, job.replace("machine = 'linuxcnc-router'", "")] {
        mirrored(&shop, &job);
        let run = format!("run job.toml --from out --out other {QUICK}");
        shop.refused(&format!("{run} --strict"), &["other-hand", "`hand`"]);
        assert!(shop.expect(0, &run).stderr.contains("the other hand"));
        assert!(shop.expect(0, "verify other").stderr.contains("the other hand"));
    }
}
