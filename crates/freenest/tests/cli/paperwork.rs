//! Edge banding, prices and labels.

use crate::support::*;
use serde_json::json;

#[test]
fn a_finished_size_allows_for_each_edge_and_the_bands_are_totalled() {
    let shop = Shop::new();
    let listed = "Name,Finished length,Finished width,Qty,Edge L1,Edge L2,Edge W1,Edge W2\nDoor,700,400,2,ABS 2 mm,ABS 2 mm,PVC 22x0.5,\nShelf,500,300,1,oak,,,\n";
    shop.write("list.csv", listed);
    let job = "[[stock]]\nsize = [2440, 1220]\n[[part]]\nfile = 'list.csv'\n[[part]]\nname = 'Rail'\nsize = [300, 100]\nbanding = { top = 'oak' }\n";
    shop.write("job.toml", job);
    shop.refused("run job.toml --strict", &["`oak` has no thickness"]);

    let nest = shop.nest(0, &format!("{job}[[band]]\nname = 'Oak'\nthickness = 3\noverlength = 50\n"));
    assert_eq!(
        list(&nest["parts"]).iter().map(size).collect::<Vec<_>>(),
        [[699.5, 396.0], [500.0, 297.0], [300.0, 100.0]]
    );
    let totals = json!([
        {"band": "ABS 2 mm", "edges": 4, "length": 4.0 * 730.0},
        {"band": "PVC 22x0.5", "edges": 2, "length": 2.0 * 430.0},
        {"band": "oak", "edges": 2, "length": 550.0 + 350.0},
    ]);
    assert_eq!(nest["banding"], totals);
    assert!(shop.read("out/report.html").contains("<b>2.9 m</b> of ABS 2 mm"));

    shop.write("list.csv", listed.replace("Finished", "Cut"));
    assert_eq!(size(&shop.nest(0, job)["parts"][0]), [700.0, 400.0]);
}

#[test]
fn a_materials_price_is_shared_over_all_its_parts() {
    let shop = Shop::new();
    shop.write("table.toml", shop.expect(0, "machines mach3-plasma").stdout + "\n[rates]\nhour = 90\npierce = 0.25\n");
    let stock =
        "machine = 'table.toml'\n[[stock]]\nsize = [1000, 500]\nthickness = 10\ndensity = 8000\ncost_per_kg = 2\n";
    let nest = shop.nest(0, &format!("{stock}[[part]]\nsize = [900, 400]\n[[part]]\nsize = [300, 400]\n"));
    let [large, small, job] = [&nest["parts"][0], &nest["parts"][1], &nest].map(|of| &of["price"]);
    assert_near(as_number(&nest["cost"]), 160.0, 1e-9);
    assert_near(as_number(&nest["parts"][1]["cost"]), 80.0, 1e-9);

    let offcuts: f64 = list(&nest["sheets"]).iter().filter_map(|sheet| sheet["remnant"]["area"].as_f64()).sum();
    assert!(offcuts > 250_000.0);
    assert_near(as_number(&job["credit"]), 0.5 * 80.0 * offcuts / 500_000.0, 1e-6);
    assert_near(as_number(&small["material"]), (160.0 - as_number(&job["credit"])) / 4.0, 1e-6);
    assert_near(as_number(&large["material"]), 3.0 * as_number(&small["material"]), 1e-6);
    assert_near(as_number(&job["machine"]), as_number(&nest["seconds"]) / 40.0, 1e-6);
    assert_near(as_number(&job["pierces"]), 0.5, 1e-9);
    assert_near(as_number(&job["total"]), as_number(&large["total"]) + as_number(&small["total"]), 1e-6);
    assert!(shop.read("out/parts.csv").lines().nth(2).unwrap().ends_with(",9.6"));
}

/// What a scanner reads off a label's bars.
fn scanned(label: &str) -> String {
    let symbol = label.split_once("class=\"bars\" viewBox=\"0 0 ").unwrap().1;
    let mut row = vec![false; symbol.split_once(' ').unwrap().0.parse::<usize>().unwrap()];
    for bar in symbol.split_once(" d=\"").unwrap().1.split_once('"').unwrap().0.split('M').skip(1) {
        let numbers: Vec<usize> = bar.split([' ', 'h', 'v']).take(3).map(|number| number.parse().unwrap()).collect();
        row[numbers[0]..numbers[0] + numbers[2]].fill(true);
    }
    crate::code128::decode(&row)
}

#[test]
fn labels_follow_the_program_and_their_barcodes_scan() {
    let shop = Shop::new();
    let part = |step: usize| {
        format!(
            "[[part]]\nname = 'p{step}'\nsize = [{}, 150]\nassembly = '<Base> & co'\ngrain = 'x'\nbanding.left = 'ABS'\n",
            100 + 37 * step
        )
    };
    let parts: String = (1..=7).map(part).collect();
    shop.nest(0, &format!("machine = 'vacuum-router'\n[[stock]]\nsize = [1500, 700]\nthickness = 18\n[[stock]]\nrack = 'offcuts'\n{parts}"));
    let page = shop.read("out/labels.html");
    assert!(
        page.contains("&lt;Base&gt; &amp; co")
            && page.contains("137 x 150 mm")
            && page.contains("size: 210.0mm 297.0mm")
    );

    let program = shop.read("out/sheet-01.ngc");
    let mut steps: Vec<usize> = (1..=7).collect();
    steps.sort_by_key(|step| program.rfind(&format!(" P{step})")).unwrap());
    let wanted: Vec<String> = steps.iter().map(|step| format!("S1-P{step}")).chain(["R1".into()]).collect();
    assert_eq!(page.split("<section").skip(1).map(scanned).collect::<Vec<_>>(), wanted);

    shop.nest(0, &format!("output.label_paper = 'roll-62x29'\n[[stock]]\nsize = [1500, 700]\n{parts}"));
    assert_eq!(shop.read("out/labels.html").matches("class=\"page\"").count(), 8);
}
