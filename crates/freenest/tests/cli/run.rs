//! `freenest run`, from drawings to the output folder.

use crate::support::*;
use freenest_dxf::Units;
use freenest_geometry::{Contour, MarkKind, Point, Rect, Shape};

#[test]
fn a_square_is_the_same_in_any_header() {
    let shop = Shop::new();
    shop.write("mm.dxf", square(100.0, Some(4)));
    shop.write("inch.dxf", square(100.0 / 25.4, Some(1)));
    shop.write("plain.dxf", square(100.0, None));
    shop.expect(0, &format!("run mm.dxf inch.dxf plain.dxf:2 --sheet 500x300 --gap 5 {QUICK}"));
    let marks = shop.marks("out/mm/sheet-01.dxf");
    let cut = marks.iter().filter(|mark| mark.style.layer == "0");
    let length = cut.map(|mark| if let MarkKind::Curve(curve) = &mark.kind { curve.length() } else { 0.0 }).sum();
    assert_near(length, 4.0 * 400.0, 1e-4);
    for part in list(&shop.json("out/mm/nest.json")["parts"]) {
        assert_near(size(part)[0], 100.0, 1e-9);
    }
}

#[test]
fn a_false_inch_header_gets_its_remedy() {
    let shop = Shop::new();
    shop.write("plate.dxf", square(150.0, Some(1)));
    let job = "[[stock]]\nsize = [2440, 1220]\n[[part]]\nsize = [10, 10]\n[[part]]\nfile = \"plate.dxf\"\n";
    shop.write("job.toml", job);
    let printed = shop.expect(3, &format!("run job.toml {QUICK}")).stderr;
    assert_eq!(printed.matches("units = \"mm\"").count(), 1, "{printed}");
    assert_eq!(size(&shop.nest(0, &format!("{job}units = \"mm\""))["parts"][1]), [150.0, 150.0]);
}

#[test]
fn five_thousand_holes_come_out_as_circles() {
    let shop = Shop::new();
    let hole = |k: u32| Contour::circle(Point::new(f64::from(10 + k % 100 * 10), f64::from(10 + k / 100 * 10)), 2.0);
    let plate = Shape::new(Contour::rectangle(Rect::new(0.0, 0.0, 1010.0, 510.0)), (0..5000).map(hole).collect());
    shop.write("plate.dxf", dxf([plate], Units::Mm));
    shop.expect(0, &format!("run plate.dxf:2 --sheet 2440x1220 --gap 3 --out out {QUICK}"));
    assert_eq!(shop.read("out/sheet-01.dxf").lines().filter(|line| *line == "CIRCLE").count(), 10_000);
}

#[test]
fn a_part_fits_diagonally_and_one_too_large_is_reported_at_once() {
    let shop = Shop::new();
    let part = |name: &str, length: u32| format!("[[part]]\nname = \"{name}\"\nsize = [{length}, 30]\n");
    shop.write(
        "job.toml",
        format!("[[stock]]\nsize = [1000, 600]\n{}{}{}", part("rail", 1100), part("beam", 1300), part("peg", 50)),
    );
    let printed = shop.expect(3, &format!("run job.toml --out out {QUICK}")).stderr;
    assert!(printed.starts_with("not placed: `beam` is 1300 x 30 mm and fits on no stock"), "{printed}");
    let nest = shop.json("out/nest.json");
    assert_eq!(list(&nest["parts"]).iter().map(|part| as_number(&part["placed"])).collect::<Vec<_>>(), [1.0, 0.0, 1.0]);
    assert_eq!((&nest["unplaced"][0]["part"], &nest["unplaced"][0]["code"]), (&"beam".into(), &"too-large".into()));
}

#[test]
fn twenty_squares_in_inches_take_three_sheets() {
    let shop = Shop::new();
    let nest = shop
        .nest(0, "units = \"inch\"\n[[stock]]\nsize = [96, 48]\ncost = 50\n[[part]]\nsize = [23, 23]\nquantity = 20");
    assert_eq!((pieces(&nest), as_number(&nest["cost"])), (3.0, 150.0));
    assert_near(as_number(&nest["parts"][0]["area"]), 529.0, 1e-9);
    assert_near(as_number(&nest["parts"][0]["cost"]), 7.5, 1e-9);
    assert_near(as_number(&nest["lower_bound"]), 20.0 * 529.0 / (96.0 * 48.0), 0.01);
    assert!(shop.read("out/parts.csv").lines().nth(1).unwrap().starts_with("23x23,1,,,,23,23,529,20,20,"));
    shop.expect(0, "verify out");
}

