//! `fixtures/release-2` is never written again: every later release must open it.

use crate::support::*;
use crate::workbench::Server;
use serde_json::{Value, json};

const DIR: &str = "fixtures/release-2";

/// Each output folder, whose job file has the same name, and its profile.
const FOLDERS: [(&str, &str); 6] = [
    ("two-sided", "router.toml"),
    ("common-line", "plasma.toml"),
    ("pinned", "router.toml"),
    ("own-machine", "own-router.toml"),
    ("booked", "router.toml"),
    ("on-offcut", "router.toml"),
];

fn shop() -> Shop {
    let shop = Shop::new();
    shop.copy(DIR);
    shop
}

fn program_names(nest: &Value) -> Vec<&str> {
    let programs = list(&nest["sheets"]).iter().flat_map(|sheet| list(&sheet["programs"]));
    programs.map(|program| program["file"].as_str().unwrap()).collect()
}

#[test]
fn its_folders_verify_post_and_run() {
    let shop = shop();
    for (name, profile) in FOLDERS {
        let stored = shop.json(&format!("{DIR}/{name}/nest.json"));
        assert_eq!(shop.expect(0, &format!("verify {DIR}/{name}")).stderr, "", "{name}");

        shop.expect(0, &format!("post {DIR}/{name} --machine {DIR}/{profile} --out posted"));
        shop.expect(0, "verify posted");
        let posted = shop.json("posted/nest.json");
        assert_eq!(program_names(&posted), program_names(&stored), "{name}");
        for key in ["placements", "flip", "offcut"] {
            assert_eq!(posted["sheets"][0][key], stored["sheets"][0][key], "{name}: {key}");
        }

        shop.expect(0, &format!("run {DIR}/{name}.toml --out {DIR}/{name} {QUICK}"));
        shop.expect(0, &format!("verify {DIR}/{name}"));
        assert_eq!(shop.json(&format!("{DIR}/{name}/nest.json"))["parts"][0]["placed"], stored["parts"][0]["placed"]);
    }
}

#[test]
fn its_examples_post_again_with_every_feature_made() {
    let shop = shop();
    for (name, profile) in [("stool", "grbl-router"), ("kitchen", "vacuum-router"), ("plates", "table")] {
        shop.expect(0, &format!("post {DIR}/examples/{name} --machine {DIR}/examples/{profile}.toml --out posted"));
        shop.expect(0, "verify posted");
        let [stored, posted] =
            [&format!("{DIR}/examples/{name}"), "posted"].map(|it| shop.json(&format!("{it}/nest.json")));
        assert_eq!(program_names(&posted), program_names(&stored), "{name}");
        for part in list(&posted["parts"]).iter().filter(|part| part["placed"] != 0) {
            let features = list(&part["features"]);
            assert!(!features.is_empty() && features.iter().all(|feature| feature["made"] == "yes"), "{part}");
        }
    }
}

#[test]
fn its_folders_are_spared_the_least_width_that_a_vacuum_holds() {
    let shop = Shop::new();
    let profile = shop.expect(0, "machines vacuum-router").stdout;
    let with_width = |width: &str| {
        let line = profile.lines().find(|line| line.starts_with("held_width")).unwrap();
        profile.replace(line, &format!("held_width = {width}"))
    };
    shop.write("wide.toml", with_width("1"));
    shop.nest(0, "machine = 'wide.toml'\n[[stock]]\nsize = [2440, 600]\nthickness = 18\n[[part]]\nsize = [2300, 40]");

    let mut geometry = shop.json("out/geometry.json");
    geometry["profile"] = json!(with_width("60"));
    shop.write("out/geometry.json", geometry.to_string());
    shop.refused("verify out", &["do not run"]);
    geometry.as_object_mut().unwrap().remove("simulates_stock");
    shop.write("out/geometry.json", geometry.to_string());
    shop.expect(0, "verify out");
}

#[test]
fn its_kept_sheets_keep_their_programs() {
    let shop = shop();
    for name in ["two-sided", "common-line", "pinned", "own-machine"] {
        shop.expect(0, &format!("run {DIR}/{name}.toml --from {DIR}/{name} --keep --out kept {QUICK}"));
        for file in program_names(&shop.json(&format!("{DIR}/{name}/nest.json"))) {
            assert!(shop.read(&format!("kept/{file}")) == shop.read(&format!("{DIR}/{name}/{file}")), "{name}/{file}");
        }
        shop.expect(0, "verify kept");
    }
}

#[test]
fn its_pins_stay_in_a_new_search() {
    let shop = shop();
    let pins = |folder: &str| {
        let mut placements = list(&shop.json(&format!("{folder}/nest.json"))["sheets"][0]["placements"]).to_vec();
        placements.retain(|placed| placed["pinned"] == true);
        placements
    };
    shop.expect(0, &format!("run {DIR}/pinned.toml --from {DIR}/pinned --seed 9 --out again {QUICK}"));
    assert_eq!(pins("again").len(), 2);
    assert_eq!(pins("again"), pins(&format!("{DIR}/pinned")));
}

#[test]
fn its_rack_lists_books_and_supplies_a_new_job() {
    let shop = shop();
    let rack = format!("{DIR}/offcuts");
    let listed = shop.expect(0, &format!("rack {rack}")).stdout;
    assert!(["1 offcut", "birch", "6 mm thick", "held for"].iter().all(|words| listed.contains(words)), "{listed}");
    assert!(shop.expect(0, &format!("done {DIR}/booked --rack {rack}")).stdout.contains("already"));

    shop.refused(&format!("done {DIR}/on-offcut"), &["--rack"]);
    shop.expect(0, &format!("done {DIR}/on-offcut --rack {rack}"));
    assert_eq!(shop.files(&rack).keys().collect::<Vec<_>>(), ["offcut-0002.dxf", "rack.toml"]);

    shop.write(
        &format!("{DIR}/next.toml"),
        shop.read(&format!("{DIR}/booked.toml")).replace("file = \"wedge.dxf\"", "size = [40, 40]"),
    );
    shop.expect(0, &format!("run {DIR}/next.toml --out next {QUICK}"));
    assert_eq!(shop.json("next/nest.json")["sheets"][0]["offcut"], 2);
}

#[test]
fn its_workbench_reopens_with_the_unsaved_work() {
    let shop = shop();
    let saved = shop.json(&format!("{DIR}/.freenest-workbench-workbench.json"));
    let server = Server::open(&shop, DIR, "workbench.toml");
    let state = server.json("GET", "api/state", json!(null));
    assert_eq!(state["sheets"], saved["sheets"]);
    assert_eq!(state["keys"]["part"][0]["quantity"], 3);
    assert_eq!(state["isSaved"], false);

    server.json("POST", "api/write", json!(null));
    shop.expect(0, &format!("verify {DIR}/out/workbench"));
    let written = shop.json(&format!("{DIR}/out/workbench/nest.json"));
    assert_eq!(written["sheets"][0]["placements"], saved["sheets"][0]["placements"]);
}
