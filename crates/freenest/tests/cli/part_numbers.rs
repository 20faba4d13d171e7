//! A part has one number, wherever it is shown or asked for.

use crate::support::*;

const HEAD: &str = "machine = 'linuxcnc-router'\nnest.margin = 20\n[[stock]]\nsize = [600, 500]\nthickness = 6\n";
const RAIL: &str = "[[part]]\nname = 'rail'\nsize = [300, 420]\n";
const SIDE: &str = "[[part]]\nname = 'side'\nsize = [500, 400]\n";

/// Checks that every file of `folder` calls the part `name` by `number`, and gives its label's barcode.
#[track_caller]
fn barcode_of(shop: &Shop, folder: &str, name: &str, number: usize) -> String {
    let nest = shop.json(&format!("{folder}/nest.json"));
    let read = |file: &str| shop.read(&format!("{folder}/{file}"));
    assert_eq!(list(&nest["parts"]).iter().find(|part| part["name"] == name).unwrap()["number"], number);
    assert!(read("parts.csv").contains(&format!("\n{name},{number},")));
    assert!(read("report.html").contains(&format!("#{number} {name},")));
    let sheet = list(&nest["sheets"]).iter().find(|sheet| sheet["placements"][0]["part"] == name).unwrap();
    let program = read(sheet["program"].as_str().unwrap());
    assert!(program.contains(&format!("PART {number} {}", name.to_uppercase())), "{name} is not part {number}");
    let labels = read("labels.html");
    let before_title = labels.split_once(&format!("\"><h2>#{number} {name}<")).unwrap().0;
    before_title.rsplit_once('"').unwrap().1.into()
}

#[test]
fn a_recut_takes_a_number_or_a_barcode_and_keeps_the_number() {
    let shop = Shop::new();
    shop.nest(0, &format!("{HEAD}{RAIL}{SIDE}"));
    barcode_of(&shop, "out", "rail", 1);
    let barcode = barcode_of(&shop, "out", "side", 2);
    for typed in ["#2", "2", &barcode, &barcode.to_lowercase()] {
        shop.expect(0, &format!("recut out {typed}:3 --out again {QUICK}"));
        assert_eq!(shop.json("again/nest.json")["parts"][0]["placed"], 3);
        assert_eq!(barcode_of(&shop, "again", "side", 2), "S1-P2");
    }
    shop.expect(0, &format!("recut again S1-P2 --out third {QUICK}"));
    barcode_of(&shop, "third", "side", 2);
    shop.refused("recut again #1 --out third", &["no part `#1`"]);
    shop.refused("recut out S3-P2 --out third", &["no label `S3-P2`", "not on sheet 3"]);
}

#[test]
fn parts_keep_the_numbers_that_kept_programs_have() {
    let shop = Shop::new();
    shop.nest(0, &format!("{HEAD}{SIDE}"));
    shop.write("job.toml", format!("{HEAD}{RAIL}{SIDE}"));
    shop.expect(0, &format!("run job.toml --from out --keep --out more {QUICK}"));
    assert_eq!(shop.read("more/sheet-01.ngc"), shop.read("out/sheet-01.ngc"));
    barcode_of(&shop, "more", "side", 1);
    barcode_of(&shop, "more", "rail", 2);
}
