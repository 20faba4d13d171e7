//! A feature that the programs do not make is told first, by every command, and fails a strict run.

use crate::support::*;
use freenest_geometry::{Contour, Point, Rect};
use serde_json::{Value, json};

const HEAD: &str = "machine = 'linuxcnc-router'\nnest.margin = 25\n[[stock]]\nsize = [900, 600]\nthickness = 12\n";

/// The profile's cutter is 6 mm wide: it makes the side's pocket, but cannot enter its groove or half of the key's.
fn shop() -> Shop {
    let shop = Shop::new();
    let outline = || ("CUT", Contour::rectangle(Rect::new(0.0, 0.0, 300.0, 180.0)));
    let pocket = || ("POCKET_3", Contour::rectangle(Rect::new(40.0, 60.0, 100.0, 120.0)));
    let groove = ("POCKET_5", Contour::rectangle(Rect::new(20.0, 20.0, 280.0, 22.0)));
    let key = [[40, 40], [80, 40], [80, 59], [200, 59], [200, 61], [80, 61], [80, 80], [40, 80]];
    let key = ("POCKET_4", polygon(&key.map(|corner| corner.map(f64::from))).outer);
    let holes = [150.0, 200.0].map(|x| ("CUT", Contour::circle(Point::new(x, 90.0), 15.0)));
    shop.write("side.dxf", layered([outline(), pocket(), groove].into_iter().chain(holes)));
    shop.write("key.dxf", layered([outline(), key]));
    shop.write("lid.dxf", layered([outline(), pocket()]));
    shop
}

fn job(files: &[&str]) -> String {
    let parts: String = files.iter().map(|file| format!("[[part]]\nfile = '{file}.dxf'\nquantity = 2\n")).collect();
    format!("{HEAD}{parts}")
}

fn features(part: &Value) -> Vec<String> {
    let in_words =
        |of: &Value| format!("{} {} {} {}", of["count"], of["kind"], of["layer"], of["made"]).replace('"', "");
    list(&part["features"]).iter().map(in_words).collect()
}

#[track_caller]
fn assert_groove_is_first(stdout: &str) {
    assert_eq!(stdout.lines().next(), Some("not made: pocket, 5 mm deep (layer POCKET_5), of `side`"), "{stdout}");
    assert!(!stdout.contains("verified"), "{stdout}");
}

#[test]
fn each_feature_is_made_partly_made_or_not_made() {
    let shop = shop();
    let nest = shop.nest(0, &job(&["side", "key"]));
    assert_eq!(
        features(&nest["parts"][0]),
        ["1 outline CUT yes", "2 hole CUT yes", "1 pocket POCKET_3 yes", "1 pocket POCKET_5 no"]
    );
    assert_eq!(features(&nest["parts"][1]), ["1 outline CUT yes", "1 pocket POCKET_4 partly"]);
    let groove = &nest["parts"][0]["features"][3];
    assert_eq!([&groove["depth"], &groove["face"], &groove["lacking"]], [&json!(5.0), &json!("top"), &json!(2)]);

    let about_groove: Vec<&Value> = list(&nest["warnings"]).iter().filter(|it| it["layer"] == "POCKET_5").collect();
    assert_eq!(about_groove, [&nest["warnings"][0]]);
    assert_eq!([&about_groove[0]["part"], &about_groove[0]["count"]], [&json!("side"), &json!(2)]);
    let at: Point = serde_json::from_value(about_groove[0]["at"].clone()).unwrap();
    let sides = list(&nest["sheets"][0]["placements"]).iter().filter(|placed| placed["part"] == "side");
    let middle = Contour::polyline([Point::new(20.0, 21.0), Point::new(280.0, 21.0)]);
    assert!(sides.map(pose).any(|pose| middle.placed(&pose).distance_to(at) < 1.5));

    let report = shop.read("out/report.html");
    assert!(report.find("POCKET_5").unwrap() < report.find("class=\"tiles\"").unwrap());
    let picture = shop.read("out/sheet-01.svg");
    assert!(picture.contains("NOT MADE: pocket, 5 mm deep") && picture.contains("<path class=\"missing\""));

    shop.expect(0, "post out --machine none");
    assert_eq!(shop.json("out/nest.json")["parts"][0]["features"], json!([]));
}

