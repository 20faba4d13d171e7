//! Materials, kinds of stock and remnants.

use crate::support::*;
use freenest_geometry::{Contour, Pose, Rect, Shape, Solid};
use serde_json::Value;

fn solids(nest: &Value, shape: &Shape) -> Vec<Solid> {
    list(&nest["sheets"][0]["placements"]).iter().map(|placed| Solid::new(&shape.placed(&pose(placed)))).collect()
}

#[test]
fn a_remnant_is_stock_for_the_next_job() {
    let shop = Shop::new();
    let panel = Shape::rectangle(300.0, 240.0);
    let head = "machine = \"grbl-router\"\n[nest]\nmargin = 5\n[[stock]]\nthickness = 12\n";
    let first = shop.nest(0, &format!("{head}size = [1200, 600]\n[[part]]\nsize = [300, 240]\nquantity = 4"));
    #[allow(deprecated)]
    let drawing = freenest_dxf::import(shop.read("out/remnant-01.dxf").as_bytes(), &Default::default()).unwrap();
    let [remnant] = &drawing.parts[..] else { panic!("{} parts", drawing.parts.len()) };
    assert!(remnant.shape.area() > 0.4 * 1200.0 * 600.0 && drawing.warnings.is_empty());
    assert!(Rect::new(0.0, 0.0, 1200.0, 600.0).grown(1e-4).contains_rect(remnant.shape.bbox()));
    assert_near(as_number(&first["sheets"][0]["remnant"]["area"]), remnant.shape.area(), 1.0);
    // The cutter is 6 across.
    assert!(solids(&first, &panel).iter().all(|part| part.conflict(&Solid::new(&remnant.shape), 6.0, 0.0).is_none()));

    shop.write("offcut.dxf", shop.read("out/remnant-01.dxf"));
    let stock = "file = \"offcut.dxf\"\nkeep_out = [[300, 250, 340, 290]]";
    let second = shop.nest(3, &format!("{head}{stock}\n[[part]]\nsize = [150, 120]\nquantity = 40"));
    let beyond = Solid::outside(&remnant.shape.placed(&Pose::shift(-remnant.shape.bbox().min)));
    let knot = Solid::new(&Contour::rectangle(Rect::new(300.0, 250.0, 340.0, 290.0)).into());
    let placed = solids(&second, &Shape::rectangle(150.0, 120.0));
    assert!(pieces(&second) == 1.0 && placed.len() >= 6, "{}", placed.len());
    assert!(
        placed.iter().all(|part| part.conflict(&beyond, 5.0, 0.005).or(part.conflict(&knot, 6.0, 0.005)).is_none())
    );
    assert_eq!(second["unplaced"][0]["code"], "out-of-stock");
}

const RACK: &str = "machine = \"grbl-router\"
[[stock]]\nsize = [600, 400]\nmaterial = \"Birch\"\nthickness = 18
[[stock]]\nsize = [600, 400]\nmaterial = \"birch\"\nthickness = 6
[[stock]]\nsize = [500, 500]\nmaterial = \"MDF\"\nthickness = 12\n";

#[test]
fn an_order_is_split_by_material_and_thickness() {
    let shop = Shop::new();
    shop.write(
        "order.csv",
        "name,size,material,thickness\nside,100x80,birch,18\nback,100x80,BIRCH,6\nbase,100x80,mdf,\nlid,90x80,,6",
    );
    let nest = shop.nest(0, &format!("{RACK}[[part]]\nfile = \"order.csv\"\nquantity = 2"));
    let contents = |sheet: &Value| {
        let mut names: Vec<&str> =
            list(&sheet["placements"]).iter().map(|placed| placed["part"].as_str().unwrap()).collect();
        names.sort();
        format!("{} {} {}", sheet["stock"], sheet["thickness"], names.join(" "))
    };
    let sheets: Vec<String> = list(&nest["sheets"]).iter().map(contents).collect();
    assert_eq!(sheets, ["0 18.0 side side", "1 6.0 back back lid lid", "2 12.0 base base"]);
    assert!(shop.read("out/sheet-01.nc").contains("Z-18") && !shop.read("out/sheet-02.nc").contains("Z-12"));
}

