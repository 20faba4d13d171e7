//! The commands that do not nest.

use crate::support::*;
use freenest_dxf::Units;
use freenest_geometry::Solid;
use serde_json::{Value, json};

#[test]
fn inspect_gives_a_line_for_each_file_and_marks_problems() {
    let shop = Shop::new();
    shop.write("inch.dxf", square(2.0, Some(1)));
    shop.write("empty.dxf", "");
    shop.write(
        "open.dxf",
        square(100.0, None).replace("90\n4\n70\n1", "90\n5\n70\n0").replace("0\nENDSEC", "10\n0\n20\n2\n0\nENDSEC"),
    );
    let out = shop.expect(1, "inspect inch.dxf empty.dxf open.dxf --json --svg all.svg").stdout;
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((&lines[0]["units"], &lines[0]["parts"][0]["bbox"]), (&json!("inch"), &json!([0.0, 0.0, 50.8, 50.8])));
    assert!(lines[1..].iter().all(|line| line["error"].is_string() && line["parts"].is_null()));
    assert_eq!(lines[2]["warnings"][0]["code"], "open-outline");
    assert!(shop.read("all.svg").contains("class=\"problem\"") && shop.read("all.svg").contains("class=\"stray\""));
    assert!(shop.expect(0, "inspect inch.dxf --units cm").stdout.contains("part 1: 20 x 20 mm, 400 mm2, 0 holes"));
    shop.refused("inspect open.dxf --join-gap 3 --svg inch.dxf", &["would write over"]);
}

#[test]
fn match_finds_the_cut_between_two_pieces() {
    let shop = Shop::new();
    let cut = [[100.0, 0.0], [130.0, 30.0], [90.0, 50.0], [140.0, 90.0], [100.0, 130.0]];
    let a = polygon(&[&[[60.0, 60.0]], &cut[..]].concat());
    let b = polygon(&[&[[190.0, 50.0]], &cut[..]].concat());
    let turned = b.placed(&pose(&json!({ "mirror": false, "rotation": 70.0, "x": 400.0, "y": 0.0 })));
    shop.write("a.dxf", dxf([a.clone()], Units::Mm));
    shop.write("b.dxf", dxf([turned.clone()], Units::Mm));
    let best = serde_json::from_str::<Value>(&shop.expect(0, "match a.dxf b.dxf --json --svg mates.svg").stdout)
        .unwrap()["mates"][0]
        .clone();
    let mated = turned.placed(&pose(&best));
    assert!(mated.bbox().center().distance(b.bbox().center()) < 1.0 && as_number(&best["contact"]) > 180.0, "{best}");
    assert!(Solid::new(&a).conflict(&Solid::new(&mated), 0.0, 0.005).is_none());
    assert!(shop.read("mates.svg").contains("class=\"run\""));
}

#[test]
fn init_writes_a_job_that_runs_and_never_replaces_one() {
    let shop = Shop::new();
    shop.write("lids/it's \u{e9}.DXF", square(100.0, None));
    shop.write("lids/more/b.dxf", square(50.0, None));
    shop.expect(0, "init lids");
    shop.expect(0, &format!("run lids/job.toml {QUICK}"));
    assert_eq!(list(&shop.json("out/lids/nest.json")["parts"]).len(), 2);
    shop.refused("init lids", &["already exists"]);
    shop.refused("init out", &["no .dxf"]);
}

#[test]
fn machines_and_completions_are_printed() {
    let shop = Shop::new();
    let all = shop.expect(0, "machines").stdout;
    assert!(all.lines().count() >= 8 && all.contains("grbl-router"));
    shop.refused("machines grbl", &["grbl-router"]);
    assert!(shop.expect(0, "completions bash").stdout.contains("code-match"));
    assert!(
        serde_json::from_str::<Value>(&shop.expect(0, "schema machine").stdout).unwrap()["properties"]["post"]
            .is_object()
    );
}
