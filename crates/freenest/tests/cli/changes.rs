//! Changing a finished nest: `--from`, `--keep` and `recut`.

use crate::support::*;
use freenest_dxf::Units;
use serde_json::{Value, json};

const STOCK: &str = "machine = 'vacuum-router'\nnest.margin = 10\n[[stock]]\nsize = [800, 500]\nthickness = 12\nmaterial = 'birch'\n\
    [[stock]]\nsize = [600, 500]\nthickness = 6\nmaterial = 'mdf'\n";
const PARTS: &str = "[[part]]\nfile = 'leg.dxf'\nquantity = 9\nmaterial = 'birch'\n[[part]]\nname = 'back'\nsize = [500, 300]\nmaterial = 'mdf'\n";
const EXTRA: &str = "[[part]]\nname = 'cleat'\nsize = [90, 40]\nquantity = 2\nmaterial = 'birch'\n";

fn with_leg(shop: Shop, shoulder: f64) -> Shop {
    shop.write("leg.dxf", dxf([polygon(&[[0.0, 0.0], [380.0, 0.0], [330.0, 210.0], [shoulder, 190.0]])], Units::Mm));
    shop
}

fn shop() -> Shop {
    with_leg(Shop::new(), 60.0)
}

fn poses(nest: &Value) -> Vec<String> {
    let placements = list(&nest["sheets"]).iter().flat_map(|sheet| list(&sheet["placements"]));
    placements.map(|placed| format!("{} {:?}", placed["part"], pose(placed))).collect()
}

fn again(shop: &Shop, job: &str, flags: &str) -> Value {
    shop.write("job.toml", job);
    shop.expect(0, &format!("run job.toml --from out --out new {flags} {QUICK}"));
    shop.expect(0, "verify new");
    shop.json("new/nest.json")
}

#[test]
fn keeping_moves_nothing_and_leaves_other_sheets_byte_for_byte() {
    for rules in ["", "nest.common_line = true\n", "nest.cuts = 'guillotine'\n"] {
        let shop = shop();
        let before = shop.nest(0, &format!("{rules}{STOCK}{PARTS}"));
        let after = again(&shop, &format!("{rules}{STOCK}{EXTRA}{PARTS}"), "--keep");
        assert!(poses(&before).iter().all(|pose| poses(&after).contains(pose)), "{rules}");
        assert_eq!((poses(&after).len() - poses(&before).len(), pieces(&after)), (2, pieces(&before)), "{rules}");
        let [old, new] = ["out", "new"].map(|folder| shop.files(folder));
        let changed = old.keys().filter(|name| name.ends_with(".ngc") && new.get(*name) != old.get(*name));
        assert_eq!(changed.count(), 1, "{rules}");
    }
}

#[test]
fn a_pin_stays_and_an_unchanged_job_is_no_worse() {
    let shop = shop();
    let mut before = shop.nest(0, &format!("{STOCK}{PARTS}"));
    before["sheets"][0]["placements"][1]["pinned"] = json!(true);
    shop.write("out/nest.json", before.to_string());
    let after = again(&shop, &format!("{STOCK}{PARTS}"), "--seed 9");
    assert!(as_number(&after["sheets_used"]) <= as_number(&before["sheets_used"]) + 1e-9);
    assert!(list(&after["sheets"][0]["placements"]).contains(&before["sheets"][0]["placements"][1]));
}

#[test]
fn a_sheet_keeps_its_number_when_those_before_it_go() {
    let shop = shop();
    let before = shop.nest(0, &format!("{STOCK}{PARTS}"));
    let program = list(&before["sheets"]).last().unwrap()["program"].as_str().unwrap();
    let after = again(&shop, &format!("{STOCK}{}", PARTS.replace("quantity = 9", "quantity = 1")), "--keep");
    assert_eq!((list(&after["sheets"]).len(), after["sheets"][1]["program"].as_str()), (2, Some(program)));
    assert_eq!(shop.read(&format!("new/{program}")), shop.read(&format!("out/{program}")));
    assert!(after["warnings"].to_string().contains("pin-dropped"));
}

#[test]
fn a_pin_that_cannot_stay_is_named() {
    let shop = shop();
    shop.nest(0, &format!("{STOCK}{PARTS}"));
    let keep = format!("run job.toml --from out --keep --out new {QUICK}");
    shop.write("job.toml", format!("nest.gap = 40\n{STOCK}{PARTS}"));
    shop.refused(&keep, &["`leg`", "too close", "nest.json"]);
    shop.write("job.toml", format!("{STOCK}{PARTS}").replace("800, 500", "900, 500"));
    shop.refused(&keep, &["sheet 1", "no longer has its stock"]);
    shop.write("job.toml", format!("{STOCK}{PARTS}"));
    let shop = with_leg(shop, 61.0);
    shop.refused(&keep, &["`leg`", "has changed"]);
    again(&shop, &format!("{STOCK}{PARTS}"), "");
}

#[test]
fn a_folder_of_the_first_release_is_kept_and_cut_again() {
    let shop = Shop::new();
    shop.copy("fixtures/release-1");
    let [job, old] = ["fixtures/release-1/job.toml", "fixtures/release-1/output"];
    shop.expect(0, &format!("run {job} --from {old} --keep --out new {QUICK}"));
    shop.expect(0, "verify new");
    for sheet in list(&shop.json(&format!("{old}/nest.json"))["sheets"]) {
        let name = sheet["program"].as_str().unwrap();
        assert!(
            shop.read(&format!("new/{name}")) == shop.read(&format!("{old}/{name}")),
            "{}",
            shop.json("new/nest.json")["warnings"]
        );
    }
    shop.expect(0, &format!("recut {old} #1:2 --out spare {QUICK}"));
    shop.expect(0, "verify spare");
    assert_eq!(shop.json("spare/nest.json")["parts"][0]["placed"], 2);
}

#[test]
fn parts_are_cut_again_without_their_drawings() {
    let shop = shop();
    shop.nest(0, &format!("{STOCK}{PARTS}{EXTRA}"));
    std::fs::remove_file(shop.path("leg.dxf")).unwrap();
    shop.expect(0, &format!("recut out leg:2 back --out spare {QUICK}"));
    shop.expect(0, "verify spare");
    let sheets = shop.json("spare/nest.json")["sheets"].clone();
    assert_eq!(
        list(&sheets)
            .iter()
            .map(|sheet| (as_number(&sheet["thickness"]), list(&sheet["placements"]).len()))
            .collect::<Vec<_>>(),
        [(12.0, 2), (6.0, 1)]
    );

    shop.expect(0, &format!("recut out cleat --sheet 200x100 --out small {QUICK}"));
    assert!(shop.read("small/nest.json").contains("birch, 200 x 100 mm, 12 thick"));
    shop.expect(0, &format!("recut out cleat --stock spare/remnant-01.dxf --out small {QUICK}"));
    shop.refused("recut out back --stock spare/remnant-01.dxf --out small", &["12 mm thick, not 6"]);
    shop.refused("recut out legg --out small", &["did you mean `leg`"]);
    shop.refused("recut out leg --out out", &["of its own"]);
}
