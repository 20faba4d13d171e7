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
