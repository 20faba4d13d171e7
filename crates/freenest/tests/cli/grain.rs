//! A part's grain follows its stock's.

use crate::support::*;
use serde_json::Value;

const DOORS: &str = "[[part]]\nname = \"door\"\nsize = [300, 200]\ngrain = \"x\"\nquantity = 2\n";

/// For each sheet, its stock and whether its parts lie upright.
fn orientations(nest: &Value) -> Vec<(f64, bool)> {
    let is_upright = |placed: &Value| as_number(&placed["rotation"]).rem_euclid(180.0) == 90.0;
    let of_sheet =
        |sheet: &Value| {
            let placements = list(&sheet["placements"]);
            assert!(placements.iter().all(|placed| as_number(&placed["rotation"]) % 90.0 == 0.0
                && is_upright(placed) == is_upright(&placements[0])));
            (as_number(&sheet["stock"]), is_upright(&placements[0]))
        };
    let mut all: Vec<_> = list(&nest["sheets"]).iter().map(of_sheet).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

#[test]
fn grain_runs_along_the_longer_side_unless_the_stock_says() {
    let shop = Shop::new();
    for (stock, is_upright) in [("[900, 700]", false), ("[700, 900]", true), ("[900, 700]\ngrain = \"y\"", true)] {
        let nest = shop.nest(0, &format!("[nest]\nrotation = [0, 180]\n[[stock]]\nsize = {stock}\n{DOORS}"));
        assert_eq!(orientations(&nest), [(0.0, is_upright)], "{stock}");
        assert_eq!(shop.read("out/sheet-01.svg").matches("class=\"grain\"").count(), 2);
    }
    shop.write("job.toml", format!("[[stock]]\nsize = [700, 900]\n{DOORS}rotation = 0"));
    shop.refused("run job.toml", &["job.toml:8", "follows the stock's grain"]);
}

#[test]
fn one_order_lies_each_way_on_stock_of_both_grains() {
    let shop = Shop::new();
    let stocks = "[[stock]]\nsize = [330, 220]\nquantity = 1\n[[stock]]\nsize = [220, 330]\nquantity = 1\n\
                  margin = { left = 15, bottom = 25 }\n";
    // A part that may not turn cannot be put to both stocks in one search.
    for other in [
        "",
        "[[part]]\nsize = [9, 8]\nrotation = 0\nquantity = 0\n",
        "[[part]]\nsize = [9, 8]\nrotation = 0\npriority = -1\n",
    ] {
        let nest = shop.nest(0, &format!("{stocks}{DOORS}{other}"));
        assert_eq!(orientations(&nest), [(0.0, false), (1.0, true)], "{other}");
        shop.expect(0, "verify out");
    }
}

#[test]
fn a_remnant_keeps_the_grain_of_its_sheet() {
    let shop = Shop::new();
    let first = shop.nest(0, "[[stock]]\nsize = [1000, 800]\n[[part]]\nsize = [600, 790]\nrotation = 0");
    assert!(size(&first["sheets"][0]["remnant"])[0] < 500.0);
    shop.write("offcut.dxf", shop.read("out/remnant-01.dxf"));
    let nest = shop.nest(0, &format!("[[stock]]\nfile = \"offcut.dxf\"\n{DOORS}"));
    assert!(orientations(&nest) == [(0.0, false)] && list(&nest["warnings"]).is_empty());
    shop.write("offcut.dxf", square(900.0, Some(4)));
    assert_eq!(
        shop.nest(0, &format!("[[stock]]\nfile = \"offcut.dxf\"\n{DOORS}"))["warnings"][0]["code"],
        "grain-assumed"
    );
}
