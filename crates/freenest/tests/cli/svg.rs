//! An SVG can stand wherever a drawing does. The reader's own tests cover the format.

use crate::support::*;

const LID: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="960" height="480"><g fill="none">
<rect width="384" height="192" stroke="black"/><circle cx="96" cy="96" r="48" stroke="#00a000"/></g></svg>"##;

#[test]
fn a_folder_gives_its_svgs_but_not_pictures() {
    let shop = Shop::new();
    shop.write("parts/lid.svg", LID);
    shop.write("parts/base.dxf", square(50.0, Some(4)));
    shop.write("parts/base.svg", LID);
    shop.expect(0, "inspect parts --svg parts/all.svg");
    shop.refused("inspect --svg parts/lid.svg parts/base.svg", &["would write over"]);
    let nest = shop.nest(0, "[import]\ndpi = 48\n[[stock]]\nsize = [600, 400]\n[[part]]\nfile = \"parts\"");
    let sizes: Vec<[f64; 2]> =
        list(&nest["parts"]).iter().map(|part| size(part).map(|side| (side * 10.0).round())).collect();
    assert_eq!(sizes, [[500.0, 500.0], [2032.0, 1016.0]]);
}

#[test]
fn a_rule_or_the_job_can_name_a_colour() {
    let shop = Shop::new();
    shop.write("lid.svg", LID);
    let laser = shop.expect(0, "machines grbl-laser").stdout;
    shop.write("ruled.toml", format!("{laser}\n[[layer]]\ncolor = \"green\"\noperation = \"cut\"\n"));
    let holes = |flags: &str| {
        let printed = shop.expect(0, &format!("inspect lid.svg --json {flags}")).stdout;
        as_number(&serde_json::from_str::<serde_json::Value>(&printed).unwrap()["parts"][0]["holes"])
    };
    assert_eq!(["", "--machine ruled.toml", "--cut-layers #00A000"].map(holes), [0.0, 1.0, 1.0]);
    shop.expect(0, &format!("run lid.svg --sheet 300x200 --machine ruled.toml --dpi 96 --strict --out out {QUICK}"));
    shop.expect(0, "verify out");

    let plate = square(100.0, Some(4));
    for (look, holes) in [("62\n1", 0), ("420\n16711696", 0), ("62\n12", 0), ("62\n5", 1)] {
        let disc = format!("0\nCIRCLE\n8\n0\n{look}\n10\n50\n20\n50\n40\n9\n0\nENDSEC\n0\nEOF");
        shop.write("plate.dxf", plate.replace("0\nENDSEC\n0\nEOF", &disc));
        shop.write(
            "ruled.toml",
            format!("{laser}\n[[layer]]\ncolor = \"red\"\noperation = \"engrave\"\npower = 100\n"),
        );
        assert!(
            shop.expect(0, "inspect plate.dxf --machine ruled.toml").stdout.contains(&format!("{holes} hole")),
            "{look}"
        );
    }
}