#[test]
fn every_command_says_it_first() {
    let shop = shop();
    shop.write("job.toml", job(&["side"]));
    assert_groove_is_first(&shop.expect(0, &format!("run job.toml --out out {QUICK}")).stdout);
    assert_groove_is_first(&shop.expect(0, "verify out").stdout);
    assert_groove_is_first(&shop.expect(0, "post out --machine linuxcnc-router --out posted").stdout);
    assert_groove_is_first(&shop.expect(0, &format!("recut out side --out again {QUICK}")).stdout);
    assert!(shop.expect(0, &format!("run job.toml --quiet --out out {QUICK}")).stderr.starts_with("not made:"));

    shop.write("out/sheet-01.ngc", shop.read("out/sheet-01.ngc").replacen('\n', "\n(proved)\n", 1));
    assert_groove_is_first(&shop.expect(0, &format!("run job.toml --from out --keep --out kept {QUICK}")).stdout);
    assert!(shop.read("kept/sheet-01.ngc").contains("(proved)"));

    for _ in ["run", "skipped"] {
        let Printed { stdout, stderr } = shop.expect(0, &format!("batch job.toml --out all {QUICK}"));
        assert!(stdout.contains("1 feature NOT MADE") && stderr.contains("POCKET_5"), "{stdout}{stderr}");
        assert!(shop.json("all/summary.json")["jobs"][0]["not_made"][0].as_str().unwrap().contains("`side`"));
        assert!(shop.read("all/summary.csv").contains("POCKET_5"));
    }
}

#[test]
fn a_strict_run_fails_on_it_but_not_on_a_corner_radius() {
    let shop = shop();
    let strict = format!("run job.toml --strict --out out {QUICK}");
    for (part, layer) in [("side", "POCKET_5"), ("key", "POCKET_4")] {
        shop.write("job.toml", job(&["lid", part]));
        shop.refused(&strict, &[&format!("`{part}`, layer {layer}: not made")]);
        assert!(!shop.path("out").exists());
    }
    shop.write("job.toml", job(&["lid"]));
    let summary = shop.expect(0, &strict).stdout;
    assert!(summary.contains("1 verified program") && !summary.contains("not made"), "{summary}");

    shop.write("new/side.dxf", shop.read("side.dxf"));
    shop.expect(0, "init new");
    shop.refused(&format!("run new --machine linuxcnc-router {QUICK}"), &["not made", "POCKET_5"]);
}

#[test]
fn a_program_that_makes_less_than_is_recorded_fails_and_is_not_kept() {
    let shop = shop();
    let mut nest = shop.nest(0, &job(&["side"]));
    let whole = shop.read("out/sheet-01.ngc");
    shop.write("out/sheet-01.ngc", whole.replace("Z-3", "Z-2"));
    assert_ne!(shop.read("out/sheet-01.ngc"), whole);
    shop.refused("verify out", &["not cut to its full depth", "do not run"]);
    let warnings = shop.expect(0, &format!("run job.toml --from out --keep --out kept {QUICK}")).stderr;
    assert!(warnings.contains("its program is new"), "{warnings}");
    assert_eq!(shop.read("kept/sheet-01.ngc"), whole);

    shop.write("out/sheet-01.ngc", whole);
    for (key, better) in [("made", json!("yes")), ("made", json!("partly")), ("lacking", json!(1))] {
        let recorded = std::mem::replace(&mut nest["parts"][0]["features"][3][key], better);
        shop.write("out/nest.json", nest.to_string());
        shop.refused("verify out", &["`side`, layer POCKET_5: not made", "nest.json records"]);
        nest["parts"][0]["features"][3][key] = recorded;
    }
}