#[test]
fn a_part_with_no_stock_of_its_own_is_refused() {
    let shop = Shop::new();
    let cases = [
        ("", "has no material"),
        ("material = \"birch\"", "has no thickness"),
        ("material = \"brich\"", "did you mean `birch`"),
        ("thickness = 9", "no stock of 9 thick"),
    ];
    for (keys, words) in cases {
        shop.write("job.toml", format!("{RACK}[[part]]\nsize = [100, 80]\n{keys}"));
        shop.refused("run job.toml", &[words]);
    }
}

#[test]
fn plain_stock_is_shared_by_materials_but_never_a_sheet_of_it() {
    let part =
        |material: &str| format!("[[part]]\nname = \"{material}\"\nsize = [50, 50]\nmaterial = \"{material}\"\n");
    let nest = Shop::new()
        .nest(3, &format!("[[stock]]\nsize = [300, 300]\nquantity = 2\n{}", ["oak", "ash", "elm"].map(part).concat()));
    assert_eq!((pieces(&nest), &nest["unplaced"][0]["part"]), (2.0, &"elm".into()));
}

#[test]
fn a_roll_costs_its_length_and_a_disc_takes_fillers() {
    let shop = Shop::new();
    let roll = shop.nest(0, "units = \"inch\"\n[nest]\nrotation = [0]\n[[stock]]\nroll = 10\ncost = 2\n[[part]]\nsize = [5, 9]\nquantity = 3");
    assert_near(as_number(&roll["sheets"][0]["used_length"]), 15.0, 0.05);
    assert_near(as_number(&roll["cost"]), 30.0, 0.1);
    assert!(roll["lower_bound"].is_null() && roll["sheets"][0]["remnant"].is_null());
    let disc = shop
        .nest(0, "[[stock]]\ndiameter = 98\n[[part]]\nsize = [40, 40]\n[[part]]\nsize = [12, 12]\nquantity = \"fill\"");
    assert!(pieces(&disc) == 1.0 && as_number(&disc["parts"][1]["placed"]) >= 8.0);
}

#[test]
fn a_job_for_a_saw_lists_its_cuts_and_verify_holds_it_to_them() {
    let shop = Shop::new();
    let job = "[nest]\ngap = 4\ncuts = 'guillotine'\nstages = 2\n[[stock]]\nsize = [1000, 604]\n[[part]]\nsize = [400, 300]\nquantity = 2";
    let nest = shop.nest(0, job);
    let cuts = list(&nest["sheets"][0]["saw_cuts"]);
    assert!((2..=3).contains(&cuts.len()), "one cut across and one along, or one along and two across");
    assert!(shop.read("out/report.html").contains("Saw cuts of sheet 1"));
    let lines = shop.marks("out/sheet-01.dxf").into_iter().filter(|mark| mark.style.color == 5).count();
    assert_eq!(lines, 2 * cuts.len());
    shop.expect(0, "verify out");
    let mut edited = nest.clone();
    edited["sheets"][0]["saw_cuts"][0]["to"][0] = 77.into();
    shop.write("out/nest.json", edited.to_string());
    shop.refused("verify out", &["saw cuts"]);
    shop.write("job.toml", job.replace("cuts = 'guillotine'", ""));
    shop.refused("run job.toml", &["stages", "guillotine"]);
}

#[test]
fn a_remnant_does_not_reach_through_a_neck() {
    let shop = Shop::new();
    let job = "[output]\nremnant_width = 100\n[[stock]]\nsize = [2000, 500]\nkeep_out = [[1400, 40, 1420, 500]]\n[[part]]\nsize = [200, 500]";
    let remnant = &shop.nest(0, job)["sheets"][0]["remnant"];
    assert!((1399.0..1450.0).contains(&as_number(&remnant["bbox"][2])), "{remnant}");
}