#[test]
fn each_label_is_on_its_own_part() {
    let shop = Shop::new();
    let c =
        polygon(&[[0., 0.], [300., 0.], [300., 30.], [30., 30.], [30., 270.], [300., 270.], [300., 300.], [0., 300.]]);
    let panel = |k: u32| (format!("panel-{k}"), Shape::rectangle(200.0 + f64::from(k) / 10.0, 90.0));
    let ring = Shape::new(Contour::circle(Point::ZERO, 150.0), vec![Contour::circle(Point::ZERO, 144.0)]);
    let shapes: Vec<(String, Shape)> = (0..10).map(panel).chain([("c".into(), c), ("ring".into(), ring)]).collect();
    for (name, shape) in &shapes {
        shop.write(&format!("parts/{name}.dxf"), dxf([shape.clone()], Units::Mm));
    }
    shop.expect(0, &format!("run parts --sheet 1500x700 --gap 4 --mirror --out out {QUICK}"));
    let nest = shop.json("out/nest.json");
    let marks = shop.marks("out/sheet-01.dxf");
    let labels: Vec<_> =
        marks.iter().filter_map(|mark| if let MarkKind::Text(text) = &mark.kind { Some(text) } else { None }).collect();
    assert_eq!(labels.len(), shapes.len());
    for placed in list(&nest["sheets"][0]["placements"]) {
        let (name, shape) = shapes.iter().find(|(name, _)| placed["part"] == **name).unwrap();
        let number = list(&nest["parts"]).iter().position(|part| part["name"] == **name).unwrap() + 1;
        let label = labels.iter().find(|label| [name, &format!("#{number}")].contains(&&label.content)).unwrap();
        let material = shape.placed(&pose(placed));
        let width = label.height * label.content.len() as f64;
        let points = (0..=20).flat_map(|k| [0.0, label.height].map(|y| Point::new(width * f64::from(k) / 20.0, y)));
        assert!(points.map(|at| label.pose().apply(at)).all(|at| material.contains(at)), "{name}: {label:?}");
        assert!(!label.mirrored && label.height > 2.0);
    }
}

#[test]
fn effort_gives_the_same_files_for_the_same_seed() {
    let shop = Shop::new();
    shop.copy("fixtures/stool");
    let run = "run fixtures/stool:2 --sheet 2440x1220 --thickness 18 --machine grbl-router --effort 0.05 --threads 2";
    for out in ["a --seed 5", "b --seed 5", "c --seed 6"] {
        shop.expect(0, &format!("{run} --out {out}"));
    }
    assert!(shop.files("a") == shop.files("b"));
    assert!(shop.read("a/sheet-01.nc") != shop.read("c/sheet-01.nc"));
    // The mesh in the folder is a right triangle from above.
    let wedge = list(&shop.json("a/nest.json")["parts"]).iter().find(|part| part["name"] == "wedge").unwrap().clone();
    assert_near(as_number(&wedge["area"]), 120.0 * 60.0 / 2.0, 1.0);
}

#[test]
fn an_outline_left_open_makes_the_order_short() {
    let shop = Shop::new();
    let open = "0\nLWPOLYLINE\n8\n0\n90\n5\n70\n0\n10\n200\n20\n0\n10\n300\n20\n0\n10\n300\n20\n100\n10\n200\n20\n100\n10\n200\n20\n1\n";
    shop.write("two.dxf", square(100.0, None).replace("0\nENDSEC", &format!("{open}0\nENDSEC")));
    let job = "[[stock]]\nsize = [500, 500]\n[[part]]\nfile = \"two.dxf\"\n";
    assert_eq!(shop.nest(3, job)["unplaced"][0]["code"], "open-outline");
    assert_eq!(list(&shop.nest(0, &format!("{job}join_gap = 2"))["parts"]).len(), 2);
}

#[test]
fn output_keys_choose_r12_and_drop_labels_and_remnants() {
    let shop = Shop::new();
    let job = "[[stock]]\nsize = [500, 500]\n[[part]]\nname = \"lid\"\nsize = [100, 100]\n";
    let traits = || {
        (
            shop.read("out/sheet-01.dxf").contains("AC1009"),
            shop.read("out/sheet-01.dxf").contains("lid"),
            shop.path("out/remnant-01.dxf").exists(),
        )
    };
    shop.nest(0, job);
    assert_eq!(traits(), (false, true, true));
    shop.nest(0, &format!("{job}[output]\nr12 = true\nlabels = false\nremnants = false"));
    assert_eq!(traits(), (true, false, false));
}

#[test]
fn typed_names_stay_text() {
    let shop = Shop::new();
    let head = "name = \"../../a) M3 (<b>\"\nmachine = \"grbl-router\"\n[[stock]]\nsize = [900, 300]\nthickness = 6\nmaterial = \"<u>\"\n";
    shop.write("job.toml", format!("{head}[[part]]\nname = \"=1+1<script>\\n0\\nEOF\\u001b[2J\"\nsize = [800, 200]"));
    let printed = shop.expect(0, &format!("run job.toml {QUICK}")).stdout;
    let out = "out/_.._a) M3 (_b_";
    assert_eq!(shop.read(&format!("{out}/report.html")).matches("<script>").count(), 1);
    for tag in ["<b>..", "(<b>", "<u>", "1<script>", "\u{1b}"] {
        assert!(
            ["report.html", "sheet-01.svg"].iter().all(|file| !shop.read(&format!("{out}/{file}")).contains(tag)),
            "{tag}"
        );
    }
    assert!(shop.read(&format!("{out}/parts.csv")).contains("\n'=1+1") && !printed.contains('\u{1b}'));
    assert_eq!(shop.read(&format!("{out}/sheet-01.dxf")).lines().filter(|line| *line == "EOF").count(), 1);
    assert!(!shop.read(&format!("{out}/sheet-01.nc")).contains(") M3"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_nest() {
    let shop = Shop::new();
    shop.copy("fixtures/stool");
    let mut run = shop.start("run fixtures/stool:2 --sheet 2440x1220 --gap 8 --time 600 --threads 1 --out out");
    wait_for(|| shop.read("log").contains("12 parts"));
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", run.0.id())]).status().unwrap().success()
    );
    assert!(run.0.wait().unwrap().success());
    assert_eq!(shop.json("out/nest.json")["interrupted"], true);
    shop.expect(0, "verify out");
}
